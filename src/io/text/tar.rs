//! A tar archive, as a stream of the files in it.

use std::ops::Range;

use super::lines::whole_number;
use super::source::{Buffered, Source, copy_prefix};
use crate::runtime::error::{Error, Result, ensure, error};
use crate::runtime::memory::{self, TryGrow};

/// Headers and contents come in blocks of this size.
pub(super) const BLOCK: usize = 512;

const NAME: Range<usize> = 0..100;
const SIZE: Range<usize> = 124..136;
const CHECKSUM: Range<usize> = 148..156;
const TYPE: usize = 156;
const MAGIC: Range<usize> = 257..265;
/// The folders before the name, in a POSIX header.
const PREFIX: Range<usize> = 345..500;

/// The types of the members that hold what does not fit in the next header.
const GNU_LONG_NAME: u8 = b'L';
const PAX_RECORDS: u8 = b'x';
const MAX_EXTENSION_BYTES: u64 = 16 << 20;

const POSIX_MAGIC: &[u8] = b"ustar\x0000";
const GNU_MAGIC: &[u8] = b"ustar  \0";

/// Both marks have a NUL, which no text has.
pub(super) fn is_archive(head: &[u8]) -> bool {
    head.get(MAGIC).is_some_and(|magic| magic == POSIX_MAGIC || magic == GNU_MAGIC)
}

/// As a source, it gives the current file.
pub(super) struct Archive<S> {
    input: Buffered<S>,
    /// The bytes of the current file that are not yet read, and those that fill up its last block.
    unread: u64,
    padding: u64,
}

impl<S: Source> Archive<S> {
    pub(super) fn new(input: Buffered<S>) -> Self {
        Self { input, unread: 0, padding: 0 }
    }

    /// Moves to the next regular file, and gives its path. After the last, it reads the stream to its end.
    pub(super) fn next_file(&mut self) -> Result<Option<Vec<u8>>> {
        let mut extension = Extension::default();
        loop {
            self.skip(self.unread.saturating_add(self.padding))?;
            let header: [u8; BLOCK] = *self.input.peek(BLOCK)?.first_chunk().ok_or_else(cut_short)?;
            if header == [0; BLOCK] {
                self.finish()?;
                return Ok(None);
            }
            self.input.consume(BLOCK);
            let size = number(&header[SIZE]).filter(|_| has_right_checksum(&header));
            self.unread = size.ok_or_else(damaged)?;
            let is_file = matches!(header[TYPE], b'0' | 0);
            if is_file {
                self.unread = extension.size.unwrap_or(self.unread);
            }
            self.padding = self.unread.wrapping_neg() % BLOCK as u64;
            match header[TYPE] {
                _ if is_file => return extension.path.map_or_else(|| path_in(&header), Ok).map(Some),
                GNU_LONG_NAME => extension.path = Some(memory::copied(before_nul(&self.read_whole()?))?),
                PAX_RECORDS => extension.take_records(&self.read_whole()?)?,
                // A long name belongs to the next member, though that be a folder or a link.
                _ => extension = Extension::default(),
            }
        }
    }

    /// The contents of a member that only describes the next one.
    fn read_whole(&mut self) -> Result<Vec<u8>> {
        ensure!(
            self.unread <= MAX_EXTENSION_BYTES,
            Parse,
            "an extended header of the tar archive is too long"
        );
        let mut contents = memory::filled(self.unread as usize, 0)?;
        let mut len = 0;
        while len < contents.len() {
            len += self.read(&mut contents[len..])?;
        }
        Ok(contents)
    }

    fn skip(&mut self, mut len: u64) -> Result<()> {
        while len > 0 {
            let at_hand = len.min(self.input.peek(1)?.len() as u64);
            if at_hand == 0 {
                return Err(cut_short());
            }
            self.input.consume(at_hand as usize);
            len -= at_hand;
        }
        Ok(())
    }

    /// Only at the end does gzip check its sum.
    fn finish(&mut self) -> Result<()> {
        loop {
            let rest = self.input.peek(1)?;
            ensure!(
                rest.iter().all(|&byte| byte == 0),
                Parse,
                "other data follows the end of the tar archive"
            );
            match rest.len() {
                0 => return Ok(()),
                len => self.input.consume(len),
            }
        }
    }
}

impl<S: Source> Source for Archive<S> {
    fn read(&mut self, out: &mut [u8]) -> Result<usize> {
        if self.unread == 0 {
            return Ok(0);
        }
        let bytes = self.input.peek(1)?;
        let len = copy_prefix(&bytes[..bytes.len().min(self.unread as usize)], out);
        if len == 0 {
            return Err(cut_short());
        }
        self.input.consume(len);
        self.unread -= len as u64;
        Ok(len)
    }
}

/// What replaces the fields of the next header.
#[derive(Default)]
struct Extension {
    path: Option<Vec<u8>>,
    size: Option<u64>,
}

impl Extension {
    /// Each record is `length key=value` and a line end. The length counts all of that.
    fn take_records(&mut self, mut records: &[u8]) -> Result<()> {
        while !records.is_empty() {
            let blank = records.iter().position(|&byte| byte == b' ').ok_or_else(damaged)?;
            let len = whole_number(&records[..blank]).ok_or_else(damaged)? as usize;
            let record = records.get(blank + 1..len).and_then(|record| record.strip_suffix(b"\n"));
            let record = record.ok_or_else(damaged)?;
            if let Some(path) = record.strip_prefix(b"path=") {
                self.path = Some(memory::copied(path)?);
            } else if let Some(size) = record.strip_prefix(b"size=") {
                self.size = Some(whole_number(size).ok_or_else(damaged)?);
            }
            records = &records[len..];
        }
        Ok(())
    }
}

fn path_in(header: &[u8; BLOCK]) -> Result<Vec<u8>> {
    let mut path = Vec::new();
    let prefix = before_nul(&header[PREFIX]);
    if &header[MAGIC] == POSIX_MAGIC && !prefix.is_empty() {
        path.try_extend(prefix)?;
        path.try_push(b'/')?;
    }
    path.try_extend(before_nul(&header[NAME]))?;
    Ok(path)
}

fn before_nul(field: &[u8]) -> &[u8] {
    field.split(|&byte| byte == 0).next().unwrap_or(field)
}

/// Octal digits; or for a size past 8 GiB, a set bit and then binary.
fn number(field: &[u8]) -> Option<u64> {
    if let [0x80, 0, 0, 0, binary @ ..] = field {
        return binary.try_into().ok().map(u64::from_be_bytes);
    }
    u64::from_str_radix(str::from_utf8(before_nul(field).trim_ascii()).ok()?, 8).ok()
}

/// The sum of the bytes, with blanks in place of the sum itself.
fn has_right_checksum(header: &[u8; BLOCK]) -> bool {
    let counted = |at: usize| u64::from(if CHECKSUM.contains(&at) { b' ' } else { header[at] });
    number(&header[CHECKSUM]) == Some((0..BLOCK).map(counted).sum())
}

fn damaged() -> Error {
    error!(Parse, "a header of the tar archive is damaged")
}

fn cut_short() -> Error {
    error!(Parse, "the tar archive is cut short")
}
