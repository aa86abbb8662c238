//! Linear systems in w and the constant c.

mod factors;
mod krylov;
mod plan;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use blowup_assembly::{Discrete, Linearisation, Numbering, State};
use blowup_dense::{Real, threads};
use blowup_sparse::{LinearError, LinearSolver};

use crate::budget::{afford_space, points, require_memory};
use crate::discretisation::Discretisation;
use crate::estimate::norm::greatest;
use crate::{Backend, Settings, SolveError};
use factors::Cells;
use krylov::Krylov;
use plan::{Plan, assembled_solver};

/// Only in space, and above this many unknowns, can the factors break a budget that the space itself keeps.
const WORTH_PLANNING: usize = 100_000;

/// A discrete equation with its elimination order.
pub(crate) struct System {
    pub discrete: Arc<Discrete>,
    plan: Plan,
    /// What takes the place of the fronts, if anything does.
    solver: Option<Arc<dyn LinearSolver>>,
    /// Whether to try factors in single precision.
    single: AtomicBool,
    /// Whether an iterative solver is to find its steps to many digits.
    careful: AtomicBool,
    /// Whether the [discount](Self::regularised) must be the slower one.
    patient: AtomicBool,
    max_memory: Option<f64>,
}

/// A factored linear operator.
pub(crate) struct Inverse {
    factors: Factors,
    /// The pinned unknown, and the solution for the column of c.
    border: Option<(usize, Vec<f64>)>,
    /// If the factors are rough.
    krylov: Option<Krylov>,
}

/// A factored transpose, without the column of c.
pub(crate) struct Transposed(Factors, Option<Krylov>);

enum Factors {
    Double(factors::Factors<f64>),
    Single(factors::Factors<f32>),
    Assembled(factors::Assembled),
}

impl System {
    /// Evaluates the equation at an order, and plans its elimination. Refuses what is beyond the budgets.
    pub fn new(on: &Discretisation, order: usize, settings: &Settings) -> Result<Self, SolveError> {
        afford_space(&on.weighted, order, settings)?;
        let discrete = Arc::new(on.equation(order, settings.boundary)?);
        let plan = Plan::new(&discrete.numbering(), on, settings)?;
        let (solver, max_memory) = (assembled_solver(settings), settings.max_memory);
        let careful = on.problem().law().has_several_powers().into();
        let patient = (!on.problem().is_upwinded()).into();
        Ok(Self { discrete, single: plan.is_single.into(), careful, patient, plan, solver, max_memory })
    }

    /// Gives up the savings that make the steps of an iterative solver rough. Says whether there were any.
    pub fn take_care(&self) -> bool {
        if self.plan.tearing.is_some() && self.plan.afford(&self.discrete.numbering(), false, self.max_memory).is_ok() {
            self.single.store(false, Ordering::Relaxed);
        }
        self.plan.tearing.is_some() && !self.careful.swap(true, Ordering::Relaxed)
    }

    /// Whether it is so large that an operator is better found again than kept through an iteration.
    pub fn is_tight(&self) -> bool {
        /// Beside GMRES, one more residual then takes a twentieth of the time.
        const LARGE: usize = 1_000_000;
        self.plan.tearing.is_some() && self.discrete.space().unknowns() > LARGE
    }

    /// The refusal alone, with no coefficient evaluated.
    pub fn afford(on: &Discretisation, order: usize, settings: &Settings) -> Result<(), SolveError> {
        afford_space(&on.weighted, order, settings)?;
        if on.weighted.unknowns(order) > WORTH_PLANNING && on.mesh().dimension() == 3 {
            Plan::new(&Numbering::new(&on.weighted, order), on, settings)?;
        }
        Ok(())
    }

    /// The same for a finer space than this one's. Planning takes a tenth of a round, and is spared if there is room anyway.
    pub fn afford_next(&self, on: &Discretisation, order: usize, settings: &Settings) -> Result<(), SolveError> {
        /// Memory grows no faster than this power of the unknowns, as that of a direct solver does in space.
        const FILL: f64 = 5.0 / 3.0;
        let growth = on.weighted.unknowns(order) as f64 / self.discrete.space().unknowns() as f64;
        let bytes = self.plan.bytes(&self.discrete.numbering(), self.single.load(Ordering::Relaxed));
        match require_memory(bytes * growth.powf(FILL), settings.max_memory) {
            Ok(()) => afford_space(&on.weighted, order, settings),
            Err(_) => Self::afford(on, order, settings),
        }
    }

