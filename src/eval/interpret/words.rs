//! Arithmetic that stays within machine words, done without values or frames.
//!
//! It gives what the general walk gives, or gives up. Nothing costly is lost then: the only calls
//! that it makes are remembered ones.

use std::rc::Rc;

use super::environment::Environment;
use super::expression::evaluate;
use super::group::{Place, Progress};
use super::memo::Key;
use crate::base::{Error, budget};
use crate::eval::resolve::code::{Clauses, Code, Kind, Level, Meaning, Pattern};
use crate::eval::value::Value;
use crate::eval::value::thunk::Thunk;
use crate::syntax::tree::{ProductOperator, Sign};

/// Deeper code is left to the general walk, which guards the stack.
const DEEPEST: u32 = 24;
const MOST_ARGUMENTS: usize = 3;
/// After giving up on some code, it is not tried for so many evaluations.
const PAUSE: u8 = 15;

enum Exit {
    GaveUp,
    Failed(Error),
}

type Outcome<T> = Result<T, Exit>;

impl From<Error> for Exit {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

#[inline]
fn or_give_up<T>(value: Option<T>) -> Outcome<T> {
    value.ok_or(Exit::GaveUp)
}

#[inline]
fn as_word(value: &Value) -> Outcome<i64> {
    if let Value::Number(number) = value { or_give_up(number.to_i64()) } else { Err(Exit::GaveUp) }
}

#[inline(never)]
fn peek_word(thunk: &Thunk) -> Outcome<i64> {
    as_word(&or_give_up(thunk.peek())?)
}

/// The value of the code, if it is a number or a truth value that words can give.
#[inline]
pub(super) fn try_words(code: &Code, environment: &Environment) -> Option<crate::base::Result<Value>> {
    let scope = Scope { environment, first: Level::MAX, arguments: &[] };
    unless_paused(code, || match code.kind {
        Kind::Compare(..) | Kind::And(..) | Kind::Or(..) => scope.truth(code, 0).map(Value::from),
        _ => scope.compound(code, 0).map(Value::from),
    })
}

/// The same for a number alone.
#[inline]
pub(in crate::eval) fn try_word(code: &Code, environment: &Environment) -> Option<crate::base::Result<i64>> {
    (!code.traits.has_series).then(|| try_term(code, environment, Level::MAX, 0))?
}

/// The same for the term of a sum, whose index has this level and no frame.
#[inline]
pub(in crate::eval) fn try_term(
    term: &Code,
    environment: &Environment,
    level: Level,
    index: i64,
) -> Option<crate::base::Result<i64>> {
    unless_paused(term, || Scope { environment, first: level, arguments: &[index] }.word(term, 0))
}

#[inline(always)]
fn unless_paused<T>(code: &Code, work: impl FnOnce() -> Outcome<T>) -> Option<crate::base::Result<T>> {
    let pause = &code.words_pause;
    if pause.get() > 0 {
        pause.set(pause.get() - 1);
        return None;
    }
    match work() {
        Ok(value) => Some(Ok(value)),
        Err(Exit::Failed(error)) => Some(Err(code.mark(error))),
        Err(Exit::GaveUp) => {
            pause.set(PAUSE);
            None
        }
    }
}

/// The frames, and above them the arguments of a call that needed no frame.
struct Scope<'a> {
    environment: &'a Environment,
    first: Level,
    arguments: &'a [i64],
}

