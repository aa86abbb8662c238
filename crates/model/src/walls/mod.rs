//! The walls of a problem whose boundary is not all a constraint. Exits and reflecting walls are *open*.

pub(crate) mod exit;
mod groups;
mod select;

use blowup_mesh::{BoundaryPart, BoundaryPoint, Centred, Domain, InputError, Mat3, Seam, Vec3};

use crate::{Coefficient, Push, Site, Wall, WallKind};

/// A cost is read this far to either side of a seam, as a share of a facet. It jumps if it changes by this share of its size.
const BESIDE: f64 = 1e-8;
const JUMP: f64 = 1e-4;
/// A cost that rounding leaves without a value, as it may v^0.5, is read at this gap.
const INSIDE: f64 = 1e-13;

/// Which wall each facet has, and how far away those are at which u is not smooth.
#[derive(Clone)]
pub struct Walls {
    domain: Domain,
    /// As stated, and then the constraint that holds where they name nothing.
    stated: Vec<Wall>,
    of_facet: Vec<usize>,
    constraints: BoundaryPart,
    /// Those and the exits.
    ends: BoundaryPart,
    /// The constraints, and the exits that are so dear as to act like them.
    singular: BoundaryPart,
    /// The seams at which the kind or the cost jumps.
    junctions: Vec<Seam>,
    /// Those, and the re-entrant corners of open walls, at which ∇u is infinite.
    rough: Vec<Seam>,
}

impl Walls {
    /// The domain with its cuts, and the walls if any is open. `known` has the wall of each facet, if that was stored.
    pub(crate) fn new(domain: Domain, stated: &[Wall], known: &[usize]) -> Result<(Domain, Option<Self>), InputError> {
        if stated.is_empty() {
            return Ok((domain, None));
        }
        let fits = known.len() == domain.facets() && known.iter().all(|&wall| wall <= stated.len());
        let (cut, of_facet) = if fits { (domain.clone(), known.to_vec()) } else { select::assign(&domain, stated)? };
        if stated.iter().all(|wall| wall.kind == WallKind::Constraint) {
            return Ok((domain, None));
        }
        let stated: Vec<Wall> = stated.iter().cloned().chain([Wall::constraint()]).collect();
        let part = |kinds: &[WallKind]| BoundaryPart::new(&cut, |facet| kinds.contains(&stated[of_facet[facet]].kind));
        let (constraints, ends) = (part(&[WallKind::Constraint]), part(&[WallKind::Constraint, WallKind::Exit]));
        let mut walls = Self {
            domain: cut.clone(),
            stated,
            of_facet,
            singular: constraints.clone(),
            constraints,
            ends,
            junctions: Vec::new(),
            rough: Vec::new(),
        };
        let size = walls.greatest_cost()?;
        let (junctions, mut rough): (Vec<Seam>, _) =
            cut.seams().into_iter().partition(|seam| walls.jumps_at(seam, size));
        rough.retain(|seam| seam.excess > 0.0 && !walls.constraints.contains(seam.facets[0]));
        (walls.rough, walls.junctions) = ([&junctions[..], &rough].concat(), junctions);
        Ok((cut.with_open_facets(|facet| !walls.constraints.contains(facet)), Some(walls)))
    }

    /// The greatest size of a cost, at some samples.
    pub(crate) fn greatest_cost(&self) -> Result<f64, InputError> {
        let samples = self.domain.boundary_samples(if self.domain.has_many_facets() { 1 } else { 5 });
        samples.iter().try_fold(0.0, |most, (facet, at)| Ok(self.costs(*facet, &[*at], 0.0)?[0].abs().max(most)))
    }

    fn jumps_at(&self, seam: &Seam, size: f64) -> bool {
        let [first, second] = seam.facets.map(|facet| self.of(facet));
        let cost = |side: usize| {
            let facet = seam.facets[side];
            self.cost(facet, &self.domain.boundary(facet, seam.middles[side].map(|t| t.clamp(BESIDE, 1.0 - BESIDE))))
        };
        first.kind != second.kind
            || (first.kind == WallKind::Reflecting && first.push != second.push)
            || (first.kind != WallKind::Constraint && (cost(0) - cost(1)).abs() > JUMP * size)
    }

