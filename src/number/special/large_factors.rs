//! Prime factors of integers of any size, by trial division and Lenstra's elliptic curves.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::factors::factorise;
use super::primes::primes_up_to;
use crate::base::{Error, ErrorKind, Limit, Result, budget};

const TRIAL_DIVISORS_BELOW: u64 = 1 << 16;
/// The giant step of the second stage.
const WHEEL: u64 = 210;

/// Miller and Rabin's test to twenty bases.
pub(crate) fn is_probable_prime(n: &BigUint) -> Result<bool> {
    let below = n - 1u8;
    let twos = below.trailing_zeros().unwrap_or(0);
    for base in primes_up_to(71)? {
        let mut power = BigUint::one();
        for bit in (0..below.bits()).rev() {
            budget::poll()?;
            let was_minus_one = bit < twos && power == below;
            if was_minus_one || bit + 1 == twos && power.is_one() {
                break;
            }
            power = &power * &power * if below.bit(bit) { base } else { 1 } % n;
            if bit == 0 {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// The primes of a positive number, ascending, with their exponents. Past 2^64 they are probable primes.
pub(crate) fn prime_factors(n: &BigUint) -> Result<Vec<(BigUint, u64)>> {
    let (mut rest, mut primes) = (n.clone(), Vec::new());
    for prime in primes_up_to(TRIAL_DIVISORS_BELOW)? {
        while rest.bits() > 64 && (&rest % prime).is_zero() {
            budget::poll()?;
            rest /= prime;
            primes.push(BigUint::from(prime));
        }
    }
    let mut parts = vec![rest];
    while let Some(part) = parts.pop() {
        if let Some(word) = part.to_u64() {
            let each = factorise(word)?.into_iter();
            primes.extend(
                each.flat_map(|(prime, power)| std::iter::repeat_n(BigUint::from(prime), power as usize)),
            );
        } else if is_probable_prime(&part)? {
            primes.push(part);
        } else {
            let factor = root_of(&part)?.map_or_else(|| by_curves(&part), Ok)?;
            parts.extend([part / &factor, factor]);
        }
    }
    primes.sort();
    Ok(primes.chunk_by(BigUint::eq).map(|run| (run[0].clone(), run.len() as u64)).collect())
}

/// A number of which it is a higher power.
fn root_of(n: &BigUint) -> Result<Option<BigUint>> {
    for degree in primes_up_to(n.bits() / 16)? {
        budget::look()?;
        let root = n.nth_root(degree as u32);
        if root.pow(degree as u32) == *n {
            return Ok(Some(root));
        }
    }
    Ok(None)
}

/// The coordinates X and Z.
type Point = [BigUint; 2];

/// A Montgomery curve, with (A + 2)/4 as a fraction.
struct Curve<'a> {
    modulus: &'a BigUint,
    quarter: [BigUint; 2],
}

impl<'a> Curve<'a> {
    /// Suyama's curve and a point on it.
    fn new(modulus: &'a BigUint, seed: u64) -> (Self, Point) {
        let (u, v) = (BigUint::from(seed * seed - 5), BigUint::from(4 * seed));
        let quarter =
            [(&v + modulus * &u - &u).pow(3) * (&u * 3u8 + &v) % modulus, u.pow(3) * &v * 16u8 % modulus];
        (Self { modulus, quarter }, [u.pow(3) % modulus, v.pow(3) % modulus])
    }

    fn mul(&self, a: &BigUint, b: &BigUint) -> BigUint {
        a * b % self.modulus
    }

    fn sub(&self, a: &BigUint, b: &BigUint) -> BigUint {
        if a >= b { a - b } else { a + self.modulus - b }
    }

    fn double(&self, [x, z]: &Point) -> Point {
        let [plus, minus] = [x + z, self.sub(x, z)].map(|part| self.mul(&part, &part));
        let (gap, scaled) = (self.sub(&plus, &minus), self.mul(&minus, &self.quarter[1]));
        [self.mul(&plus, &scaled), self.mul(&gap, &(&scaled + self.mul(&gap, &self.quarter[0])))]
    }

    fn add(&self, [x, z]: &Point, [other_x, other_z]: &Point, difference: &Point) -> Point {
        let (a, b) = (
            self.mul(&self.sub(x, z), &(other_x + other_z)),
            self.mul(&(x + z), &self.sub(other_x, other_z)),
        );
        let [plus, minus] = [&a + &b, self.sub(&a, &b)].map(|part| self.mul(&part, &part));
        [self.mul(&difference[1], &plus), self.mul(&difference[0], &minus)]
    }

    fn multiple(&self, point: &Point, factor: u64) -> Point {
        let step = |(low, high): (Point, Point), bit| match factor >> bit & 1 {
            1 => (self.add(&low, &high, point), self.double(&high)),
            _ => (self.double(&low), self.add(&low, &high, point)),
        };
        (0..factor.ilog2()).rev().fold((point.clone(), self.double(point)), step).0
    }

    /// A factor other than 1, if the order of the point modulo a prime is smooth but for one factor.
    fn factor(&self, mut point: Point, bound: u64) -> Result<Option<BigUint>> {
        let primes = primes_up_to(40 * bound)?;
        let (small, large) = primes.split_at(primes.partition_point(|prime| *prime <= bound));
        let shown = |value: &BigUint| Some(value.gcd(self.modulus)).filter(|common| !common.is_one());
        for run in small.chunks(8) {
            budget::look()?;
            point =
                run.iter().fold(point, |point, prime| self.multiple(&point, prime.pow(bound.ilog(*prime))));
            if let Some(common) = shown(&point[1]) {
                return Ok(Some(common));
            }
        }
        let babies: Vec<_> = (1..=WHEEL / 2).step_by(2).map(|factor| self.multiple(&point, factor)).collect();
        let (mut turns, stride, mut product) = (bound / WHEEL, self.multiple(&point, WHEEL), BigUint::one());
        let (mut giant, mut next) = (self.multiple(&stride, turns), self.multiple(&stride, turns + 1));
        for prime in large {
            budget::poll()?;
            while *prime > turns * WHEEL + WHEEL / 2 {
                (next, giant, turns) = (self.add(&next, &stride, &giant), next, turns + 1);
            }
            let baby = &babies[prime.abs_diff(turns * WHEEL) as usize / 2];
            product =
                self.mul(&product, &self.sub(&self.mul(&giant[0], &baby[1]), &self.mul(&baby[0], &giant[1])));
        }
        Ok(shown(&product))
    }
}

/// A proper factor of a composite number that is no power.
fn by_curves(n: &BigUint) -> Result<BigUint> {
    let words = n.bits().div_ceil(256);
    let curves = Limit::Search.get() / 2 / words;
    for count in 0..curves {
        let (curve, point) = Curve::new(n, count + 6);
        if let Some(factor) = curve.factor(point, 2 * WHEEL + 80 * count)?.filter(|factor| factor != n) {
            return Ok(factor);
        }
    }
    let digits = n.to_string().len();
    let message =
        format!("a composite part of {digits} digits is left: the limit is {curves} elliptic curves");
    Err(Error::of_kind(ErrorKind::Limit, message).with_help(Limit::Search.how_to_raise()))
}
