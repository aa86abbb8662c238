//! Estimating the error of a discrete solution: where it sits, and how large it is.

pub(crate) mod decay;
pub(crate) mod indicators;
pub(crate) mod junctions;
pub(crate) mod modes;
pub(crate) mod norm;
mod room;

use blowup_assembly::{Discrete, Function, RimCondition, State};
use blowup_dense::threads;

use crate::budget::Effort;
use crate::linear::{Inverse, System};
use crate::nonlinear::newton::Root;
use crate::{ErrorParts, Settings, SolveError};
use indicators::Indicators;
use norm::{FADING, Norm, ZONE, greatest, worse};

/// No estimate is smaller than this, for rounding affects both orders alike.
const ROUNDING: f64 = 2e-13;

/// A solution, with what it shows of its own error.
pub(crate) struct Solved {
    pub system: System,
    state: State,
    /// Kept if a comparison will need it.
    inverse: Option<Inverse>,
    pub function: Function,
    pub indicators: Indicators,
    /// The estimated error from the boundary law on the rim.
    pub truncation: f64,
    /// The estimated error from stopping the iteration.
    pub remaining: f64,
    /// The sizes of u and of λ below which these errors are absolute, if they come below that.
    pub floors: [Option<f64>; 2],
    /// See [`Norm::has_delicate_level`].
    pub has_delicate_level: bool,
    /// See [`Root::has_loose_wells`].
    pub has_loose_wells: bool,
    /// Whether it has been compared with the order below.
    pub is_compared: bool,
}

/// What is kept of a solution that is to be compared with one of the next order.
pub(crate) struct Lower {
    pub function: Function,
    remaining: f64,
}

/// A solution on a coarser mesh but of a higher order, with its own error.
pub(crate) struct Reference {
    pub function: Function,
    pub error: ErrorParts,
}

/// The greatest error in the part of the zone that lies beyond the rim.
fn beyond_rim(discrete: &Discrete, solution: &Function, norm: &Norm) -> f64 {
    let errors = discrete.errors_beyond_rim(solution, ZONE * discrete.problem().thickness());
    greatest(errors.into_iter().map(|(error, variation)| error / norm.size(variation)))
}

impl Solved {
    pub fn new(
        Root { system, state, inverse, remaining, has_loose_wells }: Root,
        settings: &Settings,
    ) -> Result<Self, SolveError> {
        let discrete = &system.discrete;
        let is_large = discrete.weighted().is_large();
        let (function, norm) = threads::join(is_large, || discrete.function(&state), || Norm::new(discrete, &state));
        let truncation = || {
            let change = inverse.inexact_step(discrete.truncation_residual(&function), |_| 1.0)?.0;
            let beyond = settings.delta.map_or(0.0, |_| beyond_rim(discrete, &function, &norm));
            Ok::<_, SolveError>(norm.error(&change) + junctions::truncation(&function, &norm) + beyond)
        };
        let (truncation, indicators) = threads::beside(
            is_large,
            || if settings.boundary == RimCondition::Asymptotic { truncation() } else { Ok(0.0) },
            || Indicators::new(discrete, &state, &norm),
        );
        let truncation = truncation?;
        let floors = [norm.floor(), norm.constant_floor()];
        let has_delicate_level = norm.has_delicate_level();
        let inverse = discrete.problem().has_rough_nonlinearity().then_some(inverse);
        Ok(Self {
            system,
            state,
            inverse,
            function,
            indicators,
            truncation,
            remaining,
            floors,
            has_delicate_level,
            has_loose_wells,
            is_compared: false,
        })
    }

    /// Frees the rest.
    pub fn into_lower(self) -> Lower {
        Lower { function: self.function, remaining: self.remaining }
    }

