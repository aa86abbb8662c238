//! The boundary law: how u behaves at the wall, after Lasry and Lions (1989) and Covei (arXiv 2603.07617).

mod balance;
mod exponent;
mod general;
pub(crate) mod measure;
pub(crate) mod open;
mod ray;
pub(crate) mod root;
pub(crate) mod slope;

use blowup_mesh::{BoundaryPoint, Domain};
use serde::{Deserialize, Serialize};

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

/// A term of the equation that takes part in the balance at a wall.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Balancing {
    /// tr(A D²u).
    Diffusion,
    /// b h(|∇u|), or b H(∇u).
    Gradient,
    /// g(u).
    Absorption,
    /// f.
    Source,
}

impl Balancing {
    /// Those of the paper's law.
    pub const USUAL: [Self; 2] = [Self::Diffusion, Self::Gradient];

    fn usual() -> Vec<Self> {
        Self::USUAL.into()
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
    /// The terms that balance. Unless they are [the usual ones](Balancing::USUAL), γ does not follow from β and q.
    #[serde(default = "Balancing::usual")]
    pub terms: Vec<Balancing>,
    /// The power at which a general H grows along the normal.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub q: Option<f64>,
    /// If g is like exp(κu), it would by itself give u the slope of this over κ d.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) of_exponential: Option<f64>,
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
    /// The law on each face. One that has no constraint [wall](crate::Wall) repeats that of a face which has; if none has,
    /// these mean nothing.
    pub faces: Vec<FaceLaw>,
    /// [`Walls::numbers`](crate::Walls::numbers), which is stored with the law since it decides where that holds.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) walls: Vec<usize>,
    /// The facets of exits that were found to act like constraints.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) dear_exits: Vec<usize>,
}

impl FaceLaw {
    /// Whether it is the paper's law, for a power of |∇u|.
    pub fn is_usual(&self) -> bool {
        self.terms == Balancing::USUAL && self.q.is_none()
    }

    /// Whether the best control keeps the state off the wall, as it does unless g alone absorbs.
    pub fn repels(&self) -> bool {
        self.terms.contains(&Balancing::Gradient)
    }

    /// An error on the rim fades inward at least like d to minus one less this.
    pub fn extra_fading(&self) -> f64 {
        match (self.terms.contains(&Balancing::Diffusion), self.terms.contains(&Balancing::Absorption)) {
            // It fades faster than any power, though not on a mesh.
            (false, _) => 1.0,
            (true, true) => 0.0,
            (true, false) => self.beta,
        }
    }

    /// K in the outward slope K d^−(γ + 1), at its least and at its greatest.
    pub fn slope_constant(&self) -> [f64; 2] {
        self.constant.map(|constant| constant * if self.gamma == 0.0 { 1.0 } else { self.gamma.abs() })
    }

    /// The law that asks the least of a mesh.
    fn neutral() -> Self {
        let (regime, constant) = (Regime::Logarithmic, [1.0; 2]);
        Self {
            at: Vec::new(),
            regime,
            gamma: 0.0,
            beta: 0.0,
            alpha: None,
            constant,
            accuracy: 1.0,
            has_limit: true,
            logarithm: 0.0,
            terms: Balancing::usual(),
            q: None,
            of_exponential: None,
        }
    }
}

impl Law {
    /// The face with the greatest γ.
    pub fn steepest(&self) -> &FaceLaw {
        self.faces.iter().fold(&self.faces[0], |best, face| if face.gamma > best.gamma { face } else { best })
    }

    /// The law of that face, with the constants of all that share its γ.
    pub fn leading(&self) -> FaceLaw {
        let steepest = self.steepest();
        let peers = self.faces.iter().filter(|face| face.gamma > steepest.gamma - SAME_EXPONENT);
        FaceLaw { alpha: steepest.alpha, ..peers.cloned().fold(steepest.clone(), merge) }
    }

    /// The least value of a quantity over the faces.
    pub fn least(&self, quantity: impl Fn(&FaceLaw) -> f64) -> f64 {
        self.faces.iter().map(quantity).fold(f64::INFINITY, f64::min)
    }

    /// Whether the law on every face is [the usual one](FaceLaw::is_usual).
    pub fn is_usual(&self) -> bool {
        self.faces.iter().all(FaceLaw::is_usual)
    }

    /// Whether H grows at another power along the normal of each face. u is then like a sum with a term for each.
    pub fn has_several_powers(&self) -> bool {
        let powers = || self.faces.iter().filter_map(|face| face.q);
        powers().any(|q| powers().take(1).any(|first| (q - first).abs() > MEASURED_EXPONENT))
    }

    /// Whether γ, or the exponent of a or of b, differs between faces.
    pub fn differs_by_face(&self) -> bool {
        let is_usual = self.is_usual();
        let exponents =
            |face: &FaceLaw| [face.beta, face.alpha.unwrap_or(f64::MAX), if is_usual { 0.0 } else { face.gamma }];
        self.faces.iter().any(|face| {
            exponents(face).iter().zip(exponents(&self.faces[0])).any(|(a, b)| (a - b).abs() > MEASURED_EXPONENT)
        })
    }
}

fn merge(known: FaceLaw, found: FaceLaw) -> FaceLaw {
    let constant = [known.constant[0].min(found.constant[0]), known.constant[1].max(found.constant[1])];
    let alpha = known.alpha.into_iter().chain(found.alpha).reduce(f64::min);
    let (accuracy, has_limit) = (known.accuracy.min(found.accuracy), known.has_limit && found.has_limit);
    FaceLaw {
        constant,
        alpha,
        accuracy,
        has_limit,
        ..if found.gamma > known.gamma + SAME_EXPONENT { found } else { known }
    }
}

/// Exponents that differ by less than this are the same. The regimes are told apart by it.
pub(crate) const SAME_EXPONENT: f64 = 1e-6;
/// Measured exponents of two faces may differ by this much, from terms that have not yet faded.
const MEASURED_EXPONENT: f64 = 1e-3;

/// The least gap at which formulas in the user's coordinates can still be trusted.
pub(crate) fn least_gap(domain: &Domain, at: &BoundaryPoint) -> f64 {
    /// Coordinates keep seven digits of this gap, and fewer in a domain that lies far from the origin, or at a short spoke.
    const NEAR_ORIGIN: f64 = 1e-9;
    let remoteness = if domain.is_convex() {
        domain.centre().norm() / domain.inradius()
    } else {
        (domain.centre().norm() + at.point.norm()) / at.depth(2)
    };
    NEAR_ORIGIN * remoteness.max(1.0).sqrt().min(100.0)
}
