//! Each way to multiply, alone, against schoolbook polynomials. The modulus need not be irreducible here.

use super::Quotient;
use crate::arithmetic::kernel::{Isa, Update};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::runtime::random::Random;

/// Both sides of the bound of each scheme and of each packing, and the largest p for several degrees.
#[rustfmt::skip]
const RINGS: [(u64, usize); 36] = [
    (2, 1), (u64::MAX - 58, 1), (2, 2), (2, 3), (2, 7), (2, 8), (2, 9), (2, 32), (2, 33), (2, 63), (2, 64),
    (3, 2), (8059, 2), (8069, 2), (131071, 2), (8323823, 2), ((1 << 23) - 15, 2), ((1 << 26) - 5, 2),
    ((1 << 31) - 1, 2), ((1 << 32) - 5, 2), (3, 3), (139, 3), (149, 3), ((1 << 21) - 9, 3), (2642239, 3),
    (13, 4), (17, 4), (65521, 4), (3, 5), (5, 5), (7, 5), (7129, 5), (3, 6), (3, 21), (3, 32), (3, 40),
];

/// Z/pZ\[x\] / (x^k + tail), on codes.
struct Schoolbook {
    p: u128,
    k: usize,
    tail: u64,
}

impl Schoolbook {
    fn largest(&self) -> u64 {
        (self.p.pow(self.k as u32) - 1) as u64
    }

    fn draw(&self, random: &mut Random) -> u64 {
        (u128::from(random.next()) % self.p.pow(self.k as u32)) as u64
    }

    fn digits(&self, code: u64) -> Vec<u128> {
        (0..self.k).map(|i| u128::from(code) / self.p.pow(i as u32) % self.p).collect()
    }

    /// `start` plus or minus the sum of the products.
    fn sum(&self, start: u64, negate: bool, pairs: impl Iterator<Item = (u64, u64)>) -> u64 {
        let p = self.p;
        let mut terms = vec![0; 2 * self.k];
        for (a, b) in pairs {
            let right = self.digits(b);
            for (i, x) in self.digits(a).into_iter().enumerate().filter(|&(_, x)| x != 0) {
                right
                    .iter()
                    .zip(&mut terms[i..])
                    .for_each(|(y, term)| *term += if p >> 32 == 0 { x * y } else { x * y % p });
            }
        }
        for i in (self.k..2 * self.k).rev() {
            let top = terms[i] % p;
            self.digits(self.tail)
                .iter()
                .zip(&mut terms[i - self.k..])
                .for_each(|(t, term)| *term += top * (p - t));
        }
        let signed = terms.iter().map(|term| if negate { p - term % p } else { term % p });
        let digits: Vec<u128> = self.digits(start).iter().zip(signed).map(|(x, y)| (x + y) % p).collect();
        digits.iter().rev().fold(0, |high, low| high * p + low) as u64
    }
}

fn for_each_ring(check: impl Fn(&Schoolbook, &[Quotient], &mut Random)) {
    for (p, k) in RINGS {
        let mut random = Random::new(p ^ k as u64);
        let mut ring = Schoolbook { p: p.into(), k, tail: 0 };
        // The second makes every coefficient of x^k as large as can be.
        for tail in [ring.draw(&mut random), ring.largest() / (p - 1)] {
            println!("p = {p}, k = {k}, tail {tail}");
            ring.tail = tail;
            let quotients: Vec<_> = Isa::supported().map(|isa| Quotient::new(p, k, tail, isa)).collect();
            check(&ring, &quotients, &mut random);
        }
    }
}

#[test]
fn single_elements() {
    for_each_ring(|ring, quotients, random| {
        let mut codes = vec![0, 1, ring.largest()];
        codes.extend((0..12).map(|_| ring.draw(random)));
        for (quotient, &a) in quotients.iter().flat_map(|quotient| codes.iter().map(move |a| (quotient, a))) {
            let b = ring.draw(random);
            let [x, y] = [a, b].map(|code| quotient.word_of(code));
            assert_eq!(quotient.code_of(x), a);
            assert_eq!(quotient.code_of(quotient.add(x, x)), ring.sum(a, false, [(a, 1)].into_iter()));
            assert_eq!(quotient.code_of(quotient.add(x, y)), ring.sum(a, false, [(b, 1)].into_iter()));
            assert_eq!(quotient.code_of(quotient.neg(x)), ring.sum(0, true, [(a, 1)].into_iter()));
            assert_eq!(quotient.code_of(quotient.mul(x, y)), ring.sum(0, false, [(a, b)].into_iter()));
            match quotient.inverse(x) {
                Some(inverse) => {
                    assert_eq!(ring.sum(0, false, [(a, quotient.code_of(inverse))].into_iter()), 1)
                }
                None if ring.largest() < 300 => {
                    assert!((0..=ring.largest()).all(|b| ring.sum(0, false, [(a, b)].into_iter()) != 1));
                }
                None => assert_ne!(a, 1),
            }
        }
    });
}

