//! The points at which claims are measured.

use blowup_mesh::{BoundaryPoint, Domain, Vec3};

/// About `count` boundary points with their facets, an odd number to a facet so that its middle is among them.
pub(crate) fn rays(domain: &Domain, count: usize) -> Vec<(usize, BoundaryPoint)> {
    let per_axis = (count as f64 / domain.facets() as f64).powf(((domain.dimension() - 1).max(1) as f64).recip());
    let all = domain.boundary_samples(per_axis as usize | 1);
    all.iter().copied().step_by(all.len().div_ceil(2 * count)).collect()
}

/// The centre, and points on rays at these fractions of the way to the boundary.
pub(crate) fn interior(domain: &Domain, count: usize, scales: &[f64]) -> Vec<Vec3> {
    let on_rays = rays(domain, count).into_iter().flat_map(|(_, at)| scales.iter().map(move |&scale| at.scaled(scale)));
    std::iter::once(Vec3::zeros()).chain(on_rays).collect()
}

pub(crate) fn span(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values.into_iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], x| [low.min(x), high.max(x)])
}
