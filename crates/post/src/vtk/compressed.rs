//! The contents of a compressed array in a VTK XML file.
//!
//! vtkio can write these too, but it feeds the compressor one number at a time, which takes most of a whole run.

use std::io::{self, Write};

use base64::prelude::{BASE64_STANDARD, Engine};
use blowup_dense::threads;
use blowup_mesh::Vec3;
use flate2::Compression;
use flate2::write::ZlibEncoder;

/// The bytes in a block before it is compressed.
const BLOCK: usize = 1 << 17;

/// The compressor's level for few values, and from so many on. The second is the least that finds most repeats.
const LEVELS: [u32; 2] = [2, 3];
const MANY: usize = 500_000;

/// The points with mirror images next to each other, and where each has gone. Their values often agree, and then take a
/// third less room.
pub(super) fn mirrors_together(points: &[Vec3]) -> (Vec<Vec3>, Vec<usize>) {
    let (mut order, mut places): (Vec<usize>, _) = ((0..points.len()).collect(), vec![0; points.len()]);
    let sizes: Vec<[u32; 3]> =
        points.iter().map(|&x| <[f64; 3]>::from(x).map(|x| (x.abs() as f32).to_bits())).collect();
    order.sort_by_key(|&k| sizes[k]);
    order.iter().enumerate().for_each(|(place, &k)| places[k] = place);
    (order.into_iter().map(|k| points[k]).collect(), places)
}

/// A header of 64-bit sizes and then the zlib blocks, each in base64. `bytes` gives a value in little-endian order.
pub(super) fn encode<T: Sync, const N: usize>(
    values: &[T],
    bytes: impl Fn(&T) -> [u8; N] + Sync,
) -> io::Result<String> {
    let compress = |block: &[T]| {
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(LEVELS[usize::from(values.len() >= MANY)]));
        encoder.write_all(block.iter().map(&bytes).collect::<Vec<_>>().as_flattened())?;
        encoder.finish()
    };
    let blocks: Vec<&[T]> = values.chunks(BLOCK / N).collect();
    let blocks =
        threads::map(true, blocks.len(), |k| compress(blocks[k])).into_iter().collect::<io::Result<Vec<_>>>()?;
    let sizes = [blocks.len(), BLOCK, values.len() * N % BLOCK].into_iter().chain(blocks.iter().map(Vec::len));
    let mut text = BASE64_STANDARD.encode(sizes.flat_map(|size| (size as u64).to_le_bytes()).collect::<Vec<_>>());
    BASE64_STANDARD.encode_string(blocks.concat(), &mut text);
    Ok(text)
}
