//! `mod(e, m)` and `Mod(e, m)`, where e is too large to write down: a huge power, or a far term.
//!
//! Reduction keeps sums and products. So where every part of e is whole, or for `Mod` has a residue,
//! computing on residues from the start gives the same.

use super::environment::Environment;
use super::expression::evaluate;
use super::group::Place;
use crate::base::{Error, Result, budget, error::attempt, stack};
use crate::eval::resolve::code::{Code, Kind};
use crate::eval::value::builtin::Builtin;
use crate::eval::value::{Value, arithmetic, indexing};
use crate::number::Number;
use crate::poly::far_term;
use crate::series::{Coefficient, Integrality};
use crate::syntax::tree::{ProductOperator, Sign};

/// A term this far past those at hand is worth a series of its own, which other terms cannot share.
const FAR: i64 = 20_000;

/// The value of the call, if it is one of the two and the short cut applies.
#[inline]
pub(super) fn reduced(
    builtin: &Builtin,
    operand: &Code,
    modulus: &Code,
    environment: &Environment,
) -> Result<Option<Value>> {
    let Some(integrality) = builtin.reduces.filter(|_| may_be_huge(operand, environment)) else {
        return Ok(None);
    };
    let modulus = evaluate(modulus, environment)?
        .plain_number()
        .filter(|modulus| modulus.is_integer() && modulus.is_positive());
    let Some(modulus) = modulus else { return Ok(None) };
    let residue = Residues { modulus: &modulus, integrality, environment }.of(operand)?;
    residue
        .map(|residue| if integrality == Integrality::Whole { lifted(residue) } else { Ok(residue) })
        .transpose()
}

/// The recurrence and the index, if this is a far term of a linear one whose argument is quick to read.
fn far_call(code: &Code, environment: &Environment) -> Option<(Place, i64)> {
    let Kind::Call(head, arguments) = &code.unmarked().kind else { return None };
    let (Kind::Defined(slot), [argument]) = (&head.kind, &arguments[..]) else { return None };
    let place = environment.place(*slot);
    let clauses =
        place.clauses().filter(|clauses| clauses.linear.is_some() && place.state().memo.is_idle())?;
    let Ok(Value::Number(index)) = evaluate(argument.is_plain_arithmetic().then_some(argument)?, environment)
    else {
        return None;
    };
    let index =
        index.to_i64().filter(|index| *index > FAR && place.start_of_leap(clauses, *index).is_some())?;
    Some((place, index))
}

fn may_be_huge(code: &Code, environment: &Environment) -> bool {
    let within = |part: &Code| stack::deeper_always(|| may_be_huge(part, environment));
    match &code.unmarked().kind {
        Kind::Power(..) | Kind::Index(..) => true,
        Kind::Call(..) => far_call(code, environment).is_some(),
        Kind::Builtin(builtin, _) => matches!(builtin.name, "factorial" | "fibonacci"),
        Kind::Sum(terms) => terms.iter().any(|(_, term)| within(term)),
        Kind::Product(first, factors) => within(first) || factors.iter().any(|(_, factor)| within(factor)),
        _ => false,
    }
}

fn lifted(residue: Value) -> Result<Value> {
    match residue {
        Value::Matrix(matrix) => Ok(matrix.map(|entry| Ok(entry.to_series()?.lift()?.into()))?.into()),
        number => Ok(number.to_number()?.lift().into()),
    }
}

struct Residues<'a> {
    modulus: &'a Number,
    integrality: Integrality,
    environment: &'a Environment,
}

macro_rules! known {
    ($residue:expr) => {
        match $residue? {
            Some(residue) => residue,
            None => return Ok(None),
        }
    };
}

