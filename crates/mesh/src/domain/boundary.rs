//! The boundary as a closed set of parametrised facets around the centre.

use std::f64::consts::FRAC_PI_2;

use serde::{Deserialize, Serialize};

use super::cones::Cones;
use super::curve::Curve;
use crate::{Mat3, Vec3};

/// A point of the boundary, with the derivatives of its facet's parametrisation.
#[derive(Clone, Copy, Debug)]
pub struct BoundaryPoint {
    /// The point, in local coordinates.
    pub point: Vec3,
    pub(crate) tangents: [Vec3; 2],
    /// `None` if it is the centre.
    pub(crate) anchor: Option<Anchor>,
}

/// The point toward which a point of a region's boundary is scaled, and its derivative along the facet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Anchor {
    pub point: Vec3,
    pub tangent: Vec3,
}

impl BoundaryPoint {
    /// One whose anchor is the centre.
    #[inline]
    pub(crate) fn new(point: Vec3, tangents: [Vec3; 2]) -> Self {
        Self { point, tangents, anchor: None }
    }

    /// The point of a facet, moved along its ray by the scale that takes it to a surface with the normal.
    #[inline]
    pub(crate) fn projected(self, onto: Option<(f64, Vec3)>) -> Self {
        let Some((scale, normal)) = onto else { return self };
        let slide = |tangent: Vec3| (tangent - self.point * (normal.dot(&tangent) / normal.dot(&self.point))) * scale;
        Self::new(self.point * scale, self.tangents.map(slide))
    }

    /// The outward unit normal, in a domain of the given dimension.
    pub fn normal(&self, dimension: usize) -> Vec3 {
        let normal = match dimension {
            1 => Vec3::x(),
            2 => self.tangents[0].cross(&Vec3::z()),
            _ => self.tangents[0].cross(&self.tangents[1]),
        };
        normal.normalize() * normal.dot(&self.spoke()).signum()
    }

    /// The local point toward which the layers scale this one. In a convex domain it is the centre.
    #[inline]
    pub fn anchor(&self) -> Vec3 {
        self.anchor.map_or(Vec3::zeros(), |anchor| anchor.point)
    }

    /// The vector from the anchor to the point.
    #[inline]
    pub fn spoke(&self) -> Vec3 {
        self.point - self.anchor()
    }

    /// The local point at this share of the way from the anchor.
    #[inline]
    pub fn scaled(&self, scale: f64) -> Vec3 {
        self.anchor.map_or(self.point * scale, |_| self.point - self.spoke() * (1.0 - scale))
    }

    /// The local point at a gap: this share of the way to the anchor.
    #[inline]
    pub fn inward(&self, gap: f64) -> Vec3 {
        self.anchor.map_or(self.point * (1.0 - gap), |_| self.point - self.spoke() * gap)
    }

    /// The distance from the anchor to the tangent plane. Near the boundary, d is the gap times this.
    pub fn depth(&self, dimension: usize) -> f64 {
        self.normal(dimension).dot(&self.spoke())
    }

    /// The derivative of [`BoundaryPoint::inward`] by the facet's first parameter.
    pub(crate) fn tangent_at(&self, gap: f64) -> Vec3 {
        self.tangents[0] * (1.0 - gap) + self.anchor.map_or(Vec3::zeros(), |anchor| anchor.tangent * gap)
    }
}

/// How a facet runs between its corners.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum FacetMap {
    /// Multilinear.
    Flat,
    /// With sine weights, so that the direction turns at a steady rate through this angle. Projected on an ellipse,
    /// that gives a map without complex singularities, which polynomials approximate far better than a chord's.
    Arc(f64),
    /// A cubic Bézier curve.
    Cubic(Box<[Vec3; 4]>),
    /// A biquadratic Lagrange patch.
    Biquadratic(Box<[Vec3; 9]>),
    /// Coons's blend of four sides: those along the first axis, and then along the second. `creases` says toward which
    /// ends of each axis u is singular.
    Coons { sides: Box<[Curve; 4]>, creases: [[bool; 2]; 2] },
    /// Multilinear, around a hub of a polyhedron, with `creases` as those.
    Sector { creases: [[bool; 2]; 2] },
}

/// A piece of the boundary: a point, an arc or a quadrilateral, which is a triangle if its last two corners agree.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Facet {
    /// Vertices at (0,0), (1,0), (0,1) and (1,1). Unused parameters repeat them.
    pub corners: [usize; 4],
    #[serde(rename = "sheet")]
    pub map: FacetMap,
    /// The face of a polytope that the facet lies on; 0 on a smooth boundary.
    pub face: usize,
}

