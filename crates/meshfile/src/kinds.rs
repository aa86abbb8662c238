//! The kinds of cell, under VTK's numbers and in VTK's node order.

/// How a cell's nodes make up its sides.
#[derive(Clone, Copy)]
pub(crate) struct Kind {
    pub dimension: usize,
    pub corners: usize,
    /// The nodes inside each edge.
    pub inner: usize,
    vtk: u8,
}

const TETRAHEDRON: (&[&[usize]], &[[usize; 2]]) =
    (&[&[0, 1, 2], &[0, 1, 3], &[1, 2, 3], &[0, 2, 3]], &[[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]]);
const PYRAMID: (&[&[usize]], &[[usize; 2]]) = (
    &[&[0, 1, 2, 3], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]],
    &[[0, 1], [1, 2], [2, 3], [3, 0], [0, 4], [1, 4], [2, 4], [3, 4]],
);
const WEDGE: (&[&[usize]], &[[usize; 2]]) = (
    &[&[0, 1, 4, 3], &[1, 2, 5, 4], &[2, 0, 3, 5], &[0, 1, 2], &[3, 4, 5]],
    &[[0, 1], [1, 2], [2, 0], [3, 4], [4, 5], [5, 3], [0, 3], [1, 4], [2, 5]],
);
const HEXAHEDRON: (&[&[usize]], &[[usize; 2]]) = (
    &[&[0, 4, 7, 3], &[1, 2, 6, 5], &[0, 1, 5, 4], &[3, 2, 6, 7], &[0, 1, 2, 3], &[4, 5, 6, 7]],
    &[[0, 1], [1, 2], [2, 3], [3, 0], [4, 5], [5, 6], [6, 7], [7, 4], [0, 4], [1, 5], [2, 6], [3, 7]],
);

impl Kind {
    /// `None` if the type is unknown, or cannot have this many nodes.
    pub fn of(vtk: u8, nodes: usize) -> Option<Self> {
        let (dimension, corners, inner) = match (vtk, nodes) {
            (1 | 2, _) => (0, nodes, 0),
            (3, 2) | (21, 3) | (35, 4) | (68, 2..) => (1, 2, nodes - 2),
            (5 | 69, 3) | (9 | 70, 4) | (7, 3..) => (2, nodes, 0),
            (22 | 69, 6) | (34 | 69, 7) => (2, 3, 1),
            (69, 10) => (2, 3, 2),
            (23, 8) | (28 | 70, 9) => (2, 4, 1),
            (70, 16) => (2, 4, 2),
            (10 | 71, 4) | (14, 5) | (13 | 73, 6) | (12 | 72, 8) => (3, nodes, 0),
            (24 | 71, 10) => (3, 4, 1),
            (27, 13) => (3, 5, 1),
            (26, 15) | (32, 18) => (3, 6, 1),
            (25, 20) | (29, 27) => (3, 8, 1),
            _ => return None,
        };
        Some(Self { dimension, corners, inner, vtk })
    }

    fn solid(self) -> (&'static [&'static [usize]], &'static [[usize; 2]]) {
        [TETRAHEDRON, PYRAMID, WEDGE, HEXAHEDRON][(self.corners - 4).min(3)]
    }

    pub fn sides(self) -> usize {
        if self.dimension == 3 { self.solid().0.len() } else { self.corners }
    }

    /// The corners of one side, in order around it.
    pub fn side(self, side: usize) -> impl Iterator<Item = usize> {
        let count = if self.dimension == 3 { self.solid().0[side].len() } else { self.dimension };
        (0..count).map(move |k| if self.dimension == 3 { self.solid().0[side][k] } else { (side + k) % self.corners })
    }

    /// The nodes along a side of a plane cell, from end to end.
    pub fn edge(self, side: usize) -> Vec<usize> {
        let mut inner: Vec<usize> = (0..self.inner).map(|k| self.corners + side * self.inner + k).collect();
        if self.vtk == 70 && side >= 2 {
            inner.reverse();
        }
        [vec![side], inner, vec![(side + 1) % self.corners]].concat()
    }

    /// The node between two corners of a cell, if it is of the second order.
    pub fn middle(self, a: usize, b: usize) -> Option<usize> {
        if self.dimension == 2 {
            return (self.inner == 1 && b == (a + 1) % self.corners).then_some(self.corners + a);
        }
        self.solid()
            .1
            .iter()
            .position(|&edge| edge == [a, b] || edge == [b, a])
            .filter(|_| self.inner == 1)
            .map(|k| self.corners + k)
    }

    /// The order of the nodes in the mirror image of a cell that has `count` of them.
    pub fn mirrored(self, count: usize) -> Vec<usize> {
        let order: &[usize] = match (self.dimension, self.corners, self.inner) {
            (2, _, 0) => return (0..count).map(|k| (count - k) % count).collect(),
            (2, 3, 1) => &[0, 2, 1, 5, 4, 3, 6],
            (2, 3, _) => &[0, 2, 1, 8, 7, 6, 5, 4, 3, 9],
            (2, _, 1) => &[0, 3, 2, 1, 7, 6, 5, 4, 8],
            (2, _, _) => &[0, 3, 2, 1, 10, 11, 8, 9, 6, 7, 4, 5, 12, 14, 13, 15],
            (_, 4, _) => &[0, 2, 1, 3, 6, 5, 4, 7, 9, 8],
            (_, 5, _) => &[0, 3, 2, 1, 4, 8, 7, 6, 5, 9, 12, 11, 10],
            (_, 6, _) => &[3, 4, 5, 0, 1, 2, 9, 10, 11, 6, 7, 8, 12, 13, 14, 15, 16, 17],
            _ => &[4, 5, 6, 7, 0, 1, 2, 3, 12, 13, 14, 15, 8, 9, 10, 11, 16, 17, 18, 19, 20, 21, 22, 23, 25, 24, 26],
        };
        order[..count].to_vec()
    }

    /// The node in the middle of a quadrilateral side of a solid cell, if it has one.
    pub fn centre(self, side: usize) -> Option<usize> {
        matches!(self.vtk, 29 | 32).then(|| self.corners + self.solid().1.len() + side)
    }
}
