//! Triangles inside the innermost ring of a region, where no centre sees all of it.

use blowup_dense::threads;
use blowup_mesh::Vec3;
use rustc_hash::FxHashSet;
use spade::handles::FixedVertexHandle;
use spade::{AngleLimit, ConstrainedDelaunayTriangulation, Point2, RefinementParameters, Triangulation};
use vtkio::model::CellType;

use super::file::Piece;
use super::spacing::Spacing;

/// The least angle of a triangle, in degrees.
const LEAST_ANGLE: f64 = 25.0;
/// Each round halves the edges that are too long.
const MOST_ROUNDS: usize = 12;

/// Fills the closed chains of `arcs`, which join all the points that the piece has so far.
/// `None` if they cross, or it takes more than `most` points.
pub(super) fn fill(piece: &mut Piece, arcs: &[Vec<usize>], spacing: &Spacing, most: usize) -> Option<()> {
    let (mut cdt, size) =
        (ConstrainedDelaunayTriangulation::<Point2<f64>>::new(), spacing.solution.domain().inradius());
    let scaled = |x: &Vec3| spade::mitigate_underflow(Point2::new(x.x / size, x.y / size));
    let local = |at: Point2<f64>| Vec3::new(at.x, at.y, 0.0) * size;
    for (k, x) in piece.points.iter().enumerate() {
        (cdt.insert(scaled(x)).ok()?.index() == k).then_some(())?;
    }
    for pair in arcs.iter().flat_map(|arc| arc.windows(2)) {
        let [from, to] = [pair[0], pair[1]].map(FixedVertexHandle::from_index);
        (cdt.try_add_constraint(from, to).len() == 1).then_some(())?;
    }
    let mut judged = FxHashSet::default();
    for round in 1..=MOST_ROUNDS {
        let parameters = RefinementParameters::new()
            .keep_constraint_edges()
            .exclude_outer_faces(true)
            .with_angle_limit(AngleLimit::from_deg(LEAST_ANGLE))
            .with_max_additional_vertices(cdt.num_vertices());
        let outer: FxHashSet<_> = cdt.refine(parameters).excluded_faces.into_iter().collect();
        (cdt.num_vertices() <= most).then_some(())?;
        let inner = || cdt.inner_faces().filter(|face| !outer.contains(&face.fix()));
        let edges = inner().flat_map(|face| face.adjacent_edges()).filter(|edge| !edge.is_constraint_edge());
        let new = edges.filter(|edge| {
            edge.from().index() < edge.to().index() && judged.insert([edge.from().index(), edge.to().index()])
        });
        let new: Vec<[Vec3; 2]> = new.map(|edge| edge.positions().map(local)).collect();
        let middle_if_long = |k: usize| {
            let along = |t: f64| new[k][0].lerp(&new[k][1], t);
            (spacing.error([0.0, 1.0], along) > spacing.tolerance).then(|| along(0.5))
        };
        let middles: Vec<Vec3> = threads::map(true, new.len(), middle_if_long).into_iter().flatten().collect();
        if middles.is_empty() || round == MOST_ROUNDS {
            piece.points.extend(cdt.vertices().skip(piece.points.len()).map(|vertex| local(vertex.position())));
            inner().for_each(|face| piece.add_cell(CellType::Triangle, face.vertices().map(|vertex| vertex.index())));
            break;
        }
        middles.iter().try_for_each(|x| cdt.insert(scaled(x)).ok().map(drop))?;
    }
    Some(())
}
