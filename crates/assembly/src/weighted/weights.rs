//! The scales that factor the singularity out of the trial and the test functions.
//!
//! The boundary law makes u vary on the scale F = d·s. It is built from b itself where b is smooth, so it follows
//! exponents that differ by face and constants that vary along one. But u = c + F·w must not inherit a step or a ripple
//! that u does not have. So a b or a σ with such features gives way to a plain stand-in of the same size at the wall.

use blowup_mesh::{BoundaryPart, BoundaryPoint, Centred, Mat3, Mesh, Vec3};
use blowup_model::internal::noise_along;
use blowup_model::{FaceLaw, Problem, WallKind};

/// Normals that differ by less than this are one.
const PARALLEL: f64 = 1e-9;
/// Above this γ, u grows like a power within the reach of a mesh.
const GROWS: f64 = 0.05;
/// The density of the optimal process, d^k, makes the Jacobian symmetric. The test weight follows it between these
/// powers. Beyond them it would vary too much across a layer for the quadrature.
const POWERS: [f64; 2] = [1.0, 2.5];
/// ln F stays above its central value plus the first of these where u grows like a power, so that F follows the law, and
/// otherwise plus the second, so that F is constant.
const FLOOR_BELOW: f64 = -1.0;
const FLOOR_ABOVE: f64 = 1.5;
/// In the inner half, F takes b to be at least this share of its typical value.
const LEAST_INNER_B: f64 = 0.1;
/// That value is the greatest at about this many points, this far from the centre, which is off every mirror.
const SAMPLES: usize = 8;
const INNER: f64 = 0.4;

/// A constraint, as far as it is needed to tell how near it is.
enum Side {
    /// A tangent plane, by its outward normal and its distance from the centre.
    Plane(Vec3, f64),
    /// A face of a region.
    Face(Box<BoundaryPart>),
}

impl Side {
    /// The constraints, each with one of its facets.
    fn all(problem: &Problem) -> impl Iterator<Item = (Self, usize)> {
        let domain = problem.domain();
        let is_held = |facet: usize| problem.kind_of(facet) == WallKind::Constraint;
        let mut samples = domain.boundary_samples(1);
        samples.retain(|(facet, _)| is_held(*facet));
        samples.dedup_by(|a, b| !domain.is_convex() && domain.face_of(a.0) == domain.face_of(b.0));
        samples.into_iter().map(move |(facet, at)| {
            let belongs = |other: usize| is_held(other) && domain.face_of(other) == domain.face_of(facet);
            let plane = Self::Plane(at.normal(domain.dimension()), at.depth(domain.dimension()));
            (if domain.is_convex() { plane } else { Self::Face(Box::new(BoundaryPart::new(domain, belongs))) }, facet)
        })
    }

    fn distance(&self, x: &Vec3) -> f64 {
        match self {
            Self::Plane(normal, offset) => (offset - normal.dot(x)).max(f64::EPSILON * offset),
            Self::Face(part) => part.distance(x),
        }
    }
}

/// The formula for the scales.
pub(crate) struct Weights<'a> {
    problem: &'a Problem,
    /// [`Law::steepest`](blowup_model::Law::steepest), which reads every face.
    steepest: &'a FaceLaw,
    /// A value of b from the inner part of the domain.
    typical_b: f64,
    /// If b has features, each wall with its β.
    walls: Option<Vec<(Side, f64)>>,
    /// Unless the law is the usual one, the same with the law of each wall; or one for all, with no normal.
    laws: Vec<(Side, FaceLaw)>,
    /// Whether those are the walls themselves.
    is_flat: bool,
    /// What stands in for a σ with features.
    diffusion: Option<Mat3>,
    /// ln F never falls below this.
    floor: f64,
    /// The test weight is D^power/F.
    power: f64,
    /// In a product mesh D is the product of the distances along these axes, so that the weak form is a product too.
    reaches: Option<&'a [Vec3]>,
}

