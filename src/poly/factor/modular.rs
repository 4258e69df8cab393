//! Factors modulo a prime, by Cantor and Zassenhaus's method.

use crate::base::{Result, budget};
use crate::number::special::Field;
use crate::poly::gcd::dense::{Dense, add_multiple, div_rem, gcd, mul};

pub(super) fn product_modulo(field: Field, a: &[u64], b: &[u64], modulus: &[u64]) -> Result<Dense> {
    Ok(div_rem(field, mul(field, a, b)?, modulus)?.1)
}

fn power_modulo(field: Field, base: &[u64], exponent: u64, modulus: &[u64]) -> Result<Dense> {
    (0..=exponent.ilog2()).rev().try_fold(vec![1], |power, bit| {
        let square = product_modulo(field, &power, &power, modulus)?;
        if exponent >> bit & 1 == 1 { product_modulo(field, &square, base, modulus) } else { Ok(square) }
    })
}

fn monic(field: Field, polynomial: &[u64]) -> Dense {
    let mut scaled = Vec::new();
    add_multiple(field, &mut scaled, field.inverse(polynomial[polynomial.len() - 1]), polynomial);
    scaled
}

/// The two must be coprime.
pub(super) fn inverse_modulo(field: Field, value: Dense, modulus: &[u64]) -> Result<Dense> {
    let (mut rests, mut factors) =
        ([modulus.to_vec(), div_rem(field, value, modulus)?.1], [Vec::new(), vec![1]]);
    while rests[1].len() > 1 {
        let (quotient, rest) = div_rem(field, std::mem::take(&mut rests[0]), &rests[1])?;
        let step = mul(field, &quotient, &factors[1])?;
        add_multiple(field, &mut factors[0], field.prime - 1, &step);
        rests = [std::mem::take(&mut rests[1]), rest];
        factors.swap(0, 1);
    }
    mul(field, &factors[1], &[field.inverse(rests[1].first().copied().unwrap_or(1))])
}

/// The monic irreducible factors, each with its power.
pub(super) fn factors(field: Field, mut rest: Dense) -> Result<Vec<(Dense, i64)>> {
    let (mut factors, mut frobenius, mut degree) = (Vec::new(), vec![0, 1], 0);
    while rest.len() > 2 * (degree + 1) {
        budget::look()?;
        degree += 1;
        frobenius = power_modulo(field, &frobenius, field.prime, &rest)?;
        let mut difference = frobenius.clone();
        add_multiple(field, &mut difference, field.prime - 1, &[0, 1]);
        for factor in of_equal_degree(field, gcd(field, rest.clone(), difference)?, degree)? {
            let mut power = 0;
            while let (quotient, remainder) = div_rem(field, rest.clone(), &factor)?
                && remainder.is_empty()
            {
                (rest, power) = (quotient, power + 1);
            }
            factors.push((factor, power));
        }
    }
    factors.extend((rest.len() > 1).then(|| (monic(field, &rest), 1)));
    Ok(factors)
}

/// Splits a product of distinct factors of one degree. A test polynomial has a trace modulo each of them,
/// which is a square for about half.
fn of_equal_degree(field: Field, product: Dense, degree: usize) -> Result<Vec<Dense>> {
    let (mut waiting, mut done, mut state) = (vec![product], Vec::new(), 1u64);
    let mut random = || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 32) % field.prime
    };
    while let Some(product) = waiting.pop() {
        budget::look()?;
        if product.len() <= degree + 1 {
            done.extend((product.len() > 1).then(|| monic(field, &product)));
            continue;
        }
        let (mut conjugate, mut trace) = (Vec::new(), Vec::new());
        add_multiple(field, &mut conjugate, 1, &product[1..].iter().map(|_| random()).collect::<Vec<_>>());
        for _ in 0..degree {
            add_multiple(field, &mut trace, 1, &conjugate);
            conjugate = power_modulo(field, &conjugate, field.prime, &product)?;
        }
        let mut test = power_modulo(field, &trace, field.prime / 2, &product)?;
        add_multiple(field, &mut test, 1, &[1]);
        let part = gcd(field, product.clone(), test)?;
        waiting.extend([div_rem(field, product, &part)?.0, part]);
    }
    Ok(done)
}
