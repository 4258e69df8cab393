//! Terms of a product of sequences of polynomials.

use std::ops::Range;

use super::cost::{Cost, Work};
use super::factor::{Element, Nonzero, Request, Weights};
use super::modular::{Modular, Target};
use super::sum::{Sum, add_polynomial_product};
use crate::base::budget;
use crate::number::Number;
use crate::number::kernel::entries::by_chunk;
use crate::number::kernel::field::Field;
use crate::number::kernel::lanes::{Lanes, Simd, WIDE_TERMS, vectorised};
use crate::number::kernel::primes::TWO_ADICITY;
use crate::number::kernel::relaxed::Factors;
use crate::number::kernel::transform::{Transform, rounded_count};

pub(crate) struct Cache {
    scaled: bool,
    /// For each factor, its rows without the zeros at their ends.
    spans: [Vec<Span>; 2],
    modular: Modular<Spectra>,
}

#[derive(Clone)]
struct Span {
    /// The power of the first number.
    lowest: usize,
    /// Where the numbers are in the profile.
    numbers: Range<usize>,
}

impl Span {
    fn end(&self) -> usize {
        self.lowest + self.numbers.len()
    }
}

/// Two rows that meet in a term, with their indices.
type Pair<'a> = [(usize, &'a Span); 2];

fn trimmed(mut row: Vec<Number>) -> Vec<Number> {
    row.truncate(row.iter().rposition(|number| !number.is_zero()).map_or(0, |last| last + 1));
    row
}

impl Element for Vec<Number> {
    type Cache = Cache;

    fn zero() -> Self {
        Self::new()
    }

    fn numbers(&self) -> &[Number] {
        self
    }

    fn from_numbers(numbers: Vec<Number>) -> Self {
        numbers
    }

    fn map(&self, change: impl Fn(&Number) -> Number) -> Self {
        self.iter().map(change).collect()
    }

    fn zip(&self, other: &Self, combine: impl Fn(&Number, &Number) -> Number) -> Self {
        let zero = &Number::ZERO;
        let entry = |k| combine(self.get(k).unwrap_or(zero), other.get(k).unwrap_or(zero));
        trimmed((0..self.len().max(other.len())).map(entry).collect())
    }

    fn term(cache: &mut Option<Box<Cache>>, request: Request<Self>) -> Self {
        let supports = request.supports();
        let (mut products, mut width, mut pairs) = (0, 0, 0);
        let mut partners = supports[1].iter().rev().peekable();
        for a in supports[0] {
            while partners.next_if(|b| a.index + b.index > request.n).is_some() {}
            if let Some(b) = partners.next_if(|b| a.index + b.index == request.n) {
                let lengths =
                    request.left.entries[a.index].value.len() + request.right.entries[b.index].value.len();
                products += u64::from(a.count) * u64::from(b.count);
                (width, pairs) = (width.max(lengths as u64 - 1), pairs + 1);
            }
        }
        let modular_products = products.min(transform_products(pairs, width));
        let cost = Cost::new(&request, supports, Work { products, modular_products, outputs: width });
        if width >> TWO_ADICITY == 0
            && cost.may_repay_residues()
            && let Some(term) = modular_term(cache, &request, cost)
        {
            return trimmed(term);
        }
        trimmed(direct_term(&request, supports))
    }
}

/// What a term costs through the values of its rows, counted in products of vectors.
fn transform_products(pairs: u64, width: u64) -> u64 {
    (2 * pairs + 30) * width
}

fn direct_term(request: &Request<Vec<Number>>, supports: [&[Nonzero]; 2]) -> Vec<Number> {
    let (mut sums, mut weights) = (Vec::new(), request.factorial.map(Weights::new));
    for [a, b] in request.pairs(supports).filter(|[_, b]| b.value.iter().any(|number| !number.is_zero())) {
        let weight = weights.as_mut().map_or(Number::ONE, |weights| weights.get([a.factorial, b.factorial]));
        add_polynomial_product(&mut sums, &weight, &a.value, &b.value);
    }
    sums.into_iter().map(Sum::finish).collect()
}

