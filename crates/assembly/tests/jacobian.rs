//! The linearisation against differences of the residual, on meshes with hanging nodes.

use std::sync::Arc;

use blowup_assembly::{Discrete, RimCondition, State, WeightedMesh};
use blowup_mesh::{Domain, Mesh};
use blowup_model::{Equation, Hamiltonian, Problem, Site};

fn discrete(domain: Domain, order: usize) -> Discrete {
    let n = domain.dimension();
    let sigma =
        (0..n).map(|i| (0..n).map(move |j| move |p: &Site| if i == j { 1.2 + 0.2 * p.x } else { 0.1 * (1.0 + p.y) }));
    let h = Hamiltonian::new(|s| s.powf(1.7) + s, |s| 1.7 * s.powf(0.7) + 1.0);
    let equation = Equation::new(1.7)
        .a(|p: &Site| p.v().powf(-0.2))
        .b(|p: &Site| p.v().sqrt())
        .h(h)
        .sigma_matrix(sigma)
        .mu(vec![0.4; n]);
    let problem = Problem::new(domain.clone(), equation).unwrap();
    let mut mesh = Mesh::new(&domain, &[0.5, 0.1, 0.01]);
    for round in 0..3 {
        let marks: Vec<_> = (round..mesh.cells().len())
            .step_by(5)
            .map(|cell| (cell, [cell % 2 == 0, cell % 3 == 0, cell % 4 == 1]))
            .collect();
        mesh.refine(&marks);
    }
    Discrete::new(&Arc::new(WeightedMesh::new(&problem, mesh).unwrap()), order, RimCondition::Asymptotic).unwrap()
}

fn domains() -> [Domain; 5] {
    let simplex = [[-1.0, 0.0, 0.0, 0.0], [0.0, -1.0, 0.0, 0.0], [0.0, 0.0, -1.0, 0.0], [1.0, 1.0, 1.0, 1.0]];
    let kite = [[0.0, 0.0], [2.0, 0.1], [2.2, 0.3], [2.0, 0.6], [0.3, 1.5]];
    [
        Domain::interval(-1.0, 2.0),
        Domain::ellipse([2.0, 1.0]),
        Domain::polygon(&kite, None),
        Domain::ellipsoid(&[1.0, 2.0, 1.5], &[0.0; 3]),
        Domain::polytope(&simplex, None),
    ]
    .map(Result::unwrap)
}

fn wavy(discrete: &Discrete, frequency: f64) -> State {
    State {
        w: (0..discrete.space().unknowns()).map(|i| 1.0 + 0.3 * (frequency * i as f64).sin()).collect(),
        c: frequency,
    }
}

#[test]
fn the_jacobian_is_the_derivative_of_the_residual() {
    for domain in domains() {
        let discrete = discrete(domain, 3);
        let (state, direction) = (wavy(&discrete, 1.3), wavy(&discrete, 0.7));
        let jacobian = discrete.residual(&state).1;
        let parts = discrete.apply(&jacobian, &direction.w).into_iter().zip(discrete.border(&jacobian));
        let product: Vec<f64> = parts.map(|(from_w, from_c)| from_w + from_c * direction.c).collect();
        let [ahead, behind] = [1e-6, -1e-6].map(|step| discrete.residual(&state.moved(step, &direction)).0);
        let size = product.iter().fold(0.0_f64, |size, entry| size.max(entry.abs()));
        for (i, exact) in product.iter().enumerate() {
            let difference = (ahead[i] - behind[i]) / 2e-6;
            assert!((difference - exact).abs() < 1e-6 * size, "row {i}: {difference} against {exact}");
        }
    }
}

#[test]
fn condensed_matrices_stand_for_the_jacobian() {
    for (domain, order) in domains().into_iter().flat_map(|domain| [1, 3, 4].map(|order| (domain.clone(), order))) {
        let discrete = discrete(domain, order);
        let (jacobian, known) = (discrete.residual(&wavy(&discrete, 1.3)).1, wavy(&discrete, 0.7).w);
        let (mut batches, mut condensed) = (Vec::new(), vec![0.0; discrete.space().skeleton()]);
        for batch in 0..discrete.weighted().batches() {
            let (factors, matrices) = discrete.condense::<f64>(batch, &jacobian, false);
            for (matrix, &cell) in matrices.iter().zip(discrete.weighted().batch(batch)) {
                let unknowns = discrete.space().cell_unknowns(cell);
                for (column, &j) in matrix.chunks(unknowns.len()).zip(unknowns) {
                    column
                        .iter()
                        .zip(unknowns)
                        .for_each(|(entry, &i)| condensed[i as usize] += entry * known[j as usize]);
                }
            }
            batches.push(factors);
        }
        let mut x = discrete.apply(&jacobian, &known);
        let size = x.iter().fold(0.0_f64, |size, entry| size.max(entry.abs()));
        discrete.interiors(batches).solve(&mut x, |skeleton| {
            assert!(skeleton.iter().zip(&condensed).all(|(a, b)| (a - b).abs() < 1e-8 * size), "order {order}");
            skeleton.copy_from_slice(&known[..discrete.space().skeleton()]);
        });
        assert!(x.iter().zip(&known).all(|(a, b)| (a - b).abs() < 1e-7), "order {order}");
    }
}

#[test]
fn every_function_of_the_space_is_continuous() {
    for (domain, order) in domains().into_iter().flat_map(|domain| [1, 2, 4].map(|order| (domain.clone(), order))) {
        let discrete = discrete(domain, order);
        let (function, mesh) = (discrete.function(&wavy(&discrete, 1.3)), discrete.weighted().mesh());
        for (cell, side) in
            (0..mesh.cells().len()).flat_map(|cell| (0..2 * mesh.dimension()).map(move |side| (cell, side)))
        {
            let at = |beyond: f64| {
                std::array::from_fn(|k| if k == side / 2 { [-beyond, 1.0 + beyond][side % 2] } else { 0.37 })
            };
            if mesh.is_pinched(cell, &at(0.0)) {
                continue;
            }
            let across = mesh.locate(&mesh.map(cell, &at(1e-8)).point).unwrap();
            let (here, there) =
                (function.variation_in_cell(cell, &at(0.0)), function.variation_in_cell(across.cell, &across.xi));
            assert!(
                (here - there).abs() < 1e-4 * here.abs().max(1.0),
                "order {order}, cell {cell}, side {side}: {here} against {there}"
            );
        }
    }
}
