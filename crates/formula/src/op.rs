//! The operations that formulas are made of, and their values.

use std::hash::{Hash, Hasher};

use blowup_dense::Lanes;

/// A number compared by its bits, so that operations can be keys of a hash map.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bits(pub f64);

impl PartialEq for Bits {
    fn eq(&self, other: &Self) -> bool {
        self.0.to_bits() == other.0.to_bits()
    }
}

impl Eq for Bits {}

impl Hash for Bits {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.to_bits().hash(state);
    }
}

/// An operation on up to three operands `a`, `b` and `c`.
///
/// The common operations with one constant operand carry it themselves, which saves a step and a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Constant(Bits),
    Slot(usize),
    /// `a` plus a constant.
    Shift(Bits),
    /// `a` times a constant.
    Scale(Bits),
    /// `a` to a constant power.
    Raise(Exponent),
    Cbrt,
    Abs,
    Exp,
    Ln,
    Log10,
    Log2,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    Erf,
    /// −1, 0 or 1.
    Sign,
    /// 1 where `a > 0`, and otherwise 0.
    Positive,
    /// 1 where `a ≥ 0`, and otherwise 0.
    NonNegative,
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Atan2,
    Hypot,
    Min,
    Max,
    /// `b` where `a ≥ 0` and `c` where `a < 0`. Only derivatives contain it.
    Select,
    /// `b` where `a > 0`, and otherwise `c`. `a` counts the parts of a condition that hold.
    If,
}

impl Op {
    /// The number of operands.
    pub fn arity(self) -> usize {
        match self {
            Op::Constant(_) | Op::Slot(_) => 0,
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Pow | Op::Atan2 | Op::Hypot | Op::Min | Op::Max => 2,
            Op::Select | Op::If => 3,
            _ => 1,
        }
    }

    /// The value of the operation. It asks `operand` only for the operands that it has.
    #[inline(always)]
    pub fn apply(self, operand: impl Fn(usize) -> f64, slots: &[f64]) -> f64 {
        let (a, b) = (|| operand(0), || operand(1));
        match self {
            Op::Constant(value) => value.0,
            Op::Slot(slot) => slots.get(slot).copied().unwrap_or(f64::NAN),
            Op::Shift(term) => a() + term.0,
            Op::Scale(factor) => a() * factor.0,
            Op::Raise(exponent) => exponent.raise(a()),
            Op::Cbrt => a().cbrt(),
            Op::Abs => a().abs(),
            Op::Exp => a().exp(),
            Op::Ln => a().ln(),
            Op::Log10 => a().log10(),
            Op::Log2 => a().log2(),
            Op::Sin => a().sin(),
            Op::Cos => a().cos(),
            Op::Tan => a().tan(),
            Op::Asin => a().asin(),
            Op::Acos => a().acos(),
            Op::Atan => a().atan(),
            Op::Sinh => a().sinh(),
            Op::Cosh => a().cosh(),
            Op::Tanh => a().tanh(),
            Op::Asinh => a().asinh(),
            Op::Acosh => a().acosh(),
            Op::Atanh => a().atanh(),
            Op::Erf => libm::erf(a()),
            Op::Add => a() + b(),
            Op::Sub => a() - b(),
            Op::Mul => a() * b(),
            Op::Div => a() / b(),
            Op::Pow => a().powf(b()),
            Op::Atan2 => a().atan2(b()),
            Op::Hypot => a().hypot(b()),
            // `f64::min` and `f64::max` drop a NaN, which would hide a mistake in the formula.
            Op::Min | Op::Max | Op::Select | Op::If | Op::Sign | Op::Positive | Op::NonNegative if a().is_nan() => {
                f64::NAN
            }
            Op::Min | Op::Max if b().is_nan() => f64::NAN,
            Op::Min => a().min(b()),
            Op::Max => a().max(b()),
            Op::Select => operand(if a() >= 0.0 { 1 } else { 2 }),
            Op::If => operand(if a() > 0.0 { 1 } else { 2 }),
            Op::Sign => f64::from(a() > 0.0) - f64::from(a() < 0.0),
            Op::Positive => f64::from(a() > 0.0),
            Op::NonNegative => f64::from(a() >= 0.0),
        }
    }

    /// The same in each lane. The commonest operations do all lanes at once.
    #[inline(always)]
    pub fn apply_lanes(self, operand: impl Fn(usize) -> Lanes, slots: &[Lanes]) -> Lanes {
        match self {
            Op::Slot(slot) => slots.get(slot).copied().unwrap_or(Lanes::splat(f64::NAN)),
            Op::Shift(term) => operand(0) + term.0,
            Op::Scale(factor) => operand(0) * factor.0,
            Op::Raise(Exponent::Two) => operand(0) * operand(0),
            Op::Raise(Exponent::Half) => operand(0).map(f64::sqrt),
            Op::Raise(Exponent::General(exponent)) => operand(0).powf(exponent.0),
            Op::Exp => operand(0).exp(),
            Op::Ln => operand(0).ln(),
            Op::Add => operand(0) + operand(1),
            Op::Sub => operand(0) - operand(1),
            Op::Mul => operand(0) * operand(1),
            Op::Div => operand(0) / operand(1),
            _ => self.apply_by_lane(&[operand(0), operand(1), operand(2)]),
        }
    }

    #[inline(never)]
    fn apply_by_lane(self, operands: &[Lanes; 3]) -> Lanes {
        Lanes::from_fn(|lane| self.apply(|i| operands[i].0[lane], &[]))
    }
}

/// A constant exponent, sorted by the cheapest way to raise a number to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Exponent {
    Two,
    Half,
    /// A small multiple of one half, given as the number of halves.
    Halves(i32),
    General(Bits),
}

impl Exponent {
    /// Beyond this, repeated multiplication loses more digits than its speed is worth.
    const LARGEST_BY_MULTIPLICATION: f64 = 16.0;

    pub fn new(value: f64) -> Self {
        if value == 2.0 {
            Self::Two
        } else if value == 0.5 {
            Self::Half
        } else if value.abs() <= Self::LARGEST_BY_MULTIPLICATION && (2.0 * value).fract() == 0.0 {
            Self::Halves((2.0 * value) as i32)
        } else {
            Self::General(Bits(value))
        }
    }

    pub fn value(self) -> f64 {
        match self {
            Self::Two => 2.0,
            Self::Half => 0.5,
            Self::Halves(halves) => f64::from(halves) / 2.0,
            Self::General(value) => value.0,
        }
    }

    #[inline(always)]
    fn raise(self, base: f64) -> f64 {
        match self {
            Self::Two => base * base,
            Self::Half => base.sqrt(),
            Self::Halves(halves) => {
                let count = halves.unsigned_abs();
                // Adding zero turns −0 into 0, whose negative half powers are +∞ as with `powf`.
                let mut product = if count % 2 == 1 { (base + 0.0).sqrt() } else { 1.0 };
                let (mut square, mut remaining) = (base, count / 2);
                while remaining > 0 {
                    if remaining % 2 == 1 {
                        product *= square;
                    }
                    square *= square;
                    remaining /= 2;
                }
                if halves < 0 { 1.0 / product } else { product }
            }
            Self::General(value) => base.powf(value.0),
        }
    }
}
