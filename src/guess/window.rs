//! The terms as one generating function: ordinary or exponential, and moved to a chosen index.

use super::names::Names;
use crate::base::{Result, budget};
use crate::number::Number;
use crate::number::reduction::{Reduction, reductions};
use crate::poly::spelling::power_of_x;

/// The most leading zeros that an equation is asked to explain.
const MOST_PADDING: i64 = 8;
/// Sequences that start further out are numbered from 0 in a recurrence.
const FURTHEST_INDEX: i64 = 10_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Weight {
    Ordinary,
    /// Each term is over the factorial of its index.
    Exponential,
}

#[derive(Clone, Copy)]
pub(super) struct Window<'a> {
    pub terms: &'a [Number],
    /// The index of the first term in this view.
    pub first: usize,
    pub weight: Weight,
    /// The true index less the index in this view.
    shift: i64,
    window: usize,
    /// A fit must have fewer unknowns than this.
    pub unknowns_bound: usize,
}

impl<'a> Window<'a> {
    /// `terms`, whose true indices run from `start`, numbered from `first`.
    pub fn padded(terms: &'a [Number], start: i64, first: i64, weight: Weight, window: usize) -> Self {
        Self {
            terms,
            first: first as usize,
            weight,
            shift: start - first,
            window,
            unknowns_bound: usize::MAX,
        }
    }

    /// With their true indices, where a recurrence can have those.
    pub fn indexed(terms: &'a [Number], start: i64, window: usize) -> Self {
        let first = if (0..=FURTHEST_INDEX).contains(&start) { start } else { 0 };
        Self::padded(terms, start, first, Weight::Ordinary, window)
    }

    /// With their true indices, then from 0, then from 1: a list does not say where it starts.
    pub fn paddings(terms: &'a [Number], start: i64, weight: Weight, window: usize) -> Vec<Self> {
        let true_start = Some(start).filter(|start| (0..=MOST_PADDING).contains(start));
        let firsts = true_start.into_iter().chain([0, 1].into_iter().filter(|&first| first != start));
        firsts.map(|first| Self::padded(terms, start, first, weight, window)).collect()
    }

    /// Other terms, numbered from `first`.
    pub fn with_terms<'b>(&self, terms: &'b [Number], first: usize) -> Window<'b> {
        Window::padded(terms, first as i64, first as i64, Weight::Ordinary, self.window)
    }

    /// The line that makes the series from the function of the terms.
    pub fn series_line(&self, names: &Names) -> String {
        format!("{} = {}", names.series, self.shifted(&format!("seq({})", names.term)))
    }

    pub fn with_fewer_unknowns_than(self, unknowns_bound: usize) -> Self {
        Self { unknowns_bound, ..self }
    }

    /// The terms that a fit may use.
    pub fn fitted(&self) -> &'a [Number] {
        &self.terms[..self.terms.len().min(self.window)]
    }

    /// The non-zero terms after those.
    pub fn further(&self) -> usize {
        self.terms[self.fitted().len()..].iter().filter(|term| !term.is_zero()).count()
    }

    /// The coefficients for the fitted terms, unless the prime hides one.
    pub fn image(&self, reduction: Reduction) -> Option<Vec<u64>> {
        let field = reduction.field;
        let reduce = |term: &Number| reduction.of(term).filter(|&image| image != 0 || term.is_zero());
        let mut image = self.fitted().iter().map(reduce).collect::<Option<Vec<_>>>()?;
        if self.weight == Weight::Exponential {
            let (first, end) = (self.first as u64, (self.first + image.len()) as u64);
            let mut weight = field.inverse((1..=end).fold(1, |product, n| field.mul(product, n)));
            for (n, value) in (first..end).rev().zip(image.iter_mut().rev()) {
                weight = field.mul(weight, n + 1);
                *value = field.mul(*value, weight);
            }
        }
        Some(image)
    }

    /// The image for each prime that has one.
    pub fn images(&self) -> impl Iterator<Item = (Reduction, Vec<u64>)> {
        reductions().filter_map(|reduction| Some((reduction, self.image(reduction)?)))
    }

    /// The coefficients for all terms, from x^0.
    pub fn coefficients(&self) -> Result<Vec<Number>> {
        let mut coefficients = vec![Number::ZERO; self.first];
        coefficients.extend_from_slice(self.terms);
        if self.weight == Weight::Exponential {
            let mut factorial = Number::ONE;
            for (n, coefficient) in (1..).zip(coefficients.iter_mut().skip(1)) {
                budget::poll()?;
                factorial = &factorial * &Number::from(n);
                *coefficient = coefficient.divide(&factorial)?;
            }
        }
        Ok(coefficients)
    }

    pub fn generating_function(&self) -> &'static str {
        match self.weight {
            Weight::Ordinary => "generating function",
            Weight::Exponential => "exponential generating function",
        }
    }

    /// `factor` moved to the true indices.
    pub fn shifted(&self, factor: &str) -> String {
        if self.shift == 0 { factor.to_owned() } else { format!("{}*{factor}", power_of_x(self.shift)) }
    }

    /// The line that `define` writes for this view's series, and any that leads from there to the terms.
    pub fn definitions(&self, names: &Names, define: impl FnOnce(&str) -> String) -> Vec<String> {
        let helper = &names.helper;
        let series = match self.weight {
            Weight::Ordinary if self.shift == 0 => return vec![define(&names.series)],
            Weight::Ordinary => self.shifted(helper),
            Weight::Exponential => self.shifted(&format!("e2o({helper})")),
        };
        vec![define(helper), format!("{} = {series}", names.series)]
    }

    /// The power of `x` that turns this view's series into the true one, if one does.
    pub fn plain_shift(&self) -> Option<i64> {
        (self.weight == Weight::Ordinary && self.shift >= 0).then_some(self.shift)
    }
}
