//! The condition on the rim, where the mesh ends.

use blowup_mesh::{InputError, Vec3};
use blowup_model::Regime;

use super::walls::{OpenSides, constraints_slide};
use crate::fe::quadrature::Rule;
use crate::fe::rim::RimSide;
use crate::kernels::tensor::Table;
use crate::{Basis, Space, WeightedMesh};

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

/// The constants of a Dirichlet value are limits at the wall, and are read at this gap,
const LIMIT: f64 = 1e-8;
/// this share of a cell from a corner, or from a smooth seam between facets.
const OFF_CORNER: f64 = 1e-3;
const OFF_SEAM: f64 = 1e-9;

pub(crate) struct Rim {
    /// The flux against each test function; empty if there is none.
    pub load: Vec<f64>,
    /// The given value of each unknown; empty if none has one.
    pub values: Vec<Option<f64>>,
    pub open: OpenSides,
}

impl Rim {
    /// `scales` has F first, for each unknown.
    pub fn new(
        weighted: &WeightedMesh,
        space: &Space,
        rule: &Rule,
        scales: &[(f64, f64)],
        condition: RimCondition,
    ) -> Result<Self, InputError> {
        if condition == RimCondition::Dirichlet {
            return Ok(Self {
                values: dirichlet_values(weighted, space, scales)?,
                load: Vec::new(),
                open: OpenSides::default(),
            });
        }
        let is_open = |on: RimSide| {
            weighted.problem.walls().is_some_and(|walls| !walls.part(false).contains(on.facet(&weighted.mesh)))
        };
        let flux =
            |on, xi: &[f64; 3], _| if is_open(on) { 0.0 } else { law_flux(weighted, on, xi, weighted.mesh.delta()).0 };
        Ok(Self {
            load: weighted_load(weighted, space, rule, flux),
            values: Vec::new(),
            open: OpenSides::new(weighted, space, rule)?,
        })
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

fn dirichlet_values(
    weighted: &WeightedMesh,
    space: &Space,
    scales: &[(f64, f64)],
) -> Result<Vec<Option<f64>>, InputError> {
    let (problem, mesh) = (&weighted.problem, &weighted.mesh);
    let (domain, law, last) = (problem.domain(), problem.law(), mesh.dimension() - 1);
    if problem.walls().is_some() {
        let message = "the Dirichlet problem needs a boundary that is all a constraint";
        return Err(InputError::new("boundary", message, "leave `boundary` out; an exit wall gives u a value"));
    }
    if law.ergodic || law.faces.iter().any(|face| face.regime != Regime::Power) {
        let message =
            format!("the Dirichlet problem needs γ > 0 and a ≠ 0, and here γ = {:.4}", law.least(|face| face.gamma));
        return Err(InputError::new("boundary", message, "use boundary = \"asymptotic\", which serves every regime"));
    }
    if mesh.is_product() {
        return Err(InputError::new("boundary", "a product mesh takes no Dirichlet condition", "use `Mesh::new`"));
    }
    let value = |unknown: usize| {
        let (cell, xi) = space.node(unknown);
        let facet = mesh.facet_of(cell).filter(|_| mesh.on_rim(cell) && xi[last] == 1.0)?;
        let rim = mesh.map(cell, &xi).point;
        // ξ₀ and g are limits along the face, which a corner itself does not have.
        let gamma = law.faces[domain.face_of(facet)].gamma;
        let margin = if domain.has_corners() { OFF_CORNER } else { OFF_SEAM };
        let inward = std::array::from_fn(|k| if k < last { xi[k].clamp(margin, 1.0 - margin) } else { xi[k] });
        let (at, gap) = (mesh.boundary_behind(cell, &inward), LIMIT);
        let d = gap * at.depth(last + 1);
        let (u, v) = (problem.law_slope(facet, &at, gap) * d / gamma, domain.v(&at.inward(gap)));
        Some(u * (v / domain.v(&rim)).powf(gamma) / scales[unknown].0)
    };
    Ok(problem.in_bulk(|| (0..space.unknowns()).map(value).collect()))
}

/// The law's flux at a gap inside the wall behind the point `xi` of a side, and the vector along which it is that of ∇u.
pub(crate) fn law_flux(weighted: &WeightedMesh, on: RimSide, xi: &[f64; 3], gap: f64) -> (f64, Vec3) {
    let (facet, at) = weighted.mesh.behind(on.cell, on.side, xi);
    let normal = at.normal(weighted.mesh.dimension());
    let conormal = weighted.problem.scaled_diffusion(&at.inward(gap)) * normal;
    let noise = normal.dot(&conormal);
    let stated = if constraints_slide(&weighted.problem) { normal * noise } else { conormal };
    (noise * weighted.problem.law_slope(facet, &at, gap), stated)
}

/// The integrals over the rim of a flux against the test functions. It is found from the side, the point, and ln F.
pub(crate) fn weighted_load(
    weighted: &WeightedMesh,
    space: &Space,
    rule: &Rule,
    flux: impl Fn(RimSide, &[f64; 3], f64) -> f64 + Sync,
) -> Vec<f64> {
    /// So many points take as long as waking a thread.
    const MANY: usize = 300;
    let quadratics = Table::new(weighted.mesh.dimension() - 1, Basis::of(2), &rule.nodes);
    let values = |on: RimSide, points: &[[f64; 3]]| {
        let scales = &weighted.scales[on.cell];
        let [ln_factor, ln_weight] =
            [&scales.factor, &scales.weight].map(|logs| quadratics.values(&on.restrict(2, logs)));
        points.iter().enumerate().map(|(k, xi)| flux(on, xi, ln_factor[k]) * ln_weight[k].exp()).collect()
    };
    let (sides, points) = (space.rim_sides().collect::<Vec<_>>(), rule.count / rule.nodes.len());
    let weigh = |side: usize| space.weigh_on_rim(rule, sides[side], values);
    space.sum_over_rim(rule, weighted.problem.map_in_bulk(sides.len() * points > MANY, sides.len(), points, weigh))
}
