//! Random problems with a general Hamiltonian, an absorption or a singular source, each made from its solution.

use blowup_formula::{Formula, Scope};

use crate::cases::{Case, Truth};
use crate::draw::Draw;

const AXES: [&str; 3] = ["x", "y", "z"];

pub fn draw(seed: u64) -> Case {
    let mut draw = Draw::new(seed ^ 0x6571_7561_7469);
    let dimension = [1, 1, 1, 2, 2, 2, 2, 2, 2, 3][draw.below(10) as usize];
    let tolerance = [1e-3, 1e-4, 1e-5, 1e-6, 1e-6][draw.below(if dimension == 3 { 2 } else { 5 }) as usize];
    let mut model = Model::new(draw, dimension);
    let family = match seed % 8 {
        0 => model.power_absorption(),
        1 => model.exponential_absorption(),
        2 | 3 => model.general_hamiltonian(),
        4 => model.singular_source(),
        5 => model.powers_by_face(),
        _ => model.open_walls(),
    };
    let (text, truth) = model.finish();
    Case { family, text, tolerance, truth }
}

/// A problem in the making. Its parts are formulas, and f is what is left when u is put into the others.
struct Model {
    draw: Draw,
    radii: Vec<f64>,
    is_box: bool,
    sigma: Vec<Vec<f64>>,
    walls: String,
    u: String,
    a: f64,
    b: String,
    q: f64,
    hamiltonian: Option<String>,
    /// g is the first of these times the second, in which U stands for u.
    g: Option<(String, String)>,
}

impl Model {
    fn new(mut draw: Draw, dimension: usize) -> Self {
        let radii = (0..dimension).map(|_| draw.rounded(0.6, 1.6)).collect();
        let (level, skew) = (draw.rounded(0.5, 2.0), if draw.chance(0.5) { 0.4 } else { 0.0 });
        let mut entry = |i: usize, j: usize| match j.cmp(&i) {
            std::cmp::Ordering::Less => level * skew * draw.between(-1.0, 1.0),
            std::cmp::Ordering::Equal => level,
            std::cmp::Ordering::Greater => 0.0,
        };
        let sigma = (0..dimension).map(|i| (0..dimension).map(|j| entry(i, j)).collect()).collect();
        let a = if draw.chance(0.3) { 0.0 } else { draw.rounded(0.1, 5.0) };
        let (walls, u, b) = (String::new(), String::new(), "0".into());
        Self { draw, radii, is_box: false, sigma, walls, u, a, b, q: 2.0, hamiltonian: None, g: None }
    }

