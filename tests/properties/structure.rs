//! Orders, pivots, ranks at cuts, storage and conversions.

mod hss;

use qsmat::{Field, Format, Matrix, Part, View};

use crate::cases::{Case, FORMATS, PARTS, for_all};
use crate::oracle::{Arithmetic, Dense};

/// The block that the cut after `index` leaves in a triangle.
fn cut<K: Arithmetic>(a: &Dense<K>, part: Part, index: usize) -> Dense<K> {
    let before = 0..index + 1;
    let after = index + 1..a.rows;
    if part == Part::Lower { a.block(after, before) } else { a.block(before, after) }
}

#[test]
fn orders_are_the_largest_ranks_at_the_cuts() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        case.n = case.n.min(65);
        let dense = case.matrix();
        let ranks =
            PARTS.map(|part| (1..case.n).map(|end| cut(&dense, part, end - 1).rank()).collect::<Vec<_>>());
        let orders = ranks.each_ref().map(|ranks| ranks.iter().copied().max().unwrap_or(0)).into();
        assert_eq!(case.k.field().dense_orders(dense.wired().view()).unwrap(), orders);
        for a in FORMATS.map(|format| dense.compressed(format)) {
            assert_eq!(a.dim(), case.n);
            assert_eq!(a.orders().unwrap(), orders);
            assert_eq!(a.field(), case.k.field());
            assert_eq!(PARTS.map(|part| a.cut_ranks(part).unwrap()), ranks);
        }
    }
    for_all!(100, property);
}

#[test]
fn every_format_and_conversion_keeps_entries_and_pivots() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let dense = case.matrix();
        for format in FORMATS {
            let a = dense.compressed(format);
            let target = case.pick(FORMATS);
            dense.assert_is(&a, format);
            dense.assert_is(&a.convert(target).unwrap(), target);
        }
    }
    for_all!(200, property);
}

#[test]
fn compact_bruhat_keeps_its_bound() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let a = case.matrix().compressed(Format::CompactBruhat);
        let (lower, upper) = a.orders().unwrap();
        assert!(a.storage().elements <= (5 * lower.max(upper) + 32) * case.n);
    }
    for_all!(100, property);
}

#[test]
fn elements_take_the_narrowest_width_and_one_wide_cut_stays_local() {
    let n = 20_000;
    let corner = (0..100).flat_map(|i| (0..100).map(move |j| (i, j))).filter(|(i, j)| i + j == 99);
    let (rows, cols): (Vec<usize>, Vec<usize>) = corner.chain((1..n).map(|i| (i, i - 1))).unzip();
    let ones = vec![1u64; rows.len()];
    let storages = [65521, 65537, (1 << 32) - 5, (1 << 32) + 15].map(|p| {
        let field = Field::prime(p).unwrap();
        let a =
            Matrix::from_sparse(&field, Format::CompactBruhat, n, &rows, &cols, View::column(&ones)).unwrap();
        assert_eq!(a.orders().unwrap(), (50, 50));
        a.storage()
    });
    let elements = storages[0].elements;
    assert!(elements < 20 * n, "{elements}");
    assert_eq!(storages.map(|storage| (storage.bytes - storages[0].bytes) / elements), [0, 2, 2, 6]);
}
