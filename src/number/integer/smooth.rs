//! The gcd with a product of high powers of a few small primes. A series with fractions in its equation
//! has such denominators.

use std::sync::LazyLock;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::{div_rem_magnitudes, gcd_magnitudes, gcd_words, mul_magnitudes, pow_magnitude};
use crate::number::special::is_prime;

/// Bits of both numbers from which the primes below each bound are tried.
const TRIALS: [(u64, u64); 2] = [(2048, 50), (8192, 1000)];
/// A number with more of those primes is like a factorial, and has larger ones too.
const MOST_PRIMES: usize = 6;

/// For each trial, the odd primes and their product.
static PRIMES: LazyLock<[(Vec<u64>, BigUint); 2]> = LazyLock::new(|| {
    TRIALS.map(|(_, bound)| {
        let primes: Vec<_> = (3..bound).filter(|n| is_prime(*n)).collect();
        let product = primes.iter().copied().product();
        (primes, product)
    })
});

fn residue(n: &BigUint, modulus: u64) -> u64 {
    (n % modulus).to_u64().unwrap_or(0)
}

/// A power of the prime that fills half a word.
fn high_power(prime: u64) -> u64 {
    prime.pow(u32::MAX.ilog(prime as u32))
}

/// `None` unless `b` has high powers of a few small primes, and `a` has none of them.
pub(super) fn gcd(a: &BigUint, b: &BigUint) -> Option<BigUint> {
    let twos = b.trailing_zeros()?;
    let bits = b.bits() - twos;
    let mut high = Vec::new();
    for (trial, (least_bits, _)) in TRIALS.into_iter().enumerate() {
        if high.is_empty() && bits.min(a.bits()) >= least_bits {
            let (primes, product) = &PRIMES[trial];
            let rest = div_rem_magnitudes(b, product).1;
            high.extend(primes.iter().copied().filter(|prime| residue(&rest, *prime) == 0));
            if high.len() > MOST_PRIMES {
                return None;
            }
            high.retain(|prime| residue(b, high_power(*prime)) == 0);
        }
    }
    let (mut shared, mut multiple) = (BigUint::from(1u8), BigUint::from(u8::from(!high.is_empty())));
    for prime in high {
        let power = high_power(prime);
        shared *= Some(gcd_words(power, residue(a, power))).filter(|common| *common < power)?;
        let exponent = (bits as f64 / (prime as f64).log2()) as u64 + 1;
        multiple = mul_magnitudes(&multiple, &pow_magnitude(&prime.into(), exponent));
    }
    multiple.trailing_zeros()?;
    // This gcd takes few steps if the rest of b is short.
    let odd = b >> twos;
    let smooth = gcd_magnitudes(&odd, &div_rem_magnitudes(&multiple, &odd).1);
    Some(gcd_magnitudes(a, &((div_rem_magnitudes(&odd, &smooth).0 * shared) << twos)))
}
