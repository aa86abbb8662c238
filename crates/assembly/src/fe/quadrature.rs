//! Gauss rules on the unit interval, square and cube.

use std::f64::consts::PI;
use std::sync::OnceLock;

use blowup_mesh::grid_index;

/// Rules of fewer points than this are computed only once.
const CACHED: usize = 12;

/// The Legendre polynomials of degrees n and n − 1 on [−1, 1].
pub(crate) fn legendre(n: usize, x: f64) -> (f64, f64) {
    (0..n)
        .map(|k| k as f64)
        .fold((1.0, 0.0), |(now, before), k| (((2.0 * k + 1.0) * x * now - k * before) / (k + 1.0), now))
}

/// The points and the weights of the `n`-point Gauss rule on [0, 1].
pub fn gauss(n: usize) -> (Vec<f64>, Vec<f64>) {
    static RULES: [OnceLock<(Vec<f64>, Vec<f64>)>; CACHED] = [const { OnceLock::new() }; CACHED];
    RULES.get(n).map_or_else(|| find_gauss(n), |rule| rule.get_or_init(|| find_gauss(n)).clone())
}

fn find_gauss(n: usize) -> (Vec<f64>, Vec<f64>) {
    let slope = |x: f64| {
        let (now, before) = legendre(n, x);
        n as f64 * (before - x * now) / (1.0 - x * x)
    };
    let point = |i: usize| {
        let x = (0..6).fold(-(PI * (i as f64 + 0.75) / (n as f64 + 0.5)).cos(), |x, _| x - legendre(n, x).0 / slope(x));
        (0.5 + 0.5 * x, 1.0 / ((1.0 - x * x) * slope(x).powi(2)))
    };
    (0..n).map(point).unzip()
}

/// The weights that take values at the points of a Gauss rule to their coefficient of a normalised Legendre polynomial.
pub(crate) fn legendre_weights((points, weights): &(Vec<f64>, Vec<f64>), degree: usize) -> Vec<f64> {
    let norm = ((2 * degree + 1) as f64).sqrt();
    points.iter().zip(weights).map(|(t, weight)| weight * norm * legendre(degree, 2.0 * t - 1.0).0).collect()
}

/// A tensor Gauss rule.
pub(crate) struct Rule {
    pub nodes: Vec<f64>,
    pub weights: Vec<f64>,
    /// The points in a cell.
    pub count: usize,
}

impl Rule {
    pub fn new(dimension: usize, n: usize) -> Self {
        let (nodes, weights) = gauss(n);
        Self { count: n.pow(dimension as u32), nodes, weights }
    }

    /// The weight of point `k` of the rule in `dimension` dimensions.
    #[inline]
    pub fn weight(&self, dimension: usize, k: usize) -> f64 {
        grid_index(k, self.nodes.len())[..dimension].iter().map(|&i| self.weights[i]).product()
    }

    /// The coordinates of point `k`.
    pub fn point(&self, k: usize) -> [f64; 3] {
        grid_index(k, self.nodes.len()).map(|i| self.nodes[i])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gauss_rules_integrate_their_degree_and_no_more() {
        for n in 1..=10 {
            let (points, weights) = gauss(n);
            let error = |k: usize| {
                points.iter().zip(&weights).map(|(x, w)| w * x.powi(k as i32)).sum::<f64>() - 1.0 / (k + 1) as f64
            };
            assert!((0..2 * n).all(|k| error(k).abs() < 1e-14), "{n} points");
            assert!(error(2 * n).abs() > 1e-13, "{n} points");
        }
    }
}
