//! All that a file says about a domain, with the repairs that it needs.

use crate::error::{Error, Result};
use crate::facets::Facet;
use crate::frame::Frame;
use crate::notes::{Notes, counted};
use crate::outline::{Outline, SLIT, Search};
use crate::precision::Precision;
use crate::raw::{Content, RawMesh};
use crate::sides::{self, Side};
use crate::{Group, Options, Region, chains, embedding, solid, strays, tidy, weld};

/// What a file holds, whether or not its domain is convex.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The dimension of the domain: 1, 2 or 3.
    pub dimension: usize,
    /// The same as [`Region::nodes`].
    pub nodes: Vec<[f64; 3]>,
    /// For a plane domain, each closed part of its boundary: counter-clockwise, and the largest first.
    pub loops: Vec<Vec<BoundaryEdge>>,
    /// For a solid, the facets of its surface, counter-clockwise from outside. Those of a list are the triangles of its hull.
    pub facets: Vec<BoundaryFacet>,
    /// The physical groups, in the order of their dimensions and tags.
    pub groups: Vec<Group>,
    /// The same as [`Region::notes`].
    pub notes: Vec<String>,
    /// The convex region, or why the file describes none.
    pub region: std::result::Result<Region, Error>,
    /// The same, but a plane region need not be convex, and may have holes.
    pub connected: std::result::Result<Region, Error>,
}

/// A facet on the boundary of a solid, by indices into [`Reading::nodes`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BoundaryFacet {
    /// In their order around it.
    pub corners: Vec<usize>,
    /// Its further nodes, at the second order.
    pub others: Vec<usize>,
}

/// An edge on the boundary of a plane mesh.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BoundaryEdge {
    /// Its start and its end, as indices into [`Reading::nodes`].
    pub ends: [usize; 2],
    /// Its control points, as a cubic Bézier curve.
    pub control: [[f64; 2]; 4],
}

pub(crate) fn interpret(mut mesh: RawMesh, options: &Options) -> Result<Reading> {
    let (dimension, precision, outline) = repair(&mut mesh, options).map_err(|error| mesh.notes.explain(error))?;
    let Outline { loops, facets, on_boundary, boundary, mut notes } = outline;
    let (frame, mut own) = (Frame { nodes: &mesh.nodes, dimension, precision: &precision }, Notes::default());
    let facet = |facet: &Facet| BoundaryFacet {
        corners: facet.corners().collect(),
        others: facet.nodes().skip(facet.corners().count()).collect(),
    };
    let mut facets: Vec<BoundaryFacet> = facets.iter().map(facet).collect();
    if dimension == 3 && mesh.is_list() && boundary.is_ok() {
        facets = solid::hull_of_list(&frame)
            .into_iter()
            .map(|corners| BoundaryFacet { corners: corners.into(), others: Vec::new() })
            .collect();
    }
    let is_dented = dimension == 2 && boundary.is_err();
    let connected = is_dented.then(|| chains::boundary(&mesh, &frame, &loops, options, &mut own)).flatten();
    if connected.as_ref().is_some_and(Result::is_ok) {
        // What was noted of a list's hull no longer holds.
        notes.0.retain(|_| !mesh.is_list());
        notes.0.append(&mut own.0);
    }
    let boundaries = [connected.unwrap_or_else(|| boundary.clone()), boundary];
    let boundaries = boundaries.map(|boundary| boundary.map_err(|error| mesh.notes.explain(error)));
    let mut notes = [mesh.notes.0, notes.0].concat();
    if options.smooth && dimension == 1 {
        notes.push("`smooth` does not apply to an interval, and was ignored".into());
    }
    let RawMesh { format, nodes, cells, labels, .. } = mesh;
    let region = |boundary| Region {
        dimension,
        format: format.clone(),
        boundary,
        nodes: nodes.clone(),
        on_boundary: on_boundary.clone(),
        cells: cells.clone(),
        notes: notes.clone(),
    };
    let [connected, region] = boundaries.map(|boundary| boundary.map(region));
    let edge = |edge: crate::edges::Edge| BoundaryEdge { ends: edge.ends, control: edge.control.map(|x| [x.x, x.y]) };
    let loops = loops.into_iter().map(|chain| chain.into_iter().map(edge).collect()).collect();
    Ok(Reading { dimension, nodes, loops, facets, groups: labels.into_groups(), notes, region, connected })
}

