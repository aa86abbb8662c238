//! The user's points, and local ones.

use crate::{Domain, InputError, Vec3, pad, show_point};

impl Domain {
    /// Local coordinates of a point that is given in the user's.
    pub fn to_local(&self, point: &[f64]) -> Vec3 {
        pad(point) - self.centre
    }

    /// Local coordinates of a point that is given in the user's, if it is strictly inside.
    pub fn require_inside(&self, point: &[f64]) -> Result<Vec3, InputError> {
        let x = self.to_local(point);
        if point.len() != self.dimension() {
            let message = format!(
                "the point {} has {} coordinates, but the domain has {}",
                show_point(point),
                point.len(),
                self.dimension()
            );
            return Err(InputError::new(
                "at",
                message,
                format!("give one for each axis, as in {}", self.show(&Vec3::zeros())),
            ));
        }
        let gauge = if x.norm_squared().is_finite() { self.gauge(&x) } else { f64::INFINITY };
        if gauge < 1.0 - 2.0 * f64::EPSILON {
            return Ok(x);
        }
        let place = if gauge < 1.0 + 1e-12 { "on the boundary of" } else { "outside" };
        let edge = match (gauge.is_finite(), self.is_convex()) {
            (true, true) => format!(", and the way there crosses the boundary at {}", self.show(&(x / gauge))),
            (true, false) => format!(", and the nearest point of the boundary is {}", self.show(&self.at_gap(&x, 0.0))),
            _ => String::new(),
        };
        let help = format!("choose a point strictly inside; the centre is {}{edge}", self.show(&Vec3::zeros()));
        Err(InputError::new("at", format!("the point {} is {place} the domain", show_point(point)), help))
    }

    /// The user's coordinates of a local point, one for each dimension.
    pub fn to_user(&self, x: &Vec3) -> Vec<f64> {
        (x + self.centre).as_slice()[..self.dimension()].to_vec()
    }

    /// A local point in the user's coordinates, for a message.
    pub fn show(&self, x: &Vec3) -> String {
        show_point(&self.to_user(x))
    }

    /// Like [`Domain::show`], but rounded to about this many decimals of the inradius.
    pub fn show_rounded(&self, x: &Vec3, decimals: u8) -> String {
        let grain = 10_f64.powf(self.inradius.log10().round() - f64::from(decimals));
        show_point(&self.to_user(x).iter().map(|x| (x / grain).round() * grain + 0.0).collect::<Vec<_>>())
    }
}
