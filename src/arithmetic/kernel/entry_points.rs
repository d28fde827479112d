//! Turning the generic loops into routines: each is compiled once for a scheme and for its processor features.

/// A `Product` that is a generic loop, compiled for the given features.
macro_rules! entry_point {
    ($features:literal, $name:ident = $module:ident::$generic:ident::<$Scheme:ty, $parts:literal $(, $rows:literal)?>) => {
        #[target_feature(enable = $features)]
        unsafe fn $name<W: Word>(
            m: &<$Scheme as Scheme<$parts>>::Modulus,
            c: MatMut<'_, W>,
            u: Update,
            a: MatRef<'_, W>,
            b: MatRef<'_, W>,
        ) {
            // SAFETY: the caller keeps the contract of this routine, which is the loop's.
            unsafe { crate::arithmetic::kernel::$module::$generic::<W, $Scheme, $parts $(, $rows)?>(m, c, u, a, b) }
        }
    };
}

/// The `Routines` of a scheme, compiled for the given features.
macro_rules! routines {
    ($features:literal, $Scheme:ty, $parts:literal, $depth:expr) => {{
        entry_points::entry_point!($features, by_rows = tiles::by_rows::<$Scheme, $parts>);
        entry_points::entry_point!($features, one_row = rows::one_row::<$Scheme, $parts>);
        entry_points::entry_point!($features, by_dots = rows::by_dots::<$Scheme, $parts>);

        #[target_feature(enable = $features)]
        unsafe fn scale<W: Word>(m: &<$Scheme as Scheme<$parts>>::Modulus, row: &mut [W], factor: W) {
            // SAFETY: the caller has checked for the instruction set.
            unsafe { crate::arithmetic::kernel::tiles::scale::<W, $Scheme, $parts>(m, row, factor) }
        }

        #[target_feature(enable = $features)]
        unsafe fn multiply_entries<W: Word>(
            m: &<$Scheme as Scheme<$parts>>::Modulus,
            target: &mut [W],
            factors: &[W],
        ) {
            // SAFETY: the caller has checked for the instruction set.
            unsafe {
                crate::arithmetic::kernel::short::multiply_entries::<W, $Scheme, $parts>(m, target, factors)
            }
        }

        #[target_feature(enable = $features)]
        unsafe fn combine<W: Word>(
            m: &<$Scheme as Scheme<$parts>>::Modulus,
            target: &mut [W],
            scale: W,
            a: &[W],
            b: &MatRef<'_, W>,
        ) {
            // SAFETY: the caller keeps the contract of this routine, which is the loop's.
            unsafe { crate::arithmetic::kernel::short::combine::<W, $Scheme, $parts>(m, target, scale, a, b) }
        }

        Routines {
            by_rows,
            one_row,
            by_dots,
            by_blocks: None,
            scale,
            multiply_entries,
            combine,
            exchange: None,
            reduce_stairs: None,
            recurrence: None,
            sparse_sums: None,
            depth: $depth,
        }
    }};
}

/// The `Routines::sparse_sums` of a scheme for a prime.
macro_rules! sparse_sums {
    ($features:literal, $Scheme:ty, $parts:literal) => {{
        use crate::arithmetic::kernel::{SparseProduct, SparseSums, sparse};

        #[target_feature(enable = $features)]
        unsafe fn sparse_sums<W: Word>(
            m: &Modulus,
            depth: usize,
            c: MatMut<'_, W>,
            u: Update,
            sums: &SparseSums<'_, W>,
        ) {
            // SAFETY: the caller keeps the contract of this routine, which is the loop's.
            unsafe { sparse::in_vectors::<W, $Scheme, $parts>(m, depth, c, u, sums) }
        }

        Some(sparse_sums as SparseProduct<W>)
    }};
}

/// Those of a scheme for a prime, which can also eliminate.
macro_rules! prime_routines {
    ($features:literal, $Scheme:ty, $parts:literal, $depth:expr) => {{
        #[target_feature(enable = $features)]
        unsafe fn exchange<W: Word>(
            m: &Modulus,
            source: MatRef<'_, W>,
            target: MatMut<'_, W>,
        ) -> crate::arithmetic::kernel::Exchanged<W> {
            // SAFETY: the caller keeps the contract of this routine, which is the loop's.
            unsafe { crate::arithmetic::kernel::exchange::exchange::<W, $Scheme, $parts>(m, source, target) }
        }

        #[target_feature(enable = $features)]
        unsafe fn reduce_stairs<W: Word>(m: &Modulus, stairs: crate::arithmetic::kernel::Stairs<'_, W>) {
            // SAFETY: the caller has checked for the instruction set.
            unsafe { crate::arithmetic::kernel::short::reduce_stairs::<W, $Scheme, $parts>(m, stairs) }
        }

        #[target_feature(enable = $features)]
        unsafe fn run<W: Word>(
            m: &Modulus,
            depth: usize,
            steps: crate::arithmetic::kernel::Recurrence<'_, W>,
        ) {
            // SAFETY: the caller keeps the contract of this routine, which is the loop's.
            unsafe { crate::arithmetic::kernel::recurrence::run::<W, $Scheme, $parts>(m, depth, steps) }
        }

        let lanes = <<$Scheme as Scheme<$parts>>::Vector as Lanes>::COUNT;
        let recurrence = Some(crate::arithmetic::kernel::RecurrenceRoutine { lanes, run });
        let general = entry_points::routines!($features, $Scheme, $parts, $depth);
        let sparse_sums = entry_points::sparse_sums!($features, $Scheme, $parts);
        Routines {
            exchange: Some(exchange),
            reduce_stairs: Some(reduce_stairs),
            recurrence,
            sparse_sums,
            ..general
        }
    }};
}

pub(super) use {entry_point, prime_routines, routines, sparse_sums};
