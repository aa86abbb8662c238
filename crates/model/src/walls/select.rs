//! Which wall each facet belongs to. In the plane, facets are first cut where that changes.

use blowup_mesh::{BoundaryPart, BoundaryPoint, Domain, InputError, Vec3, bisect, grid_index, pad, show_point};

use super::groups::{covers, position, stretches, whole_faces};
use crate::features::{Feature, slots};
use crate::{Coefficient, Extent, Site, Wall, WallKind};

/// A point of the boundary is uncertain by this share of its coordinates.
const ROUNDING: f64 = 4e-15;
/// Cuts are sought between about this many samples around the boundary, and at least so many on each facet.
const SAMPLES: [usize; 2] = [4096, 16];
/// A cut within this share of a facet from a vertex or from another cut is the same point. Rounding opens a gap of
/// a tenth of it where a condition only touches a curve.
const SAME: f64 = 5e-7;
/// Two faces are equally near a point if their distances differ by less than this share of the inradius.
const TIE: f64 = 1e-9;
/// A group's corners are on the boundary if their gauge is this near 1. A fitted curve need not pass through them.
const ON_BOUNDARY: f64 = 1e-2;
/// At this gap a point is safely on its own spoke.
const BEHIND: f64 = 1e-3;
/// In space, a face is tried at these parameters of each facet.
const TRIALS: [f64; 7] = [1e-5, 0.1, 0.3, 0.5, 0.7, 0.9, 1.0 - 1e-5];

/// A point of the boundary as formulas are to see it, and the same from outside.
///
/// On a side such as x = 1 both have just that x, so that `x >= 1` and `x^0.25` mean what they say. Elsewhere rounding
/// decides which side a point is on, so the first is a hair inside, and the second a hair outside.
pub(super) fn both_sides(domain: &Domain, point: &Vec3, normal: &Vec3) -> [Vec3; 2] {
    /// A side's coordinate is taken to have at most so many digits of the domain's size.
    const DIGITS: f64 = 12.0;
    let (size, axis) = (point.norm() + domain.centre().norm(), normal.iamax());
    let (coordinate, scale) = (point[axis] + domain.centre()[axis], 10_f64.powf(DIGITS - size.log10().ceil()));
    let round = (coordinate * scale).round() / scale;
    if normal[axis].abs() == 1.0 && (round - coordinate).abs() <= ROUNDING * size {
        return [Vec3::from_fn(|k, _| if k == axis { round - domain.centre()[k] } else { point[k] }); 2];
    }
    [-ROUNDING, ROUNDING].map(|side| point + normal * (side * size))
}

fn holds_at(domain: &Domain, at: &BoundaryPoint, test: impl Fn(&Vec3) -> bool) -> bool {
    both_sides(domain, &at.point, &at.normal(domain.dimension())).iter().any(test)
}

fn refusal(wall: usize, message: String, help: &str) -> InputError {
    InputError::new("wall", message, help).at(wall)
}

/// A wall's extent, made ready to be asked about points.
enum Test<'a> {
    Rest,
    /// For each facet.
    Facets(Vec<bool>),
    Positive(&'a Coefficient),
    /// Simplices, by their local corners.
    Cones(Vec<Vec<Vec3>>),
    /// In a region, stretches between two [positions](position), in the direction of the facets.
    Stretches(Vec<[f64; 2]>),
}

