//! What the user says about a table, where its content leaves a doubt.

/// How to read a list of points. What is left unset is told from the content.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Layout {
    /// Whether the first row names the columns, even if it holds numbers.
    pub header: Option<bool>,
    /// The columns that hold the coordinates, in the order of the axes.
    pub columns: Option<Vec<Column>>,
    /// The decimal mark. The other of the two then marks thousands.
    pub decimal: Option<DecimalMark>,
    /// The names of the axes, which are sought in the header.
    pub axes: Vec<String>,
}

/// A column of a table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Column {
    /// By its name in the header.
    Named(String),
    /// By its place, counted from 1.
    Numbered(usize),
}

/// The mark between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// As in 1,234.5.
    Point,
    /// As in 1.234,5.
    Comma,
}

impl DecimalMark {
    /// The words by which users choose one.
    pub const NAMES: [(&str, Self); 4] =
        [("point", Self::Point), ("comma", Self::Comma), (".", Self::Point), (",", Self::Comma)];
}
