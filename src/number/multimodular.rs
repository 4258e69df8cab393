//! Determinants and characteristic polynomials of rational matrices, from their residues.
//!
//! Hadamard's bound says how many primes are needed. Eight are worked on at once, with the same pivots. Where no
//! pivot serves all eight, the answer is `None`, and the caller takes the exact route.

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::convolution::widened;
use super::kernel::digits;
use super::kernel::field::Field;
use super::kernel::lanes::{Lanes, Simd, WIDE_TERMS, vectorised};
use super::kernel::primes::Group;
use super::kernel::remainder::Basis;
use super::special::map_shared;
use super::{Number, integer};
use crate::base::{Result, budget};

/// Products of vectors from which the work is shared among the cores.
const HEAVY_WORK: usize = 1 << 19;

type Rows = Vec<Vec<Lanes>>;

fn common_denominator(numbers: &[Number]) -> BigInt {
    numbers
        .iter()
        .fold(BigInt::one(), |common, number| widened(&common, &number.denominator()).unwrap_or(common))
}

fn times(row: &[Number], factor: &BigInt) -> Option<Vec<BigInt>> {
    let factor = Number::from(factor.clone());
    row.iter().map(|entry| Some((entry * &factor).integer()?.into_owned())).collect()
}

/// The entries come row after row.
pub(crate) fn determinant(entries: &[Number], order: usize) -> Result<Option<Number>> {
    let scales: Vec<_> = entries.chunks(order).map(common_denominator).collect();
    let rows = entries.chunks(order).zip(&scales).map(|(row, scale)| times(row, scale));
    let Some(rows) = rows.collect::<Option<Vec<_>>>() else { return Ok(None) };
    let found = from_residues(&rows, |group, residues| {
        vectorised!(simd => eliminate(Field::new(simd, group), residues)).map(|value| vec![value])
    })?;
    let scale = scales.iter().fold(BigInt::one(), |product, scale| integer::mul(&product, scale));
    Ok(found.map(|mut only| Number::ratio(only.remove(0), scale)))
}

/// The coefficients of `det(x I - M)`, lowest power first.
pub(crate) fn characteristic(entries: &[Number], order: usize) -> Result<Option<Vec<Number>>> {
    let scale = common_denominator(entries);
    let Some(rows) = entries.chunks(order).map(|row| times(row, &scale)).collect::<Option<Vec<_>>>() else {
        return Ok(None);
    };
    let found = from_residues(&rows, |group, mut residues| {
        vectorised!(simd => {
            let field = Field::new(simd, group);
            to_hessenberg(field, &mut residues)?;
            Some(of_hessenberg(field, &residues))
        })
    })?;
    let scaled = |(power, whole)| Number::ratio(whole, integer::pow(&scale, (order - power) as u64));
    Ok(found.map(|coefficients| coefficients.into_iter().enumerate().map(scaled).collect()))
}