    /// The errors of a solution of the next lower order, and of this one.
    ///
    /// If they miss the `goal`, the indicators learn where they come from.
    pub fn compare(&mut self, lower: &Lower, goal: f64, effort: &mut Effort) -> Result<[ErrorParts; 2], SolveError> {
        let discrete = &self.system.discrete;
        let (coarse, norm) = (discrete.interpolate(&lower.function), Norm::new(discrete, &self.state));
        let difference = coarse.moved(-1.0, &self.state);
        let errors = self.indicators.errors(discrete, &norm, &difference);
        let whole = norm.error(&difference);
        let is_carried = discrete.problem().is_upwinded() || self.has_delicate_level;
        if whole > goal && is_carried && effort.spend(self.system.work()).is_ok() {
            // The drift carries errors far, and a small discount magnifies those made where the process rests. The adjoint
            // solution tells how much the residual at each unknown adds to the worst error (Becker and Rannacher, 2001).
            let (residual, jacobian) = discrete.residual(&coarse);
            let worst = norm.relative(&difference).enumerate().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
            let unit = (0..residual.len()).map(|i| f64::from(worst.is_some_and(|(unknown, _)| unknown == i))).collect();
            let adjoint = self.system.factor_transposed(&jacobian)?.solve(unit)?;
            let shares: Vec<f64> = adjoint.iter().zip(residual).map(|(z, r)| (z * r).abs()).collect();
            self.indicators.blame(discrete, &shares, whole);
        }
        self.is_compared = true;
        let (truncation, iteration) = (self.truncation, lower.remaining + self.remaining);
        let least = self.quadrature_error(goal)?;
        Ok(errors.map(|error| ErrorParts { discretisation: worse(error, least) + ROUNDING, truncation, iteration }))
    }

    /// The error, where an `earlier` solution on a coarser mesh has been compared with the order below, and their
    /// difference `showed` so much.
    pub fn error_after(&mut self, earlier: &Lower, showed: f64) -> ErrorParts {
        /// Should the split have revealed something, this share of what it changed may be left.
        const LEFT: f64 = 0.5;
        let (discrete, state) = (&self.system.discrete, &self.state);
        let change = Norm::new(discrete, state).error(&discrete.interpolate(&earlier.function).moved(-1.0, state));
        let discretisation = self.indicators.inherit(worse(showed, LEFT * change)) + ROUNDING;
        ErrorParts { discretisation, truncation: self.truncation, iteration: earlier.remaining + self.remaining }
    }

    /// The error from integrating across the kinks of g and H. All cells along one err alike, and two orders may agree on
    /// that by chance, so it is measured with a finer rule. The indicators learn of it if it misses the `goal`.
    fn quadrature_error(&mut self, goal: f64) -> Result<f64, SolveError> {
        /// The finer rule has an error too, of up to half that of the other.
        const MARGIN: f64 = 2.0;
        let (discrete, Some(inverse)) = (&self.system.discrete, self.inverse.take()) else { return Ok(0.0) };
        let mut defects = discrete.integrated_finely()?.residual(&self.state).0;
        defects.iter_mut().zip(discrete.residual(&self.state).0).for_each(|(fine, own)| *fine -= own);
        let shares: Vec<f64> = defects.iter().map(|defect| defect.abs()).collect();
        let error = MARGIN * Norm::new(discrete, &self.state).error(&inverse.inexact_step(defects, |_| 1.0)?.0);
        if error > goal {
            self.indicators.blame(discrete, &shares, error);
        }
        Ok(error)
    }

    /// The error by the triangle inequality: the difference from a reference at the nodes, what the elements cannot hold
    /// of that between them, and its own error.
    pub fn error_beside(&self, Reference { function, error }: &Reference) -> ErrorParts {
        let discrete = &self.system.discrete;
        let (nodal, norm) = (discrete.interpolate(function), Norm::new(discrete, &self.state));
        let between = discrete.interpolation_errors(function, &nodal).into_iter().enumerate().map(|(cell, error)| {
            let (w, factor, distance) = discrete.cell_nodes(cell, &self.state);
            let weight = |k: usize| norm.nearness(distance[k]).powi(FADING) / norm.size(w[k] * factor[k]);
            error * (0..w.len()).map(weight).fold(0.0, f64::max)
        });
        let difference = norm.error(&nodal.moved(-1.0, &self.state)) + greatest(between);
        let discretisation = difference + error.discretisation;
        ErrorParts { discretisation, truncation: self.truncation, iteration: error.iteration }
    }

    /// Where the error is greatest, and which coefficient is not smooth there, for a message.
    pub fn worst_place(&self) -> String {
        let (weighted, cell) = (self.system.discrete.weighted(), self.indicators.worst_cell());
        let place = weighted.problem().domain().show_rounded(&weighted.mesh().map(cell, &[0.5; 3]).point, 3);
        let feature = weighted
            .feature_in(cell)
            .map_or(String::new(), |key| format!(", where {key} has a kink, a step or a bump"));
        format!("The error is greatest near {place}{feature}")
    }
}
