/* qsmat: exact linear algebra with quasiseparable matrices. MIT OR Apache-2.0.
 *
 * Generated from src/ffi by `make header`. All that this header offers is kept in later releases.
 *
 * A square matrix is quasiseparable of order s if every block that lies strictly below or strictly above
 * the diagonal has rank at most s. A handle is a pointer to an object that the library owns, such as a
 * field or a matrix. A view describes dense data in the caller's memory.
 *
 * Handles are immutable, and many threads may use one at once. A function whose last argument is a
 * `handle **out` gives the caller a reference, to be released with qs_free; on failure *out is NULL.
 * Handles do not depend on one another, and none keeps a pointer into the caller's memory.
 *
 * Inputs come first and are never modified. Outputs come last and may overlap inputs. A call that
 * fails leaves its outputs as they were, unless it says otherwise, and qs_last_error tells why.
 * The library prints nothing. It does not abort either, except in the few cases of exhausted memory
 * that docs/c-interface.md describes, which mainly concern big numbers. Indices start at 0.
 *
 * Each function lists the errors that are particular to it. These others are common to all:
 *   QS_ERR_ARGUMENT   a NULL or misaligned pointer, a handle of the wrong kind, an unknown constant
 *   QS_ERR_DIMENSION  a view of the wrong shape, or a dimension above 2^27
 *   QS_ERR_VALUE      an input value that is no element of the field
 *   QS_ERR_RANGE      an output type that cannot hold the result
 *   QS_ERR_MEMORY, QS_ERR_CANCELLED and QS_ERR_INTERNAL, from any call that does work
 *
 * Costs count field operations, for dimension n and order s. In formulas, A is the matrix of the
 * handle a, and p is the characteristic of the field.
 */

#ifndef QSMAT_H
#define QSMAT_H

#include <stddef.h>
#include <stdint.h>

#define QS_VERSION_MAJOR 0
#define QS_VERSION_MINOR 2
#define QS_VERSION_PATCH 0

