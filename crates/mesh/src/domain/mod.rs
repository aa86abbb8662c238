//! A domain: its centre, its two measures of depth and its boundary.

pub(crate) mod boundary;
mod cones;
pub(crate) mod creases;
pub(crate) mod curve;
pub(crate) mod cut;
pub(crate) mod description;
pub(crate) mod fitting;
pub(crate) mod part;
mod points;
pub(crate) mod region;
pub(crate) mod shape;
pub(crate) mod shapes;
pub(crate) mod stored;

use std::ops::Range;
use std::sync::Arc;

use blowup_dense::{LANES, Lanes};

use crate::domain::boundary::{BoundaryMesh, BoundaryPoint};
use crate::domain::region::collar::Collar;
use crate::domain::shape::Shape;
use crate::{Centred, Description, Vec3, Wall, grid_index, pad};

/// A bounded convex domain in one to three dimensions, or any connected one in the plane. Cloning is cheap.
#[derive(Clone)]
pub struct Domain {
    pub(crate) shape: Arc<dyn Shape>,
    pub(crate) boundary: Arc<BoundaryMesh>,
    /// Unless the domain is convex, its facets and their anchors. `boundary` then only says how they are joined.
    pub(crate) collar: Option<Arc<Collar>>,
    pub(crate) centre: Vec3,
    pub(crate) inradius: f64,
    /// The same shape with the facets that version 1 of the saved solution means, if those differ.
    pub(crate) version_1: Option<Arc<Domain>>,
    pub(crate) description: Option<Arc<Description>>,
    /// For each facet, whether u stays smooth up to it. Empty if it does so at none.
    pub(crate) open: Arc<[bool]>,
    pub(crate) has_lost_edges: bool,
}

impl Domain {
    /// `shape` and `boundary` are in coordinates relative to `centre`.
    pub(crate) fn new(shape: impl Shape + 'static, boundary: BoundaryMesh, centre: Vec3) -> Self {
        let inradius = climb(boundary.dimension, Vec3::zeros(), |x| shape.distance(x)).1;
        Self::with_inradius(shape, boundary, centre, inradius)
    }

    pub(crate) fn with_inradius(
        shape: impl Shape + 'static,
        boundary: BoundaryMesh,
        centre: Vec3,
        inradius: f64,
    ) -> Self {
        Self {
            shape: Arc::new(shape),
            boundary: Arc::new(boundary),
            collar: None,
            centre,
            inradius,
            version_1: None,
            description: None,
            open: Arc::default(),
            has_lost_edges: false,
        }
    }

    pub(crate) fn with_collar(self, collar: Collar) -> Self {
        Self { boundary: Arc::new(collar.boundary_mesh()), collar: Some(Arc::new(collar)), ..self }
    }

    /// Whether it is convex. Only a plane domain may not be, and is then called a *region*.
    #[inline]
    pub fn is_convex(&self) -> bool {
        self.collar.is_none()
    }

    pub(crate) fn is_ring(&self) -> bool {
        self.collar.as_ref().is_some_and(|collar| collar.is_ring)
    }

    /// In the plane, the facets of each closed part of the boundary. The outer one is first, and the domain is on their left.
    pub fn chains(&self) -> Vec<Range<usize>> {
        let whole = || std::iter::once(0..self.facets()).collect();
        self.collar.as_ref().map_or_else(whole, |collar| collar.outlines.chains.clone())
    }

    pub(crate) fn described(self, description: Description) -> Self {
        Self { description: Some(Arc::new(description)), ..self }
    }

    /// The arguments that made this domain. `None` if it is [implicit](Domain::implicit), for then it is code.
    pub fn description(&self) -> Option<&Description> {
        self.description.as_deref()
    }

    /// A point in the user's coordinates, relative to the centre.
    pub fn centred(&self, point: &[f64]) -> Centred {
        Centred(self.to_local(point))
    }

    /// The domain as the release that wrote version 1 of the saved solution built it.
    #[must_use]
    pub fn as_in_version_1(&self) -> Self {
        self.version_1.as_deref().unwrap_or(self).clone()
    }

    /// The interval that a box with sides along the coordinate axes spans on one of them, with the box's inradius.
    pub fn side(&self, axis: usize) -> Option<Self> {
        let reach = *self.reaches()?.get(axis)?;
        (reach == Vec3::ith(axis, reach[axis])).then_some(())?;
        Some(Self { inradius: self.inradius, ..Self::ellipsoid(&[reach[axis]], &[self.centre[axis]]).ok()? })
    }

