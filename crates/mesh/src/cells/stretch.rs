//! Facet coordinates that crowd toward corners, the more so the nearer a layer is to the boundary.
//!
//! Near a corner u varies on the scale of the distance to it. As the logarithm of the gap does across the layers, a
//! logistic coordinate along each facet spreads that variation evenly, so that a few cells serve every scale.

use rustc_hash::FxHashMap;

use super::faint::Normals;
use crate::Domain;

/// The ends of a facet toward which its coordinate crowds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Ends {
    #[default]
    Both,
    Lower,
    Upper,
}

/// Whether u may be singular at the lower and the upper end of an axis of a facet, where the domain has corners.
fn singular_ends(domain: &Domain, facet: usize, axis: usize) -> [bool; 2] {
    match (&domain.collar, domain.boundary.creases(facet)) {
        (Some(collar), _) => [facet, collar.outlines.next(facet)].map(|vertex| collar.is_singular(vertex)),
        (None, Some(creases)) => creases[axis],
        _ => [true, !domain.boundary.quartered],
    }
}

/// The map x ↦ tanh(Lx)/tanh L on [−1, 1] or on one half of that, moved to the unit interval.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    /// L.
    pub strength: f64,
    /// Where x starts, and the length of its range.
    start: f64,
    pub range: f64,
    /// tanh L.
    end: f64,
}

impl Stretch {
    /// Below this the map is the identity to ten digits, and its formula loses more.
    const WEAKEST: f64 = 1e-5;

    #[inline]
    pub fn new(strength: f64, ends: Ends) -> Self {
        let (start, range) = (-f64::from(ends != Ends::Upper), 1.0 + f64::from(ends == Ends::Both));
        let stretch = Self { strength, start, range, end: 0.0 };
        if strength < Self::WEAKEST { stretch } else { Self { end: stretch.tanh(1.0), ..stretch } }
    }

    /// tanh(Lx), with an error that is small beside tanh L.
    #[inline]
    fn tanh(self, x: f64) -> f64 {
        let twice = 2.0 * self.strength * x;
        let grown = if self.strength > 0.3 { twice.exp() - 1.0 } else { twice.exp_m1() };
        grown / (grown + 2.0)
    }

    /// The image of σ, and its derivatives by σ and by L.
    #[inline]
    pub fn apply(self, sigma: f64) -> [f64; 3] {
        if self.strength < Self::WEAKEST {
            return [sigma, 1.0, 0.0];
        }
        let x = self.range * sigma + self.start;
        let (here, end) = (self.tanh(x), self.end);
        let (ratio, slope) = (here / end, (1.0 - here * here) / end);
        [
            (ratio - self.start) / self.range,
            self.strength * slope,
            (x * slope - ratio * (1.0 - end * end) / end) / self.range,
        ]
    }

    /// The σ whose image is `s`.
    pub fn invert(self, s: f64) -> f64 {
        if self.strength < Self::WEAKEST {
            return s;
        }
        (((self.range * s + self.start) * self.end).atanh() / self.strength - self.start) / self.range
    }
}

/// The stretches that suit a domain. Version 1 of the saved solution stores none, and depends on this rule.
#[derive(Clone, Debug)]
pub(crate) struct CornerStretches {
    /// For each axis of each facet. Axes along one edge have the same, so that their stretches agree there.
    axes: Vec<[Axis; 2]>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Axis {
    /// 0 if it is not stretched.
    length: f64,
    ends: Ends,
    strongest: f64,
    /// What is added to the gap, so that the stretch stops changing there.
    least_gap: f64,
}

/// A stronger stretch turns the cells at a triangle's merged corner into needles, on which Newton's method fails.
const STRONGEST_IN_TRIANGLES: f64 = 1.3;
/// In the middle of a curved face, where u is smooth, it copes with more.
const STRONGEST_IN_MIDDLES: f64 = 2.2;
/// The many thin triangles around the tip of a polyhedron bear these, around it and toward it.
const STRONGEST_IN_CONES: [f64; 2] = [0.7, 3.0];
/// Below the first of these gaps, a steady stretch is that of the second.
const STEADY: [f64; 2] = [0.05, 2e-3];
/// Between many faces the edges are blunt, and their errors fade fast. The stretch then stops changing at this gap.
const BLUNT: f64 = 5e-3;
/// Under a seam, what u does on a smaller scale than this gap is too slight to matter.
const FAINT: f64 = 1.5e-2;

impl CornerStretches {
    /// Open facets are not stretched. But in a solid they share their edges with those that must be, and halving cells
    /// toward all edges would cost far more. The stretch then stops changing while the layers are still thick.
    fn is_steady(domain: &Domain) -> bool {
        domain.dimension() == 3 && domain.open.contains(&false)
    }

