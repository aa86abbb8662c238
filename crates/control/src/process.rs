//! The controlled diffusion, and one step of it.

use blowup_mesh::{Centred, Domain, InputError, Mat3, Place, Vec3};
use blowup_model::{Coefficient, Feedback, Site, WallKind};
use blowup_post::{Sample, Solution};

use crate::noise::{Dice, Noise, widest};
use crate::walls;

/// The length of a step, as a share of the shortest time in which the path's surroundings change.
const STEP: f64 = 0.03;

/// The inner level set, as a share of the inradius. Much closer in, the distance to the boundary loses its digits.
const LEVEL: f64 = 1e-10;

/// Near a reflecting wall, steps are as long as at this share of the way to the centre, or across the layer in which
/// the drift holds the state.
const REFLECTED: f64 = 0.2;

/// The best control takes an exit once that costs no more than u plus this share of u's range.
const WORTH_TAKING: f64 = 1e-3;

/// A solution's problem under some control.
pub(crate) struct Process<'a> {
    pub solution: &'a Solution,
    /// The user's control, in place of the best one.
    pub policy: Option<&'a [Coefficient]>,
    step: f64,
    level: f64,
    /// How much u varies over the inner part of the domain.
    range: f64,
    central: Noise,
    /// The inverse of the root of A at the centre.
    whitening: Mat3,
    /// The least and the greatest distance from the centre to the boundary, in the norm of the noise there.
    reach: [f64; 2],
}

/// What drives a path at one point.
#[derive(Clone, Copy)]
pub(crate) struct State {
    pub x: Vec3,
    pub u: f64,
    gradient: Vec3,
    pub control: Vec3,
    pub running_cost: f64,
    pub discount_rate: f64,
    /// One less the gauge.
    gap: f64,
    velocity: Vec3,
    noise: Noise,
}

/// A path at one time.
#[derive(Clone, Copy)]
pub(crate) struct Particle {
    pub state: State,
    pub time: f64,
    /// What a unit of cost here counts for: the discount factor, times the weight of the branch.
    pub weight: f64,
    /// The rate at which the velocity changed with position over the last few steps.
    stiffness: f64,
}

/// How a step ended.
pub(crate) enum Step {
    /// The particle has moved on, at this weighted cost. `luck` is what the noise added to the weighted u, to first
    /// order. Its mean is zero, whatever u is.
    Taken { cost: f64, luck: f64 },
    /// The particle is at the inner level set, and the drift there is strong enough to turn it back.
    Grazed,
    /// The particle has taken an exit, at this weighted cost.
    Ended(f64),
    /// The particle has left the domain.
    Left,
}

