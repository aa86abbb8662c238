//! From an equation and a domain to a problem: the checks, the law, the features and the balance, in that order.

use std::sync::Arc;

use blowup_mesh::{Domain, InputError, Vec3};

use super::clock::Clock;
use crate::equation::checks;
use crate::features::Features;
use crate::law::measure::measure;
use crate::{Balance, Equation, Law, Local, Problem, Site};

/// Above this Péclet number a problem is *calm*: its noise is so small that u has thin layers. Below it,
/// Newton's method on the plain weak form converges, and takes half the time.
const CALM: f64 = 80.0;

impl Problem {
    /// Checks the equation on the domain, and measures its exponents at the boundary.
    pub fn new(domain: Domain, equation: Equation) -> Result<Self, InputError> {
        checks::check_form(&domain, &equation)?;
        let growth = equation.h.growth(equation.q)?;
        let mut samples = checks::check_values(&domain, &equation)?;
        let law = measure(&domain, &equation, growth)?;
        let mut problem = Self::assembled(domain, equation, law);
        let is_undiscounted = |samples: &[(f64, Vec3, Local)]| samples.iter().all(|(_, _, local)| local.a == 0.0);
        if problem.has_features() || (is_undiscounted(&samples) && problem.equation.a.as_constant().is_none()) {
            for x in problem.revealing_points() {
                samples.push((problem.domain.gauge(&x), x, problem.checked(&x)?));
            }
        }
        let reads_u = !problem.equation.terms.is_empty() && problem.terms_read_u(&samples)?;
        Arc::make_mut(&mut problem.law).ergodic = is_undiscounted(&samples) && !reads_u;
        Ok(problem.balanced(&samples))
    }

    /// A problem that was solved before, with the law that it had then. Its terms are not judged again.
    pub fn with_law(domain: Domain, equation: Equation, law: Law) -> Result<Self, InputError> {
        checks::check_form(&domain, &equation)?;
        if (0..domain.facets()).any(|facet| domain.face_of(facet) >= law.faces.len()) {
            return Err(InputError::new(
                "shape",
                "the boundary law has fewer faces than the domain",
                "measure it again",
            ));
        }
        let problem = Self::assembled(domain, equation, law);
        let revealing = if problem.has_features() { problem.revealing_points() } else { Vec::new() };
        let points = checks::points(&problem.domain)
            .into_iter()
            .chain(revealing.into_iter().map(|x| (problem.domain.gauge(&x), x)));
        let samples: Vec<_> = points.filter_map(|(gauge, x)| Some((gauge, x, problem.checked(&x).ok()?))).collect();
        Ok(problem.balanced(&samples))
    }

    fn assembled(domain: Domain, equation: Equation, law: Law) -> Self {
        let features = Features::new(&domain, &equation);
        let (clock, balance) = (Clock::new(&domain, &equation, &features), Arc::default());
        Self {
            domain,
            equation: Arc::new(equation),
            law: Arc::new(law),
            features: Arc::new(features),
            clock,
            balance,
            upwinded: false,
            whole_inradius: None,
        }
    }

    fn balanced(self, samples: &[(f64, Vec3, Local)]) -> Self {
        let balance = Balance::new(&self, samples);
        Self { upwinded: balance.peclet > CALM, balance: Arc::new(balance), ..self }
    }

    /// Whether the added terms depend on u. Refuses those that have no value, or that fall faster than a u rises.
    fn terms_read_u(&self, samples: &[(f64, Vec3, Local)]) -> Result<bool, InputError> {
        /// Positive values of u, since a term such as u^1.5 has no other.
        const TRIALS: [f64; 3] = [0.1, 1.0, 10.0];
        let gradient = Vec3::from_fn(|axis, _| f64::from(axis < self.domain.dimension()));
        let rate = |x: &Vec3, u: f64| {
            let site = Site::new(&self.domain, x);
            self.equation.terms.iter().map(|term| term.derivatives(&site, u, &gradient).0).sum::<f64>()
        };
        let mut reads_u = false;
        for ((_, x, local), u) in samples.iter().flat_map(|sample| TRIALS.map(|u| (sample, u))) {
            let rate = rate(x, u);
            if rate.is_nan() || rate + local.a < 0.0 {
                let message = format!("a + ∂S/∂u is {:.3e} at {} for u = {u}", rate + local.a, self.domain.show(x));
                let help = "an added term S must have a value there, and a u + S must not fall as u rises, or the solution need not be unique";
                return Err(InputError::new("term", message, help));
            }
            reads_u |= rate != 0.0;
        }
        Ok(reads_u)
    }
}
