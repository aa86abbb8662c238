//! The arrays of VTK's XML files: text, base64 or appended data, plain or compressed.

use std::io::Read;

use base64::Engine;
use roxmltree::Node;

use super::scalar;
use crate::cursor::{Cursor, Scalar};
use crate::error::{Error, Result};
use crate::text::MOST_BYTES;

pub(super) struct Arrays<'a> {
    pub root: Node<'a, 'a>,
    /// What follows the underscore of `AppendedData`, and whether it is raw.
    pub appended: (&'a [u8], bool),
}

fn damaged() -> Error {
    Error::new("the binary data of an array are damaged or cut off").with_help("export the file again")
}

/// Header and data may be encoded apart, which leaves padding in the middle.
fn from_base64(text: &[u8]) -> Result<Vec<u8>> {
    let letters: Vec<u8> =
        text.iter().copied().take_while(|&byte| byte != b'<').filter(|byte| !byte.is_ascii_whitespace()).collect();
    let mut bytes = Vec::new();
    for part in letters.split(|&byte| byte == b'=') {
        base64::engine::general_purpose::STANDARD_NO_PAD.decode_vec(part, &mut bytes).map_err(|_| damaged())?;
    }
    Ok(bytes)
}

impl Arrays<'_> {
    fn big_endian(&self) -> bool {
        self.root.attribute("byte_order") == Some("BigEndian")
    }

    pub fn decode(&self, node: Node) -> Result<Vec<f64>> {
        let scalar = node.attribute("type").and_then(scalar).ok_or_else(|| Error::new("an array has no known type"))?;
        let text = || node.children().filter(Node::is_text).filter_map(|child| child.text()).collect::<String>();
        let bytes = match node.attribute("format") {
            Some("binary") => self.unpack(&from_base64(text().as_bytes())?)?,
            Some("appended") => {
                let offset = |node: Node| node.attribute("offset")?.trim().parse::<usize>().ok();
                let (start, (data, raw)) = (offset(node).ok_or_else(damaged)?, self.appended);
                let end = self
                    .root
                    .descendants()
                    .filter_map(offset)
                    .filter(|&other| other > start)
                    .min()
                    .unwrap_or(data.len());
                let stored = data.get(start..end).ok_or_else(damaged)?;
                if raw { self.unpack(stored)? } else { self.unpack(&from_base64(stored)?)? }
            }
            _ => {
                return text()
                    .split_ascii_whitespace()
                    .map(|word| word.parse().map_err(|_| Error::new(format!("`{word:.40}` is not a number"))))
                    .collect();
            }
        };
        Ok(bytes.chunks_exact(scalar.width()).map(|bytes| scalar.decode(bytes, self.big_endian())).collect())
    }

    /// Takes off the header, and decompresses.
    fn unpack(&self, stored: &[u8]) -> Result<Vec<u8>> {
        let width = self.root.attribute("header_type").and_then(scalar).map_or(4, Scalar::width);
        let mut header = Cursor::new(stored);
        header.binary = Some(self.big_endian());
        let mut next = || header.index(width).map_err(|_| damaged());
        let Some(compressor) = self.root.attribute("compressor").filter(|name| !name.is_empty()) else {
            let length = next()?;
            return stored[width..].get(..length).map(<[u8]>::to_vec).ok_or_else(damaged);
        };
        let (blocks, size, _) = (next()?, next()?, next()?);
        if blocks.saturating_mul(size) > MOST_BYTES {
            return Err(Error::new("an array claims more than the limit of 1 GiB"));
        }
        let lengths = (0..blocks).map(|_| next()).collect::<Result<Vec<usize>>>()?;
        let (mut rest, mut bytes) = (&stored[(3 + blocks) * width..], Vec::new());
        for length in lengths {
            let block = rest.split_off(..length).ok_or_else(damaged)?;
            let unpacked = match compressor {
                "vtkZLibDataCompressor" => {
                    flate2::read::ZlibDecoder::new(block).take(size as u64).read_to_end(&mut bytes).is_ok()
                }
                "vtkLZMADataCompressor" => {
                    lzma_rust2::XzReader::new(block, false).take(size as u64).read_to_end(&mut bytes).is_ok()
                }
                "vtkLZ4DataCompressor" => lz4_flex::block::decompress(block, size.min(256 * length + 64))
                    .map(|plain| bytes.extend(plain))
                    .is_ok(),
                _ => return Err(Error::new(format!("the compressor `{compressor:.40}` is unknown"))),
            };
            unpacked.then_some(()).ok_or_else(damaged)?;
        }
        Ok(bytes)
    }
}
