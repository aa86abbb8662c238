//! Which columns of a table are coordinates.

use rustc_hash::{FxHashMap, FxHashSet};

use super::fields::counts_up;
use super::sheet::Sheet;
use super::{Column, Layout, breaks, names};
use crate::error::{Error, Result};
use crate::notes::Notes;

/// Fewer rows than this may count up by chance.
const LEAST_COUNTED: usize = 3;

/// The columns of the coordinates. `dimension` is known for points in a domain, and not for those of its boundary.
pub(super) fn choose(
    sheet: &Sheet,
    layout: &Layout,
    dimension: Option<usize>,
    notes: &mut Notes,
) -> Result<Vec<usize>> {
    if let Some(columns) = &layout.columns {
        return given(sheet, columns, dimension);
    }
    let by_axes = names::all(&sheet.header, &layout.axes);
    let by_letters = names::letters(&sheet.header).filter(|found| dimension.is_none_or(|count| count == found.len()));
    let named = match dimension {
        Some(count) => by_axes.clone().or(by_letters.filter(|_| sheet.numeric.len() > count)),
        None => {
            // The axes may add to the letters, as x, y and height do, or replace one of them.
            let is_chosen = |axes: &Vec<usize>| match &by_letters {
                Some(letters) if axes.len() == letters.len() => {
                    axes.iter().filter(|column| !letters.contains(column)).count() == 1
                }
                Some(letters) => axes.len() > letters.len(),
                None => sheet.numeric.len() > axes.len(),
            };
            by_axes.clone().filter(is_chosen).or(by_letters)
        }
    };
    let columns = match named {
        Some(columns) => columns,
        None => unnamed(sheet, layout, dimension, notes)?,
    };
    let may_be_solid = dimension.is_none() && columns.len() == 2 && by_axes.is_none();
    if let Some(third) = may_be_solid.then(|| third_coordinate(sheet, &columns)).flatten() {
        notes.warn(format!(
            "the domain is read as plane, from the {}, but the {} may be a third coordinate; choose with `columns`",
            describe(sheet, &columns),
            describe(sheet, &[third])
        ));
    } else if by_axes.is_some_and(|found| found != columns) {
        notes.warn(format!(
            "the coordinates are read from the {}, but the header names the axes otherwise; choose with `columns`",
            describe(sheet, &columns)
        ));
    } else if dimension.is_none() && columns.len() < sheet.width {
        notes.repair(format!("the coordinates are the {}, of {}", describe(sheet, &columns), sheet.width));
    }
    let (line, first) = &sheet.rows[0];
    let first: Vec<&str> = columns.iter().map(|&column| first.get(column).copied().unwrap_or_default()).collect();
    let can_spare_a_row = sheet.rows.len() > dimension.map_or(columns.len() + 1, |_| 1);
    // A lone 0 stands out only above numbers with decimals.
    let stands_out = columns.len() > 1 || (first == ["0"] && sheet.column(columns[0]).skip(1).all(|x| x.contains('.')));
    if sheet.header.is_empty()
        && layout.header.is_none()
        && can_spare_a_row
        && stands_out
        && counts_up(first.iter().copied())
    {
        notes.warn(format!(
            "line {line} is read as the point ({}), but may be a header of numbers; set `header` to true or false",
            first.join(", ")
        ));
    }
    Ok(columns)
}

/// A further column that is named like a height, or that alone tells points apart.
fn third_coordinate(sheet: &Sheet, plane: &[usize]) -> Option<usize> {
    let name = |column: usize| sheet.header.get(column).copied().unwrap_or_default();
    let is_free =
        |&column: &usize| !plane.contains(&column) && !names::is_index(name(column)) && !names::is_part(name(column));
    let others: Vec<usize> = sheet.numeric.iter().copied().filter(is_free).collect();
    if others.is_empty() {
        return None;
    }
    let mut first_at = FxHashMap::default();
    let mut places = sheet.column(plane[0]).zip(sheet.column(plane[1])).enumerate();
    let stacked = places.find_map(|(row, place)| {
        let first = *first_at.entry(place).or_insert(row);
        let closes = first == 0 && row + 1 == sheet.rows.len();
        let differs = |&&column: &&usize| sheet.rows[first].1.get(column) != sheet.rows[row].1.get(column);
        (first != row && !closes).then(|| others.iter().find(differs)).flatten()
    });
    others.iter().find(|&&column| names::is_vertical(name(column))).or(stacked).copied()
}

fn describe(sheet: &Sheet, columns: &[usize]) -> String {
    let name = |&column: &usize| match sheet.header.get(column).filter(|name| !name.is_empty()) {
        Some(name) => format!("`{name:.40}`"),
        None => (column + 1).to_string(),
    };
    format!(
        "column{} {}",
        if columns.len() == 1 { "" } else { "s" },
        columns.iter().map(name).collect::<Vec<_>>().join(", ")
    )
}