impl Scope<'_> {
    #[inline(always)]
    fn word(&self, code: &Code, depth: u32) -> Outcome<i64> {
        match code.kind {
            Kind::Constant(ref constant) => as_word(constant),
            Kind::Local(level) if level >= self.first => Ok(self.arguments[(level - self.first) as usize]),
            Kind::Local(level) => match self.environment.local(level) {
                Thunk::Ready(value) => as_word(value),
                delayed => peek_word(delayed),
            },
            _ if depth < DEEPEST => self.compound(code, depth + 1),
            _ => Err(Exit::GaveUp),
        }
    }

    fn compound(&self, code: &Code, depth: u32) -> Outcome<i64> {
        let word = |part: &Code| self.word(part, depth);
        match &code.kind {
            Kind::Sum(terms) => terms.iter().try_fold(0, |sum: i64, (sign, term)| {
                let term = word(term)?;
                or_give_up(if *sign == Sign::Plus { sum.checked_add(term) } else { sum.checked_sub(term) })
            }),
            Kind::Product(first, factors) => self.product(first, factors, depth),
            Kind::Power(base, exponent) => match (word(base)?, word(exponent)?) {
                (-1, exponent) => Ok(1 - 2 * (exponent & 1)),
                (base, exponent) => or_give_up(exponent.try_into().ok().and_then(|e| base.checked_pow(e))),
            },
            Kind::Builtin(builtin, arguments) => match (builtin.on_words, &arguments[..]) {
                (Some(function), [a, b]) => or_give_up(function(word(a)?, word(b)?)),
                (None, [a]) if let Some(function) = builtin.on_word => or_give_up(function(word(a)?)),
                (None, [a]) => self.unary(builtin.name, a, depth),
                _ => Err(Exit::GaveUp),
            },
            Kind::If { condition, then, otherwise } => {
                word(if self.truth(condition, depth)? { then } else { otherwise })
            }
            Kind::Call(head, arguments) if let Kind::Defined(slot) = head.kind => {
                let called = self.call(&self.environment.place(slot), arguments, depth);
                called.map_err(
                    |exit| if let Exit::Failed(error) = exit { code.mark(error).into() } else { exit },
                )
            }
            Kind::Defined(slot) => match &*self.environment.place(*slot).state().value.borrow() {
                Progress::Done(value) => as_word(value),
                _ => Err(Exit::GaveUp),
            },
            // The general walk keeps its value. Inside `mod`, one that is too large may yet have a residue.
            Kind::Invariant { .. } => match evaluate(code, self.environment) {
                Err(error) if error.kind() == crate::base::ErrorKind::Limit => Err(Exit::GaveUp),
                value => as_word(&value?),
            },
            _ => Err(Exit::GaveUp),
        }
    }

    fn product(&self, first: &Code, factors: &[(ProductOperator, Rc<Code>)], depth: u32) -> Outcome<i64> {
        factors.iter().try_fold(self.word(first, depth)?, |product, (operator, factor)| {
            let factor = self.word(factor, depth)?;
            or_give_up(match operator {
                ProductOperator::Times => product.checked_mul(factor),
                ProductOperator::Over if product.checked_rem(factor) == Some(0) => Some(product / factor),
                _ => None,
            })
        })
    }

    fn unary(&self, name: &str, argument: &Code, depth: u32) -> Outcome<i64> {
        match (name, &argument.kind) {
            ("floor", Kind::Product(first, factors))
                if let [above @ .., (ProductOperator::Over, below)] = &factors[..] =>
            {
                let (above, below) = (self.product(first, above, depth + 1)?, self.word(below, depth)?);
                or_give_up((below > 0).then(|| above.div_euclid(below)))
            }
            ("floor", Kind::Builtin(inner, arguments))
                if let ("sqrt", [radicand]) = (inner.name, &arguments[..]) =>
            {
                or_give_up(self.word(radicand, depth)?.checked_isqrt())
            }
            _ => Err(Exit::GaveUp),
        }
    }

    fn truth(&self, code: &Code, depth: u32) -> Outcome<bool> {
        let truth = |part| self.truth(part, depth + 1);
        match &code.kind {
            _ if depth >= DEEPEST => Err(Exit::GaveUp),
            Kind::Compare(operator, left, right) => {
                Ok(operator.holds_for(self.word(left, depth)?.cmp(&self.word(right, depth)?)))
            }
            Kind::And(left, right) => Ok(truth(left)? && truth(right)?),
            Kind::Or(left, right) => Ok(truth(left)? || truth(right)?),
            Kind::Not(operand) => Ok(!truth(operand)?),
            _ => Err(Exit::GaveUp),
        }
    }

    fn call(&self, place: &Place, arguments: &[Rc<Code>], depth: u32) -> Outcome<i64> {
        let definitions = &place.group().definitions;
        if let (Some(clauses), [only], 1) = (place.clauses(), arguments, definitions.level)
            && definitions.is_recursive
            && clauses.takes_values(arguments)
        {
            let index = self.word(only, depth)?;
            // Inside `mod`, a far term is computed on residues.
            or_give_up(place.start_of_leap(clauses, index).is_none().then_some(()))?;
            return place.remembered_call(clauses, &[index]);
        }
        let is_plain = !definitions.is_recursive && definitions.traits.has_only_numbers();
        let mut words = [0; MOST_ARGUMENTS];
        let words = or_give_up(words.get_mut(..arguments.len()).filter(|_| definitions.level == 1))?;
        let mut fill = || {
            words
                .iter_mut()
                .zip(arguments)
                .try_for_each(|(word, code)| self.word(code, depth).map(|w| *word = w))
        };
        let (body, first) = match &place.member().meaning {
            Meaning::Formula(formula) if is_plain && formula.variables.len() == arguments.len() => {
                (&formula.body, definitions.level + 2)
            }
            Meaning::Function(clauses) if clauses.takes_values(arguments) => match clauses.only_formula() {
                Some(body) if is_plain => (body, definitions.level + 1),
                _ => return fill().and_then(|()| place.remembered_call(clauses, words)),
            },
            _ => return Err(Exit::GaveUp),
        };
        fill()?;
        budget::poll()?;
        Scope { environment: &place.environment, first, arguments: words }.word(body, depth)
    }
}

