//! Facets for a face of any shape: a thin ring along each of its loops, and a Delaunay triangulation between the rings.
//!
//! All is measured on the sphere of directions. Pairs of triangles become quadrilaterals where they can.

use std::f64::consts::PI;

use super::faces::{Piece, holds};
use super::layout::{LEAST_SINE, Layout};
use crate::Vec3;
use crate::domain::boundary::{Facet, FacetMap};
use crate::domain::curve::Curve;
use crate::point::spiral;

/// A ring reaches this share of the way to the face's medial axis, but no farther than this angle.
const RING: [f64; 2] = [0.6, 0.35];
/// At a corner it takes at most this share of the pieces that meet there.
const AT_CORNER: f64 = 0.4;
/// The degree of its inner sides.
const DEGREE: usize = 4;
/// Vertices are added until no point of the face is farther than this angle from one, or from a ring.
const SPACING: f64 = 0.7;
/// They are chosen from so many directions.
const DIRECTIONS: u16 = 300;
/// The least sine of an angle in a triangle and in a quadrilateral, unless the choice is a worse triangle.
const SINES: [f64; 2] = [0.1, 0.5];

/// The sides of a triangle, counter-clockwise from its base.
type Triangle = [Piece; 3];

impl Layout<'_> {
    /// Covers the face on the left of some loops, or gives the ends of a piece that is too long for that.
    pub fn pave(&mut self, loops: &[Vec<Piece>], face: usize) -> Result<(), [usize; 2]> {
        let (all, mut front) = (loops.concat(), Vec::new());
        for chain in loops {
            for (outer, inner) in chain.iter().zip(self.offset(chain, &all)) {
                self.span([outer, &inner], [true, false], face);
                if self.facets.last().is_none_or(|facet| self.least_sine(facet) <= LEAST_SINE) {
                    return Err(outer.ends);
                }
                front.push(inner);
            }
        }
        let free = self.fill(&front);
        let triangles = self.triangulate(front, &free).map_err(|stuck| in_the_way(&all, &stuck))?;
        self.pair(triangles, face);
        Ok(())
    }

    /// The inner sides of the ring along a loop.
    fn offset(&mut self, chain: &[Piece], all: &[Piece]) -> Vec<Piece> {
        let corner = |(before, after): (&Piece, &Piece)| {
            let ([at, first], [_, second]) = (before.frame(1.0), after.frame(0.0));
            let middle = 0.5 * (first + second);
            let shortest = before.curve.length().min(after.curve.length()) / after.curve.start().norm();
            let reach = width(before, 1.0, all).min(width(after, 0.0, all)) / middle.norm();
            at + middle.normalize() * reach.min(AT_CORNER * shortest / first.angle(&second).min(1.0))
        };
        let corners: Vec<Vec3> = chain.iter().cycle().skip(chain.len() - 1).zip(chain).map(corner).collect();
        let numbers: Vec<usize> = corners.iter().map(|x| self.add_vertex((self.surface)(x).0)).collect();
        let side = |(k, piece): (usize, &Piece)| {
            let ends = [k, (k + 1) % chain.len()];
            // From each end to its corner, across the piece and along it.
            let [first, last] = [0, 1].map(|end| {
                let [at, left] = piece.frame(end as f64);
                [left, left.cross(&at)].map(|axis| corners[ends[end]].dot(&axis))
            });
            let point = |t: f64| {
                let ([at, left], [across, along]) =
                    (piece.frame(t), [0, 1].map(|k| first[k] + t * (last[k] - first[k])));
                let across = if t == 0.0 || t == 1.0 { across } else { across.min(width(piece, t, all)) };
                (self.surface)(&(at + left * across + left.cross(&at) * along)).0
            };
            Piece { ends: ends.map(|end| numbers[end]), curve: Curve::fit(DEGREE, point).0 }
        };
        chain.iter().enumerate().map(side).collect()
    }

    /// Adds vertices where the face is wide, each time at the farthest point.
    fn fill(&mut self, front: &[Piece]) -> Vec<usize> {
        let nearness =
            |x: Vec3| (x, front.iter().flat_map(Piece::frames).map(|[at, _]| at.dot(&x)).fold(-1.0, f64::max));
        let mut open: Vec<(Vec3, f64)> =
            (0..DIRECTIONS).map(|k| spiral(k, DIRECTIONS)).filter(|x| holds(front, x)).map(nearness).collect();
        let mut added = Vec::new();
        while let Some(&(farthest, _)) = open.iter().filter(|x| x.1 < SPACING.cos()).min_by(|a, b| a.1.total_cmp(&b.1))
        {
            added.push(self.add_vertex((self.surface)(&farthest).0));
            open.iter_mut().for_each(|(x, nearness)| *nearness = nearness.max(x.dot(&farthest)));
        }
        added
    }

    /// Advances a front, whose sides have what is still open on their left. Fails with the side that gets no triangle.
    fn triangulate(&self, mut front: Vec<Piece>, free: &[usize]) -> Result<Vec<Triangle>, Piece> {
        let (mut triangles, mut free) = (Vec::new(), free.to_vec());
        // By Euler's formula there are fewer, unless rounding has let some overlap.
        let most = 2 * (front.len() + free.len());
        while !front.is_empty() {
            let base = front.remove(0);
            if triangles.len() == most {
                return Err(base);
            }
            let mut apexes: Vec<usize> = front.iter().map(|side| side.ends[0]).chain(free.iter().copied()).collect();
            apexes.retain(|apex| !base.ends.contains(apex));
            let [a, b] = base.ends.map(|end| self.vertices[end].normalize());
            // The plane through the three cuts off the circle through them, which is empty for the plane that tilts least.
            let tilt = |apex: &usize| {
                let to_apex = self.vertices[*apex].normalize() - a;
                (-to_apex.dot(&(a + b).normalize())).atan2(to_apex.dot(&a.cross(&b).normalize()))
            };
            apexes.sort_by(|c, d| tilt(c).total_cmp(&tilt(d)));
            let better_than = |sine: f64| {
                let mut triangles = apexes.iter().filter_map(|&apex| self.triangle(&base, apex, &front, &apexes));
                triangles.find(|triangle| self.least_sine(&facet(triangle, 0)) > sine)
            };
            let Some(triangle) = better_than(SINES[0]).or_else(|| better_than(LEAST_SINE)) else {
                return Err(base);
            };
            for side in &triangle[1..] {
                match front.iter().position(|known| known.ends == side.ends) {
                    Some(k) => drop(front.remove(k)),
                    None => front.push(side.reversed()),
                }
            }
            free.retain(|vertex| *vertex != triangle[2].ends[0]);
            triangles.push(triangle);
        }
        Ok(triangles)
    }

    /// The triangle on a base, unless it crosses the front, or holds one of the `others`.
    fn triangle(&self, base: &Piece, apex: usize, front: &[Piece], others: &[usize]) -> Option<Triangle> {
        let side = |ends: [usize; 2]| {
            front.iter().find(|known| known.ends == ends).cloned().or_else(|| {
                let new = Piece { ends, curve: self.link(ends[0], ends[1]) };
                front.iter().all(|known| known.ends != [ends[1], ends[0]] && !cross(known, &new)).then_some(new)
            })
        };
        let triangle = [base.clone(), side([base.ends[1], apex])?, side([apex, base.ends[0]])?];
        let is_empty = others.iter().all(|&other| other == apex || !surrounds(&triangle, &self.vertices[other]));
        is_empty.then_some(triangle)
    }

    /// Adds the facets. The best quadrilaterals are made first.
    fn pair(&mut self, triangles: Vec<Triangle>, face: usize) {
        let single: Vec<Facet> = triangles.iter().map(|triangle| facet(triangle, face)).collect();
        let sides = || (0..triangles.len()).flat_map(|triangle| (0..3).map(move |k| (triangle, k)));
        let mut pairs = Vec::new();
        for ((a, i), (b, j)) in sides().flat_map(|first| sides().map(move |second| (first, second))) {
            if a < b && triangles[a][i].ends == [1, 0].map(|end| triangles[b][j].ends[end]) {
                let around = [(a, i + 1), (a, i + 2), (b, j + 1), (b, j + 2)].map(|(t, k)| triangles[t][k % 3].clone());
                let joined = facet(&around, face);
                let sine = self.least_sine(&joined);
                if sine > SINES[1].min(self.least_sine(&single[a])).min(self.least_sine(&single[b])) {
                    pairs.push((sine, [a, b], joined));
                }
            }
        }
        pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut left: Vec<Option<Facet>> = single.into_iter().map(Some).collect();
        for (_, [a, b], joined) in pairs {
            if left[a].is_some() && left[b].is_some() {
                (left[a], left[b]) = (None, None);
                self.facets.push(joined);
            }
        }
        self.facets.extend(left.into_iter().flatten());
    }
}

