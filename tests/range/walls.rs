//! Random problems with exits and reflecting walls.

use std::f64::consts::{PI, TAU};

use blowup_formula::{Formula, Scope};

use crate::cases::{Case, Truth};
use crate::draw::Draw;
use crate::modellers::{round, separable};

pub fn draw(seed: u64) -> Case {
    let mut draw = Draw::new(seed ^ 0x0077_616c_6c73);
    let [plane, solid] = [[1e-3, 1e-4, 1e-5, 1e-6, 1e-6][draw.below(5) as usize], [1e-3, 1e-4][draw.below(2) as usize]];
    let (family, tolerance, (text, truth)) = match seed % 20 {
        0..5 => ("interval", plane, round(&mut draw, 1, true)),
        5..8 => ("disc", plane, round(&mut draw, 2, true)),
        8 => ("rectangle", plane, separable(&mut draw, 2, true)),
        9 => {
            let (text, truth) = separable(&mut draw, 2, true);
            ("whole rectangle", plane, (text + "[solver]\nsymmetry = \"ignore\"\n", truth))
        }
        10..13 => ("doors", plane, doors(&mut draw)),
        13 => ("slit", plane, slit(&mut draw)),
        14..18 => ("manufactured", plane, manufactured(&mut draw, 2)),
        18 => ("manufactured solid", solid, manufactured(&mut draw, 3)),
        _ if seed % 40 < 20 => ("ball", solid, round(&mut draw, 3, true)),
        _ => ("box", solid, separable(&mut draw, 3, true)),
    };
    Case { family, text, tolerance, truth }
}

/// Points of the unit disc at some angles, up to its edge.
fn in_disc(angles: impl Iterator<Item = f64>) -> Vec<[f64; 2]> {
    let radii = [0.1, 0.45, 0.8, 0.95, 0.985, 0.9895, 0.999, 0.999_999];
    angles.flat_map(|angle| radii.map(|r| [r * angle.cos(), r * angle.sin()])).collect()
}

/// With q = 2 and a = f = 0, exp(−b u/N) is harmonic: a sum of the harmonic measures of the doors. A reflecting
/// diameter is a mirror.
fn doors(draw: &mut Draw) -> (String, Truth) {
    let (radius, b, noise, is_half) = (draw.size(), draw.rounded(0.1, 10.0), draw.rounded(0.1, 10.0), draw.chance(0.3));
    let count = 1 + draw.below(3);
    let (room, start) =
        if is_half { (PI / f64::from(count), 0.0) } else { (TAU / f64::from(count), draw.between(0.0, TAU)) };
    let door = |k: u32| {
        let half_width = 0.45 * room * draw.rounded(0.03, 1.0);
        (
            start + room * (f64::from(k) + 0.5),
            half_width,
            noise / b * draw.between(-1.0, 4.0) * f64::from(draw.chance(0.7)),
        )
    };
    let doors: Vec<(f64, f64, f64)> = (0..count).map(door).collect();
    let mut text = match is_half {
        true => format!(
            "[domain]\nshape = 'implicit'\nv = 'min(y, {radius:?} - (x^2 + y^2) / {radius:?})'\n[[wall]]\nkind = 'reflecting'\nat = [0, 0]\n"
        ),
        false => format!("[domain]\nshape = 'ellipse'\nsemi_axes = [{radius:?}, {radius:?}]\n"),
    };
    for (middle, half_width, cost) in &doors {
        let side = format!("({:?}) * x + ({:?}) * y > {:?}", middle.cos(), middle.sin(), radius * half_width.cos());
        text += &format!("[[wall]]\nkind = 'exit'\ncost = {cost:?}\nwhere = '{side}'\n");
    }
    text += &format!("[equation]\nq = 2\na = 0\nb = {b:?}\nsigma = {:?}\n", (2.0 * noise).sqrt());
    // The measure of an arc follows from the angle under which it is seen.
    let measure = |[x, y]: [f64; 2], middle: f64, half_width: f64| {
        let [from, to] = [middle - half_width, middle + half_width].map(|end| (end.sin() - y).atan2(end.cos() - x));
        ((to - from).rem_euclid(TAU) - half_width) / PI
    };
    let u = |[x, y]: [f64; 2]| {
        let both = |middle, half_width| {
            measure([x, y], middle, half_width) + f64::from(is_half) * measure([x, -y], middle, half_width)
        };
        -noise / b
            * doors
                .iter()
                .map(|&(middle, half_width, cost)| (-cost * b / noise).exp() * both(middle, half_width))
                .sum::<f64>()
                .ln()
    };
    let near_ends = doors
        .iter()
        .flat_map(|&(middle, half_width, _)| [-0.011, 0.0, 0.011, -half_width].map(|off| middle + half_width + off));
    let mut points = in_disc((0..12).map(|k| 0.003 + f64::from(k) * TAU / 12.0).chain(near_ends));
    points.retain(|[_, y]| !is_half || *y > 0.0);
    (text, Truth::Values(points.into_iter().map(|x| (vec![radius * x[0], radius * x[1]], u(x))).collect(), None))
}

