//! Areas, distances and point location, against closed forms and brute force.

use std::f64::consts::{PI, TAU};

use blowup_mesh::{Domain, LevelSet, Mesh, Vec3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn check(domain: &Domain, measure: f64) {
    let mut mesh = Mesh::new(domain, &[0.5, 0.1, 0.01]);
    mesh.grade_corners(10.0);
    let quality = mesh.quality();
    assert!(
        (quality.measure / (measure * 0.99_f64.powi(domain.dimension() as i32)) - 1.0).abs() < 1e-3,
        "{quality:?} against {measure}"
    );
    assert!(quality.min_scaled_jacobian > 0.0);
    for cell in 0..mesh.cells().len() {
        let xi = [0.3, 0.8, 0.6];
        let place = mesh.locate(&mesh.map(cell, &xi).point).unwrap();
        assert!(
            place.cell == cell && (0..domain.dimension()).all(|k| (place.xi[k] - xi[k]).abs() < 1e-6),
            "{place:?} for cell {cell}"
        );
    }
}

/// A new shape, as a user would add it.
struct Superellipse;

impl LevelSet for Superellipse {
    fn dimension(&self) -> usize {
        2
    }

    fn v_and_gradient(&self, p: &Vec3) -> (f64, Vec3) {
        (1.0 - p.x.powi(4) - p.y.powi(4), Vec3::new(-4.0 * p.x.powi(3), -4.0 * p.y.powi(3), 0.0))
    }
}

#[test]
fn bodies_have_their_known_volumes() {
    check(&Domain::ellipsoid(&[1.0, 2.0, 3.0], &[5.0, 0.0, 0.0]).unwrap(), 8.0 * PI);
    check(&Domain::implicit(Superellipse, None).unwrap(), 3.708149355);
    let signs = |k: usize| [0, 1, 2].map(|axis| if k >> axis & 1 == 1 { 1.0 } else { -1.0 });
    let mut octahedron: Vec<[f64; 4]> = (0..8).map(signs).map(|[x, y, z]| [x, y, z, 1.0]).collect();
    octahedron.extend([octahedron[0], [1.0, 0.0, 0.0, 1.0], [0.0, 1.0, 0.0, 7.0]]);
    let domain = Domain::polytope(&octahedron, None).unwrap();
    assert_eq!(domain.face_of(domain.facets() - 1), 7, "redundant rows are no faces");
    check(&domain, 4.0 / 3.0);
    let sides = (0..6).map(|k| f64::from(k) * TAU / 6.0).map(|angle| [angle.cos(), angle.sin(), 0.0, 1.0]);
    check(
        &Domain::polytope(&sides.chain([[0.0, 0.0, 1.0, 1.0], [0.0, 0.0, -1.0, 0.0]]).collect::<Vec<_>>(), None)
            .unwrap(),
        12_f64.sqrt(),
    );
}

#[test]
fn among_many_faces_the_nearest_and_the_one_behind_a_point_are_found() {
    let on_sphere = |k: u32, count: u32| {
        let (z, angle) = (1.0 - (2.0 * f64::from(k) + 1.0) / f64::from(count), 2.399963 * f64::from(k));
        Vec3::new((1.0 - z * z).sqrt() * angle.cos(), (1.0 - z * z).sqrt() * angle.sin(), z)
    };
    // Tangent planes of an ellipsoid, whose faces are then long and thin.
    let normals: Vec<Vec3> = (0..400).map(|k| on_sphere(k, 400).component_div(&Vec3::new(6.0, 1.0, 0.4))).collect();
    let domain = Domain::polytope(&normals.iter().map(|n| [n.x, n.y, n.z, 1.0]).collect::<Vec<_>>(), None).unwrap();
    for k in 0..3000 {
        let x = on_sphere(k, 3000).component_mul(&Vec3::new(6.0, 1.0, 0.4)) * [0.05, 0.6, 0.97, 0.9999][k as usize % 4];
        let distance = normals.iter().map(|n| (1.0 - n.dot(&x)) / n.norm()).fold(f64::INFINITY, f64::min);
        let local = x - domain.centre();
        let gauge = normals.iter().map(|n| n.dot(&local) / (1.0 - n.dot(&domain.centre()))).fold(0.0, f64::max);
        assert!((domain.d(&local) - distance).abs() < 1e-12 && (domain.gauge(&local) - gauge).abs() < 1e-7, "{x}");
    }
}

#[test]
fn distances_match_a_dense_sample_of_the_boundary() {
    let triangle = [[2.0, -1.0], [-1.0, 2.0], [-1.0, -1.0]];
    for domain in [
        Domain::rotated_ellipse([3.0, 1.0], [1.0, 2.0], 25.0),
        Domain::implicit(Superellipse, None),
        Domain::polygon(&triangle, Some(0.15)),
    ] {
        let domain = domain.unwrap();
        let dense = domain.boundary_samples(20_000);
        for x in
            domain.boundary_samples(7).iter().flat_map(|(_, at)| [0.0, 0.2, 0.6, 0.9].map(|scale| at.point * scale))
        {
            let nearest = dense.iter().map(|(_, at)| (at.point - x).norm()).fold(f64::INFINITY, f64::min);
            assert!((domain.d(&x) / nearest - 1.0).abs() < 1e-6, "{} against {nearest} at {x:?}", domain.d(&x));
        }
    }
}

#[test]
fn distances_hold_beside_the_vertices_of_a_curved_surface() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/../../meshes/ball.msh");
    let domain =
        Domain::from_boundary(&blowup_meshfile::read(file.as_ref(), &Default::default()).unwrap().boundary).unwrap();
    let near = [0.0, 1e-4, 0.003, 0.02, 0.1, 0.5, 0.9, 0.98, 0.997, 0.9999];
    for (facet, xi) in
        (0..domain.facets()).flat_map(|facet| (0..100).map(move |k| (facet, [near[k % 10], near[k / 10]])))
    {
        let at = domain.boundary(facet, xi);
        for depth in [1e-2, 1e-4, 1e-7] {
            // A neighbouring face may be nearer, by the cosine of the slight angle between them.
            let ratio = domain.d(&(at.point - at.normal(3) * depth)) / depth;
            assert!((0.98..1.00001).contains(&ratio), "{ratio} at {xi:?} of facet {facet}, depth {depth}");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_convex_polygon_is_filled(
        steps in prop::collection::vec(0.02..1.0_f64, 3..30), aspect in 1.0..50.0_f64, decades in -3..6, far in 0.0..1e4_f64, clockwise: bool,
    ) {
        let (total, scale) = (steps.iter().sum::<f64>(), 10_f64.powi(decades));
        let angles = steps.iter().scan(0.0, |angle, step| { *angle += TAU * step / total; Some(*angle) });
        let unit: Vec<[f64; 2]> = angles.map(|angle| [aspect * angle.cos(), if clockwise { -angle.sin() } else { angle.sin() }]).collect();
        let twice_area: f64 = unit.iter().zip(unit.iter().cycle().skip(1)).map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum();
        let vertices: Vec<[f64; 2]> = unit.iter().map(|point| point.map(|x| (x + far) * scale)).collect();
        check(&Domain::polygon(&vertices, None).unwrap(), 0.5 * twice_area.abs() * scale * scale);
    }
}
