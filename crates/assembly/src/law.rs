//! The boundary law: the exponents of the weights, measured from their values, and what follows from them.

use blowup_mesh::{BoundaryPoint, Domain, InputError};
use serde::Serialize;

use crate::{Equation, Local, survey};

/// How u behaves at the boundary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Regime {
    /// γ > 0: u grows like ξ₀ d^−γ.
    Power,
    /// |γ| < 1e-6: u grows like C ln(1/d).
    Logarithmic,
    /// γ < 0: u stays finite, and its slope does not.
    Bounded,
}

impl std::fmt::Display for Regime {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(["power", "logarithmic", "bounded"][*self as usize])
    }
}

/// The boundary law on one face. A smooth boundary is one face.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FaceLaw {
    /// A point of the face, where the exponents were measured.
    pub at: Vec<f64>,
    /// The regime.
    pub regime: Regime,
    /// γ = (β − q + 2)/(q − 1).
    pub gamma: f64,
    /// b behaves like d^β.
    pub beta: f64,
    /// a behaves like d^α; `None` where a vanishes near the face.
    pub alpha: Option<f64>,
    /// The least and the greatest sampled constant of the leading term: ξ₀ in ξ₀ d^−γ, C in C ln(1/d), or K in
    /// u(boundary) − K d^|γ|.
    pub constant: [f64; 2],
    /// The law's own relative error behaves like d to this power, which is at most 1.
    pub accuracy: f64,
}

/// The boundary law of a problem.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Law {
    /// h grows like l s^q.
    pub q: f64,
    /// The limit of h(s)/s^q.
    pub l: f64,
    /// Whether a = 0.
    pub ergodic: bool,
    /// The law on each face.
    pub faces: Vec<FaceLaw>,
}

impl Law {
    /// The face with the greatest γ.
    pub fn steepest(&self) -> &FaceLaw {
        self.faces.iter().fold(&self.faces[0], |best, face| if face.gamma > best.gamma { face } else { best })
    }

    /// The least value of a quantity over the faces.
    pub fn least(&self, quantity: impl Fn(&FaceLaw) -> f64) -> f64 {
        self.faces.iter().map(quantity).fold(f64::INFINITY, f64::min)
    }

    /// Whether the exponent of a or of b differs between faces.
    pub fn differs_by_face(&self) -> bool {
        let exponents = |face: &FaceLaw| [face.beta, face.alpha.unwrap_or(1e3)];
        self.faces
            .iter()
            .any(|face| exponents(face).iter().zip(exponents(&self.faces[0])).any(|(a, b)| (a - b).abs() > 1e-3))
    }
}

/// The least gap at which formulas in the user's coordinates can still be trusted.
pub(crate) fn least_gap(domain: &Domain) -> f64 {
    1e-9 * (domain.centre().norm() / domain.inradius()).max(1.0).sqrt().min(100.0)
}

pub(crate) fn measure(domain: &Domain, equation: &Equation, l: f64, ergodic: bool) -> Result<Law, InputError> {
    let mut faces: Vec<Option<FaceLaw>> = Vec::new();
    for (facet, at) in domain.boundary_samples(if domain.facets() > 40 { 1 } else { 3 }) {
        let found = measure_at(domain, equation, l, &at)?;
        let face = domain.face_of(facet);
        faces.resize(faces.len().max(face + 1), None);
        faces[face] = Some(match faces[face].take() {
            Some(known) => merge(known, found),
            None => found,
        });
    }
    Ok(Law { q: equation.q, l, ergodic, faces: faces.into_iter().flatten().collect() })
}

fn merge(known: FaceLaw, found: FaceLaw) -> FaceLaw {
    let constant = [known.constant[0].min(found.constant[0]), known.constant[1].max(found.constant[1])];
    let alpha = known.alpha.into_iter().chain(found.alpha).reduce(f64::min);
    let accuracy = known.accuracy.min(found.accuracy);
    FaceLaw { constant, alpha, accuracy, ..if found.gamma > known.gamma + 1e-6 { found } else { known } }
}