    /// About what forming and factoring one operator costs, in multiplications.
    pub fn work(&self) -> f64 {
        /// What the coefficients, the residuals and the estimates cost at one quadrature point.
        const PER_POINT: f64 = 2.5e4;
        /// A cell on a line costs as much as this many points, for what is done once in each cell.
        const LEAST_POINTS: f64 = 25.0;
        let weighted = self.discrete.weighted();
        self.plan.root.work()
            + PER_POINT
                * points(weighted, self.discrete.space().order())
                    .max(LEAST_POINTS * weighted.mesh().cells().len() as f64)
    }

    pub fn factor(&self, operator: &Linearisation) -> Result<Inverse, SolveError> {
        let regular = self.regularised(operator).filter(|_| self.discrete.problem().law().ergodic);
        let inverted = regular.as_ref().unwrap_or(operator);
        let load = || self.discrete.pin().map(|pin| (pin, self.discrete.border(operator)));
        if self.single.load(Ordering::Relaxed) {
            let factors = self.by_fronts(Cells::new(&self.discrete, inverted, false));
            let (border, suffices) = threads::join(
                self.discrete.weighted().is_large(),
                || load().map(|(pin, load)| (pin, factors.solve(load))),
                || self.suffices(&factors, inverted),
            );
            if suffices {
                return Ok(Inverse { border, factors: Factors::Single(factors), krylov: self.krylov(inverted) });
            }
            self.plan.afford(&self.discrete.numbering(), false, self.max_memory)?;
            self.single.store(false, Ordering::Relaxed);
        }
        let factors = self.factor_exactly(inverted, false)?;
        let border = load().map(|(pin, load)| Ok::<_, SolveError>((pin, factors.solve(load)?))).transpose()?;
        Ok(Inverse { border, factors, krylov: self.krylov(inverted) })
    }

    fn krylov(&self, operator: &Linearisation) -> Option<Krylov> {
        let is_careful = self.careful.load(Ordering::Relaxed);
        self.plan.tearing.as_ref().map(|_| Krylov::new(&self.discrete, operator, is_careful))
    }

    fn by_fronts<T: Real>(&self, cells: Cells<T>) -> factors::Factors<T> {
        match &self.plan.tearing {
            Some(tearing) => cells.torn(&self.plan.root, tearing, self.plan.is_fine),
            None => cells.by_fronts(&self.plan.root),
        }
    }

    /// The step that cancels a residual, corrected by its own residual, and refused unless that correction is small.
    pub fn checked_step(&self, operator: &Linearisation, residual: Vec<f64>) -> Result<State, SolveError> {
        let (inverse, discrete) = (self.factor(operator)?, &self.discrete);
        let step = inverse.step(residual.clone())?;
        let images = discrete.apply(operator, &step.w).into_iter().zip(discrete.border(operator));
        let correction =
            inverse.step(images.zip(residual).map(|((of_w, of_c), given)| of_w + of_c * step.c + given).collect())?;
        require_small(greatest(correction.w.iter().copied()), greatest(step.w.iter().copied()))?;
        Ok(step.moved(1.0, &correction))
    }

    /// With little noise, or behind a narrow passage, the process may never come to the pin, which then cannot make an undiscounted matrix regular.
    /// A discount does, and one that is slow beside diffusion across the domain changes the inverse very little.
    fn regularised(&self, operator: &Linearisation) -> Option<Linearisation> {
        /// Newton's method then still gains four digits a step.
        const SLOW: f64 = 1e-4;
        /// The passage between two rooms or wells may be slow too, and this must not hide it.
        const SLOWER: f64 = 1e-8;
        let problem = self.discrete.problem();
        let rate = if self.patient.load(Ordering::Relaxed) { SLOWER } else { SLOW } * problem.balance().slowest_rate();
        (problem.is_upwinded() || !problem.domain().is_convex()).then(|| self.discrete.discounted(operator, rate))
    }

