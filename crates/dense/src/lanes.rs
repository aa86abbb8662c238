//! Several numbers that are worked on as one, so that a loop over cells fills the processor's vectors.

use std::f64::consts::{FRAC_1_SQRT_2, LOG2_E};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// How many numbers go together.
pub const LANES: usize = 8;

/// ln 2 in two parts. The first has so few bits that its products with exponents are exact.
const LN_2_PARTS: [f64; 2] = [0.693_359_375, -2.121_944_400_546_905_8e-4];
/// 2⁵², whose last bit is worth 1.
const UNIT_BIT: f64 = (1_u64 << 52) as f64;

/// One number for each of several cells. Operations act on every lane.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lanes<T = f64>(pub [T; LANES]);

/// Runs a job with the widest vector instructions that the processor has.
///
/// Only code that is inlined into the job may use them, so mark it and what it calls `#[inline(always)]`.
#[inline(always)]
pub fn vectorised<R>(job: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(job)
}

/// The processor's vector instructions, for a job that is too long to be compiled for their absence too.
#[derive(Clone, Copy)]
pub struct Vectors(pulp::Arch);

impl Vectors {
    /// `None` if it has none that are worth the name.
    #[inline(always)]
    pub fn detect() -> Option<Self> {
        Some(pulp::Arch::new()).filter(|arch| !matches!(arch, pulp::Arch::Scalar)).map(Self)
    }

    /// Like [`vectorised`].
    #[inline(always)]
    pub fn run<R>(self, job: impl FnOnce() -> R) -> R {
        assert!(!matches!(self.0, pulp::Arch::Scalar));
        self.0.dispatch(job)
    }
}

/// Replaces each number by its exponential.
pub fn exponentiate(values: &mut [f64]) {
    vectorised(
        #[inline(always)]
        || {
            let (whole, rest) = values.as_chunks_mut();
            for values in whole {
                *values = Lanes(*values).exp().0;
            }
            rest.iter_mut().for_each(|value| *value = value.exp());
        },
    );
}

impl<T: Copy + Default> Lanes<T> {
    /// The same value in every lane.
    #[inline(always)]
    pub fn splat(value: T) -> Self {
        Self([value; LANES])
    }

    /// The values of a function of the lane's number.
    #[inline(always)]
    pub fn from_fn(mut value: impl FnMut(usize) -> T) -> Self {
        let mut lanes = Self::default();
        for (lane, entry) in lanes.0.iter_mut().enumerate() {
            *entry = value(lane);
        }
        lanes
    }

    /// Applies a function to each lane.
    #[inline(always)]
    pub fn map<U: Copy + Default>(self, function: impl Fn(T) -> U) -> Lanes<U> {
        Lanes::from_fn(|lane| function(self.0[lane]))
    }

    /// Whether a test holds in every lane.
    #[inline(always)]
    pub fn all(self, holds: impl Fn(T) -> bool) -> bool {
        self.0.iter().fold(true, |all, &value| all & holds(value))
    }
}

impl Lanes {
    /// The sum over the lanes.
    #[inline(always)]
    pub fn sum(self) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.0;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }

    /// The exponential, to about two units in the last place.
    #[inline(always)]
    pub fn exp(self) -> Self {
        if !self.all(|x| x.abs() < 700.0) {
            return self.one_by_one(f64::exp);
        }
        // The sum rounds to a whole power of two, and holds that in its last bits.
        let shifted = self * LOG2_E + 1.5 * UNIT_BIT;
        let power = shifted - 1.5 * UNIT_BIT;
        let rest = self - power * LN_2_PARTS[0] - power * LN_2_PARTS[1];
        const TAYLOR: [f64; 12] = {
            let (mut terms, mut k) = ([0.5; 12], 1);
            while k < 12 {
                (terms[k], k) = (terms[k - 1] / (k + 2) as f64, k + 1);
            }
            terms
        };
        (rest.polynomial(&TAYLOR) * (rest * rest) + rest + 1.0)
            * shifted.map(|x| f64::from_bits((x.to_bits() + 1023) << 52))
    }

    /// The natural logarithm, to about two units in the last place.
    #[inline(always)]
    pub fn ln(self) -> Self {
        if !self.all(|x| (x > 1e-307) & (x < 1e307)) {
            return self.one_by_one(f64::ln);
        }
        // x = 2^power·m, with m between √½ and √2, and ln m = 2 artanh s.
        let bits = self.map(|x| x.to_bits() + (1_f64.to_bits() - FRAC_1_SQRT_2.to_bits()));
        let power = bits.map(|bits| f64::from_bits(bits >> 52 | UNIT_BIT.to_bits())) - (UNIT_BIT + 1023.0);
        let m = bits.map(|bits| f64::from_bits((bits & ((1 << 52) - 1)) + FRAC_1_SQRT_2.to_bits()));
        let s = (m - 1.0) / (m + 1.0);
        let series = (s * s).polynomial(&[3.0, 5.0, 7.0, 9.0, 11.0, 13.0, 15.0, 17.0, 19.0, 21.0].map(|k| 2.0 / k));
        power * LN_2_PARTS[0] + (s * 2.0 + (series * (s * s * s) + power * LN_2_PARTS[1]))
    }

    /// A power. Its error in units of the last place is about the logarithm of the result.
    #[inline(always)]
    pub fn powf(self, exponent: f64) -> Self {
        if self.all(|x| (x > 0.0) & (x < f64::INFINITY)) && exponent.is_finite() {
            (self.ln() * exponent).exp()
        } else {
            self.one_by_one(|x| x.powf(exponent))
        }
    }

    #[cold]
    #[inline(never)]
    fn one_by_one(self, function: impl Fn(f64) -> f64) -> Self {
        self.map(function)
    }

    /// The even and the odd terms are summed apart, which halves the time that each step waits for the last.
    #[inline(always)]
    fn polynomial<const N: usize>(self, terms: &[f64; N]) -> Self {
        let (square, mut even, mut odd) = (self * self, Self::splat(terms[N - 2]), Self::splat(terms[N - 1]));
        for k in (0..N / 2 - 1).rev() {
            (even, odd) = (even * square + terms[2 * k], odd * square + terms[2 * k + 1]);
        }
        even + odd * self
    }
}

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl<T: Copy + Default + $name<Output = T>> $name for Lanes<T> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::from_fn(|lane| self.0[lane].$method(other.0[lane]))
            }
        }

        impl $name<f64> for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::splat(other))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl<T: Copy + Default + Neg<Output = T>> Neg for Lanes<T> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self.map(T::neg)
    }
}
