//! Galerkin's method for any [`Operator`].

use blowup_dense::{LANES, Lanes, threads};
use blowup_mesh::{InputError, Mat3, Vec3};
use blowup_model::Site;
use nalgebra::{DVector, Matrix4, Vector4};
use nalgebra_sparse::CsrMatrix;

use super::boundary;
use super::rim::Rim;
use crate::fe::batch::BatchMap;
use crate::fe::quadrature::Rule;
use crate::kernels::element;
use crate::kernels::tensor::{Jet, Table};
use crate::kernels::vectors::lane_of;
use crate::{Basis, BoundaryCondition, Form, Operator, Space};

/// The weak form ∫ flux·∇v + source·v dx = ∫ n·flux v ds of an operator in a space.
pub struct WeakForm<O> {
    space: Space,
    operator: O,
    rule: Rule,
    table: Table,
    rim: Rim,
    /// All cells in turn, to be taken in batches.
    cells: Vec<usize>,
    maps: Vec<BatchMap>,
}

/// u at one quadrature point.
struct Sample<'a> {
    site: Site<'a>,
    u: f64,
    gradient: Vec3,
    /// Takes a flux to the cell's coordinates. Its transpose takes a gradient from them.
    to_cell: Mat3,
    dx: f64,
}

impl<O: Operator> WeakForm<O> {
    /// The form with one condition on the whole boundary. On a mesh with layers, that is the rim.
    pub fn new(space: &Space, operator: O, condition: BoundaryCondition) -> Result<Self, InputError> {
        Self::with_conditions(space, operator, |_| condition.clone())
    }

    /// The form with a condition for each facet, such as a side of a polygon, which is chosen from the facet's middle.
    pub fn with_conditions(
        space: &Space,
        operator: O,
        condition: impl Fn(&Site) -> BoundaryCondition,
    ) -> Result<Self, InputError> {
        let (domain, dimension) = (space.mesh().domain(), space.mesh().dimension());
        // One point more than straight cells would need.
        let rule = Rule::new(dimension, space.order() + 2);
        let middles = domain.boundary_samples(1).into_iter();
        let conditions: Vec<_> = middles.map(|(_, at)| condition(&Site::new(domain, &at.point))).collect();
        let cells: Vec<usize> = (0..space.mesh().cells().len()).collect();
        Ok(Self {
            rim: boundary::rim(space, &rule, &conditions)?,
            table: Table::new(dimension, Basis::of(space.order()), &rule.nodes),
            maps: cells.chunks(LANES).map(|batch| BatchMap::new(&space.dofs, batch)).collect(),
            cells,
            space: space.clone(),
            operator,
            rule,
        })
    }

    /// Runs `finish` on each batch, with the `factors` at each point of each of its cells, which must be finite.
    fn each_batch<const N: usize, T: Send>(
        &self,
        u: &DVector<f64>,
        factors: impl Fn(&Sample) -> [[f64; 4]; N] + Sync,
        finish: impl Fn(Jet, &dyn Fn(usize, usize, usize) -> Lanes) -> T + Sync,
    ) -> Result<Vec<T>, InputError> {
        self.space.check(u)?;
        let (mesh, d, batches) =
            (self.space.mesh(), self.table.dimension, self.cells.chunks(LANES).collect::<Vec<_>>());
        let batch = |batch: usize| {
            let jet = self.table.expand(self.maps[batch].gather(&self.space.dofs, u.as_slice()));
            let mut all = vec![[[Lanes::default(); 4]; N]; self.rule.count];
            for (lane, &cell) in batches[batch].iter().enumerate() {
                for (k, at) in mesh.map_grid(cell, &self.rule.nodes).iter().enumerate() {
                    let to_cell = at.jacobian.try_inverse().unwrap_or_default();
                    let sample = Sample {
                        site: Site::new(mesh.domain(), &at.point),
                        u: jet[0][k].0[lane],
                        gradient: to_cell.tr_mul(&lane_of(&jet.gradient(d, k), lane)),
                        to_cell,
                        dx: at.jacobian.determinant().abs() * self.rule.weight(d, k),
                    };
                    for (entry, value) in all[k].as_flattened_mut().iter_mut().zip(factors(&sample).as_flattened()) {
                        entry.0[lane] = value.is_finite().then_some(*value).ok_or_else(|| sample.fault())?;
                    }
                }
            }
            Ok(finish(jet, &|k, test, trial| all[k][trial][test]))
        };
        threads::map(true, batches.len(), batch).into_iter().collect()
    }
}

impl Sample<'_> {
    fn fault(&self) -> InputError {
        let place = self.site.domain().show(&self.site.centred());
        let message = format!("the operator or its derivative is not finite at {place}, where u = {:e}", self.u);
        InputError::new("operator", message, "check its formula there, or start nearer the solution")
    }
}

impl<O: Operator> Form for WeakForm<O> {
    fn unknowns(&self) -> usize {
        self.space.unknowns()
    }

    fn residual(&self, u: &DVector<f64>) -> Result<DVector<f64>, InputError> {
        let factors = |at: &Sample| {
            let flux = at.to_cell * self.operator.flux(&at.site, at.u, &at.gradient);
            [(Vector4::new(self.operator.source(&at.site, at.u, &at.gradient), flux.x, flux.y, flux.z) * at.dx).into()]
        };
        let batches = self.each_batch(u, factors, |mut jet, factor| {
            for (test, k) in (0..=self.table.dimension).flat_map(|test| (0..self.rule.count).map(move |k| (test, k))) {
                jet[test][k] = factor(k, test, 0);
            }
            self.table.test(jet)
        })?;
        let mut residual = vec![0.0; u.len()];
        self.maps.iter().zip(batches).for_each(|(map, nodal)| map.scatter(&self.space.dofs, &mut residual, &nodal));
        self.rim.close(u.as_slice(), &mut residual);
        Ok(residual.into())
    }

    fn jacobian(&self, u: &DVector<f64>) -> Result<CsrMatrix<f64>, InputError> {
        let factors = |at: &Sample| {
            let (by, mut all) = (self.operator.derivatives(&at.site, at.u, &at.gradient), Matrix4::zeros());
            all[(0, 0)] = by.source_by_u;
            all.fixed_view_mut::<1, 3>(0, 1).tr_copy_from(&(at.to_cell * by.source_by_gradient));
            all.fixed_view_mut::<3, 1>(1, 0).copy_from(&(at.to_cell * by.flux_by_u));
            all.fixed_view_mut::<3, 3>(1, 1).copy_from(&(at.to_cell * by.flux_by_gradient * at.to_cell.transpose()));
            (all * at.dx).into()
        };
        let batches = self.each_batch::<4, _>(u, factors, |_, factor| {
            element::matrices(&self.table, |d, k, factors| {
                (0..=d).for_each(|test| (0..=d).for_each(|trial| factors.set(test, trial, factor(k, test, trial))));
            })
        })?;
        Ok(self
            .space
            .sum_matrices(&self.table, self.cells.chunks(LANES).zip(batches), |unknown| self.rim.fixes(unknown)))
    }
}
