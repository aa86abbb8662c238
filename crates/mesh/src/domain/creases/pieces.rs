//! Cutting a crease into pieces, each of which is a polynomial.

use super::faces::{Piece, axis_of};
use super::trace::{ASIDE, Bead, Crease, Creases, Surface};
use crate::Vec3;
use crate::domain::curve::Curve;

/// A piece of a crease turns by at most this angle, as seen from the origin or in itself.
pub(super) const MOST_TURNING: f64 = 1.7;
/// It is a polynomial of the least of these degrees that strays by no more than this.
const DEGREES: [usize; 3] = [1, 8, 13];
const STRAY: f64 = 1e-8;
/// Its tangents leave its chord by less than this angle if it is nearly straight.
const STRAIGHT: f64 = 1e-3;
/// It is sought within these shares of its length from a first guess. Beside a tight bend only the narrow ones will do, for
/// the normal would turn more than it jumps.
const WIDTHS: [f64; 7] = [0.1, 0.7, 0.03, 0.01, 1e-3, 1e-4, 1e-5];

/// A piece that no polynomial fits may be halved this often.
const MOST_HALVINGS: u32 = 6;

/// A bead at which two pieces meet, and the length of the crease up to it.
type Stop = (f64, Bead);

/// The pieces of a crease, which are equally long unless `may_halve` allows others. It adds the `vertices` between them.
pub(super) fn cut(
    surface: Surface,
    (crease, all): (&Crease, &Creases),
    multiple: usize,
    may_halve: bool,
    vertices: &mut Vec<Vec3>,
) -> Option<Vec<Piece>> {
    let strand = Strand::new(surface, &crease.beads);
    let stops = match crease.ends {
        Some(ends) => strand.stops_between(ends.map(|end| all.vertices[end]), multiple * count(crease, ends, all)),
        None => strand.stops_around(&all.list.iter().find(|other| other.ends.is_none())?.beads, 4 * multiple),
    }?;
    let halvings = if may_halve { MOST_HALVINGS } else { 0 };
    let curves =
        stops.windows(2).map(|pair| strand.curves(pair[0], pair[1], halvings)).collect::<Option<Vec<_>>>()?.concat();
    let mut add = |curve: &Curve| {
        vertices.push(curve.start());
        vertices.len() - 1
    };
    let [first, last] = crease.ends.unwrap_or_else(|| [add(&curves[0]); 2]);
    let numbers: Vec<usize> = [first].into_iter().chain(curves[1..].iter().map(add)).chain([last]).collect();
    Some(
        curves
            .into_iter()
            .zip(numbers.windows(2))
            .map(|(curve, ends)| Piece { ends: [ends[0], ends[1]], curve })
            .collect(),
    )
}

/// The fewest pieces of a crease between two vertices.
fn count(crease: &Crease, ends: [usize; 2], all: &Creases) -> usize {
    let turning =
        |angle: fn(&Bead, &Bead) -> f64| crease.beads.windows(2).map(|pair| angle(&pair[0], &pair[1])).sum::<f64>();
    let turning = turning(|a, b| a.tangent().angle(&b.tangent())).max(0.8 * turning(|a, b| a.point.angle(&b.point)));
    // Two vertices must be joined by one piece at most.
    let is_twin =
        |other: &&Crease| other.ends.is_some_and(|other| other.contains(&ends[0]) && other.contains(&ends[1]));
    ((turning / MOST_TURNING).ceil() as usize).max(all.list.iter().filter(is_twin).count().min(2))
}

/// The beads of a crease, with the length up to each.
struct Strand<'a> {
    surface: Surface<'a>,
    beads: &'a [Bead],
    lengths: Vec<f64>,
    total: f64,
}

impl<'a> Strand<'a> {
    fn new(surface: Surface<'a>, beads: &'a [Bead]) -> Self {
        let mut lengths = vec![0.0];
        beads
            .windows(2)
            .for_each(|pair| lengths.push(lengths[lengths.len() - 1] + (pair[1].point - pair[0].point).norm()));
        Self { surface, beads, total: lengths[beads.len() - 1], lengths }
    }

