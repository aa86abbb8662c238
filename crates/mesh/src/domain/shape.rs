//! What each kind of domain must supply.

use blowup_dense::{LANES, Lanes};

use super::boundary::BoundaryPoint;
use super::region::outlines::Outlines;
use crate::Vec3;

/// The boundary as it is felt from a point inside, smoothed across the medial axis.
#[derive(Clone, Copy, Debug)]
pub struct Wall {
    /// A length that is close to the distance near the boundary, and comparable to it everywhere.
    pub depth: f64,
    /// Near the boundary, the outward normal over the distance. It fades to zero in the middle.
    pub pull: Vec3,
}

impl Wall {
    /// The wall of d (1 − d/2r), which is smooth across the middle of a ball or a slab of inradius r. `offset` leads to the
    /// nearest point of the boundary.
    pub(crate) fn at_offset(offset: &Vec3, inradius: f64) -> Self {
        let (d, share) = (offset.norm(), (offset.norm() / inradius).min(1.0));
        let depth = d * (1.0 - 0.5 * share);
        Self { depth, pull: offset * ((1.0 - share) / (d * depth)) }
    }
}

/// The geometry behind a domain, in local coordinates.
pub(crate) trait Shape: Send + Sync {
    /// The `v` of the user's formulas.
    fn defining(&self, x: &Vec3) -> f64;

    /// The same for a point in each lane.
    fn defining_lanes(&self, points: &[Vec3; LANES]) -> Lanes {
        Lanes::from_fn(|lane| self.defining(&points[lane]))
    }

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

    /// For a region, its boundary.
    fn outlines(&self) -> Option<Outlines> {
        None
    }

    /// Whether a reflection that keeps the boundary mesh's corners and facets is sure to keep the shape and its v.
    fn facets_show_symmetry(&self) -> bool {
        false
    }

    /// The factor that takes `x` to the boundary, and a normal there. `None` if the boundary mesh is the boundary itself.
    /// A point `on_facet` is close to the boundary already.
    fn project(&self, _x: &Vec3, _on_facet: bool) -> Option<(f64, Vec3)> {
        None
    }

    /// Moves points of the facets to the boundary.
    fn project_all(&self, on_facets: &mut [BoundaryPoint]) {
        on_facets.iter_mut().for_each(|at| *at = at.projected(self.project(&at.point, true)));
    }
}

/// The wall of a smooth defining function whose value at the centre is `peak`. On a ball, the depth is a multiple of v.
pub(super) fn smooth_wall(v: f64, gradient: &Vec3, peak: f64, inradius: f64) -> Wall {
    // Where v is level, as inside the core of a rounded box, its formula may give no gradient.
    let gradient = if gradient.sum().is_nan() { Vec3::zeros() } else { *gradient };
    let depth = v / (gradient.norm_squared() + 4.0 * v * peak / (inradius * inradius)).sqrt();
    Wall { depth, pull: -gradient / v }
}
