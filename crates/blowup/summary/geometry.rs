//! What domain was read, in words and in JSON, so that a wrong shape shows at a glance.

use blowup_assembly::gauss;
use blowup_mesh::Description;
use blowup_meshfile::is_warning;
use serde::Serialize;

use crate::mesh::HINT;
use crate::{Domain, ProblemFile, Vec3};

/// The Gauss points along a facet: of a solid with few, which are strongly curved; usually; and where each is nearly flat.
const GAUSS_POINTS: [usize; 3] = [16, 8, 3];
const FEW_FACETS: usize = 40;
const MANY_FACETS: usize = 200;
/// The step of central differences along a facet, at which truncation and rounding are both near 1e-11.
const STEP: f64 = 1e-5;
/// The search for an extreme point halves its step so often, which leaves an error near 1e-10.
const HALVINGS: i32 = 17;
/// The digits that are reported in JSON, and in text.
const DIGITS: [i32; 2] = [9, 6];

/// Text from a file without its control characters, which could steer a terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

/// The extent, the faces and the measure of a domain, and what the reader of its file noted.
#[derive(Serialize)]
pub struct Geometry<'a> {
    dimension: usize,
    /// The least and the greatest coordinate along each axis.
    bounds: Vec<[f64; 2]>,
    faces: usize,
    convex: bool,
    holes: usize,
    /// The length, the area or the volume.
    measure: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    format: Option<&'a str>,
    repairs: Vec<&'a str>,
    warnings: Vec<&'a str>,
    hints: Vec<&'a str>,
    /// How far a fitted surface is from the farthest node.
    #[serde(skip_serializing_if = "Option::is_none")]
    deviation: Option<f64>,
}

/// Rounds to so many digits of `scale`.
fn rounded(x: f64, scale: f64, digits: i32) -> f64 {
    let significant = digits + (x.abs().log10().floor() - scale.log10().floor()).clamp(-20.0, 20.0) as i32;
    usize::try_from(significant - 1).map_or(0.0, |decimals| format!("{x:.decimals$e}").parse().unwrap_or(x))
}

impl<'a> Geometry<'a> {
    /// Measures the domain of a problem.
    pub fn of(file: &'a ProblemFile) -> Self {
        let domain = file.problem().domain();
        let notes = file.notes();
        let hints = notes.clone().filter_map(|note| note.strip_prefix(HINT)).collect();
        let (warnings, repairs) = notes.filter(|note| !note.starts_with(HINT)).partition(|note| is_warning(note));
        let (measure, samples) = (measure(domain), samples(domain));
        let bounds = |axis: usize| {
            let [low, high] = [-1.0, 1.0].map(|sign| sign * reach(domain, &samples, &Vec3::ith(axis, sign)));
            [low, high].map(|x| rounded(x + domain.centre()[axis], high - low, DIGITS[0]))
        };
        let faces = (0..domain.facets()).map(|facet| domain.face_of(facet) + 1).max().unwrap_or(0);
        Self {
            dimension: domain.dimension(),
            bounds: (0..domain.dimension()).map(bounds).collect(),
            // The pieces of a curved boundary are not grouped into faces between its corners.
            faces: match domain.dimension() {
                1 => 2,
                _ if faces == 1 && domain.is_convex() && domain.has_corners() => domain.facets(),
                _ => faces,
            },
            convex: domain.is_convex(),
            holes: domain.chains().len() - 1,
            measure: rounded(measure, measure, DIGITS[0]),
            format: file.region().map(|region| &region.format[..]),
            repairs,
            warnings,
            hints,
            deviation: if let Some(Description::Fitted(surface)) = domain.description() {
                Some(surface.deviation())
            } else {
                None
            },
        }
    }

