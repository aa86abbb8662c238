//! Plane domains that are not convex, or have holes.

use std::sync::Arc;

use crate::domain::climb;
use crate::domain::curve::Curve;
use crate::domain::region::collar::{CORE_GAP, Collar};
use crate::domain::region::outlines::Outlines;
use crate::domain::region::{crossings, ring, spokes};
use crate::domain::shape::Shape;
use crate::generate::core;
use crate::{Description, Domain, InputError, Vec3, Wall, show_point};

/// A side turns by at most this angle, so that its nearest point is easy to find and a triangle can lie on it.
const MOST_TURNING: f64 = 0.8;
/// A curve that turns back on itself is halved no more often than this.
const MOST_HALVINGS: u32 = 30;
/// The search for the greatest ball starts from this many of the deepest anchors.
const STARTS: usize = 8;

struct Region {
    outlines: Outlines,
    has_corners: bool,
}

impl Domain {
    /// A plane domain without some others, which lie strictly inside it and apart from each other. Its v is d.
    pub fn without(&self, holes: &[Domain]) -> Result<Self, InputError> {
        let refuse = |hole: usize, message: String, help: &str| Err(InputError::new("hole", message, help).at(hole));
        if holes.is_empty() {
            return Ok(self.clone());
        }
        if self.dimension() != 2 {
            let message = format!("only a plane domain can have holes, and this one is {}D", self.dimension());
            return refuse(0, message, "a solid must be convex, and an interval must be one piece");
        }
        let (mut chains, show) = (self.outlines().to_chains(), |x: &Vec3| self.show_rounded(x, 6));
        let own = chains.len();
        for (k, hole) in holes.iter().enumerate() {
            if hole.dimension() != 2 {
                let message = format!("hole {} is {}D, but the domain is plane", k + 1, hole.dimension());
                return refuse(k, message, "give it two coordinates");
            }
            let (outlines, origin) = (hole.outlines(), self.centre - hole.centre);
            if let Some(inner) = outlines.chains.get(1) {
                let place = hole.show(&outlines.sides[inner.start].start());
                let message =
                    format!("hole {} has a hole, which leaves a second piece of the domain at {place}", k + 1);
                return refuse(k, message, "the domain must be one piece; solve on each by itself");
            }
            chains.push(outlines.sides.iter().rev().map(|side| side.section([1.0, 0.0]).about(&origin)).collect());
        }
        let outlines = Outlines::new(chains);
        let apart = "each hole must lie strictly inside the domain and apart from the others; join two that meet into one polygon";
        if let Some((place, [first, second])) = crossings::meeting(&outlines) {
            let other =
                first.checked_sub(own).map_or("the boundary of the domain".into(), |k| format!("hole {}", k + 1));
            let hole = second.saturating_sub(own);
            if first == second {
                let message =
                    format!("hole {} is too small or too thin beside the domain, at {}", hole + 1, show(&place));
                return refuse(hole, message, "widen it, or leave it out");
            }
            return refuse(hole, format!("hole {} touches or crosses {other} at {}", hole + 1, show(&place)), apart);
        }
        for (k, chain) in outlines.chains[own..].iter().enumerate() {
            let x = outlines.sides[chain.start].start();
            let holds =
                |&other: &usize| other != k && holes[other].gauge(&(x + self.centre - holes[other].centre)) < 1.0;
            let swallowed = outlines.chains[1..own].iter().map(|chain| outlines.sides[chain.start].start());
            let mut swallowed = swallowed.filter(|x| holes[k].gauge(&(x + self.centre - holes[k].centre)) < 1.0);
            let (cause, x) = match ((0..holes.len()).find(holds), swallowed.next()) {
                _ if self.gauge(&x) >= 1.0 && holes[k].gauge(&(self.centre - holes[k].centre)) < 1.0 => {
                    ("holds the whole domain, with its centre".into(), Vec3::zeros())
                }
                _ if self.gauge(&x) >= 1.0 => ("is outside the domain".into(), x),
                (Some(other), _) => (format!("is inside hole {}", other + 1), x),
                (_, Some(x)) => ("surrounds a hole of the domain".into(), x),
                _ => continue,
            };
            return refuse(k, format!("hole {} {cause}, at {}", k + 1, show(&x)), apart);
        }
        let description = self.description.clone().zip(holes.iter().map(|hole| hole.description.clone()).collect());
        let description = description.map(|(outer, holes)| Arc::new(Description::Without { outer, holes }));
        Ok(Self { description, ..around("hole", &outlines, self.centre)? })
    }

    /// The boundary of a plane domain as polynomials, to rounding.
    fn outlines(&self) -> Outlines {
        /// The degrees that are tried. The last follows a quarter of a circle.
        const DEGREES: [usize; 4] = [1, 3, 7, 12];
        /// The error that is allowed, as a share of the size. After so many halvings the boundary is taken not to be
        /// analytic, as that of |x|^2.5 + y² < 1 is not, and the second share will do.
        const ERRORS: [f64; 2] = [1e-14, 1e-9];
        const ANALYTIC: u32 = 10;
        if let Some(outlines) = self.shape.outlines() {
            return outlines;
        }
        let [low, high] = self.bounds();
        let size = (high - low).norm() + self.centre.norm() * f64::from(self.description.is_none());
        let (mut sides, mut pending) =
            (Vec::new(), (0..self.facets()).rev().map(|facet| (facet, [0.0, 1.0], 0)).collect::<Vec<_>>());
        while let Some((facet, [from, to], depth)) = pending.pop() {
            let allowed = size * ERRORS[usize::from(depth >= ANALYTIC)];
            let fit = |degree: usize| Curve::fit(degree, |t| self.boundary(facet, [from + (to - from) * t, 0.0]).point);
            let fits = |(curve, error): &(Curve, f64)| *error <= allowed && curve.turning() <= MOST_TURNING;
            match DEGREES.into_iter().map(fit).find(|fit| depth == MOST_HALVINGS || fits(fit)) {
                Some((curve, _)) => sides.push(curve),
                None => pending
                    .extend([[0.5 * (from + to), to], [from, 0.5 * (from + to)]].map(|span| (facet, span, depth + 1))),
            }
        }
        Outlines::new(vec![sides])
    }
}

