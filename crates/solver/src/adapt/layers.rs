//! Where the layers of the first mesh begin and end.

use blowup_assembly::RimCondition;
use blowup_mesh::{Centred, InputError, Mesh, Vec3};
use blowup_model::{Balancing, Problem};

use super::faceted;
use crate::estimate::junctions;
use crate::estimate::norm::CORE;
use crate::{Settings, ZONE};

/// The least δ that the solver chooses. Nearer the boundary, distances keep too few digits.
const LEAST_DELTA: f64 = 1e-11;
/// The first δ is no less than this, since the estimate can always ask for more layers.
const LEAST_FIRST_DELTA: f64 = 1e-8;
/// It is meant to leave this share of the tolerance, and is at most this share of the zone's gap.
pub(super) const TRUNCATION_SHARE: f64 = 0.1;
const BEYOND_ZONE: f64 = 0.1;
/// The law fails at corners in the plane and along each of many edges, and the last layer there has room to spare.
const BEYOND_ZONE_AT_CORNERS: f64 = 0.04;
/// Moving an open wall by some share of the domain typically changes u by this many times that share.
const OPEN_DEPENDENCE: f64 = 3.0;
/// A given δ above this leaves no room for a layer outside the usual core.
const SHALLOW: f64 = 0.4;
/// A cell whose inner gap is below this lies outside the zone, with room for rounding.
pub(super) const ZONE_EDGE: f64 = 1.5 * ZONE;
/// The greatest span of ln d in one layer, over which the usual orders follow a power of d. Corners bend u more.
pub(super) const LONGEST_LAYER: f64 = 5.0;
const LONGEST_AT_CORNERS: f64 = 4.0;
/// The most by which the logarithm of a bounded u's variation may fall across a layer.
const MOST_FADING: f64 = 1.5;
/// The most by which ln F may rise across a layer in a region. Each room adds a constant of its own to u,
/// which w must hold as a multiple of 1/F.
const MOST_RISE_IN_REGIONS: f64 = 8.0;
/// Gaps at which layers end, each with the greatest span of those inside it. Within the zone they are shorter.
pub(super) const STOPS: [(f64, f64); 2] = [(0.1, 2.0), (ZONE, 2.5)];
/// The first layer of a solid is sheared where its cells begin to crowd toward the edges, which order 4 does not show.
const CROWDING_STOPS: [(f64, f64); 2] = [(0.1, 1.0), (ZONE, 2.5)];
/// Gaps that are this close are the same.
const SAME_GAP: f64 = 1e-10;
/// The paper's truncation, for a Dirichlet problem that states none.
const PAPER_DELTA: f64 = 0.05;
/// The rim lies this much nearer the wall than the thinnest layer, and than the last kink or step.
const CLEAR: f64 = 0.02;
/// A layer's side gives way to a kink or a step that is within this factor of it.
const CROWDED: f64 = 1.5;
/// The most kinks, steps and flanks that get a side of a cell between the centre and a wall, by dimension.
const MOST_BREAKS: [usize; 3] = [400, 60, 12];
/// Lines cross a box at these fractions of its half-widths. No two are mirror images, nor round numbers.
pub(super) const TRACKS: [f64; 9] = [0.037, -0.113, 0.211, -0.317, 0.443, -0.571, 0.683, -0.797, 0.919];

/// The least δ that the solver chooses for a problem.
pub(crate) fn least_delta(problem: &Problem) -> f64 {
    /// Where the data jump at a re-entrant corner, the error falls more slowly than δ, so this is allowed.
    const AT_SHARP_JUNCTIONS: f64 = 1e-13;
    /// At the shortest spoke of a region, d is at least this share of the size, and so keeps two digits.
    const NEAREST: f64 = 1e-14;
    let is_sharp = problem.walls().is_some_and(|walls| walls.junctions().iter().any(|seam| seam.excess > 0.0));
    f64::max(if is_sharp { AT_SHARP_JUNCTIONS } else { LEAST_DELTA }, NEAREST * problem.domain().slenderness())
}

/// The coarsest mesh of scaled copies of the boundary.
pub(super) fn layered(problem: &Problem, settings: &Settings) -> Result<Mesh, InputError> {
    let domain = problem.domain();
    let ray = |k: usize| {
        let xi = [k, 4 * k % TRACKS.len()].map(|k| 0.5 + 0.5 * TRACKS[k]);
        let at = domain.boundary(k * domain.facets() / TRACKS.len(), xi);
        (Centred(at.anchor()), at.spoke())
    };
    let has_breaks = problem.has_features() && settings.mesh_size.is_none();
    let breaks = if has_breaks { breaks(problem, &(0..TRACKS.len()).map(ray).collect::<Vec<_>>()) } else { Vec::new() };
    let stops: &[(f64, f64)] = match domain.dimension() {
        3 if domain.is_finely_faceted() && problem.walls().is_none() => faceted::stops(domain),
        3 if domain.has_tight_bends() => &CROWDING_STOPS,
        _ => &STOPS,
    };
    Mesh::layered(domain, &merged(&gaps(delta(problem, settings, &breaks, 1.0), stops, layer_length(problem)), &breaks))
}

