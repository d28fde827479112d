"""The exceptions that Python has no class for."""


class SingularMatrixError(ZeroDivisionError):
    """The matrix has no inverse."""

    __module__ = "qsmat"


class InconsistentSystemError(ArithmeticError):
    """The linear system has no solution."""

    __module__ = "qsmat"


class OrderError(ValueError):
    """An order of the matrix is above the given bound."""

    __module__ = "qsmat"


class NumberingWarning(UserWarning):
    """The matrix would have a far smaller order in another numbering."""

    __module__ = "qsmat"


MEMORY_ADVICE = (
    "A Matrix of dimension n takes memory in proportion to n times its `orders`, and over Q to the digits of its "
    "minors. Pass a sparse matrix straight to qsmat.det, solve or inv, which renumber it, or give a prime `modulus`"
)


def dense_memory_error(shape: tuple[int, int]) -> MemoryError:
    rows, cols = shape
    return MemoryError(
        f"out of memory for a dense {rows} x {cols} matrix, which takes at least {8 * rows * cols / 1e9:.3g} GB. "
        "Work on a part at a time: a block a[i:j, k:l], a few columns of the operand, or nullspace(count=k)"
    )


def reading_memory_error(data: object) -> MemoryError:
    return MemoryError(
        f"out of memory while converting the {type(data).__name__}. A NumPy array of bytes or of 32 or 64 bits is "
        "read without a copy, and of a sparse matrix or a dict only the nonzero entries are"
    )
