//! The arguments that a domain was made from, so that it can be written down and made again.

use std::sync::Arc;

use blowup_meshfile::Boundary;

use super::fitting::FittedSurface;

/// A constructor of [`Domain`](crate::Domain) with its arguments, in the user's coordinates.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the fields are the arguments of each constructor")]
pub enum Description {
    /// An interval, an ellipse or an ellipsoid. Only an ellipse has an angle.
    Ellipsoid { semi_axes: Vec<f64>, center: Vec<f64>, angle: Option<f64> },
    /// A polygon.
    Polygon { vertices: Vec<[f64; 2]>, smoothing: Option<f64> },
    /// A box.
    Cuboid { lower: Vec<f64>, upper: Vec<f64>, smoothing: Option<f64> },
    /// A polytope.
    Polytope { halfspaces: Vec<Vec<f64>>, smoothing: Option<f64> },
    /// The boundary of a mesh file.
    Boundary(Boundary),
    /// A solid that was fitted to a mesh file.
    Fitted(FittedSurface),
    /// A plane domain with holes.
    Without { outer: Arc<Description>, holes: Vec<Arc<Description>> },
}
