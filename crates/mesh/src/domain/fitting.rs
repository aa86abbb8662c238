//! Fitting smooth faces to the nodes of a faceted surface.
//!
//! Facets that meet at a slight angle make one face. It is a plane or a quadric if that passes through its nodes, as most
//! faces from CAD do, and otherwise the quadric with a correction by a polynomial in the direction.

use nalgebra::{DMatrix, DVector};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::{InputError, Mat3, Vec3, show_point};

/// A face that is this close to its nodes, as a share of their distance from the centre, needs no more terms.
const EXACT: f64 = 2e-5;
/// A surface that misses a node by more than this share is refused.
const WORST: f64 = 1e-2;
/// The degrees of the correction. Each needs twice as many nodes as it has terms, and must gain this factor.
const DEGREES: [i32; 5] = [4, 6, 8, 10, 12];
const GAIN: f64 = 1.5;
/// The weight of the equations that only settle what the nodes leave open.
const WEAK: f64 = 1e-4;
/// A fit reads at most about this many nodes, and as many facets.
const MOST_ROWS: usize = 1500;
/// A solid with more faces than this is a polyhedron.
const MOST_FACES: usize = 64;

/// A facet of a closed surface, by the numbers of its nodes.
#[derive(Clone, Debug)]
pub struct SurfaceFacet {
    /// In their order around it.
    pub corners: Vec<usize>,
    /// Any others that lie on it.
    pub others: Vec<usize>,
}

/// One face, as the factor by which it must be scaled about the centre to pass through a point.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Face {
    /// The quadric is linear·y + y·(square y) = 1.
    linear: Vec3,
    square: Mat3,
    /// The powers of each term of the correction, with its factor.
    terms: Vec<([i32; 3], f64)>,
}

/// A convex surface of a few smooth faces, which passes close to the nodes of a mesh.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FittedSurface {
    pub(crate) centre: Vec3,
    /// Takes the solid to one about as round as the unit ball.
    pub(crate) to_round: Mat3,
    faces: Vec<Face>,
    deviation: f64,
}

/// |y| times a product of powers of y/|y|, and its gradient.
fn term(powers: &[i32; 3], unit: &Vec3, length: f64) -> (f64, Vec3) {
    let factors = [0, 1, 2].map(|k| unit[k].powi(powers[k]));
    let slope = Vec3::from_fn(|k, _| {
        f64::from(powers[k]) * unit[k].powi((powers[k] - 1).max(0)) * factors[(k + 1) % 3] * factors[(k + 2) % 3]
    });
    let value: f64 = factors.iter().product();
    (length * value, unit * (value - slope.dot(unit)) + slope)
}

/// The least solution of some equations, each a row with its right side.
fn least_squares(rows: &[(Vec<f64>, f64)]) -> DVector<f64> {
    /// A small multiple of the identity makes it the least.
    const RIDGE: f64 = 1e-9;
    let n = rows[0].0.len();
    let entry = |i: usize, j: usize| rows.get(i).map_or_else(|| RIDGE * f64::from(i - rows.len() == j), |row| row.0[j]);
    let (factors, mut right) = (DMatrix::from_fn(rows.len() + n, n, entry).qr(), DVector::zeros(rows.len() + n));
    rows.iter().enumerate().for_each(|(i, row)| right[i] = row.1);
    factors.q_tr_mul(&mut right);
    factors.r().solve_upper_triangular(&right.rows(0, n)).unwrap_or_else(|| DVector::zeros(n))
}

fn some<T>(items: &[T]) -> impl Iterator<Item = &T> {
    items.iter().step_by(items.len().div_ceil(MOST_ROWS).max(1))
}

impl Face {
    fn gauge(&self, y: &Vec3) -> (f64, Vec3) {
        let (along, image) = (self.linear.dot(y), self.square * y);
        let root = (along * along + 4.0 * y.dot(&image)).max(0.0).sqrt();
        let bend = if root > 0.0 { (self.linear * along + image * 4.0) / root } else { Vec3::zeros() };
        let quadric = (0.5 * (along + root), 0.5 * (self.linear + bend));
        let Some(unit) = y.try_normalize(0.0).filter(|_| !self.terms.is_empty()) else { return quadric };
        let terms = self.terms.iter().map(|(powers, factor)| (term(powers, &unit, y.norm()), factor));
        terms.fold(quadric, |sum, ((value, gradient), factor)| (sum.0 + value * factor, sum.1 + gradient * *factor))
    }

    /// How far it is from its own nodes, or cuts off others, as a share of their distance from the centre.
    fn miss(&self, own: &[Vec3], all: &[Vec3]) -> f64 {
        let cuts = some(all).map(|y| self.gauge(y).0 - 1.0);
        some(own).map(|y| (self.gauge(y).0 - 1.0).abs()).chain(cuts).fold(0.0, f64::max)
    }

