//! Mirrors of a domain, and meshes of one sector between them.

mod folding;
pub(crate) mod sector;
