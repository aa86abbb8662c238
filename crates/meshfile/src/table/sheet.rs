//! A table as text: its header, and its rows of fields.

use super::fields::{self, Row, SAMPLE, counts_up, is_label, numbers_in};
use super::numbers::Spelling;
use super::remarks::{self, Lines};
use super::{Layout, names, slips, titles};
use crate::error::{Error, Result};
use crate::notes::Notes;

pub(super) struct Sheet<'a> {
    /// A name for each column, or none at all.
    pub header: Vec<&'a str>,
    /// At least one.
    pub rows: Vec<Row<'a>>,
    /// The columns that are not labels.
    pub numeric: Vec<usize>,
    pub width: usize,
    separator: char,
}

/// Why no row holds a number. If the last has a unit in place of one, so have the others.
fn no_numbers(lines: &[(usize, &str)]) -> Error {
    let with_unit = |&(line, text): &(usize, &str)| {
        let mark = [';', '\t', '|'].into_iter().find(|&mark| text.contains(mark)).unwrap_or(',');
        let field = fields::split(text, mark).into_iter().find(|field| slips::unit(field).is_some())?;
        Some(slips::refusal(line, field))
    };
    let found = lines.last().and_then(with_unit).and_then(|_| lines.iter().find_map(with_unit));
    found.unwrap_or_else(|| Error::new("the file holds no row of numbers"))
}

impl<'a> Sheet<'a> {
    pub fn parse(text: &'a str, layout: &Layout, notes: &mut Notes) -> Result<Self> {
        let Lines { data: lines, mut remarks, separator } = remarks::sort(text, notes);
        let split = |&(line, text): &(usize, &'a str)| (line, fields::split(text, separator));
        let mut titles: Vec<Row> = lines.iter().map(split).filter(|(_, row)| !row.is_empty()).collect();
        let mut rows = titles.split_off(titles::count(&titles, separator, layout, notes));
        let first_line = rows.first().ok_or_else(|| no_numbers(&lines))?.0;
        // A row that ends in empty fields is not short.
        let width = rows.iter().map(|(_, row)| row.len()).max().unwrap_or(0);
        for (line, row) in rows.iter_mut().filter(|(_, row)| row.len() < width && separator != ' ') {
            let text = lines[lines.partition_point(|known| known.0 < *line)].1;
            if text.trim_end_matches(' ').ends_with(separator) && text.matches(separator).count() + 1 >= width {
                row.resize(width, "");
            }
        }
        remarks.retain(|(line, _)| *line < first_line);
        let mut sheet = Self { header: Vec::new(), rows, numeric: Vec::new(), width, separator };
        sheet.find_numeric_columns()?;
        sheet.find_header(titles, &remarks, layout, notes);
        Ok(sheet)
    }

    /// The fields of one column, which are empty where a row ends early.
    pub fn column(&self, column: usize) -> impl Iterator<Item = &'a str> {
        self.rows.iter().map(move |(_, row)| row.get(column).copied().unwrap_or_default())
    }

    /// The numbers of these columns, row by row.
    pub fn numbers(&self, columns: &[usize], layout: &Layout, notes: &mut Notes) -> Result<Vec<Vec<f64>>> {
        let field = |(line, row): &Row<'a>, column: usize| (*line, row.get(column).copied().unwrap_or_default());
        let fields: Vec<_> = self.rows.iter().flat_map(|row| columns.iter().map(move |&k| field(row, k))).collect();
        let spelling = Spelling::of(&fields, self.separator, layout.decimal, notes)?;
        fields.chunks(columns.len().max(1)).map(|row| row.iter().map(|&field| spelling.read(field)).collect()).collect()
    }

    fn find_numeric_columns(&mut self) -> Result<()> {
        let mut is_numeric = vec![false; self.width];
        for (column, field) in self.rows.iter().flat_map(|(_, row)| row.iter().enumerate()) {
            is_numeric[column] = is_numeric[column] || !(field.is_empty() || is_label(field));
        }
        self.numeric = (0..self.width).filter(|&column| is_numeric[column]).collect();
        let reach = |row: &Row| self.numeric.partition_point(|&column| column < row.1.len());
        let first = &self.rows[0];
        let Some(other) = self.rows.iter().find(|row| reach(row) != reach(first)) else { return Ok(()) };
        if let Some((line, row)) = [first, other].into_iter().find(|row| numbers_in(&row.1) == 0) {
            return Err(slips::refusal(*line, row[row.len() - 1]));
        }
        let cause = format!("this row has {} numbers, but line {} has {}", reach(other), first.0, reach(first));
        Err(Error::new(cause).at_line(other.0).with_help(
            "start a remark with #; if numbers hold commas, for decimals or thousands, put semicolons between the columns",
        ))
    }

