//! How the coefficients behave at open walls.

use blowup_mesh::{BoundaryPoint, Domain, InputError};

use super::ray::Ray;
use crate::{Equation, FaceLaw, WallKind, Walls};

/// What holds near one facet of an open wall.
#[derive(Clone, Debug)]
pub(crate) struct OpenLaw {
    /// At an exit, the law that it would have as a constraint, if it could be one.
    pub law: Option<FaceLaw>,
    /// Stating the wall's condition at the distance d from it errs like d to this power.
    pub accuracy: f64,
}

/// Measures each facet, and refuses terms that are too singular for its wall. A constraint's entry means nothing.
pub(crate) fn measure(
    domain: &Domain,
    equation: &Equation,
    growth: [f64; 2],
    walls: &Walls,
) -> Result<Vec<OpenLaw>, InputError> {
    let measure = |(facet, at): &(usize, BoundaryPoint)| match walls.of(*facet).kind {
        WallKind::Constraint => Ok(OpenLaw { law: None, accuracy: f64::INFINITY }),
        kind => {
            let ray = Ray::new(domain, equation, growth, at)?;
            let law = (kind == WallKind::Exit && ray.check().is_ok()).then(|| ray.law());
            Ok(OpenLaw { law, accuracy: ray.accuracy_at(kind)? })
        }
    };
    equation.in_bulk(domain, || domain.boundary_samples(1).iter().map(measure).collect())
}
