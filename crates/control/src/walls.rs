//! What open walls do to a path.
//!
//! Toward an exit the steps shrink with the distance, and the path ends once it is close. A reflecting wall mirrors a step
//! that has crossed it, along its push (Bossy, Gobet and Talay, 2004). That is of first order in the step.

use blowup_mesh::Vec3;
use blowup_model::{Problem, WallKind};

/// A path may end within this share of the inradius from an exit.
const CLOSE: f64 = 3e-4;
/// The rest of a mirrored step starts at this gap.
const OFF_WALL: f64 = 1e-9;
/// In a corner a step may be mirrored this often.
const MOST_BOUNCES: usize = 100;

/// The end of a step, pushed back inside, and what that costs. `None` if it has crossed a wall of another kind.
pub(crate) fn reflect(problem: &Problem, mut from: Vec3, mut x: Vec3) -> Option<(Vec3, f64)> {
    let (Some(walls), domain, mut cost) = (problem.walls(), problem.domain(), 0.0) else { return Some((x, 0.0)) };
    for _ in 0..MOST_BOUNCES {
        let Some((facet, xi)) = domain.exit_of(&from, &x) else { return Some((x, cost)) };
        (walls.of(facet).kind == WallKind::Reflecting).then_some(())?;
        // From the tangent plane behind the point to that where the push meets the wall.
        let crossing = |(facet, xi): (usize, [f64; 2])| {
            let at = domain.boundary(facet, xi);
            let normal = at.normal(domain.dimension());
            let outward = walls.of(facet).push.outward(&normal, &problem.diffusion(&at.inward(CLOSE)));
            (at, outward, (x - at.point).dot(&normal) / outward.dot(&normal))
        };
        let first = crossing((facet, xi));
        let (next, xi, _) = domain.polar(&(x - first.1 * first.2));
        // In a region the step was followed to the wall, which may be thinner than the step is long.
        let better =
            (domain.is_convex() && walls.of(next).kind == WallKind::Reflecting).then(|| (next, crossing((next, xi))));
        let (facet, (at, outward, beyond)) = better.filter(|(_, found)| found.2 > 0.0).unwrap_or((facet, first));
        let length = 2.0 * beyond.max(f64::EPSILON * domain.inradius());
        (from, x, cost) = (at.inward(OFF_WALL), x - outward * length, cost + length * walls.cost(facet, &at));
    }
    None
}

/// The cost of the exit that a point is close to, if it is close to one.
pub(crate) fn exit_near(problem: &Problem, x: &Vec3, distance: f64) -> Option<f64> {
    let (walls, domain) = (problem.walls()?, problem.domain());
    (distance < CLOSE * domain.inradius()).then_some(())?;
    let (facet, xi, _) = domain.polar(&(x + walls.part(true).nearest(x)?));
    (walls.of(facet).kind == WallKind::Exit).then(|| walls.cost(facet, &domain.boundary(facet, xi)))
}
