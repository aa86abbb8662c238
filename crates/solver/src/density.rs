//! The stationary density of the controlled process.
//!
//! Without its discount, the Jacobian is minus the generator of that process, so the density is its left null vector.

use blowup_assembly::{Basis, Function, State};
use blowup_mesh::Mesh;

use crate::adapt::first_mesh::sector;
use crate::budget::{Effort, free_memory, raised_budgets};
use crate::discretisation::Discretisation;
use crate::estimate::modes::highest_mode;
use crate::estimate::norm::{greatest, worse};
use crate::linear::{System, falling_back, require_small};
use crate::nonlinear::newton;
use crate::progress::Journal;
use crate::{Settings, SolveError};

/// The most meshes on which a density is sought.
const MOST_MESHES: usize = 25;
/// The steps of inverse iteration, or of iterative refinement. Each gains four digits or more.
const STEPS: usize = 3;
/// The lower of the two orders that are compared is at least this, to show how the coefficients decay.
const LEAST_ORDER: usize = 4;
/// They end at a change of this share of the peak, a hundredth of the finest tolerance.
const SETTLED: f64 = 1e-6;
/// For a picture this will do, since the step that changes it so much leaves far less.
const ROUGHLY_SETTLED: f64 = 1e-3;
/// The density depends exponentially on u, so u is found to this share of the density's tolerance.
const ITERATION_SHARE: f64 = 1e-4;
/// After a comparison has failed, the indicators are to fall by this factor.
const TIGHTENING: f64 = 0.3;
/// A cell is split above this share of what is allowed, unless it is below this share of the worst, and may be its echo.
const SPLIT: f64 = 0.5;
const ECHO: f64 = 1e-3;

/// A density with the integral 1, and how good it is.
#[derive(Clone)]
#[non_exhaustive]
pub struct StationaryDensity {
    /// The density, as the function's variation.
    pub function: Function,
    /// Its estimated error, as a share of its greatest value.
    pub error: f64,
}

/// A density on one mesh.
struct Weights {
    function: Function,
    /// By cell and axis, the highest coefficients, as a share of the greatest value.
    indicators: Vec<[f64; 3]>,
    /// The greatest difference between the results from two starts, as such a share.
    doubt: f64,
}

/// The density with integral 1 that the optimally controlled process settles to, as a function's variation.
pub fn stationary_density(solution: &Function) -> Result<Function, SolveError> {
    quick_density(solution).map(|density| density.function)
}

/// The density on the solution's own mesh, for one linear solve. Its error is a rough one, from its coefficients alone.
pub fn quick_density(solution: &Function) -> Result<StationaryDensity, SolveError> {
    solution.problem().require_confined()?;
    if !solution.parts().is_empty() {
        return joined(solution, quick_density);
    }
    // The solve has afforded this mesh, though perhaps only in single precision, so the limit is what the machine has.
    let (max_memory, max_unknowns) = (Some(free_memory().unwrap_or(f64::MAX)), Some(usize::MAX));
    let settings = Settings { max_memory, max_unknowns, ..Settings::default() };
    let on = discretise(solution, sector(solution.problem(), solution.mesh()))?;
    let weights = falling_back(&on, &settings, |settings| {
        let system = System::new(&on, solution.order(), settings)?;
        Weights::new(&system, &system.discrete.interpolate(solution), ROUGHLY_SETTLED)
    })?;
    Ok(StationaryDensity {
        error: worse(greatest(weights.indicators.as_flattened().iter().copied()), weights.doubt),
        function: weights.function.unfolded(),
    })
}

/// The density to within a `tolerance` of its greatest value.
///
/// The mesh is refined where the density needs it, u is solved for again there, and two orders are compared.
pub fn accurate_density(solution: &Function, tolerance: f64) -> Result<StationaryDensity, SolveError> {
    affordable_density(solution, tolerance, &Settings::default())
}

/// The same within the `max_memory` and `max_unknowns` of some settings, where those allow more than the defaults.
pub fn affordable_density(
    solution: &Function,
    tolerance: f64,
    budgets: &Settings,
) -> Result<StationaryDensity, SolveError> {
    solution.problem().require_confined()?;
    if !solution.parts().is_empty() {
        return joined(solution, |part| affordable_density(part, tolerance / solution.parts().len() as f64, budgets));
    }
    let settings = raised_budgets(budgets, solution.problem().domain());
    let (mut watch, effort) = (|_: &crate::Iterate| {}, Effort::new(solution.problem(), &settings));
    let mut journal = Journal::new(&mut watch, effort);
    let (mut mesh, mut latest, order) =
        (sector(solution.problem(), solution.mesh()), solution.clone(), solution.order().max(LEAST_ORDER + 1));
    let (mut allowed, mut error) = (tolerance, f64::INFINITY);
    for _ in 0..MOST_MESHES {
        let on = discretise(solution, mesh.clone())?;
        let mut solve = |order: usize, start: &Function| {
            falling_back(&on, &settings, |settings| {
                let root = newton::solve(&on, order, Some(start), ITERATION_SHARE * tolerance, settings, &mut journal)?;
                Ok::<_, SolveError>((root.function(), Weights::new(&root.system, &root.state, SETTLED)?))
            })
        };
        let higher;
        (latest, higher) = solve(order, &latest)?;
        error = greatest(higher.indicators.as_flattened().iter().copied());
        if error <= allowed {
            if higher.doubt > tolerance {
                let message = "the stationary density cannot be found: the process has wells between which it passes so \
                               seldom that the time in each depends on where it starts";
                return Err(SolveError::Diverged(message.into()));
            }
            allowed = TIGHTENING * error;
            error = difference(&higher.function, &solve(order - 1, &latest)?.1.function) + higher.doubt;
            if error <= tolerance {
                return Ok(StationaryDensity { function: higher.function.unfolded(), error });
            }
        }
        let threshold = allowed.max(ECHO * error.min(greatest(higher.indicators.as_flattened().iter().copied())));
        let marks =
            higher.indicators.iter().map(|axes| axes.map(|indicator| indicator > SPLIT * threshold)).enumerate();
        if mesh.refine_further(marks.collect()).is_empty() {
            break;
        }
    }
    Err(SolveError::Diverged(format!(
        "the stationary density is still off by {error:.1e} of its peak, against {tolerance:e}"
    )))
}

