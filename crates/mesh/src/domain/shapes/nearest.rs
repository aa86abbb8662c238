//! The nearest point among many pieces of a boundary around the origin, by a tree of bounds.

use blowup_dense::{LANES, Lanes, vectorised};

use super::piece::{Piece, Search};
use crate::Vec3;

/// A piece with an outward normal.
type Entry = (Piece, Vec3);

/// Some pieces in a part for each lane. A cylinder holds each part, and runs outward without end.
pub(super) struct Tree {
    bases: [Lanes; 3],
    axes: [Lanes; 3],
    radii: Lanes,
    parts: Vec<Part>,
}

enum Part {
    One(Piece),
    Several(Box<Tree>),
}

/// The base, the axis and the radius of a cylinder around some pieces.
fn cylinder(pieces: &[Entry]) -> (Vec3, Vec3, f64) {
    let hulls: Vec<Vec3> = pieces.iter().flat_map(|(piece, _)| piece.hull()).collect();
    let middle = hulls.iter().sum::<Vec3>() / hulls.len() as f64;
    // Any axis gives a true bound, and the mean normal a tight one.
    let axis = pieces.iter().map(|(_, normal)| normal).sum::<Vec3>().try_normalize(1e-9).unwrap_or_else(Vec3::x);
    let depth = hulls.iter().map(|x| axis.dot(&(middle - x))).fold(0.0, f64::max);
    (middle - axis * depth, axis, hulls.iter().map(|x| axis.cross(&(x - middle)).norm()).fold(0.0, f64::max))
}

/// Halves some pieces across their greatest extent, until they make `count` groups or are single.
fn divide(pieces: Vec<Entry>, count: usize, groups: &mut Vec<Vec<Entry>>) {
    if count == 1 || pieces.len() == 1 {
        return groups.push(pieces);
    }
    let middle = |piece: &Piece| {
        let hull = piece.hull();
        hull.iter().sum::<Vec3>() / hull.len() as f64
    };
    let mut first: Vec<_> = pieces.into_iter().map(|entry| (middle(&entry.0), entry)).collect();
    let [low, high] = first.iter().fold([first[0].0; 2], |[low, high], (x, _)| [low.inf(x), high.sup(x)]);
    let axis = (high - low).imax();
    first.sort_by(|a, b| a.0[axis].total_cmp(&b.0[axis]));
    let second = first.split_off(first.len() / 2);
    for half in [first, second] {
        divide(half.into_iter().map(|entry| entry.1).collect(), count / 2, groups);
    }
}

impl Tree {
    /// From one or more pieces.
    pub fn new(pieces: Vec<Entry>) -> Self {
        // The lanes are all used in the leaves, which are the most, and the root takes what is left.
        let below =
            std::iter::successors(Some(1), |count| Some(count * LANES)).find(|count| count * LANES >= pieces.len());
        let (count, mut groups) = (pieces.len().div_ceil(below.unwrap_or(1)).next_power_of_two(), Vec::new());
        divide(pieces, count, &mut groups);
        let cylinders: Vec<_> = groups.iter().map(|group| cylinder(group)).collect();
        let cylinder = |lane: usize| cylinders[lane.min(cylinders.len() - 1)];
        let part = |group: Vec<Entry>| match <[_; 1]>::try_from(group) {
            Ok([(piece, _)]) => Part::One(piece),
            Err(group) => Part::Several(Box::new(Self::new(group))),
        };
        Self {
            bases: [0, 1, 2].map(|k| Lanes::from_fn(|lane| cylinder(lane).0[k])),
            axes: [0, 1, 2].map(|k| Lanes::from_fn(|lane| cylinder(lane).1[k])),
            radii: Lanes::from_fn(|lane| cylinder(lane).2),
            parts: groups.into_iter().map(part).collect(),
        }
    }

    /// The vector from `x` to the nearest point.
    pub fn nearest(&self, x: &Vec3) -> Vec3 {
        let mut search = Search::from(x);
        self.offer(&mut search);
        search.finish()
    }

    /// Offers a search the pieces that are within its reach, the likeliest first.
    fn offer<'a>(&'a self, search: &mut Search<'a>) {
        let (gaps, asides) = self.gaps(&search.x);
        let key = |lane: usize| (gaps.0[lane], asides.0[lane]);
        let first = (1..self.parts.len()).fold(0, |first, lane| if key(lane) < key(first) { lane } else { first });
        for lane in [first].into_iter().chain((0..self.parts.len()).filter(|&lane| lane != first)) {
            if gaps.0[lane] < search.reach {
                match &self.parts[lane] {
                    Part::One(piece) => search.consider(piece),
                    Part::Several(tree) => tree.offer(search),
                }
            }
        }
    }

    /// The square of the distance to each cylinder, and to break ties, the distance from its axis less its radius.
    fn gaps(&self, x: &Vec3) -> (Lanes, Lanes) {
        vectorised(
            #[inline(always)]
            || {
                let ([a, b, c], [x, y, z]) =
                    (self.axes, [self.bases[0] - x.x, self.bases[1] - x.y, self.bases[2] - x.z]);
                let [first, second, third] = [b * z - c * y, c * x - a * z, a * y - b * x];
                let asides = (first * first + second * second + third * third).map(f64::sqrt) - self.radii;
                let beyond = |value: f64| if value > 0.0 { value * value } else { 0.0 };
                ((a * x + b * y + c * z).map(beyond) + asides.map(beyond), asides)
            },
        )
    }
}
