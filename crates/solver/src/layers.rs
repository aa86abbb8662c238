//! Where the layers of the first mesh begin and end.

use blowup_assembly::{Problem, RimCondition};
use blowup_mesh::{Mesh, Vec3};

use crate::Settings;
use crate::measure::ZONE;

/// The gap at which the core ends, so that the core is the "inner half" of the tolerance's definition.
pub(crate) const CORE: f64 = 0.5;
/// The least δ that the solver chooses. Nearer the boundary, distances keep too few digits.
pub(crate) const LEAST_DELTA: f64 = 1e-11;
/// The paper's truncation, for a Dirichlet problem that states none.
const PAPER_DELTA: f64 = 0.05;
/// The rim lies this much nearer the wall than the thinnest layer, and than the last kink or step.
const CLEAR: f64 = 0.02;
/// A layer's side gives way to a kink or a step that is within this factor of it.
const CROWDED: f64 = 1.5;
/// The most kinks and steps that get a side of a cell between the centre and a wall, by dimension.
const MOST_BREAKS: [usize; 3] = [400, 40, 8];
/// Lines cross a box at these fractions of its half-widths. No two are mirror images, nor round numbers.
const TRACKS: [f64; 9] = [0.037, -0.113, 0.211, -0.317, 0.443, -0.571, 0.683, -0.797, 0.919];

/// The coarsest mesh, with sides of cells on the kinks and steps that run along it.
pub(crate) fn coarsest(problem: &Problem, settings: &Settings) -> Mesh {
    product(problem, settings).unwrap_or_else(|| star(problem, settings))
}

/// In a box, a product mesh serves kinks, steps and thin layers best. The kinks of d lie across it, though.
fn product(problem: &Problem, settings: &Settings) -> Option<Mesh> {
    let (domain, is_free) =
        (problem.domain(), settings.mesh_size.is_none() && settings.boundary == RimCondition::Asymptotic);
    let gains = problem.is_rough() && (domain.dimension() == 1 || !problem.reads_distance());
    let reaches = (is_free && gains).then(|| domain.reaches())??;
    let breaks_toward = |axis: usize, wall: Vec3| {
        let others = || reaches.iter().enumerate().filter(|(other, _)| *other != axis);
        let start = |k: usize| {
            others().map(|(other, reach)| reach * TRACKS[k * (other + 1) * (other + 1) % TRACKS.len()]).sum()
        };
        let lines: Vec<[Vec3; 2]> =
            (0..if reaches.len() == 1 { 1 } else { TRACKS.len() }).map(|k| [start(k), wall]).collect();
        breaks(problem, &lines)
    };
    let along = |(axis, reach): (usize, &Vec3)| {
        let upper = breaks_toward(axis, *reach);
        [if problem.has_mirror(&reach.normalize()) { upper.clone() } else { breaks_toward(axis, -reach) }, upper]
    };
    let all: Vec<[Vec<f64>; 2]> = reaches.iter().enumerate().map(along).collect();
    let gaps = gaps(problem, settings, all.as_flattened().iter().flatten(), reaches.len() == 3);
    let mesh = Mesh::product(
        domain,
        &all.iter().map(|sides| sides.each_ref().map(|breaks| merged(&gaps, breaks))).collect::<Vec<_>>(),
    )?;
    Some(with_slabs_if_calm(problem, mesh))
}

/// A hanging node passes the error along a noisy axis on to a calm one, where it is large enough to turn the drift.
pub(crate) fn with_slabs_if_calm(problem: &Problem, mesh: Mesh) -> Mesh {
    let suits = problem.is_upwinded() && mesh.reaches().is_some_and(|reaches| problem.has_only_breaks_across(reaches));
    if suits { mesh.refined_by_slabs() } else { mesh }
}

