//! Invariant factors and solutions modulo any number m, which is never factored.
//!
//! 1. Eliminate on units.
//! 2. If what is left has a factor in common with m, divide both by it, and start again.
//! 3. Otherwise some entry is neither a unit nor nilpotent. It splits m into coprime parts. Go on in each of them.

use dashu_base::RemEuclid;
use dashu_int::{IBig, UBig};

use super::divisors::{coprime_parts, inverse};
use super::tableau::Tableau;
use super::units::Pivot;
use crate::Result;
use crate::dense::Mat;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;

/// The greatest common divisors of a positive `modulus` and the first `count` invariant factors.
pub(super) fn factors_modulo(a: Tableau, modulus: UBig, count: usize) -> Result<Vec<UBig>> {
    let mut ratios = memory::filled(count, UBig::ONE)?;
    collect_ratios(a, modulus, &mut ratios)?;
    for index in 1..count {
        ratios[index] = &ratios[index] * &ratios[index - 1];
    }
    Ok(ratios)
}

/// Multiplies each of `ratios` by that of a factor to the one before it.
fn collect_ratios(mut a: Tableau, mut modulus: UBig, ratios: &mut [UBig]) -> Result<()> {
    let mut done = 0;
    while !modulus.is_one() {
        done += a.eliminate_units(&modulus)?.len();
        if done >= ratios.len() {
            break;
        }
        a.rows.retain(|row| !row.is_empty());
        let content = a.content(&modulus)?;
        if content.is_one() {
            for part in coprime_parts(&modulus, a.values())? {
                collect_ratios(a.try_clone()?, part, &mut ratios[done..])?;
            }
            break;
        }
        a.divide(&content)?;
        modulus /= &content;
        ratios[done] *= content;
    }
    Ok(())
}

/// A solution for each right-hand side, in residues of a positive `modulus`. `None` if one of them has none.
pub(super) fn solve_modulo(mut system: Tableau, modulus: &UBig) -> Result<Option<Mat<IBig>>> {
    let mut x = Mat::zeros(system.cols, system.sides)?;
    let mut stages = Vec::new();
    let mut left = modulus.clone();
    while !left.is_one() {
        stages.try_push((system.eliminate_units(&left)?, left.clone()))?;
        system.rows.retain(|row| !row.is_empty());
        let content = system.content(&left)?;
        if content.is_one() {
            let Some(solution) = solve_by_parts(&system, &left)? else { return Ok(None) };
            x = solution;
            break;
        }
        if !system.divide(&content)? {
            return Ok(None);
        }
        left /= content;
    }
    for (pivots, modulus) in stages.iter().rev() {
        substitute(pivots, modulus, &mut x)?;
    }
    Ok(Some(x))
}

/// Step 3, with Chinese remaindering.
fn solve_by_parts(system: &Tableau, modulus: &UBig) -> Result<Option<Mat<IBig>>> {
    let mut x = Mat::<IBig>::zeros(system.cols, system.sides)?;
    for part in coprime_parts(modulus, system.values())? {
        let Some(solution) = solve_modulo(system.try_clone()?, &part)? else { return Ok(None) };
        // One modulo this part, and zero modulo the others.
        let others = IBig::from(modulus / &part);
        let weight = inverse(&others, &part) * others;
        x.view_mut().zip_with(solution.view(), |sum, term| {
            *sum = (&*sum + term * &weight).rem_euclid(modulus.as_ibig()).into();
        });
    }
    Ok(Some(x))
}

/// Finds the unknowns of the pivots, from the last to the first.
fn substitute(pivots: &[Pivot], modulus: &UBig, x: &mut Mat<IBig>) -> Result<()> {
    let unknowns = x.rows();
    for pivot in pivots.iter().rev() {
        let (terms, sides) =
            pivot.others.split_at(pivot.others.partition_point(|&(col, _)| (col as usize) < unknowns));
        for (col, value) in sides {
            x[(pivot.col as usize, *col as usize - unknowns)] = -value;
        }
        for side in 0..x.cols() {
            progress::heartbeat()?;
            let sum: IBig = terms.iter().map(|(col, value)| value * &x[(*col as usize, side)]).sum();
            let unknown = &mut x[(pivot.col as usize, side)];
            *unknown = (sum + &*unknown).rem_euclid(modulus.as_ibig()).into();
        }
    }
    Ok(())
}
