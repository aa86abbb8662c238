//! Random problems in plane domains that are not convex.

use std::f64::consts::TAU;

use crate::cases::{Case, Exponents, Motion, Truth};
use crate::draw::Draw;
use crate::{conformal, modellers};

pub type Point = [f64; 2];

pub fn draw(seed: u64) -> Case {
    let mut draw = Draw::new(seed ^ 0x72_6567_696f_6e73);
    let tolerance = [1e-3, 1e-4, 1e-5, 1e-6][draw.below(4) as usize];
    let (family, tolerance, (text, truth)) = match seed % 10 {
        0 => ("ring", tolerance, modellers::ring(&mut draw, false)),
        1 => ("ring with walls", tolerance, modellers::ring(&mut draw, true)),
        2 | 3 => ("conformal radius", tolerance, conformal::liouville(&mut draw)),
        4 => ("harmonic measure", tolerance, conformal::harmonic_measure(&mut draw)),
        5 | 6 => ("round holes", tolerance, round_holes(&mut draw)),
        7 => ("open yard", tolerance, open_yard(&mut draw)),
        // Its reference is a solve to a twentieth of this.
        _ => ("moved yard", f64::max(tolerance, 1e-4), moved_yard(&mut draw)),
    };
    Case { family, text, tolerance, truth }
}

/// The distance between two segments.
pub fn gap_between(first: [Point; 2], second: [Point; 2]) -> f64 {
    let left = |[a, b]: [Point; 2], x: Point| (b[0] - a[0]) * (x[1] - a[1]) - (b[1] - a[1]) * (x[0] - a[0]);
    let parts = |line: [Point; 2], [a, b]: [Point; 2]| left(line, a) * left(line, b) < 0.0;
    let distance = |[a, b]: [Point; 2], x: Point| {
        let along = [b[0] - a[0], b[1] - a[1]];
        let t =
            (((x[0] - a[0]) * along[0] + (x[1] - a[1]) * along[1]) / along[0].hypot(along[1]).powi(2)).clamp(0.0, 1.0);
        (a[0] + t * along[0] - x[0]).hypot(a[1] + t * along[1] - x[1])
    };
    let ends = [second.map(|x| distance(first, x)), first.map(|x| distance(second, x))];
    if parts(first, second) && parts(second, first) {
        0.0
    } else {
        ends.concat().into_iter().fold(f64::INFINITY, f64::min)
    }
}

fn sides(ring: &[Point]) -> impl Iterator<Item = [Point; 2]> + Clone {
    (0..ring.len()).map(|k| [ring[k], ring[(k + 1) % ring.len()]])
}

fn holds(ring: &[Point], x: Point) -> bool {
    let crossed = sides(ring).filter(|[a, b]| (a[1] > x[1]) != (b[1] > x[1]));
    crossed.filter(|[a, b]| a[0] + (b[0] - a[0]) * (x[1] - a[1]) / (b[1] - a[1]) > x[0]).count() % 2 == 1
}

impl Draw {
    /// A counter-clockwise polygon whose vertices are at random distances from a point.
    fn star(&mut self, middle: Point, radius: f64, count: u32) -> Vec<Point> {
        let (phase, least) = (self.between(0.0, TAU), self.between(0.25, 0.8));
        let vertex = |k: u32| {
            let angle = phase + TAU * (f64::from(k) + self.between(-0.2, 0.2)) / f64::from(count);
            let reach = radius * self.between(least, 1.0);
            [middle[0] + reach * angle.cos(), middle[1] + reach * angle.sin()]
        };
        (0..count).map(vertex).collect()
    }

    /// Rooms of different lengths off a corridor.
    fn comb(&mut self) -> Vec<Point> {
        let (mut ring, mut x) = (vec![[-1.0, -0.6], [1.0, -0.6]], 1.0);
        for k in 0.. {
            let y = if k % 2 == 0 { self.between(0.2, 1.0) } else { self.between(-0.45, 0.0) };
            let next = Some(x - self.rounded(0.1, 0.8)).filter(|&next| next > -0.9).unwrap_or(-1.0);
            ring.extend([[x, y], [next, y]]);
            x = next;
            if x == -1.0 {
                break;
            }
        }
        ring
    }

