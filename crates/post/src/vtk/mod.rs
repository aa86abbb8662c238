//! Files for ParaView: `.vtu`, legacy `.vtk`, and `.pvd` series.

mod arrays;
mod cells;
mod compressed;
mod division;
mod file;
mod filling;
mod lattice;
mod rings;
mod series;
mod spacing;
mod tiles;

use std::io;
use std::path::Path;

use blowup_assembly::Space;
use blowup_mesh::{Mesh, Vec3, grid_index};
use blowup_meshfile::Region;
use blowup_solver::ZONE;
use nalgebra::DVector;
use vtkio::model::CellType;

use crate::Solution;
use arrays::Palette;
use file::{Array, Piece};
use lattice::Lattice;
pub use series::Series;
use spacing::{INTERIOR, Spacing, TOLERANCE};

/// A point of a grid is rounded to this share of the gap at which the grid ends, so that it compresses.
const OF_GAP: f64 = 1e-4;

/// The cells on which a solution is written.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub enum VtkCells<'a> {
    /// Linear cells, which every reader knows.
    #[default]
    Linear,
    /// Lagrange cells of order 4, which are more accurate for the size of the file.
    Lagrange,
    /// The cells of the user's mesh file. Boundary nodes are marked, and take the values a little way inside.
    Region(&'a Region),
}

/// How a solution is written.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct VtkOptions<'a> {
    /// The cells.
    pub cells: VtkCells<'a>,
    /// The most points of linear or Lagrange cells: 400,000 unless given.
    pub max_points: Option<usize>,
}

impl Solution {
    /// Writes the solution for ParaView: in the legacy format if the name ends in `.vtk`, and otherwise as `.vtu`.
    ///
    /// The density is left out if [`Solution::quick_density`] fails, which then gives the cause.
    pub fn write_vtk(&self, path: impl AsRef<Path>) -> io::Result<()> {
        self.write_vtk_with(path, &VtkOptions::default())
    }

    /// Like [`Solution::write_vtk`], with options.
    pub fn write_vtk_with(&self, path: impl AsRef<Path>, options: &VtkOptions) -> io::Result<()> {
        piece(self, options, &Palette::new(self), true)?.write(path.as_ref())
    }
}

fn piece(solution: &Solution, options: &VtkOptions, palette: &Palette, with_density: bool) -> io::Result<Piece> {
    let domain = solution.domain();
    let (mut piece, points) = match options.cells {
        VtkCells::Region(region) => {
            let mut piece =
                Piece { points: region.nodes.iter().map(|&node| node.into()).collect(), ..Piece::default() };
            for (kind, nodes) in region.cells.iter() {
                piece.add_cell(
                    num_traits::FromPrimitive::from_u8(kind).unwrap_or(CellType::PolyVertex),
                    nodes.iter().map(|&node| node as usize),
                );
            }
            (0..if piece.has_cells() { 0 } else { region.nodes.len() })
                .for_each(|node| piece.add_cell(CellType::Vertex, [node]));
            let inside = |node: &[f64; 3]| {
                domain.within_gap(&domain.to_local(&node[..domain.dimension()]), spacing::outer_gap(solution))
            };
            (piece, region.nodes.iter().map(inside).collect())
        }
        cells => {
            let order = if matches!(cells, VtkCells::Lagrange) { 4 } else { 1 };
            let most = options.max_points.unwrap_or(400_000);
            let nearest = if domain.dimension() == 3 { INTERIOR } else { ZONE };
            let mut piece = grid(Spacing { solution, palette, order, tolerance: TOLERANCE, nearest }, most)?;
            let shorten = arrays::rounding(OF_GAP * spacing::outer_gap(solution) / domain.slenderness());
            piece.points.iter_mut().for_each(|x| *x = x.map(shorten));
            let local = piece.points.clone();
            piece.points.iter_mut().for_each(|x| *x += domain.centre());
            (piece, local)
        }
    };
    piece.point_arrays = arrays::evaluate(solution, &points, palette, with_density)?;
    if let VtkCells::Region(region) = options.cells {
        piece.point_arrays.push(Array::new(
            "on_boundary",
            1,
            region.on_boundary.iter().map(|&on| f64::from(on)).collect(),
        ));
    }
    Ok(piece)
}

