//! The error within one cell, from the decay of the solution's Legendre coefficients along each axis
//! (Mavriplis, 1994).

use blowup_assembly::{Basis, Discrete, Flow, State};

use super::modes::{along_wall, highest_modes, toward_edge};
use super::norm::{FADING, Norm, ZONE};

/// The control depends on u without its constant, so that part is held to this multiple of the tolerance.
const VARIATION_MARGIN: f64 = 30.0;
/// Coefficients that fall by less than this from one degree to the next show a singularity or a kink.
pub(super) const SLOW: f64 = 0.42;

/// The bounds on the decay that four coefficients are trusted to show.
const FASTEST: f64 = 0.15;
const SLOWEST: f64 = 0.7;
/// Under a blunt edge, u has complex singularities, which the low coefficients do not show. The decay
/// is then at least this times the logarithm of the factor by which the distance to the edge varies in the cell.
const PER_SPAN: f64 = 0.085;
/// Under a vertex of such edges, the ripples along both axes peak together.
const AT_VERTEX: f64 = 2.0;

/// An oscillation along the wall reaches inward by about this share of its cell's length.
const WAVELENGTH: f64 = 0.03;
/// The share of an error beyond the zone that acts as a wrong flux does.
const CARRIED: f64 = 0.5;
/// A short oscillation cancels at first order, and acts through h by about this power of its size.
const NONLINEAR: f64 = 1.5;
/// A quadrature error is typically this share of its bound.
pub(super) const TYPICAL: f64 = 0.5;

/// The error that is left along one axis of one cell.
#[derive(Clone, Copy, Default)]
pub(crate) struct Indicator {
    pub error: f64,
    /// The factor by which one more order would lower it.
    pub decay: f64,
}

impl Indicator {
    /// From the four highest coefficients. Pairs are compared because symmetry may wipe out every other one.
    fn new(&[top, second, third, fourth]: &[f64; 4], fastest: f64) -> Self {
        let decay = ((top + second) / (third + fourth)).sqrt().clamp(fastest, SLOWEST);
        // A constant has no coefficients to compare.
        let decay = if decay.is_nan() { FASTEST } else { decay };
        Self { error: top.max(second * decay) * decay / (1.0 - decay), decay }
    }

    /// The error that is expected with `gain` more orders.
    pub fn expected(self, gain: i32) -> f64 {
        self.error * self.decay.powi(gain)
    }
}

/// What one cell shows.
#[derive(Default)]
pub(crate) struct CellErrors {
    /// Weighted by what refinement aims at, which is a little more than the tolerance demands.
    pub indicators: [Indicator; 3],
    /// The greatest error as the tolerance measures it.
    pub worst: f64,
    /// The sum of the squares of errors that spread through the whole domain, with either sign.
    pub squares: f64,
}

