//! A smooth closed curve around the origin, such as a cam or a spline, as a trigonometric series.

use std::f64::consts::TAU;

use nalgebra::{Complex, DMatrix, DVector};
use serde::{Deserialize, Serialize};

use super::profile::{Point, are_gradual};

/// The degrees that are tried. Each needs this many points for each of its terms.
const DEGREES: [usize; 7] = [4, 6, 8, 12, 16, 24, 32];
const POINTS_PER_TERM: f64 = 1.5;
/// Convexity is checked in this many directions for each degree.
const CHECKS: usize = 8;

/// The factors of cos kθ and sin kθ in 1/r², which for an ellipse about the origin end at k = 2.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Waves(Vec<[f64; 2]>);

/// The powers of a direction, from the zeroth on.
fn harmonics(point: &Point) -> impl Iterator<Item = Complex<f64>> {
    let unit = Complex::new(point.x, point.y) / point.norm();
    std::iter::successors(Some(Complex::new(1.0, 0.0)), move |power| Some(power * unit))
}

impl Waves {
    /// The convex curve of least degree that passes within a `tolerance` of some points, which end with the first again.
    pub fn through(points: &[Point], tolerance: f64) -> Option<Self> {
        (points.len() > 1 && points.first() == points.last() && are_gradual(points)).then_some(())?;
        let degrees =
            DEGREES.into_iter().filter(|degree| POINTS_PER_TERM * ((2 * degree + 1) as f64) < points.len() as f64);
        let is_close = |waves: &Self| points.iter().all(|point| (waves.gauge(point).0 - 1.0).abs() <= tolerance);
        degrees.filter_map(|degree| Self::fit(&points[1..], degree)).find(|waves| is_close(waves) && waves.is_convex())
    }

    fn fit(points: &[Point], degree: usize) -> Option<Self> {
        let row = |point: &Point| {
            let (square, waves) = (point.norm_squared(), harmonics(point).skip(1).take(degree));
            [square].into_iter().chain(waves.flat_map(|wave| [wave.re * square, wave.im * square])).collect::<Vec<_>>()
        };
        let columns = DMatrix::from_iterator(2 * degree + 1, points.len(), points.iter().flat_map(row));
        let found: DVector<f64> = (&columns * columns.transpose()).cholesky()?.solve(&columns.column_sum());
        Some(Self([[found[0], 0.0]].into_iter().chain(found.as_slice()[1..].as_chunks().0.iter().copied()).collect()))
    }

    /// The series and its first two derivatives in the angle.
    fn jet(&self, point: &Point) -> [f64; 3] {
        let terms = self.0.iter().zip(harmonics(point)).zip(0..);
        terms.fold([0.0; 3], |[sum, slope, bend], (([a, b], wave), k)| {
            let (k, term) = (f64::from(k), a * wave.re + b * wave.im);
            [sum + term, slope + k * (b * wave.re - a * wave.im), bend - k * k * term]
        })
    }

    /// With g = 1/r, the curvature has the sign of g + g″.
    fn is_convex(&self) -> bool {
        let count = CHECKS * self.0.len();
        (0..count).map(|k| (TAU * k as f64 / count as f64).sin_cos()).all(|(y, x)| {
            let [sum, slope, bend] = self.jet(&Point::new(x, y));
            sum > 0.0 && 4.0 * sum * sum + 2.0 * sum * bend >= slope * slope
        })
    }

    /// The factor by which it must be scaled to pass through a point, and the gradient of that.
    pub fn gauge(&self, point: &Point) -> (f64, Point) {
        let Some(unit) = point.try_normalize(0.0) else { return Default::default() };
        let [sum, slope, _] = self.jet(point);
        (point.norm() * sum.sqrt(), (unit * sum + Point::new(-unit.y, unit.x) * (0.5 * slope)) / sum.sqrt())
    }
}
