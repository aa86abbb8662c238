//! Cutting the faces between creases into facets.
//!
//! A face with four corners is one facet, or a strip of them. Any other that is like a disc gets a ring of facets along its creases, around a
//! few in its middle. A band between two closed creases gets a ring that spans it.

use super::trace::{Bead, Crease, Creases, Surface};
use crate::domain::boundary::{BoundaryMesh, Facet, FacetMap};
use crate::domain::curve::Curve;
use crate::{Mat3, Vec3};

/// A piece of a crease turns by at most this angle, as seen from the origin or in itself.
const MOST_TURNING: f64 = 1.7;
/// It is a polynomial of the least of these degrees that strays by no more than this.
const DEGREES: [usize; 3] = [1, 8, 13];
const STRAY: f64 = 1e-8;
/// Its tangents leave its chord by less than this angle if it is nearly straight.
const STRAIGHT: f64 = 1e-3;
/// It is sought within these shares of its length from a first guess.
const WIDTHS: [f64; 2] = [0.1, 0.7];
/// If that fails, or a facet folds, creases are cut into these multiples of the pieces.
const MULTIPLES: [usize; 3] = [1, 2, 4];
/// The middle of a face reaches this share of the way to its creases, but no farther than this angle.
const MIDDLE: [f64; 2] = [0.55, 0.95];

/// A piece of a crease, with a face on its left.
#[derive(Clone)]
struct Piece {
    ends: [usize; 2],
    curve: Curve,
}

impl Piece {
    fn reversed(&self) -> Self {
        Self { ends: [self.ends[1], self.ends[0]], curve: self.curve.section([1.0, 0.0]) }
    }
}

struct Layout<'a> {
    surface: Surface<'a>,
    vertices: Vec<Vec3>,
    /// The first so many vertices are those at which creases meet.
    corners: usize,
    facets: Vec<Facet>,
}

/// The facets, moved by a linear `frame`. `None` if a face is neither like a disc nor such a band.
pub(crate) fn facets(surface: Surface, creases: &Creases, frame: &Mat3) -> Option<BoundaryMesh> {
    let lay = |multiple: usize| {
        let (vertices, corners) = (creases.vertices.clone(), creases.vertices.len());
        let mut layout = Layout { surface, vertices, corners, facets: Vec::new() };
        // Closed creases must have equally many pieces.
        let cut = |crease: &Crease| {
            let tries = if crease.ends.is_some() { MULTIPLES.len() } else { 1 };
            MULTIPLES[..tries].iter().find_map(|more| layout.cut(crease, creases, multiple * more))
        };
        let pieces = creases.list.iter().map(cut).collect::<Option<Vec<_>>>()?;
        layout.cover(loops(&layout.vertices, pieces.concat())?)?;
        layout.finish(frame)
    };
    MULTIPLES.into_iter().find_map(lay)
}

/// The direction around which some points run counter-clockwise.
fn axis_of(points: impl Iterator<Item = Vec3>) -> Vec3 {
    let units: Vec<Vec3> = points.map(|x| x.normalize()).collect();
    units.iter().zip(units.iter().cycle().skip(1)).map(|(a, b)| a.cross(b)).sum::<Vec3>().normalize()
}

fn samples(chain: &[Piece]) -> impl Iterator<Item = Vec3> + Clone {
    chain.iter().flat_map(|piece| [0.0, 0.25, 0.5, 0.75].map(|t| piece.curve.point(t)))
}

/// Both sides of all pieces, joined into the loops around the faces.
fn loops(vertices: &[Vec3], pieces: Vec<Piece>) -> Option<Vec<Vec<Piece>>> {
    let sides: Vec<Piece> = pieces.iter().flat_map(|piece| [piece.clone(), piece.reversed()]).collect();
    // The next is the first that leaves the vertex clockwise from the way back.
    let next = |side: usize| {
        let (vertex, back) = (sides[side].ends[1], sides[side ^ 1].curve.direction(0.0));
        let outward = vertices[vertex].normalize();
        let angle = |other: &usize| {
            let [from, to] = [back, sides[*other].curve.direction(0.0)].map(|along| outward.cross(&along));
            to.cross(&from).dot(&outward).atan2(to.dot(&from)).rem_euclid(std::f64::consts::TAU)
        };
        (0..sides.len())
            .filter(|&other| other != side ^ 1 && sides[other].ends[0] == vertex)
            .min_by(|a, b| angle(a).total_cmp(&angle(b)))
    };
    let (mut is_used, mut loops) = (vec![false; sides.len()], Vec::new());
    for mut side in 0..sides.len() {
        let mut chain = Vec::new();
        while !std::mem::replace(&mut is_used[side], true) {
            chain.push(sides[side].clone());
            side = next(side)?;
        }
        loops.extend((!chain.is_empty()).then_some(chain));
    }
    Some(loops)
}