impl<'a> Process<'a> {
    pub fn new(solution: &'a Solution, policy: Option<&'a [Coefficient]>, step: f64) -> Result<Self, InputError> {
        let (domain, centre) = (solution.domain(), Vec3::zeros());
        let central = Noise::new(solution.problem().local(&centre).diffusion, domain.dimension())
            .ok_or_else(|| singular(domain, &centre))?;
        let samples = domain.boundary_samples((256 / domain.facets()).clamp(2, 9));
        let reach = samples.iter().fold([f64::INFINITY, 0.0], |[least, most]: [f64; 2], (_, at)| {
            let normal = at.normal(domain.dimension());
            [least.min(normal.dot(&at.spoke()) / central.along(&normal).sqrt()), most.max(central.length(&at.point))]
        });
        let whitening = central.root.solve_lower_triangular_unchecked(&Mat3::identity());
        // Formulas see the user's coordinates, which have fewer digits to spare if the domain is far from the origin.
        let level = (LEVEL * domain.inradius()).max(1e3 * f64::EPSILON * domain.centre().amax());
        let inner =
            samples.iter().filter_map(|(_, at)| solution.sample(&at.scaled(0.5))).chain(solution.sample(&centre));
        let [low, high] =
            inner.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], at| [low.min(at.u), high.max(at.u)]);
        Ok(Self {
            solution,
            policy,
            step: STEP * step,
            level,
            range: (high - low).max(WORTH_TAKING * high.abs()),
            central,
            whitening,
            reach,
        })
    }

    /// The time in which the noise alone forgets its start, by Payne and Weinberger's bound for a convex domain.
    pub fn mixing_time(&self) -> f64 {
        (2.0 * self.reach[1] / std::f64::consts::PI).powi(2)
    }

    /// A particle at a local point inside, at time 0.
    pub fn start(&self, x: &Vec3) -> Result<Particle, InputError> {
        let domain = self.solution.domain();
        let state = self.state(x, &self.central)?.ok_or_else(|| {
            InputError::new("from", format!("the point {} is not inside", domain.show(x)), "move it inward")
        })?;
        // Nothing is known of the stiffness yet, so the first steps are short.
        Ok(Particle { state, time: 0.0, weight: 1.0, stiffness: 1e3 / self.reach[0].powi(2) })
    }

    /// `None` outside the domain.
    #[inline(always)]
    fn state(&self, x: &Vec3, nearby: &Noise) -> Result<Option<State>, InputError> {
        let (problem, domain) = (self.solution.problem(), self.solution.domain());
        let sampled = |place: Place| Some((place.gap, self.solution.sample_place(place)?));
        let Some((gap, sample)) = self.solution.mesh().locate(x).and_then(sampled) else { return Ok(None) };
        let local = problem.local(x);
        let Feedback { control, running_cost, discount: discount_rate, .. } = if let Some(policy) = self.policy {
            let site = Site::new(domain, x);
            let control = Vec3::from_fn(|axis, _| policy.get(axis).map_or(0.0, |formula| formula.at(&site)));
            problem.feedback_of(control, Centred(*x), &local, sample.u, &sample.gradient)
        } else {
            problem.feedback_with(Centred(*x), &local, sample.u, &sample.gradient)
        };
        if self.policy.is_some() && !running_cost.is_finite() && (control.sum() + local.f).is_finite() {
            let message = format!("the control at {} has no finite cost", domain.show(x));
            return Err(InputError::new(
                "policy",
                message,
                "keep it within the bounds and the signs that b and H allow",
            ));
        }
        let velocity = control + local.mu;
        if !(velocity.sum() + running_cost + local.a + sample.u).is_finite() {
            let message = format!("the control or its cost is not a finite number at {}", domain.show(x));
            return Err(InputError::new("policy", message, "every formula must have a value everywhere inside"));
        }
        let noise = nearby.changed_to(local.diffusion, domain.dimension()).ok_or_else(|| singular(domain, x))?;
        let Sample { u, gradient, .. } = sample;
        Ok(Some(State { x: *x, u, gradient, control, running_cost, discount_rate, gap, velocity, noise }))
    }

    /// The distance to the boundary in the norm of the noise, or somewhat less.
    fn clearance(&self, state: &State, depth: f64) -> f64 {
        let (domain, diffusion) = (self.solution.domain(), &state.noise.diffusion);
        // By convexity the ball about the centre fits here too, once it is shrunk by 1 − gauge. That bound is the
        // better one where the axes have different units.
        let is_central = *diffusion == self.central.diffusion;
        let growth = if is_central { 1.0 } else { widest(&(self.whitening * diffusion * self.whitening.transpose())) };
        if !domain.is_convex() && !self.solution.problem().has_wall(WallKind::Reflecting) {
            return depth / widest(diffusion).sqrt();
        }
        let clearance = depth / widest(diffusion).sqrt();
        // A region has no such ball, and the room is what the nearest spoke has.
        let of_spoke = || {
            let (facet, xi, _) = domain.polar(&state.x);
            domain.boundary(facet, xi).depth(2) / widest(diffusion).sqrt()
        };
        let room = if domain.is_convex() { self.reach[0] / growth.sqrt() } else { of_spoke() };
        let shrunk =
            if domain.is_convex() { state.gap * room } else { domain.wall(&state.x).depth / widest(diffusion).sqrt() };
        if self.solution.problem().has_wall(WallKind::Reflecting) {
            // `depth` is that below the other walls.
            let room = room.min(state.noise.length(&state.velocity).recip());
            return shrunk.max(clearance.min(REFLECTED * room));
        }
        shrunk.max(clearance)
    }

    /// Moves a particle by one step of Anderson and Mattingly's weak trapezoidal rule, but not past the time `until`.
    ///
    /// The rule is of second order in the mean, needs no derivatives, and allows σ to vary.
    pub fn advance(&self, particle: &mut Particle, until: f64, dice: &mut Dice) -> Result<Step, InputError> {
        let (problem, domain, here) = (self.solution.problem(), self.solution.domain(), &particle.state);
        let (dimension, wall) = (domain.dimension(), problem.felt_wall(&here.x, true));
        // A dear exit is held off until the path is so close that u has risen to its cost.
        let is_held_off = || -here.velocity.dot(&wall.pull) > WORTH_TAKING * here.noise.along(&wall.pull);
        let is_taken =
            |cost: &f64| self.policy.is_some() || cost - here.u <= WORTH_TAKING * self.range || !is_held_off();
        if let Some(cost) = walls::exit_near(problem, &here.x, wall.depth).filter(is_taken) {
            return Ok(Step::Ended(particle.weight * cost));
        }
        if wall.depth < self.level {
            // Feller's test: a diffusion is turned back if its inward drift is at least n·An/d.
            let holds = -here.velocity.dot(&wall.pull) >= here.noise.along(&wall.pull);
            // Where g defends the wall, the discount has left nothing of the path by now.
            let is_absorbed = !problem.law_of(domain.polar(&here.x).0).repels();
            return Ok(if holds || is_absorbed { Step::Grazed } else { Step::Left });
        }
        let clearance = self.clearance(here, wall.depth);
        let drift_rate = (here.noise.length(&here.velocity) / clearance).max(particle.stiffness);
        let free = self.step / (clearance.powi(-2) + 0.25 * drift_rate + 0.5 * here.discount_rate.abs());
        let remaining = until - particle.time;
        let dt = free.min(remaining);

        let first_kick = here.noise.root * dice.kick(dimension) * dt.sqrt();
        let first = here.velocity * (0.5 * dt) + first_kick;
        let Some((x, first_push)) = walls::reflect(problem, here.x, here.x + first) else { return Ok(Step::Left) };
        let Some(middle) = self.state(&x, &here.noise)? else { return Ok(Step::Left) };
        // Where σ jumps, the extrapolated matrix may not be positive, and no rule is of second order.
        let extrapolated = (middle.noise.diffusion != here.noise.diffusion)
            .then(|| Noise::new(middle.noise.diffusion * 2.0 - here.noise.diffusion, dimension));
        let noise = extrapolated.as_ref().and_then(Option::as_ref).unwrap_or(&middle.noise);
        let second_kick = noise.root * dice.kick(dimension) * dt.sqrt();
        let second = (middle.velocity - here.velocity * 0.5) * dt + second_kick;
        let Some((x, second_push)) = walls::reflect(problem, middle.x, middle.x + second) else {
            return Ok(Step::Left);
        };
        let Some(end) = self.state(&x, &middle.noise)? else { return Ok(Step::Left) };

        let weight = particle.weight * (-0.5 * dt * here.discount_rate).exp();
        let cost = weight * (middle.running_cost * dt + first_push + second_push);
        let luck = weight * (here.gradient.dot(&first_kick) + middle.gradient.dot(&second_kick));
        let moved = here.noise.length(&(end.x - here.x)).max(free.sqrt());
        particle.stiffness = (here.noise.length(&(end.velocity - here.velocity)) / moved).max(0.8 * particle.stiffness);
        particle.time = if dt < remaining { particle.time + dt } else { until };
        particle.weight *= (-dt * middle.discount_rate).exp();
        particle.state = end;
        Ok(Step::Taken { cost, luck })
    }
}

fn singular(domain: &Domain, x: &Vec3) -> InputError {
    InputError::new("sigma", format!("σ is singular at {}", domain.show(x)), "the noise must act in every direction")
}