/// `critical` are the cell's errors of the constant from a zero of the gradient. `at_junctions` is their [fading](super::junctions::fading).
pub(crate) fn examine(
    discrete: &Discrete,
    state: &State,
    norm: &Norm,
    cell: usize,
    critical: [f64; 3],
    flows: [Flow; 3],
    at_junctions: f64,
) -> CellErrors {
    let (problem, mesh, basis) = (discrete.problem(), discrete.weighted().mesh(), Basis::of(discrete.space().order()));
    let (n, last, (w, factor, distance)) =
        (basis.nodes().len(), mesh.dimension() - 1, discrete.cell_nodes(cell, state));
    let weigh = |k: usize| {
        let (variation, nearness) = (factor[k] * w[k], norm.nearness(distance[k]).powi(FADING));
        let size = norm.size(variation);
        let own = factor[k] / size.min(VARIATION_MARGIN * norm.variation_size(variation));
        [nearness * own, nearness * factor[k] / size, own]
    };
    let weights: Vec<[f64; 3]> = (0..w.len()).map(weigh).collect();
    let depth = distance[(0..=last).fold(0, |k, _| k * n + n / 2 - 1 + n % 2)];
    // A bounded u varies less and less toward the boundary, and errors there count against that variation.
    let flattening = (-problem.law().least(|face| face.gamma)).max(0.0);
    let flatness = (depth / mesh.domain().inradius()).min(1.0).powf(flattening);
    let fading = 1.0 + problem.law().least(|face| face.extra_fading()) - flattening;
    let reach = norm.nearness(depth).powf(fading.min(at_junctions));
    let outward = mesh.outward(cell, &[0.5; 3]).axis;
    // Where layers part the domain, a zero of the gradient shifts only the values that are as high as its own.
    let is_parted = problem.balance().has_layers() && !problem.law().ergodic;
    let least_size = || w.iter().zip(factor).map(|(w, factor)| norm.size(w * factor)).fold(f64::INFINITY, f64::min);
    let level = if is_parted { least_size() } else { norm.level() };
    let (lengths, share, mut found) = (mesh.lengths(cell), norm.share(distance), CellErrors::default());
    let has_edges = last == 2 && mesh.domain().has_corners();
    let is_under_edges = mesh.domain().has_blunt_edges() && mesh.gaps_of(cell).is_some_and(|[_, outer]| outer < ZONE);
    for (axis, indicator) in found.indicators[..=last].iter_mut().enumerate() {
        // At the apex of a cone the volume vanishes, so Galerkin's method lets the error grow there.
        let at_apex =
            axis == last && mesh.is_pinched(cell, &std::array::from_fn(|k| if k == axis { 0.0 } else { 0.5 }));
        let spike = if at_apex { (0.5 * n as f64).powi(axis as i32) } else { 1.0 };
        let is_under_edge = axis < last && is_under_edges;
        let (together, span) = if is_under_edge { (AT_VERTEX, mesh.corner_span(cell, axis)) } else { (1.0, 0.0) };
        let modes = if axis != outward && last == 2 && !mesh.domain().has_tight_bends() {
            along_wall(basis, axis, &w, factor, &weights)
        } else if axis == outward && has_edges && norm.nearness(depth) < 1.0 {
            let nearness: Vec<f64> = distance.iter().map(|&distance| norm.nearness(distance)).collect();
            toward_edge(basis, axis, &w, &nearness, &weights)
        } else {
            highest_modes(basis, axis, &w, &weights)
        };
        let [aimed, measured, own] = modes.map(|modes| modes.map(|mode| mode * spike));
        let [mut aimed, measured] = [aimed, measured]
            .map(|modes| Indicator::new(&modes.map(|mode| mode * together), (PER_SPAN * span).clamp(FASTEST, SLOWEST)));
        let own = Indicator::new(&own, FASTEST);
        // Short oscillations beyond the zone die out quickly. What is left of them, at higher order, fades only as the rim's
        // error does, and so do oscillations along the boundary that are long beside the zone's depth.
        let is_outer_span = axis != outward && norm.nearness(depth) < 1.0;
        let long = if is_outer_span { norm.nearness(WAVELENGTH * lengths[axis]).powi(2) } else { 0.0 };
        let carried = CARRIED * reach * long * own.error;
        aimed.error =
            aimed.error.max(carried).max(CARRIED * reach * own.error.min(1.0).powf(NONLINEAR) / flatness.sqrt());
        let quadrature = (TYPICAL * discrete.quadrature_error(cell)[axis]).max(critical[axis] / level);
        found.worst = found.worst.max(measured.error).max(carried * weights[0][1] / weights[0][0]).max(quadrature);
        // Rounding a kink lowers u by its jump times the width of the layer. Within a resolved layer the jump is a high mode.
        let kink = flows[axis].jump * flows[axis].layer.min(((n - 1) as f64).powi(-2)) * std::f64::consts::LN_2;
        let [for_aim, for_estimate] =
            [0, 1].map(|which| kink * weights.iter().map(|weights| weights[which]).fold(0.0, f64::max));
        found.worst = found.worst.max(for_estimate);
        if for_aim > aimed.error {
            aimed = Indicator { error: for_aim, decay: aimed.decay.max(SLOW) };
        }
        let across_kink = if measured.decay > SLOW && problem.may_have_kinks() { measured.error } else { 0.0 };
        found.squares += (across_kink * share).powi(2) + (quadrature * share).powi(2);
        let rough = Indicator { error: aimed.error.max(quadrature), decay: SLOWEST };
        *indicator = if quadrature > aimed.error * aimed.decay { rough } else { aimed };
    }
    found
}