    /// One line, and one more for each note.
    pub fn text(&self) -> String {
        let show = |x: f64, scale: f64| {
            let x = rounded(x, scale, DIGITS[1]);
            if x == 0.0 || (1e-4..1e9).contains(&x.abs()) { x.to_string() } else { format!("{x:e}") }
        };
        let range = |&[low, high]: &[f64; 2]| format!("[{}, {}]", show(low, high - low), show(high, high - low));
        let mut lines = vec![format!(
            "domain      {}D in {}, {} face{}, {}{} {}{}",
            self.dimension,
            self.bounds.iter().map(range).collect::<Vec<_>>().join(" × "),
            self.faces,
            if self.faces == 1 { "" } else { "s" },
            match self.holes {
                0 if self.convex => String::new(),
                0 => "not convex, ".into(),
                1 => "1 hole, ".into(),
                holes => format!("{holes} holes, "),
            },
            ["length", "area", "volume"][self.dimension - 1],
            show(self.measure, self.measure),
            self.format.map_or(String::new(), |format| format!(", from {format}"))
        )];
        lines.extend(self.repairs.iter().map(|repair| format!("repair      {}", printable(repair))));
        lines.extend(self.warnings.iter().map(|warning| format!("warning     {}", printable(warning))));
        lines.extend(self.hints.iter().map(|hint| format!("hint        {hint}")));
        lines.join("\n")
    }
}

/// The sum of the cones from the centre to each facet. In a region some are negative.
fn measure(domain: &Domain) -> f64 {
    let dimension = domain.dimension();
    let (points, weights) = gauss(match domain.facets() {
        ..=FEW_FACETS if dimension == 3 => GAUSS_POINTS[0],
        ..=MANY_FACETS => GAUSS_POINTS[1],
        _ => GAUSS_POINTS[2],
    });
    let line: Vec<(f64, f64)> = points.into_iter().zip(weights).collect();
    let rule = |parameter: usize| if parameter + 1 < dimension { &line[..] } else { &[(0.5, 1.0)] };
    let cone = |facet: usize, [s, t]: [f64; 2]| {
        let at = |ds: f64, dt: f64| domain.boundary(facet, [s + ds, t + dt]).point;
        let along = if dimension > 1 { (at(STEP, 0.0) - at(-STEP, 0.0)) / (2.0 * STEP) } else { Vec3::y() };
        let across = if dimension > 2 { (at(0.0, STEP) - at(0.0, -STEP)) / (2.0 * STEP) } else { Vec3::z() };
        let cone = at(0.0, 0.0).dot(&along.cross(&across)) / dimension as f64;
        if domain.is_convex() { cone.abs() } else { cone }
    };
    let pairs = || rule(0).iter().flat_map(|first| rule(1).iter().map(move |second| (first, second)));
    (0..domain.facets()).flat_map(|facet| pairs().map(move |(&(s, v), &(t, w))| v * w * cone(facet, [s, t]))).sum()
}

/// The corners and the middle of each facet, with their parameters.
fn samples(domain: &Domain) -> Vec<(usize, [f64; 2], Vec3)> {
    let places = [[0.0, 0.0], [1.0, 0.0], [0.5, 0.5], [0.0, 1.0], [1.0, 1.0]];
    let places = &places[..2 * domain.dimension() - 1];
    (0..domain.facets())
        .flat_map(|facet| places.iter().map(move |&xi| (facet, xi, domain.boundary(facet, xi).point)))
        .collect()
}

/// How far the domain reaches from its centre in a direction, by a compass search on the facets that reach farthest.
fn reach(domain: &Domain, samples: &[(usize, [f64; 2], Vec3)], direction: &Vec3) -> f64 {
    // So many facets may meet at the best sample.
    const STARTS: usize = 8;
    let mut starts: Vec<(f64, usize, [f64; 2])> =
        samples.iter().map(|(facet, xi, x)| (x.dot(direction), *facet, *xi)).collect();
    starts.sort_by(|a, b| b.0.total_cmp(&a.0));
    let moves = &[[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]][..2 * (domain.dimension() - 1)];
    let climb = |&(mut best, facet, mut xi): &(f64, usize, [f64; 2])| {
        for step in (1..=HALVINGS).map(|k| 0.5_f64.powi(k)) {
            let mut has_moved = true;
            while std::mem::take(&mut has_moved) {
                for way in moves {
                    let next = [0, 1].map(|k| (xi[k] + step * way[k]).clamp(0.0, 1.0));
                    let found = if next == xi { best } else { domain.boundary(facet, next).point.dot(direction) };
                    if found > best + f64::EPSILON.sqrt() * step * best.abs() {
                        (best, xi, has_moved) = (found, next, true);
                    }
                }
            }
        }
        best
    };
    starts.iter().take(STARTS).map(climb).fold(0.0, f64::max)
}