/// The width of the ring at a point of a piece, from the greatest circle there that meets none of the farther pieces.
fn width(piece: &Piece, t: f64, all: &[Piece]) -> f64 {
    let [at, left] = piece.frame(t);
    let farther = all.iter().filter(|other| other.ends.iter().all(|end| !piece.ends.contains(end)));
    let radii = farther.flat_map(Piece::frames).map(|[other, _]| (1.0 - other.dot(&at)).atan2(other.dot(&left)));
    (RING[0] * radii.fold(PI, f64::min)).min(RING[1])
}

/// The ends of the piece that is longest for its distance from a side.
fn in_the_way(all: &[Piece], side: &Piece) -> [usize; 2] {
    let middle = side.curve.point(0.5);
    let bulk = |piece: &&Piece| piece.curve.length() / ((piece.curve.point(0.5) - middle).norm() + side.curve.length());
    all.iter().max_by(|a, b| bulk(a).total_cmp(&bulk(b))).map_or(side.ends, |piece| piece.ends)
}

/// The facet inside three or four sides, which run counter-clockwise.
fn facet(around: &[Piece], face: usize) -> Facet {
    let (lower, right, left) = (&around[0], &around[1], around[around.len() - 1].reversed());
    let upper = match around {
        [_, _, upper, _] => upper.reversed().curve,
        _ => Curve::line(around[2].curve.start(), around[2].curve.start()),
    };
    let corners = [lower.ends[0], lower.ends[1], left.ends[1], right.ends[1]];
    let sides = Box::new([lower.curve.clone(), upper, left.curve, right.curve.clone()]);
    Facet { corners, map: FacetMap::Coons { sides, creases: [[false; 2]; 2] }, face }
}

