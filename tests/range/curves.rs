//! Coefficients of one variable as modellers write them, each as text and as a function.

use std::rc::Rc;

use crate::draw::Draw;

/// In the text, `@` stands for the variable.
#[derive(Clone)]
pub struct Curve {
    pub text: String,
    /// From the variable, and a value of it that tells on which side of each step it counts.
    pub value: Rc<dyn Fn(f64, f64) -> f64>,
    /// Its kinks and steps, and the places around its narrow parts.
    pub marks: Vec<f64>,
}

impl Curve {
    pub fn new(text: String, marks: &[f64], value: impl Fn(f64, f64) -> f64 + 'static) -> Self {
        Self { text, value: Rc::new(value), marks: marks.to_vec() }
    }

    pub fn constant(value: f64) -> Self {
        Self::new(format!("{value:?}"), &[], move |_, _| value)
    }

    /// This plus a multiple of another.
    pub fn plus(self, factor: f64, other: Self) -> Self {
        let text = format!("{} + {factor:?} * {}", self.text, other.text);
        Self::new(text, &[self.marks, other.marks].concat(), move |x, side| {
            (self.value)(x, side) + factor * (other.value)(x, side)
        })
    }

    pub fn of(&self, variable: &str) -> String {
        self.text.replace('@', variable)
    }
}

/// The error function, by its series of positive terms.
fn erf(x: f64) -> f64 {
    let terms = (1..200).scan(x, |term, k| Some(std::mem::replace(term, *term * 2.0 * x * x / f64::from(2 * k + 1))));
    if x.abs() > 6.0 { x.signum() } else { terms.sum::<f64>() * std::f64::consts::FRAC_2_SQRT_PI * (-x * x).exp() }
}

impl Draw {
    fn place(&mut self, [low, high]: [f64; 2]) -> f64 {
        let share = match self.below(10) {
            0 => f64::from(1 + self.below(3)) / 4.0,
            1 => 1.0 - self.rounded(2e-3, 0.05),
            _ => self.between(0.03, 0.97),
        };
        low + share * (high - low)
    }

    /// A step from 0 to 1 or back, in one of its spellings.
    pub fn step(&mut self, ends: [f64; 2]) -> Curve {
        let (c, way) = (self.place(ends), self.sign());
        let excess = if way > 0.0 { format!("(@ - {c:?})") } else { format!("({c:?} - @)") };
        let text = match self.below(6) {
            0 | 1 => format!("(1 + tanh(1e9 * {excess})) / 2"),
            2 => format!("(1 + sign{excess}) / 2"),
            3 => format!("(1 + {excess} / abs{excess}) / 2"),
            _ => format!("if(@ {} {c:?}, 1, 0)", if way > 0.0 { ">" } else { "<=" }),
        };
        Curve::new(text, &[c], move |_, side| f64::from(way * (side - c) > 0.0))
    }

    /// A shape with values from 0 to about 1.
    pub fn shape(&mut self, ends: [f64; 2]) -> Curve {
        let (c, size, way) = (self.place(ends), ends[1] - ends[0], self.sign());
        let (width, narrow) = (size * self.rounded(0.01, 0.3), size * self.rounded(1e-4, 0.1));
        let around = |width: f64| [-24.0, -8.0, -4.0, -2.0, -1.0, 0.0, 1.0, 2.0, 4.0, 8.0, 24.0].map(|k| c + k * width);
        let from = |scale: f64| format!("((@ - {c:?}) / {scale:?})");
        match self.below(16) {
            0..3 => self.step(ends),
            3..6 => {
                Curve::new(format!("max(0, {})", from(way * size)), &[c], move |x, _| (way * (x - c) / size).max(0.0))
            }
            6 => Curve::new(format!("abs{}", from(size)), &[c], move |x, _| ((x - c) / size).abs()),
            7 | 8 => Curve::new(format!("{}^2", from(size)), &[], move |x, _| ((x - c) / size).powi(2)),
            9 => Curve::new(format!("exp(-{}^2)", from(narrow)), &around(narrow), move |x, _| {
                (-((x - c) / narrow).powi(2)).exp()
            }),
            10 => Curve::new(format!("max(0, 1 - {}^2)", from(width)), &[c - width, c + width], move |x, _| {
                (1.0 - ((x - c) / width).powi(2)).max(0.0)
            }),
            11 => {
                let [low, high] = [c - narrow, c + narrow];
                Curve::new(format!("if(@ > {low:?} and @ < {high:?}, 1, 0)"), &[low, high], move |_, side| {
                    f64::from(side > low && side < high)
                })
            }
            12 => Curve::new(format!("1 / (1 + exp{})", from(way * narrow)), &around(narrow), move |x, _| {
                1.0 / (1.0 + (way * (x - c) / narrow).exp())
            }),
            13 => Curve::new(format!("(1 + erf{}) / 2", from(narrow)), &around(narrow), move |x, _| {
                0.5 + 0.5 * erf((x - c) / narrow)
            }),
            14 => {
                let wave = size * self.rounded(0.03, 0.3);
                Curve::new(format!("(1 + sin{}) / 2", from(wave)), &[], move |x, _| 0.5 + 0.5 * ((x - c) / wave).sin())
            }
            _ => Curve::new(format!("min(1, abs{})", from(width)), &[c - width, c, c + width], move |x, _| {
                ((x - c) / width).abs().min(1.0)
            }),
        }
    }

    /// A positive level that, with some `chance`, rises by up to this `factor` in part of the range.
    pub fn varied(&mut self, level: f64, ends: [f64; 2], chance: f64, factor: f64) -> Curve {
        let curve = Curve::constant(level);
        if self.chance(chance) { curve.plus(level * self.rounded(0.1, factor), self.shape(ends)) } else { curve }
    }
}
