//! A rule in one argument that is linear in earlier terms, a fixed step down.

use std::rc::Rc;

use super::code::{Code, Kind, Level, Pattern, Rule, Slot};
use crate::base::stack::deeper_always;
use crate::eval::value::Value;
use crate::syntax::tree::{Comparison, ProductOperator, Sign};

const MOST_SUMMANDS: usize = 256;
const LONGEST_LAG: i64 = 4096;

/// A product of factors that call nothing in the group, times the term `lag` steps back. The free term has lag 0.
#[derive(Clone)]
pub(in crate::eval) struct Summand {
    pub lag: usize,
    pub is_negated: bool,
    /// Each with whether it divides.
    pub factors: Vec<(Rc<Code>, bool)>,
}

pub(in crate::eval) struct LinearRule {
    pub summands: Vec<Summand>,
    /// The tests in the rule always go the same way for arguments above this.
    pub holds_above: i64,
    pub order: usize,
    pub is_constant: bool,
}

struct Reader<'a> {
    rule: &'a Rule,
    function: Slot,
    counter: Level,
    holds_above: i64,
}

impl Rule {
    pub(super) fn as_linear(&self, function: Slot) -> Option<LinearRule> {
        let offset = match self.patterns[..] {
            [Pattern::Any] => 0,
            [Pattern::Linear { factor: 1, offset }] => offset,
            _ => return None,
        };
        let mut reader = Reader { rule: self, function, counter: function.level + 1, holds_above: 0 };
        let summands = reader.summands(&self.body)?;
        let order = summands.iter().map(|summand| summand.lag).max().filter(|order| *order > 0)?;
        let mut factors = summands.iter().flat_map(|summand| &summand.factors);
        let is_constant = factors.all(|(code, _)| !code.traits.uses.may_have(reader.counter));
        Some(LinearRule {
            holds_above: reader.holds_above.checked_add(offset)?,
            order,
            is_constant,
            summands,
        })
    }
}

impl Reader<'_> {
    fn is_free(&self, code: &Code) -> bool {
        !code.traits.uses.may_have(self.function.level)
    }

    /// What a test of the counter against numbers comes to, once the counter is large.
    fn eventually(&mut self, test: &Code) -> Option<bool> {
        deeper_always(|| match &test.kind {
            Kind::Compare(operator, left, right)
                if let Kind::Constant(Value::Number(bound)) = &right.kind =>
            {
                self.holds_above =
                    self.holds_above.max(bound.to_i64()?.checked_sub(left.offset_from(self.counter)?)?);
                Some(Comparison::holds_for(*operator, std::cmp::Ordering::Greater))
            }
            Kind::And(a, b) => Some(self.eventually(a)? & self.eventually(b)?),
            Kind::Or(a, b) => Some(self.eventually(a)? | self.eventually(b)?),
            _ => None,
        })
    }

    fn summands(&mut self, code: &Rc<Code>) -> Option<Vec<Summand>> {
        let single = |lag, factors| Some(vec![Summand { lag, is_negated: false, factors }]);
        let summands = deeper_always(|| match &code.kind {
            _ if self.is_free(code) => single(0, vec![(Rc::clone(code), false)]),
            Kind::Call(_, arguments) if arguments.iter().all(|argument| self.is_free(argument)) => single(
                self.rule.step(self.function, code).filter(|lag| (1..=LONGEST_LAG).contains(lag))? as usize,
                Vec::new(),
            ),
            Kind::If { condition, then, otherwise } => {
                let branch = if self.eventually(condition)? { then } else { otherwise };
                self.summands(branch)
            }
            Kind::Sum(terms) => terms.iter().try_fold(Vec::new(), |mut all, (sign, term)| {
                let signed =
                    |own: Summand| Summand { is_negated: own.is_negated != (*sign == Sign::Minus), ..own };
                all.extend(self.summands(term)?.into_iter().map(signed));
                Some(all)
            }),
            Kind::Product(first, rest) if rest.iter().all(|(operator, _)| operator.is_plain()) => {
                let rest = rest
                    .iter()
                    .map(|(operator, factor)| (Rc::clone(factor), *operator == ProductOperator::Over));
                let (free, bound): (Vec<_>, Vec<_>) = [(Rc::clone(first), false)]
                    .into_iter()
                    .chain(rest)
                    .partition(|(factor, _)| self.is_free(factor));
                let [(only, false)] = &bound[..] else { return None };
                Some(with_factors(self.summands(only)?, &free))
            }
            Kind::Implicit(implicit) => {
                let [slope, rest] =
                    implicit.linear_parts.as_ref().filter(|[slope, _]| self.is_free(slope))?;
                let mut summands = with_factors(self.summands(rest)?, &[(Rc::clone(slope), true)]);
                summands.iter_mut().for_each(|summand| summand.is_negated ^= true);
                Some(summands)
            }
            _ => None,
        });
        summands.filter(|summands| summands.len() <= MOST_SUMMANDS)
    }
}

fn with_factors(mut summands: Vec<Summand>, factors: &[(Rc<Code>, bool)]) -> Vec<Summand> {
    summands.iter_mut().for_each(|summand| summand.factors.extend_from_slice(factors));
    summands
}
