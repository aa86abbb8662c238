//! Making the planes of a polyhedron meet where its faces do.
//!
//! Through rounded nodes, four planes miss their common vertex and leave a tiny edge, which would cost the solver as much
//! as a true one. So planes and vertices are moved as little as will close that, by the method of Gauss and Newton.

use nalgebra::DVector;

use crate::planes::Plane;
use crate::point::Point;

/// Planes meet if they miss by less than this share of the size.
const MET: f64 = 1e-14;
/// The most steps, and the most iterations of conjugate gradients in each, which end at this share of the residual.
const MOST_STEPS: usize = 6;
const MOST_ITERATIONS: usize = 4000;
const FORCING: f64 = 1e-5;
/// With more planes those would take seconds, and the polyhedron is beyond the solver anyway.
const MOST_PLANES: usize = 5000;

/// Pairs of a vertex x and a plane p that are to have p·x = 1. Both are given by their numbers among the `vectors`.
struct Incidences {
    vectors: Vec<Point>,
    pairs: Vec<[usize; 2]>,
}

impl Incidences {
    fn residual(&self) -> DVector<f64> {
        DVector::from_iterator(
            self.pairs.len(),
            self.pairs.iter().map(|&[a, b]| 1.0 - self.vectors[a].dot(&self.vectors[b])),
        )
    }

    /// The sum of the gradients of the equations, each with its weight.
    fn moves(&self, weights: &DVector<f64>) -> Vec<Point> {
        let mut moves = vec![Point::zeros(); self.vectors.len()];
        for (&[a, b], &weight) in self.pairs.iter().zip(weights) {
            moves[a] += self.vectors[b] * weight;
            moves[b] += self.vectors[a] * weight;
        }
        moves
    }

    /// Takes the shortest step that cancels a `residual` to first order.
    fn step(&mut self, mut residual: DVector<f64>) {
        let (mut weights, mut direction) = (DVector::zeros(residual.len()), residual.clone());
        let enough = FORCING * residual.norm();
        for _ in 0..MOST_ITERATIONS {
            let (moves, before) = (self.moves(&direction), residual.norm_squared());
            let change = |&[a, b]: &[usize; 2]| moves[a].dot(&self.vectors[b]) + moves[b].dot(&self.vectors[a]);
            let image = DVector::from_iterator(self.pairs.len(), self.pairs.iter().map(change));
            let length = before / image.dot(&direction);
            weights.axpy(length, &direction, 1.0);
            residual.axpy(-length, &image, 1.0);
            if residual.norm() <= enough {
                break;
            }
            direction.axpy(1.0, &residual, residual.norm_squared() / before);
        }
        let moves = self.moves(&weights);
        self.vectors.iter_mut().zip(moves).for_each(|(vector, step)| *vector += step);
    }
}

/// The planes, moved so that they meet exactly. Each of the `pairs` numbers one of the `points` and a plane through it.
///
/// Lengths along each axis are measured in its `sizes`. `None` if the planes meet already, or cannot be made to by moving
/// no farther than a normal is `allowed`.
pub(crate) fn meeting(
    planes: &[Plane],
    points: &[Point],
    mut pairs: Vec<[usize; 2]>,
    sizes: &Point,
    allowed: impl Fn(&Point) -> f64,
) -> Option<Vec<Plane>> {
    pairs.sort_unstable();
    pairs.dedup();
    let vertices: Vec<&[[usize; 2]]> = pairs.chunk_by(|a, b| a[0] == b[0]).filter(|at| at.len() >= 3).collect();
    (planes.len() <= MOST_PLANES && vertices.iter().any(|at| at.len() > 3)).then_some(())?;
    let centre = vertices.iter().map(|at| points[at[0][0]]).sum::<Point>() / vertices.len() as f64;
    // Every size is about twice the reach from the centre, and vertices and planes are to weigh alike.
    let reach = 0.5 * sizes;
    let poles = planes.iter().map(|plane| plane.normal.component_mul(&reach) / plane.depth(&centre));
    let places = vertices.iter().map(|at| (points[at[0][0]] - centre).component_div(&reach));
    let numbered =
        vertices.iter().zip(planes.len()..).flat_map(|(at, vertex)| at.iter().map(move |pair| [vertex, pair[1]]));
    let mut incidences = Incidences { vectors: poles.chain(places).collect(), pairs: numbered.collect() };
    let is_met = |_: &usize| {
        let residual = incidences.residual();
        let is_met = residual.iter().all(|miss| miss.abs() <= MET);
        if !is_met {
            incidences.step(residual);
        }
        is_met
    };
    (0..=MOST_STEPS).find(is_met).filter(|&steps| steps > 0)?;
    let plane = |pole: &Point| {
        let pole = pole.component_div(&reach);
        Plane { normal: pole.normalize(), on: centre + pole / pole.norm_squared() }
    };
    let moved: Vec<Plane> = incidences.vectors[..planes.len()].iter().map(plane).collect();
    let is_close =
        |&[point, plane]: &[usize; 2]| moved[plane].depth(&points[point]).abs() <= allowed(&moved[plane].normal);
    pairs.iter().all(is_close).then_some(moved)
}
