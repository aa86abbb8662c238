//! How exactly a file gives its coordinates. Each axis is judged apart, for each may have its own unit.

use crate::point::Point;

/// So many coordinates of each axis show the digits that a file uses.
const SAMPLE: usize = 2000;
/// Fewer coordinates than this were typed, and are exact.
const FEW: usize = 24;
/// Short numbers are trusted to this many digits, if they are few and if they are many.
const LEAST_DIGITS: [i32; 2] = [9, 5];
/// The digits of single precision, and those of double precision that survive a mesher.
const SINGLE_DIGITS: i32 = 7;
const MOST_DIGITS: i32 = 14;
/// Rounding is taken to be this many units of the last digit.
const LAST_DIGITS: f64 = 1.5;
/// The least and the greatest rounding, as shares of the size.
const ROUNDING: [f64; 2] = [1e-11, 1e-3];
/// An axis with this many values, most of which end at the same digit, was rounded there.
const MANY_VALUES: usize = 16;
/// Nodes within this share of the size are one, however many digits they have: one may have been in single precision.
const LEAST_GAP: f64 = 2e-6;
/// Along an axis, the size of a domain counts as at most this many times its extent.
const THINNESS: f64 = 8.0;

/// The least and the greatest coordinates.
pub(crate) fn bounds(points: &[[f64; 3]]) -> [Point; 2] {
    let start = [Point::repeat(f64::INFINITY), Point::repeat(f64::NEG_INFINITY)];
    points.iter().fold(start, |[low, high], &x| [low.inf(&x.into()), high.sup(&x.into())])
}

pub(crate) struct Precision {
    /// The least coordinates.
    low: Point,
    /// The diagonal of the bounding box, or less along a thin axis.
    pub sizes: Point,
    /// How far rounding may have moved a node, if short numbers are exact.
    rounding: Point,
    /// The unit of the last digit, if short numbers were visibly rounded.
    grain: Point,
}

/// The digits of one axis.
struct Digits {
    /// The power of ten just above the greatest coordinate.
    magnitude: i32,
    /// The most significant digits, and the lowest power of ten, in a coordinate.
    most: i32,
    finest: i32,
    /// The power of ten at which the greatest of the longest coordinates ends, if most end where they were rounded.
    rounded_at: Option<i32>,
    is_single: bool,
}

impl Digits {
    fn of(points: &[[f64; 3]], axis: usize) -> Self {
        let largest = points.iter().fold(f64::MIN_POSITIVE, |largest, x| largest.max(x[axis].abs()));
        // An odd stride does not fall in step with the rows of a grid so easily.
        let sample = points.iter().step_by((points.len() / SAMPLE) | 1).map(|x| x[axis].abs());
        let mut values: Vec<f64> = sample.filter(|&x| x > 1e-9 * largest).collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        let spell = |x: &f64| {
            let text = format!("{x:e}");
            let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
            let digits = mantissa.len().max(2) as i32 - 1;
            (digits, exponent.parse().unwrap_or(0) + 1 - digits)
        };
        let spelt: Vec<(i32, i32)> = values.iter().map(spell).collect();
        let most = spelt.iter().map(|number| number.0).max().unwrap_or(0);
        let finest = spelt.iter().map(|number| number.1).min().unwrap_or(i32::MAX);
        let full = spelt.iter().filter(|number| number.0 == most || number.1 == finest).count();
        let longest = spelt.iter().rfind(|number| number.0 == most).map(|number| number.1);
        let is_printed_single = |x: f64| {
            let spellings = [format!("{}", x as f32), format!("{:.8e}", x as f32)];
            values.len() >= MANY_VALUES && spellings.iter().any(|text| text.parse() == Ok(x))
        };
        Self {
            magnitude: largest.log10().floor() as i32 + 1,
            most,
            finest,
            rounded_at: longest.filter(|_| values.len() >= MANY_VALUES && 2 * full > values.len()),
            is_single: values.iter().all(|&x| f64::from(x as f32) == x || is_printed_single(x)),
        }
    }
}

impl Precision {
    /// Judges from the digits that the first `dimension` coordinates of the boundary's nodes use.
    pub fn of(points: &[[f64; 3]], dimension: usize) -> Self {
        let [low, high] = bounds(points);
        let size = (high - low).rows(0, dimension).norm();
        let sizes = (high - low).map(|extent| if extent > 0.0 { size.min(THINNESS * extent) } else { size });
        let axes: Vec<Digits> = (0..dimension).map(|axis| Digits::of(points, axis)).collect();
        let most = axes.iter().map(|axis| axis.most).max().unwrap_or(0);
        let finest = axes.iter().map(|axis| axis.finest).min().unwrap_or(0);
        let is_single = most > SINGLE_DIGITS && axes.iter().all(|axis| axis.is_single);
        let least = LEAST_DIGITS[usize::from(points.len() * dimension >= FEW)];
        // A file has a fixed number either of significant digits or of decimals.
        let last_digit = |axis: &Digits| {
            let digits = most.min(axis.magnitude.saturating_sub(finest)).clamp(least, MOST_DIGITS);
            10_f64.powi(axis.magnitude - if is_single { SINGLE_DIGITS } else { digits })
        };
        let coarsest = axes.iter().map(last_digit).fold(0.0, f64::max);
        let (mut rounding, mut grain) = (sizes * ROUNDING[0], Point::zeros());
        for (k, axis) in axes.iter().enumerate() {
            if let Some(power) = axis.rounded_at.filter(|_| most <= SINGLE_DIGITS) {
                grain[k] = 10_f64.powi(power);
            }
            let unit = last_digit(axis).max(grain[k].min(coarsest));
            rounding[k] = (LAST_DIGITS * unit).clamp(ROUNDING[0] * sizes[k], ROUNDING[1] * sizes[k]);
        }
        Self { low, sizes, rounding, grain }
    }

    /// How far rounding may have moved a node along a unit vector.
    pub fn rounding(&self, direction: &Point) -> f64 {
        self.rounding.component_mul(direction).norm()
    }

    /// How far rounding may have moved a node across the line from `a` to `b` in the plane.
    pub fn across(&self, a: &Point, b: &Point) -> f64 {
        self.rounding(&Point::z().cross(&(b - a)).normalize())
    }

    /// The size of the domain along a unit vector.
    pub fn size(&self, direction: &Point) -> f64 {
        self.sizes.component_mul(direction).norm()
    }

    /// The deepest dent along a unit vector that rounding to the visible last digit can make.
    pub fn grain(&self, direction: &Point) -> f64 {
        // A dent of a whole unit is a notch.
        const SHORT_OF_WHOLE: f64 = 0.999;
        SHORT_OF_WHOLE * self.grain.dot(&direction.abs())
    }

    /// Coordinates in which the two sides of a seam are at most 1 apart.
    pub fn in_gaps(&self, x: &Point) -> Point {
        let gaps = (2.0 * self.rounding).sup(&(LEAST_GAP * self.sizes));
        (x - self.low).component_div(&gaps)
    }
}
