//! What a sweep varies, and over which values.

use super::list::split_list;

/// The most values in a range, and the most combinations in a sweep.
pub(super) const MOST: usize = 10_000;

/// A key with its values, written as `KEY=A,B,C`, `KEY=FROM:TO:COUNT` or `KEY=FROM:TO:COUNT:log`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Variation {
    /// A parameter, or any `section.key`.
    pub name: String,
    /// Each value, as a problem file would have it.
    pub values: Vec<String>,
}

impl Variation {
    /// From numbers, formulas, or other values as a problem file would have them.
    pub fn new(name: &str, values: impl IntoIterator<Item = impl ToString>) -> Self {
        Self { name: name.into(), values: values.into_iter().map(|value| value.to_string()).collect() }
    }

    /// The values as numbers, if all of them are.
    pub fn numbers(&self) -> Option<Vec<f64>> {
        self.values.iter().map(|value| number(value)).collect()
    }
}

pub(super) fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|x: &f64| x.is_finite())
}

impl std::str::FromStr for Variation {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, values) = text
            .split_once('=')
            .filter(|(name, _)| !name.trim().is_empty())
            .ok_or("write KEY=A,B,C or KEY=FROM:TO:COUNT, as in equation.q=1.5:2:6")?;
        let items = split_list(values);
        if items.contains(&"") {
            return Err("a value is empty; write A,B,C or FROM:TO:COUNT".into());
        }
        let values = match items[..] {
            [only] if only.contains(':') && !only.contains(['/', '\\', '"']) => range(only)?,
            _ => items.into_iter().map(String::from).collect(),
        };
        Ok(Self { name: name.trim().into(), values })
    }
}

fn range(text: &str) -> Result<Vec<String>, String> {
    let form = "write a range as FROM:TO:COUNT, or as FROM:TO:COUNT:log for equal ratios";
    let (from, to, count, geometric) = match text.split(':').map(str::trim).collect::<Vec<_>>()[..] {
        [from, to, count] => (from, to, count, false),
        [from, to, count, "log"] => (from, to, count, true),
        _ => return Err(form.into()),
    };
    let (from, to) = number(from).zip(number(to)).ok_or(form)?;
    let count: usize = (count.parse().ok().filter(|count| (2..=MOST).contains(count)))
        .ok_or_else(|| format!("COUNT is the number of values, from 2 to {MOST}; {form}"))?;
    if geometric && (from <= 0.0 || to <= 0.0) {
        return Err("both ends of a logarithmic range must be above 0".into());
    }
    let value = |k: usize| {
        let t = k as f64 / (count - 1) as f64;
        let x = if geometric { from.powf(1.0 - t) * to.powf(t) } else { from * (1.0 - t) + to * t };
        // Without rounding, 0.3 would appear as 0.30000000000000004, and 0 as 1e-17.
        let negligible = !geometric && x.abs() < 1e-14 * from.abs().max(to.abs());
        let x = if negligible { 0.0 } else { format!("{x:.13e}").parse().unwrap_or(x) };
        if x == 0.0 || (1e-5..1e15).contains(&x.abs()) { x.to_string() } else { format!("{x:e}") }
    };
    Ok((0..count).map(value).collect())
}
