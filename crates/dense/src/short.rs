//! Factors in one or two bytes a number, for an inverse that need only be rough.
//!
//! Applying large factors takes as long as reading them, and they are most of a solve's memory. So neighbouring entries
//! share one scale, as in block floating point. The equations differ in size by many powers of ten, so each is rounded
//! against its own entries.
//!
//! The errors put a share of the stiffest couplings on the softest modes. With one byte that costs GMRES no steps, unless
//! cells are thin. Those need *fine* factors, of two bytes.

use crate::{LANES, Lanes, vectorised};

/// The numbers in a row of a block, and its rows.
pub(crate) const SIDE: usize = 4;
const COUNT: usize = SIDE * SIDE;

/// In each lane, [`COUNT`] signed integers of so many bytes, and what one unit of them is worth.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Block<const BYTES: usize> {
    rows: [[Lanes<u32>; BYTES]; SIDE],
    pub unit: Lanes<f32>,
}

impl<const BYTES: usize> Block<BYTES> {
    const BITS: usize = 8 * BYTES;
    const PER_WORD: usize = SIDE / BYTES;

    /// From the number at each row and column. One that is not finite makes the unit so.
    #[inline(always)]
    pub fn rounded(number: impl Fn(usize, usize) -> Lanes<f32>) -> Self {
        /// A sum with this is rounded to a whole number, which its last bits then hold.
        const WHOLE: f32 = 1.5 * (1 << 23) as f32;
        let (mut numbers, mut greatest) = ([Lanes::<f32>::default(); COUNT], Lanes::<u32>::default());
        for (k, single) in numbers.iter_mut().enumerate() {
            *single = number(k / SIDE, k % SIDE);
            greatest = Lanes::from_fn(|lane| greatest.0[lane].max(single.0[lane].abs().to_bits()));
        }
        let mask = (1_u32 << Self::BITS) - 1;
        let unit = greatest.map(|bits| f32::from_bits(bits) / (mask / 2) as f32);
        let per_unit = unit.map(|unit| unit.max(f32::MIN_POSITIVE).recip());
        let mut rows = [[Lanes::default(); BYTES]; SIDE];
        for (k, &single) in numbers.iter().enumerate() {
            let (word, shift) = (&mut rows[k / SIDE][k % SIDE / Self::PER_WORD], Self::BITS * (k % Self::PER_WORD));
            let bits = (single * per_unit).map(|units| ((units + WHOLE).to_bits() & mask) << shift);
            *word = Lanes::from_fn(|lane| word.0[lane] | bits.0[lane]);
        }
        Self { rows, unit }
    }

    /// The numbers of a row, in units.
    #[inline(always)]
    pub fn row(&self, row: usize) -> [Lanes<f32>; SIDE] {
        let number = |k: usize| {
            let above = 32 - Self::BITS * (k % Self::PER_WORD + 1);
            self.rows[row][k / Self::PER_WORD].map(|bits| ((bits << above).cast_signed() >> (32 - Self::BITS)) as f32)
        };
        [number(0), number(1), number(2), number(3)]
    }
}

/// The factors of an [`Elimination`](crate::Elimination), in *bands* of one row for each lane.
#[derive(Clone, Debug)]
pub(crate) struct Bands<const BYTES: usize> {
    /// The eliminated unknowns, and the rest. Each kind is padded to whole bands.
    counts: [usize; 2],
    /// The columns of each band of L that lie before its square on the diagonal, each times its pivot.
    lower: Vec<Block<BYTES>>,
    /// Those of U that lie after it, from the last band to the first.
    upper: Vec<Block<BYTES>>,
    /// Those squares by columns, with L below the diagonal and the reciprocals of the pivots on it.
    squares: Vec<[Lanes<f32>; LANES]>,
}

impl<const BYTES: usize> Bands<BYTES> {
    /// From L by columns and U by rows, each line of which has all `size` entries.
    pub fn new<T: Copy + Default + Into<f64>>(size: usize, lower: &[T], upper: &[T]) -> Self {
        let count = lower.len() / size.max(1);
        let starts = |range: std::ops::Range<usize>| range.clone().step_by(LANES).map(move |start| (start, range.end));
        // The diagonal of U holds their reciprocals.
        let pivots: Vec<f32> = (0..count).map(|j| upper[j * size + j].into().recip() as f32).collect();
        let pivot_bands = count.div_ceil(LANES);
        let rows = || starts(0..count).chain(starts(count..size));
        let before = rows().map(|(start, _)| start.min(count).div_ceil(COUNT)).sum();
        let (mut bands, mut line) = (Vec::with_capacity(before), Vec::with_capacity(size + COUNT));
        for (start, end) in rows() {
            let rows = start..end.min(start + LANES);
            line.clear();
            let columns = lower.chunks_exact(size).zip(&pivots).take(start);
            line.extend(columns.map(|(column, &pivot)| single(padded(&column[rows.clone()])) * Lanes::splat(pivot)));
            append(&mut bands, &mut line);
        }
        let after = (0..pivot_bands).map(|band| (size - count.min((band + 1) * LANES)).div_ceil(COUNT)).sum();
        let (mut rows_of_upper, mut squares) = (Vec::with_capacity(after), Vec::with_capacity(pivot_bands));
        for start in (0..count).step_by(LANES).rev() {
            let height = LANES.min(count - start);
            line.clear();
            line.resize(size - start, Lanes::default());
            for (lane, row) in upper[start * size..].chunks_exact(size).take(LANES).enumerate() {
                line.iter_mut().zip(&row[start..]).for_each(|(column, &value)| column.0[lane] = value.into() as f32);
            }
            let mut square = [Lanes::default(); LANES];
            for (j, column) in square[..height].iter_mut().enumerate() {
                let below = single(padded(&lower[(start + j) * size + start..][..height]));
                *column = Lanes::from_fn(|i| if i > j { below.0[i] } else { line[j].0[i] });
            }
            squares.push(square);
            line.drain(..height);
            append(&mut rows_of_upper, &mut line);
        }
        squares.reverse();
        Self { counts: [count, size - count], lower: bands, upper: rows_of_upper, squares }
    }

