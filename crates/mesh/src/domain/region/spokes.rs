//! Choosing a region's facets and spokes, so that the collar is as deep as there is room for.
//!
//! Each spoke halves the angle at its vertex, and ends near the medial axis. Facets are halved where their strips would
//! run into each other or be long and thin. That grades the mesh toward narrow passages and small features.

use super::collar::{CORE_GAP, Chains, Collar, Post};
use super::outlines::Outlines;
use crate::domain::boundary::cross;
use crate::domain::curve::Curve;
use crate::domain::cut::{CORNER, STRAIGHT};
use crate::{Vec3, bisect};

/// A spoke ends where the distance to the boundary falls below this share of its depth, so that it ignores small ripples.
/// Between parallel walls, the second share of that length is then just half their distance.
const CLEARANCE: f64 = 0.8;
const SHARE: f64 = 0.5 * (1.0 + CLEARANCE);
/// A spoke is at most this many times as long as the facets around it, so that few strips are near any one point. Fans
/// have no length, and do not count.
const SLENDER: f64 = 50.0;
const AROUND: usize = 4;
/// A strip is at most this many times as long as it is deep, while there are fewer facets than this beyond those given.
pub(super) const ASPECT: f64 = 4.0;
pub(super) const SPARE_FACETS: usize = 3000;
/// Its depth varies by at most this factor.
const TAPER: f64 = 3.0;
/// No strip may hold, out to the second of these gaps, a point that is at the first in another.
const CONFLICTS: [[f64; 2]; 2] = [[0.0, 1.1], [0.6, 0.7]];
/// Between its vertices, a facet's anchors keep this share of their depth from all walls.
const LEAST_CLEARANCE: f64 = 0.3;
/// A facet in conflict that is shorter than this share of its depth is not halved. Its spokes shrink by the second factor.
const SHORT: f64 = 0.3;
const SHRINK: f64 = 0.7;
/// The same share where the core cannot be meshed. An arc that bulges into a triangle does so at any scale, until it is flat.
const SHORT_IN_CORE: f64 = 0.04;
/// Where the boundary turns back by more than this, one spoke would lean too far toward both sides, so there is a fan.
const FANNED: f64 = 1.2;
/// The boundary turns by more than this at an acute corner. A facet there is a triangle, and counts as long only if its anchors
/// are apart by more than the second number times its length.
const ACUTE: f64 = 2.0;
const TRIANGULAR: f64 = 0.2;
/// Each round halves facets, and none gets shorter than 1e-12 of the domain.
const MOST_ROUNDS: usize = 80;
const MOST_FACETS: usize = 200_000;

/// A facet while they are chosen.
#[derive(Clone)]
struct Stake {
    curve: Curve,
    is_corner: bool,
    /// The length that the spoke at its start may have, once that is known.
    room: Option<f64>,
}

