//! Fitting smooth faces to the nodes of a faceted surface.
//!
//! Facets that meet at a slight angle make one [face](face).

mod evidence;
mod face;
mod least_squares;
mod profile;
mod rounded;
mod swept;
mod waves;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::{InputError, Mat3, Switch, Vec3, show_point};
use evidence::{Evidence, Whole, normal};
use face::{EXACT, Face};

/// A surface that misses a node by more than this share of its distance from the centre is refused. So is one that
/// [strays](Evidence::straying) by more than the second, which the distance from the nodes would not show.
const WORST: f64 = 1e-2;
const MOST_STRAYING: f64 = 1e-3;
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

/// A convex surface of a few smooth faces, which passes close to the nodes of a mesh.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FittedSurface {
    pub(crate) centre: Vec3,
    /// Takes the solid to one about as round as the unit ball.
    pub(crate) to_round: Mat3,
    faces: Vec<Face>,
    deviation: f64,
}

fn triangles(facet: &SurfaceFacet) -> impl Iterator<Item = [usize; 3]> {
    facet.corners[1..].windows(2).map(|pair| [facet.corners[0], pair[0], pair[1]])
}

fn corners(nodes: &[Vec3], facet: &SurfaceFacet) -> impl Iterator<Item = [Vec3; 3]> {
    triangles(facet).map(|triangle| triangle.map(|node| nodes[node]))
}

