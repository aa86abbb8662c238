//! A start for Newton's method where it has failed, by policy iteration with a trust region for the control.
//!
//! That iteration settles wherever the mesh can hold u. So the cells in which it does not are the ones to split.

use blowup_assembly::{Function, State};

use crate::discretisation::Discretisation;
use crate::estimate::norm::Norm;
use crate::linear::{System, falling_back};
use crate::progress::Journal;
use crate::{Method, Settings, SolveError};

/// In one step the control may move by this share of its speed, so that it never turns round.
const REACH: f64 = 0.5;
/// Newton's method takes over once it moves by less than this share.
const SETTLED: f64 = 0.05;
/// A mesh is given up if this many steps leave no fewer cells restless, or no smaller move.
const PATIENCE: usize = 3;
/// The most meshes that are tried.
const MOST_MESHES: usize = 8;
/// Once the cells have multiplied by this factor, it is not a few of them that are at fault.
const MOST_GROWTH: usize = 3;

enum Ending {
    Settled(State),
    /// The fewest cells in which the control was still held back.
    Restless(Vec<usize>),
}

/// A rough solution at an order, on a mesh that is refined where it must be. `None` if there is none.
pub(crate) fn settle(
    mut on: Discretisation,
    order: usize,
    goal: f64,
    settings: &Settings,
    journal: &mut Journal,
) -> Result<Option<(Discretisation, Function)>, SolveError> {
    let most = MOST_GROWTH * on.mesh().cells().len();
    for _ in 0..MOST_MESHES {
        let (system, ending) = falling_back(&on, settings, |settings| {
            let system = System::new(&on, order, settings)?;
            system.take_care();
            iterate(&system, journal).map(|ending| (system, ending))
        })?;
        let restless = match ending {
            Ending::Settled(state) => return Ok(Some((on, system.discrete.function(&state)))),
            Ending::Restless(cells) => cells,
        };
        let mut mesh = on.mesh().clone();
        let axes = [0, 1, 2].map(|axis| axis < mesh.dimension());
        if !mesh.refine(&restless.into_iter().map(|cell| (cell, axes)).collect::<Vec<_>>()) || mesh.cells().len() > most
        {
            break;
        }
        on = Discretisation::new(on.problem(), mesh, goal)?;
    }
    Ok(None)
}

fn iterate(system: &System, journal: &mut Journal) -> Result<Ending, SolveError> {
    let discrete = &system.discrete;
    let (mut policy, mut state) = (discrete.law_policy(), discrete.zero());
    let (mut linear, mut fewest, mut least, mut idle) =
        (discrete.policy_residual(&state), None::<Vec<usize>>, f64::INFINITY, 0);
    while idle < PATIENCE {
        journal.effort.spend(system.work())?;
        let step = system.factor(&linear.1)?.step(linear.0)?;
        state = state.moved(1.0, &step);
        let size = Norm::new(discrete, &state).change(&step);
        if !size.is_finite() {
            break;
        }
        journal.record(Method::Newton, discrete, &state, size)?;
        let moves = discrete.improve(&mut policy, &state, REACH);
        let most = moves.iter().copied().fold(0.0, f64::max);
        if most < SETTLED {
            return Ok(Ending::Settled(state));
        }
        // Once no cell is held back, those that move the most stand in for them.
        let restless: Vec<usize> = (0..moves.len()).filter(|&cell| moves[cell] > REACH.min(REACH * most)).collect();
        idle += 1;
        if most < REACH * least {
            (least, idle) = (most, 0);
        }
        if fewest.as_ref().is_none_or(|fewest| restless.len() < fewest.len()) {
            (fewest, idle) = (Some(restless), 0);
        }
        linear = discrete.residual_under(&policy, &state);
    }
    Ok(Ending::Restless(fewest.unwrap_or_default()))
}
