//! Which sides of the facets of an implicit solid are only seams, across which the normal does not jump.

use rustc_hash::FxHashMap;

use crate::domain::boundary::FacetMap;
use crate::{Domain, Vec3};

/// Normals that differ by more than this belong to different faces.
const SHARP: f64 = 0.05;
/// They are taken this share of a facet from its corners.
const INSIDE: f64 = 1e-3;

/// The normal of each facet around each vertex.
pub(super) struct Normals<'a> {
    domain: &'a Domain,
    around: FxHashMap<usize, Vec<(usize, Vec3)>>,
}

impl<'a> Normals<'a> {
    /// `None` unless the facets lie between traced creases.
    pub fn of(domain: &'a Domain) -> Option<Self> {
        let mut around: FxHashMap<usize, Vec<(usize, Vec3)>> = FxHashMap::default();
        for (number, facet) in domain.boundary.facets.iter().enumerate() {
            matches!(facet.map, FacetMap::Coons { .. }).then_some(())?;
            for (k, &vertex) in facet.corners.iter().enumerate() {
                let xi = [k % 2, k / 2].map(|upper| [INSIDE, 1.0 - INSIDE][upper]);
                around.entry(vertex).or_default().push((number, domain.boundary(number, xi).normal(3)));
            }
        }
        Some(Self { domain, around })
    }

    /// Whether an axis of a facet meets no edge at an end, and no vertex of three faces or tip of a cone.
    pub fn is_faint(&self, facet: usize, axis: usize, end: usize) -> bool {
        let side = [0, 1].map(|k| self.domain.boundary.facets[facet].corners[(end << axis) + (k << (1 - axis))]);
        let has_side = |other: usize| side.iter().all(|v| self.domain.boundary.facets[other].corners.contains(v));
        side.iter()
            .map(|vertex| &self.around[vertex])
            .all(|around| faces(around.iter()) < 3 && faces(around.iter().filter(|(other, _)| has_side(*other))) < 2)
    }
}

/// How many of some facets' normals are distinct.
fn faces<'a>(facets: impl Iterator<Item = &'a (usize, Vec3)>) -> usize {
    let mut distinct: Vec<&Vec3> = Vec::new();
    for (_, normal) in facets {
        distinct.extend(distinct.iter().all(|known| (*known - normal).norm() > SHARP).then_some(normal));
    }
    distinct.len()
}
