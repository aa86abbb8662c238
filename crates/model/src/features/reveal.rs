//! Refinement until no feature can hide between the samples of a cell.

use blowup_dense::threads;
use blowup_formula::Profile;
use blowup_mesh::{BoundaryPoint, Mesh, Vec3};

use super::lines::{SAME, crossings};
use super::samples::{Probe, slots, wanted};
use super::{Feature, Features, MOST_FEATURES};
use crate::{Problem, Site};

/// A feature that the mesh cannot follow.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unresolved {
    /// The coefficient, under its name in a problem file.
    pub key: &'static str,
    /// What it is, and where.
    pub message: String,
}

impl Problem {
    /// The axes along which a cell is too long for a feature, and the feature.
    fn hidden_in(&self, mesh: &Mesh, cell: usize) -> Option<([bool; 3], &Feature)> {
        let wanted = wanted(self.features.list.iter());
        let probe = Probe::new(mesh.dimension(), |xi| slots(self.domain(), &mesh.map(cell, xi).point, wanted));
        let alone = |feature| Some((probe.sample(feature)?.hiding(feature)?, feature));
        self.features.list.iter().find_map(alone).or_else(|| self.spot_in(&probe))
    }

    /// The same for a narrow ridge that another abrupt feature runs across. Their product may be only the spot where they
    /// meet, and no panel of a cut cell ends there.
    fn spot_in(&self, probe: &Probe) -> Option<([bool; 3], &Feature)> {
        /// A ridge is within this many widths of its crest.
        const FLANK: f64 = 6.0;
        let Features { list, crests, .. } = &*self.features;
        let is_abrupt = |feature: &&Feature| !matches!(feature.profile, Profile::Kink | Profile::Pole | Profile::Wave);
        crests.iter().find_map(|crest| {
            let ridge = probe.near_zero(&crest.argument, FLANK)?;
            let of_list = list.iter().filter(is_abrupt).filter_map(|other| probe.sample(other));
            let mut others = of_list.chain(crests.iter().filter_map(|other| probe.near_zero(&other.argument, FLANK)));
            others.any(|other| ridge.drift_along(&other) > FLANK).then(|| (ridge.varying_axes(), crest))
        })
    }

    /// Splits cells until every kink, step, bump and ripple of the formulas shows in the samples of its cell.
    ///
    /// Only cells that `count` are looked at. Gives the first feature that stays hidden in the smallest cells, or that
    /// would take more than `most` cells.
    pub fn reveal(
        &self,
        mesh: &mut Mesh,
        counts: &(dyn Fn(&Mesh, usize) -> bool + Sync),
        most: usize,
    ) -> Option<Unresolved> {
        if let Some(key) = self.features.overflow.map(|term| term.name()) {
            let message =
                format!("{key} has more than the {MOST_FEATURES} kinks, steps and bumps that can be followed");
            return Some(Unresolved { key, message });
        }
        let mut pending: Vec<usize> = (0..mesh.cells().len()).filter(|_| !self.features.list.is_empty()).collect();
        let mut unresolved = None;
        while !pending.is_empty() {
            let look = |k: usize| self.hidden_in(mesh, pending[k]).filter(|_| counts(mesh, pending[k]));
            let found = threads::map(pending.len() > 64, pending.len(), look);
            let (is_full, mut marks) = (mesh.cells().len() > most, Vec::new());
            for (cell, (axes, feature)) in pending.iter().zip(found).filter_map(|(&cell, found)| Some((cell, found?))) {
                let axes = std::array::from_fn(|axis| axes[axis] && mesh.can_split(cell, axis));
                if axes.contains(&true) && !is_full {
                    marks.push((cell, axes));
                } else if unresolved.is_none()
                    && feature.profile != Profile::Pole
                    && (is_full || self.may_peak(mesh, cell, feature))
                {
                    let (key, middle) = (feature.terms[0].name(), mesh.map(cell, &[0.5; 3]).point);
                    let place = self.domain().show_rounded(&middle, if is_full { 3 } else { 6 });
                    let limit = if is_full { "within the budget of unknowns" } else { "by the smallest cells" };
                    let message = format!("{key} has a feature near {place} that is too narrow to be resolved {limit}");
                    unresolved = Some(Unresolved { key, message });
                }
            }
            pending = mesh.refine_further(marks);
        }
        unresolved.or_else(|| self.spike())
    }

    /// Boundary points whose spokes cross every break that runs along a mesh.
    #[doc(hidden)]
    pub fn spokes(&self) -> impl Iterator<Item = BoundaryPoint> {
        let domain = self.domain();
        domain.boundary_samples(1).into_iter().step_by(domain.facets().div_ceil(6)).map(|(_, at)| at)
    }

