//! The one error type.

use std::collections::TryReserveError;
use std::fmt;

use super::text;

/// The result of every call that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// The cause of a failure. Each kind is one `qs_status` of the C interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument makes no sense, whatever the others are.
    Argument,
    /// Shapes do not match, or a dimension is past the limit.
    Dimension,
    /// The modulus is not a prime.
    NotPrime,
    /// The operands are over different fields.
    Field,
    /// The matrix is not in the format that the call needs. Only the C interface has such calls.
    Format,
    /// An input value is not an element of the field.
    Value,
    /// The output type cannot hold the result.
    Range,
    /// The matrix has no inverse.
    Singular,
    /// The system has no solution.
    Inconsistent,
    /// Memory ran out.
    Memory,
    /// The operating system refused to read or write a file.
    Io,
    /// The contents of a file are malformed, or past a limit.
    Parse,
    /// A callback asked to stop.
    Cancelled,
    /// A fault in this library.
    Internal,
    /// An order is above the caller's bound.
    Order,
}

/// A failure: its kind, and a sentence that names the offending values.
#[derive(Clone)]
pub struct Error(Failure);

/// Two words, so that a `Result<()>` comes back in registers, and each `?` is a few instructions.
#[derive(Clone)]
enum Failure {
    OutOfMemory,
    Cancelled,
    /// Stable Rust can box only an array without aborting.
    Explained(Box<[(ErrorKind, String); 1]>),
}

impl Error {
    pub(crate) const OUT_OF_MEMORY: Self = Self(Failure::OutOfMemory);
    pub(crate) const CANCELLED: Self = Self(Failure::Cancelled);

    #[cold]
    #[inline(never)]
    pub(crate) fn new(kind: ErrorKind, message: fmt::Arguments<'_>) -> Self {
        let explained = || {
            let mut room = Vec::new();
            room.try_reserve_exact(1).ok()?;
            room.push((kind, text::try_format(message)?));
            room.try_into().ok()
        };
        Self(explained().map_or(Failure::OutOfMemory, Failure::Explained))
    }

    /// Lets `context` reword a failure, for example to say where in the input it lies. A lack of memory is
    /// not the input's fault, and stays as it is.
    pub(crate) fn within(self, context: impl FnOnce(Self) -> Self) -> Self {
        if self.kind() == ErrorKind::Memory { self } else { context(self) }
    }

    /// For a caller that keeps a failure for later, and may never report it. A lack of memory must be
    /// reported at once, so it comes back as `Err`, and any other failure as `Ok`.
    pub(crate) fn unless_out_of_memory(self) -> Result<Self> {
        if self.kind() == ErrorKind::Memory { Err(self) } else { Ok(self) }
    }

    /// The cause of the failure.
    pub fn kind(&self) -> ErrorKind {
        match &self.0 {
            Failure::OutOfMemory => ErrorKind::Memory,
            Failure::Cancelled => ErrorKind::Cancelled,
            Failure::Explained(explained) => explained[0].0,
        }
    }

    fn message(&self) -> &str {
        match &self.0 {
            Failure::OutOfMemory => "out of memory",
            Failure::Cancelled => "cancelled by the caller",
            Failure::Explained(explained) => &explained[0].1,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Error").field("kind", &self.kind()).field("message", &self.message()).finish()
    }
}

impl std::error::Error for Error {}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::OUT_OF_MEMORY
    }
}

/// Makes an [`Error`] from the name of its kind and a format string.
macro_rules! error {
    ($kind:ident, $($message:tt)+) => {
        $crate::Error::new($crate::ErrorKind::$kind, format_args!($($message)+))
    };
}

/// Returns that error unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($error:tt)+) => {
        if !$condition {
            return Err($crate::runtime::error::error!($($error)+));
        }
    };
}

pub(crate) use {ensure, error};