fn laid_out(entries: &mut [u64], (rows, cols): (usize, usize), by_columns: bool) -> MatMut<'_, u64> {
    match by_columns {
        true => MatMut::row_major(entries, cols, rows, rows).unwrap().t(),
        false => MatMut::row_major(entries, rows, cols, cols).unwrap(),
    }
}

/// Each matrix repeats a few rows or columns, so that the oracle has few sums to take.
#[test]
fn products_of_every_shape_and_layout() {
    const PERIOD: usize = 3;
    let shapes = [(1, 1, 1), (3, 0, 2), (1, 9, 77), (2, 19, 9), (7, 5, 33), (70, 3, 67), (13, 70, 17)];
    for_each_ring(|ring, quotients, random| {
        for (m, depth, n) in shapes {
            let mut draw = |len: usize| (0..len).map(|_| ring.draw(random)).collect::<Vec<_>>();
            let [rows, cols] = [(); 2].map(|()| [(); PERIOD].map(|()| draw(depth)));
            let start = ring.draw(random);
            let update = [Update::Set, Update::Add, Update::Sub][random.below(3) as usize];
            let kept = if update == Update::Set { 0 } else { start };
            let expected = rows.each_ref().map(|row| {
                let dot = |col: &Vec<u64>| {
                    ring.sum(kept, update == Update::Sub, row.iter().copied().zip(col.clone()))
                };
                cols.each_ref().map(dot)
            });
            for (quotient, layouts) in
                quotients.iter().flat_map(|quotient| (0..8).map(move |bits| (quotient, bits)))
            {
                let mut storage = [m * depth, depth * n, m * n].map(|len| vec![quotient.word_of(start); len]);
                let [a, b, c] = &mut storage;
                let mut a = laid_out(a, (m, depth), layouts & 1 != 0);
                let mut b = laid_out(b, (depth, n), layouts & 2 != 0);
                let mut c = laid_out(c, (m, n), layouts & 4 != 0);
                for l in 0..depth {
                    (0..m).for_each(|i| a[(i, l)] = quotient.word_of(rows[i % PERIOD][l]));
                    (0..n).for_each(|j| b[(l, j)] = quotient.word_of(cols[j % PERIOD][l]));
                }
                quotient.product(c.view_mut(), update, a.view(), b.view());
                for ((i, j), &word) in c.view().entries() {
                    let wanted = quotient.word_of(expected[i % PERIOD][j % PERIOD]);
                    assert_eq!(
                        word, wanted,
                        "({i}, {j}) of {m} x {depth} x {n}, {update:?}, layouts {layouts}"
                    );
                }
            }
        }
    });
}

#[test]
fn the_largest_sums_do_not_overflow() {
    const DEPTH: usize = 4200;
    for_each_ring(|ring, quotients, _| {
        let square = ring.sum(0, false, [(ring.largest(), ring.largest())].into_iter());
        let count = (DEPTH as u128 % ring.p) as u64;
        let expected = ring.sum(0, false, [(square, count)].into_iter());
        for quotient in quotients {
            let entries = vec![quotient.word_of(ring.largest()); 2 * DEPTH];
            let a = MatRef::row_major(&entries, 2, DEPTH, DEPTH).unwrap();
            for b in [a.t(), MatRef::row_major(&entries, DEPTH, 2, 2).unwrap()] {
                let mut c = [0; 4];
                quotient.product(laid_out(&mut c, (2, 2), false), Update::Set, a, b);
                assert_eq!(c, [quotient.word_of(expected); 4]);
            }
        }
    });
}

#[test]
fn rows_are_scaled_multiplied_and_combined() {
    for_each_ring(|ring, quotients, random| {
        let factor = ring.draw(random);
        let codes: Vec<u64> = (0..67).map(|_| ring.draw(random)).collect();
        let expected: Vec<u64> =
            codes.iter().map(|&code| ring.sum(0, false, [(code, factor)].into_iter())).collect();
        for quotient in quotients {
            let mut row: Vec<u64> = codes.iter().map(|&code| quotient.word_of(code)).collect();
            quotient.scale(&mut row, quotient.word_of(factor));
            assert!(row.iter().map(|&word| quotient.code_of(word)).eq(expected.iter().copied()));

            let words: Vec<u64> = codes.iter().map(|&code| quotient.word_of(code)).collect();
            let products: Vec<u64> = row.iter().zip(&words).map(|(&a, &b)| quotient.mul(a, b)).collect();
            quotient.multiply_entries(&mut row, &words);
            assert_eq!(row, products);

            // Every row is the same, and there are more of them than the shallowest scheme can sum.
            let lines = words.repeat(words.len());
            let sum = words.iter().fold(0, |sum, &word| quotient.add(sum, word));
            let lines = MatRef::row_major(&lines, words.len(), words.len(), words.len()).unwrap();
            quotient.combine(&mut row, words[0], &words, lines);
            for ((&entry, old), &word) in row.iter().zip(products).zip(&words) {
                assert_eq!(quotient.add(entry, quotient.mul(sum, word)), quotient.mul(words[0], old));
            }
        }
    });
}
