//! A solution in words and in JSON.

mod geometry;
mod walls;

use std::collections::BTreeSet;

pub use blowup_mesh::show_point;
pub use geometry::{Geometry, printable};
use serde_json::{Value, json};

use crate::{Balancing, FaceLaw, Method, Probe, Problem, Regime, Solution, WallKind};

/// The names that describe any solution, as `blowup solve --json` prints them.
pub fn json(geometry: &Geometry, solution: &Solution) -> Value {
    let (report, law, mesh) = (solution.report(), solution.problem().law(), solution.mesh());
    let steepest = law.leading();
    let mut object = json!({
        "converged": report.converged, "shortfall": report.shortfall,
        "regime": steepest.regime, "gamma": steepest.gamma, "alpha": steepest.alpha, "beta": steepest.beta, "l": law.l,
        "law_terms": steepest.terms, "boundary_constant": steepest.constant, "boundary_limit": steepest.has_limit, "l_bounds": law.growth, "faces": law.differs_by_face().then(|| constraint_faces(solution.problem())),
        "method": report.method, "iterations": report.iterations, "order_violations": report.order_violations, "bracket": report.bracket,
        "unknowns": report.unknowns, "copies": report.copies, "separated": report.separated.then_some(true),
        "cells": cells(solution), "order": solution.function().order(), "delta": mesh.delta(),
        "tolerance": report.tolerance, "error_estimate": report.error_estimate, "error_parts": report.error_parts, "error_floor": report.error_floor,
        "ergodic_constant": solution.ergodic_constant(), "constant_floor": report.constant_floor, "domain": geometry,
    });
    if solution.problem().equation().parts().hamiltonian.is_some() {
        (object["l"], object["l_bounds"]) = (Value::Null, Value::Null);
    }
    let stretches = walls::stretches(solution.problem(), Some(solution));
    object["walls"] = json!((!stretches.is_empty()).then_some(stretches));
    if !solution.problem().has_wall(WallKind::Constraint) {
        for name in ["regime", "law_terms", "gamma", "alpha", "beta", "boundary_constant", "boundary_limit"] {
            object[name] = Value::Null;
        }
    }
    object.as_object_mut().into_iter().for_each(|names| names.retain(|_, value| !value.is_null()));
    object
}

/// The law on each face that has a constraint.
fn constraint_faces(problem: &Problem) -> Vec<&FaceLaw> {
    let (domain, faces) = (problem.domain(), &problem.law().faces);
    let facets = (0..domain.facets()).filter(|&facet| problem.kind_of(facet) == WallKind::Constraint);
    facets.map(|facet| domain.face_of(facet)).collect::<BTreeSet<_>>().into_iter().map(|face| &faces[face]).collect()
}

/// Which face has which kind, as JSON and as lines of text. There is nothing unless the problem states a wall.
pub fn walls(problem: &Problem) -> Option<(Value, Vec<String>)> {
    let stretches = walls::stretches(problem, None);
    (!stretches.is_empty()).then(|| (json!(stretches), walls::lines(&stretches)))
}

/// A number with this many significant digits.
pub fn digits(value: f64, count: usize) -> String {
    let exponent = if value == 0.0 { 0 } else { value.abs().log10().floor() as i64 };
    if (-4..count as i64).contains(&exponent) {
        format!("{value:.*}", (count as i64 - 1 - exponent) as usize)
    } else {
        format!("{value:.*e}", count - 1)
    }
}

/// The significant digits worth printing of u: those that the estimate vouches for, and one more.
pub fn trusted_digits(solution: &Solution) -> usize {
    (1.0 - solution.report().error_estimate.log10()).ceil().clamp(3.0, 14.0) as usize
}

/// The cells of the mesh, or of the meshes along each axis.
fn cells(solution: &Solution) -> usize {
    match solution.function().parts() {
        [] => solution.mesh().cells().len(),
        parts => parts.iter().map(|part| part.mesh().cells().len()).sum(),
    }
}

