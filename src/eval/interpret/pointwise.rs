//! Whether a formula is a function of its argument's value, of the whole series, or of both.

use std::cell::Cell;
use std::rc::Rc;

use crate::base::{Result, error::attempt};
use crate::eval::value::application::apply;
use crate::eval::value::builtin::{Builtin, Nature};
use crate::eval::value::symbolic::{Analysis, Contents, Finding, Indices, Operation, TermAt, Trace, told};
use crate::eval::value::{Value, arithmetic};
use crate::poly::{Variable, Variables};
use crate::syntax::tree::IndexedOperator;

/// A root of a value may have another sign than the root of the series has at that point.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Roots {
    #[default]
    None,
    /// Each is of a series with a constant term, so the two agree near 0.
    OfUnits,
    Any,
}

/// What the text of a formula does with its parameters.
#[derive(Clone, Copy, Default)]
pub(super) struct Verdict {
    /// It differentiates, transforms or indexes something that depends on them.
    pub needs_series: bool,
    /// It tests, rounds or reduces something that depends on them.
    pub needs_value: bool,
    /// It does that to a series that has one of the variables from elsewhere.
    pub reduces_series: bool,
    /// Its value has one of the variables from elsewhere.
    pub keeps_variable: bool,
    pub roots: Roots,
    /// Whether the analysis came to the end of the text.
    pub is_complete: bool,
}

/// The mark of a value that depends on a parameter.
#[derive(Default)]
struct Dependent {
    /// Its value where all the parameters are 0.
    at_zero: Option<Value>,
    is_polynomial: bool,
}

struct Dependence {
    variables: Variables,
    verdict: Cell<Verdict>,
}

fn depends(value: &Value) -> bool {
    value.detail::<Dependent>().is_some()
}

fn is_dependent_scalar(value: &Value) -> bool {
    depends(value) && matches!(value, Value::Symbolic(symbolic) if symbolic.contents.depth == 0)
}

fn is_polynomial(value: &Value) -> bool {
    value.detail::<Dependent>().map_or(matches!(value, Value::Number(_)), |mark| mark.is_polynomial)
}

fn at_zero(value: &Value) -> Option<Value> {
    value
        .detail::<Dependent>()
        .map_or_else(|| value.plain_number().map(Value::Number), |mark| mark.at_zero.clone())
}

impl Dependence {
    fn note(&self, change: impl FnOnce(&mut Verdict)) {
        let mut verdict = self.verdict.get();
        change(&mut verdict);
        self.verdict.set(verdict);
    }

    fn has_variable(&self, contents: Contents) -> bool {
        contents.variables.iter().any(|variable| self.variables.contains(variable))
    }

    fn note_value_of(&self, operand: &Value) {
        if let (Value::Symbolic(symbolic), true) = (operand, depends(operand)) {
            self.note(|verdict| {
                verdict.needs_value = true;
                verdict.reduces_series |= self.has_variable(symbolic.contents);
            });
        }
    }

    fn note_terms_of(&self, operand: &Value) {
        self.note(|verdict| verdict.needs_series |= is_dependent_scalar(operand));
    }

    fn note_root_of(&self, base: &Value) {
        let is_unit =
            at_zero(base).and_then(|value| value.plain_number()).is_some_and(|number| !number.is_zero());
        if depends(base) {
            self.note(|verdict| {
                verdict.roots = verdict.roots.max(if is_unit { Roots::OfUnits } else { Roots::Any })
            });
        }
    }

    fn note_builtin(&self, builtin: &Builtin, operands: &[Value]) {
        for (position, operand) in operands.iter().enumerate().take(builtin.most_arguments) {
            match (builtin.nature, position) {
                // `sigma(1/(1 - x))` sums the terms of a series, and `sigma(x + 1)` the divisors of a number.
                (_, 0) if builtin.name == "sigma" && operands.len() == 1 && !is_polynomial(operand) => {
                    self.note_terms_of(operand)
                }
                (Nature::Analytic, _) if builtin.name == "sqrt" => self.note_root_of(operand),
                (Nature::Numeric, _) | (Nature::Polynomial, 1) | (Nature::Family, 0) => {
                    self.note_value_of(operand)
                }
                _ if builtin.reads_terms_at(position) => self.note_terms_of(operand),
                (Nature::List | Nature::Rest, 0) if builtin.name != "repeat" => self.note_value_of(operand),
                _ => {}
            }
        }
        // The results of a test follow the arguments.
        if builtin.signature.contains(" test ") {
            operands[builtin.arity..].iter().for_each(|result| self.note_value_of(result));
        }
    }
}

