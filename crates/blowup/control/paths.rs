//! Sample paths as files.

use std::path::Path;

use blowup_control::{Moment, SamplePath};

use crate::csv::{self, Field};

/// Writes CSV if the name ends in `.csv`, and otherwise lines for ParaView.
pub fn write_paths(path: impl AsRef<Path>, axes: &[String], samples: &[SamplePath]) -> std::io::Result<()> {
    let path = path.as_ref();
    let moments = || samples.iter().zip(1_u32..).flat_map(|(sample, k)| sample.moments.iter().map(move |at| (k, at)));
    if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("csv")) {
        let header: Vec<String> = (["path", "time"].map(String::from).into_iter())
            .chain(axes.iter().cloned())
            .chain(["u".into()])
            .chain(csv::components("drift", axes))
            .chain(["running_cost", "cost"].map(String::from))
            .collect();
        let row = |(k, at): (u32, &Moment)| {
            let numbers = [&[k.into(), at.time], &at.at[..], &[at.u], &at.drift, &[at.running_cost, at.cost]].concat();
            numbers.into_iter().map(Field::Number).collect()
        };
        return csv::write(path, &header, moments().map(row));
    }
    let line = |sample: &SamplePath| sample.moments.iter().map(|moment| blowup_mesh::pad(&moment.at)).collect();
    let array = |quantity: fn(&Moment) -> f64| moments().map(|(_, moment)| quantity(moment)).collect();
    let arrays = [
        ("time", array(|moment| moment.time)),
        ("path", moments().map(|(k, _)| k.into()).collect()),
        ("u", array(|moment| moment.u)),
        ("running_cost", array(|moment| moment.running_cost)),
        ("cost", array(|moment| moment.cost)),
    ];
    blowup_post::write_lines(path, &samples.iter().map(line).collect::<Vec<_>>(), &arrays)
}
