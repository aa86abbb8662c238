//! Unused and coinciding nodes, and repeated, collapsed and inverted cells.

use rustc_hash::FxHashMap;

use crate::groups::UNUSED;
use crate::kinds::Kind;
use crate::notes::counted;
use crate::point::Point;
use crate::raw::RawMesh;
use crate::sides::{self, NO_NODE, least_four};
use crate::strays;

/// Drops unused nodes, and merges those at one place. Gives the number of copies, and the node of one.
pub(crate) fn merge_nodes(mesh: &mut RawMesh) -> Option<(usize, usize)> {
    let mut numbers = vec![UNUSED; mesh.nodes.len()];
    mesh.cells.nodes.iter().for_each(|&node| numbers[node as usize] = 0);
    // The bytes are swapped because the low bits of a short decimal are often all zero.
    let key = |node: &[f64; 3]| node.map(|x| (x + 0.0).to_bits().swap_bytes());
    let mut known = FxHashMap::with_capacity_and_hasher(numbers.len().min(mesh.cells.len()), Default::default());
    let (mut nodes, mut copies) = (Vec::new(), None);
    for (number, node) in numbers.iter_mut().zip(&mesh.nodes).filter(|pair| *pair.0 == 0) {
        *number = *known.entry(key(node)).or_insert(nodes.len() as u32);
        if *number as usize == nodes.len() {
            nodes.push(*node);
        } else {
            copies.get_or_insert((0, *number as usize)).0 += 1;
        }
    }
    // A group may have its own copies of the mesh's nodes.
    for (number, node) in numbers.iter_mut().zip(&mesh.nodes).filter(|pair| *pair.0 == UNUSED) {
        *number = known.get(&key(node)).copied().unwrap_or(UNUSED);
    }
    mesh.renumber(&numbers);
    mesh.nodes = nodes;
    copies
}

fn corners((vtk, nodes): (u8, &[u32])) -> &[u32] {
    &nodes[..Kind::of(vtk, nodes.len()).map_or(0, |kind| kind.corners)]
}

/// Whether a ring of nodes runs from its least node to the lesser neighbour.
fn runs_forward(ring: &[u32]) -> bool {
    let least = (0..ring.len()).min_by_key(|&k| ring[k]).unwrap_or(0);
    ring[(least + 1) % ring.len()] < ring[(least + ring.len() - 1) % ring.len()]
}

/// Drops collapsed cells, such as join triangle strips, and repeated ones, which Gmsh 2.2 writes for each group.
///
/// On a surface, two facets back to back are a wall between bodies, and both go.
pub(crate) fn drop_spare_cells(mesh: &mut RawMesh, is_surface: bool) {
    let (cells, dimension) = (&mesh.cells, mesh.dimension);
    let ring = |cell: u32| corners(cells.get(cell as usize));
    let names = (0..cells.len() as u32).map(|cell| (least_four(ring(cell).iter().copied()), cell));
    let names = sides::sorted(names.filter(|(name, _)| name[dimension] != NO_NODE).collect());
    let all_corners = |cell: u32| {
        let mut corners = ring(cell).to_vec();
        corners.sort_unstable();
        corners.dedup();
        // Two curved lines between the same ends are an outline.
        (corners, if dimension == 1 { least_four(cells.get(cell as usize).1.iter().copied()) } else { [0; 4] })
    };
    let (mut kept, mut walls) = (vec![false; cells.len()], Vec::new());
    for run in names.chunk_by(|a, b| a.0 == b.0) {
        if let [(_, only)] = run {
            kept[*only as usize] = true;
            continue;
        }
        let mut alike: Vec<_> = run.iter().map(|&(_, cell)| (all_corners(cell), cell)).collect();
        alike.sort_unstable();
        for copies in alike.chunk_by(|a, b| a.0 == b.0) {
            let first = copies[0].1;
            kept[first as usize] = true;
            if is_surface && copies.iter().any(|copy| runs_forward(ring(copy.1)) != runs_forward(ring(first))) {
                walls.push(first as usize);
            }
        }
    }
    let distinct = kept.iter().filter(|&&kept| kept).count();
    if distinct < cells.len() {
        mesh.notes.repair(format!(
            "dropped {} that repeat others or have collapsed",
            counted(cells.len() - distinct, "cell")
        ));
    }
    // If all are back to back, the surface was merely written from both sides.
    if !walls.is_empty() && walls.len() < distinct {
        walls.iter().for_each(|&cell| kept[cell] = false);
        mesh.notes.repair(format!(
            "closed a seam: {} lay back to back with another, as between two bodies or in a fin",
            counted(walls.len(), "facet")
        ));
    }
    if kept.contains(&false) {
        let dropped = (0..kept.len()).filter(|&cell| !kept[cell]).flat_map(|cell| mesh.cells.get(cell).1);
        let dropped: Vec<usize> = dropped.map(|&node| node as usize).collect();
        mesh.cells.retain(|cell, _| kept[cell]);
        if let Some(at) = strays::beyond(mesh, dropped.into_iter()) {
            mesh.notes.warn(format!(
                "the domain stops short of {at}, which only a fin of no thickness reaches; if that is a tip of the domain, mesh it more finely"
            ));
        }
    }
}

/// Turns the cells that are inside out. Plane cells then run counter-clockwise.
pub(crate) fn orient(mesh: &mut RawMesh) {
    for cell in 0..mesh.cells.len() {
        let (vtk, nodes) = mesh.cells.get_mut(cell);
        let Some(kind) = Kind::of(vtk, nodes.len()).filter(|kind| kind.dimension > 1) else { continue };
        let point = |k: usize| Point::from(mesh.nodes[nodes[k] as usize]) - Point::from(mesh.nodes[nodes[0] as usize]);
        let area = |first: usize, count: usize| {
            (0..count).map(|k| point(first + k).cross(&point(first + (k + 1) % count))).sum::<Point>()
        };
        let mean = |first: usize, count: usize| (first..first + count).map(point).sum::<Point>() / count as f64;
        let measure = match (kind.dimension, kind.corners) {
            (2, corners) => area(0, corners).z,
            (_, corners @ (4 | 5)) => area(0, corners - 1).dot(&(point(corners - 1) - mean(0, corners - 1))),
            (_, corners) => {
                let half = corners / 2;
                (area(0, half) + area(half, half)).dot(&(mean(half, half) - mean(0, half)))
            }
        };
        if measure < 0.0 {
            let turned: Vec<u32> = kind.mirrored(nodes.len()).into_iter().map(|k| nodes[k]).collect();
            nodes.copy_from_slice(&turned);
        }
    }
}
