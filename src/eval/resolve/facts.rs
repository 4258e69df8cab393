//! What resolved code shows without being evaluated: what it is sure to need, and how it recurses.

use std::rc::Rc;

use super::code::{Code, Domain, Kind, Level, Meaning, Pattern, Qualifier, Rule, Slot};
use crate::base::stack::deeper_always;
use crate::eval::value::Value;
use crate::eval::value::builtin::Nature;
use crate::poly::Variable;
use crate::syntax::tree::{IndexedOperator, Sign};

impl Code {
    /// Whether it has only operators, tests and the simplest built-ins.
    pub fn is_plain_arithmetic(&self) -> bool {
        use Kind::*;
        !self.anywhere(&|code| match &code.kind {
            Builtin(builtin, _) => builtin.on_words.is_none(),
            Constant(_)
            | Local(_)
            | Sum(_)
            | Product(..)
            | Power(..)
            | Compare(..)
            | If { .. }
            | Invariant { .. } => false,
            _ => true,
        })
    }

    /// Whether its value is made at once, by operators and elementary functions, and so keeps no frame.
    pub fn is_arithmetic_on_series(&self) -> bool {
        use Kind::*;
        let is_plain = |code: &Code| match &code.kind {
            Builtin(builtin, _) => {
                matches!(builtin.nature, Nature::Analytic | Nature::Numeric | Nature::Polynomial)
            }
            Constant(_) | Local(_) | Defined(_) | Sum(_) | Product(..) | Power(..) | Invariant { .. } => true,
            _ => false,
        };
        !self.anywhere(&|code| !is_plain(code))
    }

    /// Whether one of its factors is a `prod` that changes with an index.
    pub fn has_product(&self) -> bool {
        match &self.kind {
            Kind::Indexed(indexed) => indexed.operator == IndexedOperator::Product,
            Kind::Product(..) | Kind::Power(..) | Kind::Sum(_) => self.any_part(&mut Code::has_product),
            _ => false,
        }
    }

    /// The code itself, without the marks that only say how to evaluate it.
    pub fn unmarked(&self) -> &Code {
        match &self.kind {
            Kind::Invariant { code, .. } | Kind::OnWholeSeries { code, .. } => code.unmarked(),
            _ => self,
        }
    }

    /// Whether the test holds for a direct part. Readings share their operands, so one stands for all.
    pub(super) fn any_part(&self, test: &mut dyn FnMut(&Code) -> bool) -> bool {
        use Kind::*;
        let mut any = |parts: &mut dyn Iterator<Item = &Rc<Code>>| {
            deeper_always(|| parts.map(Rc::as_ref).any(&mut *test))
        };
        match &self.kind {
            Constant(_) | Local(_) | Defined(_) | Fault(_) => false,
            Prime(a) | Not(a) | Invariant { code: a, .. } | OnWholeSeries { code: a, .. } => {
                any(&mut [a].into_iter())
            }
            Power(a, b)
            | Slice(a, b)
            | Compose(a, b)
            | Cons(a, b)
            | Append(a, b)
            | Compare(_, a, b)
            | And(a, b)
            | Or(a, b) => any(&mut [a, b].into_iter()),
            Infix { left: a, function: b, right: c } | If { condition: a, then: b, otherwise: c } => {
                any(&mut [a, b, c].into_iter())
            }
            Sum(terms) => any(&mut terms.iter().map(|(_, term)| term)),
            Product(first, rest) => {
                any(&mut [first].into_iter().chain(rest.iter().map(|(_, factor)| factor)))
            }
            Index(head, rest) | Call(head, rest) => any(&mut [head].into_iter().chain(rest)),
            Juxtaposed { head, arguments, .. } => any(&mut [&head.code].into_iter().chain(arguments)),
            Builtin(_, parts) | List(parts) => any(&mut parts.iter()),
            Readings(_, readings) => {
                any(&mut readings.iter().rfind(|one| !matches!(one.kind, Fault(_))).into_iter())
            }
            Lambda(lambda) => any(&mut [&lambda.body].into_iter()),
            Where(groups, body) => {
                let members = groups.iter().flat_map(|group| &group.members);
                any(&mut members.flat_map(|member| member.meaning.bodies()).chain([body]))
            }
            Range { first, second, last } => any(&mut [first].into_iter().chain(second).chain(last)),
            Comprehension(list) => {
                let qualifiers =
                    list.qualifiers.iter().map(|(Qualifier::Draw(_, part) | Qualifier::Guard(part))| part);
                any(&mut qualifiers.chain([&list.item]))
            }
            Indexed(indexed) => any(&mut indexed.domain.limits().chain([&indexed.body])),
            Implicit(implicit) => any(&mut [&implicit.difference].into_iter()),
        }
    }

    pub(super) fn anywhere(&self, test: &dyn Fn(&Code) -> bool) -> bool {
        test(self) || self.any_part(&mut |part| part.anywhere(test))
    }

    /// Whether evaluating it is sure to evaluate a part that passes the test.
    pub(super) fn surely(&self, test: &dyn Fn(&Code) -> bool) -> bool {
        let within = |part: &Code| deeper_always(|| part.surely(test));
        test(self)
            || match &self.kind {
                Kind::If { condition, then, otherwise } => {
                    within(condition) || within(then) && within(otherwise)
                }
                Kind::And(first, _) | Kind::Or(first, _) | Kind::Append(first, _) => within(first),
                Kind::Where(groups, body) => {
                    let through_local = |part: &Code| {
                        let Kind::Defined(slot) = part.kind else { return false };
                        let group = groups.iter().find(|group| group.level == slot.level);
                        group.is_some_and(|group| matches!(&group.members[slot.index].meaning, Meaning::Value(value) if within(value)))
                    };
                    deeper_always(|| body.surely(&|part| test(part) || through_local(part)))
                }
                Kind::Indexed(indexed) => indexed.domain.limits().any(|limit| within(limit)),
                Kind::Cons(..) | Kind::Lambda(_) | Kind::Comprehension(_) => false,
                _ => self.any_part(&mut |part| part.surely(test)),
            }
    }

