//! Sparse matrices that are large enough for the methods to differ: meshes, lattices and boundary matrices.

use qsmat::{Field, Format, Op, Sparse, View, ViewMut};

/// The row, the column and the value of each entry.
type Entries = Vec<(usize, usize, i64)>;

fn sparse(field: &Field, (m, n): (usize, usize), entries: &Entries) -> Sparse {
    let rows: Vec<_> = entries.iter().map(|entry| entry.0).collect();
    let cols: Vec<_> = entries.iter().map(|entry| entry.1).collect();
    let values: Vec<_> = entries.iter().map(|entry| entry.2).collect();
    Sparse::from_entries(field, m, n, &rows, &cols, View::column(&values)).unwrap()
}

/// The Laplacian of a grid, plus `shift` on the diagonal. Of every `period` edges or so, one is missing.
fn laplacian((width, length): (usize, usize), shift: i64, period: usize) -> Entries {
    let mut entries = Entries::new();
    for vertex in 0..width * length {
        entries.push((vertex, vertex, shift));
        let right = (vertex % width + 1 < width).then_some(vertex + 1);
        let below = (vertex / width + 1 < length).then_some(vertex + width);
        for other in right.into_iter().chain(below) {
            let hash = (vertex * 31 + other).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40;
            if hash % period != 0 {
                entries.extend([
                    (vertex, vertex, 1),
                    (other, other, 1),
                    (vertex, other, -1),
                    (other, vertex, -1),
                ]);
            }
        }
    }
    entries
}

fn shuffled(n: usize, entries: &Entries) -> Entries {
    let renamed = |index: usize| index * 7919 % n;
    entries.iter().map(|&(row, col, value)| (renamed(row), renamed(col), value)).collect()
}

#[test]
fn a_shuffled_and_damaged_grid() {
    const SHAPE: (usize, usize) = (90, 200);
    let n = SHAPE.0 * SHAPE.1;
    for p in [2, 131071] {
        let field = Field::prime(p).unwrap();
        let entries = laplacian(SHAPE, 1, 5);
        let band = sparse(&field, (n, n), &entries).compress(Format::CompactBruhat, None).unwrap();
        let reference = band.factorize().unwrap();
        let a = sparse(&field, (n, n), &shuffled(n, &entries));
        let lu = a.factorize().unwrap();
        assert_eq!([a.rank().unwrap(), lu.rank()], [reference.rank(); 2]);
        assert_eq!([a.det::<u64>().unwrap(), lu.det().unwrap()], [reference.det().unwrap(); 2]);

        let start: Vec<u64> = (0..n as u64).map(|index| index * index / 3).collect();
        let [mut b, mut x, mut image] = [(); 3].map(|()| vec![0u64; n]);
        a.apply(Op::Trans, View::column(&start), ViewMut::column(&mut b)).unwrap();
        lu.solve(Op::Trans, View::column(&b), ViewMut::column(&mut x)).unwrap();
        a.apply(Op::Trans, View::column(&x), ViewMut::column(&mut image)).unwrap();
        assert!(image == b);
    }
}

#[test]
fn determinants_of_lattices_over_the_integers() {
    let field = Field::rationals();
    for (shape, shift) in [((12, 30), 1), ((11, 31), -3), ((12, 30), 0), ((3, 101), -7)] {
        let n = shape.0 * shape.1;
        let mut entries = laplacian(shape, shift, usize::MAX);
        // Exchanging two rows changes the sign.
        entries.iter_mut().filter(|entry| entry.0 < 2 && shift == 1).for_each(|entry| entry.0 ^= 1);
        let expected: String =
            sparse(&field, (n, n), &entries).compress(Format::CompactBruhat, None).unwrap().det().unwrap();
        assert_eq!(expected == "0", shift == 0);
        assert_eq!(sparse(&field, (n, n), &shuffled(n, &entries)).det::<String>().unwrap(), expected);
    }
}

/// The increasing lists of `size` squares of a board, no two in one line.
fn placements(side: usize, size: usize) -> Vec<Vec<usize>> {
    let mut all = vec![Vec::new()];
    for _ in 0..size {
        let extensions = |rooks: &Vec<usize>| {
            let is_free = |&square: &usize| {
                rooks.iter().all(|rook| rook / side < square / side && rook % side != square % side)
            };
            (0..side * side)
                .filter(is_free)
                .map(|square| [&rooks[..], &[square]].concat())
                .collect::<Vec<_>>()
        };
        all = all.iter().flat_map(extensions).collect();
    }
    all
}

#[test]
fn the_published_ranks_of_chessboard_complexes() {
    // The complex of the 5 x 5 board has 3-torsion.
    for (side, ranks) in [(5, [424, 423, 424]), (6, [1985; 3])] {
        let (faces, facets) = (placements(side, 4), placements(side, 3));
        let mut entries = Entries::new();
        for (row, face) in faces.iter().enumerate() {
            for dropped in 0..4 {
                let facet = [&face[..dropped], &face[dropped + 1..]].concat();
                entries.push((
                    row,
                    facets.binary_search(&facet).unwrap(),
                    if dropped % 2 == 0 { 1 } else { -1 },
                ));
            }
        }
        let fields = [Field::prime(2).unwrap(), Field::prime(3).unwrap(), Field::rationals()];
        for (field, rank) in fields.iter().zip(ranks) {
            let a = sparse(field, (faces.len(), facets.len()), &entries);
            let lu = a.factorize().unwrap();
            assert_eq!([a.rank().unwrap(), lu.rank()], [rank; 2], "side {side} over {field}");
            assert_eq!(lu.sparse_nullspace(Op::NoTrans).unwrap().rank().unwrap(), facets.len() - rank);
        }
    }
}

#[test]
fn a_prime_that_divides_the_entries_changes_nothing() {
    // The first of the primes that stand in for Q.
    const P: i64 = (1 << 48) - 59;
    let field = Field::rationals();
    let n = 200;
    let entries: Entries = laplacian((4, 50), 1, usize::MAX)
        .into_iter()
        .map(|(row, col, value)| (row, col, value * P))
        .collect();
    let a = sparse(&field, (n, n), &entries);
    assert_eq!(a.rank().unwrap(), n);
    assert_eq!(
        a.det::<String>().unwrap(),
        a.compress(Format::CompactBruhat, None).unwrap().det::<String>().unwrap()
    );

    // Modulo P, the pivot of the second row would lie in the last column.
    let form = sparse(&field, (2, 3), &vec![(0, 0, 1), (0, 1, 1), (1, 0, 1), (1, 1, P + 1), (1, 2, 1)])
        .echelon()
        .unwrap();
    let (mut rows, mut cols, mut values) = ([0; 4], [0; 4], [const { String::new() }; 4]);
    form.entries(&mut rows, &mut cols, ViewMut::column(&mut values)).unwrap();
    assert_eq!((rows, cols), ([0, 0, 1, 1], [0, 2, 1, 2]));
    assert_eq!(values, ["1".to_string(), format!("-1/{P}"), "1".to_string(), format!("1/{P}")]);
}
