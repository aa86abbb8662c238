//! Random problems around the paper's, each with an answer that does not come from its own solve.

use std::f64::consts::{PI, TAU};

use rand::RngExt;

use crate::draw::Draw;
use crate::shooting::Radial;

pub struct Case {
    pub family: &'static str,
    pub text: String,
    pub tolerance: f64,
    pub truth: Truth,
}

pub enum Truth {
    /// u at some points, and the ergodic constant if there is one.
    Values(Vec<(Vec<f64>, f64)>, Option<f64>),
    /// The same with its relative uncertainty. An ergodic u is known up to a constant.
    Computed(Vec<(Vec<f64>, f64)>, Option<f64>, f64),
    /// The other method failed, so the case does.
    Unknown,
    /// The same problem before it was moved, to be solved far more accurately.
    Restated(String, Motion),
}

/// x ↦ shift + scale·R x, under which the weights are rescaled so that u keeps its values.
#[derive(Clone, Copy)]
pub struct Motion {
    pub scale: f64,
    angle: f64,
    shift: [f64; 2],
}

impl Motion {
    pub const NONE: Self = Self { scale: 1.0, angle: 0.0, shift: [0.0; 2] };

    pub fn apply(&self, x: &[f64]) -> Vec<f64> {
        let (sin, cos) = self.angle.sin_cos();
        let turned = if let [x, y] = *x { vec![cos * x - sin * y, sin * x + cos * y] } else { x.to_vec() };
        turned.iter().zip(self.shift).map(|(x, shift)| shift + self.scale * x).collect()
    }

    /// The `[equation]` section for weights that are written for the unmoved problem.
    pub fn equation(&self, q: f64, [a, b, f]: [&str; 3]) -> String {
        let (per_area, b_scale) = (self.scale.powi(-2), self.scale.powf(q - 2.0));
        format!(
            "[equation]\nq = {q:?}\na = \"{per_area:e} * ({a})\"\nb = \"{b_scale:e} * ({b})\"\nf = \"{per_area:e} * ({f})\"\n"
        )
    }
}

pub struct Exponents {
    pub q: f64,
    pub beta: f64,
    pub gamma: f64,
    pub alpha: f64,
    pub discount: f64,
}

impl Draw {
    pub fn exponents(&mut self) -> Exponents {
        let beta = if self.chance(0.25) { 0.0 } else { self.between(0.0, 2.0) };
        let q = match self.0.random_range(0..10) {
            0 => beta + 2.0,
            1 => beta + 2.0 + self.spread(1e-5, 1e-1) * if self.chance(0.5) { 1.0 } else { -1.0 },
            _ => 1.0 + (self.spread(0.15, 5.0) * 1e3).round() / 1e3,
        };
        let gamma = (beta - q + 2.0) / (q - 1.0);
        let least = 0.501 - 2.0 - gamma.min(0.0);
        let alpha = if self.chance(0.25) { 0.0 } else { self.between(least, 1.5) };
        Exponents {
            q,
            beta,
            gamma,
            alpha,
            discount: if self.chance(0.3) { self.spread(1e-4, 1.0) } else { self.spread(0.3, 10.0) },
        }
    }

    pub fn motion(&mut self) -> Motion {
        let scale = if self.chance(0.5) { 1.0 } else { self.spread(5e-4, 5e5) };
        let reach = if self.chance(0.3) { 2e4 * scale } else { scale };
        Motion {
            scale,
            angle: self.between(0.0, TAU),
            shift: [self.between(-1.0, 1.0) * reach, self.between(-1.0, 1.0) * reach],
        }
    }

    /// Corners of a convex polygon around the origin: a sliver, a long box, a few sides or very many.
    fn polygon(&mut self) -> Vec<[f64; 2]> {
        let on_ellipse = |angle: f64, aspect: f64| [aspect * angle.cos(), angle.sin()];
        match self.0.random_range(0..12) {
            0..3 => {
                let length = 1.0 / (self.spread(10.0, 80.0).to_radians() / 2.0).tan();
                vec![[-0.3 * length, -1.0], [0.7 * length, self.between(-0.5, 0.5)], [-0.3 * length, 1.0]]
            }
            3..6 => {
                let length = self.spread(1.0, 50.0);
                vec![[-length, -1.0], [length, -1.0], [length, 1.0], [-length, 1.0]]
            }
            6 => {
                let n = self.spread(30.0, 500.0) as usize;
                (0..n).map(|k| on_ellipse(TAU * k as f64 / n as f64, 1.0)).collect()
            }
            _ => {
                let (n, aspect) = (self.0.random_range(4..10), self.spread(1.0, 5.0));
                (0..n)
                    .map(|k| on_ellipse(TAU * (f64::from(k) + self.between(-0.35, 0.35)) / f64::from(n), aspect))
                    .collect()
            }
        }
    }
}

const RADII: [f64; 8] = [0.0, 0.13, 0.37, 0.61, 0.8, 0.93, 0.975, 0.99];

