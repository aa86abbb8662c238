//! Legendre's transform of a general Hamiltonian, by the ellipsoid method (Shor, 1977), which kinks do not stall.

use blowup_mesh::{Mat3, Vec3};

/// The transform is found to this share of its terms, in at most so many cuts of each ball.
const ACCURACY: f64 = 1e-6;
const MOST_CUTS: usize = 600;
/// The ball grows by this factor. If the supremum still rises after so many, it is infinite.
const GROWTH: f64 = 100.0;
const MOST_BALLS: usize = 6;

/// The supremum of `slope`·p − H(p), where `convex` gives H and its gradient. The best p has about the size `scale`.
pub(crate) fn transform(dimension: usize, convex: impl Fn(&Vec3) -> (f64, Vec3), slope: &Vec3, scale: f64) -> f64 {
    let n = dimension as f64;
    let within = |radius: f64| {
        let mut shape = Mat3::from_fn(|i, j| if i == j && i < dimension { radius * radius } else { 0.0 });
        let (mut centre, mut best) = (Vec3::zeros(), (f64::NEG_INFINITY, 0.0));
        for _ in 0..MOST_CUTS {
            let ((value, gradient), gain) = (convex(&centre), slope.dot(&centre));
            if gain - value > best.0 {
                best = (gain - value, centre.norm());
            }
            let is_outside = centre.norm() > radius;
            let uphill = if is_outside { -centre } else { slope - gradient };
            // No point that is left is higher than the centre by more than this.
            let gap = uphill.dot(&(shape * uphill)).sqrt();
            if gap.is_nan() || (!is_outside && gap <= ACCURACY * (gain.abs() + value.abs())) {
                break;
            }
            let reach = shape * uphill / gap;
            centre += reach / (n + 1.0);
            shape = match dimension {
                1 => shape / 4.0,
                _ => (shape - reach * reach.transpose() * (2.0 / (n + 1.0))) * (n * n / (n * n - 1.0)),
            };
        }
        best
    };
    let (mut radius, mut last) = (4.0 * scale.max(f64::EPSILON), f64::NEG_INFINITY);
    for _ in 0..MOST_BALLS {
        let (value, distance) = within(radius);
        if distance < 0.5 * radius || value - last <= GROWTH * ACCURACY * value.abs() {
            return value.max(last);
        }
        (radius, last) = (GROWTH * radius, value);
    }
    f64::INFINITY
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn closed_forms_are_met_with_kinks_and_bounds() {
        // The transform of |x| + y² + 2z² is that of its squares while the first slope is within 1.
        let kinked =
            |p: &Vec3| (p.x.abs() + p.y * p.y + 2.0 * p.z * p.z, Vec3::new(p.x.signum(), 2.0 * p.y, 4.0 * p.z));
        let one_sided = |p: &Vec3| (p.x.min(0.0).powi(2), Vec3::new(2.0 * p.x.min(0.0), 0.0, 0.0));
        for scale in [1e-3, 1.0, 1e3] {
            assert!((transform(3, kinked, &Vec3::new(0.9, 3.0, -4.0), scale) - 4.25).abs() < 1e-4);
            assert!((transform(2, kinked, &Vec3::new(-0.5, 2.0, 0.0), scale) - 1.0).abs() < 1e-4);
            assert_eq!(transform(2, kinked, &Vec3::new(1.1, 2.0, 0.0), scale), f64::INFINITY);
            assert!((transform(1, one_sided, &Vec3::new(-6.0, 0.0, 0.0), scale) - 9.0).abs() < 1e-4);
            assert_eq!(transform(1, one_sided, &Vec3::zeros(), scale), 0.0);
            assert_eq!(transform(1, one_sided, &Vec3::new(0.1, 0.0, 0.0), scale), f64::INFINITY);
        }
    }
}
