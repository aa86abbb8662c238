//! The faces of a boundary, and cutting its facets where the condition on it changes.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::boundary::{BoundaryMesh, Facet, FacetMap};
use super::curve::turn;
use super::region::collar::Collar;
use super::region::outlines::Outlines;
use crate::{Domain, Vec3};

/// A curve from a file has a corner where its unit normal jumps by more than this.
pub(crate) const CORNER: f64 = 0.1;
/// Two straight sides that turn by less than this are one.
pub(crate) const STRAIGHT: f64 = 1e-9;

/// Where two facets meet: a point in the plane, and an edge in space.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Seam {
    /// The facets.
    pub facets: [usize; 2],
    /// The parameters of the seam's middle in each.
    pub middles: [[f64; 2]; 2],
    /// Its ends, as local points.
    pub ends: [Vec3; 2],
    /// The greater length of their spokes.
    pub reach: f64,
    /// At a re-entrant corner, by how much its angle is greater than π. Otherwise 0.
    pub excess: f64,
}

impl Seam {
    /// The distance from a local point to the line between its ends.
    pub fn distance(&self, x: &Vec3) -> f64 {
        let [a, b] = self.ends;
        let share = ((x - a).dot(&(b - a)) / (b - a).norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        (a.lerp(&b, share) - x).norm()
    }
}

/// The part of a Bézier curve between two parameters, by its polar form.
fn section(points: &[Vec3; 4], [from, to]: [f64; 2]) -> [Vec3; 4] {
    let blossom = |parameters: [f64; 3]| {
        let shorten = |row: Vec<Vec3>, t: f64| row.windows(2).map(|pair| pair[0].lerp(&pair[1], t)).collect();
        parameters.into_iter().fold(points.to_vec(), shorten)[0]
    };
    [[from; 3], [from, from, to], [from, to, to], [to; 3]].map(blossom)
}

/// A fan counts as one seam, between the sides of its corner.
fn seams_of(collar: &Collar) -> Vec<Seam> {
    let outlines = &collar.outlines;
    let seam = |after: usize| {
        let (before, at) = (outlines.beyond_fan(outlines.previous(after), Outlines::previous), collar.at(after, 0.0));
        let excess = -turn(&outlines.sides[before].direction(1.0), &outlines.sides[after].direction(0.0));
        Seam {
            facets: [before, after],
            middles: [[1.0, 0.0], [0.0; 2]],
            ends: [at.point; 2],
            reach: at.spoke().norm(),
            excess: if collar.is_singular(after) && excess > STRAIGHT { excess } else { 0.0 },
        }
    };
    (0..outlines.sides.len()).filter(|&facet| !outlines.sides[facet].is_fan()).map(seam).collect()
}

impl Domain {
    /// The facet whose wall and whose law a facet has. That is itself, unless it is one of those of no length whose spokes
    /// fan out around a sharp re-entrant corner.
    pub fn stand_in(&self, facet: usize) -> usize {
        self.collar.as_ref().map_or(facet, |collar| collar.stand_in(facet))
    }