    /// An outline and its holes, all counter-clockwise.
    fn yard(&mut self) -> Vec<Vec<Point>> {
        let count = 5 + self.below(12);
        let mut rings = vec![if self.chance(0.3) { self.comb() } else { self.star([0.0; 2], 1.0, count) }];
        for _ in 0..self.below(8) {
            let (middle, radius, count) =
                ([0; 2].map(|_| self.between(-0.7, 0.7)), self.rounded(0.02, 0.4), 3 + self.below(4));
            let hole = self.star(middle, radius, count);
            let is_clear = |ring: &Vec<Point>| sides(ring).all(|a| sides(&hole).all(|b| gap_between(a, b) > 2e-3));
            let is_nested = |ring: &Vec<Point>| holds(ring, hole[0]) || holds(&hole, ring[0]);
            if holds(&rings[0], hole[0]) && rings.iter().all(is_clear) && !rings[1..].iter().any(is_nested) {
                rings.push(hole);
            }
        }
        rings
    }
}

fn section(rings: &[Vec<Point>], motion: &Motion) -> String {
    let one = |ring: &Vec<Point>| {
        format!("shape = \"polygon\"\nvertices = {:?}\n", ring.iter().map(|x| motion.apply(x)).collect::<Vec<_>>())
    };
    format!("[domain]\n{}", rings.iter().map(one).collect::<Vec<_>>().join("[[domain.hole]]\n"))
}

/// Points of a grid over [−2, 2] × [−1, 1] that lies on no mirror.
fn grid() -> impl Iterator<Item = Point> {
    (0..80 * 40).map(|k| [(f64::from(k % 80) + 0.37) / 20.0 - 2.0, (f64::from(k / 80) + 0.59) / 20.0 - 1.0])
}

/// The paper's weights in d, before and after a motion.
fn moved_yard(draw: &mut Draw) -> (String, Truth) {
    let (Exponents { q, beta, alpha, discount, .. }, motion, rings) = (draw.exponents(), draw.motion(), draw.yard());
    let state = |motion: &Motion| {
        let power = |exponent: f64| format!("(d / {:e})^{exponent:?}", motion.scale);
        section(&rings, motion) + &motion.equation(q, [&format!("{discount:e} * {}", power(alpha)), &power(beta), "1"])
    };
    (state(&motion), Truth::Restated(state(&Motion::NONE), motion))
}

/// u = c + x² − x y + k y + y² in a yard whose walls reflect, or are exits that cost u.
fn open_yard(draw: &mut Draw) -> (String, Truth) {
    let (rings, q, sigma) =
        (draw.yard(), if draw.chance(0.5) { 2.0 } else { draw.between(1.3, 2.0) }, draw.rounded(0.3, 2.0));
    let (a, c, k) = (draw.rounded(0.1, 10.0), draw.between(2.0, 10.0), draw.between(-1.0, 1.0));
    let (u, [px, py]) =
        (format!("{c:?} + x^2 - x * y + {k:?} * y + y^2"), ["(2 * x - y)".into(), format!("(2 * y - x + {k:?})")]);
    let mut text = section(&rings, &Motion::NONE);
    text += &format!(
        "[equation]\nq = {q:?}\na = {a:?}\nsigma = {sigma:?}\nf = \"{a:?} * ({u}) - 2 * {sigma:?}^2 + ({px}^2 + {py}^2)^(q / 2)\"\n"
    );
    for (number, ring) in rings.iter().enumerate() {
        for [from, to] in sides(ring) {
            let length = (to[0] - from[0]).hypot(to[1] - from[1]) * if number == 0 { 1.0 } else { -1.0 };
            let [nx, ny] = [(to[1] - from[1]) / length, (from[0] - to[0]) / length];
            let (kind, cost) = if draw.chance(0.3) {
                ("exit", u.clone())
            } else {
                ("reflecting", format!("{nx:?} * {px} + {ny:?} * {py}"))
            };
            let at = [0, 1].map(|axis| 0.5 * (from[axis] + to[axis]));
            text += &format!("[[wall]]\nkind = \"{kind}\"\nat = {at:?}\ncost = \"{cost}\"\n");
        }
    }
    let inside = grid().filter(|&x| rings.iter().filter(|ring| holds(ring, x)).count() == 1);
    (text, Truth::Values(inside.map(|[x, y]| (vec![x, y], c + x * x - x * y + k * y + y * y)).collect(), None))
}

