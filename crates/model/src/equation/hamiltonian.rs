//! The function h of the slope, and its Legendre transform.

use std::sync::Arc;

use blowup_dense::Lanes;
use blowup_formula::Formula;
use blowup_mesh::{InputError, bisect};

/// A formula such as s^3/sqrt(s) has a limit at 0 but no value, so no slope counts as less than this.
const LEAST_SLOPE: f64 = 1e-100;
/// The growth of h is read at the first of these slopes at which nothing overflows.
const FAR_SLOPES: [f64; 5] = [1e60, 1e30, 1e15, 1e7, 1e3];
/// The power at which h grows there may miss q by this much, for what lower terms still add.
const GROWTH_SLACK: f64 = 1e-3;

/// A convex, increasing function h(s) on s ≥ 0 that grows like a power.
#[derive(Clone)]
pub struct Hamiltonian(Kind);

#[derive(Clone)]
enum Kind {
    Power { l: f64, q: f64 },
    General(Arc<dyn Fn(f64) -> (f64, f64) + Send + Sync>),
}

impl Hamiltonian {
    /// h(s) = l s^q.
    pub fn power(l: f64, q: f64) -> Self {
        Self(Kind::Power { l, q })
    }

    /// From closures for h and for its derivative.
    pub fn new(
        h: impl Fn(f64) -> f64 + Send + Sync + 'static,
        derivative: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self(Kind::General(Arc::new(move |s| (h(s), derivative(s)))))
    }

    /// From a formula whose first variable is s.
    pub fn formula(formula: Formula) -> Self {
        if let Some((l, q)) = formula.as_power(0) {
            return Self::power(l, q);
        }
        let derivative = formula.derivative(0);
        Self::new(move |s| formula.eval(&[s]), move |s| derivative.eval(&[s]))
    }

    /// h(s) and h′(s).
    #[inline]
    pub fn eval(&self, s: f64) -> (f64, f64) {
        match &self.0 {
            &Kind::Power { l, q } => {
                let power = l * if q == 2.0 { s } else { s.powf(q - 1.0) };
                (power * s, q * power)
            }
            Kind::General(function) => function(s.max(LEAST_SLOPE)),
        }
    }

    /// h(s) and h′(s)/s, from s². The second is finite even at 0, where it only multiplies a zero gradient.
    #[inline(always)]
    pub(crate) fn of_square(&self, square: Lanes) -> (Lanes, Lanes) {
        let positive =
            square.map(|square| if square < LEAST_SLOPE * LEAST_SLOPE { LEAST_SLOPE * LEAST_SLOPE } else { square });
        match &self.0 {
            &Kind::Power { l, q } => {
                let power = if q == 2.0 { Lanes::splat(l) } else { positive.powf(0.5 * q - 1.0) * l };
                (power * square, power * q)
            }
            Kind::General(function) => {
                let slopes = positive.map(f64::sqrt);
                let pairs = slopes.map(&**function);
                (pairs.map(|pair| pair.0), pairs.map(|pair| pair.1) / slopes)
            }
        }
    }

    /// The Legendre transform h*(y) = sup (s y − h(s)) over s ≥ 0.
    pub fn conjugate(&self, y: f64) -> f64 {
        let s = match self.0 {
            Kind::Power { l, q } => (y / (l * q)).powf((q - 1.0).recip()),
            Kind::General(_) => {
                // Bisection on ln s. The supremum is flat, so half the digits of s give all those of h*.
                bisect([-100.0, 300.0], 40, |log| self.eval(log.exp()).1 < y)[0].exp()
            }
        };
        s * y - self.eval(s).0
    }

    /// Whether h is exactly a power.
    pub fn is_power(&self) -> bool {
        matches!(self.0, Kind::Power { .. })
    }

    /// Checks that h is convex and increasing with growth s^q, and gives bounds on h(s)/s^q for large s.
    pub(crate) fn growth(&self, q: f64) -> Result<[f64; 2], InputError> {
        let refuse = |message: String, help: &str| Err(InputError::new("h", message, help));
        let (mut before, mut last) = (0.0, self.eval(0.0));
        let slopes = (-400..=400).map(|k| 10_f64.powf(f64::from(k) / 40.0)).take_while(|s| q * s.log10() < 200.0);
        for s in slopes.take(if self.is_power() { 0 } else { usize::MAX }) {
            let (h, slope) = self.eval(s);
            if h == f64::INFINITY && s > 1.0 {
                return refuse(
                    format!("h grows faster than s^{q}: it overflows at s = {s:.3e}"),
                    "h must have power growth",
                );
            }
            if !(h.is_finite() && slope.is_finite() && last.0.is_finite()) {
                return refuse(
                    format!("h or its derivative is not a number near s = {s:.3e}"),
                    "h must be defined for every s ≥ 0",
                );
            }
            if slope < -1e-12 {
                return refuse(format!("h decreases at s = {s:.3e}"), "h must be convex and increasing");
            }
            if before > 0.0 && slope < last.1 * (1.0 - 1e-7) - 1e-12 {
                return refuse(
                    format!("h is not convex near s = {s:.3e}: its slope falls"),
                    "use a convex h, such as s^2 + s",
                );
            }
            (before, last) = (s, (h, slope));
        }
        let far = FAR_SLOPES.into_iter().map(|s: f64| (s, self.eval(s)));
        let Some((s, (h, slope))) = far.into_iter().find(|(s, (h, slope))| (h + s * slope + s.powf(q)).is_finite())
        else {
            return refuse(format!("h overflows, so its growth cannot be compared with s^{q}"), "use a smaller q");
        };
        if h <= 0.0 {
            return refuse("h is not positive for large s".into(), "h must be convex and increasing");
        }
        let exponent = s * slope / h;
        if let Some(band) = self.band(q, s) {
            return Ok(band);
        }
        if (exponent - q).abs() > GROWTH_SLACK {
            let message = format!("h grows like s^{exponent:.4} at s = {s:e}, but q = {q}");
            return refuse(
                message,
                "set q to the power at which h grows; h(s)/s^q must stay between two positive numbers",
            );
        }
        Ok([if let Kind::Power { l, .. } = self.0 { l } else { h / s.powf(q) }; 2])
    }

    /// The bounds between which h(s)/s^q swings up to `far`, if it does so to the end, and does not drift.
    fn band(&self, q: f64, far: f64) -> Option<[f64; 2]> {
        /// The swing must be this much, and the bounds over the last two thirds of ln s must agree to a tenth of it.
        const LEAST_SWING: f64 = 1e-4;
        const SAMPLES: u16 = 1000;
        (!self.is_power()).then_some(())?;
        let [middle, last] = [1.0, 2.0].map(|third| {
            let slopes = (0..SAMPLES).map(|k| far.powf((third + f64::from(k) / f64::from(SAMPLES)) / 3.0));
            slopes
                .map(|s| self.eval(s).0 / s.powf(q))
                .fold([f64::INFINITY, 0.0], |[low, high]: [f64; 2], l| [low.min(l), high.max(l)])
        });
        let swing = (last[1] / last[0]).ln();
        (swing > LEAST_SWING && (0..2).all(|end| (last[end] / middle[end]).ln().abs() < 0.1 * swing)).then_some(last)
    }
}
