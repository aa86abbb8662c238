//! What the names of columns mean.

/// The column of an axis: that of its very name, or else one that differs in case or has a unit, as `X (m)` does.
pub(super) fn find(header: &[&str], axis: &str) -> Option<usize> {
    let axis_lower = axis.to_lowercase();
    // The apostrophe is the one that marks a name as text in this program's own tables.
    let lower = |name: &str| name.trim_start_matches('\'').to_lowercase();
    let has_unit =
        |name: &&str| lower(name).strip_prefix(&axis_lower).is_some_and(|rest| rest.starts_with([' ', '(', '[', '_']));
    (header.iter().position(|name| *name == axis))
        .or_else(|| header.iter().position(|name| lower(name) == axis_lower))
        .or_else(|| header.iter().position(has_unit))
}

/// The columns of x and y, and of z if there is one.
pub(super) fn letters(header: &[&str]) -> Option<Vec<usize>> {
    Some(["x", "y", "z"].iter().map_while(|axis| find(header, axis)).collect::<Vec<_>>())
        .filter(|found| found.len() > 1)
}

/// The column of each of the `axes`, if all have one of their own.
pub(super) fn all(header: &[&str], axes: &[String]) -> Option<Vec<usize>> {
    let found: Vec<usize> = axes.iter().map(|axis| find(header, axis)).collect::<Option<_>>()?;
    (!found.is_empty() && (1..found.len()).all(|k| !found[..k].contains(&found[k]))).then_some(found)
}

/// Whether this is what people and programs call a column that numbers the rows.
pub(super) fn is_index(name: &str) -> bool {
    const WORDS: [&str; 18] = [
        "", "#", "id", "fid", "objectid", "index", "idx", "no", "nr", "num", "number", "node", "point", "pt", "vertex",
        "corner", "row", "label",
    ];
    let name = name.trim_end_matches('.').to_lowercase();
    WORDS.contains(&&name[..]) || name.starts_with("unnamed") || name.ends_with("_id") || name.ends_with(" id")
}

/// Whether this is what people and programs call a column that says to which outline or side a point belongs.
pub(super) fn is_part(name: &str) -> bool {
    const WORDS: [&str; 13] = [
        "part", "piece", "polygon", "ring", "loop", "outline", "contour", "path", "shape", "group", "side", "edge",
        "id",
    ];
    let name = name.to_lowercase();
    WORDS.contains(&&name[..]) || name.ends_with("_id") || name.ends_with(" id")
}

/// Whether this is what people call a third coordinate, with or without a unit.
pub(super) fn is_vertical(name: &str) -> bool {
    ["height", "depth", "elevation", "elev", "altitude", "alt", "höhe"].iter().any(|word| find(&[name], word).is_some())
}
