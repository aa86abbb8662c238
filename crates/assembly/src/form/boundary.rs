//! The seam for boundary conditions of an [`Operator`](crate::Operator): a value or a flux, facet by facet.

use blowup_mesh::{InputError, Vec3};
use blowup_model::{Coefficient, Site};

use super::rim::Rim;
use crate::Space;
use crate::fe::quadrature::Rule;
use crate::fe::rim::RimSide;

/// What is given on a part of the boundary.
#[derive(Clone)]
#[non_exhaustive]
pub enum BoundaryCondition {
    /// Dirichlet's condition: u is this.
    Value(Coefficient),
    /// Neumann's condition: the outward flux n·flux is this.
    Flux(Coefficient),
}

impl BoundaryCondition {
    /// u is this number, closure or formula.
    pub fn value(value: impl Into<Coefficient>) -> Self {
        Self::Value(value.into())
    }

    /// The outward flux is this number, closure or formula.
    pub fn flux(flux: impl Into<Coefficient>) -> Self {
        Self::Flux(flux.into())
    }
}

/// The values and the load from a condition for each facet. Where a value meets a flux, the value holds.
pub(super) fn rim(space: &Space, rule: &Rule, conditions: &[BoundaryCondition]) -> Result<Rim, InputError> {
    let (mesh, mut values, mut fault) = (space.mesh(), vec![None; space.unknowns()], None);
    let condition = |on: RimSide| &conditions[mesh.behind(on.cell, on.side, &[0.5; 3]).0];
    let mut evaluate = |given: &Coefficient, x: &Vec3| {
        let value = given.at(&Site::new(mesh.domain(), x));
        if !value.is_finite() && fault.is_none() {
            fault = Some(format!("the boundary condition is {value} at {}", mesh.domain().show(x)));
        }
        value
    };
    for on in space.rim_sides() {
        let BoundaryCondition::Value(value) = condition(on) else { continue };
        for (_, unknown, _) in
            space.dofs.terms(on.cell).into_iter().filter(|term| on.place_of(space.order(), term.0).is_some())
        {
            values[unknown] = Some(evaluate(value, &space.site(unknown).centred()));
        }
    }
    let load = space.rim_load(rule, |on, points| match condition(on) {
        BoundaryCondition::Flux(flux) => points.iter().map(|xi| evaluate(flux, &mesh.map(on.cell, xi).point)).collect(),
        BoundaryCondition::Value(_) => vec![0.0; points.len()],
    });
    match fault {
        Some(message) => Err(InputError::new("boundary", message, "it must be finite on the whole boundary")),
        None => Ok(Rim { open: Default::default(), load, values }),
    }
}
