//! Rays and distances in a domain that is known only through its defining function.

use std::sync::Arc;

use blowup_dense::{LANES, Lanes};
use nalgebra::{Matrix2, Vector2};

use super::halfspaces::Plane;
use super::ray::Ray;
use crate::domain::boundary::{BoundaryMesh, BoundaryPoint};
use crate::domain::shape::{Shape, smooth_wall};
use crate::{Vec3, Wall, grid_index};

/// The slopes of v at two faces are uneven beyond this ratio, as in min(100 − r², z).
const UNEVEN: f64 = 4.0;
/// v levels off, as that of a rounded box does, if its slope would take it to this multiple of its peak. A parabola has 2.
const LEVELLED: f64 = 2.2;

/// A new shape: the convex set where a function v is positive. Pass it to [`Domain::implicit`](crate::Domain::implicit).
///
/// v must vanish on the boundary with a gradient that is neither zero nor infinite. It may be NaN outside.
pub trait LevelSet: Send + Sync + 'static {
    /// The number of space dimensions: 1, 2 or 3.
    fn dimension(&self) -> usize;

    /// v and its gradient at `x`, in the user's coordinates.
    fn v_and_gradient(&self, x: &Vec3) -> (f64, Vec3);

    /// The same for a point in each lane, whose coordinates are given. v comes after the gradient.
    #[doc(hidden)]
    fn in_lanes(&self, x: &[Lanes; 3]) -> [Lanes; 4] {
        let each: [_; LANES] = std::array::from_fn(|lane| self.v_and_gradient(&Vec3::from(x.map(|x| x.0[lane]))));
        [0, 1, 2, 3].map(|k| Lanes::from_fn(|lane| each[lane].1.push(each[lane].0)[k]))
    }

    /// Whether a solid's boundary may have edges. If it is known to have none, the search for them is saved.
    fn may_have_edges(&self) -> bool {
        true
    }

    /// Functions whose signs tell which part of a v with kinks is in force, such as a − b for min(a, b). With them, a
    /// face is found however small it is. Without them, one that spans less than about a tenth of the domain may be missed.
    fn switches(&self) -> Vec<Switch<'_>> {
        Vec::new()
    }
}

/// One of [`LevelSet::switches`], as a function of the user's coordinates.
pub type Switch<'a> = Box<dyn Fn(&Vec3) -> f64 + 'a>;

/// A level set about a point inside it.
pub(super) struct Smooth {
    pub function: Arc<dyn LevelSet>,
    /// The local origin, in the function's coordinates.
    pub origin: Vec3,
    /// A typical length, from which searches start.
    pub size: f64,
    peak: f64,
    /// Tangent planes all around, from which the search for a nearest point starts.
    pub tangent_planes: Vec<(Vec3, Plane)>,
    rounding: Option<f64>,
    /// Whether v is so much steeper at one face than at another, or levels off so soon, that inside it says little of which is near.
    is_uneven: bool,
    /// Whether the v of formulas is the distance, as on a domain from a mesh file.
    pub v_is_distance: bool,
}

impl Smooth {
    pub fn new(function: Arc<dyn LevelSet>, origin: Vec3, size: f64) -> Self {
        let peak = function.v_and_gradient(&origin).0;
        Self {
            function,
            origin,
            size,
            peak,
            tangent_planes: Vec::new(),
            rounding: None,
            is_uneven: false,
            v_is_distance: false,
        }
    }

    /// Samples the boundary over the directions of `boundary`.
    pub fn sampled(self, boundary: &BoundaryMesh, rounding: Option<f64>) -> Self {
        let facets = boundary.facets.len();
        let n = [1, 96_usize.div_ceil(facets), (600.0 / facets as f64).sqrt().ceil() as usize][boundary.dimension - 1];
        let per_facet = n.pow(boundary.dimension as u32 - 1);
        let sample = |k: usize| {
            let [i, j, _] = grid_index(k % per_facet, n).map(|i| (i as f64 + 0.5) / n as f64);
            self.tangent_plane(&boundary.eval(k / per_facet, [i, j]).point)
        };
        let tangent_planes: Vec<_> = (0..facets * per_facet).map(sample).collect();
        let slopes = tangent_planes.iter().map(|(point, _)| self.eval(point).1.norm());
        let [least, most] =
            slopes.fold([f64::INFINITY, 0.0], |[least, most], slope| [slope.min(least), slope.max(most)]);
        let depth = tangent_planes.iter().map(|(_, plane)| plane.offset).fold(f64::INFINITY, f64::min);
        let levels_off = boundary.dimension == 3 && least * depth > LEVELLED * self.peak;
        Self {
            is_uneven: rounding == Some(0.0) && (most > UNEVEN * least || levels_off),
            tangent_planes,
            rounding,
            ..self
        }
    }

