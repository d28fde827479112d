//! Character encodings. The formats are ASCII, so any 8-bit encoding passes as it is, and UTF-16
//! becomes UTF-8.

use super::source::{Buffered, Source};
use crate::runtime::error::{Result, ensure, error};

#[derive(Clone, Copy)]
enum Encoding {
    Bytes,
    Utf16Le,
    Utf16Be,
}

/// A stream as 8-bit text, without its byte-order mark.
pub(super) struct Decoded<S> {
    input: Buffered<S>,
    encoding: Encoding,
}

impl<S: Source> Decoded<S> {
    pub(super) fn new(source: S) -> Result<Self> {
        let mut input = Buffered::new(source)?;
        let (encoding, mark_len) = detect(input.peek(4)?)?;
        input.consume(mark_len);
        Ok(Self { input, encoding })
    }

    fn read_utf16(&mut self, out: &mut [u8], unit: impl Fn([u8; 2]) -> u16) -> Result<usize> {
        let bytes = self.input.peek(2)?;
        ensure!(bytes.len() != 1, Parse, "the UTF-16 text is cut short: it has an odd number of bytes");
        let pairs = bytes.as_chunks().0;
        // One unit takes up to three bytes of UTF-8.
        let count = pairs.len().min(out.len() / 3);
        let mut len = 0;
        for &pair in &pairs[..count] {
            // Surrogates can only be valid in comments, so they need not be paired up.
            let character = char::from_u32(unit(pair).into()).unwrap_or(char::REPLACEMENT_CHARACTER);
            len += character.encode_utf8(&mut out[len..]).len();
        }
        self.input.consume(2 * count);
        Ok(len)
    }
}

impl<S: Source> Source for Decoded<S> {
    fn read(&mut self, out: &mut [u8]) -> Result<usize> {
        match self.encoding {
            Encoding::Bytes => self.input.read(out),
            Encoding::Utf16Le => self.read_utf16(out, u16::from_le_bytes),
            Encoding::Utf16Be => self.read_utf16(out, u16::from_be_bytes),
        }
    }
}

/// The encoding that the first four bytes show, and the length of its mark.
fn detect(head: &[u8]) -> Result<(Encoding, usize)> {
    let packed = |tool| Err(error!(Parse, "the file is packed with {tool}; unpack it first"));
    match head {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            Err(error!(Parse, "the text is in UTF-32; save it as UTF-8"))
        }
        [0xEF, 0xBB, 0xBF, ..] => Ok((Encoding::Bytes, 3)),
        [0xFF, 0xFE, ..] => Ok((Encoding::Utf16Le, 2)),
        [0xFE, 0xFF, ..] => Ok((Encoding::Utf16Be, 2)),
        // 8-bit text has no NUL, and a matrix file opens with two Latin characters or a comment.
        [1..=255, 0, 1..=255, 0, ..] | [b'%' | b'#', 0, ..] => Ok((Encoding::Utf16Le, 0)),
        [0, 1..=255, 0, 1..=255, ..] | [0, b'%' | b'#', ..] => Ok((Encoding::Utf16Be, 0)),
        [0x1F, 0x8B, ..] => packed("gzip twice"),
        [b'B', b'Z', b'h', ..] => packed("bzip2"),
        [0xFD, b'7', b'z', b'X', ..] => packed("xz"),
        [0x28, 0xB5, 0x2F, 0xFD, ..] => packed("zstd"),
        [b'P', b'K', 3, 4, ..] => packed("zip"),
        _ => Ok((Encoding::Bytes, 0)),
    }
}
