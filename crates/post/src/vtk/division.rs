//! Dividing a curve into pieces that all leave the same error of linear interpolation.

/// About so many pieces are judged together, and at most twice as many.
pub(super) const RUN: f64 = 6.0;
/// The error falls with the square of the length, unless the next span needs this many times fewer or more pieces for its
/// own. There may then be a sharp bend, at which it falls only in proportion.
const ABRUPT: f64 = 1.25;
/// Each span counts for this many pieces at least. One that joined a long, straight span to a bend would err far more than either.
const FEWEST: f64 = 0.7;
/// No shorter span is halved.
const SHORTEST: f64 = 1e-6;

/// What a span of a curve needs.
#[derive(Clone, Copy)]
pub(super) struct Need {
    /// The error on its chord, as a multiple of the tolerance.
    pub excess: f64,
    /// The pieces that it must have in any case.
    pub least: f64,
}

#[derive(Clone, Copy)]
struct Span {
    ends: [f64; 2],
    need: Need,
}

impl Span {
    fn pieces(&self) -> f64 {
        self.need.excess.sqrt().max(self.need.least).max(FEWEST)
    }

    /// The pieces that the error calls for, in a unit of length.
    fn density(&self) -> f64 {
        self.need.excess.sqrt() / (self.ends[1] - self.ends[0])
    }
}

/// Spans of a curve, along each of which the pieces may be even.
pub(super) struct Division(Vec<Span>);

impl Division {
    /// Starts from the spans between some `stops`. A kink may hide among the pieces that are judged together.
    pub fn new(stops: &[f64], need: impl Fn([f64; 2]) -> Need) -> Self {
        let span = |ends: [f64; 2]| Span { ends, need: need(ends) };
        let mut division = Self(stops.windows(2).map(|pair| span([pair[0], pair[1]])).collect());
        loop {
            let mut finer = Vec::with_capacity(division.0.len());
            for (k, &whole) in division.0.iter().enumerate() {
                let [low, high] = whole.ends;
                match (whole.pieces() > 2.0 * RUN || division.is_doubtful(k)) && high - low > SHORTEST {
                    true => finer.extend([[low, low.midpoint(high)], [low.midpoint(high), high]].map(span)),
                    false => finer.push(whole),
                }
            }
            if finer.len() == division.0.len() {
                return division;
            }
            division = Self(finer);
        }
    }

    fn is_doubtful(&self, k: usize) -> bool {
        let (span, around) = (&self.0[k], &self.0[k.saturating_sub(1)..self.0.len().min(k + 2)]);
        let differs = |other: &Span| !(ABRUPT.recip()..ABRUPT).contains(&(other.density() / span.density()));
        let could_fail = span.need.excess > span.pieces().max(1.0);
        could_fail && (around.len() == 1 || around.iter().any(differs))
    }

    /// The parameters of every `stride`th node.
    pub fn nodes(&self, stride: f64) -> Vec<f64> {
        let Self(spans) = self;
        let total: f64 = spans.iter().map(Span::pieces).sum();
        let (count, mut k, mut before) = ((total / stride).ceil().max(1.0) as usize, 0, 0.0);
        let node = |number: usize| {
            let share = total * number as f64 / count as f64;
            while k + 1 < spans.len() && before + spans[k].pieces() < share {
                (before, k) = (before + spans[k].pieces(), k + 1);
            }
            let [low, high] = spans[k].ends;
            low + (high - low) * (share - before) / spans[k].pieces()
        };
        [spans[0].ends[0]].into_iter().chain((1..count).map(node)).chain([spans[spans.len() - 1].ends[1]]).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The pieces of the unit interval, and the worst error on them as a multiple of the tolerance.
    fn divided(f: impl Fn(f64) -> f64, tolerance: f64) -> (usize, f64) {
        let error = |[a, b]: [f64; 2], t: f64| (f(a) + (f(b) - f(a)) * t - f(a + (b - a) * t)).abs() / tolerance;
        let nodes = Division::new(&[0.0, 1.0], |span| Need { excess: error(span, 0.5), least: 0.0 }).nodes(1.0);
        let errors = nodes.windows(2).flat_map(|pair| (1..20).map(|k| error([pair[0], pair[1]], f64::from(k) / 20.0)));
        (nodes.len() - 1, errors.fold(0.0, f64::max))
    }

    #[test]
    fn a_smooth_curve_gets_the_fewest_pieces_that_will_do() {
        // The fewest are the integral of √(f″/(8 tolerance)).
        let (pieces, worst) = divided(|x| (4.0 * x).exp(), 1e-3);
        let fewest = 2.0 * 2.0_f64.exp_m1() / 8e-3_f64.sqrt();
        assert!((pieces as f64 / fewest - 1.0).abs() < 0.02 && worst < 1.3, "{pieces} {worst}");
    }

    #[test]
    fn a_bend_at_the_end_of_a_straight_is_followed() {
        for width in [1e-2, 3e-3, 1e-3] {
            let (_, worst) = divided(|x| (-x / width).exp(), 1e-3);
            assert!(worst < 1.5, "{width}: {worst}");
        }
    }
}
