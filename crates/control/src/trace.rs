//! Plain paths, recorded step by step.

use blowup_mesh::InputError;

use crate::noise::Dice;
use crate::process::{Particle, Process, Step};

/// One path of the controlled process, without splitting or roulette.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SamplePath {
    /// The start, and the end of each step. Steps are shorter near the boundary, so weigh them by time.
    pub moments: Vec<Moment>,
    /// Whether the path ended by leaving the domain.
    pub left: bool,
}

/// A path at one time.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Moment {
    /// The time since the start.
    pub time: f64,
    /// The state, in the user's coordinates.
    pub at: Vec<f64>,
    /// The least cost from here.
    pub u: f64,
    /// The control ξ in use.
    pub drift: Vec<f64>,
    /// The rate at which cost accrues.
    pub running_cost: f64,
    /// The discounted cost since the start.
    pub cost: f64,
}

/// Follows a particle until the time `until`, the inner level set, an exit, the boundary or the limit on steps.
pub(crate) fn trace(
    process: &Process,
    mut particle: Particle,
    until: f64,
    most_steps: usize,
    dice: &mut Dice,
) -> Result<SamplePath, InputError> {
    let domain = process.solution.domain();
    let moment = |Particle { state, time, .. }: &Particle, cost: f64| Moment {
        time: *time,
        at: domain.to_user(&state.x),
        u: state.u,
        drift: state.control.as_slice()[..domain.dimension()].to_vec(),
        running_cost: state.running_cost,
        cost,
    };
    let (mut moments, mut total) = (vec![moment(&particle, 0.0)], 0.0);
    while particle.time < until && moments.len() <= most_steps {
        match process.advance(&mut particle, until, dice)? {
            Step::Taken { cost, .. } => total += cost,
            Step::Ended(cost) => {
                moments.push(moment(&particle, total + cost));
                break;
            }
            Step::Grazed => break,
            Step::Left => return Ok(SamplePath { moments, left: true }),
        }
        moments.push(moment(&particle, total));
    }
    Ok(SamplePath { moments, left: false })
}
