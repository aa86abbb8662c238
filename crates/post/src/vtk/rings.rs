//! A plane grid of triangles between scaled copies of the boundary, each copy with its own points.
//!
//! VTK's probe looks for a cell only around the nearest point, and so misses in cells that are long and slanted, as a
//! lattice's are. Here the interior has no obtuse triangles to speak of.

use std::cell::Cell;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use blowup_dense::threads;
use blowup_mesh::{Domain, Vec3};
use vtkio::model::CellType;

use super::compressed::mirrors_together;
use super::division::{Division, Need, RUN};
use super::file::Piece;
use super::filling;
use super::spacing::{INTERIOR, Spacing};

/// Points on a ring are at most this many times as far apart as the rings, so that no apex is obtuse.
pub(super) const ASPECT: f64 = 1.9;
/// The share of the tolerance for an edge in the core of a region. The middle of a triangle errs by more.
const OF_EDGES: f64 = 0.45;
/// A chord may cross this share of the way to the next ring.
const CLEARANCE: f64 = 0.3;

/// The grid in local coordinates. `None` if it would take more than `most` points, or would fold.
pub(super) fn piece(spacing: &Spacing, aspect: f64, most: usize) -> Option<Piece> {
    let domain = spacing.solution.domain();
    // The first scale of a convex domain is its centre.
    let first = usize::from(domain.is_convex());
    let rings =
        Rings { spacing, aspect, scales: spacing.scales(|scale| shares(scale)[0]), room: AtomicUsize::new(most) };
    let arcs = threads::map(true, domain.facets(), |facet| rings.arcs(facet, first));
    let arcs = arcs.into_iter().collect::<Option<Vec<_>>>()?;
    let join = |ring: usize| Ring::new(domain, &arcs.iter().map(|arcs| &arcs[ring][..]).collect::<Vec<_>>());
    let centre = Ring { points: vec![Vec3::zeros()], arcs: vec![vec![0]; domain.facets()] };
    let mut joined = threads::map(true, rings.scales.len() - first, join);
    joined.splice(..0, domain.is_convex().then_some(centre));
    let mut piece = Piece::default();
    for (k, ring) in joined.iter_mut().enumerate() {
        ring.arcs.iter_mut().flatten().for_each(|point| *point += piece.points.len());
        piece.points.append(&mut ring.points);
        if k == 0 && !domain.is_convex() {
            filling::fill(
                &mut piece,
                &ring.arcs,
                &Spacing { tolerance: OF_EDGES * spacing.tolerance, ..*spacing },
                most,
            )?;
        }
    }
    let strip = |k: usize| {
        let mut triangles = Vec::new();
        let mut pairs = joined[k].arcs.iter().zip(&joined[k + 1].arcs);
        pairs.try_for_each(|(inner, outer)| stitch(&piece.points, inner, outer, &mut triangles)).map(|()| triangles)
    };
    for triangles in threads::map(true, joined.len() - 1, strip) {
        triangles?.into_iter().for_each(|corners| piece.add_cell(CellType::Triangle, corners));
    }
    (piece.points.len() <= most).then_some(piece)
}

/// The shares of the tolerance for the directions across the rings and along them, at a scale.
fn shares(scale: f64) -> [f64; 2] {
    /// Each holds up to a gap. In the second band the shape of the triangles puts points so close along a ring that they
    /// leave little error. In the last the triangles are large and skewed, and the two errors more than add up.
    const BANDS: [(f64, [f64; 2]); 4] =
        [(0.6 * INTERIOR, [0.55, 0.45]), (4.0 * INTERIOR, [0.85, 0.15]), (0.4, [0.55, 0.45]), (1.0, [0.35, 0.3])];
    BANDS[BANDS.partition_point(|band| band.0 < 1.0 - scale)].1
}

struct Ring {
    points: Vec<Vec3>,
    /// The numbers of those under each facet, with both ends.
    arcs: Vec<Vec<usize>>,
}

