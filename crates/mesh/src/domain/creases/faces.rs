//! The loops of creases around each face.

use crate::Vec3;
use crate::domain::curve::Curve;

/// A piece of a crease, with a face on its left.
#[derive(Clone)]
pub(super) struct Piece {
    pub ends: [usize; 2],
    pub curve: Curve,
}

impl Piece {
    pub fn reversed(&self) -> Self {
        Self { ends: [self.ends[1], self.ends[0]], curve: self.curve.section([1.0, 0.0]) }
    }

    /// The direction of a point from the origin, and the unit vector from there to the left.
    pub fn frame(&self, t: f64) -> [Vec3; 2] {
        let [point, tangent, _] = self.curve.jet(t);
        [point.normalize(), point.cross(&tangent).normalize()]
    }

    /// Its frames in the middles of some equal parts.
    pub fn frames(&self) -> impl Iterator<Item = [Vec3; 2]> {
        const PARTS: u8 = 12;
        (0..PARTS).map(|k| self.frame((f64::from(k) + 0.5) / f64::from(PARTS)))
    }
}

/// The direction around which some points run counter-clockwise.
pub(super) fn axis_of(points: impl Iterator<Item = Vec3>) -> Vec3 {
    let units: Vec<Vec3> = points.map(|x| x.normalize()).collect();
    units.iter().zip(units.iter().cycle().skip(1)).map(|(a, b)| a.cross(b)).sum::<Vec3>().normalize()
}

pub(super) fn samples(chain: &[Piece]) -> impl Iterator<Item = Vec3> + Clone {
    chain.iter().flat_map(|piece| [0.0, 0.25, 0.5, 0.75].map(|t| piece.curve.point(t)))
}

/// Both sides of all pieces, joined into the loops around the faces.
fn loops(vertices: &[Vec3], pieces: &[Piece]) -> Option<Vec<Vec<Piece>>> {
    let sides: Vec<Piece> = pieces.iter().flat_map(|piece| [piece.clone(), piece.reversed()]).collect();
    // The next is the first that leaves the vertex clockwise from the way back.
    let next = |side: usize| {
        let (vertex, back) = (sides[side].ends[1], sides[side ^ 1].curve.direction(0.0));
        let outward = vertices[vertex].normalize();
        let angle = |other: &usize| {
            let [from, to] = [back, sides[*other].curve.direction(0.0)].map(|along| outward.cross(&along));
            to.cross(&from).dot(&outward).atan2(to.dot(&from)).rem_euclid(std::f64::consts::TAU)
        };
        (0..sides.len())
            .filter(|&other| other != side ^ 1 && sides[other].ends[0] == vertex)
            .min_by(|a, b| angle(a).total_cmp(&angle(b)))
    };
    let (mut is_used, mut loops) = (vec![false; sides.len()], Vec::new());
    for mut side in 0..sides.len() {
        let mut chain = Vec::new();
        while !std::mem::replace(&mut is_used[side], true) {
            chain.push(sides[side].clone());
            side = next(side)?;
        }
        loops.extend((!chain.is_empty()).then_some(chain));
    }
    Some(loops)
}

/// Whether a direction is on the left of the nearest of some pieces.
pub(super) fn holds(pieces: &[Piece], x: &Vec3) -> bool {
    let nearest = pieces.iter().flat_map(Piece::frames).max_by(|a, b| a[0].dot(x).total_cmp(&b[0].dot(x)));
    nearest.is_some_and(|[_, left]| left.dot(x) > 0.0)
}

/// The loops around each face. `None` if a crease has a loose end.
pub(super) fn faces(vertices: &[Vec3], pieces: &[Piece]) -> Option<Vec<Vec<Vec<Piece>>>> {
    let loops = loops(vertices, pieces)?;
    let table = |test: &dyn Fn(&[Piece], &[Piece]) -> bool| -> Vec<Vec<bool>> {
        loops.iter().map(|a| loops.iter().map(|b| test(a, b)).collect()).collect()
    };
    // Each vertex gets the least number among those that creases join it to.
    let mut networks: Vec<usize> = (0..vertices.len()).collect();
    while let Some(piece) = pieces.iter().find(|piece| networks[piece.ends[0]] != networks[piece.ends[1]]) {
        let least = networks[piece.ends[0]].min(networks[piece.ends[1]]);
        piece.ends.into_iter().for_each(|end| networks[end] = least);
    }
    let apart = table(&|a, b| networks[a[0].ends[0]] != networks[b[0].ends[0]]);
    let sees = table(&|a, b| holds(a, &b[0].curve.start()));
    // Two loops bound one face if each is on the other's left, and no third parts them.
    let share_face = |a: usize, b: usize| {
        let parts = |c: usize| apart[c][a] && apart[c][b] && sees[c][a] != sees[c][b];
        a == b || (apart[a][b] && sees[a][b] && sees[b][a] && !(0..loops.len()).any(parts))
    };
    let face = |a: usize| {
        let members: Vec<usize> = (0..loops.len()).filter(|&b| share_face(a, b)).collect();
        (members[0] == a).then(|| members.into_iter().map(|b| loops[b].clone()).collect())
    };
    let faces: Vec<Vec<Vec<Piece>>> = (0..loops.len()).filter_map(face).collect();
    (faces.iter().map(Vec::len).sum::<usize>() == loops.len()).then_some(faces)
}
