//! From the grammar's pairs to statements: definitions, `solve` and `assert`.

use std::rc::Rc;

use super::build::Builder;
use super::pairs::bytes;
use super::tree::{Comparison, Definition, Expr, ExprKind, Name, Pattern, Solve, Statement, StatementKind};
use super::{Bytes, Pair, Rule, next};
use crate::base::{Limit, Result};
use crate::poly::Variable;

impl Builder<'_> {
    pub fn statements(&self, pair: Pair) -> Result<Vec<Statement>> {
        let span = self.span(bytes(&pair));
        let kind = match pair.as_rule() {
            Rule::definitions if span.text().starts_with("prove ") => {
                return self
                    .definitions(pair)
                    .map_err(|error| error.with_help("to prove an equation, write it with `==`"));
            }
            Rule::definitions => return self.definitions(pair),
            Rule::solve => StatementKind::Solve(Rc::new(self.solve(pair)?)),
            Rule::assert => StatementKind::Assert(self.expression(next(&mut pair.into_inner()))?),
            Rule::prove => StatementKind::Prove(self.expression(next(&mut pair.into_inner()))),
            Rule::symbols => StatementKind::Symbols(
                pair.into_inner()
                    .filter(|name| name.as_rule() == Rule::name)
                    .map(|name| self.span(bytes(&name)))
                    .collect(),
            ),
            _ => StatementKind::Expression(self.expression(pair)?),
        };
        Ok(vec![Statement { kind, span }])
    }

    fn solve(&self, pair: Pair) -> Result<Solve> {
        let mut solve = Solve {
            equations: Vec::new(),
            unknowns: Vec::new(),
            recurrences: Vec::new(),
            span: self.span(bytes(&pair)),
        };
        for part in pair.into_inner() {
            if part.as_rule() == Rule::equation {
                let mut sides = part.into_inner();
                solve.equations.push((self.chain(next(&mut sides))?, self.expression(next(&mut sides))?));
            } else {
                solve.unknowns.push(part.as_str().into());
            }
        }
        self.distinct(solve.unknowns.iter(), 0..self.statement.range.len())?;
        solve.recurrences = self.recurrences(&solve).unwrap_or_default();
        Ok(solve)
    }

    fn definitions(&self, pair: Pair) -> Result<Vec<Statement>> {
        let mut definitions = Vec::new();
        for clause in pair.into_inner() {
            let whole = bytes(&clause);
            let (guards, mut heads): (Vec<_>, Vec<_>) =
                clause.into_inner().partition(|part| part.as_rule() == Rule::guard);
            let body = self.expression(next(&mut heads.pop().into_iter()))?;
            Limit::Nesting.check(guards.len() as u64)?;
            let shared = heads.len() > 1;
            for head in heads {
                let mut definition = match head.as_rule() {
                    Rule::left_side => self.relation(head, &body, whole.clone())?,
                    _ => self.definition(head, Rc::clone(&body), whole.end)?,
                };
                if !shared {
                    definition.span = self.span(whole.clone());
                }
                let parameters = &definition.parameters;
                if shared && (parameters.is_empty() || parameters.iter().any(|p| p.name().is_some())) {
                    let help = "keep one `=`; only cases share a value, as in `a(0) = a(1) = 1`";
                    return Err(self.refuse(whole, "this definition has more than one `=`", help));
                }
                let cases = self.own_cases(&mut definition, whole.clone())?;
                for guard in &guards {
                    definition.body = self.guarded(&definition, guard)?;
                }
                definitions.extend(cases.into_iter().chain([Rc::new(definition)]));
            }
        }
        let statement = |definition: Rc<Definition>| Statement {
            span: definition.span.clone(),
            kind: StatementKind::Definition(definition),
        };
        Ok(definitions.into_iter().map(statement).collect())
    }

    /// Takes the cases out of `a(n) = n*a(n-1) where a(0) = 1`, which mean that `a` and no local one.
    fn own_cases(&self, definition: &mut Definition, place: Bytes) -> Result<Vec<Rc<Definition>>> {
        let ExprKind::Where(body, locals) = &definition.body.kind else { return Ok(Vec::new()) };
        let is_own_case = |local: &Rc<Definition>| {
            local.name == definition.name
                && local.parameters.iter().any(|pattern| matches!(pattern, Pattern::Number(_)))
        };
        if !locals.iter().any(is_own_case) {
            return Ok(Vec::new());
        }
        if !locals.iter().all(is_own_case) {
            let help = "give the cases first, as in `a(0) = 1; a(n) = c*a(n-1) where c = 2`";
            return Err(self.refuse(place, "this `where` mixes cases with local names", help));
        }
        let cases = locals.clone();
        definition.body = Rc::clone(body);
        Ok(cases)
    }

    /// The body of a rule that holds `for n > 1`, which is an error elsewhere.
    fn guarded(&self, definition: &Definition, guard: &Pair) -> Result<Rc<Expr>> {
        let (place, name) = (bytes(guard), &definition.name);
        // Any other condition picks one of several rules, and a later rule would replace this one.
        let is_lower_bound = |condition: &Rc<Expr>| {
            let ExprKind::Compare(Comparison::Greater | Comparison::GreaterOrEqual, left, right) =
                &condition.kind
            else {
                return false;
            };
            let mut parameters = definition.parameters.iter().filter_map(Pattern::name);
            parameters.any(|parameter| **parameter == *left.span.text()) && right.free_names().is_empty()
        };
        let Some(condition) = self.chain(next(&mut guard.clone().into_inner())).ok().filter(is_lower_bound)
        else {
            let help = "write `a(0) = 1, a(n) = n*a(n-1) for n > 0`; for other conditions use \
                        `if c then a else b`, and start an equation with `solve`";
            return Err(self.refuse(
                place,
                format!("this does not say where the rule for `{name}` starts"),
                help,
            ));
        };
        let outside = self.refuse(
            place.clone(),
            format!(
                "`{name}` is needed where `{}` does not hold, and has no case there",
                self.quote(place.clone())
            ),
            format!("give the first cases, as in `{name}(0) = 1`; join two rules with `if c then a else b`"),
        );
        let otherwise = self.node(ExprKind::Ambiguous(outside), place);
        let kind = ExprKind::If { condition, then: Rc::clone(&definition.body), otherwise };
        Ok(Rc::new(Expr { kind, span: definition.body.span.clone() }))
    }

    pub fn definition(&self, head: Pair, body: Rc<Expr>, end: usize) -> Result<Definition> {
        let place = bytes(&head);
        let mut parts = head.into_inner();
        let name = next(&mut parts).as_str().into();
        let bracketed = parts.clone().next().is_some_and(|part| part.as_rule() == Rule::parameters);
        let patterns = if bracketed { next(&mut parts).into_inner() } else { parts };
        let parameters = patterns.map(|pattern| self.pattern(pattern)).collect::<Result<Vec<_>>>()?;
        let is_variable = |name: &Name| Variable::named(name).is_some_and(|variable| variable != Variable::N);
        let is_equation = match &parameters[..] {
            [Pattern::Name(first), Pattern::Name(second)] => first == second && is_variable(first),
            _ => parameters.iter().any(
                |pattern| matches!(pattern, Pattern::Linear { name, factor: 2.., .. } if is_variable(name)),
            ),
        };
        if is_equation {
            let help = format!(
                "an equation for a series starts with `solve`: `solve {} = ... for {name}`",
                self.quote(place.clone())
            );
            return Err(self.refuse(place, "this left side is no name with parameters", help));
        }
        // A plain name may repeat in a case such as `T(n, n) = 1`.
        if !bracketed || parameters.iter().any(|pattern| matches!(pattern, Pattern::Linear { .. })) {
            self.distinct(parameters.iter().filter_map(Pattern::name), place.clone())?;
        }
        let (span, statement) = (self.span(place.start..end), self.statement.clone());
        Ok(Definition { name, parameters, bracketed, body, head: self.span(place), span, statement })
    }

    fn pattern(&self, pair: Pair) -> Result<Pattern> {
        let (rule, text, place) = (pair.as_rule(), pair.as_str(), bytes(&pair));
        let mut parts = pair.into_inner();
        Ok(match rule {
            Rule::name if self.statement.text()[place.end..].starts_with('(') => {
                let help =
                    "remove any word before the name, as in `a(n) = ...`; parameters are separated by spaces";
                return Err(self.refuse(place, format!("`{text}` stands where a parameter should"), help));
            }
            Rule::name => Pattern::Name(text.into()),
            Rule::case if !self.statement.text()[place.end..].starts_with(char::is_alphabetic) => {
                Pattern::Number(self.number(&next(&mut parts))?)
            }
            Rule::negative_case => Pattern::Number(-&self.number(&next(&mut parts))?),
            Rule::case => {
                return Err(self.refuse(place, "a parameter cannot be a product", "use a plain name"));
            }
            _ => {
                let (mut name, mut factor, mut offset) = (Name::from(text), Some(1), Some(0));
                for part in parts {
                    let digits = part.clone().into_inner().last().unwrap_or_else(|| part.clone());
                    match part.as_rule() {
                        Rule::name => name = part.as_str().into(),
                        Rule::number => factor = self.number(&part)?.to_i64(),
                        Rule::case => offset = self.number(&digits)?.to_i64(),
                        _ => offset = self.number(&digits)?.to_i64().map(|size| -size),
                    }
                }
                match (factor, offset) {
                    (Some(1), Some(0)) => Pattern::Name(name),
                    (Some(factor @ 1..), Some(offset)) => Pattern::Linear { name, factor, offset },
                    _ => {
                        let help = "write it as in `a(n + 2) = ...` or `a(2n + 1) = ...`";
                        return Err(self.refuse(place, "a parameter takes small whole numbers only", help));
                    }
                }
            }
        })
    }

    pub fn distinct<'n>(&self, mut names: impl Iterator<Item = &'n Name>, place: Bytes) -> Result<()> {
        let mut seen = rustc_hash::FxHashSet::default();
        names.find(|&name| !seen.insert(name)).map_or(Ok(()), |name| {
            Err(self.refuse(place, format!("`{name}` is listed twice"), "give each its own name"))
        })
    }
}
