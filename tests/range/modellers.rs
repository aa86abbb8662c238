//! Random problems as modellers write them: in real units, with small noise, drifts, kinks, steps and bumps.

use crate::cases::{Case, Truth};
use crate::collocation::{End, Line, Terms};
use crate::curves::Curve;
use crate::draw::Draw;

/// The coefficients along one axis, or along the radius.
struct Axis {
    ends: [f64; 2],
    a: Curve,
    b: Curve,
    f: Curve,
    sigma: Curve,
    mu: Curve,
    walls: [End; 2],
    /// Whether it is the radius between two circles.
    is_ring: bool,
}

/// u at some points, λ, and the uncertainty of each.
struct Answer {
    points: Vec<(f64, f64, f64)>,
    lambda: [f64; 2],
}

pub fn draw(seed: u64) -> Case {
    let mut draw = Draw::new(seed ^ 0x6d6f_6465_6c6c_6572);
    let [plane, solid] = [[1e-3, 1e-4, 1e-5, 1e-6, 1e-6][draw.below(5) as usize], [1e-3, 1e-4][draw.below(2) as usize]];
    let (family, tolerance, (text, truth)) = match seed % 20 {
        0..6 => ("interval", plane, round(&mut draw, 1, false)),
        6..10 => ("disc", plane, round(&mut draw, 2, false)),
        10..12 => ("rectangle", plane, separable(&mut draw, 2, false)),
        // The solver would otherwise notice the sum, as the reference does.
        12..15 => {
            let (text, truth) = separable(&mut draw, 2, false);
            ("whole rectangle", plane, (text + "[solver]\nsymmetry = \"ignore\"\n", truth))
        }
        15..18 => ("slanted features", plane, crate::slanted::draw(&mut draw)),
        18 => ("ball", solid, round(&mut draw, 3, false)),
        _ => ("box", solid, separable(&mut draw, 3, false)),
    };
    Case { family, text, tolerance, truth }
}

impl Draw {
    pub fn size(&mut self) -> f64 {
        self.rounded(0.5, 100.0)
    }

    pub fn discount(&mut self) -> f64 {
        self.rounded(1e-3, 10.0)
    }

    pub fn cost(&mut self) -> f64 {
        self.rounded(0.1, 1000.0)
    }

    fn ends(&mut self) -> [f64; 2] {
        let size = self.size();
        let low = size * [0.0, -0.5, self.between(-2.0, 2.0)][self.below(3) as usize];
        [low, low + size]
    }

    /// `size` is the width of the domain. A radial drift vanishes at the centre.
    fn axis(&mut self, ends: [f64; 2], size: f64, [a, b]: [Curve; 2]) -> Axis {
        let (cost, is_radial, level) = (self.cost(), size > 1.5 * (ends[1] - ends[0]), size * self.rounded(0.01, 1.0));
        let mut f = Curve::constant(if self.chance(0.3) { 0.0 } else { cost * self.between(-0.2, 1.0) });
        for _ in 0..1 + self.below(2) {
            f = f.plus(cost * self.rounded(0.1, 3.0), self.shape(ends));
        }
        let rate = self.rounded(0.01, 3.0) * self.sign();
        let target = if is_radial { 0.0 } else { ends[0] + size * self.between(0.0, 1.0) };
        let linear = Curve::new(format!("{rate:?} * (@ - {target:?})"), &[], move |x, _| rate * (x - target));
        let mu = match self.below(8) {
            0..3 => Curve::constant(0.0),
            3..5 if !is_radial => Curve::constant(0.3 * rate * size),
            5 => Curve::constant(0.0)
                .plus(0.3 * rate * size, if is_radial { self.outer_step(ends) } else { self.shape(ends) }),
            _ => linear,
        };
        Axis {
            ends,
            a,
            b,
            f,
            sigma: self.varied(level, ends, 0.4, 3.0),
            mu,
            walls: [End::Constraint; 2],
            is_ring: false,
        }
    }

    fn outer_step(&mut self, ends: [f64; 2]) -> Curve {
        std::iter::repeat_with(|| self.step(ends)).find(|step| (step.value)(0.0, 0.0) == 0.0).unwrap()
    }
}

/// The `[[wall]]` of an end.
fn entry(end: End, place: &str) -> String {
    match end {
        End::Constraint => String::new(),
        End::Exit(cost) => format!("[[wall]]\nkind = \"exit\"\ncost = {cost:?}\n{place}\n"),
        End::Reflecting(cost) => format!("[[wall]]\nkind = \"reflecting\"\ncost = {cost:?}\n{place}\n"),
    }
}

