//! Continuation in the noise, from a problem with thick layers to the true one: the method of vanishing viscosity.
//!
//! Policy iteration converges from any start, but only on a mesh that can hold its iterates, and where the thin layers
//! are is not known beforehand. So cells are split inside the iteration: a step whose drift is uncertain somewhere is
//! taken again on a finer mesh. And noise is added until there are no layers, and then taken away step by step, so that
//! the iterates have no sharper layers than the solution, nor have them elsewhere.

use blowup_assembly::{Basis, Discrete, Flow, Function, State, WeightedMesh};
use blowup_mesh::{Cell, Mesh, Vec3};
use blowup_model::Problem;

use crate::discretisation::Discretisation;
use crate::estimate::modes::highest_mode;
use crate::estimate::norm::{self, Norm};
use crate::linear::System;
use crate::progress::Journal;
use crate::{Method, Settings, SolveError};

/// The order at which the steps are taken: the least whose coefficients show how they decay.
const ORDER: usize = 4;
/// The accuracy of their quadrature.
const TOLERANCE: f64 = 1e-3;
/// The first noise leaves this Péclet number.
const FIRST_PECLET: f64 = 8.0;
/// The noise falls by this factor at a time.
const RATIO: f64 = 5.0;
/// Where one well takes over from another, it falls by less, down to this.
const GENTLEST: f64 = 1.2;
/// Cells are merged after this many steps at one level of noise.
const PATIENCE: usize = 8;
/// The most linear solves at one level of noise.
const MOST_SOLVES: usize = 2000;
/// A change of the slope in a cell matters if it is this share of the slope, and changes the Péclet number by this much.
const MATTERS: [f64; 2] = [0.1, 1.0];
/// In those units, the error of the slope at which a cell is split, and that at which the step is taken again.
const UNCERTAIN: f64 = 1.0;
const SPOILT: f64 = 3.0;
/// A layer moves by a few of its widths in a step. If the steps are still large after this many, one is travelling, and
/// the cells that it passes are left as they are up to this error.
const TRAVELLING: usize = 4;
const PASSABLE: f64 = 15.0;
/// In those units, the error in the first step after a fall of the noise, and in a later one, that shows it too great.
const WILD: [f64; 2] = [20.0, 60.0];
/// In those units, the step after which the noise is lowered, and that after which Newton's method can take over.
const NEAR: f64 = 1.0;
const SETTLED: f64 = 0.5;

/// In those units, the most error that a merged cell may be expected to have.
const SPARE: f64 = 0.5;
/// A jump of the slope between two cells counts as this share of it in the error of each.
const JUMP: f64 = 0.3;
/// A cell in which the process gathers is split above this Péclet number. Its density decides the level of u, and if the
/// cell cannot hold that, the weak form has wells of its own, deeper than any true one.
const WELL: f64 = 30.0;
/// It gathers where this many times more flows in than out.
const GATHERING: f64 = 10.0;
/// A step of this share of the last has not shrunk, and an error of this share of a limit stays below it.
const NEARLY: f64 = 0.9;
/// The control may be this many times what the coefficients call for.
const MARGIN: f64 = 2.0;

/// A change of the slope below this share of u's scale is rounding. For q near 1 even that would seem to turn the drift.
const NEGLIGIBLE: f64 = 1e-8;
/// With a reward that is not discounted, a u this many times its expected variation below zero is falling without end.
const BOTTOMLESS: f64 = 1e8;

/// How many times a change of the slope exceeds what matters.
fn weight(change: f64, flow: &Flow) -> f64 {
    if change.abs() < NEGLIGIBLE {
        0.0
    } else {
        (change / (MATTERS[0] * flow.slope)).min(change * flow.sensitivity / MATTERS[1])
    }
}

/// For each cell and axis, the weight of the error of the slope.
fn uncertainties(discrete: &Discrete, state: &State, flows: &[[Flow; 3]]) -> Vec<[f64; 3]> {
    let (basis, dimension) = (Basis::of(discrete.space().order()), discrete.weighted().mesh().dimension());
    let in_cell = |(cell, flows): (usize, &[Flow; 3])| {
        let w = discrete.cell_nodes(cell, state).0;
        let along = |axis: usize| {
            let top = highest_mode(basis, axis, &w, &vec![[1.0; 3]; w.len()]);
            let Flow { inflow, outflow, .. } = flows[axis];
            let gathering = if inflow > GATHERING * outflow { (inflow / WELL).min(NEARLY * SPOILT) } else { 0.0 };
            gathering
                .max(weight((2.0 * discrete.space().order() as f64 * top).max(JUMP * flows[axis].jump), &flows[axis]))
        };
        std::array::from_fn(|axis| if axis < dimension { along(axis) } else { 0.0 })
    };
    flows.iter().enumerate().map(in_cell).collect()
}