    /// For an interval, a rectangle or a box: along each of its axes, the vector from the centre to the middle of a wall.
    pub fn reaches(&self) -> Option<Vec<Vec3>> {
        /// Walls may miss a right angle, or the centre its place, by this share. More would show in the ninth digit of u.
        const ROUNDING: f64 = 1e-11;
        (self.dimension() != 2 || self.facets() == 4).then_some(())?;
        let ends =
            || (self.dimension() == 1).then(|| self.boundary_samples(1).iter().map(|(_, at)| at.point).collect());
        let feet: Vec<Vec3> = ends().or_else(|| self.shape.feet()).filter(|feet| feet.len() == 2 * self.dimension())?;
        let paired = |a: &Vec3| {
            feet.iter()
                .find(|&b| (a + b).norm() <= ROUNDING * a.norm())
                .map(|b| if a.norm() <= b.norm() { *a } else { -b })
        };
        let mut reaches: Vec<Vec3> = feet.iter().filter(|foot| foot[foot.iamax()] > 0.0).filter_map(paired).collect();
        reaches.sort_by_key(|reach| reach.iamax());
        let is_square = |a: &Vec3| reaches.iter().all(|b| a == b || a.dot(b).abs() <= ROUNDING * a.norm_squared());
        (reaches.len() == self.dimension() && reaches.iter().all(is_square)).then_some(reaches)
    }

    /// The number of space dimensions.
    #[inline]
    pub fn dimension(&self) -> usize {
        self.boundary.dimension
    }

    /// The origin of local coordinates, about which the layers are scaled: the centre of the inscribed ball of a
    /// polytope that touches it with every face, and otherwise the centroid. That of a region is its deepest point.
    #[inline]
    pub fn centre(&self) -> Vec3 {
        self.centre
    }

    /// The radius of a largest ball inside, found by a search and so possibly a few percent short.
    #[inline]
    pub fn inradius(&self) -> f64 {
        self.inradius
    }

    /// The defining function at a local point inside.
    #[inline]
    pub fn v(&self, x: &Vec3) -> f64 {
        self.shape.defining(x)
    }

    /// The same for a point in each lane.
    #[doc(hidden)]
    pub fn v_lanes(&self, points: &[Vec3; LANES]) -> Lanes {
        self.shape.defining_lanes(points)
    }

    /// The distance to the boundary from a local point inside.
    pub fn d(&self, x: &Vec3) -> f64 {
        self.shape.distance(x)
    }

    /// The smoothed boundary, from a local point inside.
    pub fn wall(&self, x: &Vec3) -> Wall {
        self.shape.wall(x, self.inradius)
    }

    /// The factor by which the boundary must be scaled to pass through a local point: below 1 inside.
    ///
    /// In a region it is scaled toward its [anchors](BoundaryPoint::anchor), and in the core the gauge is only at most ½.
    pub fn gauge(&self, x: &Vec3) -> f64 {
        self.polar(x).2
    }

    /// The local point at a gap in front of the boundary point that is behind `x`.
    pub fn at_gap(&self, x: &Vec3, gap: f64) -> Vec3 {
        let (facet, xi, gauge) = self.polar(x);
        if self.is_convex() { x * ((1.0 - gap) / gauge) } else { self.boundary(facet, xi).inward(gap) }
    }

    /// A local point, moved inward if its gap is less than this.
    pub fn within_gap(&self, x: &Vec3, gap: f64) -> Vec3 {
        if self.gauge(x) > 1.0 - gap { self.at_gap(x, gap) } else { *x }
    }

    /// The facet and the parameters at which a step between two local points leaves the domain, if it does. The first must be inside.
    ///
    /// A convex domain gives the point behind the step's end, which for a short step is close to that.
    pub fn exit_of(&self, from: &Vec3, to: &Vec3) -> Option<(usize, [f64; 2])> {
        if !self.is_convex() && (to - from).norm() < self.d(from) {
            return None;
        }
        let crossing = self.collar.as_ref().and_then(|collar| collar.outlines.first_exit(from, to));
        let behind = || Some(self.polar(to)).filter(|found| found.2 >= 1.0).map(|(facet, xi, _)| (facet, xi));
        crossing.map(|(facet, t)| (facet, [t, 0.0])).or_else(behind)
    }

    /// How many times its least spoke's depth a region's size is. So many more digits of a small gap are lost to rounding.
    pub fn slenderness(&self) -> f64 {
        self.collar.as_ref().map_or(1.0, |collar| collar.slenderness)
    }

    /// Whether it is an implicit solid with edges that its facets do not follow. The solver then finds them slowly, if at all.
    pub fn has_lost_edges(&self) -> bool {
        self.has_lost_edges
    }

