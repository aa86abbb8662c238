//! Seeded sweeps over the supported range.
//!
//! `SEEDS=0..240,300` sets the seeds, as `just sweep` does, and `KEEP=folder` writes each problem file there.

mod cases;
mod collocation;
mod conformal;
mod curves;
mod draw;
mod equations;
mod modellers;
mod regions;
mod shooting;
mod slanted;
mod walls;

use blowup_fem::{Error, ProblemFile, Solution, solve_with};
use cases::{Case, Truth};

/// The best solution, even if it misses the tolerance.
fn solve(text: &str, tolerance: f64) -> Result<Solution, String> {
    let file =
        ProblemFile::parse(text, &[format!("solver.tolerance={tolerance:e}")]).map_err(|error| error.to_string())?;
    match solve_with(file.problem(), file.settings()) {
        Ok(solution) => Ok(solution),
        Err(Error::Inaccurate(solution)) => Ok(*solution),
        Err(error) => Err(error.to_string()),
    }
}

/// Points on rays to the boundary, corners included, out to the edge of the zone where the tolerance holds.
/// `reach` scales them toward the middle.
fn spread_points(solution: &Solution, reach: f64) -> Vec<Vec<f64>> {
    let domain = solution.domain();
    let ends = (0..domain.facets())
        .step_by(domain.facets().div_ceil(10))
        .flat_map(|facet| [0.0, 0.004, 0.03, 0.21, 0.5, 0.93].map(|t| domain.boundary(facet, [t, 0.0])));
    let scales = [0.0, 0.11, 0.33, 0.58, 0.77, 0.9, 0.96, 0.98, 0.9895, 0.997, 0.9995];
    ends.flat_map(|end| scales.map(|scale| domain.to_user(&end.scaled(reach * scale)))).collect()
}

/// The true error as the tolerance defines it, and the uncertainty of the truth.
fn true_error(case: &Case, solution: &Solution) -> Result<(f64, f64), String> {
    let (values, constant, uncertainty) = match &case.truth {
        Truth::Values(values, constant) => (values.clone(), *constant, 1e-9),
        Truth::Computed(values, constant, uncertainty) => (values.clone(), *constant, *uncertainty),
        Truth::Unknown => return Err("the other method did not converge".into()),
        Truth::Restated(text, motion) => {
            let original = solve(text, case.tolerance / 20.0)?;
            let values =
                spread_points(&original, 1.0).iter().map(|x| (motion.apply(x), original.value(x).unwrap())).collect();
            (values, None, original.report().error_estimate)
        }
    };
    if uncertainty.is_nan() || uncertainty > 0.5 * case.tolerance {
        return Err(format!("it is uncertain by {uncertainty:.1e}"));
    }
    let domain = solution.domain();
    let value = |x: &[f64]| solution.value(x).unwrap();
    let inner: Vec<f64> = spread_points(solution, 0.5).iter().map(|x| value(x)).collect();
    let range = inner.iter().copied().fold(f64::MIN, f64::max) - inner.iter().copied().fold(f64::MAX, f64::min);
    let passes_zero = constant.is_some() || value(&solution.resting_state()) < -0.01 * range;
    let floor =
        solution.report().error_floor.unwrap_or(0.0).max(if passes_zero && domain.is_convex() { range } else { 0.0 });
    let in_zone: Vec<_> = values
        .iter()
        .filter(|(x, _)| solution.problem().clearance(domain.centred(x)) >= 0.00999 * domain.inradius())
        .collect();
    // An ergodic u is fixed by its minimum, which the other methods do not seek.
    let lowest = in_zone.iter().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
    let shift = if constant.is_some() && case.family != "first eigenvalue" { value(&lowest.0) - lowest.1 } else { 0.0 };
    let errors = in_zone.iter().map(|(x, u)| (value(x) - u - shift).abs() / (u + shift).abs().max(floor));
    let size = |constant: f64| solution.report().constant_floor.unwrap_or(0.0).max(constant.abs());
    let of_constant =
        constant.map_or(0.0, |constant| (solution.ergodic_constant().unwrap() - constant).abs() / size(constant));
    Ok((
        errors.fold(of_constant, |worst, error| if error > worst || error.is_nan() { error } else { worst }),
        uncertainty,
    ))
}

/// The seeds in `SEEDS`, or else these.
fn seeds(default: &str) -> Vec<u64> {
    let span = |text: &str| match text.split_once("..") {
        Some((first, last)) => first.parse().unwrap()..last.parse().unwrap(),
        None => text.parse().unwrap()..text.parse::<u64>().unwrap() + 1,
    };
    std::env::var("SEEDS").unwrap_or(default.into()).split(',').flat_map(span).collect()
}

