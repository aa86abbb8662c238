//! Polygons, boxes and polytopes with sharp corners.

use std::sync::Arc;

use blowup_dense::{LANES, Lanes, vectorised};
use nalgebra::{Matrix4, Vector4};

use super::halfspaces::{Outline, Plane, PlaneLanes};
use super::planes::Planes;
use super::{moments::moments, polygon, smoothed};
use crate::domain::shape::Shape;
use crate::error::{require_dimension, require_finite};
use crate::{Description, Domain, InputError, Vec3, Wall, pad, show_point};

/// The most rows of a polytope, and vertices of a polygon. Finding the faces takes quadratic time.
const MOST_FACES: usize = 20_000;

struct Polytope {
    planes: Vec<Plane>,
    /// The same, for sums over all.
    packed: Vec<PlaneLanes>,
    /// The same, for finding the nearest.
    tree: Planes,
    /// Whether v is the distance itself, as on a domain from a mesh file.
    v_is_distance: bool,
}

impl Domain {
    /// A simple polygon with vertices in either direction. If it is convex, v = (Σ dᵢ⁻²)^−½ over its sides, and otherwise v = d.
    ///
    /// With `smoothing` ε a convex one is instead the domain where v = −ε ln Σ exp(−dᵢ/ε) is positive.
    pub fn polygon(vertices: &[[f64; 2]], smoothing: Option<f64>) -> Result<Self, InputError> {
        require_few("vertices", vertices.len())?;
        let corners = polygon::corners(vertices)?;
        let domain = match corners.dent {
            None => finish(Outline::polygon(&corners.points), smoothing)?,
            Some(_) => corners.region("vertices")?,
        };
        if let Some(k) = corners.dent.filter(|_| smoothing.is_some_and(|smoothing| smoothing != 0.0)) {
            let message = format!(
                "the polygon is not convex at vertex {}, {}, so it cannot be smoothed",
                k + 1,
                show_point(&vertices[k])
            );
            let help = "leave `smoothing` out, or give the rounded outline as a mesh file with smooth = true";
            return Err(InputError::new("vertices", message, help).at(k));
        }
        Ok(domain.described(Description::Polygon { vertices: vertices.into(), smoothing }))
    }

    /// The box between two corners, with v and `smoothing` as for [`Domain::polygon`].
    pub fn cuboid(lower: &[f64], upper: &[f64], smoothing: Option<f64>) -> Result<Self, InputError> {
        let dimension = lower.len();
        require_dimension("lower", dimension)?;
        require_finite("lower", lower)?;
        require_finite("upper", upper)?;
        if upper.len() != dimension {
            let message = format!("`upper` has {} coordinates, but `lower` has {dimension}", upper.len());
            return Err(InputError::new("upper", message, "give both corners in full"));
        }
        if let Some(i) = (0..dimension).find(|&i| upper[i] - lower[i] < 1e-60) {
            let message = format!("the box is empty: along axis {} it runs from {} to {}", i + 1, lower[i], upper[i]);
            return Err(InputError::new("upper", message, "make each upper bound greater than its lower bound").at(i));
        }
        let side = |k: usize| Plane {
            normal: Vec3::ith(k / 2, [-1.0, 1.0][k % 2]),
            offset: (upper[k / 2] - lower[k / 2]) / 2.0,
        };
        let planes: Vec<Plane> = (0..2 * dimension).map(side).collect();
        let mut outline = Outline::intersect(dimension, &planes).map_err(|_| {
            InputError::new(
                "upper",
                "the box is too thin",
                "rescale the axes so that the sides are within 1e6 of each other",
            )
        })?;
        let shift = -outline.origin;
        outline = outline.recentre(&shift);
        outline.origin = (pad(lower) + pad(upper)) / 2.0;
        Ok(finish(outline, smoothing)?.described(Description::Cuboid {
            lower: lower.into(),
            upper: upper.into(),
            smoothing,
        }))
    }

    /// The polytope where n·x ≤ c for each row [n…, c], with v and `smoothing` as for [`Domain::polygon`].
    pub fn polytope(halfspaces: &[impl AsRef<[f64]>], smoothing: Option<f64>) -> Result<Self, InputError> {
        let domain = finish(outline(halfspaces)?, smoothing)?;
        let halfspaces = halfspaces.iter().map(|row| row.as_ref().into()).collect();
        Ok(domain.described(Description::Polytope { halfspaces, smoothing }))
    }
}

fn require_few(key: &'static str, count: usize) -> Result<(), InputError> {
    if count <= MOST_FACES {
        return Ok(());
    }
    let message = format!("the domain has {count} faces, and the limit is {MOST_FACES}");
    Err(InputError::new(key, message, "describe a finely sampled boundary as a smooth one"))
}