/// The facets of each smooth face, the largest face first. Facets that turn by more than `angle` degrees are apart.
pub fn smooth_faces(nodes: &[Vec3], facets: &[SurfaceFacet], angle: f64) -> Vec<Vec<usize>> {
    let normal = |facet: usize| corners(nodes, &facets[facet]).map(|corners| normal(&corners)).sum::<Vec3>();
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

/// The planes of a face that has only a few, or else the face itself. Some curved surface would pass through their corners too.
fn parted(nodes: &[Vec3], facets: &[SurfaceFacet], face: Vec<usize>) -> Vec<Vec<usize>> {
    const MOST_PLANES: usize = 6;
    /// Facets that turn by less than this many degrees are in one plane.
    const FLAT: f64 = 1.0;
    let planes = smooth_faces(nodes, &face.iter().map(|&k| facets[k].clone()).collect::<Vec<_>>(), FLAT);
    // Rounding tilts the thin facets of one plane too, but those have little area.
    let normals = || face.iter().flat_map(|&k| corners(nodes, &facets[k])).map(|corners| normal(&corners));
    let is_flat = normals().sum::<Vec3>().norm() > FLAT.to_radians().cos() * normals().map(|n| n.norm()).sum::<f64>();
    if planes.len() > MOST_PLANES || is_flat {
        return vec![face];
    }
    planes.iter().map(|plane| plane.iter().map(|&k| face[k]).collect()).collect()
}

impl FittedSurface {
    /// Fits a closed convex surface whose `facets` all run the same way. Edges stay where they turn by more than `angle` degrees.
    pub fn new(nodes: &[Vec3], facets: &[SurfaceFacet], angle: f64) -> Result<Self, InputError> {
        let refuse = |message: String, help: &str| Err(InputError::new("smooth", message, help));
        let faces = smooth_faces(nodes, facets, angle).into_iter().flat_map(|face| parted(nodes, facets, face));
        let (faces, all): (Vec<_>, _) = (faces.collect(), || facets.iter().flat_map(|facet| corners(nodes, facet)));
        let weight = |triangle: &[Vec3; 3]| normal(triangle).norm() / 3.0;
        let area: f64 = all().map(|triangle| 3.0 * weight(&triangle)).sum();
        let centre = all().map(|triangle| triangle.iter().sum::<Vec3>() * weight(&triangle)).sum::<Vec3>() / area;
        let spread: Mat3 = all()
            .flat_map(|triangle| triangle.map(|x| (x - centre) * (x - centre).transpose() * weight(&triangle)))
            .sum();
        let from_round = (spread * (3.0 / area)).cholesky().map(|factor| factor.l()).unwrap_or_default();
        let Some(to_round) = from_round.try_inverse() else {
            return refuse("the surface encloses no volume".into(), "leave `smooth` out");
        };
        let to_true = from_round / from_round.determinant().cbrt();
        let round: Vec<Vec3> = nodes.iter().map(|x| to_round * (x - centre)).collect();
        let nodes_of = |face: &[usize]| {
            let mut numbers: Vec<usize> =
                face.iter().flat_map(|&k| facets[k].corners.iter().chain(&facets[k].others)).copied().collect();
            numbers.sort_unstable();
            numbers.dedup();
            numbers
        };
        let points_of = |face: &[usize]| nodes_of(face).into_iter().map(|node| round[node]).collect::<Vec<_>>();
        let middles = all().map(|triangle| to_round * (triangle.iter().sum::<Vec3>() / 3.0 - centre)).collect();
        let whole = Whole { nodes: points_of(&faces.concat()), middles };
        let mut surface = Self { centre, to_round, faces: Vec::new(), deviation: 0.0 };
        let mut straying = 0.0_f64;
        for face in &faces {
            // Near the tip of a cone, facets turn sharply and yet belong to the face around them.
            let (own, is_on) = (points_of(face), |known: &Face, y: &Vec3, by: f64| (known.gauge(y).0 - 1.0).abs() < by);
            let middle = own.iter().sum::<Vec3>() / own.len() as f64;
            if !surface
                .faces
                .iter()
                .any(|known| own.iter().all(|y| is_on(known, y, EXACT)) && is_on(known, &middle, 5.0 * WORST))
            {
                let triangles: Vec<[usize; 3]> = face.iter().flat_map(|&k| triangles(&facets[k])).collect();
                let evidence = Evidence::new(own, &whole, &round, &triangles, angle);
                let face = Face::fit(&evidence, &to_true);
                straying = straying.max(evidence.straying(|y| face.gauge(y).0));
                surface.faces.push(face);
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
            return refuse(
                message,
                "lower `corner_angle` if an edge is meant there, give the solid as `implicit`, or leave `smooth` out",
            );
        }
        if straying > MOST_STRAYING {
            let message = format!(
                "no smooth surface was found near the facets: between the nodes, the best strays by {:.1} % of its distance from the middle",
                100.0 * straying
            );
            return refuse(
                message,
                "lower `corner_angle` if it has shallow edges, give the solid as `implicit`, or leave `smooth` out",
            );
        }
        let distance = |&node: &usize| miss(node) / to_round.tr_mul(&surface.gauge(&round[node]).1).norm();
        Ok(Self { deviation: on_surface.iter().map(distance).fold(0.0, f64::max), ..surface })
    }

    /// The greatest distance of a node from it.
    pub fn deviation(&self) -> f64 {
        self.deviation
    }

    /// How far it lies outside the `facets` that it was fitted to, at the middles of their triangles and of their sides.
    pub fn bulge(&self, nodes: &[Vec3], facets: &[SurfaceFacet]) -> f64 {
        let middles = |[a, b, c]: [Vec3; 3]| [(a + b + c) / 3.0, (a + b) / 2.0, (b + c) / 2.0, (c + a) / 2.0];
        let depth = |x: Vec3| {
            let (gauge, gradient) = self.gauge(&(self.to_round * (x - self.centre)));
            (1.0 - gauge) / self.to_round.tr_mul(&gradient).norm()
        };
        facets.iter().flat_map(|facet| corners(nodes, facet)).flat_map(middles).map(depth).fold(0.0, f64::max)
    }

    /// The number of its smooth faces.
    pub fn faces(&self) -> usize {
        self.faces.len()
    }

    /// Its [switches](crate::LevelSet::switches), in coordinates about its centre: by how much the gauge of each face exceeds
    /// those of all others, and those within the faces.
    pub(crate) fn switches(&self) -> Vec<Switch<'_>> {
        let lead = |face: usize| {
            Box::new(move |x: &Vec3| {
                let gauge = |face: usize| self.faces[face].gauge(&(self.to_round * x)).0;
                gauge(face) - (0..self.faces()).filter(|&other| other != face).map(gauge).fold(0.0, f64::max)
            }) as Switch
        };
        let within = self.faces.iter().flat_map(Face::switches);
        let within = within.map(|switch| Box::new(move |x: &Vec3| switch(&(self.to_round * x))) as Switch);
        (0..self.faces()).filter(|_| self.faces() > 1).map(lead).chain(within).collect()
    }

    pub(crate) fn gauge(&self, y: &Vec3) -> (f64, Vec3) {
        self.faces
            .iter()
            .map(|face| face.gauge(y))
            .fold((0.0, Vec3::zeros()), |most, own| if own.0 > most.0 { own } else { most })
    }
}