    /// A spike whose flanks are so close together that they count as one break, and leave no cell between them.
    fn spike(&self) -> Option<Unresolved> {
        /// The half width of the window in which it is sought, and how many times as high as the sides it must be.
        const WIDTH: f64 = 20.0 * SAME;
        const HEIGHT: f64 = 1e3;
        let domain = self.domain();
        let spike_at = |at: BoundaryPoint, gap: f64| {
            let sides = [gap - WIDTH, gap + WIDTH].map(|gap| slots(domain, &at.inward(gap), [true; 2]));
            let ranges: [[f64; 2]; 5] =
                std::array::from_fn(|k| [sides[0][k].min(sides[1][k]), sides[0][k].max(sides[1][k])]);
            let (term, _) = self.equation.coefficients().find(|(_, coefficient)| {
                coefficient.formula().is_some_and(|formula| {
                    let peak = formula.bounds(&ranges).into_iter().fold(0.0, |peak, end| end.abs().max(peak));
                    peak.is_finite() && sides.iter().all(|side| peak > HEIGHT * formula.eval(side).abs().max(1.0))
                })
            })?;
            let (key, place) = (term.name(), domain.show_rounded(&at.inward(gap), 6));
            Some(Unresolved { key, message: format!("{key} has a spike at {place} that is too narrow to be resolved") })
        };
        self.features.list.first()?;
        self.spokes()
            .find_map(|at| self.breaks_on(&at.anchor(), &at.spoke()).into_iter().find_map(|gap| spike_at(at, gap)))
    }

    /// Whether a feature's coefficient may be far greater within one of the smallest cells than at its samples.
    ///
    /// If it cannot, as at a corner of a patch, what the cell holds is too little to matter.
    fn may_peak(&self, mesh: &Mesh, cell: usize, feature: &Feature) -> bool {
        /// The smallest cells measure 1e-7 of the domain, so a peak of this height has a weight of 1e-7 or less.
        const HEIGHTS: [f64; 3] = [1.0, 1e6, 1e12];
        let probe = Probe::new(mesh.dimension(), |xi| slots(self.domain(), &mesh.map(cell, xi).point, [true; 2]));
        let site = Site::new(self.domain(), &mesh.map(cell, &[0.5; 3]).point);
        self.equation.coefficients().filter(|(term, _)| feature.terms.contains(term)).any(|(_, coefficient)| {
            let [low, high] = coefficient.formula().map_or([0.0; 2], |formula| formula.bounds(probe.ranges()));
            high - low > HEIGHTS[mesh.dimension() - 1] * coefficient.at(&site).abs().max(1.0)
        })
    }

    /// Points on the narrow ridges that cross the middle lines of a cell. No cell is split to show those.
    fn points_on_ridges(&self, mesh: &Mesh, cell: usize) -> Vec<Vec3> {
        let crests: Vec<&Feature> = self.features.crests.iter().collect();
        let wanted = wanted(crests.iter().copied());
        let along = |axis: usize| {
            let point = move |t: f64| mesh.map(cell, &std::array::from_fn(|k| if k == axis { t } else { 0.5 })).point;
            crossings(&crests, |t| slots(self.domain(), &point(t), wanted)).into_iter().map(move |(t, ..)| point(t))
        };
        (0..mesh.dimension()).filter(|_| !crests.is_empty()).flat_map(along).collect()
    }

    /// Points that show every feature of the formulas, however narrow, and closures as far as a fine grid can.
    pub(crate) fn revealing_points(&self) -> Vec<Vec3> {
        /// The search gives up at this many cells.
        const MOST_CELLS: [usize; 3] = [5000, 2000, 300];
        /// A closure shows no features, so its cells are this share of the inradius, with four samples along each.
        const CLOSURE_CELLS: [f64; 3] = [1e-3, 0.04, 0.25];
        /// The samples in a cell, which keep just clear of its sides.
        const NODES: [f64; 4] = [1e-6, 0.35, 0.65, 1.0 - 1e-6];
        let (domain, dimension) = (self.domain(), self.domain().dimension());
        let Ok(mut mesh) = Mesh::layered(domain, &[0.5, 0.1, 1e-2, 1e-4]) else { return Vec::new() };
        if self.has_closures() {
            mesh.refine_to_size(CLOSURE_CELLS[dimension - 1] * domain.inradius(), 20 * MOST_CELLS[dimension - 1]);
        }
        self.reveal(&mut mesh, &|_, _| true, MOST_CELLS[dimension - 1]);
        let mut points: Vec<Vec3> =
            (0..mesh.cells().len()).flat_map(|cell| mesh.map_grid(cell, &NODES)).map(|at| at.point).collect();
        points.extend((0..mesh.cells().len()).flat_map(|cell| self.points_on_ridges(&mesh, cell)));
        for at in self.spokes() {
            let breaks = [&[1.0], &self.breaks_on(&at.anchor(), &at.spoke())[..], &[0.0]].concat();
            points.extend(breaks.windows(2).map(|pair| at.inward(0.5 * (pair[0] + pair[1]))));
        }
        points
    }
}
