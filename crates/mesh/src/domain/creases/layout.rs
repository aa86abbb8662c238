//! Cutting the faces between creases into facets.
//!
//! Where all faces suit, they are [cut at their corners](super::quarters). Otherwise a face with four corners is one facet, or a strip of them.
//! Any other that is like a disc gets a ring of facets along its creases, around a
//! few in its middle. A band between two closed creases gets a ring that spans it. Where none of these fits, the face is [paved](super::paving).

use std::f64::consts::TAU;

use super::faces::{Piece, axis_of, faces, holds, samples};
use super::pieces::{MOST_TURNING, cut};
use super::trace::{Crease, Creases, Surface};
use crate::domain::boundary::{BoundaryMesh, Facet, FacetMap};
use crate::domain::curve::Curve;
use crate::{Mat3, Vec3};

/// If no polynomial fits a piece, or a facet folds, creases are cut into these multiples of the pieces.
const MULTIPLES: [usize; 3] = [1, 2, 4];
/// The middle of a face reaches this share of the way to its creases, but no farther than this angle.
const MIDDLE: [f64; 2] = [0.55, 0.95];

/// A facet has not folded if its sides meet at angles whose sines are at least this.
pub(super) const LEAST_SINE: f64 = 0.02;
/// So many pieces may be halved to make room for paving.
const MOST_HALVED: usize = 100;

#[derive(Clone)]
pub(super) struct Layout<'a> {
    pub surface: Surface<'a>,
    pub vertices: Vec<Vec3>,
    /// The first so many vertices are those at which creases meet.
    pub corners: usize,
    pub facets: Vec<Facet>,
}

/// The facets, moved by a linear `frame`. `None` if the creases cannot be followed.
/// `traced` is the surface with the normals by which they were found.
pub(crate) fn facets([surface, traced]: [Surface; 2], creases: &Creases, frame: &Mat3) -> Option<BoundaryMesh> {
    let start = |multiple: usize, may_halve: bool| {
        let (mut vertices, corners) = (creases.vertices.clone(), creases.vertices.len());
        // Closed creases must have equally many pieces.
        let cut = |crease: &Crease| {
            let tries = if crease.ends.is_some() && !may_halve { MULTIPLES.len() } else { 1 };
            MULTIPLES[..tries]
                .iter()
                .find_map(|more| cut(traced, (crease, creases), multiple * more, may_halve, &mut vertices))
        };
        let pieces = creases.list.iter().map(cut).collect::<Option<Vec<_>>>()?.concat();
        Some((Layout { surface, vertices, corners, facets: Vec::new() }, pieces))
    };
    let plain = |(mut layout, pieces): (Layout, Vec<Piece>)| {
        let faces = faces(&layout.vertices, &pieces)?;
        faces.iter().enumerate().all(|(face, loops)| layout.cover_plainly(loops, face)).then(|| layout.finish(frame))?
    };
    let first = start(1, false);
    let quartered = first.clone().and_then(|(layout, pieces)| layout.quartered(pieces)?.finish(frame));
    quartered.or_else(|| first.and_then(plain)).or_else(|| {
        let finer = MULTIPLES[1..].iter().find_map(|&multiple| plain(start(multiple, false)?));
        let paved = start(1, true).and_then(|(layout, pieces)| layout.cover(pieces, frame));
        finer.into_iter().chain(paved).min_by_key(|boundary| boundary.facets.len())
    })
}

