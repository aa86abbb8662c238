//! Close bounds on the distance to a curved patch, without an iteration.
//!
//! The square of the distance from x to the point P(s, t) is |P|² − 2 x·P + |x|². With quadratics in s and t that are
//! fitted to P and to |P|², it is a quadratic for every x, and its minimum has a closed form.

use nalgebra::{Matrix6, Matrix6x4, Vector2, Vector6};

use crate::Vec3;

/// The patch is sampled at this many steps along each parameter.
const STEPS: usize = 10;
/// The misfits are quartics with a few humps, so between the samples they stay below this multiple of the greatest.
const MARGIN: f64 = 1.25;
/// Rounding moves the bounds by less than this share of the squared lengths.
const ROUNDING: f64 = 1e-13;

/// Quadratics that stand in for a patch over the unit square, or over the triangle s + t ≤ 1.
pub(super) struct Proxy {
    /// P is measured from here.
    middle: Vec3,
    /// For each of the [`monomials`], its coefficients in P and in |P|².
    coefficients: Matrix6x4<f64>,
    /// The most by which those miss P, and |P|².
    misfits: [f64; 2],
    is_triangle: bool,
}

/// What a proxy tells of one point.
pub(super) struct Bracket {
    /// The square of the distance lies between these.
    pub lower: f64,
    pub upper: f64,
    /// The parameters of a point that is nearly the nearest.
    pub at: Vector2<f64>,
}

fn monomials(at: &Vector2<f64>) -> Vector6<f64> {
    Vector6::new(1.0, at.x, at.y, at.x * at.x, at.x * at.y, at.y * at.y)
}

impl Proxy {
    /// Fits the patch with these `point`s by least squares.
    pub fn new(point: impl Fn(&Vector2<f64>) -> Vec3, is_triangle: bool) -> Self {
        let middle = point(&Vector2::repeat(if is_triangle { 1.0 / 3.0 } else { 0.5 }));
        let grid = (0..=STEPS).flat_map(|i| (0..=STEPS - if is_triangle { i } else { 0 }).map(move |j| (i, j)));
        let sample = |(i, j): (usize, usize)| {
            let at = Vector2::new(i as f64, j as f64) / STEPS as f64;
            let offset = point(&at) - middle;
            (monomials(&at), offset.push(offset.norm_squared()))
        };
        let samples: Vec<_> = grid.map(sample).collect();
        let gram: Matrix6<f64> = samples.iter().map(|(row, _)| row * row.transpose()).sum();
        let moments: Matrix6x4<f64> = samples.iter().map(|(row, values)| row * values.transpose()).sum();
        let coefficients = gram.cholesky().map_or_else(Matrix6x4::zeros, |gram| gram.solve(&moments));
        let misfits = samples.iter().fold([0.0; 2], |[of_point, of_square], (row, values)| {
            let misfit = coefficients.tr_mul(row) - values;
            [misfit.xyz().norm().max(of_point), (misfit.w.abs() + ROUNDING * values.w).max(of_square)]
        });
        Self { middle, coefficients, misfits: misfits.map(|misfit| MARGIN * misfit), is_triangle }
    }

    pub fn bracket(&self, x: &Vec3) -> Bracket {
        let x = x - self.middle;
        let (least, at) = minimum(&(self.coefficients * (x * -2.0).push(1.0)), self.is_triangle);
        let slack = 2.0 * x.norm() * self.misfits[0] + self.misfits[1] + ROUNDING * x.norm_squared();
        Bracket { lower: least + x.norm_squared() - slack, upper: least + x.norm_squared() + slack, at }
    }
}

/// The least value of a quadratic, which need not be convex, with its place.
fn minimum(terms: &Vector6<f64>, is_triangle: bool) -> (f64, Vector2<f64>) {
    let [one, s, t, ss, st, tt] = (*terms).into();
    let determinant = 4.0 * ss * tt - st * st;
    let at = Vector2::new(st * t - 2.0 * tt * s, st * s - 2.0 * ss * t) / determinant;
    if ss > 0.0 && determinant > 0.0 && at.min() >= 0.0 && if is_triangle { at.sum() } else { at.max() } <= 1.0 {
        return (one + 0.5 * (s * at.x + t * at.y), at);
    }
    let along = |[start, slope, bend]: [f64; 3], from: [f64; 2], direction: [f64; 2]| {
        let share = if bend > 0.0 { (-0.5 * slope / bend).clamp(0.0, 1.0) } else { f64::from(slope + bend < 0.0) };
        (start + (slope + bend * share) * share, Vector2::from(from) + Vector2::from(direction) * share)
    };
    let lesser = |a: (f64, Vector2<f64>), b: (f64, Vector2<f64>)| if b.0 < a.0 { b } else { a };
    let far = match is_triangle {
        true => along([one + s + ss, t - s + st - 2.0 * ss, ss - st + tt], [1.0, 0.0], [-1.0, 1.0]),
        false => lesser(
            along([one + s + ss, t + st, tt], [1.0, 0.0], [0.0, 1.0]),
            along([one + t + tt, s + st, ss], [0.0, 1.0], [1.0, 0.0]),
        ),
    };
    lesser(far, lesser(along([one, s, ss], [0.0; 2], [1.0, 0.0]), along([one, t, tt], [0.0; 2], [0.0, 1.0])))
}
