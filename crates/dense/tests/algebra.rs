//! The kernels against plain loops.

use blowup_dense::{Condensation, Elimination, Entry, LANES, Lanes, Real, add_product, contract_pairs};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn filled(count: usize, phase: f64) -> Vec<f64> {
    (0..count).map(|k| (phase + (k * k) as f64).sin()).collect()
}

/// The greatest error of solving a badly scaled system in two stages, the first of which eliminates `count` unknowns.
fn solving_error<T: Real>(n: usize, count: usize, eliminate: fn(usize, Vec<T>, &mut [T]) -> Elimination<T>) -> f64 {
    let (mut matrix, solution) = (filled(n * n, 1.0), filled(n, 2.0));
    (0..n).for_each(|i| matrix[i * n + i] += n as f64);
    (0..n * n).for_each(|k| matrix[k] *= 1e-3_f64.powi((k % n % 5) as i32));
    let mut x: Vec<f64> = (0..n).map(|i| (0..n).map(|j| matrix[j * n + i] * solution[j]).sum()).collect();
    let mut first: Vec<T> = matrix.into_iter().map(T::rounded).collect();
    let mut rest = first.split_off(n * count);
    let outer = eliminate(n, first, &mut rest);
    let inner = eliminate(n - count, rest.chunks(n).flat_map(|column| &column[count..]).copied().collect(), &mut []);
    outer.forward(&mut x);
    inner.forward(&mut x[count..]);
    inner.backward(&mut x[count..]);
    outer.backward(&mut x);
    x.iter().zip(solution).map(|(x, solution)| (x - solution).abs()).sum::<f64>() / n as f64
}

/// The greatest error of condensing a badly scaled system in each lane, whose solution is known.
fn condensing_error<T: Real>(n: usize, inner: usize, short: Option<bool>) -> f64 {
    let entry = |k: usize| {
        let diagonal = if k.is_multiple_of(n + 1) { n as f64 + 1.0 } else { 0.0 };
        Lanes::from_fn(|lane| (((k * k + lane) as f64).sin() + diagonal) * 1e-3_f64.powi((k % n % 5) as i32))
    };
    let solution: Vec<Lanes> = filled(n, 2.0).into_iter().map(Lanes::splat).collect();
    let mut x: Vec<Lanes> =
        (0..n).map(|i| (0..n).fold(Lanes::default(), |sum, j| sum + entry(j * n + i) * solution[j])).collect();
    let entries: Vec<Lanes<T>> = (0..n * n).map(|k| entry(k).map(T::rounded)).collect();
    let [rows, columns] = [1, n].map(|stride| (0..n).map(|i| i * stride).collect::<Vec<_>>());
    let (factors, schur) = Condensation::new(&entries, &rows, &columns, inner);
    let factors = short.into_iter().fold(factors, Condensation::shortened);
    let (mut padded, start) = factors.blank();
    padded[..inner].copy_from_slice(&x[..inner]);
    padded[start..][..n - inner].copy_from_slice(&x[inner..]);
    x = padded;
    factors.forward(&mut x);
    for lane in 0..LANES {
        let rest = Elimination::new(n - inner, schur.iter().map(|entry| entry.0[lane]).collect(), &mut []);
        let mut outer: Vec<f64> = x[start..][..n - inner].iter().map(|entry| entry.0[lane]).collect();
        rest.forward(&mut outer);
        rest.backward(&mut outer);
        x[start..].iter_mut().zip(outer).for_each(|(entry, value)| entry.0[lane] = value);
    }
    factors.backward(&mut x);
    x.drain(inner..start);
    x.iter().zip(solution).flat_map(|(&x, solution)| (x - solution).0).map(f64::abs).sum::<f64>() / (n * LANES) as f64
}

fn contraction_error<T: Real>(rows: usize, rest: usize, depth: usize) -> f64 {
    let (table, input) = (filled(rows * depth, 0.0), filled(rest * depth * LANES, 1.0));
    let lanes: Vec<_> = input.chunks(LANES).map(|values| Lanes::from_fn(|lane| T::rounded(values[lane]))).collect();
    let mut output = vec![Lanes::splat(T::rounded(1.0)); rows * rest];
    Entry::contract(&mut output, &lanes, &table.iter().copied().map(T::rounded).collect::<Vec<_>>(), rows);
    let error = |place: usize| {
        let (lane, i, j) = (place % LANES, place / LANES % rows, place / LANES / rows);
        let sum: f64 = (0..depth).map(|k| table[i + rows * k] * input[(j + rest * k) * LANES + lane]).sum();
        (output[place / LANES].0[lane].into() - 1.0 - sum).abs()
    };
    (0..rows * rest * LANES).map(error).fold(0.0, f64::max)
}

