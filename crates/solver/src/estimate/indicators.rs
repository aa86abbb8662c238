//! The discretisation error: where it sits, from the decay of Legendre coefficients, and how large it is, from two orders.

use blowup_assembly::{Basis, Discrete, Space, State};
use blowup_dense::threads;
use blowup_mesh::{Mesh, grid_index};

use super::decay::{Indicator, SLOW, TYPICAL, examine};
use super::junctions;
use super::norm::{Norm, greatest, worse};

/// One more order is trusted to leave no less than this share of an oscillation, whatever the coefficients say.
const LEAST_LEFT: f64 = 0.33;
/// Under a sliver that is a whole triangle, cells cannot crowd toward the vertices, and an order gains so little there that
/// this multiple of it is left.
const UNDER_SLIVER: f64 = 3.0;
/// The means of a difference count this many times: a corner's singularity leaves two thirds of them at the next order.
const POLLUTION: f64 = 2.0;
/// A difference raises an indicator by at most this factor. More than that has come from another cell.
const MOST_CORRECTION: f64 = 10.0;

/// The local error of a solution, by cell and axis.
pub(crate) struct Indicators {
    by_cell: Vec<[Indicator; 3]>,
    /// As the tolerance measures it: the worst cell, or the random sum over those that are not smooth.
    in_zone: f64,
    /// The error that the difference from the order below shows by itself, once they have been compared.
    pub by_difference: Option<Shown>,
}

/// The error that a difference of two orders shows.
pub(crate) struct Shown {
    /// That which comes from afar, and that within each cell.
    spread: f64,
    by_cell: Vec<f64>,
}

impl Shown {
    /// The error, but for that within some cells.
    pub fn without(&self, is_left_out: impl Fn(usize) -> bool) -> f64 {
        (0..self.by_cell.len())
            .filter(|&cell| !is_left_out(cell))
            .map(|cell| self.by_cell[cell])
            .fold(self.spread, worse)
    }

    pub fn cells_above(&self, error: f64) -> Vec<usize> {
        (0..self.by_cell.len()).filter(|&cell| self.by_cell[cell] > error).collect()
    }
}

/// The difference of two orders in one cell: its mean, and the most that it departs from that.
struct Difference {
    mean: f64,
    ripple: f64,
}

/// For each cell, the greatest part of its ripple that a neighbour shows as a mean.
///
/// A small cell that hangs on a large one takes its values. Halving the small one again would never remove that.
fn passed_on(space: &Space, differences: &[Difference]) -> Vec<f64> {
    let mut passed = vec![0.0_f64; differences.len()];
    for (cell, own) in differences.iter().enumerate() {
        for owner in space.cell_unknowns(cell).iter().map(|&unknown| space.cell_of(unknown as usize)) {
            let Difference { mean, ripple } = differences[owner];
            if own.mean.abs() > mean.abs() {
                passed[owner] = passed[owner].max((own.mean - mean).abs().min(ripple));
            }
        }
    }
    passed
}

/// Whether a cell of a solid lies under a whole sliver, or under the very tip of a faceted cone.
fn is_under_sliver(mesh: &Mesh, cell: usize) -> bool {
    let facet = mesh.gaps_of(cell).and(mesh.facet_of(cell)).filter(|_| mesh.dimension() == 3);
    facet.is_some_and(|facet| {
        mesh.domain().is_whole_sliver(facet)
            || (mesh.domain().ends_at_tip(facet) && mesh.is_pinched(cell, &[0.5, 1.0, 0.5]))
    })
}

impl Indicators {
    pub fn new(discrete: &Discrete, state: &State, norm: &Norm) -> Self {
        let critical = discrete.critical_point_errors(state);
        let at_junctions = junctions::fading(discrete.problem());
        let flows = discrete.problem().is_upwinded().then(|| discrete.flows(state));
        let cells = threads::map(discrete.weighted().is_large(), critical.len(), |cell| {
            examine(
                discrete,
                state,
                norm,
                cell,
                critical[cell],
                flows.as_ref().map(|flows| flows[cell]).unwrap_or_default(),
                at_junctions,
            )
        });
        let copies = discrete.weighted().mesh().copies() as f64;
        let random_sum = TYPICAL * (copies * cells.iter().map(|cell| cell.squares).sum::<f64>()).sqrt();
        let in_zone = cells.iter().map(|cell| cell.worst).fold(random_sum, f64::max);
        Self { by_cell: cells.iter().map(|cell| cell.indicators).collect(), in_zone, by_difference: None }
    }

    /// The error of the solution, given what a difference of two orders has shown on a coarser mesh. That stands from now on.
    pub fn inherit(&mut self, showed: f64) -> f64 {
        self.by_difference = Some(Shown { spread: showed, by_cell: Vec::new() });
        worse(showed, self.in_zone)
    }

    /// The errors that are expected with `gain` more orders.
    fn expected(&self, gain: i32) -> impl Iterator<Item = [f64; 3]> {
        self.by_cell.iter().map(move |axes| axes.map(|indicator| indicator.expected(gain)))
    }