/// The collar of these outlines, or a place at which none was found.
///
/// `faults` lists the facets of a collar at which its core cannot be meshed.
pub(crate) fn fit(outlines: &Outlines, faults: impl Fn(Collar) -> Vec<usize>) -> Result<Chains, Vec3> {
    let mut chains: Vec<Vec<Stake>> =
        outlines.chains.iter().map(|chain| chain.clone().flat_map(|side| stakes(outlines, side)).collect()).collect();
    let mut place = outlines.sides[0].start();
    for _ in 0..MOST_ROUNDS {
        let facets =
            Outlines::new(chains.iter().map(|chain| chain.iter().map(|stake| stake.curve.clone()).collect()).collect());
        let (mut stakes, count) = (chains.concat(), facets.sides.len());
        let rooms = stakes
            .iter_mut()
            .enumerate()
            .map(|(k, stake)| *stake.room.get_or_insert_with(|| room(outlines, &facets, k)));
        let spokes = Spokes::new(&facets, rooms.collect());
        let (posts, sizes) = (spokes.posts(&stakes), (0..count).map(|k| spokes.size(k)).collect::<Vec<_>>());
        let collar = Collar::new(facets.clone(), posts.clone(), CONFLICTS[0][1]);
        let ends = |facet: usize| [facet, facets.next(facet)];
        let least = |facet: usize| ends(facet).map(|k| sizes[k]).into_iter().fold(f64::INFINITY, f64::min);
        let is_misshapen = |&facet: &usize| {
            let (length, [a, b]) = (facets.sides[facet].length(), [0.0, 1.0].map(|t| collar.at(facet, t).anchor()));
            let spared = if ends(facet).iter().any(|&k| facets.turn_at(k) > ACUTE) { TRIANGULAR * length } else { 0.0 };
            let is_long = length.min((a - b).norm() - spared) > ASPECT * least(facet)
                && count < outlines.sides.len() + SPARE_FACETS;
            is_long || ends(facet).iter().any(|&k| sizes[k] > TAPER * least(facet))
        };
        let (mut marked, mut clashing) =
            ((0..count).filter(is_misshapen).collect::<Vec<_>>(), conflicts(outlines, &collar));
        let mut short = SHORT;
        if marked.is_empty() && clashing.is_empty() {
            (clashing, short) = (faults(Collar::new(facets.clone(), posts, CORE_GAP)), SHORT_IN_CORE);
        }
        let Some(&first) = clashing.first().or(marked.first()) else { return Ok(collar.to_chains()) };
        place = facets.sides[first].start();
        if count > MOST_FACETS {
            break;
        }
        for facet in clashing {
            let [from, to] = [0.0, 1.0].map(|t| collar.at(facet, t).inward(CORE_GAP));
            if facets.sides[facet].length().max((to - from).norm()) > short * least(facet) {
                marked.push(facet);
            } else {
                ends(facet).into_iter().for_each(|k| stakes[k].room = Some(SHRINK * spokes.lengths[k]));
            }
        }
        marked.sort_unstable();
        let pieces = |facet: usize| match marked.binary_search(&facet).map(|_| parts(&facets, facet)) {
            Ok([first, second]) => vec![
                Stake { curve: first, ..stakes[facet].clone() },
                Stake { curve: second, is_corner: false, room: None },
            ],
            Err(_) => vec![stakes[facet].clone()],
        };
        chains = facets.chains.iter().map(|chain| chain.clone().flat_map(pieces).collect()).collect();
    }
    Err(place)
}

/// The two parts of a facet. At an acute corner the cut faces the vertex on the other side, for if the two differed, each
/// would have the other cut in turn, all the way to the corner.
fn parts(facets: &Outlines, facet: usize) -> [Curve; 2] {
    /// The cut leaves these shares of the facet at the corner.
    const SHARES: std::ops::Range<f64> = 0.3..0.95;
    let (curve, next) = (&facets.sides[facet], facets.next(facet));
    let share = |corner: usize, other: usize| {
        Some(facets.sides[other].length() / curve.length())
            .filter(|share| facets.turn_at(corner) > ACUTE && SHARES.contains(share))
    };
    let at = share(facet, facets.previous(facet)).or(share(next, next).map(|share| 1.0 - share)).unwrap_or(0.5);
    [[0.0, at], [at, 1.0]].map(|span| curve.section(span))
}

/// A side, after the fan at its start if it needs one.
fn stakes(outlines: &Outlines, side: usize) -> Vec<Stake> {
    let (curve, turn) = (outlines.sides[side].clone(), outlines.turn_at(side));
    if turn > -FANNED {
        return vec![Stake { curve, is_corner: is_corner(outlines, side), room: None }];
    }
    let directions =
        [outlines.sides[outlines.previous(side)].direction(1.0), Vec3::z().cross(&outlines.bisector(side))];
    let [first, second] = directions.map(|direction| Curve::fan(curve.start(), &direction, 0.5 * turn));
    [(first, false), (second, true), (curve, false)]
        .map(|(curve, is_corner)| Stake { curve, is_corner, room: None })
        .into()
}