/// exp(−u) = 1 + k Re √z is constant on the negative axis, and has no flux through the positive one.
fn slit(draw: &mut Draw) -> (String, Truth) {
    let (k, left, right, top) =
        (draw.rounded(0.1, 10.0), -draw.rounded(0.7, 2.0), draw.rounded(0.7, 2.0), draw.rounded(0.7, 2.0));
    let text = format!(
        "[domain]\nshape = 'box'\nlower = [{left:?}, 0]\nupper = [{right:?}, {top:?}]\n[equation]\nq = 2\na = 0\n\
         [[wall]]\nkind = 'reflecting'\nwhere = 'y <= 0 and x > 0'\n\
         [[wall]]\nkind = 'exit'\ncost = '-ln(1 + {k:?} * sqrt((r + x) / 2))'\n"
    );
    let around = in_disc([1e-6, 0.5, 1.6, 2.5, PI - 1e-6].into_iter())
        .into_iter()
        .flat_map(|x| [0.012, 0.69].map(|r| x.map(|x| r * x)));
    let u = |[x, y]: [f64; 2]| -(k * x.hypot(y).sqrt() * (0.5 * y.atan2(x)).cos()).ln_1p();
    (text, Truth::Values(around.map(|x| (x.to_vec(), u(x))).collect(), None))
}

