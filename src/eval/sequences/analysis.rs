//! The analysis whose values are formulas in the indices.

use std::cell::{Cell, RefCell};

use super::N;
use crate::base::Result;
use crate::eval::interpret::recurrence::Scope;
use crate::eval::value::symbolic::{
    Analysis, Connective, Contents, Finding, Indices, Operation, TermAt, cannot_tell,
};
use crate::eval::value::{Value, indexing};
use crate::holonomic::{Expression, Kind, Signs, open_index};
use crate::poly::{Polynomial, Variable};
use crate::syntax::tree::IndexedOperator;

pub(in crate::eval) enum Meaning {
    Number(Expression),
    /// 1 where it holds, and 0 elsewhere.
    Truth(Expression),
    List(Vec<Expression>),
}

#[derive(Default)]
pub(in crate::eval) struct Formulas {
    open_indices: Cell<usize>,
    /// The groups of functions whose rules are being read, the innermost last.
    pub scopes: RefCell<Vec<Scope>>,
}

/// A number, a quotient, a sequence, or a symbolic number.
pub(in crate::eval) fn formula(value: &Value) -> Result<Expression> {
    match value.clone().settle()? {
        Value::Number(number) if !number.is_residue() => Ok(number.into()),
        Value::Series(series) if series.modulus().is_none() => {
            series.exact()?.map(Expression::from).ok_or_else(cannot_tell)
        }
        Value::Sequence(own) => Ok(own),
        ref other if let Some(Meaning::Number(own)) = other.detail() => Ok(own.clone()),
        _ => Err(cannot_tell()),
    }
}

fn truth(value: &Value) -> Result<Expression> {
    match (value, value.detail()) {
        (Value::Truth(truth), _) if truth.up_to.is_none() => Ok(i64::from(truth.holds).into()),
        (_, Some(Meaning::Truth(test))) => Ok(test.clone()),
        _ => Err(cannot_tell()),
    }
}

fn at_formulas(polynomial: &Polynomial, images: &[(Variable, Expression)]) -> Result<Expression> {
    let Some(((variable, image), rest)) = images.split_first() else {
        return Ok(crate::poly::Quotient::from(polynomial.clone()).into());
    };
    let term = |(power, row): (i64, Polynomial)| at_formulas(&row, rest)?.mul(&image.pow(&power.into())?);
    Expression::sum(polynomial.rows(*variable).into_iter().map(term).collect::<Result<_>>()?)
}

pub(super) fn substitution(
    subject: &Value,
    variables: &[Variable],
    arguments: &[Value],
) -> Result<Expression> {
    let (subject, images) = (formula(subject)?, arguments.iter().map(formula).collect::<Result<Vec<_>>>()?);
    if let ([N], [image]) = (variables, &images[..])
        && let Some(image) = image.as_polynomial()
    {
        return subject.at(N, image.clone());
    }
    let quotient = subject.as_quotient()?.ok_or_else(cannot_tell)?;
    let images: Vec<_> = variables.iter().copied().zip(images).collect();
    at_formulas(quotient.numerator(), &images)?.div(&at_formulas(quotient.denominator(), &images)?)
}

/// `subject[indices]`, of which one may depend on an index.
fn entry(subject: &Value, indices: &[Value]) -> Result<Expression> {
    let fixed = indices
        .iter()
        .take_while(|index| !index.is_symbolic())
        .map(Value::to_exponent)
        .collect::<Result<Vec<_>>>()?;
    let (position, later) = indices[fixed.len()..].split_first().ok_or_else(cannot_tell)?;
    if let (Some(Meaning::List(items)), [_]) = (subject.detail(), indices) {
        return Expression::new(Kind::Item(items.clone(), formula(position)?));
    }
    if subject.is_symbolic() {
        return Err(cannot_tell());
    }
    let series = match indexing::index(subject.clone(), &fixed)?.into_operand()? {
        (Value::List(list), _) if list.as_series().is_none() => {
            let items = if later.is_empty() && list.ends()? {
                list.values("end")?
            } else {
                return Err(cannot_tell());
            };
            return Expression::new(Kind::Item(
                items.iter().map(formula).collect::<Result<_>>()?,
                formula(position)?,
            ));
        }
        (value @ (Value::List(_) | Value::Series(_) | Value::Number(_) | Value::Charted(_)), ring) => {
            value.to_series()?.in_ring(ring).by_first_variable()?
        }
        _ => return Err(cannot_tell()),
    };
    let column = match (later, series.ring().second()) {
        ([], _) => series,
        ([column], Some(second)) if !column.is_symbolic() => {
            Value::of_coefficient(series.coefficient_of(second, column.to_index()?)?)?
                .to_series()?
                .in_ring(series.ring().without(second))
                .by_first_variable()?
        }
        _ => return Err(cannot_tell()),
    };
    Expression::coefficient(&column, formula(position)?)
}

