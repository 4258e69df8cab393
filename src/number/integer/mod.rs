//! The door to big-integer arithmetic: each operation picks its algorithm by size.

mod smooth;

use std::borrow::Cow;

use dashu_int::UBig;
use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::kernel::division::{Divisor, low_bits};
use super::kernel::lanes::InstructionSet;
pub(crate) use super::kernel::parallel::{join, join_if};
use super::kernel::{decimal, digits, gcd::shorten, product};
use crate::base::{Limit, budget};

/// A faster multiplier repays its conversions from these bits of the shorter factor, and
/// from this product of the bits of both.
const SCHOOLBOOK_BITS: u64 = 384;
const SCHOOLBOOK_AREA: u64 = 1_300_000;
/// Bits of the shorter factor from which the transform takes over.
const TRANSFORM_BITS: u64 = 17_000;
/// Without vectors, dashu is faster; but beyond these bits of a product it keeps Ctrl-C waiting.
const PORTABLE_TRANSFORM_BITS: u64 = 1 << 22;
/// Bits of a result from which it is held against the limit, and from which the budget is looked at.
const LIMITED_BITS: u64 = 256;
const WATCHED_BITS: u64 = 1 << 14;
/// Bits of a divisor, and of a quotient, from which Newton's iteration wins.
const NEWTON_BITS: u64 = 6144;
const NEWTON_QUOTIENT_BITS: u64 = 768;
/// Bits of a dividend from which dashu repays the conversion.
const DASHU_DIVISION_BITS: u64 = 3072;
const HALF_GCD_BITS: u64 = 120_000;
/// Factors of a range from which its halves repay a thread.
const PARALLEL_FACTORS: u64 = 20_000;

pub(super) fn to_dashu(n: &BigUint) -> UBig {
    #[cfg(target_pointer_width = "64")]
    return UBig::from_words(&n.to_u64_digits());
    #[cfg(not(target_pointer_width = "64"))]
    UBig::from_le_bytes(&n.to_bytes_le())
}

pub(super) fn from_dashu(n: &UBig) -> BigUint {
    #[cfg(target_pointer_width = "64")]
    return from_words(n.as_words());
    #[cfg(not(target_pointer_width = "64"))]
    BigUint::from_bytes_le(&n.to_le_bytes())
}

/// The integer with these words, lowest first.
pub(super) fn from_words(words: &[u64]) -> BigUint {
    let halves: Vec<[u32; 2]> = words.iter().map(|&word| [word as u32, (word >> 32) as u32]).collect();
    BigUint::from_slice(halves.as_flattened())
}

/// Abandons the computation if a result of this many bits has too many digits, or on Ctrl-C.
pub(super) fn admit(bits: u64) {
    if bits >= LIMITED_BITS {
        budget::abandon_on(Limit::check_bits(bits as f64));
    }
    watch(bits);
}

fn watch(bits: u64) {
    if bits >= WATCHED_BITS {
        budget::checkpoint();
    }
}

pub(crate) fn mul(a: &BigInt, b: &BigInt) -> BigInt {
    admit((a.bits() + b.bits()).saturating_sub(1));
    mul_unlimited(a, b)
}

#[inline]
pub(super) fn mul_word(a: &BigInt, word: i64) -> BigInt {
    admit(a.bits() + u64::from(word.unsigned_abs().checked_ilog2().unwrap_or(0)));
    a * word
}

/// `mul` for an intermediate result, which may have more digits than a number may.
pub(super) fn mul_unlimited(a: &BigInt, b: &BigInt) -> BigInt {
    BigInt::from_biguint(a.sign() * b.sign(), mul_magnitudes(a.magnitude(), b.magnitude()))
}

pub(super) fn mul_magnitudes(a: &BigUint, b: &BigUint) -> BigUint {
    let (short, long) = if a.bits() <= b.bits() { (a, b) } else { (b, a) };
    let (bits, total) = (short.bits(), short.bits() + long.bits());
    if bits < SCHOOLBOOK_BITS || bits.saturating_mul(long.bits()) < SCHOOLBOOK_AREA {
        return a * b;
    }
    if total > product::MAX_BITS {
        budget::abandon_on(budget::reserve(total / 2));
        let split = long.bits() / 2;
        return (mul_magnitudes(short, &(long >> split)) << split)
            + mul_magnitudes(short, &low_bits(long, split));
    }
    let by_transform = match InstructionSet::chosen() {
        set if set.multiplies_digits() && bits < TRANSFORM_BITS => {
            return digits::schoolbook_product(short, long);
        }
        InstructionSet::Portable if total < PORTABLE_TRANSFORM_BITS => false,
        _ => bits >= TRANSFORM_BITS,
    };
    if by_transform {
        return product::transform_product(a, b);
    }
    watch(total);
    from_dashu(&(to_dashu(a) * to_dashu(b)))
}