    fn names(&self) -> &'static [&'static str] {
        &AXES[..self.radii.len()]
    }

    fn sum(&self, term: impl FnMut(usize) -> String) -> String {
        format!("({})", (0..self.radii.len()).map(term).collect::<Vec<_>>().join(" + "))
    }

    fn derivative(&self, of: &str, axis: usize) -> String {
        let formula = Formula::parse(of, &Scope::new(self.names())).unwrap();
        format!("({})", formula.derivative(axis).text(self.names()).unwrap())
    }

    fn noise(&self, i: usize, j: usize) -> f64 {
        0.5 * self.sigma[i].iter().zip(&self.sigma[j]).map(|(a, b)| a * b).sum::<f64>()
    }

    /// It vanishes on the ellipsoid.
    fn v(&self) -> String {
        format!("(1 - {})", self.sum(|i| format!("({} / {:?})^2", AXES[i], self.radii[i])))
    }

    /// ∇v·A∇v on the ellipsoid, and positive within.
    fn normal_noise(&self) -> String {
        let slope = |i: usize| self.derivative(&self.v(), i);
        let square = self.sum(|i| self.sum(|j| format!("({:?}) * {} * {}", self.noise(i, j), slope(i), slope(j))));
        format!("({square} + {})", self.v())
    }

    fn linear(&mut self, names: &[&str]) -> String {
        let terms: Vec<String> =
            names.iter().map(|name| format!("({:?}) * {name}", self.draw.between(-1.2, 1.2))).collect();
        format!("({})", terms.join(" + "))
    }

    /// One of so many kinds, or in a solid of the first ones, which are `smooth`. A kink of H or g is one of the f that is
    /// made from it, and a curved kink of f in a solid is beyond the budget of work.
    fn kind(&mut self, all: u32, smooth: u32) -> u32 {
        self.draw.below(if self.radii.len() == 3 { smooth } else { all })
    }

    /// Positive.
    fn smooth(&mut self) -> String {
        format!("({:?} + sin{} / 2)", self.draw.between(1.0, 3.0), self.linear(self.names()))
    }

    /// At 1 the leading terms cancel. Above that, f is as singular as they are.
    fn excess(&mut self) -> f64 {
        if self.draw.chance(0.7) { 1.0 } else { 1.0 + self.draw.rounded(0.2, 3.0) }
    }

    fn power_absorption(&mut self) -> &'static str {
        let (p, k) = (1.0 + self.draw.rounded(0.6, 4.0), self.draw.rounded(0.3, 3.0));
        let gamma = 2.0 / (p - 1.0);
        self.u = format!("{k:?} * {}^(-{gamma:?}) + {}", self.v(), self.smooth());
        let factor = self.excess() * gamma * (gamma + 1.0) / k.powf(p - 1.0);
        self.g = Some((format!("{factor:?} * {}", self.normal_noise()), format!("U^{p:?}")));
        if self.draw.chance(0.4) {
            // The gradient term stays below g by at least half a power of d.
            self.q = 1.0 + self.draw.between(0.2, 0.5) / (gamma + 1.0);
            self.b = format!("{:?}", self.draw.rounded(0.1, 1.0));
        }
        "power absorption"
    }

    fn exponential_absorption(&mut self) -> &'static str {
        let (rate, smooth) = (self.draw.rounded(0.3, 3.0), self.smooth());
        // g takes this share of the balance, or lags behind the gradient term.
        let share = [1.0, 1.0, 0.5, 0.0][self.draw.below(4) as usize];
        let k = if share > 0.0 { 2.0 } else { self.draw.between(0.3, 1.4) } / rate;
        self.u = format!("{smooth} - {k:?} * ln{}", self.v());
        let (factor, noise) = (k * if share > 0.0 { share * self.excess() } else { 1.0 }, self.normal_noise());
        self.g = Some((format!("{factor:?} * {noise}"), format!("exp({rate:?} * (U - {smooth}))")));
        if share < 1.0 {
            let square = self.sum(|i| self.derivative(&self.v(), i) + "^2");
            self.b = format!("{:?} * {noise} / ({square} + {})", (1.0 - share) / k, self.v());
        }
        "exponential absorption"
    }

    /// Convex, positive, and homogeneous of the degree q.
    fn homogeneous(&mut self, q: f64) -> String {
        let slopes = &["px", "py", "pz"][..self.radii.len()];
        let weights: Vec<[f64; 2]> = slopes.iter().map(|_| [0; 2].map(|_| self.draw.rounded(0.4, 2.5))).collect();
        let (edge, kind) = (self.linear(slopes), self.kind(4, 2));
        let squares = self.sum(|i| format!("{:?} * {}^2", weights[i][0], slopes[i]));
        let sided = |i: usize| {
            let ([up, down], p) = (weights[i], slopes[i]);
            format!("{up:?} * max({p}, 0)^{q:?} + {down:?} * max(-{p}, 0)^{q:?}")
        };
        match kind {
            0 | 1 => format!("({squares} + {edge}^2)^{:?}", 0.5 * q),
            2 => format!("{squares}^{:?} + max({edge}, 0)^{q:?}", 0.5 * q),
            _ => self.sum(sided),
        }
    }

    fn hamiltonian_at(&self, slope: impl Fn(usize) -> String) -> String {
        let plain = || format!("{}^{:?}", self.sum(|i| format!("p{}^2", AXES[i])), 0.5 * self.q);
        let text = format!("({})", self.hamiltonian.clone().unwrap_or_else(plain));
        (0..self.radii.len()).fold(text, |text, i| text.replace(&format!("p{}", AXES[i]), &slope(i)))
    }

    /// The function of `v` whose derivative is −k v^−(γ + 1).
    fn profile(v: &str, k: f64, gamma: f64) -> String {
        if gamma == 0.0 { format!("(-{k:?} * ln{v})") } else { format!("({:?} * {v}^(-{gamma:?}))", k / gamma) }
    }

    fn power(&mut self) -> (f64, f64) {
        let q = if self.draw.chance(0.5) { 2.0 } else { self.draw.between(1.4, 1.9) };
        (q, (2.0 - q) / (q - 1.0))
    }

    /// Sets u to grow like the paper's law, and b so that it does.
    fn balance_gradient(&mut self, gamma: f64, excess: f64) {
        let (k, v) = (self.draw.rounded(0.3, 3.0), self.v());
        self.u = format!("{} + {}", Self::profile(&v, k, gamma), self.smooth());
        let along = self.hamiltonian_at(|i| format!("(-{k:?} * {})", self.derivative(&v, i)));
        self.b = format!("{:?} * {} / ({along} + {v})", excess * k * (gamma + 1.0), self.normal_noise());
    }

    fn general_hamiltonian(&mut self) -> &'static str {
        let ((q, gamma), excess) = (self.power(), self.excess());
        self.hamiltonian = Some(self.homogeneous(q));
        self.balance_gradient(gamma, excess);
        "general Hamiltonian"
    }

    fn singular_source(&mut self) -> &'static str {
        let (q, gamma) = self.power();
        self.q = q;
        if self.draw.chance(0.5) {
            let excess = 1.0 + self.draw.rounded(0.1, 5.0);
            self.balance_gradient(gamma, excess);
            return "critical source";
        }
        let (k, gamma) = (self.draw.rounded(0.3, 3.0), gamma + self.draw.between(0.5, 1.5));
        self.u = format!("{} + {}", Self::profile(&self.v(), k, gamma), self.smooth());
        self.b = format!("{:?}", self.draw.rounded(0.3, 3.0));
        "supercritical source"
    }

    /// On a box, with a power for each axis.
    fn powers_by_face(&mut self) -> &'static str {
        let dimension = self.radii.len();
        let along = |i: usize| {
            let ((q, gamma), k, r) = (self.power(), self.draw.rounded(0.3, 3.0), self.radii[i]);
            let weight = (gamma + 1.0) * self.noise(i, i) * (2.0 / r).powf(2.0 - q) * k.powf(1.0 - q);
            let v = format!("(1 - ({} / {r:?})^2)", AXES[i]);
            (Self::profile(&v, k, gamma), format!("{weight:?} * abs(p{})^{q:?}", AXES[i]))
        };
        let parts: Vec<(String, String)> = (0..dimension).map(along).collect();
        self.u = format!("{} + {}", self.sum(|i| parts[i].0.clone()), self.smooth());
        (self.hamiltonian, self.b, self.is_box) = (Some(self.sum(|i| parts[i].1.clone())), "1".into(), true);
        "powers by face"
    }

    /// On a box, with controls that may be bounded or one-sided.
    fn open_walls(&mut self) -> &'static str {
        let slopes = &["px", "py", "pz"][..self.radii.len()];
        self.u = format!("{} + {}^2 / 2", self.smooth(), self.linear(self.names()));
        let squares = self.sum(|i| format!("{}^2", slopes[i]));
        self.hamiltonian = Some(match self.kind(5, 2) {
            0 => format!("sqrt(1 + {squares}) - 1"),
            4 => self.sum(|i| format!("if(abs({0}) < 1, {0}^2 / 2, abs({0}) - 1 / 2)", slopes[i])),
            2 => self.sum(|i| format!("min({}, 0)^2", slopes[i])),
            3 => format!("abs{}", self.linear(slopes)),
            _ => self.homogeneous(2.0),
        });
        (self.b, self.is_box) = (format!("{:?}", self.draw.rounded(0.05, 0.5)), true);
        let absorption = ["U^3", "exp(U)", "U * abs(U)", "max(U - 2, 0)"].get(self.kind(4, 2) as usize);
        let absorption = absorption.filter(|_| self.draw.chance(0.5));
        // Where a = 0 and g is flat, u would be known only up to a constant.
        if self.a == 0.0 && absorption.is_some_and(|g| g.starts_with("max")) {
            self.a = 1.0;
        }
        self.g = absorption.map(|g| (format!("{:?}", self.draw.rounded(0.1, 2.0)), g.to_string()));
        for face in 0..2 * slopes.len() {
            let (axis, side) = (face / 2, [-1.0, 1.0][face % 2]);
            let at: Vec<f64> = (0..slopes.len()).map(|i| if i == axis { side * self.radii[i] } else { 0.0 }).collect();
            let (kind, cost) = match self.draw.chance(0.4) {
                true => ("exit", self.u.clone()),
                false => ("reflecting", format!("({side:?}) * {}", self.derivative(&self.u, axis))),
            };
            self.walls += &format!("[[wall]]\nkind = '{kind}'\ncost = '{cost}'\nat = {at:?}\n");
        }
        "open walls"
    }

    fn finish(mut self) -> (String, Truth) {
        let mu: Vec<f64> = self.names().iter().map(|_| self.draw.between(-1.0, 1.0)).collect();
        let is_ergodic = self.a == 0.0 && self.g.is_none() && !self.walls.contains("exit");
        let lambda = is_ergodic.then(|| self.draw.rounded(0.5, 5.0));
        let Self { radii, sigma, walls, u, a, b, q, .. } = &self;
        let slope = |i: usize| self.derivative(u, i);
        let diffusion =
            self.sum(|i| self.sum(|j| format!("({:?}) * {}", self.noise(i, j), self.derivative(&slope(i), j))));
        let drift = self.sum(|i| format!("({:?}) * {}", mu[i], slope(i)));
        let g = |u: &str| self.g.as_ref().map(|(factor, g)| format!("{factor} * {}", g.replace('U', u)));
        let (steering, absorbed) = (self.hamiltonian_at(slope), g(&format!("({u})")).unwrap_or("0".into()));
        let f = format!(
            "{:?} - {diffusion} - {drift} + {b} * {steering} + {a:?} * ({u}) + {absorbed}",
            lambda.unwrap_or(0.0)
        );
        let domain = match self.is_box || radii.len() == 1 {
            true => {
                format!("shape = 'box'\nlower = {:?}\nupper = {radii:?}", radii.iter().map(|r| -r).collect::<Vec<_>>())
            }
            false => format!("shape = 'ellipsoid'\nsemi_axes = {radii:?}"),
        };
        let gradient = self.hamiltonian.as_ref().map_or(format!("q = {q:?}"), |h| format!("hamiltonian = '{h}'"));
        let g = g("u").map_or(String::new(), |g| format!("g = '{g}'\n"));
        let text = format!(
            "[domain]\n{domain}\n{walls}[equation]\n{gradient}\n{g}a = {a:?}\nb = '{b}'\nf = '{f}'\nsigma = {sigma:?}\nmu = {mu:?}\n"
        );
        let shape =
            blowup_fem::ProblemFile::parse(&format!("[domain]\n{domain}\n[equation]\nq = 2\na = 0"), &[]).unwrap();
        let (domain, exact) = (shape.problem().domain(), Formula::parse(u, &Scope::new(self.names())).unwrap());
        let ends =
            (0..domain.facets()).flat_map(|facet| [0.002, 0.03, 0.4].map(|t| domain.boundary(facet, [t, 0.2]).point));
        let points =
            ends.flat_map(|end| [0.1, 0.35, 0.6, 0.85, 0.95, 0.98, 0.9895].map(|scale| domain.to_user(&(end * scale))));
        (text, Truth::Values(points.map(|x| (x.clone(), exact.eval(&x))).collect(), lambda))
    }
}
