//! The image of a rational matrix in a prime field.

use dashu_int::{IBig, UBig};

use crate::Result;
use crate::arithmetic::field::{Element, Field, Rational, Rationals};
use crate::arithmetic::strided::MatRef;
use crate::dense::{self, Echelon, Mat, Part};
use crate::runtime::error::error;
use crate::runtime::{memory, progress};
use crate::structured::bruhat::Generator;
use crate::structured::sss::{Block, Link, Sss, Transition};

/// The canonical generator of the image. Fails only if p divides the denominator of an entry.
pub(super) fn reduce<F: Field>(generator: &Generator<Rational>, field: &F) -> Result<Generator<F::Elem>> {
    if let Some(image) = generator.map(|value| field.rational(value))? {
        return image.minimized(field);
    }
    let sss = generator.balanced(&Rationals)?;
    let lower = reduce_chain(&sss, Part::Lower, field)?;
    let mut upper = reduce_chain(&sss, Part::Upper, field)?;
    upper.reverse();
    let blocks = sss.blocks().iter().zip(lower.into_iter().zip(upper));
    let blocks = memory::try_collect(
        blocks.map(|(block, links)| Ok(Block { d: image(field, block.d.view())?, links: links.into() })),
    )?;
    Generator::from_sss(field, &Sss::new(blocks)?)
}

/// A generator can have p in a denominator where no entry has. So each cut's states are rewritten in a
/// basis of those that a vector free of such denominators can reach, which leaves p only where it must be.
fn reduce_chain<F: Field>(sss: &Sss<Rational>, part: Part, field: &F) -> Result<Vec<Link<F::Elem>>> {
    let prime = field.characteristic();
    let mut basis = Mat::zeros(0, 0)?;
    let lowest_power = |_, _, row: &[Rational]| {
        (0..row.len()).filter(|&j| !row[j].is_zero()).min_by_key(|&j| valuation(&row[j], &prime))
    };
    memory::try_collect(part.flow(0..sss.blocks().len()).enumerate().map(|(step, k)| {
        progress::checkpoint("reduce", step, sss.blocks().len())?;
        let link = sss.blocks()[k].link(part);
        let p = image(field, dense::product(&Rationals, link.p.view(), basis.view())?.view())?;
        let mut reachable = link.reachable(&Rationals, basis.view(), link.q.view())?;
        let echelon = Echelon::with_rule(&Rationals, reachable.view_mut(), &lowest_power)?;
        let (r, q) = reachable.block(..echelon.rank(), ..).split_cols(basis.cols());
        basis = Mat::copy_of(echelon.multipliers())?;
        Ok(Link { p, q: image(field, q)?, r: Transition::Dense(image(field, r)?) })
    }))
}

/// The exponent of `p` in a number that is not zero.
fn valuation(value: &Rational, p: &UBig) -> isize {
    exponent_in(value.numerator().clone(), p).0 - exponent_in(value.denominator().clone().into(), p).0
}

/// How often `factor` divides `integer`, and what is left. Squaring the factor keeps the divisions few.
fn exponent_in(integer: IBig, factor: &UBig) -> (isize, IBig) {
    if !(&integer % factor).is_zero() {
        return (0, integer);
    }
    let (squares, rest) = exponent_in(integer, &factor.sqr());
    if (&rest % factor).is_zero() { (2 * squares + 1, rest / factor) } else { (2 * squares, rest) }
}

fn image<F: Field>(field: &F, block: MatRef<'_, Rational>) -> Result<Mat<F::Elem>> {
    let mut image = Mat::zeros(block.rows(), block.cols())?;
    for (position, value) in block.entries() {
        image[position] = field.rational(value).ok_or_else(|| {
            error!(Value, "the matrix has no image in {field}: the prime divides the denominator of an entry")
        })?;
    }
    Ok(image)
}