    /// The point of the boundary in a direction, and the tangent plane there.
    pub fn tangent_plane(&self, direction: &Vec3) -> (Vec3, Plane) {
        let (scale, gradient) = self.ray(&Vec3::zeros(), direction, self.size / direction.norm());
        let (point, normal) = (direction * scale, -gradient.normalize());
        (point, Plane { normal, offset: normal.dot(&point) })
    }

    /// Nothing else has rounded corners. Its boundary mesh is the sharp polytope, from whose faces v is made.
    fn is_smoothed_polytope(&self) -> bool {
        self.rounding.is_some_and(|rounding| rounding > 0.0)
    }

    /// The normal and the distance of the nearest tangent plane among those whose normals pass `keep`.
    fn nearest_plane(&self, x: &Vec3, keep: impl Fn(&Vec3) -> bool) -> Option<(Vec3, f64)> {
        let (mut nearest, mut least) = (None, f64::INFINITY);
        for (_, plane) in &self.tangent_planes {
            let distance = plane.distance(x);
            // A fitted surface is not quite convex, so a far plane may pass inside a point near the wall.
            if distance > 0.0 && distance < least && keep(&plane.normal) {
                (nearest, least) = (Some(plane), distance);
            }
        }
        nearest.map(|plane| (plane.normal, least))
    }

    pub fn eval(&self, x: &Vec3) -> (f64, Vec3) {
        self.function.v_and_gradient(&(x + self.origin))
    }

    /// The t at which `from + t·direction` leaves the domain, and the gradient there. Infinite if it never does.
    pub fn ray(&self, from: &Vec3, direction: &Vec3, guess: f64) -> (f64, Vec3) {
        let mut ray = Ray::new(from, direction, guess, &self.origin);
        loop {
            let (v, gradient) = self.eval(&ray.point());
            if let Some(exit) = ray.step(v, gradient) {
                return exit;
            }
        }
    }

    fn eval_lanes(&self, points: &[Vec3; LANES]) -> [Lanes; 4] {
        self.function.in_lanes(&[0, 1, 2].map(|k| Lanes::from_fn(|lane| points[lane][k] + self.origin[k])))
    }

    /// Where the search along the ray to `x` starts.
    fn first_scale(&self, x: &Vec3, on_facet: bool) -> f64 {
        if on_facet && self.is_smoothed_polytope() { 1.0 } else { self.size / x.norm() }
    }

    /// The distance, given that to the face with this `normal`. Near an edge or a vertex, other faces may be nearer.
    fn among_faces(&self, x: &Vec3, normal: Vec3, mut best: f64) -> f64 {
        /// A sampled tangent plane may be farther than its face by this share of the distance, and of the domain.
        const MARGINS: [f64; 2] = [0.05, 0.01];
        /// Normals whose product is below this belong to different faces.
        const APART: f64 = 0.9;
        let mut tried = [normal; 3];
        for k in 1..tried.len() {
            let found = self.nearest_plane(x, |other| tried[..k].iter().all(|known| known.dot(other) < APART));
            let Some((normal, bound)) =
                found.filter(|found| found.1 < (1.0 + MARGINS[0]) * best + MARGINS[1] * self.size)
            else {
                break;
            };
            (tried[k], best) = (normal, best.min(self.shortest_ray(x, normal, bound)));
        }
        best
    }

    /// The least length of a ray from `x`, by Newton's method over directions near `normal`.
    fn shortest_ray(&self, x: &Vec3, normal: Vec3, guess: f64) -> f64 {
        let free = self.function.dimension() - 1;
        let e = if free == 2 && normal.z.abs() > 0.7 { Vec3::x() } else { Vec3::z() }.cross(&normal).normalize();
        let basis = [e, if free == 2 { normal.cross(&e) } else { Vec3::zeros() }];
        // The logarithm of the length has this gradient with respect to the tilt.
        let probe = |tilt: &Vector2<f64>, guess: f64| {
            let direction = normal + basis[0] * tilt.x + basis[1] * tilt.y;
            let (t, gradient) = self.ray(x, &direction, guess / direction.norm());
            let slope = direction / direction.norm_squared() - gradient / gradient.dot(&direction);
            (t * direction.norm(), Vector2::new(slope.dot(&basis[0]), slope.dot(&basis[1])))
        };
        let mut tilt = Vector2::zeros();
        let (mut length, mut slope) = probe(&tilt, guess);
        for _ in 0..if free == 0 { 0 } else { 30 } {
            if slope.norm() < 1e-7 {
                break;
            }
            let mut hessian = Matrix2::identity();
            for k in 0..free {
                hessian.set_column(k, &((probe(&(tilt + Vector2::ith(k, 1e-5)), length).1 - slope) * 1e5));
            }
            let newton = (hessian + hessian.transpose()).cholesky().map(|factor| factor.solve(&slope) * -2.0);
            let step = newton.unwrap_or(-slope.normalize()).cap_magnitude(0.4);
            let mut trials = (0..12).map(|k| tilt + step * 0.5_f64.powi(k)).map(|next| (next, probe(&next, length)));
            let Some(better) = trials.find(|(_, trial)| trial.0 < length) else { break };
            (tilt, (length, slope)) = better;
        }
        length
    }
}

