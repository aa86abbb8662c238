//! VTK's less common cells, as the kinds that the rest of the crate knows.

use crate::error::{Error, Result};
use crate::kinds::Kind;
use crate::point::Point;
use crate::raw::{ORDERS, RawMesh};

/// A node is on a flat side within this share of the cell's size, which allows for six digits.
const FLATNESS: f64 = 1e-5;
/// No program writes cells of a higher order.
const MOST_ORDER: usize = 12;

impl RawMesh {
    /// Adds a cell of any VTK type, with indices into the nodes that are known.
    pub fn add_cell(&mut self, vtk: usize, nodes: &[usize]) -> Result<()> {
        self.require_nodes(nodes)?;
        match u8::try_from(vtk).ok().and_then(|vtk| Kind::of(vtk, nodes.len())) {
            Some(kind) => self.push_cell(kind, vtk, nodes),
            None => add_converted(self, vtk, nodes),
        }
    }
}

fn add_converted(mesh: &mut RawMesh, vtk: usize, nodes: &[usize]) -> Result<()> {
    match (vtk, nodes) {
        (0, _) | (4 | 6, [] | [_]) | (6 | 7, [_, _]) => Ok(()),
        (4, _) => nodes.windows(2).try_for_each(|line| mesh.add_cell(3, line)),
        (6, _) => nodes.windows(3).enumerate().try_for_each(|(k, triangle)| {
            // Every other triangle of a strip is listed backward.
            mesh.add_cell(5, &[triangle[k % 2], triangle[1 - k % 2], triangle[2]])
        }),
        (8, &[a, b, c, d]) => mesh.add_cell(9, &[a, b, d, c]),
        (11, &[a, b, c, d, e, f, g, h]) => mesh.add_cell(12, &[a, b, d, c, e, f, h, g]),
        _ => match (vtk, nodes.len()) {
            (15, 10) | (16, 12) => add_prism(mesh, nodes),
            // These lose the nodes inside their faces, which only a surface of a higher order could follow.
            (37, 19) => mesh.add_cell(27, &nodes[..13]),
            (71, 15) => mesh.add_cell(24, &nodes[..10]),
            (73, 21) => mesh.add_cell(32, &[&nodes[..15], &nodes[17..20]].concat()),
            (73, 18) => mesh.add_cell(32, nodes),
            (72, 27) => add_lagrange_hexahedron(mesh, nodes),
            (_, count) => match straightened(&mesh.nodes, vtk, nodes) {
                Some((linear, corners)) => mesh.add_cell(linear, corners),
                None => {
                    let curved = if (68..=80).contains(&vtk) { "curved " } else { "" };
                    Err(Error::new(format!("a {curved}cell of VTK type {vtk} with {count} nodes is not supported"))
                        .with_help(ORDERS))
                }
            },
        },
    }
}

/// VTK has exchanged the last two edges between its versions, and other writers follow either.
fn add_lagrange_hexahedron(mesh: &mut RawMesh, nodes: &[usize]) -> Result<()> {
    let mut nodes = nodes.to_vec();
    let middle = (mesh.point(nodes[2]) + mesh.point(nodes[6])) / 2.0;
    if (mesh.point(nodes[19]) - middle).norm() < (mesh.point(nodes[18]) - middle).norm() {
        nodes.swap(18, 19);
    }
    mesh.add_cell(29, &nodes)
}

