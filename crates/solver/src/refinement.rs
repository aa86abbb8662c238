//! The next mesh and order, from the errors that the last solution shows.

use blowup_assembly::{Grid, MAX_ORDER};
use blowup_mesh::Mesh;

use crate::estimate::Roughness;
use crate::layers::{LEAST_DELTA, layer_length};
use crate::level::Level;
use crate::{Settings, SolveError};

/// A mesh and an order that fall short of the goal.
pub(crate) struct Refinement<'a> {
    pub level: &'a Level,
    pub order: usize,
    pub roughness: Roughness,
    /// How many orders the result will be above the solution whose roughness is known.
    pub ahead: i32,
    pub settings: &'a Settings,
    pub goal: f64,
}

/// What to solve next.
pub(crate) struct Next {
    pub level: Level,
    pub order: usize,
    /// The budget that kept this from being as fine as it should be, if one did.
    pub exhausted: Option<SolveError>,
}

impl Refinement<'_> {
    /// Refines where errors exceed `threshold`, or as much of that as leaves room to solve at one order more.
    /// Adds layers against a `truncation` error. `None` if the settings leave nothing to change.
    pub fn within_budget(&self, threshold: f64, mut truncation: Option<f64>) -> Result<Option<Next>, SolveError> {
        let worst = self.roughness.worst(self.ahead);
        let (mut threshold, mut exhausted) = (threshold.max(1e-4 * worst), None);
        while let Some((mesh, order)) = self.refine(threshold, truncation) {
            let level = Level::new(Grid::new(self.level.grid.problem(), mesh)?, self.goal);
            match level.afford(order + 1, self.settings) {
                Ok(()) => return Ok(Some(Next { level, order, exhausted })),
                Err(error @ SolveError::TooLarge(_)) => exhausted = exhausted.or(Some(error)),
                Err(error) => return Err(error),
            }
            threshold *= 1.4;
            truncation = truncation.filter(|&truncation| truncation > threshold);
        }
        exhausted.map_or(Ok(None), Err)
    }

    fn refine(&self, threshold: f64, truncation: Option<f64>) -> Option<(Mesh, usize)> {
        let mut mesh = self.level.grid.mesh().clone();
        let [marks, later] =
            [0, 1].map(|raised| mesh.across_slabs(self.roughness.marks(self.ahead + raised, threshold)));
        let can_raise = self.settings.order.is_none() && self.order + 1 < MAX_ORDER;
        let cells_after = |marks: &[(usize, [bool; 3])]| {
            let added = marks.iter().map(|(_, axes)| (1 << axes.iter().filter(|&&split| split).count()) - 1);
            (mesh.cells().len() + added.sum::<usize>()) as f64
        };
        // When most cells miss by a little, one more order is cheaper than splitting them all.
        let dearer = (1.0 + 1.0 / self.order as f64).powi(mesh.dimension() as i32 + 1);
        let prefers_order = can_raise && cells_after(&later) * dearer < cells_after(&marks);
        let split = self.settings.mesh_size.is_none() && mesh.refine(if prefers_order { &later } else { &marks });
        let raise = prefers_order || (can_raise && !split && !marks.is_empty());
        if let Some(truncation) = truncation {
            self.extend(&mut mesh, truncation);
        }
        (split || raise || truncation.is_some()).then(|| (mesh, self.order + usize::from(raise)))
    }

    /// Adds layers until a truncation error of this size is expected to be negligible.
    fn extend(&self, mesh: &mut Mesh, truncation: f64) {
        let problem = self.level.grid.problem();
        let fading = 1.0 + problem.law().least(|face| face.beta + face.accuracy);
        let length =
            ((truncation / (0.05 * self.goal)).ln() / fading).clamp(1.0, 5.0).min((mesh.delta() / LEAST_DELTA).ln());
        let layers = (length / layer_length(problem)).ceil();
        (0..layers as usize).for_each(|_| mesh.extend(mesh.delta() * (-length / layers).exp()));
    }
}
