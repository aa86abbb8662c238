//! A problem as text.

use blowup_mesh::FittedSurface;
use blowup_meshfile::Boundary;
use serde::{Deserialize, Serialize};

/// All that is needed to state a problem again, without any other file.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Recipe {
    /// The name of the problem file.
    pub name: String,
    /// Its text.
    pub text: String,
    /// Each `section.key=value` that was set on top of it.
    pub overrides: Vec<String>,
    /// The boundary that its mesh file describes, if it names one.
    pub(super) boundary: Option<Boundary>,
    /// What takes its place in a solid with `smooth = true`. Solutions that were saved when that key was ignored have none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) surface: Option<FittedSurface>,
    /// The boundary of each hole. It is empty unless one of them names a mesh file.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) holes: Vec<Option<Boundary>>,
}