impl Facet {
    pub fn eval(&self, vertices: &[Vec3], dimension: usize, xi: [f64; 2]) -> BoundaryPoint {
        let corners = self.corners.map(|i| vertices[i]);
        let linear = |t: f64| [[1.0 - t, t], [-1.0, 1.0]];
        match &self.map {
            FacetMap::Flat | FacetMap::Sector { .. } => blend(&corners, linear(xi[0]), linear(xi[1])),
            FacetMap::Arc(angle) => {
                let sines = |t: f64| {
                    let near = (t * angle).sin_cos();
                    let far = if *angle == FRAC_PI_2 { (near.1, near.0) } else { ((1.0 - t) * angle).sin_cos() };
                    [[far.0, near.0], [-angle * far.1, angle * near.1]]
                };
                blend(&corners, sines(xi[0]), if dimension == 3 { sines(xi[1]) } else { linear(0.0) })
            }
            FacetMap::Cubic(points) => {
                let (t, s) = (xi[0], 1.0 - xi[0]);
                let values = [s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t];
                let slopes = [-3.0 * s * s, 3.0 * s * (s - 2.0 * t), 3.0 * t * (2.0 * s - t), 3.0 * t * t];
                blend(&points[..], [values, slopes], [[1.0], [0.0]])
            }
            FacetMap::Coons { sides, .. } => {
                let ([s, t], bilinear) = (xi, blend(&corners, linear(xi[0]), linear(xi[1])));
                let [lower, upper, left, right] = [0, 1, 2, 3].map(|k| sides[k].jet(xi[k / 2]));
                let point = lower[0].lerp(&upper[0], t) + left[0].lerp(&right[0], s) - bilinear.point;
                let along = lower[1].lerp(&upper[1], t) + right[0] - left[0] - bilinear.tangents[0];
                let across = upper[0] - lower[0] + left[1].lerp(&right[1], s) - bilinear.tangents[1];
                BoundaryPoint::new(point, [along, across])
            }
            FacetMap::Biquadratic(points) => {
                let quadratic = |t: f64| {
                    let values = [(1.0 - t) * (1.0 - 2.0 * t), 4.0 * t * (1.0 - t), t * (2.0 * t - 1.0)];
                    [values, [4.0 * t - 3.0, 4.0 - 8.0 * t, 4.0 * t - 1.0]]
                };
                blend(&points[..], quadratic(xi[0]), quadratic(xi[1]))
            }
        }
    }
}

/// Facets that every ray from the centre meets once.
#[derive(Clone, Debug)]
pub(crate) struct BoundaryMesh {
    pub dimension: usize,
    pub vertices: Vec<Vec3>,
    /// In 2D the facets run counter-clockwise, and facet i starts at vertex i.
    pub facets: Vec<Facet>,
    /// Whether each facet is the part of a face around one vertex, which is its corner (0, 0). Its sides at 0 then lie
    /// on edges, and those at 1 inside the face.
    pub quartered: bool,
    /// Empty but in 3D.
    cones: Cones,
}

impl BoundaryMesh {
    pub fn new(dimension: usize, vertices: Vec<Vec3>, facets: Vec<Facet>) -> Self {
        let corners = facets.iter().map(|facet| facet.corners.map(|i| vertices[i]));
        let cones = if dimension == 3 { Cones::new(&corners.collect::<Vec<_>>()) } else { Cones::default() };
        Self { dimension, vertices, facets, quartered: false, cones }
    }

    /// The same facets about another point.
    pub fn about(self, origin: &Vec3) -> Self {
        let vertices = self.vertices.iter().map(|vertex| vertex - origin).collect();
        Self { quartered: self.quartered, ..Self::new(self.dimension, vertices, self.facets) }
    }

    /// The two ends of an interval.
    pub fn ends(lower: f64, upper: f64) -> Self {
        let facets = (0..2).map(|i| Facet { corners: [i; 4], map: FacetMap::Flat, face: i }).collect();
        Self::new(1, vec![Vec3::x() * lower, Vec3::x() * upper], facets)
    }

