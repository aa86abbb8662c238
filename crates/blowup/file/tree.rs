//! A problem file as sections of values that remember where they were written.

use std::sync::Arc;

use blowup_formula::{Formula, Scope};
use blowup_mesh::InputError;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::error::{FileError, Source, Span};
use super::keys::home_of;

pub(super) const SECTIONS: [&str; 4] = ["domain", "equation", "solver", "parameters"];

#[derive(Clone, Debug)]
pub(super) struct Value {
    pub span: Span,
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Number(f64),
    Text(String),
    Flag(bool),
    List(Vec<Value>),
    Table(Vec<Entry>),
    Other,
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub key: String,
    pub span: Span,
    pub value: Value,
}

/// One `[section]`, which is empty if the file lacks it.
#[derive(Clone, Debug)]
pub(super) struct Section {
    pub name: &'static str,
    pub span: Span,
    pub entries: Vec<Entry>,
}

/// The sections in the order of [`SECTIONS`], and the walls, with each `[section.]key=value` of `overrides` applied.
pub(super) fn parse(name: &str, text: &str, overrides: &[String]) -> Result<([Section; 4], Vec<Section>), FileError> {
    let source = Arc::new(Source { name: name.into(), text: text.into() });
    let span = |range| Span { source: source.clone(), range };
    let table =
        DeTable::parse(text).map_err(|error| syntax_error(&span(error.span().unwrap_or(0..0)), error.message()))?;
    let (mut sections, mut walls) =
        (SECTIONS.map(|name| Section { name, span: span(0..0), entries: Vec::new() }), Vec::new());
    for (key, value) in table.get_ref() {
        if key.get_ref() == "wall" {
            walls = repeated(value, &span)?;
            continue;
        }
        let section = find_section(&mut sections, key.get_ref(), &span(key.span()))?;
        let DeValue::Table(table) = value.get_ref() else {
            return Err(span(key.span()).error(
                format!("`{}` must be a section", section.name),
                format!("write [{}] on a line of its own", section.name),
            ));
        };
        (section.span, section.entries) = (span(key.span()), entries(table, &span));
    }
    overrides.iter().try_for_each(|text| apply(&mut sections, &mut walls, text))?;
    Ok((sections, walls))
}

type Spans<'a> = &'a dyn Fn(std::ops::Range<usize>) -> Span;

fn entries(table: &DeTable, span: Spans) -> Vec<Entry> {
    let entry = |(key, value): (&Spanned<_>, _)| Entry {
        key: format!("{}", key.get_ref()),
        span: span(key.span()),
        value: convert(value, span),
    };
    let mut entries: Vec<Entry> = table.iter().map(entry).collect();
    entries.sort_by_key(|entry| entry.span.range.start);
    entries
}

/// The entries of `[[wall]]`.
fn repeated(value: &Spanned<DeValue>, span: Spans) -> Result<Vec<Section>, FileError> {
    let one = |item: &Spanned<DeValue>| match item.get_ref() {
        DeValue::Table(table) => Ok(Section { name: "[wall]", span: span(item.span()), entries: entries(table, span) }),
        _ => Err(span(item.span()).error("a wall must be a section", "write [[wall]] on a line of its own")),
    };
    if let DeValue::Array(items) = value.get_ref() { items.iter().map(one).collect() } else { Ok(vec![one(value)?]) }
}

fn syntax_error(span: &Span, message: &str) -> FileError {
    let line = span.source.text.split_inclusive('\n').scan(0, |end, line| {
        *end += line.len();
        Some((*end, line))
    });
    let line = line.into_iter().find(|(end, _)| *end > span.range.start).map_or("", |(_, line)| line);
    let value = line.split_once('=').map_or("", |(_, value)| value.trim());
    let help = if line.contains(['“', '”', '‘', '’']) {
        "these are typographic quotes; use straight ones, as in a = \"v^-0.2\""
    } else if line.contains(['−', '–', '\u{a0}']) {
        "this line holds a typographic minus or a no-break space; type a plain - or space"
    } else if value.starts_with(|c: char| c.is_ascii_digit() || c == '-') && value.contains(',') {
        "write decimals with a point, as in 1.6, and lists in brackets, as in [2, 1]"
    } else if message.contains("duplicate") {
        "give each key and each section once"
    } else {
        "write `key = value`, with numbers as 0.5, lists as [2, 1], and words and formulas in quotes, as in a = \"v^-0.2\""
    };
    span.error(format!("this is not valid TOML: {message}"), help)
}

