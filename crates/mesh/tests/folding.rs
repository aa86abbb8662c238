//! Sectors of symmetric domains, against the orders of their groups and the geometry of their copies.

use std::f64::consts::TAU;

use blowup_mesh::{Domain, Mesh, Vec3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn regular(sides: usize) -> Vec<[f64; 2]> {
    (0..sides).map(|k| 0.3 + TAU * k as f64 / sides as f64).map(|angle| [angle.cos(), angle.sin()]).collect()
}

fn folded(domain: &Domain) -> Option<Mesh> {
    Mesh::new(domain, &[0.5, 0.1, 0.01]).folded(&|_| true)
}

fn symmetric_domains() -> Vec<(Domain, usize)> {
    let tetrahedron = [[1.0, 1.0, 1.0, 1.0], [1.0, -1.0, -1.0, 1.0], [-1.0, 1.0, -1.0, 1.0], [-1.0, -1.0, 1.0, 1.0]];
    let cuboid = |upper: &[f64], smoothing| Domain::cuboid(&vec![0.0; upper.len()], upper, smoothing).unwrap();
    vec![
        (Domain::rotated_ellipse([2.0, 1.0], [3.0, 1.0], 20.0).unwrap(), 4),
        (Domain::polygon(&[[0.0, 2.0], [-1.0, 0.0], [1.0, 0.0]], None).unwrap(), 2),
        (Domain::polygon(&regular(7), None).unwrap(), 14),
        (Domain::polygon(&regular(100), None).unwrap(), 200),
        (cuboid(&[1.0, 1.0], Some(0.1)), 8),
        (cuboid(&[1.0, 2.0, 3.0], None), 8),
        // A diagonal mirror would cut the square faces in triangles.
        (cuboid(&[1.0, 1.0, 3.0], None), 8),
        (cuboid(&[1.0, 1.0, 1.0], None), 24),
        (Domain::ellipsoid(&[1.0; 3], &[0.0; 3]).unwrap(), 24),
        (Domain::polytope(&tetrahedron, None).unwrap(), 12),
    ]
}

#[test]
fn the_mirrors_are_found() {
    for (domain, copies) in symmetric_domains() {
        assert_eq!(folded(&domain).map(|mesh| mesh.copies()), Some(copies), "{domain:?}");
    }
    let square = Mesh::new(&Domain::cuboid(&[0.0; 2], &[1.0; 2], None).unwrap(), &[0.5, 0.1]);
    assert_eq!(square.folded(&|normal| normal.x.abs() > 0.99).unwrap().copies(), 2);
}

#[test]
fn a_slight_flaw_is_no_symmetry() {
    let mut vertices = regular(6);
    vertices[0][0] += 1e-10;
    assert!(folded(&Domain::polygon(&vertices, None).unwrap()).is_none());
    assert_eq!(folded(&Domain::ellipse([1.0 + 1e-10, 1.0]).unwrap()).unwrap().copies(), 4);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 6, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn copies_of_a_refined_sector_fill_the_domain(splits in prop::collection::vec(any::<(usize, [bool; 3])>(), 0..6)) {
        for (domain, copies) in symmetric_domains() {
            let mut sector = folded(&domain).unwrap();
            for (cell, axes) in &splits {
                sector.refine(&[(cell % sector.cells().len(), *axes)]);
            }
            sector.extend(1e-3);
            let (mut whole, origins) = sector.unfolded().unwrap();
            prop_assert_eq!(whole.cells().len(), copies * sector.cells().len());
            let size = |x: Vec3| x.norm() + domain.v(&x);
            let sizes = |mesh: &Mesh, cell| -> Vec<f64> {
                mesh.map_grid(cell, &[0.2, 0.8]).iter().map(|at| size(at.point)).collect()
            };
            for (cell, (origin, turn)) in origins.iter().enumerate() {
                let mut carried = Vec::new();
                turn.carry(&sizes(&sector, *origin), 2, &mut carried);
                prop_assert!(carried.iter().zip(sizes(&whole, cell)).all(|(a, b)| (a - b).abs() < 1e-10));
            }
            prop_assert_eq!(whole.folded(&|_| true).unwrap().cells().len(), sector.cells().len());
            // Refinement mends faces that cross, so it would split some if the copies did not fit.
            prop_assert!(!whole.refine(&[(0, [false; 3])]));
        }
    }
}
