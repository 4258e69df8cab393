//! Division of large integers through a reciprocal from Newton's iteration.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::base::budget;
use crate::number::integer::{mul_magnitudes, mul_unlimited as mul};

/// Extra bits that keep rounding errors out of the last place.
const GUARD: u64 = 16;
/// Reciprocals of up to this many bits come from long division.
const PLAIN_RECIPROCAL_BITS: u64 = 2048;

/// `2^(2n) / d` within a few units, where `d` has `n` bits.
fn reciprocal(d: &BigInt) -> BigInt {
    let bits = d.bits();
    if bits <= PLAIN_RECIPROCAL_BITS {
        return (BigInt::one() << (2 * bits)) / d;
    }
    let half = bits / 2 + GUARD;
    let rough = reciprocal(&(d >> (bits - half)));
    let error = (BigInt::one() << (bits + half)) - mul(d, &rough);
    let correction = mul(&rough, &(error >> (half - GUARD))) >> (half + GUARD);
    (rough << (bits - half)) + correction
}

/// The lowest `bits` bits.
pub(crate) fn low_bits(n: &BigUint, bits: u64) -> BigUint {
    let mut halves: Vec<u32> = n.iter_u32_digits().take(bits as usize / 32 + 1).collect();
    if let Some(top) = halves.get_mut(bits as usize / 32) {
        *top &= (1 << (bits % 32)) - 1;
    }
    BigUint::new(halves)
}

/// A divisor with its reciprocal.
pub(crate) struct Divisor {
    value: BigInt,
    reciprocal: BigUint,
    /// The bits of quotient that one step yields.
    step: u64,
}

impl Divisor {
    pub fn new(value: &BigUint, step: u64) -> Self {
        let (value, step) = (BigInt::from(value.clone()), step.max(GUARD));
        let (bits, precision) = (value.bits(), step + GUARD);
        let top = if bits > precision { &value >> (bits - precision) } else { &value << (precision - bits) };
        Self { reciprocal: reciprocal(&top).into_parts().1, value, step }
    }

    /// For one division, in steps of equal size. Two half steps cost less than a full reciprocal.
    pub fn for_dividend(value: &BigUint, dividend: &BigUint) -> Self {
        let quotient_bits = dividend.bits().saturating_sub(value.bits()) + 1;
        let steps = quotient_bits.div_ceil(value.bits()).max(1 + u64::from(2 * quotient_bits > value.bits()));
        Self::new(value, quotient_bits.div_ceil(steps))
    }

    pub fn div_rem(&self, dividend: &BigUint) -> (BigUint, BigUint) {
        let bits = self.value.bits();
        let Some(excess) = dividend.bits().checked_sub(bits) else {
            return (BigUint::zero(), dividend.clone());
        };
        if excess > self.step {
            let split = excess.div_ceil(self.step) / 2 * self.step;
            let (high, rest) = self.div_rem(&(dividend >> split));
            let (low, remainder) = self.div_rem(&((rest << split) + low_bits(dividend, split)));
            return ((high << split) + low, remainder);
        }
        budget::abandon_on(budget::poll());
        let dropped = bits.saturating_sub(GUARD);
        let estimate = mul_magnitudes(&(dividend >> dropped), &self.reciprocal);
        let mut quotient = estimate >> (self.step + GUARD + bits - dropped);
        let mut remainder =
            BigInt::from(dividend.clone()) - BigInt::from(mul_magnitudes(&quotient, self.value.magnitude()));
        while remainder.is_negative() {
            quotient.dec();
            remainder += &self.value;
        }
        while remainder >= self.value {
            quotient.inc();
            remainder -= &self.value;
        }
        (quotient, remainder.into_parts().1)
    }
}