/// The product of the densities along each axis.
fn joined(
    solution: &Function,
    density: impl Fn(&Function) -> Result<StationaryDensity, SolveError>,
) -> Result<StationaryDensity, SolveError> {
    let parts = solution.parts().iter().map(density).collect::<Result<Vec<_>, _>>()?;
    let error = parts.iter().map(|part| part.error).sum();
    let function = Function::joined(solution.problem(), parts.into_iter().map(|part| part.function).collect());
    Ok(StationaryDensity {
        function: function.ok_or_else(|| SolveError::Diverged("the axes do not make a box".into()))?,
        error,
    })
}

fn discretise(solution: &Function, mesh: Mesh) -> Result<Discretisation, SolveError> {
    /// Kinks that no formula shows are projected if they matter at this tolerance.
    const TOLERANCE: f64 = 1e-4;
    Ok(Discretisation::new(solution.problem(), mesh, TOLERANCE)?)
}

/// The greatest difference of two densities on one mesh, as a share of the greatest value of the first.
fn difference(first: &Function, second: &Function) -> f64 {
    let (mesh, nodes) = (first.mesh(), blowup_assembly::gauss(first.order()).0);
    let points = |cell: usize| {
        let nodes = &nodes;
        (0..nodes.len().pow(mesh.dimension() as u32))
            .map(move |k| (cell, blowup_mesh::grid_index(k, nodes.len()).map(|i| nodes[i])))
    };
    let pairs = || {
        (0..mesh.cells().len())
            .flat_map(points)
            .map(|(cell, xi)| [first, second].map(|density| density.variation_in_cell(cell, &xi)))
    };
    let [peak, most] = first
        .problem()
        .in_bulk(|| pairs().fold([0.0; 2], |[peak, most], [a, b]| [worse(peak, a.abs()), worse(most, (a - b).abs())]));
    most / peak
}

impl Weights {
    /// With thin layers the iteration may be slow, and always goes on to [`SETTLED`].
    fn new(system: &System, state: &State, settled: f64) -> Result<Self, SolveError> {
        let discrete = &system.discrete;
        let generator = discrete.residual(state).1.undiscounted();
        let (transposed, pin) = (system.factor_transposed(&generator)?, discrete.pin().unwrap_or(0));
        let is_pinned = !discrete.problem().is_upwinded();
        let settled = if is_pinned { settled } else { SETTLED };
        // The factors are those of a regular matrix nearby, so each step starts from the true residual.
        let iterate = |start: Vec<f64>| {
            let (mut weights, mut change) = (transposed.solve(start)?, f64::INFINITY);
            for _ in 0..STEPS {
                let mut residual = discrete.apply_transposed(&generator, &weights);
                residual[pin] *= f64::from(!is_pinned);
                let next: Vec<f64> =
                    weights.iter().zip(transposed.solve(residual)?).map(|(weight, step)| weight - step).collect();
                let [old, new] = [&weights, &next].map(|weights| discrete.density_in_sector(weights.clone()));
                (weights, change) = (next, difference(&new, &old));
                if change < settled {
                    break;
                }
            }
            Ok::<_, SolveError>((weights, change))
        };
        let (weights, change) = iterate((0..discrete.space().unknowns()).map(|i| f64::from(i == pin)).collect())?;
        let function = discrete.density_in_sector(weights);
        let doubt = if is_pinned {
            require_small(change, 1.0).map(|()| change)?
        } else {
            // Between two deep wells the iteration stands still, so a second start, spread over the domain, must agree.
            let spread = iterate(discrete.border(&discrete.discounted(&generator, 1.0)))?.0;
            worse(change, difference(&function, &discrete.density_in_sector(spread)))
        };
        Ok(Self { indicators: indicators(&function), function, doubt })
    }
}

fn indicators(density: &Function) -> Vec<[f64; 3]> {
    let (basis, mesh) = (Basis::of(density.order()), density.mesh());
    let cells: Vec<(Vec<f64>, Vec<f64>)> = (0..mesh.cells().len()).map(|cell| density.at_nodes(cell)).collect();
    let peak = greatest(cells.iter().flat_map(|(w, factors)| w.iter().zip(factors).map(|(w, factor)| w * factor)));
    let in_cell = |(w, factors): &(Vec<f64>, Vec<f64>)| {
        let weights: Vec<[f64; 3]> = factors.iter().map(|factor| [factor / peak; 3]).collect();
        let along = |axis: usize| highest_mode(basis, axis, w, &weights);
        std::array::from_fn(|axis| if axis < mesh.dimension() { along(axis) } else { 0.0 })
    };
    cells.iter().map(in_cell).collect()
}
