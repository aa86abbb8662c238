//! The condition on the rim, where the mesh ends.

use blowup_mesh::{BoundaryPoint, InputError, Vec3, grid_index};

use crate::tensor::Table;
use crate::{Basis, Discrete, Function, Regime, gauss};

/// What is prescribed on the rim.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum RimCondition {
    /// The flux of the boundary law, which gives the solution in the whole domain.
    #[default]
    Asymptotic,
    /// The value u = ξ₀ (v/g)^−γ, with g = |∇v| on the boundary: a truncated problem, for γ > 0.
    Dirichlet,
}

#[derive(Default)]
pub(crate) struct Rim {
    /// The flux against each test function; empty under a Dirichlet condition.
    load: Vec<f64>,
    /// The prescribed w of each unknown; empty under the flux condition.
    values: Vec<Option<f64>>,
}

impl Rim {
    pub fn new(discrete: &Discrete, condition: RimCondition) -> Result<Self, InputError> {
        if condition == RimCondition::Dirichlet {
            return Ok(Self { values: dirichlet_values(discrete)?, load: Vec::new() });
        }
        let load = discrete.rim_load(|cell, _, at, _| discrete.law_flux(cell, at, discrete.grid.mesh.delta()).0);
        Ok(Self { load, values: Vec::new() })
    }

    pub fn impose(&self, w: &mut [f64]) {
        w.iter_mut().zip(&self.values).for_each(|(w, value)| *w = value.unwrap_or(*w));
    }

    /// Adds the rim's part to a residual.
    pub fn close(&self, w: &[f64], residual: &mut [f64]) {
        residual.iter_mut().zip(&self.load).for_each(|(entry, flux)| *entry -= flux);
        residual
            .iter_mut()
            .zip(&self.values)
            .zip(w)
            .for_each(|((entry, value), w)| *entry = value.map_or(*entry, |value| w - value));
    }

    /// Whether an unknown has a Dirichlet value.
    pub fn fixes(&self, unknown: usize) -> bool {
        self.values.get(unknown).is_some_and(Option::is_some)
    }

    pub fn fixed(&self) -> impl Iterator<Item = usize> {
        (0..self.values.len()).filter(|&unknown| self.fixes(unknown))
    }
}

fn dirichlet_values(discrete: &Discrete) -> Result<Vec<Option<f64>>, InputError> {
    let (problem, mesh) = (discrete.problem(), &discrete.grid.mesh);
    let (domain, law, last) = (problem.domain(), problem.law(), mesh.dimension() - 1);
    if law.ergodic || law.faces.iter().any(|face| face.regime != Regime::Power) {
        let message =
            format!("the Dirichlet problem needs γ > 0 and a ≠ 0, and here γ = {:.4}", law.least(|face| face.gamma));
        return Err(InputError::new("boundary", message, "use boundary = \"asymptotic\", which serves every regime"));
    }
    let value = |unknown: usize| {
        let (cell, xi) = discrete.node(unknown);
        let facet = mesh.facet_of(cell).filter(|_| mesh.on_rim(cell) && xi[last] == 1.0)?;
        let rim = mesh.map(cell, &xi).point;
        // ξ₀ and g are limits along the face, which a corner itself does not have.
        let gamma = law.faces[domain.face_of(facet)].gamma;

        let margin = if domain.has_corners() { 1e-3 } else { 1e-9 };
        let inward = std::array::from_fn(|k| if k < last { xi[k].clamp(margin, 1.0 - margin) } else { xi[k] });
        let (at, gap) = (mesh.boundary_behind(cell, &inward), 1e-8);
        let d = gap * at.normal(last + 1).dot(&at.point);
        let (u, v) = (problem.law_slope(facet, &at, gap) * d / gamma, domain.v(&(at.point * (1.0 - gap))));
        Some(u * (v / domain.v(&rim)).powf(gamma) / discrete.scales(unknown).0)
    };
    Ok((0..discrete.unknowns()).map(value).collect())
}

impl Discrete {
    /// The law's flux n·A∇u at a gap inside the boundary point behind a cell, and the vector An.
    fn law_flux(&self, cell: usize, at: &BoundaryPoint, gap: f64) -> (f64, Vec3) {
        let mesh = &self.grid.mesh;
        let normal = at.normal(mesh.dimension());
        let conormal = self.problem().diffusion(&(at.point * (1.0 - gap))) * normal;
        (normal.dot(&conormal) * self.problem().law_slope(mesh.facet_of(cell).unwrap_or(0), at, gap), conormal)
    }

    /// The integrals over the rim of a flux against the test functions. It is found from the cell, the point in the cell,
    /// the boundary behind that, and ln F.
    fn rim_load(&self, flux: impl Fn(usize, &[f64; 3], &BoundaryPoint, f64) -> f64) -> Vec<f64> {
        let (mesh, nodes) = (&self.grid.mesh, &self.rule.nodes);
        let last = mesh.dimension() - 1;
        let table = Table::new(last, Basis::of(self.order()), nodes);
        let (quadratics, mut load) = (Table::new(last, Basis::of(2), nodes), vec![0.0; self.unknowns()]);
        for cell in (0..mesh.cells().len()).filter(|&cell| mesh.on_rim(cell)) {
            let on_rim = |logs: &[f64]| quadratics.values(&logs[logs.len() / 3 * 2..]);
            let (factor, weight) = (on_rim(&self.grid.scales[cell].factor), on_rim(&self.grid.scales[cell].weight));
            let density = |k: usize| {
                let mut xi = grid_index(k, nodes.len()).map(|i| nodes[i]);
                xi[last] = 1.0;
                let at = mesh.boundary_behind(cell, &xi);
                let area = mesh.rim_area(cell, &at) * self.rule.weight(last, k);
                flux(cell, &xi, &at, factor[k]) * weight[k].exp() * area
            };
            let face = table.moments(&(0..weight.len()).map(density).collect::<Vec<_>>());
            let first = face.len() * self.order();
            self.space.scatter(cell, &mut load, |node| node.checked_sub(first).map_or(0.0, |node| face[node]));
        }
        load
    }

    /// An estimate of the residual that the boundary law's own error leaves on the rim.
    ///
    /// A little inside the rim the solution has begun to forget the flux that was prescribed, so its departure from the
    /// law there measures how wrong the law still is.
    pub fn truncation_residual(&self, solution: &Function) -> Vec<f64> {
        let mesh = &self.grid.mesh;
        let last = mesh.dimension() - 1;
        // The derivative of a Galerkin solution is most accurate at the Gauss points of its order.
        let accurate = gauss(self.order()).0;
        let worsening = 0.5 * self.problem().law().least(|face| face.accuracy);
        self.rim_load(|cell, rim, _, on_rim| {
            let [inner, outer] = mesh.gaps_of(cell).unwrap_or([1.0; 2]);
            let (length, mut xi) = ((inner / outer).ln(), *rim);
            let retreat = accurate
                .iter()
                .map(|t| t * length)
                .min_by(|a, b| (a - 1.0).abs().total_cmp(&(b - 1.0).abs()))
                .unwrap_or(length);
            xi[last] = 1.0 - retreat / length;
            let (flux, conormal) = self.law_flux(cell, &mesh.boundary_behind(cell, &xi), outer * retreat.exp());
            let inside = Basis::of(2).value(last + 1, &self.grid.scales[cell].factor, &xi);
            let growth = (on_rim - inside + retreat).exp();
            (conormal.dot(&solution.in_cell(cell, &xi).1) - flux) * growth
                / ((worsening * retreat).exp() - (-retreat).exp())
        })
    }
}