impl<'a> Test<'a> {
    fn new(domain: &Domain, wall: &'a Wall) -> Result<Self, InputError> {
        Ok(match &wall.extent {
            Extent::Rest => Self::Rest,
            Extent::At(point) => Self::Facets(nearest_face(domain, point)?),
            Extent::Where(condition) => Self::Positive(condition),
            Extent::Group(_, cells) => {
                let local =
                    |cell: &Vec<[f64; 3]>| cell.iter().map(|x| domain.to_local(&x[..domain.dimension()])).collect();
                let is_outer = |cell: &Vec<Vec3>| {
                    cell.len() >= domain.dimension() && cell.iter().all(|x| (domain.gauge(x) - 1.0).abs() < ON_BOUNDARY)
                };
                let fan = |cell: Vec<Vec3>| match cell.len() {
                    4 => vec![cell[..3].to_vec(), vec![cell[0], cell[2], cell[3]]],
                    _ => vec![cell],
                };
                let cells: Vec<Vec<Vec3>> = cells.clone()?.iter().map(local).filter(is_outer).flat_map(fan).collect();
                match (domain.is_convex(), domain.dimension()) {
                    (true, 3) => whole_faces(domain, &cells).map_or(Self::Cones(cells), Self::Facets),
                    (true, _) => Self::Cones(cells),
                    _ => Self::Stretches(stretches(domain, &cells)),
                }
            }
        })
    }

    fn holds(&self, domain: &Domain, facet: usize, at: &BoundaryPoint) -> bool {
        match self {
            Self::Rest => false,
            Self::Facets(facets) => facets[facet],
            Self::Positive(condition) => holds_at(domain, at, |x| condition.at(&Site::new(domain, x)) > 0.0),
            Self::Stretches(stretches) => {
                let here = position(domain, &at.point);
                stretches.iter().any(|&[from, to]| (from..=to).contains(&here))
            }
            Self::Cones(cells) => covers(domain.dimension(), cells, &at.point),
        }
    }

    /// Parameters of each facet at which the answer may change.
    fn add_cuts(&self, domain: &Domain, cuts: &mut [Vec<f64>]) {
        match self {
            Self::Rest | Self::Facets(_) => {}
            Self::Positive(condition) => {
                add_features(domain, condition, cuts);
                add_crossings(domain, |x| condition.at(&Site::new(domain, x)) > 0.0, cuts);
            }
            Self::Stretches(stretches) => {
                let ends = stretches.as_flattened().iter().filter(|end| end.fract() > 0.0);
                ends.for_each(|end| cuts[*end as usize].push(end.fract()));
            }
            Self::Cones(cells) => {
                let mut ends: Vec<Vec3> = cells.concat();
                ends.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
                for (facet, xi, _) in
                    ends.chunk_by(|a, b| a == b).filter(|run| run.len() != 2).map(|run| domain.polar(&run[0]))
                {
                    cuts[facet].push(xi[0]);
                }
            }
        }
    }
}

/// For each facet, whether it is on the face nearest a point.
fn nearest_face(domain: &Domain, point: &[f64]) -> Result<Vec<bool>, InputError> {
    let refuse = |message: String, help: &str| Err(InputError::new("wall", message, help));
    if point.len() != domain.dimension() || !pad(point).norm_squared().is_finite() {
        let message =
            format!("`at` is {}, but it must be a point with {} coordinates", show_point(point), domain.dimension());
        return refuse(message, "give a point on the face, or near it");
    }
    let (x, pieces) = (domain.to_local(point), domain.pieces());
    let offset = |facet: usize| BoundaryPart::new(domain, |other| other == facet).nearest(&x).unwrap_or_default();
    let mut offsets: Vec<(usize, Vec3)> = (0..domain.facets()).map(|facet| (facet, offset(facet))).collect();
    offsets.sort_by(|a, b| a.1.norm().total_cmp(&b.1.norm()));
    let (nearest, least) = (offsets[0].0, offsets[0].1.norm() + TIE * domain.inradius());
    if let Some((other, _)) =
        offsets.iter().find(|(facet, offset)| pieces[*facet] != pieces[nearest] && offset.norm() <= least)
    {
        let [first, second] =
            [nearest, *other].map(|facet| domain.show_rounded(&domain.boundary(facet, [0.5; 2]).point, 4));
        let message =
            format!("the point {} is equally near two faces: those through {first} and {second}", show_point(point));
        return refuse(message, "give a point in the middle of the face that you mean");
    }
    Ok(pieces.iter().map(|&piece| piece == pieces[nearest]).collect())
}