/// Follows the coefficients along the ray to one boundary point.
fn measure_at(domain: &Domain, equation: &Equation, l: f64, at: &BoundaryPoint) -> Result<FaceLaw, InputError> {
    let (q, normal, place) = (equation.q, at.normal(domain.dimension()), || domain.show(&at.point));
    let mut samples = Vec::new();
    for k in (0..4).rev() {
        // Rounded as the user's coordinates are, so that x and d describe the same point.
        let x = (at.point * (1.0 - least_gap(domain) * 50_f64.powi(k)) + domain.centre()) - domain.centre();
        let local = equation.local(domain, &x);
        survey::check_point(domain, &x, &local)?;
        samples.push((normal.dot(&(at.point - x)), local));
    }
    let power = |term: &dyn Fn(&Local) -> f64| {
        exponent(&samples.iter().map(|(d, local)| (*d, term(local).abs())).collect::<Vec<_>>())
    };
    let noise = |local: &Local| normal.dot(&(local.diffusion * normal));
    if power(&noise).is_none_or(|power| power.abs() > 0.01) {
        return Err(survey::singular_noise(domain, &at.point));
    }
    let Some(beta) = power(&|local| local.b).filter(|&beta| beta < 30.0) else {
        let help = "b must be positive inside, and may vanish at the boundary only like a power of d, as v^0.5 does";
        return Err(InputError::new(
            "b",
            format!("b is zero, or vanishes faster than any power, near {}", place()),
            help,
        ));
    };
    if beta < -1e-3 {
        let message = format!("b grows like d^{beta:.4} toward the boundary point {}", place());
        return Err(InputError::new("b", message, "b must stay bounded: use an exponent β ≥ 0"));
    }
    let gamma = (beta - q + 2.0) / (q - 1.0);
    let gamma = if gamma.abs() < 1e-6 { 0.0 } else { tidy(gamma, 1e-12) };
    let alpha = power(&|local| local.a);
    let mut accuracy = 1.0_f64;
    let (d, local) = &samples[2];
    let slope = ((gamma + 1.0) * noise(local) * d.powf(beta) / (l * local.b)).powf((q - 1.0).recip());
    // The leading terms of a manufactured f cancel, and what rounding leaves of them has no exponent.
    let (nearest, innermost) = &samples[3];
    let is_rounding = innermost.f.abs() < 1e-5 * noise(local) * slope * nearest.powf(-2.0 - gamma);
    let source = power(&|local| local.f).filter(|&found| found > -2.0 - gamma + 1e-6 || !is_rounding);
    // Each term must be weaker than the diffusion of the leading profile, which is of the order d^−(γ + 2).
    let limits = [
        ("a", alpha, -2.0 - gamma.min(0.0)),
        ("f", source, -2.0 - gamma),
        ("mu", power(&|local| local.mu.norm()), -1.0),
    ];
    for (key, found, limit) in limits {
        let Some(found) = found else { continue };
        if found <= limit + 1e-6 {
            let message =
                format!("{key} is too singular for the boundary law: it behaves like d^{found:.4} near {}", place());
            return Err(InputError::new(
                key,
                message,
                format!("with γ = {gamma:.4}, its exponent must be greater than {limit:.4}"),
            ));
        }
        accuracy = accuracy.min(found - limit);
    }

    let (regime, constant) = match gamma {
        0.0 => (Regime::Logarithmic, slope),
        _ => (if gamma > 0.0 { Regime::Power } else { Regime::Bounded }, slope / gamma.abs()),
    };
    Ok(FaceLaw { at: domain.to_user(&at.point), regime, gamma, beta, alpha, constant: [constant; 2], accuracy })
}

/// The power of d in four (d, value) pairs that near the boundary. `None` if the value is zero there.
fn exponent(samples: &[(f64, f64)]) -> Option<f64> {
    let [first, second, last] =
        [0, 1, 2].map(|k| (samples[k + 1].1 / samples[k].1).ln() / (samples[k + 1].0 / samples[k].0).ln());
    // Aitken's extrapolation removes a slowly fading correction, such as the root in 1 + d^0.5.
    let ratio = (last - second) / (second - first);
    let limit = if (0.0..0.6).contains(&ratio) { last + (last - second) * ratio / (1.0 - ratio) } else { last };
    limit.is_finite().then(|| tidy(limit, 2e-7 + 0.3 * (limit - last).abs().min(1e-3)))
}

/// The nearest number with few decimals, if it is within the `uncertainty` of the measurement.
fn tidy(value: f64, uncertainty: f64) -> f64 {
    (0..=8)
        .map(|digits| 10_f64.powi(digits))
        .map(|scale| (value * scale).round() / scale + 0.0)
        .find(|x| (x - value).abs() <= uncertainty)
        .unwrap_or(value)
}
