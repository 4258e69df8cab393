//! Calls of a function on symbolic arguments. Where the clause is not certain, or the function comes
//! back to itself, every clause is read on an assumption about the recursive calls.

use super::function::nested;
use super::group::Place;
use crate::base::Result;
use crate::eval::resolve::code::{Clauses, Pattern};
use crate::eval::value::Value;
use crate::eval::value::application::forced;
use crate::eval::value::symbolic::{Assumption, Contents, Operation, Trace, cannot_tell, told};
use crate::eval::value::thunk::Thunk;

/// Contents that have not settled after so many rounds keep growing, as nested lists do.
const ROUNDS: usize = 6;

impl Place {
    fn identity(&self) -> *const () {
        std::ptr::from_ref(self.member()).cast()
    }

    pub(super) fn call_symbolically(
        &self,
        clauses: &Clauses,
        arguments: &[Thunk],
        trace: &Trace,
    ) -> Result<Value> {
        if let Some(formulas) = (trace.analysis() as &dyn std::any::Any).downcast_ref()
            && let Some(value) = self.call_as_formula(clauses, arguments, trace, formulas)?
        {
            return Ok(value);
        }
        let assumptions = trace.assumptions();
        let position =
            assumptions.borrow().iter().rposition(|assumption| assumption.function == self.identity());
        let Some(position) = position else {
            let Some((body, environment)) = told(self.select(clauses, arguments))? else {
                return self.by_induction(clauses, arguments, trace);
            };
            let entered = Assumption { function: self.identity(), arguments: Vec::new(), result: None };
            return Ok(trace.assuming(entered, || nested(body, &environment))?.0);
        };
        let Some(result) = assumptions.borrow()[position].result.clone() else {
            return self.by_induction(clauses, arguments, trace);
        };
        let given = forced(arguments)?.iter().map(Contents::of).collect::<Result<Vec<_>>>()?;
        let assumed = &mut assumptions.borrow_mut()[position].arguments;
        assumed.iter_mut().zip(given).for_each(|(assumed, given)| *assumed = assumed.or(given));
        Ok(result)
    }

    pub(super) fn by_induction(
        &self,
        clauses: &Clauses,
        arguments: &[Thunk],
        trace: &Trace,
    ) -> Result<Value> {
        let (arguments, traits) = (forced(arguments)?, self.group().definitions.traits);
        let mut taken = arguments.iter().map(Contents::of).collect::<Result<Vec<_>>>()?;
        let is_numeric = traits.has_only_numbers() && self.environment.is_free_of_series(traits);
        if is_numeric
            && self.group().definitions.level == 1
            && taken.iter().all(|contents| contents.is_number())
        {
            return trace.operate(Operation::Test, &arguments);
        }
        let is_tested = |position: usize| {
            !clauses.cases.is_empty()
                || clauses.rules.iter().any(|rule| !matches!(rule.patterns[position], Pattern::Any))
        };
        let tested = arguments.iter().enumerate().filter(|(position, _)| is_tested(*position));
        trace.operate(Operation::Test, &tested.map(|(_, argument)| argument.clone()).collect::<Vec<_>>())?;
        let mut given = Contents::NUMBER;
        for _ in 0..ROUNDS {
            // A recursion without end has no first case for an induction to start from.
            let hope = if clauses.always_recurses { Operation::Opaque } else { Operation::Hypothesis };
            let hypothesis = trace.conclude(hope, &arguments, given)?;
            let assumption = Assumption {
                function: self.identity(),
                arguments: taken.clone(),
                result: Some(hypothesis.clone()),
            };
            let (values, assumption) =
                trace.assuming(assumption, || self.every_clause(clauses, &arguments, &taken, trace))?;
            let found =
                values.iter().try_fold(given, |all, value| Contents::of(value).map(|one| all.or(one)))?;
            if (found, &assumption.arguments) == (given, &taken) {
                let mut verdicts = values.iter().map(|value| trace.analysis().confirms(&hypothesis, value));
                return match verdicts.try_fold(true, |all, one| one.map(|one| all && one))? {
                    true => Ok(hypothesis),
                    false => trace.conclude(Operation::Opaque, &[arguments, values].concat(), given),
                };
            }
            (given, taken) = (found, assumption.arguments);
        }
        Err(cannot_tell())
    }

    /// The value of each clause, for any arguments with these contents.
    fn every_clause(
        &self,
        clauses: &Clauses,
        arguments: &[Value],
        contents: &[Contents],
        trace: &Trace,
    ) -> Result<Vec<Value>> {
        let any = |(argument, contents): (&Value, &Contents)| {
            let operation = Operation::AnyArgument { floor: clauses.floor };
            trace.conclude(operation, std::slice::from_ref(argument), *contents).map(Thunk::Ready)
        };
        let arguments = arguments.iter().zip(contents).map(any).collect::<Result<Vec<_>>>()?;
        let cases = clauses.cases.values().map(|body| nested(body, &self.environment));
        let rules = clauses.rules.iter().map(|rule| nested(&rule.body, &self.bind(rule, &arguments)?));
        cases.chain(rules).collect()
    }
}
