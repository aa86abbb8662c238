//! Making, extending, folding and refining the product mesh of a box.

use rustc_hash::FxHashMap;

use crate::cells::gaps_are_valid;
use crate::cells::product::{LINEAR, MOST_STOPS, Product};
use crate::symmetry::sector::Turn;
use crate::{Domain, Mesh, Place, Vec3};

impl Mesh {
    /// The coarsest product mesh of an interval, a rectangle or a box. `None` for another domain.
    ///
    /// For each of the domain's [reaches](Domain::reaches), `stops` lists the gaps at which patches meet, below and above
    /// the centre. It is `None` too unless each list falls from below 1 to one δ, has at most 500 entries, and holds ½.
    pub fn product(domain: &Domain, stops: &[[Vec<f64>; 2]]) -> Option<Self> {
        let (reaches, first) = (domain.reaches()?, &stops.first()?[0]);
        let fits = |gaps: &Vec<f64>| {
            gaps_are_valid(gaps)
                && gaps.last() == first.last()
                && gaps.len() <= MOST_STOPS - 12
                && gaps.contains(&LINEAR)
        };
        (stops.len() == reaches.len() && stops.as_flattened().iter().all(fits)).then_some(())?;
        let mut product = Product {
            walls: reaches.iter().map(|reach| [-reach, *reach].map(|wall| domain.polar(&wall).0)).collect(),
            stops: stops.iter().map(|sides| sides.each_ref().map(|gaps| [&[1.0], &gaps[..]].concat())).collect(),
            reaches,
            patches: Vec::new(),
            folded: [false; 3],
            by_slabs: false,
            numbers: FxHashMap::default(),
        };
        for k in product.indices(2) {
            for j in product.indices(1) {
                product.indices(0).for_each(|i| _ = product.add([i, j, k]));
            }
        }
        Some(Self::of_product(domain, &first[first.partition_point(|&gap| gap > LINEAR)..], product))
    }

    /// Has a product mesh split whole slabs of cells, wherever one of them is marked. It then never has a hanging node.
    #[must_use]
    pub fn refined_by_slabs(mut self) -> Self {
        self.product.iter_mut().for_each(|product| product.by_slabs = true);
        self
    }

    /// Whether this is a [product](Mesh::product).
    pub fn is_product(&self) -> bool {
        self.product.is_some()
    }

    /// If it is, the [reaches](Domain::reaches) along its axes.
    pub fn reaches(&self) -> Option<&[Vec3]> {
        self.product.as_ref().map(|product| &product.reaches[..])
    }

    pub(crate) fn of_product(domain: &Domain, gaps: &[f64], product: Product) -> Self {
        let mut mesh = Self::empty(domain, gaps);
        (0..product.patches.len()).for_each(|patch| mesh.add_root(product.is_present(patch)));
        Self { product: Some(product), ..mesh }
    }

    pub(crate) fn extend_product(&mut self, gap: f64) {
        let Some(mut product) = self.product.take() else { return };
        for (axis, side) in (0..product.dimension()).flat_map(|axis| [(axis, 0), (axis, 1)]) {
            let is_last = |&patch: &usize| product.rim_side(patch, axis).is_some_and(|rim| rim.upper == (side == 1));
            for model in (0..product.patches.len()).filter(is_last).collect::<Vec<_>>() {
                let mut index = product.patches[model];
                index[axis] += [-1, 1][side];
                let patch = product.add(index);
                self.add_root(product.is_present(patch));
                self.continue_splits(model, patch, axis, side == 1);
            }
            product.stops[axis][side].push(gap);
        }
        self.gaps.push(gap);
        self.product = Some(product);
    }

    pub(crate) fn locate_in(&self, product: &Product, x: &Vec3) -> Option<Place> {
        let (patch, xi, gap) = product.locate(x)?;
        self.find(patch, &xi).map(|(cell, xi)| Place { cell, xi, gap })
    }

    pub(crate) fn fold_product(&self, product: &Product, allows: &dyn Fn(&Vec3) -> bool) -> Option<Self> {
        let folds = |axis: usize| {
            product.stops[axis][0] == product.stops[axis][1] && allows(&product.reaches[axis].normalize())
        };
        let folded = std::array::from_fn(|axis| axis < product.dimension() && folds(axis));
        (folded.contains(&true) && product.copies() == 1).then_some(())?;
        let mut mesh = Self::of_product(&self.domain, &self.gaps, Product { folded, ..product.clone() });
        mesh.copy_trees(self);
        Some(mesh)
    }

    pub(crate) fn unfold_product(&self, product: &Product) -> Option<(Self, Vec<(usize, Turn)>)> {
        (product.copies() > 1).then_some(())?;
        let mut whole = Self::of_product(&self.domain, &self.gaps, Product { folded: [false; 3], ..product.clone() });
        let mut origins = Vec::new();
        for (patch, index) in product.patches.iter().enumerate() {
            let turn = Turn(std::array::from_fn(|axis| (axis, product.folded[axis] && index[axis] < 0)));
            let source =
                product.numbers[&turn.0.map(|(axis, backward)| if backward { !index[axis] } else { index[axis] })];
            whole.copy_image(patch, self, source, turn, &mut origins);
        }
        Some((whole, origins))
    }

    /// In a product, extends the marks across each slab of cells in which many are marked along the slab's own axis.
    ///
    /// What varies along one axis alone then stays resolved right up to the other axes' walls, without hanging nodes.
    pub fn across_slabs(&self, marks: Vec<(usize, [bool; 3])>) -> Vec<(usize, [bool; 3])> {
        /// The marked cells must cover this share of the slab's cross-section.
        const MANY: f64 = 0.2;
        let Some(product) = &self.product else { return marks };
        let slab = |cell: usize, axis: usize| {
            (axis, product.patches[self.cells[cell].patch][axis], self.cells[cell].intervals[axis])
        };
        let (mut all, mut covered) = (vec![[false; 3]; self.cells.len()], FxHashMap::default());
        for (cell, axes) in marks {
            let share = |axis: usize| {
                let [inner, outer] = product.gaps_along(&self.cells[cell], axis);
                (inner - outer) * if product.folded[axis] { 1.0 } else { 0.5 }
            };
            for axis in (0..self.dimension()).filter(|&axis| axes[axis]) {
                all[cell][axis] = true;
                let section: f64 = (0..self.dimension()).filter(|&other| other != axis).map(share).product();
                *covered.entry(slab(cell, axis)).or_insert(0.0) += section;
            }
        }
        let is_marked = |cell: usize, axis: usize| {
            covered.get(&slab(cell, axis)).is_some_and(|&share| share > MANY || product.by_slabs)
        };
        let mark = |cell: usize| (cell, std::array::from_fn(|axis| all[cell][axis] || is_marked(cell, axis)));
        (0..all.len()).map(mark).filter(|(_, axes): &(usize, [bool; 3])| axes.contains(&true)).collect()
    }
}
