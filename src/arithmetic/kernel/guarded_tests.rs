//! Every routine with its operands against a page that cannot be read. No memory checker runs AVX-512, and a
//! load past the end of an operand is harmless anywhere else.

use super::tests::for_each_kernel;
use super::*;
use crate::runtime::random::Random;

/// Which side of its values an operand has the forbidden page on.
#[derive(Clone, Copy)]
enum Side {
    Before,
    After,
}

/// Some pages between two that cannot be touched.
struct Guarded {
    mapping: *mut u8,
    page: usize,
}

impl Guarded {
    const BYTES: usize = 1 << 16;

    fn new() -> Self {
        // SAFETY: the mapping is new, and only its inner pages are opened.
        unsafe {
            let page = libc::sysconf(libc::_SC_PAGESIZE) as usize;
            let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
            let mapping =
                libc::mmap(std::ptr::null_mut(), Self::BYTES + 2 * page, libc::PROT_NONE, flags, -1, 0);
            assert_ne!(mapping, libc::MAP_FAILED);
            assert_eq!(libc::mprotect(mapping.add(page), Self::BYTES, libc::PROT_READ | libc::PROT_WRITE), 0);
            Self { mapping: mapping.cast(), page }
        }
    }

    /// A copy of `values` that touches a forbidden page.
    fn place<T: Copy>(&mut self, side: Side, values: &[T]) -> &mut [T] {
        let slack = Self::BYTES.checked_sub(size_of_val(values)).expect("the values fit");
        let offset = self.page + if matches!(side, Side::After) { slack } else { 0 };
        // SAFETY: the range lies in the open pages, is aligned, and is written before it is borrowed.
        unsafe {
            let start = self.mapping.add(offset).cast::<T>();
            start.copy_from_nonoverlapping(values.as_ptr(), values.len());
            std::slice::from_raw_parts_mut(start, values.len())
        }
    }
}

impl Drop for Guarded {
    fn drop(&mut self) {
        // SAFETY: this is the whole mapping, and no borrow of it is left.
        unsafe { libc::munmap(self.mapping.cast(), Self::BYTES + 2 * self.page) };
    }
}

fn matrix<T>(data: &[T], rows: usize, cols: usize, by_rows: bool) -> MatRef<'_, T> {
    if by_rows {
        MatRef::row_major(data, rows, cols, cols).unwrap()
    } else {
        MatRef::row_major(data, cols, rows, rows).unwrap().t()
    }
}

/// Runs `routine` on copies of three operands at each side of their pages. It must do as it does on the heap.
fn check<A: Copy, W: Word>(
    pages: &mut [Guarded; 3],
    (target, first, second): (&[W], &[A], &[W]),
    routine: impl Fn(&mut [W], &[A], &[W]),
) {
    let mut expected = target.to_vec();
    routine(&mut expected, first, second);
    for side in [Side::Before, Side::After] {
        let [target_page, first_page, second_page] = pages;
        let guarded_target = target_page.place(side, target);
        routine(guarded_target, first_page.place(side, first), second_page.place(side, second));
        assert_eq!(guarded_target, expected);
    }
}

/// The moduli of these tests are not all primes, which an elimination needs. Fermat's test tells them apart.
fn is_prime(p: u64) -> bool {
    let modulus = Modulus::new(p);
    [2, 3, 5, 7].into_iter().all(|base| base % p == 0 || modulus.pow(base % p, p - 1) == 1)
}

