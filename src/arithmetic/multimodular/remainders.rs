//! Chinese remaindering: of one number as its primes come, and of many numbers on the same primes.

use dashu_base::Sign;
use dashu_int::{IBig, UBig};

use super::reconstruct::centred;
use crate::Result;
use crate::arithmetic::kernel::Modulus;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;

/// A number known modulo more and more primes.
pub(crate) struct Remainders {
    value: UBig,
    modulus: UBig,
}

impl Default for Remainders {
    fn default() -> Self {
        Self { value: UBig::ZERO, modulus: UBig::ONE }
    }
}

impl Remainders {
    pub(crate) fn modulus(&self) -> &UBig {
        &self.modulus
    }

    pub(crate) fn learn(&mut self, new_prime: u64, residue: u64) {
        let p = Modulus::new(new_prime);
        let shortfall = p.sub(residue, &self.value % new_prime);
        let steps = p.mul(shortfall, p.inverse(&self.modulus % new_prime));
        self.value += &self.modulus * steps;
        self.modulus *= new_prime;
    }

    /// The number nearest to zero that has these residues.
    pub(crate) fn into_centred(self) -> IBig {
        centred(self.value, &self.modulus)
    }
}

/// Up to this many primes share a table of cofactors, whose size is their number squared.
const GROUP: usize = 64;

/// Distinct primes below 2^48, prepared for remaindering many numbers.
///
/// With M their product, the number with residues r is the sum of (r w mod p) M / p over the primes,
/// modulo M, where the weight w is the inverse of M / p modulo p.
pub(crate) struct ResidueSystem {
    moduli: Vec<Modulus>,
    weights: Vec<u64>,
    groups: Vec<Group>,
    /// The product of each run of groups that `sum` halves, in the order of a binary heap.
    products: Vec<UBig>,
}

struct Group {
    /// The words of a cofactor: the group's product over one of its primes.
    words: usize,
    /// The first word of every cofactor, then the second, and so on.
    cofactors: Vec<u64>,
}

impl ResidueSystem {
    /// There must be at least one prime.
    pub(crate) fn new(primes: &[u64]) -> Result<Self> {
        let moduli = memory::collect(primes.iter().map(|&p| Modulus::new(p)))?;
        let weights = memory::try_collect(moduli.iter().map(|modulus| {
            progress::heartbeat()?;
            let others = primes.iter().filter(|&&other| other != modulus.p());
            let cofactor = others.fold(1, |product, &other| modulus.mul(product, modulus.reduce(other)));
            Ok(modulus.inverse(cofactor))
        }))?;
        let groups = memory::try_collect(primes.chunks(GROUP).map(Group::new))?;
        let mut products = memory::filled(2 * groups.len().next_power_of_two(), UBig::ONE)?;
        fill_products(&mut products, 1, primes);
        Ok(Self { moduli, weights, groups, products })
    }

    pub(crate) fn modulus(&self) -> &UBig {
        &self.products[1]
    }

    /// The number nearest to zero whose residue modulo prime k is `residue(k)`.
    pub(crate) fn integer(&self, residue: impl Fn(usize) -> u64) -> IBig {
        if self.moduli.len() <= 2 {
            return self.short_integer(residue).into();
        }
        if (0..self.moduli.len()).all(|k| residue(k) == 0) {
            return IBig::ZERO;
        }
        let weighted = |k: usize| self.moduli[k].mul(residue(k), self.weights[k]);
        let value = self.sum(1, 0..self.groups.len(), &weighted) % self.modulus();
        let complement = self.modulus() - &value;
        if complement < value { IBig::from_parts(Sign::Negative, complement) } else { value.into() }
    }

    /// The number nearest to zero that is congruent to `value`.
    pub(crate) fn centred(&self, value: IBig) -> IBig {
        let (sign, magnitude) = value.into_parts();
        centred(magnitude % self.modulus(), self.modulus()) * sign
    }