fn find_section<'a>(sections: &'a mut [Section; 4], name: &str, span: &Span) -> Result<&'a mut Section, FileError> {
    let help = || match home_of(name) {
        _ if name == "hole" => "write [[domain.hole]]".into(),
        Some(home) => format!("`{name}` belongs in the section [{home}]"),
        None => suggest(name, &[&SECTIONS[..], &["wall"]].concat()),
    };
    sections
        .iter_mut()
        .find(|section| section.name == name)
        .ok_or_else(|| span.error(format!("there is no section `{name}`"), help()))
}

fn convert(value: &Spanned<DeValue>, span: Spans) -> Value {
    let kind = match value.get_ref() {
        DeValue::String(text) => Kind::Text(text.to_string()),
        DeValue::Integer(integer) if integer.radix() == 10 => {
            integer.as_str().parse().map_or(Kind::Other, Kind::Number)
        }
        DeValue::Float(float) => float.as_str().parse().map_or(Kind::Other, Kind::Number),
        DeValue::Boolean(flag) => Kind::Flag(*flag),
        DeValue::Array(items) => Kind::List(items.iter().map(|item| convert(item, span)).collect()),
        DeValue::Table(table) => Kind::Table(entries(table, span)),
        _ => Kind::Other,
    };
    Value { span: span(value.span()), kind }
}

fn apply(sections: &mut [Section; 4], walls: &mut Vec<Section>, text: &str) -> Result<(), FileError> {
    let source = Arc::new(Source { name: "--set".into(), text: text.into() });
    let span = |range| Span { source: source.clone(), range };
    let Some((path, written)) = text.split_once('=') else {
        return Err(span(0..text.len())
            .error("`--set` needs a value", "write section.key=value or parameter=value, as in equation.q=3"));
    };
    // A file's own name wins over a key of the same name.
    let is_parameter =
        |key: &str| sections.iter().any(|section| section.name == "parameters" && section.get(key).is_some());
    let home = |key: &str| home_of(key).filter(|_| !is_parameter(key)).unwrap_or("parameters");
    let (name, key) = path.trim().split_once('.').unwrap_or_else(|| (home(path.trim()), path.trim()));
    let (start, written) = (text.len() - written.trim_start().len(), written.trim());
    if (name, key) == ("wall", "all") {
        let list = DeValue::parse(written).map_err(|error| syntax_error(&span(start..text.len()), error.message()))?;
        *walls = repeated(&list, &|range| span(start + range.start..start + range.end))?;
        return Ok(());
    }
    let (entries, key) = if name == "wall" {
        let (number, key) = key.split_once('.').unwrap_or_default();
        let unknown =
            span(0..path.len()).error("this names none of the file's walls", "count them from 1, as in wall.1.cost=2");
        (
            &mut number
                .parse::<usize>()
                .ok()
                .and_then(|number| walls.get_mut(number.checked_sub(1)?))
                .ok_or(unknown)?
                .entries,
            key,
        )
    } else if let Some(rest) = path.trim().trim_start_matches("domain.").strip_prefix("hole.") {
        let (number, key) = rest.split_once('.').unwrap_or_default();
        let unknown = span(0..path.len())
            .error("this names none of the file's holes", "count them from 1, as in hole.1.center=[0, 1]");
        (hole_entries(&mut sections[0], number).ok_or(unknown)?, key)
    } else {
        (
            &mut find_section(sections, name, &span(0..(path.trim_end().len() - key.len()).saturating_sub(1)))?.entries,
            key,
        )
    };
    let key_start = path.trim_end().len() - key.len();
    let value = match DeValue::parse(written) {
        Ok(value) => convert(&value, &|range| span(start + range.start..start + range.end)),
        Err(error) if written.starts_with('[') => return Err(syntax_error(&span(start..text.len()), error.message())),
        Err(_) => Value { span: span(start..start + written.len()), kind: Kind::Text(written.into()) },
    };
    let entry = Entry { key: key.into(), span: span(key_start..path.len()), value };
    match entries.iter().position(|known| known.key == key) {
        Some(k) => entries[k] = entry,
        // A misspelt parameter would otherwise be a new one that changes nothing.
        None if name == "parameters" => {
            let known: Vec<&str> = entries.iter().map(|entry| entry.key.as_str()).collect();
            let help = if known.is_empty() {
                "declare it under [parameters] in the file, or write section.key=value".into()
            } else {
                suggest(key, &known)
            };
            return Err(entry.span.error(format!("the file has no parameter `{key}`"), help));
        }
        None => entries.push(entry),
    }
    Ok(())
}