/// Whether a side starts at a corner. Curves from a file meet at slight angles even where they stand for a smooth one.
pub(super) fn is_corner(outlines: &Outlines, side: usize) -> bool {
    let is_polygonal = [outlines.previous(side), side].iter().all(|&side| outlines.sides[side].is_straight());
    outlines.turn_at(side).abs() > if is_polygonal { STRAIGHT } else { CORNER }
}

/// The face of each facet, from whether those of each chain start at a corner. A face runs from one corner to the next.
pub(super) fn faces(chains: impl Iterator<Item = Vec<bool>>) -> Vec<usize> {
    let (mut faces, mut first) = (Vec::new(), 0);
    for corners in chains {
        let (count, mut passed) = (corners.iter().filter(|&&corner| corner).count().max(1), 0);
        for is_corner in corners {
            passed += usize::from(is_corner);
            faces.push(first + (passed + count - 1) % count);
        }
        first += count;
    }
    faces
}

/// A spoke's depth over its length. At a re-entrant corner the nearest point is the corner itself.
fn steepness(facets: &Outlines, vertex: usize) -> f64 {
    (0.5 * facets.turn_at(vertex).max(0.0)).cos()
}

/// How long the spoke at a vertex may be.
fn room(outlines: &Outlines, facets: &Outlines, vertex: usize) -> f64 {
    /// The search goes out by this factor, which cannot step over an obstacle, from this share of the domain.
    const STEP: f64 = 1.5;
    const NEAREST: f64 = 1e-12;
    const HALVINGS: u32 = 30;
    let (start, outward, steepness) =
        (facets.sides[vertex].start(), facets.bisector(vertex), steepness(facets, vertex));
    let is_clear =
        |length: f64| outlines.nearest(&(start - outward * length)).offset.norm() >= CLEARANCE * steepness * length;
    let beside = |step: &dyn Fn(usize) -> usize, first: usize| {
        std::iter::successors(Some(first), |&k| Some(step(k)))
            .filter(|&k| !facets.sides[k].is_fan())
            .take(AROUND)
            .map(|k| facets.sides[k].length())
            .sum::<f64>()
    };
    let around = beside(&|k| facets.next(k), vertex) + beside(&|k| facets.previous(k), facets.previous(vertex));
    let most = SLENDER * around / (2 * AROUND) as f64;
    let mut clear = NEAREST * around.max(start.norm()) / steepness;
    while clear < most && is_clear(STEP * clear) {
        clear *= STEP;
    }
    (SHARE * bisect([clear, STEP * clear], HALVINGS, is_clear)[0]).min(SHARE * most)
}

/// The facets whose strips come too close to a wall or to another strip.
fn conflicts(outlines: &Outlines, collar: &Collar) -> Vec<usize> {
    /// All the facets of a fan hold its corner, at a gap of rounding.
    const AT_CORNER: f64 = 1e-7;
    let mut found = Vec::new();
    for facet in 0..collar.posts.len() {
        for (t, [own, other]) in [0.0, 0.5].into_iter().flat_map(|t| CONFLICTS.map(|gaps| (t, gaps))) {
            let is_own = |holder: usize| holder == facet || (t == 0.0 && holder == collar.outlines.previous(facet));
            let x = collar.at(facet, t).inward(own);
            found.extend(
                collar
                    .holders(&x)
                    .filter(|&(k, _, gap)| !is_own(k) && gap > AT_CORNER && gap < other)
                    .map(|holder| holder.0),
            );
        }
        let is_cramped = |t: f64| {
            let (at, nearest) = (collar.at(facet, t), outlines.nearest(&collar.at(facet, t).anchor()));
            !outlines.is_inside(&nearest) || nearest.offset.norm() < LEAST_CLEARANCE * at.depth(2)
        };
        found.extend([0.25, 0.5, 0.75].into_iter().any(is_cramped).then_some(facet));
    }
    found.sort_unstable();
    found.dedup();
    found
}