#[inline]
fn is_counter(code: &Code) -> bool {
    let is_leaf = |code: &Code| matches!(code.kind, Kind::Constant(_) | Kind::Local(_));
    is_leaf(code) || matches!(&code.kind, Kind::Sum(terms) if terms.iter().all(|(_, term)| is_leaf(term)))
}

impl Clauses {
    /// Whether the arguments may be evaluated before the call: each is needed, or is a mere counter.
    fn takes_values(&self, arguments: &[Rc<Code>]) -> bool {
        !self.always_recurses
            && self.is_strict.len() == arguments.len()
            && self.is_strict.iter().zip(arguments).all(|(is_strict, code)| *is_strict || is_counter(code))
    }

    /// The body of its one clause, if that calls nothing and so is cheaper to evaluate than to remember.
    fn only_formula(&self) -> Option<&Rc<Code>> {
        let [rule] = &self.rules[..] else { return None };
        let takes_any = rule.patterns.iter().all(|pattern| matches!(pattern, Pattern::Any));
        (self.is_leaf && self.cases.is_empty() && takes_any).then_some(&rule.body)
    }
}

impl Place {
    /// The value of a call whose arguments are mere counters, if it is remembered.
    #[inline]
    pub(super) fn recall(&self, arguments: &[Rc<Code>], environment: &Environment) -> Option<Value> {
        let scope = Scope { environment, first: Level::MAX, arguments: &[] };
        let word = |code: &Code| is_counter(code).then(|| scope.word(code, 0).ok())?;
        self.state().memo.get(&match arguments {
            [a] => Key::One(word(a)?),
            [a, b] => Key::Two(word(a)?, word(b)?),
            _ => return None,
        })
    }

    #[inline]
    fn remembered_call(&self, clauses: &Clauses, words: &[i64]) -> Outcome<i64> {
        if let Some(known) = self.state().memo.word(words) {
            return Ok(known);
        }
        let ready = |word: &i64| Thunk::Ready((*word).into());
        as_word(&match words {
            [a] => self.call_function(clauses, &[ready(a)]),
            [a, b] => self.call_function(clauses, &[ready(a), ready(b)]),
            _ => self.call_function(clauses, &words.iter().map(ready).collect::<Vec<_>>()),
        }?)
    }
}
