//! Converting many machine numbers on all the threads.

use crate::Result;
use crate::arithmetic::field::Field;
use crate::arithmetic::kernel::Machine;
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::runtime::threads;

/// Converting a number takes about as long as this many multiply-adds, most of it in memory.
pub(crate) const CONVERSION_COST: usize = 32;

/// The work of converting this shape, if threads should share its rows.
fn shared_work<F: Field>((rows, cols): (usize, usize)) -> Option<usize> {
    let work = (rows * cols).saturating_mul(CONVERSION_COST * F::COST);
    (rows > 1 && threads::available(work) > 1).then_some(work)
}

/// [`Field::import`].
pub(super) fn import<F: Field, M: Machine>(
    field: &F,
    source: MatRef<'_, M>,
    target: MatMut<'_, F::Elem>,
) -> Result<bool> {
    let Some(work) = shared_work::<F>(source.shape()) else { return Ok(field.import(source, target)) };
    let (top, bottom) = source.split_rows(source.rows() / 2);
    let (top_target, bottom_target) = target.split_rows(top.rows());
    let halves =
        threads::join(work, || import(field, top, top_target), || import(field, bottom, bottom_target))?;
    Ok(halves == (true, true))
}

/// [`Field::export`]. It writes everything, also if the call is cancelled meanwhile.
pub(super) fn export<F: Field, M: Machine>(
    field: &F,
    source: MatRef<'_, F::Elem>,
    target: MatMut<'_, M>,
    balanced: bool,
) {
    let Some(work) = shared_work::<F>(source.shape()) else { return field.export(source, target, balanced) };
    let (top, bottom) = source.split_rows(source.rows() / 2);
    let (top_target, bottom_target) = target.split_rows(top.rows());
    let export_half = |half, half_target| {
        export(field, half, half_target, balanced);
        Ok(())
    };
    // Both halves run to their end, so the only error is a cancellation that came too late.
    _ = threads::join(work, || export_half(top, top_target), || export_half(bottom, bottom_target));
}
