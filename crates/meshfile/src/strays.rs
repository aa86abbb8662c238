//! Cells that are left out of the domain, though they reach beyond it.

use crate::point::Point;
use crate::precision::bounds;
use crate::raw::RawMesh;

/// A node is beyond the others by more than this share of their extent, which is twice the greatest rounding.
const MARGIN: f64 = 2e-3;
/// An axis counts as at least this share of the diagonal, so that noise across a plane is no distance.
const LEAST_EXTENT: f64 = 1e-2;
/// The directions that are tried have whole components up to this, which leaves at most 19° between them in a plane.
const STEPS: i8 = 3;

/// The place of one of the `candidates` that no cell uses, and that lies outside the hull of those that are used.
pub(crate) fn beyond(mesh: &RawMesh, candidates: impl Iterator<Item = usize>) -> Option<String> {
    let mut candidates = candidates.peekable();
    candidates.peek()?;
    let mut is_known = vec![false; mesh.nodes.len()];
    mesh.cells.nodes.iter().for_each(|&node| is_known[node as usize] = true);
    let is_used = is_known.clone();
    let strays: Vec<Point> =
        candidates.filter(|&node| !std::mem::replace(&mut is_known[node], true)).map(|node| mesh.point(node)).collect();
    if strays.is_empty() {
        return None;
    }
    let used: Vec<[f64; 3]> = mesh.nodes.iter().zip(is_used).filter(|pair| pair.1).map(|pair| *pair.0).collect();
    let [low, high] = bounds(&used);
    let extent = (high - low).map(|extent| extent.max(LEAST_EXTENT * (high - low).norm()));
    let steps = || (-STEPS..=STEPS).map(f64::from);
    let directions = steps().flat_map(|x| steps().flat_map(move |y| steps().map(move |z| Point::new(x, y, z))));
    let stray = directions.filter_map(|direction| direction.try_normalize(0.0)).find_map(|direction| {
        let slope = direction.component_div(&extent);
        let height = |x: &Point| (x - low).dot(&slope);
        let (top, stray) = strays.iter().map(|x| (height(x), x)).max_by(|a, b| a.0.total_cmp(&b.0))?;
        used.iter().all(|&x| height(&x.into()) < top - MARGIN).then_some(stray)
    })?;
    let shown = stray.map(|x| if x.abs() < f64::from(f32::EPSILON) * extent.min() { 0.0 } else { x as f32 });
    Some(format!("({}, {}, {})", shown.x, shown.y, shown.z))
}

/// Warns of lines beyond the faces of a file, and of faces beyond its solid cells.
pub(crate) fn check_lesser_cells(mesh: &mut RawMesh) {
    let lesser = std::mem::take(&mut mesh.lesser_nodes);
    if let Some(at) = beyond(mesh, lesser.iter().map(|&node| node as usize)) {
        let (read, ignored) = if mesh.dimension == 3 { ("solid cells", "faces or lines") } else { ("faces", "lines") };
        mesh.notes.warn(format!(
            "the domain is read from the {read} alone, but the file's {ignored} reach beyond them, to {at}; fill all of the domain with {read}, or keep only its boundary"
        ));
    }
}
