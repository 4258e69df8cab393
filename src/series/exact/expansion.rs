//! The terms of an exact quotient.

use num_integer::Integer;

use crate::base::Result;
use crate::poly::{Polynomial, Quotient, Variable};
use crate::series::ops::division;
use crate::series::{Coefficient, Node, Recipe, Term, View};

/// Up to this many terms, a polynomial multiplies and divides term by term, without a fast product.
pub(in crate::series) const FEW_TERMS: usize = 24;

/// The non-zero coefficients of the powers of `variable`, ascending.
pub(in crate::series) fn sparse(polynomial: &Polynomial, variable: Variable) -> Vec<(i64, Coefficient)> {
    if polynomial.variables().without(variable).first().is_none() {
        return polynomial.terms().map(|(powers, number)| (powers[0], number.clone().into())).collect();
    }
    polynomial.rows(variable).into_iter().map(|(exponent, row)| (exponent, row.into())).collect()
}

/// The polynomial with its exponents lowered by `shift` and divided by `stretch`.
pub(in crate::series) fn compressed(
    polynomial: &Polynomial,
    variable: Variable,
    shift: i64,
    stretch: i64,
) -> Result<Polynomial> {
    if (shift, stretch) == (0, 1) || polynomial.is_zero() {
        return Ok(polynomial.clone());
    }
    let rows = polynomial.rows(variable).into_iter();
    Polynomial::from_rows(variable, rows.map(|(exponent, row)| ((exponent - shift) / stretch, row)))
}

fn of_polynomial(polynomial: &Polynomial, variable: Variable) -> Result<View> {
    let terms = sparse(polynomial, variable);
    let end = terms.last().map_or(-1, |(exponent, _)| *exponent);
    let variables = polynomial.variables().union(variable.into())?;
    let mut node = Node::new(variables, 0, Recipe::Exact(polynomial.clone().into()), move |_, n| {
        let place = terms.binary_search_by_key(&n, |(exponent, _)| *exponent);
        Ok(place.map_or(Term::ZERO, |place| Term::plain(terms[place].1.clone())))
    });
    node.end = end;
    Ok(View::of(node))
}

/// The expansion of `quotient` by powers of `variable`. A series in x^k keeps only every kth term.
pub(in crate::series) fn expand(quotient: &Quotient, variable: Variable) -> Result<View> {
    let parts = [quotient.numerator(), quotient.denominator()];
    let shifts = parts.map(|part| part.valuation(variable));
    let gaps = parts.iter().zip(shifts).flat_map(|(part, shift)| {
        sparse(part, variable).into_iter().map(move |(exponent, _)| exponent - shift)
    });
    let stretch = gaps.fold(0, |stretch, gap| gap.gcd(&stretch)).max(1);
    let numerator = compressed(parts[0], variable, shifts[0], stretch)?;
    let denominator = compressed(parts[1], variable, shifts[1], stretch)?;
    let above = of_polynomial(&numerator, variable)?;
    let view = if denominator == Polynomial::one() {
        above
    } else {
        let variables = quotient.variables().union(variable.into())?;
        let below = of_polynomial(&denominator, variable)?;
        let recipe = Recipe::Exact(Quotient::new(numerator, denominator.clone())?);
        View::of(division::by_polynomial(above, &denominator, below, variables, recipe)?)
    };
    view.moved(shifts[0] - shifts[1], stretch)
}