/// Adds the parameters at which `is_above` changes. Those found so far are among the samples, since a narrow interval
/// such as |x − 1| < ε lies around the kink of its own argument.
fn add_crossings(domain: &Domain, is_above: impl Fn(&Vec3) -> bool, cuts: &mut [Vec<f64>]) {
    let count = (SAMPLES[0] / domain.facets()).max(SAMPLES[1]);
    for (facet, cuts) in cuts.iter_mut().enumerate() {
        let side = |t: f64| holds_at(domain, &domain.boundary(facet, [t, 0.0]), &is_above);
        let grid = (0..=count).map(|k| (k as f64 / count as f64).clamp(SAME, 1.0 - SAME));
        let mut samples: Vec<(f64, bool)> = grid.chain(cuts.iter().copied()).map(|t| (t, side(t))).collect();
        samples.sort_by(|a, b| a.0.total_cmp(&b.0));
        for pair in samples.windows(2).filter(|pair| pair[0].1 != pair[1].1) {
            cuts.push(bisect([pair[0].0, pair[1].0], f64::MANTISSA_DIGITS, |t| side(t) == pair[0].1)[0]);
        }
    }
}

/// Adds the places of a formula's kinks and steps, and the flanks of its bumps.
fn add_features(domain: &Domain, coefficient: &Coefficient, cuts: &mut [Vec<f64>]) {
    for found in coefficient.formula().into_iter().flat_map(|formula| formula.features()) {
        let feature = Feature { terms: Vec::new(), profile: found.profile, argument: found.argument };
        let wanted = [3, 4].map(|slot| feature.argument.uses(slot));
        let argument = |x: &Vec3| feature.argument.eval(&slots(domain, x, wanted));
        // Of a bump's many levels, the outermost are enough to keep it from hiding in a cell.
        let levels = feature.levels();
        for &level in [levels.first(), levels.last().filter(|_| levels.len() > 1)].into_iter().flatten() {
            add_crossings(domain, |x| argument(x) > level, cuts);
        }
    }
}

/// The domain with its cuts, and for each facet the number of its wall. One past the last stands for no wall.
pub(super) fn assign(domain: &Domain, walls: &[Wall]) -> Result<(Domain, Vec<usize>), InputError> {
    let test = |(k, wall)| Test::new(domain, wall).map_err(|error| error.at(k));
    let tests: Vec<Test> = walls.iter().enumerate().map(test).collect::<Result<_, _>>()?;
    let mut rests = (0..walls.len()).filter(|&k| matches!(tests[k], Test::Rest));
    let rest = rests.next().unwrap_or(walls.len());
    if let Some(second) = rests.next() {
        let message = format!("walls {} and {} are both for all that no other names", rest + 1, second + 1);
        return Err(refusal(second, message, "give one of them a place, by `at`, `where` or `name`"));
    }
    let owner = |facet: usize, xi: [f64; 2]| {
        let at = domain.boundary(facet, xi);
        let mut claims = (0..walls.len()).filter(|&k| tests[k].holds(domain, facet, &at));
        let first = claims.next().unwrap_or(rest);
        claims.next().map_or(Ok(first), |second| {
            let message = format!(
                "walls {} and {} are both for the boundary at {}",
                first + 1,
                second + 1,
                domain.show_rounded(&at.point, 4)
            );
            Err(refusal(second, message, "give each part to one wall; a wall without a place gets all the rest"))
        })
    };
    let (cut, owners) = match domain.dimension() {
        2 => along_curve(domain, walls, &tests, &owner)?,
        _ => (domain.clone(), by_faces(domain, rest, &owner)?),
    };
    let Some(idle) = (0..walls.len()).find(|k| !owners.contains(k)) else { return Ok((cut, owners)) };
    let (cause, help) = match &walls[idle].extent {
        Extent::Rest => ("the others name all of it".into(), "remove it"),
        Extent::Group(name, _) => (format!("the group {name:?} has no cell on it"), "name a group of the boundary"),
        _ => ("its condition holds nowhere on it".into(), "`blowup mesh` shows the bounds of the domain"),
    };
    Err(refusal(idle, format!("wall {} is for no part of the boundary: {cause}", idle + 1), help))
}

