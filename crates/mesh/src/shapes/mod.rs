//! The kinds of domain, each with its constructors on [`Domain`](crate::Domain).

mod curved;
mod ellipsoid;
mod halfspaces;
mod implicit;
mod level_set;
mod moments;
mod nearest;
mod piece;
mod polygon;
mod polytope;
mod shifted;
mod smoothed;
mod surface;
mod version_1;

pub use level_set::LevelSet;
pub(crate) use shifted::Shifted;

use crate::{Vec3, Wall};

/// The geometry behind a domain, in local coordinates.
pub(crate) trait Shape: Send + Sync {
    /// The `v` of the user's formulas.
    fn defining(&self, x: &Vec3) -> f64;

    /// The `d` of the user's formulas.
    fn distance(&self, x: &Vec3) -> f64;

    fn wall(&self, x: &Vec3, inradius: f64) -> Wall;

    fn has_corners(&self) -> bool;

    /// The length over which the boundary turns where facets meet: 0 at corners, and `None` if it turns everywhere.
    fn rounding(&self) -> Option<f64> {
        self.has_corners().then_some(0.0)
    }

    fn v_is_smooth(&self) -> bool {
        true
    }

    /// For a polytope, the point of each face's plane that is nearest the centre.
    fn feet(&self) -> Option<Vec<Vec3>> {
        None
    }

    /// Whether a reflection that keeps the shell's corners and facets is sure to keep the shape and its v.
    fn shell_shows_symmetry(&self) -> bool {
        false
    }

    /// The factor that takes `x` to the boundary, and a normal there. `None` if the shell is the boundary itself.
    /// A point `on_shell` is close to the boundary already.
    fn project(&self, _x: &Vec3, _on_shell: bool) -> Option<(f64, Vec3)> {
        None
    }
}

/// The wall of a smooth defining function whose value at the centre is `peak`. On a ball, the depth is a multiple of v.
fn smooth_wall(v: f64, gradient: &Vec3, peak: f64, inradius: f64) -> Wall {
    let depth = v / (gradient.norm_squared() + 4.0 * v * peak / (inradius * inradius)).sqrt();
    Wall { depth, pull: -gradient / v }
}