/// The region on the left of closed chains of curves, whose coordinates are about `origin`. Errors are blamed on `key`.
pub(super) fn inside(key: &'static str, chains: Vec<Vec<Curve>>, origin: Vec3) -> Result<Domain, InputError> {
    let gentle = |chain: Vec<Curve>| {
        let (mut sides, mut pending) = (Vec::new(), chain.into_iter().rev().map(|side| (side, 0)).collect::<Vec<_>>());
        while let Some((side, depth)) = pending.pop() {
            if side.turning() > MOST_TURNING && depth < MOST_HALVINGS {
                pending.extend(side.halves().into_iter().rev().map(|half| (half, depth + 1)));
            } else {
                sides.push(side);
            }
        }
        sides
    };
    let outlines = Outlines::new(chains.into_iter().map(gentle).collect());
    if let Some((place, [first, second])) = crossings::meeting(&outlines) {
        let place = show_point(&(place + origin).as_slice()[..2]);
        return Err(match (first == second, key) {
            (true, "vertices") => {
                let help = "list the vertices in order around the boundary, in either direction; a slit needs a width";
                InputError::new(key, format!("the polygon crosses itself, or touches itself, at {place}"), help)
            }
            (true, _) => {
                let help = "join the nodes in their order around the domain; a slit needs a width";
                InputError::new(key, format!("the boundary crosses itself, or touches itself, at {place}"), help)
            }
            _ => {
                let help = "each hole must lie strictly inside the domain and apart from the others";
                InputError::new(key, format!("a hole touches or crosses another outline at {place}"), help)
            }
        });
    }
    around(key, &outlines, origin)
}

/// The same for outlines that are known to be apart. The centre is that of the greatest ball.
fn around(key: &'static str, outlines: &Outlines, origin: Vec3) -> Result<Domain, InputError> {
    let domain = |outlines: Outlines, collar: Collar, centre: Vec3, inradius: f64| {
        let shape = Region { outlines, has_corners: collar.posts.iter().any(|post| post.is_corner) };
        Domain::with_inradius(shape, collar.boundary_mesh(), centre, inradius).with_collar(collar)
    };
    let faults = |collar: Collar| {
        let trial = domain(outlines.clone(), collar, origin, outlines.extent());
        core::triangulate(&trial, 1.0 - CORE_GAP).err().unwrap_or_default()
    };
    let chains = ring::fit(outlines).map_or_else(|| spokes::fit(outlines, faults), Ok).map_err(|place| {
        let message = format!(
            "the domain is too narrow or too sharp to be meshed near {}",
            show_point(&(place + origin).as_slice()[..2])
        );
        InputError::new(key, message, "widen the gap or the corner there")
    })?;
    let distance = |x: &Vec3| outlines.nearest(x).offset.norm();
    let anchors = chains.iter().flatten().map(|(curve, post)| curve.start() - post.spoke);
    let mut anchors: Vec<(Vec3, f64)> = anchors.map(|x| (x, distance(&x))).collect();
    anchors.sort_by(|a, b| b.1.total_cmp(&a.1));
    let summits = anchors.iter().take(STARTS).map(|anchor| climb(2, anchor.0, distance));
    let (centre, inradius) = summits.fold(anchors[0], |best, summit| if summit.1 > best.1 { summit } else { best });
    // A centre with few digits leaves round coordinates as they are.
    let grain = (1e-3 * inradius).log2().floor().exp2();
    let centre = (centre + origin).map(|x| (x / grain).round() * grain);
    let moved = |curve: Curve| curve.about(&(centre - origin));
    let outlines =
        Outlines::new(outlines.to_chains().into_iter().map(|chain| chain.into_iter().map(moved).collect()).collect());
    let chains = chains.into_iter().map(|chain| chain.into_iter().map(|(curve, post)| (moved(curve), post)).collect());
    Ok(domain(outlines, Collar::of_chains(chains.collect()), centre, inradius))
}

impl Shape for Region {
    fn defining(&self, x: &Vec3) -> f64 {
        self.distance(x)
    }

    fn distance(&self, x: &Vec3) -> f64 {
        self.outlines.nearest(x).offset.norm()
    }

    fn wall(&self, x: &Vec3, inradius: f64) -> Wall {
        Wall::at_offset(&self.outlines.nearest(x).offset, inradius)
    }

    fn has_corners(&self) -> bool {
        self.has_corners
    }

    fn v_is_smooth(&self) -> bool {
        false
    }

    fn outlines(&self) -> Option<Outlines> {
        Some(self.outlines.clone())
    }
}
