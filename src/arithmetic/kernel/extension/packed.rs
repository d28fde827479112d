//! Single polynomials over Z/pZ for an odd p, whose coefficients are the digits of a word.

use crate::arithmetic::kernel::Modulus;

/// 3^40 is the highest power of an odd prime that a word holds.
pub(super) const MAX_DEGREE: usize = 40;

/// The constant first, and zeros past the degree.
type Coefficients = [u32; MAX_DEGREE + 1];

/// A monic f of degree k >= 2, so that p < 2^32.
///
/// Where k coefficients fit side by side, each has a *slot* of 64 / k bits. Otherwise a word is its code.
#[derive(Clone, Copy)]
pub(in crate::arithmetic::kernel) struct PackedModulus {
    pub(in crate::arithmetic::kernel) prime: Modulus,
    pub(in crate::arithmetic::kernel) degree: usize,
    pub(in crate::arithmetic::kernel) slot_bits: Option<u32>,
    /// The word whose k coefficients are all one.
    pub(in crate::arithmetic::kernel) ones: u64,
    /// x^k to x^(2k - 2), modulo f.
    powers: [u64; MAX_DEGREE - 1],
}

impl PackedModulus {
    /// For f = x^k + the polynomial whose code is `tail`.
    pub(super) fn new(p: u64, degree: usize, tail: u64) -> Self {
        assert!((2..=MAX_DEGREE).contains(&degree) && p % 2 == 1);
        let slot_bits = Some(u64::BITS / degree as u32).filter(|bits| p < 1 << bits);
        let mut modulus = Self { prime: Modulus::new(p), degree, slot_bits, ones: 0, powers: [0; _] };
        modulus.ones = modulus.pack(&[1; MAX_DEGREE]);
        modulus.powers[0] = modulus.neg(modulus.word_of(tail));
        // A product needs only the first of them.
        let x = modulus.radix();
        for i in 1..degree - 1 {
            modulus.powers[i] = modulus.mul(modulus.powers[i - 1], x);
        }
        modulus
    }

    /// What a coefficient weighs in a word, relative to the one before it.
    #[inline(always)]
    pub(super) fn radix(&self) -> u64 {
        self.slot_bits.map_or(self.prime.p(), |bits| 1 << bits)
    }

    /// x^k to x^(2k - 2), modulo f.
    #[inline(always)]
    pub(in crate::arithmetic::kernel) fn high_powers(&self) -> &[u64] {
        &self.powers[..self.degree - 1]
    }

    /// Removes the constant from `word`, and moves the other coefficients down.
    #[inline(always)]
    pub(super) fn take_constant(&self, word: &mut u64) -> u64 {
        let rest = match self.slot_bits {
            Some(bits) => *word >> bits,
            None => self.divided(*word),
        };
        let constant = *word - rest * self.radix();
        *word = rest;
        constant
    }

    /// The quotient by p. Barrett's estimate is short by at most one.
    #[inline(always)]
    fn divided(&self, value: u64) -> u64 {
        let estimate = ((u128::from(value) * u128::from(self.prime.barrett)) >> 64) as u64;
        estimate + u64::from(value - estimate * self.prime.p() >= self.prime.p())
    }

    #[inline]
    fn unpack(&self, mut word: u64) -> Coefficients {
        let mut coefficients = [0; _];
        for coefficient in &mut coefficients[..self.degree] {
            *coefficient = self.take_constant(&mut word) as u32;
        }
        coefficients
    }

    #[inline]
    fn pack(&self, coefficients: &[u32]) -> u64 {
        let radix = self.radix();
        coefficients[..self.degree].iter().rev().fold(0, |high, &low| high * radix + u64::from(low))
    }

    #[inline]
    pub(super) fn word_of(&self, mut code: u64) -> u64 {
        let Some(bits) = self.slot_bits else { return code };
        if self.degree == 2 {
            let linear = self.divided(code);
            return (code - linear * self.prime.p()) | linear << 32;
        }
        let mut word = 0;
        let last = self.degree as u32 - 1;
        for index in 0..last {
            let rest = self.divided(code);
            word |= (code - rest * self.prime.p()) << (index * bits);
            code = rest;
        }
        word | code << (last * bits)
    }

    #[inline(always)]
    pub(super) fn code_of(&self, word: u64) -> u64 {
        let Some(bits) = self.slot_bits else { return word };
        if self.degree == 2 {
            let [constant, linear] = halves(word);
            return constant + linear * self.prime.p();
        }
        let coefficient = |index: u32| word >> (index * bits) & ((1 << bits) - 1);
        (0..self.degree as u32).rev().fold(0, |high, index| high * self.prime.p() + coefficient(index))
    }

    /// The width of a slot, if the sum of two coefficients fits in one.
    #[inline(always)]
    fn roomy_slot_bits(&self) -> Option<u32> {
        self.slot_bits.filter(|bits| self.prime.p() < 1 << (bits - 1))
    }

    /// Brings every slot from [0, 2p) into [0, p), all at once.
    #[inline(always)]
    fn trim_slots(&self, word: u64, bits: u32) -> u64 {
        // With this added, a slot has its top bit set just where it has reached p.
        let bias = (1 << (bits - 1)) - self.prime.p();
        let too_large = (word + bias * self.ones) >> (bits - 1) & self.ones;
        word - too_large * self.prime.p()
    }

    #[inline]
    pub(super) fn add(&self, a: u64, b: u64) -> u64 {
        match self.roomy_slot_bits() {
            Some(bits) => self.trim_slots(a + b, bits),
            None => self.by_coefficients(a, b, Modulus::add),
        }
    }

    #[inline]
    pub(super) fn neg(&self, a: u64) -> u64 {
        match self.roomy_slot_bits() {
            Some(bits) => self.trim_slots(self.ones * self.prime.p() - a, bits),
            None => self.by_coefficients(0, a, Modulus::sub),
        }
    }