/// Gives the dimension, the precision and the outline. Nodes are moved and seams closed only if the mesh is no convex piece as it is.
fn repair(mesh: &mut RawMesh, options: &Options) -> Result<(usize, Precision, Outline)> {
    strays::check_lesser_cells(mesh);
    let copies = if mesh.is_list() { None } else { tidy::merge_nodes(mesh) };
    let dimension = embedding::settle(mesh)?;
    tidy_cells(mesh, dimension)?;
    let sides = sides::unshared(&mesh.cells);
    let precision = Precision::of(&boundary_nodes(mesh, dimension, &sides), dimension);
    let search = |mesh: &RawMesh, sides: &[Side], closes_seams: bool| {
        let frame = Frame { nodes: &mesh.nodes, dimension, precision: &precision };
        Search { mesh, frame, sides, options, closes_seams }.outline()
    };
    let mut outline = search(mesh, &sides, false);
    let needs_repair = !mesh.is_list() && !outline.as_ref().is_ok_and(|outline| outline.boundary.is_ok());
    let frame = Frame { nodes: &mesh.nodes, dimension, precision: &precision };
    let originals = needs_repair.then(|| weld::originals(&frame, &sides));
    if let Some((count, node)) = copies.filter(|_| mesh.content != Content::Facets) {
        let (count, at) = (counted(count, "node"), frame.show_node(node));
        mesh.notes
            .repair(format!("closed a seam by merging {count} with others at the same place, as at {at}; {SLIT}"));
    }
    if let Some(originals) = originals {
        let moved: Vec<usize> = (0..originals.len()).filter(|&node| originals[node] != node).collect();
        if let Some(&first) = moved.first() {
            let (count, at) = (counted(moved.len(), "node"), frame.show_node(first));
            mesh.notes.repair(format!(
                "closed a seam by merging {count} with others that differ only by rounding, as at {at}; {SLIT}"
            ));
            moved.iter().for_each(|&node| mesh.nodes[node] = mesh.nodes[originals[node]]);
            tidy::merge_nodes(mesh);
            tidy_cells(mesh, dimension)?;
            outline = search(mesh, &sides::unshared(&mesh.cells), true);
        } else {
            outline = search(mesh, &sides, true);
        }
    }
    let outline = outline?;
    Ok((dimension, precision, outline))
}

fn tidy_cells(mesh: &mut RawMesh, dimension: usize) -> Result<()> {
    if mesh.is_list() {
        return Ok(());
    }
    tidy::drop_spare_cells(mesh, mesh.dimension == 2 && dimension == 3);
    if mesh.dimension == dimension {
        tidy::orient(mesh);
    }
    if mesh.cells.is_empty() { Err(Error::new("all the cells have collapsed, and enclose nothing")) } else { Ok(()) }
}

/// The nodes whose digits tell the precision of the boundary.
fn boundary_nodes(mesh: &RawMesh, dimension: usize, sides: &[Side]) -> Vec<[f64; 3]> {
    let mut is_near = vec![mesh.dimension < dimension || sides.is_empty(); mesh.nodes.len()];
    for side in sides {
        side.corners().for_each(|node| is_near[node] = true);
        side.nodes[side.kind.corners..].iter().for_each(|&node| is_near[node as usize] = true);
    }
    mesh.nodes.iter().zip(is_near).filter(|pair| pair.1).map(|pair| *pair.0).collect()
}