pub fn draw(seed: u64) -> Case {
    let mut draw = Draw::new(seed);
    let tolerance = [1e-3, 1e-4, 1e-6, 1e-6][draw.0.random_range(0..4)];
    let (family, (text, truth)) = match seed % 8 {
        0..3 => ("radial shooting", radial(&mut draw)),
        3 => ("sum of 1D solutions", separable(&mut draw)),
        4 => ("manufactured", manufactured(&mut draw)),
        5 if draw.chance(0.4) => ("first eigenvalue", eigenvalue(&mut draw)),
        _ => ("scaling and rotation", restated(&mut draw)),
    };
    Case { family, text, tolerance, truth }
}

fn radial(draw: &mut Draw) -> (String, Truth) {
    let (Exponents { q, beta, gamma, alpha, discount }, motion) = (draw.exponents(), draw.motion());
    let (dimension, in_d, ergodic) = (1 + usize::from(draw.chance(0.7)), draw.chance(0.4), draw.chance(0.1));
    let depth = move |d: f64| if in_d { d } else { d * (2.0 - d) };
    let w = if in_d { format!("(d / {:e})", motion.scale) } else { "v".into() };
    let (size, centre, width) = (draw.spread(1.0, 100.0), draw.between(0.3, 1.0), draw.between(0.05, 0.3));
    let power = -draw.between(0.0, (gamma + 1.5).min(3.0));
    let (f_text, f): (String, Box<dyn Fn(f64) -> f64>) = match draw.0.random_range(0..4) {
        0 => (
            format!("{size:?} * exp(-(({w} - {centre:?}) / {width:?})^2)"),
            Box::new(move |d| size * (-((depth(d) - centre) / width).powi(2)).exp()),
        ),
        1 if !ergodic => {
            (format!("{size:?} * ({centre:?} - 0.2 - {w})"), Box::new(move |d| size * (centre - 0.2 - depth(d))))
        }
        2 => (format!("{w}^{power:?}"), Box::new(move |d| depth(d).powf(power))),
        _ => ("1".into(), Box::new(|_| 1.0)),
    };
    let a_text = if ergodic { "0".into() } else { format!("{discount:e} * {w}^{alpha:?}") };
    let a = (!ergodic).then(|| Box::new(move |d: f64| discount * depth(d).powf(alpha)) as Box<dyn Fn(f64) -> f64>);
    let profile = Radial { dimension, q, beta, a, b: Box::new(move |d| depth(d).powf(beta)), f }.solve(&RADII);
    let Motion { scale, shift, .. } = motion;
    let domain = match dimension {
        1 => format!("shape = \"interval\"\nbounds = {:?}", [shift[0] - scale, shift[0] + scale]),
        _ => format!("shape = \"ellipse\"\nsemi_axes = {:?}\ncenter = {shift:?}", [scale; 2]),
    };
    let values = RADII.iter().zip(profile.values).map(|(&r, u)| (motion.apply(&[r, 0.0][..dimension]), u)).collect();
    let text = format!("[domain]\n{domain}\n{}", motion.equation(q, [&a_text, &format!("{w}^{beta:?}"), &f_text]));
    (text, Truth::Values(values, ergodic.then(|| profile.constant / (scale * scale))))
}

fn polygon_section(vertices: &[[f64; 2]], motion: &Motion) -> String {
    format!(
        "[domain]\nshape = \"polygon\"\nvertices = {:?}\n",
        vertices.iter().map(|x| motion.apply(x)).collect::<Vec<_>>()
    )
}

/// With q = 2 and constant weights, u on a box is a sum of solutions on its sides.
fn separable(draw: &mut Draw) -> (String, Truth) {
    let (motion, length, b) = (draw.motion(), draw.spread(1.0, 50.0), draw.spread(0.2, 5.0));
    // Shooting loses the digits that a u ↦ e^(√a x) amplifies, so the discount is kept moderate along the long side.
    let a = draw.spread(1e-4, 10.0).min(40.0 / (length * length));
    let side = |half: f64| {
        let radii = RADII.map(|r| if r > 0.9 { 1.0 - (1.0 - r) / half } else { r });
        let weights = Radial {
            dimension: 1,
            q: 2.0,
            beta: 0.0,
            a: Some(Box::new(move |_| a * half * half)),
            b: Box::new(move |_| b),
            f: Box::new(|_| 0.0),
        };
        radii.map(|r| r * half).into_iter().zip(weights.solve(&radii).values).collect::<Vec<_>>()
    };
    let (long, short) = (side(length), side(1.0));
    let values = long
        .iter()
        .flat_map(|(x, u)| short.iter().map(move |(y, w)| (motion.apply(&[*x, -y]), u + w + 1.0 / a)))
        .collect();
    let domain = polygon_section(&[[-length, -1.0], [length, -1.0], [length, 1.0], [-length, 1.0]], &motion);
    (domain + &motion.equation(2.0, [&format!("{a:e}"), &format!("{b:e}"), "1"]), Truth::Values(values, None))
}