    /// [`Self::integer`] for at most two primes.
    #[inline]
    fn short_integer(&self, residue: impl Fn(usize) -> u64) -> i128 {
        debug_assert!(self.moduli.len() <= 2);
        let first = residue(0);
        let mut value = i128::from(first);
        let mut modulus = i128::from(self.moduli[0].p());
        if let Some(second) = self.moduli.get(1) {
            let shortfall = second.sub(residue(1), second.reduce(first));
            value += modulus * i128::from(second.mul(shortfall, self.weights[1]));
            modulus *= i128::from(second.p());
        }
        if 2 * value > modulus { value - modulus } else { value }
    }

    /// The sum of `weighted(k) P / p` over the primes of `groups`, whose product P is at `node`.
    fn sum(&self, node: usize, groups: std::ops::Range<usize>, weighted: &dyn Fn(usize) -> u64) -> UBig {
        if groups.len() == 1 {
            return self.groups[groups.start].sum(|k| weighted(groups.start * GROUP + k));
        }
        let middle = groups.start + groups.len() / 2;
        let left = self.sum(2 * node, groups.start..middle, weighted);
        let right = self.sum(2 * node + 1, middle..groups.end, weighted);
        left * &self.products[2 * node + 1] + right * &self.products[2 * node]
    }
}

/// Sets the product of `primes` at `node`, and those of their halves below it.
fn fill_products(products: &mut [UBig], node: usize, primes: &[u64]) {
    let groups = primes.len().div_ceil(GROUP);
    if groups == 1 {
        products[node] = primes.iter().fold(UBig::ONE, |product, &p| product * p);
        return;
    }
    let (left, right) = primes.split_at(groups / 2 * GROUP);
    fill_products(products, 2 * node, left);
    fill_products(products, 2 * node + 1, right);
    products[node] = &products[2 * node] * &products[2 * node + 1];
}

impl Group {
    fn new(primes: &[u64]) -> Result<Self> {
        let all = primes.iter().fold(UBig::ONE, |product, &p| product * p);
        let words = all.as_words().len();
        let mut cofactors = Vec::new();
        cofactors.try_pad(words * primes.len())?;
        for (k, &p) in primes.iter().enumerate() {
            for (place, &word) in (&all / p).as_words().iter().enumerate() {
                cofactors[place * primes.len() + k] = word;
            }
        }
        Ok(Self { words, cofactors })
    }

    /// The sum of `factor(k)` times cofactor k. A column of products of 112 bits cannot overflow.
    fn sum(&self, factor: impl Fn(usize) -> u64) -> UBig {
        let count = self.cofactors.len() / self.words;
        let mut factors = [0; GROUP];
        for (k, slot) in factors[..count].iter_mut().enumerate() {
            *slot = factor(k);
        }
        let mut words = [0; GROUP + 1];
        let mut carry = 0;
        for (word, column) in words.iter_mut().zip(self.cofactors.chunks_exact(count)) {
            let products = column.iter().zip(&factors).map(|(&a, &b)| u128::from(a) * u128::from(b));
            carry += products.sum::<u128>();
            *word = carry as u64;
            carry >>= 64;
        }
        words[self.words] = carry as u64;
        UBig::from_words(&words[..=self.words])
    }
}

/// By halves, so that long numbers gain from fast multiplication.
pub(crate) fn product<T>(factors: &[T], one: &T, times: &impl Fn(&T, &T) -> T) -> T {
    match factors {
        [] => times(one, one),
        [factor] => times(factor, one),
        _ => {
            let (left, right) = factors.split_at(factors.len() / 2);
            times(&product(left, one, times), &product(right, one, times))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arithmetic::multimodular::Primes;

    #[test]
    fn numbers_come_back_up_to_half_the_modulus() {
        for count in (1..8).chain([GROUP, GROUP + 1, 2 * GROUP, 3 * GROUP - 1, 5 * GROUP + 3]) {
            let mut sequence = Primes::default();
            let primes: Vec<u64> = (0..count).map(|_| sequence.next_prime()).collect();
            let system = ResidueSystem::new(&primes).unwrap();
            let half = IBig::from(system.modulus() >> 1);
            for value in [IBig::ZERO, IBig::ONE, IBig::NEG_ONE, &half / 12345, -&half, half] {
                let residue = |k: usize| {
                    let p = IBig::from(primes[k]);
                    u64::try_from((&value % &p + &p) % &p).unwrap()
                };
                assert_eq!(system.integer(residue), value, "{count} primes");
            }
        }
    }
}
