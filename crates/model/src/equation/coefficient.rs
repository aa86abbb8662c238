//! The functions of position in the equation: numbers, formulas and closures.

use std::sync::Arc;

use blowup_dense::Lanes;
use blowup_formula::{Formula, Scope};
use blowup_mesh::{Centred, Domain};

use super::bulk;
use super::site::{Site, Sites};

/// A function of position. Make one from a number, from a closure `|p: &Site| …`, or from a [`Formula`].
#[derive(Clone)]
pub struct Coefficient(Kind);

#[derive(Clone)]
enum Kind {
    Constant(f64),
    Formula { formula: Arc<Formula>, uses: [bool; 5] },
    Closure(Arc<dyn Fn(&Site) -> f64 + Send + Sync>),
    Bulk(bulk::Closure),
}

impl Coefficient {
    /// The variables of a coefficient's formula: as many of `x`, `y` and `z` as there are dimensions, `v`, `d`, and the
    /// distance `r` from the origin.
    pub fn scope(dimension: usize) -> Scope {
        let axis = |k: usize| if k < dimension { ["x", "y", "z"][k] } else { "" };
        Scope::new(&[axis(0), axis(1), axis(2), "v", "d"]).length("r", dimension)
    }

    /// From a closure that gives a value for each of many points, which suits one that is dear to call.
    ///
    /// The solver gathers hundreds of points for most calls. A list of the wrong length counts as NaN.
    pub fn in_bulk(closure: impl Fn(&Domain, &[Centred]) -> Vec<f64> + Send + Sync + 'static) -> Self {
        Self(Kind::Bulk(Arc::new(closure)))
    }

    pub(super) fn bulk(&self) -> Option<bulk::Closure> {
        if let Kind::Bulk(closure) = &self.0 { Some(closure.clone()) } else { None }
    }

    /// The value at a site.
    #[inline]
    pub fn at(&self, site: &Site) -> f64 {
        match &self.0 {
            Kind::Constant(value) => *value,
            Kind::Formula { formula, uses } => formula.eval(&[
                site.x,
                site.y,
                site.z,
                if uses[3] { site.v() } else { 0.0 },
                if uses[4] { site.d() } else { 0.0 },
            ]),
            Kind::Closure(closure) => closure(site),
            Kind::Bulk(closure) => bulk::value(closure, site.domain(), site.centred()),
        }
    }

    /// The values at many points of a domain.
    pub fn at_all(&self, domain: &Domain, points: &[Centred]) -> Vec<f64> {
        match &self.0 {
            Kind::Bulk(closure) => bulk::call(closure, domain, points),
            _ => points.iter().map(|x| self.at(&Site::new(domain, x))).collect(),
        }
    }

    #[inline(always)]
    pub(crate) fn at_lanes(&self, sites: &Sites) -> Lanes {
        match &self.0 {
            Kind::Constant(value) => Lanes::splat(*value),
            Kind::Formula { formula, uses } => sites.evaluate(formula, uses),
            Kind::Bulk(closure) => {
                Lanes::from_fn(|lane| bulk::value(closure, sites.domain, Centred(sites.local[lane])))
            }
            Kind::Closure(closure) => {
                let sites = sites.each();
                Lanes::from_fn(|lane| closure(&sites[lane]))
            }
        }
    }

    /// `variable` counts through x, y, z, v and d.
    pub(crate) fn may_use(&self, variable: usize) -> bool {
        match &self.0 {
            Kind::Constant(_) => false,
            Kind::Formula { uses, .. } => uses[variable],
            Kind::Closure(_) | Kind::Bulk(_) => true,
        }
    }

    /// Whether the value is sure to stay when a variable is reflected about `centre`, or if `odd`, to change only its sign.
    pub(crate) fn has_parity(&self, variable: usize, centre: f64, odd: bool) -> bool {
        match &self.0 {
            Kind::Constant(value) => !odd || *value == 0.0,
            Kind::Formula { formula, .. } => formula.is_odd_about(variable, centre) == Some(odd),
            Kind::Closure(_) | Kind::Bulk(_) => false,
        }
    }

    /// The formula, unless this is a number or a closure.
    pub fn formula(&self) -> Option<&Formula> {
        if let Kind::Formula { formula, .. } = &self.0 { Some(formula) } else { None }
    }

    /// The value, if it is the same everywhere by its form.
    pub fn as_constant(&self) -> Option<f64> {
        if let Kind::Constant(value) = self.0 { Some(value) } else { None }
    }
}

impl From<f64> for Coefficient {
    fn from(value: f64) -> Self {
        Self(Kind::Constant(value))
    }
}

/// The formula must have been parsed in [`Coefficient::scope`].
impl From<Formula> for Coefficient {
    fn from(formula: Formula) -> Self {
        let uses = std::array::from_fn(|slot| formula.uses(slot));
        Self(formula.as_constant().map_or_else(|| Kind::Formula { formula: Arc::new(formula), uses }, Kind::Constant))
    }
}

impl<F: Fn(&Site) -> f64 + Send + Sync + 'static> From<F> for Coefficient {
    fn from(closure: F) -> Self {
        Self(Kind::Closure(Arc::new(closure)))
    }
}
