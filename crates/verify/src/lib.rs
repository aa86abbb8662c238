//! Tests the theory of boundary blow-up on a computed solution, and draws the evidence.
//!
//! The claims are those of D.-P. Covei's paper (arXiv 2603.07617). One that does not hold is a finding about the theory or about
//! the problem, and no error.

mod barriers;
mod chart;
mod curvature;
mod hypotheses;
mod map;
mod panels;
mod rate;
mod report;

use blowup_mesh::{BoundaryPoint, Domain, Vec3};
use blowup_post::Solution;
use serde::Serialize;

pub use chart::{Curve, line_plot};
pub use panels::{Panel, panels};
pub use report::html_report;

/// What a report says before its verdicts.
pub const PREAMBLE: &str = "These verdicts are about the paper's statements, measured on this solution. One that does not hold is a finding\n\
about the theory or the problem. Only `residual` tests the solver, whose error is given above.";
/// The words of a report for a claim that holds, and for one that does not.
pub const CLAIM_WORDS: [&str; 2] = ["holds", "not here"];
/// The same for a hypothesis.
pub const HYPOTHESIS_WORDS: [&str; 2] = ["met", "not met"];

/// A statement, and what was measured about it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Claim {
    /// A short, stable name.
    pub name: &'static str,
    /// Whether it holds; `None` where it does not apply, or cannot be measured.
    pub holds: Option<bool>,
    /// What was measured.
    pub finding: String,
}

impl Claim {
    fn new(name: &'static str, holds: impl Into<Option<bool>>, finding: impl Into<String>) -> Self {
        Self { name, holds: holds.into(), finding: finding.into() }
    }

    /// `holds`, `FAILS` or `n/a`.
    pub fn verdict(&self) -> &'static str {
        self.in_words(["holds", "FAILS"])
    }

    /// The first word if it holds, the second if it does not, and otherwise `n/a`.
    pub fn in_words(&self, [yes, no]: [&'static str; 2]) -> &'static str {
        self.holds.map_or("n/a", |holds| if holds { yes } else { no })
    }
}

/// The theory, measured on one solution.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// The rate that was claimed.
    pub gamma: f64,
    /// The rate that the solution's slope shows.
    pub fitted_gamma: f64,
    /// The least and the greatest fitted constant of the leading term along the boundary.
    pub fitted_constant: [f64; 2],
    /// The paper's ξ₁ and ξ₂, between which that constant stays. `None` if b has a logarithm, so that there are none.
    pub constant_bounds: Option<[f64; 2]>,
    /// Whether no sampled Hessian has an eigenvalue that is negative beyond its uncertainty.
    pub convex: bool,
    /// The least eigenvalue of the Hessian, among those whose sign is certain.
    pub min_hessian_eigenvalue: f64,
    /// The greatest residual of the equation, relative to the size of its terms.
    pub max_scaled_residual: f64,
    /// The paper's conclusions.
    pub claims: Vec<Claim>,
    /// The paper's hypotheses.
    pub hypotheses: Vec<Claim>,
}

/// Measures each claim of the paper on a solution.
pub fn verify(solution: &Solution) -> Verification {
    verify_rate(solution, solution.problem().law().steepest().gamma)
}

/// Like [`verify`], against a rate γ of the caller's own.
pub fn verify_rate(solution: &Solution, gamma: f64) -> Verification {
    let (rate, curvature) = (rate::measure(solution, gamma), curvature::measure(solution));
    Verification {
        gamma,
        fitted_gamma: rate.gamma,
        fitted_constant: rate.constant,
        constant_bounds: Some(solution.problem().law().leading())
            .filter(|face| face.logarithm == 0.0)
            .map(|face| face.constant),
        convex: curvature.convex,
        min_hessian_eigenvalue: curvature.least,
        max_scaled_residual: curvature.residual,
        claims: [rate.claims, barriers::claims(solution), curvature.claims].concat(),
        hypotheses: hypotheses::check(solution.problem()),
    }
}

/// About `count` boundary points with their facets, an odd number to a facet so that its middle is among them.
fn rays(domain: &Domain, count: usize) -> Vec<(usize, BoundaryPoint)> {
    let per_axis = (count as f64 / domain.facets() as f64).powf(((domain.dimension() - 1).max(1) as f64).recip());
    let all = domain.boundary_samples(per_axis as usize | 1);
    all.iter().copied().step_by(all.len().div_ceil(2 * count)).collect()
}

/// The centre, and points on rays at these fractions of the way to the boundary.
fn interior(domain: &Domain, count: usize, scales: &[f64]) -> Vec<Vec3> {
    let on_rays = rays(domain, count).into_iter().flat_map(|(_, at)| scales.iter().map(move |scale| at.point * *scale));
    std::iter::once(Vec3::zeros()).chain(on_rays).collect()
}

fn span(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values.into_iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], x| [low.min(x), high.max(x)])
}

/// A number to four significant digits.
fn short(x: f64) -> String {
    let rounded: f64 = format!("{x:.3e}").parse().unwrap_or(x);
    if rounded == 0.0 || (1e-3..1e5).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}

fn short_span([low, high]: [f64; 2]) -> String {
    if high - low <= 1e-3 * high.abs() {
        short(0.5 * (low + high))
    } else {
        format!("{} to {}", short(low), short(high))
    }
}

fn escape(text: &str) -> String {
    let printable = text.replace(|c: char| c.is_control() && !"\n\t".contains(c), "\u{fffd}");
    printable.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