    /// Makes that discount slower, which only a state near the solution can bear. Says whether it could.
    pub fn discount_less(&self) -> bool {
        !self.patient.swap(true, Ordering::Relaxed)
    }

    /// Whether that discount outweighs a mode of the Jacobian at a state, so that the `inverse` would never correct it.
    pub fn hides_slow_mode(&self, state: &State, inverse: &Inverse) -> Result<bool, SolveError> {
        /// The share of a known change that the inverse may fail to undo.
        const ALLOWED: f64 = 3e-3;
        let (discrete, problem) = (&self.discrete, self.discrete.problem());
        let Some(pin) = discrete.pin() else { return Ok(false) };
        // It differs between any two rooms, but for a rare chance.
        let level = |unknown: usize| {
            let x = discrete.space().site(unknown).centred().0 / problem.domain().inradius();
            x.x + 0.618 * x.y + 0.414 * x.z + 0.271 * x.norm()
        };
        let known: Vec<f64> = (0..state.w.len()).map(|i| (level(i) - level(pin)) / discrete.scales(i).0).collect();
        let (jacobian, mut left) = (discrete.residual(state).1, State { w: known.clone(), c: 0.0 });
        // The inverse may be of an earlier Jacobian, whose own error a few steps remove.
        for _ in 0..3 {
            let images = discrete.apply(&jacobian, &left.w).into_iter().zip(discrete.border(&jacobian));
            left = left.moved(1.0, &inverse.step(images.map(|(of_w, of_c)| of_w + of_c * left.c).collect())?);
        }
        let deep = |w: &[f64]| greatest((0..w.len()).map(|i| w[i] * discrete.scales(i).0 * discrete.scales(i).1));
        Ok(deep(&left.w) > ALLOWED * deep(&known))
    }

    /// The factors of the transpose of an operator that may have no discount.
    pub fn factor_transposed(&self, operator: &Linearisation) -> Result<Transposed, SolveError> {
        let factors = match self.plan.tearing.is_some() && self.plan.is_single {
            true => Factors::Single(self.by_fronts(Cells::new(&self.discrete, operator, true))),
            false => self.factor_exactly(self.regularised(operator).as_ref().unwrap_or(operator), true)?,
        };
        Ok(Transposed(factors, self.krylov(operator)))
    }

    fn factor_exactly(&self, operator: &Linearisation, transposed: bool) -> Result<Factors, SolveError> {
        let cells = Cells::new(&self.discrete, operator, transposed);
        Ok(match &self.solver {
            Some(solver) => Factors::Assembled(cells.by_solver(&**solver)?),
            None => Factors::Double(self.by_fronts(cells)),
        })
    }

    /// Whether some factors in single precision recover a known solution.
    fn suffices(&self, factors: &factors::Factors<f32>, operator: &Linearisation) -> bool {
        /// The error on that solution with which Newton's method still gains a digit in each step.
        const ALLOWED: f64 = 0.05;
        let discrete = &self.discrete;
        // The iteration removes rounding with the rest.
        if self.plan.tearing.is_some() {
            return true;
        }
        // Rounding harms a constant most, since the stiffest couplings cancel on it.
        let known: Vec<f64> = (0..discrete.space().unknowns()).map(|i| f64::from(Some(i) != discrete.pin())).collect();
        let found = factors.solve(discrete.apply(operator, &known));
        found.iter().zip(known).all(|(found, known)| (found - known).abs() < ALLOWED)
    }
}

/// Does a job again with the direct solver, if it fails in an iterative one that the user did not ask for.
pub(crate) fn falling_back<T>(
    on: &Discretisation,
    settings: &Settings,
    mut job: impl FnMut(&Settings) -> Result<T, SolveError>,
) -> Result<T, SolveError> {
    match job(settings) {
        Err(SolveError::Linear(_)) if settings.linear == Backend::Automatic && on.mesh().dimension() == 3 => {
            job(&Settings { linear: Backend::Multifrontal, ..settings.clone() })
        }
        outcome => outcome,
    }
}