pub(super) fn breaks(problem: &Problem, lines: &[(Centred, Vec3)]) -> Vec<f64> {
    let mut breaks = problem.common_breaks(lines);
    breaks.retain(|&gap| gap > least_delta(problem) / CLEAR && gap < 1.0 - SAME_GAP);
    breaks.truncate(MOST_BREAKS[problem.domain().dimension() - 1]);
    breaks
}

/// The gaps, with the breaks above δ among them.
pub(super) fn merged(gaps: &[f64], breaks: &[f64]) -> Vec<f64> {
    let (core, delta) = (gaps[0], gaps[gaps.len() - 1]);
    let breaks = breaks.iter().filter(|&&gap| gap > delta && (gap - core).abs() > SAME_GAP);
    let is_clear = |gap: f64| breaks.clone().all(|other| gap.max(*other) > CROWDED * gap.min(*other));
    let kept = gaps.iter().filter(|&&gap| gap == core || gap == delta || is_clear(gap));
    let mut all: Vec<f64> = kept.chain(breaks.clone()).copied().collect();
    all.sort_by(|a, b| b.total_cmp(a));
    all
}

/// The greatest span of ln d in one layer.
pub(crate) fn layer_length(problem: &Problem) -> f64 {
    /// Where f matches or outgrows diffusion, the drift is that much stronger, and so is the Péclet number of a layer.
    const LONGEST_UNDER_SOURCE: f64 = 1.6;
    // In the bounded regime the slope, which the nonlinearity needs to good relative accuracy, fades across a layer.
    let fading = (0..problem.domain().facets()).map(|facet| -problem.law_of(facet).gamma).fold(0.0, f64::max);
    if problem.law().faces.iter().any(|face| face.terms.contains(&Balancing::Source)) {
        return LONGEST_UNDER_SOURCE.min(MOST_FADING / fading);
    }
    let has_corners =
        (problem.domain().has_corners() && !faceted::has_slight_edges(problem.domain())) || problem.walls().is_some();
    let of_rooms =
        if problem.domain().is_convex() { 0.0 } else { problem.law().steepest().gamma.max(0.0) / MOST_RISE_IN_REGIONS };
    (MOST_FADING / fading).min(of_rooms.recip()).min(if has_corners { LONGEST_AT_CORNERS } else { LONGEST_LAYER })
}

/// The gap at which the first mesh ends. What the law's accuracy allows is multiplied by `slack`.
pub(super) fn delta<'a>(
    problem: &Problem,
    settings: &Settings,
    breaks: impl IntoIterator<Item = &'a f64>,
    slack: f64,
) -> f64 {
    let (domain, law) = (problem.domain(), problem.law());
    let farthest = domain.boundary_samples(1).iter().map(|(_, at)| at.depth(domain.dimension())).fold(0.0, f64::max);
    let zone = ZONE * (problem.thickness() / farthest).min(1.0);
    // The law is wrong by δ^accuracy on the rim, and that fades inward like d^−(1 + β).
    let (fading, accuracy) = (1.0 + law.least(|face| face.extra_fading()), law.least(|face| face.accuracy));
    let tolerance = settings.tolerance_in(domain.dimension());
    let has_corners = domain.is_finely_faceted() || (domain.dimension() == 2 && domain.has_corners());
    let beyond = if has_corners { BEYOND_ZONE_AT_CORNERS } else { BEYOND_ZONE };
    let by_law = (slack * (TRUNCATION_SHARE * tolerance * zone.powf(fading)).powf((fading + accuracy).recip()))
        .clamp(LEAST_FIRST_DELTA, (beyond * zone).max(LEAST_FIRST_DELTA));
    let thinnest =
        breaks.into_iter().copied().fold(if problem.is_upwinded() { problem.layer_gap() } else { 1.0 }, f64::min);
    // At an open wall the error is δ times how much u depends on the wall's place, which drift makes greater.
    let allowed = TRUNCATION_SHARE * tolerance;
    let by_walls = (allowed / problem.balance().peclet.max(OPEN_DEPENDENCE)).powf(problem.open_accuracy(None).recip());
    let by_walls = by_walls.min(junctions::delta_for(problem, allowed));
    let chosen = by_law.min(CLEAR * thinnest).min(by_walls).max(least_delta(problem));
    settings.delta.unwrap_or(if settings.boundary == RimCondition::Dirichlet { PAPER_DELTA } else { chosen })
}

/// The gaps from the core to `delta`, through the `stops`, of layers that span no more than `length` of ln d.
pub(super) fn gaps(delta: f64, stops: &[(f64, f64)], length: f64) -> Vec<f64> {
    let mut gaps = vec![CORE.max(0.5 * (1.0 + delta) * f64::from(delta > SHALLOW))];
    for &(stop, longest) in stops.iter().chain(&[(delta, LONGEST_LAYER)]) {
        extend(&mut gaps, if stop < 2.0 * delta { delta } else { stop }, length.min(longest));
    }
    gaps
}

/// Adds equal layers out to a gap, each of which spans no more than `length` of ln d.
pub(super) fn extend(gaps: &mut Vec<f64>, to: f64, length: f64) {
    let from = gaps[gaps.len() - 1];
    let layers = ((from / to).ln() / length).ceil();
    gaps.extend((1..=layers as usize).map(|k| to * (from / to).powf(1.0 - k as f64 / layers)));
}