/// u = (v^−γ − 1)/γ + c + k x on an ellipse, with b chosen to balance its leading term.
fn manufactured(draw: &mut Draw) -> (String, Truth) {
    let Exponents { q, beta, gamma, alpha, discount } = draw.exponents();
    let (length, c) = (draw.spread(1.0, 50.0), draw.between(2.0, 20.0));
    // The tilt is a term of f that must stay weaker than the leading ones.
    let k = if gamma > -0.4 { draw.between(-1.0, 1.0) / length } else { 0.0 };
    let exact =
        move |x: f64, v: f64| c + k * x + if gamma.abs() < 1e-9 { -v.ln() } else { (-gamma * v.ln()).exp_m1() / gamma };
    let profile = if gamma.abs() < 1e-9 { "-ln(v)".to_string() } else { "(v^-G - 1) / G".to_string() };
    let (gx, gy) = ("(2 * x / L^2)", "(2 * y)");
    let squared = format!("({gx}^2 + {gy}^2)");
    let b = format!("(G + 1) * v^{beta:?} * ({squared} + 4 * v / L^2)^(1 - q / 2)");
    let slope = format!("hypot(v^(-G - 1) * {gx} + K, v^(-G - 1) * {gy})");
    let a = format!("{discount:e} * v^{alpha:?}");
    let f = format!(
        "-(G + 1) * v^(-G - 2) * {squared} - v^(-G - 1) * (2 / L^2 + 2) + {b} * {slope}^q + {a} * ({profile} + {c:?} + K * x)"
    );
    let text = format!(
        "[parameters]\nG = {gamma:?}\nL = {length:?}\nK = {k:?}\n[domain]\nshape = \"ellipse\"\nsemi_axes = [\"L\", 1]\n{}",
        Motion::NONE.equation(q, [&a, &b, &f])
    );
    let point = |r: f64, angle: f64| {
        let [x, y] = [r * length * angle.cos(), r * angle.sin()];
        (vec![x, y], exact(x, 1.0 - r * r))
    };
    (
        text,
        Truth::Values(
            RADII
                .iter()
                .flat_map(|&r| [0.0, 0.05, 0.4, 1.0, PI / 2.0, 2.9, 4.0].map(|angle| point(r, angle)))
                .collect(),
            None,
        ),
    )
}

/// For q = 2 and b = 1 the ergodic u is −ln of the first eigenfunction, here of a right isosceles triangle.
fn eigenvalue(draw: &mut Draw) -> (String, Truth) {
    let motion = draw.motion();
    let peak = 8.0 / 27_f64.sqrt();
    let exact = |x: f64, y: f64| -(((PI * x).sin() * (TAU * y).sin() + (TAU * x).sin() * (PI * y).sin()) / peak).ln();
    let points = [[0.3, 0.3], [0.1, 0.6], [0.004, 0.004], [0.985, 0.004], [0.5, 0.49], [0.004, 0.4], [0.05, 0.9]];
    let values = points.iter().map(|&[x, y]| (motion.apply(&[x, y]), exact(x, y))).collect();
    let text = polygon_section(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]], &motion) + &motion.equation(2.0, ["0", "1", "0"]);
    (text, Truth::Values(values, Some(5.0 * (PI / motion.scale).powi(2))))
}

fn restated(draw: &mut Draw) -> (String, Truth) {
    let (Exponents { q, beta, alpha, discount, .. }, motion, vertices) =
        (draw.exponents(), draw.motion(), draw.polygon());
    let (shape, in_d, aspect) = (draw.0.random_range(0..5), draw.chance(0.3), draw.spread(1.0, 50.0));
    let (smoothing, bump) = (draw.spread(0.02, 0.15), if draw.chance(0.3) { draw.spread(1.0, 100.0) } else { 0.0 });
    let (spot, width) = ([draw.between(-0.3, 0.3), draw.between(-0.3, 0.3)], draw.between(0.05, 0.3));
    let state = |motion: &Motion| {
        let Motion { scale, angle, shift } = *motion;
        let domain = match shape {
            0 => format!(
                "[domain]\nshape = \"ellipse\"\nsemi_axes = {:?}\ncenter = {shift:?}\nangle = {:?}\n",
                [aspect * scale, scale],
                angle.to_degrees()
            ),
            1 if vertices.len() < 30 => {
                polygon_section(&vertices, motion) + &format!("smoothing = {:e}\n", smoothing * scale)
            }
            _ => polygon_section(&vertices, motion),
        };
        let w =
            if shape == 0 && !in_d { "v".into() } else { format!("({} / {scale:e})", if in_d { "d" } else { "v" }) };
        let at = motion.apply(&spot);
        let f = if bump > 0.0 {
            format!("1 + {bump:?} * exp(-((x - {:?})^2 + (y - {:?})^2) / {:e}^2)", at[0], at[1], width * scale)
        } else {
            "1".into()
        };
        domain + &motion.equation(q, [&format!("{discount:e} * {w}^{alpha:?}"), &format!("{w}^{beta:?}"), &f])
    };
    (state(&motion), Truth::Restated(state(&Motion::NONE), motion))
}
