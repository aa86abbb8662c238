//! Features of g and H that depend on the position and on u or ∇u, so that only a solution shows where they are.

use blowup_dense::threads;
use blowup_formula::Profile;
use blowup_mesh::{Mesh, Vec3};

use super::samples::{Samples, slots, wanted};
use super::{Feature, Unresolved};
use crate::Problem;

/// One side of a kink is broad if it reaches this share of a cell from its peak along each axis. Gauss points then lie in it.
const REACH: f64 = 0.15;

/// u and ∇u at a local point, if that is in the solution's mesh.
type Solution<'a> = &'a (dyn Fn(&Vec3) -> Option<(f64, Vec3)> + Sync);

impl Problem {
    /// The axes along which a cell is too long for such a feature.
    fn hidden_on(&self, solution: Solution, mesh: &Mesh, cell: usize, feature: &Feature) -> Option<[bool; 3]> {
        /// The samples keep this share of the cell clear of its sides, which may be those of the mesh.
        const CLEAR: f64 = 1e-7;
        let wanted = wanted([feature].into_iter());
        let argument = |xi: &[f64; 3]| {
            let point = mesh.map(cell, &xi.map(|t| CLEAR + (1.0 - 2.0 * CLEAR) * t)).point;
            solution(&point).map_or(f64::NAN, |(u, p)| {
                let [x, y, z, v, d] = slots(self.domain(), &point, wanted);
                feature.argument.eval(&[x, y, z, v, d, u, p.x, p.y, p.z])
            })
        };
        let samples = Samples::of(mesh.dimension(), argument);
        feature.shows_in(samples.enclosure()).then_some(())?;
        let varying = samples.varying_axes();
        if !feature.is_sharp() {
            return Some(varying);
        }
        let narrow = |sign: f64| {
            let (peak, height) = samples.peak(sign);
            if height <= 0.0 {
                return varying;
            }
            let reaches = |axis: usize, step: f64| {
                sign * argument(&std::array::from_fn(|k| peak[k] + if k == axis { step } else { 0.0 })) > 0.0
            };
            std::array::from_fn(|axis| varying[axis] && !reaches(axis, REACH) && !reaches(axis, -REACH))
        };
        [1.0, -1.0].map(narrow).into_iter().find(|axes| axes.contains(&true))
    }

    /// Splits cells until no such feature lies between their quadrature points, as it stands on a solution. Gives the first
    /// that would take more than `most` cells.
    #[doc(hidden)]
    pub fn reveal_on(&self, solution: Solution, mesh: &mut Mesh, most: usize) -> Option<Unresolved> {
        for (key, feature) in self.features.moving.iter().filter(|(_, feature)| feature.profile != Profile::Pole) {
            let mut pending: Vec<usize> = (0..mesh.cells().len()).collect();
            while !pending.is_empty() {
                let look = |k: usize| Some((pending[k], self.hidden_on(solution, mesh, pending[k], feature)?));
                let marks: Vec<_> =
                    threads::map(pending.len() > 64, pending.len(), look).into_iter().flatten().collect();
                if let Some((cell, _)) = marks.first().filter(|_| mesh.cells().len() > most) {
                    let place = self.domain().show_rounded(&mesh.map(*cell, &[0.5; 3]).point, 3);
                    let message = format!("{key} has a feature near {place} that is too narrow to be resolved");
                    return Some(Unresolved { key, message });
                }
                pending = mesh.refine_further(marks);
            }
        }
        None
    }

    /// Whether it has any.
    #[doc(hidden)]
    pub fn has_moving_features(&self) -> bool {
        !self.features.moving.is_empty()
    }
}
