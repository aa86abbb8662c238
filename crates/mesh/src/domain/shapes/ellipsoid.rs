//! Intervals, ellipses and ellipsoids.

use crate::domain::boundary::BoundaryMesh;
use crate::domain::shape::{Shape, smooth_wall};
use crate::error::{require_dimension, require_finite};
use crate::{Description, Domain, InputError, Mat3, Vec3, Wall, pad};

struct Ellipsoid {
    semi_axes: Vec<f64>,
    /// Takes local coordinates to the ellipsoid's own.
    rotation: Mat3,
    /// Takes the ellipsoid to the unit ball.
    to_ball: Mat3,
}

impl Domain {
    /// The interval between two bounds, with v = 1 − ((x − centre)/half-width)².
    pub fn interval(lower: f64, upper: f64) -> Result<Self, InputError> {
        require_finite("bounds", &[lower, upper])?;
        if upper - lower < 1e-60 {
            let message = format!("the interval from {lower} to {upper} is empty");
            return Err(InputError::new("bounds", message, "give the lower bound first, as in [-1, 1]"));
        }
        Self::ellipsoid(&[(upper - lower) / 2.0], &[(upper + lower) / 2.0])
    }

    /// An ellipse about the origin, with v = 1 − Σ (xᵢ/rᵢ)².
    pub fn ellipse(semi_axes: [f64; 2]) -> Result<Self, InputError> {
        Self::ellipsoid(&semi_axes, &[0.0; 2])
    }

    /// An ellipse about `center`, turned counter-clockwise by `angle` degrees.
    pub fn rotated_ellipse(semi_axes: [f64; 2], center: [f64; 2], angle: f64) -> Result<Self, InputError> {
        require_finite("angle", &[angle])?;
        let (sin, cos) = angle.to_radians().sin_cos();
        let domain = build(&semi_axes, &center, Mat3::new(cos, sin, 0.0, -sin, cos, 0.0, 0.0, 0.0, 1.0))?;
        Ok(domain.described(Description::Ellipsoid {
            semi_axes: semi_axes.into(),
            center: center.into(),
            angle: Some(angle),
        }))
    }

    /// An ellipsoid with one semi-axis along each coordinate axis.
    pub fn ellipsoid(semi_axes: &[f64], center: &[f64]) -> Result<Self, InputError> {
        let domain = build(semi_axes, center, Mat3::identity())?;
        Ok(domain.described(Description::Ellipsoid { semi_axes: semi_axes.into(), center: center.into(), angle: None }))
    }
}

fn build(semi_axes: &[f64], center: &[f64], rotation: Mat3) -> Result<Domain, InputError> {
    let dimension = semi_axes.len();
    require_dimension("semi_axes", dimension)?;
    require_finite("semi_axes", semi_axes)?;
    require_finite("center", center)?;
    if let Some(i) = semi_axes.iter().position(|&r| r < 1e-60) {
        let message = format!("a semi-axis is {}, but each must be positive", semi_axes[i]);
        return Err(InputError::new("semi_axes", message, "give half of each width, as in [2, 1]").at(i));
    }
    if center.len() != dimension {
        let message = format!("`center` has {} coordinates, but there are {dimension} semi-axes", center.len());
        return Err(InputError::new("center", message, "give one coordinate for each axis"));
    }
    let to_ball = Mat3::from_diagonal(&pad(&semi_axes.iter().map(|r| r.recip()).collect::<Vec<_>>())) * rotation;
    let boundary = BoundaryMesh::round(dimension, &(rotation.transpose() * Mat3::from_diagonal(&pad(semi_axes))));
    Ok(Domain::new(Ellipsoid { semi_axes: semi_axes.to_vec(), rotation, to_ball }, boundary, pad(center)))
}

impl Shape for Ellipsoid {
    fn defining(&self, x: &Vec3) -> f64 {
        1.0 - (self.to_ball * x).norm_squared()
    }

    /// The nearest point is rᵢ² yᵢ/(rᵢ² − r² + t), with r the least semi-axis and t ≥ 0 such that it is on the boundary.
    fn distance(&self, x: &Vec3) -> f64 {
        let least = self.semi_axes.iter().copied().fold(f64::INFINITY, f64::min);
        let radii = pad(&self.semi_axes) / least;
        // Off the planes of symmetry the root is positive, and a shift of 1e-30 changes no digit of the distance.
        let y = (self.rotation * x / least).map(|y| y.abs().max(1e-30));
        let axes = 0..self.semi_axes.len();
        let gap = radii.map(|r| (r - 1.0) * (r + 1.0));
        let mut t = axes.clone().map(|i| radii[i] * y[i] - gap[i]).fold(0.0, f64::max);
        for _ in 0..200 {
            let (mut sum, mut slope) = (0.0, 0.0);
            for i in axes.clone() {
                let term = (radii[i] * y[i] / (gap[i] + t)).powi(2);
                sum += term;
                slope += term / (gap[i] + t);
            }
            // Newton's method on sum^(−1/2), which is concave and nearly linear, rises to the root.
            let step = sum * (sum.sqrt() - 1.0) / slope;
            t += step;
            if step <= 1e-15 * t {
                break;
            }
        }
        least * (1.0 - t) * axes.map(|i| (y[i] / (gap[i] + t)).powi(2)).sum::<f64>().sqrt()
    }

    fn wall(&self, x: &Vec3, inradius: f64) -> Wall {
        smooth_wall(self.defining(x), &(self.to_ball.tr_mul(&(self.to_ball * x)) * -2.0), 1.0, inradius)
    }

    fn facets_show_symmetry(&self) -> bool {
        true
    }

    fn has_corners(&self) -> bool {
        false
    }

    fn project(&self, x: &Vec3, _: bool) -> Option<(f64, Vec3)> {
        let y = self.to_ball * x;
        Some((y.norm().recip(), self.to_ball.tr_mul(&y)))
    }
}