/// Solves each case. None may claim a tolerance that it misses, and all but one in `allowance` must succeed.
fn sweep(name: &str, draw: fn(u64) -> Case, seeds: &[u64], allowance: usize) {
    let (mut ratios, mut wrong, mut failed) = (Vec::new(), Vec::new(), Vec::new());
    for &seed in seeds {
        let case = draw(seed);
        if let Ok(folder) = std::env::var("KEEP") {
            let section = if case.text.contains("[solver]") { "" } else { "[solver]\n" };
            let text = format!("{}{section}tolerance = {:e}\n", case.text, case.tolerance);
            std::fs::write(format!("{folder}/{name}-{seed}.toml"), text).unwrap();
        }
        let start = std::time::Instant::now();
        let solved = solve(&case.text, case.tolerance);
        let seconds = start.elapsed().as_secs_f64();
        print!("{seed:6} {:21} tolerance {:.0e} {seconds:6.2} s", case.family, case.tolerance);
        let checked = solved.and_then(|solution| match &solution.report().shortfall {
            Some(shortfall) => Err(format!("{solution:?}: {shortfall}")),
            None if !solution.report().converged => Err(format!("{solution:?}")),
            None => Ok((true_error(&case, &solution).map_err(|cause| format!("no reference: {cause}"))?, solution)),
        });
        match checked {
            Ok(((error, uncertainty), solution)) => {
                let (unknowns, estimate) = (solution.report().unknowns, solution.report().error_estimate);
                let is_wrong = error > case.tolerance + uncertainty || error.is_nan();
                let verdict = if is_wrong { " WRONG" } else { "" };
                println!(
                    " {unknowns:7} unknowns, error {error:.1e} ± {uncertainty:.0e}, estimate {estimate:.1e}{verdict}"
                );
                wrong.extend(is_wrong.then_some(seed));
                ratios.push((error - uncertainty).max(0.0) / estimate);
            }
            Err(cause) => {
                println!(" FAILED: {cause}");
                failed.push(seed);
            }
        }
    }
    ratios.sort_by(f64::total_cmp);
    let quantile = |share: f64| ratios.get((share * (ratios.len() as f64 - 1.0)) as usize).copied().unwrap_or(f64::NAN);
    println!("{name}: of {} seeds, wrong {wrong:?}, failed {failed:?}", seeds.len());
    println!("true error over estimate at 5, 50, 95 and 100 %: {:.2?}", [0.05, 0.5, 0.95, 1.0].map(quantile));
    assert!(wrong.is_empty(), "these seeds exceed their tolerance: {wrong:?}");
    assert!(allowance * failed.len() <= seeds.len(), "more than one in {allowance} failed: {failed:?}");
}

#[test]
fn problems_like_the_papers_meet_their_tolerance() {
    // The last five defeat a plain comparison of two orders, a plain reading of exponents, or of a steep source.
    sweep("paper", cases::draw, &seeds("0..16,133,215,238,300,204"), 50);
}

#[test]
fn problems_of_modellers_meet_their_tolerance() {
    // In the last four, two orders agree on a wrong u: at the tip of a cone, on a ring of minima, by chance, and near the
    // end of a long box.
    sweep("modellers", modellers::draw, &seeds("0..40,100269,100527,201089,100890"), 100);
}

#[test]
fn a_maximum_of_u_is_no_resting_state() {
    // The gradient vanishes where a is exponentially small, on top of a barrier, and in a tiny cell at the centre.
    sweep("maxima", modellers::draw, &seeds("700667,600089,700240,700706"), 100);
}