fn given(sheet: &Sheet, columns: &[Column], dimension: Option<usize>) -> Result<Vec<usize>> {
    let help = format!("give a name from the header, or a number from 1 to {}, once for each axis", sheet.width);
    let refuse = |cause: String| Error::new(cause).with_help(&help);
    let find = |column: &Column| match column {
        Column::Named(name) => {
            names::find(&sheet.header, name).ok_or_else(|| refuse(format!("the header has no column `{name:.40}`")))
        }
        &Column::Numbered(number) if (1..=sheet.width).contains(&number) => Ok(number - 1),
        Column::Numbered(number) => Err(refuse(format!("there is no column {number}"))),
    };
    let found = columns.iter().map(find).collect::<Result<Vec<usize>>>()?;
    if !dimension.map_or(1..=3, |count| count..=count).contains(&found.len()) {
        return Err(refuse(format!("`columns` has {} entries, and needs one for each axis", found.len())));
    }
    match (1..found.len()).find(|&k| found[..k].contains(&found[k])) {
        Some(k) => Err(refuse(format!("`columns` has the {} twice", describe(sheet, &found[k..=k])))),
        None => Ok(found),
    }
}

/// Whether a column holds different whole numbers, but for a last row that closes the boundary.
fn holds_ids(sheet: &Sheet, column: usize) -> bool {
    let mut seen = FxHashSet::default();
    let closes = sheet.rows.len() > 1 && sheet.rows[0].1 == sheet.rows[sheet.rows.len() - 1].1;
    sheet.column(column).skip(closes.into()).all(|field| field.parse::<u64>().is_ok_and(|id| seen.insert(id)))
}

/// The columns of numbers in their order, without those that number the rows.
fn unnamed(sheet: &Sheet, layout: &Layout, dimension: Option<usize>, notes: &mut Notes) -> Result<Vec<usize>> {
    let is_index = |column: usize| match sheet.header.get(column) {
        Some(&"") => sheet.column(column).all(|field| field.parse::<u64>().is_ok()),
        Some(name) if layout.axes.iter().any(|axis| axis == name) => false,
        Some(name) => {
            let numbers_parts = || {
                sheet.column(column).all(|field| field.parse::<u64>().is_ok())
                    && breaks::in_column(sheet, column).is_some()
            };
            (names::is_index(name) && holds_ids(sheet, column))
                || (dimension.is_none() && sheet.numeric.len() > 2 && names::is_part(name) && numbers_parts())
        }
        None => false,
    };
    let mut columns: Vec<usize> = sheet.numeric.iter().copied().filter(|&column| !is_index(column)).collect();
    let (has_no_index, count) = (columns.len() == sheet.numeric.len(), columns.len());
    let may_spare_one = has_no_index && dimension.map_or((3..=4).contains(&count), |wanted| count == wanted + 1);
    if may_spare_one && sheet.rows.len() >= LEAST_COUNTED && counts_up(sheet.column(columns[0])) {
        let index = describe(sheet, &[columns.remove(0)]);
        notes.warn(format!(
            "the {index} counts the rows and is read as an index, but may be a coordinate; choose with `columns`"
        ));
    } else if dimension.is_none() {
        let is_blank = |column: usize| sheet.header.get(column) == Some(&"");
        let is_doubtful = |&&column: &&usize| is_blank(column) || (may_spare_one && holds_ids(sheet, column));
        if let Some(&column) =
            columns.first().into_iter().chain(columns.last()).find(is_doubtful).filter(|_| count <= 3)
        {
            let id = describe(sheet, &[column]);
            notes
                .warn(format!("the {id} is read as a coordinate, but may be an index or an id; choose with `columns`"));
        }
    }
    // With one axis named out of its place, taking the columns in order would swap coordinates unnoticed.
    let in_place =
        |(k, axis): (usize, &String)| names::find(&sheet.header, axis).is_none_or(|j| columns.get(k) == Some(&j));
    let is_clear = match dimension {
        Some(wanted) => columns.len() == wanted && layout.axes.iter().enumerate().all(in_place),
        None => (1..=3).contains(&columns.len()),
    };
    if !is_clear {
        let axes = if layout.axes.is_empty() { "x, y and z".into() } else { layout.axes.join(", ") };
        return Err(Error::new(format!("it is unclear which of the {} columns are coordinates", sheet.width))
            .at_line(sheet.rows[0].0)
            .with_help(format!(
                "name them {axes} in a header, or choose with `columns`; if numbers hold commas, for decimals or thousands, put semicolons between them"
            )));
    }
    sheet.refuse_split_thousands(&columns)?;
    Ok(columns)
}
