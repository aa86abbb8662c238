//! Finding, checking and parametrising a domain that is given as {v > 0}.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::halfspaces::{Outline, Plane};
use super::level_set::{LevelSet, Smooth};
use super::moments::moments;
use super::seams::Round;
use super::{hidden, version_1};
use crate::domain::boundary::{BoundaryMesh, FacetMap};
use crate::domain::creases::{layout, trace::Creases};
use crate::error::{require_dimension, require_finite};
use crate::{Domain, InputError, Mat3, Vec3, bisect, pad, show_point};

impl Domain {
    /// The convex set where `function` is positive. Without a point `inside` it, one is sought uphill from the origin.
    pub fn implicit(function: impl LevelSet, inside: Option<&[f64]>) -> Result<Self, InputError> {
        Self::of_level_set(Arc::new(function), inside)
    }

    fn of_level_set(function: Arc<dyn LevelSet>, inside: Option<&[f64]>) -> Result<Self, InputError> {
        let dimension = function.dimension();
        require_dimension("v", dimension)?;
        let Some(point) = inside else {
            let help = "give a point where v is positive as `center`";
            let seed =
                uphill(&*function).ok_or_else(|| InputError::new("v", "found no point where v is positive", help))?;
            let domain = about(function.clone(), Vec3::zeros(), seed, Origin::Stated)?;
            // The origin chooses a piece as `center` would.
            let other = (dimension == 2 && seed != Vec3::zeros()).then(|| second_piece(&function, &domain)).flatten();
            return other.map_or(Ok(domain.clone()), |other| {
                let [first, second] = [&domain, &other].map(|piece| piece.show_rounded(&Vec3::zeros(), 4));
                let message = format!("the set where v > 0 has one piece around {first}, and another around {second}");
                Err(InputError::new(
                    "v",
                    message,
                    "choose one by a point of it as `center`; give each hole a [[domain.hole]]",
                ))
            });
        };
        require_finite("center", point)?;
        if point.len() != dimension {
            let message = format!("`center` has {} coordinates, but v is a function of {dimension}", point.len());
            return Err(InputError::new("center", message, "give one coordinate for each axis"));
        }
        let v = function.v_and_gradient(&pad(point)).0;
        if v.is_nan() || v <= 0.0 {
            let message = format!("`center` is not inside the domain: v is {v} there");
            return Err(InputError::new(
                "center",
                message,
                "the domain is where v > 0; move the point, or change the sign of v",
            ));
        }
        about(function, Vec3::zeros(), pad(point), Origin::Stated)
    }
}

/// Another bounded piece of a plane set, if a coarse search finds one. Unbounded ones are usual, as in (1 − x²)(1 − y²) > 0.
fn second_piece(function: &Arc<dyn LevelSet>, first: &Domain) -> Option<Domain> {
    /// The search reaches this many widths of the first piece, in steps of this share of one, and tries so many points.
    const WIDTHS: i32 = 12;
    const STEPS: i32 = 4;
    const TRIES: usize = 4;
    let ([low, high], range) = (first.bounds(), -WIDTHS * STEPS..=WIDTHS * STEPS);
    let place = |i: i32, j: i32| (high - low).component_mul(&Vec3::new(i.into(), j.into(), 0.0)) / f64::from(STEPS);
    let grid = range.clone().flat_map(|i| range.clone().map(move |j| place(i, j)));
    let is_other = |x: &Vec3| function.v_and_gradient(&(x + first.centre())).0 > 0.0 && first.gauge(x) > 1.01;
    let mut found: Vec<Vec3> = grid.filter(is_other).collect();
    found.sort_by(|a, b| a.norm().total_cmp(&b.norm()));
    let piece = |x: &Vec3| about(function.clone(), Vec3::zeros(), x + first.centre(), Origin::Stated).ok();
    found.iter().take(TRIES).find_map(piece).filter(|other| first.gauge(&(other.centre() - first.centre())) > 1.0)
}

