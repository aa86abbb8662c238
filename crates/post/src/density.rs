//! Where the optimally controlled process spends its time.

use blowup_assembly::{Function, gauss};
use blowup_dense::threads;
use blowup_mesh::{Vec3, bisect, grid_index};
use blowup_model::WallKind;
use blowup_solver::StationaryDensity;

/// The stationary density of the controlled process, with integral 1.
///
/// The solution's error estimate does not cover it. It has [its own](Density::error_estimate).
#[derive(Clone)]
pub struct Density {
    function: Function,
    error: f64,
    /// The densities along each axis, if this is their product.
    parts: Vec<Density>,
}

impl From<StationaryDensity> for Density {
    fn from(StationaryDensity { function, error, .. }: StationaryDensity) -> Self {
        let parts =
            function.parts().iter().map(|part| Self { function: part.clone(), error, parts: Vec::new() }).collect();
        Self { function, error, parts }
    }
}

impl Density {
    /// The estimated error, as a share of the greatest value.
    pub fn error_estimate(&self) -> f64 {
        self.error
    }

    /// The density at a local point; 0 outside the domain.
    pub fn at(&self, x: &Vec3) -> f64 {
        if !self.parts.is_empty() {
            return self.parts.iter().zip(x).map(|(part, &x)| part.at(&(Vec3::x() * x))).product();
        }
        let mesh = self.function.mesh();
        let Some(place) = mesh.locate(x) else { return 0.0 };
        let on_mesh = self.function.variation_in_cell(place.cell, &place.xi);
        if place.gap >= mesh.delta() {
            return on_mesh;
        }
        on_mesh * (place.gap / mesh.delta()).powf(self.power(mesh.domain().polar(x).0))
    }

    /// Beyond the rim the density falls like this power of d.
    fn power(&self, facet: usize) -> f64 {
        let (domain, law) = (self.function.mesh().domain(), self.function.problem().law());
        let face = &law.faces[domain.face_of(facet)];
        let is_constraint = self.function.problem().kind_of(facet) == WallKind::Constraint;
        if is_constraint { face.q.unwrap_or(law.q) * (face.gamma + 1.0) } else { 0.0 }
    }

    /// The share of the density that lies within `distance` of the boundary.
    ///
    /// It is integrated over the density's own cells, which follow its peaks.
    pub fn share_within(&self, distance: f64) -> f64 {
        if !self.parts.is_empty() {
            return self
                .parts
                .iter()
                .map(|part| part.share_within(distance))
                .fold(0.0, |near, share| near + (1.0 - near) * share);
        }
        let masses = threads::map(true, self.function.mesh().cells().len(), |cell| self.masses(cell, distance));
        let [near, far] = [0, 1].map(|part| masses.iter().map(|mass| mass[part]).sum::<f64>());
        near / (near + far)
    }

    /// The masses of a cell within the distance and beyond it, with what lies between the cell and the wall.
    fn masses(&self, cell: usize, distance: f64) -> [f64; 2] {
        /// A cell that the edge of the strip cuts is integrated in this many panels along each axis, by dimension.
        const PANELS: [usize; 3] = [4, 8, 3];
        let (mesh, (nodes, weights)) = (self.function.mesh(), gauss(self.function.order() + 2));
        let (dimension, excess) =
            (mesh.dimension(), |xi: &[f64; 3]| mesh.domain().d(&mesh.map(cell, xi).point) - distance);
        let mut sides =
            (0..5_usize.pow(dimension as u32)).map(|k| excess(&grid_index(k, 5).map(|i| i as f64 / 4.0)) > 0.0);
        let first = sides.next();
        let panels = if sides.all(|side| Some(side) == first) { 1 } else { PANELS[dimension - 1] };
        let rule = |[from, to]: [f64; 2]| {
            nodes.iter().zip(&weights).map(move |(t, weight)| (from + (to - from) * t, (to - from) * weight))
        };
        let panel = |k: usize| [k, k + 1].map(|k| k as f64 / panels as f64);
        let mut stops: Vec<f64> = (0..=panels).map(|k| k as f64 / panels as f64).collect();
        // In a product mesh the strip's edge also runs along the lines, so panels must end there.
        for (axis, reach) in mesh.reaches().unwrap_or_default().iter().enumerate() {
            let point = |t: f64| mesh.map(cell, &std::array::from_fn(|k| if k == axis { t } else { 0.5 })).point;
            stops.extend(crossing([0.0, 1.0], |t| reach.norm() - point(t).dot(&reach.normalize()).abs() > distance));
        }
        stops.sort_by(f64::total_cmp);
        let across: Vec<(f64, f64)> = stops.windows(2).flat_map(|ends| rule([ends[0], ends[1]])).collect();
        let mut masses = [0.0; 2];
        // Each line toward the nearest wall is cut where it enters the strip.
        let outward = mesh.outward(cell, &[0.5; 3]);
        for line in 0..across.len().pow(dimension as u32 - 1) {
            let index = grid_index(line, across.len());
            let weight: f64 = index[..dimension - 1].iter().map(|&i| across[i].1).product();
            let point = |axis: usize, t: f64| {
                let mut xi = index.map(|i| across[i].0);
                xi[axis..].rotate_right(1);
                xi[axis] = t;
                xi
            };
            let is_far = |t: f64| excess(&point(outward.axis, t)) > 0.0;
            for [from, to] in (0..panels).map(panel) {
                let sides = [from, to].map(is_far);
                let edge = crossing([from, to], is_far).unwrap_or(to);
                for (span, far) in
                    [[from, edge], [edge, to]].into_iter().zip(sides).filter(|(span, _)| span[1] > span[0])
                {
                    for (xi, share) in rule(span).map(|(t, share)| (point(outward.axis, t), share)) {
                        let volume = mesh.map(cell, &xi).jacobian.determinant().abs() * share * weight;
                        masses[usize::from(far)] += self.function.variation_in_cell(cell, &xi) * volume;
                    }
                }
            }
            for side in mesh.rim_sides(cell) {
                let xi = point(side.axis, f64::from(side.upper));
                let (facet, at) = mesh.behind(cell, side, &xi);
                let (depth, power) = (mesh.delta() * at.depth(dimension), self.power(facet) + 1.0);
                let mass =
                    self.function.variation_in_cell(cell, &xi) * mesh.rim_area(cell, &at) * weight * depth / power;
                let near = (distance / depth).min(1.0).powf(power);
                masses = [masses[0] + mass * near, masses[1] + mass * (1.0 - near)];
            }
        }
        masses
    }
}

/// Where a test turns between two ends, if it differs at them.
fn crossing([from, to]: [f64; 2], test: impl Fn(f64) -> bool) -> Option<f64> {
    let first = test(from);
    (test(to) != first).then(|| bisect([from, to], 40, |t| test(t) == first)[0])
}
