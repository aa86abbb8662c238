//! Implicit solids with edges, against their volumes.

use std::f64::consts::PI;

use blowup_mesh::{Domain, LevelSet, Vec3};
use proptest::prelude::*;

type Face = fn(&Vec3) -> (f64, Vec3);

/// Where all of some functions are positive, and n·x is below c for each of some pairs.
struct Intersection(Vec<Face>, Vec<(Vec3, f64)>);

impl LevelSet for Intersection {
    fn dimension(&self) -> usize {
        3
    }

    fn v_and_gradient(&self, x: &Vec3) -> (f64, Vec3) {
        let planes = self.1.iter().map(|(normal, offset)| (offset - normal.dot(x), -normal));
        self.0.iter().map(|face| face(x)).chain(planes).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap()
    }
}

const BALL: Face = |x| (1.0 - x.norm_squared(), -2.0 * x);
const TUBE: Face = |x| (1.0 - x.xy().norm_squared(), -2.0 * x.xy().push(0.0));
const CROSS: Face = |x| (1.0 - x.x * x.x - x.z * x.z, -2.0 * Vec3::new(x.x, 0.0, x.z));
const THIRD: Face = |x| (1.0 - x.y * x.y - x.z * x.z, -2.0 * Vec3::new(0.0, x.y, x.z));
const ROOF: Face = |x| (1.0 - x.z - 0.5 * x.x.abs(), Vec3::new(-0.5 * x.x.signum(), 0.0, -1.0));
const CAPS: Face = |x| (0.8 - x.x.max(x.y), if x.x > x.y { -Vec3::x() } else { -Vec3::y() });
const CONE: Face = |x| (1.0 - x.z - x.xy().norm(), -x.xy().normalize().push(1.0));
const LEANING: Face = |x| {
    let (v, slope) = CONE(&(x - Vec3::x() * 0.4 * x.z));
    (v, slope - Vec3::z() * 0.4 * slope.x)
};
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

/// The volume of a cap of the unit ball.
fn cap(height: f64) -> f64 {
    PI * height * height * (3.0 - height) / 3.0
}

#[test]
fn facets_follow_the_edges() {
    let cases: [(&str, &[Face], f64); 13] = [
        ("cylinder", &[TUBE, LID], 2.0 * PI),
        ("half a cylinder", &[TUBE, LID, FRONT], PI),
        ("half a ball", &[BALL, FLOOR], 2.0 * PI / 3.0),
        ("a quarter of a ball", &[BALL, FLOOR, FRONT], PI / 3.0),
        ("an eighth of a ball", &[BALL, FLOOR, FRONT, SIDE], PI / 6.0),
        ("cone", &[CONE, FLOOR], PI / 3.0),
        ("cube", &[CUBE], 1.6_f64.powi(3)),
        ("a ball with two flats", &[BALL, CAPS], 4.0 * PI / 3.0 - 2.0 * cap(0.2)),
        ("a die", &[BALL, CUBE], 4.0 * PI / 3.0 - 6.0 * cap(0.2)),
        ("a tower with a roof", &[TUBE, FLOOR, ROOF], PI - 2.0 / 3.0),
        ("two cylinders that cross", &[TUBE, CROSS], 16.0 / 3.0),
        ("a cone that leans", &[LEANING, FLOOR], PI / 3.0),
        ("three cylinders that cross", &[TUBE, CROSS, THIRD], 8.0 * (2.0 - 2_f64.sqrt())),
    ];
    let miss = |(name, faces, exact): (&str, &[Face], f64)| {
        let domain = Domain::implicit(Intersection(faces.to_vec(), Vec::new()), Some(&[0.1, 0.1, 0.3])).unwrap();
        let error = volume(&domain) / exact - 1.0;
        (error.abs() > 1e-8).then(|| format!("{name}: {error:.1e} on {} facets", domain.facets()))
    };
    assert_eq!(cases.into_iter().filter_map(miss).collect::<Vec<_>>(), [""; 0]);
}

/// The greatest angle by which the normal turns between close points of one facet.
fn roughness(domain: &Domain) -> f64 {
    const STEPS: u32 = 60;
    let line = |facet: usize, axis: usize, across: f64| {
        let xi = |k: u32| [0, 1].map(|i| if i == axis { (f64::from(k) + 0.5) / f64::from(STEPS) } else { across });
        let normals: Vec<Vec3> = (0..STEPS).map(|k| domain.boundary(facet, xi(k)).normal(3)).collect();
        normals.windows(2).map(|pair| pair[0].angle(&pair[1])).fold(0.0, f64::max)
    };
    let lines =
        (0..domain.facets()).flat_map(|facet| (0..2).flat_map(move |axis| [0.02, 0.5, 0.98].map(|t| (facet, axis, t))));
    lines.map(|(facet, axis, across)| line(facet, axis, across)).fold(0.0, f64::max)
}

#[test]
fn an_edge_that_runs_through_a_facet_is_seen() {
    struct Unfollowed(Intersection);
    impl LevelSet for Unfollowed {
        fn dimension(&self) -> usize {
            3
        }
        fn v_and_gradient(&self, x: &Vec3) -> (f64, Vec3) {
            self.0.v_and_gradient(x)
        }
        fn may_have_edges(&self) -> bool {
            false
        }
    }
    assert!(
        roughness(&Domain::implicit(Unfollowed(Intersection(vec![TUBE, LID], Vec::new())), None).unwrap()) > SMOOTH
    );
}

/// Less than any edge of these solids turns.
const SMOOTH: f64 = 0.3;

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..Default::default() })]

    #[test]
    fn any_flats_on_a_ball_or_a_cylinder_are_followed(
        is_ball: bool,
        flats in prop::collection::vec((prop::array::uniform3(-1.0..1.0), 0.5..0.95), 1..6),
    ) {
        let planes = flats.iter().map(|&(normal, offset)| (Vec3::from(normal).normalize(), offset)).collect();
        let faces = if is_ball { vec![BALL] } else { vec![TUBE, LID] };
        let domain = Domain::implicit(Intersection(faces, planes), None).unwrap();
        prop_assert!(roughness(&domain) < SMOOTH);
        for facet in 0..domain.facets() {
            for x in [[0.03, 0.5], [0.5, 0.03], [0.97, 0.97]].map(|xi| domain.boundary(facet, xi).point) {
                let (found, xi, _) = domain.polar(&x);
                prop_assert!((domain.boundary(found, xi).point - x).norm() < 1e-6);
            }
        }
    }
}
