//! Measuring the law on every face, from the values of the coefficients.

use blowup_mesh::{BoundaryPoint, Domain, InputError, Vec3, show_point};

use super::ray::{Ray, leading, near};
use super::{FaceLaw, Law, MEASURED_EXPONENT, least_gap, merge};
use crate::{Equation, Site, Walls};

/// The constants are followed to their extremes on about this many facets. On more, the samples lie close enough.
const MOST_SEARCHED: usize = 200;

/// Measures the law, and refuses coefficients for which there is none. `growth` bounds h(s)/s^q for large s.
pub(crate) fn measure(
    domain: &Domain,
    equation: &Equation,
    growth: [f64; 2],
    walls: Option<&Walls>,
) -> Result<Law, InputError> {
    gather(domain, equation, growth, walls, &|ray| ray.check())
}

/// The same for a problem that was solved before, whose terms are not judged again.
pub(crate) fn describe(
    domain: &Domain,
    equation: &Equation,
    growth: [f64; 2],
    ergodic: bool,
) -> Result<Law, InputError> {
    gather(domain, equation, growth, None, &|_| Ok(())).map(|law| Law { ergodic, ..law })
}

fn gather(
    domain: &Domain,
    equation: &Equation,
    growth: [f64; 2],
    walls: Option<&Walls>,
    check: &dyn Fn(&Ray) -> Result<(), InputError>,
) -> Result<Law, InputError> {
    let (mut faces, mut is_even): (Vec<Option<FaceLaw>>, bool) = (Vec::new(), true);
    let is_constraint = |facet: usize| walls.is_none_or(|walls| walls.part(false).contains(facet));
    let mut samples = domain.boundary_samples(if domain.has_many_facets() { 1 } else { 3 });
    samples.retain(|(facet, _)| is_constraint(*facet));
    let measure = |(facet, at): &(usize, BoundaryPoint)| {
        let ray = Ray::new(domain, equation, growth, at)?;
        check(&ray).map(|()| (domain.face_of(*facet), ray.law()))
    };
    for (face, found) in equation.in_bulk(domain, || samples.iter().map(measure).collect::<Result<Vec<_>, _>>())? {
        faces.resize(faces.len().max(face + 1), None);
        let known = faces[face].as_ref().filter(|known| !(known.is_usual() && found.is_usual()));
        if known.is_some_and(|known| {
            (known.gamma - found.gamma).abs() > MEASURED_EXPONENT || known.of_exponential != found.of_exponential
        }) {
            return Err(uneven(equation, &found, "its rate changes along the face"));
        }
        is_even &= found.has_limit && faces[face].as_ref().is_none_or(|known| known.beta == found.beta);
        faces[face] = Some(match faces[face].take() {
            Some(known) => merge(known, found),
            None => found,
        });
    }
    let l = if growth[0] == growth[1] { growth[0] } else { (growth[0] * growth[1]).sqrt() };
    let stand_in = faces.iter().flatten().next().cloned().unwrap_or_else(FaceLaw::neutral);
    faces.resize((0..domain.facets()).map(|facet| domain.face_of(facet) + 1).max().unwrap_or(1), None);
    let faces = faces.into_iter().map(|face| face.unwrap_or_else(|| stand_in.clone())).collect();
    let walls = walls.map_or_else(Vec::new, |walls| walls.numbers().into());
    let mut law = Law { q: equation.q, l, growth, ergodic: false, faces, walls, dear_exits: Vec::new() };
    if is_even && domain.dimension() > 1 {
        widen_constants(domain, equation, &is_constraint, &mut law);
    }
    law.faces.iter().filter(|face| !face.is_usual()).try_for_each(|face| check_along(domain, equation, face))?;
    Ok(law)
}

fn uneven(equation: &Equation, face: &FaceLaw, cause: &str) -> InputError {
    let key = if equation.hamiltonian.is_some() {
        "hamiltonian"
    } else if equation.g.is_some() {
        "g"
    } else {
        "f"
    };
    let message = format!("the boundary law on the face through {} cannot be found: {cause}", show_point(&face.at));
    InputError::new(key, message, "make that wall, or the part of it where this happens, an exit or a reflecting one")
}