fn marks(weights: impl Iterator<Item = [f64; 3]>, threshold: f64) -> Vec<(usize, [bool; 3])> {
    let marks = weights.map(|axes| axes.map(|weight| weight > threshold)).enumerate();
    marks.filter(|mark| mark.1.contains(&true)).collect()
}

fn greatest(weights: &[[f64; 3]]) -> f64 {
    norm::greatest(weights.as_flattened().iter().copied())
}

/// Policy iteration with refinement inside it.
pub(crate) struct Continuation<'a, 'b> {
    pub mesh: Mesh,
    /// The mesh from which that was refined. Layers move, so cells that they have left are merged again, as far as this.
    pub coarsest: Mesh,
    /// The last iterate.
    pub latest: Option<Function>,
    pub settings: &'a Settings,
    pub journal: &'a mut Journal<'b>,
}

impl Continuation<'_, '_> {
    /// Leaves a rough solution of the true problem, and a mesh that suits it.
    pub fn approach(&mut self, problem: &Problem) -> Result<(), SolveError> {
        let (balance, order) = (problem.balance(), self.settings.order.map_or(ORDER, |order| order.min(ORDER)));
        // Along each axis the noise is at least a speed times the length, and that speed falls to where it adds nothing.
        let last = balance.axes.iter().map(|(reach, own)| own / reach.norm()).fold(f64::INFINITY, f64::min);
        let (mut speed, mut ratio, mut solved) = ((balance.speed / FIRST_PECLET).max(RATIO * last), RATIO, None);
        loop {
            let missing = |(reach, own): &(Vec3, f64)| {
                reach * reach.transpose() * ((speed * reach.norm() - own).max(0.0) / reach.norm_squared())
            };
            let noisier = problem.with_added_noise(balance.axes.iter().map(missing).sum());
            let may_retreat = solved.is_some() && ratio > GENTLEST;
            let before = (self.mesh.clone(), self.latest.clone());
            if !self.iterate(&noisier, order, NEAR, may_retreat)? {
                ((self.mesh, self.latest), ratio) = (before, (solved.unwrap_or(speed) / speed).min(ratio).sqrt());
            } else if speed == last {
                return self.settle(problem, order);
            } else {
                (solved, ratio) = (Some(speed), (ratio * ratio.sqrt()).min(RATIO));
            }
            // The steps that are left are made equal.
            let fall = solved.unwrap_or(speed) / last;
            speed = last * fall.powf(1.0 - fall.log(ratio).round().max(1.0).recip());
        }
    }

    /// Iterates until Newton's method can take over.
    pub fn settle(&mut self, problem: &Problem, order: usize) -> Result<(), SolveError> {
        self.iterate(problem, order, SETTLED, false).map(drop)
    }

    /// Splits the cells that are uncertain, and twice those that one halving would leave spoilt.
    fn refine(&mut self, errors: &[[f64; 3]]) -> bool {
        let before = self.mesh.clone();
        if !self.mesh.refine(&marks(errors.iter().copied(), UNCERTAIN)) {
            return false;
        }
        let of_parent = |cell: &Cell| errors[before.descend(cell.patch, &cell.in_patch(&[0.5; 3])).0];
        self.mesh.refine(&marks(self.mesh.cells().iter().map(of_parent), 2.0 * SPOILT));
        true
    }

    /// Merges the cells of the mesh that was `judged` whose errors leave room for it, if that saves enough.
    fn coarsen(&mut self, judged: &Mesh, errors: &[[f64; 3]], order: usize) -> bool {
        /// The share of the cells that must be saved.
        const WORTHWHILE: f64 = 0.1;
        let halvings = |error: f64| ((SPARE * UNCERTAIN / error).log2() / order as f64).clamp(0.0, 2.0) as u32;
        let mut mesh = self.coarsest.clone();
        let slack = |cell: &Cell| errors[judged.descend(cell.patch, &cell.in_patch(&[0.5; 3])).0].map(halvings);
        mesh.refine_toward(&self.mesh, &self.mesh.cells().iter().map(slack).collect::<Vec<_>>());
        let saves = (mesh.cells().len() as f64) < (1.0 - WORTHWHILE) * self.mesh.cells().len() as f64;
        if saves {
            self.mesh = mesh;
        }
        saves
    }

