//! The costs that the documentation states, counted in field operations.

use std::cell::Cell;
use std::fmt;

use dashu_int::{IBig, UBig};

use super::{Format, Structured};
use crate::Result;
use crate::arithmetic::field::{Field, Rational, WordPrime};
use crate::arithmetic::kernel::{Isa, Update};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{Mat, Op};
use crate::runtime::random::Random;
use crate::structured::band::Bandwidths;
use crate::structured::bruhat::Entry;

thread_local! {
    static PRODUCTS: Cell<usize> = const { Cell::new(0) };
    static INVERSES: Cell<usize> = const { Cell::new(0) };
}

/// A prime field that counts its multiplications and inverses.
#[derive(Clone, PartialEq)]
struct Counting(WordPrime<u32>);

impl fmt::Display for Counting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Field for Counting {
    type Elem = u32;

    const COST: usize = 1;
    const HAS_SHORT_VECTORS: bool = true;

    fn characteristic(&self) -> UBig {
        self.0.characteristic()
    }

    fn one(&self) -> u32 {
        1
    }

    fn add(&self, a: &u32, b: &u32) -> u32 {
        self.0.add(a, b)
    }

    fn neg(&self, a: &u32) -> u32 {
        self.0.neg(a)
    }

    fn mul(&self, a: &u32, b: &u32) -> u32 {
        PRODUCTS.set(PRODUCTS.get() + 1);
        self.0.mul(a, b)
    }

    fn inverse(&self, a: &u32) -> u32 {
        INVERSES.set(INVERSES.get() + 1);
        self.0.inverse(a)
    }

    fn integer(&self, value: &IBig) -> u32 {
        self.0.integer(value)
    }

    fn lift(&self, a: &u32) -> Rational {
        self.0.lift(a)
    }

    fn random(&self, random: &mut Random) -> u32 {
        self.0.random(random)
    }

    fn product(&self, c: MatMut<'_, u32>, update: Update, a: MatRef<'_, u32>, b: MatRef<'_, u32>) {
        PRODUCTS.set(PRODUCTS.get() + a.rows() * a.cols() * b.cols());
        self.0.product(c, update, a, b);
    }
}

/// The multiplications and the inverses of `work`.
fn count<T>(work: impl FnOnce() -> Result<T>) -> (usize, usize) {
    PRODUCTS.set(0);
    INVERSES.set(0);
    work().unwrap();
    (PRODUCTS.get(), INVERSES.get())
}

fn band(p: u64, n: usize, s: usize) -> Result<Structured<Counting>> {
    let field = Counting(WordPrime::new(p, Isa::selected()));
    let mut random = Random::new(1);
    let mut entries = Vec::new();
    for row in 0..n {
        for col in row.saturating_sub(s)..n.min(row + s + 1) {
            entries.push(Entry { row: row as u32, col: col as u32, value: field.random(&mut random) });
        }
    }
    Structured::from_entries(&field, Format::CompactBruhat, n, entries)
}

fn ones(_: (usize, usize), block: MatMut<'_, u32>) -> Result<()> {
    block.for_each(|entry| *entry = 1);
    Ok(())
}

fn solve(a: &Structured<Counting>) -> Result<Option<Mat<u32>>> {
    a.eliminate(None)?.solve(Op::NoTrans, Mat::zeros(a.dim(), 1)?.view())
}

fn two_null_vectors(a: &Structured<Counting>) -> Result<Mat<u32>> {
    let elimination = a.eliminate(Some(Op::NoTrans))?;
    let free = elimination.free_unknowns(Op::NoTrans)?;
    elimination.null_vectors(Op::NoTrans, &free[..free.len().min(2)])
}

#[test]
fn a_band_is_built_without_arithmetic_and_eliminated_with_few_inverses() {
    for s in [1, 4, 24] {
        let n = 1000;
        assert_eq!(count(|| band(131071, n, s)), (0, 0));
        let a = band(131071, n, s).unwrap();
        let field = a.field();
        let widths = Bandwidths { below: s, above: s };
        assert_eq!(
            count(|| Structured::from_diagonals(field, Format::CompactBruhat, n, widths, &ones)),
            (0, 0)
        );

        let (products, inverses) = count(|| a.determinant());
        assert!(products <= 2 * (s + 8) * (s + 8) * n, "{products} for s = {s}");
        // A narrow band takes one in all, a march fewer than a front, and that one for each step.
        assert!(inverses <= if s < 5 { 1 } else { n.div_ceil(8) }, "{inverses} for s = {s}");
        assert!(count(|| solve(&a)).1 <= if s < 5 { 3 } else { n.div_ceil(8) });
    }
}

/// Half of the diagonals next to the main one are zero, so that many unknowns wait. A zero row now and then is a
/// dependent line on the other side, and must not cost an echelon form of all those unknowns.
#[test]
fn waiting_lines_keep_an_elimination_quadratic_in_the_width() {
    let products = |width: usize, op: Op| {
        let field = Counting(WordPrime::new(131071, Isa::selected()));
        let n: usize = 1500;
        let mut random = Random::new(1);
        let mut entries = Vec::new();
        for row in (0..n).filter(|row| row % 4 != 0) {
            for col in row.saturating_sub(width)..row.saturating_sub(width / 2) {
                let (row, col) = op.order(row as u32, col as u32);
                entries.push(Entry { row, col, value: field.random(&mut random) });
            }
        }
        let a = Structured::from_entries(&field, Format::CompactBruhat, n, entries).unwrap();
        let (products, _) = count(|| a.determinant());
        products
    };
    for op in [Op::NoTrans, Op::Trans] {
        let narrow = products(32, op);
        let wide = products(128, op);
        assert!(wide <= 20 * narrow, "{op:?}: {narrow} and then {wide}");
    }
}

#[test]
fn every_operation_is_linear_in_the_dimension() {
    const NAMES: [&str; 9] = [
        "determinant",
        "solve",
        "null space",
        "product",
        "pivots",
        "inverse",
        "square",
        "its determinant",
        "sum",
    ];
    let costs = |p: u64, n: usize, s: usize| {
        let a = band(p, n, s).unwrap();
        // Over GF(2) the band is singular, so a triangular one is inverted in its place.
        let lower = Bandwidths { below: s, above: 0 };
        let triangular =
            Structured::from_diagonals(a.field(), Format::CompactBruhat, n, lower, &ones).unwrap();
        let invertible = if p == 2 { &triangular } else { &a };
        let inverse = invertible.inverse().unwrap();
        [
            count(|| a.determinant()),
            count(|| solve(&a)),
            count(|| two_null_vectors(&a)),
            count(|| a.times(&a)),
            count(|| a.generator().map(drop)),
            count(|| invertible.inverse()),
            count(|| inverse.times(&inverse)),
            count(|| inverse.plus(&a)?.determinant()),
            count(|| inverse.plus(&a)),
        ]
    };
    for (p, s) in [(131071, 1), (131071, 12), (2, 5)] {
        let short = costs(p, 500, s);
        let long = costs(p, 2000, s);
        for ((name, (short, _)), (long, _)) in NAMES.into_iter().zip(short).zip(long) {
            assert!(long <= 5 * short, "{name} modulo {p}, s = {s}: {short} and then {long}");
        }
    }
}
