//! Parts of the unit interval that repeated splitting can reach.

/// A node of the infinite binary tree over [0, 1]: the whole is 1, and the halves of n are 2n and 2n + 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Interval(u64);

impl Interval {
    pub const WHOLE: Self = Self(1);
    /// The most splits along one axis. Only the point where two kinds of wall meet needs more than the usual.
    pub const USUAL: u32 = 24;
    pub const DEEPEST: u32 = 42;

    pub fn depth(self) -> u32 {
        self.0.ilog2()
    }

    pub fn half(self, upper: bool) -> Self {
        Self(2 * self.0 + u64::from(upper))
    }

    pub fn reflected(self) -> Self {
        Self(self.0 ^ ((1 << self.depth()) - 1))
    }

    /// This interval, then those that contain it.
    pub fn ancestry(self) -> impl Iterator<Item = Self> + Clone {
        (0..=self.depth()).map(move |up| Self(self.0 >> up))
    }

    /// The interval whose split made this one's lower or upper end; `None` at 0 and at 1.
    pub fn maker_of_end(self, upper: bool) -> Option<Self> {
        let run = if upper { self.0.trailing_ones() } else { self.0.trailing_zeros() };
        (run < self.depth()).then(|| Self(self.0 >> (run + 1)))
    }
}
