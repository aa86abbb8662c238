//! Pictures of a plane domain, or of a slice through the centre of a solid one.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::ops::Range;

use blowup_dense::threads;
use blowup_mesh::{Domain, Vec3};

use crate::samples::span;
use crate::text::{escape, short};

/// Samples along each side of a contour map.
const GRID: usize = 90;
/// The straight parts in which a facet of a region is drawn.
const PARTS: u8 = 6;
const BANDS: [&str; 10] =
    ["#30235f", "#3b4489", "#33638d", "#2a7f8e", "#21998a", "#2fb17c", "#58c566", "#8ed446", "#c6e028", "#f8e640"];

pub(crate) struct Map<'a> {
    domain: &'a Domain,
    /// The axes that run across and up.
    plane: [usize; 2],
    /// Each closed part of the boundary.
    outlines: Vec<Vec<Vec3>>,
    ranges: [[f64; 2]; 2],
    /// Pixels to a unit length.
    scale: f64,
    body: String,
}

impl<'a> Map<'a> {
    pub fn new(domain: &'a Domain, plane: [usize; 2]) -> Self {
        let [low, high] = domain.bounds();
        let direction = |k: i32| {
            let (sin, cos) = (TAU * f64::from(k) / 480.0).sin_cos();
            Vec3::ith(plane[0], cos * (high - low)[plane[0]]) + Vec3::ith(plane[1], sin * (high - low)[plane[1]])
        };
        let along = |chain: Range<usize>| {
            let points =
                chain.flat_map(|facet| (0..PARTS).map(move |k| (facet, [f64::from(k) / f64::from(PARTS), 0.0])));
            points.map(|(facet, xi)| domain.boundary(facet, xi).point).collect()
        };
        let outlines = match domain.is_convex() {
            true => vec![(0..480).map(direction).map(|x| x / domain.gauge(&x)).collect()],
            false => domain.chains().into_iter().map(along).collect(),
        };
        let ranges = plane.map(|axis| [low[axis], high[axis]]);
        let scale = f64::min(370.0 / (ranges[0][1] - ranges[0][0]), 310.0 / (ranges[1][1] - ranges[1][0]));
        Self { domain, plane, outlines, ranges, scale, body: String::new() }
    }

    fn pixel(&self, x: &Vec3) -> [f64; 2] {
        let offset = |k: usize| (x[self.plane[k]] - 0.5 * (self.ranges[k][0] + self.ranges[k][1])) * self.scale;
        [245.0 + offset(0), 200.0 - offset(1)]
    }

    fn path(&self, points: impl IntoIterator<Item = Vec3>) -> String {
        points
            .into_iter()
            .map(|x| self.pixel(&x))
            .enumerate()
            .map(|(k, [x, y])| format!("{}{x:.1} {y:.1}", if k == 0 { 'M' } else { ' ' }))
            .collect()
    }

    fn boundary(&self) -> String {
        self.outlines.iter().map(|outline| self.path(outline.iter().copied()) + "Z").collect()
    }

    /// The point at grid coordinates from 0 to `n`, moved inward if it is beyond `reach`.
    fn grid_point(&self, at: [f64; 2], n: usize, reach: f64) -> Vec3 {
        let x: Vec3 = (0..2)
            .map(|k| {
                Vec3::ith(self.plane[k], self.ranges[k][0] + (self.ranges[k][1] - self.ranges[k][0]) * at[k] / n as f64)
            })
            .sum();
        if reach > 1.0 { x } else { self.domain.within_gap(&x, 1.0 - reach) }
    }