impl Ring {
    /// From the points under each facet.
    fn new(domain: &Domain, arcs: &[&[Vec3]]) -> Self {
        let mut points = Vec::new();
        let add = |arc: &&[Vec3]| {
            points.extend(&arc[..arc.len() - 1]);
            points.len() + 1 - arc.len()..points.len()
        };
        let own: Vec<_> = arcs.iter().map(add).collect();
        let (points, places) = mirrors_together(&points);
        let closed = |facet: usize| own[facet].clone().chain([own[domain.facet_corners(facet)[1]].start]);
        Self { points, arcs: (0..arcs.len()).map(|facet| closed(facet).map(|k| places[k]).collect()).collect() }
    }
}

struct Rings<'a> {
    spacing: &'a Spacing<'a>,
    aspect: f64,
    scales: Vec<f64>,
    /// The points that may still be placed.
    room: AtomicUsize,
}

impl Rings<'_> {
    /// The points under a facet, on each ring from the `first`. `None` if there is no room for them.
    fn arcs(&self, facet: usize, first: usize) -> Option<Vec<Vec<Vec3>>> {
        let (domain, mut stops) = (self.spacing.solution.domain(), vec![0.0, 1.0]);
        let arc = |ring: usize| {
            let (curve, last) = (|t: f64| domain.boundary(facet, [t, 0.0]).scaled(self.scales[ring]), Cell::default());
            let share = self.scales[ring..].iter().take(2).map(|&scale| shares(scale)[1]).fold(1.0, f64::min);
            let error = |span: [f64; 2]| self.spacing.error_after(span, curve, &last) / share;
            let division = Division::new(&stops, |span| self.need(facet, ring, span, error(span)));
            let nodes = self.spacing.checked(division.nodes(1.0), error);
            self.room.fetch_update(Relaxed, Relaxed, |room| room.checked_sub(nodes.len() - 1)).ok()?;
            stops = division.nodes(RUN);
            Some(nodes.into_iter().map(curve).collect())
        };
        (first..self.scales.len()).map(arc).collect()
    }

    /// What a span with this `error` needs, for that and for the shape of its triangles.
    fn need(&self, facet: usize, ring: usize, [low, high]: [f64; 2], error: f64) -> Need {
        let (domain, scale) = (self.spacing.solution.domain(), self.scales[ring]);
        let beside = self.scales[ring.max(1) - 1..].windows(2).take(2);
        let step = beside.map(|pair| pair[1] - pair[0]).fold(1.0, f64::min);
        let [start, middle, end] = [low, low.midpoint(high), high].map(|t| domain.boundary(facet, [t, 0.0]));
        let (height, start, end) = (middle.depth(2), start.scaled(scale), end.scaled(scale));
        let sag = middle.normal(2).dot(&(middle.scaled(scale) - 0.5 * (start + end))).abs() / height;
        let depth = 1.05 * (1.0 - scale) * height / (INTERIOR * domain.inradius());
        Need {
            excess: (error / self.spacing.tolerance).max(sag / (CLEARANCE * step)),
            least: (end - start).norm() / (self.aspect * step * height) * depth.min(1.0).powi(4),
        }
    }
}

/// Fills the strip between two counter-clockwise arcs, by the shorter diagonal where both would do.
fn stitch<'a>(
    points: &[Vec3],
    mut inner: &'a [usize],
    mut outer: &'a [usize],
    triangles: &mut Vec<[usize; 3]>,
) -> Option<()> {
    while inner.len() + outer.len() > 2 {
        let (a, b) = (points[inner[0]], points[outer[0]]);
        let diagonal = |arc: &[usize], from: Vec3| {
            let next = points[*arc.get(1)?];
            ((b - a).cross(&(next - a)).z > 0.0).then(|| (next - from).norm())
        };
        let corners = [inner[0], outer[0]];
        let arc = match (diagonal(inner, b), diagonal(outer, a)) {
            (None, None) => return None,
            (Some(inward), outward) if outward.is_none_or(|outward| inward < outward) => &mut inner,
            _ => &mut outer,
        };
        *arc = &arc[1..];
        triangles.push([corners[0], corners[1], arc[0]]);
    }
    Some(())
}
