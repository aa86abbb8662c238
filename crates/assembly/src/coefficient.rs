//! The functions of position in the equation: numbers, formulas and closures.

use std::cell::{OnceCell, RefCell};
use std::sync::Arc;

use blowup_dense::{LANES, Lanes};
use blowup_formula::{Formula, Scope};
use blowup_mesh::{Domain, Vec3};

/// The point at which a coefficient is wanted.
pub struct Site<'a> {
    /// The first coordinate.
    pub x: f64,
    /// The second coordinate, or 0.
    pub y: f64,
    /// The third coordinate, or 0.
    pub z: f64,
    domain: &'a Domain,
    local: Vec3,
    v: OnceCell<f64>,
    d: OnceCell<f64>,
}

impl<'a> Site<'a> {
    /// The site at a local point of a domain.
    #[inline]
    pub fn new(domain: &'a Domain, local: &Vec3) -> Self {
        let [x, y, z] = (local + domain.centre()).into();
        Self { x, y, z, domain, local: *local, v: OnceCell::new(), d: OnceCell::new() }
    }

    /// The domain's defining function here.
    pub fn v(&self) -> f64 {
        *self.v.get_or_init(|| self.domain.v(&self.local))
    }

    /// The distance to the boundary.
    pub fn d(&self) -> f64 {
        *self.d.get_or_init(|| self.domain.d(&self.local))
    }
}

/// A point for each lane.
pub(crate) struct Sites<'a> {
    domain: &'a Domain,
    pub local: &'a [Vec3; LANES],
    /// x, y, z, v and d, and which of them are known yet.
    slots: RefCell<([Lanes; 5], [bool; 5])>,
    /// For closures.
    single: OnceCell<Vec<Site<'a>>>,
}

impl<'a> Sites<'a> {
    #[inline]
    pub fn new(domain: &'a Domain, local: &'a [Vec3; LANES]) -> Self {
        Self { domain, local, slots: RefCell::default(), single: OnceCell::new() }
    }

    fn evaluate(&self, formula: &Formula, uses: &[bool; 5]) -> Lanes {
        let (slots, known) = &mut *self.slots.borrow_mut();
        for slot in 0..5 {
            if uses[slot] && !std::mem::replace(&mut known[slot], true) {
                slots[slot] = match slot {
                    3 => Lanes::from_fn(|lane| self.domain.v(&self.local[lane])),
                    4 => Lanes::from_fn(|lane| self.domain.d(&self.local[lane])),
                    axis => Lanes::from_fn(|lane| self.local[lane][axis] + self.domain.centre()[axis]),
                };
            }
        }
        formula.eval_lanes(slots)
    }

    fn call(&self, closure: &dyn Fn(&Site) -> f64) -> Lanes {
        let sites = self.single.get_or_init(|| self.local.iter().map(|x| Site::new(self.domain, x)).collect());
        Lanes::from_fn(|lane| closure(&sites[lane]))
    }
}

/// A function of position. Make one from a number, from a closure `|p: &Site| …`, or from a [`Formula`].
#[derive(Clone)]
pub struct Coefficient(Kind);

#[derive(Clone)]
enum Kind {
    Constant(f64),
    Formula { formula: Arc<Formula>, uses: [bool; 5] },
    Closure(Arc<dyn Fn(&Site) -> f64 + Send + Sync>),
}

impl Coefficient {
    /// The variables of a coefficient's formula: as many of `x`, `y` and `z` as there are dimensions, `v`, `d`, and the
    /// distance `r` from the origin.
    pub fn scope(dimension: usize) -> Scope {
        let axis = |k: usize| if k < dimension { ["x", "y", "z"][k] } else { "" };
        Scope::new(&[axis(0), axis(1), axis(2), "v", "d"]).length("r", dimension)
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
        }
    }

    #[inline(always)]
    pub(crate) fn at_lanes(&self, sites: &Sites) -> Lanes {
        match &self.0 {
            Kind::Constant(value) => Lanes::splat(*value),
            Kind::Formula { formula, uses } => sites.evaluate(formula, uses),
            Kind::Closure(closure) => sites.call(&**closure),
        }
    }

    /// `variable` counts through x, y, z, v and d.
    pub(crate) fn may_use(&self, variable: usize) -> bool {
        match &self.0 {
            Kind::Constant(_) => false,
            Kind::Formula { uses, .. } => uses[variable],
            Kind::Closure(_) => true,
        }
    }

    /// Whether the value is sure to stay when a variable is reflected about `centre`, or if `odd`, to change only its sign.
    pub(crate) fn has_parity(&self, variable: usize, centre: f64, odd: bool) -> bool {
        match &self.0 {
            Kind::Constant(value) => !odd || *value == 0.0,
            Kind::Formula { formula, .. } => formula.is_odd_about(variable, centre) == Some(odd),
            Kind::Closure(_) => false,
        }
    }

    pub(crate) fn formula(&self) -> Option<&Formula> {
        if let Kind::Formula { formula, .. } = &self.0 { Some(formula) } else { None }
    }

    pub(crate) fn as_constant(&self) -> Option<f64> {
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
