//! Dense matrices with schoolbook algorithms. Nothing here shares code with the library.

use std::fmt::Debug;
use std::ops::{Index, IndexMut, Range};

use dashu_base::{ExtendedGcd, RemEuclid};
use dashu_int::IBig;
use dashu_ratio::RBig;
use qsmat::{Field, Format, Matrix, Part, Pivot, Scalar, View, ViewMut};

/// A field as the oracle sees it. A value of such a type is called `k` throughout.
pub trait Arithmetic: Copy + Debug + PartialEq {
    type Value: Clone + Debug + Default + PartialEq;
    /// How values reach the library.
    type Wire: Scalar;

    fn field(self) -> Field;
    fn int(self, value: i64) -> Self::Value;

    /// The element for some random bits.
    fn drawn(self, bits: i64) -> Self::Value {
        self.int(bits)
    }

    fn add(self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    fn mul(self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    fn inverse(self, a: &Self::Value) -> Self::Value;
    fn encode(value: &Self::Value) -> Self::Wire;
    fn decode(wire: &Self::Wire) -> Self::Value;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Modulo(pub u64);

impl Arithmetic for Modulo {
    type Value = u64;
    type Wire = u64;

    fn field(self) -> Field {
        Field::prime(self.0).unwrap()
    }

    fn int(self, value: i64) -> u64 {
        i128::from(value).rem_euclid(self.0.into()) as u64
    }

    fn add(self, &a: &u64, &b: &u64) -> u64 {
        if a >= self.0 - b { a - (self.0 - b) } else { a + b }
    }

    fn mul(self, &a: &u64, &b: &u64) -> u64 {
        (u128::from(a) * u128::from(b) % u128::from(self.0)) as u64
    }

    /// a^(p - 2), by squaring and multiplying.
    fn inverse(self, a: &u64) -> u64 {
        let exponent = self.0 - 2;
        (0..64).rev().fold(1, |power, bit| {
            let square = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 { self.mul(&square, a) } else { square }
        })
    }

    fn encode(&value: &u64) -> u64 {
        value
    }

    fn decode(&wire: &u64) -> u64 {
        wire
    }
}

/// The rationals, or the field of the Mersenne prime with this exponent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Exact(pub Option<usize>);

pub const Q: Exact = Exact(None);

impl Exact {
    fn modulus(self) -> Option<IBig> {
        self.0.map(|exponent| (IBig::ONE << exponent) - 1)
    }

    fn reduced(self, value: RBig) -> RBig {
        self.modulus().map_or(value.clone(), |p| value.numerator().rem_euclid(p).into())
    }
}

impl Arithmetic for Exact {
    type Value = RBig;
    type Wire = String;

    fn field(self) -> Field {
        match self.modulus() {
            None => Field::rationals(),
            Some(p) => Field::big_prime(View::column(&[p.to_string()])).unwrap(),
        }
    }

    fn int(self, value: i64) -> RBig {
        self.reduced(value.into())
    }

    fn add(self, a: &RBig, b: &RBig) -> RBig {
        self.reduced(a + b)
    }

    fn mul(self, a: &RBig, b: &RBig) -> RBig {
        self.reduced(a * b)
    }

    fn inverse(self, a: &RBig) -> RBig {
        let Some(p) = self.modulus() else { return RBig::ONE / a };
        let (_, cofactor, _) = a.numerator().gcd_ext(p);
        self.reduced(cofactor.into())
    }

    fn encode(value: &RBig) -> String {
        value.to_string()
    }

    fn decode(wire: &String) -> RBig {
        let value: RBig = wire.parse().unwrap();
        assert_eq!(*wire, value.to_string(), "not in lowest terms");
        value
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Dense<K: Arithmetic> {
    pub k: K,
    pub rows: usize,
    pub cols: usize,
    values: Vec<K::Value>,
}

impl<K: Arithmetic> Index<(usize, usize)> for Dense<K> {
    type Output = K::Value;

    fn index(&self, (i, j): (usize, usize)) -> &K::Value {
        &self.values[i * self.cols..][..self.cols][j]
    }
}

impl<K: Arithmetic> IndexMut<(usize, usize)> for Dense<K> {
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut K::Value {
        &mut self.values[i * self.cols..][..self.cols][j]
    }
}

/// Values as the library takes them.
pub struct Wired<K: Arithmetic> {
    values: Vec<K::Wire>,
    rows: usize,
    cols: usize,
}

impl<K: Arithmetic> Wired<K> {
    pub fn view(&self) -> View<'_> {
        View::new(&self.values, self.rows, self.cols, self.cols).unwrap()
    }

    pub fn view_mut(&mut self) -> ViewMut<'_> {
        ViewMut::new(&mut self.values, self.rows, self.cols, self.cols).unwrap()
    }

    pub fn dense(&self, k: K) -> Dense<K> {
        Dense { k, rows: self.rows, cols: self.cols, values: self.values.iter().map(K::decode).collect() }
    }
}

impl<K: Arithmetic> Dense<K> {
    pub fn from_fn(k: K, rows: usize, cols: usize, mut entry: impl FnMut(usize, usize) -> K::Value) -> Self {
        Self {
            k,
            rows,
            cols,
            values: (0..rows * cols).map(|index| entry(index / cols, index % cols)).collect(),
        }
    }

    pub fn constant(k: K, rows: usize, cols: usize, value: i64) -> Self {
        Self::from_fn(k, rows, cols, |_, _| k.int(value))
    }

    pub fn identity(k: K, n: usize) -> Self {
        Self::from_fn(k, n, n, |i, j| k.int((i == j).into()))
    }

    /// The square matrix with this column on its diagonal.
    pub fn as_diagonal(&self) -> Self {
        Self::from_fn(
            self.k,
            self.rows,
            self.rows,
            |i, j| if i == j { self[(i, 0)].clone() } else { self.k.int(0) },
        )
    }

    /// This matrix with the columns of `right` after its own.
    pub fn beside(&self, right: &Self) -> Self {
        Self::from_fn(self.k, self.rows, self.cols + right.cols, |i, j| {
            if j < self.cols { self[(i, j)].clone() } else { right[(i, j - self.cols)].clone() }
        })
    }

    /// What `write` puts into a buffer that held ones.
    pub fn written(
        k: K,
        rows: usize,
        cols: usize,
        write: impl FnOnce(ViewMut<'_>) -> qsmat::Result<()>,
    ) -> Self {
        let mut buffer = Self::constant(k, rows, cols, 1).wired();
        write(buffer.view_mut()).unwrap();
        buffer.dense(k)
    }

    pub fn expanded(k: K, a: &Matrix) -> Self {
        Self::written(k, a.dim(), a.dim(), |out| a.expand(out))
    }

    pub fn wired(&self) -> Wired<K> {
        Wired { values: self.values.iter().map(K::encode).collect(), rows: self.rows, cols: self.cols }
    }

    pub fn compressed(&self, format: Format) -> Matrix {
        Matrix::from_dense(&self.k.field(), format, self.wired().view()).unwrap()
    }

    pub fn block(&self, rows: Range<usize>, cols: Range<usize>) -> Self {
        Self::from_fn(self.k, rows.len(), cols.len(), |i, j| self[(rows.start + i, cols.start + j)].clone())
    }

    pub fn transposed(&self) -> Self {
        Self::from_fn(self.k, self.cols, self.rows, |i, j| self[(j, i)].clone())
    }

    /// The matrix or its transpose.
    pub fn under(&self, op: qsmat::Op) -> Self {
        if op == qsmat::Op::Trans { self.transposed() } else { self.clone() }
    }

    pub fn scaled(&self, factor: &K::Value) -> Self {
        Self::from_fn(self.k, self.rows, self.cols, |i, j| self.k.mul(&self[(i, j)], factor))
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self::from_fn(self.k, self.rows, self.cols, |i, j| self.k.add(&self[(i, j)], &other[(i, j)]))
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut product = Self::constant(self.k, self.rows, other.cols, 0);
        for (i, l) in self.nonzeros() {
            product.add_to_row(i, &self[(i, l)], &other.values[l * other.cols..][..other.cols]);
        }
        product
    }

    pub fn nonzeros(&self) -> Vec<(usize, usize)> {
        (0..self.values.len())
            .filter(|&index| self.values[index] != K::Value::default())
            .map(|index| (index / self.cols, index % self.cols))
            .collect()
    }

    fn add_to_row(&mut self, i: usize, factor: &K::Value, row: &[K::Value]) {
        for (j, value) in row.iter().enumerate().filter(|&(_, value)| *value != K::Value::default()) {
            self[(i, j)] = self.k.add(&self[(i, j)], &self.k.mul(factor, value));
        }
    }

    /// The ones of the rank profile matrix, and the product of the pivots.
    fn eliminate(mut self) -> (Vec<(usize, usize)>, K::Value) {
        let k = self.k;
        let zero = K::Value::default();
        let mut pivots = Vec::new();
        let mut product = k.int(1);
        for i in 0..self.rows {
            let row = self.block(i..i + 1, 0..self.cols).values;
            let Some(j) = row.iter().position(|value| *value != zero) else { continue };
            let factor = k.mul(&k.int(-1), &k.inverse(&row[j]));
            for below in i + 1..self.rows {
                if self[(below, j)] != zero {
                    self.add_to_row(below, &k.mul(&factor, &self[(below, j)]), &row);
                }
            }
            pivots.push((i, j));
            product = k.mul(&product, &row[j]);
        }
        (pivots, product)
    }

    /// The ones of the rank profile matrix, by increasing row.
    pub fn rank_profile(&self) -> Vec<(usize, usize)> {
        self.clone().eliminate().0
    }

    pub fn rank(&self) -> usize {
        self.clone().eliminate().0.len()
    }

    pub fn determinant(&self) -> K::Value {
        let (pivots, product) = self.clone().eliminate();
        if pivots.len() < self.rows {
            return self.k.int(0);
        }
        let inversions_of = |a: &(usize, usize)| pivots.iter().filter(|b| a.0 < b.0 && a.1 > b.1).count();
        let inversions: usize = pivots.iter().map(inversions_of).sum();
        let sign = if inversions.is_multiple_of(2) { 1 } else { -1 };
        self.k.mul(&product, &self.k.int(sign))
    }

    /// From the rank profile matrix of the whole, with the triangle's corner turned to the top left.
    pub fn pivots(&self, part: Part) -> Vec<Pivot> {
        let n = self.rows;
        let mirror =
            |(i, j): (usize, usize)| if part == Part::Lower { (n - 1 - i, j) } else { (i, n - 1 - j) };
        let turned = Self::from_fn(self.k, n, n, |i, j| self[mirror((i, j))].clone());
        let (ones, _) = turned.eliminate();
        let inside = ones.into_iter().filter(|(i, j)| i + j + 1 < n);
        let mut pivots: Vec<_> = inside.map(mirror).map(|(row, col)| Pivot { row, col }).collect();
        pivots.sort();
        pivots
    }

    /// Holds `a` to these entries, and to the pivots and the storage of the same matrix built afresh.
    #[track_caller]
    pub fn assert_is(&self, a: &Matrix, format: Format) {
        assert!(Self::expanded(self.k, a) == *self, "the entries of {a:?} differ");
        assert_eq!(a.format(), format);
        for part in [Part::Lower, Part::Upper] {
            assert_eq!(a.pivots(part).unwrap().collect::<Vec<_>>(), self.pivots(part), "{part:?} of {a:?}");
        }
        let fresh = self.compressed(format);
        assert!(a.equals(&fresh).unwrap(), "{a:?} has another canonical form");
        // Compact Bruhat keeps a band or a result as it is, within its bound, and so does every format over Q.
        // Where RRR stops splitting depends on the way there, so only a tree without ranks is unique.
        let (lower, upper) = a.orders().unwrap();
        if format == Format::CompactBruhat || a.field() == Field::rationals() {
            assert!(a.storage().elements <= (5 * lower.max(upper) + 32) * a.dim(), "{a:?} is too large");
        } else if format != Format::Rrr || (lower, upper) == (0, 0) {
            assert_eq!(a.storage().elements, fresh.storage().elements, "{a:?} is not minimal");
        }
        if format == Format::Hss {
            assert!(a.storage().elements <= (16 * lower.max(upper) + 32) * a.dim(), "{a:?} is too large");
        }
    }
}

/// The one value that `write` gives.
pub fn written_value<K: Arithmetic>(k: K, write: impl FnOnce(ViewMut<'_>) -> qsmat::Result<()>) -> K::Value {
    Dense::written(k, 1, 1, write)[(0, 0)].clone()
}
