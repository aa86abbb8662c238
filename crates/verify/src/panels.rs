//! The pictures of a report.

use blowup_mesh::{Centred, Domain, Vec3};
use blowup_model::WallKind;
use blowup_post::Solution;

use crate::barriers::Barriers;
use crate::chart::plot_with_bounds;
use crate::curvature::bend;
use crate::map::Map;
use crate::samples::span;
use crate::{Curve, line_plot, rate};

/// One picture.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Panel {
    /// A short, stable name, such as `profile` or `fit`.
    pub name: &'static str,
    /// A standalone SVG of 520 by 400 pixels.
    pub svg: String,
}

/// Draws the solution and the evidence for each claim. `axes` names the axes.
pub fn panels(solution: &Solution, axes: &[String]) -> Vec<Panel> {
    let domain = solution.domain();
    let reach = (1.0 - solution.mesh().delta() * 1.05).min(0.98);
    let u = |x: &Vec3| solution.sample(x).map(|sample| sample.u);
    let drift = |x: &Vec3| solution.feedback(Centred(*x)).map(|best| best.control);
    let least = |x: &Vec3| bend(solution, x).map(|bend| bend.least);
    let first_axis = axes.first().map_or("x", String::as_str);
    let along = |name: &str, reach: f64, value: &dyn Fn(&Vec3) -> Option<f64>| -> Curve {
        let [from, to] = [-Vec3::x(), Vec3::x()].map(|direction| toward_wall(domain, &direction, reach));
        let points = (0..=240).map(|k| from.lerp(&to, 0.5 - 0.5 * (std::f64::consts::PI * f64::from(k) / 240.0).cos()));
        (name.into(), points.filter_map(|x| Some((x.x + domain.centre().x, value(&x)?))).collect())
    };
    let section = |title: &str, label: &str, reach: f64, value: &dyn Fn(&Vec3) -> Option<f64>| {
        line_plot(title, first_axis, label, &[along(label, reach, value)])
    };
    let map = |title: &str, plane: [usize; 2], draw: &dyn Fn(&mut Map)| {
        let (mut map, across) = (Map::new(domain, plane), 3 - plane[0] - plane[1]);
        draw(&mut map);
        let slice = axes
            .get(across)
            .map_or(String::new(), |name| format!(", at {name} = {}", crate::text::short(domain.centre()[across])));
        map.finish(&format!("{title}{slice}"), axes)
    };
    let mut panels = Vec::new();
    let mut add = |name: &'static str, svg: String| panels.push(Panel { name, svg });
    if domain.dimension() == 1 {
        add("drift", section("The best control", "drift", reach.min(0.9), &|x| drift(x).map(|drift| drift.x)));
        add("eigenvalue", section("The second derivative", "asinh u″", reach, &|x| least(x).map(f64::asinh)));
    } else {
        for plane in [[0, 1], [0, 2], [1, 2]].into_iter().take(2 * domain.dimension() - 3) {
            add("contours", map("u", plane, &|map| map.contours(reach, u)));
        }
        let rim = Map::new(domain, [0, 1]);
        let [low, high] = span(along("", reach.min(0.9), &u).1.iter().map(|point| point.1));
        add(
            "surface",
            rim.surface("u, out to 90 % of the way to the boundary", reach.min(0.9), |x| {
                (u(x).unwrap_or(low) - low) / (high - low).max(u(x).unwrap_or(low) - low)
            }),
        );
        add("drift", map("The best control", [0, 1], &|map| map.arrows(drift)));
        add(
            "eigenvalue",
            map("The least eigenvalue of the Hessian", [0, 1], &|map| map.contours(reach.min(0.95), least)),
        );
    }
    add("profile", section("u through the centre", "u", reach.min(0.9), &u));
    if solution.problem().has_wall(WallKind::Constraint) {
        add("fit", fit(solution));
    }
    if let Some(barriers) = Barriers::new(solution) {
        let side = |k: usize| along(["lower", "upper"][k], reach, &|x| Some(barriers.at(x)[k].asinh()));
        let between = [along("u", reach, &|x| u(x).map(f64::asinh))];
        add("barriers", plot_with_bounds(["Global barriers", first_axis, "asinh u"], &between, &[side(0), side(1)]));
    }
    add(
        "residual",
        section("The scaled residual", "log₁₀ residual", reach, &|x| {
            bend(solution, x).map(|bend| bend.residual.log10())
        }),
    );
    add("mesh", if domain.dimension() == 1 { cell_lengths(solution, first_axis) } else { mesh(solution, axes) });
    let history = &solution.report().history;
    let changes = history
        .iter()
        .enumerate()
        .step_by(history.len().div_ceil(300).max(1))
        .map(|(k, step)| ((k + 1) as f64, step.change.log10()));
    add("history", line_plot("The iteration", "step", "log₁₀ relative change", &[(String::new(), changes.collect())]));
    panels
}

