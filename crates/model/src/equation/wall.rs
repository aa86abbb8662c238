//! Walls, as the user states them.

use std::sync::Arc;

use blowup_mesh::InputError;
use serde::Serialize;

use crate::Coefficient;

/// What happens when the state reaches a wall.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum WallKind {
    /// It must never do so.
    Constraint,
    /// The process may stop there, and pay the wall's cost.
    Exit,
    /// The state is pushed back, at the wall's cost for each unit of distance.
    Reflecting,
}

/// The direction in which a reflecting wall pushes. n is the outward normal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Push {
    /// Along −n, as when an overflow is paid for: n·∇u is the cost.
    Normal,
    /// Along −An.
    Conormal,
}

/// The part of the boundary that a wall is for.
#[derive(Clone)]
#[non_exhaustive]
pub enum Extent {
    /// All that no other wall names.
    Rest,
    /// The face that is nearest a point.
    At(Vec<f64>),
    /// The part on which this is positive.
    Where(Coefficient),
    /// What the cells of a named group cover, each given by its corners; or why there is no such group.
    Group(String, Result<Arc<[Vec<[f64; 3]>]>, InputError>),
}

/// A condition on a part of the boundary, for [`Equation::wall`](crate::Equation::wall).
///
/// It is for all that no other wall names, unless [`Wall::at`], [`Wall::on`] or [`Wall::covering`] gives it a place.
#[derive(Clone)]
#[must_use]
#[non_exhaustive]
pub struct Wall {
    /// Its kind.
    pub kind: WallKind,
    /// Its direction, if it reflects.
    pub push: Push,
    /// Its cost, unless it is a constraint.
    pub cost: Coefficient,
    /// Its place.
    pub extent: Extent,
}

impl Wall {
    /// A wall that the state must never reach. That is what the boundary is where no wall names it.
    pub fn constraint() -> Self {
        Self { kind: WallKind::Constraint, push: Push::Normal, cost: 0.0.into(), extent: Extent::Rest }
    }

    /// A wall at which the process may stop, and pay `cost`.
    pub fn exit(cost: impl Into<Coefficient>) -> Self {
        Self { kind: WallKind::Exit, cost: cost.into(), ..Self::constraint() }
    }

    /// A wall that pushes the state back along the normal, at `cost` for each unit of distance.
    pub fn reflecting(cost: impl Into<Coefficient>) -> Self {
        Self { kind: WallKind::Reflecting, ..Self::exit(cost) }
    }

    /// The same with another direction of that push.
    pub fn pushing(self, push: Push) -> Self {
        Self { push, ..self }
    }

    /// For the face nearest a point: a smooth piece of the boundary between corners.
    pub fn at(self, point: &[f64]) -> Self {
        Self { extent: Extent::At(point.into()), ..self }
    }

    /// For the part of the boundary on which a formula or a closure is positive.
    pub fn on(self, positive: impl Into<Coefficient>) -> Self {
        Self { extent: Extent::Where(positive.into()), ..self }
    }

    /// For what some cells of a mesh cover, each given by its corners. `name` stands for them in messages.
    pub fn covering(self, name: &str, cells: impl Into<Arc<[Vec<[f64; 3]>]>>) -> Self {
        Self { extent: Extent::Group(name.into(), Ok(cells.into())), ..self }
    }
}

impl std::fmt::Display for WallKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(["constraint", "exit", "reflecting"][*self as usize])
    }
}
