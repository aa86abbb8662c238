//! Evaluating geometry and coefficients at the quadrature points, once for each mesh and order.

use blowup_dense::{LANES, Lanes};
use blowup_mesh::{Centred, InputError, Mapped};
use blowup_model::internal::{CLOCK, Sites, TERMS};

use super::divergence;
use super::points::Points;
use crate::fe::quadrature::Rule;
use crate::kernels::tensor::Table;
use crate::kernels::vectors::{in_dimension, inverse};
use crate::weighted::cut::{self, Projection};
use crate::weighted::kinks::Projector;
use crate::{Basis, WeightedMesh};

/// Evaluates the points of one rule on one mesh.
pub(crate) struct Sampler<'a> {
    rule: &'a Rule,
    quadratics: Table,
}

impl<'a> Sampler<'a> {
    pub fn new(dimension: usize, rule: &'a Rule) -> Self {
        Self { rule, quadratics: Table::new(dimension, Basis::of(2), &rule.nodes) }
    }

    /// Also gives, for each cell, the relative error of u that its cut quadrature leaves along each axis.
    pub fn points(&self, weighted: &WeightedMesh, batch: usize) -> Result<(Points, [[f64; 3]; LANES]), InputError> {
        let (cells, problem, dimension) = (weighted.batch(batch), &weighted.problem, weighted.mesh.dimension());
        let mapped: Vec<Vec<Mapped>> =
            cells.iter().map(|&cell| weighted.mesh.map_grid(cell, &self.rule.nodes)).collect();
        let factor = self.quadratics.expand(weighted.scales_in(batch, |scales| &scales.factor));
        let weight = self.quadratics.expand(weighted.scales_in(batch, |scales| &scales.weight));
        let (mut projector, mut projected, mut cut_errors) = (None, Vec::new(), [[0.0; 3]; LANES]);
        for (lane, &cell) in cells.iter().enumerate() {
            let Projection { terms, errors } = self.projection(weighted, cell, &mut projector)?;
            projected.extend(terms.into_iter().map(|(term, values)| (lane, term, values)));
            if errors != [0.0; TERMS] {
                cut_errors[lane] = weighted.cut_error(cell, &errors);
            }
        }
        let (mut points, count) = (Points::with_capacity(dimension, self.rule.count), self.rule.count);
        let mut evaluate = || {
            in_dimension(
                dimension,
                #[inline(always)]
                |d| {
                    for k in 0..self.rule.count {
                        let at: [&Mapped; LANES] = std::array::from_fn(|lane| &mapped[lane.min(cells.len() - 1)][k]);
                        let positions = at.map(|at| at.point);
                        let mut local = problem.checked_lanes(d, &Sites::new(problem.domain(), &positions))?;
                        let clock = if weighted.projected.has_clock() == problem.has_clock() {
                            Lanes::splat(1.0)
                        } else {
                            local.terms[CLOCK]
                        };
                        for (lane, term, values) in &projected {
                            local.terms[*term].0[*lane] = values[k] * clock.0[*lane];
                        }
                        // The transpose of the Jacobian, whose inverse is `to_space`.
                        let mut tangents = [Lanes::default(); 9];
                        for (entry, tangent) in tangents[..d * d].iter_mut().enumerate() {
                            *tangent = Lanes::from_fn(|lane| at[lane].jacobian[(entry % d, entry / d)]);
                        }
                        let (to_space, volume) = inverse(d, &tangents);
                        let measure = volume.map(f64::abs) * weight[0][k].exp() * self.rule.weight(d, k);
                        let ([a, b, f], own) = ([0, 1, 2].map(|term| local.terms[term]), &mut points.own);
                        own.extend_from_slice(&[measure, factor[0][k].exp(), b]);
                        (0..d).for_each(|axis| own.push(Lanes::from_fn(|lane| positions[lane][axis])));
                        own.extend_from_slice(&factor.gradient(d, k)[..d]);
                        own.extend_from_slice(&weight.gradient(d, k)[..d]);
                        own.extend_from_slice(&to_space[..d * d]);
                        let motion = [local.terms[CLOCK], -local.terms[3], -local.terms[4], -local.terms[5]];
                        points.a.push(k, count, &[a]);
                        points.f.push(k, count, &[f]);
                        points.motion.push(k, count, &motion[..1 + d]);
                        points.diffusion.push(k, count, &local.diffusion[..d * d]);
                    }
                    Ok::<_, InputError>(())
                },
            )
        };
        let in_turn = (0..self.rule.count * LANES).map(|k| mapped[(k % LANES).min(cells.len() - 1)][k / LANES].point);
        problem.foreseen(in_turn.map(Centred), &mut evaluate)?;
        if problem.scaled_diffusion_varies() {
            divergence::add(self.rule, weighted, batch, &mut points);
        }
        Ok((points, cut_errors))
    }

    /// Where the coefficients of a cell are not smooth, their projections.
    fn projection(
        &self,
        weighted: &WeightedMesh,
        cell: usize,
        projector: &mut Option<Projector>,
    ) -> Result<Projection, InputError> {
        if !weighted.cuts[cell].is_empty() {
            return cut::project(
                &weighted.projected,
                &weighted.mesh,
                cell,
                &weighted.cuts[cell],
                self.rule.nodes.len(),
            );
        }
        let mut projection = Projection { terms: Vec::new(), errors: [0.0; TERMS] };
        if weighted.is_kinked(cell) {
            let projector = projector
                .get_or_insert_with(|| Projector::new(weighted.mesh.dimension(), &self.rule.nodes, &self.rule.weights));
            projection.terms.extend(projector.project(&weighted.projected, &weighted.mesh, cell));
        }
        Ok(projection)
    }
}