    /// The header is the last line above the body that names the axes, even a remark, and otherwise the last title.
    fn find_header(&mut self, titles: Vec<Row<'a>>, remarks: &[(usize, &'a str)], layout: &Layout, notes: &mut Notes) {
        let reach = self.numeric.last().map_or(0, |last| last + 1);
        let without_units = |mut names: Vec<&'a str>| {
            if names.len() > self.width {
                names.retain(|name| !name.starts_with(['(', '[']));
            }
            names
        };
        let fits = |names: &Vec<&str>| names.len() >= reach && (names.len() <= self.width || self.separator != ' ');
        let names_axes = |names: &Vec<&str>| names::letters(names).or(names::all(names, &layout.axes)).is_some();
        let titles: Vec<Vec<&str>> = titles.into_iter().map(|(_, names)| without_units(names)).collect();
        let spellings = |&(_, remark): &(usize, &'a str)| {
            let texts = [remark, remark.rsplit(':').next().unwrap_or(remark)];
            texts.into_iter().flat_map(|text| [self.separator, ',', ' '].map(|mark| fields::split(text, mark)))
        };
        let remarks: Vec<Vec<&str>> =
            remarks.iter().rev().take(SAMPLE).flat_map(spellings).map(without_units).collect();
        let exact_remarks = || remarks.iter().filter(|names| names.len() == self.width);
        let named =
            titles.iter().rev().filter(|names| fits(names)).chain(exact_remarks()).find(|names| names_axes(names));
        let header = (named.or(titles.last().filter(|names| fits(names))))
            .or_else(|| exact_remarks().find(|names| names.len() > 1 && names::is_index(names[0])));
        if let Some(header) = header {
            self.header = header.iter().copied().chain(std::iter::repeat("")).take(self.width).collect();
            return;
        }
        // R writes no name above the names of the rows.
        let is_short = |names: &&Vec<&str>| names.len() + 1 == self.width && names.len() > 1;
        let title = titles.last().filter(is_short).filter(|names| self.separator != ' ' || names_axes(names));
        let Some(short) = title.or(remarks.iter().filter(is_short).find(|names| names_axes(names))) else { return };
        if self.numeric.first() != Some(&0) || (self.rows.len() > 1 && counts_up(self.column(0))) {
            self.header = [&[""], &short[..]].concat();
        } else if layout.columns.is_none() {
            notes.warn(format!(
                "the header has {} names, but all {} columns are read; one may be an index, or a comma may mark thousands; choose with `columns`",
                short.len(),
                self.width
            ));
        }
    }

    /// Refuses a spreadsheet's last row of totals, whose label would let it pass for a point.
    pub fn refuse_totals(&self) -> Result<()> {
        const TOTALS: [&str; 8] = ["total", "totals", "grand total", "sum", "summe", "mean", "average", "gesamt"];
        let (line, row) = &self.rows[self.rows.len() - 1];
        let is_total = |field: &&&str| TOTALS.iter().any(|word| field.trim_end_matches(':').eq_ignore_ascii_case(word));
        match row.iter().find(is_total) {
            Some(label) => {
                Err(Error::new(format!("the row `{label}` looks like a summary of the others, and no point"))
                    .at_line(*line)
                    .with_help("remove it, or give it another label if it is a point"))
            }
            None => Ok(()),
        }
    }

    /// Refuses what is left of 1,000 when commas also part the columns.
    pub fn refuse_split_thousands(&self, columns: &[usize]) -> Result<()> {
        let is_group = |field: &str| field.len() == 3 && field.bytes().all(|byte| byte.is_ascii_digit());
        let leads = |field: &str| field.parse::<i16>().is_ok_and(|number| (1..1000).contains(&number.unsigned_abs()));
        let is_padded =
            |row: &Row, k: usize| row.1.get(k).is_some_and(|field| is_group(field) && field.starts_with('0'));
        for pair in columns.windows(2).filter(|pair| self.separator == ',' && pair[1] == pair[0] + 1) {
            let is_split = |row: &&Row| is_padded(row, pair[1]) && leads(row.1[pair[0]]) && !is_padded(row, pair[0]);
            if let Some((line, row)) = self.rows.iter().find(is_split).filter(|_| columns.len() > 2) {
                return Err(Error::new(format!("the comma of `{},{}` may mark thousands", row[pair[0]], row[pair[1]]))
                    .at_line(*line)
                    .with_help("write numbers without marks for thousands, or choose the coordinates with `columns`"));
            }
        }
        Ok(())
    }
}
