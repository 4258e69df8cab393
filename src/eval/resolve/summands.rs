//! The factors of the term of a sum, and how each depends on the index.

use std::rc::Rc;

use super::code::{Code, Kind, Level};
use crate::base::stack::deeper_always;
use crate::eval::value::Value;
use crate::syntax::tree::{ProductOperator, Sign};

/// A higher power is one factor.
const HIGHEST_POWER: i64 = 32;

pub(in crate::eval) struct Factor {
    pub code: Rc<Code>,
    pub power: i64,
    pub form: Form,
}

/// The parts that it names are linear in the index, but for the base of a power, which is free of it.
pub(in crate::eval) enum Form {
    Constant,
    Linear,
    Factorial(Rc<Code>),
    Binomial(Rc<Code>, Rc<Code>),
    Power(Rc<Code>, Rc<Code>),
    Other,
}

/// What a value follows, of an outer counter n and the index k.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::eval) enum Dependence {
    Neither,
    Outer,
    Index,
    Difference,
    Both,
}

impl Code {
    fn as_word(&self) -> Option<i64> {
        if let Kind::Constant(Value::Number(number)) = &self.unmarked().kind { number.to_i64() } else { None }
    }

    pub(in crate::eval) fn factors(self: &Rc<Self>, index: Level) -> Vec<Factor> {
        let mut factors = Vec::new();
        self.collect_factors(1, index, &mut factors);
        factors
    }

    fn collect_factors(self: &Rc<Self>, power: i64, index: Level, factors: &mut Vec<Factor>) {
        let is_linear = |code: &Code| code.degree(index).is_some_and(|degree| degree <= 1);
        let form = match &self.kind {
            _ if self.degree(index) == Some(0) => Form::Constant,
            Kind::Product(first, rest)
                if let (Kind::Local(_), [(ProductOperator::Over, second)]) = (&first.kind, &rest[..])
                    && matches!(second.kind, Kind::Local(own) if own == index) =>
            {
                Form::Other
            }
            // A divisor stays whole, so that dividing by zero inside it is still an error.
            Kind::Product(first, rest)
                if rest.iter().all(|(operator, _)| {
                    *operator == ProductOperator::Times || operator.is_plain() && power > 0
                }) =>
            {
                let signs = rest
                    .iter()
                    .map(|(operator, code)| (code, if *operator == ProductOperator::Over { -1 } else { 1 }));
                return [(first, 1)].into_iter().chain(signs).for_each(|(code, sign)| {
                    deeper_always(|| code.collect_factors(sign * power, index, factors));
                });
            }
            Kind::Power(base, exponent)
                if let Some(times @ 1..=HIGHEST_POWER) = exponent.as_word()
                    && (times * power).abs() <= HIGHEST_POWER =>
            {
                return deeper_always(|| base.collect_factors(times * power, index, factors));
            }
            Kind::Power(base, exponent) if base.degree(index) == Some(0) && is_linear(exponent) => {
                Form::Power(Rc::clone(base), Rc::clone(exponent))
            }
            Kind::Builtin(builtin, arguments) if arguments.iter().all(|argument| is_linear(argument)) => {
                match (builtin.name, &arguments[..]) {
                    ("factorial", [count]) => Form::Factorial(Rc::clone(count)),
                    ("binomial", [top, bottom]) => Form::Binomial(Rc::clone(top), Rc::clone(bottom)),
                    _ => Form::Other,
                }
            }
            _ if self.degree(index) == Some(1) => Form::Linear,
            _ => Form::Other,
        };
        factors.push(Factor { code: Rc::clone(self), power, form });
    }

    /// A bound on its degree as a polynomial in the local of this level.
    fn degree(&self, level: Level) -> Option<u32> {
        let within = |part: &Code| deeper_always(|| part.degree(level));
        match &self.kind {
            _ if !self.traits.uses.may_have(level) => Some(0),
            Kind::Local(own) => Some(u32::from(*own == level)),
            Kind::Sum(terms) => terms.iter().try_fold(0, |most, (_, term)| Some(within(term)?.max(most))),
            Kind::Product(first, rest) => {
                rest.iter().try_fold(within(first)?, |degree, (operator, factor)| match operator {
                    ProductOperator::Times => degree.checked_add(within(factor)?),
                    ProductOperator::Over => (within(factor)? == 0).then_some(degree),
                    _ => None,
                })
            }
            _ => None,
        }
    }

    /// Its slopes in two locals, if it is linear in them with whole numbers as written.
    pub(in crate::eval) fn slopes(&self, levels: [Level; 2]) -> Option<[i64; 2]> {
        let within = |part: &Code| deeper_always(|| part.slopes(levels));
        match &self.unmarked().kind {
            _ if !levels.iter().any(|level| self.traits.uses.may_have(*level)) => Some([0; 2]),
            Kind::Local(own) => Some(levels.map(|level| i64::from(level == *own))),
            Kind::Sum(terms) => terms.iter().try_fold([0i64; 2], |[a, b], (sign, term)| {
                let [c, d] = within(term)?
                    .map(|slope| if *sign == Sign::Plus { slope } else { slope.saturating_neg() });
                Some([a.checked_add(c)?, b.checked_add(d)?])
            }),
            Kind::Product(first, rest) if let [(ProductOperator::Times, second)] = &rest[..] => {
                let (factor, [a, b]) = (first.as_word()?, within(second)?);
                Some([a.checked_mul(factor)?, b.checked_mul(factor)?])
            }
            _ => None,
        }
    }

    /// Whether the two locals n and d stand in it only as `n/d`.
    pub(in crate::eval) fn follows_quotient(&self, levels: [Level; 2]) -> bool {
        let is_local = |code: &Code, level| matches!(code.kind, Kind::Local(own) if own == level);
        match &self.kind {
            _ if !levels.iter().any(|level| self.traits.uses.may_have(*level)) => true,
            Kind::Product(first, rest)
                if let [(ProductOperator::Over, second)] = &rest[..]
                    && is_local(first, levels[0]) =>
            {
                is_local(second, levels[1])
            }
            Kind::Local(own) => !levels.contains(own),
            Kind::Readings(..) | Kind::Implicit(_) => false,
            _ => !self.any_part(&mut |part| !part.follows_quotient(levels)),
        }
    }

    pub(in crate::eval) fn dependence(&self, levels: [Level; 2]) -> Dependence {
        match (self.slopes(levels), &self.kind) {
            (Some([0, 0]), _) => Dependence::Neither,
            (Some([_, 0]), _) => Dependence::Outer,
            (Some([0, _]), _) => Dependence::Index,
            (Some([a, b]), _) if a.checked_neg() == Some(b) => Dependence::Difference,
            (Some(_), _) | (_, Kind::Readings(..) | Kind::Implicit(_)) => Dependence::Both,
            (None, _) => {
                let mut found = Dependence::Neither;
                self.any_part(&mut |part| {
                    found = match (found, part.dependence(levels)) {
                        (Dependence::Neither, only) | (only, Dependence::Neither) => only,
                        (a, b) if a == b => a,
                        _ => Dependence::Both,
                    };
                    found == Dependence::Both
                });
                found
            }
        }
    }
}