/// The spokes at the vertices of some facets.
struct Spokes<'a> {
    facets: &'a Outlines,
    lengths: Vec<f64>,
    steepness: Vec<f64>,
}

impl<'a> Spokes<'a> {
    /// The longest, within these `lengths`, that do not cross within a facet, and whose depths change gradually.
    fn new(facets: &'a Outlines, lengths: Vec<f64>) -> Self {
        let mut spokes =
            Self { facets, steepness: (0..lengths.len()).map(|k| steepness(facets, k)).collect(), lengths };
        let mut pending: std::collections::BTreeSet<usize> = (0..facets.sides.len()).collect();
        while let Some(facet) = pending.pop_first() {
            let (ends, length) = ([facet, facets.next(facet)], facets.sides[facet].length());
            let before = ends.map(|k| spokes.lengths[k]);
            for [near, far] in [ends, [ends[1], ends[0]]] {
                spokes.lengths[far] = spokes.lengths[far].min((spokes.size(near) + length) / spokes.steepness[far]);
            }
            spokes.uncross(facet);
            for (k, beside) in [facets.previous(facet), ends[1]].into_iter().enumerate() {
                pending.extend((spokes.lengths[ends[k]] < before[k]).then_some(beside));
            }
        }
        spokes
    }

    /// The depth of the spoke at a vertex.
    fn size(&self, vertex: usize) -> f64 {
        self.lengths[vertex] * self.steepness[vertex]
    }

    /// Shortens a facet's spokes until they do not meet before their anchors.
    fn uncross(&mut self, facet: usize) {
        /// They shrink by this factor at a time. They may meet this share of their length early, as at the centre of a square.
        const STEP: f64 = 0.9;
        const EARLY: f64 = 0.02;
        const MOST_STEPS: usize = 600;
        let (curve, ends) = (&self.facets.sides[facet], [facet, self.facets.next(facet)]);
        let units = [0, 1].map(|end| Collar::parts_of(&self.facets.bisector(ends[end]), &curve.direction(end as f64)));
        // The map's Jacobian at the anchor, over that on the wall.
        let left = |lengths: [f64; 2], t: f64| {
            let at = Collar::point_of(curve, &[0, 1].map(|end| units[end].map(|part| part * lengths[end])), t);
            cross(&at.spoke(), &at.tangent_at(1.0)) / cross(&at.spoke(), &at.tangents[0])
        };
        let mut lengths = ends.map(|k| self.lengths[k]);
        for _ in 0..MOST_STEPS {
            let worst = curve.samples().map(|t| (t, left(lengths, t))).min_by(|a, b| a.1.total_cmp(&b.1));
            let Some((t, _)) = worst.filter(|worst| worst.1 < -EARLY) else { break };
            let trials = [[STEP, 1.0], [1.0, STEP], [STEP; 2]].map(|by| [0, 1].map(|end| by[end] * lengths[end]));
            // One alone shrinks if that does most of the good.
            let gains = trials.map(|trial| left(trial, t) - left(lengths, t));
            lengths = trials[(0..2).find(|&k| gains[k] > 0.75 * gains[2]).unwrap_or(2)];
        }
        (0..2).for_each(|end| self.lengths[ends[end]] = lengths[end]);
    }

    fn posts(&self, stakes: &[Stake]) -> Vec<Post> {
        let faces = faces(self.facets.chains.iter().map(|chain| chain.clone().map(|k| stakes[k].is_corner).collect()));
        let post = |k: usize| Post {
            spoke: self.facets.bisector(k) * self.lengths[k],
            is_corner: stakes[k].is_corner,
            face: faces[k],
        };
        (0..stakes.len()).map(post).collect()
    }
}
