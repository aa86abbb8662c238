//! Kinks, steps, bumps and ripples of the coefficients, found from their formulas.
//!
//! Samples of a coefficient can miss any of these. The *arguments* of the operations that make them are smooth, so
//! samples of those miss nothing. They serve three times: to put sides of cells on the features that run along the mesh
//! (`lines`), to refine around those that are too narrow for their cell (`reveal`), and to integrate exactly across the
//! rest, which the assembly crate does.

mod lines;
mod moving;
mod reveal;
mod samples;

use blowup_formula::{Formula, Profile, Ridge};
use blowup_mesh::{Domain, Vec3};

use crate::Equation;
use crate::equation::nonlinearity::{P, U};
use crate::equation::{Key, checks};

pub use lines::crossings;
pub use reveal::Unresolved;
pub use samples::{Probe, Samples, slots, wanted};

/// The most features that are followed in one equation.
const MOST_FEATURES: usize = 2000;
/// A level that is this near an end of a range, relative to its length, is at the end.
const ROUNDING: f64 = 1e-9;

/// One operation that can make coefficients change abruptly.
pub struct Feature {
    /// The coefficients that have it.
    pub terms: Vec<Key>,
    /// How they depend on its argument.
    pub profile: Profile,
    /// That argument.
    pub argument: Formula,
}

/// The features of an equation that may show in its domain, each after those of its argument.
#[derive(Default)]
pub struct Features {
    /// The features.
    pub list: Vec<Feature>,
    /// Those of g and H that depend on the position and on the solution, each with its key.
    pub(crate) moving: Vec<(&'static str, Feature)>,
    /// For each narrow ridge among the `list`, a step on its crest.
    pub(crate) crests: Vec<Feature>,
    /// The term in which they became too many to follow.
    pub overflow: Option<Key>,
}

impl Feature {
    /// The values of the argument between which the coefficient is as smooth as a Gauss rule needs, in ascending order.
    pub fn levels(&self) -> &'static [f64] {
        match self.profile {
            Profile::Sigmoid => &[-19.0, -7.0, -2.5, 0.0, 2.5, 7.0, 19.0],
            Profile::Exponential => &[-36.0, -22.0, -12.0, -6.0, -2.5, 0.0, 2.5, 6.0, 12.0, 22.0, 36.0],
            Profile::Bell => &[-6.0, -4.7, -3.5, -2.5, -1.5, 0.0, 1.5, 2.5, 3.5, 4.7, 6.0],
            Profile::Kink | Profile::Step => &[0.0],
            _ => &[],
        }
    }

    /// Whether the feature may show where its argument has these exact bounds. A narrow one barely reaches into them.
    fn may_show_in(&self, bounds: [f64; 2]) -> bool {
        self.reaches(bounds, if self.profile == Profile::Pole { ROUNDING } else { 0.0 })
    }

    /// Whether the feature shows in a range that was sampled. A break on the side of a cell is not in it.
    fn shows_in(&self, range: [f64; 2]) -> bool {
        self.reaches(range, if self.profile == Profile::Exponential { 0.0 } else { ROUNDING })
    }

    fn reaches(&self, [low, high]: [f64; 2], rounding: f64) -> bool {
        // Over less than these spans, the function is close to a polynomial of the least order that is used.
        let span = match self.profile {
            Profile::Sigmoid => 6.0,
            Profile::Exponential => 12.0,
            Profile::Wave => 10.0,
            Profile::Bell => 2.5,
            _ => 0.0,
        };
        let slack = if (high - low).is_finite() { rounding * (high - low) } else { 0.0 };
        let [first, last] = match (self.profile, self.levels()) {
            (Profile::Wave, _) => [f64::NEG_INFINITY, f64::INFINITY],
            (Profile::Pole, _) => [-2.0 * slack, 2.0 * slack],
            (_, levels) => [levels[0], levels[levels.len() - 1]],
        };
        high - low > span && low + slack < last && high - slack > first
    }

    /// Whether it is a kink or a step.
    pub fn is_sharp(&self) -> bool {
        matches!(self.profile, Profile::Kink | Profile::Step)
    }

    /// Whether it is in a coefficient of the derivatives of u, so that what it does to them acts back on it.
    ///
    /// A ridge of a does the same, however narrow: if it is all the discount, u grows until it takes up the whole long-run cost.
    fn bends_u(&self) -> bool {
        self.terms.iter().any(|&term| term != Key::F && (term != Key::A || self.profile == Profile::Bell))
    }

    /// Whether σ has it.
    pub fn is_in_sigma(&self) -> bool {
        self.terms.contains(&Key::Sigma)
    }