#[test]
fn a_thin_transition_in_a_coefficient_is_resolved() {
    use collocation::{End, Line, Terms};
    // Each is the height of a logistic step at r = 0.8 in b, in σ and in μ/r, and then its width.
    for ([b, sigma, mu], width) in [([7.0, 0.0, 0.0], 1e-3), ([0.0, 1.4, 0.0], 2e-4), ([0.0, 0.0, 10.0], 2e-3)] {
        let terms = |r: f64, _| {
            let step = 1.0 / (1.0 + ((r - 0.8) / width).exp());
            Terms { a: 0.01, b: 0.5 + b * step, f: 0.0, sigma: 1.0 + sigma * step, mu: mu * r * step }
        };
        let line =
            Line { dimension: 2, ends: [0.0, 1.0], q: 2.0, ergodic: false, walls: [End::Constraint; 2], terms: &terms };
        let points: Vec<f64> = [0.0].into_iter().chain((-10..=10).map(|k| 0.8 + 2.0 * width * f64::from(k))).collect();
        let truth = line.solve(&points, 1e-9).unwrap().values[0];
        let step = format!("(1 + exp((r - 0.8) / {width}))");
        let text = format!(
            "[domain]\nshape = 'ellipse'\nsemi_axes = [1, 1]\n[equation]\nq = 2\na = 0.01\nf = 0\nb = '0.5 + {b} / {step}'\n\
             sigma = '1 + {sigma} / {step}'\nmu = ['{mu} * x / {step}', '{mu} * y / {step}']"
        );
        for tolerance in [1e-4, 1e-5, 1e-6] {
            let solution = solve(&text, tolerance).unwrap();
            let error = (solution.value(&[0.0, 0.0]).unwrap() / truth - 1.0).abs();
            assert!(error < 2.0 * solution.report().error_estimate + 2e-9, "{error:e} at {tolerance:e} in {text}");
        }
    }
}

#[test]
fn a_narrow_ridge_that_is_all_the_discount_is_resolved() {
    sweep("ridge", modellers::draw, &seeds("940098"), 100);
}

#[test]
fn newtons_method_recovers_where_a_few_cells_stall_it() {
    sweep("stalled", modellers::draw, &seeds("600689,600911"), 100);
    sweep("stalled", regions::draw, &seeds("3139,3148"), 100);
}

#[test]
fn problems_with_walls_meet_their_tolerance() {
    sweep("walls", walls::draw, &seeds("0..40"), 100);
}

#[test]
fn general_equations_meet_their_tolerance() {
    // The four after 0..40 need a start from above for an exponential g, and short layers where f matches diffusion.
    // In 6396 such an f gathers the process at the minimum of u, where the quadrature errs.
    sweep("equations", equations::draw, &seeds("0..40,121,177,236,3196,6396"), 100);
}

#[test]
fn a_kink_of_the_hamiltonian_is_not_missed_by_both_orders() {
    // In the last it lies between the side of a cell and its first quadrature point.
    sweep("kinks", equations::draw, &seeds("7093,7261,7338"), 100);
}

#[test]
fn regions_meet_their_tolerance() {
    // Seed 4 takes as long as all these. In 1136, a source that falls toward small holes must not pass for small noise. In
    // 6163, the fan at a corner bulges into the core, and in 10133 it must be cut into many parts. In 9050, the discount
    // outweighs the drift so far that the reference's elimination is at risk.
    sweep("regions", regions::draw, &seeds("0..4,5..16,1136,6163,9050,10133"), 100);
}

#[test]
fn two_orders_that_agree_on_a_delicate_level_by_chance_are_not_believed() {
    sweep("delicate", regions::draw, &seeds("20016,20216,20616,72085"), 100);
}

#[test]
fn collocation_reproduces_closed_forms() {
    use collocation::{End, Line, Terms};
    // With a = 0, φ = exp(−u) is the ground state: cos(πx/2) on the interval, and sin(πr)/r in the ball.
    let terms = |_, _| Terms { a: 0.0, b: 1.0, f: 0.0, sigma: 2_f64.sqrt(), mu: 0.0 };
    let pi = std::f64::consts::PI;
    for (dimension, low, lambda, rise) in
        [(1, -1.0, pi * pi / 4.0, 0.5 * 2_f64.ln()), (3, 0.0, pi * pi, (0.5 * pi).ln())]
    {
        let line =
            Line { dimension, ends: [low, 1.0], q: 2.0, ergodic: true, walls: [End::Constraint; 2], terms: &terms };
        let profile = line.solve(&[0.0, 0.5], 1e-8).unwrap();
        assert!((profile.lambda / lambda - 1.0).abs() < 1e-9 && (profile.values[1] / rise - 1.0).abs() < 1e-9);
    }
}

#[test]
fn shooting_reproduces_the_published_disc() {
    let v = |d: f64| d * (2.0 - d);
    let (a, b) = (Box::new(move |d| f64::powf(v(d), -0.2)), Box::new(move |d| f64::sqrt(v(d))));
    let profile =
        shooting::Radial { dimension: 2, q: 1.6, beta: 0.5, a: Some(a), b, f: Box::new(|_| 1.0) }.solve(&[0.0, 0.99]);
    for (found, expected) in profile.values.iter().zip([35.51483228, 1785.774706]) {
        assert!((found / expected - 1.0).abs() < 1e-9, "{found} against {expected}");
    }
}