/// Whether a coefficient has features. A closure shows its steps only in samples.
fn is_rough(problem: &Problem, key: &str, value: impl Fn(&Vec3) -> f64) -> bool {
    /// The samples on each ray, and the factor by which a step exceeds the changes beside it.
    const SAMPLES: u32 = 100;
    const ABRUPT: f64 = 4.0;
    /// A change of the logarithm below this is no step that F would suffer from.
    const SLIGHT: f64 = 0.01;
    let steps_along = |at: BoundaryPoint| {
        let logs: Vec<f64> = (0..SAMPLES).map(|k| value(&at.scaled(f64::from(k) / f64::from(SAMPLES))).ln()).collect();
        let changes: Vec<f64> = logs.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect();
        changes.windows(3).any(|three| three[1] > SLIGHT.max(ABRUPT * three[0].max(three[2])))
    };
    problem.features().are_in(key) || (problem.has_closures() && problem.spokes().any(steps_along))
}

impl<'a> Weights<'a> {
    pub fn new(problem: &'a Problem, mesh: &'a Mesh) -> Self {
        let (domain, law, balance) = (problem.domain(), problem.law(), problem.balance());
        let inner = (0..domain.facets())
            .step_by(domain.facets().div_ceil(SAMPLES))
            .map(|facet| domain.boundary(facet, [INNER; 2]).scaled(INNER));
        let typical_b = inner.map(|x| problem.b(&x)).fold(f64::MIN_POSITIVE, f64::max);
        // What a junction does to its surroundings fades only if the test weight follows the density in full.
        let spared = |gamma: f64| if problem.walls().is_some() { (-gamma).max(0.0) } else { gamma.abs() };
        let power = law
            .least(|face| if face.repels() { 2.0 + face.beta - spared(face.gamma) } else { 0.0 })
            .clamp(POWERS[0], POWERS[1]);
        // b may vanish at an open wall too, where u does not grow.
        let walls = (problem.walls().is_some() || is_rough(problem, "b", |x| problem.b(x))).then(|| {
            let sides = law.differs_by_face().then(|| Side::all(problem)).into_iter().flatten();
            sides.map(|(side, facet)| (side, law.faces[domain.face_of(facet)].beta)).collect()
        });
        let diffusion = is_rough(problem, "sigma", |x| problem.diffusion(x).trace())
            .then(|| balance.typical_diffusion + problem.added_noise());
        let held = || {
            domain.boundary_samples(1).into_iter().filter(|(facet, _)| problem.kind_of(*facet) == WallKind::Constraint)
        };
        let laws = match law.is_usual() {
            true => Vec::new(),
            false if law.differs_by_face() => {
                Side::all(problem).map(|(side, facet)| (side, problem.law_of(facet).clone())).collect()
            }
            false => vec![(Side::Plane(Vec3::zeros(), 1.0), law.leading())],
        };
        let is_flat = law.differs_by_face()
            && held().all(|(facet, at)| {
                let [middle, corner] = [at, domain.boundary(facet, [0.0; 2])].map(|at| at.normal(domain.dimension()));
                !domain.is_convex() || (middle - corner).norm() < PARALLEL
            });
        let mut weights = Self {
            problem,
            steepest: law.steepest(),
            laws,
            is_flat,
            typical_b,
            walls,
            diffusion,
            floor: 0.0,
            power,
            reaches: mesh.reaches(),
        };
        // Where u does not grow like a power, F stays constant unless the law's scale far outgrows its central value.
        let margin = if law.steepest().gamma > GROWS { FLOOR_BELOW } else { FLOOR_ABOVE };
        weights.floor =
            if problem.has_wall(WallKind::Constraint) { weights.law_scale(&Vec3::zeros()).0 + margin } else { 0.0 };
        if problem.is_upwinded() {
            weights.floor = weights.floor.max(balance.variation.ln() + FLOOR_BELOW);
        }
        weights
    }

