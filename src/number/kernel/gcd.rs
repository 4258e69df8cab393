//! The half-gcd: Euclid's steps on large integers, found from their leading bits.
//!
//! Every matrix here has determinant 1 or -1, so a step that the leading bits got wrong
//! costs time and cannot change the gcd.

use std::mem::swap;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use crate::base::budget;
use crate::number::integer::{div_rem, mul_unlimited as mul};

/// Leading bits left unreduced, so that the steps found hold for the whole numbers.
const SLACK: u64 = 2;

/// One of a pair of numbers, and the combination of the first pair that gives it.
struct Row {
    value: BigInt,
    cofactors: [BigInt; 2],
}

type Matrix = [[BigInt; 2]; 2];

fn combine(weights: &[BigInt; 2], a: &BigInt, b: &BigInt) -> BigInt {
    mul(&weights[0], a) + mul(&weights[1], b)
}

/// Takes `a >= b >= 0` to a pair in the same order with the same gcd, about a third shorter.
pub(crate) fn shorten(a: &BigInt, b: &BigInt) -> (BigInt, BigInt) {
    let dropped = a.bits() / 3;
    let [a, b] = halve(a >> dropped, b >> dropped).map(|weights| combine(&weights, a, b).abs());
    if a < b { (b, a) } else { (a, b) }
}

/// A matrix that takes `a >= b >= 0` to a pair of about half the length.
fn halve(a: BigInt, b: BigInt) -> Matrix {
    if let (Some(a), Some(b)) = (a.to_u128(), b.to_u128()) {
        return halve_words(a, b);
    }
    budget::abandon_on(budget::poll());
    let (bits, target) = (a.bits(), a.bits() / 2 + SLACK);
    let mut upper = Row { value: a, cofactors: [1.into(), 0.into()] };
    let mut lower = Row { value: b, cofactors: [0.into(), 1.into()] };
    while lower.value.bits() > target {
        let before = upper.value.bits();
        let leading = (2 * (before - target)).min((bits / 2 + 2 * SLACK).max(128));
        let dropped = before - leading;
        let matrix = halve(&upper.value >> dropped, &lower.value >> dropped);
        let [mut first, mut second] = matrix.map(|weights| {
            let value = combine(&weights, &upper.value, &lower.value);
            let cofactors = [0, 1].map(|k| combine(&weights, &upper.cofactors[k], &lower.cofactors[k]));
            if value.is_negative() {
                Row { value: -value, cofactors: cofactors.map(|c| -c) }
            } else {
                Row { value, cofactors }
            }
        });
        if first.value < second.value {
            swap(&mut first, &mut second);
        }
        if first.value < upper.value {
            (upper, lower) = (first, second);
            // The last few bits are left to the caller, for whom they are part of a longer step.
            if upper.value.bits() <= target + 32 {
                break;
            }
        } else {
            let (quotient, value) = div_rem(&upper.value, &lower.value);
            if value.bits() <= target {
                break;
            }
            let cofactors = [0, 1].map(|k| &upper.cofactors[k] - mul(&quotient, &lower.cofactors[k]));
            (upper, lower) = (lower, Row { value, cofactors });
        }
    }
    [upper.cofactors, lower.cofactors]
}

fn halve_words(mut a: u128, mut b: u128) -> Matrix {
    let floor = 1 << (u64::from(u128::BITS - a.leading_zeros()) / 2 + SLACK);
    let (mut upper, mut lower) = ([1i64, 0], [0i64, 1]);
    while b >= floor {
        let quotient = a / b;
        let remainder = a - quotient * b;
        if remainder < floor {
            break;
        }
        // A cofactor is at most the first `a` over the present `b`, so below 2^62.
        (upper, lower) = (lower, [0, 1].map(|k| upper[k] - quotient as i64 * lower[k]));
        (a, b) = (b, remainder);
    }
    [upper, lower].map(|row| row.map(BigInt::from))
}
