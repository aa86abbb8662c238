//! The nearest point among many pieces of a boundary around the origin, by a tree of bounds.

use super::piece::{Piece, Search};
use crate::Vec3;

/// Some pieces, and a cylinder that holds them and runs outward without end.
pub(super) struct Tree {
    base: Vec3,
    axis: Vec3,
    radius: f64,
    content: Content,
}

enum Content {
    One(Piece),
    Halves(Box<[Tree; 2]>),
}

impl Tree {
    /// From one or more pieces, each with an outward normal.
    pub fn new(pieces: Vec<(Piece, Vec3)>) -> Self {
        let hulls: Vec<Vec3> = pieces.iter().flat_map(|(piece, _)| piece.hull()).collect();
        let [low, high] = hulls.iter().fold([hulls[0]; 2], |[low, high], x| [low.inf(x), high.sup(x)]);
        let middle = hulls.iter().sum::<Vec3>() / hulls.len() as f64;
        // Any axis gives a true bound, and the mean normal a tight one.
        let axis = pieces.iter().map(|(_, normal)| normal).sum::<Vec3>().try_normalize(1e-9).unwrap_or_else(Vec3::x);
        let depth = hulls.iter().map(|x| axis.dot(&(middle - x))).fold(0.0, f64::max);
        let radius = hulls.iter().map(|x| axis.cross(&(x - middle)).norm()).fold(0.0, f64::max);
        let content = match <[_; 1]>::try_from(pieces) {
            Ok([(piece, _)]) => Content::One(piece),
            Err(pieces) => Self::halve(pieces, (high - low).imax()),
        };
        Self { base: middle - axis * depth, axis, radius, content }
    }

    fn halve(pieces: Vec<(Piece, Vec3)>, axis: usize) -> Content {
        let place = |piece: &Piece| {
            let hull = piece.hull();
            hull.iter().map(|x| x[axis]).sum::<f64>() / hull.len() as f64
        };
        let mut first: Vec<_> = pieces.into_iter().map(|entry| (place(&entry.0), entry)).collect();
        first.sort_by(|a, b| a.0.total_cmp(&b.0));
        let second = first.split_off(first.len() / 2);
        Content::Halves(Box::new(
            [first, second].map(|half| Self::new(half.into_iter().map(|entry| entry.1).collect())),
        ))
    }

    /// The vector from `x` to the nearest point.
    pub fn nearest(&self, x: &Vec3) -> Vec3 {
        let mut search = Search::from(x);
        self.offer(&mut search);
        search.finish()
    }

    /// Offers a search the pieces that are within its reach.
    fn offer<'a>(&'a self, search: &mut Search<'a>) {
        let halves = match &self.content {
            Content::One(piece) => return search.consider(piece),
            Content::Halves(halves) => halves,
        };
        let gaps = [halves[0].gap(&search.x), halves[1].gap(&search.x)];
        let first = usize::from(gaps[1] < gaps[0]);
        for k in [first, 1 - first] {
            if gaps[k].0 < search.reach {
                halves[k].offer(search);
            }
        }
    }

    /// The square of the distance to the cylinder, and to break ties, the distance from its axis less its radius.
    fn gap(&self, x: &Vec3) -> (f64, f64) {
        let offset = self.base - x;
        let aside = self.axis.cross(&offset).norm() - self.radius;
        (self.axis.dot(&offset).max(0.0).powi(2) + aside.max(0.0).powi(2), aside)
    }
}
