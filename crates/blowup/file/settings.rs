//! The `[solver]` section.

use blowup_assembly::RimCondition;
use blowup_formula::Scope;
use blowup_solver::{Backend, Method, Settings, Start, Symmetry};

use super::tree::Section;
use super::{FileError, keys};

/// `faer` is the released name of the first.
const BACKENDS: [(&str, Backend); 6] = [
    ("automatic", Backend::Automatic),
    ("iterative", Backend::Iterative),
    ("multifrontal", Backend::Multifrontal),
    ("sparse-lu", Backend::SparseLu),
    ("umfpack", Backend::Umfpack),
    ("faer", Backend::Automatic),
];

pub(super) fn read(section: &Section, constants: &Scope) -> Result<Settings, FileError> {
    section.allow(&keys::SOLVER, "[solver]")?;
    let number = |key: &str| section.read(key, |value| value.number(constants));
    let count = |key: &str| section.read(key, |value| value.count(constants));
    let mut settings = Settings::default();
    settings.tolerance = number("tolerance")?;
    settings.method = choice(section, "method", &[("newton", Method::Newton), ("monotone", Method::Monotone)])?;
    settings.start =
        choice(section, "start", &[("below", Start::Below), ("above", Start::Above), ("both", Start::Both)])?;
    settings.damping = number("damping")?;
    settings.order = count("order")?;
    settings.mesh_size = number("mesh_size")?;
    settings.delta = number("delta")?;
    settings.boundary = choice(
        section,
        "boundary",
        &[("asymptotic", RimCondition::Asymptotic), ("dirichlet", RimCondition::Dirichlet)],
    )?;
    settings.linear = choice(section, "linear", &BACKENDS)?;
    settings.symmetry = choice(section, "symmetry", &[("use", Symmetry::Use), ("ignore", Symmetry::Ignore)])?;
    settings.max_unknowns = count("max_unknowns")?;
    settings.max_iterations = count("max_iterations")?;
    settings.max_memory = number("max_memory")?;
    Ok(settings)
}

fn choice<T: Copy + Default>(section: &Section, key: &str, options: &[(&str, T)]) -> Result<T, FileError> {
    Ok(section.read(key, |value| value.choice(options))?.unwrap_or_default())
}
