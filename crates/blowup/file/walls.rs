//! The `[[wall]]` entries.

use blowup_formula::{Formula, Scope};
use blowup_mesh::InputError;
use blowup_model::{Coefficient, Extent, Push, Wall, WallKind};

use super::tree::{Section, Value, suggest};
use super::{FileError, keys};
use crate::mesh::Group;

const KINDS: [(&str, WallKind); 3] =
    [("constraint", WallKind::Constraint), ("exit", WallKind::Exit), ("reflecting", WallKind::Reflecting)];

/// What the values of an entry are read with.
pub(super) struct Reader<'a> {
    pub constants: Scope,
    pub scope: &'a Scope,
    pub coefficient: &'a dyn Fn(&Value) -> Result<Coefficient, FileError>,
    /// `None` unless a mesh file was read.
    pub groups: Option<&'a [Group]>,
}

impl Reader<'_> {
    pub fn wall(&self, entry: &Section) -> Result<Wall, FileError> {
        entry.allow(&keys::WALL, "[[wall]]")?;
        let kind = entry.require("kind", "\"exit\"")?.choice(&KINDS)?;
        let idle = [("cost", kind == WallKind::Constraint), ("direction", kind != WallKind::Reflecting)];
        if let Some((key, value)) =
            idle.into_iter().find_map(|(key, is_idle)| Some((key, entry.get(key).filter(|_| is_idle)?)))
        {
            return Err(value
                .span
                .error(format!("a wall of the kind `{kind}` has no `{key}`"), "remove it, or change `kind`"));
        }
        let mut wall = Wall::constraint();
        wall.kind = kind;
        wall.cost = entry.read("cost", self.coefficient)?.unwrap_or(wall.cost);
        let direction = |value: &Value| value.choice(&[("normal", Push::Normal), ("conormal", Push::Conormal)]);
        if let Some(push) = entry.read("direction", direction)? {
            wall = wall.pushing(push);
        }
        let mut places = entry.entries.iter().filter(|entry| keys::PLACES.contains(&&entry.key[..]));
        if let Some(place) = places.next() {
            wall.extent = match &place.key[..] {
                "at" => Extent::At(
                    place
                        .value
                        .numbers(&self.constants)
                        .or_else(|error| place.value.number(&self.constants).map(|x| vec![x]).map_err(|_| error))?,
                ),
                "where" => Extent::Where(self.condition(&place.value)?),
                _ => self.group(&place.value.text().map(String::from).or_else(|error| {
                    place.value.count(&self.constants).map(|tag| tag.to_string()).map_err(|_| error)
                })?),
            };
        }
        places.next().map_or(Ok(wall), |second| {
            Err(second.span.error("a wall has only one of `at`, `where` and `name`", "write a [[wall]] for each place"))
        })
    }

    fn condition(&self, value: &Value) -> Result<Coefficient, FileError> {
        let text = value.text()?;
        if text.starts_with('@') {
            return (self.coefficient)(value);
        }
        Formula::parse(&format!("if({text}, 1, 0)"), self.scope).map(Coefficient::from).map_err(|error| {
            let help = "write a condition with <, <=, > or >=, as in \"x > 0.5 and y < 1\"";
            value.span.error(
                format!("this is no condition: {}", error.message),
                error.help.as_deref().filter(|help| help.starts_with("did")).unwrap_or(help),
            )
        })
    }

    fn group(&self, name: &str) -> Extent {
        let groups = self.groups.unwrap_or_default();
        let unknown = || {
            let names: Vec<String> = groups.iter().map(|group| group.name.escape_debug().to_string()).collect();
            let (known, help) = match self.groups {
                None => (
                    "only a mesh file has groups, and those of a hole's file are not read".into(),
                    "use `at` or `where`".into(),
                ),
                Some([]) => (
                    "the mesh file has none there".into(),
                    "put the curves or surfaces in a physical group, or use `at`".into(),
                ),
                Some(_) => (
                    format!("there are: {}", names.join(", ")),
                    suggest(name, &names.iter().map(String::as_str).collect::<Vec<_>>()),
                ),
            };
            InputError::new("wall", format!("there is no group {name:?} on the boundary; {known}"), help)
        };
        Extent::Group(name.into(), Group::find(groups, name).map(|group| group.cells.clone()).ok_or_else(unknown))
    }
}

/// The groups that some wall names.
pub(super) fn named_groups(walls: &[Wall], groups: &[Group]) -> Vec<Group> {
    let named = |wall: &Wall| if let Extent::Group(name, _) = &wall.extent { Group::find(groups, name) } else { None };
    walls.iter().filter_map(named).cloned().collect()
}

/// Points an error of a wall or of its cost at its place.
pub(super) fn blame(entries: &[Section], error: &InputError) -> Option<FileError> {
    let keys: &[&str] =
        [("wall", &keys::PLACES[..]), ("cost", &["cost"])].into_iter().find(|found| found.0 == error.key)?.1;
    let entry = entries.get(error.index?)?;
    Some(
        keys.iter()
            .find_map(|key| entry.get(key))
            .map_or(&entry.span, |value| &value.span)
            .error(&error.message, &error.help),
    )
}