impl Axis {
    /// Opens one end or both. An exit costs at most a little more than u, so that it is worth taking.
    fn open(&mut self, draw: &mut Draw, q: f64, dimension: usize, may_exit: bool) {
        let (length, middle) = (self.ends[1] - self.ends[0], 0.5 * (self.ends[0] + self.ends[1]));
        let [a, b, f, sigma] = [&self.a, &self.b, &self.f, &self.sigma].map(|curve| (curve.value)(middle, middle));
        let slope = (0.5 * sigma * sigma / (b * length)).powf((q - 1.0).recip());
        let push = |draw: &mut Draw| {
            slope.max((f.abs() / b).powf(q.recip())) * draw.rounded(0.01, 2.0) * f64::from(draw.chance(0.6))
        };
        let first = if dimension > 1 { 1 } else { draw.below(2) as usize };
        self.walls[first] = End::Reflecting(push(draw));
        if dimension == 1 && draw.chance(0.5) {
            self.walls[1 - first] = End::Reflecting(push(draw));
        }
        if may_exit && draw.chance(0.5) {
            let closed = (a > 0.0).then(|| self.solve(dimension, q, false)).flatten();
            let near = closed.map_or(0.0, |answer| answer.points[first * (answer.points.len() - 1)].1);
            let rise = slope * length * draw.between(-1.0, if q > 2.0 { 0.0 } else { 3.0 });
            self.walls[first] = End::Exit(if draw.chance(0.3) {
                near.min(0.0)
            } else {
                near - near.abs() * draw.between(0.0, 1.0) + rise
            });
        }
    }

    /// Solves twice, for the uncertainty.
    fn solve(&self, dimension: usize, q: f64, ergodic: bool) -> Option<Answer> {
        let [low, high] = self.ends;
        let shares = [
            0.0, 0.005, 0.0052, 0.02, 0.07, 0.16, 0.25, 0.31, 0.43, 0.5, 0.58, 0.66, 0.75, 0.87, 0.95, 0.98, 0.9895,
            0.9948,
        ];
        let marks =
            [&self.a, &self.b, &self.f, &self.sigma, &self.mu].into_iter().flat_map(|curve| curve.marks.clone());
        let mut points: Vec<f64> = shares.iter().map(|share| low + share * (high - low)).chain(marks).collect();
        let margin = 1e-9 * (high - low);
        points.retain(|&x| (x > low + margin || (dimension > 1 && x == low)) && x < high - margin);
        points.sort_by(f64::total_cmp);
        points.dedup_by(|a, b| *a - *b < margin);
        let terms = |x: f64, side: f64| {
            let [a, b, f, sigma, mu] =
                [&self.a, &self.b, &self.f, &self.sigma, &self.mu].map(|curve| (curve.value)(x, side));
            Terms { a, b, f, sigma, mu: mu + if self.is_ring { 0.5 * sigma * sigma / x } else { 0.0 } }
        };
        let line = Line { dimension, ends: self.ends, q, ergodic, walls: self.walls, terms: &terms };
        let (rough, fine) = (line.solve(&points, 1e-7)?, line.solve(&points, 1e-8)?);
        let points = points
            .iter()
            .zip(&fine.values)
            .zip(&rough.values)
            .map(|((&x, &u), other)| (x, u, (u - other).abs()))
            .collect();
        Some(Answer { points, lambda: [fine.lambda, (fine.lambda - rough.lambda).abs()] })
    }
}

/// From points with u and its uncertainty.
fn truth(points: Vec<(Vec<f64>, f64, f64)>, [lambda, doubt]: [f64; 2], ergodic: bool) -> Truth {
    let mut sizes: Vec<f64> = points.iter().map(|point| point.1.abs()).collect();
    sizes.sort_by(f64::total_cmp);
    let floor = sizes[sizes.len() / 2].max(1e-3 * sizes[sizes.len() - 1]) * if ergodic { 1.0 } else { 1e-5 };
    let of_lambda = if ergodic { doubt / lambda.abs() } else { 0.0 };
    let uncertainty = points.iter().map(|(_, u, doubt)| doubt / u.abs().max(floor)).fold(of_lambda, f64::max);
    Truth::Computed(points.into_iter().map(|(x, u, _)| (x, u)).collect(), ergodic.then_some(lambda), uncertainty + 1e-9)
}

/// An interval, a disc or a ball, where every coefficient may vary and q is free.
pub fn round(draw: &mut Draw, dimension: usize, has_walls: bool) -> (String, Truth) {
    let ends = if dimension == 1 { draw.ends() } else { [0.0, 0.5 * draw.size()] };
    on_line(draw, ends, dimension, has_walls, false)
}