/// The quotient rounded toward zero, and the remainder.
pub(crate) fn div_rem(a: &BigInt, b: &BigInt) -> (BigInt, BigInt) {
    let (quotient, remainder) = div_rem_magnitudes(a.magnitude(), b.magnitude());
    (BigInt::from_biguint(a.sign() * b.sign(), quotient), BigInt::from_biguint(a.sign(), remainder))
}

pub(super) fn div_rem_magnitudes(a: &BigUint, b: &BigUint) -> (BigUint, BigUint) {
    let (bits, quotient_bits) = (b.bits(), a.bits().saturating_sub(b.bits()));
    if bits <= 64 || a < b {
        return a.div_rem(b);
    }
    if let Some(twos) = b.trailing_zeros().filter(|&twos| 4 * twos > bits) {
        let (quotient, rest) = div_rem_magnitudes(&(a >> twos), &(b >> twos));
        return (quotient, (rest << twos) + low_bits(a, twos));
    }
    if bits >= NEWTON_BITS && quotient_bits >= NEWTON_QUOTIENT_BITS {
        return Divisor::for_dividend(b, a).div_rem(a);
    }
    if a.bits() < DASHU_DIVISION_BITS {
        return a.div_rem(b);
    }
    let (quotient, remainder) = dashu_int::ops::DivRem::div_rem(to_dashu(a), to_dashu(b));
    (from_dashu(&quotient), from_dashu(&remainder))
}

/// The greatest common divisor, which is not negative. A denominator is best put second.
pub(crate) fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (a, b) = (a.magnitude(), b.magnitude());
    smooth::gcd(a, b).unwrap_or_else(|| gcd_magnitudes(a, b)).into()
}

pub(super) fn gcd_words(a: u64, b: u64) -> u64 {
    let (small, large) = (a.min(b), a.max(b));
    if small == 0 { large } else { small.gcd(&(large % small)) }
}

fn gcd_magnitudes(a: &BigUint, b: &BigUint) -> BigUint {
    let (Some(a_twos), Some(b_twos)) = (a.trailing_zeros(), b.trailing_zeros()) else { return a + b };
    let twos = a_twos.min(b_twos);
    if a.bits() == a_twos + 1 || b.bits() == b_twos + 1 {
        return BigUint::one() << twos;
    }
    let odd = |n, twos| if twos == 0 { Cow::Borrowed(n) } else { Cow::Owned(n >> twos) };
    let (small, large) = if a < b { (a, b) } else { (b, a) };
    if let Some(word) = small.to_u64() {
        return gcd_words(word, (large % word).to_u64().unwrap_or(0)).into();
    }
    let (mut a, mut b): (Cow<BigUint>, Cow<BigUint>) = (odd(a, a_twos), odd(b, b_twos));
    loop {
        if a < b {
            (a, b) = (b, a);
        }
        if b.bits() <= 64 {
            return gcd_magnitudes(&a, &b) << twos;
        }
        if b.bits() >= HALF_GCD_BITS && a.bits() - b.bits() < 64 {
            let (first, second) = shorten(&a.into_owned().into(), &b.into_owned().into());
            (a, b) = (Cow::Owned(first.into_parts().1), Cow::Owned(second.into_parts().1));
            if b.is_zero() {
                continue;
            }
        } else if b.bits() < HALF_GCD_BITS && a.bits() - b.bits() < NEWTON_BITS {
            watch(b.bits());
            return from_dashu(&dashu_int::ops::Gcd::gcd(to_dashu(&a), to_dashu(&b))) << twos;
        }
        a = Cow::Owned(div_rem_magnitudes(&a, &b).1);
    }
}

