//! Lists of points in space that are flat but for rounding or noise.

use nalgebra::Matrix3;
use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::notes::Notes;
use crate::point::Point;
use crate::precision::bounds;

/// Points this thin, as a share of their width, are more often a plane outline than a solid.
const THIN: f64 = 1e-2;
/// So are points this thin, if rounding to their last digit explains it.
const COARSE: f64 = 0.1;
/// Rounding spreads a plane over one unit of the last digit, and a fitted plane leans a little.
const LAST_DIGITS: f64 = 1.5;
/// So many points show the digits that a file uses.
const SAMPLE: usize = 2000;
/// The eigenvalues of a matrix of three rows settle long before so many steps.
const MOST_STEPS: usize = 200;

/// Whether the points are thin along an axis, and none lies over another as in a plate.
pub(crate) fn wavers(nodes: &[[f64; 3]], axis: usize) -> bool {
    let ([low, high], others) = (bounds(nodes), [(axis + 1) % 3, (axis + 2) % 3]);
    let (extent, mut heights) = (high - low, FxHashMap::default());
    let mut is_alone = |x: &[f64; 3]| {
        *heights.entry(others.map(|other| (x[other] + 0.0).to_bits().swap_bytes())).or_insert(x[axis]) == x[axis]
    };
    others.iter().all(|&other| extent[axis] <= THIN * extent[other]) && nodes.iter().all(&mut is_alone)
}

/// Refuses points that lie in a slanting plane to their last digit, and warns of those that nearly do.
pub(crate) fn check_slant(nodes: &[[f64; 3]], notes: &mut Notes) -> Result<()> {
    let [low, high] = bounds(nodes);
    let extent = high - low;
    // Each axis may have its own unit.
    let scaled = || nodes.iter().map(|&x| (Point::from(x) - low).component_div(&extent));
    let mean = scaled().sum::<Point>() / nodes.len() as f64;
    let spread: Matrix3<f64> = scaled().map(|x| (x - mean) * (x - mean).transpose()).sum();
    let Some(axes) = spread.try_symmetric_eigen(f64::EPSILON, MOST_STEPS) else { return Ok(()) };
    let normal: Point = axes.eigenvectors.column(axes.eigenvalues.imin()).into();
    let heights = || scaled().map(|x| x.dot(&normal));
    let share = heights().fold(f64::MIN, f64::max) - heights().fold(f64::MAX, f64::min);
    if share > COARSE {
        return Ok(());
    }
    let (slope, units) = (normal.component_div(&extent), Point::from_fn(|axis, _| last_digit(nodes, axis)));
    let rounding = |units: Point| LAST_DIGITS * slope.abs().dot(&units);
    // Whole numbers may be exact, so they are no ground for a refusal.
    let is_rounded = share <= rounding(units.map(|unit| if unit < 1.0 { unit } else { 0.0 }));
    if is_rounded && share <= THIN {
        let cause = "the points lie in one plane in space, within rounding, and enclose no volume";
        return Err(Error::new(cause).with_help(
            "lay a plane domain in the x-y, x-z or y-z plane; if so thin a solid is meant, set `columns` to all three",
        ));
    }
    if share <= THIN || share <= rounding(units) {
        let thickness = share / slope.norm();
        notes.warn(format!(
            "the points are read as a solid only {thickness:.1e} thick, but may be a plane outline on a slant; lay that in a coordinate plane, or set `columns` to all three"
        ));
    }
    Ok(())
}

/// The unit of the finest decimal along an axis.
fn last_digit(nodes: &[[f64; 3]], axis: usize) -> f64 {
    let decimals = |x: &[f64; 3]| x[axis].to_string().split_once('.').map_or(0, |(_, fraction)| fraction.len());
    0.1_f64.powi(nodes.iter().take(SAMPLE).map(decimals).max().unwrap_or(0) as i32)
}