/// The same between two circles.
pub fn ring(draw: &mut Draw, has_walls: bool) -> (String, Truth) {
    let radius = 0.5 * draw.size();
    let ends = [radius * draw.rounded(0.05, 0.8), radius];
    on_line(draw, ends, 1, has_walls, true)
}

/// The radius of a ring counts as a line.
fn on_line(draw: &mut Draw, ends: [f64; 2], dimension: usize, has_walls: bool, is_ring: bool) -> (String, Truth) {
    let (q, ergodic) = (if draw.chance(0.5) { 2.0 } else { 1.0 + draw.rounded(0.3, 3.0) }, draw.chance(0.15));
    let (discount, ease) = (draw.discount(), draw.rounded(0.1, 10.0));
    let is_patchy = draw.below(6) == 0 && !ergodic;
    let a = match is_patchy {
        _ if ergodic => Curve::constant(0.0),
        true => Curve::constant(0.0).plus(discount, draw.shape(ends)),
        false => draw.varied(discount, ends, 0.4, 10.0),
    };
    let b = draw.varied(ease, ends, 0.3, 5.0);
    let mut axis = draw.axis(ends, (ends[1] - ends[0]) * if dimension == 1 { 1.0 } else { 2.0 }, [a, b]);
    axis.is_ring = is_ring;
    if is_patchy {
        // A negative cost that is never discounted would pay without end, but for exponentially rare escapes.
        let reward = (0..=1000)
            .map(|k| ends[1] * f64::from(k) / 1e3 + ends[0] * f64::from(1000 - k) / 1e3)
            .map(|x| -(axis.f.value)(x, x))
            .fold(0.0, f64::max);
        axis.f = axis.f.plus(1.1 * reward, Curve::constant(1.0));
    }
    let mut walls = String::new();
    if has_walls {
        // Without a discount, a reward would be collected for ever.
        axis.open(
            draw,
            q,
            dimension,
            !ergodic
                || (0..=1000)
                    .map(|k| ends[0] + (ends[1] - ends[0]) * f64::from(k) / 1e3)
                    .all(|x| (axis.f.value)(x, x) > 0.0),
        );
        let place = |end: usize| {
            if dimension == 1 {
                format!("at = {:?}", &[ends[end], 0.0][..1 + usize::from(is_ring)])
            } else {
                String::new()
            }
        };
        walls = (usize::from(dimension > 1)..2).map(|end| entry(axis.walls[end], &place(end))).collect();
    }
    let ergodic = ergodic && !axis.walls.iter().any(|wall| matches!(wall, End::Exit(_)));
    let space = dimension + usize::from(is_ring);
    let (names, shift) = (&["x", "y", "z"][..space], if dimension > 1 && draw.chance(0.3) { ends[1] } else { 0.0 });
    let offsets: Vec<String> = names
        .iter()
        .map(|name| if shift == 0.0 { name.to_string() } else { format!("({name} - {shift:?})") })
        .collect();
    let variable = match space {
        1 => "x".into(),
        _ if shift == 0.0 && draw.chance(0.5) => "r".into(),
        _ => format!("sqrt({}^2)", offsets.join("^2 + ")),
    };
    let (domain, mu) = if space == 1 {
        (format!("shape = \"interval\"\nbounds = {ends:?}"), vec![axis.mu.of("x")])
    } else {
        let domain = format!(
            "shape = \"ellipsoid\"\nsemi_axes = {:?}\ncenter = {:?}{}",
            vec![ends[1]; space],
            vec![shift; space],
            if is_ring {
                format!("\n[[domain.hole]]\nshape = \"ellipse\"\nsemi_axes = {:?}", [ends[0]; 2])
            } else {
                String::new()
            }
        );
        (domain, offsets.iter().map(|offset| format!("({}) * {offset} / {variable}", axis.mu.of(&variable))).collect())
    };
    let [a, b, f, sigma] = [&axis.a, &axis.b, &axis.f, &axis.sigma].map(|curve| curve.of(&variable));
    let text = format!(
        "[domain]\n{domain}\n[equation]\nq = {q:?}\na = {a:?}\nb = {b:?}\nf = {f:?}\nsigma = {sigma:?}\nmu = {mu:?}\n{walls}"
    );
    let directions: &[&[f64]] = match space {
        1 => &[&[1.0]],
        2 => &[&[1.0, 0.0], &[-0.6, 0.8]],
        _ => &[&[0.0, 0.0, 1.0], &[0.36, -0.48, 0.8]],
    };
    let answer = axis.solve(dimension, q, ergodic).map(|Answer { points, lambda }| {
        let along = |e: &&[f64]| {
            points
                .iter()
                .map(|&(r, u, doubt)| (e.iter().map(|e| shift + r * e).collect(), u, doubt))
                .collect::<Vec<_>>()
        };
        truth(directions.iter().flat_map(along).collect(), lambda, ergodic)
    });
    (text, answer.unwrap_or(Truth::Unknown))
}

