//! The inverse on two threads, which eliminate from the two ends of the matrix towards its middle.
//!
//! With its blocks in reverse order, the bottom half is a generator whose triangles have changed places. So both
//! halves take the same steps. At the middle, each has a front: M for the top half, and N for the bottom one.
//! Let u and v be the right-hand sides of their rows. The upper states h and the lower states g there then satisfy
//!
//! ```text
//! g = M h - u,    h = N g - v,    and so    h = K (N u + v)    for    K = -(I - N M)^-1.
//! ```
//!
//! So the response of the top half is K N, and K takes the states of the bottom half's inverse to those of its own.
//! The same holds the other way round. The steps are:
//!
//! 1. Eliminate the two halves side by side, as in [`inverse`](super::inverse).
//! 2. Compute each half's K from the two fronts.
//! 3. Go back from the middle through the two halves side by side.
//! 4. Put the blocks of the bottom half back in their order.

use super::elimination::{BlockSource, front_after};
use super::inverse::go_back;
use super::{Block, Link, Sss, Transition};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatRef;
use crate::dense::{self, CornerInverse, Layout, Mat, Op, Part, Steps};
use crate::runtime::memory::TryGrow;
use crate::runtime::threads;

impl<E: Element> Sss<E> {
    /// `None` if the matrix or one of its halves is singular.
    pub(super) fn inverse_from_both_ends<F: Field<Elem = E>>(&self, field: &F) -> Result<Option<Self>> {
        let (top, bottom) = self.blocks.split_at(self.blocks.len() / 2);
        if top.is_empty() {
            return Ok(None);
        }
        let work = self.work::<F>(self.width());
        let elements = self.elements() / 2;
        let mut top = Half { blocks: top, is_reversed: false, mirrored: None };
        let mut bottom = Half { blocks: bottom, is_reversed: true, mirrored: None };

        let eliminated =
            threads::join(work, || top.eliminate(field, elements), || bottom.eliminate(field, elements))?;
        let (Some(from_top), Some(from_bottom)) = eliminated else { return Ok(None) };
        let Some(into_top) = coupling(field, from_bottom.front.view(), from_top.front.view())? else {
            return Ok(None);
        };
        let Some(into_bottom) = coupling(field, from_top.front.view(), from_bottom.front.view())? else {
            return Ok(None);
        };

        let (mut blocks, reversed) = threads::join(
            work,
            || top.invert(field, &from_top.steps, into_top.view(), from_bottom.front.view()),
            || bottom.invert(field, &from_bottom.steps, into_bottom.view(), from_top.front.view()),
        )?;
        for mut block in reversed.into_iter().rev() {
            block.links.reverse();
            blocks.try_push(block)?;
        }
        Self::new(blocks).map(Some)
    }
}

/// `-(I - other own)^-1` for the two fronts, or `None` if that is singular.
fn coupling<F: Field>(
    field: &F,
    other: MatRef<'_, F::Elem>,
    own: MatRef<'_, F::Elem>,
) -> Result<Option<Mat<F::Elem>>> {
    let mut negated = dense::product_in(field, Layout::Columns, other, own)?;
    let minus_one = field.neg(&field.one());
    for k in 0..negated.rows() {
        negated[(k, k)] = field.add(&negated[(k, k)], &minus_one);
    }
    let mut inverter = CornerInverse::empty();
    inverter.invert(field, negated.view())?;
    if inverter.rank() != negated.rows() {
        return Ok(None);
    }
    Mat::copy_in(Layout::Columns, inverter.inverse()).map(Some)
}

/// The blocks on one side of the middle, from the end of the matrix towards it.
struct Half<'a, E> {
    blocks: &'a [Block<E>],
    is_reversed: bool,
    /// In a reversed half, the block last asked for, with its triangles exchanged.
    mirrored: Option<Block<E>>,
}

struct EliminatedHalf<E> {
    steps: Steps<E>,
    front: Mat<E>,
}

impl<E: Element> Half<'_, E> {
    /// `None` if the half is singular.
    fn eliminate<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        elements: usize,
    ) -> Result<Option<EliminatedHalf<E>>> {
        let mut steps = Steps::with_capacity(self.count(), elements)?;
        let front = front_after(field, self, Some(&mut |_, step| steps.push(&step)))?;
        if front.rank() < self.dim() {
            return Ok(None);
        }
        let front = Mat::copy_in(Layout::Columns, front.view())?;
        Ok(Some(EliminatedHalf { steps, front }))
    }

    /// This half's blocks of the inverse, in its own order. `coupling` is its K.
    fn invert<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        steps: &Steps<E>,
        coupling: MatRef<'_, E>,
        other_front: MatRef<'_, E>,
    ) -> Result<Vec<Block<E>>> {
        let response = dense::product_in(field, Layout::Columns, coupling, other_front)?;
        let mut blocks = go_back(field, self, steps, response)?;
        // The upper states enter this half at the middle, and K is applied to them first.
        let at_middle = blocks.last_mut().expect("a half has a block");
        let entrance = &mut at_middle.links[Part::Upper as usize];
        let transition = entrance.dense_transition(field)?;
        let coupled = dense::product_in(field, Layout::Columns, transition.view(), coupling)?;
        entrance.r = Transition::Dense(coupled);
        entrance.p = dense::product_in(field, Layout::Columns, entrance.p.view(), coupling)?;
        Ok(blocks)
    }
}

impl<E: Element> BlockSource<E> for Half<'_, E> {
    fn dim(&self) -> usize {
        self.blocks.iter().map(|block| block.d.rows()).sum()
    }

    fn count(&self) -> usize {
        self.blocks.len()
    }

    fn block(&mut self, index: usize) -> Result<&Block<E>> {
        if !self.is_reversed {
            return Ok(&self.blocks[index]);
        }
        let block = &self.blocks[self.blocks.len() - 1 - index];
        let copy = |part: Part| -> Result<_> {
            let link = block.link(part);
            Ok(Link { p: link.p.try_clone()?, q: link.q.try_clone()?, r: link.r.copied(Op::NoTrans)? })
        };
        let links = [copy(Part::Upper)?, copy(Part::Lower)?];
        Ok(self.mirrored.insert(Block { d: block.d.try_clone()?, links }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arithmetic::field::WordPrime;
    use crate::arithmetic::kernel::Isa;
    use crate::structured::bruhat::Generator;

    #[test]
    fn both_ends_give_the_inverse_that_one_gives() {
        let mut compared = 0;
        for seed in 0..60 {
            let field = WordPrime::<u32>::new([2, 5, 131071][seed % 3], Isa::selected());
            let orders = [seed % 4, seed % 7];
            let generator = Generator::random(&field, 17 + 2 * seed, orders, seed as u64).unwrap();
            let a = generator.balanced(&field).unwrap();
            let Some(inverse) = a.inverse_from_both_ends(&field).unwrap() else { continue };
            let expected = Sss::inverse_of(&field, &mut &a, 0).unwrap();
            assert!(
                Generator::from_sss(&field, &inverse).unwrap()
                    == Generator::from_sss(&field, &expected).unwrap()
            );
            compared += 1;
        }
        // Twenty are over the large prime. Over the small ones, a half is often singular.
        assert!(compared > 20, "{compared}");
    }
}
