//! Terms of a product of sequences of numbers.

use std::slice;

use super::cost::{Cost, Work};
use super::factor::{Element, Nonzero, Request, Weights};
use super::modular::{Modular, Target};
use super::sum::{Sum, dot};
use crate::base::budget;
use crate::number::Number;
use crate::number::kernel::field::Field;
use crate::number::kernel::lanes::vectorised;
use crate::number::kernel::primes::TWO_ADICITY;
use crate::number::kernel::relaxed::Relaxed;
use crate::number::kernel::transform::PARALLEL_LEN;

/// A relaxed term costs about as much as this many products of vectors.
const RELAXED_PRODUCTS: u64 = 300;

/// The profiles hold only entries `first`, `first + stride`, and so on; all others are zero.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Layout {
    first: [usize; 2],
    stride: usize,
    scaled: bool,
}

pub(crate) struct Cache {
    layout: Layout,
    modular: Modular<Relaxed>,
}

impl Element for Number {
    type Cache = Cache;

    fn zero() -> Self {
        Self::ZERO
    }

    fn numbers(&self) -> &[Number] {
        slice::from_ref(self)
    }

    fn from_numbers(mut numbers: Vec<Number>) -> Self {
        numbers.pop().unwrap_or(Self::ZERO)
    }

    fn map(&self, change: impl Fn(&Number) -> Number) -> Self {
        change(self)
    }

    fn zip(&self, other: &Self, combine: impl Fn(&Number, &Number) -> Number) -> Self {
        combine(self, other)
    }

    fn term(cache: &mut Option<Box<Cache>>, request: Request<Self>) -> Self {
        let supports = request.supports();
        let products = supports[0].len().min(supports[1].len()) as u64;
        if products == 0 {
            return Self::ZERO;
        }
        let layout = Layout {
            first: [request.left, request.right].map(|factor| factor.support[0].index),
            stride: num_integer::gcd(request.left.stride, request.right.stride).max(1),
            scaled: request.factorial.is_some(),
        };
        let distance = request.n.checked_sub(layout.first[0] + layout.first[1]);
        let Some(n) = distance.filter(|distance| distance % layout.stride == 0).map(|d| d / layout.stride)
        else {
            return Self::ZERO;
        };
        let work = Work { products, modular_products: (n as u64).min(RELAXED_PRODUCTS), outputs: 1 };
        let cost = Cost::new(&request, supports, work);
        if n >> TWO_ADICITY == 0
            && cost.may_repay_residues()
            && let Some(term) = modular_term(cache, &request, layout, n, products, cost)
        {
            return term;
        }
        direct_term(&request, supports)
    }
}

fn direct_term(request: &Request<Number>, supports: [&[Nonzero]; 2]) -> Number {
    let pairs = request.pairs(supports);
    let Some(total) = request.factorial else { return dot(pairs.map(|[a, b]| (&a.value, &b.value))) };
    let (mut sum, mut weights) = (Sum::default(), Weights::new(total));
    for [a, b] in pairs.filter(|[_, b]| !b.value.is_zero()) {
        sum.add_product(&(&a.value * &weights.get([a.factorial, b.factorial])), &b.value);
    }
    sum.finish()
}

/// Term `n` of the product of the entries that the layout keeps.
fn modular_term(
    cache: &mut Option<Box<Cache>>,
    request: &Request<Number>,
    layout: Layout,
    n: usize,
    products: u64,
    cost: Cost,
) -> Option<Number> {
    cache.take_if(|cache| cache.layout != layout);
    let fresh = || Box::new(Cache { layout, modular: Modular::new(request.is_square()) });
    let modular = &mut cache.get_or_insert_with(fresh).modular;
    for (side, factor) in [request.left, request.right].into_iter().enumerate().take(modular.sides()) {
        let profile = &mut modular.profiles[side];
        while profile.len <= n {
            let index = layout.first[side] + profile.len * layout.stride;
            let Some(entry) = factor.entries.get(index) else { break };
            budget::abandon_on(budget::poll());
            let usual = if layout.scaled { factor.usual_factorial(index) } else { 0 };
            profile.push(entry.value.numbers(), entry.factorial, usual);
        }
    }
    // The blocks of every size that divides `n` are multiplied now.
    let largest = (n & n.wrapping_neg()).min(n / 2);
    let (cycles, fills_cores) = (400 * largest as u64, largest > PARALLEL_LEN);
    let target = Target {
        n,
        factorial: request.factorial.unwrap_or(0),
        width: 1,
        products,
        cycles,
        fills_cores,
        reads_few: true,
        cost,
    };
    let mut term = Number::ZERO;
    modular.term(&target, slice::from_mut(&mut term), |relaxed, factors, residues| {
        residues[0] = vectorised!(simd => {
            let field = Field::new(simd, factors.group);
            field.store(relaxed.term(field, factors, n))
        });
    })?;
    Some(term)
}