type Owner<'a> = &'a dyn Fn(usize, [f64; 2]) -> Result<usize, InputError>;

fn along_curve(
    domain: &Domain,
    walls: &[Wall],
    tests: &[Test],
    owner: Owner,
) -> Result<(Domain, Vec<usize>), InputError> {
    let none = || vec![Vec::new(); domain.facets()];
    let mut candidates = none();
    tests.iter().for_each(|test| test.add_cuts(domain, &mut candidates));
    let features = |wall: &Wall| {
        let mut cuts = none();
        add_features(domain, &wall.cost, &mut cuts);
        cuts
    };
    let of_costs: Vec<Vec<Vec<f64>>> = walls.iter().map(features).collect();
    let (mut cuts, mut owners) = (Vec::new(), Vec::new());
    for (facet, mut stops) in candidates.into_iter().enumerate() {
        stops.extend(of_costs.iter().flat_map(|cuts| &cuts[facet]).chain(&[0.0]));
        stops.retain(|&t| t < 1.0 - 2.0 * SAME);
        stops.sort_by(f64::total_cmp);
        stops.dedup_by(|later, earlier| *later - *earlier < 2.0 * SAME);
        stops.push(1.0);
        for span in stops.windows(2).filter(|_| domain.stand_in(facet) == facet) {
            let wall = owner(facet, [0.5 * (span[0] + span[1]), 0.0])?;
            let is_feature = |cuts: &Vec<Vec<f64>>| cuts[facet].iter().any(|t| (t - span[0]).abs() < 2.0 * SAME);
            let is_open = walls.get(wall).is_some_and(|wall| wall.kind != WallKind::Constraint);
            if span[0] == 0.0 || owners.last() != Some(&wall) || (is_open && is_feature(&of_costs[wall])) {
                cuts.extend((span[0] > 0.0).then_some((facet, span[0])));
                owners.push(wall);
            }
        }
    }
    let cut = domain.cut(&cuts).0;
    if !domain.is_convex() {
        // It has facets that were passed over, and may have further cuts.
        let behind = |facet: usize| domain.polar(&cut.boundary(cut.stand_in(facet), [0.5, 0.0]).inward(BEHIND));
        owners = (0..cut.facets()).map(behind).map(|(facet, xi, _)| owner(facet, xi)).collect::<Result<_, _>>()?;
    }
    Ok((cut, owners))
}

fn by_faces(domain: &Domain, rest: usize, owner: Owner) -> Result<Vec<usize>, InputError> {
    let trials: &[f64] = if domain.has_many_facets() { &[TRIALS[0], 0.5, TRIALS[6]] } else { &TRIALS };
    let (pieces, mut of_piece) = (domain.pieces(), vec![None; domain.facets()]);
    for (facet, k) in (0..domain.facets()).flat_map(|facet| (0..trials.len().pow(2)).map(move |k| (facet, k))) {
        let [s, t, _] = grid_index(k, trials.len()).map(|i| trials[i]);
        let wall = owner(facet, [s, t])?;
        let first = *of_piece[pieces[facet]].get_or_insert(wall);
        if first != wall {
            let (culprit, place) = (if wall == rest { first } else { wall }, domain.boundary(facet, [s, t]).point);
            let message = format!(
                "wall {} covers only a part of the face through {}",
                culprit + 1,
                domain.show_rounded(&place, 4)
            );
            return Err(refusal(
                culprit,
                message,
                "in three dimensions a wall takes whole faces; choose them by `at`, or as in where = \"z >= 1\"",
            ));
        }
    }
    Ok(pieces.iter().map(|&piece| of_piece[piece].unwrap_or(rest)).collect())
}
