//! The packed routines against plain loops, at sizes on both sides of a word, a vector and a strip.

use super::*;
use crate::arithmetic::kernel::Update;
use crate::runtime::random::Random;

const SIZES: [usize; 16] = [1, 7, 15, 17, 31, 33, 63, 64, 65, 130, 255, 256, 257, 511, 512, 513];

/// How a matrix lies in its array: by columns or by rows, and each direction forwards or backwards.
#[derive(Clone, Copy)]
struct Placement(u64);

impl Placement {
    fn of(self, data: &mut [u16], (rows, cols): (usize, usize)) -> MatMut<'_, u16> {
        let matrix = if self.0 & 1 == 0 {
            MatMut::row_major(data, rows, cols, cols).unwrap()
        } else {
            MatMut::row_major(data, cols, rows, rows).unwrap().t()
        };
        let matrix = if self.0 & 2 == 0 { matrix } else { matrix.flip_rows() };
        if self.0 & 4 == 0 { matrix } else { matrix.flip_cols() }
    }
}

fn kernel_for(isa: Isa) -> BitKernel {
    Kernel::<u16>::new(2, isa).bits().unwrap()
}

fn residues(len: usize, random: &mut Random) -> Vec<u16> {
    (0..len).map(|_| random.below(2) as u16).collect()
}

fn by_rows(matrix: MatRef<'_, u16>) -> Vec<u16> {
    matrix.entries().map(|(_, &entry)| entry).collect()
}

fn packed(matrix: MatRef<'_, u16>) -> Vec<u64> {
    let words = words_for(matrix.cols());
    let mut bits = vec![0; matrix.rows() * words];
    matrix.entries().for_each(|((i, j), &entry)| bits[i * words + j / 64] |= u64::from(entry) << (j % 64));
    bits
}

fn words_of(bits: &mut [u64], rows: usize) -> MatMut<'_, u64> {
    let words = bits.len() / rows;
    MatMut::row_major(bits, rows, words, words).unwrap()
}

#[test]
fn packing_takes_every_layout() {
    let mut random = Random::new(1);
    for (isa, cols) in Isa::supported().flat_map(|isa| SIZES.map(|cols| (isa, cols))) {
        let kernel = kernel_for(isa);
        let rows = SIZES[random.below(10) as usize];
        let mut data = residues(rows * cols, &mut random);
        let bytes: Vec<u8> = data.iter().map(|&bit| (2 * random.below(128)) as u8 | bit as u8).collect();
        let mut bits = vec![u64::MAX; rows * words_for(cols)];
        kernel.pack_bytes(MatRef::row_major(&bytes, rows, cols, cols).unwrap(), words_of(&mut bits, rows));
        assert_eq!(bits, packed(Placement(0).of(&mut data, (rows, cols)).view()));

        for placement in (0..8).map(Placement) {
            let source = placement.of(&mut data, (rows, cols));
            let mut bits = vec![u64::MAX; rows * words_for(cols)];
            kernel.pack(source.view(), words_of(&mut bits, rows));
            assert_eq!(bits, packed(source.view()));

            let mut transpose = vec![u64::MAX; cols * words_for(rows)];
            kernel.transpose(words_of(&mut bits, rows).view(), words_of(&mut transpose, cols));
            assert_eq!(transpose, packed(source.view().t()));

            let mut copy = vec![1; rows * cols];
            let mut target = Placement(placement.0 & 1).of(&mut copy, (rows, cols));
            kernel.unpack(words_of(&mut bits, rows).view(), target.view_mut());
            assert_eq!(by_rows(target.view()), by_rows(source.view()));
        }
    }
}

#[test]
fn products_agree_with_sums_of_rows() {
    let mut random = Random::new(2);
    let sizes = SIZES.into_iter().chain([1100]);
    for [m, k, n] in sizes.flat_map(|size| [[size, 70, 321], [37, size, 200], [9, 129, size]]) {
        let mut data = [m * k, k * n, m * n].map(|len| residues(len, &mut random));
        let [a, b, c] = &mut data;
        let a = Placement(random.below(8)).of(a, (m, k));
        let b = Placement(random.below(8)).of(b, (k, n));
        let c_placement = Placement(random.below(8));
        let update = [Update::Set, Update::Add, Update::Sub][random.below(3) as usize];

        let before = by_rows(c_placement.of(c, (m, n)).view());
        let mut expected = if update == Update::Set { vec![0; m * n] } else { before };
        let start_bits = packed(Placement(0).of(&mut expected, (m, n)).view());
        let b_rows = by_rows(b.view());
        for ((i, t), _) in a.view().entries().filter(|&(_, &entry)| entry == 1) {
            expected[i * n..][..n].iter_mut().zip(&b_rows[t * n..]).for_each(|(sum, term)| *sum ^= term);
        }
        let expected_bits = packed(Placement(0).of(&mut expected, (m, n)).view());

        for kernel in Isa::supported().map(kernel_for) {
            let mut copy = c.clone();
            let mut target = c_placement.of(&mut copy, (m, n));
            kernel.product(target.view_mut(), update, a.view(), b.view());
            assert!(by_rows(target.view()) == expected, "{m} x {k} x {n} residues, {:?}", kernel.isa);

            let mut bits = start_bits.clone();
            let (mut a_bits, mut b_bits) = (packed(a.view()), packed(b.view()));
            let (a_bits, b_bits) = (words_of(&mut a_bits, m), words_of(&mut b_bits, k));
            kernel.add_product(words_of(&mut bits, m), a_bits.view(), b_bits.view());
            assert!(bits == expected_bits, "{m} x {k} x {n} bits, {:?}", kernel.isa);
        }
    }
}
