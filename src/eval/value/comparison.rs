//! Comparisons, and truth that knows how far it was checked.

use std::cmp::Ordering;

use super::chart::{Chart, joint_chart};
use super::symbolic::Operation;
use crate::base::{Error, Result, budget, stack};
use crate::eval::Value;
use crate::eval::value::list::List;
use crate::eval::value::view::Truth;
use crate::number::Number;
use crate::poly::Variable;
use crate::series::{Agreement, Series};
use crate::syntax::tree::Comparison;

type Bound = Option<(Variable, i64)>;

fn tighter(a: Bound, b: Bound) -> Bound {
    a.into_iter().chain(b).min_by_key(|(_, order)| *order)
}

impl Truth {
    pub(in crate::eval) fn negated(self) -> Truth {
        Truth { holds: !self.holds, ..self }
    }

    pub(in crate::eval) fn is_surely(self, holds: bool) -> bool {
        self.holds == holds && self.up_to.is_none()
    }

    pub(in crate::eval) fn and(self, other: Truth) -> Truth {
        let surely_false = [self, other].into_iter().find(|truth| truth.is_surely(false));
        surely_false
            .unwrap_or(Truth { holds: self.holds && other.holds, up_to: tighter(self.up_to, other.up_to) })
    }
}

pub(crate) enum Equality {
    Equal(Bound),
    /// Where the values first differ, from the outside in, and how.
    Different {
        places: Vec<String>,
        detail: String,
    },
}

impl Equality {
    fn different(detail: String) -> Self {
        Self::Different { places: Vec::new(), detail }
    }

    /// Goes on to another part, which is at `place`, unless a difference is found already.
    fn then(&mut self, place: impl FnOnce() -> String, part: impl FnOnce() -> Result<Self>) -> Result<bool> {
        let Self::Equal(so_far) = self else { return Ok(false) };
        match stack::deeper(part)? {
            Self::Equal(bound) => *so_far = tighter(*so_far, bound),
            Self::Different { mut places, detail } => {
                places.insert(0, place());
                *self = Self::Different { places, detail };
            }
        }
        Ok(matches!(self, Self::Equal(_)))
    }
}

impl Comparison {
    pub(in crate::eval) fn holds_for(self, order: Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
        }
    }
}

#[inline]
pub(in crate::eval) fn compare(operator: Comparison, left: Value, right: Value) -> Result<Value> {
    if let (Value::Number(a), Value::Number(b)) = (&left, &right)
        && let (Some(a), Some(b)) = (a.to_i64(), b.to_i64())
    {
        return Ok(operator.holds_for(a.cmp(&b)).into());
    }
    compare_others(operator, left, right)
}

fn compare_others(operator: Comparison, left: Value, right: Value) -> Result<Value> {
    if let (Value::Symbolic(symbolic), _) | (_, Value::Symbolic(symbolic)) = (&left, &right) {
        return symbolic.trace.clone().operate(Operation::Compare(operator), &[left, right]);
    }
    [&left, &right].into_iter().try_for_each(super::counting::refuse_counted)?;
    if !matches!(operator, Comparison::Equal | Comparison::NotEqual) {
        return Ok(operator.holds_for(left.to_real()?.order(&right.to_real()?)?).into());
    }
    let truth = match (&left, &right) {
        (Value::Number(a), Value::Number(b)) => Truth { holds: a.equals(b)?, up_to: None },
        _ => match equality(left, right)? {
            Equality::Equal(up_to) => Truth { holds: true, up_to },
            Equality::Different { .. } => Truth { holds: false, up_to: None },
        },
    };
    Ok(Value::Truth(if operator == Comparison::Equal { truth } else { truth.negated() }))
}

