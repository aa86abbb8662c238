//! Marking: which error a cell may keep, and whether the rim must move.

use blowup_assembly::RimCondition;
use blowup_model::Problem;

use super::layers::{TRUNCATION_SHARE, least_delta};
use crate::discretisation::Discretisation;
use crate::estimate::indicators::Indicators;
use crate::estimate::{Solved, junctions};
use crate::{ErrorParts, Settings};

/// Around kinks and layers, and on a delicate level, two orders can agree by chance, so this share of the goal is
/// aimed at while a mesh has fewer unknowns than this, in the plane and in space.
const WARY: f64 = 0.2;
const CHEAP: [usize; 2] = [50_000, 10_000];
/// The orders are compared once no cell is expected to err by more than this share of the goal, by dimension. In space a
/// comparison that fails costs far more than a round of refinement.
const PROMISING: [f64; 3] = [0.7, 0.7, 0.6];
/// A cell is split above this share of that, so that the next round is likely the last.
const SPLIT: [f64; 3] = [0.6, 0.6, 0.5];
/// Cells with a greater error than this spoil the whole solution by more than their own error.
const LOOSEST_GOAL: f64 = 1e-2;
/// A part of the error is worth lowering above this share of the goal.
const SIGNIFICANT: f64 = 0.3;
/// Layers are added until the truncation error is expected to be this share of the goal.
pub(super) const NEGLIGIBLE: f64 = 0.05;
/// Above this share of the goal, the truncation leaves too little for a comparison to succeed.
const CROWDING_OUT: f64 = 0.5;
/// A difference of two orders stands for the next mesh too, if it takes at most this share of what the other parts leave.
const MENDABLE: f64 = 0.95;
/// In a solid, halving the cells in which it shows more costs less than a second comparison, if they are few. Each pair is
/// such a share, and the greatest share of the cells. The first leaves room for the other parts to grow.
const SUSPECT: [(f64, f64); 2] = [(0.8, 0.02), (MENDABLE, 0.1)];
/// After so many rounds of mending, by dimension, the orders are compared afresh.
const MOST_MENDINGS: [usize; 3] = [1, 1, 2];
/// After a comparison has failed, the cells' errors are to fall by a factor between these.
const TIGHTENING: [f64; 2] = [0.1, 0.7];
/// An estimate has stalled if a round leaves more than this share of it. It is then taken for a truncation error of at
/// most this multiple of the goal, which adds one layer.
const STALLED: f64 = 0.6;
const SUSPECTED: f64 = 2.0;
/// A cell has come close within this multiple of what it may err by.
const CLOSE: f64 = 2.5;
/// Refinement is given up if this many comparisons leave more than this share of the estimate.
const PATIENCE: usize = 6;
const NO_PROGRESS: f64 = 0.8;

/// What to refine.
pub(super) struct Marks<'a> {
    pub indicators: &'a Indicators,
    /// How many orders the result will be above the solution that has those indicators.
    pub ahead: i32,
    /// Cells that are expected to err by more than this are marked.
    pub threshold: f64,
    /// A truncation error that further layers are to remove.
    pub truncation: Option<f64>,
    /// Whether an error is left that no cell accounts for, and that only a higher order will lower.
    pub needs_order: bool,
    /// Whether the difference of two orders met the goal but in the `suspects`, and only the coefficients of some cells or
    /// the truncation did not. Once those are mended, the higher order alone needs solving for.
    pub is_mending: bool,
    /// Cells to be halved along all axes. What that changes then tells their error.
    pub suspects: Vec<usize>,
    pub goal: f64,
}

pub(super) enum Verdict<'a> {
    Refine(Marks<'a>),
    /// Refining will not help, for this reason.
    Stuck(String),
    /// The same, where no cell is to blame.
    StuckOnRim(String),
}

/// Sets the threshold for marking, and learns from each comparison that fails.
pub(super) struct Marker<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    goal: f64,
    /// An error that no single cell accounts for adds up from many. Cells are then held to this share of their allowance.
    tightened: f64,
    /// The estimate from each comparison so far.
    estimates: Vec<f64>,
    /// The greatest error of a cell that was expected in the last round.
    expected: f64,
    /// Whether a layer has been added for an estimate that stalled.
    has_blamed_rim: bool,
    /// The rounds in a row that have only mended the mesh.
    mendings: usize,
    /// Whether the last solution had a delicate level.
    pub is_delicate: bool,
}

