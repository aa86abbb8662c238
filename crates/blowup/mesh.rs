//! Domains from mesh files, and the meshes that blowup builds.

use std::path::Path;
use std::sync::Arc;

use blowup_mesh::{FittedSurface, SurfaceFacet, smooth_faces};
use blowup_meshfile::Reading;
use serde::{Deserialize, Serialize};

pub use blowup_mesh::{Mesh, Quality};
pub use blowup_meshfile::{Column, DecimalMark, Layout, Options, Points, Region, is_warning, read_points};
pub use blowup_post::write_mesh;
pub use blowup_solver::initial_mesh;

use crate::{Domain, FileError, Vec3};

/// The start of a note that suggests another key.
pub const HINT: &str = "hint: ";
/// The greatest ratio between the extents of a domain from a file, as for a box. The solver fails on thinner ones.
const MOST_ASPECT: f64 = 1e6;

/// The domain inside a mesh, a closed surface, an outline or a list of points, and what was read.
///
/// [`Region::notes`] tells of each repair, and [warns](is_warning) where the file can be read in two ways.
pub fn read(path: impl AsRef<Path>) -> Result<(Domain, Region), FileError> {
    read_with(path, &Options::default(), &Layout::default())
}

/// The same with options, such as to read a faceted boundary as a smooth one, and with the layout of a list.
pub fn read_with(path: impl AsRef<Path>, options: &Options, layout: &Layout) -> Result<(Domain, Region), FileError> {
    read_with_groups(path, options, layout).map(|(domain, region, _)| (domain, region))
}

/// A physical group of a mesh's sides, for [`Wall::covering`](crate::Wall::covering).
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Group {
    /// Its name, or else its number.
    pub name: String,
    /// Its number.
    pub tag: i64,
    /// The corners of each of its cells.
    pub cells: Arc<[Vec<[f64; 3]>]>,
}

impl Group {
    /// The group of this name, or else of this number.
    pub(crate) fn find<'a>(groups: &'a [Self], name: &str) -> Option<&'a Self> {
        let numbered = || groups.iter().find(|group| group.tag.to_string() == name);
        groups.iter().find(|group| group.name == name).or_else(numbered)
    }
}

/// [`read_with`], and the file's groups of one dimension less than the domain.
pub fn read_with_groups(
    path: impl AsRef<Path>,
    options: &Options,
    layout: &Layout,
) -> Result<(Domain, Region, Vec<Group>), FileError> {
    /// VTK's types of quadrilaterals. Every other side is a simplex.
    const QUADRILATERALS: [u8; 4] = [9, 23, 28, 70];
    let Reading { dimension, nodes, facets, groups, region: convex, connected: region, .. } =
        blowup_meshfile::inspect(path.as_ref(), options, layout)?;
    let corners = |(kind, cell): (u8, &[u32])| {
        cell.iter()
            .take(dimension + usize::from(QUADRILATERALS.contains(&kind)))
            .map(|&node| nodes[node as usize])
            .collect()
    };
    let group = |group: &blowup_meshfile::Group| Group {
        name: group.name.clone().unwrap_or_else(|| group.tag.to_string()),
        tag: group.tag,
        cells: group.cells().map(corners).collect(),
    };
    let (groups, mut region): (_, Region) =
        (groups.iter().filter(|group| group.dimension + 1 == dimension).map(group).collect(), region?);
    if let Some((cause, help)) = too_thin(&region, &layout.axes) {
        return Err(FileError::plain(cause, help));
    }
    let points: Vec<Vec3> = nodes.iter().map(|&node| node.into()).collect();
    let facets: Vec<_> =
        facets.into_iter().map(|facet| SurfaceFacet { corners: facet.corners, others: facet.others }).collect();
    if dimension == 3 && options.smooth {
        let surface = FittedSurface::new(&points, &facets, options.corner_degrees())?;
        let faces = format!("{} smooth face{}", surface.faces(), if surface.faces() == 1 { "" } else { "s" });
        // The hull of the facets is no longer the domain.
        region.notes.retain(|note| !note.contains("convex hull"));
        let (miss, bulge) = (surface.deviation(), surface.bulge(&points, &facets));
        region.notes.push(format!(
            "fitted {faces}, which no node misses by more than {miss:.1e}, up to {bulge:.1e} outside the facets"
        ));
        let domain = Domain::fitted(&surface)?;
        region.notes.extend(loose_fit(miss / domain.inradius()));
        return Ok((domain, region, groups));
    }
    let domain = Domain::from_boundary(&region.boundary).map_err(|error| match convex {
        // The points of a list may not have been meant to be joined in their order.
        Err(dent) if region.cells.is_empty() => {
            let help = format!("{}\njoined in their order, {error}", dent.help().unwrap_or_default());
            FileError::plain(dent.to_string(), help)
        }
        _ => FileError::plain(format!("{}: {error}", path.as_ref().display()), error.help),
    })?;
    if dimension == 3 && looks_sampled(&domain, &points, &facets, options.corner_degrees()) {
        region.notes.push(format!(
            "{HINT}the facets look like samples of a smooth surface; smooth = true solves in that, far sooner"
        ));
    }
    Ok((domain, region, groups))
}