fn check_routines<W: Word>(kernel: &Kernel<W>, p: u64) {
    let mut pages = [Guarded::new(), Guarded::new(), Guarded::new()];
    let mut random = Random::new(p);
    for variant in 0..16 {
        let m = [1, 1 + random.below(5), 1 + random.below(30), 12 + random.below(20)][variant / 4] as usize;
        let k = 1 + random.below(35) as usize;
        let n = 1 + random.below(if m == 1 { 140 } else { 40 }) as usize;
        let mut draw = |len: usize| (0..len).map(|_| W::truncate(random.below(p))).collect::<Vec<_>>();
        let a = draw(m * k);
        let b = draw(k * n);
        let c = draw(m * n);
        let a_by_rows = variant & 1 == 0;
        let b_by_rows = variant & 2 == 0;

        check(&mut pages, (&c, &a, &b), |c, a, b| {
            let target = MatMut::row_major(c, m, n, n).unwrap();
            kernel.product(target, Update::Sub, matrix(a, m, k, a_by_rows), matrix(b, k, n, b_by_rows));
        });
        check(&mut pages, (&c[..n], &a[..k], &b), |target, multipliers, rows| {
            kernel.combine(target, a[0], multipliers, matrix(rows, k, n, true));
        });
        check(&mut pages, (&c[..n], &a, &b[..n]), |target, _, factors| {
            kernel.multiply_entries(target, factors);
            kernel.scale(target, a[0]);
        });
        let height = m.min(MAX_EXCHANGED);
        let width = n.min(MAX_EXCHANGED);
        if is_prime(p) {
            check(&mut pages, (&c[..height * width], &c[..height * width], &[]), |target, source, _| {
                let target = MatMut::row_major(target, height, width, width).unwrap();
                let exchanged = kernel.exchange(matrix(source, height, width, true), target);
                assert_eq!(exchanged.is_some(), kernel.routines.exchange.is_some());
            });
        }
        if let Some(lanes) = kernel.recurrence_lanes() {
            let width = n.next_multiple_of(lanes).min(5 * lanes);
            check(&mut pages, (&vec![a[0]; (k + m) * width], &a, &a[..m]), |rows, coefficients, factors| {
                let rows = MatMut::row_major(rows, k + m, width, width).unwrap();
                kernel.run_recurrence(Recurrence {
                    rows,
                    coefficients: matrix(coefficients, m, k, true),
                    factors,
                });
            });
        }
        let rows = m.min(k);
        let stride = k + rows + Stairs::<W>::PADDING;
        let mut stairs = vec![W::ZERO; rows * stride + 1 + k + rows + Stairs::<W>::PADDING];
        (0..=rows).for_each(|row| stairs[row * stride..][..=k + row].fill(a[0]));
        check(&mut pages, (&stairs, &a[..rows], &[]), |values, coefficients, _| {
            let is_done = kernel.reduce_stairs(Stairs { values, stride, pivot_length: k, coefficients });
            assert_eq!(is_done, kernel.routines.reduce_stairs.is_some());
        });
        let numbers: Vec<f64> = (0..m * n).map(|index| index as f64).collect();
        check(&mut pages, (&c, &numbers, &[]), |c, numbers, _| {
            assert!(kernel.import(matrix(numbers, m, n, a_by_rows), MatMut::row_major(c, m, n, n).unwrap()));
        });
    }
}

#[test]
fn no_routine_reaches_outside_its_operands() {
    for_each_kernel::<u16>(check_routines);
    for_each_kernel::<u32>(check_routines);
    for_each_kernel::<u64>(check_routines);
    for isa in Isa::supported() {
        for p in [(1 << 48) - 59, (1 << 62) - 57] {
            check_routines(&Kernel::<u64>::new(p, isa), p);
        }
    }
}

fn check_extension(ring: &Quotient, p: u64) {
    let mut pages = [Guarded::new(), Guarded::new(), Guarded::new()];
    let mut random = Random::new(p);
    for variant in 0..64 {
        let m = 1 + variant / 4 % 8;
        let k = 1 + random.below(20) as usize;
        let n = 1 + random.below(if m == 1 { 140 } else { 40 }) as usize;
        let mut draw = |len: usize| (0..len).map(|_| ring.word_of(random.below(p * p))).collect::<Vec<_>>();
        let a = draw(m * k);
        let b = draw(k * n);
        let c = draw(m * n);
        let a_by_rows = variant & 1 == 0;
        let b_by_rows = variant & 2 == 0;

        check(&mut pages, (&c, &a, &b), |c, a, b| {
            let target = MatMut::row_major(c, m, n, n).unwrap();
            ring.product(target, Update::Sub, matrix(a, m, k, a_by_rows), matrix(b, k, n, b_by_rows));
        });
        check(&mut pages, (&c[..n], &a[..k], &b), |target, multipliers, rows| {
            ring.combine(target, a[0], multipliers, matrix(rows, k, n, true));
            ring.multiply_entries(target, &rows[rows.len() - n..]);
            ring.scale(target, a[0]);
        });
    }
}

#[test]
fn no_routine_of_an_extension_reaches_outside_its_operands() {
    for isa in Isa::supported() {
        for (p, degree) in [(2, 8), (2, 64), (3, 2), (3, 5), (131071, 2), ((1 << 31) - 1, 2)] {
            check_extension(&Quotient::new(p, degree, 1, isa), p);
        }
    }
}
