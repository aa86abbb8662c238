//! A law that is not the paper's, as one point of a wall shows it.

use super::balance::Lead;
use crate::FaceLaw;

pub(super) struct General {
    pub lead: Lead,
    /// K in the outward slope K d^−(γ + 1).
    pub constant: f64,
    /// The growth of a general H along the normal, and the power of d in b H.
    pub gradient: Option<(f64, f64)>,
}

impl General {
    pub fn amend(&self, law: FaceLaw) -> FaceLaw {
        let Lead { gamma, terms, fading, of_exponential } = self.lead.clone();
        FaceLaw {
            constant: [self.constant / if gamma == 0.0 { 1.0 } else { gamma.abs() }; 2],
            accuracy: law.accuracy.min(fading),
            beta: self.gradient.map_or(law.beta, |(_, beta)| beta),
            q: self.gradient.map(|(q, _)| q),
            has_limit: true,
            terms,
            of_exponential,
            ..law
        }
    }
}
