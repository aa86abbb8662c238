//! The cost of one path, with splitting near the boundary and Russian roulette as the discount falls.
//!
//! A path reaches the depth d with a chance like d^(γ+β+1), and the way back costs d^−γ, so the plain cost has
//! infinite variance once γ ≥ β + 1. Here a path forks into branches of less weight whenever the cost ahead of it
//! has grown too large, and branches with little left to add are ended at random, the survivors gaining their weight.
//! Neither changes the mean, whatever is used to guess the cost ahead.
//!
//! Under the best control a path that is not ergodic is also *hedged*: what the noise and the roulette add to u is taken off its
//! cost. That is a martingale, so it too leaves the mean as it is even if u is wrong (Newton, 1994). If u is right, it
//! takes away most of the variance, and branches can end much sooner.

use blowup_mesh::{BoundaryPoint, InputError, Vec3};

use crate::noise::Dice;
use crate::process::{Particle, Process, Step};

/// A branch plays roulette if the cost ahead of it is below the first share of a whole path's, and forks above the second.
const SHARES: [f64; 2] = [0.25, 1.25];
/// With these, a hedged run has about half of a plain one's standard error, for a quarter of its steps.
const HEDGED_SHARES: [f64; 2] = [1.9, 4.5];

/// A hedged path takes this many steps before its first roulette, so that each tests the control.
const LEAST_STEPS: usize = 32;

/// The most forks in a path. A policy of infinite cost would otherwise fork for ever.
const MOST_FORKS: usize = 500;

/// What one path came to, over all its branches.
#[derive(Clone, Copy, Default)]
pub(crate) struct Outcome {
    pub cost: f64,
    /// The part of `cost` that was read from u.
    pub borrowed: f64,
    pub left: bool,
    /// Whether a branch was stopped at the inner level set or by the limit on steps.
    pub stopped: bool,
    pub steps: usize,
}

/// All that the paths of a run have in common.
pub(crate) struct Walk<'a> {
    process: &'a Process<'a>,
    start: Particle,
    /// For an ergodic problem, the times between which the cost is averaged.
    window: Option<[f64; 2]>,
    most_steps: usize,
    rest: Vec3,
    /// Added to u, this gives a positive guess at the size of the cost ahead.
    offset: f64,
}

impl<'a> Walk<'a> {
    pub fn new(process: &'a Process<'a>, start: Particle, window: Option<[f64; 2]>, most_steps: usize) -> Self {
        let solution = process.solution;
        let rest = solution.domain().to_local(&solution.resting_state());
        let u = |x: &Vec3| solution.sample(x).map_or(start.state.u, |sample| sample.u);
        let least = u(&rest);
        // u may pass through zero, so its size is at least its rise over the inner part of the domain.
        let boundary = solution.domain().boundary_samples(1);
        let inner =
            |at: &BoundaryPoint| if solution.domain().is_convex() { rest.lerp(&at.point, 0.4) } else { at.scaled(0.4) };
        let rises = boundary.iter().map(|(_, at)| u(&inner(at)) - least);
        let rise = rises.sum::<f64>() / boundary.len() as f64;
        let level = window.zip(solution.ergodic_constant()).map_or(least, |([from, to], rate)| rate * (to - from));
        Self { process, start, window, most_steps, rest, offset: level.abs().max(rise) - least }
    }

    /// Runs one path. In an ergodic problem its cost is the mean over the window.
    pub fn run(&self, dice: &mut Dice) -> Result<Outcome, InputError> {
        let (mut outcome, mut particle) = (Outcome::default(), self.start);
        let Some([from, to]) = self.window else {
            self.branch(particle, f64::INFINITY, particle.state.u + self.offset, &mut outcome, dice)?;
            return Ok(outcome);
        };
        while particle.time < from && self.step(&mut particle, from, &mut outcome, dice)? {}
        (outcome.cost, outcome.borrowed) = (0.0, 0.0);
        if particle.time >= from {
            self.branch(particle, to, self.offset, &mut outcome, dice)?;
        } else if !outcome.left {
            particle.time = from;
            self.stop(&particle, &mut outcome);
        }
        Ok(Outcome { cost: outcome.cost / (to - from), borrowed: outcome.borrowed / (to - from), ..outcome })
    }

    /// Follows a particle and all its branches. `whole` is the size of a whole path's cost.
    fn branch(
        &self,
        first: Particle,
        until: f64,
        whole: f64,
        outcome: &mut Outcome,
        dice: &mut Dice,
    ) -> Result<(), InputError> {
        let (mut pending, mut forks) = (vec![first], 0);
        let ([roulette_below, fork_above], least_steps) =
            if self.is_hedged() { (HEDGED_SHARES, LEAST_STEPS) } else { (SHARES, 0) };
        while let Some(mut particle) = pending.pop().filter(|_| !outcome.left) {
            while particle.time < until && self.step(&mut particle, until, outcome, dice)? {
                let size = (particle.state.u + self.offset) / whole;
                while particle.weight * size > fork_above && forks < MOST_FORKS {
                    particle.weight *= 0.5;
                    pending.push(particle);
                    forks += 1;
                }
                if particle.weight * size < roulette_below && outcome.steps >= least_steps {
                    let (is_ended, stake) = (dice.chance(0.5), particle.weight * particle.state.u);
                    self.hedge(if is_ended { -stake } else { stake }, outcome);
                    if is_ended {
                        break;
                    }
                    particle.weight *= 2.0;
                }
            }
        }
        Ok(())
    }

    fn is_hedged(&self) -> bool {
        self.window.is_none() && self.process.policy.is_none()
    }

    /// Takes off the cost what chance has added to the weighted u.
    fn hedge(&self, luck: f64, outcome: &mut Outcome) {
        if self.is_hedged() {
            outcome.cost -= luck;
        }
    }

    /// Takes a step, and tells whether the branch goes on.
    fn step(
        &self,
        particle: &mut Particle,
        until: f64,
        outcome: &mut Outcome,
        dice: &mut Dice,
    ) -> Result<bool, InputError> {
        if outcome.steps >= self.most_steps {
            self.stop(particle, outcome);
            return Ok(false);
        }
        outcome.steps += 1;
        match self.process.advance(particle, until, dice)? {
            Step::Taken { cost, luck } => {
                outcome.cost += cost;
                self.hedge(luck, outcome);
                return Ok(true);
            }
            Step::Ended(cost) => outcome.cost += cost,
            Step::Left => outcome.left = true,
            Step::Grazed if self.window.is_some() && self.process.policy.is_none() => {
                // An ergodic u is the cost of being here rather than at rest, so the path pays it and goes on from there.
                outcome.borrow(particle.weight * particle.state.u);
                outcome.stopped = true;
                particle.state = self.process.start(&self.rest)?.state;
                return Ok(true);
            }
            Step::Grazed => self.stop(particle, outcome),
        }
        Ok(false)
    }

    /// Ends a branch early. The solution knows the cost ahead only for the best control; for any other it is left out.
    fn stop(&self, particle: &Particle, outcome: &mut Outcome) {
        outcome.stopped = true;
        if self.process.policy.is_none() {
            let ergodic = self.window.zip(self.process.solution.ergodic_constant());
            let ahead = ergodic.map_or(particle.state.u, |([_, to], rate)| rate * (to - particle.time));
            outcome.borrow(particle.weight * ahead);
        }
    }
}

impl Outcome {
    fn borrow(&mut self, cost: f64) {
        self.cost += cost;
        self.borrowed += cost;
    }
}