    /// A counter-clockwise chain; `edge` gives the map and the face that start at each vertex.
    pub fn chain(vertices: Vec<Vec3>, edge: impl Fn(usize) -> (FacetMap, usize)) -> Self {
        let n = vertices.len();
        let facet = |i| {
            let (map, face) = edge(i);
            Facet { corners: [i, (i + 1) % n, i, (i + 1) % n], map, face }
        };
        Self::new(2, vertices, (0..n).map(facet).collect())
    }

    /// Directions for a smooth body that is roughly the image of the unit ball under `frame`.
    pub fn round(dimension: usize, frame: &Mat3) -> Self {
        match dimension {
            1 => Self::ends(-frame[(0, 0)], frame[(0, 0)]),
            2 => {
                let axes = [Vec3::x(), Vec3::y(), -Vec3::x(), -Vec3::y()];
                Self::chain(axes.map(|axis| frame * axis).to_vec(), |_| (FacetMap::Arc(FRAC_PI_2), 0))
            }
            _ => {
                let corner = |i: usize| frame * Vec3::from_fn(|k, _| if i >> k & 1 == 1 { 1.0 } else { -1.0 });
                let sides = [[0, 2, 4, 6], [1, 3, 5, 7], [0, 1, 4, 5], [2, 3, 6, 7], [0, 1, 2, 3], [4, 5, 6, 7]];
                let facets = sides.map(|corners| Facet { corners, map: FacetMap::Arc(FRAC_PI_2), face: 0 });
                Self::new(3, (0..8).map(corner).collect(), facets.to_vec())
            }
        }
    }

    /// Whether a facet is a quadrilateral with its last two corners merged.
    pub fn is_triangle(&self, facet: usize) -> bool {
        self.dimension == 3 && self.facets[facet].corners[2] == self.facets[facet].corners[3]
    }

    /// Whether a facet of a solid has no map but its corners.
    pub fn is_flat(&self, facet: usize) -> bool {
        self.dimension == 3 && matches!(self.facets[facet].map, FacetMap::Flat | FacetMap::Sector { .. })
    }

    /// Toward which ends of each axis of a facet u is singular, if the facet says.
    pub fn creases(&self, facet: usize) -> Option<[[bool; 2]; 2]> {
        match self.facets[facet].map {
            FacetMap::Coons { creases, .. } | FacetMap::Sector { creases } => Some(creases),
            _ => None,
        }
    }

    /// Whether it is a polyhedron with hubs, whose sectors come last.
    pub fn has_hubs(&self) -> bool {
        matches!(self.facets.last(), Some(Facet { map: FacetMap::Sector { .. }, .. }))
    }

    #[inline]
    pub fn eval(&self, facet: usize, xi: [f64; 2]) -> BoundaryPoint {
        match &self.facets[facet] {
            &Facet { corners: [a, b, ..], map: FacetMap::Flat, .. } if self.dimension == 2 => {
                blend(&[self.vertices[a], self.vertices[b]], [[1.0 - xi[0], xi[0]], [-1.0, 1.0]], [[1.0], [0.0]])
            }
            facet => facet.eval(&self.vertices, self.dimension, xi),
        }
    }

    /// The facet and the parameters at which the ray through `direction` meets the boundary mesh.
    pub fn hit(&self, direction: &Vec3) -> (usize, [f64; 2]) {
        match self.dimension {
            1 => (usize::from(direction.x > 0.0), [0.0; 2]),
            2 => self.hit_chain(direction),
            _ => self.hit_surface(direction),
        }
    }

    fn hit_chain(&self, direction: &Vec3) -> (usize, [f64; 2]) {
        let first = self.vertices[0];
        let second_half = |x: &Vec3| cross(&first, x) < 0.0 || (cross(&first, x) == 0.0 && first.dot(x) < 0.0);
        let half = second_half(direction);
        let facet = self.vertices[1..].partition_point(|vertex| match (second_half(vertex), half) {
            (a, b) if a == b => cross(vertex, direction) >= 0.0,
            (_, later) => later,
        });
        let Facet { corners, map, .. } = &self.facets[facet];
        let near = cross(&self.vertices[corners[0]], direction).max(0.0);
        let far = cross(direction, &self.vertices[corners[1]]).max(0.0);
        let mut t = if near + far > 0.0 { near / (near + far) } else { 0.0 };
        match map {
            FacetMap::Arc(FRAC_PI_2) => t = near.atan2(far) / FRAC_PI_2,
            FacetMap::Arc(angle) => t = (near * angle.sin()).atan2(far + near * angle.cos()) / angle,
            FacetMap::Cubic(_) => {
                for _ in 0..30 {
                    let at = self.eval(facet, [t, 0.0]);
                    let step = cross(&at.point, direction) / cross(&at.tangents[0], direction);
                    if step.is_nan() || step.abs() < 1e-15 {
                        break;
                    }
                    t = (t - step).clamp(0.0, 1.0);
                }
            }
            _ => {}
        }
        (facet, [t, 0.0])
    }