    /// `triangles` lie on the face.
    fn fit(own: &[Vec3], triangles: &[[Vec3; 3]], all: &[Vec3]) -> Self {
        let plane = least_squares(&some(own).map(|y| (y.as_slice().to_vec(), 1.0)).collect::<Vec<_>>());
        let plane = Self { linear: Vec3::from_column_slice(plane.as_slice()), ..Self::default() };
        if plane.miss(own, all) < EXACT {
            return plane;
        }
        let row = |y: &Vec3| {
            vec![y.x, y.y, y.z, y.x * y.x, y.y * y.y, y.z * y.z, 2.0 * y.y * y.z, 2.0 * y.x * y.z, 2.0 * y.x * y.y]
        };
        // Two circles of nodes leave it open whether a cylinder is a barrel, and the facets' slopes decide.
        let slope = |middle: Vec3, side: Vec3| {
            (row(&(middle + side)).iter().zip(row(&(middle - side))).map(|(a, b)| WEAK * (a - b)).collect(), 0.0)
        };
        let slopes = some(triangles).flat_map(|[a, b, c]| [b - a, c - a].map(|side| slope((a + b + c) / 3.0, side)));
        let c = least_squares(&some(own).map(|y| (row(y), 1.0)).chain(slopes).collect::<Vec<_>>());
        let square = Mat3::new(c[3], c[8], c[7], c[8], c[4], c[6], c[7], c[6], c[5]);
        let quadric = Self { linear: Vec3::new(c[0], c[1], c[2]), square, terms: Vec::new() };
        let corrections = DEGREES.into_iter().filter(|degree| 2 * (degree + 1).pow(2) as usize <= own.len());
        let better =
            |best: Self, other: Self| if GAIN * other.miss(own, all) < best.miss(own, all) { other } else { best };
        corrections.fold(better(plane, quadric.clone()), |best, degree| match best.miss(own, all) < EXACT {
            true => best,
            false => better(best, quadric.corrected(degree, own, all)),
        })
    }

    /// Beyond its own nodes, the correction is kept small.
    fn corrected(&self, degree: i32, own: &[Vec3], all: &[Vec3]) -> Self {
        let powers = (0..=degree).flat_map(|i| (0..=degree).flat_map(move |j| [0, 1].map(|k| [i, j, k])));
        let powers: Vec<[i32; 3]> = powers.filter(|powers| powers.iter().sum::<i32>() <= degree).collect();
        let row = |y: &Vec3, weight: f64| {
            powers.iter().map(|powers| weight * term(powers, &y.normalize(), y.norm()).0).collect()
        };
        let beyond = some(all).filter(|_| own.len() < all.len()).map(|y| (row(y, WEAK.sqrt()), 0.0));
        let factors =
            least_squares(&some(own).map(|y| (row(y, 1.0), 1.0 - self.gauge(y).0)).chain(beyond).collect::<Vec<_>>());
        Self { terms: powers.iter().copied().zip(factors.iter().copied()).collect(), ..self.clone() }
    }
}

fn triangles(nodes: &[Vec3], facet: &SurfaceFacet) -> impl Iterator<Item = [Vec3; 3]> {
    facet.corners[1..].windows(2).map(|pair| [facet.corners[0], pair[0], pair[1]].map(|node| nodes[node]))
}

/// The facets of each smooth face, the largest face first. Facets that turn by more than `angle` degrees are apart.
pub fn smooth_faces(nodes: &[Vec3], facets: &[SurfaceFacet], angle: f64) -> Vec<Vec<usize>> {
    let normal = |facet: usize| triangles(nodes, &facets[facet]).map(|[a, b, c]| (b - a).cross(&(c - a))).sum::<Vec3>();
    let links = |facet: usize| {
        let ring = &facets[facet].corners;
        ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&a, &b)| (a.min(b), a.max(b)))
    };
    let mut users: FxHashMap<(usize, usize), Vec<usize>> = FxHashMap::default();
    (0..facets.len()).for_each(|facet| links(facet).for_each(|link| users.entry(link).or_default().push(facet)));
    let (mut is_seen, mut faces) = (vec![false; facets.len()], Vec::new());
    for first in 0..facets.len() {
        let (mut pending, mut face) = (vec![first], Vec::new());
        while let Some(facet) = pending.pop() {
            if !std::mem::replace(&mut is_seen[facet], true) {
                let beside = links(facet).flat_map(|link| &users[&link]);
                pending.extend(beside.filter(|&&other| normal(facet).angle(&normal(other)).to_degrees() <= angle));
                face.push(facet);
            }
        }
        faces.extend((!face.is_empty()).then_some(face));
    }
    faces.sort_by_key(|face| std::cmp::Reverse(face.len()));
    faces
}