/// Steps toward the zero of v's linear model, and a little past it.
fn uphill(function: &dyn LevelSet) -> Option<Vec3> {
    let mut x = Vec3::zeros();
    for _ in 0..500 {
        let (v, gradient) = function.v_and_gradient(&x);
        if v > 0.0 {
            return Some(x);
        }
        // At the tip of a cone there is no gradient.
        let gradient =
            if gradient.norm().is_normal() { gradient } else { pad(&[0.3, 0.5, 0.8][..function.dimension()]) };
        x += gradient * (-1.3 * v / gradient.norm_squared()) + gradient.normalize() * 1e-9 * (1.0 + x.norm());
    }
    None
}

/// Where a function comes from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    Stated,
    /// It is fitted to the nodes of a mesh. It is then convex only about as nearly as it fits, and formulas do not see it.
    Fitted,
}

/// Builds the domain around `seed`. The function's coordinates are the user's less `shift`.
pub(super) fn about(
    function: Arc<dyn LevelSet>,
    shift: Vec3,
    seed: Vec3,
    origin: Origin,
) -> Result<Domain, InputError> {
    let dimension = function.dimension();
    let mut shape = Smooth::new(function, seed, 1e-6 * (1.0 + seed.norm()));
    let mut frame = Mat3::identity();
    // Each pass samples along the last one's ellipsoid of inertia, which soon spreads the rays evenly.
    for _ in 0..40 {
        let place = |y: &Vec3| y * shape.ray(&Vec3::zeros(), y, shape.size / y.norm()).0;
        let (centroid, next) = moments(&BoundaryMesh::round(dimension, &frame), [1, 16, 4][dimension - 1], place);
        let size = next[(0, 0)];
        if !(centroid.norm() + next.norm()).is_finite() || next.norm() > 1e7 * next.diagonal().min() {
            return Err(InputError::new(
                "v",
                "the set where v > 0 is unbounded",
                "v must be positive inside and negative outside",
            ));
        }
        let settled = centroid.norm() < 1e-7 * size && (next - frame).norm() < 1e-3 * size;
        // The centroid of a set that is not convex may be outside it; the check below then names the place.
        let middle = if shape.eval(&centroid).0 > 0.0 { shape.origin + centroid } else { shape.origin };
        (shape, frame) = (Smooth::new(shape.function, middle, size), next);
        if settled {
            break;
        }
    }
    let hints = hidden::borders(&shape, &frame);
    let at_hints: Vec<_> = hints.as_flattened().iter().map(|unit| shape.tangent_plane(&(frame * unit))).collect();
    let build = |with_corners: Option<BoundaryMesh>| {
        let rounding = with_corners.as_ref().map(|_| 0.0);
        let boundary = with_corners.unwrap_or_else(|| BoundaryMesh::round(dimension, &frame));
        let mut shape = Smooth::new(shape.function.clone(), shape.origin, shape.size).sampled(&boundary, rounding);
        let centre = shift + shape.origin;
        shape.v_is_distance = origin == Origin::Fitted;
        let checked = if origin == Origin::Stated { check(&shape, &centre, &at_hints) } else { Ok(()) };
        checked.map(|()| Domain::new(shape, boundary, centre))
    };
    if dimension != 2 {
        let smooth = build(None)?;
        if dimension == 1 || !shape.function.may_have_edges() {
            return Ok(smooth);
        }
        return match creased(&shape, &frame, &hints) {
            Edges::Followed(boundary) => Ok(Domain { version_1: Some(Arc::new(smooth)), ..build(Some(boundary))? }),
            Edges::Lost => Ok(Domain { has_lost_edges: true, ..smooth }),
            Edges::None => Ok(smooth),
        };
    }
    let build = |corners: &[f64]| build((!corners.is_empty()).then(|| arcs_between(corners, &frame)));
    let normal = |angle: f64| frame.tr_mul(&shape.ray(&Vec3::zeros(), &direction(&frame, angle), 1.0).1).normalize();
    let (corners, released) = (corner_angles(&normal, &hints), version_1::corner_angles(&normal));
    let version_1 = if corners == released { None } else { build(&released).ok().map(Arc::new) };
    Ok(Domain { version_1, ..build(&corners)? })
}