    pub(super) fn surely_uses(&self, level: Level) -> bool {
        self.traits.uses.may_have(level)
            && self.surely(&|part| matches!(part.kind, Kind::Local(used) if used == level))
    }

    /// `d`, if this is the local at `level` plus the whole number `d`.
    pub(super) fn offset_from(&self, level: Level) -> Option<i64> {
        let is_local = |code: &Code| matches!(code.kind, Kind::Local(own) if own == level);
        match &self.unmarked().kind {
            Kind::Sum(terms)
                if let [(Sign::Plus, local), (sign, step)] = &terms[..]
                    && is_local(local) =>
            {
                let Kind::Constant(Value::Number(step)) = &step.kind else { return None };
                step.to_i64()?.checked_mul(if *sign == Sign::Plus { 1 } else { -1 })
            }
            _ => is_local(self).then_some(0),
        }
    }

    /// Whether it is `a : b : f ...` for the function in this slot, perhaps through `map`.
    pub(super) fn conses_for_ever(mut self: &Self, function: Slot) -> bool {
        loop {
            match &self.kind {
                Kind::Cons(_, tail) => self = tail,
                Kind::Builtin(builtin, arguments) if builtin.name == "map" => self = &arguments[1],
                Kind::Call(head, _) => return matches!(head.kind, Kind::Defined(slot) if slot == function),
                _ => return false,
            }
        }
    }

    /// Whether a formula hands one of its parameters, from `level` on, whole to something that works
    /// on lists or series, as in `head t`. In `deriv x` the parameter is the variable.
    pub(super) fn takes_parameter_whole(&self, level: Level, variables: &[Variable]) -> bool {
        let parameter = |code: &Code| match code.kind {
            Kind::Local(own) => variables.get(own.checked_sub(level)? as usize).copied(),
            _ => None,
        };
        self.anywhere(&|code| match &code.kind {
            Kind::Index(subject, _) | Kind::Slice(subject, _) | Kind::Prime(subject) => {
                parameter(subject).is_some()
            }
            Kind::Builtin(builtin, arguments) => arguments.iter().enumerate().any(|(position, argument)| {
                let names_variable =
                    matches!((builtin.name, arguments.len()), ("O" | "diff", _) | ("deriv" | "integ", 2));
                parameter(argument).is_some_and(|variable| match builtin.nature {
                    Nature::Series | Nature::Table | Nature::Matrix | Nature::Determinant => {
                        variable != Variable::X && !names_variable
                    }
                    _ => builtin.reads_terms_at(position),
                })
            }),
            _ => false,
        })
    }
}

impl Domain {
    fn limits(&self) -> impl Iterator<Item = &Rc<Code>> {
        let ends = match self {
            Self::Range { from, to } => [from.as_ref(), to.as_ref()],
            Self::Divisors(number) => [Some(number), None],
        };
        ends.into_iter().flatten()
    }
}

impl Meaning {
    pub(super) fn bodies(&self) -> Vec<&Rc<Code>> {
        match self {
            Self::Value(body) => vec![body],
            Self::Formula(formula) => vec![&formula.body],
            Self::Function(clauses) => {
                // One entry of the table stands for all.
                let cases = clauses.cases.values().take(clauses.cases.resolved.len() + 1);
                cases.chain(clauses.rules.iter().map(|rule| &rule.body)).collect()
            }
            Self::Solved { .. } => Vec::new(),
        }
    }
}

impl Rule {
    /// The code in which a rule calls its function, in this slot, and the test for that function.
    /// An implicit rule reads it from a frame.
    fn recursion(&self, function: Slot) -> (&Code, impl Fn(&Code) -> bool) {
        let (body, frame) = match &self.body.kind {
            Kind::Implicit(implicit) => (&implicit.difference, Some(implicit.level)),
            _ => (&self.body, None),
        };
        (body, move |code: &Code| match code.kind {
            Kind::Defined(slot) => slot == function,
            Kind::Local(level) => Some(level) == frame,
            _ => false,
        })
    }

    /// How far below the rule's one argument the code calls the function, if that is fixed.
    pub(super) fn step(&self, function: Slot, code: &Code) -> Option<i64> {
        let own = match self.patterns[..] {
            [Pattern::Any] => 0,
            [Pattern::Linear { factor: 1, offset }] => offset,
            _ => return None,
        };
        match &code.kind {
            Kind::Call(head, arguments) if self.recursion(function).1(head) && arguments.len() == 1 => {
                own.checked_sub(arguments[0].offset_from(function.level + 1)?)
            }
            _ => None,
        }
    }

    /// Whether it is sure to call its function such a step down.
    pub(super) fn surely_steps(&self, function: Slot, is_wanted: fn(i64) -> bool) -> bool {
        self.recursion(function).0.surely(&|code| self.step(function, code).is_some_and(is_wanted))
    }

    /// Whether it is sure to call its function, and only a fixed step down.
    pub(super) fn always_steps_down(&self, function: Slot) -> bool {
        let (body, is_function) = self.recursion(function);
        // An implicit rule may mention the term that it defines.
        let least = i64::from(!matches!(self.body.kind, Kind::Implicit(_)));
        let is_other_use = |code: &Code| {
            self.step(function, code).is_none_or(|step| step < least)
                && code.any_part(&mut |part| is_function(part))
        };
        self.surely_steps(function, |step| step > 0) && !body.anywhere(&is_other_use)
    }
}
