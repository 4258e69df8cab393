//! Each operation against num-bigint's or dashu's, on both sides of every cut-off.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use fastrand::Rng;
use num_traits::Signed;

use super::*;
use crate::base::ErrorKind;
use crate::base::budget::Watch;
use crate::number::kernel::lanes::on_each_instruction_set;

/// An integer of `bits` bits and either sign, often with the long runs that stress carries.
pub(crate) fn random_integer(rng: &mut Rng, bits: u64) -> BigInt {
    if bits == 0 {
        return BigInt::ZERO;
    }
    let style = rng.u8(..6);
    let words: Vec<u64> = (0..=bits / 64)
        .map(|_| match style {
            0 => u64::MAX,
            1 => [0, u64::MAX, 1][rng.usize(..3)],
            _ => rng.u64(..),
        })
        .collect();
    let mut magnitude = low_bits(&from_words(&words), bits);
    magnitude.set_bit(bits - 1, true);
    BigInt::from_biguint(if rng.bool() { Sign::Plus } else { Sign::Minus }, magnitude)
}

/// A size below `2^scale`, with every order of magnitude as likely.
fn random_bits(rng: &mut Rng, scale: f64) -> u64 {
    (rng.f64() * scale).exp2() as u64
}

fn random_sized(rng: &mut Rng, scale: f64) -> BigInt {
    let bits = random_bits(rng, scale);
    random_integer(rng, bits)
}

#[test]
fn products_match_plain_ones() {
    on_each_instruction_set(|| {
        let rng = &mut Rng::with_seed(1);
        for _ in 0..300 {
            let (a, b) = (random_sized(rng, 17.0), random_sized(rng, 17.0));
            let expected = &a * &b;
            assert_eq!(mul(&a, &b), expected);
            assert_eq!(mul(&a, &a), &a * &a);
            assert_eq!(product::transform_product(a.magnitude(), b.magnitude()), *expected.magnitude());
            if a.bits() <= TRANSFORM_BITS {
                assert_eq!(digits::schoolbook_product(a.magnitude(), b.magnitude()), *expected.magnitude());
            }
        }
        assert!(mul(&BigInt::ZERO, &random_integer(rng, 100_000)).is_zero());
    });
}

#[test]
fn products_on_two_threads_match_dashu() {
    on_each_instruction_set(|| {
        let rng = &mut Rng::with_seed(2);
        for (a, b) in [(1_600_000, 1_500_000), (4_000_000, 900_000), (3_000_000, TRANSFORM_BITS - 1)] {
            let (a, b) = (random_integer(rng, a).into_parts().1, random_integer(rng, b).into_parts().1);
            assert!(mul_magnitudes(&a, &b) == from_dashu(&(to_dashu(&a) * to_dashu(&b))));
        }
    });
}

#[test]
fn division_recovers_quotient_and_remainder() {
    let rng = &mut Rng::with_seed(3);
    for round in 0..600 {
        let divisor = random_sized(rng, 17.0) << if round % 5 == 0 { random_bits(rng, 14.0) } else { 0 };
        let rest = [BigInt::ZERO, divisor.abs() - 1, random_integer(rng, divisor.bits() - 1).abs()];
        let quotient = random_sized(rng, 17.0);
        let multiple = &quotient * &divisor;
        let remainder = &rest[round % 3] * multiple.signum();
        assert_eq!(div_rem(&(multiple + &remainder), &divisor), (quotient, remainder.clone()));
        assert_eq!(div_rem(&remainder, &divisor), (BigInt::ZERO, remainder));
    }
}

#[test]
fn gcds_match_plain_ones() {
    let rng = &mut Rng::with_seed(4);
    for _ in 0..500 {
        let common = random_sized(rng, 11.0) << rng.u8(..100);
        let (a, b) = (random_sized(rng, 13.0) * &common, random_sized(rng, 13.0) * &common);
        assert_eq!(gcd(&a, &b), a.gcd(&b));
        assert_eq!(gcd(&a, &common), common.abs());
        assert_eq!(gcd(&BigInt::ZERO, &b), b.abs());
    }
    for _ in 0..20 {
        let (common, bits) = (random_sized(rng, 17.0), HALF_GCD_BITS + rng.u64(..100_000));
        let (a, b) = (random_integer(rng, bits) * &common, random_integer(rng, bits - 3) * &common);
        let expected =
            from_dashu(&dashu_int::ops::Gcd::gcd(to_dashu(a.magnitude()), to_dashu(b.magnitude())));
        assert!(gcd(&a, &b) == expected.into());
    }
    let mersenne = |exponent: u32| (BigInt::one() << exponent) - 1;
    assert!(gcd(&mersenne(300_009), &mersenne(300_030)) == mersenne(300_009.gcd(&300_030)));
}