    pub fn new(domain: &Domain) -> Self {
        let (boundary, axes) = (&domain.boundary, domain.dimension() - 1);
        let edges = |slot: usize| {
            let [a, b, c, d] = boundary.facets[slot / 2].corners;
            let pairs = if slot.is_multiple_of(2) { [(a, b), (c, d)] } else { [(a, c), (b, d)] };
            pairs.into_iter().filter(move |(a, b)| a != b && slot % 2 < axes).map(|(a, b)| (a.min(b), a.max(b)))
        };
        let slots = 0..2 * boundary.facets.len();
        let mut users: FxHashMap<(usize, usize), Vec<usize>> = FxHashMap::default();
        slots.clone().for_each(|slot| edges(slot).for_each(|edge| users.entry(edge).or_default().push(slot)));
        let mut stretched = vec![[Axis::default(); 2]; boundary.facets.len()];
        let is_plain = |facet: usize| boundary.is_triangle(facet) && boundary.creases(facet).is_none();
        let has_triangles = (0..boundary.facets.len()).any(is_plain);
        let normals = Normals::of(domain).filter(|_| domain.open.is_empty());
        for first in slots {
            let (mut class, mut longest, mut next) = (vec![first], 0.0_f64, 0);
            while let Some(&slot) = class.get(next) {
                for (a, b) in edges(slot) {
                    class.extend(users.remove(&(a, b)).into_iter().flatten());
                    longest = longest.max((boundary.vertices[a] - boundary.vertices[b]).norm());
                }
                next += 1;
            }
            let singular = [0, 1].map(|end| class.iter().any(|slot| singular_ends(domain, slot / 2, slot % 2)[end]));
            let is_held = Self::is_steady(domain) || !class.iter().any(|slot| domain.open.get(slot / 2) == Some(&true));
            // Only the tip of a cone is singular itself.
            let is_tip = |slot: &usize| slot % 2 == 1 && singular_ends(domain, slot / 2, 1)[1];
            let is_in_middle = |slot: &usize| boundary.is_triangle(slot / 2) && !is_tip(slot);
            let of_middles = if class.iter().any(is_in_middle) { STRONGEST_IN_MIDDLES } else { f64::INFINITY };
            // Those of a lathed part run on through its quadrilaterals, which need the crowding more.
            let is_of_cone = boundary.has_hubs()
                && class.iter().all(|slot| boundary.creases(slot / 2).is_some())
                && class.iter().any(|slot| is_tip(&(slot | 1)));
            let of_middles = if is_of_cone { STRONGEST_IN_CONES[first % 2] } else { of_middles };
            let is_faint = |normals: &Normals| {
                let mut ends = class.iter().flat_map(|slot| [0, 1].map(|end| (slot / 2, slot % 2, end)));
                ends.all(|(facet, axis, end)| {
                    !singular_ends(domain, facet, axis)[end] || normals.is_faint(facet, axis, end)
                })
            };
            let axis = Axis {
                least_gap: if normals.as_ref().is_some_and(is_faint) { FAINT } else { 0.0 },
                length: if is_held && singular.contains(&true) { longest } else { 0.0 },
                ends: match singular {
                    [true, false] => Ends::Lower,
                    [false, true] => Ends::Upper,
                    _ => Ends::Both,
                },
                strongest: if has_triangles { STRONGEST_IN_TRIANGLES } else { of_middles },
            };
            class[1..].iter().for_each(|slot| stretched[slot / 2][slot % 2] = axis);
        }
        Self { axes: stretched }
    }

    pub fn ends(&self, facet: usize) -> [Ends; 2] {
        self.axes[facet].map(|axis| axis.ends)
    }

    /// The strengths along a facet's axes at a gap.
    pub fn strengths(&self, domain: &Domain, facet: usize, gap: f64) -> [f64; 2] {
        let Some(rounding) = domain.rounding() else { return [0.0; 2] };
        // In 3D the cells that a stronger stretch needs in the middle of a face cost more than it saves at the edges.
        let reach = if domain.dimension() == 3 { 1.0 } else { 0.4 };
        let gap = if domain.has_blunt_edges() { gap.max(BLUNT) } else { gap };
        // A changing stretch shears the layer, and very close in that would swamp the slope of a bounded u.
        let gap = if Self::is_steady(domain) && gap < STEADY[0] { STEADY[1] } else { gap.max(1e-5) };
        let depth = if domain.is_convex() { domain.inradius() } else { domain.boundary(facet, [0.5; 2]).depth(2) };
        self.axes[facet].map(|Axis { length, ends, strongest, least_gap }| {
            let scale = reach * (gap + least_gap) / (1.0 - gap) * depth + 2.0 * rounding;
            (0.5 * (length / (scale * if ends == Ends::Both { 1.0 } else { 0.5 })).ln_1p()).min(strongest)
        })
    }
}
