//! Frozen: how the release that wrote version 1 of the saved solution found corners and cut faces. Those files depend on it.

use std::f64::consts::TAU;

use crate::Vec3;

/// A polyhedron with more faces than this kept its triangles.
pub(super) const MOST_QUARTERED: usize = 32;

/// Finds at most one corner in each of 128 arcs.
pub(super) fn corner_angles(normal: &dyn Fn(f64) -> Vec3) -> Vec<f64> {
    const SAMPLES: usize = 128;
    let search = |k: usize| {
        // The offset keeps the samples off the axes, where corners like to be.
        let mut ends = [k, k + 1].map(|k| (k as f64 + 0.37) * TAU / SAMPLES as f64).map(|angle| (angle, normal(angle)));
        for _ in 0..44 {
            if (ends[0].1 - ends[1].1).norm() < 1e-2 {
                return None;
            }
            let angle = 0.5 * (ends[0].0 + ends[1].0);
            let middle = (angle, normal(angle));
            let calmer = usize::from((middle.1 - ends[0].1).norm() > (middle.1 - ends[1].1).norm());
            ends[calmer] = middle;
        }
        Some(ends[0].0)
    };
    (0..SAMPLES).filter_map(search).collect()
}