/// The grid that suits the domain and the order, in local coordinates.
fn grid(spacing: Spacing, most: usize) -> io::Result<Piece> {
    /// What rings may err by in both directions together, which leaves a probe within 0.2 %.
    const PLANE: f64 = 1.7e-3;
    /// While they have too many points, they are tried with these multiples of that and of the triangles' length, and
    /// from this distance. A convex domain has its lattice after the first two.
    const TRIES: [[f64; 3]; 6] = [
        [1.0, 1.0, ZONE],
        [1.0, 1.0, INTERIOR],
        [1.0, 5.0, INTERIOR],
        [3.0, 15.0, INTERIOR],
        [10.0, 50.0, INTERIOR],
        [100.0, 50.0, INTERIOR],
    ];
    let domain = spacing.solution.domain();
    let has_rings = domain.dimension() == 2 && spacing.order == 1;
    let mut tries = TRIES.into_iter().take(if domain.is_convex() { 2 } else { TRIES.len() }).filter(|_| has_rings);
    let rings = |[times, longer, nearest]: [f64; 3]| {
        rings::piece(&Spacing { tolerance: times * PLANE, nearest, ..spacing }, longer * rings::ASPECT, most)
    };
    match tries.find_map(rings) {
        Some(piece) => Ok(piece),
        None if domain.is_convex() => Ok(Lattice::fit(spacing, most).piece(domain)),
        None => tiles::piece(&spacing, most)
            .ok_or_else(|| io::Error::other("the domain has no grid that ends so far inside")),
    }
}

/// Writes a mesh's cells as curved Lagrange cells. The cell array `depth` is −log₁₀ of the gap, and 0 in the core.
pub fn write_mesh(path: impl AsRef<Path>, mesh: &Mesh) -> io::Result<()> {
    let mut piece = curved_cells(mesh).0;
    let depth = |cell: usize| mesh.gaps_of(cell).map_or(0.0, |[_, outer]| -outer.log10());
    piece.cell_arrays.push(Array::new("depth", 1, (0..mesh.cells().len()).map(depth).collect()));
    piece.write(path.as_ref())
}

/// Writes functions of a space, each with its name, on the mesh's cells as curved Lagrange cells.
pub fn write_fields(path: impl AsRef<Path>, space: &Space, fields: &[(&str, &DVector<f64>)]) -> io::Result<()> {
    let (mut piece, points) = curved_cells(space.mesh());
    for (name, u) in fields {
        space.check(u).map_err(io::Error::other)?;
        let in_cell = |cell: usize| {
            let nodal = space.at_nodes(cell, u.as_slice());
            points.iter().map(move |xi| space.in_cell(cell, &nodal, xi).0)
        };
        piece.point_arrays.push(Array::new(name, 1, (0..space.mesh().cells().len()).flat_map(in_cell).collect()));
    }
    piece.write(path.as_ref())
}

/// Each cell with points of its own, and the coordinates that those have in every cell.
fn curved_cells(mesh: &Mesh) -> (Piece, Vec<[f64; 3]>) {
    /// The order by dimension, at which a quarter of a circle looks round, and a solid's file stays small.
    const ORDERS: [usize; 3] = [6, 6, 3];
    let (dimension, order) = (mesh.dimension(), ORDERS[mesh.dimension() - 1]);
    let mut piece = cells::of_mesh(mesh, order);
    piece.points.iter_mut().for_each(|x| *x += mesh.domain().centre());
    let node = |k: usize| grid_index(k, order + 1).map(|i| i as f64 / order as f64);
    (piece, (0..(order + 1).pow(dimension as u32)).map(node).collect())
}

/// Writes polylines in the user's coordinates, with arrays that hold one value for each point.
pub fn write_lines(path: impl AsRef<Path>, lines: &[Vec<Vec3>], arrays: &[(&str, Vec<f64>)]) -> io::Result<()> {
    let mut piece = Piece::default();
    for line in lines {
        // Separate segments, for meshio reads no polyline.
        let first = piece.points.len();
        piece.points.extend(line);
        (first + 1..piece.points.len()).for_each(|end| piece.add_cell(CellType::Line, [end - 1, end]));
    }
    piece.point_arrays = arrays.iter().map(|(name, values)| Array::new(name, 1, values.clone())).collect();
    piece.write(path.as_ref())
}
