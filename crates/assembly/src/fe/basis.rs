//! Lagrange polynomials on the unit interval.

use std::f64::consts::PI;
use std::sync::OnceLock;

use blowup_mesh::Vec3;

use super::quadrature::legendre;

/// The highest order of a space.
pub const MAX_ORDER: usize = 9;
/// A quadrature rule, on which polynomials are also built, may have one point more than the space has nodes.
pub(crate) const MAX_NODES: usize = MAX_ORDER + 2;

/// Lagrange polynomials on the Gauss–Lobatto points.
#[derive(Debug)]
pub struct Basis {
    nodes: Vec<f64>,
    scales: Vec<f64>,
    /// Weights that take nodal values to the mean.
    weights: Vec<f64>,
    tail: Vec<[f64; 4]>,
}

impl Basis {
    /// The basis of an order from 1 to [`MAX_ORDER`].
    pub fn of(order: usize) -> &'static Self {
        static BASES: [OnceLock<Basis>; MAX_NODES] = [const { OnceLock::new() }; MAX_NODES];
        BASES[order].get_or_init(|| {
            let improve = |x: f64, _| {
                let (now, before) = legendre(order, x);
                x - (x * now - before) / ((order + 1) as f64 * now)
            };
            let points: Vec<f64> =
                (0..=order).map(|i| (0..8).fold(-(PI * i as f64 / order as f64).cos(), improve)).collect();
            // The Lobatto rule keeps the Legendre polynomials orthogonal.
            let coefficient = |degree: usize| {
                let weighted = |&x: &f64| legendre(degree, x).0 / legendre(order, x).0.powi(2);
                let norm: f64 = points.iter().map(|x| weighted(x) * legendre(degree, *x).0).sum();
                points.iter().map(|x| weighted(x) / norm).collect()
            };
            let modes: [Vec<f64>; 4] =
                [0, 1, 2, 3].map(|k| order.checked_sub(k).map_or(vec![0.0; order + 1], coefficient));
            let tail = (0..=order).map(|i| modes.each_ref().map(|mode| mode[i])).collect();
            Self { tail, weights: coefficient(0), ..Self::on(points.iter().map(|x| 0.5 + 0.5 * x).collect()) }
        })
    }

    /// Lagrange polynomials on any distinct nodes.
    pub(crate) fn on(nodes: Vec<f64>) -> Self {
        let scales =
            nodes.iter().map(|a| nodes.iter().filter(|&b| b != a).map(|b| a - b).product::<f64>().recip()).collect();
        Self { nodes, scales, weights: Vec::new(), tail: Default::default() }
    }

    /// The nodes, from 0 to 1.
    #[inline]
    pub fn nodes(&self) -> &[f64] {
        &self.nodes
    }

    /// The weights of the Lobatto rule on the nodes.
    #[inline]
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// For each node, the weights of its value in the four highest Legendre coefficients, the highest first.
    #[inline]
    pub fn tail(&self) -> &[[f64; 4]] {
        &self.tail
    }

    /// The value and the derivative of each polynomial at `t`.
    #[inline]
    pub(crate) fn eval(&self, t: f64) -> [[f64; 2]; MAX_NODES] {
        self.eval_on(self.nodes.len(), t)
    }

    #[inline(always)]
    fn eval_on<const N: usize>(&self, n: usize, t: f64) -> [[f64; 2]; N] {
        let (mut out, nodes, scales) = ([[0.0; 2]; N], &self.nodes[..n], &self.scales[..n]);
        let grow = |[value, slope]: [f64; 2], node: f64| [value * (t - node), slope * (t - node) + value];
        let mut product = [1.0, 0.0];
        for (entry, &node) in out.iter_mut().zip(nodes) {
            *entry = product;
            product = grow(product, node);
        }
        product = [1.0, 0.0];
        for ((entry, &node), scale) in out[..n].iter_mut().zip(nodes).zip(scales).rev() {
            *entry = [entry[0] * product[0] * scale, (entry[1] * product[0] + entry[0] * product[1]) * scale];
            product = grow(product, node);
        }
        out
    }

    /// The values along an axis that the cell does not have.
    pub(crate) const CONSTANT: [f64; MAX_NODES] = {
        let mut values = [0.0; MAX_NODES];
        values[0] = 1.0;
        values
    };

    /// The value of each polynomial at `t`.
    #[inline]
    pub(crate) fn values(&self, t: f64) -> [f64; MAX_NODES] {
        let (mut out, mut before, mut after) = ([0.0; MAX_NODES], 1.0, 1.0);
        for ((entry, node), scale) in out.iter_mut().zip(&self.nodes).zip(&self.scales) {
            (*entry, before) = (before * scale, before * (t - node));
        }
        for (entry, node) in out.iter_mut().zip(&self.nodes).rev() {
            (*entry, after) = (*entry * after, after * (t - node));
        }
        out
    }

    /// The value at `xi` of the tensor polynomial with these nodal values.
    pub(crate) fn value(&self, dimension: usize, values: &[f64], xi: &[f64; 3]) -> f64 {
        self.interpolate(dimension, values, xi).0
    }

    /// The value and the gradient at `xi` of the tensor polynomial with these nodal values.
    pub(crate) fn interpolate(&self, dimension: usize, values: &[f64], xi: &[f64; 3]) -> (f64, Vec3) {
        // With the number of nodes known, the loops unroll and the polynomials stay in registers.
        match self.nodes.len() {
            2 => self.interpolate_on::<2>(dimension, values, xi),
            3 => self.interpolate_on::<3>(dimension, values, xi),
            4 => self.interpolate_on::<4>(dimension, values, xi),
            5 => self.interpolate_on::<5>(dimension, values, xi),
            6 => self.interpolate_on::<6>(dimension, values, xi),
            7 => self.interpolate_on::<7>(dimension, values, xi),
            8 => self.interpolate_on::<8>(dimension, values, xi),
            9 => self.interpolate_on::<9>(dimension, values, xi),
            10 => self.interpolate_on::<10>(dimension, values, xi),
            _ => self.interpolate_on::<MAX_NODES>(dimension, values, xi),
        }
    }

    /// `N` is the number of nodes. Each sum carries a value and its derivative side by side.
    fn interpolate_on<const N: usize>(&self, dimension: usize, values: &[f64], xi: &[f64; 3]) -> (f64, Vec3) {
        let x = self.eval_on::<N>(N, xi[0]);
        let line = |line: &[f64; N]| (0..N).fold([0.0; 2], |sum, i| [0, 1].map(|k| sum[k] + line[i] * x[i][k]));
        let lines = values.as_chunks::<N>().0;
        if dimension == 1 {
            let [value, slope] = line(&lines[0]);
            return (value, Vec3::new(slope, 0.0, 0.0));
        }
        let y = self.eval_on::<N>(N, xi[1]);
        let plane = |plane: &[[f64; N]; N]| {
            let mut sums = [0.0; 3];
            for j in 0..N {
                let [v, dx] = line(&plane[j]);
                sums = [sums[0] + v * y[j][0], sums[1] + dx * y[j][0], sums[2] + v * y[j][1]];
            }
            sums
        };
        let planes = lines.as_chunks::<N>().0;
        if dimension == 2 {
            let [value, dx, dy] = plane(&planes[0]);
            return (value, Vec3::new(dx, dy, 0.0));
        }
        planes.iter().map(plane).zip(self.eval_on::<N>(N, xi[2])).fold((0.0, Vec3::zeros()), |sum, ([v, dx, dy], z)| {
            (sum.0 + v * z[0], sum.1 + Vec3::new(dx * z[0], dy * z[0], v * z[1]))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_order_reproduces_its_monomials() {
        for order in 1..=MAX_ORDER {
            let basis = Basis::of(order);
            for k in 0..=order as i32 {
                let values: Vec<f64> = basis.nodes().iter().map(|x| x.powi(k)).collect();
                let (value, gradient) = basis.interpolate(1, &values, &[0.3, 0.0, 0.0]);
                assert!((value - 0.3_f64.powi(k)).abs() < 1e-13);
                assert!((basis.value(1, &values, &[0.3, 0.0, 0.0]) - value).abs() < 1e-14);
                assert!((gradient.x - f64::from(k) * 0.3_f64.powi(k - 1)).abs() < 1e-12);
            }
        }
    }

    #[test]
    fn the_tail_finds_legendre_coefficients() {
        let basis = Basis::of(3);
        let values = basis
            .nodes()
            .iter()
            .map(|t| 2.0 * t - 1.0)
            .map(|x| 2.0 * (5.0 * x * x * x - 3.0 * x) / 2.0 - 1.5 * x * x + x);
        let [cubic, quadratic] =
            [0, 1].map(|k| values.clone().zip(basis.tail()).map(|(value, row)| value * row[k]).sum::<f64>());
        assert!((cubic - 2.0).abs() < 1e-13 && (quadratic + 1.0).abs() < 1e-13);
    }
}
