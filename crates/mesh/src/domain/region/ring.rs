//! A band of even width, as between two circles or two frames, whose strips meet on its middle line.
//!
//! The mesh is then all in rings, as that of a disc is. The kink of d, and whatever else runs around, is a side of cells.

use super::collar::{Chains, Collar, Post};
use super::outlines::Outlines;
use super::spokes::{ASPECT, SPARE_FACETS, faces, is_corner};
use crate::Vec3;
use crate::domain::curve::Curve;

/// A spoke's depth is at least this share of its length, as at a corner of 35°.
const STEEP: f64 = 0.3;

/// The collar, if the outlines are those of such a band.
pub(crate) fn fit(outlines: &Outlines) -> Option<Chains> {
    let [outer, inner] = <[_; 2]>::try_from(outlines.chains.clone()).ok().filter(|[a, b]| a.len() == b.len())?;
    let (n, start) = (outer.len(), outlines.sides[0].start());
    let miss = |&side: &usize| (outlines.sides[side].point(1.0) - start).norm();
    let last = inner.clone().min_by(|a, b| miss(a).total_cmp(&miss(b)))?;
    // Each piece is a side of the outline, the one that faces it run backward, and whether each starts at a corner.
    let mut pieces: Vec<([Curve; 2], [bool; 2])> = Vec::new();
    for side in outer {
        let twin = inner.start + (last + n - inner.start - side) % n;
        let curves = [outlines.sides[side].clone(), outlines.sides[twin].section([1.0, 0.0])];
        let depth = 0.5 * (curves[0].point(0.5) - curves[1].point(0.5)).norm();
        let parts = ((curves[1].length() / (ASPECT * depth)).ceil() as usize).clamp(1, (SPARE_FACETS / n).max(1));
        let corners = [side, outlines.next(twin)].map(|side| is_corner(outlines, side));
        for k in 0..parts {
            let span = [k, k + 1].map(|k| k as f64 / parts as f64);
            pieces.push((curves.each_ref().map(|curve| curve.section(span)), corners.map(|corner| corner && k == 0)));
        }
    }
    let spoke = |k: usize| -> Vec3 { 0.5 * (pieces[k].0[0].start() - pieces[k].0[1].start()) };
    let forward = (0..pieces.len()).map(|k| (pieces[k].0[0].clone(), spoke(k), pieces[k].1[0]));
    let backward = (0..pieces.len()).rev().map(|k| (k, (k + 1) % pieces.len()));
    let backward = backward.map(|(k, next)| (pieces[k].0[1].section([1.0, 0.0]), -spoke(next), pieces[next].1[1]));
    let chains: [Vec<_>; 2] = [forward.collect(), backward.collect()];
    let mut faces = faces(chains.iter().map(|chain| chain.iter().map(|facet| facet.2).collect())).into_iter();
    let mut facet = |(curve, spoke, is_corner)| (curve, Post { spoke, is_corner, face: faces.next().unwrap_or(0) });
    let chains: Chains = chains.into_iter().map(|chain| chain.into_iter().map(&mut facet).collect()).collect();
    let collar = Collar::of_chains(chains.clone());
    let is_sound = |facet: usize| {
        [0.0, 0.5, 1.0].map(|t| collar.at(facet, t)).iter().all(|at| {
            let [_, depth] = Collar::parts_of(&at.spoke(), &at.tangents[0].normalize());
            depth > STEEP * at.spoke().norm() && Collar::parts_of(&at.spoke(), &at.tangent_at(1.0))[1] > 0.0
        })
    };
    (collar.is_ring && (0..collar.posts.len()).all(is_sound)).then_some(chains)
}