fn star(problem: &Problem, settings: &Settings) -> Mesh {
    let domain = problem.domain();
    let ray = |k: usize| {
        let xi = [k, 4 * k % TRACKS.len()].map(|k| 0.5 + 0.5 * TRACKS[k]);
        [Vec3::zeros(), domain.boundary(k * domain.facets() / TRACKS.len(), xi).point]
    };
    let has_breaks = problem.has_features() && settings.mesh_size.is_none();
    let breaks = if has_breaks { breaks(problem, &(0..TRACKS.len()).map(ray).collect::<Vec<_>>()) } else { Vec::new() };
    Mesh::new(domain, &merged(&gaps(problem, settings, &breaks, false), &breaks))
}

fn breaks(problem: &Problem, lines: &[[Vec3; 2]]) -> Vec<f64> {
    let mut breaks = problem.common_breaks(lines);
    breaks.retain(|&gap| gap > LEAST_DELTA / CLEAR && gap < 1.0 - 1e-10);
    breaks.truncate(MOST_BREAKS[problem.domain().dimension() - 1]);
    breaks
}

/// The gaps, with the breaks above δ among them.
fn merged(gaps: &[f64], breaks: &[f64]) -> Vec<f64> {
    let (core, delta) = (gaps[0], gaps[gaps.len() - 1]);
    let breaks = breaks.iter().filter(|&&gap| gap > delta && (gap - core).abs() > 1e-10);
    let is_clear = |gap: f64| breaks.clone().all(|other| gap.max(*other) > CROWDED * gap.min(*other));
    let kept = gaps.iter().filter(|&&gap| gap == core || gap == delta || is_clear(gap));
    let mut all: Vec<f64> = kept.chain(breaks.clone()).copied().collect();
    all.sort_by(|a, b| b.total_cmp(a));
    all
}

/// The greatest span of ln d in one layer.
pub(crate) fn layer_length(problem: &Problem) -> f64 {
    // In the bounded regime the slope, which the nonlinearity needs to good relative accuracy, fades across a layer.
    let fading = (-problem.law().least(|face| face.gamma)).max(0.0);
    f64::min(if problem.domain().has_corners() { 4.0 } else { 5.0 }, 1.5 / fading)
}

fn gaps<'a>(
    problem: &Problem,
    settings: &Settings,
    breaks: impl IntoIterator<Item = &'a f64>,
    is_solid_product: bool,
) -> Vec<f64> {
    let (domain, law) = (problem.domain(), problem.law());
    let farthest = domain
        .boundary_samples(1)
        .iter()
        .map(|(_, at)| at.normal(domain.dimension()).dot(&at.point))
        .fold(0.0, f64::max);
    let zone = ZONE * (problem.thickness() / farthest).min(1.0);
    // The law is wrong by δ^accuracy on the rim, and that fades inward like d^−(1 + β).
    let (fading, accuracy) = (1.0 + law.least(|face| face.beta), law.least(|face| face.accuracy));
    let tolerance = settings.tolerance_in(domain.dimension());
    let by_law =
        (0.1 * tolerance * zone.powf(fading)).powf((fading + accuracy).recip()).clamp(1e-8, (0.1 * zone).max(1e-8));
    let thinnest =
        breaks.into_iter().copied().fold(if problem.is_upwinded() { problem.layer_gap() } else { 1.0 }, f64::min);
    let chosen = by_law.min(CLEAR * thinnest).max(LEAST_DELTA);
    let delta =
        settings.delta.unwrap_or(if settings.boundary == RimCondition::Dirichlet { PAPER_DELTA } else { chosen });
    let mut gaps = vec![CORE.max(0.5 * (1.0 + delta) * f64::from(delta > 0.4))];
    // In a solid product each layer multiplies the cells, so it starts with as few as it can.
    let stops: &[(f64, f64)] =
        if is_solid_product { &[(ZONE, 4.0), (delta, 5.0)] } else { &[(0.1, 2.0), (ZONE, 2.5), (delta, 5.0)] };
    for &(stop, longest) in stops {
        let (from, to) = (gaps[gaps.len() - 1], if stop < 2.0 * delta { delta } else { stop });
        let layers = ((from / to).ln() / layer_length(problem).min(longest)).ceil();
        gaps.extend((1..=layers as usize).map(|k| to * (from / to).powf(1.0 - k as f64 / layers)));
    }
    gaps
}
