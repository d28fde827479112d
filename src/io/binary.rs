//! The binary format, which `docs/saved-files.md` specifies. It holds the canonical generator or the
//! skeleton, so equal matrices give equal bytes on any machine, whatever the blocks in memory.

use std::path::Path;

pub(crate) use super::codec::SavedField;
use super::codec::{Codec, Undecoded, put_u32};
use super::file;
use crate::Result;
use crate::arithmetic::field::Rationals;
use crate::dense::Part;
use crate::rational::{ExactMatrix, Saved};
use crate::runtime::error::{ensure, error};
use crate::runtime::limits::check_dimension;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;
use crate::structured::bruhat::{Generator, Pivot};
use crate::structured::matrix::{Format, Structured};

/// The high byte and the line ending show damage by a transfer as text.
const MAGIC: &[u8; 8] = b"\x89QSMAT\r\n";

/// The newest version. A matrix is written in the oldest one that can hold it.
const VERSION: u32 = 2;

/// The magic, the version and the total length, which every version begins with.
const PREFIX_BYTES: usize = 20;
const CHECKSUM_BYTES: usize = 4;

/// In the order of their codes, which start at 1.
const FORMATS: [Format; 4] = [Format::Rrr, Format::CompactBruhat, Format::Sss, Format::Hss];

/// What follows the field. Version 1 has only the generator, and no code for it.
#[derive(Clone, Copy, PartialEq)]
enum BodyKind {
    Generator = 1,
    /// The skeleton of a matrix over Q, laid out as a generator is.
    Skeleton = 2,
}

/// Everything before the body, with room for the length.
fn header(format: Format, field: &SavedField, body: BodyKind) -> Result<Vec<u8>> {
    let fits_version_1 = body == BodyKind::Generator && !matches!(field, SavedField::Extension { .. });
    let version: u32 = if fits_version_1 { 1 } else { 2 };
    let format_index = FORMATS.iter().position(|&known| known == format).expect("every format has a code");

    let mut bytes = memory::copied(MAGIC)?;
    bytes.try_extend(&version.to_le_bytes())?;
    bytes.try_pad(size_of::<u64>())?;
    put_u32(&mut bytes, 1 + format_index)?;
    field.encode(version, &mut bytes)?;
    if version >= 2 {
        put_u32(&mut bytes, body as usize)?;
    }
    Ok(bytes)
}

pub(crate) fn encode<F: Codec>(a: &Structured<F>) -> Result<Vec<u8>> {
    encode_body(a.field(), a.format(), BodyKind::Generator, &a.generator()?)
}

pub(crate) fn encode_exact(a: &ExactMatrix) -> Result<Vec<u8>> {
    match a.saved()? {
        Saved::Generator(generator) => encode_body(&Rationals, a.format(), BodyKind::Generator, &generator),
        Saved::Skeleton(lines) => encode_body(&Rationals, a.format(), BodyKind::Skeleton, &lines),
    }
}

fn encode_body<F: Codec>(
    field: &F,
    format: Format,
    body: BodyKind,
    generator: &Generator<F::Elem>,
) -> Result<Vec<u8>> {
    let mut bytes = header(format, &field.saved()?, body)?;
    put_u32(&mut bytes, generator.dim())?;
    generator.diagonal.iter().try_for_each(|value| field.encode(value, &mut bytes))?;
    for triangle in &generator.triangles {
        put_u32(&mut bytes, triangle.len())?;
        for (pivot, l, u) in triangle.intervals() {
            progress::heartbeat()?;
            [pivot.row, pivot.col].into_iter().try_for_each(|index| put_u32(&mut bytes, index))?;
            l.iter().chain(u).try_for_each(|value| field.encode(value, &mut bytes))?;
        }
    }
    let total = (bytes.len() + CHECKSUM_BYTES) as u64;
    bytes[PREFIX_BYTES - size_of::<u64>()..PREFIX_BYTES].copy_from_slice(&total.to_le_bytes());
    bytes.try_extend(&crc32fast::hash(&bytes).to_le_bytes())?;
    Ok(bytes)
}

pub(crate) fn save(bytes: &[u8], path: &Path) -> Result<()> {
    file::replace_whole(path, bytes)
}

/// Reads no more of a file than its prefix announces, and a byte to see whether it ends there.
pub(crate) fn fetch(path: &Path) -> Result<Vec<u8>> {
    use std::io::Read;

    let source = file::open(path)?;
    let mut bytes = Vec::new();
    file::read_to_end(&mut (&source).take(PREFIX_BYTES as u64), path, &mut bytes)?;
    let rest = announced_length(&bytes)?.saturating_sub(PREFIX_BYTES as u64 - 1);
    file::read_to_end(&mut source.take(rest), path, &mut bytes).map(|()| bytes)
}

