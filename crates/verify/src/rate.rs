//! The rate and the constant of the blow-up, and the drift near the boundary.
//!
//! The slope is fitted, not u: it has no additive constant, and it is a power in all three regimes. The law is imposed
//! on the rim and assumed beyond it, so the fit stays well inside, where the polynomials are free to disagree.

use blowup_assembly::RimCondition;
use blowup_mesh::{BoundaryPoint, Centred};
use blowup_model::{Regime, WallKind};
use blowup_post::Solution;
use nalgebra::{DMatrix, DVector};

use crate::Claim;
use crate::samples::{rays, span};
use crate::text::{short, short_span};

/// The relative difference in γ + 1, and in the constant, that counts as agreement.
const AGREEMENT: [f64; 2] = [0.01, 0.05];

pub(crate) struct Rate {
    pub gamma: f64,
    pub constant: [f64; 2],
    pub claims: Vec<Claim>,
}

/// The rays under the steepest faces.
pub(crate) fn steep_rays(solution: &Solution) -> Vec<(usize, BoundaryPoint)> {
    let (domain, law) = (solution.domain(), solution.problem().law());
    let mut all = if domain.has_corners() || solution.problem().walls().is_some() {
        domain.boundary_samples(1)
    } else {
        rays(domain, 24)
    };
    all.retain(|(facet, _)| solution.problem().kind_of(*facet) == WallKind::Constraint);
    all.retain(|(facet, _)| law.faces[domain.face_of(*facet)].gamma > law.steepest().gamma - 1e-3);
    all.iter().copied().step_by(all.len().div_ceil(48).max(1)).collect()
}

/// Distances and outward slopes on one ray, in the range of the fit.
pub(crate) fn slopes(solution: &Solution, at: &BoundaryPoint) -> Vec<(f64, f64)> {
    let (normal, delta) = (at.normal(solution.domain().dimension()), solution.mesh().delta());
    let near = (4.0 * delta).min(delta.max(0.05));
    let far = (40.0 * near).clamp(2e-3, 0.5_f64.max(0.5 * (1.0 + near)));
    let sample =
        |gap: f64| Some((gap * normal.dot(&at.spoke()), normal.dot(&solution.sample(&at.inward(gap))?.gradient)));
    (0..=40).filter_map(|k| sample(near * (far / near).powf(f64::from(k) / 40.0))).collect()
}

/// Fits ln s = ln K − (γ + 1) ln d, with two corrections in powers of d. Gives ln K and γ, unless γ is given.
pub(crate) fn fit(slopes: &[(f64, f64)], accuracy: f64, given: Option<f64>) -> (f64, f64) {
    let far = slopes.last().map_or(1.0, |last| last.0);
    let term = |d: f64, k: usize| [1.0, (d / far).powf(accuracy), (d / far).powf(2.0 * accuracy), -(d / far).ln()][k];
    let matrix = DMatrix::from_fn(slopes.len(), 3 + usize::from(given.is_none()), |i, k| term(slopes[i].0, k));
    let right = DVector::from_iterator(
        slopes.len(),
        slopes.iter().map(|(d, s)| s.abs().ln() + given.map_or(0.0, |gamma| (gamma + 1.0) * (d / far).ln())),
    );
    let Some(solved) = matrix.tr_mul(&matrix).lu().solve(&matrix.tr_mul(&right)) else { return (f64::NAN, f64::NAN) };
    let gamma = given.unwrap_or_else(|| solved[3] - 1.0);
    (solved[0] + (gamma + 1.0) * far.ln(), gamma)
}