/// Refuses the answer of a linear solve whose residual calls for a `correction` that is not small beside its `size`.
pub(crate) fn require_small(correction: f64, size: f64) -> Result<(), SolveError> {
    /// The corrected answer then has six digits.
    const ALLOWED: f64 = 1e-3;
    if correction <= ALLOWED * size { Ok(()) } else { Err(LinearError::Singular(correction / size).into()) }
}

impl Factors {
    fn solve(&self, x: Vec<f64>) -> Result<Vec<f64>, SolveError> {
        match self {
            Self::Double(factors) => Ok(factors.solve(x)),
            Self::Single(factors) => Ok(factors.solve(x)),
            Self::Assembled(factors) => factors.solve(x),
        }
    }
}

impl Transposed {
    pub fn solve(&self, x: Vec<f64>) -> Result<Vec<f64>, SolveError> {
        let Self(factors, Some(krylov)) = self else { return self.0.solve(x) };
        let penalty = match factors {
            Factors::Double(factors) => factors.penalty,
            Factors::Single(factors) => factors.penalty,
            Factors::Assembled(_) => 0.0,
        };
        krylov.transposed(x, penalty, |x| factors.solve(x))
    }
}

impl Inverse {
    /// Turns to a nearby operator without new factors, if they only precondition an iteration that is still short.
    pub fn follow(&mut self, operator: &Linearisation) -> bool {
        self.krylov.as_mut().is_some_and(|krylov| krylov.follow(operator))
    }

    /// The step that cancels a residual.
    pub fn step(&self, residual: Vec<f64>) -> Result<State, SolveError> {
        Ok(self.inexact_step(residual, |_| 0.0)?.0)
    }

    /// The same where an error of a share of the step is `wanted`, given a first guess at it. Also gives the share that an
    /// iteration was held to, or 0 if there was none.
    pub fn inexact_step(&self, residual: Vec<f64>, wanted: impl Fn(&State) -> f64) -> Result<(State, f64), SolveError> {
        match &self.krylov {
            Some(krylov) => krylov.step(residual, wanted, |residual| self.by_factors(residual)),
            None => Ok((self.by_factors(residual)?, 0.0)),
        }
    }

    fn by_factors(&self, residual: Vec<f64>) -> Result<State, SolveError> {
        let mut w = self.factors.solve(residual)?;
        let Some((pin, column)) = &self.border else {
            w.iter_mut().for_each(|w| *w = -*w);
            return Ok(State { w, c: 0.0 });
        };
        let c = -w[*pin] / column[*pin];
        w.iter_mut().zip(column).for_each(|(w, column)| *w = -*w - c * column);
        Ok(State { w, c })
    }
}

#[cfg(test)]
mod tests {
    use blowup_mesh::{Domain, Mesh};
    use blowup_model::{Equation, Problem};

    use super::*;

    /// The solvers that a job is given, if it stalls in all but the direct one, and whether it succeeds.
    fn attempts(linear: Backend) -> (Vec<Backend>, bool) {
        let problem = Problem::new(Domain::ellipsoid(&[1.0; 3], &[0.0; 3]).unwrap(), Equation::new(2.0)).unwrap();
        let on = Discretisation::new(&problem, Mesh::new(problem.domain(), &[0.5, 0.01]), 1e-3).unwrap();
        let mut tried = Vec::new();
        let outcome = falling_back(&on, &Settings { linear, ..Settings::default() }, |settings| {
            tried.push(settings.linear);
            match settings.linear {
                Backend::Multifrontal => Ok(System::new(&on, 5, settings)?.plan.tearing.is_none()),
                _ => Err(LinearError::Stalled { left: 0.5, steps: 80 }.into()),
            }
        });
        (tried, outcome.is_ok_and(|is_direct| is_direct))
    }

    #[test]
    fn a_stall_falls_back_to_the_direct_solver_unless_the_user_chose_the_other() {
        assert_eq!(attempts(Backend::Automatic), (vec![Backend::Automatic, Backend::Multifrontal], true));
        assert_eq!(attempts(Backend::Iterative), (vec![Backend::Iterative], false));
    }
}