    fn by_coefficients(&self, mut a: u64, mut b: u64, combine: impl Fn(&Modulus, u64, u64) -> u64) -> u64 {
        let mut word = 0;
        let mut weight = 1u64;
        for _ in 0..self.degree {
            word += weight * combine(&self.prime, self.take_constant(&mut a), self.take_constant(&mut b));
            weight = weight.wrapping_mul(self.radix());
        }
        word
    }

    #[inline]
    pub(super) fn mul(&self, a: u64, b: u64) -> u64 {
        if self.degree == 2 { self.quadratic_mul(a, b) } else { self.schoolbook_mul(a, b) }
    }

    /// With x^2 = t0 + t1 x. A product of two coefficients leaves room in a word for one more coefficient.
    #[inline]
    fn quadratic_mul(&self, a: u64, b: u64) -> u64 {
        let [a0, a1] = halves(a);
        let [b0, b1] = halves(b);
        let [t0, t1] = halves(self.powers[0]);
        let reduce = |value| self.prime.reduce(value);
        let top = reduce(a1 * b1);
        let constant = reduce(top * t0 + reduce(a0 * b0));
        let linear = reduce(top * t1 + reduce(a1 * b0 + reduce(a0 * b1)));
        constant | linear << 32
    }

    /// For k >= 3. Then p < 2^22, and no sum of 2k products of coefficients overflows.
    fn schoolbook_mul(&self, a: u64, b: u64) -> u64 {
        let k = self.degree;
        let add_multiple = |sums: &mut [u64], factor: u32, terms: &Coefficients| {
            for (sum, &term) in sums.iter_mut().zip(&terms[..k]) {
                *sum += u64::from(factor) * u64::from(term);
            }
        };
        let mut sums = [0; 2 * MAX_DEGREE];
        let right = self.unpack(b);
        for (i, &factor) in self.unpack(a)[..k].iter().enumerate() {
            add_multiple(&mut sums[i..], factor, &right);
        }
        let x_to_the_k = self.unpack(self.powers[0]);
        for i in (k..2 * k - 1).rev() {
            let factor = self.prime.reduce(sums[i]) as u32;
            add_multiple(&mut sums[i - k..], factor, &x_to_the_k);
        }
        sums[..k].iter().rev().fold(0, |high, &sum| high * self.radix() + self.prime.reduce(sum))
    }

    pub(super) fn inverse(&self, a: u64) -> Option<u64> {
        if self.degree == 2 { self.quadratic_inverse(a) } else { self.euclidean_inverse(a) }
    }

    /// The conjugate over the norm. With x^2 = t0 + t1 x, the conjugate of x is t1 - x.
    fn quadratic_inverse(&self, a: u64) -> Option<u64> {
        let prime = &self.prime;
        let [a0, a1] = halves(a);
        let [_, t1] = halves(self.powers[0]);
        let conjugate = prime.reduce(a0 + a1 * t1) | prime.sub(0, a1) << 32;
        let norm = self.quadratic_mul(a, conjugate);
        (norm != 0).then(|| self.quadratic_mul(conjugate, prime.inverse(norm)))
    }

    /// Euclid's algorithm, a term at a time. It scales instead of dividing, so it inverts one number in all.
    fn euclidean_inverse(&self, a: u64) -> Option<u64> {
        /// A polynomial that is `cofactor` times `a`, modulo f.
        struct Remainder {
            value: Coefficients,
            /// One more than the degree of the value.
            len: usize,
            cofactor: Coefficients,
        }

        let k = self.degree;
        let len_of = |value: &[u32]| value.iter().rposition(|&term| term != 0).map_or(0, |degree| degree + 1);
        let mut longer =
            &mut Remainder { value: self.unpack(self.neg(self.powers[0])), len: k + 1, cofactor: [0; _] };
        longer.value[k] = 1;
        let mut shorter = &mut Remainder { value: self.unpack(a), len: 0, cofactor: self.unpack(1) };
        shorter.len = len_of(&shorter.value[..k]);

        while shorter.len > 1 {
            // longer = keep * longer + take * x^shift * shorter, which cancels its leading term.
            let shift = longer.len - shorter.len;
            let keep = u64::from(shorter.value[shorter.len - 1]);
            let take = self.prime.p() - u64::from(longer.value[longer.len - 1]);
            let combine = |target: &mut [u32], source: &Coefficients| {
                for (i, term) in target.iter_mut().enumerate() {
                    let other = i.checked_sub(shift).map_or(0, |j| source[j]);
                    *term = self.prime.reduce(keep * u64::from(*term) + take * u64::from(other)) as u32;
                }
            };
            combine(&mut longer.value[..longer.len], &shorter.value);
            // The degree of a cofactor is at most k less that of the other remainder.
            combine(&mut longer.cofactor[..=k + 1 - shorter.len], &shorter.cofactor);
            longer.len = len_of(&longer.value[..longer.len]);
            if longer.len < shorter.len {
                std::mem::swap(&mut longer, &mut shorter);
            }
        }
        let constant = u64::from(shorter.value[0]);
        (constant != 0).then(|| self.mul(self.pack(&shorter.cofactor), self.prime.inverse(constant)))
    }
}

#[cfg(target_arch = "x86_64")]
impl crate::arithmetic::kernel::lanes::Negation for PackedModulus {
    #[inline(always)]
    fn opposite(&self, residue: u64) -> u64 {
        self.neg(residue)
    }
}

/// The two coefficients of a word, where k = 2.
#[inline(always)]
pub(super) fn halves(word: u64) -> [u64; 2] {
    [word & u64::from(u32::MAX), word >> 32]
}