impl Shape for Smooth {
    fn defining(&self, x: &Vec3) -> f64 {
        if self.v_is_distance { self.distance(x) } else { self.eval(x).0 }
    }

    fn distance(&self, x: &Vec3) -> f64 {
        let (v, gradient) = self.eval(x);
        if v.is_nan() || v <= 0.0 {
            return 0.0;
        }
        let Some(mut first) = self.nearest_plane(x, |_| true) else { return 0.0 };
        if v < 0.5 * first.1 * gradient.norm() {
            first = (-gradient.normalize(), v / gradient.norm());
        }
        let best = self.shortest_ray(x, first.0, first.1);
        if self.function.dimension() == 3 && self.has_corners() {
            return self.among_faces(x, first.0, best);
        }
        // Near the medial axis a second stretch of the boundary competes, and the samples cannot rank the two.
        match self.nearest_plane(x, |normal| normal.dot(&first.0) < 0.9) {
            Some((normal, bound)) if bound < 1.05 * best => best.min(self.shortest_ray(x, normal, bound)),
            _ => best,
        }
    }

    fn wall(&self, x: &Vec3, inradius: f64) -> Wall {
        if self.is_uneven && x.norm() < f64::EPSILON * inradius {
            return Wall { depth: 0.5 * inradius, pull: Vec3::zeros() };
        }
        if self.is_uneven {
            // One less the square of the gauge stands in for v. It depends on the shape alone.
            let (scale, normal) = self.ray(&Vec3::zeros(), x, self.first_scale(x, false));
            let v = 1.0 - scale.powi(-2);
            return Wall { depth: 0.5 * inradius * v, pull: normal * (2.0 * (1.0 - v) / (v * normal.dot(x))) };
        }
        let (v, gradient) = self.eval(x);
        smooth_wall(v, &gradient, self.peak, inradius)
    }

    fn v_is_smooth(&self) -> bool {
        !self.has_corners() && !self.v_is_distance
    }

    fn facets_show_symmetry(&self) -> bool {
        self.is_smoothed_polytope()
    }

    fn has_corners(&self) -> bool {
        self.rounding == Some(0.0)
    }

    fn rounding(&self) -> Option<f64> {
        self.rounding
    }

    fn project(&self, x: &Vec3, on_facet: bool) -> Option<(f64, Vec3)> {
        Some(self.ray(&Vec3::zeros(), x, self.first_scale(x, on_facet)))
    }

    fn project_all(&self, on_facets: &mut [BoundaryPoint]) {
        for points in on_facets.chunks_mut(LANES) {
            let ray = |x: &Vec3| Ray::new(&Vec3::zeros(), x, self.first_scale(x, true), &self.origin);
            let mut rays: [_; LANES] = std::array::from_fn(|lane| ray(&points[lane.min(points.len() - 1)].point));
            let mut exits = [None; LANES];
            while exits[..points.len()].contains(&None) {
                let [gradient @ .., v] = self.eval_lanes(&rays.each_ref().map(Ray::point));
                for (lane, exit) in exits.iter_mut().enumerate().filter(|(_, exit)| exit.is_none()) {
                    *exit = rays[lane].step(v.0[lane], Vec3::from_fn(|k, _| gradient[k].0[lane]));
                }
            }
            points.iter_mut().zip(exits).for_each(|(at, exit)| *at = at.projected(exit));
        }
    }

    fn defining_lanes(&self, points: &[Vec3; LANES]) -> Lanes {
        if self.v_is_distance {
            Lanes::from_fn(|lane| self.distance(&points[lane]))
        } else {
            self.eval_lanes(points)[3]
        }
    }
}
