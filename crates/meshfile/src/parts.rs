//! Lists of points that hold several outlines, whose hull would pass for the domain.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::frame::Frame;
use crate::hull;
use crate::notes::Notes;
use crate::point::Point;
use crate::polygon::{Hull, area};
use crate::precision::bounds;

/// An outline has at least so many points.
pub(crate) const LEAST_CORNERS: usize = 3;
/// Areas agree within this share, which is the most that rounding is taken to be.
const SAME_AREA: f64 = 1e-3;
/// The triangles of a tetrahedron, which show that points enclose a volume.
const LEAST_SOLID: usize = 4;

/// How the points of a list stand in its file.
#[derive(Default)]
pub(crate) struct Listing {
    /// The line of each point.
    pub lines: Vec<usize>,
    /// The points before which there is a gap, or a change of label.
    pub breaks: Vec<usize>,
}

impl Listing {
    /// Refuses closed outlines that do not fill their hull, and warns of parts that may be such.
    pub fn check(&self, frame: &Frame, notes: &mut Notes) -> Result<()> {
        let points: Vec<Point> = (0..frame.nodes.len()).map(|node| frame.point(node)).collect();
        match frame.dimension {
            2 => return self.check_plane(&points, notes),
            3 => self.check_solid(frame, &points, notes),
            _ => {}
        }
        Ok(())
    }

    /// The points of each outline of a plane list. `None` if there may be several that are not closed.
    pub fn outlines(&self, frame: &Frame) -> Option<Vec<Range<usize>>> {
        let points: Vec<Point> = (0..frame.nodes.len()).map(|node| frame.point(node)).collect();
        let closings = closings(&points);
        let is_closed = |part: &Range<usize>| points[part.start] == points[part.end - 1];
        let parts = ranges(&closings, points.len());
        (self.breaks.iter().all(|at| closings.contains(at)) || parts.iter().all(is_closed)).then_some(parts)
    }

    fn check_plane(&self, points: &[Point], notes: &mut Notes) -> Result<()> {
        let hull_area = |points: &[Point]| Hull::of(points).map_or(0.0, |hull| area(&hull.ring));
        let whole = hull_area(points);
        let is_whole = |area: f64| (area - whole).abs() <= SAME_AREA * whole;
        let closings = closings(points);
        let parts = ranges(if closings.is_empty() { &self.breaks } else { &closings }, points.len());
        // Two outlines that are joined end to start may trace their hull, but then neither is closed.
        if closings.is_empty() && is_whole(area(points).abs()) {
            return Ok(());
        }
        let areas: Vec<f64> = parts.iter().map(|part| hull_area(&points[part.clone()])).collect();
        let sum: f64 = areas.iter().sum();
        if parts.len() == 1 || areas.contains(&0.0) || is_whole(sum) || areas.iter().any(|&area| is_whole(area)) {
            if !is_whole(area(points).abs()) {
                notes.repair("the points do not run once around the boundary, and the domain is their convex hull");
            }
        } else if sum < whole && parts.iter().all(|part| points[part.start] == points[part.end - 1]) {
            let cause = format!("the list holds {} closed outlines, and the second starts here", parts.len());
            return Err(Error::new(cause)
                .at_line(self.lines[parts[1].start])
                .with_help("the domain must be one piece; keep one outline"));
        } else {
            self.warn(&parts, "outlines", notes);
        }
        Ok(())
    }

    /// Warns of parts that each enclose a volume, and that a gap along an axis keeps apart.
    fn check_solid(&self, frame: &Frame, points: &[Point], notes: &mut Notes) {
        let parts = ranges(&self.breaks, points.len());
        let is_solid =
            |part: &Range<usize>| hull::triangles(&points[part.clone()], frame.precision, LEAST_SOLID).is_some();
        let are_apart = |pair: &[Range<usize>]| {
            let [a, b] = [0, 1].map(|k| bounds(&frame.nodes[pair[k].clone()]));
            (a[0] - b[1]).sup(&(b[0] - a[1])).max() > 0.0
        };
        if parts.windows(2).any(are_apart) && parts.iter().all(is_solid) {
            self.warn(&parts, "bodies", notes);
        }
    }

    fn warn(&self, parts: &[Range<usize>], what: &str, notes: &mut Notes) {
        notes.warn(format!(
            "the domain is the convex hull of all the points, but they may be {} separate {what}, the second from line {}; keep one, or list the points as one part",
            parts.len(),
            self.lines[parts[1].start]
        ));
    }
}

/// The points that follow a return to the start of an outline, and begin another.
fn closings(points: &[Point]) -> Vec<usize> {
    let (mut starts, mut start) = (Vec::new(), 0);
    for k in 0..points.len().saturating_sub(LEAST_CORNERS) {
        if k >= start + LEAST_CORNERS && points[k] == points[start] {
            start = k + 1;
            starts.push(start);
        }
    }
    starts
}

fn ranges(breaks: &[usize], count: usize) -> Vec<Range<usize>> {
    [0].iter().chain(breaks).zip(breaks.iter().chain([&count])).map(|(&start, &end)| start..end).collect()
}
