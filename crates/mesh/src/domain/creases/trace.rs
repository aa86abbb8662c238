//! Finding the creases of a convex surface around the origin, which should be about as large as the unit sphere.

use crate::Vec3;

/// The normal jumps by at least this somewhere along a crease.
const TURN: f64 = 2e-2;
/// Toward a vertex at which its faces touch, as where two equal cylinders cross, it is followed down to this jump.
const FAINTEST: f64 = 1e-7;
/// A flat whose crease is fainter than this is less than 1e-7 of the solid deep.
const FAINTEST_SEED: f64 = 3e-4;
/// Creases are sought between neighbours on a grid of this many parallels, and on a small circle around each vertex.
const PARALLELS: usize = 24;
const CIRCLE: (usize, f64) = (24, 1e-4);
/// An arc is halved until it is this short.
const SHORTEST: f64 = 1e-13;
/// A step along a crease is at most this long, which cannot pass over the tilt beside a seam. It ends at a vertex once it
/// fails at the second length.
const STEPS: [f64; 2] = [0.05, 1e-10];
/// The crease is sought this share of a step to either side, and then nearer, as a tight bend beside it calls for.
pub(super) const ASIDE: [f64; 3] = [0.15, 0.01, 5e-4];
/// On the right it is sought less far, or else a perfect guess would be the first middle, where the normal may be any.
const LOPSIDED: f64 = 0.917;
/// From one point to the next, a face's normal may change by this share of the jump.
const DRIFT: f64 = 0.3;
/// Ends that are this close are one vertex.
const SAME_VERTEX: f64 = 1e-6;
/// Beyond these numbers of creases, and of steps along one, the surface is left as it is.
const MOST_CREASES: usize = 200;
const MOST_STEPS: usize = 3000;
/// So it is if this many hints lead nowhere. One dip gives about ten.
const MOST_FAILURES: usize = 12;

/// The point of the surface in a direction, and the outward unit normal there. It is found sooner from a point near it.
pub(crate) type Surface<'a> = &'a dyn Fn(&Vec3) -> (Vec3, Vec3);

/// A point of a crease.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bead {
    pub point: Vec3,
    /// Of the faces on the left and on the right, as seen from outside.
    pub normals: [Vec3; 2],
}

pub(crate) struct Crease {
    pub beads: Vec<Bead>,
    /// The vertices at its start and its end, unless it is closed. Its last bead is then its first.
    pub ends: Option<[usize; 2]>,
}

#[derive(Default)]
pub(crate) struct Creases {
    pub vertices: Vec<Vec3>,
    pub list: Vec<Crease>,
}

impl Bead {
    pub fn tangent(&self) -> Vec3 {
        self.normals[0].cross(&self.normals[1]).normalize()
    }

    fn jump(&self) -> f64 {
        (self.normals[0] - self.normals[1]).norm()
    }

    /// How far it may be from a vertex that it stands for.
    pub fn doubt(&self) -> f64 {
        if self.jump() < TURN { SAME_VERTEX } else { 0.0 }
    }

    fn reversed(self) -> Self {
        Self { normals: [self.normals[1], self.normals[0]], ..self }
    }

    /// Whether it may lie between the same two faces as another that is close by.
    fn continues(&self, other: &Self) -> bool {
        (0..2).all(|side| (self.normals[side] - other.normals[side]).norm() < DRIFT * other.jump())
    }

    /// Whether the two are so alike that no other crease can branch off between them.
    fn adjoins(&self, other: &Self) -> bool {
        self.continues(other) && (0..2).all(|side| (self.normals[side] - other.normals[side]).norm() < TURN)
    }

    /// The point of its tangent that is neither `ahead` of `x` nor behind it.
    pub fn level_with(&self, x: &Vec3, ahead: &Vec3) -> Vec3 {
        self.point + self.tangent() * ((x - self.point).dot(ahead) / self.tangent().dot(ahead))
    }

    /// The point of the same crease that is within `width` to either side of a guess.
    pub fn beside(&self, surface: Surface, guess: &Vec3, width: f64) -> Option<Self> {
        self.across(surface, guess, &self.tangent(), width)
    }

    /// The same, where the sides are those of some direction `ahead`.
    pub fn across(&self, surface: Surface, guess: &Vec3, ahead: &Vec3, width: f64) -> Option<Self> {
        let left = guess.cross(ahead).normalize() * width;
        let least = (DRIFT * self.jump()).clamp(FAINTEST, TURN);
        between(surface, [guess + left, guess - left * LOPSIDED], least).filter(|found| found.continues(self))
    }
}

/// A crease between two directions, with the first on its left, at which the normal jumps by more than the `least`.
/// Each halving keeps the half on which the normal turns more.
fn between(surface: Surface, directions: [Vec3; 2], least: f64) -> Option<Bead> {
    let mut ends = directions.map(|direction| surface(&direction));
    let arc = |ends: &[(Vec3, Vec3); 2]| (ends[0].0.normalize() - ends[1].0.normalize()).norm();
    while arc(&ends) > SHORTEST {
        ((ends[0].1 - ends[1].1).norm() > least).then_some(())?;
        let (before, middle) = (arc(&ends), surface(&ends[0].0.lerp(&ends[1].0, 0.5)));
        let calmer = usize::from((middle.1 - ends[0].1).norm() > (middle.1 - ends[1].1).norm());
        let ends_before = ends;
        ends[calmer] = middle;
        // On the crease itself the normal may be any, and rounding may keep the ends apart.
        if !(0.0..before).contains(&arc(&ends))
            || (middle.1 - ends_before[calmer].1).norm() > least && before < STEPS[1]
        {
            ends = ends_before;
            break;
        }
    }
    Some(Bead { point: 0.5 * (ends[0].0 + ends[1].0), normals: ends.map(|end| end.1) })
        .filter(|bead| bead.jump() > least)
}

