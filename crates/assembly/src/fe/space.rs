//! The finite-element space.

use std::sync::Arc;

use blowup_mesh::{InputError, Mesh, Topology, Vec3, grid_index};
use blowup_model::Site;
use nalgebra::DVector;

use super::dofs::DofMap;
use super::quadrature::Rule;
use crate::{Basis, MAX_ORDER};

/// Continuous functions that are, on each cell, polynomials of one order along each of its axes. Cloning is cheap.
///
/// A function of the space is the vector of its values at the nodes.
#[derive(Clone, Debug)]
pub struct Space {
    pub(crate) mesh: Arc<Mesh>,
    pub(crate) dofs: Arc<DofMap>,
}

pub(crate) fn check_order(order: usize) -> Result<(), InputError> {
    if (1..=MAX_ORDER).contains(&order) {
        return Ok(());
    }
    Err(InputError::new(
        "order",
        format!("`order` = {order} is out of range"),
        format!("use an order from 1 to {MAX_ORDER}"),
    ))
}

impl Space {
    /// The space of an order from 1 to [`MAX_ORDER`].
    pub fn new(mesh: Mesh, order: usize) -> Result<Self, InputError> {
        check_order(order)?;
        Ok(Self { dofs: Arc::new(DofMap::new(&mesh, &Topology::new(&mesh), order)), mesh: Arc::new(mesh) })
    }

    /// The mesh.
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// The order of the elements.
    #[inline]
    pub fn order(&self) -> usize {
        self.dofs.order
    }

    /// The number of unknowns.
    pub fn unknowns(&self) -> usize {
        self.dofs.len()
    }

    /// The number of unknowns on the sides of cells. They come first.
    pub fn skeleton(&self) -> usize {
        self.dofs.skeleton
    }

    /// The unknowns that the values on a cell's sides depend on, in ascending order.
    pub fn cell_unknowns(&self, cell: usize) -> &[u32] {
        &self.dofs.constraints[cell].unknowns
    }

    /// The unknowns at the vertices of the mesh.
    pub fn vertices(&self) -> impl Iterator<Item = usize> {
        let is_corner = |node: usize| grid_index(node, self.order() + 1).iter().all(|&i| i == 0 || i == self.order());
        let corners: Vec<bool> = (0..self.dofs.layout.len()).map(is_corner).collect();
        (0..self.skeleton()).filter(move |&unknown| corners[self.dofs.owners[unknown].1 as usize])
    }

    /// The cell and the coordinates in it of an unknown's node.
    pub fn node(&self, unknown: usize) -> (usize, [f64; 3]) {
        let ((cell, node), nodes) = (self.dofs.owners[unknown], Basis::of(self.order()).nodes());
        (cell as usize, grid_index(node as usize, nodes.len()).map(|i| nodes[i]))
    }

    /// A cell that has an unknown's node.
    #[inline]
    pub fn cell_of(&self, unknown: usize) -> usize {
        self.dofs.owners[unknown].0 as usize
    }

    /// The values at a cell's nodes of a quantity that is given at the unknowns.
    pub fn at_nodes(&self, cell: usize, values: &[f64]) -> Vec<f64> {
        self.dofs.gather(cell, values)
    }

    /// The site of an unknown's node.
    pub fn site(&self, unknown: usize) -> Site<'_> {
        let (cell, xi) = self.node(unknown);
        Site::new(self.mesh.domain(), &self.mesh.map(cell, &xi).point)
    }

    /// The function of the space that has the values of `function` at the nodes.
    pub fn interpolate(&self, function: impl Fn(&Site) -> f64) -> DVector<f64> {
        DVector::from_fn(self.unknowns(), |unknown, _| function(&self.site(unknown)))
    }

    /// Refuses a vector that is no function of this space.
    pub fn check(&self, u: &DVector<f64>) -> Result<(), InputError> {
        if u.len() == self.unknowns() {
            return Ok(());
        }
        let message = format!("the vector has {} entries, and the space {} unknowns", u.len(), self.unknowns());
        Err(InputError::new("u", message, "give one entry for each unknown"))
    }

    /// A function and its gradient at a point in the user's coordinates.
    pub fn evaluate(&self, u: &DVector<f64>, at: &[f64]) -> Result<(f64, Vec3), InputError> {
        self.check(u)?;
        let domain = self.mesh.domain();
        /// A point this near to the boundary, as a share of its distance from the centre, is on it.
        const ROUNDING: f64 = 1e-13;
        let rounding = ROUNDING * domain.slenderness();
        let x = domain.require_inside(at).or_else(|error| {
            let (x, gauge) = (domain.to_local(at), domain.gauge(&domain.to_local(at)));
            let is_on_boundary = at.len() == domain.dimension() && (gauge - 1.0).abs() < rounding;
            if is_on_boundary { Ok(domain.at_gap(&x, rounding)) } else { Err(error) }
        })?;
        let place = self.mesh.locate(&x).filter(|place| place.gap >= self.mesh.delta()).ok_or_else(|| {
            InputError::new("at", format!("the point {} is not in the mesh", domain.show(&x)), "move it inward")
        })?;
        let mut xi = place.xi;
        if self.mesh.is_pinched(place.cell, &xi) {
            /// Merged corners have no gradient, so it is taken this far inside the cell.
            const INSIDE: f64 = 1e-6;
            xi = xi.map(|t| t.clamp(INSIDE, 1.0 - INSIDE));
        }
        let nodal = self.at_nodes(place.cell, u.as_slice());
        Ok((self.in_cell(place.cell, &nodal, &place.xi).0, self.in_cell(place.cell, &nodal, &xi).1))
    }

    /// A function and its gradient at the point `xi` of a cell, from its values [at the nodes](Space::at_nodes).
    pub fn in_cell(&self, cell: usize, nodal: &[f64], xi: &[f64; 3]) -> (f64, Vec3) {
        let (value, slope) = Basis::of(self.order()).interpolate(self.mesh.dimension(), nodal, xi);
        (value, self.mesh.map(cell, xi).jacobian.try_inverse().unwrap_or_default().tr_mul(&slope))
    }

    /// The integral over the mesh of a function of the site, of u and of its gradient.
    pub fn integrate(&self, u: &DVector<f64>, integrand: impl Fn(&Site, f64, &Vec3) -> f64) -> Result<f64, InputError> {
        self.check(u)?;
        // Two points more than the square of u needs, so that its error is measured, and not only at its best points.
        let (dimension, rule) = (self.mesh.dimension(), Rule::new(self.mesh.dimension(), self.order() + 3));
        let over = |cell: usize| {
            let nodal = self.at_nodes(cell, u.as_slice());
            let term = |k: usize| {
                let (at, (value, gradient)) =
                    (self.mesh.map(cell, &rule.point(k)), self.in_cell(cell, &nodal, &rule.point(k)));
                let dx = at.jacobian.determinant().abs() * rule.weight(dimension, k);
                integrand(&Site::new(self.mesh.domain(), &at.point), value, &gradient) * dx
            };
            (0..rule.count).map(term).sum::<f64>()
        };
        Ok((0..self.mesh.cells().len()).map(over).sum())
    }
}