    /// A closed crease may be passed more than once.
    fn at(&self, passed: f64) -> Option<Stop> {
        let (beads, lengths, length) = (self.beads, &self.lengths, passed % self.total);
        let k = lengths.partition_point(|&before| before <= length).clamp(1, beads.len() - 1);
        let step = lengths[k] - lengths[k - 1];
        let guess = beads[k - 1].point.lerp(&beads[k].point, (length - lengths[k - 1]) / step);
        Some((passed, ASIDE.into_iter().find_map(|share| beads[k].beside(self.surface, &guess, share * step))?))
    }

    fn stops_between(&self, [start, end]: [Vec3; 2], count: usize) -> Option<Vec<Stop>> {
        let inner = (1..count).map(|k| self.at(self.total * k as f64 / count as f64));
        let [first, last] = [(0, start), (self.beads.len() - 1, end)]
            .map(|(k, point)| Some((self.lengths[k], Bead { point, ..self.beads[k] })));
        [first].into_iter().chain(inner).chain([last]).collect()
    }

    /// All closed creases start in one half-plane through the axis of a `model`, so that a band between two is not twisted.
    fn stops_around(&self, model: &[Bead], count: usize) -> Option<Vec<Stop>> {
        let Self { beads, lengths, total, .. } = self;
        let axis = axis_of(model.iter().map(|bead| bead.point));
        let across = axis.cross(&Vec3::ith(axis.iamin(), 1.0));
        let moments = beads[1..].iter().zip(lengths.windows(2)).map(|(bead, span)| bead.point * (span[1] - span[0]));
        let middle = moments.sum::<Vec3>() / *total;
        let heights = |k: usize| [k - 1, k].map(|k| (beads[k].point - middle).dot(&across));
        let is_ahead = |k: usize| axis.cross(&across).dot(&(beads[k].point - middle)) > 0.0;
        let k = (1..beads.len()).find(|&k| (heights(k)[0] > 0.0) != (heights(k)[1] > 0.0) && is_ahead(k)).unwrap_or(1);
        let [before, after] = heights(k);
        let share = if before == after { 0.0 } else { (before / (before - after)).clamp(0.0, 1.0) };
        let start = lengths[k - 1] + (lengths[k] - lengths[k - 1]) * share;
        let mut stops: Vec<Stop> =
            (0..count).map(|k| self.at(start + total * k as f64 / count as f64)).collect::<Option<_>>()?;
        stops.push((start + total, stops[0].1));
        Some(stops)
    }

    fn curves(&self, from: Stop, to: Stop, halvings: u32) -> Option<Vec<Curve>> {
        self.fit(from.1, to.1).map(|curve| vec![curve]).or_else(|| {
            let (left, middle) = (halvings.checked_sub(1)?, self.at(0.5 * (from.0 + to.0))?);
            Some([self.curves(from, middle, left)?, self.curves(middle, to, left)?].concat())
        })
    }

    /// The curve from one stop to the next.
    fn fit(&self, a: Bead, b: Bead) -> Option<Curve> {
        let handle = (b.point - a.point).norm() / (3.0 * (0.25 * a.tangent().angle(&b.tangent())).cos().powi(2));
        // The handles are in the proportion of the tangents to where those meet, which suits any conic.
        let [first, second] = [b, a].map(|other| other.tangent().angle(&(b.point - a.point)).sin() + STRAIGHT);
        let [first, second] = [first, second].map(|own| 2.0 * handle * own / (first + second));
        let bent = Curve::bezier([a.point, a.point + a.tangent() * first, b.point - b.tangent() * second, b.point]);
        let chord = Curve::line(a.point, b.point);
        let point = |guess: &Curve, t: f64| match t {
            0.0 => a.point,
            1.0 => b.point,
            _ => {
                let (x, width) = (guess.point(t), handle * t.min(1.0 - t));
                let nearest = self.beads.iter().min_by(|a, b| (a.point - x).norm().total_cmp(&(b.point - x).norm()));
                let ahead = x.cross(&guess.direction(t)).cross(&x);
                let within =
                    |share: f64| nearest?.across(self.surface, &nearest?.level_with(&x, &ahead), &ahead, share * width);
                WIDTHS.into_iter().find_map(within).map_or(Vec3::repeat(f64::MAX), |bead| bead.point)
            }
        };
        let allowed = STRAY + a.doubt() + b.doubt();
        let mut fits = DEGREES
            .into_iter()
            .map(|degree| Curve::fit(degree, |t| point(if degree == 1 { &chord } else { &bent }, t)));
        fits.find(|fit| fit.1 <= allowed && fit.0.length().is_finite()).map(|fit| fit.0)
    }
}
