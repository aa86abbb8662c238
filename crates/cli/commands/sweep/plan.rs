//! Every combination of the values of a sweep.

use super::variation::{MOST, Variation};
use crate::commands::Failure;

/// One value for each variation.
pub type Case<'a> = Vec<&'a str>;

/// The first variation runs fastest.
pub fn cases(variations: &[Variation]) -> Result<Vec<Case<'_>>, Failure> {
    let key = |variation: &'_ Variation| variation.name.trim_start_matches("parameters.").to_owned();
    for (k, variation) in variations.iter().enumerate() {
        let same = |other: &Variation| {
            let [a, b] = [key(other), key(variation)];
            a == b || a.ends_with(&format!(".{b}")) || b.ends_with(&format!(".{a}"))
        };
        if variations[..k].iter().any(same) {
            return Err(Failure::input(
                format!("`{}` is varied twice", variation.name),
                "give all its values in one --vary",
            ));
        }
    }
    let count = variations.iter().fold(1, |count: usize, variation| count.saturating_mul(variation.values.len()));
    if count > MOST {
        return Err(Failure::input(
            format!("the sweep has {count} combinations, and the limit is {MOST}"),
            "use fewer values",
        ));
    }
    let case = |mut rest: usize| {
        let value = |values: &'_ Vec<String>| {
            let place = rest % values.len();
            rest /= values.len();
            place
        };
        let places: Vec<usize> = variations.iter().map(|variation| &variation.values).map(value).collect();
        variations.iter().zip(places).map(|(variation, place)| &variation.values[place][..]).collect()
    };
    Ok((0..count).map(case).collect())
}

/// The `--set` for each value of a case.
pub fn settings(variations: &[Variation], case: &Case) -> Vec<String> {
    variations.iter().zip(case).map(|(variation, value)| format!("{}={value}", variation.name)).collect()
}