    /// The wall of a facet.
    pub fn of(&self, facet: usize) -> &Wall {
        &self.stated[self.of_facet[facet]]
    }

    /// For each facet, the number of its wall among those that were stated. One past the last stands for none.
    pub fn numbers(&self) -> &[usize] {
        &self.of_facet
    }

    /// Whether some facet is of a kind.
    pub fn has(&self, kind: WallKind) -> bool {
        (0..self.of_facet.len()).any(|facet| self.of(facet).kind == kind)
    }

    /// The constraints, and if asked, the exits.
    pub fn part(&self, with_exits: bool) -> &BoundaryPart {
        if with_exits { &self.ends } else { &self.constraints }
    }

    /// The seams at which the kind or the cost jumps.
    pub fn junctions(&self) -> &[Seam] {
        &self.junctions
    }

    pub(crate) fn with_dear_exits(&self, facets: &[usize]) -> Self {
        let singular =
            BoundaryPart::new(&self.domain, |facet| self.constraints.contains(facet) || facets.contains(&facet));
        Self { singular, ..self.clone() }
    }

    /// The distance to the nearest constraint, dear exit, junction or re-entrant corner, which may be infinite.
    pub fn clearance(&self, x: Centred) -> f64 {
        self.rough.iter().map(|seam| seam.distance(&x)).fold(self.singular.distance(&x), f64::min)
    }

    /// The cost at a point of a facet; NaN where it has none.
    pub fn cost(&self, facet: usize, at: &BoundaryPoint) -> f64 {
        self.costs(facet, &[*at], 0.0).map_or(f64::NAN, |costs| costs[0])
    }

    /// The costs at the points of a facet that are nearest to these ones, once they are scaled by 1 − `gap`.
    pub fn costs(&self, facet: usize, points: &[BoundaryPoint], gap: f64) -> Result<Vec<f64>, InputError> {
        let (domain, cost) = (&self.domain, &self.of(facet).cost);
        let foot = |at: &BoundaryPoint| {
            let normal = at.normal(domain.dimension());
            let foot = at.point - (at.spoke() - normal * normal.dot(&at.spoke())) * gap;
            Centred(select::both_sides(domain, &if gap > 0.0 { domain.at_gap(&foot, 0.0) } else { foot }, &normal)[0])
        };
        let checked = |(value, at): (f64, &BoundaryPoint)| {
            let value = if !value.is_nan() { value } else { cost.at(&Site::new(domain, &at.inward(INSIDE))) };
            let message =
                || format!("the cost of wall {} is {value} at {}", self.of_facet[facet] + 1, domain.show(&at.point));
            let refusal =
                || InputError::new("cost", message(), "it must be finite all along its wall").at(self.of_facet[facet]);
            Some(value).filter(|value| value.is_finite()).ok_or_else(refusal)
        };
        cost.at_all(domain, &points.iter().map(foot).collect::<Vec<_>>()).into_iter().zip(points).map(checked).collect()
    }

    /// Whether the plane through the centre with this normal, which is a mirror of the domain, is one of the walls.
    pub(crate) fn has_mirror(&self, normal: &Vec3, is_even: impl Fn(&Coefficient) -> bool) -> bool {
        self.domain.boundary_samples(2).into_iter().all(|(facet, at)| {
            let image = self.domain.polar(&(at.point - normal * (2.0 * normal.dot(&at.spoke())))).0;
            let (own, other) = (self.of(facet), self.of(image));
            let is_same = self.of_facet[facet] == self.of_facet[image]
                || own.cost.as_constant().is_some_and(|cost| other.cost.as_constant() == Some(cost));
            own.kind == other.kind && own.push == other.push && is_same && is_even(&own.cost)
        })
    }
}

impl Push {
    /// The unit vector against which a wall with this outward normal pushes.
    pub fn outward(self, normal: &Vec3, diffusion: &Mat3) -> Vec3 {
        if self == Self::Conormal { (diffusion * normal).normalize() } else { *normal }
    }
}
