//! The least part of a symmetric domain that its mirrors cut out along the sides and the midlines of facets.

use crate::domain::boundary::BoundaryMesh;
use crate::{Domain, Vec3};

/// How far a mirror may miss a vertex, as a share of the inradius. More would show in the tenth digit of u.
const SLACK: f64 = 2e-13;
/// Where flat faces of a solid meet at wide angles, rounding slides a vertex up to this far along them, which moves no wall.
const SLIDE: f64 = 1e-10;
/// By dimension. The search takes quadratic time, which a solid repays better.
const MOST_FACETS: [usize; 3] = [0, 2000, 8000];

/// How a symmetry lays one patch on another: for each axis of the image, the source's axis and whether it runs backward.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Turn(pub(crate) [(usize, bool); 3]);

impl Turn {
    pub(crate) const NONE: Self = Self([(0, false), (1, false), (2, false)]);

    pub(crate) fn apply(self, xi: &[f64; 3]) -> [f64; 3] {
        self.0.map(|(axis, backward)| if backward { 1.0 - xi[axis] } else { xi[axis] })
    }

    fn then(self, next: Self) -> Self {
        Self(next.0.map(|(axis, backward)| (self.0[axis].0, self.0[axis].1 != backward)))
    }

    /// Appends a source's values on a symmetric tensor grid, with `n` points on each axis, in the image's order.
    pub fn carry(self, values: &[f64], n: usize, image: &mut Vec<f64>) {
        let (mut first, mut counts, mut steps) = (0, [1; 3], [0; 3]);
        for (k, &(axis, backward)) in self.0.iter().enumerate().filter(|(k, _)| n.pow(*k as u32) < values.len()) {
            let stride = n.pow(axis as u32) as isize;
            (counts[k], steps[k]) = (n as isize, if backward { -stride } else { stride });
            first += if backward { stride * (counts[k] - 1) } else { 0 };
        }
        for k in 0..counts[2] {
            for start in (0..counts[1]).map(|j| first + j * steps[1] + k * steps[2]) {
                image.extend((0..counts[0]).map(|i| values[(start + i * steps[0]) as usize]));
            }
        }
    }
}

/// A facet, or a half or a quarter of one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Part {
    pub facet: usize,
    /// Along each axis ½ for the whole, and ¼ or ¾ for a half.
    pub middle: [f64; 3],
}

/// A part of the sector, and a place where a symmetry takes it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Image {
    pub source: usize,
    pub part: Part,
    pub turn: Turn,
}

/// The parts of the boundary between some mirrors, and how their images make up the rest.
#[derive(Debug)]
pub(crate) struct Sector {
    /// For each facet, the middle of its part in the sector.
    pub middles: Vec<Option<[f64; 3]>>,
    /// Images that cover the boundary once.
    pub tiles: Vec<Image>,
    /// Images within the sector, which keeps a symmetry whose mirror would cut a facet diagonally.
    pub twins: Vec<Image>,
    /// How many sectors make up the domain.
    pub copies: usize,
}

/// A plane through the centre that reflects the domain onto itself.
struct Mirror {
    /// It points into the sector.
    normal: Vec3,
    /// Where each facet goes.
    facets: Vec<(usize, Turn)>,
}

impl Part {
    pub fn is_cut(&self, axis: usize) -> bool {
        self.middle[axis] != 0.5
    }

    /// The quarters that make it up; in the plane, halves.
    fn pieces(self, dimension: usize) -> impl Iterator<Item = Part> {
        let piece = move |k: usize| {
            let middle = |axis: usize| if axis + 1 < dimension { [0.25, 0.75][k >> axis & 1] } else { 0.5 };
            Part { middle: std::array::from_fn(middle), ..self }
        };
        let is_within =
            move |piece: &Part| (0..2).all(|axis| !self.is_cut(axis) || piece.middle[axis] == self.middle[axis]);
        (0..1 << (dimension - 1)).map(piece).filter(is_within)
    }

    /// A number for a piece.
    fn slot(&self) -> usize {
        4 * self.facet + usize::from(self.middle[0] > 0.5) + 2 * usize::from(self.middle[1] > 0.5)
    }

    /// A piece's corners, the first axis running fastest.
    fn corners(&self, boundary: &BoundaryMesh) -> [Vec3; 4] {
        let corner = |c: usize| [0, 1].map(|axis| self.middle[axis] + [-0.25, 0.25][c >> axis & 1]);
        std::array::from_fn(|c| boundary.eval(self.facet, corner(c)).point)
    }
}

impl Sector {
    /// Uses the domain's mirrors whose unit normals pass `allows`. `None` if there are none.
    pub fn find(domain: &Domain, allows: &dyn Fn(&Vec3) -> bool) -> Option<Self> {
        (domain.facets() <= MOST_FACETS[domain.dimension() - 1] && domain.facets_show_symmetry()).then_some(())?;
        let mut banned: Vec<Vec3> = Vec::new();
        loop {
            let is_free = |normal: &Vec3| allows(normal) && banned.iter().all(|other| !are_parallel(normal, other));
            let (mirrors, pieces) = enclose(domain, &is_free);
            let cuts = |mirror: &&Mirror| {
                let corners = pieces.iter().flat_map(|piece| piece.corners(&domain.boundary));
                corners.into_iter().any(|corner| mirror.normal.dot(&corner.normalize()) < -1e-9)
            };
            match mirrors.iter().find(cuts) {
                Some(mirror) => banned.push(mirror.normal),
                None if mirrors.is_empty() => return None,
                None => return Self::tile(domain, &mirrors, &pieces),
            }
        }
    }

