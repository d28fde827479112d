//! The passes of a number theoretic transform, modulo a number q below 2^49.
//!
//! Every pass multiplies a run of values by one fixed factor, so no vector is ever shuffled. Values are
//! reduced lazily, as Harvey does: they stay below 4q, which one 52-bit digit holds, and so does a double.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod lanes;
mod passes;
#[cfg(test)]
mod tests;

use super::Isa;
use super::modulus::DIGIT_BITS;

/// The width of every lane type divides this.
const WIDEST: usize = 8;

/// A fixed factor below q, prepared for Shoup's multiplication.
#[derive(Clone, Copy)]
pub(crate) struct Twiddle {
    value: u64,
    /// `value / q` in units of 2^-52, rounded down.
    ratio: u64,
}

impl Twiddle {
    pub(crate) fn value(self) -> u64 {
        self.value
    }
}

/// A modulus, with the passes that suit this processor.
#[derive(Clone, Copy)]
pub(crate) struct Butterflies {
    modulus: u64,
    run: unsafe fn(u64, Pass<'_>),
}

impl Butterflies {
    /// Every modulus is below this.
    pub(crate) const MODULUS_LIMIT: u64 = 1 << 49;

    pub(crate) fn new(modulus: u64, isa: Isa) -> Self {
        assert!((2..Self::MODULUS_LIMIT).contains(&modulus) && isa.is_supported());
        let run = match isa {
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512 => avx512::run,
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2 if is_x86_feature_detected!("fma") => avx2::run,
            _ => passes::run::<u64>,
        };
        Self { modulus, run }
    }

    pub(crate) fn twiddle(&self, value: u64) -> Twiddle {
        debug_assert!(value < self.modulus);
        let ratio = (u128::from(value) << DIGIT_BITS) / u128::from(self.modulus);
        Twiddle { value, ratio: ratio as u64 }
    }

    /// Cuts `values` into one block for each root w, and turns the halves (a, b) of a block into
    /// (a + w b, a - w b). Takes and leaves values below 4q.
    pub(crate) fn forward(&self, values: &mut [u64], roots: &[Twiddle]) {
        self.run(Pass::Forward { values, roots });
    }

    /// Likewise turns (a, b) into (a + b, w (a - b)). Takes and leaves values below 2q.
    pub(crate) fn inverse(&self, values: &mut [u64], roots: &[Twiddle]) {
        self.run(Pass::Inverse { values, roots });
    }

    /// [`Self::forward`] with `roots[0]`, and then with `roots[1]`, which has twice as many, in one pass.
    pub(crate) fn forward_twice(&self, values: &mut [u64], roots: [&[Twiddle]; 2]) {
        if values.len().is_multiple_of(4 * WIDEST * roots[0].len()) {
            return self.run(Pass::ForwardTwice { values, roots });
        }
        self.forward(values, roots[0]);
        self.forward(values, roots[1]);
    }

    /// [`Self::inverse`] with `roots[1]`, and then with `roots[0]`, which has half as many, in one pass.
    pub(crate) fn inverse_twice(&self, values: &mut [u64], roots: [&[Twiddle]; 2]) {
        if values.len().is_multiple_of(4 * WIDEST * roots[0].len()) {
            return self.run(Pass::InverseTwice { values, roots });
        }
        self.inverse(values, roots[1]);
        self.inverse(values, roots[0]);
    }

    /// `values *= factor`. Takes values below 2^51, and leaves them below q.
    pub(crate) fn scale(&self, values: &mut [u64], factor: Twiddle) {
        self.run(Pass::Scale { values, factor });
    }

    /// `target = factors[0] target + factors[1] source`. Takes values below 2^51, and leaves them below q.
    pub(crate) fn combine(&self, target: &mut [u64], source: &[u64], factors: [Twiddle; 2]) {
        self.run(Pass::Combine { target, source, factors });
    }

    #[inline]
    fn run(&self, pass: Pass<'_>) {
        // SAFETY: `new` checked that the processor has the instructions.
        unsafe { (self.run)(self.modulus, pass) }
    }
}

/// One call of a method of [`Butterflies`], so that an instruction set needs only one entry point.
enum Pass<'a> {
    Forward { values: &'a mut [u64], roots: &'a [Twiddle] },
    Inverse { values: &'a mut [u64], roots: &'a [Twiddle] },
    ForwardTwice { values: &'a mut [u64], roots: [&'a [Twiddle]; 2] },
    InverseTwice { values: &'a mut [u64], roots: [&'a [Twiddle]; 2] },
    Scale { values: &'a mut [u64], factor: Twiddle },
    Combine { target: &'a mut [u64], source: &'a [u64], factors: [Twiddle; 2] },
}
