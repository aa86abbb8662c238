//! Facets for faces whose corners are not four: one at each corner, as a polyhedron has.
//!
//! That needs no triangle, whose merged corner would keep the cells from crowding toward the corners. The sides of such a
//! face are halved, and those cuts run on across the faces that do have four corners.

use super::faces::{Piece, faces};
use super::layout::{LEAST_SINE, Layout};
use crate::Vec3;
use crate::domain::boundary::{Facet, FacetMap};

/// The pieces from one corner of a face to the next: the whole crease, or its halves.
type Side = Vec<Piece>;

impl Layout<'_> {
    /// `None` if a face does not suit, or a facet folds.
    pub fn quartered(mut self, pieces: Vec<Piece>) -> Option<Self> {
        let polygons = if self.corners == 2 { self.halved_lunes(pieces) } else { self.polygons(pieces) }?;
        polygons.iter().for_each(|(face, sides)| self.cut_from_middles(sides, *face));
        self.facets.iter().all(|facet| self.least_sine(facet) > LEAST_SINE).then_some(self)
    }

    /// Where all creases run between the same two corners, as on a wedge of a ball, each face makes two triangles.
    fn halved_lunes(&mut self, pieces: Vec<Piece>) -> Option<Vec<(usize, Vec<Side>)>> {
        let joins = |corner: usize, end: &usize| {
            pieces.iter().any(|piece| piece.ends.contains(&corner) && piece.ends.contains(end))
        };
        let is_half = |piece: &Piece| piece.ends.iter().any(|end| *end > 1 && joins(0, end) && joins(1, end));
        let quarters = |piece: &Piece| if is_half(piece) { self.halve(piece).into() } else { vec![piece.clone()] };
        let quarters: Vec<Piece> = pieces.iter().flat_map(quarters).collect();
        let mut triangles = Vec::new();
        for (face, loops) in faces(&self.vertices, &quarters)?.iter().enumerate() {
            let chain = self.chain(loops).filter(|chain| chain.len() == 8 && chain[4].ends[0] < 2)?;
            let ends = [chain[2].ends[0], chain[6].ends[0]];
            let across = self.halve(&Piece { ends, curve: self.link(ends[0], ends[1]) });
            let back = across.iter().rev().map(Piece::reversed).collect();
            triangles.push((face, vec![chain[..2].into(), across.into(), chain[6..].into()]));
            triangles.push((face, vec![chain[4..6].into(), back, chain[2..4].into()]));
        }
        Some(triangles)
    }

    /// The sides of each face, halved where they must be.
    fn polygons(&mut self, mut pieces: Vec<Piece>) -> Option<Vec<(usize, Vec<Side>)>> {
        loop {
            let faces: Vec<Vec<Side>> =
                faces(&self.vertices, &pieces)?.iter().map(|loops| self.sides(loops)).collect::<Option<_>>()?;
            let due: Vec<[usize; 2]> = faces.iter().flat_map(|sides| to_halve(sides)).collect();
            if due.is_empty() {
                return Some(faces.into_iter().enumerate().collect());
            }
            let is_due = |piece: &Piece| due.iter().any(|ends| ends.iter().all(|end| piece.ends.contains(end)));
            let halves = |piece: Piece| if is_due(&piece) { self.halve(&piece).into() } else { vec![piece] };
            pieces = pieces.into_iter().flat_map(halves).collect();
        }
    }

    /// The pieces around a face from one of its corners, if it is like a disc and has no tip.
    fn chain(&self, loops: &[Vec<Piece>]) -> Option<Vec<Piece>> {
        let [mut chain] = <[Vec<Piece>; 1]>::try_from(loops.to_vec()).ok()?;
        let first = chain.iter().position(|piece| piece.ends[0] < self.corners)?;
        chain.rotate_left(first);
        let has_tip = chain.iter().zip(chain.iter().cycle().skip(1)).any(|(before, after)| self.is_tip(before, after));
        (!has_tip).then_some(chain)
    }

    fn sides(&self, loops: &[Vec<Piece>]) -> Option<Vec<Side>> {
        let chain = self.chain(loops)?;
        let sides: Vec<Side> = chain.chunk_by(|_, next| next.ends[0] >= self.corners).map(Vec::from).collect();
        (sides.len() > 2 && sides.iter().all(|side| side.len() <= 2)).then_some(sides)
    }

    /// Whether a face ends between two pieces as a cone does at its tip. The map of a facet would not be smooth there.
    fn is_tip(&self, before: &Piece, after: &Piece) -> bool {
        /// The normals are taken this far from the corner, and differ by more than the second there.
        const NEAR: f64 = 1e-6;
        const TURN: f64 = 0.1;
        let [back, ahead] = [-before.curve.direction(1.0), after.curve.direction(0.0)].map(|along| along.normalize());
        let normal = |share: f64| (self.surface)(&(after.curve.start() + back.lerp(&ahead, share) * NEAR)).1;
        after.ends[0] < self.corners && (normal(0.2) - normal(0.8)).norm() > TURN
    }

    fn cut_from_middles(&mut self, sides: &[Side], face: usize) {
        let (count, side) = (sides.len(), |k: usize| &sides[k % sides.len()]);
        let halved: Vec<usize> = (0..count).filter(|&k| sides[k].len() == 2).collect();
        let middle = |k: usize| side(k)[0].ends[1];
        let back = |k: usize| side(k)[side(k).len() - 1].reversed();
        let sum: Vec3 = halved.iter().map(|&k| self.vertices[middle(k)]).sum();
        let centre = (halved.len() == count).then(|| self.add_vertex((self.surface)(&(sum / count as f64)).0));
        // Each facet starts at a corner, from which its first axis runs along the side `k`.
        for &k in if halved.is_empty() { &[0][..] } else { &halved } {
            let (lower, left) = (&side(k)[0], back(k + count - 1));
            let (far, upper) = match centre {
                Some(centre) => (centre, self.link(left.ends[1], centre)),
                None => (back(k + 2).ends[1], back(k + 2).curve),
            };
            let right = if halved.is_empty() { side(k + 1)[0].curve.clone() } else { self.link(middle(k), far) };
            let (corners, creases) =
                ([lower.ends[0], middle(k), left.ends[1], far], [[true, halved.is_empty()], [true, centre.is_none()]]);
            let sides = Box::new([lower.curve.clone(), upper, left.curve, right]);
            self.facets.push(Facet { corners, map: FacetMap::Coons { sides, creases }, face });
        }
    }
}

/// The ends of the whole sides of a face that must be halved.
fn to_halve(sides: &[Side]) -> impl Iterator<Item = [usize; 2]> {
    let is_due = |k: &usize| sides[*k].len() == 1 && (sides.len() != 4 || sides[(k + 2) % 4].len() == 2);
    (0..sides.len()).filter(is_due).map(|k| sides[k][0].ends)
}
