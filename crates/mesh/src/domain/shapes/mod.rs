//! The kinds of domain, each with its constructors on [`Domain`](crate::Domain).

mod curved;
mod ellipsoid;
pub(crate) mod fitted;
mod halfspaces;
mod hidden;
mod hubs;
mod implicit;
mod level_set;
mod moments;
mod nearest;
mod piece;
mod planes;
mod polygon;
mod polytope;
mod proxy;
mod ray;
mod region;
mod seams;
mod shifted;
mod smoothed;
mod surface;
mod version_1;

pub use level_set::{LevelSet, Switch};
pub(crate) use shifted::Shifted;
pub(crate) use surface::MOST_QUARTERED;