/// Integers that are sums of principal minors, and so less than the product of 1 + the length of each row.
fn from_residues(
    rows: &[Vec<BigInt>],
    work: impl Fn(&'static Group, Rows) -> Option<Vec<Lanes>> + Sync,
) -> Result<Option<Vec<BigInt>>> {
    let length = |row: &Vec<BigInt>| {
        let squares: BigInt = row.iter().map(|entry| integer::mul(entry, entry)).sum();
        // (1 + r)^2 is at most 2 + 2r^2.
        (squares + 1u8).bits() + 1
    };
    let bits = rows.iter().map(length).sum::<u64>().div_ceil(2);
    let Some(groups) = Basis::groups_for(bits + 1) else { return Ok(None) };
    let unpacked = |entry: &BigInt| {
        let mut own = Vec::new();
        digits::append(&mut own, entry.magnitude());
        (entry.is_negative(), own)
    };
    let rows: Vec<Vec<_>> = rows.iter().map(|row| row.iter().map(unpacked).collect()).collect();
    let images = map_shared(groups, groups * rows.len().pow(3) >= HEAVY_WORK, |index| {
        let group = Group::get(index);
        Ok(work(group, vectorised!(simd => residues(Field::new(simd, group), &rows))))
    })?;
    let Some(images) = images.into_iter().collect::<Option<Vec<_>>>() else { return Ok(None) };
    let basis = Basis::get(groups);
    let value =
        |place| basis.integer(&mut images.iter().map(|image: &Vec<_>| image[place]).collect::<Vec<_>>());
    Ok(Some((0..images[0].len()).map(value).collect()))
}

#[inline(always)]
fn residues<S: Simd>(field: Field<S>, rows: &[Vec<(bool, Vec<u64>)>]) -> Rows {
    let mut residues = vec![vec![Lanes::ZERO; rows.len()]; rows.len()];
    for (out, (is_negative, digits)) in residues.iter_mut().flatten().zip(rows.iter().flatten()) {
        let size = field.residue(digits);
        *out = field.store(if *is_negative { field.sub(field.zero, size) } else { size });
    }
    residues
}

#[inline(always)]
fn add_multiple<S: Simd>(field: Field<S>, sums: &mut [Lanes], factor: S::Vector, terms: &[Lanes]) {
    let factor = field.multiplier(field.least(factor));
    for (sum, term) in sums.iter_mut().zip(terms) {
        let base = field.simd.add(field.load(sum), field.prime);
        *sum = field.store(field.fold(field.mul_onto(base, field.load(term), factor)));
    }
}

enum Pivot<V> {
    /// Its place among the rows, and its inverse.
    Found(usize, V),
    AllZero,
}

#[inline(always)]
fn pivot<S: Simd>(field: Field<S>, rows: &[Vec<Lanes>], column: usize) -> Option<Pivot<S::Vector>> {
    budget::checkpoint();
    let mut is_zero = true;
    for (place, row) in rows.iter().enumerate() {
        let entry = field.load(&row[column]);
        if let Some(inverse) = field.invert(entry) {
            return Some(Pivot::Found(place, inverse));
        }
        is_zero &= field.store(field.least(entry)) == Lanes::ZERO;
    }
    is_zero.then_some(Pivot::AllZero)
}

#[inline(always)]
fn eliminate<S: Simd>(field: Field<S>, mut rows: Rows) -> Option<Lanes> {
    let mut product = field.one();
    for column in 0..rows.len() {
        let Pivot::Found(place, inverse) = pivot(field, &rows[column..], column)? else {
            return Some(Lanes::ZERO);
        };
        rows.swap(column, column + place);
        let (upper, lower) = rows.split_at_mut(column + 1);
        product = field.mul(product, field.load(&upper[column][column]));
        if place > 0 {
            product = field.sub(field.zero, product);
        }
        for row in lower {
            let factor = field.sub(field.zero, field.mul(field.load(&row[column]), inverse));
            add_multiple(field, &mut row[column + 1..], factor, &upper[column][column + 1..]);
        }
    }
    Some(field.store(product))
}

/// A similar matrix with zeros below the subdiagonal.
#[inline(always)]
fn to_hessenberg<S: Simd>(field: Field<S>, rows: &mut Rows) -> Option<()> {
    for next in 1..rows.len() {
        let column = next - 1;
        let Pivot::Found(place, inverse) = pivot(field, &rows[next..], column)? else { continue };
        rows.swap(next, next + place);
        rows.iter_mut().for_each(|row| row.swap(next, next + place));
        let (upper, lower) = rows.split_at_mut(next + 1);
        let mut factors = Vec::with_capacity(lower.len());
        for row in lower.iter_mut().rev() {
            let factor = field.mul(field.load(&row[column]), inverse);
            add_multiple(field, &mut row[column..], field.sub(field.zero, factor), &upper[next][column..]);
            factors.push(field.store(factor));
        }
        for row in rows.iter_mut() {
            let mut sum = field.load(&row[next]);
            for (entries, factors) in row[next + 1..].chunks(WIDE_TERMS).zip(factors.rchunks(WIDE_TERMS)) {
                sum = field.add(sum, field.diagonal(entries, factors));
            }
            row[next] = field.store(sum);
        }
    }
    Some(())
}

/// The polynomial of each leading submatrix follows from those before it, by expanding its last column.
#[inline(always)]
fn of_hessenberg<S: Simd>(field: Field<S>, rows: &Rows) -> Vec<Lanes> {
    let mut polynomials = vec![vec![field.store(field.one())]];
    for last in 0..rows.len() {
        budget::checkpoint();
        let mut next = [&[Lanes::ZERO], &polynomials[last][..]].concat();
        let mut chain = field.sub(field.zero, field.one());
        for row in (0..=last).rev() {
            add_multiple(field, &mut next, field.mul(chain, field.load(&rows[row][last])), &polynomials[row]);
            if row > 0 {
                chain = field.mul(chain, field.load(&rows[row][row - 1]));
            }
        }
        polynomials.push(next);
    }
    polynomials.swap_remove(rows.len())
}
