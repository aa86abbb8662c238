//! Reading words and binary numbers from bytes, with the place of any error.

use crate::error::{Error, Result};

/// The most nodes, and the most cells, in a file.
pub(crate) const MOST_ITEMS: usize = 50_000_000;

/// How a binary number is stored: its kind and its bytes.
#[derive(Clone, Copy)]
pub(crate) enum Scalar {
    Float(usize),
    Signed(usize),
    Unsigned(usize),
}

impl Scalar {
    pub fn width(self) -> usize {
        let (Self::Float(width) | Self::Signed(width) | Self::Unsigned(width)) = self;
        width
    }

    pub fn decode(self, bytes: &[u8], big_endian: bool) -> f64 {
        let push = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        let bits = if big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rev().fold(0, push) };
        match self {
            Self::Float(4) => f64::from(f32::from_bits(bits as u32)),
            Self::Float(_) => f64::from_bits(bits),
            Self::Signed(width) => ((bits << (64 - 8 * width)) as i64 >> (64 - 8 * width)) as f64,
            Self::Unsigned(_) => bits as f64,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Cursor<'a> {
    bytes: &'a [u8],
    at: usize,
    /// In binary data, whether it is big-endian.
    pub binary: Option<bool>,
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, at: 0, binary: None }
    }

    pub fn error(&self, cause: impl Into<String>) -> Error {
        self.place(Error::new(cause))
    }

    pub fn truncated(&self) -> Error {
        self.error("the file ends too early").with_help("it may have been cut off; export it again")
    }

    /// Gives an error the present place.
    pub fn place(&self, error: Error) -> Error {
        match self.binary {
            Some(_) => error.at_byte(self.at),
            None => error.at_line(memchr::memchr_iter(b'\n', &self.bytes[..self.at]).count() + 1),
        }
    }

    /// Moves past the next occurrence of `text`, if there is one.
    pub fn pass(&mut self, text: &[u8]) -> bool {
        memchr::memmem::find(&self.bytes[self.at..], text).map(|found| self.at += found + text.len()).is_some()
    }

    /// The next word, without moving on.
    pub fn peek(&self) -> Option<&'a [u8]> {
        self.clone().word()
    }

    /// The next number if it is on the present line.
    pub fn on_line(&mut self) -> Result<Option<f64>> {
        let next = self.bytes[self.at..].iter().find(|byte| !b" \t\r".contains(byte));
        next.filter(|byte| !b"\n#".contains(byte)).map(|_| self.written()).transpose()
    }

    /// The rest of the present line.
    pub fn line(&mut self) -> &'a [u8] {
        let rest = &self.bytes[self.at..];
        let length = memchr::memchr(b'\n', rest).map_or(rest.len(), |end| end + 1);
        self.at += length;
        rest[..length].trim_ascii()
    }

    /// The next word, passing over `#` comments.
    pub fn word(&mut self) -> Option<&'a [u8]> {
        loop {
            self.at += self.bytes[self.at..].iter().position(|byte| !byte.is_ascii_whitespace())?;
            if self.bytes[self.at] != b'#' {
                break;
            }
            self.line();
        }
        let rest = &self.bytes[self.at..];
        let length = rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len());
        self.at += length;
        Some(&rest[..length])
    }

    /// Moves past the next line that starts with one of the `keywords`, and says which.
    pub fn seek(&mut self, keywords: &[&str]) -> Result<usize> {
        while self.at < self.bytes.len() {
            let rest = &self.bytes[self.at..];
            let rest = &rest[rest.iter().take_while(|byte| b" \t".contains(byte)).count()..];
            let starts = |word: &&str| {
                rest.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
                    && rest.get(word.len()).is_none_or(u8::is_ascii_whitespace)
            };
            if let Some(found) = keywords.iter().position(starts) {
                self.word();
                return Ok(found);
            }
            self.line();
        }
        Err(self
            .error(format!("the file ends without {}", keywords.join(" or ")))
            .with_help("it may have been cut off; export it again"))
    }

    /// A number in text, whatever the mode.
    pub fn written(&mut self) -> Result<f64> {
        let word = self.word().ok_or_else(|| self.truncated())?;
        if word.len() < 16 && word.iter().all(u8::is_ascii_digit) {
            return Ok(word.iter().fold(0_u64, |sum, digit| 10 * sum + u64::from(digit - b'0')) as f64);
        }
        let text = String::from_utf8_lossy(&word[..word.len().min(400)]);
        // Fortran writes its exponents with a D.
        text.parse()
            .or_else(|_| text.replace(['D', 'd'], "e").parse())
            .map_err(|_| self.error(format!("expected a number, and found `{text:.40}`")))
    }

    pub fn number(&mut self, scalar: Scalar) -> Result<f64> {
        let Some(big_endian) = self.binary else { return self.written() };
        let bytes = self.bytes.get(self.at..self.at + scalar.width()).ok_or_else(|| self.truncated())?;
        self.at += bytes.len();
        Ok(scalar.decode(bytes, big_endian))
    }

    /// A whole number that takes `width` bytes in binary data.
    pub fn index(&mut self, width: usize) -> Result<usize> {
        let value = self.number(Scalar::Unsigned(width))?;
        whole(value)
            .ok_or_else(|| self.error(format!("expected a whole number that is not negative, and found {value}")))
    }

    /// Checks a count against the limit, and against the bytes that are left, before anything is allocated for it.
    pub fn plausible(&self, count: f64, what: &str) -> Result<usize> {
        match whole(count) {
            Some(count) if count <= self.bytes.len() - self.at => Ok(count),
            _ => Err(self
                .error(format!("the header claims {count} {what}, which the rest of the file cannot hold"))
                .with_help("the file is damaged or cut off; export it again")),
        }
    }

    /// A count in text.
    pub fn count(&mut self, what: &str) -> Result<usize> {
        let count = self.written()?;
        self.plausible(count, what)
    }

    pub fn skip(&mut self, count: usize, scalar: Scalar) -> Result<()> {
        (0..count).try_for_each(|_| self.number(scalar).map(drop))
    }

    pub fn point(&mut self, dimension: usize, scalar: Scalar) -> Result<[f64; 3]> {
        let mut point = [0.0; 3];
        for x in &mut point[..dimension] {
            *x = self.number(scalar)?;
        }
        Ok(point)
    }
}

pub(crate) fn whole(value: f64) -> Option<usize> {
    (value >= 0.0 && value == (value as usize) as f64).then_some(value as usize)
}
