//! The boundary law: the exponents of the weights, measured from their values, and what follows from them.

use blowup_mesh::{Domain, InputError};
use serde::{Deserialize, Serialize};

use crate::ray::{Ray, leading, near};
use crate::{Equation, Site};

/// The constants are followed to their extremes on about this many facets. On more, the samples lie close enough.
const MOST_SEARCHED: usize = 200;

/// How u behaves at the boundary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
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
#[derive(Clone, Debug, Serialize, Deserialize)]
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
    /// The least and the greatest constant of the leading term: ξ₀ in ξ₀ d^−γ, C in C ln(1/d), or K in
    /// u(boundary) − K d^|γ|. Where there is no limit, they are the bounds ξ₁ and ξ₂ between which it stays.
    pub constant: [f64; 2],
    /// The law's own relative error behaves like d to this power, which is at most 1.
    pub accuracy: f64,
    /// Whether b/d^β and h/s^q have limits, so that the constant has one.
    pub has_limit: bool,
    /// b has the further factor ln(1/d) to this power. Unless that is 0, the constant drifts for ever, and is given for
    /// d from 1e-3 to 1e-11 of the inradius.
    pub logarithm: f64,
}

/// The boundary law of a problem.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Law {
    /// h grows like l s^q.
    pub q: f64,
    /// The limit of h(s)/s^q; where it has none, the geometric mean of its bounds.
    pub l: f64,
    /// The bounds l₁ and l₂ on h(s)/s^q for large s.
    pub growth: [f64; 2],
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

    /// The law of that face, with the constants of all that share its γ.
    pub fn leading(&self) -> FaceLaw {
        let steepest = self.steepest();
        let peers = self.faces.iter().filter(|face| face.gamma > steepest.gamma - 1e-6);
        FaceLaw { alpha: steepest.alpha, ..peers.cloned().fold(steepest.clone(), merge) }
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

/// Measures the law, and refuses coefficients for which there is none. `growth` bounds h(s)/s^q for large s.
pub(crate) fn measure(domain: &Domain, equation: &Equation, growth: [f64; 2]) -> Result<Law, InputError> {
    gather(domain, equation, growth, &|ray| ray.check())
}

/// The same for a problem that was solved before, whose terms are not judged again.
pub(crate) fn describe(
    domain: &Domain,
    equation: &Equation,
    growth: [f64; 2],
    ergodic: bool,
) -> Result<Law, InputError> {
    gather(domain, equation, growth, &|_| Ok(())).map(|law| Law { ergodic, ..law })
}

fn gather(
    domain: &Domain,
    equation: &Equation,
    growth: [f64; 2],
    check: &dyn Fn(&Ray) -> Result<(), InputError>,
) -> Result<Law, InputError> {
    let (mut faces, mut is_even): (Vec<Option<FaceLaw>>, bool) = (Vec::new(), true);
    for (facet, at) in domain.boundary_samples(if domain.facets() > 40 { 1 } else { 3 }) {
        let ray = Ray::new(domain, equation, growth, &at)?;
        check(&ray)?;
        let (face, found) = (domain.face_of(facet), ray.law());
        faces.resize(faces.len().max(face + 1), None);
        is_even &= found.has_limit && faces[face].as_ref().is_none_or(|known| known.beta == found.beta);
        faces[face] = Some(match faces[face].take() {
            Some(known) => merge(known, found),
            None => found,
        });
    }
    let l = if growth[0] == growth[1] { growth[0] } else { (growth[0] * growth[1]).sqrt() };
    let mut law = Law { q: equation.q, l, growth, ergodic: false, faces: faces.into_iter().flatten().collect() };
    if is_even && domain.dimension() > 1 {
        widen_constants(domain, equation, &mut law);
    }
    Ok(law)
}

fn merge(known: FaceLaw, found: FaceLaw) -> FaceLaw {
    let constant = [known.constant[0].min(found.constant[0]), known.constant[1].max(found.constant[1])];
    let alpha = known.alpha.into_iter().chain(found.alpha).reduce(f64::min);
    let (accuracy, has_limit) = (known.accuracy.min(found.accuracy), known.has_limit && found.has_limit);
    FaceLaw { constant, alpha, accuracy, has_limit, ..if found.gamma > known.gamma + 1e-6 { found } else { known } }
}

/// Follows each face's constant from its samples to its least and its greatest value, by a compass search.
fn widen_constants(domain: &Domain, equation: &Equation, law: &mut Law) {
    /// At a corner there is no limit along the normal, so the search keeps this share of a facet clear of its ends.
    const MARGIN: f64 = 1e-4;
    /// The search ends at this stride, where a smooth extreme has five digits.
    const FINEST: f64 = 1e-3;
    let margin = if domain.has_corners() { MARGIN } else { 1e-9 };
    let (dimension, l) = (domain.dimension(), law.l);
    for facet in (0..domain.facets()).step_by(domain.facets().div_ceil(MOST_SEARCHED)) {
        let face = &mut law.faces[domain.face_of(facet)];
        let (gamma, beta) = (face.gamma, face.beta);
        let constant = |xi: [f64; 2]| {
            let at = domain.boundary(facet, xi);
            let (normal, x) = (at.normal(dimension), near(domain, &at, least_gap(domain)));
            let site = Site::new(domain, &x);
            let noise = normal.dot(&(equation.diffusion(dimension, &site) * normal));
            leading(equation.q, gamma, noise, l * equation.b.at(&site) / normal.dot(&(at.point - x)).powf(beta))
        };
        let grid =
            (0..3_usize.pow(dimension as u32 - 1)).map(|k| [k % 3, k / 3].map(|i| [0.5, margin, 1.0 - margin][i]));
        let grid: Vec<([f64; 2], f64)> = grid.map(|xi| (xi, constant(xi))).collect();
        for (end, sign) in [(0, -1.0), (1, 1.0)] {
            let better = |a: ([f64; 2], f64), b: ([f64; 2], f64)| if sign * (b.1 - a.1) > 1e-6 * a.1 { b } else { a };
            let (mut best, mut stride) = (grid.iter().copied().fold(grid[0], better), 0.25);
            while stride > FINEST && grid.iter().any(|(_, value)| (value / grid[0].1 - 1.0).abs() > 1e-6) {
                let step = |k: usize| {
                    std::array::from_fn(|axis| {
                        (best.0[axis] + f64::from(axis == k / 2) * [stride, -stride][k % 2]).clamp(margin, 1.0 - margin)
                    })
                };
                (best, stride) =
                    ((0..2 * (dimension - 1)).map(step).map(|xi| (xi, constant(xi))).fold(best, better), 0.5 * stride);
            }
            face.constant[end] = better((best.0, face.constant[end]), best).1;
        }
    }
}
