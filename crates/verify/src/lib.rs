//! Tests the theory of boundary blow-up on a computed solution, and draws the evidence.
//!
//! The claims are those of D.-P. Covei's paper (arXiv 2603.07617). One that does not hold is a finding about the theory or about
//! the problem, and no error.

mod barriers;
mod chart;
mod claim;
mod curvature;
mod hypotheses;
mod map;
mod panels;
mod rate;
mod report;
mod samples;
mod text;

use blowup_model::WallKind;
use blowup_post::Solution;
use serde::Serialize;

pub use chart::{Curve, line_plot};
pub use claim::Claim;
pub use panels::{Panel, panels};
pub use report::html_report;

/// What a report says before its verdicts.
pub const PREAMBLE: &str = "These verdicts are about the paper's statements, measured on this solution. One that does not hold is a finding\n\
about the theory or the problem. Only `residual` tests the solver, whose error is given above.";
/// The words of a report for a claim that holds, and for one that does not.
pub const CLAIM_WORDS: [&str; 2] = ["holds", "not here"];
/// The same for a hypothesis.
pub const HYPOTHESIS_WORDS: [&str; 2] = ["met", "not met"];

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
    let problem = solution.problem();
    verify_rate(
        solution,
        if problem.has_wall(WallKind::Constraint) { problem.law().steepest().gamma } else { f64::NAN },
    )
}

/// Like [`verify`], against a rate γ of the caller's own.
pub fn verify_rate(solution: &Solution, gamma: f64) -> Verification {
    let (rate, curvature) = (rate::measure(solution, gamma), curvature::measure(solution));
    Verification {
        gamma,
        fitted_gamma: rate.gamma,
        fitted_constant: rate.constant,
        constant_bounds: Some(solution.problem().law().leading())
            .filter(|face| face.logarithm == 0.0 && solution.problem().has_wall(WallKind::Constraint))
            .map(|face| face.constant),
        convex: curvature.convex,
        min_hessian_eigenvalue: curvature.least,
        max_scaled_residual: curvature.residual,
        claims: [rate.claims, barriers::claims(solution), curvature.claims].concat(),
        hypotheses: hypotheses::check(solution.problem()),
    }
}
