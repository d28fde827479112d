"""Exact linear algebra with quasiseparable matrices, over Q and finite fields.

Bands are quasiseparable, and so are their inverses, sums and products, and most sparse matrices that come from
long, thin graphs. The work on them grows linearly with the dimension.

    >>> import qsmat
    >>> qsmat.det([[2, -1], [-1, 2]])
    3
    >>> qsmat.Matrix([[2, -1], [-1, 2]], modulus=101).inv()
    <qsmat.Matrix 2 x 2 over GF(101), orders (1, 1), format 'cb'>

`det`, `rank`, `solve`, `nullspace`, `charpoly`, `smith` and the like answer one question about a matrix of any
numbering. `Matrix` keeps a square matrix compressed, for products, sums and inverses. Both take nested lists, dicts,
the matrices of NumPy, SciPy, SymPy, python-flint, galois and Sage, and the paths of files.
"""

from ._errors import InconsistentSystemError, NumberingWarning, OrderError, SingularMatrixError
from ._factorization import Factorization
from ._field import Field
from ._files import text_form
from ._functions import charpoly, det, echelon, factorize, minpoly, nullspace, rank, smith, solve
from ._library import kernel_name, num_threads, set_num_threads, version
from ._matrix import Matrix
from ._pieces import block_diagonal
from ._progress import progress
from ._renumbered import Renumbered
from ._sources import rank_factorization
from ._square import det_polynomial, inv, ordering

__version__ = version()

__all__ = [
    "Factorization",
    "Field",
    "InconsistentSystemError",
    "Matrix",
    "NumberingWarning",
    "OrderError",
    "Renumbered",
    "SingularMatrixError",
    "block_diagonal",
    "charpoly",
    "det",
    "det_polynomial",
    "echelon",
    "factorize",
    "inv",
    "kernel_name",
    "minpoly",
    "nullspace",
    "num_threads",
    "ordering",
    "progress",
    "rank",
    "rank_factorization",
    "set_num_threads",
    "smith",
    "solve",
    "text_form",
]
