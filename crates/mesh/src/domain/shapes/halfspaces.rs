//! The vertices and faces of an intersection of half-spaces.

use super::{hubs, surface, version_1};
use crate::domain::boundary::{BoundaryMesh, FacetMap};
use crate::{InputError, Vec3};
use blowup_dense::{LANES, Lanes};

/// The half-space normal·x ≤ offset, with a unit normal.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plane {
    pub normal: Vec3,
    pub offset: f64,
}

/// The normals and then the offsets of some planes, side by side. Planes that are infinitely far fill the last lanes.
#[derive(Clone, Copy)]
pub(super) struct PlaneLanes(pub [Lanes; 4]);

impl PlaneLanes {
    pub fn of(planes: &[Plane]) -> Vec<Self> {
        let pack = |planes: &[Plane]| {
            let row = |lane: usize| {
                planes.get(lane).map_or(Vec3::zeros().push(f64::INFINITY), |plane| plane.normal.push(plane.offset))
            };
            Self([0, 1, 2, 3].map(|k| Lanes::from_fn(|lane| row(lane)[k])))
        };
        planes.chunks(LANES).map(pack).collect()
    }

    #[inline(always)]
    pub fn distances(&self, x: &Vec3) -> Lanes {
        let [first, second, third, offsets] = self.0;
        offsets - (first * x.x + second * x.y + third * x.z)
    }

    /// Adds to `sums` the normals and then 1, each times its weight.
    #[inline(always)]
    pub fn add_weighted(&self, weights: Lanes, sums: &mut [Lanes; 4]) {
        for (sum, factor) in sums.iter_mut().zip([self.0[0], self.0[1], self.0[2], Lanes::splat(1.0)]) {
            *sum = *sum + weights * factor;
        }
    }
}

impl Plane {
    #[inline]
    pub fn distance(&self, x: &Vec3) -> f64 {
        self.offset - self.normal.dot(x)
    }

    /// The same for a point in each lane.
    #[inline(always)]
    pub fn distances(&self, [x, y, z]: &[Lanes; 3]) -> Lanes {
        Lanes::splat(self.offset) - (*x * self.normal.x + *y * self.normal.y + *z * self.normal.z)
    }

    /// The same plane in coordinates about `origin`.
    pub fn about(&self, origin: &Vec3) -> Self {
        Self { normal: self.normal, offset: self.distance(origin) }
    }
}

/// A way to cut the faces of a polyhedron into facets, from its vertices and the ring of each face.
type Cover = fn(Vec<Vec3>, &[&[usize]]) -> Option<BoundaryMesh>;

/// A polytope about some inner point.
pub(super) struct Outline {
    pub origin: Vec3,
    /// One plane for each face.
    pub planes: Vec<Plane>,
    pub boundary: BoundaryMesh,
    /// The facets that version 1 of the saved solution means, if they are others.
    pub version_1: Option<BoundaryMesh>,
}

impl Outline {
    /// From counter-clockwise corners.
    pub fn polygon(corners: &[Vec3]) -> Self {
        let origin = corners.iter().sum::<Vec3>() / corners.len() as f64;
        let vertices: Vec<Vec3> = corners.iter().map(|corner| corner - origin).collect();
        let side = |i: usize| {
            let normal = (vertices[(i + 1) % vertices.len()] - vertices[i]).cross(&Vec3::z()).normalize();
            Plane { normal, offset: normal.dot(&vertices[i]) }
        };
        let planes = (0..vertices.len()).map(side).collect();
        Self { origin, planes, boundary: BoundaryMesh::chain(vertices, |i| (FacetMap::Flat, i)), version_1: None }
    }

    /// From half-spaces, of which the redundant ones are dropped.
    pub fn intersect(dimension: usize, planes: &[Plane]) -> Result<Self, InputError> {
        let empty = || {
            let help = "each row [n…, c] means n·x ≤ c; check the signs, as x ≥ 1 is [-1, 0, -1]";
            InputError::new("halfspaces", "the polytope is empty: no region satisfies all the rows", help)
        };
        // Clipping a huge face loses digits, so the first pass only finds where the polytope lies.
        let reach = 1e6 * planes.iter().map(|plane| plane.offset.abs()).fold(1e-30, f64::max);
        let rough: Vec<Vec3> = (0..planes.len()).flat_map(|i| clip(dimension, planes, i, reach)).collect();
        if let Some(far) = rough.iter().find(|x| x.norm() > 0.5 * reach).or(runs_off(dimension, planes).as_ref()) {
            let direction =
                crate::show_point(&(far.normalize() * 1e3).map(|x| x.round() / 1e3).as_slice()[..dimension]);
            let message = format!("the polytope is unbounded in the direction {direction}");
            return Err(InputError::new("halfspaces", message, "add a row that closes it on that side"));
        }
        if rough.is_empty() {
            return Err(empty());
        }
        let origin = rough.iter().sum::<Vec3>() / rough.len() as f64;
        let size = rough.iter().map(|x| (x - origin).norm()).fold(0.0, f64::max);
        let planes: Vec<Plane> = planes.iter().map(|plane| plane.about(&origin)).collect();
        if planes.iter().any(|plane| plane.offset <= 1e-9 * size) {
            return Err(empty());
        }
        let faces: Vec<Vec<Vec3>> = (0..planes.len()).map(|i| clip(dimension, &planes, i, 4.0 * size)).collect();
        let joined = |cover: Cover| {
            [1e-10, 1e-8, 1e-6, 1e-5].iter().find_map(|gap| join(dimension, &planes, &faces, gap * size, cover))
        };
        let help = "remove rows that nearly repeat another, or that nearly meet at one edge";
        let (kept, boundary) = joined(hubs::cover)
            .ok_or_else(|| InputError::new("halfspaces", "the faces do not close up within rounding", help))?;
        let differs = boundary.has_hubs() || (boundary.quartered && kept.len() > version_1::MOST_QUARTERED);
        let released: Cover = |vertices, rings| surface::facets(vertices, rings, version_1::MOST_QUARTERED);
        let version_1 = differs.then(|| joined(released)).flatten().map(|(_, boundary)| boundary);
        Ok(Self { origin, planes: kept, boundary, version_1 })
    }

