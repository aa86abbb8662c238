//! The condition on the rim, where the mesh ends.

use blowup_mesh::{InputError, Outward, Vec3, grid_index};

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
        let load =
            discrete.rim_load(|cell, side, xi, _| discrete.law_flux(cell, side, xi, discrete.grid.mesh.delta()).0);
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
    if mesh.is_product() {
        return Err(InputError::new("boundary", "a product mesh takes no Dirichlet condition", "use `Mesh::new`"));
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

/// The number of a node of a cell among the nodes on one of its sides, if it is one of them.
fn place_on(side: Outward, order: usize, node: usize) -> Option<usize> {
    let stride = (order + 1).pow(side.axis as u32);
    let (within, outer) = (node % stride, node / stride);
    (outer % (order + 1) == order * usize::from(side.upper)).then_some(within + stride * (outer / (order + 1)))
}

impl Discrete {
    /// The law's flux n·A∇u at a gap inside the wall behind the point `xi` of a cell, and the vector An.
    fn law_flux(&self, cell: usize, side: Outward, xi: &[f64; 3], gap: f64) -> (f64, Vec3) {
        let (facet, at) = self.grid.mesh.behind(cell, side, xi);
        let normal = at.normal(self.table.dimension);
        let conormal = self.problem().scaled_diffusion(&(at.point * (1.0 - gap))) * normal;
        (normal.dot(&conormal) * self.problem().law_slope(facet, &at, gap), conormal)
    }

    /// The integrals over the rim of a flux against the test functions. It is found from the cell, its side, the point
    /// in the cell, and ln F.
    fn rim_load(&self, flux: impl Fn(usize, Outward, &[f64; 3], f64) -> f64) -> Vec<f64> {
        let (mesh, nodes, order) = (&self.grid.mesh, &self.rule.nodes, self.order());
        let last = mesh.dimension() - 1;
        let table = Table::new(last, Basis::of(order), nodes);
        let (quadratics, mut load) = (Table::new(last, Basis::of(2), nodes), vec![0.0; self.unknowns()]);
        for (cell, side) in (0..mesh.cells().len()).flat_map(|cell| mesh.rim_sides(cell).map(move |side| (cell, side)))
        {
            let on_rim = |logs: &[f64]| {
                let on_side = (0..logs.len()).filter(|&node| place_on(side, 2, node).is_some());
                quadratics.values(&on_side.map(|node| logs[node]).collect::<Vec<_>>())
            };
            let (factor, weight) = (on_rim(&self.grid.scales[cell].factor), on_rim(&self.grid.scales[cell].weight));
            let density = |k: usize| {
                let mut xi = grid_index(k, nodes.len()).map(|i| nodes[i]);
                xi[side.axis..].rotate_right(1);
                xi[side.axis] = f64::from(side.upper);
                let area = mesh.rim_area(cell, &mesh.behind(cell, side, &xi).1) * self.rule.weight(last, k);
                flux(cell, side, &xi, factor[k]) * weight[k].exp() * area
            };
            let face = table.moments(&(0..weight.len()).map(density).collect::<Vec<_>>());
            self.space.scatter(cell, &mut load, |node| place_on(side, order, node).map_or(0.0, |node| face[node]));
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
        self.rim_load(|cell, side, rim, on_rim| {
            let [inner, outer] = mesh.gaps_toward(cell, side).unwrap_or([1.0; 2]);
            let (length, mut xi) = ((inner / outer).ln(), *rim);
            let retreat = accurate
                .iter()
                .map(|t| t * length)
                .min_by(|a, b| (a - 1.0).abs().total_cmp(&(b - 1.0).abs()))
                .unwrap_or(length);
            xi[side.axis] = if side.upper { 1.0 - retreat / length } else { retreat / length };
            let (flux, conormal) = self.law_flux(cell, side, &xi, outer * retreat.exp());
            let inside = Basis::of(2).value(last + 1, &self.grid.scales[cell].factor, &xi);
            let growth = (on_rim - inside + retreat).exp();
            (conormal.dot(&solution.in_cell(cell, &xi).1) - flux) * growth
                / ((worsening * retreat).exp() - (-retreat).exp())
        })
    }
}
