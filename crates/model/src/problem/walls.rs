//! What the kinds of the walls mean for the rest of a problem.

use std::f64::consts::PI;
use std::sync::Arc;

use blowup_mesh::{Centred, Domain, InputError, Seam, Vec3};

use crate::{Equation, Law, Problem, Push, Wall, WallKind, Walls};

impl Problem {
    /// The walls, unless the whole boundary is a constraint.
    #[inline]
    pub fn walls(&self) -> Option<&Walls> {
        self.walls.as_deref()
    }

    /// The kind of a facet.
    pub fn kind_of(&self, facet: usize) -> WallKind {
        self.walls().map_or(WallKind::Constraint, |walls| walls.of(facet).kind)
    }

    /// The local point for one that is inside, or on an open wall.
    pub fn require_reachable(&self, point: &[f64]) -> Result<Vec3, InputError> {
        /// A point whose gauge is this near 1 is on the boundary, and is moved to the second of these gaps.
        const ROUNDING: [f64; 2] = [1e-12, 1e-14];
        let domain = self.domain();
        domain.require_inside(point).or_else(|error| {
            let x = domain.to_local(&point[..point.len().min(3)]);
            let (facet, _, gauge) = domain.polar(&x);
            let is_open = point.len() == domain.dimension() && self.kind_of(facet) != WallKind::Constraint;
            (is_open && (gauge - 1.0).abs() < ROUNDING[0] * domain.slenderness())
                .then(|| domain.at_gap(&x, ROUNDING[1] * domain.slenderness()))
                .ok_or(error)
        })
    }

    /// Whether some part of the boundary is of a kind.
    pub fn has_wall(&self, kind: WallKind) -> bool {
        self.walls().map_or(kind == WallKind::Constraint, |walls| walls.has(kind))
    }

    /// The distance to the nearest constraint, to an exit that is so dear as to act like one, or to a point at which the kind or the cost of the walls jumps.
    pub fn clearance(&self, x: Centred) -> f64 {
        self.walls().map_or_else(|| self.domain().d(&x), |walls| walls.clearance(x))
    }
}

#[doc(hidden)]
impl Problem {
    /// The constraints, and if asked the exits, as they are felt from a local point.
    pub fn felt_wall(&self, x: &Vec3, with_exits: bool) -> blowup_mesh::Wall {
        self.walls().map_or_else(|| self.domain().wall(x), |walls| walls.part(with_exits).wall(x))
    }

    /// Whether the lower and the upper end of an axis of a box are among those.
    pub fn held_ends(&self, reach: &Vec3, with_exits: bool) -> [bool; 2] {
        let is_held =
            |walls: &Walls| [-reach, *reach].map(|end| walls.part(with_exits).contains(self.domain().polar(&end).0));
        self.walls().map_or([true; 2], is_held)
    }

    /// Ending the mesh at the gap δ errs at the open walls like δ to this power.
    pub fn open_accuracy(&self, facet: Option<usize>) -> f64 {
        let laws = facet.map_or(&self.open[..], |facet| &self.open[facet..=facet]);
        laws.iter().map(|law| law.accuracy).fold(f64::INFINITY, f64::min)
    }

    /// Whether the kind or the cost of the walls jumps somewhere.
    pub fn has_junctions(&self) -> bool {
        self.walls().is_some_and(|walls| !walls.junctions().is_empty())
    }

    /// The junctions and the re-entrant corners, each with the power of the distance at which a disturbance there fades.
    ///
    /// That is π/ω, where ω is the angle once the noise is made the same in all directions. It is half as much between an
    /// exit and a reflecting wall, which is left to the caller, and twice as much where the data do not jump.
    pub fn junction_powers(&self) -> impl Iterator<Item = (&Seam, f64)> {
        /// The noise is read at this gap.
        const INSIDE: f64 = 1e-6;
        let (domain, walls) = (self.domain(), self.walls());
        let jumps = walls.into_iter().flat_map(|walls| walls.junctions()).map(|seam| (seam, 1.0));
        jumps.chain(self.reentrant.iter().map(|seam| (seam, 2.0))).map(move |(seam, times)| {
            let sides =
                [0, 1].map(|k| domain.boundary(seam.facets[k], seam.middles[k].map(|t| t.clamp(INSIDE, 1.0 - INSIDE))));
            let [m, n] = sides.map(|at| at.normal(domain.dimension()));
            let noise = self.diffusion(&sides[0].inward(2.0 * INSIDE));
            let cosine = m.dot(&(noise * n)) / (m.dot(&(noise * m)) * n.dot(&(noise * n))).sqrt();
            // An oblique push can make any corner as bad as a straight junction.
            let is_oblique = |(facet, normal): (usize, Vec3)| {
                let wall = walls.map(|walls| walls.of(facet)).filter(|wall| wall.kind == WallKind::Reflecting);
                wall.is_some_and(|wall| wall.push == Push::Normal)
                    && (noise * normal).normalize().cross(&normal).norm() > INSIDE
            };
            let (is_plain, turn) =
                (!seam.facets.into_iter().zip([m, n]).any(is_oblique), cosine.clamp(-1.0, 1.0).acos());
            let angle = if seam.excess > 0.0 { PI + turn } else { PI - turn * f64::from(is_plain) };
            (seam, times * PI / angle)
        })
    }

    /// The re-entrant corners that are no junctions.
    pub fn reentrant_corners(&self) -> &[Seam] {
        &self.reentrant
    }

    /// The problem in which u is taken to be as singular at these facets of exits as at a constraint.
    #[must_use]
    pub fn with_dear_exits(&self, facets: Vec<usize>) -> Self {
        let walls = self.walls().map(|walls| Arc::new(walls.with_dear_exits(&facets)));
        Self { walls, law: Arc::new(Law { dear_exits: facets, ..self.law().clone() }), ..self.clone() }
    }

    /// Those facets.
    pub fn dear_exits(&self) -> &[usize] {
        &self.law().dear_exits
    }

    /// Whether a is zero everywhere, and no added term takes its place.
    pub fn is_undiscounted(&self) -> bool {
        self.is_undiscounted
    }

    /// Whether f or the cost of a reflecting wall is negative at some samples.
    pub fn may_reward(&self) -> bool {
        let pays = |walls: &Walls| {
            let mut samples = self.domain().boundary_samples(3).into_iter();
            samples.any(|(facet, at)| self.kind_of(facet) == WallKind::Reflecting && walls.cost(facet, &at) < 0.0)
        };
        self.balance().free_reward.is_some() || self.walls().is_some_and(pays)
    }

    /// The same problem with constraints in place of its exits.
    pub fn without_exits(&self) -> Option<Self> {
        let closed = |wall: &Wall| match wall.kind {
            WallKind::Exit => Wall { extent: wall.extent.clone(), ..Wall::constraint() },
            _ => wall.clone(),
        };
        let walls = self.equation.walls.iter().map(closed).collect();
        Self::new(Domain::clone(self.domain()), Equation { walls, ..Equation::clone(&self.equation) }).ok()
    }
}
