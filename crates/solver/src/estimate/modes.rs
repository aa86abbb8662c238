//! The highest coefficients of a cell's polynomial on the lines along one axis.

use std::borrow::Cow;

use blowup_assembly::Basis;

/// The error vanishes at the ends of a line, so a heavy end counts for at most this multiple of the mean weight.
const HEAVIEST: f64 = 1.3;
/// Symmetry may wipe out the highest coefficient, so where no decay is known this share of the next stands in.
const NEXT_MODE: f64 = 0.3;

/// Under each of three weightings of the nodes, the greatest of each of the four highest coefficients on any line.
type Modes = [[f64; 4]; 3];

/// The size of the highest mode along an axis, with each node weighted.
pub(crate) fn highest_mode(basis: &Basis, axis: usize, w: &[f64], weights: &[[f64; 3]]) -> f64 {
    let [top, second, ..] = highest_modes(basis, axis, w, weights)[0];
    top.max(NEXT_MODE * second)
}

/// Those along an axis.
pub(super) fn highest_modes(basis: &Basis, axis: usize, w: &[f64], weights: &[[f64; 3]]) -> Modes {
    modes_by(basis, axis, w, weights, |_, _| Cow::Borrowed(basis.tail()))
}

/// The same along the wall of a smooth solid, whose order is low. The low modes of w alone would make its decay look slow, since F takes up those of u.
pub(super) fn along_wall(basis: &Basis, axis: usize, w: &[f64], factor: &[f64], weights: &[[f64; 3]]) -> Modes {
    /// That of ln F in a cell.
    const DEGREE: usize = 2;
    let mut modes = highest_modes(basis, axis, w, weights);
    // The two highest are the error itself.
    let low = (basis.nodes().len() - 1).saturating_sub(DEGREE).max(2)..4;
    if !low.is_empty() {
        let per_factor: Vec<[f64; 3]> = weights.iter().zip(factor).map(|(all, f)| all.map(|one| one / f)).collect();
        let u: Vec<f64> = w.iter().zip(factor).map(|(w, f)| w * f).collect();
        for (of_w, of_u) in modes.iter_mut().zip(highest_modes(basis, axis, &u, &per_factor)) {
            low.clone().for_each(|k| of_w[k] = of_w[k].max(of_u[k]));
        }
    }
    modes
}

/// The same across a layer beyond the zone, in a solid with edges.
///
/// Galerkin's method weighs an error near an edge by the square of its distance. So what the outer end of a line cannot
/// resolve stays there, though Legendre's coefficients would spread it over the whole line.
pub(super) fn toward_edge(basis: &Basis, axis: usize, w: &[f64], nearness: &[f64], weights: &[[f64; 3]]) -> Modes {
    let tail = |start: usize, stride: usize| {
        let measure: Vec<f64> = (0..basis.nodes().len()).map(|i| nearness[start + i * stride].powi(2)).collect();
        Cow::Owned(weighted_tail(basis, &measure))
    };
    let [aimed, measured, _] = modes_by(basis, axis, w, weights, tail);
    // The third weighting is of the outer end too.
    [aimed, measured, highest_modes(basis, axis, w, weights)[2]]
}

/// What [`Basis::tail`] is for Legendre's polynomials, for those that are orthogonal under a `measure` at the nodes. Each
/// is scaled to 1 at the heavier end.
fn weighted_tail(basis: &Basis, measure: &[f64]) -> Vec<[f64; 4]> {
    let (n, nodes) = (measure.len(), basis.nodes());
    let masses: Vec<f64> = basis.weights().iter().zip(measure).map(|(weight, measure)| weight * measure).collect();
    let (end, mut tail) = (if measure[0] > measure[n - 1] { 0 } else { n - 1 }, vec![[0.0; 4]; n]);
    // Stieltjes's recurrence.
    let (mut before, mut present, mut last_norm) = (vec![0.0; n], vec![1.0; n], 1.0);
    for degree in 0..n {
        let moment =
            |power: i32| (0..n).map(|i| masses[i] * present[i] * present[i] * nodes[i].powi(power)).sum::<f64>();
        let (norm, first) = (moment(0), moment(1));
        if degree + 4 >= n {
            (0..n).for_each(|i| tail[i][n - 1 - degree] = masses[i] * present[i] * present[end] / norm);
        }
        let next = (0..n).map(|i| (nodes[i] - first / norm) * present[i] - norm / last_norm * before[i]).collect();
        (before, last_norm) = (std::mem::replace(&mut present, next), norm);
    }
    tail
}

/// The same as [`highest_modes`], with the `tail` of each line, given its first node and the stride.
fn modes_by<'a>(
    basis: &Basis,
    axis: usize,
    w: &[f64],
    weights: &[[f64; 3]],
    tail: impl Fn(usize, usize) -> Cow<'a, [[f64; 4]]>,
) -> Modes {
    let n = basis.nodes().len();
    let (stride, mut modes) = (n.pow(axis as u32), [[0.0_f64; 4]; 3]);
    let greater = |a: f64, b: f64| if a > b { a } else { b };
    for start in (0..w.len()).step_by(n * stride).flat_map(|block| block..block + stride) {
        let (mut highest, mut most, mut mean) = ([0.0; 4], [0.0; 3], [0.0; 3]);
        for (i, (row, share)) in tail(start, stride).iter().zip(basis.weights()).enumerate() {
            let (value, weights) = (w[start + i * stride], weights[start + i * stride]);
            (0..4).for_each(|k| highest[k] += value * row[k]);
            (0..3).for_each(|k| (most[k], mean[k]) = (greater(weights[k], most[k]), mean[k] + share * weights[k]));
        }
        for (which, modes) in modes.iter_mut().enumerate() {
            let weight = most[which].min(HEAVIEST * mean[which]);
            (0..4).for_each(|k| modes[k] = greater(weight * highest[k].abs(), modes[k]));
        }
    }
    modes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_weighted_tail_sees_only_what_is_above_its_degree() {
        let (basis, even) = (Basis::of(5), [1.0; 6]);
        let same = |a: &[f64; 4], b: &[f64; 4]| (0..4).all(|k| (a[k].abs() - b[k].abs()).abs() < 1e-12);
        assert!(weighted_tail(basis, &even).iter().zip(basis.tail()).all(|(a, b)| same(a, b)));
        let tail = weighted_tail(basis, &basis.nodes().iter().map(|t| (-7.0 * t).exp()).collect::<Vec<_>>());
        let mode = |k: usize| basis.nodes().iter().zip(&tail).map(|(t, row)| (1.0 + t).powi(3) * row[k]).sum::<f64>();
        assert!(mode(0).abs() < 1e-10 && mode(1).abs() < 1e-10 && mode(2).abs() > 1e-3);
    }
}
