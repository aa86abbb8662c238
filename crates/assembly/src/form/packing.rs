//! Quadrature points in single precision, for solids whose memory they would otherwise fill.

use std::borrow::Cow;

use blowup_dense::{Lanes, vectorised};

use super::points::{Points, width};

/// The points of a batch, as they are kept.
pub(crate) struct Kept {
    /// Without its `own` numbers, if those are packed.
    points: Points,
    /// The greatest size of each of a point's numbers in each cell, so that no unit of length can leave the range of `f32`.
    units: Vec<Lanes>,
    packed: Vec<Lanes<f32>>,
}

impl Kept {
    pub fn whole(points: Points) -> Self {
        Self { points, units: Vec::new(), packed: Vec::new() }
    }

    pub fn packed(dimension: usize, mut points: Points) -> Self {
        let (own, mut units) =
            (std::mem::take(&mut points.own), vec![Lanes::splat(f64::MIN_POSITIVE); width(dimension)]);
        let mut packed = Vec::with_capacity(own.len());
        for point in own.chunks_exact(units.len()) {
            for (unit, number) in units.iter_mut().zip(point) {
                *unit = Lanes::from_fn(|lane| unit.0[lane].max(number.0[lane].abs()));
            }
        }
        for point in own.chunks_exact(units.len()) {
            packed.extend(point.iter().zip(&units).map(|(&number, &unit)| (number / unit).map(|share| share as f32)));
        }
        Self { points, units, packed }
    }

    /// See [`Points::cut_errors`].
    pub fn cut_errors(&self, lane: usize) -> [f64; 3] {
        self.points.cut_errors[lane]
    }

    /// The points, unless they are packed.
    pub fn if_whole(&self) -> Option<&Points> {
        self.packed.is_empty().then_some(&self.points)
    }

    /// The points. Call this once for all of them.
    #[inline]
    pub fn open(&self) -> Cow<'_, Points> {
        self.if_whole().map_or_else(|| Cow::Owned(self.unpacked()), Cow::Borrowed)
    }

    fn unpacked(&self) -> Points {
        let mut points = self.points.clone();
        points.own.reserve_exact(self.packed.len());
        vectorised(
            #[inline(always)]
            || {
                for point in self.packed.chunks_exact(self.units.len()) {
                    for (share, &unit) in point.iter().zip(&self.units) {
                        points.own.push(share.map(f64::from) * unit);
                    }
                }
            },
        );
        points
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_any_size_keep_seven_digits() {
        let number = |k: usize, lane: usize| (k as f64 + 0.3).sin() * 1e25_f64.powi(lane as i32 - 4) * (k % 6) as f64;
        let mut points = Points::default();
        points.own.extend((0..5 * width(3)).map(|k| Lanes::from_fn(|lane| number(k, lane))));
        let kept = Kept::packed(3, points);
        assert!(kept.if_whole().is_none() && kept.open().own.len() == 5 * width(3));
        for (k, lanes) in kept.open().own.iter().enumerate() {
            let is_close = |lane: usize| (lanes.0[lane] - number(k, lane)).abs() <= 1e-7 * number(k, lane).abs();
            assert!((0..lanes.0.len()).all(is_close), "{k}: {lanes:?}");
        }
    }
}
