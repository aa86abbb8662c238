//! The error of ending the mesh short of the boundary.

use crate::fe::rim::RimSide;
use crate::form::rim::{law_flux, weighted_load};
use crate::{Basis, Discrete, Function, gauss};

impl Discrete {
    /// An estimate of the residual that the boundary law's own error leaves on the rim.
    ///
    /// A little inside the rim the solution has begun to forget the flux that was prescribed, so its departure from the
    /// law there measures how wrong the law still is.
    pub fn truncation_residual(&self, solution: &Function) -> Vec<f64> {
        let mesh = &self.weighted.mesh;
        let last = mesh.dimension() - 1;
        // The derivative of a Galerkin solution is most accurate at the Gauss points of its order.
        let accurate = gauss(self.space.order()).0;
        let worsening = 0.5 * self.problem().law().least(|face| face.accuracy);
        weighted_load(&self.weighted, &self.space, &self.rule, |on @ RimSide { cell, side }, rim, on_rim| {
            let [inner, outer] = mesh.gaps_toward(cell, side).unwrap_or([1.0; 2]);
            let (length, mut xi) = ((inner / outer).ln(), *rim);
            let retreat = accurate
                .iter()
                .map(|t| t * length)
                .min_by(|a, b| (a - 1.0).abs().total_cmp(&(b - 1.0).abs()))
                .unwrap_or(length);
            xi[side.axis] = if side.upper { 1.0 - retreat / length } else { retreat / length };
            let (flux, conormal) = law_flux(&self.weighted, on, &xi, outer * retreat.exp());
            let inside = Basis::of(2).value(last + 1, &self.weighted.scales[cell].factor, &xi);
            let growth = (on_rim - inside + retreat).exp();
            (conormal.dot(&solution.in_cell(cell, &xi).1) - flux) * growth
                / ((worsening * retreat).exp() - (-retreat).exp())
        })
    }
}