/// Whether a solid has many facets for each of its smooth faces, and a fit passes close to its nodes.
fn looks_sampled(domain: &Domain, nodes: &[Vec3], facets: &[SurfaceFacet], angle: f64) -> bool {
    const FACETS_PER_FACE: usize = 8;
    /// As a share of the inradius.
    const CLOSE: f64 = 3e-3;
    domain.has_many_facets()
        && domain.facets() > FACETS_PER_FACE * smooth_faces(nodes, facets, angle).len()
        && FittedSurface::new(nodes, facets, angle).is_ok_and(|fit| fit.deviation() < CLOSE * domain.inradius())
}

/// What was read and how to rescale it, if its extents differ too much.
fn too_thin(region: &Region, axes: &[String]) -> Option<(String, String)> {
    let range = |axis: usize| {
        let coordinates = region.nodes.iter().map(|node| node[axis]);
        [coordinates.clone().fold(f64::INFINITY, f64::min), coordinates.fold(f64::NEG_INFINITY, f64::max)]
    };
    let bounds: Vec<[f64; 2]> = (0..region.dimension).map(range).collect();
    let extents = || bounds.iter().map(|[low, high]| high - low);
    let aspect = extents().fold(0.0, f64::max) / extents().fold(f64::INFINITY, f64::min);
    if aspect <= MOST_ASPECT {
        return None;
    }
    let shown: Vec<String> = bounds.iter().map(|[low, high]| format!("[{low:?}, {high:?}]")).collect();
    let cause = format!(
        "the domain is too thin to solve: it was read as {}D in {}, which is {aspect:.1e} times as long as wide, and the limit is {MOST_ASPECT:e}",
        region.dimension,
        shown.join(" × ")
    );
    let step = |(axis, extent): (usize, f64)| {
        let (name, power) = (axes.get(axis).map_or(["x", "y", "z"][axis], String::as_str), extent.log10().round());
        (power != 0.0)
            .then(|| format!("{} {name} by 1e{}", if power > 0.0 { "divide" } else { "multiply" }, power.abs()))
    };
    let steps: Vec<String> = extents().enumerate().filter_map(step).collect();
    let advice = format!(
        "use units in which the axes have similar scales: in the file, {}, and state the equation in the new units",
        steps.join(" and ")
    );
    // A doubtful reading may be the true cause.
    let doubts = region.notes.iter().filter(|note| is_warning(note)).cloned();
    Some((cause, doubts.chain([advice]).collect::<Vec<_>>().join("\n")))
}

/// A hint, if a fit misses a node by more than rounding explains. The `miss` is a share of the inradius.
fn loose_fit(miss: f64) -> Option<String> {
    /// What three decimals may leave in a solid of unit size.
    const ROUNDING: f64 = 2e-3;
    (miss > ROUNDING).then(|| {
        format!(
            "{HINT}the fit misses a node by {:.1} % of the inradius, so u and λ may be off by about as much, which the error estimate \
             leaves out. If the nodes are exact, give the solid as `implicit`, or leave `smooth` out",
            100.0 * miss
        )
    })
}