    /// b, or its stand-in, at a point of this depth.
    fn b(&self, x: &Vec3, depth: f64) -> f64 {
        let (problem, share) = (self.problem, depth / self.problem.domain().inradius());
        let Some(walls) = &self.walls else {
            // A zero of b far from the boundary makes no singularity, so it must not make one in F.
            return problem.b(x).max(0.0) + LEAST_INNER_B * self.typical_b * (2.0 * share).min(1.0).powi(6);
        };
        // The nearest wall counts most.
        let weights = walls.iter().map(|(side, beta)| (side.distance(x).powi(-2), beta));
        let [total, sum] = weights.fold([0.0; 2], |[total, sum], (weight, beta)| [total + weight, sum + weight * beta]);
        problem.balance().typical_b * share.powf(if total > 0.0 { sum / total } else { self.steepest.beta })
    }

    /// ln(D·s) and ln D, with D the smoothed distance.
    fn law_scale(&self, x: &Vec3) -> (f64, f64) {
        let (domain, law) = (self.problem.domain(), self.problem.law());
        let (mut wall, diffusion) =
            (self.problem.felt_wall(x, false), self.diffusion.unwrap_or_else(|| self.problem.diffusion(x)));
        // Behind the edges of an implicit solid its own depth jumps, across the cells. The gauge bends only between them.
        if domain.has_curved_edges() && self.problem.walls().is_none() && self.steepest.gamma > GROWS {
            wall.depth = 0.5 * domain.inradius() * (1.0 - domain.gauge(x).powi(2));
        }
        if !self.laws.is_empty() {
            // u is like a sum over the walls. A curved one is known only by some of its tangents, so the least distance
            // to those is scaled to the smoothed one.
            let gap = |(side, _): &(Side, FaceLaw)| side.distance(x);
            let scale = |[least, most]: [f64; 2], gamma: f64, depth: f64| (least * most).sqrt() * depth.powf(-gamma);
            let stretch =
                if self.is_flat { 1.0 } else { wall.depth / self.laws.iter().map(gap).fold(f64::INFINITY, f64::min) };
            let sum: f64 =
                self.laws.iter().map(|law| scale(law.1.slope_constant(), law.1.gamma, gap(law) * stretch)).sum();
            return ((sum / self.laws.len() as f64).ln(), wall.depth.ln());
        }
        let rate = (self.steepest.gamma + 1.0) * noise_along(domain, &diffusion, &wall.pull)
            / (law.l * self.b(x, wall.depth) * wall.depth);
        (wall.depth.ln() + rate.ln() / (law.q - 1.0), wall.depth.ln())
    }

    /// The logarithms of F, of the test weight and of the distance.
    pub fn at(&self, x: &Vec3) -> [f64; 3] {
        // Far from every constraint, the middle of the domain is still the deepest place.
        let (domain, d) = (self.problem.domain(), self.problem.domain().d(x));
        let distance =
            self.problem.walls().map_or(d, |walls| walls.clearance(Centred(*x)).min(domain.inradius() + d)).ln();
        if self.problem.walls().is_some_and(|walls| walls.part(false).is_empty()) {
            return [self.floor, -self.floor, distance];
        }
        let (scale, depth) = self.law_scale(x);
        let is_sum = self.reaches.is_some() && self.problem.law().has_several_powers();
        // Only a constant F keeps the terms of a sum apart. Otherwise the errors of the steepest swamp the others' slopes.
        let is_constant = is_sum || (self.reaches.is_some() && self.steepest.gamma <= GROWS);
        let factor = if is_constant { self.floor } else { scale.max(self.floor) };
        let along = |reach: &Vec3| {
            let share = reach.dot(x) / reach.norm_squared();
            let [lower, upper] = self.problem.held_ends(reach, false).map(f64::from);
            // The test weight falls as it would if F rose.
            let power = |end: Vec3| {
                if is_sum { self.power + self.problem.law_of(domain.polar(&end).0).gamma.max(0.0) } else { self.power }
            };
            power(*reach) * (-upper * share).ln_1p() + power(-reach) * (lower * share).ln_1p()
        };
        let of_wall = self.power * (depth - domain.inradius().ln());
        [factor, self.reaches.map_or(of_wall, |reaches| reaches.iter().map(along).sum()) - factor, distance]
    }
}
