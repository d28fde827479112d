//! A program that depends on the crate: the second-difference matrix has determinant n + 1.

use qsmat::{Field, Format, Matrix, View};

fn main() -> qsmat::Result<()> {
    let n = 100;
    let bands = [vec![-1i64; n], vec![2; n], vec![-1; n]].concat();
    let field = Field::prime(131071)?;
    let a = Matrix::from_band(&field, Format::CompactBruhat, 1, 1, View::new(&bands, 3, n, n)?)?;
    assert_eq!(a.det::<u64>()?, 101);
    Ok(())
}