impl Analysis for Dependence {
    fn operate(&self, operation: Operation, operands: &[Value], _: Contents) -> Result<Finding> {
        use Operation::*;
        if !operands.iter().any(depends) {
            return Ok(Finding::Nothing);
        }
        match (operation, operands) {
            (Prime | Item | Substitute(_), [subject, ..]) => self.note_terms_of(subject),
            (ProductByTerms, _) => operands.iter().for_each(|operand| self.note_terms_of(operand)),
            (Index, [subject, indices @ ..]) => {
                self.note_terms_of(subject);
                indices.iter().for_each(|index| self.note_value_of(index));
            }
            (Compare(_) | Logic(_) | Test, _) => {
                operands.iter().for_each(|operand| self.note_value_of(operand))
            }
            (Builtin(builtin), _) => self.note_builtin(builtin, operands),
            (Power, [base, exponent])
                if exponent.plain_number().is_some_and(|number| !number.is_integer()) =>
            {
                self.note_root_of(base)
            }
            // A power of a number has no series.
            (Power, [base, exponent]) if !depends(base) && Contents::of(base)?.is_number() => {
                self.note_value_of(exponent)
            }
            _ => {}
        }
        let arithmetic = match operation {
            Add => arithmetic::add,
            Multiply => arithmetic::mul,
            Divide => arithmetic::div,
            Power => arithmetic::pow,
            _ => return Ok(Finding::of(Dependent::default())),
        };
        let (a, b) = (&operands[0], &operands[1]);
        // Beside the variable, a list is a series in x.
        if self.variables.contains(Variable::X) && (Contents::of(a)?.is_list() || Contents::of(b)?.is_list())
        {
            operands.iter().for_each(|operand| self.note_terms_of(operand));
        }
        let known = at_zero(a).zip(at_zero(b)).map(|(a, b)| attempt(arithmetic(a, b)));
        let stays_polynomial = is_polynomial(a)
            && if matches!(operation, Add | Multiply) {
                is_polynomial(b)
            } else {
                matches!(b, Value::Number(own) if own.is_integer() && own.is_positive())
            };
        Ok(Finding::of(Dependent { at_zero: known.transpose()?.flatten(), is_polynomial: stays_polynomial }))
    }

    fn indexed(&self, _: IndexedOperator, indices: &Indices, term: TermAt) -> Result<Finding> {
        indices.limits().for_each(|limit| self.note_value_of(limit));
        let is_dependent = depends(&term(Finding::Nothing)?) || indices.limits().any(depends);
        Ok(if is_dependent { Finding::of(Dependent::default()) } else { Finding::Nothing })
    }
}

/// Runs `call` on parameters that stand for `variables`. `are_numbers` says which of them are numbers.
pub(super) fn examine(
    variables: &[Variable],
    are_numbers: &[bool],
    call: impl FnOnce(&[Value]) -> Result<Value>,
) -> Result<Verdict> {
    let variables = variables.iter().fold(Variables::NONE, |all, one| all.merged((*one).into()));
    let dependence = Rc::new(Dependence { variables, verdict: Cell::default() });
    let trace = Trace::new(dependence.clone());
    let parameter = |is_number: &bool| {
        let contents =
            if *is_number { Contents::NUMBER } else { Contents::series(Variables::NONE, Variables::NONE) };
        trace.value(contents, Finding::of(Dependent { at_zero: Some(0.into()), is_polynomial: true }))
    };
    let value = call(&are_numbers.iter().map(parameter).collect::<Vec<_>>());
    let contents = attempt(told(value.and_then(|value| Contents::of(&value))))?.flatten();
    let keeps_variable = contents.is_some_and(|contents| dependence.has_variable(contents));
    Ok(Verdict { keeps_variable, is_complete: contents.is_some(), ..dependence.verdict.get() })
}

/// Whether it is a function that tests, rounds or reduces its argument, so that no series can stand for it.
pub(crate) fn needs_value(value: &Value) -> Result<bool> {
    let Value::Function(function) = value else { return Ok(false) };
    Ok(examine(&[], &vec![true; function.arity()], |parameters| apply(value, parameters))?.needs_value)
}