    fn hit_surface(&self, direction: &Vec3) -> (usize, [f64; 2]) {
        let first = self.cones.holding(direction);
        let overshoot = |xi: &[f64; 2]| xi.iter().fold(0.0_f64, |m, t| m.max(-t).max(t - 1.0));
        let from = |start: [f64; 2]| move |facet: usize| (facet, self.invert(facet, direction, start));
        let nearer = |best: (usize, [f64; 2]), next: (usize, [f64; 2])| {
            if overshoot(&next.1) < overshoot(&best.1) { next } else { best }
        };
        let mut found = from([0.5; 2])(first);
        if overshoot(&found.1) > 1e-10 {
            // A curved edge leaves the plane through its ends, so the ray may belong to a neighbour.
            let corners = self.facets[first].corners;
            let touches = |facet: &usize| self.facets[*facet].corners.iter().any(|i| corners.contains(i));
            found = (0..self.facets.len()).filter(touches).map(from([0.5; 2])).fold(found, nearer);
        }
        // Or it lies beyond a thin facet, or far from the middle of a crooked one.
        for start in [[0.5; 2], [0.1, 0.1], [0.9, 0.1], [0.1, 0.9], [0.9, 0.9]] {
            if overshoot(&found.1) > 1e-6 {
                found = (0..self.facets.len()).map(from(start)).fold(found, nearer);
            }
        }
        (found.0, found.1.map(|t| t.clamp(0.0, 1.0)))
    }

    /// Newton's method for the parameters at which a facet, continued a little past its edges, meets a ray.
    fn invert(&self, facet: usize, direction: &Vec3, [s, t]: [f64; 2]) -> [f64; 2] {
        /// A point is not on the ray if their angle is greater than this.
        const ASTRAY: f64 = 1e-6;
        let collapsed = self.is_triangle(facet);
        // Sides of a high degree soon leave their course.
        let past = if matches!(self.facets[facet].map, FacetMap::Coons { .. }) { 0.05 } else { 0.5 };
        let mut xi = [s, if collapsed { 0.6 * t } else { t }];
        for _ in 0..40 {
            let at = self.eval(facet, xi);
            let system = Mat3::from_columns(&[at.tangents[0], at.tangents[1], -direction]);
            let Some(step) = system.try_inverse().map(|inverse| inverse * -at.point) else { break };
            let before = xi;
            xi[1] = (xi[1] + step.y).clamp(-past, if collapsed { 1.0 - 1e-13 } else { 1.0 + past });
            // On a triangle the step is taken in barycentric coordinates, where the map is regular.
            let narrowing = if collapsed { (1.0 - before[1]) / (1.0 - xi[1]) } else { 1.0 };
            xi[0] = (xi[0] + step.x * narrowing).clamp(-past, 1.0 + past);
            if (xi[0] - before[0]).abs() / narrowing + (xi[1] - before[1]).abs() < 1e-9 {
                break;
            }
        }
        // The ray's line meets the far side too. And a search from too far away may end anywhere in the facet.
        let point = self.eval(facet, xi).point;
        let is_astray = xi.iter().all(|t| (0.0..=1.0).contains(t)) && point.angle(direction) > ASTRAY;
        if point.dot(direction) > 0.0 && !is_astray { xi } else { [-1.0; 2] }
    }
}

/// The plane cross product.
pub(crate) fn cross(a: &Vec3, b: &Vec3) -> f64 {
    a.x * b.y - a.y * b.x
}

/// A tensor product of control points; each set of weights holds values, then derivatives.
#[inline]
fn blend<const M: usize, const N: usize>(points: &[Vec3], u: [[f64; M]; 2], w: [[f64; N]; 2]) -> BoundaryPoint {
    let mut at = BoundaryPoint::new(Vec3::zeros(), [Vec3::zeros(); 2]);
    for j in 0..N {
        for i in 0..M {
            let point = points[i + M * j];
            at.point += point * (u[0][i] * w[0][j]);
            at.tangents[0] += point * (u[1][i] * w[0][j]);
            at.tangents[1] += point * (u[0][i] * w[1][j]);
        }
    }
    at
}
