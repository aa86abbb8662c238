//! Distances to the curved boundaries of mesh files, against brute force.

use blowup_mesh::{Domain, Vec3};
use blowup_meshfile::{Boundary, SurfaceFace};

fn sample(name: &str) -> Domain {
    let file = format!("{}/../../meshes/{name}", env!("CARGO_MANIFEST_DIR"));
    Domain::from_boundary(&blowup_meshfile::read(file.as_ref(), &Default::default()).unwrap().boundary).unwrap()
}

/// An ellipsoid of 24 quadratic quadrilaterals: a cube, blown up and stretched.
fn quadrilaterals() -> Domain {
    let face = |k: usize| {
        let (axis, far, quarter) = (k / 8, k / 4 % 2, [k % 2, k / 2 % 2]);
        let nodes: [[usize; 3]; 9] = std::array::from_fn(|n| {
            let mut node = [4 * far; 3];
            node[(axis + 2 - far) % 3] = 2 * quarter[0] + n % 3;
            node[(axis + 1 + far) % 3] = 2 * quarter[1] + n / 3;
            node
        });
        let place = |node: [usize; 3]| Vec3::from(node.map(|i| i as f64 - 2.0)).normalize();
        SurfaceFace {
            corners: [0, 2, 6, 8].map(|n| nodes[n][0] + 5 * nodes[n][1] + 25 * nodes[n][2]),
            points: nodes.map(|node| place(node).component_mul(&Vec3::new(1.0, 1.5, 2.0)).into()),
        }
    };
    Domain::from_boundary(&Boundary::Surface((0..24).map(face).collect())).unwrap()
}

/// The distance to one facet, on grids that close in on their best point.
fn brute_force(domain: &Domain, facet: usize, x: &Vec3) -> f64 {
    let point = |xi: [f64; 2]| domain.boundary(facet, xi).point;
    let is_triangle = domain.dimension() == 3 && (point([0.0, 1.0]) - point([1.0, 1.0])).norm() < 1e-12;
    let (mut best, mut width) = ((f64::INFINITY, [0.5; 2]), 0.25);
    for _ in 0..70 {
        let middle = best.1;
        for k in 0..25 {
            let t = (middle[1] + width * f64::from(k / 5 - 2)).clamp(0.0, 1.0 - 1e-14);
            let row = if is_triangle { 1.0 - t } else { 1.0 };
            let s = (middle[0] + width * f64::from(k % 5 - 2)).clamp(0.0, row);
            let distance = (point([s / row, t]) - x).norm();
            best = if distance < best.0 { (distance, [s, t]) } else { best };
        }
        width *= 0.7;
    }
    best.0
}

fn is_distance(domain: &Domain, x: &Vec3) -> bool {
    let least = (0..domain.facets()).map(|facet| brute_force(domain, facet, x)).fold(f64::INFINITY, f64::min);
    (domain.d(x) / least - 1.0).abs() < 1e-6
}

#[test]
fn distances_match_brute_force() {
    for (domain, count) in [(sample("ball.msh"), 40), (quadrilaterals(), 400), (sample("stadium.msh"), 40)] {
        for k in 0..count {
            let xi = [0.618, 0.414].map(|step| (k as f64 * step).fract());
            let x = domain.boundary(k * 7 % domain.facets(), xi).point * [0.02, 0.1, 0.5, 0.9, 0.99][k % 5];
            assert!(is_distance(&domain, &x), "{} at {x:?}", domain.d(&x));
        }
    }
}

#[test]
fn distances_hold_beside_edges_and_vertices() {
    let near = [0.0, 1e-7, 1e-4, 0.02, 0.1, 0.5, 0.9, 0.98, 0.999, 0.99999, 1.0 - 1e-7];
    for domain in [sample("ball.msh"), quadrilaterals()] {
        for (facet, k) in (0..domain.facets()).flat_map(|facet| (0..121).map(move |k| (facet, k))) {
            let xi = [near[k % 11], near[k / 11]];
            let at = domain.boundary(facet, xi);
            for depth in [1e-2, 1e-4, 1e-7] {
                let x = at.point - at.normal(3) * depth;
                let ratio = domain.d(&x) / depth;
                // A neighbouring face may be nearer, by the cosine of the angle between them.
                assert!(
                    (0.98..1.000001).contains(&ratio) || is_distance(&domain, &x),
                    "{ratio} at {xi:?} of facet {facet}, depth {depth}"
                );
                let ratio = domain.d(&(at.point * (1.0 - depth))) / (depth * at.point.norm());
                assert!(ratio < 1.000001, "{ratio} on the ray to {xi:?} of facet {facet}, depth {depth}");
            }
        }
    }
}

#[test]
fn a_ray_beside_a_curved_edge_finds_its_own_point() {
    for domain in [sample("ball.msh"), quadrilaterals()] {
        for (facet, k) in (0..domain.facets()).flat_map(|facet| (0..200).map(move |k| (facet, f64::from(k)))) {
            let x = domain.boundary(facet, [1e-6 * k, (0.618 * k).fract()]).point;
            let (found, xi, _) = domain.polar(&x);
            assert!((domain.boundary(found, xi).point - x).norm() < 1e-9, "{x:?} of facet {facet}");
        }
    }
}