impl<'a> Marker<'a> {
    pub fn new(problem: &'a Problem, settings: &'a Settings, goal: f64) -> Self {
        Self {
            problem,
            settings,
            goal,
            tightened: 1.0,
            estimates: Vec::new(),
            expected: f64::INFINITY,
            has_blamed_rim: false,
            mendings: 0,
            is_delicate: false,
        }
    }

    /// The goal, with a margin where the estimate may be short by chance and that costs little. A line has its margin.
    pub fn goal_on(&self, on: &Discretisation, order: usize) -> f64 {
        let dimension = on.mesh().dimension();
        let is_erratic = self.settings.is_free() && dimension > 1 && (self.is_delicate || self.problem.is_rough());
        if is_erratic && on.weighted.unknowns(order) < CHEAP[dimension - 2] { WARY * self.goal } else { self.goal }
    }

    /// What one cell may err by, before any tightening.
    fn allowance(&self, on: &Discretisation, order: usize) -> f64 {
        PROMISING[on.mesh().dimension() - 1] * self.goal_on(on, order).min(LOOSEST_GOAL)
    }

    /// The result is of the next order, unless the user has fixed this one.
    fn orders_ahead(&self) -> i32 {
        i32::from(self.settings.order.is_none())
    }

    fn can_extend(&self, on: &Discretisation) -> bool {
        self.settings.delta.is_none() && on.mesh().delta() > 2.0 * least_delta(self.problem)
    }

    /// Whether a comparison of two orders is likely to show that the goal is met.
    ///
    /// It is also worth trying in a solid whose worst cell has come close and then stalled. Each round would find another
    /// of its thousands of cells with a decay that is slow by chance.
    pub fn is_promising(&mut self, on: &Discretisation, order: usize, solved: &Solved) -> bool {
        let needs_layers = solved.truncation > CROWDING_OUT * self.goal_on(on, order) && self.can_extend(on);
        let expected = solved.indicators.worst(self.orders_ahead());
        let has_stalled = expected > STALLED * std::mem::replace(&mut self.expected, expected);
        let slack = if has_stalled && on.mesh().dimension() == 3 { CLOSE } else { 1.0 };
        expected <= slack * self.allowance(on, order) * self.tightened && !needs_layers
    }