    /// Iterates until a step is below `enough`. If it `may_retreat`, it gives up on a step that is wild.
    fn iterate(&mut self, problem: &Problem, order: usize, enough: f64, may_retreat: bool) -> Result<bool, SolveError> {
        let budget =
            self.settings.max_iterations.filter(|_| self.settings.method == Method::Newton).unwrap_or(MOST_SOLVES);
        let (mut current, mut accepted, mut last_change) = (None, 0, f64::INFINITY);
        for solves in 1.. {
            let (system, state) = current.take().map_or_else(|| self.prepare(problem, order), Ok)?;
            self.journal.effort.spend(system.work())?;
            let mut step = Step::take(&system, state)?;
            let (discrete, error, change) = (&system.discrete, greatest(&step.errors), greatest(&step.changes));
            if may_retreat && error > WILD[usize::from(solves > 1)] {
                break;
            }
            let balance = problem.balance();
            let is_falling = balance.free_reward.is_some() && step.next.c < -BOTTOMLESS * balance.variation.max(1.0);
            if solves > budget || is_falling || !(error + change).is_finite() {
                return Err(self.unsettled(problem, &step));
            }
            // A small step that does not shrink swings between two states that the mesh cannot tell apart.
            if (enough..SPOILT).contains(&change) && change > NEARLY * std::mem::replace(&mut last_change, change) {
                let pairs = step.errors.as_flattened_mut().iter_mut().zip(step.changes.as_flattened());
                pairs.for_each(|(error, change)| *error = error.max(change / enough));
            }
            let is_passing = accepted >= TRAVELLING && change > SPOILT && error < PASSABLE;
            let mut remeshed = self.settings.mesh_size.is_none() && !is_passing && self.refine(&step.errors);
            if !remeshed || error < SPOILT {
                self.journal.record(Method::Newton, discrete, &step.next, step.size)?;
                (self.latest, accepted) = (Some(discrete.function(&step.next)), accepted + 1);
                // Merging disturbs the iterate, so it is done only now and then, and before the noise falls.
                if accepted % PATIENCE == 0 || (change < enough && enough > SETTLED) {
                    remeshed |= self.coarsen(discrete.weighted().mesh(), &step.errors, order);
                }
                if change < enough {
                    return Ok(true);
                }
            }
            current = (!remeshed).then_some((system, Some(step.next)));
        }
        Ok(false)
    }

    /// The equation on the present mesh, and the latest iterate there.
    fn prepare(&self, problem: &Problem, order: usize) -> Result<(System, Option<State>), SolveError> {
        let weighted = WeightedMesh::new(problem, self.mesh.clone())?;
        // The steps of formulas are known, and a search for their slighter kinks would be a third of each step.
        let on = if problem.has_closures() {
            Discretisation::of(weighted, TOLERANCE)
        } else {
            Discretisation::unscanned(weighted)
        };
        let system = System::new(&on, order, self.settings)?;
        let state = self.latest.as_ref().map(|latest| system.discrete.interpolate(latest));
        Ok((system, state))
    }

    fn unsettled(&self, problem: &Problem, step: &Step) -> SolveError {
        let change = |cell: &usize| greatest(&step.changes[*cell..=*cell]);
        let cell = (0..step.changes.len()).max_by(|a, b| change(a).total_cmp(&change(b))).unwrap_or(0);
        let place = problem.domain().show_rounded(&self.mesh.map(cell, &[0.5; 3]).point, 3);
        let cause = self.settings.given_limits().map_or(
            "the noise is too small for the layers of u to be followed, as where two wells are nearly as good as each other".into(),
            |keys| format!("the layers of u cannot be followed with the given {keys}"),
        );
        SolveError::Diverged(format!("policy iteration does not settle near {place}: {cause}"))
    }
}

/// One step of policy iteration, with the weights of its errors and its changes for each cell and axis.
struct Step {
    next: State,
    /// As the iterations measure it.
    size: f64,
    errors: Vec<[f64; 3]>,
    changes: Vec<[f64; 3]>,
}

impl Step {
    /// From a state, or else from the boundary law's own control.
    fn take(system: &System, state: Option<State>) -> Result<Self, SolveError> {
        let discrete = &system.discrete;
        let (residual, operator) = state.as_ref().map_or_else(
            || discrete.policy_residual(&discrete.zero()),
            |state| discrete.bounded_residual(state, MARGIN),
        );
        let step = system.factor(&operator)?.step(residual)?;
        let next = state.unwrap_or_else(|| discrete.zero()).moved(1.0, &step);
        let flows = discrete.flows(&next);
        let changes = discrete.mean_flows(&step).into_iter().zip(&flows);
        let changes = changes.map(|(change, flows)| [0, 1, 2].map(|k| weight(change[k].slope, &flows[k]))).collect();
        Ok(Self {
            size: Norm::new(discrete, &next).change(&step),
            errors: uncertainties(discrete, &next, &flows),
            changes,
            next,
        })
    }
}
