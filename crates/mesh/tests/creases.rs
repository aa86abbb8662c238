//! Implicit solids with edges, against their volumes.

use std::f64::consts::PI;

use blowup_mesh::{Domain, LevelSet, Vec3};

type Face = fn(&Vec3) -> (f64, Vec3);

/// Where all of some functions are positive.
struct Intersection(Vec<Face>);

impl LevelSet for Intersection {
    fn dimension(&self) -> usize {
        3
    }

    fn v_and_gradient(&self, x: &Vec3) -> (f64, Vec3) {
        self.0.iter().map(|face| face(x)).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap()
    }
}

const BALL: Face = |x| (1.0 - x.norm_squared(), -2.0 * x);
const TUBE: Face = |x| (1.0 - x.xy().norm_squared(), -2.0 * x.xy().push(0.0));
const CONE: Face = |x| (1.0 - x.z - x.xy().norm(), -x.xy().normalize().push(1.0));
const LID: Face = |x| (1.0 - x.z * x.z, -2.0 * x.z * Vec3::z());
const FLOOR: Face = |x| (x.z, Vec3::z());
const FRONT: Face = |x| (x.x, Vec3::x());
const SIDE: Face = |x| (x.y, Vec3::y());
const CUBE: Face = |x| (0.8 - x.amax(), Vec3::ith(x.iamax(), -x[x.iamax()].signum()));

/// By Gauss's rule of three points on pieces of each facet, which is accurate only if no edge runs through them.
fn volume(domain: &Domain) -> f64 {
    const PIECES: usize = 12;
    let rule = [(-0.6_f64.sqrt(), 5.0), (0.0, 8.0), (0.6_f64.sqrt(), 5.0)];
    let line = (0..PIECES)
        .flat_map(|k| rule.map(|(t, weight)| [k as f64 + 0.5 + 0.5 * t, weight / 18.0].map(|x| x / PIECES as f64)));
    let grid = line.clone().flat_map(|s| line.clone().map(move |t| ([s[0], t[0]], s[1] * t[1])));
    let slope = |facet, xi: [f64; 2], axis: usize| {
        let [before, after] =
            [-1e-5, 1e-5].map(|step| domain.boundary(facet, [0, 1].map(|k| xi[k] + step * f64::from(k == axis))).point);
        (after - before) / 2e-5
    };
    let cone = |facet, (xi, weight): ([f64; 2], f64)| {
        let at = domain.boundary(facet, xi);
        weight * at.point.dot(&slope(facet, xi, 0).cross(&slope(facet, xi, 1))).abs() / 3.0
    };
    (0..domain.facets()).flat_map(|facet| grid.clone().map(move |point| cone(facet, point))).sum()
}

#[test]
fn facets_follow_the_edges() {
    let cases: [(&str, &[Face], f64); 7] = [
        ("cylinder", &[TUBE, LID], 2.0 * PI),
        ("half a cylinder", &[TUBE, LID, FRONT], PI),
        ("half a ball", &[BALL, FLOOR], 2.0 * PI / 3.0),
        ("a quarter of a ball", &[BALL, FLOOR, FRONT], PI / 3.0),
        ("an eighth of a ball", &[BALL, FLOOR, FRONT, SIDE], PI / 6.0),
        ("cone", &[CONE, FLOOR], PI / 3.0),
        ("cube", &[CUBE], 1.6_f64.powi(3)),
    ];
    let miss = |(name, faces, exact): (&str, &[Face], f64)| {
        let domain = Domain::implicit(Intersection(faces.to_vec()), Some(&[0.1, 0.1, 0.3])).unwrap();
        let error = volume(&domain) / exact - 1.0;
        (error.abs() > 1e-8).then(|| format!("{name}: {error:.1e} on {} facets", domain.facets()))
    };
    assert_eq!(cases.into_iter().filter_map(miss).collect::<Vec<_>>(), [""; 0]);
}