/// Short chords along a side, which keep this share of it `clear` of its ends.
fn chords(side: &Piece, clear: f64) -> impl Iterator<Item = [Vec3; 2]> {
    let points = side.curve.samples().map(move |t| side.curve.point(t.clamp(clear, 1.0 - clear)));
    points.clone().zip(points.skip(1)).map(Into::into)
}

/// Whether a new side crosses a known one. They may share their ends.
fn cross(known: &Piece, new: &Piece) -> bool {
    const CLEAR: f64 = 1e-3;
    /// In a symmetric solid it may run just through a vertex, unless it is moved a hair.
    const HAIR: Vec3 = Vec3::new(0.31e-10, 0.53e-10, 0.79e-10);
    let meet = |[a, b]: [Vec3; 2], [c, d]: [Vec3; 2]| {
        let sides = [a.cross(&b).dot(&c), b.cross(&a).dot(&d), d.cross(&c).dot(&a), c.cross(&d).dot(&b)];
        sides.iter().all(|side| side * sides[0] > 0.0)
    };
    chords(known, 0.0).any(|one| chords(new, CLEAR).any(|other| meet(one, other.map(|x| x + HAIR))))
}

/// Whether some sides wind counter-clockwise around a direction.
fn surrounds(sides: &[Piece], x: &Vec3) -> bool {
    let turn = |ends: [Vec3; 2]| {
        let [from, to] = ends.map(|end| x.cross(&end));
        from.cross(&to).dot(&x.normalize()).atan2(from.dot(&to))
    };
    sides.iter().flat_map(|side| chords(side, 0.0)).map(turn).sum::<f64>() > PI
}