pub(super) fn outline(halfspaces: &[impl AsRef<[f64]>]) -> Result<Outline, InputError> {
    let refuse = |message: &str, help: &str| InputError::new("halfspaces", message, help);
    let width = halfspaces.first().map_or(0, |row| row.as_ref().len());
    require_dimension("halfspaces", width.saturating_sub(1))?;
    require_few("halfspaces", halfspaces.len())?;
    let mut planes = Vec::new();
    for (i, row) in halfspaces.iter().map(AsRef::as_ref).enumerate() {
        require_finite("halfspaces", row).map_err(|error| error.at(i))?;
        if row.len() != width {
            let message = format!("row {} has {} numbers, but the first has {width}", i + 1, row.len());
            return Err(refuse(&message, "write each row as [n…, c], for n·x ≤ c").at(i));
        }
        let normal = pad(&row[..width - 1]);
        if normal.norm() < 1e-60 {
            return Err(refuse(&format!("row {} has a zero normal", i + 1), "remove the row").at(i));
        }
        planes.push(Plane { normal: normal.normalize(), offset: row[width - 1] / normal.norm() });
    }
    Outline::intersect(width - 1, &planes)
}

fn finish(outline: Outline, smoothing: Option<f64>) -> Result<Domain, InputError> {
    match smoothing {
        None | Some(0.0) => Ok(sharp(outline, false)),
        Some(epsilon) => smoothed::build(centred(outline), epsilon),
    }
}

pub(super) fn sharp(outline: Outline, v_is_distance: bool) -> Domain {
    let build = |outline: Outline| {
        let Outline { origin, planes, boundary, .. } = centred(outline);
        let mut faces: Vec<(Plane, Vec3)> = planes.iter().map(|&plane| (plane, Vec3::zeros())).collect();
        for (number, facet) in boundary.facets.iter().enumerate() {
            faces[facet.face].1 = boundary.eval(number, [0.5; 2]).point;
        }
        Domain::new(
            Polytope { packed: PlaneLanes::of(&planes), planes, tree: Planes::new(faces), v_is_distance },
            boundary,
            origin,
        )
    };
    let released =
        |boundary| Outline { origin: outline.origin, planes: outline.planes.clone(), boundary, version_1: None };
    let version_1 = outline.version_1.clone().map(|boundary| Arc::new(build(released(boundary))));
    Domain { version_1, ..build(outline) }
}

/// Moves the origin to the incentre if there is one, for then the layers meet on the medial axis; else to the centroid.
fn centred(outline: Outline) -> Outline {
    let dimension = outline.boundary.dimension;
    let row = |plane: &Plane| plane.normal.push(1.0);
    let mut normal_matrix: Matrix4<f64> = outline.planes.iter().map(|plane| row(plane) * row(plane).transpose()).sum();
    (dimension..3).for_each(|axis| normal_matrix[(axis, axis)] = 1.0);
    let right: Vector4<f64> = outline.planes.iter().map(|plane| row(plane) * plane.offset).sum();
    let touches_all =
        |ball: &Vector4<f64>| outline.planes.iter().all(|p| (row(p).dot(ball) - p.offset).abs() < 1e-7 * ball.w);
    let incentre = normal_matrix.lu().solve(&right).filter(touches_all).map(|ball| ball.xyz());
    let shift = incentre.unwrap_or_else(|| moments(&outline.boundary, 1, |x| *x).0);
    outline.recentre(&shift)
}

#[inline(always)]
fn inverse_square(x: Lanes) -> Lanes {
    Lanes::splat(1.0) / (x * x)
}

impl Shape for Polytope {
    fn defining(&self, x: &Vec3) -> f64 {
        if self.v_is_distance {
            return self.distance(x);
        }
        let sums = vectorised(
            #[inline(always)]
            || {
                let mut sums = Lanes::default();
                for planes in &self.packed {
                    sums = sums + inverse_square(planes.distances(x));
                }
                sums
            },
        );
        sums.sum().sqrt().recip()
    }

    fn defining_lanes(&self, points: &[Vec3; LANES]) -> Lanes {
        if self.v_is_distance {
            return Lanes::from_fn(|lane| self.distance(&points[lane]));
        }
        vectorised(
            #[inline(always)]
            || {
                let (x, mut sums) = ([0, 1, 2].map(|k| Lanes::from_fn(|lane| points[lane][k])), Lanes::default());
                for plane in &self.planes {
                    sums = sums + inverse_square(plane.distances(&x));
                }
                sums.map(|sum| sum.sqrt().recip())
            },
        )
    }

    fn distance(&self, x: &Vec3) -> f64 {
        self.tree.distance(x)
    }

    /// Means over the faces, weighted toward the nearest, so that many nearly equal faces count as one.
    fn wall(&self, x: &Vec3, inradius: f64) -> Wall {
        let (total, [pull @ .., depth]) = vectorised(
            #[inline(always)]
            || {
                let (mut total, mut sums) = (Lanes::default(), [Lanes::default(); 4]);
                for planes in &self.packed {
                    let closeness = Lanes::splat(inradius) / planes.distances(x);
                    let weights = closeness * closeness * closeness;
                    total = total + weights;
                    planes.add_weighted(weights * closeness, &mut sums);
                }
                (total.sum(), sums.map(Lanes::sum))
            },
        );
        Wall { depth: inradius * total / depth, pull: Vec3::from(pull) / (total * inradius) }
    }

    fn v_is_smooth(&self) -> bool {
        !self.v_is_distance
    }

    fn feet(&self) -> Option<Vec<Vec3>> {
        Some(self.planes.iter().map(|plane| plane.normal * plane.offset).collect())
    }

    fn facets_show_symmetry(&self) -> bool {
        true
    }

    fn has_corners(&self) -> bool {
        self.planes.len() > 2
    }
}