pub(crate) fn equality(left: Value, right: Value) -> Result<Equality> {
    let plain = |same: bool, a: &dyn std::fmt::Display, b: &dyn std::fmt::Display| {
        Ok(if same { Equality::Equal(None) } else { Equality::different(format!("{a} against {b}")) })
    };
    match (left.settle()?, right.settle()?) {
        (Value::Number(a), Value::Number(b)) => plain(a.equals(&b)?, &a, &b),
        (a, b) if a.is_charted_matrix() || b.is_charted_matrix() => items(a.to_list()?, b.to_list()?),
        (a @ Value::Charted(_), b @ (Value::Charted(_) | Value::Series(_) | Value::Number(_)))
        | (a @ (Value::Series(_) | Value::Number(_)), b @ Value::Charted(_)) => {
            let chart = joint_chart(&[a.clone(), b.clone()], 0)?;
            of_series(&chart.series_of(&a)?, &chart.series_of(&b)?, &chart)
        }
        (a @ Value::Charted(_), b @ Value::List(_)) | (a @ Value::List(_), b @ Value::Charted(_)) => {
            items(a.to_list()?, b.to_list()?)
        }
        (Value::Text(a), Value::Text(b)) => plain(a == b, &a, &b),
        (Value::Truth(a), Value::Truth(b))
            if a.up_to.is_none() && b.up_to.is_none() || a.holds == b.holds =>
        {
            if a.holds == b.holds {
                Ok(Equality::Equal(tighter(a.up_to, b.up_to)))
            } else {
                plain(false, &a.holds, &b.holds)
            }
        }
        (Value::Matrix(a), Value::Matrix(b)) if (a.rows(), a.columns()) != (b.rows(), b.columns()) => plain(
            false,
            &format!("{} by {}", a.rows(), a.columns()),
            &format!("{} by {}", b.rows(), b.columns()),
        ),
        (a @ Value::Matrix(_), b @ Value::Matrix(_)) => items(a.to_list()?, b.to_list()?),
        (Value::Matrix(a), b @ (Value::Number(_) | Value::Series(_))) => {
            equality(Value::Matrix(a.clone()), crate::eval::value::matrices::of_same_shape(&b, &a)?.into())
        }
        (Value::List(a), Value::List(b)) if a.as_series().is_none() || b.as_series().is_none() => items(a, b),
        (Value::List(a), b @ Value::Number(_)) => items(a, [b].into_iter().collect()),
        (a @ Value::Number(_), Value::List(b)) => items([a].into_iter().collect(), b),
        (a, b)
            if [&a, &b]
                .iter()
                .all(|value| matches!(value, Value::Number(_) | Value::Series(_) | Value::List(_))) =>
        {
            let variable = [&a, &b]
                .into_iter()
                .find_map(|value| if let Value::Series(s) = value { Some(s.first_variable()) } else { None });
            let series = |value: &Value| match (value, variable) {
                (Value::List(list), Some(variable)) => {
                    list.to_series()?.substitute(&[(Variable::X, variable.into())])
                }
                _ => value.to_series(),
            };
            of_series(&series(&a)?, &series(&b)?, &Chart::default())
        }
        (Value::Symbolic(_), _) | (_, Value::Symbolic(_)) => Err(super::symbolic::cannot_tell()),
        (sequence @ Value::Sequence(_), _) | (_, sequence @ Value::Sequence(_)) => {
            Err(sequence.mismatch("a series"))
        }
        (a, b) => Err(Error::new(format!("cannot compare {} with {}", a.kind(), b.kind()))
            .with_help("both sides of `==` must be of one kind, and no function")),
    }
}

fn of_series(a: &Series, b: &Series, chart: &Chart) -> Result<Equality> {
    let first = a.variables().merged(b.variables()).first().unwrap_or(Variable::X);
    Ok(match a.compare_to(b, Series::COMPARED * chart.root(first))? {
        Agreement::Certain => Equality::Equal(None),
        Agreement::UpTo(variable, order) => {
            Equality::Equal(Some((variable, order.div_euclid(chart.root(variable)))))
        }
        Agreement::Differs { at, left, right } => {
            let power =
                |(variable, index): &(Variable, i64)| match Number::ratio(*index, chart.root(*variable)) {
                    whole if whole.is_integer() => format!("{variable}^{whole}"),
                    fraction => format!("{variable}^({fraction})"),
                };
            let monomial: Vec<_> = at.iter().map(power).collect();
            let places = vec![format!("the coefficient of {}", monomial.join("*"))];
            Equality::Different { places, detail: format!("{left} against {right}") }
        }
    })
}

/// Item by item, with zeros after the end of the shorter list.
fn items(mut a: List, mut b: List) -> Result<Equality> {
    let mut compared = Series::COMPARED as u64;
    for list in [&a, &b] {
        if list.ends()? {
            compared = compared.max(list.length()?.saturating_add(Series::COMPARED as u64));
        }
    }
    let mut equality = Equality::Equal(None);
    for position in 0..compared {
        budget::poll()?;
        let (left, right) = (a.pop()?, b.pop()?);
        if left.is_none() && right.is_none() {
            return Ok(equality);
        }
        let value =
            |item: Option<crate::eval::value::thunk::Thunk>| item.map_or(Ok(0.into()), |item| item.force());
        if !equality.then(|| format!("item {position}"), || self::equality(value(left)?, value(right)?))? {
            return Ok(equality);
        }
    }
    equality.then(String::new, || Ok(Equality::Equal(Some((Variable::X, compared as i64)))))?;
    Ok(equality)
}
