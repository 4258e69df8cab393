//! Calls of a function whose argument is an index: the clauses are read as a formula, or as a recurrence.

use super::function::nested;
use super::group::Place;
use crate::base::{Error, Limit, Result, Signal};
use crate::eval::resolve::code::{Clauses, Pattern};
use crate::eval::sequences::{Formulas, Meaning, formula};
use crate::eval::value::Value;
use crate::eval::value::application::{forced, substitute};
use crate::eval::value::counting::counting;
use crate::eval::value::symbolic::{Contents, Finding, Trace, cannot_tell};
use crate::eval::value::thunk::Thunk;
use crate::holonomic::{Expression, Function, Kind, Recursion, Rule, Signs, Source};
use crate::poly::{Quotient, Variable};

const N: Variable = Variable::N;
/// A function of several indices may have so many cases.
const MOST_CASES: usize = 32;

/// A function with values for all arguments but one.
#[derive(PartialEq)]
struct Section {
    member: usize,
    arguments: Vec<Option<Quotient>>,
}

/// The sections of one group that have been met, each with its rule once that is read.
pub(in crate::eval) struct Scope {
    group: *const (),
    sections: Vec<(Section, Option<Rule>)>,
}

fn symbolic(trace: &Trace, formula: Expression) -> Value {
    trace.value(Contents::NUMBER, Finding::of(Meaning::Number(formula)))
}

impl Place {
    /// `None` where the one rule can be read in the place of the call.
    pub(super) fn call_as_formula(
        &self,
        clauses: &Clauses,
        arguments: &[Thunk],
        trace: &Trace,
        formulas: &Formulas,
    ) -> Result<Option<Value>> {
        let is_plain = matches!(&clauses.rules[..], [only] if only.patterns.iter().all(|pattern| matches!(pattern, Pattern::Any)));
        let is_recursive = self.group().definitions.is_recursive;
        if is_plain && clauses.cases.is_empty() && !is_recursive {
            return Ok(None);
        }
        let arguments = forced(arguments)?;
        let given = arguments.iter().map(formula).collect::<Result<Vec<_>>>()?;
        let indices: Vec<_> =
            (0..given.len()).filter(|position| given[*position].as_constant().is_none()).collect();
        let own = match indices[..] {
            [position] if is_recursive || !clauses.cases.is_empty() => {
                self.section(clauses, &arguments, position, trace, formulas)?
            }
            _ if is_recursive || clauses.cases.count() > MOST_CASES => return Err(cannot_tell()),
            _ => {
                let mut whole = self.by_rules(clauses, &arguments)?;
                let table = clauses.cases.table.iter().map(|(index, body)| (vec![(*index).into()], body));
                for (numbers, body) in
                    clauses.cases.resolved.iter().map(|(numbers, body)| (numbers.to_vec(), body)).chain(table)
                {
                    let (value, rest) = (formula(&nested(body, &self.environment)?)?, whole);
                    let test = |inner: Expression, (own, number): (&Expression, crate::number::Number)| {
                        own.sub(&number.into())?.test(Signs::ZERO)?.choose(&inner, &0.into())
                    };
                    whole = given.iter().zip(numbers).try_fold(1.into(), test)?.choose(&value, &rest)?;
                }
                whole
            }
        };
        Ok(Some(symbolic(trace, own)))
    }

    /// The choice among the rules, which leaves the cases aside.
    fn by_rules(&self, clauses: &Clauses, arguments: &[Value]) -> Result<Expression> {
        let given = arguments.iter().map(formula).collect::<Result<Vec<_>>>()?;
        let (thunks, mut branches): (Vec<_>, _) =
            (arguments.iter().cloned().map(Thunk::Ready).collect(), Vec::new());
        for rule in &clauses.rules {
            let mut test = Expression::from(1);
            for (pattern, own) in rule.patterns.iter().zip(&given) {
                let gap = match *pattern {
                    Pattern::Number(ref number) => own.sub(&number.clone().into())?,
                    Pattern::SameAs(earlier) => own.sub(&given[earlier])?,
                    Pattern::Linear { factor: factor @ 2.., offset } => {
                        Expression::call(Function::Mod, &[own.sub(&offset.into())?, factor.into()])?
                    }
                    Pattern::Any | Pattern::Linear { .. } => continue,
                };
                test = test.choose(&gap.test(Signs::ZERO)?, &0.into())?;
            }
            let outcome = test.as_number().map(|number| number.is_one());
            if outcome != Some(false) {
                branches.push((test, formula(&nested(&rule.body, &self.bind(rule, &thunks)?)?)?));
            }
            if outcome == Some(true) {
                break;
            }
        }
        let none =
            Kind::Undefined(Error::new(format!("`{}` has no rule for every index", self.member().name)))
                .into();
        branches.into_iter().rev().try_fold(none, |rest, (test, value)| test.choose(&value, &rest))
    }