fn announced_length(bytes: &[u8]) -> Result<u64> {
    let start = &bytes[..bytes.len().min(MAGIC.len())];
    ensure!(MAGIC.starts_with(start), Parse, "this is not a saved qsmat matrix: it does not begin as one");
    ensure!(
        bytes.len() >= PREFIX_BYTES,
        Parse,
        "the data is cut short: {} bytes do not hold a header",
        bytes.len()
    );
    let (version, length) = bytes[MAGIC.len()..PREFIX_BYTES].split_at(size_of::<u32>());
    let version = Undecoded(version).u32()?;
    ensure!(
        version <= VERSION,
        Parse,
        "the data has format version {version}, which is newer than this library's {VERSION}"
    );
    ensure!(version > 0, Parse, "the data is damaged: there is no format version 0");
    Ok(u64::from_le_bytes(length.try_into().expect("eight bytes")))
}

/// Bytes whose length and checksum are right, decoded as far as their body.
pub(crate) struct Opened<'a> {
    pub(crate) field: SavedField,
    format: Format,
    body: BodyKind,
    input: Undecoded<'a>,
}

impl<'a> Opened<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Result<Self> {
        let announced = announced_length(bytes)?;
        let len = bytes.len() as u64;
        ensure!(len >= announced, Parse, "the data is cut short: it has {len} of {announced} bytes");
        ensure!(
            len == announced,
            Parse,
            "the data is damaged: it goes on past the {announced} bytes that it announces"
        );
        let (contents, checksum) = bytes.split_at(bytes.len() - CHECKSUM_BYTES);
        let intact =
            contents.len() >= PREFIX_BYTES && Undecoded(checksum).u32()? == crc32fast::hash(contents);
        ensure!(intact, Parse, "the data is damaged: its checksum does not match");

        let mut input = Undecoded(&contents[PREFIX_BYTES..]);
        let code = input.u32()?;
        let format = *FORMATS
            .get(code.wrapping_sub(1) as usize)
            .ok_or_else(|| error!(Parse, "{code} is the code of no format"))?;
        let version = Undecoded(&bytes[MAGIC.len()..]).u32()?;
        let field = SavedField::decode(version, &mut input)?;
        let body = match if version >= 2 { input.u32()? } else { BodyKind::Generator as u32 } {
            1 => BodyKind::Generator,
            2 if matches!(field, SavedField::Rationals) => BodyKind::Skeleton,
            code => return Err(error!(Parse, "{code} is the code of no kind of contents")),
        };
        Ok(Self { field, format, body, input })
    }

    pub(crate) fn decode<F: Codec>(self, field: &F) -> Result<Structured<F>> {
        Structured::from_canonical(field, self.format, self.canonical(field)?)
    }

    pub(crate) fn decode_exact(self) -> Result<ExactMatrix> {
        if self.body == BodyKind::Generator {
            return ExactMatrix::from_canonical(self.format, &self.canonical(&Rationals)?);
        }
        let matrix = ExactMatrix::from_saved_skeleton(self.format, &self.intervals(&Rationals)?)?;
        matrix.ok_or_else(|| error!(Parse, "the entries are not the skeleton of any matrix"))
    }

    fn canonical<F: Codec>(&self, field: &F) -> Result<Generator<F::Elem>> {
        let generator = self.intervals(field)?;
        ensure!(generator.is_canonical(&field.one())?, Parse, "the generator is not in canonical form");
        Ok(generator)
    }

    /// The diagonal and the two vectors of each pivot, whatever they stand for.
    fn intervals<F: Codec>(&self, field: &F) -> Result<Generator<F::Elem>> {
        let mut input = Undecoded(self.input.0);
        let n = input.u32()? as usize;
        input.expect_items(n).and(check_dimension(n))?;
        let element = |input: &mut Undecoded<'_>| {
            field.decode(input)?.ok_or_else(|| error!(Parse, "a value is not an element of {field}"))
        };
        let mut generator =
            Generator::from_diagonal(memory::try_collect((0..n).map(|_| element(&mut input)))?);
        for (part, triangle) in Part::BOTH.into_iter().zip(&mut generator.triangles) {
            for _ in 0..input.u32()? {
                progress::heartbeat()?;
                let pivot @ Pivot { row, col } =
                    Pivot { row: input.u32()? as usize, col: input.u32()? as usize };
                ensure!(
                    pivot.last() < n && row != col && pivot.part() == part,
                    Parse,
                    "the pivot ({row}, {col}) is outside its triangle"
                );
                input.expect_items(2 * pivot.len())?;
                let (l, u) = triangle.push(pivot)?;
                l.iter_mut().chain(u).try_for_each(|slot| element(&mut input).map(|value| *slot = value))?;
            }
        }
        ensure!(input.0.is_empty(), Parse, "{} bytes follow the generator", input.0.len());
        Ok(generator)
    }
}