    /// The greatest error that is expected with `gain` more orders.
    pub fn worst(&self, gain: i32) -> f64 {
        self.expected(gain).flatten().fold(0.0, f64::max)
    }

    pub fn worst_cell(&self) -> usize {
        let worst = self.expected(0).map(|axes| axes.into_iter().fold(0.0, f64::max));
        worst.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(cell, _)| cell)
    }

    /// The cells and axes that would be rougher than `threshold` with `gain` more orders.
    pub fn marks(&self, gain: i32, threshold: f64) -> Vec<(usize, [bool; 3])> {
        self.expected(gain)
            .map(|axes| axes.map(|error| error > threshold))
            .enumerate()
            .filter(|(_, axes)| axes.contains(&true))
            .collect()
    }

    /// For each cell and axis, how many more halvings than one it would take to bring a singularity below `threshold`.
    pub fn further_halvings(&self, gain: i32, threshold: f64) -> Vec<[u32; 3]> {
        /// Each halving toward it gains about this factor.
        const PER_HALVING: f64 = 4.0;
        const MOST: f64 = 3.0;
        let needed = |indicator: Indicator| {
            let excess = indicator.expected(gain) / threshold;
            if indicator.decay > SLOW { excess.log(PER_HALVING).clamp(0.0, MOST) as u32 } else { 0 }
        };
        self.by_cell.iter().map(|axes| axes.map(needed)).collect()
    }

    /// Lays an `error` on the cells whose unknowns have the greatest `shares` in it, along their roughest axes.
    pub fn blame(&mut self, discrete: &Discrete, shares: &[f64], error: f64) {
        let mut by_cell = vec![0.0; self.by_cell.len()];
        shares
            .iter()
            .enumerate()
            .skip(discrete.space().skeleton())
            .for_each(|(unknown, share)| by_cell[discrete.space().cell_of(unknown)] += share);
        let most = by_cell.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        for (indicators, share) in self.by_cell.iter_mut().zip(by_cell) {
            let roughest = indicators.iter().map(|indicator| indicator.error).fold(f64::MIN_POSITIVE, f64::max);
            indicators.iter_mut().for_each(|indicator| indicator.error *= (error * share / most / roughest).max(1.0));
        }
    }

    /// Estimates the errors of a solution of the next lower order and of this one, from their `difference`.
    ///
    /// The difference is nearly the whole error of the lower order. Its oscillation within cells shrinks several times with
    /// the next order unless the coefficients say otherwise. Its cell means come from singularities elsewhere, and
    /// shrink so slowly that they are counted more than in full.
    pub fn errors(&mut self, discrete: &Discrete, norm: &Norm, difference: &State) -> [f64; 2] {
        let (basis, dimension) = (Basis::of(discrete.space().order()), discrete.weighted().mesh().dimension());
        let nodes = basis.nodes().len();
        let weights: Vec<f64> = (0..nodes.pow(dimension as u32))
            .map(|k| grid_index(k, nodes)[..dimension].iter().map(|&i| basis.weights()[i]).product())
            .collect();
        let relative: Vec<f64> = norm.relative(difference).collect();
        let split = |cell: usize| {
            let values = discrete.space().at_nodes(cell, &relative);
            let mean: f64 = values.iter().zip(&weights).map(|(value, weight)| value * weight).sum();
            Difference { mean, ripple: greatest(values.iter().map(|value| value - mean)) }
        };
        let by_cell: Vec<Difference> = (0..self.by_cell.len()).map(split).collect();
        let passed_on = passed_on(discrete.space(), &by_cell);
        let (mut smooth, mut oscillations) = (norm.constant_error(difference), Vec::new());
        let mesh = discrete.weighted().mesh();
        for (cell, ((indicators, &Difference { mean, ripple }), passed_on)) in
            self.by_cell.iter_mut().zip(&by_cell).zip(passed_on).enumerate()
        {
            smooth = worse(smooth, mean.abs());
            // Where the coefficients promised less than the difference shows, the difference guides refinement.
            let decay =
                indicators.iter().max_by(|a, b| a.error.total_cmp(&b.error)).map_or(1.0, |indicator| indicator.decay);
            let left =
                if is_under_sliver(mesh, cell) { UNDER_SLIVER } else { (decay / (1.0 - decay)).clamp(LEAST_LEFT, 1.0) };
            let oscillation = left * ripple;
            oscillations.push(oscillation + mean.abs());
            let promised = indicators.iter().map(|indicator| indicator.error).fold(f64::MIN_POSITIVE, f64::max);
            let shown = oscillation.max(POLLUTION * passed_on);
            indicators
                .iter_mut()
                .for_each(|indicator| indicator.error *= (shown / promised).clamp(1.0, MOST_CORRECTION));
        }
        let whole = norm.error(difference);
        let by_difference =
            self.by_difference.insert(Shown { spread: POLLUTION * smooth, by_cell: oscillations }).without(|_| false);
        let higher = worse(by_difference, self.in_zone);
        // Around kinks and thin layers the decay is erratic, so no more is assumed than that an order halves the error.
        let is_erratic = discrete.problem().is_rough();
        [whole + higher, if is_erratic { worse(higher, whole) } else { higher }]
    }
}
