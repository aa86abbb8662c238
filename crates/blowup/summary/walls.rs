//! Which face has which kind, so that a wall in the wrong place shows at a glance.

use serde::Serialize;

use crate::{Problem, Push, Solution, Vec3, WallKind};

/// A summary lists this many stretches at most.
const MOST_LINES: usize = 16;
/// An exit is tried at about this many points, for whether it is taken.
const TRIALS: usize = 64;

/// A face, or a part of one, that has one wall.
#[derive(Serialize)]
pub(super) struct Stretch {
    kind: WallKind,
    /// A point in its middle.
    at: Vec<f64>,
    /// In the plane, its ends, in the direction that has the domain on its left.
    #[serde(skip_serializing_if = "Option::is_none")]
    ends: Option<[Vec<f64>; 2]>,
    /// The number of its `[[wall]]`, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    entry: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    direction: Option<Push>,
    /// The cost at that point.
    #[serde(skip_serializing_if = "Option::is_none")]
    cost: Option<f64>,
    /// About what share of an exit is not worth taking.
    #[serde(skip_serializing_if = "Option::is_none")]
    declined: Option<f64>,
    #[serde(skip)]
    text: String,
}

/// The facets of each stretch; in the plane, in their order along it.
fn runs(problem: &Problem) -> Vec<Vec<usize>> {
    let (domain, pieces) = (problem.domain(), problem.domain().pieces());
    let key = |facet: usize| (pieces[facet], problem.walls().map(|walls| walls.numbers()[facet]));
    let runs_of = |chain: std::ops::Range<usize>| {
        let mut facets: Vec<usize> = chain.collect();
        if domain.dimension() == 2 {
            let first =
                (0..facets.len()).position(|k| key(facets[k]) != key(facets[(k + facets.len() - 1) % facets.len()]));
            facets.rotate_left(first.unwrap_or(0));
        } else {
            facets.sort_by_key(|&facet| key(facet));
        }
        facets.chunk_by(|&a, &b| key(a) == key(b)).map(Vec::from).collect::<Vec<_>>()
    };
    domain.chains().into_iter().flat_map(runs_of).collect()
}

/// Nothing if the problem states no wall. Only a `solution` can tell which exits are declined.
pub(super) fn stretches(problem: &Problem, solution: Option<&Solution>) -> Vec<Stretch> {
    let (domain, stated) = (problem.domain(), problem.equation().parts().walls.len());
    let stretch = |facets: Vec<usize>| {
        let (first, last) = (facets[0], facets[facets.len() - 1]);
        let ends = [(first, 0.0), (last, 1.0)].map(|(facet, t)| domain.boundary(facet, [t, 0.0]).point);
        let is_arc = domain.dimension() == 2 && domain.facet_corners(last)[1] != first;
        // The sum of the facets' middles points to the middle of a flat face, but nowhere on a closed one.
        let sum: Vec3 = facets.iter().map(|&facet| domain.boundary(facet, [0.5; 2]).point).sum();
        let toward = if is_arc { 0.5 * (ends[0] + ends[1]) } else { sum };
        let guess = Some(domain.polar(&toward)).filter(|found| facets.contains(&found.0));
        let (facet, xi) = guess.map_or((facets[facets.len() / 2], [0.5; 2]), |found| (found.0, found.1));
        let (middle, kind, walls) = (domain.boundary(facet, xi), problem.kind_of(facet), problem.walls());
        let cost = walls.filter(|_| kind != WallKind::Constraint).map(|walls| walls.cost(facet, &middle));
        let direction = walls.filter(|_| kind == WallKind::Reflecting).map(|walls| walls.of(facet).push);
        let declined = solution.filter(|_| kind == WallKind::Exit).map(|solution| {
            let per_axis =
                (TRIALS as f64 / facets.len() as f64).powf(1.0 / (domain.dimension() - 1).max(1) as f64).ceil();
            let mut samples = domain.boundary_samples(per_axis as usize);
            samples.retain(|(facet, _)| facets.contains(facet));
            samples.iter().filter(|(facet, at)| solution.function().declines(*facet, at)).count() as f64
                / samples.len() as f64
        });
        let show = |x: &Vec3| domain.show_rounded(x, 4);
        let mut text = match domain.dimension() {
            1 => format!("{kind} at {}", show(&middle.point)),
            _ if is_arc => {
                format!("{kind} from {} through {} to {}", show(&ends[0]), show(&middle.point), show(&ends[1]))
            }
            _ if facets.len() == domain.facets() => format!("{kind} all round"),
            2 if domain.chains()[0].contains(&first) => format!("{kind} all round the outside"),
            2 => format!("{kind} all round the hole through {}", show(&middle.point)),
            _ => format!("{kind} on the face through {}", show(&middle.point)),
        };
        text += if direction == Some(Push::Conormal) { ", along the conormal" } else { "" };
        text += &walls
            .and_then(|walls| cost.and(Some(walls.of(facet).cost.as_constant())))
            .map_or(String::new(), |constant| {
                constant.map_or(", at a cost that varies".into(), |cost| format!(", at the cost {cost}"))
            });
        text += &match declined.unwrap_or(0.0) {
            0.0 => String::new(),
            1.0 => "; it is not worth taking, and acts as a constraint".into(),
            share => format!("; about {:.0} % of it is not worth taking, and acts as a constraint", 100.0 * share),
        };
        let entry = walls.map(|walls| walls.numbers()[facet] + 1).filter(|&entry| entry <= stated);
        let ends = is_arc.then(|| ends.map(|end| domain.to_user(&end)));
        Stretch { kind, at: domain.to_user(&middle.point), ends, entry, direction, cost, declined, text }
    };
    if stated == 0 { Vec::new() } else { runs(problem).into_iter().map(stretch).collect() }
}

/// A line for each stretch, the open ones first.
pub(super) fn lines(stretches: &[Stretch]) -> Vec<String> {
    let (constraints, open): (Vec<_>, Vec<_>) =
        stretches.iter().partition(|stretch| stretch.kind == WallKind::Constraint);
    let mut lines: Vec<String> = open
        .iter()
        .chain(&constraints)
        .take(MOST_LINES)
        .map(|stretch| format!("wall        {}", stretch.text))
        .collect();
    lines.extend(
        (stretches.len() > MOST_LINES)
            .then(|| format!("            and {} more, which --json lists", stretches.len() - MOST_LINES)),
    );
    lines
}
