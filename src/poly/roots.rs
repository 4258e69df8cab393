//! The roots of a polynomial. The Gaussian rational ones are lifted from its roots modulo a small prime.
//!
//! A root times the leading coefficient is a Gaussian integer of bounded size, so it is the least
//! member of its class modulo a high enough power of a Gaussian prime.

use std::borrow::Cow;

use num_bigint::BigInt;
use num_integer::{Integer, Roots};
use num_traits::{One, Signed, Zero};

use super::evaluate::value_at;
use super::{Polynomial, Variable, dense};
use crate::base::{Error, Result, budget};
use crate::number::irrational::irrational_roots;
use crate::number::{Number, integer};

/// Each complex root once: the real ones ascending, and then the others. Beyond the second degree,
/// the coefficients must be rational multiples of one number.
pub(crate) fn all_roots(coefficients: &[Number]) -> Result<Vec<Number>> {
    let whole = Polynomial::from_dense(Variable::X, coefficients.to_vec()).normalised()?;
    if whole.variables().modulus().is_some() {
        return Err(Error::new("roots are found among the complex numbers, not among residues")
            .with_help("try each residue, as in `[k | k <- [0..6], p(k) == 0]`"));
    }
    let [mut rest, _, _] = whole.cancel(&whole.derivative(Variable::X))?;
    let mut found = if rest.is_gaussian() { roots(&rest.to_dense(Variable::X)?)? } else { Vec::new() };
    for root in &found {
        rest = rest.cofactor(&Polynomial::from_dense(Variable::X, vec![-root, Number::ONE]))?;
    }
    found.extend(other_roots(&rest)?);
    let (real, others): (Vec<_>, Vec<_>) = found.into_iter().partition(Number::is_real);
    let mut ascending = Vec::<Number>::new();
    for root in real {
        let mut place = ascending.len();
        while place > 0 && root.order(&ascending[place - 1])?.is_lt() {
            place -= 1;
        }
        ascending.insert(place, root);
    }
    Ok([ascending, others].concat())
}

/// For a squarefree polynomial in x. A quadratic factor gives its roots in radicals.
fn other_roots(polynomial: &Polynomial) -> Result<Vec<Number>> {
    /// The pairs of so many roots are tried for a rational sum and product.
    const MOST_PAIRED: usize = 24;
    let monic = polynomial.scale(&polynomial.highest_coefficient().inverse()?);
    let roots = match &monic.to_dense(Variable::X)?[..] {
        [_] => return Ok(Vec::new()),
        [constant, _] => return Ok(vec![-constant]),
        [constant, slope, _] => {
            let middle = slope * &Number::ratio(-1, 2);
            let gap = (&(&middle * &middle) - constant).power(&Number::ratio(1, 2))?;
            return Ok(vec![&middle - &gap, &middle + &gap]);
        }
        all if all.iter().all(Number::is_rational) => {
            let whole = monic.primitive()?.to_dense(Variable::X)?;
            irrational_roots(whole.iter().filter_map(Number::integer).map(Cow::into_owned).collect())?
        }
        _ => return Err(Error::new("beyond the second degree, roots need rational coefficients")),
    };
    for (position, a) in roots.iter().enumerate().filter(|_| roots.len() <= MOST_PAIRED) {
        if let Some(b) = roots[..position].iter().find(|b| (a + b).is_rational() && (a * b).is_rational()) {
            let factor = Polynomial::from_dense(Variable::X, vec![a * b, -&(a + b), Number::ONE]);
            return Ok([other_roots(&factor)?, other_roots(&monic.cofactor(&factor)?)?].concat());
        }
    }
    Ok(roots)
}

/// Each Gaussian rational root once, ordered by real and then by imaginary part. The coefficients
/// must be Gaussian rationals.
pub(crate) fn roots(coefficients: &[Number]) -> Result<Vec<Number>> {
    let whole = Polynomial::from_dense(Variable::X, coefficients.to_vec());
    let zeros = whole.valuation(Variable::X);
    let mut rest = whole.shift(Variable::X, -zeros)?;
    if rest.degree(Variable::X) > 1 {
        [rest, _, _] = rest.cancel(&rest.derivative(Variable::X))?;
    }
    let mut found = match &rest.to_dense(Variable::X)?[..] {
        [] | [_] => Vec::new(),
        [constant, slope] => vec![(-constant).divide(slope)?],
        squarefree => lifted_roots(&dense::over_common_denominator(squarefree)?.0)?,
    };
    found.extend((zeros > 0).then_some(Number::ZERO));
    let order = |a: Number, b: Number| a.compare(&b).unwrap_or(std::cmp::Ordering::Equal);
    found.sort_by(|a, b| order(a.re(), b.re()).then_with(|| order(a.im(), b.im())));
    Ok(found)
}