#[test]
fn functions_of_lanes_keep_their_special_values() {
    let x = Lanes([0.0, -2.0, f64::INFINITY, f64::NEG_INFINITY, f64::NAN, 1e-320, 800.0, -800.0]);
    assert_eq!(format!("{:?}", [x.exp(), x.ln()]), format!("{:?}", [x.map(f64::exp), x.map(f64::ln)]));
    assert_eq!(format!("{:?}", x.powf(-0.2)), format!("{:?}", x.map(|x| x.powf(-0.2))));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_product_of_any_shape_changes_only_its_block(m in 0..150_usize, n in 0..150_usize, k in 0..100_usize) {
        let (a, b, before) = (filled((m + 1) * k, 0.0), filled((n + 2) * k, 1.0), filled((m + 3) * n, 2.0));
        let mut c = before.clone();
        add_product((&mut c, m + 3), -1.0, (&a, m + 1), (&b, n + 2), [m, n, k]);
        for (place, (found, before)) in c.iter().zip(before).enumerate() {
            let (i, j) = (place % (m + 3), place / (m + 3));
            let sum: f64 = (0..k).filter(|_| i < m).map(|l| a[i + l * (m + 1)] * b[j + l * (n + 2)]).sum();
            prop_assert!((found - (before - sum)).abs() < 1e-12);
        }
    }

    #[test]
    fn condensation_solves_to_the_precision_of_its_type(inner in 0..40_usize, outer in 1..30_usize) {
        prop_assert!(condensing_error::<f64>(inner + outer, inner, None) < 1e-14);
        prop_assert!(condensing_error::<f32>(inner + outer, inner, None) < 1e-5);
        for is_fine in [false, true] {
            prop_assert!(condensing_error::<f32>(inner + outer, inner, Some(is_fine)) < 1e-3);
        }
    }

    #[test]
    fn lanes_contract_as_plain_loops_do(rows in 1..40_usize, rest in 1..12_usize, depth in 1..20_usize) {
        prop_assert!(contraction_error::<f64>(rows, rest, depth) < 1e-13);
        prop_assert!(contraction_error::<f32>(rows, rest, depth) < 1e-4);
    }

    #[test]
    fn pairs_contract_as_the_table_of_their_products_does(nodes in 1..11_usize, points in 1..12_usize, rest in 1..8_usize) {
        let table: Vec<f32> = filled(2 * points * nodes, 0.0).into_iter().map(f32::rounded).collect();
        let terms: Vec<_> = filled(4 * points * rest, 1.0).into_iter().map(|x| Lanes::splat(x as f32)).collect();
        let product = |k: usize| {
            let (i, j, point, term) = (k % nodes, k / nodes % nodes, k / (nodes * nodes) % points, k / (nodes * nodes * points));
            table[(term / 2 * points + point) * nodes + i] * table[(term % 2 * points + point) * nodes + j]
        };
        let mut expected = vec![Lanes::default(); rest * nodes * nodes];
        Entry::contract(&mut expected, &terms, &(0..4 * points * nodes * nodes).map(product).collect::<Vec<_>>(), nodes * nodes);
        let found = contract_pairs(&terms, &table, nodes);
        prop_assert_eq!(found.len(), expected.len());
        prop_assert!(found.into_iter().zip(expected).all(|(a, b)| (a - b).all(|miss| miss.abs() < 1e-4)));
    }

    #[test]
    fn functions_of_lanes_match_the_standard_ones(x in prop::array::uniform8(-1.0..1.0_f64), digits in -8..3) {
        let x = Lanes(x) * 6.9 * 10_f64.powi(digits);
        let (y, close) = (x.map(f64::exp), |a: Lanes, b: Lanes| (a / b - 1.0).all(|miss| miss.abs() < 5e-16));
        prop_assert!(close(x.exp(), y) && close(y.ln(), y.map(f64::ln)));
    }

    #[test]
    fn elimination_solves_to_the_precision_of_its_type(count in 0..150_usize, kept in 2..100_usize) {
        prop_assert!(solving_error::<f64>(count + kept, count, Elimination::new) < 1e-14);
        prop_assert!(solving_error::<f32>(count + kept, count, Elimination::new) < 1e-5);
        prop_assert!(solving_error::<f32>(count + kept, count, Elimination::short::<false>) < 1e-3);
        prop_assert!(solving_error::<f32>(count + kept, count, Elimination::short::<true>) < 1e-3);
    }
}
