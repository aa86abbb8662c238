//! Every public name of the release, with its type. `scripts/list_names.py` wrote this.

#![allow(unused, clippy::all)]

const _: () = {
    fn f(a0: usize) -> &'static blowup_assembly::Basis {
        blowup_assembly::Basis::of(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Basis) -> &'s [f64] {
        blowup_assembly::Basis::nodes(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Basis) -> &'s [f64] {
        blowup_assembly::Basis::weights(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Basis) -> &'s [[f64; 4]] {
        blowup_assembly::Basis::tail(a0)
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::fmt::Debug,
    >() {
    }
    fn f() {
        has::<blowup_assembly::Basis>()
    }
};
const _: () = {
    const C: usize = blowup_assembly::MAX_ORDER;
};
const _: () = {
    fn f(a0: usize) -> (std::vec::Vec<f64>, std::vec::Vec<f64>) {
        blowup_assembly::gauss(a0)
    }
};
const _: () = {
    fn f(a0: usize) -> blowup_formula::Scope {
        blowup_assembly::Coefficient::scope(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Coefficient, a1: &blowup_assembly::Site<'_>) -> f64 {
        blowup_assembly::Coefficient::at(a0, a1)
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::clone::Clone
            + std::convert::From<f64>
            + std::convert::From<blowup_formula::Formula>,
    >() {
    }
    fn f() {
        has::<blowup_assembly::Coefficient>()
    }
};
const _: () = {
    fn f<'a>(blowup_assembly::Site { x, y, z, .. }: blowup_assembly::Site<'a>) {
        let _: f64 = x;
        let _: f64 = y;
        let _: f64 = z;
    }
};
const _: () = {
    fn f<'a>(a0: &'a blowup_mesh::Domain, a1: &blowup_mesh::Vec3) -> blowup_assembly::Site<'a> {
        blowup_assembly::Site::new(a0, a1)
    }
};
const _: () = {
    fn f<'s, 'a>(a0: &'s blowup_assembly::Site<'a>) -> f64 {
        blowup_assembly::Site::v(a0)
    }
};
const _: () = {
    fn f<'s, 'a>(a0: &'s blowup_assembly::Site<'a>) -> f64 {
        blowup_assembly::Site::d(a0)
    }
};
const _: () = {
    fn has<T: std::marker::Send + std::marker::Unpin>() {}
    fn f() {
        has::<blowup_assembly::Site>()
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Discrete, a1: &blowup_assembly::State) -> std::vec::Vec<[f64; 3]> {
        blowup_assembly::Discrete::cusp_errors(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: &std::sync::Arc<blowup_assembly::Grid>,
        a1: usize,
        a2: blowup_assembly::RimCondition,
    ) -> std::result::Result<blowup_assembly::Discrete, blowup_mesh::InputError> {
        blowup_assembly::Discrete::new(a0, a1, a2)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Discrete) -> &'s std::sync::Arc<blowup_assembly::Grid> {
        blowup_assembly::Discrete::grid(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Discrete) -> blowup_assembly::Numbering {
        blowup_assembly::Discrete::numbering(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Discrete) -> &'s blowup_assembly::Problem {
        blowup_assembly::Discrete::problem(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Discrete) -> usize {
        blowup_assembly::Discrete::order(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Discrete) -> usize {
        blowup_assembly::Discrete::unknowns(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Discrete) -> std::option::Option<usize> {
        blowup_assembly::Discrete::pin(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Discrete) -> usize {
        blowup_assembly::Discrete::skeleton(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Discrete, a1: usize) -> &'s [u32] {
        blowup_assembly::Discrete::cell_unknowns(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Discrete) -> impl std::iter::Iterator<Item = usize> {
        blowup_assembly::Discrete::vertices(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Discrete, a1: usize) -> (usize, [f64; 3]) {
        blowup_assembly::Discrete::node(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Discrete, a1: usize) -> usize {
        blowup_assembly::Discrete::cell_of(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Discrete, a1: usize, a2: &[f64]) -> std::vec::Vec<f64> {
        blowup_assembly::Discrete::at_nodes(a0, a1, a2)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Discrete, a1: usize) -> (f64, f64) {
        blowup_assembly::Discrete::scales(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Discrete) -> &'s [(f64, f64)] {
        blowup_assembly::Discrete::all_scales(a0)
    }
};
const _: () = {
    fn f<'s>(
        a0: &'s blowup_assembly::Discrete,
        a1: usize,
        a2: &blowup_assembly::State,
    ) -> (std::vec::Vec<f64>, &'s [f64], &'s [f64]) {
        blowup_assembly::Discrete::cell_nodes(a0, a1, a2)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Discrete, a1: usize) -> [f64; 3] {
        blowup_assembly::Discrete::quadrature_error(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Discrete, a1: &blowup_assembly::State) -> f64 {
        blowup_assembly::Discrete::offset(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Discrete) -> blowup_assembly::State {
        blowup_assembly::Discrete::zero(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Discrete, a1: &blowup_assembly::Function) -> blowup_assembly::State {
        blowup_assembly::Discrete::interpolate(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Discrete, a1: &blowup_assembly::State) -> blowup_assembly::Function {
        blowup_assembly::Discrete::function(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Discrete, a1: std::vec::Vec<f64>) -> blowup_assembly::Function {
        blowup_assembly::Discrete::density(a0, a1)
    }
};
const _: () = {
    fn f<'s, T: blowup_dense::Real>(
        a0: &'s blowup_assembly::Discrete,
        a1: usize,
        a2: &blowup_assembly::Linearisation,
        a3: bool,
    ) -> (blowup_dense::Condensation<T>, std::vec::Vec<std::vec::Vec<T>>) {
        blowup_assembly::Discrete::condense(a0, a1, a2, a3)
    }
};
const _: () = {
    fn f<'s, T>(
        a0: &'s blowup_assembly::Discrete,
        a1: std::vec::Vec<blowup_dense::Condensation<T>>,
    ) -> blowup_assembly::Interiors<T> {
        blowup_assembly::Discrete::interiors(a0, a1)
    }
};
const _: () = {
    fn f<'s>(
        a0: &'s blowup_assembly::Discrete,
        a1: &blowup_assembly::State,
    ) -> (std::vec::Vec<f64>, blowup_assembly::Linearisation) {
        blowup_assembly::Discrete::residual(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Discrete, a1: &blowup_assembly::Linearisation, a2: &[f64]) -> std::vec::Vec<f64> {
        blowup_assembly::Discrete::apply(a0, a1, a2)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Discrete, a1: &blowup_assembly::Linearisation) -> std::vec::Vec<f64> {
        blowup_assembly::Discrete::border(a0, a1)
    }
};
const _: () = {
    fn f<'s>(
        a0: &'s blowup_assembly::Discrete,
        a1: &blowup_assembly::State,
    ) -> (std::vec::Vec<f64>, blowup_assembly::Linearisation) {
        blowup_assembly::Discrete::policy_residual(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Discrete, a1: &blowup_assembly::State, a2: f64) -> f64 {
        blowup_assembly::Discrete::barrier_shift(a0, a1, a2)
    }
};
const _: () = {
    fn f<'s>(
        a0: &'s blowup_assembly::Discrete,
        a1: &blowup_assembly::Linearisation,
        a2: f64,
    ) -> blowup_assembly::Linearisation {
        blowup_assembly::Discrete::shifted(a0, a1, a2)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Discrete, a1: &blowup_assembly::Function) -> std::vec::Vec<f64> {
        blowup_assembly::Discrete::truncation_residual(a0, a1)
    }
};
const _: () = {
    fn has<T: std::marker::Send + std::marker::Sync + std::marker::Unpin>() {}
    fn f() {
        has::<blowup_assembly::Discrete>()
    }
};
const _: () = {
    fn f(blowup_assembly::State { w, c }: blowup_assembly::State) {
        let _: std::vec::Vec<f64> = w;
        let _: f64 = c;
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::State, a1: f64, a2: &blowup_assembly::State) -> blowup_assembly::State {
        blowup_assembly::State::moved(a0, a1, a2)
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug,
    >() {
    }
    fn f() {
        has::<blowup_assembly::State>()
    }
};
const _: () = {
    fn f(a0: f64) -> blowup_assembly::Equation {
        blowup_assembly::Equation::new(a0)
    }
};
const _: () = {
    fn f(
        a0: blowup_assembly::Equation,
        a1: impl std::convert::Into<blowup_assembly::Coefficient>,
    ) -> blowup_assembly::Equation {
        blowup_assembly::Equation::a(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: blowup_assembly::Equation,
        a1: impl std::convert::Into<blowup_assembly::Coefficient>,
    ) -> blowup_assembly::Equation {
        blowup_assembly::Equation::b(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: blowup_assembly::Equation,
        a1: impl std::convert::Into<blowup_assembly::Coefficient>,
    ) -> blowup_assembly::Equation {
        blowup_assembly::Equation::f(a0, a1)
    }
};
const _: () = {
    fn f(a0: blowup_assembly::Equation, a1: blowup_assembly::Hamiltonian) -> blowup_assembly::Equation {
        blowup_assembly::Equation::h(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: blowup_assembly::Equation,
        a1: impl std::convert::Into<blowup_assembly::Coefficient>,
    ) -> blowup_assembly::Equation {
        blowup_assembly::Equation::sigma(a0, a1)
    }
};
const _: () = {
    fn f<C: std::convert::Into<blowup_assembly::Coefficient>>(
        a0: blowup_assembly::Equation,
        a1: impl std::iter::IntoIterator<Item = impl std::iter::IntoIterator<Item = C>>,
    ) -> blowup_assembly::Equation {
        blowup_assembly::Equation::sigma_matrix(a0, a1)
    }
};
const _: () = {
    fn f<C: std::convert::Into<blowup_assembly::Coefficient>>(
        a0: blowup_assembly::Equation,
        a1: impl std::iter::IntoIterator<Item = C>,
    ) -> blowup_assembly::Equation {
        blowup_assembly::Equation::mu(a0, a1)
    }
};
const _: () = {
    fn has<T: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone>() {}
    fn f() {
        has::<blowup_assembly::Equation>()
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Function) -> &'s blowup_assembly::Problem {
        blowup_assembly::Function::problem(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Function) -> &'s blowup_mesh::Mesh {
        blowup_assembly::Function::mesh(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Function) -> usize {
        blowup_assembly::Function::order(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Function) -> f64 {
        blowup_assembly::Function::constant(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Function, a1: usize, a2: &[f64; 3]) -> f64 {
        blowup_assembly::Function::variation_in_cell(a0, a1, a2)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Function, a1: usize, a2: &[f64; 3]) -> (f64, blowup_mesh::Vec3) {
        blowup_assembly::Function::in_cell(a0, a1, a2)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Function, a1: &blowup_mesh::Place) -> (f64, blowup_mesh::Vec3) {
        blowup_assembly::Function::at(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Function) -> (usize, [f64; 3]) {
        blowup_assembly::Function::lowest_node(a0)
    }
};
const _: () = {
    fn f(a0: blowup_assembly::Function) -> blowup_assembly::Function {
        blowup_assembly::Function::unfolded(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Function) -> blowup_assembly::FunctionData {
        blowup_assembly::Function::store(a0)
    }
};
const _: () = {
    fn f(
        a0: &blowup_assembly::Problem,
        a1: blowup_assembly::FunctionData,
    ) -> std::option::Option<blowup_assembly::Function> {
        blowup_assembly::Function::restore(a0, a1)
    }
};
const _: () = {
    fn has<T: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone>() {}
    fn f() {
        has::<blowup_assembly::Function>()
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug
            + serde::Serialize,
    >() {
    }
    fn f() {
        has::<blowup_assembly::FunctionData>()
    }
};
const _: () = {
    fn f(
        a0: &blowup_assembly::Problem,
        a1: blowup_mesh::Mesh,
    ) -> std::result::Result<blowup_assembly::Grid, blowup_mesh::InputError> {
        blowup_assembly::Grid::new(a0, a1)
    }
};
const _: () = {
    fn f(a0: blowup_assembly::Grid, a1: std::vec::Vec<usize>) -> blowup_assembly::Grid {
        blowup_assembly::Grid::queued(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Grid) -> bool {
        blowup_assembly::Grid::is_large(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Grid) -> usize {
        blowup_assembly::Grid::batches(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Grid, a1: usize) -> &'s [usize] {
        blowup_assembly::Grid::batch(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Grid, a1: usize) -> (usize, usize) {
        blowup_assembly::Grid::seat(a0, a1)
    }
};
const _: () = {
    fn f(a0: blowup_assembly::Grid, a1: f64, a2: f64) -> blowup_assembly::Grid {
        blowup_assembly::Grid::scanned(a0, a1, a2)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Grid) -> &'s blowup_assembly::Problem {
        blowup_assembly::Grid::problem(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Grid) -> &'s blowup_mesh::Mesh {
        blowup_assembly::Grid::mesh(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Grid, a1: usize) -> usize {
        blowup_assembly::Grid::points_per_axis(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Grid, a1: usize) -> usize {
        blowup_assembly::Grid::unknowns(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Grid) -> std::vec::Vec<&'s [u32]> {
        blowup_assembly::Grid::couplings(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Grid, a1: usize) -> [f64; 3] {
        blowup_assembly::Grid::bend(a0, a1)
    }
};
const _: () = {
    fn has<T: std::marker::Send + std::marker::Sync + std::marker::Unpin>() {}
    fn f() {
        has::<blowup_assembly::Grid>()
    }
};
const _: () = {
    fn f(a0: f64, a1: f64) -> blowup_assembly::Hamiltonian {
        blowup_assembly::Hamiltonian::power(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: impl std::ops::Fn(f64) -> f64 + std::marker::Send + std::marker::Sync + 'static,
        a1: impl std::ops::Fn(f64) -> f64 + std::marker::Send + std::marker::Sync + 'static,
    ) -> blowup_assembly::Hamiltonian {
        blowup_assembly::Hamiltonian::new(a0, a1)
    }
};
const _: () = {
    fn f(a0: blowup_formula::Formula) -> blowup_assembly::Hamiltonian {
        blowup_assembly::Hamiltonian::formula(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Hamiltonian, a1: f64) -> (f64, f64) {
        blowup_assembly::Hamiltonian::eval(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Hamiltonian, a1: f64) -> f64 {
        blowup_assembly::Hamiltonian::conjugate(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Hamiltonian) -> bool {
        blowup_assembly::Hamiltonian::is_power(a0)
    }
};
const _: () = {
    fn has<T: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone>() {}
    fn f() {
        has::<blowup_assembly::Hamiltonian>()
    }
};
const _: () = {
    fn f<'s, T: blowup_dense::Real>(
        a0: &'s blowup_assembly::Interiors<T>,
        a1: &mut [f64],
        a2: impl std::ops::FnOnce(&mut [f64]),
    ) {
        blowup_assembly::Interiors::solve(a0, a1, a2)
    }
};
const _: () = {
    fn f(
        blowup_assembly::FaceLaw { at, regime, gamma, beta, alpha, constant, accuracy, .. }: blowup_assembly::FaceLaw,
    ) {
        let _: std::vec::Vec<f64> = at;
        let _: blowup_assembly::Regime = regime;
        let _: f64 = gamma;
        let _: f64 = beta;
        let _: std::option::Option<f64> = alpha;
        let _: [f64; 2] = constant;
        let _: f64 = accuracy;
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug
            + serde::Serialize,
    >() {
    }
    fn f() {
        has::<blowup_assembly::FaceLaw>()
    }
};
const _: () = {
    fn f(blowup_assembly::Law { q, l, ergodic, faces, .. }: blowup_assembly::Law) {
        let _: f64 = q;
        let _: f64 = l;
        let _: bool = ergodic;
        let _: std::vec::Vec<blowup_assembly::FaceLaw> = faces;
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Law) -> &'s blowup_assembly::FaceLaw {
        blowup_assembly::Law::steepest(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Law, a1: impl std::ops::Fn(&blowup_assembly::FaceLaw) -> f64) -> f64 {
        blowup_assembly::Law::least(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Law) -> bool {
        blowup_assembly::Law::differs_by_face(a0)
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug
            + serde::Serialize,
    >() {
    }
    fn f() {
        has::<blowup_assembly::Law>()
    }
};
const _: () = {
    use blowup_assembly::Regime::Power;
};
const _: () = {
    use blowup_assembly::Regime::Logarithmic;
};
const _: () = {
    use blowup_assembly::Regime::Bounded;
};
const _: () = {
    fn f(a: blowup_assembly::Regime) {
        match a {
            blowup_assembly::Regime::Power { .. } => {}
            blowup_assembly::Regime::Logarithmic { .. } => {}
            blowup_assembly::Regime::Bounded { .. } => {}
        }
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::marker::Copy
            + std::fmt::Debug
            + std::cmp::PartialEq
            + std::cmp::Eq
            + serde::Serialize
            + std::fmt::Display,
    >() {
    }
    fn f() {
        has::<blowup_assembly::Regime>()
    }
};
const _: () = {
    fn f(a0: &std::sync::Arc<blowup_assembly::Grid>, a1: usize) -> blowup_assembly::Numbering {
        blowup_assembly::Numbering::new(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Numbering) -> &'s blowup_assembly::Grid {
        blowup_assembly::Numbering::grid(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Numbering) -> usize {
        blowup_assembly::Numbering::order(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Numbering) -> usize {
        blowup_assembly::Numbering::skeleton(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Numbering, a1: usize) -> &'s [u32] {
        blowup_assembly::Numbering::cell_unknowns(a0, a1)
    }
};
const _: () = {
    fn has<T: std::marker::Send + std::marker::Sync + std::marker::Unpin>() {}
    fn f() {
        has::<blowup_assembly::Numbering>()
    }
};
const _: () = {
    fn f(a0: blowup_assembly::Linearisation) -> blowup_assembly::Linearisation {
        blowup_assembly::Linearisation::undiscounted(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Linearisation, a1: &blowup_assembly::Linearisation) -> bool {
        blowup_assembly::Linearisation::dominates(a0, a1)
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug,
    >() {
    }
    fn f() {
        has::<blowup_assembly::Linearisation>()
    }
};
const _: () = {
    fn f(blowup_assembly::Local { a, b, f, diffusion, mu, .. }: blowup_assembly::Local) {
        let _: f64 = a;
        let _: f64 = b;
        let _: f64 = f;
        let _: blowup_mesh::Mat3 = diffusion;
        let _: blowup_mesh::Vec3 = mu;
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::marker::Copy
            + std::fmt::Debug,
    >() {
    }
    fn f() {
        has::<blowup_assembly::Local>()
    }
};
const _: () = {
    fn f(
        a0: blowup_mesh::Domain,
        a1: blowup_assembly::Equation,
    ) -> std::result::Result<blowup_assembly::Problem, blowup_mesh::InputError> {
        blowup_assembly::Problem::new(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Problem) -> &'s blowup_mesh::Domain {
        blowup_assembly::Problem::domain(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Problem) -> &'s blowup_assembly::Law {
        blowup_assembly::Problem::law(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Problem) -> &'s blowup_assembly::Hamiltonian {
        blowup_assembly::Problem::hamiltonian(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Problem, a1: &blowup_mesh::Vec3) -> blowup_assembly::Local {
        blowup_assembly::Problem::local(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Problem) -> bool {
        blowup_assembly::Problem::depends_on_position(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Problem) -> bool {
        blowup_assembly::Problem::may_have_kinks(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Problem, a1: &blowup_mesh::Vec3) -> bool {
        blowup_assembly::Problem::has_mirror(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Problem, a1: &blowup_mesh::Vec3) -> f64 {
        blowup_assembly::Problem::b(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Problem, a1: f64, a2: &blowup_mesh::Vec3) -> blowup_mesh::Vec3 {
        blowup_assembly::Problem::control(a0, a1, a2)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Problem, a1: f64, a2: &blowup_mesh::Vec3) -> f64 {
        blowup_assembly::Problem::control_cost(a0, a1, a2)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_assembly::Problem, a1: usize, a2: &blowup_mesh::BoundaryPoint, a3: f64) -> f64 {
        blowup_assembly::Problem::law_slope(a0, a1, a2, a3)
    }
};
const _: () = {
    fn has<T: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone>() {}
    fn f() {
        has::<blowup_assembly::Problem>()
    }
};
const _: () = {
    use blowup_assembly::RimCondition::Asymptotic;
};
const _: () = {
    use blowup_assembly::RimCondition::Dirichlet;
};
const _: () = {
    fn f(a: blowup_assembly::RimCondition) {
        match a {
            blowup_assembly::RimCondition::Asymptotic { .. } => {}
            blowup_assembly::RimCondition::Dirichlet { .. } => {}
            _ => {}
        }
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::marker::Copy
            + std::fmt::Debug
            + std::default::Default
            + std::cmp::PartialEq
            + std::cmp::Eq
            + serde::Serialize,
    >() {
    }
    fn f() {
        has::<blowup_assembly::RimCondition>()
    }
};
const _: () = {
    fn f(
        blowup_control::Estimate {
            value,
            cost,
            standard_error,
            exits,
            paths,
            stopped,
            borrowed_share,
            outlier_share,
            steps_per_path,
            window,
            ..
        }: blowup_control::Estimate,
    ) {
        let _: f64 = value;
        let _: f64 = cost;
        let _: f64 = standard_error;
        let _: usize = exits;
        let _: usize = paths;
        let _: usize = stopped;
        let _: f64 = borrowed_share;
        let _: f64 = outlier_share;
        let _: f64 = steps_per_path;
        let _: std::option::Option<[f64; 2]> = window;
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_control::Estimate) -> bool {
        blowup_control::Estimate::agrees(a0)
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug
            + serde::Serialize,
    >() {
    }
    fn f() {
        has::<blowup_control::Estimate>()
    }
};
const _: () = {
    fn f(
        a0: &blowup_mesh::Domain,
        a1: impl std::ops::Fn(&blowup_mesh::Vec3) -> f64 + std::marker::Sync,
        a2: f64,
    ) -> std::result::Result<f64, blowup_mesh::InputError> {
        blowup_control::share_within(a0, a1, a2)
    }
};
const _: () = {
    fn f(
        blowup_control::Simulation { from, paths, seed, policy, step, duration, max_steps, .. }: blowup_control::Simulation<>,
    ) {
        let _: std::vec::Vec<f64> = from;
        let _: usize = paths;
        let _: u64 = seed;
        let _: std::option::Option<std::vec::Vec<blowup_assembly::Coefficient>> = policy;
        let _: f64 = step;
        let _: std::option::Option<f64> = duration;
        let _: usize = max_steps;
    }
};
const _: () = {
    fn f(a0: &[f64]) -> blowup_control::Simulation {
        blowup_control::Simulation::new(a0)
    }
};
const _: () = {
    fn f<'s>(
        a0: &'s blowup_control::Simulation,
        a1: &blowup_assembly::Problem,
    ) -> std::result::Result<(), blowup_mesh::InputError> {
        blowup_control::Simulation::check(a0, a1)
    }
};
const _: () = {
    fn f<'s>(
        a0: &'s blowup_control::Simulation,
        a1: &blowup_post::Solution,
    ) -> std::result::Result<blowup_control::Estimate, blowup_mesh::InputError> {
        blowup_control::Simulation::run(a0, a1)
    }
};
const _: () = {
    fn f<'s>(
        a0: &'s blowup_control::Simulation,
        a1: &blowup_post::Solution,
        a2: &mut dyn std::ops::FnMut(usize),
    ) -> std::result::Result<blowup_control::Estimate, blowup_mesh::InputError> {
        blowup_control::Simulation::run_watching(a0, a1, a2)
    }
};
const _: () = {
    fn f<'s>(
        a0: &'s blowup_control::Simulation,
        a1: &blowup_post::Solution,
        a2: usize,
    ) -> std::result::Result<std::vec::Vec<blowup_control::SamplePath>, blowup_mesh::InputError> {
        blowup_control::Simulation::sample_paths(a0, a1, a2)
    }
};
const _: () = {
    fn has<T: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone>() {}
    fn f() {
        has::<blowup_control::Simulation>()
    }
};
const _: () = {
    fn f(blowup_control::Moment { time, at, u, drift, running_cost, cost, .. }: blowup_control::Moment) {
        let _: f64 = time;
        let _: std::vec::Vec<f64> = at;
        let _: f64 = u;
        let _: std::vec::Vec<f64> = drift;
        let _: f64 = running_cost;
        let _: f64 = cost;
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug,
    >() {
    }
    fn f() {
        has::<blowup_control::Moment>()
    }
};
const _: () = {
    fn f(blowup_control::SamplePath { moments, left, .. }: blowup_control::SamplePath) {
        let _: std::vec::Vec<blowup_control::Moment> = moments;
        let _: bool = left;
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug,
    >() {
    }
    fn f() {
        has::<blowup_control::SamplePath>()
    }
};
const _: () = {
    fn f(a0: fn()) {
        blowup_dense::threads::on_demand(a0)
    }
};
const _: () = {
    fn f<A: std::marker::Send, B: std::marker::Send>(
        a0: bool,
        a1: impl std::ops::FnOnce() -> A + std::marker::Send,
        a2: impl std::ops::FnOnce() -> B + std::marker::Send,
    ) -> (A, B) {
        blowup_dense::threads::join(a0, a1, a2)
    }
};
const _: () = {
    fn f<T: std::marker::Send>(
        a0: bool,
        a1: &mut [T],
        a2: impl std::ops::Fn((usize, &mut T)) + std::marker::Sync + std::marker::Send,
    ) {
        blowup_dense::threads::each(a0, a1, a2)
    }
};
const _: () = {
    fn f<T: std::marker::Send>(
        a0: bool,
        a1: usize,
        a2: impl std::ops::Fn(usize) -> T + std::marker::Sync + std::marker::Send,
    ) -> std::vec::Vec<T> {
        blowup_dense::threads::map(a0, a1, a2)
    }
};
const _: () = {
    fn f<T: blowup_dense::Real>(
        a0: &[blowup_dense::Lanes<T>],
        a1: &[usize],
        a2: &[usize],
        a3: usize,
    ) -> (blowup_dense::Condensation<T>, std::vec::Vec<blowup_dense::Lanes<T>>) {
        blowup_dense::Condensation::new(a0, a1, a2, a3)
    }
};
const _: () = {
    fn f<'s, T: blowup_dense::Real>(
        a0: &'s blowup_dense::Condensation<T>,
    ) -> (std::vec::Vec<blowup_dense::Lanes>, usize) {
        blowup_dense::Condensation::blank(a0)
    }
};
const _: () = {
    fn f<'s, T: blowup_dense::Real>(a0: &'s blowup_dense::Condensation<T>, a1: &mut [blowup_dense::Lanes]) {
        blowup_dense::Condensation::forward(a0, a1)
    }
};
const _: () = {
    fn f<'s, T: blowup_dense::Real>(a0: &'s blowup_dense::Condensation<T>, a1: &mut [blowup_dense::Lanes]) {
        blowup_dense::Condensation::backward(a0, a1)
    }
};
const _: () = {
    use blowup_dense::Entry;
};
const _: () = {
    fn f<T: blowup_dense::Real>(
        a0: &[blowup_dense::Lanes<T>],
        a1: &[T],
        a2: usize,
    ) -> std::vec::Vec<blowup_dense::Lanes<T>> {
        blowup_dense::contract_pairs(a0, a1, a2)
    }
};
const _: () = {
    fn f<T: blowup_dense::Real>(a0: usize, a1: std::vec::Vec<T>, a2: &mut [T]) -> blowup_dense::Elimination<T> {
        blowup_dense::Elimination::new(a0, a1, a2)
    }
};
const _: () = {
    fn f<'s, T: blowup_dense::Real>(a0: &'s blowup_dense::Elimination<T>, a1: &mut [f64]) {
        blowup_dense::Elimination::forward(a0, a1)
    }
};
const _: () = {
    fn f<'s, T: blowup_dense::Real>(a0: &'s blowup_dense::Elimination<T>, a1: &mut [f64]) {
        blowup_dense::Elimination::backward(a0, a1)
    }
};
const _: () = {
    const C: usize = blowup_dense::LANES;
};
const _: () = {
    fn f<T: std::marker::Copy + std::default::Default>(a0: T) -> blowup_dense::Lanes<T> {
        blowup_dense::Lanes::splat(a0)
    }
};
const _: () = {
    fn f<T: std::marker::Copy + std::default::Default>(a0: impl std::ops::FnMut(usize) -> T) -> blowup_dense::Lanes<T> {
        blowup_dense::Lanes::from_fn(a0)
    }
};
const _: () = {
    fn f<T: std::marker::Copy + std::default::Default, U: std::marker::Copy + std::default::Default>(
        a0: blowup_dense::Lanes<T>,
        a1: impl std::ops::Fn(T) -> U,
    ) -> blowup_dense::Lanes<U> {
        blowup_dense::Lanes::map(a0, a1)
    }
};
const _: () = {
    fn f<T: std::marker::Copy + std::default::Default>(
        a0: blowup_dense::Lanes<T>,
        a1: impl std::ops::Fn(T) -> bool,
    ) -> bool {
        blowup_dense::Lanes::all(a0, a1)
    }
};
const _: () = {
    fn f(a0: blowup_dense::Lanes) -> blowup_dense::Lanes {
        blowup_dense::Lanes::exp(a0)
    }
};
const _: () = {
    fn f(a0: blowup_dense::Lanes) -> blowup_dense::Lanes {
        blowup_dense::Lanes::ln(a0)
    }
};
const _: () = {
    fn f(a0: blowup_dense::Lanes, a1: f64) -> blowup_dense::Lanes {
        blowup_dense::Lanes::powf(a0, a1)
    }
};
const _: () = {
    fn f(a0: &mut [f64]) {
        blowup_dense::exponentiate(a0)
    }
};
const _: () = {
    fn f<R>(a0: impl std::ops::FnOnce() -> R) -> R {
        blowup_dense::vectorised(a0)
    }
};
const _: () = {
    use blowup_dense::Columns;
};
const _: () = {
    fn f<T: blowup_dense::Real>(
        a0: blowup_dense::Columns<&mut [T]>,
        a1: T,
        a2: blowup_dense::Columns<&[T]>,
        a3: blowup_dense::Columns<&[T]>,
        a4: [usize; 3],
    ) {
        blowup_dense::add_product(a0, a1, a2, a3, a4)
    }
};
const _: () = {
    use blowup_dense::Real;
};
const _: () = {
    use blowup_fem::control::Estimate;
};
const _: () = {
    use blowup_fem::control::Moment;
};
const _: () = {
    use blowup_fem::control::SamplePath;
};
const _: () = {
    use blowup_fem::control::Simulation;
};
const _: () = {
    fn f(a0: impl std::convert::AsRef<std::path::Path>) -> bool {
        blowup_fem::control::is_saved(a0)
    }
};
const _: () = {
    fn f(
        a0: impl std::convert::AsRef<std::path::Path>,
    ) -> std::result::Result<(blowup_fem::ProblemFile, blowup_post::Solution), blowup_fem::FileError> {
        blowup_fem::control::load(a0)
    }
};
const _: () = {
    fn f(
        a0: impl std::convert::AsRef<std::path::Path>,
        a1: &blowup_fem::ProblemFile,
        a2: &blowup_post::Solution,
    ) -> std::io::Result<()> {
        blowup_fem::control::save(a0, a1, a2)
    }
};
const _: () = {
    fn f(a0: &blowup_post::Solution, a1: f64) -> std::result::Result<f64, blowup_fem::Error> {
        blowup_fem::control::time_within(a0, a1)
    }
};
const _: () = {
    use blowup_fem::theory::Claim;
};
const _: () = {
    use blowup_fem::theory::Verification;
};
const _: () = {
    use blowup_fem::theory::verify;
};
const _: () = {
    use blowup_fem::theory::verify_rate;
};
const _: () = {
    use blowup_fem::Coefficient;
};
const _: () = {
    use blowup_fem::Equation;
};
const _: () = {
    use blowup_fem::FaceLaw;
};
const _: () = {
    use blowup_fem::Hamiltonian;
};
const _: () = {
    use blowup_fem::Law;
};
const _: () = {
    use blowup_fem::Problem;
};
const _: () = {
    use blowup_fem::Regime;
};
const _: () = {
    use blowup_fem::RimCondition;
};
const _: () = {
    use blowup_fem::Site;
};
const _: () = {
    use blowup_fem::Domain;
};
const _: () = {
    use blowup_fem::InputError;
};
const _: () = {
    use blowup_fem::LevelSet;
};
const _: () = {
    use blowup_fem::Vec3;
};
const _: () = {
    use blowup_fem::Density;
};
const _: () = {
    use blowup_fem::Probe;
};
const _: () = {
    use blowup_fem::Solution;
};
const _: () = {
    use blowup_fem::VtkCells;
};
const _: () = {
    use blowup_fem::VtkOptions;
};
const _: () = {
    use blowup_fem::Backend;
};
const _: () = {
    use blowup_fem::Bracket;
};
const _: () = {
    use blowup_fem::ErrorParts;
};
const _: () = {
    use blowup_fem::Iterate;
};
const _: () = {
    use blowup_fem::Method;
};
const _: () = {
    use blowup_fem::Report;
};
const _: () = {
    use blowup_fem::Settings;
};
const _: () = {
    use blowup_fem::SolveError;
};
const _: () = {
    use blowup_fem::Start;
};
const _: () = {
    use blowup_fem::Step;
};
const _: () = {
    use blowup_fem::Symmetry;
};
const _: () = {
    fn f<'s>(a0: &'s blowup_fem::FileError) -> &'s str {
        blowup_fem::FileError::advice(a0)
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::fmt::Debug
            + std::error::Error
            + std::fmt::Display
            + std::convert::From<blowup_meshfile::Error>
            + miette::Diagnostic,
    >() {
    }
    fn f() {
        has::<blowup_fem::FileError>()
    }
};
const _: () = {
    fn f(
        a0: impl std::convert::AsRef<std::path::Path>,
        a1: &[std::string::String],
    ) -> std::result::Result<blowup_fem::ProblemFile, blowup_fem::FileError> {
        blowup_fem::ProblemFile::read(a0, a1)
    }
};
const _: () = {
    fn f(a0: &str, a1: &[std::string::String]) -> std::result::Result<blowup_fem::ProblemFile, blowup_fem::FileError> {
        blowup_fem::ProblemFile::parse(a0, a1)
    }
};
const _: () = {
    fn f(a0: blowup_fem::Recipe) -> std::result::Result<blowup_fem::ProblemFile, blowup_fem::FileError> {
        blowup_fem::ProblemFile::from_recipe(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_fem::ProblemFile) -> &'s blowup_assembly::Problem {
        blowup_fem::ProblemFile::problem(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_fem::ProblemFile) -> &'s blowup_solver::Settings {
        blowup_fem::ProblemFile::settings(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_fem::ProblemFile) -> std::option::Option<&'s blowup_meshfile::Region> {
        blowup_fem::ProblemFile::region(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_fem::ProblemFile) -> std::option::Option<&'s std::path::Path> {
        blowup_fem::ProblemFile::mesh_path(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_fem::ProblemFile) -> &'s blowup_fem::Recipe {
        blowup_fem::ProblemFile::recipe(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_fem::ProblemFile) -> std::vec::Vec<std::string::String> {
        blowup_fem::ProblemFile::axes(a0)
    }
};
const _: () = {
    fn f<'s>(
        a0: &'s blowup_fem::ProblemFile,
        a1: &str,
        a2: &str,
    ) -> std::result::Result<blowup_assembly::Coefficient, blowup_fem::FileError> {
        blowup_fem::ProblemFile::formula(a0, a1, a2)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_fem::ProblemFile, a1: &blowup_mesh::InputError) -> blowup_fem::FileError {
        blowup_fem::ProblemFile::blame(a0, a1)
    }
};
const _: () = {
    fn has<T: std::marker::Send + std::marker::Sync + std::marker::Unpin>() {}
    fn f() {
        has::<blowup_fem::ProblemFile>()
    }
};
const _: () = {
    fn f(blowup_fem::Recipe { name, text, overrides, .. }: blowup_fem::Recipe) {
        let _: std::string::String = name;
        let _: std::string::String = text;
        let _: std::vec::Vec<std::string::String> = overrides;
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug
            + serde::Serialize,
    >() {
    }
    fn f() {
        has::<blowup_fem::Recipe>()
    }
};
const _: () = {
    use blowup_fem::Error::Input;
};
const _: () = {
    fn f(a: blowup_mesh::InputError) -> blowup_fem::Error {
        blowup_fem::Error::Input(a)
    }
};
const _: () = {
    use blowup_fem::Error::Failed;
};
const _: () = {
    fn f(a: blowup_solver::SolveError) -> blowup_fem::Error {
        blowup_fem::Error::Failed(a)
    }
};
const _: () = {
    use blowup_fem::Error::Inaccurate;
};
const _: () = {
    fn f(a: std::boxed::Box<blowup_post::Solution>) -> blowup_fem::Error {
        blowup_fem::Error::Inaccurate(a)
    }
};
const _: () = {
    fn f(a: blowup_fem::Error) {
        match a {
            blowup_fem::Error::Input { .. } => {}
            blowup_fem::Error::Failed { .. } => {}
            blowup_fem::Error::Inaccurate { .. } => {}
            _ => {}
        }
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::fmt::Debug
            + std::error::Error
            + std::fmt::Display
            + std::convert::From<blowup_mesh::InputError>
            + std::convert::From<blowup_solver::SolveError>,
    >() {
    }
    fn f() {
        has::<blowup_fem::Error>()
    }
};
const _: () = {
    fn f(
        a0: blowup_mesh::Domain,
        a1: blowup_assembly::Equation,
    ) -> std::result::Result<blowup_post::Solution, blowup_fem::Error> {
        blowup_fem::solve(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: &blowup_assembly::Problem,
        a1: &blowup_solver::Settings,
    ) -> std::result::Result<blowup_post::Solution, blowup_fem::Error> {
        blowup_fem::solve_with(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: &blowup_assembly::Problem,
        a1: &blowup_solver::Settings,
        a2: &mut dyn std::ops::FnMut(&blowup_solver::Iterate<'_>),
    ) -> std::result::Result<blowup_post::Solution, blowup_fem::Error> {
        blowup_fem::solve_watching(a0, a1, a2)
    }
};
const _: () = {
    fn f(a0: &str) -> bool {
        blowup_formula::is_reserved(a0)
    }
};
const _: () = {
    fn f(blowup_formula::ParseError { span, message, help }: blowup_formula::ParseError) {
        let _: std::ops::Range<usize> = span;
        let _: std::string::String = message;
        let _: std::option::Option<std::string::String> = help;
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug
            + std::cmp::PartialEq
            + std::cmp::Eq
            + std::error::Error
            + std::fmt::Display,
    >() {
    }
    fn f() {
        has::<blowup_formula::ParseError>()
    }
};
const _: () = {
    fn f(
        a0: &str,
        a1: &blowup_formula::Scope,
    ) -> std::result::Result<blowup_formula::Formula, blowup_formula::ParseError> {
        blowup_formula::Formula::parse(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_formula::Formula, a1: &[f64]) -> f64 {
        blowup_formula::Formula::eval(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_formula::Formula, a1: &[blowup_dense::Lanes]) -> blowup_dense::Lanes {
        blowup_formula::Formula::eval_lanes(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_formula::Formula, a1: usize) -> blowup_formula::Formula {
        blowup_formula::Formula::derivative(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_formula::Formula, a1: usize) -> bool {
        blowup_formula::Formula::uses(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_formula::Formula) -> std::option::Option<f64> {
        blowup_formula::Formula::as_constant(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_formula::Formula, a1: usize) -> std::option::Option<(f64, f64)> {
        blowup_formula::Formula::as_power(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_formula::Formula, a1: usize) -> std::option::Option<bool> {
        blowup_formula::Formula::is_odd(a0, a1)
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug,
    >() {
    }
    fn f() {
        has::<blowup_formula::Formula>()
    }
};
const _: () = {
    const C: usize = blowup_formula::MAX_LENGTH;
};
const _: () = {
    const C: usize = blowup_formula::MAX_NESTING;
};
const _: () = {
    fn f(a0: &[&str]) -> blowup_formula::Scope {
        blowup_formula::Scope::new(a0)
    }
};
const _: () = {
    fn f(a0: blowup_formula::Scope, a1: &str, a2: usize) -> blowup_formula::Scope {
        blowup_formula::Scope::alias(a0, a1, a2)
    }
};
const _: () = {
    fn f(a0: blowup_formula::Scope, a1: &str, a2: f64) -> blowup_formula::Scope {
        blowup_formula::Scope::constant(a0, a1, a2)
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug
            + std::default::Default,
    >() {
    }
    fn f() {
        has::<blowup_formula::Scope>()
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Domain) -> usize {
        blowup_mesh::Domain::dimension(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Domain) -> blowup_mesh::Vec3 {
        blowup_mesh::Domain::centre(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Domain) -> f64 {
        blowup_mesh::Domain::inradius(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Domain, a1: &[f64]) -> blowup_mesh::Vec3 {
        blowup_mesh::Domain::to_local(a0, a1)
    }
};
const _: () = {
    fn f<'s>(
        a0: &'s blowup_mesh::Domain,
        a1: &[f64],
    ) -> std::result::Result<blowup_mesh::Vec3, blowup_mesh::InputError> {
        blowup_mesh::Domain::require_inside(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Domain, a1: &blowup_mesh::Vec3) -> std::vec::Vec<f64> {
        blowup_mesh::Domain::to_user(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Domain, a1: &blowup_mesh::Vec3) -> std::string::String {
        blowup_mesh::Domain::show(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Domain, a1: &blowup_mesh::Vec3, a2: u8) -> std::string::String {
        blowup_mesh::Domain::show_rounded(a0, a1, a2)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Domain, a1: &blowup_mesh::Vec3) -> f64 {
        blowup_mesh::Domain::v(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Domain, a1: &blowup_mesh::Vec3) -> f64 {
        blowup_mesh::Domain::d(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Domain, a1: &blowup_mesh::Vec3) -> blowup_mesh::Wall {
        blowup_mesh::Domain::wall(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Domain, a1: &blowup_mesh::Vec3) -> f64 {
        blowup_mesh::Domain::gauge(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Domain) -> bool {
        blowup_mesh::Domain::has_corners(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Domain) -> bool {
        blowup_mesh::Domain::v_is_smooth(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Domain) -> usize {
        blowup_mesh::Domain::facets(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Domain, a1: usize) -> [usize; 4] {
        blowup_mesh::Domain::facet_corners(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Domain) -> bool {
        blowup_mesh::Domain::is_quartered(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Domain, a1: usize) -> usize {
        blowup_mesh::Domain::face_of(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Domain, a1: usize, a2: [f64; 2]) -> blowup_mesh::BoundaryPoint {
        blowup_mesh::Domain::boundary(a0, a1, a2)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Domain, a1: &blowup_mesh::Vec3) -> (usize, [f64; 2], f64) {
        blowup_mesh::Domain::polar(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Domain, a1: usize) -> std::vec::Vec<(usize, blowup_mesh::BoundaryPoint)> {
        blowup_mesh::Domain::boundary_samples(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Domain) -> [blowup_mesh::Vec3; 2] {
        blowup_mesh::Domain::bounds(a0)
    }
};
const _: () = {
    fn f(a0: &blowup_meshfile::Boundary) -> std::result::Result<blowup_mesh::Domain, blowup_mesh::InputError> {
        blowup_mesh::Domain::from_boundary(a0)
    }
};
const _: () = {
    fn f(a0: f64, a1: f64) -> std::result::Result<blowup_mesh::Domain, blowup_mesh::InputError> {
        blowup_mesh::Domain::interval(a0, a1)
    }
};
const _: () = {
    fn f(a0: [f64; 2]) -> std::result::Result<blowup_mesh::Domain, blowup_mesh::InputError> {
        blowup_mesh::Domain::ellipse(a0)
    }
};
const _: () = {
    fn f(a0: [f64; 2], a1: [f64; 2], a2: f64) -> std::result::Result<blowup_mesh::Domain, blowup_mesh::InputError> {
        blowup_mesh::Domain::rotated_ellipse(a0, a1, a2)
    }
};
const _: () = {
    fn f(a0: &[f64], a1: &[f64]) -> std::result::Result<blowup_mesh::Domain, blowup_mesh::InputError> {
        blowup_mesh::Domain::ellipsoid(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: impl blowup_mesh::LevelSet,
        a1: std::option::Option<&[f64]>,
    ) -> std::result::Result<blowup_mesh::Domain, blowup_mesh::InputError> {
        blowup_mesh::Domain::implicit(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: &[[f64; 2]],
        a1: std::option::Option<f64>,
    ) -> std::result::Result<blowup_mesh::Domain, blowup_mesh::InputError> {
        blowup_mesh::Domain::polygon(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: &[f64],
        a1: &[f64],
        a2: std::option::Option<f64>,
    ) -> std::result::Result<blowup_mesh::Domain, blowup_mesh::InputError> {
        blowup_mesh::Domain::cuboid(a0, a1, a2)
    }
};
const _: () = {
    fn f(
        a0: &[impl std::convert::AsRef<[f64]>],
        a1: std::option::Option<f64>,
    ) -> std::result::Result<blowup_mesh::Domain, blowup_mesh::InputError> {
        blowup_mesh::Domain::polytope(a0, a1)
    }
};
const _: () = {
    fn has<T: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone + std::fmt::Debug>() {}
    fn f() {
        has::<blowup_mesh::Domain>()
    }
};
const _: () = {
    fn f(blowup_mesh::Wall { depth, pull }: blowup_mesh::Wall) {
        let _: f64 = depth;
        let _: blowup_mesh::Vec3 = pull;
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::marker::Copy
            + std::fmt::Debug,
    >() {
    }
    fn f() {
        has::<blowup_mesh::Wall>()
    }
};
const _: () = {
    fn f(blowup_mesh::InputError { key, index, message, help, .. }: blowup_mesh::InputError) {
        let _: &'static str = key;
        let _: std::option::Option<usize> = index;
        let _: std::string::String = message;
        let _: std::string::String = help;
    }
};
const _: () = {
    fn f(
        a0: &'static str,
        a1: impl std::convert::Into<std::string::String>,
        a2: impl std::convert::Into<std::string::String>,
    ) -> blowup_mesh::InputError {
        blowup_mesh::InputError::new(a0, a1, a2)
    }
};
const _: () = {
    fn f(a0: blowup_mesh::InputError, a1: usize) -> blowup_mesh::InputError {
        blowup_mesh::InputError::at(a0, a1)
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug
            + std::error::Error
            + std::fmt::Display,
    >() {
    }
    fn f() {
        has::<blowup_mesh::InputError>()
    }
};
const _: () = {
    fn f(a0: &[f64]) -> std::string::String {
        blowup_mesh::show_point(a0)
    }
};
const _: () = {
    fn f(blowup_mesh::Place { cell, xi, gap }: blowup_mesh::Place) {
        let _: usize = cell;
        let _: [f64; 3] = xi;
        let _: f64 = gap;
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::marker::Copy
            + std::fmt::Debug,
    >() {
    }
    fn f() {
        has::<blowup_mesh::Place>()
    }
};
const _: () = {
    fn f(blowup_mesh::Cell { patch, lower, widths, .. }: blowup_mesh::Cell) {
        let _: usize = patch;
        let _: [f64; 3] = lower;
        let _: [f64; 3] = widths;
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::marker::Copy
            + std::fmt::Debug,
    >() {
    }
    fn f() {
        has::<blowup_mesh::Cell>()
    }
};
const _: () = {
    fn f<'s>(
        a0: &'s blowup_mesh::Mesh,
        a1: &dyn std::ops::Fn(&blowup_mesh::Vec3) -> bool,
    ) -> std::option::Option<blowup_mesh::Mesh> {
        blowup_mesh::Mesh::folded(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Mesh) -> usize {
        blowup_mesh::Mesh::copies(a0)
    }
};
const _: () = {
    fn f<'s>(
        a0: &'s blowup_mesh::Mesh,
    ) -> std::option::Option<(blowup_mesh::Mesh, std::vec::Vec<(usize, blowup_mesh::Turn)>)> {
        blowup_mesh::Mesh::unfolded(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s mut blowup_mesh::Mesh, a1: f64, a2: usize) -> bool {
        blowup_mesh::Mesh::refine_to_size(a0, a1, a2)
    }
};
const _: () = {
    fn f<'s>(a0: &'s mut blowup_mesh::Mesh, a1: f64) {
        blowup_mesh::Mesh::grade_corners(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s mut blowup_mesh::Mesh, a1: &dyn std::ops::Fn(f64) -> f64) {
        blowup_mesh::Mesh::grade_corners_by(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s mut blowup_mesh::Mesh, a1: &[(f64, f64)], a2: f64, a3: usize) {
        blowup_mesh::Mesh::follow_boundary(a0, a1, a2, a3)
    }
};
const _: () = {
    fn f<'s>(a0: &'s mut blowup_mesh::Mesh, a1: std::vec::Vec<(usize, [bool; 3])>) -> std::vec::Vec<usize> {
        blowup_mesh::Mesh::refine_further(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Mesh, a1: &blowup_mesh::Vec3) -> std::option::Option<blowup_mesh::Place> {
        blowup_mesh::Mesh::locate(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Mesh, a1: usize, a2: &[f64; 3]) -> (usize, [f64; 3]) {
        blowup_mesh::Mesh::descend(a0, a1, a2)
    }
};
const _: () = {
    fn f(a0: &blowup_mesh::Domain, a1: &[f64]) -> blowup_mesh::Mesh {
        blowup_mesh::Mesh::new(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s mut blowup_mesh::Mesh, a1: f64) {
        blowup_mesh::Mesh::extend(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s mut blowup_mesh::Mesh, a1: &[(usize, [bool; 3])]) -> bool {
        blowup_mesh::Mesh::refine(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Mesh) -> &'s blowup_mesh::Domain {
        blowup_mesh::Mesh::domain(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Mesh) -> usize {
        blowup_mesh::Mesh::dimension(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Mesh) -> &'s [blowup_mesh::Cell] {
        blowup_mesh::Mesh::cells(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Mesh) -> f64 {
        blowup_mesh::Mesh::delta(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Mesh) -> usize {
        blowup_mesh::Mesh::layers(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Mesh) -> bool {
        blowup_mesh::Mesh::is_warped(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Mesh) -> usize {
        blowup_mesh::Mesh::patches(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Mesh, a1: usize) -> std::option::Option<usize> {
        blowup_mesh::Mesh::facet_of(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Mesh, a1: usize) -> std::option::Option<[f64; 2]> {
        blowup_mesh::Mesh::gaps_of(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Mesh, a1: usize) -> bool {
        blowup_mesh::Mesh::on_rim(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Mesh, a1: usize, a2: &[f64; 3]) -> bool {
        blowup_mesh::Mesh::is_pinched(a0, a1, a2)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Mesh, a1: usize, a2: &[f64; 3]) -> blowup_mesh::BoundaryPoint {
        blowup_mesh::Mesh::boundary_behind(a0, a1, a2)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Mesh, a1: usize, a2: &blowup_mesh::BoundaryPoint) -> f64 {
        blowup_mesh::Mesh::rim_area(a0, a1, a2)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Mesh, a1: usize, a2: &[f64; 3]) -> blowup_mesh::Mapped {
        blowup_mesh::Mesh::map(a0, a1, a2)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Mesh, a1: usize, a2: &[f64]) -> std::vec::Vec<blowup_mesh::Mapped> {
        blowup_mesh::Mesh::map_grid(a0, a1, a2)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Mesh, a1: usize) -> [f64; 3] {
        blowup_mesh::Mesh::lengths(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Mesh) -> (blowup_mesh::MeshData, std::vec::Vec<usize>) {
        blowup_mesh::Mesh::store(a0)
    }
};
const _: () = {
    fn f(a0: &blowup_mesh::Domain, a1: &blowup_mesh::MeshData) -> std::option::Option<blowup_mesh::Mesh> {
        blowup_mesh::Mesh::restore(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Mesh) -> blowup_mesh::Quality {
        blowup_mesh::Mesh::quality(a0)
    }
};
const _: () = {
    fn has<T: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone + std::fmt::Debug>() {}
    fn f() {
        has::<blowup_mesh::Mesh>()
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug
            + serde::Serialize,
    >() {
    }
    fn f() {
        has::<blowup_mesh::MeshData>()
    }
};
const _: () = {
    fn f(blowup_mesh::Mapped { point, jacobian }: blowup_mesh::Mapped) {
        let _: blowup_mesh::Vec3 = point;
        let _: blowup_mesh::Mat3 = jacobian;
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::marker::Copy
            + std::fmt::Debug,
    >() {
    }
    fn f() {
        has::<blowup_mesh::Mapped>()
    }
};
const _: () = {
    fn f(
        blowup_mesh::Quality {
            cells, core_cells, layers, delta, measure, max_aspect_ratio, min_scaled_jacobian, ..
        }: blowup_mesh::Quality,
    ) {
        let _: usize = cells;
        let _: usize = core_cells;
        let _: usize = layers;
        let _: f64 = delta;
        let _: f64 = measure;
        let _: f64 = max_aspect_ratio;
        let _: f64 = min_scaled_jacobian;
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug
            + serde::Serialize,
    >() {
    }
    fn f() {
        has::<blowup_mesh::Quality>()
    }
};
const _: () = {
    fn f(a0: blowup_mesh::Turn, a1: &[f64], a2: usize, a3: &mut std::vec::Vec<f64>) {
        blowup_mesh::Turn::carry(a0, a1, a2, a3)
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::marker::Copy
            + std::fmt::Debug
            + std::cmp::PartialEq
            + std::cmp::Eq,
    >() {
    }
    fn f() {
        has::<blowup_mesh::Turn>()
    }
};
const _: () = {
    use blowup_mesh::LevelSet;
};
const _: () = {
    fn f(blowup_mesh::BoundaryPoint { point, .. }: blowup_mesh::BoundaryPoint) {
        let _: blowup_mesh::Vec3 = point;
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::BoundaryPoint, a1: usize) -> blowup_mesh::Vec3 {
        blowup_mesh::BoundaryPoint::normal(a0, a1)
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::marker::Copy
            + std::fmt::Debug,
    >() {
    }
    fn f() {
        has::<blowup_mesh::BoundaryPoint>()
    }
};
const _: () = {
    fn f(blowup_mesh::Entity { dimension, owner, master }: blowup_mesh::Entity) {
        let _: usize = dimension;
        let _: (usize, usize) = owner;
        let _: std::option::Option<usize> = master;
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::marker::Copy
            + std::fmt::Debug,
    >() {
    }
    fn f() {
        has::<blowup_mesh::Entity>()
    }
};
const _: () = {
    fn f(blowup_mesh::Side { entity, axes }: blowup_mesh::Side) {
        let _: usize = entity;
        let _: [std::option::Option<(u8, bool)>; 3] = axes;
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::marker::Copy
            + std::fmt::Debug,
    >() {
    }
    fn f() {
        has::<blowup_mesh::Side>()
    }
};
const _: () = {
    fn f(a0: &blowup_mesh::Mesh) -> blowup_mesh::Topology {
        blowup_mesh::Topology::new(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Topology) -> &'s [blowup_mesh::Entity] {
        blowup_mesh::Topology::entities(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Topology, a1: usize) -> &'s [blowup_mesh::Side] {
        blowup_mesh::Topology::sides(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_mesh::Topology, a1: &blowup_mesh::Mesh, a2: usize, a3: usize, a4: &[f64; 3]) -> [f64; 3] {
        blowup_mesh::Topology::carry(a0, a1, a2, a3, a4)
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug,
    >() {
    }
    fn f() {
        has::<blowup_mesh::Topology>()
    }
};
const _: () = {
    use blowup_mesh::Vec3;
};
const _: () = {
    use blowup_mesh::Mat3;
};
const _: () = {
    fn f(a0: &[f64]) -> blowup_mesh::Vec3 {
        blowup_mesh::pad(a0)
    }
};
const _: () = {
    fn f(a0: usize, a1: usize) -> [usize; 3] {
        blowup_mesh::grid_index(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_meshfile::Error) -> std::option::Option<&'s str> {
        blowup_meshfile::Error::help(a0)
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug
            + std::fmt::Display
            + std::error::Error,
    >() {
    }
    fn f() {
        has::<blowup_meshfile::Error>()
    }
};
const _: () = {
    use blowup_meshfile::Boundary::Interval;
};
const _: () = {
    fn f(a: [f64; 2]) -> blowup_meshfile::Boundary {
        blowup_meshfile::Boundary::Interval(a)
    }
};
const _: () = {
    use blowup_meshfile::Boundary::Polygon;
};
const _: () = {
    fn f(a: std::vec::Vec<[f64; 2]>) -> blowup_meshfile::Boundary {
        blowup_meshfile::Boundary::Polygon(a)
    }
};
const _: () = {
    use blowup_meshfile::Boundary::Curve;
};
const _: () = {
    fn f(a: std::vec::Vec<[[f64; 2]; 4]>) -> blowup_meshfile::Boundary {
        blowup_meshfile::Boundary::Curve(a)
    }
};
const _: () = {
    use blowup_meshfile::Boundary::Polyhedron;
};
const _: () = {
    fn f(a: std::vec::Vec<[f64; 4]>) -> blowup_meshfile::Boundary {
        blowup_meshfile::Boundary::Polyhedron(a)
    }
};
const _: () = {
    use blowup_meshfile::Boundary::Surface;
};
const _: () = {
    fn f(a: std::vec::Vec<blowup_meshfile::SurfaceFace>) -> blowup_meshfile::Boundary {
        blowup_meshfile::Boundary::Surface(a)
    }
};
const _: () = {
    fn f(a: blowup_meshfile::Boundary) {
        match a {
            blowup_meshfile::Boundary::Interval { .. } => {}
            blowup_meshfile::Boundary::Polygon { .. } => {}
            blowup_meshfile::Boundary::Curve { .. } => {}
            blowup_meshfile::Boundary::Polyhedron { .. } => {}
            blowup_meshfile::Boundary::Surface { .. } => {}
        }
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug
            + serde::Serialize,
    >() {
    }
    fn f() {
        has::<blowup_meshfile::Boundary>()
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_meshfile::Cells) -> usize {
        blowup_meshfile::Cells::len(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_meshfile::Cells) -> bool {
        blowup_meshfile::Cells::is_empty(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_meshfile::Cells) -> impl std::iter::Iterator<Item = (u8, &'s [u32])> {
        blowup_meshfile::Cells::iter(a0)
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug
            + std::default::Default,
    >() {
    }
    fn f() {
        has::<blowup_meshfile::Cells>()
    }
};
const _: () = {
    fn f(blowup_meshfile::Options { smooth, corner_angle }: blowup_meshfile::Options) {
        let _: bool = smooth;
        let _: std::option::Option<f64> = corner_angle;
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug
            + std::default::Default,
    >() {
    }
    fn f() {
        has::<blowup_meshfile::Options>()
    }
};
const _: () = {
    fn f(
        blowup_meshfile::Region { dimension, format, boundary, nodes, on_boundary, cells, notes,  }: blowup_meshfile::Region<>,
    ) {
        let _: usize = dimension;
        let _: std::string::String = format;
        let _: blowup_meshfile::Boundary = boundary;
        let _: std::vec::Vec<[f64; 3]> = nodes;
        let _: std::vec::Vec<bool> = on_boundary;
        let _: blowup_meshfile::Cells = cells;
        let _: std::vec::Vec<std::string::String> = notes;
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug,
    >() {
    }
    fn f() {
        has::<blowup_meshfile::Region>()
    }
};
const _: () = {
    fn f(blowup_meshfile::SurfaceFace { corners, points }: blowup_meshfile::SurfaceFace) {
        let _: [usize; 4] = corners;
        let _: [[f64; 3]; 9] = points;
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug
            + serde::Serialize,
    >() {
    }
    fn f() {
        has::<blowup_meshfile::SurfaceFace>()
    }
};
const _: () = {
    fn f(blowup_meshfile::Table { header, rows, lines }: blowup_meshfile::Table) {
        let _: std::option::Option<std::vec::Vec<std::string::String>> = header;
        let _: std::vec::Vec<std::vec::Vec<f64>> = rows;
        let _: std::vec::Vec<usize> = lines;
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug
            + std::cmp::PartialEq,
    >() {
    }
    fn f() {
        has::<blowup_meshfile::Table>()
    }
};
const _: () = {
    fn f(a0: &[u8]) -> std::result::Result<std::string::String, blowup_meshfile::Error> {
        blowup_meshfile::decode_text(a0)
    }
};
const _: () = {
    fn f(
        a0: &std::path::Path,
        a1: &blowup_meshfile::Options,
    ) -> std::result::Result<blowup_meshfile::Region, blowup_meshfile::Error> {
        blowup_meshfile::read(a0, a1)
    }
};
const _: () = {
    fn f(a0: &std::path::Path) -> std::result::Result<blowup_meshfile::Table, blowup_meshfile::Error> {
        blowup_meshfile::read_table(a0)
    }
};
const _: () = {
    fn f(
        a0: &std::path::Path,
        a1: impl std::ops::FnOnce(&mut dyn std::io::Write) -> std::io::Result<()>,
    ) -> std::io::Result<()> {
        blowup_post::write_atomically(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_post::Density, a1: &blowup_mesh::Vec3) -> f64 {
        blowup_post::Density::at(a0, a1)
    }
};
const _: () = {
    fn has<T: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone>() {}
    fn f() {
        has::<blowup_post::Density>()
    }
};
const _: () = {
    fn f(blowup_post::Probe { at, u, gradient, drift, running_cost, .. }: blowup_post::Probe) {
        let _: std::vec::Vec<f64> = at;
        let _: f64 = u;
        let _: std::vec::Vec<f64> = gradient;
        let _: std::vec::Vec<f64> = drift;
        let _: f64 = running_cost;
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug
            + serde::Serialize,
    >() {
    }
    fn f() {
        has::<blowup_post::Probe>()
    }
};
const _: () = {
    fn f(blowup_post::Sample { u, gradient, .. }: blowup_post::Sample) {
        let _: f64 = u;
        let _: blowup_mesh::Vec3 = gradient;
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::marker::Copy
            + std::fmt::Debug,
    >() {
    }
    fn f() {
        has::<blowup_post::Sample>()
    }
};
const _: () = {
    fn f(a0: blowup_assembly::Function, a1: blowup_solver::Report) -> blowup_post::Solution {
        blowup_post::Solution::new(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_post::Solution) -> &'s blowup_solver::Report {
        blowup_post::Solution::report(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_post::Solution) -> &'s blowup_assembly::Function {
        blowup_post::Solution::function(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_post::Solution) -> &'s blowup_assembly::Problem {
        blowup_post::Solution::problem(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_post::Solution) -> &'s blowup_mesh::Domain {
        blowup_post::Solution::domain(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_post::Solution) -> &'s blowup_mesh::Mesh {
        blowup_post::Solution::mesh(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_post::Solution) -> std::option::Option<f64> {
        blowup_post::Solution::ergodic_constant(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_post::Solution, a1: &[f64]) -> std::result::Result<f64, blowup_mesh::InputError> {
        blowup_post::Solution::value(a0, a1)
    }
};
const _: () = {
    fn f<'s>(
        a0: &'s blowup_post::Solution,
        a1: &[f64],
    ) -> std::result::Result<blowup_post::Probe, blowup_mesh::InputError> {
        blowup_post::Solution::probe(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_post::Solution, a1: &blowup_mesh::Vec3) -> std::option::Option<blowup_post::Sample> {
        blowup_post::Solution::sample(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_post::Solution, a1: usize, a2: &[f64; 3]) -> blowup_post::Sample {
        blowup_post::Solution::sample_cell(a0, a1, a2)
    }
};
const _: () = {
    fn f<'s>(
        a0: &'s blowup_post::Solution,
    ) -> std::result::Result<&'s blowup_post::Density, blowup_solver::SolveError> {
        blowup_post::Solution::density(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_post::Solution) -> std::vec::Vec<f64> {
        blowup_post::Solution::resting_state(a0)
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_post::Solution, a1: impl std::convert::AsRef<std::path::Path>) -> std::io::Result<()> {
        blowup_post::Solution::write_vtk(a0, a1)
    }
};
const _: () = {
    fn f<'s>(
        a0: &'s blowup_post::Solution,
        a1: impl std::convert::AsRef<std::path::Path>,
        a2: &blowup_post::VtkOptions<'_>,
    ) -> std::io::Result<()> {
        blowup_post::Solution::write_vtk_with(a0, a1, a2)
    }
};
const _: () = {
    fn has<T: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone + std::fmt::Debug>() {}
    fn f() {
        has::<blowup_post::Solution>()
    }
};
const _: () = {
    fn f(a0: impl std::convert::AsRef<std::path::Path>) -> blowup_post::Series {
        blowup_post::Series::new(a0)
    }
};
const _: () = {
    fn f(a0: impl std::convert::AsRef<std::path::Path>, a1: &blowup_post::Solution) -> blowup_post::Series {
        blowup_post::Series::of_iterates(a0, a1)
    }
};
const _: () = {
    fn f<'s>(a0: &'s mut blowup_post::Series, a1: f64, a2: &blowup_post::Solution) -> std::io::Result<()> {
        blowup_post::Series::add(a0, a1, a2)
    }
};
const _: () = {
    fn f(a0: blowup_post::Series) -> std::io::Result<()> {
        blowup_post::Series::finish(a0)
    }
};
const _: () = {
    fn has<
        T: std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe,
    >() {
    }
    fn f() {
        has::<blowup_post::Series>()
    }
};
const _: () = {
    use blowup_post::VtkCells::Linear;
};
const _: () = {
    use blowup_post::VtkCells::Lagrange;
};
const _: () = {
    use blowup_post::VtkCells::Region;
};
const _: () = {
    fn f<'a>(a: &'a blowup_meshfile::Region) -> blowup_post::VtkCells<'a> {
        blowup_post::VtkCells::Region(a)
    }
};
const _: () = {
    fn f<'a>(a: blowup_post::VtkCells<'a>) {
        match a {
            blowup_post::VtkCells::Linear { .. } => {}
            blowup_post::VtkCells::Lagrange { .. } => {}
            blowup_post::VtkCells::Region { .. } => {}
            _ => {}
        }
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::marker::Copy
            + std::fmt::Debug
            + std::default::Default,
    >() {
    }
    fn f() {
        has::<blowup_post::VtkCells>()
    }
};
const _: () = {
    fn f<'a>(blowup_post::VtkOptions { cells, max_points, .. }: blowup_post::VtkOptions<'a>) {
        let _: blowup_post::VtkCells<'a> = cells;
        let _: std::option::Option<usize> = max_points;
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug
            + std::default::Default,
    >() {
    }
    fn f() {
        has::<blowup_post::VtkOptions>()
    }
};
const _: () = {
    fn f(
        a0: impl std::convert::AsRef<std::path::Path>,
        a1: &[std::vec::Vec<blowup_mesh::Vec3>],
        a2: &[(&str, std::vec::Vec<f64>)],
    ) -> std::io::Result<()> {
        blowup_post::write_lines(a0, a1, a2)
    }
};
const _: () = {
    fn f(a0: impl std::convert::AsRef<std::path::Path>, a1: &blowup_mesh::Mesh) -> std::io::Result<()> {
        blowup_post::write_mesh(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: &blowup_assembly::Problem,
        a1: &blowup_solver::Settings,
        a2: &mut dyn std::ops::FnMut(&blowup_solver::Iterate<'_>),
    ) -> std::result::Result<blowup_solver::Outcome, blowup_solver::SolveError> {
        blowup_solver::solve(a0, a1, a2)
    }
};
const _: () = {
    fn f(a0: &blowup_assembly::Function) -> std::result::Result<blowup_assembly::Function, blowup_solver::SolveError> {
        blowup_solver::stationary_density(a0)
    }
};
const _: () = {
    fn f(
        a0: &blowup_assembly::Problem,
        a1: &blowup_solver::Settings,
    ) -> std::result::Result<blowup_mesh::Mesh, blowup_solver::SolveError> {
        blowup_solver::initial_mesh(a0, a1)
    }
};
const _: () = {
    fn f(blowup_solver::Bracket { at, lower, upper, width, ordered, .. }: blowup_solver::Bracket) {
        let _: std::vec::Vec<f64> = at;
        let _: f64 = lower;
        let _: f64 = upper;
        let _: f64 = width;
        let _: bool = ordered;
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug
            + serde::Serialize,
    >() {
    }
    fn f() {
        has::<blowup_solver::Bracket>()
    }
};
const _: () = {
    fn f(blowup_solver::ErrorParts { discretisation, truncation, iteration, .. }: blowup_solver::ErrorParts) {
        let _: f64 = discretisation;
        let _: f64 = truncation;
        let _: f64 = iteration;
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::marker::Copy
            + std::fmt::Debug
            + std::default::Default
            + serde::Serialize,
    >() {
    }
    fn f() {
        has::<blowup_solver::ErrorParts>()
    }
};
const _: () = {
    fn f<'a>(blowup_solver::Iterate { method, step, .. }: blowup_solver::Iterate<'a>) {
        let _: blowup_solver::Method = method;
        let _: blowup_solver::Step = step;
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_solver::Iterate<'_>) -> blowup_assembly::Function {
        blowup_solver::Iterate::function(a0)
    }
};
const _: () = {
    fn has<T: std::marker::Send + std::marker::Sync + std::marker::Unpin>() {}
    fn f() {
        has::<blowup_solver::Iterate>()
    }
};
const _: () = {
    fn f(blowup_solver::Outcome { function, report }: blowup_solver::Outcome) {
        let _: blowup_assembly::Function = function;
        let _: blowup_solver::Report = report;
    }
};
const _: () = {
    fn has<T: std::marker::Send + std::marker::Sync + std::marker::Unpin>() {}
    fn f() {
        has::<blowup_solver::Outcome>()
    }
};
const _: () = {
    fn f(
        blowup_solver::Report {
            converged,
            shortfall,
            tolerance,
            error_estimate,
            error_parts,
            method,
            boundary,
            unknowns,
            copies,
            iterations,
            order_violations,
            bracket,
            history,
            ..
        }: blowup_solver::Report,
    ) {
        let _: bool = converged;
        let _: std::option::Option<std::string::String> = shortfall;
        let _: f64 = tolerance;
        let _: f64 = error_estimate;
        let _: blowup_solver::ErrorParts = error_parts;
        let _: blowup_solver::Method = method;
        let _: blowup_assembly::RimCondition = boundary;
        let _: usize = unknowns;
        let _: std::option::Option<usize> = copies;
        let _: usize = iterations;
        let _: std::option::Option<usize> = order_violations;
        let _: std::option::Option<blowup_solver::Bracket> = bracket;
        let _: std::vec::Vec<blowup_solver::Step> = history;
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug
            + std::default::Default
            + serde::Serialize,
    >() {
    }
    fn f() {
        has::<blowup_solver::Report>()
    }
};
const _: () = {
    use blowup_solver::SolveError::Input;
};
const _: () = {
    fn f(a: blowup_mesh::InputError) -> blowup_solver::SolveError {
        blowup_solver::SolveError::Input(a)
    }
};
const _: () = {
    use blowup_solver::SolveError::Diverged;
};
const _: () = {
    fn f(a: std::string::String) -> blowup_solver::SolveError {
        blowup_solver::SolveError::Diverged(a)
    }
};
const _: () = {
    use blowup_solver::SolveError::TooLarge;
};
const _: () = {
    fn f(a: std::string::String) -> blowup_solver::SolveError {
        blowup_solver::SolveError::TooLarge(a)
    }
};
const _: () = {
    fn f(a: blowup_solver::SolveError) {
        match a {
            blowup_solver::SolveError::Input { .. } => {}
            blowup_solver::SolveError::Diverged { .. } => {}
            blowup_solver::SolveError::TooLarge { .. } => {}
            _ => {}
        }
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug
            + std::error::Error
            + std::fmt::Display
            + std::convert::From<blowup_mesh::InputError>,
    >() {
    }
    fn f() {
        has::<blowup_solver::SolveError>()
    }
};
const _: () = {
    fn f(blowup_solver::Step { unknowns, order, change, .. }: blowup_solver::Step) {
        let _: usize = unknowns;
        let _: usize = order;
        let _: f64 = change;
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::marker::Copy
            + std::fmt::Debug
            + serde::Serialize,
    >() {
    }
    fn f() {
        has::<blowup_solver::Step>()
    }
};
const _: () = {
    use blowup_solver::Backend::Faer;
};
const _: () = {
    use blowup_solver::Backend::Umfpack;
};
const _: () = {
    fn f(a: blowup_solver::Backend) {
        match a {
            blowup_solver::Backend::Faer { .. } => {}
            blowup_solver::Backend::Umfpack { .. } => {}
            _ => {}
        }
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::marker::Copy
            + std::fmt::Debug
            + std::default::Default
            + std::cmp::PartialEq
            + std::cmp::Eq,
    >() {
    }
    fn f() {
        has::<blowup_solver::Backend>()
    }
};
const _: () = {
    use blowup_solver::Method::Newton;
};
const _: () = {
    use blowup_solver::Method::Monotone;
};
const _: () = {
    fn f(a: blowup_solver::Method) {
        match a {
            blowup_solver::Method::Newton { .. } => {}
            blowup_solver::Method::Monotone { .. } => {}
            _ => {}
        }
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::marker::Copy
            + std::fmt::Debug
            + std::default::Default
            + std::cmp::PartialEq
            + std::cmp::Eq
            + serde::Serialize,
    >() {
    }
    fn f() {
        has::<blowup_solver::Method>()
    }
};
const _: () = {
    fn f(
        blowup_solver::Settings {
            tolerance,
            method,
            start,
            damping,
            order,
            mesh_size,
            delta,
            boundary,
            linear,
            symmetry,
            max_unknowns,
            max_iterations,
            max_memory,
            ..
        }: blowup_solver::Settings,
    ) {
        let _: std::option::Option<f64> = tolerance;
        let _: blowup_solver::Method = method;
        let _: blowup_solver::Start = start;
        let _: std::option::Option<f64> = damping;
        let _: std::option::Option<usize> = order;
        let _: std::option::Option<f64> = mesh_size;
        let _: std::option::Option<f64> = delta;
        let _: blowup_assembly::RimCondition = boundary;
        let _: blowup_solver::Backend = linear;
        let _: blowup_solver::Symmetry = symmetry;
        let _: std::option::Option<usize> = max_unknowns;
        let _: std::option::Option<usize> = max_iterations;
        let _: std::option::Option<f64> = max_memory;
    }
};
const _: () = {
    fn f(a0: f64) -> blowup_solver::Settings {
        blowup_solver::Settings::with_tolerance(a0)
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug
            + std::default::Default,
    >() {
    }
    fn f() {
        has::<blowup_solver::Settings>()
    }
};
const _: () = {
    use blowup_solver::Start::Below;
};
const _: () = {
    use blowup_solver::Start::Above;
};
const _: () = {
    use blowup_solver::Start::Both;
};
const _: () = {
    fn f(a: blowup_solver::Start) {
        match a {
            blowup_solver::Start::Below { .. } => {}
            blowup_solver::Start::Above { .. } => {}
            blowup_solver::Start::Both { .. } => {}
            _ => {}
        }
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::marker::Copy
            + std::fmt::Debug
            + std::default::Default
            + std::cmp::PartialEq
            + std::cmp::Eq,
    >() {
    }
    fn f() {
        has::<blowup_solver::Start>()
    }
};
const _: () = {
    use blowup_solver::Symmetry::Use;
};
const _: () = {
    use blowup_solver::Symmetry::Ignore;
};
const _: () = {
    fn f(a: blowup_solver::Symmetry) {
        match a {
            blowup_solver::Symmetry::Use { .. } => {}
            blowup_solver::Symmetry::Ignore { .. } => {}
            _ => {}
        }
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::marker::Copy
            + std::fmt::Debug
            + std::default::Default
            + std::cmp::PartialEq
            + std::cmp::Eq,
    >() {
    }
    fn f() {
        has::<blowup_solver::Symmetry>()
    }
};
const _: () = {
    use blowup_verify::Curve;
};
const _: () = {
    fn f(a0: &str, a1: &str, a2: &str, a3: &[blowup_verify::Curve]) -> std::string::String {
        blowup_verify::line_plot(a0, a1, a2, a3)
    }
};
const _: () = {
    fn f(blowup_verify::Panel { name, svg, .. }: blowup_verify::Panel) {
        let _: &'static str = name;
        let _: std::string::String = svg;
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug,
    >() {
    }
    fn f() {
        has::<blowup_verify::Panel>()
    }
};
const _: () = {
    fn f(a0: &blowup_post::Solution, a1: &[std::string::String]) -> std::vec::Vec<blowup_verify::Panel> {
        blowup_verify::panels(a0, a1)
    }
};
const _: () = {
    fn f(
        a0: &str,
        a1: &str,
        a2: &str,
        a3: &blowup_verify::Verification,
        a4: &[blowup_verify::Panel],
    ) -> std::string::String {
        blowup_verify::html_report(a0, a1, a2, a3, a4)
    }
};
const _: () = {
    fn f(blowup_verify::Claim { name, holds, finding, .. }: blowup_verify::Claim) {
        let _: &'static str = name;
        let _: std::option::Option<bool> = holds;
        let _: std::string::String = finding;
    }
};
const _: () = {
    fn f<'s>(a0: &'s blowup_verify::Claim) -> &'static str {
        blowup_verify::Claim::verdict(a0)
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug
            + serde::Serialize,
    >() {
    }
    fn f() {
        has::<blowup_verify::Claim>()
    }
};
const _: () = {
    fn f(
        blowup_verify::Verification {
            gamma,
            fitted_gamma,
            fitted_constant,
            convex,
            min_hessian_eigenvalue,
            max_scaled_residual,
            claims,
            hypotheses,
            ..
        }: blowup_verify::Verification,
    ) {
        let _: f64 = gamma;
        let _: f64 = fitted_gamma;
        let _: [f64; 2] = fitted_constant;
        let _: bool = convex;
        let _: f64 = min_hessian_eigenvalue;
        let _: f64 = max_scaled_residual;
        let _: std::vec::Vec<blowup_verify::Claim> = claims;
        let _: std::vec::Vec<blowup_verify::Claim> = hypotheses;
    }
};
const _: () = {
    fn has<
        T: std::marker::Send
            + std::marker::Sync
            + std::marker::Unpin
            + std::panic::UnwindSafe
            + std::panic::RefUnwindSafe
            + std::clone::Clone
            + std::fmt::Debug
            + serde::Serialize,
    >() {
    }
    fn f() {
        has::<blowup_verify::Verification>()
    }
};
const _: () = {
    fn f(a0: &blowup_post::Solution) -> blowup_verify::Verification {
        blowup_verify::verify(a0)
    }
};
const _: () = {
    fn f(a0: &blowup_post::Solution, a1: f64) -> blowup_verify::Verification {
        blowup_verify::verify_rate(a0, a1)
    }
};