    /// Runs a job on a copy in single precision, which has room for a last band or block to read beyond its end.
    #[inline(always)]
    fn in_single(x: &mut [f64], job: impl FnOnce(&mut [f32])) {
        let mut single = Vec::with_capacity(x.len() + COUNT);
        vectorised(
            #[inline(always)]
            || {
                single.extend(x.iter().map(|&value| value as f32));
                single.extend([0.0; COUNT]);
                job(&mut single);
                x.iter_mut().zip(&single).for_each(|(x, &value)| *x = value.into());
            },
        );
    }

    pub fn forward(&self, x: &mut [f64]) {
        let ([count, rest], mut lower) = (self.counts, &self.lower[..]);
        let mut over_pivots = vec![0.0; count.next_multiple_of(COUNT)];
        Self::in_single(
            &mut x[..count + rest],
            #[inline(always)]
            |x| {
                for band in 0..self.squares.len() + rest.div_ceil(LANES) {
                    let square = self.squares.get(band);
                    let start = band.checked_sub(self.squares.len()).map_or(band * LANES, |k| count + k * LANES);
                    let columns;
                    (columns, lower) = lower.split_at(start.min(count).div_ceil(COUNT));
                    let sums = remainder(&x[start..], columns, &over_pivots);
                    let own = &mut x[start..][..LANES];
                    own.copy_from_slice(&sums.0);
                    if let Some(square) = square {
                        for j in 0..LANES {
                            (j + 1..LANES).for_each(|i| own[i] -= square[j].0[i] * own[j]);
                            over_pivots[start + j] = own[j] * square[j].0[j];
                        }
                    }
                }
            },
        );
    }

    pub fn backward(&self, x: &mut [f64]) {
        let ([count, rest], mut upper) = (self.counts, &self.upper[..]);
        Self::in_single(
            &mut x[..count + rest],
            #[inline(always)]
            |x| {
                for (band, square) in self.squares.iter().enumerate().rev() {
                    let (start, end) = (band * LANES, count.min((band + 1) * LANES));
                    let columns;
                    (columns, upper) = upper.split_at((count + rest - end).div_ceil(COUNT));
                    let mut sums = remainder(&x[start..], columns, &x[end..]);
                    for (j, column) in square[..end - start].iter().enumerate().rev() {
                        x[start + j] = sums.0[j] * column.0[j];
                        sums = sums - *column * Lanes::splat(x[start + j]);
                    }
                }
            },
        );
    }
}

#[inline(always)]
fn padded<T: Copy + Default>(values: &[T]) -> Lanes<T> {
    values.try_into().map_or_else(|_| Lanes::from_fn(|lane| values.get(lane).copied().unwrap_or_default()), Lanes)
}

#[inline(always)]
pub(crate) fn single<T: Copy + Default + Into<f64>>(numbers: Lanes<T>) -> Lanes<f32> {
    numbers.map(|number| number.into() as f32)
}

fn append<const BYTES: usize>(blocks: &mut Vec<Block<BYTES>>, columns: &mut Vec<Lanes<f32>>) {
    columns.resize(columns.len().next_multiple_of(COUNT), Lanes::default());
    vectorised(
        #[inline(always)]
        || {
            for columns in columns.as_chunks::<COUNT>().0 {
                blocks.push(Block::rounded(|row, column| columns[SIDE * row + column]));
            }
        },
    );
}

/// The first band of x, less the product of some columns with the numbers that are `known`.
#[inline(always)]
fn remainder<const BYTES: usize>(x: &[f32], columns: &[Block<BYTES>], known: &[f32]) -> Lanes<f32> {
    let mut sum = padded(&x[..LANES]);
    for (block, known) in columns.iter().zip(known.as_chunks::<COUNT>().0) {
        let mut parts = [Lanes::default(); SIDE];
        for (row, part) in parts.iter_mut().enumerate() {
            let ([a, b, c, d], known) = (block.row(row), |column: usize| Lanes::splat(known[SIDE * row + column]));
            *part = (a * known(0) + b * known(1)) + (c * known(2) + d * known(3));
        }
        sum = sum - ((parts[0] + parts[1]) + (parts[2] + parts[3])) * block.unit;
    }
    // Otherwise the compiler splits the vectors above to suit what follows.
    std::hint::black_box(sum)
}