    /// Fills bands of equal area, which suits values that span many orders of magnitude. Values are taken within `reach`.
    pub fn contours(&mut self, reach: f64, value: impl Fn(&Vec3) -> Option<f64> + Sync) {
        let n = GRID + 1;
        let point = |k: usize, reach: f64| self.grid_point([(k % n) as f64, (k / n) as f64], GRID, reach);
        let values: Vec<f64> = threads::map(true, n * n, |k| value(&point(k, reach)).unwrap_or(f64::NAN));
        let mut inside: Vec<f64> = (0..n * n)
            .filter(|&k| self.domain.gauge(&point(k, 2.0)) < reach && values[k].is_finite())
            .map(|k| values[k])
            .collect();
        inside.sort_by(f64::total_cmp);
        // The bands of a region fill its bounding box, and what is outside is then painted over.
        let edge = if self.domain.is_convex() { 1.0 } else { 2.0 };
        let mut body = format!("<path d=\"{}\" fill=\"{}\" fill-rule=\"evenodd\"/>", self.boundary(), BANDS[0]);
        for (band, colour) in BANDS.iter().enumerate().filter(|_| !inside.is_empty()) {
            let (level, y) = (inside[band * inside.len() / BANDS.len()], 320 - 28 * band);
            let loops = if band > 0 { loops(&values, n, level) } else { Vec::new() };
            let path: String = loops
                .into_iter()
                .map(|ring| self.path(ring.into_iter().map(|at| self.grid_point(at, GRID, edge))) + "Z")
                .collect();
            body += &format!(
                "<path d=\"{path}\" fill=\"{colour}\" fill-rule=\"evenodd\"/><rect x=\"440\" y=\"{y}\" width=\"14\" height=\"28\" fill=\"{colour}\"/>"
            );
            body += &format!("<text x=\"458\" y=\"{}\">{}</text>", y + 32, short(level));
        }
        if !self.domain.is_convex() {
            body += &format!("<path d=\"M55 40H435V360H55Z{}\" fill=\"#fff\" fill-rule=\"evenodd\"/>", self.boundary());
        }
        self.body += &body;
    }

    /// Arrows whose length grows with the vector's, and levels off.
    pub fn arrows(&mut self, field: impl Fn(&Vec3) -> Option<Vec3>) {
        let counts = self.ranges.map(|[low, high]| ((high - low) * self.scale / 22.0).round().max(3.0) as usize);
        let spots = (0..counts[0] * counts[1]).map(|k| {
            [(k % counts[0], counts[0]), (k / counts[0], counts[1])].map(|(i, n)| (i as f64 + 0.5) / n as f64)
        });
        let points = spots.map(|at| self.grid_point(at, 1, 2.0)).filter(|x| self.domain.gauge(x) < 0.97);
        let arrows: Vec<(Vec3, Vec3)> = points.filter_map(|x| Some((x, field(&x)?))).collect();
        let typical =
            (arrows.iter().map(|(_, arrow)| arrow.norm().max(1e-9).ln()).sum::<f64>() / arrows.len() as f64).exp();
        for (x, arrow) in arrows {
            let shaft = arrow * (22.0 / self.scale / (arrow.norm() + 0.5 * typical));
            let side = Vec3::ith(self.plane[0], -shaft[self.plane[1]]) + Vec3::ith(self.plane[1], shaft[self.plane[0]]);
            let tip = x + shaft / 2.0;
            self.line(
                [x - shaft / 2.0, tip, tip - shaft * 0.35 + side * 0.2, tip, tip - shaft * 0.35 - side * 0.2],
                1.2,
            );
        }
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = Vec3>, width: f64) {
        self.body +=
            &format!("<path d=\"{}\" fill=\"none\" stroke=\"#14507a\" stroke-width=\"{width}\"/>", self.path(points));
    }

    /// The graph of a height between 0 and 1, seen from above and aside.
    pub fn surface(&self, title: &str, reach: f64, height: impl Fn(&Vec3) -> f64) -> String {
        const TILES: [usize; 2] = [48, 14];
        let polar = |ray: usize, ring: usize| {
            self.outlines[0][ray * 10 % self.outlines[0].len()] * (reach * (ring as f64 / TILES[1] as f64).powf(0.6))
        };
        let point = |i: usize, j: usize| {
            if self.domain.is_convex() { polar(i, j) } else { self.grid_point([i as f64, j as f64], TILES[0], 2.0) }
        };
        let corner = |x: Vec3| {
            let ([across, down], height) = (self.pixel(&x), height(&x));
            [across + 15.0, 210.0 + 0.5 * down - 190.0 * height, down, height]
        };
        let mut quads: Vec<[[f64; 4]; 4]> = (0..TILES[0] * TILES[usize::from(self.domain.is_convex())])
            .map(|k| [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(i, j)| point(k % TILES[0] + i, k / TILES[0] + j)))
            .filter(|quad| self.domain.is_convex() || quad.iter().all(|x| self.domain.gauge(x) < reach))
            .map(|quad| quad.map(corner))
            .collect();
        quads.sort_by(|a, b| (a[0][2] + a[2][2]).total_cmp(&(b[0][2] + b[2][2])));
        let draw = |quad: &[[f64; 4]; 4]| {
            let colour = BANDS[((quad[0][3] + quad[2][3]) * 5.0).clamp(0.0, 9.0) as usize];
            format!("<path d=\"M{}Z\" fill=\"{colour}\"/>", quad.map(|[x, y, ..]| format!("{x:.0} {y:.0}")).join(" "))
        };
        frame(
            title,
            &format!("<g stroke=\"#0003\" fill-opacity=\"0.85\">{}</g>", quads.iter().map(draw).collect::<String>()),
        )
    }

