//! Dense kernels on matrices that are stored by columns in plain slices.
//!
//! Most of a solve is spent on matrices of 5 to 100 rows, where a general library spends more on planning than on
//! arithmetic. Those have a kernel of their own, with vector instructions chosen at run time. Large ones go to faer.
//! Work that is the same for every cell is done on [`Lanes`], for several cells at once.

mod condensation;
mod contraction;
mod elimination;
mod lanes;
mod product;
mod short;
pub mod threads;

use std::ops::{Add, Div, Mul, Neg, Sub};

pub use condensation::Condensation;
pub use contraction::{Entry, contract_pairs};
pub use elimination::Elimination;
pub use lanes::{LANES, Lanes, Vectors, exponentiate, vectorised};
pub use product::{Columns, add_product};

/// `f32` or `f64`.
pub trait Real:
    faer::traits::RealField
    + Copy
    + Default
    + Into<f64>
    + Add<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
    + Sub<Output = Self>
    + Div<Output = Self>
{
    /// The nearest number of this type.
    fn rounded(value: f64) -> Self;

    /// self·a + b in one instruction, where the processor has it.
    fn fused(self, a: Self, b: Self) -> Self;
}

macro_rules! real {
    ($type:ty) => {
        impl Real for $type {
            #[inline(always)]
            fn rounded(value: f64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn fused(self, a: Self, b: Self) -> Self {
                self.mul_add(a, b)
            }
        }
    };
}
real!(f32);
real!(f64);
