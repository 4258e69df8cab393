//! What a definition defines: a value, a formula, a function, or an unknown of `solve`.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::Span;
use crate::eval::resolve::shape;
use crate::number::Number;
use crate::poly::Variable;
use crate::syntax::tree::{Definition, Expr, ExprKind, Name, Pattern, Solve};

pub(in crate::eval) struct Member {
    pub name: Name,
    pub meaning: Meaning,
}

pub(in crate::eval) enum Meaning {
    Value(Rc<Definition>),
    /// `A(x) = ...`: a series that names its variables.
    Formula(Rc<Definition>, Vec<Variable>),
    Function(Clauses),
    Solved(Rc<Solve>),
}

pub(in crate::eval) struct Clauses {
    /// The most specific first.
    pub all: Vec<Rc<Definition>>,
    /// Those of them that have numbers for all their parameters.
    pub cases: FxHashMap<Box<[Number]>, Rc<Definition>>,
    /// For each parameter, whether every call needs its value.
    pub is_strict: Vec<bool>,
    /// For a recurrence that only ever steps down: the first case, below which no call can end.
    pub floor: Option<i64>,
}

impl Member {
    /// `clauses` are those of one name and one number of parameters, in the order typed.
    pub fn defined_by(clauses: &[Rc<Definition>]) -> Self {
        let name = Rc::clone(&clauses[0].name);
        let meaning = match clauses {
            [only] if only.parameters.is_empty() => Meaning::Value(Rc::clone(only)),
            [only] if let Some(variables) = formula_variables(only) => {
                Meaning::Formula(Rc::clone(only), variables)
            }
            _ if let Some(solve) = as_equation(clauses) => Meaning::Solved(Rc::new(solve)),
            _ => {
                let mut all = clauses.to_vec();
                let numbers = |clause: &Definition| {
                    clause.parameters.iter().filter(|pattern| pattern.name().is_none()).count()
                };
                let modulus = |pattern: &Pattern| {
                    if let Pattern::Linear { factor, .. } = pattern { *factor } else { 1 }
                };
                let rarity = |clause: &Definition| clause.parameters.iter().map(modulus).max();
                all.sort_by_key(|clause| {
                    std::cmp::Reverse((numbers(clause), conditions(clause), rarity(clause)))
                });
                let needs = |clause: &Rc<Definition>, position: usize| match &clause.parameters[position] {
                    Pattern::Name(name) => {
                        repeated(clause, position).is_some() || shape::surely_uses(&clause.body, name)
                    }
                    _ => true,
                };
                let is_strict = (0..all[0].parameters.len())
                    .map(|at| all.iter().all(|clause| needs(clause, at)))
                    .collect();
                let is_downward =
                    |clause: &Rc<Definition>| numbers(clause) > 0 || shape::always_steps_down(clause);
                let floor = first_case(&all).filter(|_| all.iter().all(is_downward));
                let number = |pattern: &Pattern| {
                    if let Pattern::Number(number) = pattern { Some(number.clone()) } else { None }
                };
                let case = |clause: &Rc<Definition>| {
                    Some((clause.parameters.iter().map(number).collect::<Option<_>>()?, Rc::clone(clause)))
                };
                let cases = all.iter().filter_map(case).collect();
                Meaning::Function(Clauses { all, cases, is_strict, floor })
            }
        };
        Self { name, meaning }
    }

    pub fn span(&self) -> &Span {
        match &self.meaning {
            Meaning::Value(definition) | Meaning::Formula(definition, _) => &definition.span,
            Meaning::Function(clauses) => &clauses.all[clauses.all.len() - 1].span,
            Meaning::Solved(solve) => &solve.span,
        }
    }

    pub fn free_names(&self) -> Vec<Name> {
        match &self.meaning {
            Meaning::Value(definition) | Meaning::Formula(definition, _) => definition.free_names(),
            Meaning::Function(clauses) => clauses.all.iter().flat_map(|clause| clause.free_names()).collect(),
            Meaning::Solved(_) => self.texts().into_iter().flat_map(|side| side.free_names()).collect(),
        }
    }

