//! Radial solutions by shooting, which shares nothing with the finite elements.
//!
//! On the unit ball in N dimensions, −u″ − (N − 1)u′/r + b |u′|^q + a u = f. The slope from u(0) = c blows up at some
//! radius, which falls as c rises, and the large solution is the one whose radius is 1. In τ = −ln(1 − r) the scaled
//! slope P = u′/s, with s from the boundary law, has the unstable limit 1, which makes the test for bisection sharp.
//!
//! The same instability parts even the two nearest shots before the wall. They are then bisected again, from the last
//! place at which they agree.

/// Each weight is a function of the distance d = 1 − r.
pub struct Radial {
    pub dimension: usize,
    pub q: f64,
    pub beta: f64,
    /// `None` for the ergodic problem.
    pub a: Option<Box<dyn Fn(f64) -> f64>>,
    pub b: Box<dyn Fn(f64) -> f64>,
    pub f: Box<dyn Fn(f64) -> f64>,
}

pub struct Profile {
    /// u(0), or the ergodic constant.
    pub constant: f64,
    /// u at each of the radii that were asked for.
    pub values: Vec<f64>,
}

/// One step of the classical Runge–Kutta method.
fn step(rate: &impl Fn(f64, [f64; 2]) -> [f64; 2], t: f64, y: [f64; 2], h: f64) -> [f64; 2] {
    let along = |k: [f64; 2], by: f64| [y[0] + by * k[0], y[1] + by * k[1]];
    let k1 = rate(t, y);
    let k2 = rate(t + h / 2.0, along(k1, h / 2.0));
    let k3 = rate(t + h / 2.0, along(k2, h / 2.0));
    let k4 = rate(t + h, along(k3, h));
    [0, 1].map(|i| y[i] + h / 6.0 * (k1[i] + 2.0 * k2[i] + 2.0 * k3[i] + k4[i]))
}

/// Shots are compared at stops this far apart in τ, and agree if their slopes do to this share.
const SPACING: f64 = 0.1;
const AGREEMENT: f64 = 1e-10;
/// The τ at which a shot starts, and that at which it ends if it has neither blown up nor fallen away.
const SPAN: [f64; 2] = [1e-10, 30.0];

struct Shot {
    constant: f64,
    /// Whether the slope blows up inside the ball.
    is_early: bool,
    /// u − u(0) and u′ at each stop that it reached.
    path: Vec<[f64; 2]>,
}

/// The nearest two shots on either side of the large solution, by bisection on a parameter.
fn straddle([mut low, mut high]: [f64; 2], shot: impl Fn(f64) -> Shot) -> [Shot; 2] {
    for _ in 0..56 {
        let middle = (low + high) / 2.0;
        if shot(middle).is_early { high = middle } else { low = middle }
    }
    [low, high].map(shot)
}

impl Radial {
    /// Goes from the state `y` at the first of the `stops` through the others.
    fn shoot(&self, constant: f64, mut y: [f64; 2], stops: &[f64]) -> Shot {
        let rate = |tau: f64, [rise, slope]: [f64; 2]| {
            let (d, r) = ((-tau).exp(), -(-tau).exp_m1());
            let discount = self.a.as_ref().map_or(constant, |a| a(d) * (constant + rise));
            let curvature = (self.b)(d) * slope.abs().powf(self.q) + discount - (self.f)(d);
            [d * slope, d * (curvature - (self.dimension - 1) as f64 * slope / r)]
        };
        let law = |d: f64| ((self.beta + 1.0) / ((self.q - 1.0) * (self.b)(d) * d)).powf((self.q - 1.0).recip());
        let (mut tau, mut path) = (stops[0], Vec::new());
        for &stop in stops {
            // The steps start afresh, so that a shot goes the same way from whichever stop it is taken up.
            let mut h = 0.1 * tau;
            while tau < stop {
                let length = h.min(stop - tau).min(0.02);
                let (whole, half) = (step(&rate, tau, y, length), step(&rate, tau, y, length / 2.0));
                let fine = step(&rate, tau + length / 2.0, half, length / 2.0);
                let error = (fine[1] - whole[1]).abs() / (1e-11 * (fine[1].abs() + fine[0].abs() + 1e-3));
                if error <= 1.0 {
                    (tau, y) = (tau + length, [0, 1].map(|i| fine[i] + (fine[i] - whole[i]) / 15.0));
                }
                h = length * if error.is_nan() { 0.2 } else { (0.9 * error.powf(-0.2)).clamp(0.2, 3.0) };
                if h < 1e-13 && stop - tau > 1e-13 {
                    return Shot { constant, is_early: if y[1] == 0.0 { rate(tau, y)[1] } else { y[1] } > 0.0, path };
                }
                // The drift, not the slope, is compared, for it is of the same size at every q.
                let drift = y[1].signum() * (y[1].abs() / law((-tau).exp())).powf(self.q - 1.0);
                if drift.abs() > 1e3 || (tau > 12.0 && !(0.2..5.0).contains(&drift)) {
                    return Shot { constant, is_early: drift > 1.0, path };
                }
            }
            tau = stop;
            path.push(y);
        }
        Shot { constant, is_early: y[1] > law((-tau).exp()), path }
    }

    pub fn solve(&self, radii: &[f64]) -> Profile {
        let asked: Vec<f64> = radii.iter().map(|r| SPAN[0].max(-(-r).ln_1p())).collect();
        let farthest = asked.iter().copied().fold(SPAN[0], f64::max);
        let regular = (1..).map(|k| SPACING * f64::from(k)).take_while(|&tau| tau < farthest);
        let mut stops: Vec<f64> = regular.chain(SPAN).chain(asked.iter().copied()).collect();
        stops.sort_by(f64::total_cmp);
        stops.dedup();
        let index = |tau: f64| stops.partition_point(|&stop| stop < tau);
        // The parameter is asinh of the constant, which may be huge or negative.
        let [mut low, mut high] = straddle([-30.0, 120.0], |p| self.shoot(p.sinh(), [0.0; 2], &stops));
        let (constant, mut path) = (low.constant, Vec::new());
        loop {
            let pairs = low.path.iter().zip(&high.path);
            let agreed =
                pairs.take_while(|(a, b)| (a[1] - b[1]).abs() <= AGREEMENT * (a[0].abs() + a[1].abs())).count();
            if path.len() + agreed > index(farthest) {
                path.extend(low.path);
                break;
            }
            assert!(agreed > 1, "two shots part within one step from τ = {}", stops[path.len()]);
            let (from, to) = (low.path[agreed - 1], high.path[agreed - 1]);
            path.extend(&low.path[..agreed - 1]);
            let between = |a: f64, b: f64, p: f64| a * (1.0 - p) + b * p;
            [low, high] = straddle([0.0, 1.0], |p| {
                let y = [0, 1].map(|i| between(from[i], to[i], p));
                self.shoot(between(low.constant, high.constant, p), y, &stops[path.len()..])
            });
        }
        let centre = if self.a.is_some() { constant } else { 0.0 };
        Profile { constant, values: asked.iter().map(|&tau| centre + path[index(tau)][0]).collect() }
    }
}
