//! The error of ending the mesh short of the boundary.

use blowup_model::WallKind;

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
            let facet = on.facet(mesh);
            if self.problem().kind_of(facet) == WallKind::Reflecting {
                return self.reflection_defect(solution, on, rim);
            }
            let [inner, outer] = mesh.gaps_toward(cell, side).unwrap_or([1.0; 2]);
            let (length, mut xi) = ((inner / outer).ln(), *rim);
            let retreat = accurate
                .iter()
                .map(|t| t * length)
                .min_by(|a, b| (a - 1.0).abs().total_cmp(&(b - 1.0).abs()))
                .unwrap_or(length);
            xi[side.axis] = if side.upper { 1.0 - retreat / length } else { retreat / length };
            let (gap, (variation, gradient)) = (outer * retreat.exp(), solution.in_cell(cell, &xi));
            let (flux, conormal) = match self.problem().walls().filter(|walls| walls.of(facet).kind == WallKind::Exit) {
                None => law_flux(&self.weighted, on, &xi, gap),
                Some(walls) => {
                    let at = mesh.behind(cell, side, &xi).1;
                    let (normal, cost) =
                        (at.normal(last + 1), walls.costs(facet, &[at], gap).map_or(f64::NAN, |costs| costs[0]));
                    let noise = normal.dot(&(self.problem().scaled_diffusion(&at.inward(gap)) * normal));
                    let slope =
                        self.problem().exit_strip(facet, &at, gap).slope(cost - solution.constant() - variation).0;
                    (noise * slope, normal * noise)
                }
            };
            let inside = Basis::of(2).value(last + 1, &self.weighted.scales[cell].factor, &xi);
            let growth = (on_rim - inside + retreat).exp();
            (conormal.dot(&gradient) - flux) * growth / ((worsening * retreat).exp() - (-retreat).exp())
        })
    }

    /// What a reflecting wall's condition misses on the rim. It grows steadily with the depth, so it is read farther in,
    /// where the gradient has the digits to show it.
    fn reflection_defect(&self, solution: &Function, on: RimSide, rim: &[f64; 3]) -> f64 {
        /// So many times as far as the rim, but no farther than this gap unless the rim itself is.
        const FARTHER: f64 = 1e3;
        const DEEPEST: f64 = 1e-3;
        let (problem, mesh) = (self.problem(), &self.weighted.mesh);
        let ((facet, at), delta) = (mesh.behind(on.cell, on.side, rim), mesh.delta());
        let gap = (FARTHER * delta).min(DEEPEST.max(delta.sqrt().min(3.0 * delta)));
        let x = at.inward(gap);
        let (Some(walls), Some(place)) = (problem.walls(), mesh.locate(&x)) else { return 0.0 };
        let (normal, diffusion) = (at.normal(mesh.dimension()), problem.scaled_diffusion(&x));
        let outward = walls.of(facet).push.outward(&normal, &diffusion);
        let defect = outward.dot(&solution.in_cell(place.cell, &place.xi).1) - walls.cost(facet, &at);
        defect * normal.dot(&(diffusion * normal))
            / outward.dot(&normal)
            / ((gap / delta).powf(problem.open_accuracy(Some(facet))) - 1.0)
    }
}
