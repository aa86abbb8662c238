//! Evaluating geometry and coefficients at the quadrature points, once for each mesh and order.

use blowup_dense::{LANES, Lanes, threads};
use blowup_mesh::{Centred, InputError, Mapped};
use blowup_model::internal::{CLOCK, Sites, TERMS};

use super::divergence;
use super::packing::Kept;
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

    /// Those of each batch. Cells that an `earlier` equation with the same rule has too are copied from it,
    /// unless either is packed.
    pub fn batches(
        &self,
        weighted: &WeightedMesh,
        earlier: Option<(&WeightedMesh, &[Kept])>,
    ) -> Result<Vec<Kept>, InputError> {
        let (dimension, is_packed) = (weighted.mesh.dimension(), weighted.packs(self.rule.count));
        let keep = |points: Points| if is_packed { Kept::packed(dimension, points) } else { Kept::whole(points) };
        let evaluate = |cells: &[usize]| {
            let batches: Vec<&[usize]> = cells.chunks(LANES).collect();
            let kept = |batch: usize| self.points(weighted, batches[batch]).map(keep);
            threads::map(weighted.is_large(), batches.len(), kept).into_iter().collect::<Result<Vec<_>, _>>()
        };
        let earlier = earlier.filter(|(_, known)| !is_packed && known.iter().all(|kept| kept.if_whole().is_some()));
        let Some((coarser, known)) = earlier else { return evaluate(weighted.queue()) };
        let seat = |cell: usize| {
            let same = weighted.number_in(coarser, cell)?;
            (coarser.is_kinked(same) == weighted.is_kinked(cell)).then(|| coarser.seat(same))
        };
        let seats: Vec<_> = weighted.queue().iter().map(|&cell| seat(cell)).collect();
        let new: Vec<usize> =
            weighted.queue().iter().zip(&seats).filter(|pair| pair.1.is_none()).map(|pair| *pair.0).collect();
        let found = evaluate(&new)?;
        if new.len() == seats.len() {
            return Ok(found);
        }
        let mut in_found = (0..).map(|k: usize| (&found[k / LANES], k % LANES));
        let sources: Vec<_> = (seats.into_iter())
            .filter_map(|seat| seat.map(|(batch, lane)| (&known[batch], lane)).or_else(|| in_found.next()))
            .filter_map(|(kept, lane)| Some((kept.if_whole()?, lane)))
            .collect();
        Ok(threads::map(weighted.is_large(), weighted.batches(), |batch| {
            let lanes = std::array::from_fn(|lane| sources[(batch * LANES + lane).min(sources.len() - 1)]);
            Kept::whole(Points::gathered(dimension, lanes))
        }))
    }

    fn points(&self, weighted: &WeightedMesh, cells: &[usize]) -> Result<Points, InputError> {
        let (problem, dimension) = (&weighted.problem, weighted.mesh.dimension());
        let mapped: Vec<Vec<Mapped>> =
            cells.iter().map(|&cell| weighted.mesh.map_grid(cell, &self.rule.nodes)).collect();
        let factor = self.quadratics.expand(weighted.scales_of(cells, |scales| &scales.factor));
        let weight = self.quadratics.expand(weighted.scales_of(cells, |scales| &scales.weight));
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
            divergence::add(self.rule, weighted, cells, &mut points);
        }
        Ok(Points { cut_errors, ..points })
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