    /// The expressions that define it.
    fn texts(&self) -> Vec<&Rc<Expr>> {
        match &self.meaning {
            Meaning::Value(definition) | Meaning::Formula(definition, _) => vec![&definition.body],
            Meaning::Function(clauses) => clauses.all.iter().map(|clause| &clause.body).collect(),
            Meaning::Solved(solve) => {
                solve.equations.iter().flat_map(|(left, right)| [left, right]).collect()
            }
        }
    }

    /// The largest word-sized whole number that is written in it.
    pub fn largest_number(&self) -> i64 {
        let mut largest = 0;
        for text in self.texts() {
            shape::anywhere(text, &mut |expr| {
                if let ExprKind::Number(number) = &expr.kind {
                    largest = largest.max(number.to_i64().unwrap_or(0));
                }
                false
            });
        }
        largest
    }

    /// The variables that its calls fill, in their order.
    pub fn parameters(&self) -> Vec<Variable> {
        match &self.meaning {
            Meaning::Formula(_, variables) => variables.clone(),
            Meaning::Solved(solve) => crate::eval::interpret::solve::written_parameters(solve, &self.name),
            _ => Vec::new(),
        }
    }
}

/// The lowest case of a function of one whole number.
pub(in crate::eval) fn first_case(clauses: &[Rc<Definition>]) -> Option<i64> {
    let case = |clause: &Rc<Definition>| match &clause.parameters[..] {
        [Pattern::Number(number)] => number.to_i64(),
        _ => None,
    };
    clauses.iter().filter_map(case).min()
}

/// The earlier parameter that has the same name, as in `T(n, n) = 1`.
pub(in crate::eval) fn repeated(clause: &Definition, position: usize) -> Option<usize> {
    let name = clause.parameters[position].name()?;
    clause.parameters[..position].iter().position(|earlier| earlier.name() == Some(name))
}

/// How many conditions a clause puts on its arguments.
pub(in crate::eval) fn conditions(clause: &Definition) -> usize {
    let is_condition = |position: &usize| {
        matches!(clause.parameters[*position], Pattern::Number(_) | Pattern::Linear { factor: 2.., .. })
            || repeated(clause, *position).is_some()
    };
    (0..clause.parameters.len()).filter(is_condition).count()
}

/// The parameters as variables, if the clause describes a series rather than a procedure.
fn formula_variables(clause: &Definition) -> Option<Vec<Variable>> {
    let variable = |pattern: &Pattern| match pattern {
        Pattern::Name(name) => Variable::named(name).filter(|variable| *variable != Variable::N),
        _ => None,
    };
    let variables: Vec<_> = clause.parameters.iter().map(variable).collect::<Option<_>>()?;
    let is_procedure = || clause.body.mentions(&clause.name) && shape::counts_its_way(clause, &variables);
    (variables.len() <= 2 && conditions(clause) == 0 && !is_procedure()).then_some(variables)
}

/// `A(x) = 1 + x*A(x)^2` with `A(0) = 1` is an equation and its condition, since no call would end.
fn as_equation(clauses: &[Rc<Definition>]) -> Option<Solve> {
    let [a, b] = clauses else { return None };
    let (rule, case) = if conditions(a) == 0 { (a, b) } else { (b, a) };
    let (&[variable], [Pattern::Number(point)]) = (&formula_variables(rule)?[..], &case.parameters[..])
    else {
        return None;
    };
    let left = |clause: &Definition, argument| {
        let node = |kind| Rc::new(Expr { kind, span: clause.span.clone() });
        node(ExprKind::Call(node(ExprKind::Name(Rc::clone(&clause.name))), vec![node(argument)]))
    };
    let equations = vec![
        (left(rule, ExprKind::Name(variable.name().into())), Rc::clone(&rule.body)),
        (left(case, ExprKind::Number(Number::ZERO)), Rc::clone(&case.body)),
    ];
    let is_equation = point.is_zero() && shape::calls_itself_in_place(rule, variable);
    is_equation.then(|| Solve { equations, unknowns: vec![Rc::clone(&rule.name)], span: rule.span.clone() })
}