/// What a search for the edges of a solid has found.
enum Edges {
    None,
    Followed(BoundaryMesh),
    Lost,
}

/// Follows the seams too, if that succeeds.
fn creased(shape: &Smooth, frame: &Mat3, hints: &[[Vec3; 2]]) -> Edges {
    let follow = |round: &Round, hints: &[[Vec3; 2]]| {
        let (surface, tilted) = (|x: &Vec3| round.surface(x), |x: &Vec3| round.tilted(x));
        let Some(creases) = Creases::of(&tilted, hints) else { return Edges::Lost };
        if creases.list.is_empty() {
            return Edges::None;
        }
        let facets = match creases.planes() {
            Some(planes) => polyhedron(&planes, frame),
            None => layout::facets([&surface, &tilted], &creases, frame),
        };
        facets.map_or(Edges::Lost, Edges::Followed)
    };
    let round = Round::new(shape, frame);
    match round.with_seams().map(|(round, arcs)| follow(&round, &[hints, &arcs].concat())) {
        Some(followed @ Edges::Followed(_)) => followed,
        Some(Edges::Lost) => match follow(&round, hints) {
            Edges::None => Edges::Lost,
            without_seams => without_seams,
        },
        _ => follow(&round, hints),
    }
}

/// The facets between some planes, each given by a point and its normal before the `frame` is applied.
fn polyhedron(planes: &[(Vec3, Vec3)], frame: &Mat3) -> Option<BoundaryMesh> {
    let to_round = frame.try_inverse()?;
    let mut planes: Vec<Plane> = (planes.iter())
        .map(|(point, normal)| (frame * point, to_round.tr_mul(normal).normalize()))
        .map(|(point, normal)| Plane { normal, offset: normal.dot(&point) })
        .collect();
    let mut normals: Vec<Vec3> = Vec::new();
    planes.retain(|plane| {
        /// Two creases give one face's normal to this accuracy.
        const SAME: f64 = 1e-7;
        let is_new = normals.iter().all(|known| (known - plane.normal).norm() > SAME);
        normals.push(plane.normal);
        is_new
    });
    let outline = Outline::intersect(3, &planes).ok()?;
    let shift = -outline.origin;
    Some(outline.recentre(&shift).boundary)
}

fn direction(frame: &Mat3, angle: f64) -> Vec3 {
    frame * Vec3::new(angle.cos(), angle.sin(), 0.0)
}