/// A smooth u, with correlated noise, a drift and any q, and with the source and the costs that make it the solution.
fn manufactured(draw: &mut Draw, dimension: usize) -> (String, Truth) {
    let names = &["x", "y", "z"][..dimension];
    let linear = |draw: &mut Draw| {
        names.iter().map(|name| format!("({:?}) * {name}", draw.between(-1.5, 1.5))).collect::<Vec<_>>().join(" + ")
    };
    let exact = format!("{:?} + sin({}) + ({})^2 / 2", draw.between(-1.0, 5.0), linear(draw), linear(draw));
    let u = Formula::parse(&exact, &Scope::new(names)).unwrap();
    let show = |formula: Formula| format!("({})", formula.text(names).unwrap());
    let sum =
        |term: &dyn Fn(usize) -> String| format!("({})", (0..dimension).map(term).collect::<Vec<_>>().join(" + "));
    let (level, skew) = (draw.rounded(0.5, 2.0), if draw.chance(0.7) { 0.5 } else { 1e-9 });
    let entry = |i: usize, j: usize, draw: &mut Draw| if i == j { level } else { level * draw.between(-skew, skew) };
    let sigma: Vec<Vec<f64>> =
        (0..dimension).map(|i| (0..dimension).map(|j| if j > i { 0.0 } else { entry(i, j, draw) }).collect()).collect();
    let noise = |i: usize, j: usize| 0.5 * (0..dimension).map(|k| sigma[i][k] * sigma[j][k]).sum::<f64>();
    let mu: Vec<f64> = (0..dimension).map(|_| draw.between(-1.0, 1.0)).collect();
    let (q, b) = (if draw.chance(0.5) { 2.0 } else { 1.0 + draw.rounded(0.3, 2.0) }, draw.rounded(0.05, 0.5));

    // Each wall is its place and its outward normal.
    let radii: Vec<f64> = (0..dimension).map(|_| draw.rounded(0.6, 1.6)).collect();
    let unit = |normal: Vec<f64>| {
        normal
            .iter()
            .map(|n| format!("({:?})", n / normal.iter().map(|n| n * n).sum::<f64>().sqrt()))
            .collect::<Vec<_>>()
    };
    let (domain, walls): (String, Vec<(String, Vec<String>)>) = if draw.chance(0.4) {
        let length = format!("sqrt{}", sum(&|i| format!("({} / {:?})^2", names[i], radii[i].powi(2))));
        let normal: Vec<String> =
            (0..dimension).map(|i| format!("({} / {:?} / {length})", names[i], radii[i].powi(2))).collect();
        let part = (dimension == 2).then(|| format!("where = 'x + y / 3 > {:?}'", draw.between(-0.5, 0.5)));
        (
            format!("shape = 'ellipsoid'\nsemi_axes = {radii:?}"),
            part.into_iter().chain([String::new()]).map(|place| (place, normal.clone())).collect(),
        )
    } else if dimension == 3 || draw.chance(0.4) {
        let face = |k: usize| {
            (0..dimension).map(|i| if i == k / 2 { [-1.0, 1.0][k % 2] * radii[i] } else { 0.0 }).collect::<Vec<f64>>()
        };
        let lower: Vec<f64> = radii.iter().map(|r| -r).collect();
        (
            format!("shape = 'box'\nlower = {lower:?}\nupper = {radii:?}"),
            (0..2 * dimension).map(|k| (format!("at = {:?}", face(k)), unit(face(k)))).collect(),
        )
    } else {
        let count = 3 + draw.below(4) as usize;
        let corner = |k: usize| (TAU * (k as f64 + draw.between(-0.15, 0.15)) / count as f64).sin_cos();
        let corners: Vec<[f64; 2]> =
            (0..count).map(corner).map(|(sin, cos)| [1.5 * radii[0] * cos, 1.5 * radii[1] * sin]).collect();
        let side = |k: usize| {
            let [a, b] = [corners[k], corners[(k + 1) % count]];
            (format!("at = {:?}", [0, 1].map(|i| 0.5 * (a[i] + b[i]))), unit(vec![b[1] - a[1], a[0] - b[0]]))
        };
        (format!("shape = 'polygon'\nvertices = {corners:?}"), (0..count).map(side).collect())
    };
    let (mut entries, exits) = (String::new(), [0.0, 0.5, 0.5, 1.0][draw.below(4) as usize]);
    for (place, normal) in &walls {
        let conormal = |i: usize| sum(&|j| format!("({:?}) * {}", noise(i, j), normal[j]));
        let along = |push: &dyn Fn(usize) -> String| sum(&|i| format!("{} * {}", push(i), show(u.derivative(i))));
        let (kind, cost) = match (draw.chance(exits), draw.chance(0.5)) {
            (true, _) => ("'exit'", exact.clone()),
            (_, true) => ("'reflecting'", along(&|i| normal[i].clone())),
            _ => (
                "'reflecting'\ndirection = 'conormal'",
                format!("{} / sqrt{}", along(&conormal), sum(&|i| conormal(i) + "^2")),
            ),
        };
        entries += &format!("[[wall]]\nkind = {kind}\ncost = '{cost}'\n{place}\n");
    }
    let a = if draw.chance(0.3) { 0.0 } else { draw.rounded(0.03, 5.0) };
    let lambda = (a == 0.0 && !entries.contains("exit")).then(|| draw.rounded(0.5, 5.0));
    let diffusion = sum(&|i| sum(&|j| format!("({:?}) * {}", noise(i, j), show(u.derivative(i).derivative(j)))));
    let (drift, square) =
        (sum(&|i| format!("({:?}) * {}", mu[i], show(u.derivative(i)))), sum(&|i| show(u.derivative(i)) + "^2"));
    let f = format!(
        "{:?} - {diffusion} - {drift} + {b:?} * {square}^{:?} + {a:?} * ({exact})",
        lambda.unwrap_or(0.0),
        q / 2.0
    );
    let text = format!(
        "[domain]\n{domain}\n{entries}[equation]\nq = {q:?}\na = {a:?}\nb = {b:?}\nf = '{f}'\nsigma = {sigma:?}\nmu = {mu:?}\n"
    );

    let shape = blowup_fem::ProblemFile::parse(&format!("[domain]\n{domain}\n[equation]\nq = 2\na = 0"), &[]).unwrap();
    let domain = shape.problem().domain();
    let ends =
        (0..domain.facets()).flat_map(|facet| [0.002, 0.03, 0.4].map(|t| domain.boundary(facet, [t, 0.2]).point));
    let points = ends.flat_map(|end| [0.1, 0.6, 0.95, 0.998, 1.0 - 1e-9].map(|scale| domain.to_user(&(end * scale))));
    (text, Truth::Values(points.map(|x| (x.clone(), u.eval(&x))).collect(), lambda))
}
