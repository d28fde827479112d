//! Constants

/// The outcome of a call: QS_OK, or the cause of its failure.
pub type qs_status = i32;

/// The element type of a view, optionally | QS_BALANCED.
pub type qs_type = i32;

/// How a matrix is stored. Every operation takes every format.
pub type qs_format = i32;

/// Whether a matrix is used as it is, or transposed.
pub type qs_op = i32;

/// The triangle below the diagonal, or the one above it. Neither includes the diagonal.
pub type qs_part = i32;

/// A text format that qs_write knows.
pub type qs_text_format = i32;

/// qs_status: success.
pub const QS_OK: qs_status = 0;
/// An argument is invalid in itself, such as a NULL pointer or an unknown constant.
pub const QS_ERR_ARGUMENT: qs_status = 1;
/// Shapes do not match, an index or a capacity is out of range, or a dimension is past the limit.
pub const QS_ERR_DIMENSION: qs_status = 2;
/// The modulus is not a prime, or a polynomial is not monic and irreducible.
pub const QS_ERR_NOT_PRIME: qs_status = 3;
/// The operands are over different fields.
pub const QS_ERR_FIELD: qs_status = 4;
/// The matrix is not in the format that the function needs.
pub const QS_ERR_FORMAT: qs_status = 5;
/// An input value is no element of the field: NaN, a float that is no integer, a zero denominator.
pub const QS_ERR_VALUE: qs_status = 6;
/// The output type cannot hold the result. Nothing is ever truncated.
pub const QS_ERR_RANGE: qs_status = 7;
/// The matrix has no inverse.
pub const QS_ERR_SINGULAR: qs_status = 8;
/// The system has no solution.
pub const QS_ERR_INCONSISTENT: qs_status = 9;
/// Memory ran out. Nothing has leaked, and every handle is still usable.
pub const QS_ERR_MEMORY: qs_status = 10;
/// The system refused to read or write a file.
pub const QS_ERR_IO: qs_status = 11;
/// The contents of a file are malformed, or past a limit.
pub const QS_ERR_PARSE: qs_status = 12;
/// A callback asked to stop.
pub const QS_ERR_CANCELLED: qs_status = 13;
/// A fault in the library.
pub const QS_ERR_INTERNAL: qs_status = 14;
/// An order is above the caller's bound.
pub const QS_ERR_ORDER: qs_status = 15;

/// qs_type: uint64_t.
pub const QS_U64: qs_type = 1;
/// int64_t.
pub const QS_I64: qs_type = 2;
/// uint32_t.
pub const QS_U32: qs_type = 3;
/// int32_t.
pub const QS_I32: qs_type = 4;
/// double. As an output, it holds integers up to 2^53.
pub const QS_F64: qs_type = 5;
/// float. As an output, it holds integers up to 2^24.
pub const QS_F32: qs_type = 6;
/// char *, such as "-12" or "3/4". An input may also be a decimal, such as "1.5e-3". Release outputs with
/// qs_free_values.
pub const QS_STRING: qs_type = 7;
/// qs_limbs. Release outputs with qs_free_values.
pub const QS_LIMBS: qs_type = 8;
/// uint8_t.
pub const QS_U8: qs_type = 9;
/// A flag: results lie in [-(p-1)/2, (p-1)/2] instead of [0, p). No effect on inputs, or over Q.
pub const QS_BALANCED: qs_type = 256;

/// qs_format: the recursive rank revealing representation, of O(n s log n) elements.
pub const QS_RRR: qs_format = 1;
/// Compact Bruhat, of at most (5s + 32) n elements. The one to choose when in doubt.
pub const QS_CB: qs_format = 2;
/// Block sequentially semiseparable, with explicit transition matrices, of at most (8s + 16) n elements.
pub const QS_SSS: qs_format = 3;
/// Hierarchically semiseparable: a binary tree with nested bases, of at most (16s + 32) n elements.
pub const QS_HSS: qs_format = 4;

/// qs_op: op(A) is A.
pub const QS_NO_TRANS: qs_op = 0;
/// op(A) is the transpose of A.
pub const QS_TRANS: qs_op = 1;

/// qs_part: the entries below the diagonal.
pub const QS_LOWER: qs_part = 0;
/// The entries above the diagonal.
pub const QS_UPPER: qs_part = 1;

/// qs_text_format: a general MatrixMarket coordinate file.
pub const QS_MATRIX_MARKET: qs_text_format = 1;
/// LinBox's SMS.
pub const QS_SMS: qs_text_format = 2;
