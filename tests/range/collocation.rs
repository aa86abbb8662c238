//! Problems on a line, and radial ones, by Radau collocation. It shares nothing with the finite elements.
//!
//! With p = u′ and a fixed control, A p′ = −β p + a u − g is linear, where β is the whole drift and g the whole running
//! cost. Each element is integrated along β, which is the stable direction, and the equations of all are
//! solved together. Elements are split after each linear solve, inside the policy iteration.

use std::cell::Cell;

use nalgebra::{SMatrix, SVector};

const STAGES: usize = 8;
/// The mesh ends this share of the length from a wall, where the slope is that of the boundary law.
const RIM: f64 = 1e-12;
/// Radau's rule would damp a disturbance that grows by a much greater exponent, even where u is too flat to show it.
const MOST_GROWTH: f64 = 6.0;

type Stages = SVector<f64, STAGES>;
type Row = SVector<f64, 7>;

/// Gaussian elimination of the first three columns, with partial pivoting.
fn eliminate(rows: &mut [Row]) {
    for k in 0..3 {
        let pivot = (k..rows.len()).max_by(|&i, &j| rows[i][k].abs().total_cmp(&rows[j][k].abs())).unwrap();
        rows.swap(k, pivot);
        for i in k + 1..rows.len() {
            rows[i] -= rows[k] * (rows[i][k] / rows[k][k]);
            rows[i][k] = 0.0;
        }
    }
}

/// The coefficients at a point.
pub struct Terms {
    pub a: f64,
    pub b: f64,
    pub f: f64,
    pub sigma: f64,
    pub mu: f64,
}

/// The wall at one end, with its cost.
#[derive(Clone, Copy, PartialEq)]
pub enum End {
    Constraint,
    Exit(f64),
    Reflecting(f64),
}

/// −σ²/2 (u″ + (dimension − 1) u′/x) − μ u′ + b |u′|^q + a u = f, with b positive at the walls.
pub struct Line<'a> {
    /// Above 1 the problem is radial, and the lower end is its centre.
    pub dimension: usize,
    pub ends: [f64; 2],
    pub q: f64,
    pub ergodic: bool,
    /// An exit is always taken.
    pub walls: [End; 2],
    /// From x, and a point that tells on which side of each step x counts.
    pub terms: &'a dyn Fn(f64, f64) -> Terms,
}

pub struct Profile {
    /// u at the points that were asked for. An ergodic u is 0 at an arbitrary place.
    pub values: Vec<f64>,
    pub lambda: f64,
}

struct Radau {
    nodes: Stages,
    /// Integrates from 0 to each node.
    integral: SMatrix<f64, STAGES, STAGES>,
}

/// The slope on an element, by its values at the nodes as counted from the end `from`.
#[derive(Clone)]
struct Element {
    from: f64,
    to: f64,
    slopes: Stages,
}

impl Radau {
    fn new() -> Self {
        let legendre = |n: usize, x: f64| {
            (0..n).map(|k| k as f64).fold((1.0, 0.0), |(p, q), k| (((2.0 * k + 1.0) * x * p - k * q) / (k + 1.0), p)).0
        };
        let radau = |t: f64| legendre(STAGES, 2.0 * t - 1.0) - legendre(STAGES - 1, 2.0 * t - 1.0);
        let halve = |[a, b]: [f64; 2], _| {
            if radau(a) * radau(0.5 * (a + b)) > 0.0 { [0.5 * (a + b), b] } else { [a, 0.5 * (a + b)] }
        };
        let spans =
            (0..499).map(|k| [k, k + 1].map(|k| f64::from(k) / 500.0)).filter(|&[a, b]| radau(a) * radau(b) < 0.0);
        let nodes = Stages::from_iterator(spans.map(|span| (0..60).fold(span, halve)[0]).chain([1.0]));
        let values = SMatrix::<f64, STAGES, STAGES>::from_fn(|i, n| legendre(n, 2.0 * nodes[i] - 1.0));
        let primitive = |i: usize, n: usize| match (n, 2.0 * nodes[i] - 1.0) {
            (0, _) => nodes[i],
            (_, x) => (legendre(n + 1, x) - legendre(n - 1, x)) / (4 * n + 2) as f64,
        };
        Self { nodes, integral: SMatrix::<f64, STAGES, STAGES>::from_fn(primitive) * values.try_inverse().unwrap() }
    }