/// For a squarefree polynomial with Gaussian integer coefficients.
fn lifted_roots(f: &[Number]) -> Result<Vec<Number>> {
    let parts: Vec<_> = f.iter().map(dense::integer_parts).collect();
    let mut least = 100;
    let (mut ring, mut lifts) = loop {
        let ring = Residues::of_prime_from(least);
        if let Some(lifts) = simple_roots(&ring.image(&parts), &ring.modulus)? {
            break (ring, lifts);
        }
        least = u64::try_from(&ring.modulus).unwrap_or(least) * 9 / 8;
    };
    // Cauchy's bound, squared because the modulus is a norm.
    let needed_bits = 2 * parts.iter().flatten().map(BigInt::bits).max().unwrap_or(0) + 8;
    while !lifts.is_empty() && ring.modulus.bits() < needed_bits {
        ring = ring.squared();
        let image = ring.image(&parts);
        for lift in &mut lifts {
            lift.refine(&image, &ring.modulus)?;
        }
    }
    let (lead, lead_image) = (&f[f.len() - 1], &ring.image(&parts[f.len() - 1..])[0]);
    let terms: Vec<_> = (0..).zip(f).collect();
    let mut found = Vec::new();
    for lift in lifts {
        let scaled = ring.least_member(&integer::mul(&lift.root, lead_image));
        // A root's numerator divides the constant term, which rules out most others cheaply.
        if !scaled.is_zero() && (lead * &f[0]).divide(&scaled)?.denominator().is_one() {
            let candidate = scaled.divide(lead)?;
            if value_at(&terms, &candidate)?.is_zero() {
                found.push(candidate);
            }
        }
    }
    Ok(found)
}

/// The Gaussian integers modulo a power of a prime, which are the integers modulo its norm.
struct Residues {
    generator: Number,
    modulus: BigInt,
    imaginary_unit: BigInt,
}

impl Residues {
    fn of_prime_from(least: u64) -> Self {
        let is_prime = |p: u64| (2..=p.sqrt()).all(|divisor| !p.is_multiple_of(divisor));
        let two_squares =
            |p: u64| (1..=p.sqrt()).map(|a| (a, (p - a * a).sqrt())).find(|(a, b)| a * a + b * b == p);
        let (a, b) = (least..).filter(|&p| is_prime(p)).find_map(two_squares).unwrap_or((2, 1));
        let modulus = BigInt::from(a * a + b * b);
        let imaginary_unit = reduced(-BigInt::from(b).modinv(&modulus).unwrap_or_default() * a, &modulus);
        Self { generator: Number::from_parts((a as i64).into(), (b as i64).into()), modulus, imaginary_unit }
    }

    fn squared(&self) -> Self {
        let modulus = integer::mul(&self.modulus, &self.modulus);
        // Newton's step for i^2 + 1 = 0, in which 1/(2i) is -i/2.
        let i = &self.imaginary_unit;
        let twice = reduced(integer::mul(i, &(integer::mul(i, i) + 3)), &modulus);
        let imaginary_unit = if twice.is_even() { twice } else { twice + &modulus } >> 1;
        Self { generator: &self.generator * &self.generator, modulus, imaginary_unit }
    }

    fn image(&self, values: &[[BigInt; 2]]) -> Vec<BigInt> {
        values
            .iter()
            .map(|[re, im]| reduced(re + integer::mul(im, &self.imaginary_unit), &self.modulus))
            .collect()
    }

    fn least_member(&self, residue: &BigInt) -> Number {
        let residue = Number::from(reduced(residue.clone(), &self.modulus));
        let [re, im] = dense::integer_parts(&(&residue * &self.generator.conj())).map(|part| {
            let nearest = integer::div_rem(&(part.abs() + (&self.modulus >> 1)), &self.modulus).0;
            Number::from(nearest * part.signum())
        });
        &residue - &(&Number::from_parts(re, im) * &self.generator)
    }
}

fn reduced(value: BigInt, modulus: &BigInt) -> BigInt {
    let remainder = integer::div_rem(&value, modulus).1;
    if remainder.is_negative() { remainder + modulus } else { remainder }
}

/// A root, and the inverse of the derivative there to at least half its precision.
struct Lift {
    root: BigInt,
    inverse_slope: BigInt,
}

impl Lift {
    /// Newton's step, which doubles the precision.
    fn refine(&mut self, f: &[BigInt], modulus: &BigInt) -> Result<()> {
        let (mut value, mut slope) = (BigInt::zero(), BigInt::zero());
        for coefficient in f.iter().rev() {
            budget::poll()?;
            slope = reduced(integer::mul(&slope, &self.root) + &value, modulus);
            value = reduced(integer::mul(&value, &self.root) + coefficient, modulus);
        }
        let correction = 2 - integer::mul(&slope, &self.inverse_slope);
        self.inverse_slope = reduced(integer::mul(&self.inverse_slope, &correction), modulus);
        self.root = reduced(&self.root - integer::mul(&value, &self.inverse_slope), modulus);
        Ok(())
    }
}

/// All roots modulo the prime, or `None` if one is repeated or the degree drops.
fn simple_roots(f: &[BigInt], prime: &BigInt) -> Result<Option<Vec<Lift>>> {
    let word = |value: &BigInt| u64::try_from(value).unwrap_or(0);
    let (p, descending) = (word(prime), f.iter().rev().map(word).collect::<Vec<_>>());
    if descending[0] == 0 {
        return Ok(None);
    }
    let mut lifts = Vec::new();
    for point in 0..p {
        budget::poll()?;
        let step =
            |(value, slope), coefficient| ((value * point + coefficient) % p, (slope * point + value) % p);
        if let (0, slope) = descending.iter().fold((0, 0), step) {
            let Some(inverse_slope) = BigInt::from(slope).modinv(prime) else { return Ok(None) };
            lifts.push(Lift { root: point.into(), inverse_slope });
        }
    }
    Ok(Some(lifts))
}
