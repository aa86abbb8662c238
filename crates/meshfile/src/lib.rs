//! Reads mesh files and finds the region that they describe.
//!
//! A reader, chosen by the file's content, gives nodes and cells. The boundary then comes from the topology, with seams
//! closed where cells touch without sharing nodes, and is checked to enclose one piece. A solid must be convex.

mod chains;
mod concurrence;
mod conversion;
mod cursor;
mod dents;
mod edges;
mod embedding;
mod error;
mod facets;
mod formats;
mod frame;
mod groups;
mod hull;
mod kinds;
mod notes;
mod outline;
mod parts;
mod patches;
mod plane;
mod planes;
mod point;
mod polygon;
mod precision;
mod raw;
mod reading;
mod region;
mod sides;
mod sliver;
mod smooth;
mod solid;
mod strays;
mod table;
mod text;
mod tidy;
mod volume;
mod weld;

use std::path::Path;

pub use error::Error;
pub use groups::Group;
pub use notes::is_warning;
pub use reading::{BoundaryEdge, BoundaryFacet, Reading};
pub use region::{Boundary, Cells, Options, Region, SurfaceFace};
pub use table::{Column, DecimalMark, Layout, Points, Table};
pub use text::decode_text;

/// Reads a mesh file or a list of boundary points, whose domain must be convex.
pub fn read(path: &Path, options: &Options) -> Result<Region, Error> {
    inspect(path, options, &Layout::default())?.region
}

/// Like [`read`], with the layout of a list of points. It keeps the boundary's loops and the physical groups, and also
/// reads a plane domain that is not convex or has holes.
pub fn inspect(path: &Path, options: &Options, layout: &Layout) -> Result<Reading, Error> {
    let reading = formats::read(path, layout).and_then(|mesh| reading::interpret(mesh, options));
    let reading = reading.map_err(|error| error.in_file(path))?;
    let [region, connected] =
        [reading.region, reading.connected].map(|found| found.map_err(|error| error.in_file(path)));
    Ok(Reading { region, connected, ..reading })
}

/// Reads a table of numbers from CSV or text.
pub fn read_table(path: &Path) -> Result<Table, Error> {
    text::load(path).and_then(|bytes| table::parse(&decode_text(&bytes)?)).map_err(|error| error.in_file(path))
}

/// Reads points from CSV or text, with one coordinate for each of the layout's axes if it names any.
pub fn read_points(path: &Path, layout: &Layout) -> Result<Points, Error> {
    let dimension = Some(layout.axes.len()).filter(|&count| count > 0);
    let points = text::load(path).and_then(|bytes| table::points(&decode_text(&bytes)?, layout, dimension));
    points.map_err(|error| error.in_file(path))
}