    fn interpolate(&self, values: &Stages, t: f64) -> f64 {
        let lagrange = |i: usize| {
            (0..STAGES)
                .filter(|&j| j != i)
                .map(|j| (t - self.nodes[j]) / (self.nodes[i] - self.nodes[j]))
                .product::<f64>()
        };
        (0..STAGES).map(|i| values[i] * lagrange(i)).sum()
    }

    /// The same slope on another span.
    fn restrict(&self, old: &Element, from: f64, to: f64) -> Element {
        let at = |t: f64| self.interpolate(&old.slopes, (from - old.from + (to - from) * t) / (old.to - old.from));
        Element { from, to, slopes: self.nodes.map(at) }
    }
}

/// The slopes at an element's nodes for a unit of u and of p at its start, of the source, and of λ; and the same for the
/// rise of u across it.
struct Response {
    slopes: SMatrix<f64, STAGES, 4>,
    rise: SMatrix<f64, 1, 4>,
}

impl Line<'_> {
    fn law(&self, x: f64, d: f64) -> f64 {
        let Terms { b, sigma, .. } = (self.terms)(x, x);
        (0.5 * sigma * sigma / ((self.q - 1.0) * b * d)).powf((self.q - 1.0).recip())
    }

    /// The coefficients, the whole drift and the whole running cost at the point `t` of an element.
    fn controlled(&self, element: &Element, t: f64, p: f64) -> (Terms, f64, f64) {
        let x = element.from + (element.to - element.from) * t;
        let terms = (self.terms)(x, 0.5 * (element.from + element.to));
        let curvature =
            if self.dimension > 1 { 0.5 * terms.sigma.powi(2) * (self.dimension - 1) as f64 / x } else { 0.0 };
        let drift = terms.mu + curvature - terms.b * self.q * p.abs().powf(self.q - 1.0) * p.signum();
        let cost = terms.f + (self.q - 1.0) * terms.b * p.abs().powf(self.q);
        (terms, drift, cost)
    }

    /// Turns an element along its drift, and solves on it.
    fn respond(&self, rule: &Radau, element: &mut Element) -> Response {
        let drift = self.controlled(element, rule.nodes[3], element.slopes[3]).1;
        let leaves_centre = self.dimension > 1 && element.from == 0.0;
        if drift * (element.to - element.from) < 0.0 && !leaves_centre {
            *element = rule.restrict(element, element.to, element.from);
        }
        let integral = rule.integral * (element.to - element.from);
        let (mut rates, mut sources) = (SMatrix::<f64, STAGES, STAGES>::zeros(), SMatrix::<f64, STAGES, 4>::zeros());
        for i in 0..STAGES {
            let (terms, drift, cost) = self.controlled(element, rule.nodes[i], element.slopes[i]);
            let noise = 0.5 * terms.sigma * terms.sigma;
            rates.set_row(i, &(integral.row(i) * (terms.a / noise)));
            rates[(i, i)] -= drift / noise;
            sources.set_row(i, &(SMatrix::<f64, 1, 4>::new(terms.a, 0.0, -cost, 1.0) / noise));
        }
        let mut right = integral * sources;
        right.column_mut(1).fill(1.0);
        let slopes = (SMatrix::identity() - integral * rates).lu().solve(&right).unwrap_or_default();
        Response { slopes, rise: integral.row(STAGES - 1) * slopes }
    }

    /// The exponent by which the discount makes a disturbance grow across an element.
    fn growth(&self, rule: &Radau, element: &Element) -> f64 {
        let (Terms { a, sigma, .. }, drift, _) = self.controlled(element, rule.nodes[3], element.slopes[3]);
        2.0 * a * (element.to - element.from).abs() / (drift.abs() + (drift * drift + 2.0 * a * sigma * sigma).sqrt())
    }

    /// The node at which the density of the controlled process is greatest.
    fn well(&self, rule: &Radau, elements: &[Element]) -> usize {
        let rise = |element: &Element| {
            let rate = |i: usize| {
                let (terms, drift, _) = self.controlled(element, rule.nodes[i], element.slopes[i]);
                rule.integral[(STAGES - 1, i)] * drift / terms.sigma.powi(2)
            };
            (0..STAGES).map(rate).sum::<f64>() * (element.to - element.from).abs()
        };
        // The first element of a radial problem reaches the centre, where the drift is infinite.
        let logs = elements[1..elements.len() - 1]
            .iter()
            .scan(0.0, |log, element| Some(std::mem::replace(log, *log + rise(element))));
        1 + logs.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(k, _)| k)
    }

    /// One step of policy iteration. Gives u and p at the ends of the elements, and λ.
    ///
    /// Both ends are eliminated toward the node `meeting`, where the process rests, so that its size at the walls costs no digits.
    fn step(&self, rule: &Radau, elements: &mut [Element], meeting: usize) -> (Vec<[f64; 2]>, f64) {
        let responses: Vec<Response> = elements.iter_mut().map(|element| self.respond(rule, element)).collect();
        let n = elements.len();
        let [first, last] = [elements[0].from.min(elements[0].to), elements[n - 1].from.max(elements[n - 1].to)];
        // A row has the factors of u, p and λ at one node, the same at the next, and the right side.
        let sweep = |order: Vec<usize>, law: f64, rightward: bool| {
            let (outward, gap) = if rightward { (-1.0, first - self.ends[0]) } else { (1.0, self.ends[1] - last) };
            let mut open = match self.walls[usize::from(!rightward)] {
                End::Constraint => Row::ith(1, 1.0) + Row::ith(6, law),
                End::Exit(cost) => Row::ith(0, 1.0) + Row::ith(1, outward * gap) + Row::ith(6, cost),
                End::Reflecting(cost) => Row::ith(1, outward) + Row::ith(6, cost),
            };
            let mut pivots = Vec::new();
            for (element, Response { slopes, rise }) in order.into_iter().map(|k| (&elements[k], &responses[k])) {
                let (start, end) = if (element.to > element.from) == rightward { (0, 3) } else { (3, 0) };
                let row = |of: [f64; 4], unknown: usize| {
                    let mut row = Row::zeros();
                    (row[start], row[start + 1], row[2], row[6], row[end + unknown]) =
                        (-of[0], -of[1], -of[3], of[2], 1.0);
                    row
                };
                let (of_p, width) =
                    (row(slopes.row(STAGES - 1).transpose().into(), 1), (element.to - element.from).abs());
                let of_u = row([1.0 + rise[0], rise[1], rise[2], rise[3]], 0) / width;
                let scale = open[1].abs().max(open[0].abs() * width).max(1e-100 * open[2].abs());
                // The condition from the wall must be among the pivots. Without it, the way back would follow a growing mode.
                let open_first = open * (MOST_GROWTH.exp() / scale);
                let mut rows = [open_first, of_p, of_u, Row::ith(5, 1e100) - Row::ith(2, 1e100)];
                eliminate(&mut rows);
                pivots.push([rows[0], rows[1], rows[2]]);
                open = Row::from([rows[3][3], rows[3][4], rows[3][5], 0.0, 0.0, 0.0, rows[3][6]]);
            }
            (open / open.rows(0, 3).amax(), pivots)
        };
        let lower = if self.dimension > 1 { 0.0 } else { -self.law(first, first - self.ends[0]) };
        let sweeps = [
            sweep((0..meeting).collect(), lower, true),
            sweep((meeting..n).rev().collect(), self.law(last, self.ends[1] - last), false),
        ];
        // An ergodic u is free, and a discounted one has no λ.
        let mut rows = [sweeps[0].0, sweeps[1].0, Row::ith(if self.ergodic { 0 } else { 2 }, 1.0)];
        eliminate(&mut rows);
        let back = |next: &mut [f64; 3], rows: &[Row; 3]| {
            let mut all = Row::from([0.0, 0.0, 0.0, next[0], next[1], next[2], -1.0]);
            (0..3).rev().for_each(|k| all[k] = -rows[k].dot(&all) / rows[k][k]);
            *next = [all[0], all[1], all[2]];
            Some([all[0], all[1]])
        };
        let mut middle = [0.0; 3];
        back(&mut middle, &rows);
        let [mut left, right] = sweeps.map(|(_, pivots)| pivots.iter().rev().scan(middle, back).collect::<Vec<_>>());
        left.reverse();
        let nodes = [left, vec![[middle[0], middle[1]]], right].concat();
        for (k, (element, response)) in elements.iter_mut().zip(&responses).enumerate() {
            let [u, p] = nodes[k + usize::from(element.to < element.from)];
            element.slopes = response.slopes * SVector::from([u, p, 1.0, middle[2]]);
        }
        (nodes, middle[2])
    }

    /// u at the `points`, which must include every kink and step. `None` if the iteration does not settle.
    pub fn solve(&self, points: &[f64], accuracy: f64) -> Option<Profile> {
        let schedules = [[0.1, 0.85], [0.1, 0.97], [3.0, 0.97], [0.1, 0.6], [3.0, 0.993]];
        schedules.into_iter().find_map(|schedule| self.solve_at_pace(points, accuracy, schedule))
    }

    /// The added noise starts at the inverse Péclet number `first`, and its share `pace` is kept from one step to the next.
    fn solve_at_pace(&self, points: &[f64], accuracy: f64, [first, pace]: [f64; 2]) -> Option<Profile> {
        let (rule, [low, high]) = (Radau::new(), self.ends);
        let length = high - low;
        let gaps = std::iter::successors(Some(0.4 * length), |gap| {
            Some(0.5 * gap).filter(|&gap| gap > RIM * length.max(high.abs()).max(low.abs()))
        });
        let mut stops: Vec<f64> = gaps
            .flat_map(|gap| [high - gap, if self.dimension > 1 { low + gap.max(0.05 * length) } else { low + gap }])
            .collect();
        stops.extend(points.iter().chain((self.dimension > 1).then_some(&low)));
        stops.sort_by(f64::total_cmp);
        stops.dedup();
        // Noise is added at first, and falls with each step, so that no iterate has sharper layers than the solution.
        let carried = |x: &f64| {
            let Terms { a, b, f, mu, .. } = (self.terms)(*x, *x);
            length * (mu.abs() + a * length + b * (f.abs() / b).powf(1.0 - 1.0 / self.q))
        };
        let added = Cell::new(first * points.iter().map(carried).fold(0.0, f64::max));
        let least = points.iter().map(|&x| (self.terms)(x, x).sigma.powi(2)).fold(f64::INFINITY, f64::min);
        let noisier = |x: f64, side: f64| {
            let terms = (self.terms)(x, side);
            Terms { sigma: (terms.sigma.powi(2) + added.get()).sqrt(), ..terms }
        };
        let line = Line { terms: &noisier, ..*self };
        let guess = |x: f64| {
            let [below, above] = if self.dimension > 1 { [high + x, high - x] } else { [x - low, high - x] };
            let [lower, upper] = self.walls.map(|wall| f64::from(wall == End::Constraint));
            let pull = upper / above - lower / below;
            line.law(x, 1.0 / pull.abs()) * pull.signum()
        };
        let element = |pair: &[f64]| Element {
            from: pair[0],
            to: pair[1],
            slopes: rule.nodes.map(|t| guess(pair[0] + (pair[1] - pair[0]) * t)),
        };
        let mut elements: Vec<Element> = stops.windows(2).map(element).collect();
        let mut change = 1.0_f64;
        for _ in 0..1500 + (30.0 / (1.0 - pace)) as usize {
            let upper = |element: &Element| element.from.max(element.to);
            let meeting = line.well(&rule, &elements);
            let mut next = elements.clone();
            let (nodes, lambda) = line.step(&rule, &mut next, meeting);
            let lowest = (1..next.len()).min_by(|&i, &j| nodes[i][0].total_cmp(&nodes[j][0]))?;
            let value = |x: &f64| nodes[next.partition_point(|element| upper(element) <= *x)][0];
            let values: Vec<f64> =
                points.iter().map(|x| value(x) - if self.ergodic { value(&points[0]) } else { 0.0 }).collect();
            let mut rises: Vec<f64> = points.iter().map(|x| value(x) - nodes[lowest][0]).collect();
            rises.sort_by(f64::total_cmp);
            let range = rises[rises.len() * 3 / 4].max(0.01 * line.law(points[0], length) * length);
            let allowed = (1e-3 * change).clamp(accuracy, 1e-4);
            // Whether an element is too coarse, and how much its slope has changed.
            let judge = |k: usize| {
                let (Element { from, to, slopes }, [u, p]) =
                    (&next[k], nodes[k + usize::from(next[k].to < next[k].from)]);
                let (defect, width) = ((rule.interpolate(slopes, 0.0) - p).abs(), (to - from).abs());
                // The nodes are rounded, which shows in the last elements; their errors fade long before any point.
                let depth = (high - from).min(if self.dimension > 1 { length } else { from - low }) / length;
                let allowed = allowed.max(1e-5 * (1e-7 / depth).min(1.0));
                // An exponentially small λ hangs on slopes that are as small.
                let size = if self.ergodic {
                    range.min(lambda.abs() * length * length / least)
                } else {
                    u.abs().min(range).max(1e-5 * range)
                };
                let scale = slopes.amax() + 0.1 * size / length + 1e-14 * u.abs() / width / allowed;
                let step = (slopes - rule.restrict(&elements[k], *from, *to).slopes).amax();
                let is_stiff = line.growth(&rule, &next[k]) > MOST_GROWTH;
                ((defect > allowed * scale || is_stiff) && width > RIM * length, step / scale)
            };
            let (coarse, steps): (Vec<bool>, Vec<f64>) = (0..next.len()).map(judge).unzip();
            if coarse.contains(&true) {
                (elements.len() < 6000).then_some(())?;
                let split = |(element, &coarse): (&Element, &bool)| {
                    let (ends, middle) =
                        ([element.from.min(element.to), upper(element)], 0.5 * (element.from + element.to));
                    if coarse {
                        vec![rule.restrict(element, ends[0], middle), rule.restrict(element, middle, ends[1])]
                    } else {
                        vec![element.clone()]
                    }
                };
                elements = elements.iter().zip(&coarse).flat_map(split).collect();
                continue;
            }
            change = steps.into_iter().fold(0.0, f64::max);
            (change.is_finite() && lambda.is_finite()).then_some(())?;
            if change < 100.0 * accuracy && allowed == accuracy && added.get() == 0.0 {
                return Some(Profile { values, lambda });
            }
            // A kink of u moves only by its own width in a step, so the noise waits for one that is still on its way.
            if added.get() > 0.0 && change < 0.3 {
                added.set(if added.get() > 0.2 * least { pace * added.get() } else { 0.0 });
                change = 1.0;
            }
            elements = next;
        }
        None
    }
}