    /// Whether it is a solid with edges that is no polyhedron.
    pub fn has_curved_edges(&self) -> bool {
        self.dimension() == 3 && matches!(self.boundary.facets[0].map, boundary::FacetMap::Coons { .. })
    }

    /// Whether the boundary has edges or corners.
    pub fn has_corners(&self) -> bool {
        self.shape.has_corners()
    }

    /// Whether it has edges or corners, sharp or rounded, toward which the cells crowd.
    pub fn has_tight_bends(&self) -> bool {
        self.shape.rounding().is_some()
    }

    pub(crate) fn rounding(&self) -> Option<f64> {
        if self.open.is_empty() { self.shape.rounding() } else { Some(0.0) }
    }

    pub(crate) fn facets_show_symmetry(&self) -> bool {
        self.shape.facets_show_symmetry()
    }

    /// Whether v is known to be smooth inside. The distance is not, and a user's own v need not be.
    pub fn v_is_smooth(&self) -> bool {
        self.shape.v_is_smooth()
    }

    /// The number of facets: the parametrised pieces that make up the boundary.
    pub fn facets(&self) -> usize {
        self.boundary.facets.len()
    }

    /// Whether another domain is this one, with the same centre and facets, so that a mesh of one is a mesh of both.
    pub fn has_same_facets(&self, other: &Self) -> bool {
        /// A saved domain may differ from a new one by this share of its size.
        const ROUNDING: f64 = 1e-12;
        let allowed = ROUNDING * (self.inradius + self.centre.norm());
        let coincide = || {
            let mut pairs = self.boundary_samples(2).into_iter().zip(other.boundary_samples(2));
            pairs.all(|((_, mine), (_, theirs))| {
                (mine.point - theirs.point).norm().max((mine.anchor() - theirs.anchor()).norm()) <= allowed
            })
        };
        let is_alike = (self.dimension(), self.facets()) == (other.dimension(), other.facets());
        is_alike && (self.centre - other.centre).norm() <= allowed && coincide()
    }

    /// Whether the facets are so many that each is short, and a sample or a low order on each is enough.
    pub fn has_many_facets(&self) -> bool {
        /// Around a circle, each of this many turns by less than ten degrees.
        const MANY: usize = 40;
        self.facets() > MANY
    }

    /// Whether this is a solid with so many facets that one cell can span each.
    pub fn is_finely_faceted(&self) -> bool {
        /// On a ball, each of this many is about a quarter of the radius across.
        const MANY: usize = 200;
        self.dimension() == 3 && self.facets() >= MANY
    }

    /// Whether this is a polyhedron of so many faces that most meet at wide angles, with cells that crowd toward the edges.
    pub fn has_blunt_edges(&self) -> bool {
        self.is_quartered() && self.is_finely_faceted()
    }

    /// Whether this is a polyhedron of too many faces to cut each into several facets.
    pub fn has_whole_faces(&self) -> bool {
        !self.is_quartered()
            && self.facets() > shapes::MOST_QUARTERED
            && self.boundary.is_flat(0)
            && !self.boundary.has_hubs()
    }

    /// Whether a facet of a solid has two corners merged.
    pub fn is_triangle(&self, facet: usize) -> bool {
        self.boundary.is_triangle(facet)
    }

    /// Whether a facet is a flat triangle that is a sliver. Cells can crowd toward its corners only a little.
    pub fn is_whole_sliver(&self, facet: usize) -> bool {
        /// It is this many times as long as wide.
        const SLIVER: f64 = 8.0;
        self.boundary.is_flat(facet)
            && self.is_triangle(facet)
            && self.has_corners()
            && self.boundary.creases(facet).is_none()
            // The mean width is half the greatest.
            && self.aspect(facet) > 2.0 * SLIVER
    }

    /// Whether a facet is a flat triangle whose merged corner is the tip of a hub.
    pub fn ends_at_tip(&self, facet: usize) -> bool {
        self.boundary.is_flat(facet)
            && self.is_triangle(facet)
            && self.boundary.creases(facet).is_some_and(|[_, [_, is_tip]]| is_tip)
    }

    /// In a solid, the most times that a facet is as long as its mean width. Otherwise 1.
    pub fn greatest_aspect(&self) -> f64 {
        (0..self.facets()).filter(|_| self.dimension() == 3).map(|facet| self.aspect(facet)).fold(1.0, f64::max)
    }

    fn aspect(&self, facet: usize) -> f64 {
        let [first, second] = self.boundary(facet, [0.5; 2]).tangents;
        first.norm_squared().max(second.norm_squared()) / first.cross(&second).norm()
    }

