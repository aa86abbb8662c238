//! The first line of a saved solution, `blowup-solution VERSION BYTES CRC32`, which vouches for the rest.

use std::io::Read;
use std::path::Path;

use crate::FileError;

const MAGIC: &str = "blowup-solution ";

const VERSION: u32 = 2;

/// The first line, and then the body.
pub(super) fn wrap(body: &[u8]) -> Vec<u8> {
    [format!("{MAGIC}{VERSION} {} {:08x}\n", body.len(), crc32fast::hash(body)).as_bytes(), body].concat()
}

/// Whether a file begins as a saved solution does, whatever its name.
pub fn is_saved(path: impl AsRef<Path>) -> bool {
    let mut start = [0; MAGIC.len()];
    // A pipe can be read only once, so it is left for the reader of problem files.
    path.as_ref().is_file()
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == MAGIC.as_bytes()
}

/// Checks the first line, and gives what follows it.
pub(super) fn unwrap<'a>(name: &str, bytes: &'a [u8]) -> Result<&'a [u8], FileError> {
    let rest = bytes.strip_prefix(MAGIC.as_bytes()).ok_or_else(|| {
        FileError::plain(format!("{name} is not a saved solution"), "`blowup solve FILE --save NAME.blowup` writes one")
    })?;
    let unreadable = || damaged(name, "its first line is unreadable");
    let end = rest.iter().position(|&byte| byte == b'\n').ok_or_else(unreadable)?;
    let (line, body) = (String::from_utf8_lossy(&rest[..end]), &rest[end + 1..]);
    let mut words = line.split_whitespace();
    let version: u32 = words.next().and_then(|word| word.parse().ok()).filter(|&n| n > 0).ok_or_else(unreadable)?;
    if version > VERSION {
        let message = format!("{name} has format version {version}, newer than the {VERSION} that this program reads");
        return Err(FileError::plain(message, "upgrade blowup, or solve the problem again"));
    }
    let length: usize = words.next().and_then(|word| word.parse().ok()).ok_or_else(unreadable)?;
    let checksum = words.next().and_then(|word| u32::from_str_radix(word, 16).ok()).ok_or_else(unreadable)?;
    if body.len() != length {
        return Err(damaged(name, format!("it should hold {length} bytes of data, but holds {}", body.len())));
    }
    if crc32fast::hash(body) != checksum {
        return Err(damaged(name, "its checksum does not match"));
    }
    Ok(body)
}

pub(super) fn damaged(name: &str, cause: impl std::fmt::Display) -> FileError {
    FileError::plain(format!("{name} is damaged: {cause}"), "copy it again, or solve the problem and save it again")
}