/// Whether a direction is on the left of a loop that is star-shaped about its axis.
fn holds(chain: &[Piece], x: &Vec3) -> bool {
    let axis = axis_of(samples(chain));
    let aside = |point: &Vec3| axis.cross(point).angle(&axis.cross(x));
    samples(chain).min_by(|a, b| aside(a).total_cmp(&aside(b))).is_some_and(|edge| x.angle(&axis) < edge.angle(&axis))
}

impl Layout<'_> {
    fn add_vertex(&mut self, point: Vec3) -> usize {
        self.vertices.push(point);
        self.vertices.len() - 1
    }

    /// The pieces of a crease, which are equally long.
    fn cut(&mut self, crease: &Crease, all: &Creases, multiple: usize) -> Option<Vec<Piece>> {
        let beads = &crease.beads;
        let lengths = beads.windows(2).scan(0.0, |sum, pair| {
            *sum += (pair[1].point - pair[0].point).norm();
            Some(*sum)
        });
        let lengths: Vec<f64> = [0.0].into_iter().chain(lengths).collect();
        let total = lengths[beads.len() - 1];
        let nearest = |x: &Vec3| beads.iter().min_by(|a, b| (a.point - x).norm().total_cmp(&(b.point - x).norm()));
        let at_length = |length: f64| {
            let k = lengths.partition_point(|&before| before <= length).clamp(1, beads.len() - 1);
            let step = lengths[k] - lengths[k - 1];
            beads[k].beside(
                self.surface,
                &beads[k - 1].point.lerp(&beads[k].point, (length - lengths[k - 1]) / step),
                0.1 * step,
            )
        };
        let stops: Vec<Bead> = match crease.ends {
            Some(ends) => {
                let turning = |angle: fn(&Bead, &Bead) -> f64| {
                    beads.windows(2).map(|pair| angle(&pair[0], &pair[1])).sum::<f64>()
                };
                let turning =
                    turning(|a, b| a.tangent().angle(&b.tangent())).max(0.8 * turning(|a, b| a.point.angle(&b.point)));
                // Two vertices must be joined by one piece at most.
                let is_twin = |other: &&Crease| {
                    other.ends.is_some_and(|other| other.contains(&ends[0]) && other.contains(&ends[1]))
                };
                let count = multiple
                    * ((turning / MOST_TURNING).ceil() as usize).max(all.list.iter().filter(is_twin).count().min(2));
                let inner = (1..count).map(|k| at_length(total * k as f64 / count as f64));
                let [first, last] = [(0, ends[0]), (beads.len() - 1, ends[1])]
                    .map(|(k, end)| Some(Bead { point: all.vertices[end], ..beads[k] }));
                [first].into_iter().chain(inner).chain([last]).collect::<Option<_>>()?
            }
            None => {
                // All closed creases start in one half-plane, so that a band between two is not twisted.
                let axis =
                    axis_of(all.list.iter().find(|other| other.ends.is_none())?.beads.iter().map(|bead| bead.point));
                let across = axis.cross(&Vec3::ith(axis.iamin(), 1.0));
                let middle = beads[1..]
                    .iter()
                    .zip(lengths.windows(2))
                    .map(|(bead, span)| bead.point * (span[1] - span[0]))
                    .sum::<Vec3>()
                    / total;
                let heights = |k: usize| [k - 1, k].map(|k| (beads[k].point - middle).dot(&across));
                let is_ahead = |k: usize| axis.cross(&across).dot(&(beads[k].point - middle)) > 0.0;
                let k = (1..beads.len())
                    .find(|&k| (heights(k)[0] > 0.0) != (heights(k)[1] > 0.0) && is_ahead(k))
                    .unwrap_or(1);
                let start = lengths[k - 1]
                    + (lengths[k] - lengths[k - 1]) * (heights(k)[0] / (heights(k)[0] - heights(k)[1])).clamp(0.0, 1.0);
                let count = 4 * multiple;
                (0..=count)
                    .map(|k| at_length((start + total * (k % count) as f64 / count as f64) % total))
                    .collect::<Option<_>>()?
            }
        };
        let follow = |pair: &[Bead]| {
            let (a, b) = (pair[0], pair[1]);
            let handle = (b.point - a.point).norm() / (3.0 * (0.25 * a.tangent().angle(&b.tangent())).cos().powi(2));
            // The handles are in the proportion of the tangents to where those meet, which suits any conic.
            let [first, second] = [b, a].map(|other| other.tangent().angle(&(b.point - a.point)).sin() + STRAIGHT);
            let [first, second] = [first, second].map(|own| 2.0 * handle * own / (first + second));
            let guess =
                Curve::bezier([a.point, a.point + a.tangent() * first, b.point - b.tangent() * second, b.point]);
            let point = |t: f64| match t {
                0.0 => a.point,
                1.0 => b.point,
                _ => {
                    let (x, width) = (guess.point(t), handle * t.min(1.0 - t));
                    let within = |share: f64| nearest(&x)?.across(self.surface, &x, &guess.direction(t), share * width);
                    let bead = WIDTHS.into_iter().find_map(within);
                    bead.map_or(Vec3::repeat(f64::MAX), |bead| bead.point)
                }
            };
            DEGREES
                .into_iter()
                .map(|degree| Curve::fit(degree, point))
                .find(|fit| fit.1 <= STRAY && fit.0.length().is_finite())
                .map(|fit| fit.0)
        };
        let curves: Vec<Curve> = stops.windows(2).map(follow).collect::<Option<_>>()?;
        let first = crease.ends.map_or_else(|| self.add_vertex(stops[0].point), |ends| ends[0]);
        let mut numbers = vec![first];
        numbers.extend(stops[1..curves.len()].iter().map(|stop| self.add_vertex(stop.point)));
        numbers.push(crease.ends.map_or(first, |ends| ends[1]));
        Some(
            curves
                .into_iter()
                .zip(numbers.windows(2))
                .map(|(curve, ends)| Piece { ends: [ends[0], ends[1]], curve })
                .collect(),
        )
    }

    /// Covers the face on the left of each loop.
    fn cover(&mut self, loops: Vec<Vec<Piece>>) -> Option<()> {
        let touch =
            |a: &[Piece], b: &[Piece]| a.iter().any(|mine| b.iter().any(|theirs| mine.ends[0] == theirs.ends[0]));
        let sees = |a: usize, b: usize| holds(&loops[a], &loops[b][0].curve.start());
        // Two loops bound one face if each is on the other's left, and no third parts them.
        let share_face = |a: usize, b: usize| {
            let is_apart = |c: usize, own: usize| !touch(&loops[c], &loops[own]);
            let parts = |c: usize| is_apart(c, a) && is_apart(c, b) && sees(c, a) != sees(c, b);
            is_apart(a, b) && sees(a, b) && sees(b, a) && !(0..loops.len()).any(parts)
        };
        let mut face = 0;
        for (number, chain) in loops.iter().enumerate() {
            match (0..loops.len()).filter(|&other| share_face(number, other)).collect::<Vec<_>>()[..] {
                [] => self.disc(chain, face),
                [other] if other < number => continue,
                [other] => self.band(chain, &loops[other], face)?,
                _ => return None,
            }
            face += 1;
        }
        Some(())
    }

    /// The unit vector at a share of the great arc between two directions.
    fn toward(from: &Vec3, to: &Vec3, share: f64) -> Vec3 {
        from.normalize().slerp(&to.normalize(), share)
    }

    /// A side between two vertices, inside a face. It need not lie on the surface, and so is a chord unless that is too near the origin.
    fn link(&self, from: usize, to: usize) -> Curve {
        const DEGREE: usize = 6;
        let [a, b] = [from.min(to), from.max(to)].map(|vertex| self.vertices[vertex]);
        let arc = |t: f64| Self::toward(&a, &b, t) * (a.norm() + t * (b.norm() - a.norm()));
        let curve = if a.angle(&b) < MOST_TURNING { Curve::line(a, b) } else { Curve::fit(DEGREE, arc).0 };
        if from <= to { curve } else { curve.section([1.0, 0.0]) }
    }

    /// The facet from one side to another that runs the same way. `across` says which of the two are creases.
    fn span(&mut self, [lower, upper]: [&Piece; 2], across: [bool; 2], face: usize) {
        let corners = [lower.ends[0], lower.ends[1], upper.ends[0], upper.ends[1]];
        let sides = [
            lower.curve.clone(),
            upper.curve.clone(),
            self.link(corners[0], corners[2]),
            self.link(corners[1], corners[3]),
        ];
        let along = corners.iter().any(|&vertex| vertex < self.corners);
        self.facets.push(Facet {
            corners,
            map: FacetMap::Coons { sides: Box::new(sides), creases: [[along; 2], across] },
            face,
        });
    }

    fn disc(&mut self, chain: &[Piece], face: usize) {
        let (axis, count) = (axis_of(samples(chain)), chain.len());
        let (piece, half) = (|k: usize| &chain[k % count], count / 2);
        let corners = (0..count).filter(|&k| chain[k].ends[0] < self.corners).count();
        let is_end = |k: usize| piece(k).ends.iter().all(|&vertex| vertex < self.corners);
        if let Some(end) = (0..half).find(|&k| corners == 4 && count % 2 == 0 && is_end(k) && is_end(k + half)) {
            for k in 1..half {
                self.span([piece(end + k), &piece(end + count - k).reversed()], [true; 2], face);
                // The sides that cross the strip at its ends are creases too.
                if let Some(Facet { map: FacetMap::Coons { sides, .. }, .. }) = self.facets.last_mut() {
                    (k == 1).then(|| sides[2] = piece(end).reversed().curve);
                    (k + 1 == half).then(|| sides[3] = piece(end + half).curve.clone());
                }
            }
            return;
        }
        let middle = (self.surface)(&axis).0;
        let inner = |piece: &Piece| {
            let (outer, angle) = (piece.curve.start(), piece.curve.start().angle(&axis));
            let direction = if angle < MIDDLE[1] {
                middle.lerp(&outer, MIDDLE[0])
            } else {
                Self::toward(&axis, &outer, MIDDLE[0].min(MIDDLE[1] / angle))
            };
            self.add_vertex((self.surface)(&direction).0)
        };
        let inner: Vec<usize> = chain.iter().map(inner).collect();
        let side = |k: usize| [inner[k], inner[(k + 1) % count]];
        let sides: Vec<Piece> =
            (0..count).map(side).map(|ends| Piece { ends, curve: self.link(ends[0], ends[1]) }).collect();
        chain.iter().zip(&sides).for_each(|(outer, inner)| self.span([outer, inner], [true, false], face));
        // The tip of a cone must be a vertex.
        let is_tip = |offset: &Vec3| {
            ((self.surface)(&(middle + offset * 1e-6)).1 - (self.surface)(&(middle - offset * 1e-6)).1).norm() > 1e-2
        };
        let is_tip = is_tip(&(chain[0].curve.start() - middle));
        if count == 4 && !is_tip {
            return self.span([&sides[0], &sides[2].reversed()], [false; 2], face);
        }
        let apex = Piece { ends: [self.add_vertex(middle); 2], curve: Curve::line(middle, middle) };
        sides.iter().for_each(|side| self.span([side, &apex], [false, is_tip], face));
    }

    fn band(&mut self, lower: &[Piece], upper: &[Piece], face: usize) -> Option<()> {
        (lower.len() == upper.len()).then_some(())?;
        let upper: Vec<Piece> = upper.iter().rev().map(Piece::reversed).collect();
        let pairs = |shift: usize| lower.iter().zip(upper.iter().cycle().skip(shift));
        let twist = |shift: &usize| pairs(*shift).map(|(a, b)| (a.curve.start() - b.curve.start()).norm()).sum::<f64>();
        let shift = (0..lower.len()).min_by(|a, b| twist(a).total_cmp(&twist(b)))?;
        pairs(shift).for_each(|(a, b)| self.span([a, b], [true; 2], face));
        Some(())
    }

    /// `None` if a facet folds.
    fn finish(self, frame: &Mat3) -> Option<BoundaryMesh> {
        /// Each facet is tried on a grid of so many points, at which its sides meet at an angle whose sine is at least this.
        const SAMPLES: u8 = 8;
        const LEAST_SINE: f64 = 0.02;
        let round = BoundaryMesh::new(3, self.vertices, self.facets);
        let parameters = (0..SAMPLES).map(|k| (f64::from(k) + 0.1) / (f64::from(SAMPLES) - 0.8));
        let is_sound = |facet: usize| {
            let grid = parameters.clone().flat_map(|s| parameters.clone().map(move |t| [s, t]));
            grid.map(|xi| round.eval(facet, xi)).all(|at| {
                let [along, across] = at.tangents.map(|tangent| at.point.cross(&tangent).normalize());
                along.cross(&across).dot(&at.point.normalize()) > LEAST_SINE
            })
        };
        (0..round.facets.len()).all(is_sound).then_some(())?;
        let mut facets = round.facets;
        for facet in &mut facets {
            if let FacetMap::Coons { sides, .. } = &mut facet.map {
                sides.iter_mut().for_each(|side| side.transform(frame));
            }
        }
        Some(BoundaryMesh::new(3, round.vertices.iter().map(|vertex| frame * vertex).collect(), facets))
    }
}
