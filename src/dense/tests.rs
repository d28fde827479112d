//! Elimination and triangular solves, against their definitions.

use super::*;
use crate::arithmetic::field::{Field, WordPrime};
use crate::arithmetic::kernel::Isa;
use crate::arithmetic::strided::MatRef;
use crate::runtime::random::Random;

/// About one entry in `sparsity` is drawn from the field, and the others are zero.
fn sparse(
    field: &WordPrime<u32>,
    (rows, cols): (usize, usize),
    sparsity: u64,
    random: &mut Random,
) -> Mat<u32> {
    let mut a = Mat::zeros(rows, cols).unwrap();
    a.view_mut()
        .for_each(|entry| *entry = if random.below(sparsity) == 0 { field.random(random) } else { 0 });
    a
}

fn entries(a: MatRef<'_, u32>) -> Vec<u32> {
    a.entries().map(|(_, &entry)| entry).collect()
}

/// Over GF(2), with each row as the bits of a word.
fn binary_rank(a: MatRef<'_, u32>) -> usize {
    let mut basis: Vec<u64> = Vec::new();
    for i in 0..a.rows() {
        let row = (0..a.cols()).fold(0, |bits, j| bits << 1 | u64::from(a[(i, j)]));
        let reduced = basis.iter().fold(row, |row, known| row.min(row ^ known));
        if reduced != 0 {
            basis.push(reduced);
        }
    }
    basis.len()
}

#[test]
fn every_leading_block_has_as_many_pivots_as_its_rank() {
    let field = WordPrime::new(2, Isa::selected());
    let mut random = Random::new(1);
    for sparsity in 1..40 {
        let shape = (random.below(40) as usize, random.below(40) as usize);
        let a = sparse(&field, shape, sparsity, &mut random);
        let echelon = Echelon::new(&field, a.try_clone().unwrap().view_mut()).unwrap();
        for (rows, cols) in (0..=shape.0).flat_map(|rows| (0..=shape.1).map(move |cols| (rows, cols))) {
            let inside =
                echelon.pivot_rows.iter().zip(&echelon.pivot_cols).filter(|&(&i, &j)| i < rows && j < cols);
            assert_eq!(inside.count(), binary_rank(a.block(..rows, ..cols)));
        }
    }
}

#[test]
fn the_factors_multiply_back() {
    let field = WordPrime::new(131071, Isa::selected());
    let mut random = Random::new(2);
    for sparsity in 1..40 {
        let shape = (random.below(150) as usize, random.below(150) as usize);
        let a = sparse(&field, shape, sparsity * sparsity, &mut random);
        let mut basis = a.try_clone().unwrap();
        let echelon = Echelon::new(&field, basis.view_mut()).unwrap();
        let product = product(&field, echelon.multipliers(), basis.block(..echelon.rank(), ..)).unwrap();
        assert_eq!(entries(product.view()), entries(a.view()));
    }
}

#[test]
fn triangular_solves_read_one_strict_triangle() {
    let field = WordPrime::new(131071, Isa::selected());
    let mut random = Random::new(3);
    for (n, part) in (0..70).flat_map(|n| Part::BOTH.map(|part| (n, part))) {
        let full = sparse(&field, (n, n), 1, &mut random);
        let b = sparse(&field, (n, n % 23), 1, &mut random);
        let mut unit = full.try_clone().unwrap();
        let mut x = b.try_clone().unwrap();
        for ((i, j), _) in full.view().entries().filter(|&((i, j), _)| i == j || Part::of(i, j) != part) {
            unit[(i, j)] = (i == j).into();
        }
        let solve = if part == Part::Lower { solve_unit_lower } else { solve_unit_upper };
        solve(&field, full.view(), x.view_mut()).unwrap();
        assert_eq!(entries(product(&field, unit.view(), x.view()).unwrap().view()), entries(b.view()));
    }
}

/// A matrix over GF(2) whose rows are dense, sparse, in a band, or sums of earlier ones.
fn binary(kind: usize, (rows, cols): (usize, usize), random: &mut Random) -> Mat<u16> {
    let mut a = Mat::zeros(rows, cols).unwrap();
    for i in 0..rows {
        let earlier = (i > 0 && kind == 3 && random.below(3) > 0).then(|| random.below(i as u64) as usize);
        for j in 0..cols {
            a[(i, j)] = match (kind, earlier) {
                (1, _) => (random.below(cols as u64) < 2).into(),
                (2, _) if i.abs_diff(j) > 40 => 0,
                (_, Some(other)) => a[(other, j)] ^ a[(i - 1, j)],
                _ => random.below(2) as u16,
            };
        }
    }
    a
}

#[test]
fn the_packed_elimination_gives_what_the_general_one_does() {
    let mut random = Random::new(4);
    let sizes = [63, 64, 65, 255, 256, 257, 511, 513];
    let shapes = sizes.iter().flat_map(|&size| [(size, size), (size, 100), (70, size)]).chain([(2300, 90)]);
    let widened = |a: MatRef<'_, u16>| a.entries().map(|(_, &entry)| entry.into()).collect::<Vec<u32>>();
    for (index, shape) in shapes.enumerate() {
        let a = binary(index % 4, shape, &mut random);
        let corner = if index % 5 == 4 { (shape.0 / 2, shape.1 - 30) } else { shape };

        // In words of 32 bits, GF(2) is a prime like any other.
        let mut general_rows = Mat::<u32>::zeros(shape.0, shape.1).unwrap();
        general_rows.view_mut().zip_with(a.view(), |wide, &entry| *wide = entry.into());
        let mut general = Echelon::empty();
        general
            .eliminate_corner(&WordPrime::new(2, Isa::selected()), general_rows.view_mut(), corner)
            .unwrap();

        for isa in Isa::supported() {
            let mut rows = a.try_clone().unwrap();
            let mut packed = Echelon::empty();
            packed.eliminate_corner(&WordPrime::new(2, isa), rows.view_mut(), corner).unwrap();
            assert_eq!((&packed.pivot_rows, &packed.pivot_cols), (&general.pivot_rows, &general.pivot_cols));
            assert!(widened(rows.view()) == entries(general_rows.view()), "{shape:?}, {isa:?}");
            assert!(widened(packed.multipliers()) == entries(general.multipliers()), "{shape:?}, {isa:?}");
        }
    }
}