/// The linear type and the corners of a Lagrange or Bézier cell of any order, if its sides are flat.
pub(crate) fn straightened<'a>(points: &[[f64; 3]], vtk: usize, nodes: &'a [usize]) -> Option<(usize, &'a [usize])> {
    let triangular = |n: usize| n * (n + 1) / 2;
    let tetrahedral = |n: usize| n * (n + 1) * (n + 2) / 6;
    // For an order p: the linear type, its corners, all the nodes, and those off the sides.
    let shape = |p: usize| {
        Some(match vtk {
            75 => (3, 2, p + 1, 0),
            69 | 76 => (5, 3, triangular(p + 1), triangular(p.saturating_sub(2))),
            70 | 77 => (9, 4, (p + 1).pow(2), (p - 1).pow(2)),
            71 | 78 => (10, 4, tetrahedral(p + 1), tetrahedral(p.saturating_sub(3))),
            72 | 79 => (12, 8, (p + 1).pow(3), (p - 1).pow(3)),
            73 | 80 => (13, 6, triangular(p + 1) * (p + 1), triangular(p.saturating_sub(2)) * (p - 1)),
            _ => return None,
        })
    };
    let (linear, corners, count, inside) = (1..=MOST_ORDER).filter_map(shape).find(|shape| shape.2 == nodes.len())?;
    let (kind, point) = (Kind::of(linear, corners)?, |k: usize| Point::from(points[nodes[k]]));
    // Measuring each axis by the cell's extent along it keeps a thin cell from passing for a flat one.
    let extent = (1..count).fold(Point::zeros(), |extent, k| extent.sup(&(point(k) - point(0)).abs()));
    let scaled =
        |k: usize| (point(k) - point(0)).zip_map(&extent, |x, extent| if extent > 0.0 { x / extent } else { 0.0 });
    let is_on = |side: usize, x: Point| {
        let ring: Vec<Point> =
            if kind.dimension == 1 { vec![scaled(0), scaled(1)] } else { kind.side(side).map(scaled).collect() };
        let along = (ring[1] - ring[0]).normalize();
        let off = match ring.get(2) {
            Some(third) => along.cross(&(third - ring[0])).normalize().dot(&(x - ring[0])).abs(),
            None => along.cross(&(x - ring[0])).norm(),
        };
        off <= FLATNESS
    };
    // The nodes off the sides come last.
    (corners..count - inside)
        .all(|k| (0..kind.sides()).any(|side| is_on(side, scaled(k))))
        .then(|| (linear.into(), &nodes[..corners]))
}

fn add_prism(mesh: &mut RawMesh, nodes: &[usize]) -> Result<()> {
    let (bottom, top) = nodes.split_at(nodes.len() / 2);
    let wall = |k: usize| vec![bottom[k], bottom[(k + 1) % top.len()], top[(k + 1) % top.len()], top[k]];
    add_polyhedron(mesh, &(0..top.len()).map(wall).chain([bottom.to_vec(), top.to_vec()]).collect::<Vec<_>>())
}

/// The mean of some nodes, to the same bits in whichever order they come.
fn mean<'a>(mesh: &RawMesh, nodes: impl Iterator<Item = &'a usize>) -> Point {
    let mut points: Vec<[f64; 3]> = nodes.map(|&node| mesh.nodes[node]).collect();
    points.sort_by_key(|point| point.map(|x| (x + 0.0).to_bits()));
    // Summing differences keeps a coordinate that all share exact.
    let first = Point::from(points[0]);
    first + points.iter().map(|&point| Point::from(point) - first).sum::<Point>() / points.len() as f64
}

/// Splits a polyhedron into pyramids and tetrahedra about its middle.
pub(crate) fn add_polyhedron(mesh: &mut RawMesh, faces: &[Vec<usize>]) -> Result<()> {
    if faces.len() < 4 || faces.iter().any(|face| face.len() < 3) {
        return Err(Error::new("a polyhedron has fewer than four faces, or a face with fewer than three nodes"));
    }
    faces.iter().try_for_each(|face| mesh.require_nodes(face))?;
    let apex = mesh.new_node(mean(mesh, faces.iter().flatten()))?;
    for face in faces {
        match face[..] {
            [a, b, c] => mesh.add_cell(10, &[a, b, c, apex])?,
            [a, b, c, d] => mesh.add_cell(14, &[a, b, c, d, apex])?,
            _ => {
                let middle = mesh.new_node(mean(mesh, face.iter()))?;
                (0..face.len())
                    .try_for_each(|k| mesh.add_cell(10, &[face[k], face[(k + 1) % face.len()], middle, apex]))?;
            }
        }
    }
    Ok(())
}
