//! From an equation and a domain to a problem: the checks, the law, the features and the balance, in that order.

use std::sync::Arc;

use blowup_mesh::{Centred, Domain, InputError, Vec3};

use super::clock::Clock;
use super::terms;
use crate::equation::nonlinearity::U;
use crate::equation::{checks, convexity};
use crate::features::Features;
use crate::law::measure::measure;
use crate::law::open;
use crate::{Balance, Equation, Law, Local, Problem, WallKind, Walls};

/// Above this Péclet number a problem is *calm*: its noise is so small that u has thin layers. Below it,
/// Newton's method on the plain weak form converges, and takes half the time.
const CALM: f64 = 80.0;

/// Where g and H are tried.
fn places(domain: &Domain, equation: &Equation) -> Vec<Vec3> {
    let varies = equation.nonlinearities().any(|term| (0..U).any(|slot| term.may_use(slot)));
    if varies { checks::points(domain).into_iter().map(|(_, x)| x).collect() } else { vec![Vec3::zeros()] }
}

/// With what its g and its H imply.
fn prepared(domain: &Domain, mut equation: Equation) -> Result<Equation, InputError> {
    if let Some(hamiltonian) = &equation.hamiltonian {
        (equation.q, equation.h) = convexity::stand_in(domain, hamiltonian);
    }
    equation.least_u = equation.find_least_u(domain, &places(domain, &equation))?;
    Ok(equation)
}

impl Problem {
    /// Checks the equation on the domain, and measures its exponents at the boundary.
    pub fn new(domain: Domain, equation: Equation) -> Result<Self, InputError> {
        equation.hamiltonian.iter().try_for_each(|h| convexity::check(&domain, h, &places(&domain, &equation)))?;
        let equation = prepared(&domain, equation)?;
        checks::check_form(&domain, &equation)?;
        let growth = equation.h.growth(equation.q)?;
        let mut samples = checks::check_values(&domain, &equation)?;
        let (domain, walls) = Walls::new(domain, &equation.walls, &[])?;
        let law = measure(&domain, &equation, growth, walls.as_ref())?;
        let mut problem = Self::assembled(domain, equation, law, walls)?;
        let is_undiscounted = |samples: &[(f64, Vec3, Local)]| samples.iter().all(|(_, _, local)| local.a == 0.0);
        if problem.has_features() || (is_undiscounted(&samples) && problem.equation.a.as_constant().is_none()) {
            let points = problem.revealing_points();
            problem.equation.hamiltonian.iter().try_for_each(|h| convexity::check(&problem.domain, h, &points))?;
            if problem.equation.g.is_some() {
                Arc::make_mut(&mut problem.equation).least_u =
                    problem.equation.find_least_u(&problem.domain, &points)?;
            }
            let sample = |&x: &Vec3| problem.checked(&x).map(|local| (problem.domain.gauge(&x), x, local));
            let found = || points.iter().map(sample).collect::<Result<Vec<_>, _>>();
            samples.extend(problem.foreseen(points.iter().copied().map(Centred), found)?);
        }
        let reads_u = (problem.has_added_terms() && terms::read_u(&problem, &samples)?) || problem.equation.g.is_some();
        problem.is_undiscounted = is_undiscounted(&samples) && !reads_u;
        Arc::make_mut(&mut problem.law).ergodic = problem.is_undiscounted && !problem.has_wall(WallKind::Exit);
        Ok(problem.balanced(&samples))
    }

    /// A problem that was solved before, with the law that it had then. Its terms are not judged again.
    pub fn with_law(domain: Domain, equation: Equation, law: Law) -> Result<Self, InputError> {
        let equation = if equation.is_tabulated { equation } else { prepared(&domain, equation)? };
        checks::check_form(&domain, &equation)?;
        if (0..domain.facets()).any(|facet| domain.face_of(facet) >= law.faces.len()) {
            return Err(InputError::new(
                "shape",
                "the boundary law has fewer faces than the domain",
                "measure it again",
            ));
        }
        let (domain, walls) = Walls::new(domain, &equation.walls, &law.walls)?;
        let mut problem = Self::assembled(domain, equation, law, walls)?;
        let revealing = if problem.has_features() { problem.revealing_points() } else { Vec::new() };
        let points = checks::points(&problem.domain)
            .into_iter()
            .chain(revealing.into_iter().map(|x| (problem.domain.gauge(&x), x)));
        let samples: Vec<_> = points.filter_map(|(gauge, x)| Some((gauge, x, problem.checked(&x).ok()?))).collect();
        problem.is_undiscounted |= !problem.has_added_terms()
            && problem.equation.g.is_none()
            && samples.iter().all(|(_, _, local)| local.a == 0.0);
        Ok(problem.balanced(&samples))
    }

    fn assembled(domain: Domain, equation: Equation, law: Law, walls: Option<Walls>) -> Result<Self, InputError> {
        let open = walls.as_ref().map(|walls| open::measure(&domain, &equation, law.growth, walls)).transpose()?;
        let features = Features::new(&domain, &equation);
        let (clock, balance) = (Clock::new(&domain, &equation, &features), Arc::default());
        let mut reentrant = if domain.is_convex() { Vec::new() } else { domain.seams() };
        let jumps = walls.as_ref().map_or(&[][..], Walls::junctions);
        reentrant.retain(|seam| seam.excess > 0.0 && jumps.iter().all(|jump| jump.facets != seam.facets));
        Ok(Self {
            domain,
            reentrant: reentrant.into(),
            walls: walls.map(|walls| Arc::new(walls.with_dear_exits(&law.dear_exits))),
            open: open.unwrap_or_default().into(),
            is_undiscounted: law.ergodic,
            equation: Arc::new(equation),
            has_usual_law: law.is_usual(),
            law: Arc::new(law),
            features: Arc::new(features),
            clock,
            balance,
            upwinded: false,
            whole_inradius: None,
        })
    }

    fn balanced(self, samples: &[(f64, Vec3, Local)]) -> Self {
        let samples: Vec<_> = samples.iter().map(|(gauge, x, local)| (*gauge, *x, self.linearised(x, local))).collect();
        let balance = Balance::new(&self, &samples);
        Self { upwinded: balance.peclet > CALM, balance: Arc::new(balance), ..self }
    }
}
