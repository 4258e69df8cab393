//! The statements of a guess, a recurrence or a differential equation, as LaTeX.

use std::rc::Rc;

use super::characters::{latex_name, text};
use crate::base::{Result, Source, stack};
use crate::number::irrational::Spelling;
use crate::poly::Variable;
use crate::syntax::tree::{Domain, Expr, ExprKind, IndexedOperator, ProductOperator, Sign, StatementKind};
use crate::syntax::{self, tree};

/// How tightly a piece of a formula holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Power,
    Atom,
}

/// Each equation on a line of the language.
pub(super) fn equations(line: &str) -> Result<Vec<String>> {
    let mut all = Vec::new();

    for statement in syntax::statements(&Source::new("<result>", line)) {
        let statement = statement?;
        match &statement.kind {
            StatementKind::Definition(clause) => {
                all.push(equation(&*syntax::expression(&clause.head)?, &clause.body)?)
            }
            StatementKind::Solve(solve) => {
                for (left, right) in &solve.equations {
                    all.push(equation(left, right)?);
                }
            }
            _ => all.push(text("texttt", statement.span.text())),
        }
    }
    Ok(all)
}

fn equation(left: &Expr, right: &Expr) -> Result<String> {
    Ok(format!("{} = {}", whole(left)?, whole(right)?))
}

fn whole(expression: &Expr) -> Result<String> {
    within(expression, Binding::Sum)
}

fn within(expression: &Expr, least: Binding) -> Result<String> {
    let (latex, binding) = stack::deeper(|| spelt(expression))?;
    Ok(if binding < least { Spelling::Latex.bracketed(&latex) } else { latex })
}

fn spelt(expression: &Expr) -> Result<(String, Binding)> {
    Ok(match &expression.kind {
        ExprKind::Number(number) => (
            number.spelt(Spelling::Latex),
            if number.is_integer() { Binding::Atom } else { Binding::Product },
        ),
        ExprKind::Name(name) if &**name == "inf" => (r"\infty".into(), Binding::Atom),
        ExprKind::Name(name) => (latex_name(name), Binding::Atom),
        ExprKind::Sum(terms) => {
            let terms = terms.iter().map(|(sign, term)| {
                let least =
                    if matches!(term.kind, ExprKind::Indexed(_)) { Binding::Sum } else { Binding::Product };
                Ok((*sign == Sign::Minus, within(term, least)?))
            });
            (crate::number::irrational::joined(terms.collect::<Result<_>>()?), Binding::Sum)
        }
        ExprKind::Product(first, rest) if rest.iter().all(|(operator, _)| operator.is_plain()) => {
            let side = |wanted| {
                rest.iter().filter(move |(operator, _)| *operator == wanted).map(|(_, factor)| factor)
            };
            let above: Vec<_> = [first].into_iter().chain(side(ProductOperator::Times)).collect();
            match &side(ProductOperator::Over).collect::<Vec<_>>()[..] {
                [] => (product(&above)?, Binding::Product),
                below => (format!(r"\frac{{{}}}{{{}}}", product(&above)?, product(below)?), Binding::Product),
            }
        }
        ExprKind::Power(base, exponent) => {
            (format!("{{{}}}^{{{}}}", within(base, Binding::Atom)?, whole(exponent)?), Binding::Power)
        }
        ExprKind::Factorial(operand) => (within(operand, Binding::Atom)? + "!", Binding::Power),
        ExprKind::Prime(operand) => (within(operand, Binding::Atom)? + "'", Binding::Atom),
        ExprKind::Call(function, arguments) => (call(function, arguments)?, Binding::Atom),
        ExprKind::Index(series, powers) if let [power] = &powers[..] => {
            (format!("{}[{}]", within(series, Binding::Atom)?, whole(power)?), Binding::Atom)
        }
        // These lines write each product with its star.
        ExprKind::Reading { as_function, .. } => spelt(as_function)?,
        ExprKind::Indexed(indexed)
            if let tree::Indexed {
                operator,
                index,
                domain: Domain::Range { from: Some(from), to },
                body,
            } = &**indexed =>
        {
            let sign = if *operator == IndexedOperator::Sum { r"\sum" } else { r"\prod" };
            let (from, to) = (whole(from)?, to.as_deref().map_or(Ok(r"\infty".into()), whole)?);
            let (index, body) = (latex_name(index), within(body, Binding::Product)?);
            (format!("{sign}_{{{index} = {from}}}^{{{to}}} {body}"), Binding::Sum)
        }
        _ => (text("texttt", expression.span.text()), Binding::Sum),
    })
}

fn product(factors: &[&Rc<Expr>]) -> Result<String> {
    if let [only] = factors {
        return whole(only);
    }
    let mut spelt =
        factors.iter().map(|factor| within(factor, Binding::Product)).collect::<Result<Vec<_>>>()?;
    for at in 1..factors.len() {
        // A times a bracket must not read as A of it.
        let is_function = match &factors[at - 1].kind {
            ExprKind::Name(name) => Variable::named(name).is_none(),
            other => matches!(other, ExprKind::Prime(_)),
        };
        if is_function && spelt[at].trim_start_matches('{').starts_with(r"\left(") {
            spelt[at].insert_str(0, r"\cdot ");
        }
    }
    Ok(Spelling::Latex.product(&spelt))
}

fn call(function: &Expr, arguments: &[Rc<Expr>]) -> Result<String> {
    let arguments = arguments.iter().map(|argument| whole(argument)).collect::<Result<Vec<_>>>()?;
    let head = match (&function.kind, &arguments[..]) {
        (ExprKind::Name(name), [only]) if &**name == "sqrt" => return Ok(format!(r"\sqrt{{{only}}}")),
        (ExprKind::Name(name), [n, k]) if &**name == "binomial" => {
            return Ok(format!(r"\binom{{{n}}}{{{k}}}"));
        }
        (ExprKind::Name(name), _)
            if name.len() > 1 && name.bytes().all(|byte| byte.is_ascii_alphanumeric()) =>
        {
            format!(r"\operatorname{{{name}}}")
        }
        _ => within(function, Binding::Atom)?,
    };
    let arguments = arguments.join(", ");
    Ok(head
        + &if arguments.contains('\\') {
            Spelling::Latex.bracketed(&arguments)
        } else {
            format!("({arguments})")
        })
}
