//! Meshes of domains that are not convex.

use std::f64::consts::TAU;

use blowup_mesh::{Domain, Mesh, Vec3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn shoelace(ring: &[[f64; 2]]) -> f64 {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(a, b)| 0.5 * (a[0] * b[1] - a[1] * b[0])).sum()
}

fn distance_to(ring: &[[f64; 2]], x: &Vec3) -> f64 {
    let sides =
        ring.iter().zip(ring.iter().cycle().skip(1)).map(|(a, b)| [a, b].map(|end| Vec3::new(end[0], end[1], 0.0)));
    sides
        .map(|[a, b]| (a.lerp(&b, ((x - a).dot(&(b - a)) / (b - a).norm_squared()).clamp(0.0, 1.0)) - x).norm())
        .fold(f64::MAX, f64::min)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, max_shrink_iters: 0, rng_seed: RngSeed::Fixed(18), failure_persistence: None, ..Default::default() })]

    /// The outline has spikes and notches of any sharpness, and the hole may come very close to it.
    #[test]
    fn cells_cover_a_ragged_star_just_once(radii in prop::collection::vec(0.05..1.0_f64, 5..60), clearance in -4.0..0.0_f64) {
        let angle = |k: usize| TAU * k as f64 / radii.len() as f64;
        let ring: Vec<[f64; 2]> = radii.iter().enumerate().map(|(k, r)| [r * angle(k).cos(), r * angle(k).sin()]).collect();
        let radius = distance_to(&ring, &Vec3::zeros()) * (1.0 - 0.99 * 10_f64.powf(clearance));
        let domain = Domain::polygon(&ring, None).unwrap().without(&[Domain::ellipse([radius; 2]).unwrap()]).unwrap();
        let mesh = Mesh::new(&domain, &[0.5, 0.1, 1e-2, 1e-4, 1e-6]);
        let (quality, area) = (mesh.quality(), shoelace(&ring) - 0.5 * TAU * radius * radius);
        prop_assert!(quality.min_scaled_jacobian > 0.0 && (quality.measure / area - 1.0).abs() < 1e-4, "{quality:?} against {area}");
        for cell in 0..mesh.cells().len() {
            let x = mesh.map(cell, &[0.31, 0.57, 0.0]).point;
            let (place, user) = (mesh.locate(&x).unwrap(), x + domain.centre());
            prop_assert!(place.cell == cell && (mesh.map(cell, &place.xi).point - x).norm() < 1e-11);
            prop_assert!((domain.d(&x) - distance_to(&ring, &user).min(user.norm() - radius)).abs() < 1e-13);
        }
        prop_assert!(mesh.locate(&-domain.centre()).is_none());
    }
}
