//! The solid inside a fitted surface.

use std::sync::Arc;

use super::implicit::{self, Origin};
use super::{LevelSet, Switch};
use crate::{Description, Domain, FittedSurface, InputError, Vec3};

/// In coordinates about its centre. The square of the gauge is smooth there.
impl LevelSet for FittedSurface {
    fn dimension(&self) -> usize {
        3
    }

    fn v_and_gradient(&self, x: &Vec3) -> (f64, Vec3) {
        let (gauge, gradient) = self.gauge(&(self.to_round * x));
        (1.0 - gauge * gauge, self.to_round.tr_mul(&gradient) * (-2.0 * gauge))
    }

    fn may_have_edges(&self) -> bool {
        !self.switches().is_empty()
    }

    fn switches(&self) -> Vec<Switch<'_>> {
        Self::switches(self)
    }
}

impl Domain {
    /// The solid inside a fitted surface. Its v is the distance d.
    pub fn fitted(surface: &FittedSurface) -> Result<Self, InputError> {
        let domain = implicit::about(Arc::new(surface.clone()), surface.centre, Vec3::zeros(), Origin::Fitted);
        let domain =
            domain.map_err(|_| InputError::new("smooth", "the fitted faces do not close up", "leave `smooth` out"))?;
        Ok(domain.described(Description::Fitted(surface.clone())))
    }
}