/// The keys of the hole with this number, from 1.
fn hole_entries<'a>(domain: &'a mut Section, number: &str) -> Option<&'a mut Vec<Entry>> {
    let hole = match &mut domain.entries.iter_mut().find(|entry| entry.key == "hole")?.value {
        Value { kind: Kind::List(holes), .. } => holes.get_mut(number.parse::<usize>().ok()?.checked_sub(1)?)?,
        only => Some(only).filter(|_| number == "1")?,
    };
    if let Kind::Table(entries) = &mut hole.kind { Some(entries) } else { None }
}

/// Names the nearest of the known words, or lists them.
pub(super) fn suggest(word: &str, known: &[&str]) -> String {
    let nearness = |candidate: &&&str| strsim::damerau_levenshtein(&word.to_lowercase(), candidate);
    match known
        .iter()
        .min_by_key(nearness)
        .filter(|best| nearness(best) <= word.len().div_ceil(3).min(word.len().saturating_sub(1)))
    {
        Some(best) => format!("did you mean `{best}`?"),
        None => format!("use one of: {}", known.join(", ")),
    }
}

impl Section {
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.entries.iter().find(|entry| entry.key == key).map(|entry| &entry.value)
    }

    /// `example` shows a value that would do.
    pub fn require(&self, key: &str, example: &str) -> Result<&Value, FileError> {
        self.get(key).ok_or_else(|| {
            self.span.error(
                format!("[{}] needs `{key}`", self.name),
                format!("add a line such as {key} = {example} under [{}]", self.name),
            )
        })
    }

    /// Refuses any key but these. `owner` says whose keys they are.
    pub fn allow(&self, keys: &[&str], owner: &str) -> Result<(), FileError> {
        let Some(entry) = self.entries.iter().find(|entry| !keys.contains(&entry.key.as_str())) else { return Ok(()) };
        let help = match home_of(&entry.key).filter(|&home| !self.name.contains(home)) {
            Some(home) => format!("`{}` belongs in the section [{home}]", entry.key),
            None => suggest(&entry.key, keys),
        };
        Err(entry.span.error(format!("{owner} has no key `{}`", entry.key), help))
    }

    /// The entries of `[[domain.hole]]`.
    pub fn holes(&self) -> Result<Vec<Section>, FileError> {
        let one = |Value { span, kind }: &Value| match kind {
            Kind::Table(entries) => Ok(Section { name: "[domain.hole]", span: span.clone(), entries: entries.clone() }),
            _ => Err(span
                .error("a hole must be a section", "write [[domain.hole]] on a line of its own, and its keys below")),
        };
        match self.get("hole") {
            Some(Value { kind: Kind::List(holes), .. }) => holes.iter().map(one).collect(),
            only => only.into_iter().map(one).collect(),
        }
    }

    /// Reads a key if it is there.
    pub fn read<T>(
        &self,
        key: &str,
        reader: impl FnOnce(&Value) -> Result<T, FileError>,
    ) -> Result<Option<T>, FileError> {
        self.get(key).map(reader).transpose()
    }
}