    /// The same polytope about another of its points, given in the present local coordinates.
    pub fn recentre(mut self, shift: &Vec3) -> Self {
        self.planes.iter_mut().for_each(|plane| *plane = plane.about(shift));
        let (boundary, version_1) = (self.boundary.about(shift), self.version_1.map(|boundary| boundary.about(shift)));
        Self { origin: self.origin + shift, planes: self.planes, boundary, version_1 }
    }
}

/// On a line, faces are points and cannot show that a side is open.
fn runs_off(dimension: usize, planes: &[Plane]) -> Option<Vec3> {
    [Vec3::x(), -Vec3::x()]
        .into_iter()
        .find(|e| dimension == 1 && planes.iter().all(|plane| plane.normal.dot(e) <= 0.0))
}

/// The part of plane `face` within `reach` that the other half-spaces keep. A segment runs counter-clockwise.
fn clip(dimension: usize, planes: &[Plane], face: usize, reach: f64) -> Vec<Vec3> {
    let Plane { normal, offset } = planes[face];
    let across = if dimension == 3 && normal.z.abs() > 0.7 { Vec3::x() } else { Vec3::z() };
    let e = across.cross(&normal).normalize() * reach;
    let (foot, f) = (normal * offset, normal.cross(&e));
    let mut points = match dimension {
        1 => vec![foot],
        2 => vec![foot - e, foot + e],
        _ => vec![foot - e - f, foot + e - f, foot + e + f, foot - e + f],
    };
    for (other, plane) in planes.iter().enumerate().filter(|&(other, _)| other != face) {
        if (plane.normal - normal).norm() < 1e-12 {
            // Of two copies of a row, the first is the face.
            let margin = 1e-13 * offset.abs();
            if plane.offset < offset - margin || (plane.offset <= offset + margin && other < face) {
                return Vec::new();
            }
            continue;
        }
        if points.iter().all(|x| plane.distance(x) >= 0.0) {
            continue;
        }
        let mut kept = Vec::with_capacity(points.len() + 1);
        for (k, a) in points.iter().enumerate() {
            let b = points[(k + 1) % points.len()];
            let (here, there) = (plane.distance(a), plane.distance(&b));
            if here >= 0.0 {
                kept.push(*a);
            }
            if (here >= 0.0) != (there >= 0.0) && (dimension == 3 || k == 0) {
                kept.push(a + (b - a) * (here / (here - there)));
            }
        }
        points = kept;
    }
    points
}

/// Merges points nearer than `gap` and drops the faces that collapse. `None` if the rest do not close up.
fn join(
    dimension: usize,
    planes: &[Plane],
    faces: &[Vec<Vec3>],
    gap: f64,
    cover: Cover,
) -> Option<(Vec<Plane>, BoundaryMesh)> {
    let mut vertices: Vec<Vec3> = Vec::new();
    let mut rings: Vec<(Plane, Vec<usize>)> = Vec::new();
    for (plane, face) in planes.iter().zip(faces) {
        let mut number = |x: &Vec3| {
            vertices.iter().position(|y| (x - y).norm_squared() < gap * gap).unwrap_or_else(|| {
                vertices.push(*x);
                vertices.len() - 1
            })
        };
        let mut ring: Vec<usize> = face.iter().map(&mut number).collect();
        ring.dedup();
        if ring.len() > 1 && ring.first() == ring.last() {
            ring.pop();
        }
        if ring.len() >= dimension {
            rings.push((*plane, ring));
        }
    }
    if dimension < 3 {
        let angle = |plane: &Plane| if dimension == 1 { plane.normal.x } else { plane.normal.y.atan2(plane.normal.x) };
        rings.sort_by(|a, b| angle(&a.0).total_cmp(&angle(&b.0)));
    }
    let n = rings.len();
    let starts: Vec<Vec3> = rings.iter().map(|(_, ring)| vertices[ring[0]]).collect();
    let boundary = match dimension {
        1 => (n == 2).then(|| BoundaryMesh::ends(starts[0].x, starts[1].x)),
        2 => (n >= 3 && (0..n).all(|i| rings[i].1[1] == rings[(i + 1) % n].1[0]))
            .then(|| BoundaryMesh::chain(starts, |i| (FacetMap::Flat, i))),
        _ => cover(vertices, &rings.iter().map(|(_, ring)| &ring[..]).collect::<Vec<_>>()),
    };
    Some((rings.iter().map(|(plane, _)| *plane).collect(), boundary?))
}