/// Where the normal of a plane domain jumps, as it does when v is a `min` or holds an `abs`.
///
/// The normal of a convex curve only turns one way, so halving every arc over which it turns finds all corners
/// but the faintest. Those may lie between the pairs of directions in `hints`.
fn corner_angles(normal: &dyn Fn(f64) -> Vec3, hints: &[[Vec3; 2]]) -> Vec<f64> {
    /// The least turn that counts as a corner.
    const TURN: f64 = 1e-2;
    /// The same at a hint. A flat between fainter corners is less than 1e-12 of the domain deep.
    const FAINTEST: f64 = 1e-6;
    /// An arc that still turns after this many halvings holds a corner.
    const HALVINGS: usize = 51;
    /// Closer than this, two corners are one that rounding has split.
    const APART: f64 = 1e-9;
    /// A convex curve has room for no more, so this only ends the search on one that is not.
    const MOST_CORNERS: usize = 1000;
    // The offset keeps the samples off the axes, where corners like to be.
    let quarter = |k: u8| [k, k + 1].map(|k| (f64::from(k) + 0.0116) * TAU / 4.0).map(|angle| (angle, normal(angle)));
    let (mut pending, mut corners) = ((0..4).rev().map(|k| (quarter(k), 2)).collect::<Vec<_>>(), Vec::new());
    while let Some(([start, end], depth)) = pending.pop() {
        if (start.1 - end.1).norm() >= TURN && corners.len() < MOST_CORNERS {
            if depth == HALVINGS {
                corners.push(start.0);
            } else {
                let angle = 0.5 * (start.0 + end.0);
                let middle = (angle, normal(angle));
                pending.extend([([middle, end], depth + 1), ([start, middle], depth + 1)]);
            }
        }
    }
    // The offset of the samples is kept, so that the corners stay in their order.
    let angle = |x: Vec3| (x.y.atan2(x.x) - quarter(0)[0].0).rem_euclid(TAU) + quarter(0)[0].0;
    for [first, second] in hints.iter().map(|hint| hint.map(angle)) {
        let (before, after) = (normal(first), normal(second));
        if (before - after).norm() > FAINTEST && corners.iter().all(|known| (known - first).abs() > APART) {
            corners
                .push(bisect([first, second], 20, |at| (normal(at) - before).norm() < (normal(at) - after).norm())[0]);
        }
    }
    corners.sort_by(f64::total_cmp);
    corners.dedup_by(|later, earlier| *later - *earlier < APART);
    corners
}

/// Arcs of at most a right angle that end at each corner.
fn arcs_between(corners: &[f64], frame: &Mat3) -> BoundaryMesh {
    let mut arcs = Vec::new();
    for (face, &start) in corners.iter().enumerate() {
        let span = corners.get(face + 1).map_or(corners[0] + TAU, |&end| end) - start;
        let pieces = (4.0 * span / TAU - 1e-6).ceil().max(1.0);
        arcs.extend((0..pieces as usize).map(|k| (start + span * k as f64 / pieces, span / pieces, face)));
    }
    BoundaryMesh::chain(arcs.iter().map(|arc| direction(frame, arc.0)).collect(), |i| {
        (FacetMap::Arc(arcs[i].1), arcs[i].2)
    })
}

/// v must cross zero with a finite slope, be positive all the way there, and bound a convex set. The `further` tangent planes
/// are at edges, and only show whether it is convex.
fn check(shape: &Smooth, centre: &Vec3, further: &[(Vec3, Plane)]) -> Result<(), InputError> {
    let show = |x: &Vec3| show_point(&(x + centre).as_slice()[..shape.function.dimension()]);
    let not_convex = |x: &Vec3| {
        let message = format!("the set where v > 0 is not convex near {}", show(x));
        InputError::new("v", message, "the domain must be convex; a concave v always gives one")
    };
    for (point, _) in &shape.tangent_planes {
        if !point.norm().is_finite() {
            return Err(InputError::new(
                "v",
                "the set where v > 0 is unbounded",
                "v must be positive inside and negative outside",
            ));
        }
        let [near, far] = [1e-7, 2e-7].map(|t| shape.eval(&(point * (1.0 - t))).0);
        if !(1.8..2.2).contains(&(far / near)) {
            let message =
                format!("v does not fall to zero in proportion to the distance at the boundary point {}", show(point));
            return Err(InputError::new(
                "v",
                message,
                "remove an outer root or power, as in 1 - x^2 - y^2 for sqrt(1 - x^2 - y^2), and scale the parts of a min alike",
            ));
        }
        if let Some(hole) =
            (1..16).map(|k| point * (k as f64 / 16.0)).find(|x| shape.eval(x).0.is_nan() || shape.eval(x).0 <= 0.0)
        {
            return Err(not_convex(&hole));
        }
    }
    let cuts =
        |plane: &Plane| shape.tangent_planes.iter().any(|(other, _)| plane.distance(other) < -1e-7 * other.norm());
    shape
        .tangent_planes
        .iter()
        .chain(further)
        .find(|(_, plane)| cuts(plane))
        .map_or(Ok(()), |(point, _)| Err(not_convex(point)))
}