impl Formulas {
    /// Runs `work` with an index that is used nowhere around it.
    pub fn with_index<T>(&self, work: impl FnOnce(Variable) -> T) -> T {
        let depth = scopeguard::guard(self.open_indices.replace(self.open_indices.get() + 1), |depth| {
            self.open_indices.set(depth)
        });
        work(open_index(*depth))
    }
}

impl Analysis for Formulas {
    fn operate(&self, operation: Operation, operands: &[Value], _: Contents) -> Result<Finding> {
        let number = match (operation, operands) {
            (Operation::Add, [a, b]) => formula(a)?.add(&formula(b)?)?,
            (Operation::Multiply, [a, b]) => formula(a)?.mul(&formula(b)?)?,
            (Operation::Divide, [a, b]) => formula(a)?.div(&formula(b)?)?,
            (Operation::Power, [a, b]) => formula(a)?.pow(&formula(b)?)?,
            (Operation::Builtin(builtin), _) => {
                return super::builtins::call(builtin, operands).map(Finding::of);
            }
            (Operation::Index, [subject, indices @ ..]) => entry(subject, indices)?,
            (Operation::Substitute(variables), [subject, arguments @ ..]) => {
                substitution(subject, variables, arguments)?
            }
            (Operation::List, items) => {
                return Ok(Finding::of(Meaning::List(items.iter().map(formula).collect::<Result<_>>()?)));
            }
            (Operation::Compare(operator), [a, b]) => {
                let signs = [-1, 0, 1].map(|sign: i8| operator.holds_for(sign.cmp(&0)));
                return Ok(Finding::of(Meaning::Truth(formula(a)?.sub(&formula(b)?)?.test(Signs(signs))?)));
            }
            (Operation::Logic(connective), [first, ..]) => {
                let (yes, no, last) = (1.into(), 0.into(), truth(&operands[operands.len() - 1])?);
                let [then, otherwise] = match connective {
                    Connective::And => [&last, &no],
                    Connective::Or => [&yes, &last],
                    Connective::Not => [&no, &yes],
                };
                return Ok(Finding::of(Meaning::Truth(truth(first)?.choose(then, otherwise)?)));
            }
            (Operation::Choice, [test, then, rest @ ..]) => {
                let outside =
                    || Ok(Kind::Undefined(crate::base::Error::new("no rule gives this term")).into());
                truth(test)?.choose(&formula(then)?, &rest.first().map_or_else(outside, formula)?)?
            }
            // An equation for a term holds just when the term is itself less the difference of the sides.
            (Operation::Root, [term, difference]) => formula(term)?.sub(&formula(difference)?)?,
            _ => return Err(cannot_tell()),
        };
        Ok(Finding::of(Meaning::Number(number)))
    }

    fn reads_formulas(&self) -> bool {
        true
    }

    fn indexed(&self, operator: IndexedOperator, indices: &Indices, term: TermAt) -> Result<Finding> {
        let Indices::Between(Some(first), Some(last)) = indices else { return Err(cannot_tell()) };
        self.with_index(|index| {
            let term = formula(&term(Finding::of(Meaning::Number(index.into())))?)?;
            let whole = Expression::indexed(
                operator == IndexedOperator::Sum,
                index,
                [formula(first)?, formula(last)?, term],
            )?;
            Ok(Finding::of(Meaning::Number(whole)))
        })
    }
}