impl Value {
    pub fn formula(&self, scope: &Scope) -> Result<Formula, FileError> {
        let text = match &self.kind {
            Kind::Text(text) => text.clone(),
            Kind::Number(number) if number.is_finite() => format!("{number:e}"),
            _ => {
                return Err(self.span.error(
                    "expected a finite number or a formula",
                    "write a number such as 0.5, or a formula in quotes such as \"1 + x^2\"",
                ));
            }
        };
        Formula::parse(&text, scope).map_err(|error| {
            // Escapes in the string would shift the place, so then the whole value is shown.
            let written = self.span.source.text.get(self.span.range.clone()).unwrap_or_default();
            let start = written.find(&text).map(|offset| self.span.range.start + offset);
            let range = start.map_or(self.span.range.clone(), |start| start + error.span.start..start + error.span.end);
            Span { range, ..self.span.clone() }.error(error.message, error.help.unwrap_or_default())
        })
    }

    /// A number, or a formula in the parameters.
    pub fn number(&self, parameters: &Scope) -> Result<f64, FileError> {
        let number = match self.kind {
            Kind::Number(number) => number,
            Kind::Text(_) => self.formula(parameters)?.eval(&[]),
            _ => return Err(self.span.error("expected a number", "write one number, such as 0.5")),
        };
        if number.is_finite() {
            Ok(number)
        } else {
            Err(self.span.error(format!("this is {number}"), "use a finite number"))
        }
    }

    pub fn count(&self, parameters: &Scope) -> Result<usize, FileError> {
        let number = self.number(parameters)?;
        if number >= 0.0 && number.fract() == 0.0 {
            Ok(number as usize)
        } else {
            Err(self.span.error(format!("{number} is not a count"), "use a positive whole number"))
        }
    }

    pub fn list<T>(&self, item: impl Fn(&Value) -> Result<T, FileError>) -> Result<Vec<T>, FileError> {
        let Kind::List(items) = &self.kind else {
            return Err(self.span.error(
                "expected a list",
                "write it in brackets, as in [2, 1], or [[0, 0], [1, 0], [0, 1]] for a list of rows",
            ));
        };
        items.iter().map(item).collect()
    }

    pub fn numbers(&self, parameters: &Scope) -> Result<Vec<f64>, FileError> {
        self.list(|item| item.number(parameters))
    }

    pub fn pair(&self, parameters: &Scope) -> Result<[f64; 2], FileError> {
        let help = "write two numbers, with a point for decimals, as in [1.5, 1]";
        self.numbers(parameters)?.try_into().map_err(|found: Vec<f64>| {
            self.span.error(format!("expected two numbers, and found {}", found.len()), help)
        })
    }

    pub fn text(&self) -> Result<&str, FileError> {
        if let Kind::Text(text) = &self.kind {
            Ok(text)
        } else {
            Err(self.span.error("expected text", "write it in quotes"))
        }
    }

    pub fn flag(&self) -> Result<bool, FileError> {
        if let Kind::Flag(flag) = self.kind {
            Ok(flag)
        } else {
            Err(self.span.error("expected true or false", "write it without quotes"))
        }
    }

    pub fn choice<T: Copy>(&self, options: &[(&str, T)]) -> Result<T, FileError> {
        let (word, names) = (self.text()?, options.iter().map(|option| option.0).collect::<Vec<_>>());
        let found = options.iter().find(|option| option.0.eq_ignore_ascii_case(word.trim())).map(|option| option.1);
        found.ok_or_else(|| self.span.error(format!("`{word}` is not a known choice"), suggest(word, &names)))
    }
}

/// Points an error at the place of its key.
pub(super) fn blame(sections: &[Section], error: &InputError) -> FileError {
    let home = sections.iter().find(|section| Some(section.name) == home_of(error.key));
    home.map_or_else(|| FileError::plain(&error.message, &error.help), |section| blame_in(section, error))
}

/// The same, where the key is known to be one of this section's.
pub(super) fn blame_in(section: &Section, error: &InputError) -> FileError {
    let span = match (section.get(error.key).or(section.get("shape")), error.index) {
        (Some(Value { kind: Kind::List(items), .. }), Some(index)) if index < items.len() => &items[index].span,
        (Some(value), _) => &value.span,
        (None, _) => &section.span,
    };
    span.error(&error.message, &error.help)
}
