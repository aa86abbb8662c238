//! The coarsest cells, and their exact maps from the unit cube.

use serde::{Deserialize, Serialize};

use crate::cells::stretch::{Ends, Stretch};
use crate::domain::boundary::Anchor;
use crate::{BoundaryPoint, Domain, Mat3, Vec3};

/// The image of a point of a cell.
#[derive(Clone, Copy, Debug)]
pub struct Mapped {
    /// The point, in local coordinates.
    pub point: Vec3,
    /// Its derivatives by the cell's coordinates, as columns. Unused axes map to themselves.
    pub jacobian: Mat3,
}

/// A base that is swept toward an apex. The last axis runs along the sweep, outward.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Patch {
    pub form: Form,
    /// Vertex numbers, the first axis running fastest. Merged corners repeat a number.
    pub corners: [u32; 8],
    /// The strengths of the [`Stretch`]s along the base, at the inner and at the outer end. They are linear between.
    #[serde(skip)]
    pub stretches: [[f64; 2]; 2],
    #[serde(skip)]
    pub ends: [Ends; 2],
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Form {
    /// A facet scaled by 1 − t toward its anchors, for t between two gaps.
    ///
    /// The coordinate is linear in ln t. The powers t^m and the logarithm that make up u near the boundary are then
    /// entire functions of it, so that one cell spans a factor of ten or more.
    Layer { facet: usize, gaps: [f64; 2] },
    /// The cone from an apex over a facet that is scaled to the rim of the core.
    Cone { facet: usize, scale: f64, apex: Vec3 },
    /// In a ring, the strip from a facet's anchors to the rim of the core.
    Strip { facet: usize, scale: f64 },
    /// A straight triangle inside the core.
    Triangle { base: [Vec3; 2], apex: Vec3 },
}

/// A point of a patch's base.
#[derive(Clone, Copy)]
pub(crate) struct Foot {
    /// The point, with its derivatives by the patch's coordinates along the base.
    pub at: BoundaryPoint,
    /// Its derivative along the sweep, which the changing stretch causes.
    slide: Vec3,
    /// The same over its tangent, in the plane.
    slip: f64,
}

impl Patch {
    pub fn new(form: Form, corners: [u32; 8]) -> Self {
        Self { form, corners, stretches: [[0.0; 2]; 2], ends: [Ends::Both; 2] }
    }

    #[inline]
    pub fn stretch(&self, axis: usize, r: f64) -> Stretch {
        Stretch::new(self.stretches[0][axis] + r * (self.stretches[1][axis] - self.stretches[0][axis]), self.ends[axis])
    }

    /// From the results of [`Stretch::apply`] on each axis, and the point of the [base](Patch::base) there.
    #[inline]
    pub fn foot(&self, BoundaryPoint { point, tangents, anchor }: BoundaryPoint, stretched: [[f64; 3]; 2]) -> Foot {
        let slide = |k: usize| tangents[k] * (stretched[k][2] * (self.stretches[1][k] - self.stretches[0][k]));
        let anchor = anchor.map(|anchor| Anchor { tangent: anchor.tangent * stretched[0][1], ..anchor });
        Foot {
            at: BoundaryPoint { point, tangents: [0, 1].map(|k| tangents[k] * stretched[k][1]), anchor },
            slip: anchor
                .map_or(0.0, |_| stretched[0][2] * (self.stretches[1][0] - self.stretches[0][0]) / stretched[0][1]),
            slide: slide(0) + slide(1),
        }
    }

    pub fn facet(&self) -> Option<usize> {
        match self.form {
            Form::Layer { facet, .. } | Form::Cone { facet, .. } | Form::Strip { facet, .. } => Some(facet),
            Form::Triangle { .. } => None,
        }
    }

    /// The point of the base at the facet's own, unstretched parameters.
    #[inline]
    pub fn base(&self, domain: &Domain, xi: [f64; 2]) -> BoundaryPoint {
        match self.form {
            Form::Layer { facet, .. } | Form::Cone { facet, .. } | Form::Strip { facet, .. } => {
                domain.boundary(facet, xi)
            }
            Form::Triangle { base: [a, b], .. } => BoundaryPoint::new(a + (b - a) * xi[0], [b - a, Vec3::zeros()]),
        }
    }

    /// The same for many parameters.
    pub fn bases(&self, domain: &Domain, all: impl Iterator<Item = [f64; 2]>) -> Vec<BoundaryPoint> {
        match self.facet() {
            Some(facet) => domain.boundary_points(facet, all),
            None => all.map(|xi| self.base(domain, xi)).collect(),
        }
    }

    /// The map is `apex·(1 − r) + base·scale`; this gives the scale and its derivative at `r`.
    #[inline]
    pub fn sweep(&self, r: f64) -> [f64; 2] {
        match self.form {
            Form::Layer { gaps: [inner, outer], .. } => {
                let length = (inner / outer).ln();
                let gap = inner * (-length * r).exp();
                [1.0 - gap, gap * length]
            }
            Form::Cone { scale, .. } | Form::Strip { scale, .. } => [scale * r, scale],
            Form::Triangle { .. } => [r, 1.0],
        }
    }

    #[inline]
    pub fn apex(&self) -> Vec3 {
        match self.form {
            Form::Layer { .. } | Form::Strip { .. } => Vec3::zeros(),
            Form::Cone { apex, .. } | Form::Triangle { apex, .. } => apex,
        }
    }

    /// Joins a point of the base with a point of the sweep. The derivatives are scaled to a cell of these widths.
    #[inline(always)]
    pub fn join(
        &self,
        dimension: usize,
        Foot { at: base, slide, slip }: &Foot,
        r: f64,
        [scale, rate]: [f64; 2],
        widths: &[f64; 3],
    ) -> Mapped {
        let mut jacobian = Mat3::identity();
        for (axis, tangent) in base.tangents[..dimension - 1].iter().enumerate() {
            jacobian.set_column(axis, &(tangent * (scale * widths[axis])));
        }
        let apex = self.apex();
        jacobian.set_column(dimension - 1, &((base.point * rate + slide * scale - apex) * widths[dimension - 1]));
        let Some(anchor) = base.anchor else {
            return Mapped { point: apex * (1.0 - r) + base.point * scale, jacobian };
        };
        // The anchor has the weight that the base and the apex leave.
        let has_no_apex = !matches!(self.form, Form::Cone { .. });
        let (share, growth) = if has_no_apex { (1.0 - scale, -rate) } else { (r - scale, 1.0 - rate) };
        jacobian.column_mut(0).axpy(share * widths[0], &anchor.tangent, 1.0);
        jacobian.column_mut(1).axpy(widths[1], &(anchor.point * growth + anchor.tangent * (slip * share)), 1.0);
        let point =
            if has_no_apex { base.scaled(scale) } else { apex * (1.0 - r) + base.point * scale + anchor.point * share };
        Mapped { point, jacobian }
    }
}