    /// Reflects the pieces again and again. `None` unless their images fit together.
    fn tile(domain: &Domain, mirrors: &[Mirror], pieces: &[Part]) -> Option<Self> {
        let (dimension, mut middles, mut images) = (domain.dimension(), vec![None; domain.facets()], Vec::new());
        for pieces in pieces.chunk_by(|a, b| a.facet == b.facet) {
            let mean = |axis: usize| pieces.iter().map(|piece| piece.middle[axis]).sum::<f64>() / pieces.len() as f64;
            let part = Part { facet: pieces[0].facet, middle: std::array::from_fn(mean) };
            (part.pieces(dimension).count() == pieces.len()).then_some(())?;
            middles[part.facet] = Some(part.middle);
            images.push(Image { source: part.facet, part, turn: Turn::NONE });
        }
        let (own, mut next) = (images.len(), 0);
        let mut by_facet: Vec<Vec<Image>> = vec![Vec::new(); domain.facets()];
        images.iter().for_each(|image| by_facet[image.source].push(*image));
        while let Some(&Image { source, part, turn }) = images.get(next) {
            for (facet, then) in mirrors.iter().map(|mirror| mirror.facets[part.facet]) {
                let image =
                    Image { source, part: Part { facet, middle: then.apply(&part.middle) }, turn: turn.then(then) };
                let first = by_facet[facet].first().map_or(image.part, |first| first.part);
                (0..2).all(|axis| first.is_cut(axis) == image.part.is_cut(axis)).then_some(())?;
                if !by_facet[facet].contains(&image) {
                    by_facet[facet].push(image);
                    images.push(image);
                }
            }
            next += 1;
        }
        let is_inside = |image: &&Image| middles[image.part.facet] == Some(image.part.middle);
        let twins = images[own..].iter().filter(is_inside).copied().collect();
        let mut covered = vec![false; 4 * domain.facets()];
        images.retain(|image| !std::mem::replace(&mut covered[image.part.slot()], true));
        let area: usize = images.iter().map(|image| image.part.pieces(dimension).count()).sum();
        let is_whole = area == domain.facets() << (dimension - 1) && area.is_multiple_of(pieces.len());
        is_whole.then(|| Self { middles, tiles: images, twins, copies: area / pieces.len() })
    }
}

fn are_parallel(a: &Vec3, b: &Vec3) -> bool {
    a.cross(b).norm_squared() < 1e-18
}

/// The mirrors along the sides of pieces, and the pieces that are on the same side of them all.
fn enclose(domain: &Domain, allows: &dyn Fn(&Vec3) -> bool) -> (Vec<Mirror>, Vec<Part>) {
    let (boundary, dimension) = (&*domain.boundary, domain.dimension());
    let facets = (0..domain.facets()).map(|facet| Part { facet, middle: [0.5; 3] });
    let (mut mirrors, mut inside) = (Vec::<Mirror>::new(), Vec::new());
    let keeps = |mirror: &Mirror, corners: &[Vec3; 4]| corners.iter().any(|x| mirror.normal.dot(x) > 1e-9 * x.norm());
    for piece in facets.flat_map(|facet| facet.pieces(dimension)) {
        let corners = piece.corners(boundary);
        if !mirrors.iter().all(|mirror| keeps(mirror, &corners)) {
            continue;
        }
        inside.push((piece, corners));
        for &(i, j) in &[(0, 2), (1, 3), (0, 1), (2, 3)][..2 * (dimension - 1)] {
            let along = if dimension == 2 { Vec3::z() } else { corners[j].normalize() };
            let Some(normal) = corners[i].normalize().cross(&along).try_normalize(1e-9) else { continue };
            if mirrors.iter().all(|mirror| !are_parallel(&mirror.normal, &normal)) {
                // Most planes fail on the first facet, whereas the problem is sampled on all.
                let inward = normal * normal.dot(&inside[0].1.iter().sum()).signum();
                mirrors.extend(Mirror::new(domain, inward).filter(|_| allows(&normal)));
            }
        }
    }
    inside.retain(|(_, corners)| mirrors.iter().all(|mirror| keeps(mirror, corners)));
    (mirrors, inside.into_iter().map(|(piece, _)| piece).collect())
}

impl Mirror {
    /// `None` unless the reflection takes each facet to a facet, with its parameters and their crowding.
    fn new(domain: &Domain, normal: Vec3) -> Option<Self> {
        let boundary = &*domain.boundary;
        let reflect = |x: Vec3| x - normal * (2.0 * normal.dot(&x));
        let turn = |way: usize| Turn([(way >> 2, way & 1 == 1), (1 - (way >> 2), way & 2 == 2), (2, false)]);
        let ways = (0..[2, 8][boundary.dimension - 2]).filter(|way| !boundary.quartered || way & 3 == 0);
        let image = |facet: usize| {
            let target = boundary.hit(&reflect(boundary.eval(facet, [0.5; 2]).point)).0;
            let vertex = |facet: usize, [u, v, _]: [f64; 3]| {
                boundary.vertices[boundary.facets[facet].corners[u as usize + 2 * v as usize]]
            };
            let across = boundary.is_flat(target).then(|| boundary.eval(target, [0.5; 2]).normal(3));
            let fits = |turn: &Turn| {
                (0..4_u8).map(|c| [f64::from(c & 1), f64::from(c >> 1), 0.0]).all(|corner| {
                    let miss = reflect(vertex(facet, corner)) - vertex(target, turn.apply(&corner));
                    let off_wall = across.map_or(miss.norm(), |across| across.dot(&miss).abs());
                    off_wall <= SLACK * domain.inradius() && miss.norm() <= SLIDE * domain.inradius()
                })
            };
            ways.clone().map(turn).find(fits).map(|turn| (target, turn))
        };
        Some(Self { normal, facets: (0..domain.facets()).map(image).collect::<Option<_>>()? })
    }
}