fn modular_term(
    cache: &mut Option<Box<Cache>>,
    request: &Request<Vec<Number>>,
    cost: Cost,
) -> Option<Vec<Number>> {
    let (n, scaled, square) = (request.n, request.factorial.is_some(), request.is_square());
    cache.take_if(|cache| cache.scaled != scaled);
    let fresh = || Box::new(Cache { scaled, spans: Default::default(), modular: Modular::new(square) });
    let Cache { spans, modular, .. } = &mut **cache.get_or_insert_with(fresh);
    for (side, factor) in [request.left, request.right].into_iter().enumerate().take(modular.sides()) {
        for (index, row) in factor.entries.iter().enumerate().take(n + 1).skip(spans[side].len()) {
            budget::abandon_on(budget::poll());
            let end = row.value.iter().rposition(|number| !number.is_zero()).map_or(0, |last| last + 1);
            let lowest = row.value.iter().position(|number| !number.is_zero()).unwrap_or(0);
            let usual = if scaled { factor.usual_factorial(index) } else { 0 };
            let numbers = modular.profiles[side].push(&row.value[lowest..end], row.factorial, usual);
            spans[side].push(Span { lowest, numbers });
        }
    }
    let (left, right) = (&spans[0], &spans[modular.sides() - 1]);
    let rows = left.iter().enumerate().take(n + 1);
    let mut pairs: Vec<Pair> = rows.filter_map(|(i, a)| Some([(i, a), (n - i, right.get(n - i)?)])).collect();
    pairs.retain(|pair| pair.iter().all(|(_, span)| !span.numbers.is_empty()));
    let lengths = pairs.iter().map(|pair| pair.map(|(_, span)| span.numbers.len() as u64));
    let (products, direct) = lengths.fold((0, 0), |(most, all), [a, b]| (most + a.min(b), all + a * b));
    let width = pairs.iter().map(|[a, b]| a.1.end() + b.1.end() - 1).max()?;
    let by_values = transform_products(pairs.len() as u64, width as u64);
    let cycles = 4 * direct.min(by_values);
    let target = Target {
        n,
        factorial: request.factorial.unwrap_or(0),
        width,
        products,
        cycles,
        fills_cores: false,
        reads_few: false,
        cost,
    };
    let mut term = vec![Number::ZERO; width];
    modular.term(&target, &mut term, |spectra, factors, sums| {
        if by_values < direct {
            spectra.multiply(factors, square, &pairs, sums);
        } else {
            vectorised!(simd => multiply_directly(Field::new(simd, factors.group), factors, &pairs, sums));
        }
    })?;
    Some(term)
}

#[inline(always)]
fn multiply_directly<S: Simd>(field: Field<S>, factors: Factors, pairs: &[Pair], sums: &mut [Lanes]) {
    let mut additions = 0;
    for [(_, a), (_, b)] in pairs {
        let lowest = a.lowest + b.lowest;
        let (a, b) = ((factors.left, &a.numbers), (factors.right, &b.numbers));
        let ((shorter, short), (longer, long)) = if a.1.len() <= b.1.len() { (a, b) } else { (b, a) };
        for (k, index) in short.clone().enumerate() {
            let factor = field.multiplier(field.least(field.load(&shorter.get(index..index + 1)[0])));
            for part in by_chunk(long.clone()) {
                for (sum, entry) in
                    sums[lowest + k + part.start - long.start..].iter_mut().zip(&*longer.get(part))
                {
                    let base = field.simd.add(field.load(sum), field.prime);
                    *sum = field.store(field.mul_onto(base, field.load(entry), factor));
                }
            }
            additions += 1;
            if additions % WIDE_TERMS == 0 {
                reduce_each(field, sums);
            }
        }
    }
    reduce_each(field, sums);
}

#[inline(always)]
fn reduce_each<S: Simd>(field: Field<S>, sums: &mut [Lanes]) {
    for sum in sums {
        *sum = field.store(field.reduce_word(field.load(sum)));
    }
}

/// The values of the rows at the first `points` points of the transform, made as they are needed.
#[derive(Default)]
struct Spectra {
    points: usize,
    rows: [Vec<Vec<Lanes>>; 2],
}

impl Spectra {
    fn multiply(&mut self, factors: Factors, square: bool, pairs: &[Pair], sums: &mut [Lanes]) {
        let wanted = rounded_count(sums.len().max(4));
        if self.points < wanted {
            let points = wanted.next_multiple_of((wanted.next_power_of_two() / 8).max(4));
            *self = Self { points, ..Self::default() };
        }
        let (len, right) = (self.points.next_power_of_two(), usize::from(!square));
        let transform = Transform::new(factors.group, len);
        let mut values = vec![Lanes::ZERO; len];
        for [a, b] in pairs {
            for (side, entries, (index, span)) in [(0, factors.left, a), (right, factors.right, b)] {
                let rows = &mut self.rows[side];
                rows.resize_with(rows.len().max(index + 1), Vec::new);
                if rows[*index].is_empty() {
                    budget::abandon_on(budget::poll());
                    values[..span.lowest].fill(Lanes::ZERO);
                    entries.copy_to(span.numbers.start, &mut values[span.lowest..span.end()]);
                    transform.forward(&mut values, span.end(), self.points);
                    rows[*index] = values[..self.points].to_vec();
                }
            }
        }
        let distinct = if square { &pairs[..pairs.len().div_ceil(2)] } else { pairs };
        let rows: Vec<_> =
            distinct.iter().map(|[a, b]| (&self.rows[0][a.0][..], &self.rows[right][b.0][..])).collect();
        values[..wanted].fill(Lanes::ZERO);
        let (twice, once) = rows.split_at(pairs.len() - distinct.len());
        vectorised!(simd => {
            let (field, sums) = (Field::new(simd, factors.group), &mut values[..wanted]);
            field.add_entrywise(sums, twice);
            field.double_each(sums);
            field.add_entrywise(sums, once);
        });
        transform.inverse(&mut values, wanted);
        sums.copy_from_slice(&values[..sums.len()]);
        vectorised!(simd => {
            let field = Field::new(simd, factors.group);
            field.scale_each(sums, field.reciprocal_of_two_to(len.ilog2()));
        });
    }
}