/// The point on the way from the centre at which the gauge first reaches a value.
fn toward_wall(domain: &Domain, direction: &Vec3, gauge: f64) -> Vec3 {
    if domain.is_convex() {
        return direction * (gauge / domain.gauge(direction));
    }
    let [low, high] = domain.bounds();
    let exit = domain.exit_of(&Vec3::zeros(), &(direction * 2.0 * (high - low).norm()));
    exit.map_or(Vec3::zeros(), |(facet, xi)| {
        let at = domain.boundary(facet, xi);
        at.point * (1.0 - (1.0 - gauge) * at.depth(2) / at.point.norm())
    })
}

fn fit(solution: &Solution) -> String {
    let slopes = rate::steep_rays(solution).first().map_or_else(Vec::new, |(_, at)| rate::slopes(solution, at));
    // Without a limit the corrections have no known power, and any serves for the picture.
    let face = solution.problem().law().leading();
    let accuracy = if face.has_limit { solution.problem().law().steepest().accuracy } else { 1.0 };
    let (log_constant, gamma) = rate::fit(&slopes, accuracy, None);
    let fitted = |k: i32| {
        let [near, far] = span(slopes.iter().map(|point| point.0.ln()));
        let log_d = near + (far - near) * f64::from(k) / 50.0;
        [log_d, log_constant - (gamma + 1.0) * log_d].map(|log| log / std::f64::consts::LN_10).into()
    };
    let curves = [
        ("computed".into(), slopes.iter().map(|(d, s)| (d.log10(), s.log10())).collect()),
        (format!("fit, γ = {gamma:.4}"), (0..=50).map(fitted).collect()),
    ];
    line_plot("The slope near the boundary", "log₁₀ d", "log₁₀ slope", &curves)
}

fn cell_lengths(solution: &Solution, axis: &str) -> String {
    let mesh = solution.mesh();
    let cell =
        |cell: usize| (mesh.map(cell, &[0.5; 3]).point.x + mesh.domain().centre().x, mesh.lengths(cell)[0].log10());
    let mut cells: Vec<(f64, f64)> = (0..mesh.cells().len()).map(cell).collect();
    cells.sort_by(|a, b| a.0.total_cmp(&b.0));
    line_plot("The mesh", axis, "log₁₀ cell length", &[(String::new(), cells)])
}

/// In 3D, the cells of the rim as seen from above.
fn mesh(solution: &Solution, axes: &[String]) -> String {
    let (mesh, mut map) = (solution.mesh(), Map::new(solution.domain(), [0, 1]));
    let shown = |&cell: &usize| match mesh.dimension() {
        2 => mesh.gaps_of(cell).is_none_or(|[inner, _]| inner > 2e-3),
        _ => mesh.on_rim(cell) && mesh.boundary_behind(cell, &[0.5; 3]).normal(3).z > 0.0,
    };
    let steps = if mesh.cells().len() > 1500 { 1 } else { 6 };
    for cell in (0..mesh.cells().len()).filter(shown) {
        let around = (0..=4 * steps).map(|k| (k / steps, (k % steps) as f64 / steps as f64));
        map.line(
            around
                .map(|(side, t)| [[t, 0.0], [1.0, t], [1.0 - t, 1.0], [0.0, 1.0 - t]][side % 4])
                .map(|[s, t]| mesh.map(cell, &[s, t, 1.0]).point),
            0.5,
        );
    }
    map.finish(if mesh.dimension() == 2 { "The mesh" } else { "The rim of the mesh, from above" }, axes)
}
