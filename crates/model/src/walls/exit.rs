//! u between the rim and an exit.
//!
//! Close to any wall, diffusion balances the gradient term. The slopes that do so are the boundary law's, for a wall that
//! is some way beyond the true one: s = s₀ (d/(d + ε))^(γ + 1). A cheap exit has a large ε and a steady slope. A dear one
//! has a small ε. Where γ < 0, u rises by a finite amount even for ε = 0, and a dearer exit than that is not taken.

/// Newton's method takes three or four steps.
const MOST_STEPS: usize = 60;
/// Below this ln(1 + d/ε), one correction of the steady slope leaves only rounding.
const STEADY: f64 = 1e-8;

/// The strip between a point and an exit.
#[derive(Clone, Copy, Debug)]
pub struct ExitStrip {
    /// Its width d.
    pub depth: f64,
    /// γ and the slope s₀ of the boundary law at that depth, if there is a law.
    pub law: Option<(f64, f64)>,
}

/// ln((e^(γL) − 1)/γ).
fn ln_growth(gamma: f64, length: f64) -> f64 {
    let power = gamma * length;
    if power == 0.0 { length.ln() } else { power.max(0.0) + (-(-power.abs()).exp_m1() / gamma.abs()).ln() }
}

impl ExitStrip {
    /// L = ln(1 + d/ε), if u rises by so much across the strip. It is infinite if the exit is not taken.
    fn length(&self, gamma: f64, slope: f64, rise: f64) -> f64 {
        let target = (rise / (slope * self.depth)).ln();
        if gamma < 0.0 && target >= -(-gamma).ln() {
            return f64::INFINITY;
        }
        // With t = 1 − e^−L, the rise is s₀ d t^γ (e^(γL) − 1)/γ, which for a small L is s₀ d L^(γ + 1).
        let (mut guess, mut bracket) = (target / (gamma + 1.0), [f64::NEG_INFINITY, f64::INFINITY]);
        for _ in 0..MOST_STEPS * usize::from(guess.exp() > STEADY) {
            let length = guess.exp();
            let excess = gamma * (-(-length).exp_m1()).ln() + ln_growth(gamma, length) - target;
            bracket[usize::from(excess > 0.0)] = guess;
            let step = (-excess / (length * Self::rate(gamma, length))).clamp(-2.0, 2.0);
            if step.abs() < 1e-12 || excess.abs() < 1e-15 {
                break;
            }
            guess = Some(guess + step)
                .filter(|next| (bracket[0]..bracket[1]).contains(next))
                .unwrap_or(0.5 * (bracket[0] + bracket[1]));
        }
        guess.exp()
    }

    /// The derivative of the rise's logarithm by L.
    fn rate(gamma: f64, length: f64) -> f64 {
        gamma / length.exp_m1() + (gamma * length - ln_growth(gamma, length)).exp()
    }

    /// The outward slope at the inner side if the exit costs `rise` more than u there, and its derivative by that.
    pub fn slope(&self, rise: f64) -> (f64, f64) {
        let steady = (rise / self.depth, self.depth.recip());
        let Some((gamma, law)) = self.law.filter(|_| rise > 0.0) else { return steady };
        match self.length(gamma, law, rise) {
            f64::INFINITY => (law, 0.0),
            length if length <= STEADY => (steady.0 * (1.0 - 0.5 * (gamma + 1.0) * length), steady.1),
            length => {
                let slope = law * (-(-length).exp_m1()).powf(gamma + 1.0);
                (slope, slope * (gamma + 1.0) / (length.exp_m1() * rise * Self::rate(gamma, length)))
            }
        }
    }

    /// Whether staying is cheaper than an exit that costs so much more than u at the inner side.
    pub fn is_declined(&self, rise: f64) -> bool {
        self.law.is_some_and(|(gamma, law)| gamma < 0.0 && rise * -gamma >= law * self.depth)
    }

    /// Whether ε is less than the width, so that from the inner side the exit looks like a constraint.
    pub fn is_dear(&self, rise: f64) -> bool {
        self.law.is_some_and(|(gamma, law)| rise > 0.0 && self.length(gamma, law, rise) > std::f64::consts::LN_2)
    }

    /// How much u has risen where a `share` of the width is left, and its slope there.
    pub fn within(&self, rise: f64, share: f64) -> (f64, f64) {
        let length = self.law.filter(|_| rise > 0.0).map(|(gamma, law)| (gamma, law, self.length(gamma, law, rise)));
        let Some((gamma, law, length)) = length.filter(|found| found.2 > STEADY) else {
            return (rise * (1.0 - share), rise / self.depth);
        };
        let beyond = length.exp_m1().recip();
        let left = ((1.0 - share) / (share + beyond)).ln_1p();
        let height = law * self.depth * (ln_growth(gamma, left) - gamma * beyond.ln_1p()).exp();
        (height, law * (share + beyond).powf(-gamma - 1.0))
    }
}

#[cfg(test)]
mod tests {
    use super::ExitStrip;

    /// For −u″ + u′² = 0, exp(−u) is linear.
    #[test]
    fn the_logarithmic_strip_is_hopf_and_coles() {
        let strip = ExitStrip { depth: 0.1, law: Some((0.0, 10.0)) };
        for rise in [1e-12, 1e-6, 0.3, 5.0, 40.0] {
            let (slope, rate) = strip.slope(rise);
            assert!((slope / (-10.0 * f64::exp_m1(-rise)) - 1.0).abs() < 1e-10, "{rise}");
            assert!((rate / (10.0 * f64::exp(-rise)) - 1.0).abs() < 1e-8, "{rise}");
            assert!((strip.within(rise, 0.25).0 / -f64::ln_1p(0.75 * f64::exp_m1(-rise)) - 1.0).abs() < 1e-7);
        }
    }

    #[test]
    fn the_strip_ends_at_the_cost_unless_the_exit_is_declined() {
        for (gamma, rise) in [-0.5_f64, -0.01, 1.5, 8.0]
            .into_iter()
            .flat_map(|gamma| [1e-5, 0.1, 1.9, 30.0, 1e6].map(|rise| (gamma, rise)))
        {
            let strip = ExitStrip { depth: 1.0, law: Some((gamma, 1.0)) };
            let most = if gamma < 0.0 { -gamma.recip() } else { f64::INFINITY };
            assert_eq!(strip.is_declined(rise), rise > most);
            assert!((strip.within(rise, 1e-300).0 / f64::min(rise, most) - 1.0).abs() < 2e-3, "{gamma} {rise}");
            let difference = (strip.slope(rise * 1.0001).0 - strip.slope(rise * 0.9999).0) / (2e-4 * rise);
            assert!((strip.slope(rise).1 - difference).abs() <= 1e-4 * difference + 1e-10, "{gamma} {rise}");
        }
    }
}
