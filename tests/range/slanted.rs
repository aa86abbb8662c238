//! Kinks, steps and bumps that run across any mesh, with manufactured solutions.
//!
//! With q = 2 and b = A/C, the sum u = −C ln v + w solves the equation for an f that is less singular than the law allows.
//! w has a tilt, a jump of its second derivative across a line, and a compact bump, and the other coefficients have
//! shapes of their own along other lines and circles.

use crate::cases::Truth;
use crate::curves::Curve;
use crate::draw::Draw;

/// A shape along a slanted line, or around a point, in the coordinates X and Y that make the domain the unit one.
fn field(draw: &mut Draw, level: f64, chance: f64, factor: f64) -> String {
    let turn = (100.0 * std::f64::consts::TAU).floor() / 100.0;
    let (sin, cos) = draw.between(0.0, turn).sin_cos();
    let (variable, ends) = if draw.chance(0.6) {
        (format!("({cos:.3} * X + {sin:.3} * Y)"), [-1.0, 1.0])
    } else {
        (format!("hypot(X - {:?}, Y - {:?})", draw.between(-0.5, 0.5), draw.between(-0.5, 0.5)), [0.0, 1.0])
    };
    let curve: Curve = draw.varied(level, ends, chance, factor);
    format!("({})", curve.of(&variable))
}

pub fn draw(draw: &mut Draw) -> (String, Truth) {
    let (half, is_box) = (0.5 * draw.size(), draw.chance(0.5));
    let halves = [half * draw.rounded(1.0, 3.0), half];
    let (noise, ease, discount) = (2.0 * half * draw.rounded(0.05, 1.0), draw.rounded(0.1, 10.0), draw.discount());
    let c = 0.5 * noise * noise / ease;
    let (sigma, a) = (field(draw, noise, 0.4, 2.0), field(draw, discount, 0.4, 10.0));
    let speed = half * draw.rounded(0.01, 1.0).min(20.0 * (noise / half).powi(2)) * draw.sign();
    let mu = [field(draw, speed, 0.3, 3.0), "0".into()];
    let [tilt, bend, height] = [(); 3].map(|()| c * draw.rounded(0.05, 2.0) * draw.sign());
    let (level, line) =
        (c * draw.rounded(10.0, 100.0), [draw.between(-1.0, 1.0), draw.between(0.2, 1.0), draw.between(-0.5, 0.5)]);
    let (spot, radius) = ([draw.between(-0.6, 0.6), draw.between(-0.6, 0.6)], draw.rounded(0.003, 0.3));
    let height = if draw.chance(0.5) { 0.2 * height } else { 0.0 };
    let bend = if draw.chance(0.6) { bend } else { 0.0 };

    let ramp = format!("max(0, {:?} * X + {:?} * Y - {:?})", line[0], line[1], line[2]);
    let bump = format!("max(0, 1 - ((X - {:?})^2 + (Y - {:?})^2) / {radius:?}^2)", spot[0], spot[1]);
    let v = if is_box { "((1 - X^2) * (1 - Y^2))" } else { "(1 - X^2 - Y^2)" };
    let u = format!("({level:?} - {c:?} * ln{v} + {tilt:?} * X + {bend:?} * {ramp}^2 + {height:?} * {bump}^4)");
    // Along each axis: −A u″ + b u′² − μ u′, in which the squares of the singular slopes cancel.
    let along = |axis: usize| {
        let (name, h) = (["X", "Y"][axis], halves[axis]);
        let (depth, offset) = (
            if is_box { format!("(1 - {name}^2)") } else { v.into() },
            format!("(({name} - {:?}) / {radius:?}^2)", spot[axis]),
        );
        let steep = format!("({c:?} * 2 * {name} / {depth} / {h:?})");
        let gentle = format!(
            "(({:?} + {:?} * {ramp} - 8 * {height:?} * {bump}^3 * {offset}) / {h:?})",
            if axis == 0 { tilt } else { 0.0 },
            2.0 * bend * line[axis]
        );
        let curvature = format!(
            "(({c:?} * 2 / {depth} + {:?} * sign({ramp}) + {height:?} * (48 * {bump}^2 * {offset}^2 - 8 * {bump}^3 / {radius:?}^2)) / {h:?}^2)",
            2.0 * bend * line[axis] * line[axis]
        );
        format!(
            "{sigma}^2 / 2 * ((2 * {steep} + {gentle}) * {gentle} / {c:?} - {curvature}) - {} * ({steep} + {gentle})",
            mu[axis]
        )
    };
    let domain = if is_box {
        format!("shape = \"box\"\nlower = {:?}\nupper = {halves:?}", halves.map(|half| -half))
    } else {
        format!("shape = \"ellipse\"\nsemi_axes = {halves:?}")
    };
    let equation = format!(
        "q = 2\na = {a:?}\nb = \"{sigma}^2 / {:?}\"\nf = \"{} + {} + {a} * {u}\"\nsigma = {sigma:?}\nmu = {mu:?}\n",
        2.0 * c,
        along(0),
        along(1)
    );
    let equation =
        equation.replace('X', &format!("(x / {:?})", halves[0])).replace('Y', &format!("(y / {:?})", halves[1]));
    let exact = |[x, y]: [f64; 2]| {
        let v = if is_box { (1.0 - x * x) * (1.0 - y * y) } else { 1.0 - x * x - y * y };
        let bump = (1.0 - ((x - spot[0]).powi(2) + (y - spot[1]).powi(2)) / (radius * radius)).max(0.0);
        let w = tilt * x + bend * (line[0] * x + line[1] * y - line[2]).max(0.0).powi(2) + height * bump.powi(4);
        (v > 0.0).then(|| (vec![x * halves[0], y * halves[1]], level - c * v.ln() + w))
    };
    let grid = (0..41 * 41).map(|k| [k % 41, k / 41].map(|i| 0.0494 * f64::from(i - 20)));
    let around = (0..20).map(|k| [spot[0] + 0.06 * radius * f64::from(k), spot[1]]);
    (
        format!("[domain]\n{domain}\n[equation]\n{equation}"),
        Truth::Values(grid.chain(around).filter_map(exact).collect(), None),
    )
}