impl Residues<'_> {
    /// A residue or a matrix of them.
    fn of(&self, code: &Code) -> Result<Option<Value>> {
        if !may_be_huge(code, self.environment) {
            return self.of_value(evaluate(code, self.environment)?);
        }
        let divides = self.integrality == Integrality::AtModulus;
        stack::deeper(|| match &code.unmarked().kind {
            Kind::Sum(terms) => {
                let mut sum = None;
                for (sign, term) in terms {
                    let term = known!(self.of(term));
                    let term = if *sign == Sign::Plus { term } else { arithmetic::neg(term)? };
                    sum =
                        Some(known!(attempt(sum.map_or(Ok(term.clone()), |sum| arithmetic::add(sum, term)))));
                }
                Ok(sum)
            }
            Kind::Product(first, factors) => {
                let mut product = known!(self.of(first));
                for (operator, factor) in factors {
                    if *operator != ProductOperator::Times && !(divides && operator.is_plain()) {
                        return Ok(None);
                    }
                    product =
                        known!(attempt(arithmetic::product(*operator, product, known!(self.of(factor)))));
                }
                Ok(Some(product))
            }
            Kind::Power(base, exponent) => {
                match self.whole(exponent)?.filter(|power| divides || !power.is_negative()) {
                    Some(exponent) => {
                        self.in_ring(attempt(arithmetic::pow(known!(self.of(base)), exponent.into())))
                    }
                    None => Ok(None),
                }
            }
            Kind::Index(subject, indices) => {
                let indices: Option<Vec<_>> =
                    indices.iter().map(|index| self.whole(index)).collect::<Result<_>>()?;
                indices.map_or(Ok(None), |indices| self.item(subject, &indices))
            }
            Kind::Call(..) => {
                let (place, index) = known!(Ok::<_, Error>(far_call(code, self.environment)));
                let reduce = |exact: &Number| {
                    exact.modulo(self.modulus).ok().filter(|_| divides || exact.is_integer())
                };
                let residue =
                    place.clauses().map(|clauses| place.leap(clauses, index, Some(&reduce))).transpose()?;
                self.in_ring(Ok(residue.flatten().map(Value::from)))
            }
            Kind::Builtin(builtin, arguments) => match known!(self.whole(&arguments[0])).to_i64() {
                Some(index @ FAR..) if builtin.name == "fibonacci" => {
                    let [above, below] = [[0, 1, 0], [1, -1, -1]].map(|part| part.map(|c| self.residue(c)));
                    self.in_ring(Ok(Some(far_term(&above, &below, index as u64)?.into())))
                }
                Some(count @ FAR..) => self.factorial(count).map(Some),
                _ => self.of_value(evaluate(code, self.environment)?),
            },
            _ => Ok(None),
        })
    }

    fn whole(&self, code: &Code) -> Result<Option<Number>> {
        Ok(evaluate(code, self.environment)?.plain_number().filter(Number::is_integer))
    }

    fn residue(&self, word: i64) -> Number {
        budget::or_abandon(Number::from(word).modulo(self.modulus))
    }

    /// An exact value, if it is integral.
    fn of_value(&self, value: Value) -> Result<Option<Value>> {
        let is_integral = |number: &Number| number.is_integer() || self.integrality == Integrality::AtModulus;
        let fits = match &value {
            Value::Number(number) => is_integral(number),
            Value::Matrix(matrix) => (0..matrix.rows())
                .flat_map(|row| matrix.row(row))
                .all(|entry| entry.as_number().is_some_and(is_integral)),
            _ => false,
        };
        self.in_ring(Ok(fits.then_some(value)))
    }

    /// A power 0 of a matrix has plain entries.
    fn in_ring(&self, value: Result<Option<Value>>) -> Result<Option<Value>> {
        attempt(match known!(value) {
            Value::Matrix(matrix) => matrix.map(|entry| entry.modulo(self.modulus)).map(Value::from),
            number => number.to_number().and_then(|number| number.modulo(self.modulus)).map(Value::from),
        })
    }

    fn item(&self, subject: &Code, indices: &[Number]) -> Result<Option<Value>> {
        if indices.len() == 2
            && may_be_huge(subject, self.environment)
            && let Some(matrix @ Value::Matrix(_)) = self.of(subject)?
        {
            return attempt(indexing::index(matrix, indices));
        }
        let subject = evaluate(subject, self.environment)?;
        if let (Value::Series(series), [index]) = (subject.clone().settle()?, indices)
            && let Some(index) = index.to_i64().filter(|_| series.ring().count() == 1)
            && series.distance_to(index)? > FAR
            && let Some(residues) = series.recomputed_modulo(self.modulus, self.integrality)?
            && let Coefficient::Number(residue) = residues.coefficient(index)?
        {
            return Ok(Some(residue.into()));
        }
        if matches!(subject.clone().settle()?, Value::Symbolic(_) | Value::Function(_)) {
            Ok(None)
        } else {
            self.of_value(indexing::index(subject, indices)?)
        }
    }

    fn factorial(&self, count: i64) -> Result<Value> {
        // From the modulus on, the product has it as a factor.
        if self.modulus.to_i64().is_some_and(|modulus| modulus <= count) {
            return Ok(self.residue(0).into());
        }
        crate::base::Limit::Length.check(count as u64 / 128)?;
        let product = (1..=count).try_fold(self.residue(1), |product, factor| {
            budget::poll().map(|()| &product * &self.residue(factor))
        });
        product.map(Value::from)
    }
}
