//! The diagonal of a series in several variables.

use std::collections::VecDeque;

use crate::base::{Limit, Result, budget};
use crate::number::Number;
use crate::poly::{Quotient, Variables};
use crate::series::{Coefficient, Recipe, Series, leading_variable};

impl Series {
    /// The terms with equal powers of all of `variables`, as a series in the first of those.
    pub fn diagonal(&self, variables: Variables) -> Result<Series> {
        let first = crate::series::leading_variable(variables);
        let (view, later) = (self.view_in(first)?, variables.without(first));
        let rest = later.iter().fold(self.variables(), Variables::without).merged(first.into());
        let diagonal = Self::computed(rest, view.start(), Recipe::Opaque, move |_, n| {
            view.term(n)?.map(|row| {
                let read = |row: &Coefficient, variable| {
                    row.map_if_known(|row| row.to_series()?.column(variable, n, None))
                };
                later.iter().try_fold(row.clone(), |row, variable| read(&row, variable))
            })
        });
        match self.as_quotient().and_then(Quotient::as_polynomial) {
            Some(polynomial) => diagonal.truncation(polynomial.degree(first) + 1),
            None if let Some(quotient) = self.exact()?.filter(|own| suits_box(own, variables)) => {
                diagonal.tabulated(4, move |length| by_box(&quotient, length).map(Some))
            }
            None => Ok(diagonal),
        }
    }
}

/// Whether it is a power series in just these variables.
fn suits_box(quotient: &Quotient, variables: Variables) -> bool {
    let starts_with_one =
        quotient.denominator().terms().next().is_some_and(|(powers, _)| powers.total_degree() == 0);
    starts_with_one && variables.count() > 1 && quotient.variables().with_modulus(None) == variables
}

/// Every term with all powers below `length` follows from earlier ones. Only the latest slices are kept.
fn by_box(quotient: &Quotient, length: usize) -> Result<Series> {
    let (variables, side) = (quotient.variables(), length as i64);
    let later = variables.count() - 1;
    let cells = (length as u64).saturating_pow(later as u32);
    Limit::Length.check(cells)?;
    let place =
        |powers: &[i64]| powers[1..=later].iter().fold(0, |place, power| place * length + *power as usize);
    let [above, below] = [quotient.numerator(), quotient.denominator()].map(|part| {
        let terms = part.terms_in(variables).into_owned().into_iter();
        terms.filter(|(powers, _)| powers.iter().all(|power| *power < side)).collect::<Vec<_>>()
    });
    let feedback: Vec<_> = below[1..].iter().map(|(powers, value)| (powers, place(powers), -value)).collect();
    let depth = feedback.iter().map(|(powers, ..)| powers[0] as usize).max().unwrap_or(0);
    let (mut earlier, mut terms) = (VecDeque::<Vec<Number>>::new(), Vec::new());
    for n in 0..side {
        let (mut slice, mut position) = (vec![Number::ZERO; cells as usize], vec![0; later]);
        above
            .iter()
            .filter(|(powers, _)| powers[0] == n)
            .for_each(|(powers, value)| slice[place(powers)] = value.clone());
        for cell in 0..slice.len() {
            budget::poll()?;
            let (before, from) = slice.split_at_mut(cell);
            for (powers, offset, weight) in &feedback {
                if powers[0] <= n && powers[1..].iter().zip(&position).all(|(step, own)| step <= own) {
                    let source = if powers[0] == 0 { &*before } else { &earlier[powers[0] as usize - 1] };
                    from[0].add_product(weight, &source[cell - offset]);
                }
            }
            for own in position.iter_mut().rev() {
                *own = (*own + 1) % side;
                if *own > 0 {
                    break;
                }
            }
        }
        terms.push(slice[place(&vec![n; later + 1])].clone().into());
        earlier.push_front(slice);
        earlier.truncate(depth);
    }
    Ok(Series::truncated(
        Variables::from(leading_variable(variables)).with_modulus(variables.modulus()),
        0,
        terms,
    ))
}
