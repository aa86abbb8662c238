//! From nodes and cells to the boundary, in each dimension.

use crate::edges::{self, Edge};
use crate::embedding::SAVE_ALL;
use crate::error::{Error, Result};
use crate::facets::{self, Facet};
use crate::frame::Frame;
use crate::notes::{Notes, counted};
use crate::point::Point;
use crate::precision::bounds;
use crate::raw::{Content, RawMesh};
use crate::sides::Side;
use crate::{Boundary, Options, plane, solid};

/// The boundary of a file's mesh.
pub(crate) struct Outline {
    /// In the plane, every closed chain of edges.
    pub loops: Vec<Vec<Edge>>,
    /// In space, the facets.
    pub facets: Vec<Facet>,
    pub on_boundary: Vec<bool>,
    /// The convex boundary, or why there is none.
    pub boundary: Result<Boundary>,
    pub notes: Notes,
}

/// One attempt to find the outline.
pub(crate) struct Search<'a> {
    pub mesh: &'a RawMesh,
    pub frame: Frame<'a>,
    /// Those that only one cell has.
    pub sides: &'a [Side<'a>],
    pub options: &'a Options,
    /// Whether sides that lie on each other without sharing their nodes are sought, which takes time.
    pub closes_seams: bool,
}

pub(crate) const SLIT: &str = "if a slit was meant there, it is lost";

impl Search<'_> {
    pub fn outline(&self) -> Result<Outline> {
        let mut outline = match self.frame.dimension {
            1 => self.interval(),
            2 => self.plane()?,
            _ => self.solid()?,
        };
        if self.mesh.is_list() {
            // A second outline is the true cause of any dent.
            outline.boundary = self.mesh.listing.check(&self.frame, &mut outline.notes).and(outline.boundary);
        }
        Ok(outline)
    }

    fn marks(&self, nodes: impl Iterator<Item = usize>) -> Vec<bool> {
        let mut marks = vec![self.mesh.dimension < self.frame.dimension; self.frame.nodes.len()];
        nodes.for_each(|node| marks[node] = true);
        marks
    }

    fn tell_of_seams(&self, places: &[Point], what: &str, notes: &mut Notes) {
        if let Some(place) = places.first() {
            notes.repair(format!(
                "closed a seam along {}, as at {}, where cells meet at hanging nodes or were not fused; {SLIT}",
                counted(places.len(), what),
                self.frame.show(place)
            ));
        }
    }

    fn interval(&self) -> Outline {
        let (ends, mut notes) = (bounds(self.frame.nodes).map(|corner| corner.x), Notes::default());
        let is_end = |side: &Side| side.corners().all(|node| ends.contains(&self.frame.nodes[node][0]));
        let boundary = match self.sides.iter().find(|side| !is_end(side)).and_then(|side| side.corners().next()) {
            Some(node) => Err(Error::new(format!(
                "the lines are in more than one piece, with an end at {}",
                self.frame.show_node(node)
            ))
            .with_help("the domain must be one interval")),
            None if self.sides.is_empty() && !self.mesh.is_list() => {
                Err(Error::new("the cells close on themselves, and have no boundary"))
            }
            None => Ok(Boundary::Interval(ends)),
        };
        if self.mesh.is_list() && self.frame.nodes.len() > 2 {
            notes
                .repair(format!("all {} points lie on one line, so the domain is an interval", self.frame.nodes.len()));
        }
        Outline {
            loops: Vec::new(),
            facets: Vec::new(),
            on_boundary: self.marks(self.sides.iter().flat_map(Side::corners)),
            boundary,
            notes,
        }
    }

    fn plane(&self) -> Result<Outline> {
        let (Self { mesh, frame, .. }, mut notes) = (self, Notes::default());
        let loops = match mesh.dimension {
            0 => {
                let count = frame.nodes.len();
                vec![edges::counter_clockwise(
                    (0..count).map(|k| Edge::through(frame, &[k, (k + 1) % count])).collect(),
                )]
            }
            1 => {
                let mut lines =
                    mesh.cells.iter().map(|(_, nodes)| Edge::of_line(frame, nodes)).collect::<Result<Vec<_>>>()?;
                if mesh.content == Content::FilledOutline && self.closes_seams {
                    plane::drop_partitions(frame, &mut lines, &mut notes);
                }
                edges::loops(frame, lines, false)?
            }
            _ => {
                let sides = self.sides.iter().map(|side| Edge::of_side(frame, side)).collect();
                let (sides, seams) =
                    if self.closes_seams { edges::close_seams(frame, sides)? } else { (sides, Vec::new()) };
                self.tell_of_seams(&seams, "edge", &mut notes);
                edges::loops(frame, sides, true)?
            }
        };
        let edges = loops.iter().flatten();
        let boundary = (frame.require_one_piece(edges.clone().map(|edge| edge.ends)))
            .and_then(|()| plane::boundary(frame, &loops[0], mesh.is_list(), self.options, &mut notes));
        let on_boundary = self.marks(edges.flat_map(|edge| edge.ends.iter().chain(&edge.inner).copied()));
        Ok(Outline { loops, facets: Vec::new(), on_boundary, boundary, notes })
    }

    fn solid(&self) -> Result<Outline> {
        let (Self { mesh, frame, .. }, mut notes) = (self, Notes::default());
        let mut facets = match mesh.dimension {
            0 => Vec::new(),
            2 => self.require_closed(&mut notes).and_then(|()| Facet::of_surface(frame, &mesh.cells))?,
            _ => self.sides.iter().map(|side| Facet::of_side(frame, side)).collect(),
        };
        if self.closes_seams {
            self.tell_of_seams(&facets::close_seams(frame, &mut facets), "facet", &mut notes);
        }
        if mesh.dimension == 2 {
            // The nodes of dropped cells may lie outside.
            let corners = || facets.iter().flat_map(Facet::corners);
            let inside = corners().map(|node| frame.point(node)).sum::<Point>() / corners().count() as f64;
            facets.iter_mut().for_each(|facet| facet.face_away(frame, &inside));
        }
        let whole = if mesh.is_list() { Ok(()) } else { frame.require_one_piece(facets.iter().flat_map(Facet::links)) };
        let boundary = whole.and_then(|()| solid::boundary(frame, &facets, &mut notes));
        Ok(Outline {
            loops: Vec::new(),
            on_boundary: self.marks(facets.iter().flat_map(Facet::nodes)),
            facets,
            boundary,
            notes,
        })
    }

    /// Refuses a surface that has a rim.
    fn require_closed(&self, notes: &mut Notes) -> Result<()> {
        let mut rim: Vec<Edge> = self.sides.iter().map(|side| Edge::of_side(&self.frame, side)).collect();
        if self.closes_seams {
            let seams;
            (rim, seams) = edges::close_seams(&self.frame, rim)?;
            self.tell_of_seams(&seams, "edge", notes);
        }
        let Some(edge) = rim.first() else { return Ok(()) };
        let at = self.frame.show(&edges::along(&edge.control, 0.5));
        Err(Error::new(format!("the cells form a surface in space that is open or branches at {at}, and so no region"))
            .with_help(format!("close the surface, or lay a plane domain in a coordinate plane; {SAVE_ALL}")))
    }
}
