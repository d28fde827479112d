//! Bruhat and SSS generators, in and out.

use super::{Any, Field, Matrix, each, map};
use crate::api::over_field::Square;
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::Part;
use crate::dense::view::{View, ViewMut};
use crate::runtime::error::{Result, ensure};
use crate::runtime::limits::check_dimension;
use crate::runtime::memory::{self, TryGrow};
use crate::structured::bruhat::{BidiagonalFactor, Generator, Pivot};
use crate::structured::matrix::{Format, Stacking};

/// A block SSS generator, as seven [`View`]s or [`ViewMut`]s of stacked blocks.
///
/// The matrix has K block rows of size b, the last of which may be shorter. Its block (i, j) is D_i on
/// the diagonal, P_i R_(i-1) ... R_(j+1) Q_j below it, and U_i W_(i+1) ... W_(j-1) V_j above. `d` gives
/// n and b, and `p` and `u` the numbers sl and su of states. Where these all equal s, the layout is FFPACK's.
pub struct SssGenerator<V> {
    /// P_1 to P_(K-1): (n - b) x sl.
    pub p: V,
    /// Q_0 to Q_(K-2): (K - 1) sl x b.
    pub q: V,
    /// R_1 to R_(K-2): (K - 2) sl x sl.
    pub r: V,
    /// U_0 to U_(K-2): (K - 1) b x su.
    pub u: V,
    /// V_1 to V_(K-1): (K - 1) su x b.
    pub v: V,
    /// W_1 to W_(K-2): (K - 2) su x su.
    pub w: V,
    /// D_0 to D_(K-1): n x b.
    pub d: V,
}

impl<V> SssGenerator<V> {
    fn into_array(self) -> [V; 7] {
        [self.p, self.q, self.r, self.u, self.v, self.w, self.d]
    }
}

/// Where one factor of the paper's compact form goes.
pub(crate) struct BidiagonalViews<'a> {
    pub(crate) d: ViewMut<'a>,
    pub(crate) s: ViewMut<'a>,
}

/// A factor's block starts and its T.
type BidiagonalIndices = (Vec<usize>, Vec<usize>);

impl Matrix {
    /// The matrix of an SSS generator, which need not be minimal. O(n s^2) for blocks of about s.
    pub fn from_sss(field: &Field, format: Format, generator: SssGenerator<View<'_>>) -> Result<Self> {
        let mut views = generator.into_array();
        let stacking = Stacking::new(views.map(|view| view.shape()))?;
        for ((view, name), shape) in views.iter_mut().zip(Stacking::NAMES).zip(stacking.shapes()) {
            *view = view.shaped(name, as_given(view.shape(), shape))?;
        }
        Ok(Self(map!(&field.0, field => {
            let imported = stacking.import(field, views)?;
            Square::from_sss(field, format, imported)?
        })))
    }

    /// Writes an SSS generator of any block size. The orders are always enough states.
    pub fn get_sss(&self, generator: SssGenerator<ViewMut<'_>>) -> Result<()> {
        let views = generator.into_array();
        let stacking = Stacking::new(views.each_ref().map(ViewMut::shape))?;
        let shapes = stacking.shapes();
        let [.., d] = &views;
        let (rows, _) = d.shape();
        let n = self.dim();
        ensure!(rows == n, Dimension, "d has {rows} rows, the matrix has {n}");
        each!(&self.0, a => {
            let named = views.into_iter().zip(Stacking::NAMES);
            let views = memory::try_collect(named.zip(shapes).map(|((view, name), shape)| {
                let shape = as_given(view.shape(), shape);
                view.shaped(a.field(), name, shape)
            }))?;
            let stacks = stacking.export(a.field(), &a.generator()?)?;
            let sources = stacks.iter().map(|stack| stack.view());
            let writes = memory::collect(views.into_iter().zip(sources))?;
            ViewMut::write_all(a.field(), writes)
        })
    }

