//! Packing the caller's matrix, with no copy of it in any wider form.

use super::{BitMat, pieces};
use crate::Result;
use crate::arithmetic::field::Field;
use crate::arithmetic::kernel::{BitKernel, as_residues};
use crate::arithmetic::strided::MatMut;
use crate::dense::view::View;
use crate::dense::{Mat, Op};
use crate::runtime::{progress, threads};

/// The entries that are packed at once. As residues on their way to bits, they stay in the first two caches.
const PANEL_ENTRIES: usize = 1 << 15;

/// Fills its argument with the packed lines from the given one on.
type Packer<'a> = dyn Fn(usize, MatMut<'_, u64>) -> Result<()> + Sync + 'a;

impl BitMat {
    /// The block of `a` that has this `shape` from `corner` on. It is packed along the lines in which it lies, and
    /// if those are its columns, then transposed.
    pub(crate) fn read<F: Field>(
        field: &F,
        kernel: BitKernel,
        a: View<'_>,
        corner: (usize, usize),
        shape: (usize, usize),
    ) -> Result<Self> {
        let op = if a.is_column_major() { Op::Trans } else { Op::NoTrans };
        let (first_line, start) = op.order(corner.0, corner.1);
        let (lines, len) = op.order(shape.0, shape.1);
        let bytes = a.as_bytes().map(|bytes| if op == Op::Trans { bytes.t() } else { bytes });
        let bytes = bytes.filter(|bytes| bytes.has_contiguous_rows());
        let height = (PANEL_ENTRIES / len.max(1)).max(1);

        let pack = |top: usize, mut target: MatMut<'_, u64>| {
            let mut buffer = Mat::zeros(if bytes.is_some() { 0 } else { height.min(target.rows()) }, len)?;
            for panel in pieces(0..target.rows(), height) {
                progress::heartbeat()?;
                let line = first_line + top + panel.start;
                let target = target.block_mut(panel.clone(), ..);
                if let Some(bytes) = bytes {
                    kernel.pack_bytes(bytes.block(line..line + panel.len(), start..start + len), target);
                    continue;
                }
                let residues = buffer.block_mut(..panel.len(), ..);
                a.read_block(
                    field,
                    op.order(line, start),
                    if op == Op::Trans { residues.t() } else { residues },
                )?;
                kernel.pack(as_residues(buffer.block(..panel.len(), ..)), target);
            }
            Ok(())
        };
        let mut packed = Self::zeros(lines, len)?;
        share_lines(0, packed.words_mut(), len, &pack)?;
        if op == Op::Trans { packed.transposed(kernel, lines) } else { Ok(packed) }
    }
}

/// Has each thread pack some of the lines from `top` on, which have `len` entries.
fn share_lines(top: usize, target: MatMut<'_, u64>, len: usize, pack: &Packer<'_>) -> Result<()> {
    let work = target.rows().saturating_mul(len);
    if target.rows() < 2 || threads::available(work) == 1 {
        return pack(top, target);
    }
    let middle = target.rows() / 2;
    let (upper, lower) = target.split_rows(middle);
    threads::join(
        work,
        || share_lines(top, upper, len, pack),
        || share_lines(top + middle, lower, len, pack),
    )?;
    Ok(())
}
