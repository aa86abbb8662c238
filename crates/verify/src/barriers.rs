//! Bounds on u by multiples of the boundary profile in v.

use blowup_assembly::RimCondition;
use blowup_mesh::Vec3;
use blowup_model::Regime;
use blowup_post::Solution;

use crate::Claim;
use crate::samples::{interior, rays, span};
use crate::text::{short, short_span};

/// The barriers' constants lie this far outside those of the boundary law.
const MARGIN: f64 = 0.1;

/// C₋ P − M₋ ≤ u ≤ C₊ P + M₊, with the profile P = v^−γ or ln(1/v).
pub(crate) struct Barriers<'a> {
    solution: &'a Solution,
    /// The limits of u/P along the boundary.
    limits: [f64; 2],
    /// The least M₋ and M₊ that serve down to a gap of 1 %.
    shifts: [f64; 2],
}

impl<'a> Barriers<'a> {
    /// `None` where u is bounded, or no single profile serves all faces.
    pub fn new(solution: &'a Solution) -> Option<Self> {
        let (problem, domain, law) = (solution.problem(), solution.domain(), solution.problem().law());
        let gamma = law.steepest().gamma;
        (law.steepest().regime != Regime::Bounded && law.least(|face| face.gamma) > gamma - 1e-3).then_some(())?;
        (law.leading().has_limit && problem.walls().is_none()).then_some(())?;
        let limit = |(facet, at): (usize, blowup_mesh::BoundaryPoint)| {
            let scale = problem.law_slope(facet, &at, 1e-8) * 1e-8 * at.depth(domain.dimension());
            if gamma > 0.0 { scale * domain.v(&at.inward(1e-8)).powf(gamma) / gamma } else { scale }
        };
        let mut barriers = Self { solution, limits: span(rays(domain, 100).into_iter().map(limit)), shifts: [0.0; 2] };
        barriers.shifts =
            barriers.excess(&interior(domain, 100, &(1..=99).map(|k| f64::from(k) / 100.0).collect::<Vec<_>>()));
        Some(barriers)
    }

    fn profile(&self, x: &Vec3) -> f64 {
        let (gamma, v) = (self.solution.problem().law().steepest().gamma, self.solution.domain().v(x));
        if gamma > 0.0 { v.powf(-gamma) } else { -v.ln() }
    }

    /// The lower and the upper barrier.
    pub fn at(&self, x: &Vec3) -> [f64; 2] {
        let profile = self.profile(x);
        [
            (1.0 - MARGIN) * self.limits[0] * profile - self.shifts[0],
            (1.0 + MARGIN) * self.limits[1] * profile + self.shifts[1],
        ]
    }

    /// How far u passes below the lower barrier, and above the upper one.
    fn excess(&self, points: &[Vec3]) -> [f64; 2] {
        let values = points.iter().filter_map(|x| Some((self.at(x), self.solution.sample(x)?.u)));
        values.fold([0.0; 2], |[below, above], ([lower, upper], u)| {
            [f64::max(below, lower - u), f64::max(above, u - upper)]
        })
    }
}

pub(crate) fn claims(solution: &Solution) -> Vec<Claim> {
    let Some(barriers) = Barriers::new(solution) else {
        return vec![Claim::new("barriers", None, "no one unbounded profile in v describes u at this boundary")];
    };
    let (domain, delta) = (solution.domain(), solution.mesh().delta());
    // The shifts were chosen on the interior, so the test is whether they still serve closer in.
    let closer = interior(domain, 100, &[0.005, 0.002, 0.001].map(|gap: f64| 1.0 - gap.max(delta)));
    let measurable = solution.report().boundary == RimCondition::Asymptotic;
    let profile = if solution.problem().law().steepest().gamma > 0.0 { "v^−γ" } else { "ln(1/v)" };
    let [lower, upper] = [(1.0 - MARGIN) * barriers.limits[0], (1.0 + MARGIN) * barriers.limits[1]].map(short);
    let [below, above] = barriers.shifts.map(short);
    let global = format!(
        "{lower} {profile} − {below} ≤ u ≤ {upper} {profile} + {above} was fitted out to 1 % from the boundary, and tested beyond"
    );
    let ratio = |x: &Vec3| Some(solution.sample(x)?.u / barriers.profile(x)).filter(|ratio| ratio.is_finite());
    let ratios = span(interior(domain, 100, &[0.2, 0.4, 0.6, 0.8, 0.9, 0.99]).iter().filter_map(ratio));
    let band = format!(
        "without a constant, u/{profile} ranges over {}, against {} at the boundary",
        short_span(ratios),
        short_span(barriers.limits)
    );
    vec![
        Claim::new("barriers", measurable.then(|| barriers.excess(&closer) == [0.0; 2]), global),
        Claim::new("2 % band", ratios[0] >= 0.98 * barriers.limits[0] && ratios[1] <= 1.02 * barriers.limits[1], band),
    ]
}