    /// Numbers for a facet's corners at (0,0), (1,0), (0,1) and (1,1), which its neighbours share.
    pub fn facet_corners(&self, facet: usize) -> [usize; 4] {
        self.boundary.facets[facet].corners
    }

    /// Whether each facet is the part of a face around one vertex. Neighbours then run the same way along the sides that
    /// they share, from an edge toward the middle of a face.
    pub fn is_quartered(&self) -> bool {
        self.boundary.quartered
    }

    /// The face that a facet lies on. A smooth boundary is the single face 0.
    pub fn face_of(&self, facet: usize) -> usize {
        self.boundary.facets[facet].face
    }

    /// The boundary point with parameters `xi` in the unit interval or square.
    #[inline]
    pub fn boundary(&self, facet: usize, xi: [f64; 2]) -> BoundaryPoint {
        if let Some(collar) = &self.collar {
            return collar.at(facet, xi[0]);
        }
        let at = self.boundary.eval(facet, xi);
        at.projected(self.shape.project(&at.point, true))
    }

    /// The same for many parameters, which is quicker.
    pub(crate) fn boundary_points(&self, facet: usize, all: impl Iterator<Item = [f64; 2]>) -> Vec<BoundaryPoint> {
        if let Some(collar) = &self.collar {
            return all.map(|xi| collar.at(facet, xi[0])).collect();
        }
        let mut points: Vec<_> = all.map(|xi| self.boundary.eval(facet, xi)).collect();
        self.shape.project_all(&mut points);
        points
    }

    /// The facet and parameters of the boundary point behind a local point, and the point's gauge.
    pub fn polar(&self, x: &Vec3) -> (usize, [f64; 2], f64) {
        if let Some(collar) = &self.collar {
            return collar.polar(x);
        }
        let length = x.norm();
        if length < 1e-100 * self.inradius {
            return (0, [0.0; 2], 0.0);
        }
        let (facet, xi) = self.boundary.hit(x);
        let gauge = match self.shape.project(x, false) {
            Some((scale, _)) => 1.0 / scale,
            None => length / self.boundary.eval(facet, xi).point.norm(),
        };
        (facet, xi, gauge)
    }

    /// Boundary points on a grid of `n` along each parameter of each facet, clear of the facets' edges.
    /// A facet of no length has those of its [stand-in](Domain::stand_in).
    pub fn boundary_samples(&self, n: usize) -> Vec<(usize, BoundaryPoint)> {
        let per_facet = n.pow(self.dimension() as u32 - 1);
        let sample = |k: usize| {
            let [i, j, _] = grid_index(k % per_facet, n).map(|i| (i as f64 + 0.5) / n as f64);
            (k / per_facet, self.boundary(self.stand_in(k / per_facet), [i, j]))
        };
        (0..self.facets() * per_facet).map(sample).collect()
    }

    /// The least and the greatest local coordinates, to the accuracy of a sample of the boundary.
    pub fn bounds(&self) -> [Vec3; 2] {
        let corners =
            (0..self.facets()).flat_map(|f| [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]].map(|xi| self.boundary(f, xi)));
        let samples = self.boundary_samples((256 / self.facets()).clamp(1, 33) | 1).into_iter().map(|(_, at)| at);
        corners.chain(samples).fold([Vec3::zeros(); 2], |[low, high], at| [low.inf(&at.point), high.sup(&at.point)])
    }
}

impl std::fmt::Debug for Domain {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Domain about {} with inradius {}", self.show(&Vec3::zeros()), self.inradius)
    }
}

/// A local maximum of the distance with its place, by a compass search. In a convex domain it is the only one.
pub(crate) fn climb(dimension: usize, start: Vec3, distance: impl Fn(&Vec3) -> f64) -> (Vec3, f64) {
    let direction = |k| pad(&grid_index(k, 3).map(|i| i as f64 - 1.0)[..dimension]);
    let directions: Vec<Vec3> =
        (0..3_usize.pow(dimension as u32)).filter_map(|k| direction(k).try_normalize(0.5)).collect();
    let mut best = (start, distance(&start));
    let mut stride = 0.9;
    for _ in 0..200 {
        let trials = directions.iter().map(|e| best.0 + e * (stride * best.1)).map(|x| (x, distance(&x)));
        match trials.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some(trial) if trial.1 > best.1 * (1.0 + 1e-6) => best = trial,
            _ if stride > 0.05 => stride /= 4.0,
            _ => break,
        }
    }
    best
}