    /// The term of the sequence that the function is in the argument of this position.
    fn section(
        &self,
        clauses: &Clauses,
        arguments: &[Value],
        position: usize,
        trace: &Trace,
        formulas: &Formulas,
    ) -> Result<Expression> {
        let (group, index) = (std::ptr::from_ref(self.group()).cast(), formula(&arguments[position])?);
        let fixed = arguments
            .iter()
            .map(|argument| Ok(formula(argument)?.as_constant().cloned()))
            .collect::<Result<_>>()?;
        let (section, depth) =
            (Section { member: self.index, arguments: fixed }, formulas.scopes.borrow().len());
        let is_outermost = formulas.scopes.borrow().last().is_none_or(|scope| scope.group != group);
        formulas.scopes.borrow_mut().extend(is_outermost.then(|| Scope { group, sections: Vec::new() }));
        scopeguard::defer!(formulas.scopes.borrow_mut().truncate(depth));
        let scope = if is_outermost { depth } else { depth - 1 };
        let known = formulas.scopes.borrow()[scope].sections.iter().position(|(own, _)| *own == section);
        let number = known.unwrap_or_else(|| formulas.scopes.borrow()[scope].sections.len());
        if known.is_none() {
            Limit::Search.check(number as u64).map_err(|_| cannot_tell())?;
            formulas.scopes.borrow_mut()[scope].sections.push((section, None));
            let body = formulas.with_index(|own| {
                let mut arguments = arguments.to_vec();
                arguments[position] = symbolic(trace, own.into());
                Some(self.by_rules(clauses, &arguments)?)
                    .filter(|body| body.free().without(own).is_empty())
                    .ok_or_else(cannot_tell)?
                    .at(own, N.into())
            })?;
            let cases = clauses
                .cases
                .resolved
                .keys()
                .filter_map(|key| key[position].to_i64())
                .chain(clauses.last_case);
            let from = cases.max().map_or(0, |last| last.saturating_add(1).max(0));
            formulas.scopes.borrow_mut()[scope].sections[number].1 = Some(Rule { number, body, from });
        }
        let rules: Vec<_> =
            formulas.scopes.borrow()[scope].sections.iter().filter_map(|(_, rule)| rule.clone()).collect();
        match (rules.iter().find(|rule| rule.number == number), index.as_polynomial()) {
            (Some(rule), Some(index)) if clauses.cases.is_empty() && !rule.body.has_unknown() => {
                return rule.body.at(N, index.clone());
            }
            _ if !is_outermost => return Expression::new(Kind::Unknown(number, index)),
            _ => {}
        }
        let (place, mut arguments) = (self.clone(), arguments.to_vec());
        arguments[position] = 0.into();
        let terms = move |n: i64| {
            let mut arguments = arguments.clone();
            arguments[position] = n.into();
            let term = crate::eval::apply(&std::rc::Rc::new(place.clone()).into(), &arguments)?;
            term.to_series()?
                .exact()?
                .ok_or_else(|| Error::new("a term of this sequence is an endless series"))
        };
        let (recursion, own) = (Recursion(rules), terms.clone());
        Expression::new(Kind::Entry(
            Source::new(terms, move || recursion.holonomic(number, own.clone())),
            index,
        ))
    }

    /// A call at a linear function of the variable `n`. As a polynomial that would match no case and pass no test,
    /// so the result stands only if it is right at those too. `None` for any other call.
    #[cold]
    pub(super) fn call_at_variable(&self, clauses: &Clauses, arguments: &[Thunk]) -> Result<Option<Value>> {
        let as_line = |argument: &Thunk| {
            let Some(Value::Series(series)) = argument.peek() else { return None };
            series
                .as_quotient()?
                .as_polynomial()
                .filter(|line| line.variables() == N.into() && line.degree(N) == 1)
                .cloned()
        };
        let lines: Vec<_> = arguments
            .iter()
            .enumerate()
            .filter_map(|(position, argument)| Some((position, as_line(argument)?)))
            .collect();
        let mut cases = Vec::new();
        for (position, line) in &lines {
            let patterns = clauses.rules.iter().filter_map(|rule| {
                if let Pattern::Number(number) = &rule.patterns[*position] {
                    Some(number.clone())
                } else {
                    None
                }
            });
            let table = clauses.cases.table.keys().map(|index| (*index).into());
            for number in
                clauses.cases.resolved.keys().map(|key| key[*position].clone()).chain(table).chain(patterns)
            {
                let n = (&number - &line.coefficient(N, 0).lowest_coefficient())
                    .divide(&line.highest_coefficient())?;
                cases.push(Some(n).filter(|n| n.is_integer() && !n.is_negative()));
            }
        }
        let is_recursive = self.group().definitions.is_recursive;
        let head = self.member().head.text();
        let names_an_index = head
            .split(|c: char| !c.is_alphabetic())
            .skip(1)
            .any(|word| matches!(word, "n" | "k" | "m" | "j"));
        if lines.is_empty() || cases.is_empty() && !is_recursive && !names_an_index {
            return Ok(None);
        }
        let needs_index = || {
            Error::new(format!("no formula in n follows from the definition of `{}`", self.member().name))
                .with_help(format!("give it a number, or take its terms with `seq {}`", self.member().name))
                .with_signal(Some(Signal::NeedsIndex))
        };
        if is_recursive && (!cases.is_empty() || arguments.len() == 1) {
            return Err(needs_index());
        }
        let value = counting(N.into(), || self.run(clauses, arguments))?;
        for n in cases.into_iter().flatten() {
            let at = |value: &Value| {
                if value.ring().contains(N) {
                    substitute(value, &[N], &[n.clone().into()])
                } else {
                    Ok(value.clone())
                }
            };
            let own = forced(arguments)?
                .iter()
                .map(|argument| at(argument).map(Thunk::Ready))
                .collect::<Result<Vec<_>>>()?;
            let agrees =
                || crate::eval::value::comparison::equality(at(&value)?, self.call_function(clauses, &own)?);
            if !matches!(
                crate::base::error::attempt(agrees())?,
                Some(crate::eval::value::comparison::Equality::Equal(_))
            ) {
                return Err(needs_index());
            }
        }
        Ok(Some(value))
    }
}
