//! Nodes and cells as a reader finds them.

use crate::Cells;
use crate::cursor::MOST_ITEMS;
use crate::error::{Error, Result};
use crate::groups::Labels;
use crate::kinds::Kind;
use crate::notes::Notes;
use crate::parts::Listing;
use crate::point::Point;

/// What a format promises about its content.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Content {
    /// Cells that share their nodes.
    Mesh,
    /// Facets with copies of their nodes, as in STL.
    Facets,
    /// Segments, of which the inner ones part the domain and cut no hole.
    FilledOutline,
    /// Points without cells. So many of the first axes are coordinates however little they vary.
    List { certain_axes: usize },
}

pub(crate) struct RawMesh {
    pub format: String,
    pub content: Content,
    pub nodes: Vec<[f64; 3]>,
    /// Only those of the highest dimension so far; lower ones are tags.
    pub cells: Cells,
    pub dimension: usize,
    /// The dimension of the geometry that was meshed, if the file tells it.
    pub model_dimension: usize,
    /// Whether the writer may have saved only some groups of a model that the file does not describe.
    pub may_be_partial: bool,
    /// The nodes of the lines and faces that are of a lower dimension than the cells, as the file numbers them.
    pub lesser_nodes: Vec<u32>,
    pub listing: Listing,
    /// A point in each hole, if the format lists them. Other inner outlines then only part the domain.
    pub holes: Option<Vec<Point>>,
    pub labels: Labels,
    pub notes: Notes,
}

impl RawMesh {
    pub fn new(format: impl Into<String>) -> Self {
        Self {
            format: format.into(),
            content: Content::Mesh,
            nodes: Vec::new(),
            cells: Cells::default(),
            dimension: 0,
            model_dimension: 0,
            may_be_partial: false,
            lesser_nodes: Vec::new(),
            holes: None,
            listing: Listing::default(),
            labels: Labels::default(),
            notes: Notes::default(),
        }
    }

    pub fn is_list(&self) -> bool {
        matches!(self.content, Content::List { .. })
    }

    pub fn point(&self, node: usize) -> Point {
        self.nodes[node].into()
    }

    pub fn add_node(&mut self, point: [f64; 3]) -> Result<()> {
        if self.nodes.len() >= MOST_ITEMS {
            return Err(Error::new(format!("the file has more than the limit of {MOST_ITEMS} nodes")));
        }
        self.nodes.push(point);
        Ok(())
    }

    /// Adds a node that the file lacks, and gives its index.
    pub fn new_node(&mut self, point: Point) -> Result<usize> {
        self.add_node(point.into()).map(|()| self.nodes.len() - 1)
    }

    pub fn require_nodes(&self, nodes: &[usize]) -> Result<()> {
        if nodes.iter().any(|&node| node >= self.nodes.len()) {
            return Err(Error::new(format!("a cell uses a node that is not among the file's {}", self.nodes.len())));
        }
        Ok(())
    }

    /// Adds a cell of a VTK type that is a known kind.
    pub fn push_cell(&mut self, kind: Kind, vtk: usize, nodes: &[usize]) -> Result<()> {
        if self.cells.len() >= MOST_ITEMS {
            return Err(Error::new(format!("the file has more than the limit of {MOST_ITEMS} cells")));
        }
        self.labels.add(kind.dimension, vtk as u8, nodes);
        if kind.dimension > self.dimension {
            if self.dimension > 0 {
                self.lesser_nodes.append(&mut self.cells.nodes);
            }
            (self.cells, self.dimension) = (Cells::default(), kind.dimension);
        }
        if kind.dimension == self.dimension {
            self.cells.push(vtk as u8, nodes.iter().map(|&node| node as u32));
        } else if kind.dimension > 0 {
            self.lesser_nodes.extend(nodes.iter().map(|&node| node as u32));
        }
        Ok(())
    }

    /// Gives each node in a cell or a group a new number. A group loses its cells that have a node without one.
    pub fn renumber(&mut self, numbers: &[u32]) {
        self.cells.nodes.iter_mut().for_each(|node| *node = numbers[*node as usize]);
        self.labels.renumber(numbers);
    }
}

pub(crate) const ORDERS: &str = "use triangles or quadrilaterals of order 1 to 3, or solid cells of order 1 or 2";
