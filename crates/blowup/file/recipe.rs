//! A problem as text.

use blowup_mesh::FittedSurface;
use blowup_meshfile::Boundary;
use serde::{Deserialize, Serialize};

use super::keys;
use crate::mesh::Group;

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
    /// The groups of the mesh file that its walls name.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) groups: Vec<Group>,
}

impl Recipe {
    /// One whose mesh files are still to be read.
    pub(super) fn new(name: &str, text: String, overrides: &[String]) -> Self {
        let (name, overrides) = (name.into(), overrides.to_vec());
        Self { name, text, overrides, boundary: None, surface: None, holes: Vec::new(), groups: Vec::new() }
    }

    /// Drops what it has of a mesh file, if setting the key at a `path` changes which one is read, or how.
    pub(super) fn forget_changed_by(&mut self, path: &str) {
        let path = path.trim_start_matches("domain.");
        let is_of_reading = |key: &str| key == "shape" || keys::MESH.contains(&key);
        match path.split('.').collect::<Vec<_>>()[..] {
            [key] if is_of_reading(key) => self.boundary = None,
            ["hole"] => self.holes.clear(),
            ["hole", number, key] if is_of_reading(key) => {
                let stored = number.parse::<usize>().ok().and_then(|number| self.holes.get_mut(number.checked_sub(1)?));
                stored.map(Option::take);
            }
            _ => {}
        }
    }
}
