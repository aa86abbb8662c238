//! Where the controlled process spends its time.

use blowup_assembly::gauss;
use blowup_dense::threads;
use blowup_mesh::{Domain, InputError, Mat3, Vec3, bisect, grid_index};

/// About how many rays run from the centre to the boundary, in one, two and three dimensions.
const RAYS: [usize; 3] = [2, 2_000, 12_000];

/// The share of a density that lies within `distance` of the boundary.
///
/// The integral runs along rays from the centre, each cut where it enters the strip, so that no rule spans the cut.
pub fn share_within(domain: &Domain, density: impl Fn(&Vec3) -> f64 + Sync, distance: f64) -> Result<f64, InputError> {
    if distance.is_nan() || distance <= 0.0 {
        return Err(InputError::new("within", format!("the distance is {distance}"), "use a distance above 0"));
    }
    if !domain.is_convex() {
        let message = "rays from the centre cover only a convex domain";
        return Err(InputError::new("within", message, "use `Density::share_within`, which serves every domain"));
    }
    let (dimension, rule) = (domain.dimension(), gauss(5));
    let per_facet = RAYS[dimension - 1] as f64 / domain.facets() as f64;
    let across = composite(&gauss(2), (0.5 * per_facet.powf(1.0 / (dimension.max(2) - 1) as f64)).ceil() as usize);
    let count = across.len().pow(dimension as u32 - 1);
    let ray = |k: usize| {
        let index = grid_index(k % count, across.len());
        let xi = [0, 1].map(|axis| if axis + 1 < dimension { across[index[axis]].0 } else { 0.0 });
        let weight: f64 = index[..dimension - 1].iter().map(|&i| across[i].1).product();
        let (end, volume) = cone(domain, k / count, xi);
        let mass = |from: f64, to: f64| {
            let radial = |t: f64| density(&(end * t)) * t.powi(dimension as i32 - 1);
            weight * volume * toward_one(&rule, from, to, radial)
        };
        let [enter, leave] = deep_part(|t| domain.d(&(end * t)) - distance);
        [mass(0.0, enter) + mass(leave, 1.0), mass(enter, leave)]
    };
    let masses: Vec<[f64; 2]> = threads::map(true, domain.facets() * count, ray);
    let [near, far] = [0, 1].map(|part| masses.iter().map(|mass| mass[part]).sum::<f64>());
    Ok(near / (near + far))
}

/// The nodes and weights of a rule, repeated on equal panels of the unit interval.
fn composite((nodes, weights): &(Vec<f64>, Vec<f64>), panels: usize) -> Vec<(f64, f64)> {
    let n = panels as f64;
    (0..panels).flat_map(|k| nodes.iter().zip(weights).map(move |(t, w)| ((k as f64 + t) / n, w / n))).collect()
}

/// A boundary point, and the Jacobian there of the map from the facet's parameters and the gauge.
fn cone(domain: &Domain, facet: usize, xi: [f64; 2]) -> (Vec3, f64) {
    const NUDGE: f64 = 1e-5;
    let (end, mut frame) = (domain.boundary(facet, xi).point, Mat3::identity());
    frame.set_column(0, &end);
    for axis in 0..domain.dimension() - 1 {
        let beside =
            |by: f64| domain.boundary(facet, std::array::from_fn(|k| if k == axis { xi[k] + by } else { xi[k] })).point;
        frame.set_column(axis + 1, &((beside(NUDGE) - beside(-NUDGE)) / (2.0 * NUDGE)));
    }
    (end, frame.determinant().abs())
}

/// An integral over part of the unit interval, on panels that shrink toward 1, where a density is a power of 1 − t.
fn toward_one((nodes, weights): &(Vec<f64>, Vec<f64>), from: f64, to: f64, integrand: impl Fn(f64) -> f64) -> f64 {
    let (mut sum, mut start) = (0.0, from);
    while start < to {
        let last = 1.0 - start < 0.02 * (1.0 - from) || 1.0 - start < 1e-12;
        let end = if last { to } else { to.min(start + (0.6 * (1.0 - start)).min(0.125)) };
        let values = nodes.iter().zip(weights).map(|(t, w)| w * integrand(start + t * (end - start)));
        sum += (end - start) * values.sum::<f64>();
        start = end;
    }
    sum
}

/// The part of [0, 1) on which a concave function is positive, given that it is negative at 1. It may be empty.
fn deep_part(excess: impl Fn(f64) -> f64) -> [f64; 2] {
    let root = |inside: f64, outside: f64| bisect([inside, outside], 45, |t| excess(t) > 0.0)[0];
    if excess(0.0) > 0.0 {
        return [0.0, root(0.0, 1.0)];
    }
    // The centre itself is in the strip, and it need not be the deepest point of the ray.
    let narrow = |[low, high]: [f64; 2], _| {
        let [left, right] = [0.45, 0.55].map(|t| low + t * (high - low));
        if excess(left) < excess(right) { [left, high] } else { [low, right] }
    };
    let peak = (0..25).fold([0.0, 1.0], narrow)[0];
    if excess(peak) > 0.0 { [root(peak, 0.0), root(peak, 1.0)] } else { [0.0; 2] }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_uniform_density_gives_the_share_of_the_volume() {
        let share = |domain: &Domain, distance| share_within(domain, |_| 1.0, distance).unwrap();
        let disc = Domain::ellipse([2.0, 2.0]).unwrap();
        assert!((share(&disc, 0.5) - (1.0 - 0.75 * 0.75)).abs() < 1e-8);
        assert_eq!(share(&disc, 3.0), 1.0);
        // This trapezium is deepest away from its centroid. Its inner part at the depth 0.95 is a right triangle.
        let trapezium = Domain::polygon(&[[0.0, 0.0], [8.0, 0.0], [8.0, 0.75], [0.0, 2.25]], None).unwrap();
        let (depth, slope) = (0.95, 1.5_f64 / 8.0);
        let height = 2.25 - slope * depth - depth * slope.hypot(1.0) - depth;
        assert!(trapezium.d(&Vec3::zeros()) < depth);
        assert!((1.0 - share(&trapezium, depth) - 0.5 * height * height / slope / 12.0).abs() < 2e-5);
    }
}