/// The beads from one onward, and whether they return to it.
fn follow(surface: Surface, first: Bead) -> Option<(Vec<Bead>, bool)> {
    let (mut beads, mut last, mut step) = (vec![first], first, CIRCLE.1);
    for _ in 0..MOST_STEPS {
        let within = |share: f64| last.beside(surface, &(last.point + last.tangent() * step), share * step);
        let Some(next) = ASIDE.into_iter().find_map(within).filter(|next| next.adjoins(&last)) else {
            step *= 0.3;
            if step < STEPS[1] {
                return Some((beads, false));
            }
            continue;
        };
        let ahead = (first.point - last.point).dot(&last.tangent());
        if ahead > 0.0 && (first.point - last.point).norm() <= (next.point - last.point).norm() && first.adjoins(&last)
        {
            beads.push(first);
            return Some((beads, true));
        }
        beads.push(next);
        (last, step) = (next, (1.5 * step).min(STEPS[0]));
    }
    None
}

impl Creases {
    /// `None` if they are too many, or one that is not faint never ends.
    /// The `hints` are short arcs across creases that may be too small or too faint to be found otherwise.
    pub fn of(surface: Surface, hints: &[[Vec3; 2]]) -> Option<Self> {
        // The offsets keep the grid off the planes in which creases like to lie.
        let node = |i: usize, j: usize| {
            let [polar, azimuth] = [(i as f64 + 0.513) / PARALLELS as f64, (j as f64 + 0.271) / PARALLELS as f64]
                .map(|t| t * std::f64::consts::PI);
            let [x, y, z] = [polar.sin() * azimuth.cos(), polar.sin() * azimuth.sin(), polar.cos()];
            Vec3::new(0.8 * x + 0.6 * z, y, 0.8 * z - 0.6 * x)
        };
        let nodes = (0..PARALLELS).flat_map(|i| (0..2 * PARALLELS).map(move |j| (i, j)));
        let mut arcs: Vec<[Vec3; 2]> =
            nodes.flat_map(|(i, j)| [node(i + 1, j), node(i, j + 1)].map(|to| [node(i, j), to])).collect();
        let mut creases = Self::default();
        while let Some(arc) = arcs.pop() {
            // The tangent is then such that the first normal is on its left.
            let Some(seed) = between(surface, arc, TURN).filter(|seed| !creases.has(seed)) else { continue };
            let known = creases.vertices.len();
            creases.add(surface, seed)?;
            for vertex in &creases.vertices[known..] {
                let east = vertex.cross(&Vec3::new(0.3, 0.5, 0.8)).normalize() * CIRCLE.1;
                let around = |k: usize| {
                    let (sin, cos) = (std::f64::consts::TAU * k as f64 / CIRCLE.0 as f64).sin_cos();
                    vertex + east * cos + vertex.normalize().cross(&east) * sin
                };
                arcs.extend((0..CIRCLE.0).map(|k| [around(k), around(k + 1)]));
            }
        }
        let mut failures = 0;
        for seed in hints.iter().filter_map(|&arc| between(surface, arc, FAINTEST_SEED)) {
            // A long and faint one takes too many steps, but then the mesh can find it.
            failures += usize::from(!creases.has(&seed) && creases.add(surface, seed).is_none());
            (failures <= MOST_FAILURES).then_some(())?;
        }
        Some(creases)
    }

    fn has(&self, seed: &Bead) -> bool {
        let is_near = |pair: &[Bead]| {
            let reach = (pair[1].point - pair[0].point).norm();
            (seed.point - pair[0].point).norm() <= 1.1 * reach
                && pair.iter().any(|bead| seed.adjoins(bead) || seed.reversed().adjoins(bead))
        };
        self.list.iter().any(|crease| crease.beads.windows(2).any(is_near))
    }

    fn add(&mut self, surface: Surface, seed: Bead) -> Option<()> {
        let (mut beads, is_closed) = follow(surface, seed).filter(|_| self.list.len() < MOST_CREASES)?;
        let mut ends = None;
        if !is_closed {
            let back = follow(surface, seed.reversed())?.0;
            beads.splice(..0, back.into_iter().skip(1).rev().map(Bead::reversed));
            // The tip of a cone looks like a crease of no length.
            if beads.iter().all(|bead| (bead.point - beads[0].point).norm() < SAME_VERTEX) {
                return Some(());
            }
            ends = Some([beads[0], beads[beads.len() - 1]].map(|end| self.vertex_at(end.point)));
        }
        self.list.push(Crease { beads, ends });
        Some(())
    }

    fn vertex_at(&mut self, point: Vec3) -> usize {
        self.vertices.iter().position(|known| (known - point).norm() < SAME_VERTEX).unwrap_or_else(|| {
            self.vertices.push(point);
            self.vertices.len() - 1
        })
    }

    /// If all faces are flat, a point and the normal of each, some of them several times.
    pub fn planes(&self) -> Option<Vec<(Vec3, Vec3)>> {
        const FLAT: f64 = 1e-9;
        let planes = |crease: &Crease| {
            let middle = crease.beads[crease.beads.len() / 2];
            let is_flat = |bead: &Bead| (0..2).all(|side| (bead.normals[side] - middle.normals[side]).norm() < FLAT);
            let inner = crease
                .beads
                .iter()
                .filter(|bead| self.vertices.iter().all(|vertex| (vertex - bead.point).norm() > SAME_VERTEX));
            inner.into_iter().all(is_flat).then(|| middle.normals.map(|normal| (middle.point, normal)))
        };
        Some(self.list.iter().map(planes).collect::<Option<Vec<_>>>()?.concat())
    }
}