/// Refuses a law along the normal where that is not the whole story.
fn check_along(domain: &Domain, equation: &Equation, face: &FaceLaw) -> Result<(), InputError> {
    /// The constant has a pole if it varies by this factor, and counts as varying beyond the second.
    const POLE: f64 = 1e8;
    const VARIES: f64 = 1.0 + 1e-4;
    /// H is compared at these gaps.
    const GAPS: [f64; 2] = [1e-4, 1e-7];
    let [least, most] = face.slope_constant();
    if most > POLE * least {
        return Err(uneven(equation, face, "at some point of it, the terms that hold the state in vanish"));
    }
    let (facet, xi, _) = domain.polar(&domain.to_local(&face.at));
    let at = domain.boundary(facet, xi);
    let (normal, dimension) = (at.normal(domain.dimension()), domain.dimension());
    // Where the constant varies, u's slope along the wall is like u itself.
    let leads = |tangent: Vec3| {
        let share = |gap: f64| {
            let (site, depth) = (Site::new(domain, &near(domain, &at, gap)), gap * normal.dot(&at.spoke()));
            let (slope, b) = (most * depth.powf(-face.gamma - 1.0), equation.b.at(&site));
            let with = |side: f64| equation.gradient_value(&site, b, &((normal + tangent * (side * gap)) * slope));
            (with(1.0).max(with(-1.0)) - with(0.0)) * depth / slope
        };
        share(GAPS[1]) > 0.5 * share(GAPS[0]).abs()
    };
    let mut tangents =
        (0..dimension).filter_map(|axis| (Vec3::ith(axis, 1.0) - normal * normal[axis]).try_normalize(0.1));
    if face.gamma > 0.0 && most > VARIES * least && equation.hamiltonian.is_some() && tangents.any(leads) {
        return Err(uneven(equation, face, "the slope along the wall would outweigh that along the normal in H"));
    }
    Ok(())
}

/// Follows each face's constant from its samples to its least and its greatest value, by a compass search.
fn widen_constants(domain: &Domain, equation: &Equation, is_constraint: &dyn Fn(usize) -> bool, law: &mut Law) {
    /// At a corner there is no limit along the normal, so the search keeps this share of a facet clear of its ends.
    const MARGIN: f64 = 1e-4;
    const SMOOTH_MARGIN: f64 = 1e-9;
    /// Constants that differ by less than this share are rounding.
    const SAME: f64 = 1e-6;
    /// The search ends at this stride, where a smooth extreme has five digits.
    const FINEST: f64 = 1e-3;
    let margin = if domain.has_corners() { MARGIN } else { SMOOTH_MARGIN };
    let (dimension, l) = (domain.dimension(), law.l);
    for facet in
        (0..domain.facets()).step_by(domain.facets().div_ceil(MOST_SEARCHED)).filter(|&facet| is_constraint(facet))
    {
        let face = &mut law.faces[domain.face_of(facet)];
        let (gamma, beta, general) = (face.gamma, face.beta, (!face.is_usual()).then(|| face.clone()));
        let constant = |xi: [f64; 2]| {
            let at = domain.boundary(facet, xi);
            let (normal, x) = (at.normal(dimension), near(domain, &at, least_gap(domain, &at)));
            let site = Site::new(domain, &x);
            if let Some(face) = &general {
                let depth = normal.dot(&(at.point - x));
                return face.slope(equation, &site, &normal, depth) * depth.powf(gamma + 1.0)
                    / if gamma == 0.0 { 1.0 } else { gamma.abs() };
            }
            let noise = normal.dot(&(equation.diffusion(dimension, &site) * normal));
            leading(equation.q, gamma, noise, l * equation.b.at(&site) / normal.dot(&(at.point - x)).powf(beta))
        };
        let grid =
            (0..3_usize.pow(dimension as u32 - 1)).map(|k| [k % 3, k / 3].map(|i| [0.5, margin, 1.0 - margin][i]));
        let grid: Vec<([f64; 2], f64)> =
            equation.in_bulk(domain, || grid.clone().map(|xi| (xi, constant(xi))).collect());
        for (end, sign) in [(0, -1.0), (1, 1.0)] {
            let better = |a: ([f64; 2], f64), b: ([f64; 2], f64)| if sign * (b.1 - a.1) > SAME * a.1 { b } else { a };
            let (mut best, mut stride) = (grid.iter().copied().fold(grid[0], better), 0.25);
            while stride > FINEST && grid.iter().any(|(_, value)| (value / grid[0].1 - 1.0).abs() > SAME) {
                let step = |k: usize| {
                    std::array::from_fn(|axis| {
                        (best.0[axis] + f64::from(axis == k / 2) * [stride, -stride][k % 2]).clamp(margin, 1.0 - margin)
                    })
                };
                let trials = || (0..2 * (dimension - 1)).map(step).map(|xi| (xi, constant(xi))).fold(best, better);
                (best, stride) = (equation.in_bulk(domain, trials), 0.5 * stride);
            }
            face.constant[end] = better((best.0, face.constant[end]), best).1;
        }
    }
}
