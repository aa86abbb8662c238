//! Second derivatives, by differences of the gradient: convexity, and the residual of the equation.

use blowup_dense::threads;
use blowup_mesh::{Centred, Mat3, Vec3, grid_index, pad};
use blowup_post::Solution;

use crate::Claim;
use crate::samples::interior;
use crate::text::short;

/// Points nearer the boundary than this share of the inradius are left out.
const MARGIN: f64 = 0.02;

/// All terms may vanish at a point. Their size there counts as this share of the lower quartile of all points'.
const LEAST_SIZE: f64 = 0.01;

#[derive(Clone, Copy)]
pub(crate) struct Bend {
    pub x: Vec3,
    /// The least eigenvalue of the Hessian.
    pub least: f64,
    /// Its uncertainty.
    noise: f64,
    /// The residual over the sum of the sizes of the equation's terms.
    pub residual: f64,
    /// That sum.
    size: f64,
}

pub(crate) fn bend(solution: &Solution, x: &Vec3) -> Option<Bend> {
    let (problem, domain, sample) = (solution.problem(), solution.domain(), solution.sample(x)?);
    let (dimension, d) = (domain.dimension(), domain.d(x));
    let (mesh, place) = (solution.mesh(), solution.mesh().locate(x)?);
    // The gradient jumps between cells by its own error, which a difference across them would magnify. So in the layers
    // it is taken from one cell, continued past its sides. The cones of the core cannot be continued past their apex.
    let to_cell = mesh.gaps_of(place.cell).and_then(|_| mesh.map(place.cell, &place.xi).jacobian.try_inverse());
    let moved = |step: Vec3| match to_cell {
        Some(to_cell) => {
            let xi = (Vec3::from(place.xi) + to_cell * step).into();
            Some((mesh.map(place.cell, &xi).point, solution.sample_cell(place.cell, &xi).gradient))
        }
        None => solution.sample(&(x + step)).map(|sample| (x + step, sample.gradient)),
    };
    let differences = |step: f64| {
        let (mut steps, mut changes) = (Mat3::identity(), Mat3::zeros());
        for axis in 0..dimension {
            let (ahead, behind) = (moved(Vec3::ith(axis, step))?, moved(Vec3::ith(axis, -step))?);
            steps.set_column(axis, &(ahead.0 - behind.0));
            changes.set_column(axis, &(ahead.1 - behind.1));
        }
        let matrix = changes * steps.try_inverse()?;
        Some((matrix + matrix.transpose()) / 2.0).filter(|matrix| matrix.sum().is_finite())
    };
    let (fine, coarse) = (differences(0.005 * d)?, differences(0.015 * d)?);
    let hessian = (fine * 9.0 - coarse) / 8.0;
    let least = |matrix: &Mat3| matrix.view((0, 0), (dimension, dimension)).symmetric_eigenvalues().min();
    // Near the boundary the normal eigenvalue dwarfs the others, and so does its error.
    let noise = 2.0 * (least(&fine) - least(&coarse)).abs()
        + (200.0 * solution.report().error_estimate).min(0.05) * hessian.norm();
    let local = problem.local(x);
    let best = problem.feedback_with(Centred(*x), &local, sample.u, &sample.gradient);
    let terms = [
        -local.diffusion.dot(&hessian),
        -local.mu.dot(&sample.gradient),
        // The nonlinear terms, by Legendre's identity.
        local.f - best.running_cost - best.control.dot(&sample.gradient),
        solution.ergodic_constant().unwrap_or(best.discount * sample.u),
        -local.f,
    ];
    let size: f64 = terms.iter().map(|term| term.abs()).sum::<f64>() + (local.diffusion * hessian).norm();
    let residual = terms.iter().sum::<f64>().abs();
    // The residual is an error of the Hessian's trace, so its eigenvalues are no better.
    let noise = noise + residual * dimension as f64 / local.diffusion.trace();
    Some(Bend { x: *x, least: least(&hessian), noise, residual: residual / size, size })
}

pub(crate) struct Curvature {
    pub convex: bool,
    pub least: f64,
    pub residual: f64,
    pub claims: Vec<Claim>,
}

pub(crate) fn measure(solution: &Solution) -> Curvature {
    let domain = solution.domain();
    let steps = if domain.dimension() == 1 { 400 } else { 40 };
    let scales: Vec<f64> = (1..steps).map(|k| f64::from(k) / f64::from(steps)).collect();
    let probe = |x: &Vec3| {
        (domain.gauge(x) < 1.0 && domain.d(x) >= MARGIN * domain.inradius()).then(|| bend(solution, x)).flatten()
    };
    let points = interior(domain, 100, &scales);
    let bends: Vec<Bend> = threads::map(true, points.len(), |k| probe(&points[k])).into_iter().flatten().collect();
    let certain = |bend: &Bend| bend.least.abs() > bend.noise;
    let lower = |a: Bend, b: Bend| {
        if (certain(&b) && !certain(&a)) || (certain(&a) == certain(&b) && b.least < a.least) { b } else { a }
    };
    let Some(mut lowest) = bends.iter().copied().reduce(lower) else {
        return Curvature {
            convex: false,
            least: f64::NAN,
            residual: f64::NAN,
            claims: vec![Claim::new("convexity", None, "the domain is too small to sample")],
        };
    };
    for stride in (0..12).map(|k| 0.04 * domain.inradius() * 0.7_f64.powi(k)) {
        let around = (0..3_usize.pow(domain.dimension() as u32))
            .map(|k| lowest.x + pad(&grid_index(k, 3).map(|i| (i as f64 - 1.0) * stride)[..domain.dimension()]));
        lowest = around.filter_map(|x| probe(&x)).fold(lowest, lower);
    }
    let convex = lowest.least > 0.0 || !certain(&lowest);
    let doubtful = bends.iter().filter(|bend| !certain(bend)).count();
    let doubt = if doubtful > 0 {
        format!("; at {doubtful} of {} points it is zero within its uncertainty", bends.len())
    } else {
        String::new()
    };
    let mut sizes: Vec<f64> = bends.iter().map(|bend| bend.size).collect();
    let least_size = LEAST_SIZE * *sizes.select_nth_unstable_by(bends.len() / 4, f64::total_cmp).1;
    let residual = bends.iter().map(|bend| bend.residual * (bend.size / least_size).min(1.0)).fold(0.0, f64::max);
    // Two derivatives cost about half the digits of u.
    let allowed = (10.0 * solution.report().tolerance.sqrt()).min(0.2);
    let place = domain.show_rounded(&lowest.x, 3);
    let unexpected = if domain.is_convex() { "" } else { "it is not expected, since the domain is not convex; " };
    let claims = vec![
        Claim::new(
            "convexity",
            domain.is_convex().then_some(convex),
            format!("{unexpected}the least eigenvalue of the Hessian is {} at {place}{doubt}", short(lowest.least)),
        ),
        Claim::new(
            "residual",
            residual <= allowed,
            format!(
                "the residual is at most {residual:.1e} of the equation's terms; this tolerance allows {allowed:.0e}"
            ),
        ),
    ];
    Curvature { convex, least: lowest.least, residual, claims }
}