    /// The same plane domain with further vertices, each at a parameter of a facet. Also gives each new facet's origin.
    ///
    /// In a region, the facet opposite may be cut too.
    #[must_use]
    pub fn cut(&self, cuts: &[(usize, f64)]) -> (Self, Vec<usize>) {
        if self.dimension() != 2 || cuts.is_empty() {
            return (self.clone(), (0..self.facets()).collect());
        }
        let mut stops = vec![vec![0.0, 1.0]; self.facets()];
        cuts.iter()
            .filter(|cut| cut.0 < self.facets() && cut.1 > 0.0 && cut.1 < 1.0)
            .for_each(|cut| stops[cut.0].push(cut.1));
        for stops in &mut stops {
            stops.sort_by(f64::total_cmp);
            stops.dedup();
        }
        let stops = self.collar.as_ref().map_or_else(|| stops.clone(), |collar| collar.paired(&stops));
        let origins = (0..self.facets()).flat_map(|facet| vec![facet; stops[facet].len() - 1]).collect();
        let uncut = Self { version_1: None, open: Arc::default(), ..self.clone() };
        if let Some(collar) = &self.collar {
            return (uncut.with_collar(collar.cut(&stops)), origins);
        }
        let (mut vertices, mut edges) = (Vec::new(), Vec::new());
        for (facet, Facet { corners, map, face }) in self.boundary.facets.iter().enumerate() {
            for span in stops[facet].windows(2).map(|pair| [pair[0], pair[1]]) {
                let start = self.boundary.eval(facet, [span[0], 0.0]).point;
                let (start, map) = match map {
                    FacetMap::Arc(angle) => (start / angle.sin(), FacetMap::Arc(angle * (span[1] - span[0]))),
                    FacetMap::Cubic(points) => (start, FacetMap::Cubic(Box::new(section(points, span)))),
                    map => (start, map.clone()),
                };
                vertices.push(if span[0] == 0.0 { self.boundary.vertices[corners[0]] } else { start });
                edges.push((map, *face));
            }
        }
        let boundary = Arc::new(BoundaryMesh::chain(vertices, |i| edges[i].clone()));
        (Self { boundary, ..uncut }, origins)
    }

    /// The same domain, where u stays smooth up to the facets that are `open`.
    ///
    /// Meshes crowd toward the ends of the others, as they would toward corners. They do not along these: that shears the
    /// layers, and across a thin one u hardly changes.
    #[must_use]
    pub fn with_open_facets(self, open: impl Fn(usize) -> bool) -> Self {
        Self { open: (0..self.facets()).map(open).collect(), ..self }
    }

    /// For each facet, the number of its smooth piece between corners. Unlike [`Domain::face_of`], this tells apart the
    /// pieces of a curve from a file.
    pub fn pieces(&self) -> Vec<usize> {
        let mut pieces: Vec<usize> = (0..self.facets()).map(|facet| self.face_of(facet)).collect();
        if self.dimension() == 2 && self.is_convex() && self.has_corners() && pieces.iter().all(|&face| face == 0) {
            let normal = |facet: usize, t: f64| self.boundary(facet % self.facets(), [t, 0.0]).normal(2);
            let ends_piece = |facet: usize| (normal(facet, 1.0) - normal(facet + 1, 0.0)).norm() > CORNER;
            let corners: Vec<usize> = (0..self.facets()).filter(|&facet| ends_piece(facet)).collect();
            let before = |facet: usize| corners.partition_point(|&corner| corner < facet) % corners.len().max(1);
            pieces = (0..self.facets()).map(before).collect();
        }
        pieces
    }

    /// All places where two facets meet.
    pub fn seams(&self) -> Vec<Seam> {
        if let Some(collar) = &self.collar {
            return seams_of(collar);
        }
        const PARAMETERS: [[f64; 2]; 4] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]];
        let sides: &[[usize; 2]] =
            [&[][..], &[[0, 0], [1, 1]], &[[0, 1], [2, 3], [0, 2], [1, 3]]][self.dimension() - 1];
        let (mut open, mut seams) = (FxHashMap::default(), Vec::new());
        for (facet, side) in (0..self.facets()).flat_map(|facet| sides.iter().map(move |side| (facet, *side))) {
            let ([a, b], ends) = (side.map(|c| self.facet_corners(facet)[c]), side.map(|c| PARAMETERS[c]));
            let middle = [0, 1].map(|k| 0.5 * (ends[0][k] + ends[1][k]));
            if (a != b || self.dimension() == 2)
                && let Some((other, theirs)) = open.insert((a.min(b), a.max(b)), (facet, middle))
            {
                let ends = ends.map(|xi| self.boundary(facet, xi));
                let reach = ends[0].spoke().norm().max(ends[1].spoke().norm());
                let (ends, excess) = (ends.map(|end| end.point), 0.0);
                seams.push(Seam { facets: [other, facet], middles: [theirs, middle], ends, reach, excess });
            }
        }
        seams
    }
}
