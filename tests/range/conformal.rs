//! Polygons as images of the disc under Schwarz and Christoffel's map, on which two problems have exact answers.

use std::f64::consts::{PI, TAU};

use blowup_assembly::gauss;
use nalgebra::Complex;

use crate::cases::Truth;
use crate::draw::Draw;
use crate::regions::{Point, gap_between};

type Number = Complex<f64>;

/// f′(z) = Π (1 − z/zₖ)^−βₖ, where the polygon turns by πβₖ at f(zₖ).
struct Map {
    /// The angle of each zₖ, and βₖ.
    corners: Vec<(f64, f64)>,
    vertices: Vec<Point>,
}

impl Map {
    /// One whose polygon is simple, and has a re-entrant corner.
    fn draw(draw: &mut Draw) -> Self {
        loop {
            let n = 4 + draw.below(9);
            let turns: Vec<f64> = (0..n).map(|_| draw.between(-0.9, 0.9)).collect();
            let shift = (2.0 - turns.iter().sum::<f64>()) / f64::from(n);
            let angle = |k: u32, draw: &mut Draw| TAU * (f64::from(k) + draw.between(-0.4, 0.4)) / f64::from(n);
            let corners: Vec<_> = (0..n).map(|k| (angle(k, draw), turns[k as usize] + shift)).collect();
            if corners.iter().any(|corner| corner.1 > 0.85) || corners.iter().all(|corner| corner.1 > -0.02) {
                continue;
            }
            let mut map = Self { corners, vertices: Vec::new() };
            map.vertices = map.corners.iter().map(|corner| map.image(corner.0, 0.0)).collect();
            let side = |k: usize| [map.vertices[k], map.vertices[(k + 1) % n as usize]];
            let mut pairs =
                (0..n as usize).flat_map(|i| (i + 2..n as usize - usize::from(i == 0)).map(move |j| (i, j)));
            if pairs.all(|(i, j)| gap_between(side(i), side(j)) > 1e-3) {
                return map;
            }
        }
    }

    /// f′ at the point of this angle that is `gap` inside the circle.
    fn slope(&self, angle: f64, gap: f64) -> Number {
        let factor = |&(own, turn): &(f64, f64)| {
            let unit = Number::from_polar(1.0, angle - own);
            (1.0 - unit + unit * gap).powf(-turn)
        };
        self.corners.iter().map(factor).product()
    }

    /// f there, by Gauss's rule on panels that halve toward the circle.
    fn image(&self, angle: f64, gap: f64) -> Point {
        let (nodes, weights) = gauss(12);
        let panels = (0..400).map(|k| [0.5_f64.powi(k + 1).max(gap), 0.5_f64.powi(k)]).filter(|[low, high]| low < high);
        let panel = |[low, high]: [f64; 2]| -> Number {
            nodes
                .iter()
                .zip(&weights)
                .map(|(t, weight)| self.slope(angle, low + t * (high - low)) * weight * (high - low))
                .sum()
        };
        let image = panels.map(panel).sum::<Number>() * Number::from_polar(1.0, angle);
        [image.re, image.im]
    }

    /// Angles and gaps all over the disc, and close to each corner.
    fn samples(&self) -> impl Iterator<Item = (f64, f64)> {
        let angles = self.corners.iter().flat_map(|corner| [0.0, 0.01, -0.05, 0.2].map(|turn| corner.0 + turn));
        angles.flat_map(|angle| [0.9, 0.5, 0.3, 0.15, 0.08, 0.04, 0.02, 0.01, 5e-3, 1e-3].map(|gap| (angle, gap)))
    }
}

/// For Δu = exp(2u), 2 exp(−u) is the conformal radius. A linear map makes the noise uneven.
pub fn liouville(draw: &mut Draw) -> (String, Truth) {
    let map = Map::draw(draw);
    let [stretch, shear] =
        if draw.chance(0.5) { [1.0, 0.0] } else { [draw.rounded(0.5, 2.0), draw.between(-0.7, 0.7)] };
    let moved = |[x, y]: Point| vec![stretch * x + shear * y, y];
    let exact = |(angle, gap): (f64, f64)| {
        (moved(map.image(angle, gap)), 10.0 + (2.0 / (map.slope(angle, gap).norm() * gap * (2.0 - gap))).ln())
    };
    let (vertices, root) = (map.vertices.iter().copied().map(moved).collect::<Vec<_>>(), 2_f64.sqrt());
    let text = format!(
        "[domain]\nshape = \"polygon\"\nvertices = {vertices:?}\n[equation]\na = 0\nb = 0\ng = \"exp(2 * (u - 10))\"\nsigma = {:?}\n",
        [[root * stretch, root * shear], [0.0, root]]
    );
    (text, Truth::Values(map.samples().map(exact).collect(), None))
}

/// With q = 2 and one side as the only exit, exp(−u) is the harmonic measure of that side.
pub fn harmonic_measure(draw: &mut Draw) -> (String, Truth) {
    let (map, cost) = (Map::draw(draw), draw.between(0.5, 5.0));
    let exact = |(angle, gap): (f64, f64)| {
        let [from, to] =
            [0, 1].map(|k| Number::from_polar(1.0, map.corners[k].0) - Number::from_polar(1.0 - gap, angle));
        let measure = ((to / from).arg().rem_euclid(TAU) - 0.5 * (map.corners[1].0 - map.corners[0].0)) / PI;
        (map.image(angle, gap).to_vec(), cost - measure.ln())
    };
    let middle = [0, 1].map(|axis| 0.5 * (map.vertices[0][axis] + map.vertices[1][axis]));
    let text = format!(
        "[domain]\nshape = \"polygon\"\nvertices = {:?}\n[equation]\nq = 2\na = 0\n[[wall]]\nkind = \"exit\"\nat = {middle:?}\ncost = {cost:?}\n",
        map.vertices
    );
    (text, Truth::Values(map.samples().map(exact).collect(), None))
}
