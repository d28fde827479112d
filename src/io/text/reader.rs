//! From a path to the contents of the file: its wrappings come off, and each error gets its line.

use std::io::Read;
use std::path::Path;

use super::contents::Contents;
use super::encoding::Decoded;
use super::gzip::Unpacked;
use super::lines::Lines;
use super::opening;
use super::size::Shape;
use super::source::{Buffered, Source, Stored};
use super::tar::{self, Archive};
use crate::arithmetic::field::literal::Quoted;
use crate::io::file;
use crate::runtime::error::{Error, ErrorKind, Result, error};
use crate::runtime::limits::{MAX_DECOMPRESSED_BYTES, MAX_LINE_BYTES};

#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub(super) line_bytes: usize,
    pub(super) decompressed_bytes: u64,
}

impl Limits {
    pub(super) const DEFAULT: Self =
        Self { line_bytes: MAX_LINE_BYTES, decompressed_bytes: MAX_DECOMPRESSED_BYTES };
}

impl Contents {
    /// Reads a file in any form, in one pass. Nothing is allocated for a size that a header claims.
    pub(crate) fn read(path: &Path, shape: Shape) -> Result<Self> {
        let file = file::open(path)?;
        let length = file.metadata().map_or(0, |metadata| metadata.len());
        let size = length.try_into().unwrap_or(0);
        let stored = Stored::new(file, file::copy_path(path)?, size);
        read_stored(stored, path.as_os_str().as_encoded_bytes(), Limits::DEFAULT, shape)
    }
}

pub(super) fn read_stored(
    stored: Stored<impl Read>,
    path: &[u8],
    limits: Limits,
    shape: Shape,
) -> Result<Contents> {
    let mut input = Buffered::new(Unpacked::new(stored, limits.decompressed_bytes)?)?;
    if tar::is_archive(input.preview(tar::BLOCK)?) {
        return read_archive(Archive::new(input), limits, shape);
    }
    read_text(&mut input, path, limits, shape)
}

fn read_text(bytes: &mut dyn Source, path: &[u8], limits: Limits, shape: Shape) -> Result<Contents> {
    let mut text = Decoded::new(bytes).map_err(|cause| at_line(1, cause))?;
    let mut lines = Lines::new(&mut text, limits.line_bytes)?;
    opening::read(&mut lines, path, shape).map_err(|cause| at_line(lines.blamed(), cause))
}

/// Reads `NAME/NAME.mtx` or `NAME/NAME.rb`, as SuiteSparse packs them, or else the only file.
fn read_archive(mut archive: Archive<impl Source>, limits: Limits, shape: Shape) -> Result<Contents> {
    let mut files = 0;
    let mut has_principal = false;
    let mut outcome = None;
    while let Some(path) = archive.next_file().map_err(|cause| at_line(1, cause))? {
        if is_hidden(&path) {
            continue;
        }
        files += 1;
        if is_principal(&path) {
            if has_principal {
                return Err(error!(
                    Parse,
                    "line 1: the archive has a second matrix, {}; unpack it",
                    Quoted(&path)
                ));
            }
            has_principal = true;
            // A guess takes memory, and is of no further use.
            drop(outcome.take());
            outcome = Some(Ok(read_member(&mut archive, &path, limits, shape)?));
        } else if files == 1 {
            // The stream cannot go back, so the first file is read in case it is the only one.
            outcome = match read_member(&mut archive, &path, limits, shape) {
                Err(cause) if !matches!(cause.kind(), ErrorKind::Parse | ErrorKind::Dimension) => {
                    return Err(cause);
                }
                guess => Some(guess),
            };
        }
    }
    match outcome {
        Some(outcome) if has_principal || files == 1 => outcome,
        _ => Err(error!(
            Parse,
            "line 1: the archive has {files} files, and none is NAME/NAME.mtx or NAME/NAME.rb; unpack it"
        )),
    }
}

fn read_member(archive: &mut dyn Source, path: &[u8], limits: Limits, shape: Shape) -> Result<Contents> {
    read_text(archive, path, limits, shape).map_err(|cause| match cause.kind() {
        kind @ (ErrorKind::Parse | ErrorKind::Dimension) => {
            Error::new(kind, format_args!("{cause} (in {} of the archive)", Quoted(path)))
        }
        _ => cause,
    })
}

/// macOS packs a `._NAME` beside each file.
fn is_hidden(path: &[u8]) -> bool {
    path.rsplit(|&byte| byte == b'/').next().is_some_and(|name| name.starts_with(b"."))
}

fn is_principal(path: &[u8]) -> bool {
    let mut parts = path.rsplit(|&byte| byte == b'/');
    let (Some(name), Some(folder)) = (parts.next(), parts.next()) else { return false };
    matches!(name.strip_prefix(folder), Some(b".mtx" | b".rb"))
}

/// Names the line in an error that is about the contents.
#[cold]
fn at_line(line: u64, error: Error) -> Error {
    match error.kind() {
        ErrorKind::Parse | ErrorKind::Value => error!(Parse, "line {line}: {error}"),
        ErrorKind::Dimension => error!(Dimension, "line {line}: {error}"),
        _ => error,
    }
}