#ifdef __cplusplus
extern "C" {
#endif

/* ====================================================================================================
 * Constants
 */

// The outcome of a call: QS_OK, or the cause of its failure.
typedef int32_t qs_status;

// The element type of a view, optionally | QS_BALANCED.
typedef int32_t qs_type;

// How a matrix is stored. Every operation takes every format.
typedef int32_t qs_format;

// Whether a matrix is used as it is, or transposed.
typedef int32_t qs_op;

// The triangle below the diagonal, or the one above it. Neither includes the diagonal.
typedef int32_t qs_part;

// A text format that qs_write knows.
typedef int32_t qs_text_format;

// qs_status: success.
#define QS_OK 0

// An argument is invalid in itself, such as a NULL pointer or an unknown constant.
#define QS_ERR_ARGUMENT 1

// Shapes do not match, an index or a capacity is out of range, or a dimension is past the limit.
#define QS_ERR_DIMENSION 2

// The modulus is not a prime, or a polynomial is not monic and irreducible.
#define QS_ERR_NOT_PRIME 3

// The operands are over different fields.
#define QS_ERR_FIELD 4

// The matrix is not in the format that the function needs.
#define QS_ERR_FORMAT 5

// An input value is no element of the field: NaN, a float that is no integer, a zero denominator.
#define QS_ERR_VALUE 6

// The output type cannot hold the result. Nothing is ever truncated.
#define QS_ERR_RANGE 7

// The matrix has no inverse.
#define QS_ERR_SINGULAR 8

// The system has no solution.
#define QS_ERR_INCONSISTENT 9

// Memory ran out. Nothing has leaked, and every handle is still usable.
#define QS_ERR_MEMORY 10

// The system refused to read or write a file.
#define QS_ERR_IO 11

// The contents of a file are malformed, or past a limit.
#define QS_ERR_PARSE 12

// A callback asked to stop.
#define QS_ERR_CANCELLED 13

// A fault in the library.
#define QS_ERR_INTERNAL 14

// An order is above the caller's bound.
#define QS_ERR_ORDER 15

// qs_type: uint64_t.
#define QS_U64 1

// int64_t.
#define QS_I64 2

// uint32_t.
#define QS_U32 3

// int32_t.
#define QS_I32 4

// double. As an output, it holds integers up to 2^53.
#define QS_F64 5

// float. As an output, it holds integers up to 2^24.
#define QS_F32 6

// char *, such as "-12" or "3/4". An input may also be a decimal, such as "1.5e-3". Release outputs with
// qs_free_values.
#define QS_STRING 7

// qs_limbs. Release outputs with qs_free_values.
#define QS_LIMBS 8

// uint8_t.
#define QS_U8 9

// A flag: results lie in [-(p-1)/2, (p-1)/2] instead of [0, p). No effect on inputs, or over Q.
#define QS_BALANCED 256

// qs_format: the recursive rank revealing representation, of O(n s log n) elements.
#define QS_RRR 1

// Compact Bruhat, of at most (5s + 32) n elements. The one to choose when in doubt.
#define QS_CB 2

// Block sequentially semiseparable, with explicit transition matrices, of at most (8s + 16) n elements.
#define QS_SSS 3

// Hierarchically semiseparable: a binary tree with nested bases, of at most (16s + 32) n elements.
#define QS_HSS 4

// qs_op: op(A) is A.
#define QS_NO_TRANS 0

// op(A) is the transpose of A.
#define QS_TRANS 1

// qs_part: the entries below the diagonal.
#define QS_LOWER 0

// The entries above the diagonal.
#define QS_UPPER 1

// qs_text_format: a general MatrixMarket coordinate file.
#define QS_MATRIX_MARKET 1

// LinBox's SMS.
#define QS_SMS 2

/* ====================================================================================================
 * Views
 *
 * Dense data stays in the caller's memory and type. Entry (i, j) is data[i * row_stride + j * col_stride],
 * with strides in elements and of any sign, so row-major, column-major, transposed and reversed data need
 * no copy. A vector is n x 1, and a scalar 1 x 1. data may be NULL where the view is empty.
 *
 * An input may hold any integer, which is reduced into the field; an extension field has its own rule, given
 * at qs_field_extension. In a finite field, the type of an output must be able to hold every residue. Over
 * Q, it must only hold the result.
 */

// A matrix to be read.
typedef struct {
  const void *data;
  size_t rows;
  size_t cols;
  ptrdiff_t row_stride;
  ptrdiff_t col_stride;
  qs_type type;
} qs_view;

// A matrix to be written. Its entries must not overlap one another.
typedef struct {
  void *data;
  size_t rows;
  size_t cols;
  ptrdiff_t row_stride;
  ptrdiff_t col_stride;
  qs_type type;
} qs_view_mut;

// A number of any size: num / den, negated if sign < 0. num and den are arrays of 64-bit limbs, the least
// significant first. If den_len is 0 the number is an integer, and if num_len is 0 it is zero. Outputs are
// in lowest terms, with no leading zero limb and a sign of -1, 0 or 1.
typedef struct {
  int sign;
  size_t num_len;
  const uint64_t *num;
  size_t den_len;
  const uint64_t *den;
} qs_limbs;

/* ====================================================================================================
 * Making views, and freeing the numbers in them
 */

// Row-major views, whose rows start ld elements apart. These only fill in the struct, and cannot fail.
qs_view qs_view_u64(const uint64_t *data, size_t rows, size_t cols, size_t ld);

qs_view_mut qs_view_mut_u64(uint64_t *data, size_t rows, size_t cols, size_t ld);

qs_view qs_view_i64(const int64_t *data, size_t rows, size_t cols, size_t ld);

qs_view_mut qs_view_mut_i64(int64_t *data, size_t rows, size_t cols, size_t ld);

qs_view qs_view_u32(const uint32_t *data, size_t rows, size_t cols, size_t ld);

qs_view_mut qs_view_mut_u32(uint32_t *data, size_t rows, size_t cols, size_t ld);

qs_view qs_view_i32(const int32_t *data, size_t rows, size_t cols, size_t ld);

qs_view_mut qs_view_mut_i32(int32_t *data, size_t rows, size_t cols, size_t ld);

qs_view qs_view_u8(const uint8_t *data, size_t rows, size_t cols, size_t ld);

qs_view_mut qs_view_mut_u8(uint8_t *data, size_t rows, size_t cols, size_t ld);

qs_view qs_view_f64(const double *data, size_t rows, size_t cols, size_t ld);

qs_view_mut qs_view_mut_f64(double *data, size_t rows, size_t cols, size_t ld);

qs_view qs_view_f32(const float *data, size_t rows, size_t cols, size_t ld);

qs_view_mut qs_view_mut_f32(float *data, size_t rows, size_t cols, size_t ld);

qs_view qs_view_string(const char *const *data, size_t rows, size_t cols, size_t ld);

qs_view_mut qs_view_mut_string(char **data, size_t rows, size_t cols, size_t ld);

qs_view qs_view_limbs(const qs_limbs *data, size_t rows, size_t cols, size_t ld);

qs_view_mut qs_view_mut_limbs(qs_limbs *data, size_t rows, size_t cols, size_t ld);

// Releases the strings or limbs that a call wrote into values, and zeroes the entries. Entries whose bytes
// are all zero, and views of other types, are left alone. No other call frees what an output held before, so
// use this before you write to the same output again.
void qs_free_values(qs_view_mut values);

/* ====================================================================================================
 * Handles, errors, threads and progress
 */

// The elimination of a matrix, kept for many solves.
typedef struct qs_factorization qs_factorization;

// Z/pZ for a prime p, an extension GF(p^k) of it, or the rationals.
typedef struct qs_field qs_field;

// An m x n matrix of rank r, as an m x r factor times an r x n one.
typedef struct qs_lowrank qs_lowrank;

// A square matrix over a field, in one of the formats.
typedef struct qs_matrix qs_matrix;

// An m x n matrix over a field, kept as its nonzero entries.
typedef struct qs_sparse qs_sparse;

// A progress callback. It gets the name of a stage and the fraction of it that is done, and returns 0 to go
// on, or anything else to cancel. It must return normally: it may not call longjmp or throw an exception.
typedef int (*qs_progress_fn)(void *user, const char *stage, double fraction);

// Releases one reference to a handle of any kind. Handles may be released in any order. NULL is accepted.
void qs_free(void *handle);

// Gives another reference to a, in O(1). Release each with qs_free.
qs_status qs_clone(const qs_matrix *a, qs_matrix **out);

// This thread's last failure as a sentence, or "" if it has had none. The library owns the text, which
// lasts until this thread's next failure.
const char *qs_last_error(void);

// Sets this thread's last error to a copy of message, cut to 1,023 bytes, and returns status. It lets
// adapters and bindings report their own failures as the library does. It needs no memory, and cannot fail.
qs_status qs_set_error(qs_status status, const char *message);

// The name of a status, such as "QS_ERR_SINGULAR", or "unknown status". A static string.
const char *qs_status_name(qs_status status);

// The version of the library in use, as "major.minor.patch". A static string.
const char *qs_version(void);

// The set of arithmetic routines in use, or kernel: "portable", "avx2" or "avx512". It is the one that the
// environment variable QSMAT_KERNEL names if the processor supports it, and otherwise the fastest. Results
// never depend on it. A static string.
const char *qs_kernel_name(void);

// Sets how many threads one call may use, for the whole process. The default is 1, unless the environment
// variable QSMAT_NUM_THREADS gives another. 0 means every core that the process may use, within its
// container's CPU quota. No thread outlives a call, so fork and dlclose are safe between calls. Results
// never depend on the number of threads.
// Errors: QS_ERR_ARGUMENT above 1024.
qs_status qs_set_num_threads(size_t threads);

// How many threads one call may use.
size_t qs_num_threads(void);

// Makes this thread's later calls report their progress to callback. It is called on this thread, at
// each new stage and about twenty times a second during one. If it cancels, the call fails with
// QS_ERR_CANCELLED. A NULL callback turns reports off.
void qs_set_progress(qs_progress_fn callback, void *user);

/* ====================================================================================================
 * Fields
 */

// Z/pZ, for any prime from 2 to 2^64 - 59. Free *out with qs_free. Errors: QS_ERR_NOT_PRIME.
qs_status qs_field_prime(uint64_t p, qs_field **out);

// Z/pZ for a prime of any size, given as a 1 x 1 view of any type. Above 64 bits, primality is checked by
// the Baillie-PSW test, which costs a few modular powers, and outputs over the field must be strings or
// limbs. Free *out with qs_free.
// Errors: QS_ERR_NOT_PRIME; QS_ERR_RANGE above 16,384 bits.
qs_status qs_field_big_prime(qs_view p, qs_field **out);

// GF(p^k) = Z/pZ[x] / (polynomial), for p^k <= 2^64. polynomial is a (k + 1) x 1 view of coefficients, the
// constant first, which are reduced modulo p. Two such fields are the same if they have the same p and the
// same polynomial. Free *out with qs_free.
// In views and text files, the element c0 + c1 x + ... is written as the integer c0 + c1 p + ..., as in Sage
// and in the Python package galois. A negative integer stands for the negated element, and an integer of
// magnitude p^k or more gives QS_ERR_VALUE.
// Errors: QS_ERR_NOT_PRIME unless p is a prime and the polynomial is monic and irreducible; QS_ERR_RANGE
// above 2^64 elements.
qs_status qs_field_extension(uint64_t p, qs_view polynomial, qs_field **out);

// The rationals. An integer matrix is a rational one. Free *out with qs_free.
qs_status qs_field_rationals(qs_field **out);

// Writes p, or 0 for the rationals, to the 1 x 1 out. O(1).
qs_status qs_field_characteristic(const qs_field *f, qs_view_mut out);

// The k of GF(p^k), and 1 for any other field. O(1).
qs_status qs_field_degree(const qs_field *f, size_t *degree);

// Writes the polynomial of an extension field to the (k + 1) x 1 out, as residues modulo p with the constant
// first. For any other field it is x. O(k).
qs_status qs_field_polynomial(const qs_field *f, qs_view_mut out);

/* ====================================================================================================
 * Construction
 *
 * The caller never has to know the order. Each function makes *out in the given format, no larger than that
 * format's bound for the true order. Free *out with qs_free. QS_RRR adds O(n s^2 log n) to each cost.
 */

// Supplies entries to qs_build_callback. block is row-major and starts as zeros, and its first entry stands
// for entry (row, col) of the matrix. In a block of strings, every entry must be set. The callback still
// owns the strings and limbs that it stores, and must keep them valid until it is called again or the build
// ends.
// It returns 0, or anything else to cancel. It must return normally: it may not call longjmp or throw an
// exception.
typedef int (*qs_block_fn)(void *user, size_t row, size_t col, qs_view_mut block);

// Sets y = op(A) x for qs_build_blackbox. Both are row-major, with n rows and at most 64 columns, and y starts
// as zeros. Its values need not be reduced. In a y of strings, every entry must be set. The callback still owns
// the strings and limbs that it stores, and must keep them valid until it is called again or the build ends.
// It returns 0, or anything else to cancel. It must return normally: it may not call longjmp or throw an
// exception.
typedef int (*qs_product_fn)(void *user, qs_op op, qs_view x, qs_view_mut y);

// Compresses the square matrix a, in O(n^2 s) time and O(n s) memory, without a copy of it. Over Q, that time
// is taken for each of a few primes, and up to max(2^22, 64 n) nonzero entries are copied.
qs_status qs_build(const qs_field *f, qs_format format, qs_view a, qs_matrix **out);

// As qs_build, but it gives up as soon as it sees that an order is above max_order. With b for that bound, it
// takes O(n^2 b) at most, and O(b^3) to refuse most matrices without structure. Errors: QS_ERR_ORDER.
qs_status qs_build_bounded(const qs_field *f, qs_format format, qs_view a, size_t max_order, qs_matrix **out);

// As qs_build, but most entries are checked only through k random projections. The result is NOT PROVEN. If
// a does not depend on the seed, the result is wrong with a probability below 2^-64. That bound, which
// docs/sketched.md derives, treats the numbers drawn from the seed as random; they are not cryptographic.
// For a field of q elements, k is about 75 / log2(q). The time is O(n^2 k + n s^2) if the pivots lie in O(s)
// consecutive rows, as those of a generic matrix do, and O(n^2 s) at worst.
qs_status qs_build_sketched(const qs_field *f, qs_format format, qs_view a, uint64_t seed, qs_matrix **out);

// qs_build with QS_RRR.
qs_status qs_rrr_build(const qs_field *f, qs_view a, qs_matrix **out);

// qs_build with QS_CB.
qs_status qs_cb_build(const qs_field *f, qs_view a, qs_matrix **out);

// A matrix with kl diagonals below the main one and ku above, in O(n (kl + ku)^2). bands is
// (kl + ku + 1) x n, as in LAPACK: A[i][j] is bands[ku + i - j][j]. Its unused corners are not read.
// In QS_CB over a finite field, a band that is not mostly zeros is only copied, in O(n (kl + ku)).
qs_status qs_build_band(const qs_field *f,
                        qs_format format,
                        size_t kl,
                        size_t ku,
                        qs_view bands,
                        qs_matrix **out);

// The n x n matrix with values[k] at (rows[k], cols[k]). values is nnz x 1, where nnz is the number of
// entries. They come in any order, and repeated ones add up. The cost is O((nnz + n log n) s^2 log n) at
// worst, whatever the bandwidth. In QS_CB over a finite field, entries that fill a good part of a band
// around the diagonal are only copied into that band, in O(nnz + n s).
// Errors: QS_ERR_DIMENSION for an index of n or more.
qs_status qs_build_sparse(const qs_field *f,
                          qs_format format,
                          size_t n,
                          const size_t *rows,
                          const size_t *cols,
                          qs_view values,
                          qs_matrix **out);

// Compresses an n x n matrix that is never stored, in O(n^2 s) time and O(n s) memory. fill is called on
// this thread for several rows at a time, with elements of the given type, and is asked for most entries
// only once. Over Q, up to max(2^22, 64 n) nonzero entries are copied. If the matrix has more, fill is asked
// for the entries again for each of a few primes.
// Errors: QS_ERR_CANCELLED if fill does not return 0.
qs_status qs_build_callback(const qs_field *f,
                            qs_format format,
                            size_t n,
                            qs_type type,
                            qs_block_fn fill,
                            void *user,
                            qs_matrix **out);

// Compresses an n x n matrix that is known only by its products, in O(n s^2) time and O(n s) memory. product is
// called on this thread, with elements of the given type, for O(s) columns in all. Over Q, the entries of x are
// integers from 0 to 15. The orders are found, up to max_order, which may be SIZE_MAX.
// The result is NOT PROVEN. If the matrix does not depend on the seed, the result is wrong with a probability
// below 2^-64. That bound, which docs/black-boxes.md derives, treats the numbers drawn from the seed as random;
// they are not cryptographic.
// Errors: QS_ERR_CANCELLED if product does not return 0; QS_ERR_VALUE if the products fit no one matrix, as
// when product is not linear or its transpose is wrong; QS_ERR_ORDER if an order is above max_order;
// QS_ERR_RANGE if the type cannot hold the elements of a finite field.
qs_status qs_build_blackbox(const qs_field *f,
                            qs_format format,
                            size_t n,
                            qs_type type,
                            qs_product_fn product,
                            void *user,
                            size_t max_order,
                            uint64_t seed,
                            qs_matrix **out);

// A random n x n matrix with exactly these orders, in O(n s^2). The same field, n, orders and seed give the
// same matrix in every format and on every machine. Errors: QS_ERR_DIMENSION for an order above n / 2.
qs_status qs_build_random(const qs_field *f,
                          qs_format format,
                          size_t n,
                          size_t lower,
                          size_t upper,
                          uint64_t seed,
                          qs_matrix **out);

// The same matrix in another format, in O(n s^2), and from QS_RRR in O(n s^2 log^2 n).
qs_status qs_convert(const qs_matrix *a, qs_format format, qs_matrix **out);

// Reduces the rational matrix a modulo p, the characteristic of f. a may also be over GF(p) already. The
// result is a matrix over f, with entries in its prime subfield, in the format of a. It costs as much as
// qs_convert.
// Errors: QS_ERR_VALUE if p divides the denominator of an entry; QS_ERR_FIELD unless f is finite, and a is
// over Q or GF(p).
qs_status qs_reduce(const qs_matrix *a, const qs_field *f, qs_matrix **out);

/* ====================================================================================================
 * Structure
 *
 * Orders and ranks are exact, never upper bounds. Most matrices know their orders and pivots from the start.
 * Two kinds do not: a result of arithmetic, and a QS_CB matrix that was built from a band or from entries
 * near the diagonal. They compute them at the first request, at the cost of qs_convert, and keep them. The
 * costs below leave that out.
 */

// The dimension n, in O(1). If a is not a matrix, it returns 0 and leaves a message in qs_last_error.
size_t qs_dim(const qs_matrix *a);

// The format of a, in O(1).
qs_status qs_get_format(const qs_matrix *a, qs_format *format);

// The field of a, in O(1). Free *out with qs_free.
qs_status qs_get_field(const qs_matrix *a, qs_field **out);

// The orders of the square matrix a, in O(n^2 s) time and O(n s) memory.
qs_status qs_dense_orders(const qs_field *f, qs_view a, size_t *lower, size_t *upper);

// The lower and the upper order: the largest rank of a block strictly below the diagonal, and of one
// strictly above it. O(1).
qs_status qs_orders(const qs_matrix *a, size_t *lower, size_t *upper);

// Writes the pivots of a triangle, by increasing row, as positions (rows[k], cols[k]) in A. They are the
// nonzero entries of its rank profile matrix: for i > j, the block of rows i to n - 1 and columns 0 to j has
// as its rank the number of lower pivots inside it. The same holds for the upper triangle, with rows and
// columns exchanged.
// Sets *count to the number of pivots, which is below n. Pass capacity 0 to get only the count. O(n).
// Errors: QS_ERR_DIMENSION if the capacity is too small; *count is still set.
qs_status qs_pivots(const qs_matrix *a,
                    qs_part part,
                    size_t capacity,
                    size_t *rows,
                    size_t *cols,
                    size_t *count);

// Writes the rank at every cut. For k < n - 1, ranks[k] is the rank of the block of rows k + 1 to n - 1 and
// columns 0 to k for QS_LOWER, and of rows 0 to k and columns k + 1 to n - 1 for QS_UPPER. O(n).
// Errors: QS_ERR_DIMENSION if the capacity is below n - 1.
qs_status qs_cut_ranks(const qs_matrix *a, qs_part part, size_t capacity, size_t *ranks);

// Sets *elements to the number of field elements in the representation, and *bytes to all the heap memory
// that the handle keeps, caches included. Over Q, *elements counts the matrix entries that the handle keeps,
// whatever the format. Takes time linear in the storage.
qs_status qs_storage(const qs_matrix *a, size_t *elements, size_t *bytes);

// For a matrix over Q, writes a positive integer d to the 1 x 1 denominator and sets *bits, so that each minor
// of A of any size, times d, is an integer below 2^bits in magnitude. With qs_reduce, that lets a caller share
// the primes of a proven determinant among machines. Takes time near-linear in the storage.
// Errors: QS_ERR_FIELD unless a is over Q.
qs_status qs_minor_bound(const qs_matrix *a,
                         qs_view_mut denominator,
                         size_t *bits);

/* ====================================================================================================
 * Products by dense matrices, and entries
 */

// y = op(A) x, for n x t matrices x and y. To compute x A, pass QS_TRANS and transposed views of x and y.
// O(n s t), and O(n s t log n) in QS_RRR.
qs_status qs_apply(const qs_matrix *a, qs_op op, qs_view x, qs_view_mut y);

// As qs_apply, for one format only. Errors: QS_ERR_FORMAT unless a is in QS_RRR.
qs_status qs_rrr_apply(const qs_matrix *a, qs_op op, qs_view x, qs_view_mut y);

// As qs_apply, for one format only. Errors: QS_ERR_FORMAT unless a is in QS_CB.
qs_status qs_cb_apply(const qs_matrix *a, qs_op op, qs_view x, qs_view_mut y);

// y = alpha op(A) x + beta y, for 1 x 1 alpha and beta, at the cost of qs_apply.
// Where beta is zero, y is not read.
qs_status qs_gemm(const qs_matrix *a, qs_op op, qs_view alpha, qs_view x, qs_view beta, qs_view_mut y);

// Writes every entry to the n x n out, in O(n^2 s). To save memory it writes several rows at a time. So if
// out holds machine numbers, some rows may already have been written when the call fails with QS_ERR_MEMORY
// or QS_ERR_CANCELLED.
qs_status qs_expand(const qs_matrix *a, qs_view_mut out);

// As qs_expand, for one block of A. The block has the shape of out, and its first entry is A[row][col].
// It costs O(s) for each entry, plus O(s log n) for the block. In QS_HSS that extra cost is
// O(s^2 log n). In QS_SSS it is instead
// O(log n), plus O(s^2) times the shorter side of the block, wherever the block lies. If a is a result of
// arithmetic in QS_CB, the first call for a block off the diagonal may also cost as much as qs_convert.
// Errors: QS_ERR_DIMENSION if the block reaches outside the matrix.
qs_status qs_expand_block(const qs_matrix *a, size_t row, size_t col, qs_view_mut out);

// qs_expand_block for a 1 x 1 out.
qs_status qs_entry(const qs_matrix *a, size_t row, size_t col, qs_view_mut out);

// Writes the diagonal to the n x 1 out, in O(n).
qs_status qs_diagonal(const qs_matrix *a, qs_view_mut out);

// Writes the trace to the 1 x 1 out, in O(n).
qs_status qs_trace(const qs_matrix *a, qs_view_mut out);

/* ====================================================================================================
 * Arithmetic
 *
 * The operands may have different formats. *out has the format of a, and is no larger than that format's
 * bound for the order of the result; free it with qs_free. Its pivots are computed when they are first asked
 * for. Where an operand is in QS_RRR, a cost of O(n s^2) becomes O(n s^2 log^2 n). With two operands, the
 * errors are QS_ERR_FIELD for different fields and QS_ERR_DIMENSION for different sizes.
 */

// A + B, in O(n s^2).
qs_status qs_add(const qs_matrix *a, const qs_matrix *b, qs_matrix **out);

// A - B, in O(n s^2).
qs_status qs_sub(const qs_matrix *a, const qs_matrix *b, qs_matrix **out);

// A B, in O(n s^2).
qs_status qs_mul(const qs_matrix *a, const qs_matrix *b, qs_matrix **out);

// The inverse, in O(n s^2). Leading minors may be zero. Errors: QS_ERR_SINGULAR, only if det A = 0.
qs_status qs_inverse(const qs_matrix *a, qs_matrix **out);

// The transpose, in time linear in the storage.
qs_status qs_transpose(const qs_matrix *a, qs_matrix **out);

// alpha A, for a 1 x 1 alpha, in time linear in the storage.
qs_status qs_scale(const qs_matrix *a, qs_view alpha, qs_matrix **out);

// A + alpha I, for a 1 x 1 alpha, in time linear in the storage.
qs_status qs_add_identity(const qs_matrix *a, qs_view alpha, qs_matrix **out);

// A + diag(d), for an n x 1 d, in time linear in the storage.
qs_status qs_add_diagonal(const qs_matrix *a, qs_view d, qs_matrix **out);

// A + X, for an n x n X of rank r, in O(n (s + r)^2).
qs_status qs_add_lowrank(const qs_matrix *a, const qs_lowrank *x, qs_matrix **out);

// Sets *equal to 1 if all entries agree, and to 0 if not, in O(n s^2).
qs_status qs_equal(const qs_matrix *a, const qs_matrix *b, int *equal);

// The count rows and columns that indices lists, in O(n s^2). No order rises.
// Errors: QS_ERR_ARGUMENT unless the indices increase; QS_ERR_DIMENSION for an index of n or more.
qs_status qs_submatrix(const qs_matrix *a, size_t count, const size_t *indices, qs_matrix **out);

// Eliminates the indices E that are not listed, and gives what is left on the listed ones K, in O(n s^2):
// A(K, K) - A(K, E) A(E, E)^-1 A(E, K). A itself may be singular. No order rises.
// Errors: those of qs_submatrix; QS_ERR_SINGULAR, only if det A(E, E) = 0.
qs_status qs_schur_complement(const qs_matrix *a, size_t count, const size_t *indices, qs_matrix **out);

// The matrix with count blocks along its diagonal, in the format of the first. It costs O(n s^2), where
// n is the sum of their dimensions, which need not be equal.
// Errors: QS_ERR_ARGUMENT if count is 0; QS_ERR_FIELD if the blocks are over different fields.
qs_status qs_block_diagonal(size_t count, const qs_matrix *const *blocks, qs_matrix **out);

/* ====================================================================================================
 * Rank, determinant and linear systems
 *
 * These work for every matrix, singular or not, and are deterministic. Costs are given in eliminations. In a
 * prime field, one elimination costs O(n s^2), and O(n s^2 log^2 n) in QS_RRR. Over Q, results are proven.
 * There, if the minors of A have B bits, a call takes up to B / 48 eliminations modulo primes, and up to
 * B / 24 modular solves for each column.
 */

// Writes the determinant to the 1 x 1 out. One elimination.
qs_status qs_det(const qs_matrix *a, qs_view_mut out);

// The rank. One elimination.
qs_status qs_rank(const qs_matrix *a, size_t *rank);

// One solution of op(A) x = b, for n x t matrices b and x. One elimination, and O(n s t).
// Errors: QS_ERR_INCONSISTENT if some column has none.
qs_status qs_solve(const qs_matrix *a, qs_op op, qs_view b, qs_view_mut x);

// Sets *nullity to n - rank, and writes that many independent solutions of op(A) x = 0 to the first columns
// of basis, which has n rows. If basis has fewer columns, it gets as many solutions as fit; if it has more,
// the others stay as they are. Pass a basis with no columns to get only the nullity. One elimination, and
// O(n s) for each vector.
// The basis is the reduced one. Call a column of op(A) free if it is a combination of those before it. Then
// solution k is 1 at the k-th free column, and 0 at the other free columns and after its own.
qs_status qs_nullspace(const qs_matrix *a, qs_op op, qs_view_mut basis, size_t *nullity);

// Eliminates A once, and keeps the result, of O(n s) elements, for the calls below. Free *out with qs_free.
qs_status qs_factorize(const qs_matrix *a, qs_factorization **out);

// Eliminates the dense m x n matrix a in the cheapest way that it finds: as qs_sparse_factorize does if nearly
// all its entries are zero, as qs_build and qs_factorize do if its orders are small, and otherwise densely. That
// takes O(m n r) for rank r, and O((m + n) r) for each solution or null vector. Over GF(2) it keeps two bits
// an entry. Free *out with qs_free.
qs_status qs_dense_factorize(const qs_field *f,
                             qs_view a,
                             qs_factorization **out);

// As qs_solve, from a kept elimination, in O(n s t) in a prime field. b has as many rows as op(A), and x has
// as many rows as op(A) has columns. Errors: QS_ERR_INCONSISTENT.
qs_status qs_factorization_solve(const qs_factorization *lu, qs_op op, qs_view b, qs_view_mut x);

// As qs_nullspace, from a kept elimination, in O(n s) for each vector in a prime field. basis has as many
// rows as op(A) has columns, and *nullity is that number minus the rank.
qs_status qs_factorization_nullspace(const qs_factorization *lu,
                                     qs_op op,
                                     qs_view_mut basis,
                                     size_t *nullity);

// The columns of *out are the basis that qs_factorization_nullspace gives. No dense basis is formed. A vector
// takes at most one solve, and after marching only time for the entries that it touches. Free *out with qs_free.
qs_status qs_factorization_sparse_nullspace(const qs_factorization *lu,
                                            qs_op op,
                                            qs_sparse **out);

// The rows and the columns of an invertible submatrix as large as the rank, by increasing row. O(m + n).
// After qs_factorize they are the pivots of the rank profile matrix, and so they are after qs_dense_factorize
// unless it took the matrix as sparse. Over Q their proof can take as long as a determinant.
// Errors: QS_ERR_DIMENSION if the capacity of each array is below the rank.
qs_status qs_factorization_pivots(const qs_factorization *lu, size_t capacity, size_t *rows, size_t *cols);

// qs_det, in O(1) in a prime field; after qs_sparse_factorize, the first call takes O(n).
// Errors: QS_ERR_DIMENSION unless the matrix is square.
qs_status qs_factorization_det(const qs_factorization *lu, qs_view_mut out);

// qs_rank, in O(1).
qs_status qs_factorization_rank(const qs_factorization *lu, size_t *rank);

/* ====================================================================================================
 * Sparse matrices of any shape and numbering
 *
 * The order of a sparse matrix depends on its numbering. Call the indices i and j neighbours if there is an
 * entry at (i, j) or (j, i). A cut splits the indices into those up to some k and those after it. On each
 * side, count the indices that have a neighbour on the other side. The smaller count is the front at that
 * cut, and it bounds the ranks there.
 */

// The m x n matrix with values[k] at (rows[k], cols[k]), where values is nnz x 1. Entries come in any order,
// and repeated ones add up. O(m + nnz log nnz) time, and O(m + nnz) memory. Free *out with qs_free.
// Errors: QS_ERR_DIMENSION for an index outside the matrix.
qs_status qs_sparse_build(const qs_field *f,
                          size_t m,
                          size_t n,
                          const size_t *rows,
                          const size_t *cols,
                          qs_view values,
                          qs_sparse **out);

// Reads any file that qs_read does, of any shape, at the cost of qs_sparse_build. Free *out with qs_free.
// Errors: QS_ERR_IO; QS_ERR_PARSE; QS_ERR_VALUE if p divides a denominator. For the last two, the message
// gives the line.
qs_status qs_sparse_read(const qs_field *f, const char *path, qs_sparse **out);

// The numbers of rows, of columns, and of entries that are not zero in the field. O(1).
qs_status qs_sparse_shape(const qs_sparse *x, size_t *rows, size_t *cols, size_t *nonzeros);

// Finds a numbering of the square matrix x that gives it small orders. order[k] is the old index that
// becomes k, in rows and columns alike. The result depends only on where the entries are, and its widest
// front is never wider than that of the given numbering. O((n + nnz) log n).
// Errors: QS_ERR_DIMENSION unless x is square and the capacity is at least n.
qs_status qs_sparse_ordering(const qs_sparse *x, size_t capacity, size_t *order);

// The matrix whose entry (i, j) is x[order[i]][order[j]], at the cost of qs_build_sparse. order has n indices,
// or is NULL to keep the numbering. Free *out with qs_free.
// Errors: QS_ERR_DIMENSION unless x is square and each index is below n; QS_ERR_ARGUMENT if one is repeated.
qs_status qs_sparse_compress(const qs_sparse *x,
                             qs_format format,
                             const size_t *order,
                             qs_matrix **out);

// The nonzero entries, by rows and in each by increasing column. values is nonzeros x 1, and rows and cols are
// as long. O(m + nnz).
qs_status qs_sparse_get_entries(const qs_sparse *x,
                                size_t *rows,
                                size_t *cols,
                                qs_view_mut values);

// y = op(A) x, in O(m + nnz) a column. The first product with QS_TRANS makes a copy of the entries, and keeps it.
qs_status qs_sparse_apply(const qs_sparse *a,
                          qs_op op,
                          qs_view x,
                          qs_view_mut y);

// Writes the nonzero entries as text, as qs_write does. O(m + nnz).
qs_status qs_sparse_write(const qs_sparse *x, qs_text_format format, const char *path);

// The rank, by the elimination of qs_sparse_factorize. No factors are kept.
qs_status qs_sparse_rank(const qs_sparse *x, size_t *rank);

// Writes the determinant to the 1 x 1 out, likewise. Errors: QS_ERR_DIMENSION unless x is square.
qs_status qs_sparse_det(const qs_sparse *x, qs_view_mut out);

// Writes det(t I - x) to the (n + 1) x 1 coefficients, the constant first. Each strongly connected component of
// x is renumbered, and costs what qs_charpoly does. Errors: QS_ERR_DIMENSION unless x is square.
qs_status qs_sparse_charpoly(const qs_sparse *x,
                             qs_view_mut coefficients);

// The reduced row echelon form in the caller's order of columns, without its zero rows. It takes an elimination,
// and then reduces r rows or n - r null vectors, whichever are fewer. If k such vectors fill in, that takes
// O(k^2 n) time and O(k n) memory. Free *out with qs_free.
qs_status qs_sparse_echelon(const qs_sparse *x,
                            qs_sparse **out);

// Eliminates a matrix of any shape. It splits x into its block triangular form, and takes for each diagonal
// block the quickest of two methods: marching, in nnz g + g^3 operations for g columns that it must set aside;
// or a tree of dense fronts, in the sum of their cubes. The qs_factorization functions take and give vectors in
// the numbering of x. Which of many solutions, and which null basis, they give may change between releases.
// Free *out with qs_free.
// Errors: QS_ERR_MEMORY, before the work and with the estimate, if it needs more than the process may use.
qs_status qs_sparse_factorize(const qs_sparse *x,
                              qs_factorization **out);

/* ====================================================================================================
 * Polynomials
 *
 * A polynomial is a column of coefficients, the constant first. These calls take every matrix over every
 * field. They are deterministic, their results are proven, and they form no dense matrix. In a finite field
 * they typically cost O(n s^2 log^3 n), and at worst s times that. Over Q, if the coefficients have B bits,
 * that cost is paid for each of B / 48 primes.
 */

// Writes det(x I - A) to the (n + 1) x 1 coefficients.
qs_status qs_charpoly(const qs_matrix *a, qs_view_mut coefficients);

// Writes det(terms[0] + x terms[1] + ...), for count terms, to the ((count - 1) n + 1) x 1 coefficients.
// Those past its degree are zero. Any of the terms may be singular, and the determinant may be zero. In the
// cost above, replace n by (count - 1) n. There s is at most the sum of the terms' orders, and if the terms
// are bands it is the largest of their orders.
// Errors: QS_ERR_ARGUMENT if count is 0; QS_ERR_FIELD if the terms are over different fields;
// QS_ERR_DIMENSION if they have different dimensions.
qs_status qs_det_polynomial(size_t count, const qs_matrix *const *terms, qs_view_mut coefficients);

// Writes the monic minimal polynomial to the (n + 1) x 1 coefficients, with zeros past its *degree. If no
// eigenvalue repeats, it costs about as much as qs_charpoly, and a few times that if few do. Otherwise it also
// multiplies k vectors by A up to n times, where no eigenvalue has more than about k eigenvectors.
qs_status qs_minpoly(const qs_matrix *a,
                     qs_view_mut coefficients,
                     size_t *degree);

// y = op(A)^exponent x, for n x t matrices x and y, and a 1 x 1 exponent that is an integer of any size and
// sign. In a finite field it costs at most qs_charpoly, n times qs_apply, and O(n log n) for each bit of the
// exponent. Over Q the time follows the size of the result.
// Errors: QS_ERR_SINGULAR for a negative power of a singular matrix; QS_ERR_VALUE if the exponent is a fraction;
// over Q, QS_ERR_MEMORY or QS_ERR_RANGE, without the work, for a result that cannot be held.
qs_status qs_apply_power(const qs_matrix *a,
                         qs_op op,
                         qs_view exponent,
                         qs_view x,
                         qs_view_mut y);

/* ====================================================================================================
 * The Smith form, and solutions in integers
 *
 * These calls take a matrix over Q whose entries are integers. They are deterministic, their results are proven,
 * and they factor no integer. They eliminate sparsely, so time and memory follow the fill and the size of the
 * minors. Errors: QS_ERR_FIELD for a matrix over another field; QS_ERR_VALUE for a fraction.
 */

// Writes the invariant factors to the min(m, n) x 1 diagonal. Each divides the next, and the zeros come last.
qs_status qs_sparse_smith(const qs_sparse *x, qs_view_mut diagonal);

// The same for a square matrix. If it is not sparse, it takes a determinant and a few solves. If it is then
// singular, or has many factors above one, it is expanded, in O(n^2) memory.
qs_status qs_smith(const qs_matrix *a, qs_view_mut diagonal);

// Writes integers x with A x = b modulo the 1 x 1 modulus, which is any positive integer, or over Z if it is 0.
// b is m x t, and x is n x t. Residues lie in [0, modulus), or with QS_BALANCED around zero. Which of many
// solutions it gives may change between releases, and one over Z need not be short.
// Errors: QS_ERR_INCONSISTENT if some column has none; QS_ERR_VALUE for a negative modulus.
qs_status qs_sparse_solve_integer(const qs_sparse *a,
                                  qs_view modulus,
                                  qs_view b,
                                  qs_view_mut x);

/* ====================================================================================================
 * Rank revealing factorizations
 *
 * In each *out, the inner dimension r of the two factors is the exact rank. Free *out with qs_free. With two
 * operands, the errors are QS_ERR_FIELD for different fields and QS_ERR_DIMENSION for shapes that do not
 * agree.
 */

// Factors the m x n matrix a, in O(m n r).
qs_status qs_lowrank_build(const qs_field *f, qs_view a, qs_lowrank **out);

// The product of an m x k left and a k x n right, of any ranks, in O((m + n) k^2).
qs_status qs_lowrank_build_factors(const qs_field *f, qs_view left, qs_view right, qs_lowrank **out);

// m, n and r, in O(1).
qs_status qs_lowrank_shape(const qs_lowrank *x, size_t *rows, size_t *cols, size_t *rank);

// Writes the m x r and the r x n factor, in O((m + n) r).
qs_status qs_lowrank_get_factors(const qs_lowrank *x, qs_view_mut left, qs_view_mut right);

// X + Y, in O((m + n) r^2).
qs_status qs_lowrank_add(const qs_lowrank *x, const qs_lowrank *y, qs_lowrank **out);

// X Y, in O(r^2) times the sum of the dimensions.
qs_status qs_lowrank_mul(const qs_lowrank *x, const qs_lowrank *y, qs_lowrank **out);

// X A, with the matrix on the right, at the cost of qs_apply on r columns and O((m + n) r^2).
qs_status qs_lowrank_mul_right(const qs_lowrank *x, const qs_matrix *a, qs_lowrank **out);

// A X, with the matrix on the left, at the same cost.
qs_status qs_lowrank_mul_left(const qs_matrix *a, const qs_lowrank *x, qs_lowrank **out);

/* ====================================================================================================
 * Generators, in and out
 *
 * Any generator can be read from a handle of any format, at the cost of qs_convert.
 */

// A block SSS generator. The matrix has K block rows of size b, the last of which may be shorter. Its block
// (i, j) is D_i on the diagonal, P_i R_(i-1) ... R_(j+1) Q_j below it, and U_i W_(i+1) ... W_(j-1) V_j
// above. Each R is sl x sl and each W is su x su; sl and su are called the numbers of lower and upper
// states.
// Each view stacks its blocks from top to bottom. n and b are taken from the shape of d, sl from that of p,
// and su from that of u. Where b = sl = su, this is FFPACK's layout. A stack without entries may be any
// empty view.
typedef struct {
  // P_1 to P_(K-1): (n - b) x sl.
  qs_view p;
  // Q_0 to Q_(K-2): (K - 1) sl x b.
  qs_view q;
  // R_1 to R_(K-2): (K - 2) sl x sl.
  qs_view r;
  // U_0 to U_(K-2): (K - 1) b x su.
  qs_view u;
  // V_1 to V_(K-1): (K - 1) su x b. Columns past a shorter last block are not read.
  qs_view v;
  // W_1 to W_(K-2): (K - 2) su x su.
  qs_view w;
  // D_0 to D_(K-1): n x b. Columns past a shorter last block are not read.
  qs_view d;
} qs_sss;

// As qs_sss, with views to be written.
typedef struct {
  qs_view_mut p;
  qs_view_mut q;
  qs_view_mut r;
  qs_view_mut u;
  qs_view_mut v;
  qs_view_mut w;
  qs_view_mut d;
} qs_sss_mut;

// One factor of the form that qs_get_bidiagonal writes. It is an n x r matrix in column echelon form, given
// as D + S T. Here r is the number of pivots of the triangle, and s is its order. The columns are cut into
// slices of s columns, and the rows into as many blocks. D is block diagonal, and S is block subdiagonal.
typedef struct {
  // n x s. Block k of its rows is the part of D in block k and slice k. D is zero elsewhere.
  qs_view_mut d;
  // n x s. Block k of its rows is the part of S in block k and slice k - 1. S is zero elsewhere.
  qs_view_mut s;
  // The first row of each of the ceil(r / s) blocks.
  size_t *starts;
  // T is r x r. Its row j has a one in column t[j], and zeros elsewhere.
  size_t *t;
} qs_bidiagonal;

// The matrix of an SSS generator, which need not be minimal, in O(n (b + s)^2 + n s^3 / b).
// Free *out with qs_free.
qs_status qs_build_sss(const qs_field *f, qs_format format, qs_sss generator, qs_matrix **out);

// Writes an SSS generator of A. The shapes of the views choose the block size and the numbers of states.
// States that A does not need are filled with zeros.
// Errors: QS_ERR_DIMENSION if there are too few states. As many states as the orders are always enough.
qs_status qs_get_sss(const qs_matrix *a, qs_sss_mut generator);

// Writes the Bruhat generator of a triangle: two vectors for each pivot that qs_pivots gives, in that order.
// (Those pivots are the generator's matrix R.) The vectors of the pivot (row, col) have |row - col| values
// each. Its l vector has one for each row from the pivot's to the diagonal, and its u vector one for each
// column from the pivot's to the diagonal. The diagonal itself is left out, and both go by increasing index.
// Entry (i, j) of the triangle is the sum of l[i] u[j] over the pivots that cover row i and column j.
// The views l and u are single columns that get these vectors end to end. Each must have exactly the total
// length, which is at most s (n - s).
qs_status qs_get_bruhat(const qs_matrix *a, qs_part part, qs_view_mut l, qs_view_mut u);

// Builds a matrix from its n x 1 diagonal and a Bruhat generator with count pivots, at (rows[k], cols[k]). l
// and u hold their vectors as in qs_get_bruhat. The pivots of both triangles come in any order, and the
// generator need not be minimal. It costs O(n w^2), if no cut has more than w pivots with their row on one
// side and their column on the other. Free *out with qs_free.
// Errors: QS_ERR_ARGUMENT for a pivot on the diagonal; QS_ERR_DIMENSION for one outside the matrix.
qs_status qs_build_bruhat(const qs_field *f,
                          qs_format format,
                          qs_view diagonal,
                          size_t count,
                          const size_t *rows,
                          const size_t *cols,
                          qs_view l,
                          qs_view u,
                          qs_matrix **out);

// Writes Pernet and Storjohann's block-bidiagonal form of a triangle. Reverse the rows of the lower
// triangle, or the columns of the upper one. The result is the part of the product C R E above the
// antidiagonal. c gets C, and e gets the transpose of E. R is a permutation matrix, whose row j has its one
// in column r[j]. The five arrays c.starts, c.t, e.starts, e.t and r must each have room for capacity
// indices.
// Errors: QS_ERR_DIMENSION if the capacity is below the number of pivots.
qs_status qs_get_bidiagonal(const qs_matrix *a,
                            qs_part part,
                            size_t capacity,
                            qs_bidiagonal c,
                            qs_bidiagonal e,
                            size_t *r);

/* ====================================================================================================
 * Files
 *
 * A file that is written replaces the old one atomically, and keeps its owner and permissions. The paths
 * /dev/stdout and /dev/fd/N are written through the caller's own descriptor, so flush stdio first.
 * docs/saved-files.md has the rules. Every function here that takes a path can fail with QS_ERR_IO.
 */

// Reads MatrixMarket, SMS, Rutherford-Boeing, alist, dense text, a table or a printed matrix, gzipped or not,
// or from a tar archive. Each value is read exactly, without rounding. Free *out with qs_free.
// A list of entries costs as much as qs_build_sparse. A dense file costs as much as qs_build, plus O(n^2)
// bytes to hold its values meanwhile: 1.4 bytes for each integer of magnitude below 32. Even if the file
// has no entry, each row of the matrix takes memory: about 10 bytes in QS_CB, and 165 in the other formats.
// Errors: QS_ERR_PARSE; QS_ERR_DIMENSION unless the matrix is square; QS_ERR_VALUE if p divides a
// denominator. The message gives the line.
qs_status qs_read(const qs_field *f, qs_format format, const char *path, qs_matrix **out);

// As qs_sparse_read, and sets *form to a static string that names what the file was read as: "MatrixMarket
// coordinate", "MatrixMarket array", "SMS", "dense text", "Rutherford-Boeing", "alist", "table" or "printed
// matrix". Later releases may add names.
qs_status qs_sparse_read_with_form(const qs_field *f, const char *path, const char **form, qs_sparse **out);

// Writes the nonzero entries as text, at the cost of qs_convert and O(s) an entry. That can grow to
// O(n^2 s) for a sparse matrix with two dense rows or columns, whose generator is not sparse.
// A path that ends in .gz gets the text compressed.
qs_status qs_write(const qs_matrix *a, qs_text_format format, const char *path);

// Saves the field, the format and O(n s) elements, at the cost of qs_convert. The bytes are the same on
// every machine, and every later release loads them.
qs_status qs_save(const qs_matrix *a, const char *path);

// Loads what qs_save wrote, in at most the time of qs_convert. Free *out with qs_free.
// Errors: QS_ERR_PARSE if the file is damaged, cut short or from a newer release. The message says which.
qs_status qs_load(const char *path, qs_matrix **out);

// As qs_save, into the caller's buffer. Sets *size to the number of bytes. Pass capacity 0 to get only the
// size, which costs as much as saving.
// Errors: QS_ERR_DIMENSION if the capacity is too small; *size is still set.
qs_status qs_save_memory(const qs_matrix *a, size_t capacity, void *buffer, size_t *size);

// qs_load from size bytes of memory. Free *out with qs_free. Errors: QS_ERR_PARSE.
qs_status qs_load_memory(const void *data, size_t size, qs_matrix **out);

#ifdef __cplusplus
}
#endif

#endif /* QSMAT_H */