impl FittedSurface {
    /// Fits a closed convex surface whose `facets` all run the same way. Edges stay where they turn by more than `angle` degrees.
    pub fn new(nodes: &[Vec3], facets: &[SurfaceFacet], angle: f64) -> Result<Self, InputError> {
        let refuse = |message: String, help: &str| Err(InputError::new("smooth", message, help));
        let (faces, all) =
            (smooth_faces(nodes, facets, angle), || facets.iter().flat_map(|facet| triangles(nodes, facet)));
        let weight = |[a, b, c]: &[Vec3; 3]| (b - a).cross(&(c - a)).norm() / 3.0;
        let area: f64 = all().map(|triangle| 3.0 * weight(&triangle)).sum();
        let centre = all().map(|triangle| triangle.iter().sum::<Vec3>() * weight(&triangle)).sum::<Vec3>() / area;
        let spread: Mat3 = all()
            .flat_map(|triangle| triangle.map(|x| (x - centre) * (x - centre).transpose() * weight(&triangle)))
            .sum();
        let Some(to_round) = (spread * (3.0 / area)).cholesky().and_then(|factor| factor.l().try_inverse()) else {
            return refuse("the surface encloses no volume".into(), "leave `smooth` out");
        };
        let round: Vec<Vec3> = nodes.iter().map(|x| to_round * (x - centre)).collect();
        let nodes_of = |face: &[usize]| {
            let mut numbers: Vec<usize> =
                face.iter().flat_map(|&k| facets[k].corners.iter().chain(&facets[k].others)).copied().collect();
            numbers.sort_unstable();
            numbers.dedup();
            numbers
        };
        let points_of = |face: &[usize]| nodes_of(face).into_iter().map(|node| round[node]).collect::<Vec<_>>();
        let (all, mut surface) =
            (points_of(&faces.concat()), Self { centre, to_round, faces: Vec::new(), deviation: 0.0 });
        for face in &faces {
            // Near the tip of a cone, facets turn sharply and yet belong to the face around them.
            let (own, is_on) = (points_of(face), |known: &Face, y: &Vec3, by: f64| (known.gauge(y).0 - 1.0).abs() < by);
            let middle = own.iter().sum::<Vec3>() / own.len() as f64;
            if !surface
                .faces
                .iter()
                .any(|known| own.iter().all(|y| is_on(known, y, EXACT)) && is_on(known, &middle, 5.0 * WORST))
            {
                surface.faces.push(Face::fit(
                    &own,
                    &face.iter().flat_map(|&k| triangles(&round, &facets[k])).collect::<Vec<_>>(),
                    &all,
                ));
            }
            if surface.faces.len() > MOST_FACES {
                let message =
                    format!("the surface has more than {MOST_FACES} faces between edges that turn by over {angle}°");
                return refuse(message, "raise `corner_angle`, or leave `smooth` out to solve in the polyhedron");
            }
        }
        let miss = |node: usize| (surface.gauge(&round[node]).0 - 1.0).abs();
        let (worst, on_surface) = (|a: &usize, b: &usize| miss(*a).total_cmp(&miss(*b)), nodes_of(&faces.concat()));
        if let Some(node) = on_surface.iter().copied().max_by(worst).filter(|&node| miss(node) > WORST) {
            let (at, by) = (show_point(nodes[node].as_slice()), 100.0 * miss(node));
            let message = format!(
                "no smooth surface was found near the nodes: the best misses {at} by {by:.1} % of its distance from the middle"
            );
            return refuse(message, "lower `corner_angle` if an edge is meant there, or leave `smooth` out");
        }
        let distance = |&node: &usize| miss(node) / to_round.tr_mul(&surface.gauge(&round[node]).1).norm();
        Ok(Self { deviation: on_surface.iter().map(distance).fold(0.0, f64::max), ..surface })
    }

    /// The greatest distance of a node from it.
    pub fn deviation(&self) -> f64 {
        self.deviation
    }

    /// The number of its smooth faces.
    pub fn faces(&self) -> usize {
        self.faces.len()
    }

    /// By how much the gauge of a face exceeds those of all others.
    pub(crate) fn lead_of(&self, face: usize, y: &Vec3) -> f64 {
        let others = self.faces.iter().enumerate().filter(|other| other.0 != face);
        self.faces[face].gauge(y).0 - others.map(|(_, other)| other.gauge(y).0).fold(0.0, f64::max)
    }

    pub(crate) fn gauge(&self, y: &Vec3) -> (f64, Vec3) {
        self.faces
            .iter()
            .map(|face| face.gauge(y))
            .fold((0.0, Vec3::zeros()), |most, own| if own.0 > most.0 { own } else { most })
    }
}