/// u = c + (φ^−γ − 1)/γ in an ellipse with elliptic holes, where φ is the product of their defining functions.
fn round_holes(draw: &mut Draw) -> (String, Truth) {
    let Exponents { q, beta, gamma, alpha, discount } = draw.exponents();
    let (length, c) = (draw.between(1.0, 2.0), draw.between(5.0, 20.0));
    let mut ellipses = vec![([0.0; 2], [length, 1.0])];
    while ellipses.len() < 2 || (ellipses.len() < 4 && draw.chance(0.7)) {
        let (middle, radius) = ([length * draw.between(-0.7, 0.7), draw.between(-0.7, 0.7)], draw.rounded(0.05, 0.5));
        let is_apart = |(other, axes): &(Point, Point)| {
            (other[0] - middle[0]).hypot(other[1] - middle[1]) > 1.05 * (axes[0] + radius)
        };
        if (middle[0] / length).hypot(middle[1]) + radius < 0.98 && ellipses[1..].iter().all(is_apart) {
            ellipses.push((middle, [radius, radius * draw.between(0.4, 1.0)]));
        }
    }
    // With s = Σ ((xᵢ − mᵢ)/rᵢ)², the factors are 1 − s for the outline and 1 − 1/s for a hole.
    let [mut phi, mut lx, mut ly, mut laplacian] = ["1", "0", "0", "0"].map(String::from);
    for (k, ([mx, my], [rx, ry])) in ellipses.iter().enumerate() {
        let s = format!("(((x - {mx:?}) / {rx:?})^2 + ((y - {my:?}) / {ry:?})^2)");
        let [sx, sy] = [("x", mx, rx), ("y", my, ry)].map(|(axis, m, r)| format!("(2 * ({axis} - {m:?}) / {r:?}^2)"));
        let [factor, first, second] = match k {
            0 => [format!("(1 - {s})"), format!("(1 / ({s} - 1))"), format!("(-1 / ({s} - 1)^2)")],
            _ => [
                format!("(1 - 1 / {s})"),
                format!("(1 / ({s} - 1) - 1 / {s})"),
                format!("(1 / {s}^2 - 1 / ({s} - 1)^2)"),
            ],
        };
        phi += &format!(" * {factor}");
        lx += &format!(" + {first} * {sx}");
        ly += &format!(" + {first} * {sy}");
        laplacian += &format!(" + {first} * (2 / {rx:?}^2 + 2 / {ry:?}^2) + {second} * ({sx}^2 + {sy}^2)");
    }
    let (phi, squared) = (format!("({phi})"), format!("(({lx})^2 + ({ly})^2)"));
    let is_logarithmic = gamma.abs() < 1e-9;
    let u = if is_logarithmic { format!("({c:?} - ln({phi}))") } else { format!("({c:?} + ({phi}^-G - 1) / G)") };
    let (a, b) = (
        format!("{discount:e} * {phi}^{alpha:?}"),
        format!("(G + 1) * {phi}^{beta:?} * ({phi}^2 * {squared} + 4 * {phi})^(1 - q / 2)"),
    );
    let f = format!("{phi}^-G * ({laplacian} - G * {squared}) + {b} * {phi}^(-G * q) * {squared}^(q / 2) + {a} * {u}");
    let shape =
        |(middle, axes): &(Point, Point)| format!("shape = \"ellipse\"\nsemi_axes = {axes:?}\ncenter = {middle:?}\n");
    let domain = ellipses.iter().map(shape).collect::<Vec<_>>().join("[[domain.hole]]\n");
    let text = format!("[parameters]\nG = {gamma:?}\n[domain]\n{domain}{}", Motion::NONE.equation(q, [&a, &b, &f]));
    let exact = |[x, y]: Point| {
        let factor = |(k, ([mx, my], [rx, ry])): (usize, &(Point, Point))| {
            let s = ((x - mx) / rx).powi(2) + ((y - my) / ry).powi(2);
            Some(if k == 0 { 1.0 - s } else { 1.0 - 1.0 / s }).filter(|&factor| factor > 0.0)
        };
        let log = ellipses.iter().enumerate().map(factor).product::<Option<f64>>()?.ln();
        Some((vec![x, y], c + if is_logarithmic { -log } else { (-gamma * log).exp_m1() / gamma }))
    };
    (text, Truth::Values(grid().filter_map(exact).collect(), None))
}
