//! The points at which coefficients are evaluated, with v and d found only when they are read.

use std::cell::{OnceCell, RefCell};

use blowup_dense::{LANES, Lanes};
use blowup_formula::Formula;
use blowup_mesh::{Centred, Domain, Vec3};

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

    /// The domain.
    pub fn domain(&self) -> &'a Domain {
        self.domain
    }

    /// The point, relative to the domain's centre.
    pub fn centred(&self) -> Centred {
        Centred(self.local)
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
pub struct Sites<'a> {
    pub(crate) domain: &'a Domain,
    /// Relative to the centre.
    pub local: &'a [Vec3; LANES],
    /// x, y, z, v and d, and which of them are known yet.
    slots: RefCell<([Lanes; 5], [bool; 5])>,
    /// For closures.
    single: OnceCell<Vec<Site<'a>>>,
}

impl<'a> Sites<'a> {
    /// The sites at these local points.
    #[inline]
    pub fn new(domain: &'a Domain, local: &'a [Vec3; LANES]) -> Self {
        Self { domain, local, slots: RefCell::default(), single: OnceCell::new() }
    }

    pub(crate) fn evaluate(&self, formula: &Formula, uses: &[bool; 5]) -> Lanes {
        formula.eval_lanes(&self.slots(uses))
    }

    /// x, y, z, v and d, as far as they are used.
    #[inline]
    pub(crate) fn slots(&self, uses: &[bool; 5]) -> [Lanes; 5] {
        let (slots, known) = &mut *self.slots.borrow_mut();
        for slot in 0..5 {
            if uses[slot] && !std::mem::replace(&mut known[slot], true) {
                slots[slot] = match slot {
                    3 => self.domain.v_lanes(self.local),
                    4 => Lanes::from_fn(|lane| self.domain.d(&self.local[lane])),
                    axis => Lanes::from_fn(|lane| self.local[lane][axis] + self.domain.centre()[axis]),
                };
            }
        }
        *slots
    }

    /// The site in each lane.
    pub(crate) fn each(&self) -> &[Site<'a>] {
        self.single.get_or_init(|| self.local.iter().map(|x| Site::new(self.domain, x)).collect())
    }
}