/// With q = 2 and constant a and b, u on a box is a sum of solutions on its sides. Some rectangles are turned.
pub fn separable(draw: &mut Draw, dimension: usize, has_walls: bool) -> (String, Truth) {
    let (ergodic, b, first) = (draw.chance(0.15), draw.rounded(0.1, 10.0), draw.ends());
    let a = if ergodic { 0.0 } else { draw.discount() };
    let axis = |k: usize| {
        let scale = if k == 0 { 1.0 } else { draw.rounded(0.2, 5.0) };
        let ends = if k > 0 && draw.chance(0.2) { draw.ends() } else { first.map(|end| end * scale) };
        draw.axis(ends, ends[1] - ends[0], [a, b].map(Curve::constant))
    };
    let mut axes: Vec<Axis> = (0..dimension).map(axis).collect();
    axes.iter_mut().filter(|_| has_walls).for_each(|axis| axis.open(draw, 2.0, 1, false));
    let is_turned = dimension == 2 && draw.chance(0.15);
    let turn = |x: Vec<f64>| if is_turned { vec![0.8 * x[0] - 0.6 * x[1], 0.6 * x[0] + 0.8 * x[1]] } else { x };
    let names = if is_turned { ["(0.8 * x + 0.6 * y)", "(0.8 * y - 0.6 * x)", ""] } else { ["x", "y", "z"] };
    let all =
        |pick: fn(&Axis) -> &Curve| axes.iter().zip(names).map(|(axis, name)| pick(axis).of(name)).collect::<Vec<_>>();
    // Entry (i, j) of the rotation, times the j-th of some formulas.
    let entries = |formulas: Vec<String>| {
        let entry = |i: usize, j: usize| match turn((0..dimension).map(|k| f64::from(k == j)).collect())[i] {
            0.0 => "0".into(),
            1.0 => formulas[j].clone(),
            factor => format!("{factor:?} * ({})", formulas[j]),
        };
        (0..dimension).map(|i| (0..dimension).map(|j| entry(i, j)).collect::<Vec<_>>()).collect::<Vec<_>>()
    };
    let domain = if is_turned {
        let corners = [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[i, j]| turn(vec![axes[0].ends[i], axes[1].ends[j]]));
        format!("shape = \"polygon\"\nvertices = {corners:?}")
    } else {
        let [lower, upper] = [0, 1].map(|end| axes.iter().map(|axis| axis.ends[end]).collect::<Vec<_>>());
        format!("shape = \"box\"\nlower = {lower:?}\nupper = {upper:?}")
    };
    let (f, sigma) = (all(|axis| &axis.f).join(" + "), entries(all(|axis| &axis.sigma)));
    let mu: Vec<String> = entries(all(|axis| &axis.mu)).iter().map(|row| row.join(" + ")).collect();
    let wall = |k: usize| {
        let middle = axes
            .iter()
            .enumerate()
            .map(|(i, axis)| if i == k / 2 { axis.ends[k % 2] } else { 0.5 * (axis.ends[0] + axis.ends[1]) });
        entry(axes[k / 2].walls[k % 2], &format!("at = {:?}", turn(middle.collect())))
    };
    let walls: String = (0..2 * dimension).map(wall).collect();
    let text = format!(
        "[domain]\n{domain}\n[equation]\nq = 2\na = {a:?}\nb = {b:?}\nf = {f:?}\nsigma = {sigma:?}\nmu = {mu:?}\n{walls}"
    );
    let Some(answers) = axes.iter().map(|axis| axis.solve(1, 2.0, ergodic)).collect::<Option<Vec<_>>>() else {
        return (text, Truth::Unknown);
    };
    let sums = answers.iter().fold(vec![(Vec::new(), 0.0, 0.0)], |sums, answer| {
        let add = |(x, u, doubt): &(Vec<f64>, f64, f64)| {
            answer
                .points
                .iter()
                .map(|point| ([x, &[point.0][..]].concat(), u + point.1, doubt + point.2))
                .collect::<Vec<_>>()
        };
        sums.iter().flat_map(add).collect()
    });
    let lambda = [0, 1].map(|part| answers.iter().map(|answer| answer.lambda[part]).sum());
    (text, truth(sums.into_iter().map(|(x, u, doubt)| (turn(x), u, doubt)).collect(), lambda, ergodic))
}
