"""What differs between releases of SymPy and python-flint. `make test-python` also runs this with the oldest."""

import flint
import pytest
import sympy
from sympy.polys.agca.extensions import FiniteExtension
from sympy.polys.matrices import DomainMatrix

import qsmat

ROWS = [[2, 1], [3, 5]]
X, Y = sympy.symbols("x y")
GF7 = sympy.GF(7)


def over(domain):
    return DomainMatrix([[domain.convert(value) for value in row] for row in ROWS], (2, 2), domain)


@pytest.mark.parametrize("kind", [sympy.Matrix, sympy.ImmutableSparseMatrix])
def test_sympy_matrix(kind):
    m = kind(ROWS) / 2
    assert qsmat.det(m) == sympy.Rational(7, 4)
    assert qsmat.Matrix(m).inv().toarray() == m.inv()
    assert m @ qsmat.Matrix(m) == m * m


@pytest.mark.parametrize("domain", [sympy.ZZ, sympy.QQ, sympy.GF(11)], ids=str)
def test_sympy_domain_matrix(domain):
    m = over(domain)
    assert qsmat.det(m) == domain(7)
    assert qsmat.Matrix(m).toarray() == m.to_sparse()
    assert qsmat.nullspace(m).shape == (2, 0)


@pytest.mark.parametrize(
    "domain",
    [
        GF7[X],
        GF7[X][Y],
        GF7.frac_field(X),
        GF7.old_poly_ring(X),
        GF7.old_poly_ring(X) / [X**2 + 1],
        FiniteExtension(sympy.Poly(X**2 + 1, X, modulus=7)),
    ],
    ids=str,
)
def test_constants_of_another_characteristic_are_refused(domain):
    with pytest.raises(ValueError, match=r"the entries are in GF\(7\)"):
        qsmat.rank(DomainMatrix.eye(2, domain))


@pytest.mark.parametrize("domain", [sympy.QQ[X], sympy.ZZ.frac_field(X), sympy.ZZ_I, sympy.EX], ids=str)
def test_constants_of_characteristic_zero_are_rational(domain):
    assert qsmat.det(over(domain)) == 7


@pytest.mark.parametrize("m", [flint.fmpz_mat(ROWS), flint.fmpq_mat(ROWS), flint.nmod_mat(ROWS, 11)])
def test_flint_matrix(m):
    assert qsmat.det(m) == m.det()
    assert qsmat.Matrix(m).inv().toarray() == m.inv()
    assert [int(str(c)) % 11 for c in qsmat.charpoly(m).coeffs()] == [7, 4, 1]


def test_a_flint_matrix_with_many_entries():
    m = flint.nmod_mat(230, 230, [int(i % 231 == 0) * 2 for i in range(230**2)], 32003)
    assert qsmat.det(m) == pow(2, 230, 32003)


def test_flint_modulo_a_large_prime():
    a = qsmat.Matrix(flint.fmpz_mat(ROWS), modulus=2**127 - 1)
    assert int(a.det()) == 7
    if hasattr(flint, "fmpz_mod_mat"):
        assert [int(value) for value in a.toarray().entries()] == [2, 1, 3, 5]
    else:
        with pytest.raises(ValueError, match=r"needs python-flint 0\.6"):
            a.toarray()
