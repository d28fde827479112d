//! From a matrix to a text file of its nonzero entries.

use std::fmt;
use std::path::Path;

use super::file::{self, Sink};
use super::text;
use crate::Result;
use crate::arithmetic::field::Field;
use crate::dense::view::printable;

/// A text format that lists the nonzero entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TextFormat {
    /// MatrixMarket, as a general coordinate file.
    MatrixMarket,
    /// LinBox's SMS.
    Sms,
}

/// Is given the position and the value of an entry.
pub(crate) type EntrySink<'a, E> = dyn FnMut((usize, usize), &E) -> Result<()> + 'a;

/// Shows the nonzero entries of a matrix to a sink, by rows.
type EntryWalk<'a, E> = dyn Fn(&mut EntrySink<'_, E>) -> Result<()> + 'a;

/// A name that ends in `.gz` gets the text compressed.
pub(crate) fn write<F: Field>(
    field: &F,
    (m, n): (usize, usize),
    for_each_nonzero: &EntryWalk<'_, F::Elem>,
    format: TextFormat,
    path: &Path,
) -> Result<()> {
    // Both headers speak of all the entries, so those are expanded twice rather than kept.
    let mut count = 0u64;
    let mut integers = true;
    for_each_nonzero(&mut |_, entry| {
        count += 1;
        integers &= field.lift(entry).is_integer();
        Ok(())
    })?;
    let write_text = |sink: &mut Sink<'_>| {
        match format {
            TextFormat::MatrixMarket => {
                let kind = if integers { "integer" } else { "rational" };
                print(
                    sink,
                    format_args!(
                        "%%MatrixMarket matrix coordinate {kind} general\n% over {field}\n{m} {n} {count}\n"
                    ),
                )?;
            }
            TextFormat::Sms => print(sink, format_args!("{m} {n} {}\n", if integers { 'M' } else { 'R' }))?,
        }
        for_each_nonzero(&mut |(row, col), entry| {
            print(sink, format_args!("{} {} {}\n", row + 1, col + 1, printable(&field.lift(entry))?))
        })?;
        if format == TextFormat::Sms { sink(b"0 0 0\n") } else { Ok(()) }
    };
    let is_gzip = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    file::replace(path, |sink| if is_gzip { text::gzip(sink, &write_text) } else { write_text(sink) })
}

fn print(sink: &mut Sink<'_>, text: fmt::Arguments<'_>) -> Result<()> {
    struct Adapter<'a, 'b>(&'a mut Sink<'b>, Result<()>);

    impl fmt::Write for Adapter<'_, '_> {
        fn write_str(&mut self, piece: &str) -> fmt::Result {
            self.1 = (self.0)(piece.as_bytes());
            if self.1.is_ok() { Ok(()) } else { Err(fmt::Error) }
        }
    }

    let mut adapter = Adapter(sink, Ok(()));
    _ = fmt::write(&mut adapter, text);
    adapter.1
}
