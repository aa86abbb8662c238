//! Whether a box gets a product mesh, and where its layers end along each axis.

use blowup_assembly::RimCondition;
use blowup_mesh::{Centred, Mesh, Vec3};
use blowup_model::Problem;

use super::layers::{STOPS, TRACKS, breaks, delta, extend, gaps, layer_length, merged};
use crate::estimate::norm::CORE;
use crate::{Settings, Symmetry, ZONE};

/// The most by which the logarithm of u may rise across a layer where F is constant, as it is for a sum.
const MOST_RISE_OF_SUMS: f64 = 2.5;
/// The [`STOPS`] of a solid.
const FEW_STOPS: [(f64, f64); 1] = [(ZONE, 4.0)];

/// In a box, a product mesh serves kinks, steps and thin layers best, though the kinks of d lie across it. It also suits a u
/// that is a sum at the edges.
pub(super) fn mesh(problem: &Problem, settings: &Settings) -> Option<Mesh> {
    (settings.mesh_size.is_none() && settings.boundary == RimCondition::Asymptotic).then_some(())?;
    if problem.is_rough() && (problem.domain().dimension() == 1 || !problem.reads_distance()) {
        return along_breaks(problem, settings);
    }
    (problem.is_sum_at_edges() && !folds_diagonally(problem, settings)).then_some(())?;
    let gaps = gaps_of_sum(problem, settings);
    Mesh::product(problem.domain(), &vec![[gaps.clone(), gaps]; problem.domain().dimension()])
}

/// With sides of cells on the kinks and steps across each axis.
fn along_breaks(problem: &Problem, settings: &Settings) -> Option<Mesh> {
    let (domain, reaches) = (problem.domain(), problem.domain().reaches()?);
    let breaks_toward = |axis: usize, wall: Vec3| {
        let others = || reaches.iter().enumerate().filter(|(other, _)| *other != axis);
        let start = |k: usize| {
            others().map(|(other, reach)| reach * TRACKS[k * (other + 1) * (other + 1) % TRACKS.len()]).sum()
        };
        let lines: Vec<(Centred, Vec3)> =
            (0..if reaches.len() == 1 { 1 } else { TRACKS.len() }).map(|k| (Centred(start(k)), wall)).collect();
        breaks(problem, &lines)
    };
    let along = |(axis, reach): (usize, &Vec3)| {
        let upper = breaks_toward(axis, *reach);
        [if problem.has_mirror(&reach.normalize()) { upper.clone() } else { breaks_toward(axis, -reach) }, upper]
    };
    let all: Vec<[Vec<f64>; 2]> = reaches.iter().enumerate().map(along).collect();
    let delta = delta(problem, settings, all.as_flattened().iter().flatten(), 1.0);
    // In a solid product each layer multiplies the cells, so it starts with as few as it can.
    let stops: &[(f64, f64)] = if reaches.len() == 3 { &FEW_STOPS } else { &STOPS };
    let toward = |wall: Vec3, breaks: &[f64]| {
        let gamma = problem.law_of(domain.polar(&wall).0).gamma;
        let of_rise =
            if problem.law().has_several_powers() { MOST_RISE_OF_SUMS / gamma.max(0.0) } else { f64::INFINITY };
        merged(&gaps(delta, stops, layer_length(problem).min(of_rise)), breaks)
    };
    let sides = |(reach, [lower, upper]): (&Vec3, &[Vec<f64>; 2])| [toward(-reach, lower), toward(*reach, upper)];
    Some(with_slabs_if_calm(problem, Mesh::product(domain, &reaches.iter().zip(&all).map(sides).collect::<Vec<_>>())?))
}

/// Whether the domain is a cube whose axes may all be exchanged. Only a layered mesh folds so, to a sixth of the cells.
fn folds_diagonally(problem: &Problem, settings: &Settings) -> bool {
    let Some([x, y, z]) = problem.domain().reaches().and_then(|reaches| <[Vec3; 3]>::try_from(reaches).ok()) else {
        return false;
    };
    let may_exchange = |(a, b): (Vec3, Vec3)| a.norm() == b.norm() && problem.has_mirror(&(a - b).normalize());
    settings.symmetry == Symmetry::Use && [(x, y), (y, z)].into_iter().all(may_exchange)
}

/// Such a sum is linear in ln d but for terms in d, so each layer can be longer than the one inside it.
fn gaps_of_sum(problem: &Problem, settings: &Settings) -> Vec<f64> {
    /// Below this tolerance it takes two layers to come near the zone's edge, and otherwise one.
    const TIGHT: f64 = 2e-5;
    const INNER: [&[f64]; 2] = [&[CORE, 0.07], &[CORE, 0.14, 0.015]];
    /// The greatest span of those that follow. Across more, the test weight is too steep for the quadrature.
    const LONGEST: f64 = 4.3;
    /// The law holds so well at a flat wall that δ may be this many times the usual one.
    const SLACK: f64 = 7.0;
    let delta = delta(problem, settings, &[], SLACK);
    let mut gaps = INNER[usize::from(settings.tolerance_in(problem.domain().dimension()) < TIGHT)].to_vec();
    gaps.retain(|&gap| gap == CORE || gap > 2.0 * delta);
    extend(&mut gaps, delta, LONGEST);
    gaps
}

/// A hanging node passes the error along a noisy axis on to a calm one, where it is large enough to turn the drift.
pub(crate) fn with_slabs_if_calm(problem: &Problem, mesh: Mesh) -> Mesh {
    let suits = problem.is_upwinded() && mesh.reaches().is_some_and(|reaches| problem.has_only_breaks_across(reaches));
    if suits { mesh.refined_by_slabs() } else { mesh }
}
