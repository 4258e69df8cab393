//! The type of a symbolic value: numbers or series, in which variables, and how deep in lists.

use super::{Operation, cannot_tell};
use crate::base::{Result, stack};
use crate::eval::value::Value;
use crate::eval::value::list::List;
use crate::poly::{Variable, Variables};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Contents {
    /// A truth value counts as a number.
    may_be_number: bool,
    may_be_series: bool,
    /// The variables that may occur.
    pub variables: Variables,
    /// Those, and the ones that have dropped out.
    pub ring: Variables,
    /// The most lists that lie around a number or a series. A matrix counts as two.
    pub depth: u8,
    pub is_matrix: bool,
}

impl Contents {
    pub const NUMBER: Self = Self {
        may_be_number: true,
        may_be_series: false,
        variables: Variables::NONE,
        ring: Variables::NONE,
        depth: 0,
        is_matrix: false,
    };

    pub fn series(variables: Variables, ring: Variables) -> Self {
        let [variables, ring] = [variables, ring].map(|all| all.with_modulus(None));
        Self { may_be_number: false, may_be_series: true, variables, ring, ..Self::NUMBER }
    }

    pub fn of(value: &Value) -> Result<Self> {
        match value.clone().into_operand()? {
            (Value::Symbolic(symbolic), _) => Ok(symbolic.contents),
            (Value::Number(_) | Value::Truth(_), ring) if ring.is_empty() => Ok(Self::NUMBER),
            (Value::Number(_), ring) => Ok(Self::series(Variables::NONE, ring)),
            (Value::Series(series), ring) => Ok(Self::series(series.variables(), ring)),
            (Value::Sequence(_), ring) => Ok(Self::series(ring, ring)),
            (Value::Charted(charted), _) => {
                let (inner, chart) = (Self::of(&charted.0)?, &charted.1);
                Ok(Self {
                    variables: chart.usual_all(inner.variables),
                    ring: chart.usual_all(inner.ring),
                    ..inner
                })
            }
            (Value::Dirichlet(series), _) => {
                let variables = series.variables().merged(Variable::S.into());
                Ok(Self::series(variables, variables))
            }
            (Value::List(list), _) => stack::deeper(|| Self::of_items(&list)).map(Self::in_list),
            (matrix @ Value::Matrix(_), _) => Ok(Self::of(&matrix.to_list()?.into())?.in_matrix()),
            _ => Err(cannot_tell()),
        }
    }

    fn of_items(list: &List) -> Result<Self> {
        if let Some(series) = list.as_series() {
            return Ok(Self::series(series.variables(), series.ring()).item());
        }
        let items = match list.is_known_numeric() {
            // The first item shows how deep the numbers lie.
            true => list.take(1)?,
            false if list.ends()? => list.values("end")?,
            false => return Err(cannot_tell()),
        };
        items.iter().for_each(|item| match item {
            Value::List(inner) if list.is_known_numeric() => inner.mark_numeric(),
            _ => {}
        });
        Ok(Self::any_of(&items.iter().map(Self::of).collect::<Result<Vec<_>>>()?))
    }

    pub fn is_number(self) -> bool {
        self.depth == 0 && !self.may_be_series
    }

    /// Whether a call of it is sure to substitute.
    pub fn is_series(self) -> bool {
        !self.is_matrix && (self.depth > 0 || !self.may_be_number)
    }

    pub fn is_list(self) -> bool {
        self.depth > 0 && !self.is_matrix
    }

    /// The same, where a list counts as a series in x.
    pub fn as_series(self) -> Self {
        let x = Variables::from(Variable::X);
        if self.is_list() { Self::series(self.variables.merged(x), self.ring.merged(x)) } else { self }
    }

    /// What is left of a series when a variable is given a number.
    pub(super) fn without(self, variable: Variable) -> Self {
        let ring = self.ring.without(variable);
        if ring.is_empty() { Self::NUMBER } else { Self::series(self.variables.without(variable), ring) }
    }

    pub fn or_number(self) -> Self {
        Self { may_be_number: true, ..self }
    }

    pub fn or(self, other: Self) -> Self {
        Self {
            may_be_number: self.may_be_number || other.may_be_number,
            may_be_series: self.may_be_series || other.may_be_series,
            variables: self.variables.merged(other.variables),
            ring: self.ring.merged(other.ring),
            depth: self.depth.max(other.depth),
            is_matrix: self.is_matrix || other.is_matrix,
        }
    }

    pub fn any_of(all: &[Self]) -> Self {
        all.iter().copied().reduce(Self::or).unwrap_or(Self::NUMBER)
    }

    /// One of several values. A list and a series in another variable would be indexed differently.
    pub fn one_of(all: &[Self]) -> Result<Self> {
        let any = Self::any_of(all);
        let is_odd =
            |one: &Self| one.depth != any.depth && (one.may_be_series || one.is_matrix != any.is_matrix);
        if all.iter().any(is_odd) { Err(cannot_tell()) } else { Ok(any) }
    }

    /// The result of arithmetic on the two.
    pub fn combined(self, other: Self) -> Result<Self> {
        let has_series = [self, other].iter().any(|operand| operand.depth == 0 && operand.may_be_series);
        let (a, b) = if has_series { (self.as_series(), other.as_series()) } else { (self, other) };
        if a.is_matrix && b.is_list() || a.is_list() && b.is_matrix {
            return Err(cannot_tell());
        }
        Ok(Self { may_be_number: a.may_be_number && b.may_be_number, ..a.or(b) })
    }

    pub fn in_list(self) -> Self {
        Self { depth: self.depth.saturating_add(1), is_matrix: false, ..self }
    }

    pub(super) fn in_matrix(self) -> Self {
        Self { depth: 2, is_matrix: true, ..self.or_number() }
    }

    /// An item of a list, a row of a matrix, or a coefficient of a series.
    pub fn item(self) -> Self {
        match (self.depth.checked_sub(1), self.ring.first(), self.ring.second()) {
            (Some(depth), ..) => Self { depth, is_matrix: false, ..self },
            (None, Some(first), Some(_)) => Self {
                may_be_number: self.may_be_number,
                ..Self::series(self.variables.without(first), self.ring.without(first))
            },
            _ => Self::NUMBER,
        }
    }

    fn substituted(self, filled: &[Variable], arguments: &[Self]) -> Result<Self> {
        if !self.is_series() && !self.is_number() {
            return Err(cannot_tell());
        }
        let (subject, without) = (self.as_series(), |all: Variables, one: &Variable| all.without(*one));
        let ring = filled.iter().fold(subject.ring, without);
        let rest = match ring.is_empty() {
            true => Self::NUMBER,
            false => Self::series(filled.iter().fold(subject.variables, without), ring),
        };
        arguments.iter().try_fold(rest, |all, argument| all.combined(argument.as_series()))
    }

    pub(super) fn after(operation: Operation, operands: &[Self]) -> Result<Self> {
        use Operation::*;
        match (operation, operands) {
            (Add | Multiply | Divide | Power | ProductByTerms, [a, b]) => a.combined(*b),
            (Index, [subject, indices @ ..]) => {
                Ok(indices.iter().fold(*subject, |subject, _| subject.item()))
            }
            (Substitute(filled), [subject, arguments @ ..]) => subject.substituted(filled, arguments),
            (Compare(_) | Logic(_) | Test, _) => Ok(Self::NUMBER),
            (Choice, [_, values @ ..]) => Self::one_of(values),
            (List, items) => Ok(Self::one_of(items)?.in_list()),
            (Item, [list]) => Ok(list.item()),
            _ => Self::one_of(operands),
        }
    }
}