pub(crate) fn measure(solution: &Solution, gamma: f64) -> Rate {
    let (problem, face) = (solution.problem(), solution.problem().law().steepest());
    if !problem.has_wall(WallKind::Constraint) {
        let claims = ["blow-up", "rate", "constant", "inward drift"]
            .map(|name| Claim::new(name, None, "no wall is a constraint"));
        return Rate { gamma: f64::NAN, constant: [f64::NAN; 2], claims: claims.into() };
    }
    if !problem.law().leading().has_limit {
        return without_limit(solution, gamma);
    }
    let per_slope = if face.regime == Regime::Logarithmic { 1.0 } else { face.gamma.abs().recip() };
    let (mut gammas, mut fitted, mut expected) = (Vec::new(), Vec::new(), Vec::new());
    for (facet, at) in steep_rays(solution) {
        let (slopes, d) = (slopes(solution, &at), 1e-8 * at.depth(solution.domain().dimension()));
        gammas.push(fit(&slopes, face.accuracy, None).1);
        fitted.push(fit(&slopes, face.accuracy, Some(gamma)).0.exp() * per_slope);
        expected.push(problem.law_slope(facet, &at, 1e-8) * d.powf(face.gamma + 1.0) * per_slope);
    }
    gammas.sort_by(f64::total_cmp);
    let fitted_gamma = gammas.get(gammas.len() / 2).copied().unwrap_or(f64::NAN);
    let measurable = solution.report().boundary == RimCondition::Asymptotic || solution.mesh().delta() < 1e-3;
    let caveat = if measurable { "" } else { "; the truncated problem ends too far from the boundary to tell" };
    let constants_agree =
        fitted.iter().zip(&expected).all(|(fitted, expected)| (fitted / expected - 1.0).abs() <= AGREEMENT[1]);
    let (constant, theory) = (span(fitted), span(expected));
    let law = match face.regime {
        Regime::Power if theory[1] > 1.001 * theory[0] => "u·d^γ, between ξ₁ and ξ₂,",
        Regime::Power => "ξ₀ in u ≈ ξ₀ d^−γ",
        Regime::Logarithmic => "C in u ≈ C ln(1/d)",
        Regime::Bounded => "K in u ≈ u(boundary) − K d^|γ|",
    };
    let blows_up = match face.regime {
        Regime::Bounded => {
            format!("the slope grows like d^{}, which is integrable, so u stays bounded", short(-fitted_gamma - 1.0))
        }
        _ => format!("the slope grows like d^{}, so u is unbounded", short(-fitted_gamma - 1.0)),
    };
    let claims = vec![
        Claim::new(
            "blow-up",
            measurable
                .then_some(fitted_gamma > -AGREEMENT[0])
                .filter(|&holds| holds != (face.regime == Regime::Bounded)),
            blows_up + caveat,
        ),
        Claim::new(
            "rate",
            measurable.then(|| (fitted_gamma - gamma).abs() <= AGREEMENT[0] * (gamma + 1.0).max(1.0)),
            format!("the fitted γ is {fitted_gamma:.4}, against {gamma:.4}{caveat}").replace("-0.0000", "0.0000"),
        ),
        Claim::new(
            "constant",
            measurable.then_some(constants_agree),
            format!("{law} is fitted as {}, against {}{caveat}", short_span(constant), short_span(theory)),
        ),
        inward_drift(solution),
    ];
    Rate { gamma: fitted_gamma, constant, claims }
}

/// Where b/d^β or h/s^q has no limit, nor has the constant. It can only be held against its bounds.
fn without_limit(solution: &Solution, gamma: f64) -> Rate {
    let face = solution.problem().law().leading();
    let per_slope = if face.regime == Regime::Logarithmic { 1.0 } else { face.gamma.abs().recip() };
    let (mut gammas, mut constants) = (Vec::new(), Vec::new());
    for slopes in steep_rays(solution).iter().map(|(_, at)| slopes(solution, at)) {
        gammas.extend(
            slopes.first().zip(slopes.last()).map(|(near, far)| (near.1 / far.1).ln() / (far.0 / near.0).ln() - 1.0),
        );
        constants.extend(slopes.iter().map(|(d, slope)| slope * d.powf(gamma + 1.0) * per_slope));
    }
    let (fitted, constant) = (gammas.iter().sum::<f64>() / gammas.len() as f64, span(constants));
    let bounds = if face.logarithm == 0.0 {
        let [low, high] = face.constant;
        let holds = constant[0] >= (1.0 - AGREEMENT[1]) * low && constant[1] <= (1.0 + AGREEMENT[1]) * high;
        let finding = format!(
            "there is no limit; the slope gives {}, against ξ₁ = {} and ξ₂ = {}",
            short_span(constant),
            short(low),
            short(high)
        );
        Claim::new("constant", holds, finding)
    } else {
        Claim::new(
            "constant",
            None,
            format!("there is no limit, and no ξ₁ and ξ₂, since b has a factor like ln(1/d)^{}", face.logarithm),
        )
    };
    let rate = Claim::new(
        "rate",
        None,
        format!("the slope is no power of d; near the rim its mean γ is {fitted:.2}, against {gamma:.4}"),
    );
    Rate { gamma: fitted, constant, claims: vec![rate, bounds, inward_drift(solution)] }
}

fn inward_drift(solution: &Solution) -> Claim {
    let domain = solution.domain();
    if !solution.problem().law().faces.iter().all(|face| face.repels()) {
        return Claim::new("inward drift", None, "it is g that defends the wall, and no control");
    }
    let cosine = |at: BoundaryPoint, gap: f64| {
        let x = at.point * (1.0 - gap.max(solution.mesh().delta()));
        Some(-solution.feedback(Centred(x))?.control.normalize().dot(&at.normal(domain.dimension())))
    };
    let held =
        rays(domain, 100).into_iter().filter(|(facet, _)| solution.problem().kind_of(*facet) == WallKind::Constraint);
    let [least, _] = span(held.flat_map(|(_, at)| [1e-2, 3e-3].map(|gap| cosine(at, gap))).flatten());
    let finding = format!(
        "within 1 % of the boundary, the control is at most {:.1}° from the inward normal",
        least.clamp(-1.0, 1.0).acos().to_degrees()
    );
    Claim::new("inward drift", least > 0.0, finding)
}