impl Layout<'_> {
    pub fn add_vertex(&mut self, point: Vec3) -> usize {
        self.vertices.push(point);
        self.vertices.len() - 1
    }

    pub fn halve(&mut self, whole: &Piece) -> [Piece; 2] {
        let (middle, [first, second]) = (self.add_vertex(whole.curve.point(0.5)), whole.curve.halves());
        [Piece { ends: [whole.ends[0], middle], curve: first }, Piece { ends: [middle, whole.ends[1]], curve: second }]
    }

    /// Covers a disc or a band. If it is neither, or a facet would fold, it adds nothing and gives `false`.
    fn cover_plainly(&mut self, loops: &[Vec<Piece>], face: usize) -> bool {
        let (vertices, facets) = (self.vertices.len(), self.facets.len());
        match loops {
            [chain] => self.disc(chain, face),
            [lower, upper] if lower.len() == upper.len() => self.band(lower, upper, face),
            _ => return false,
        }
        let is_sound = self.facets[facets..].iter().all(|facet| self.least_sine(facet) > LEAST_SINE);
        if !is_sound {
            self.vertices.truncate(vertices);
            self.facets.truncate(facets);
        }
        is_sound
    }

    /// Covers faces of any kind, and halves the pieces that are in the way.
    fn cover(mut self, mut pieces: Vec<Piece>, frame: &Mat3) -> Option<BoundaryMesh> {
        for _ in 0..MOST_HALVED {
            let mut trial = self.clone();
            let cover = |(face, loops): (usize, &Vec<Vec<Piece>>)| {
                if trial.cover_plainly(loops, face) { Ok(()) } else { trial.pave(loops, face) }
            };
            let Err(ends) = faces(&self.vertices, &pieces)?.iter().enumerate().try_for_each(cover) else {
                return trial.finish(frame);
            };
            let whole =
                pieces.swap_remove(pieces.iter().position(|piece| ends.iter().all(|end| piece.ends.contains(end)))?);
            pieces.extend(self.halve(&whole));
        }
        None
    }

    /// The unit vector at a share of the great arc between two directions.
    fn toward(from: &Vec3, to: &Vec3, share: f64) -> Vec3 {
        from.normalize().slerp(&to.normalize(), share)
    }

    /// A side between two vertices, inside a face. It need not lie on the surface, and so is a chord unless that is too near the origin.
    pub fn link(&self, from: usize, to: usize) -> Curve {
        const DEGREE: usize = 6;
        let [a, b] = [from.min(to), from.max(to)].map(|vertex| self.vertices[vertex]);
        let arc = |t: f64| Self::toward(&a, &b, t) * (a.norm() + t * (b.norm() - a.norm()));
        let curve = if a.angle(&b) < MOST_TURNING { Curve::line(a, b) } else { Curve::fit(DEGREE, arc).0 };
        if from <= to { curve } else { curve.section([1.0, 0.0]) }
    }

    /// The facet from one side to another that runs the same way. `across` says which of the two are creases.
    pub fn span(&mut self, [lower, upper]: [&Piece; 2], across: [bool; 2], face: usize) {
        let corners = [lower.ends[0], lower.ends[1], upper.ends[0], upper.ends[1]];
        let sides = [
            lower.curve.clone(),
            upper.curve.clone(),
            self.link(corners[0], corners[2]),
            self.link(corners[1], corners[3]),
        ];
        let along = corners.iter().any(|&vertex| vertex < self.corners);
        self.facets.push(Facet {
            corners,
            map: FacetMap::Coons { sides: Box::new(sides), creases: [[along; 2], across] },
            face,
        });
    }

    /// Whether the normal jumps at a point inside a loop.
    fn is_pointed(&self, point: &Vec3, chain: &[Piece]) -> bool {
        let offset = (chain[0].curve.start() - point) * 1e-6;
        ((self.surface)(&(point + offset)).1 - (self.surface)(&(point - offset)).1).norm() > 1e-2
    }

    /// The tip of a face that is a cone, which must be a vertex. All its tangent planes meet there.
    fn tip(&self, chain: &[Piece]) -> Option<Vec3> {
        /// They are taken this far from the border.
        const INSIDE: f64 = 1e-3;
        let planes = chain.iter().flat_map(Piece::frames).map(|[at, left]| (self.surface)(&(at + left * INSIDE)));
        let add = |(matrix, right): (Mat3, Vec3), (point, normal): (Vec3, Vec3)| {
            (matrix + normal * normal.transpose(), right + normal * normal.dot(&point))
        };
        let (matrix, right) = planes.fold((Mat3::zeros(), Vec3::zeros()), add);
        let is_inside = |tip: &Vec3| holds(chain, tip) && samples(chain).all(|x| (x - tip).norm() > INSIDE);
        Some(matrix.try_inverse()? * right).filter(|tip| is_inside(tip) && self.is_pointed(tip, chain))
    }

    fn disc(&mut self, chain: &[Piece], face: usize) {
        let count = chain.len();
        let (piece, half) = (|k: usize| &chain[k % count], count / 2);
        let corners = (0..count).filter(|&k| chain[k].ends[0] < self.corners).count();
        let is_end = |k: usize| piece(k).ends.iter().all(|&vertex| vertex < self.corners);
        if let Some(end) = (0..half).find(|&k| corners == 4 && count.is_multiple_of(2) && is_end(k) && is_end(k + half))
        {
            for k in 1..half {
                self.span([piece(end + k), &piece(end + count - k).reversed()], [true; 2], face);
                // The sides that cross the strip at its ends are creases too.
                if let Some(Facet { map: FacetMap::Coons { sides, .. }, .. }) = self.facets.last_mut() {
                    (k == 1).then(|| sides[2] = piece(end).reversed().curve);
                    (k + 1 == half).then(|| sides[3] = piece(end + half).curve.clone());
                }
            }
            return;
        }
        let tip = self.tip(chain);
        let axis = tip.map_or_else(|| axis_of(samples(chain)), |tip| tip.normalize());
        let middle = (self.surface)(&axis).0;
        let inner = |piece: &Piece| {
            let (outer, angle) = (piece.curve.start(), piece.curve.start().angle(&axis));
            let direction = if angle < MIDDLE[1] {
                middle.lerp(&outer, MIDDLE[0])
            } else {
                Self::toward(&axis, &outer, MIDDLE[0].min(MIDDLE[1] / angle))
            };
            self.add_vertex((self.surface)(&direction).0)
        };
        let inner: Vec<usize> = chain.iter().map(inner).collect();
        let side = |k: usize| [inner[k], inner[(k + 1) % count]];
        let sides: Vec<Piece> =
            (0..count).map(side).map(|ends| Piece { ends, curve: self.link(ends[0], ends[1]) }).collect();
        chain.iter().zip(&sides).for_each(|(outer, inner)| self.span([outer, inner], [true, false], face));
        let is_tip = tip.is_some() || self.is_pointed(&middle, chain);
        if count == 4 && !is_tip {
            return self.span([&sides[0], &sides[2].reversed()], [false; 2], face);
        }
        let apex = Piece { ends: [self.add_vertex(middle); 2], curve: Curve::line(middle, middle) };
        sides.iter().for_each(|side| self.span([side, &apex], [false, is_tip], face));
    }

    fn band(&mut self, lower: &[Piece], upper: &[Piece], face: usize) {
        let upper: Vec<Piece> = upper.iter().rev().map(Piece::reversed).collect();
        let pairs = |shift: usize| lower.iter().zip(upper.iter().cycle().skip(shift));
        let twist = |shift: &usize| pairs(*shift).map(|(a, b)| (a.curve.start() - b.curve.start()).norm()).sum::<f64>();
        let shift = (0..lower.len()).min_by(|a, b| twist(a).total_cmp(&twist(b))).unwrap_or(0);
        pairs(shift).for_each(|(a, b)| self.span([a, b], [true; 2], face));
    }

    /// The least sine of the angle between a facet's two axes, as seen from the origin. It is negative if the facet folds.
    pub fn least_sine(&self, facet: &Facet) -> f64 {
        const SAMPLES: u8 = 8;
        let parameters = (0..SAMPLES).map(|k| (f64::from(k) + 0.1) / (f64::from(SAMPLES) - 0.8));
        let sine = |xi: [f64; 2]| {
            let at = facet.eval(&self.vertices, 3, xi);
            let [along, across] = at.tangents.map(|tangent| at.point.cross(&tangent).normalize());
            Some(along.cross(&across).dot(&at.point.normalize())).filter(|sine| !sine.is_nan()).unwrap_or(-1.0)
        };
        parameters.clone().flat_map(|s| parameters.clone().map(move |t| sine([s, t]))).fold(1.0, f64::min)
    }

    /// `None` unless the facets cover each direction once.
    fn finish(mut self, frame: &Mat3) -> Option<BoundaryMesh> {
        let solid_angle = |corners: [usize; 3]| {
            let [a, b, c] = corners.map(|vertex| self.vertices[vertex].normalize());
            2.0 * a.cross(&b).dot(&c).atan2(1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a))
        };
        let halves = self.facets.iter().flat_map(|&Facet { corners: [a, b, c, d], .. }| [[a, b, d], [a, d, c]]);
        ((halves.map(solid_angle).sum::<f64>() / (2.0 * TAU)).round() == 1.0).then_some(())?;
        for facet in &mut self.facets {
            if let FacetMap::Coons { sides, .. } = &mut facet.map {
                sides.iter_mut().for_each(|side| side.transform(frame));
            }
        }
        Some(BoundaryMesh::new(3, self.vertices.iter().map(|vertex| frame * vertex).collect(), self.facets))
    }
}