    /// The unit normal of the parallel planes on which the argument is constant, if it has such.
    pub fn normal(&self, domain: &Domain) -> Option<Vec3> {
        (!self.argument.uses(3) && !self.argument.uses(4)).then_some(())?;
        let slopes = [0, 1, 2].map(|axis| self.argument.derivative(axis));
        let gradient = |(_, x): (f64, Vec3)| {
            Vec3::from_fn(|axis, _| slopes[axis].eval((x + domain.centre()).as_slice())).try_normalize(0.0)
        };
        let mut normals = checks::points(domain)
            .into_iter()
            .step_by(7)
            .filter_map(gradient)
            .filter(|normal| normal.sum().is_finite());
        normals.next().filter(|first| normals.all(|normal| are_parallel(&normal, first)))
    }
}

impl Features {
    pub(crate) fn new(domain: &Domain, equation: &Equation) -> Self {
        let (mut features, ranges) = (Self::default(), std::cell::LazyCell::new(|| slot_ranges(domain)));
        for (key, term) in [("g", &equation.g), ("hamiltonian", &equation.hamiltonian)] {
            let found = term.iter().filter_map(|term| term.formula()).flat_map(|formula| formula.features());
            let moving = found.filter(|found| {
                [0..U, U..P + 3].into_iter().all(|mut slots| slots.any(|slot| found.argument.uses(slot)))
            });
            features.moving.extend(
                moving.map(|found| {
                    (key, Feature { terms: Vec::new(), profile: found.profile, argument: found.argument })
                }),
            );
        }
        // Where g or H has a feature in the position alone, cells are split as for one of f.
        let further = equation.nonlinearities().filter_map(|term| Some((Key::F, term.formula()?)));
        let own = equation.coefficients().filter_map(|(term, coefficient)| Some((term, coefficient.formula()?)));
        for (term, formula) in own.chain(further) {
            let fixed = formula.features().filter(|found| (U..P + 3).all(|slot| !found.argument.uses(slot)));
            let by_flanks = |found: blowup_formula::Feature| match narrow_ridge(&found, domain, &ranges) {
                Some(Ridge { across, flanks, .. }) => {
                    features.crests.push(Feature { terms: vec![term], profile: Profile::Step, argument: across });
                    flanks
                }
                None => vec![found],
            };
            let fixed: Vec<_> = fixed.take(MOST_FEATURES + 1).flat_map(by_flanks).collect();
            for (count, found) in fixed.into_iter().enumerate() {
                if count.max(features.list.len()) == MOST_FEATURES {
                    features.overflow = Some(term);
                    return features;
                }
                let feature = Feature { terms: vec![term], profile: found.profile, argument: found.argument };
                // A power of v or d has its pole on the boundary, where the layers are made for it.
                let is_weight = [3, 4].iter().any(|&slot| feature.argument.as_power(slot).is_some());
                let is_same =
                    |known: &&mut Feature| known.profile == feature.profile && known.argument == feature.argument;
                if let Some(known) = features.list.iter_mut().find(is_same) {
                    known.terms.push(term);
                } else if !(is_weight && feature.profile == Profile::Pole)
                    && feature.may_show_in(feature.argument.bounds(&*ranges))
                {
                    features.list.push(feature);
                }
            }
        }
        features
    }

    /// Whether a coefficient has a feature other than a pole, which is usually the power that it is at the boundary.
    pub fn are_in(&self, key: &str) -> bool {
        self.list
            .iter()
            .any(|feature| feature.profile != Profile::Pole && feature.terms.iter().any(|term| term.name() == key))
    }
}

/// A feature as a ridge, if that is so narrow that cells of its own width would be too many.
fn narrow_ridge(found: &blowup_formula::Feature, domain: &Domain, ranges: &[[f64; 2]; 5]) -> Option<Ridge> {
    /// Such a ridge fits so many times into the domain. Panels would not hold the digits of a narrower one.
    const NARROW: std::ops::Range<f64> = 200.0..1e6;
    let is_narrow = |ridge: &Ridge| {
        let [low, high] = ridge.across.bounds(ranges);
        domain.dimension() > 1 && NARROW.contains(&(high - low))
    };
    found.as_ridge().filter(is_narrow)
}

/// Whether two unit vectors are parallel but for rounding.
pub(crate) fn are_parallel(a: &Vec3, b: &Vec3) -> bool {
    a.cross(b).norm() < ROUNDING
}

/// Ranges that hold x, y, z, v and d throughout a domain.
fn slot_ranges(domain: &Domain) -> [[f64; 2]; 5] {
    /// The bounds and the inradius come from samples, and may be short by this factor.
    const MARGIN: f64 = 1.1;
    let [low, high] = domain.bounds().map(|corner| corner * MARGIN + domain.centre());
    [[low.x, high.x], [low.y, high.y], [low.z, high.z], [0.0, f64::INFINITY], [0.0, MARGIN * domain.inradius()]]
}
