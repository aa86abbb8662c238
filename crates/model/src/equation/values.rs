//! The coefficients at one point, and at one point in each lane.

use blowup_dense::Lanes;
use blowup_mesh::{Domain, Mat3, Vec3};

use super::site::Sites;
use super::{Equation, Volatility};
use crate::Site;

/// The terms without a derivative: a, b, f, the components of μ, and the clock, which multiplies λ.
pub const TERMS: usize = 7;

/// The place of the clock among them.
pub const CLOCK: usize = 6;

/// The coefficients at one point.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Local {
    /// The discount rate.
    pub a: f64,
    /// The weight of the gradient term.
    pub b: f64,
    /// The running cost of the state.
    pub f: f64,
    /// A = σσᵀ/2, with zeros beyond the dimension.
    pub diffusion: Mat3,
    /// The background drift.
    pub mu: Vec3,
}

/// The coefficients at a point in each lane.
pub struct LocalLanes {
    /// a, b, f, the components of μ, and the clock.
    pub terms: [Lanes; TERMS],
    /// A by rows, of which there are as many as dimensions.
    pub diffusion: [Lanes; 9],
}

impl Equation {
    pub(crate) fn local(&self, domain: &Domain, x: &Vec3) -> Local {
        let site = Site::new(domain, x);
        let mu = Vec3::from_fn(|axis, _| self.mu.get(axis).map_or(0.0, |mu| mu.at(&site)));
        Local {
            a: self.a.at(&site),
            b: self.b.at(&site),
            f: self.f.at(&site),
            diffusion: self.diffusion(domain.dimension(), &site),
            mu,
        }
    }

    #[inline]
    pub(crate) fn diffusion(&self, dimension: usize, site: &Site) -> Mat3 {
        let isotropic =
            |value: f64| Mat3::from_diagonal(&Vec3::from_fn(|axis, _| if axis < dimension { value } else { 0.0 }));
        self.added_noise.unwrap_or_default()
            + match &self.sigma {
                Volatility::Standard => isotropic(1.0),
                Volatility::Scalar(sigma) => isotropic(0.5 * sigma.at(site).powi(2)),
                Volatility::Matrix(rows) => {
                    let column = |j: usize| Vec3::from_fn(|i, _| rows.get(i).map_or(0.0, |row| row[j].at(site)));
                    (0..rows[0].len()).map(column).map(|column| column * column.transpose() * 0.5).sum()
                }
            }
    }

    #[inline(always)]
    pub(crate) fn diffusion_lanes(&self, d: usize, sites: &Sites) -> [Lanes; 9] {
        let mut diffusion = [Lanes::default(); 9];
        let isotropic = match &self.sigma {
            Volatility::Standard => Lanes::splat(1.0),
            Volatility::Scalar(sigma) => sigma.at_lanes(sites).map(|sigma| 0.5 * sigma * sigma),
            Volatility::Matrix(rows) => {
                let column = |source: usize| {
                    [0, 1, 2].map(|axis| rows.get(axis).map_or(Lanes::default(), |row| row[source].at_lanes(sites)))
                };
                for column in (0..rows[0].len()).map(column) {
                    for (k, entry) in diffusion[..d * d].iter_mut().enumerate() {
                        *entry = *entry + column[k / d] * column[k % d] * 0.5;
                    }
                }
                return diffusion;
            }
        };
        (0..d).for_each(|axis| diffusion[axis * (d + 1)] = isotropic);
        diffusion
    }

    pub(crate) fn diffusion_varies(&self) -> bool {
        match &self.sigma {
            Volatility::Standard => false,
            Volatility::Scalar(sigma) => sigma.as_constant().is_none(),
            Volatility::Matrix(rows) => rows.iter().flatten().any(|entry| entry.as_constant().is_none()),
        }
    }
}