    /// The matrix with the n x 1 `diagonal` and these intervals, which need not be minimal, in O(n w^2)
    /// if at most w cross a cut. `l` and `u` hold the vectors of one pivot after another, as
    /// [`get_bruhat`](Self::get_bruhat) writes them; the pivots of both triangles may come in any order.
    pub fn from_bruhat(
        field: &Field,
        format: Format,
        diagonal: View<'_>,
        pivots: &[Pivot],
        l: View<'_>,
        u: View<'_>,
    ) -> Result<Self> {
        let n = diagonal.shape().0;
        check_dimension(n)?;
        for (k, &pivot @ Pivot { row, col }) in pivots.iter().enumerate() {
            ensure!(
                pivot.last() < n,
                Dimension,
                "pivot {k} is at ({row}, {col}), outside a matrix of dimension {n}"
            );
            ensure!(row != col, Argument, "pivot {k} is at ({row}, {col}), on the diagonal");
        }
        let length = pivots.iter().map(|pivot| pivot.len()).sum();
        let diagonal = diagonal.shaped("diagonal", (n, 1))?;
        let l = l.shaped("l", (length, 1))?;
        let u = u.shaped("u", (length, 1))?;
        Ok(Self(map!(&field.0, field => {
            let mut generator = Generator::from_diagonal(diagonal.read_column(field)?);
            let mut start = 0;
            for &pivot in pivots {
                let triangle = &mut generator.triangles[pivot.part() as usize];
                let (own_l, own_u) = triangle.push(pivot)?;
                l.read_block(field, (start, 0), MatMut::column(own_l))?;
                u.read_block(field, (start, 0), MatMut::column(own_u))?;
                start += pivot.len();
            }
            Square::from_generator(field, format, generator)?
        })))
    }

    /// Writes the Bruhat generator of a triangle. For each of its [`pivots`](Self::pivots) in turn, the
    /// column `l` gets |row - col| values, on the rows between the pivot and the diagonal, and `u`
    /// as many, on the columns between them, both by increasing index. An entry of the triangle is the
    /// sum of `l[row] u[col]` over the pivots that have both.
    pub fn get_bruhat(&self, part: Part, l: ViewMut<'_>, u: ViewMut<'_>) -> Result<()> {
        let length = self.pivots(part)?.map(Pivot::len).sum();
        each!(&self.0, a => {
            let l = l.shaped(a.field(), "l", (length, 1))?;
            let u = u.shaped(a.field(), "u", (length, 1))?;
            let mut all_l = memory::with_capacity(length)?;
            let mut all_u = memory::with_capacity(length)?;
            for (_, own_l, own_u) in a.generator()?.triangle(part).intervals() {
                all_l.try_extend(own_l)?;
                all_u.try_extend(own_u)?;
            }
            ViewMut::write_all(a.field(), [(l, MatRef::column(&all_l)), (u, MatRef::column(&all_u))])
        })
    }

    /// The paper's compact form of a triangle: the values go to the views of C and of the transpose of
    /// E, and their indices and R are returned.
    pub(crate) fn get_bidiagonal(
        &self,
        part: Part,
        [c, e]: [BidiagonalViews<'_>; 2],
    ) -> Result<([BidiagonalIndices; 2], Vec<usize>)> {
        let order = self.profile(part)?.order;
        let shape = (self.dim(), order);
        each!(&self.0, a => {
            let c_d = c.d.shaped(a.field(), "c.d", shape)?;
            let c_s = c.s.shaped(a.field(), "c.s", shape)?;
            let e_d = e.d.shaped(a.field(), "e.d", shape)?;
            let e_s = e.s.shaped(a.field(), "e.s", shape)?;
            let form = a.generator()?.compact_form(part, order)?;
            let c = form.c;
            let e = form.e_transposed;
            let writes = [(c_d, c.d.view()), (c_s, c.s.view()), (e_d, e.d.view()), (e_s, e.s.view())];
            ViewMut::write_all(a.field(), writes)?;
            let indices = [c, e].map(|BidiagonalFactor { starts, t, .. }| (starts, t));
            Ok((indices, form.r))
        })
    }
}

/// The shape to demand of a view. Any empty view will do for a stack that has no entries.
fn as_given(given: (usize, usize), needed: (usize, usize)) -> (usize, usize) {
    let is_empty = |(rows, cols): (usize, usize)| rows == 0 || cols == 0;
    if is_empty(given) && is_empty(needed) { given } else { needed }
}