    pub fn finish(self, title: &str, axes: &[String]) -> String {
        let [[left, right], [top, bottom]] = [0, 1].map(|k| span(self.outlines[0].iter().map(|x| self.pixel(x)[k])));
        let label = |k: usize| {
            let [low, high] = self.ranges[k].map(|x| short(x + self.domain.centre()[self.plane[k]]));
            format!("{} from {low} to {high}", escape(axes.get(self.plane[k]).map_or("", String::as_str)))
        };
        let labels = format!(
            "<g text-anchor=\"middle\"><text x=\"{:.0}\" y=\"{:.0}\">{}</text><text transform=\"translate({:.0} {:.0}) rotate(-90)\">{}</text></g>",
            (left + right) / 2.0,
            bottom + 24.0,
            label(0),
            left - 14.0,
            (top + bottom) / 2.0,
            label(1)
        );
        frame(title, &format!("{}<path d=\"{}\" fill=\"none\" stroke=\"#000\"/>{labels}", self.body, self.boundary()))
    }
}

fn frame(title: &str, body: &str) -> String {
    format!(
        "<svg width=\"520\" height=\"400\" viewBox=\"0 0 520 400\" xmlns=\"http://www.w3.org/2000/svg\" font-family=\"sans-serif\" font-size=\"12\">\
         <rect width=\"520\" height=\"400\" fill=\"#fff\"/><text x=\"260\" y=\"28\" font-size=\"16\" text-anchor=\"middle\">{}</text>{body}</svg>",
        escape(title)
    )
}

/// The closed curves around the part of a square grid that is above `level`, by marching squares.
fn loops(values: &[f64], n: usize, level: f64) -> Vec<Vec<[f64; 2]>> {
    type Node = [isize; 2];
    let inside = |node: Node| node.iter().all(|k| (0..n as isize).contains(k));
    let value = |node: Node| if inside(node) { values[node[0] as usize + n * node[1] as usize] } else { f64::NAN };
    // A crossing is named by its node above the level, then its node below.
    let mut next: BTreeMap<[Node; 2], [Node; 2]> = BTreeMap::new();
    for (i, j) in (-1..n as isize).flat_map(|i| (-1..n as isize).map(move |j| (i, j))) {
        let corner = |k: usize| [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]][k % 4];
        let above = |k: usize| value(corner(k)) > level;
        for leave in (0..4).filter(|&k| above(k) && !above(k + 1)) {
            next.extend(
                (leave + 2..leave + 5)
                    .find(|&k| above(k))
                    .map(|enter| ([corner(leave), corner(leave + 1)], [corner(enter), corner(enter - 1)])),
            );
        }
    }
    let mut loops = Vec::new();
    while let Some(mut crossing) = next.keys().next().copied() {
        let mut ring = Vec::new();
        while let Some(following) = next.remove(&crossing) {
            let share = Some((value(crossing[0]) - level) / (value(crossing[0]) - value(crossing[1])))
                .filter(|share| share.is_finite())
                .unwrap_or(0.0);
            ring.push([0, 1].map(|k| crossing[0][k] as f64 + share * (crossing[1][k] - crossing[0][k]) as f64));
            crossing = following;
        }
        loops.push(ring);
    }
    loops
}