    /// `estimate` is that of a comparison which missed the goal, if there was one. `solved` is then its higher order.
    pub fn mark<'s>(
        &mut self,
        on: &Discretisation,
        order: usize,
        solved: &'s Solved,
        estimate: Option<ErrorParts>,
    ) -> Verdict<'s> {
        let (goal, allowance) = (self.goal_on(on, order), self.allowance(on, order));
        let ahead = self.orders_ahead() + order as i32 - solved.function.order() as i32;
        let (mut allowed, mut truncation) = (allowance * self.tightened, solved.truncation);
        let mut needs_order = false;
        if let Some(estimate) = estimate {
            if let Some(marks) = self.mending(on, solved, &estimate, goal).filter(|_| ahead == 0)
                && self.mendings < MOST_MENDINGS[on.mesh().dimension() - 1]
            {
                self.mendings += 1;
                return Verdict::Refine(marks);
            }
            if estimate.truncation > goal.max(estimate.discretisation) && !self.can_extend(on) {
                return Verdict::StuckOnRim(self.law_is_inaccurate(on));
            }
            if self.has_stalled_on_rim(on, &estimate) {
                truncation = estimate.sum().min(SUSPECTED * goal);
                self.has_blamed_rim = true;
            } else {
                // A region's cells are many, and their small errors add up. In a solid they may be of quadrature, on a long arc.
                let is_spread =
                    (!on.problem().domain().is_convex() || on.mesh().dimension() == 3) && !on.problem().is_upwinded();
                needs_order = is_spread && self.has_stalled(&estimate) && estimate.sum() < SUSPECTED * goal;
            }
            if self.estimates.iter().nth_back(PATIENCE - 1).is_some_and(|then| estimate.sum() > NO_PROGRESS * then) {
                return Verdict::Stuck("refining no longer lowers the error; loosen `tolerance`".into());
            }
            self.mendings = 0;
            self.estimates.push(estimate.sum());
            if estimate.discretisation > SIGNIFICANT * goal {
                let [least, most] = TIGHTENING;
                allowed = allowed
                    .min(solved.indicators.worst(ahead) * (most * goal / estimate.discretisation).clamp(least, most));
                self.tightened = self.tightened.min(allowed / allowance);
            }
        }
        Verdict::Refine(Marks {
            indicators: &solved.indicators,
            ahead,
            threshold: SPLIT[on.mesh().dimension() - 1] * allowed,
            truncation: (truncation > SIGNIFICANT * goal && self.can_extend(on)).then_some(truncation),
            needs_order,
            is_mending: false,
            suspects: Vec::new(),
            goal,
        })
    }

    /// The marks after a comparison that only some cells, or the truncation, have spoilt.
    fn mending<'s>(
        &self,
        on: &Discretisation,
        solved: &'s Solved,
        estimate: &ErrorParts,
        goal: f64,
    ) -> Option<Marks<'s>> {
        let is_steady = self.settings.is_free() && !on.problem().is_rough() && !on.problem().has_rough_nonlinearity();
        let (indicators, shown) = (&solved.indicators, solved.indicators.by_difference.as_ref().filter(|_| is_steady)?);
        let room_beside = |truncation: f64| goal - truncation - estimate.iteration;
        let is_few = |(limit, most): (f64, f64)| {
            let cells = shown.cells_above(limit * room_beside(estimate.truncation));
            (cells.len() as f64 <= most * on.mesh().cells().len() as f64).then_some(cells)
        };
        let may_suspect = on.mesh().dimension() == 3 && !on.mesh().is_product();
        let suspects = SUSPECT.into_iter().filter(|_| may_suspect).find_map(is_few).unwrap_or_default();
        let showed = shown.without(|cell| suspects.binary_search(&cell).is_ok());
        // In a solid, a layer costs less than the lower order does.
        let needs_layer = showed > MENDABLE * room_beside(estimate.truncation) && on.mesh().dimension() == 3;
        let truncation = (needs_layer && self.can_extend(on)).then_some(estimate.truncation);
        let room = room_beside(truncation.map_or(estimate.truncation, |truncation| truncation.min(NEGLIGIBLE * goal)));
        let is_mendable =
            showed <= MENDABLE * room && (truncation.is_some() || !suspects.is_empty() || indicators.worst(0) > room);
        let threshold = SPLIT[on.mesh().dimension() - 1] * room;
        is_mendable.then_some(Marks {
            indicators,
            ahead: 0,
            threshold,
            truncation,
            needs_order: false,
            is_mending: true,
            suspects,
            goal,
        })
    }

    fn has_stalled(&self, estimate: &ErrorParts) -> bool {
        self.estimates.last().is_some_and(|last| estimate.sum() > STALLED * last)
    }

    /// An error that refinement does not shift comes from the rim, where corners break the boundary law.
    fn has_stalled_on_rim(&self, on: &Discretisation, estimate: &ErrorParts) -> bool {
        /// In a region it is more often the kinks of d that stall, unless the truncation is this share of the estimate,
        /// which is more than the first δ leaves at re-entrant corners.
        const IN_REGIONS: f64 = 1.5 * TRUNCATION_SHARE;
        self.has_stalled(estimate)
            && !(self.has_blamed_rim && on.mesh().dimension() == 3)
            && (on.problem().domain().is_convex() || estimate.truncation > IN_REGIONS * estimate.sum())
            && self.settings.boundary == RimCondition::Asymptotic
            && self.settings.mesh_size.is_none()
            && on.problem().walls().is_none()
            && !on.mesh().is_product()
            && !on.problem().is_upwinded()
    }

    fn law_is_inaccurate(&self, on: &Discretisation) -> String {
        let (delta, junction) = (on.mesh().delta(), junctions::worst(self.problem, on.mesh().delta()));
        if let Some((seam, _)) =
            junction.filter(|found| self.settings.delta.is_none() && found.1 > SIGNIFICANT * self.goal)
        {
            let place = self.problem.domain().show_rounded(&seam.ends[0], 6);
            return format!(
                "u is so singular at the corner {place} that δ = {delta:.1e} is too far from it; loosen `tolerance`, or give its two sides one wall"
            );
        }
        let advice = match self.settings.delta {
            Some(_) => "use a smaller `delta`, or leave it out",
            None => "the noise is so small, or a or f so singular, that it holds only closer in",
        };
        format!("the boundary law is not yet accurate at δ = {delta:.1e}; {advice}")
    }
}