#[test]
fn roots_undo_powers() {
    let rng = &mut Rng::with_seed(5);
    for _ in 0..300 {
        let (base, degree) = (random_sized(rng, 12.0), random_bits(rng, 6.0) as u32);
        let power = pow(&base, degree.into());
        assert_eq!(power, base.pow(degree));
        assert_eq!(root(&power.abs(), degree), base.abs());
        assert_eq!(root(&(power.abs() - 1), degree), base.abs() - 1);
    }
    assert_eq!(root(&(BigInt::one() << 100_000), u32::MAX), BigInt::one());
    assert_eq!(pow(&BigInt::from(-1), u64::MAX), BigInt::from(-1));
    assert_eq!([0, 2].map(|exponent| pow(&BigInt::ZERO, exponent)), [BigInt::one(), BigInt::ZERO]);
}

#[test]
fn decimals_match_plain_ones() {
    let rng = &mut Rng::with_seed(6);
    let mut numbers: Vec<_> = (0..200).map(|_| random_sized(rng, 16.0)).collect();
    numbers.push(random_integer(rng, 900_000));
    for digits in [39, 198, 199, 200, 607, 608, 609, 1216, 1217, 4862, 4863, 4864, 4865, 9728, 9729] {
        numbers.extend([0, 1].map(|less| BigInt::from(10).pow(digits) - less));
    }
    for n in numbers {
        let digits = to_dashu(n.magnitude()).to_string();
        assert!(to_decimal(&n) == if n.is_negative() { format!("-{digits}") } else { digits.clone() });
        assert!(from_decimal(&format!("00{digits}")) == Some(n.abs()));
    }
    assert_eq!(["", "1_0", "-1", "١"].map(from_decimal), [None, None, None, None]);
}

#[test]
fn range_products_match_plain_ones() {
    for (low, high) in [(1, 0), (0, 5), (1, 1), (1, 64), (3, 67), (7, 21_000), (u64::MAX - 70, u64::MAX)] {
        assert!(range_product(low, high) == (low..=high).map(BigInt::from).product());
    }
}

#[test]
fn oversized_results_are_refused() {
    let huge = BigInt::one() << 100_000_000;
    let attempts: [&dyn Fn() -> BigInt; 3] =
        [&|| mul(&huge, &huge), &|| pow(&3.into(), u64::MAX), &|| range_product(1, u64::MAX)];
    for attempt in attempts {
        assert_eq!(budget::guarded(|| Ok(attempt().bits())).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn an_interrupt_stops_the_other_thread() {
    let watch = Watch { interrupt: Arc::new(AtomicBool::new(true)), ..Watch::default() };
    let endless = || -> () {
        loop {
            budget::checkpoint();
        }
    };
    assert_eq!(budget::watched(watch, || Ok(join(|| (), endless))).unwrap_err().kind(), ErrorKind::Stopped);
}

#[test]
fn gcds_with_growing_prime_powers_match_plain_ones() {
    let rng = &mut fastrand::Rng::with_seed(9);
    for base in [3, 21, 45, 1001, 1009, 1_000_000_007].map(BigInt::from) {
        let mut power = base.pow((2000 / base.bits()) as u32);
        for _ in 0..150 {
            power *= base.pow(rng.u32(..3)) * [1, 1, 3][rng.usize(..3)];
            let [shared, cofactor, other] =
                [rng.u64(1..30), rng.u64(1..20), 3000].map(|bits| random_integer(rng, bits));
            let a = (other * &shared * base.pow([0, 1, 5, 40, 200][rng.usize(..5)])) << rng.u32(..9);
            let b = (cofactor * &shared * &power) << rng.u32(..200);
            assert!(gcd(&a, &b) == num_integer::Integer::gcd(&a, &b));
        }
    }
}
