//! Domains from mesh files, whose boundary may be made of polynomial pieces.

use std::sync::Arc;

use blowup_meshfile::{Boundary, SurfaceFace};
use rustc_hash::FxHashMap;

use super::halfspaces::Outline;
use super::nearest::Tree;
use super::piece::Piece;
use super::{moments::moments, polytope, region, surface};
use crate::domain::boundary::{BoundaryMesh, Facet, FacetMap};
use crate::domain::curve::Curve;
use crate::domain::cut::CORNER;
use crate::domain::shape::Shape;
use crate::error::require_finite;
use crate::{Description, Domain, InputError, Vec3, Wall, pad};

impl Domain {
    /// The domain inside a boundary from a mesh file. Its v is the distance d, whatever the number of facets.
    pub fn from_boundary(boundary: &Boundary) -> Result<Self, InputError> {
        Ok(Self::inside(boundary)?.described(Description::Boundary(boundary.clone())))
    }

    fn inside(boundary: &Boundary) -> Result<Self, InputError> {
        if let Some(chains) = boundary.chains() {
            return of_chains(&chains);
        }
        let outline = match boundary {
            Boundary::Interval([lower, upper]) => polytope::outline(&[[-1.0, -lower], [1.0, *upper]]),
            Boundary::Polygon(vertices) => match super::polygon::corners(vertices) {
                Ok(corners) if corners.dent.is_some() => return corners.region("file"),
                corners => corners.map(|corners| Outline::polygon(&corners.points)),
            },
            Boundary::Polyhedron(planes) => polytope::outline(planes),
            Boundary::Curve(edges) => {
                return curved(edges.iter().map(|edge| pad(&edge[0])), |origin| chain(edges, origin));
            }
            Boundary::Surface(faces) => {
                return curved(faces.iter().map(|face| pad(&face.points[4])), |origin| patches(faces, origin));
            }
        };
        Ok(polytope::sharp(outline.map_err(|error| InputError::new("file", error.message, error.help))?, true))
    }
}

fn of_chains(chains: &[&[[[f64; 2]; 4]]]) -> Result<Domain, InputError> {
    /// The inner control points of a straight edge are on its thirds, to this share of their coordinates.
    const ROUNDING: f64 = 8.0 * f64::EPSILON;
    require_finite("file", chains.concat().as_flattened().as_flattened())?;
    if chains.iter().any(|chain| chain.len() < 2 || chain.iter().any(|edge| edge[0] == edge[3])) {
        return Err(InputError::new("file", "an outline encloses no area", "mesh the domain more finely"));
    }
    let origin = pad(&chains[0][0][0]);
    let side = |edge: &[[f64; 2]; 4]| {
        let [a, b, c, d] = edge.map(|point| pad(&point));
        let bend = (a + c - b * 2.0).amax().max((b + d - c * 2.0).amax());
        let points = [a, b, c, d].map(|point| point - origin);
        if bend <= ROUNDING * a.amax().max(d.amax()) {
            Curve::line(points[0], points[3])
        } else {
            Curve::bezier(points)
        }
    };
    region::inside("file", chains.iter().map(|chain| chain.iter().map(side).collect()).collect(), origin)
}

fn chain(edges: &[[[f64; 2]; 4]], origin: &Vec3) -> BoundaryMesh {
    let control = |i: usize| edges[i].map(|point| pad(&point) - origin);
    BoundaryMesh::chain((0..edges.len()).map(|i| control(i)[0]).collect(), |i| {
        (FacetMap::Cubic(Box::new(control(i))), 0)
    })
}

fn patches(faces: &[SurfaceFace], origin: &Vec3) -> BoundaryMesh {
    let mut numbers: FxHashMap<usize, usize> = FxHashMap::default();
    let mut vertices = Vec::new();
    let facet = |face: &SurfaceFace| {
        let points = face.points.map(|point| pad(&point) - origin);
        let corners = std::array::from_fn(|c| {
            *numbers.entry(face.corners[c]).or_insert_with(|| {
                vertices.push(points[[0, 2, 6, 8][c]]);
                vertices.len() - 1
            })
        });
        Facet { corners, map: FacetMap::Biquadratic(Box::new(points)), face: 0 }
    };
    let facets = faces.iter().map(facet).collect();
    BoundaryMesh::new(3, vertices, facets)
}

fn curved(
    points: impl ExactSizeIterator<Item = Vec3>,
    about: impl Fn(&Vec3) -> BoundaryMesh,
) -> Result<Domain, InputError> {
    let count = points.len();
    if count < 3 {
        return Err(InputError::new("file", "the boundary has fewer than three pieces", "mesh the domain more finely"));
    }
    let mean = points.sum::<Vec3>() / count as f64;
    let centre = mean + moments(&about(&mean), 4, |x| *x).0;
    let boundary = about(&centre);
    let piece = |(number, facet): (usize, &Facet)| {
        let piece = match &facet.map {
            FacetMap::Cubic(points) => Piece::bezier(**points),
            FacetMap::Biquadratic(points) => Piece::through(points, boundary.is_triangle(number)),
            _ => return None,
        };
        Some((piece, boundary.eval(number, [0.5, 0.4]).normal(boundary.dimension)))
    };
    let pieces = Tree::new(boundary.facets.iter().enumerate().filter_map(piece).collect());
    let bends = |i: usize| {
        (boundary.eval(i, [1.0, 0.0]).normal(2) - boundary.eval((i + 1) % count, [0.0; 2]).normal(2)).norm() > CORNER
    };
    let has_corners = boundary.dimension == 2 && (0..count).any(bends);
    let quartered = (boundary.dimension == 3).then(|| surface::quartered(&boundary)).flatten();
    let shape = Curved { pieces: Arc::new(pieces), has_corners, dimension: boundary.dimension };
    let whole = Domain::new(shape.clone(), boundary, centre);
    Ok(match quartered {
        Some(boundary) => Domain { version_1: Some(Arc::new(whole)), ..Domain::new(shape, boundary, centre) },
        None => whole,
    })
}

#[derive(Clone)]
struct Curved {
    pieces: Arc<Tree>,
    has_corners: bool,
    dimension: usize,
}

impl Shape for Curved {
    fn defining(&self, x: &Vec3) -> f64 {
        self.distance(x)
    }

    fn distance(&self, x: &Vec3) -> f64 {
        self.pieces.nearest(x).norm()
    }

    fn wall(&self, x: &Vec3, inradius: f64) -> Wall {
        Wall::at_offset(&self.pieces.nearest(x), inradius)
    }

    fn v_is_smooth(&self) -> bool {
        false
    }

    fn has_corners(&self) -> bool {
        self.has_corners
    }

    /// Quadratic faces meet at slight angles, even where they stand for a smooth surface.
    fn rounding(&self) -> Option<f64> {
        (self.has_corners || self.dimension == 3).then_some(0.0)
    }
}