/// The logarithm to base two of a positive integer.
fn log2(n: &BigUint) -> f64 {
    let dropped = n.bits().saturating_sub(64);
    (n >> dropped).to_f64().unwrap_or(0.0).log2() + dropped as f64
}

pub(crate) fn pow(base: &BigInt, exponent: u64) -> BigInt {
    if base.bits() > 1 {
        admit((log2(base.magnitude()) * exponent as f64) as u64);
    }
    let sign = if exponent.is_multiple_of(2) { Sign::Plus } else { base.sign() };
    BigInt::from_biguint(sign, pow_magnitude(base.magnitude(), exponent))
}

fn pow_magnitude(base: &BigUint, exponent: u64) -> BigUint {
    let Some(top) = exponent.checked_ilog2() else { return BigUint::one() };
    let twos = base.trailing_zeros().unwrap_or(0);
    let odd = base >> twos;
    let power = (0..top).rev().fold(odd.clone(), |power, bit| {
        let square = mul_magnitudes(&power, &power);
        if exponent >> bit & 1 == 1 { mul_magnitudes(&square, &odd) } else { square }
    });
    power << (twos * exponent)
}

/// The integer part of the `degree`th root of `a`, which is not negative.
pub(crate) fn root(a: &BigInt, degree: u32) -> BigInt {
    let (a, degree) = (a.magnitude(), u64::from(degree));
    if degree == 1 || a.is_zero() {
        return a.clone().into();
    }
    if a.bits() <= degree {
        return BigInt::one();
    }
    let mut root = root_from_above(a, degree);
    while pow_magnitude(&root, degree) > *a {
        root.dec();
    }
    root.into()
}

/// The integer part of the root, or a unit or two more.
fn root_from_above(a: &BigUint, degree: u64) -> BigUint {
    let bits = a.bits() / degree;
    if bits < 40 {
        return (((log2(a) / degree as f64).exp2() * (1.0 + 1e-12)) as u64).into();
    }
    // Newton's step never lands below the root, and nearly doubles the bits that are right.
    let dropped = (bits.saturating_sub(u64::from(degree.ilog2()) + 8) / 2).max(1);
    let rough = root_from_above(&(a >> (dropped * degree)), degree) + 1u8;
    let quotient = div_rem_magnitudes(&(a >> (dropped * (degree - 1))), &pow_magnitude(&rough, degree - 1)).0;
    ((rough << dropped) * (degree - 1) + quotient) / degree
}

pub(crate) fn to_decimal(a: &BigInt) -> String {
    if let Some(small) = a.to_i128() {
        return small.to_string();
    }
    let mut text = String::from(if a.sign() == Sign::Minus { "-" } else { "" });
    decimal::write(a.magnitude(), &mut text);
    text
}

/// Reads a run of ASCII digits.
pub(crate) fn from_decimal(digits: &str) -> Option<BigInt> {
    let valid = !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit());
    valid.then(|| decimal::read(digits.as_bytes()).into())
}

/// low (low + 1) ... high, or 1 if there are no factors.
pub(crate) fn range_product(low: u64, high: u64) -> BigInt {
    if low > high {
        return BigInt::one();
    }
    if low == 0 {
        return BigInt::ZERO;
    }
    // The geometric mean of the factors is at least `high / e`.
    admit(((high - low + 1) as f64 * ((high as f64).log2() - std::f64::consts::LOG2_E)) as u64);
    let (odd, twos) = odd_range_product(low, high);
    (odd << twos).into()
}

/// The product as an odd number and a count of twos.
fn odd_range_product(low: u64, high: u64) -> (BigUint, u64) {
    if high - low >= 64 {
        let middle = low + (high - low) / 2;
        let ((a, a_twos), (b, b_twos)) = join_if(
            high - low >= PARALLEL_FACTORS,
            || odd_range_product(low, middle),
            || odd_range_product(middle + 1, high),
        );
        return (mul_magnitudes(&a, &b), a_twos + b_twos);
    }
    let (mut product, mut word, mut twos) = (BigUint::one(), 1u64, 0);
    for factor in low..=high {
        twos += u64::from(factor.trailing_zeros());
        let odd = factor >> factor.trailing_zeros();
        word = word.checked_mul(odd).unwrap_or_else(|| {
            product *= word;
            odd
        });
    }
    (product * word, twos)
}

#[cfg(test)]
pub(super) mod tests;