fn describe(face: &FaceLaw) -> String {
    let [low, high] = face.constant.map(|constant| digits(constant, if face.has_limit { 5 } else { 3 }));
    let short = |x: f64| (x * 1e6).round() / 1e6;
    let profile = |constant: &str| match face.regime {
        Regime::Power => format!("u ≈ {constant} d^-{}", short(face.gamma)),
        Regime::Logarithmic => format!("u ≈ {constant} ln(1/d)"),
        Regime::Bounded => format!("u ≈ u(boundary) − {constant} d^{}", short(-face.gamma)),
    };
    let law = match (face.has_limit, face.logarithm) {
        (true, _) => profile(&if low == high { low } else { format!("({low} to {high})") }),
        (false, 0.0) => format!("{}, where ξ has no limit, and stays between {low} and {high}", profile("ξ")),
        (false, power) => format!("{}, where ξ has no limit, since b has a factor like ln(1/d)^{power}", profile("ξ")),
    };
    let alpha = face.alpha.map_or(String::new(), |alpha| format!("α = {}, ", short(alpha)));
    if !face.is_usual() {
        let name = |term: &Balancing| match term {
            Balancing::Diffusion => "diffusion".into(),
            Balancing::Gradient => {
                face.q.map_or("the gradient term".into(), |q| format!("H (of the power {})", short(q)))
            }
            Balancing::Absorption => "g".into(),
            _ => "f".to_owned(),
        };
        let names: Vec<String> = face.terms.iter().map(name).collect();
        return format!("{}, γ = {}: {law}, set by {}", face.regime, short(face.gamma), names.join(" and "));
    }
    format!("{}, γ = {} ({alpha}β = {}): {law}", face.regime, short(face.gamma), short(face.beta))
}

/// A few lines on the domain, the regime, the discretisation and the error.
pub fn text(geometry: &Geometry, solution: &Solution) -> String {
    let (report, law, mesh) = (solution.report(), solution.problem().law(), solution.mesh());
    let mut lines = vec![geometry.text()];
    lines.extend(walls::lines(&walls::stretches(solution.problem(), Some(solution))));
    lines.extend(
        solution.problem().has_wall(WallKind::Constraint).then(|| format!("regime      {}", describe(&law.leading()))),
    );
    if law.differs_by_face() {
        lines.extend(
            constraint_faces(solution.problem())
                .into_iter()
                .take(12)
                .map(|face| format!("  face near {}: {}", show_point(&face.at), describe(face))),
        );
    }
    if law.growth[0] != law.growth[1] {
        let [low, high] = law.growth.map(|l| digits(l, 3));
        lines.push(format!("growth      h/s^{} has no limit, and stays between {low} and {high}", law.q));
    } else if law.l != 1.0 && solution.problem().equation().parts().hamiltonian.is_none() {
        lines.push(format!("growth      h ≈ {} s^{}", digits(law.l, 6), law.q));
    }
    let (cells, order) = (cells(solution), solution.function().order());
    let apart = if report.separated { ", solved one axis at a time" } else { "" };
    let sector = report.copies.map_or(apart.into(), |copies| format!(" in each of {copies} mirror images"));
    lines.push(format!(
        "mesh        {cells} cells of order {order}, {} unknowns{sector}, δ = {:.1e}",
        report.unknowns,
        mesh.delta()
    ));
    let method = if report.method == Method::Monotone { "monotone" } else { "Newton" };
    let violations = report.order_violations.map_or(String::new(), |count| format!(", {count} order violations"));
    lines.push(format!("iteration   {method}, {} steps{violations}", report.iterations));
    let shown = trusted_digits(solution);
    if let Some(bracket) = &report.bracket {
        let crossed = if bracket.ordered { "" } else { "; the two CROSS at some vertex" };
        let [lower, upper] = [bracket.lower, bracket.upper].map(|u| digits(u, shown + 1));
        lines.push(format!(
            "bracket     {lower} ≤ u{} ≤ {upper} for the discrete solution{crossed}",
            show_point(&bracket.at)
        ));
    }
    let verdict = if report.converged { "within" } else { "NOT within" };
    let floor =
        report.error_floor.map_or(String::new(), |floor| format!("; where |u| is below {floor:.1e}, relative to that"));
    lines.push(format!(
        "error       about {:.1e}, {verdict} the tolerance {:e}{floor}",
        report.error_estimate, report.tolerance
    ));
    let floor = report.constant_floor.map_or(String::new(), |floor| format!(", with an error relative to {floor:.1e}"));
    lines.extend(
        solution.ergodic_constant().map(|constant| format!("ergodic     λ = {}{floor}", digits(constant, shown))),
    );
    lines.join("\n")
}

/// One line on the minimum of u.
pub fn resting(solution: &Solution, probe: &Probe) -> String {
    // u is flat there, so its place has about half the digits of its value.
    let at = solution.domain().show_rounded(&solution.domain().to_local(&probe.at), 4);
    // An ergodic u is shifted to be zero there.
    let least =
        if solution.ergodic_constant().is_some() { "0".into() } else { digits(probe.u, trusted_digits(solution)) };
    format!("minimum     u{at} = {least}")
}

/// One line on the solution at a point.
pub fn probe(solution: &Solution, probe: &Probe) -> String {
    let vector = |values: &[f64]| values.iter().map(|&x| digits(x, 5)).collect::<Vec<_>>().join(", ");
    let u = digits(probe.u, trusted_digits(solution));
    format!(
        "u{} = {u}, gradient ({}), drift ({})",
        show_point(&probe.at),
        vector(&probe.gradient),
        vector(&probe.drift)
    )
}
