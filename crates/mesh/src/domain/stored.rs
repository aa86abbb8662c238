//! A domain's centre and facets in a form for storage.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::boundary::{BoundaryMesh, Facet, FacetMap};
use super::curve::Curve;
use super::region::collar::{Chains, Collar, Post};
use super::shapes::Shifted;
use crate::{Domain, Vec3};

/// What the mesher chose for a domain, and the shape alone does not decide: its centre and its facets.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct DomainData {
    centre: Vec3,
    inradius: f64,
    vertices: Vec<Vec3>,
    facets: Vec<Facet>,
    quartered: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    collar: Option<Chains>,
}

impl Domain {
    /// The centre and the facets, in a form for storage.
    pub fn store(&self) -> DomainData {
        let BoundaryMesh { vertices, facets, quartered, .. } = BoundaryMesh::clone(&self.boundary);
        let collar = self.collar.as_ref().map(|collar| collar.to_chains());
        DomainData { centre: self.centre(), inradius: self.inradius(), vertices, facets, quartered, collar }
    }

    /// The same shape with the centre and the facets that were stored. `None` if they cannot be its own.
    pub fn restore(
        &self,
        DomainData { centre, inradius, vertices, facets, quartered, collar }: DomainData,
    ) -> Option<Self> {
        let has_sides =
            |facet: &Facet| !matches!(&facet.map, FacetMap::Coons { sides, .. } if !sides.iter().all(Curve::has_terms));
        let is_whole = |facet: &Facet| {
            has_sides(facet) && facet.corners.iter().all(|&i| i < vertices.len()) && facet.face < facets.len()
        };
        let is_closed = match self.dimension() {
            1 => facets.len() == 2,
            2 => facets.len() > 1 && facets.len() == vertices.len(),
            _ => facets.len() > 3,
        };
        let shift = centre - self.centre();
        (is_closed && facets.iter().all(is_whole) && inradius > 0.0 && self.gauge(&shift) < 1.0).then_some(())?;
        let mut boundary = BoundaryMesh::new(self.dimension(), vertices, facets);
        boundary.quartered = quartered;
        let inner = self.shape.clone();
        let shape = if shift == Vec3::zeros() { inner } else { Arc::new(Shifted { inner, shift }) };
        let domain = Self { shape, boundary: Arc::new(boundary), centre, inradius, version_1: None, ..self.clone() };
        let Some(chains) = collar else { return self.is_convex().then_some(domain) };
        let is_whole =
            |(curve, post): &(Curve, Post)| curve.is_whole() && post.face < domain.facets() && post.spoke.norm() > 0.0;
        let fits = chains.len() == self.chains().len()
            && chains.iter().all(|chain| chain.len() > 1 && chain.iter().all(is_whole));
        (fits && !self.is_convex()).then(|| domain.with_collar(Collar::of_chains(chains)))
    }
}
