//! Plane domains that are not convex, called *regions*.
//!
//! No centre sees all of such a boundary, so each of its points has an *anchor* of its own, near the medial axis. The
//! layers are scaled toward the anchors, as those of a convex domain are toward its centre.

pub(crate) mod collar;
pub(crate) mod crossings;
pub(crate) mod outlines;
pub(crate) mod ring;
pub(crate) mod search;
pub(crate) mod spokes;
