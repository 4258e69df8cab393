//! The parser's tests, and a spelling of the tree with every bracket in it.

mod forms;
mod readings;
mod strain;

use std::rc::Rc;

use super::tree::*;
use crate::base::{Result, Source};

fn parse(text: &str) -> Result<Vec<Statement>> {
    super::statements(&Source::new("test", text)).collect()
}

fn expression(text: &str) -> Result<Rc<Expr>> {
    super::expression(&crate::base::Span::new(&Source::new("test", text), 0..text.len()))
}

/// The statements in full, or the error with its help.
fn spelled(text: &str) -> String {
    let statements = parse(text).and_then(|all| all.iter().map(statement).collect::<Result<Vec<_>>>());
    statements.map_or_else(|error| format!("error: {error}"), |all| all.join("; "))
}

#[track_caller]
fn assert_spelled(cases: &[(&str, &str)]) {
    let wrong = cases.iter().filter(|(text, expected)| spelled(text) != *expected);
    let wrong: Vec<_> = wrong.map(|(text, _)| format!("{text}  =>  {}", spelled(text))).collect();
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

#[track_caller]
fn assert_refused(cases: &[(&str, &str)]) {
    let is_right = |text, part| spelled(text).strip_prefix("error").is_some_and(|error| error.contains(part));
    let wrong = cases.iter().filter(|(text, part)| !is_right(text, part));
    let wrong: Vec<_> = wrong.map(|(text, _)| format!("{text}  =>  {}", spelled(text))).collect();
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

fn statement(statement: &Statement) -> Result<String> {
    Ok(match &statement.kind {
        StatementKind::Prove(_) => statement.span.text().into(),
        StatementKind::Expression(expr) => show(expr)?,
        StatementKind::Definition(clause) => definition(clause)?,
        StatementKind::Assert(expr) => format!("assert {}", show(expr)?),
        StatementKind::Symbols(names) => format!("symbols {}", names.len()),
        StatementKind::Command { name, argument } => format!(":{}<{}>", name.text(), argument.text()),
        StatementKind::Solve(solve) => {
            let sides =
                solve.equations.iter().map(|(left, right)| Ok(format!("{} = {}", show(left)?, show(right)?)));
            format!(
                "solve {} for {}",
                sides.collect::<Result<Vec<_>>>()?.join(", "),
                solve.unknowns.join(", ")
            )
        }
    })
}

fn definition(definition: &Definition) -> Result<String> {
    let parameters = definition.parameters.iter().map(|pattern| match pattern {
        Pattern::Name(name) => format!(" {name}"),
        Pattern::Number(number) => format!(" {number}"),
        Pattern::Linear { name, factor: 1, offset } => format!(" {name}+{offset}"),
        Pattern::Linear { name, factor, offset } => format!(" {factor}{name}{offset:+}"),
    });
    let mark = if definition.bracketed { "()" } else { "" };
    Ok(format!("{}{mark}{} = {}", definition.name, parameters.collect::<String>(), show(&definition.body)?))
}

enum Holds {
    Factor,
    Function,
    Series,
}

/// In these tests `A`, `B` and `p` are series, `a` is a recurrence, and other single letters are factors.
fn holds(expr: &Expr) -> Holds {
    match &expr.kind {
        ExprKind::Name(name) if ["A", "B", "p"].contains(&&**name) => Holds::Series,
        ExprKind::Name(name) if name.len() > 1 || ["a", "f", "g"].contains(&&**name) => Holds::Function,
        ExprKind::Name(_) | ExprKind::Number(_) | ExprKind::Index(..) => Holds::Factor,
        ExprKind::Call(head, arguments) => match head.span.text() {
            "a" => Holds::Factor,
            "take" | "binomial" if arguments.len() == 1 => Holds::Function,
            _ => Holds::Series,
        },
        ExprKind::Sum(_) if !expr.mentions("x") => Holds::Factor,
        _ => Holds::Series,
    }
}

fn show_all(items: &[Rc<Expr>]) -> Result<String> {
    Ok(items.iter().map(|item| show(item)).collect::<Result<Vec<_>>>()?.join(", "))
}

fn show(expr: &Expr) -> Result<String> {
    use ExprKind::*;
    let optional = |part: &Option<Rc<Expr>>| part.as_ref().map_or(Ok(String::new()), |part| show(part));
    let binary = |a: &Expr, operator: &str, b: &Expr| Ok(format!("({} {operator} {})", show(a)?, show(b)?));
    Ok(match &expr.kind {
        ExprKind::IsPrime(index) => format!("({} prime)", show(index)?),
        Beyond(sign, limit) => format!("{sign:?}<{}>", show(limit)?),
        Remainder { dividend, divisor, .. } => binary(dividend, "mod", divisor)?,
        Implicit { difference, .. } => format!("root<{}>", show(difference)?),
        Number(number) => number.to_string(),
        Text(text) => format!("\"{text}\""),
        Name(name) => name.to_string(),
        Sum(terms) => {
            let mut text = String::new();
            for (sign, term) in terms {
                text += match (sign, text.is_empty()) {
                    (Sign::Plus, true) => "",
                    (Sign::Minus, true) => "-",
                    (Sign::Plus, false) => " + ",
                    (Sign::Minus, false) => " - ",
                };
                text += &show(term)?;
            }
            format!("({text})")
        }
        Product(first, rest) => {
            let symbols = ["*", "/", "|*|", "|><|", "|^|"];
            let rest = rest
                .iter()
                .map(|(operator, factor)| Ok(format!("{}{}", symbols[*operator as usize], show(factor)?)));
            format!("({}{})", show(first)?, rest.collect::<Result<String>>()?)
        }
        Power(a, b) => format!("({}^{})", show(a)?, show(b)?),
        Factorial(a) => format!("{}!", show(a)?),
        DoubleFactorial(a) => format!("{}‼", show(a)?),
        SquareRoot(a) => format!("√<{}>", show(a)?),
        Prime(a) => format!("{}'", show(a)?),
        Index(head, indices) => format!("{}.at<{}>", show(head)?, show_all(indices)?),
        Call(head, arguments) if matches!(holds(head), Holds::Factor) => {
            format!("({}*{})", show(head)?, show_all(arguments)?.replace(", ", "*"))
        }
        Call(head, arguments) => format!("{}<{}>", show(head)?, show_all(arguments)?),
        Compose(a, b) => binary(a, "o", b)?,
        Cons(a, b) => binary(a, ":", b)?,
        Append(a, b) => binary(a, "++", b)?,
        Compare(sign, a, b) => binary(a, ["==", "!=", "<", "<=", ">", ">="][*sign as usize], b)?,
        Not(a) => format!("(not {})", show(a)?),
        And(a, b) => binary(a, "and", b)?,
        Or(a, b) => binary(a, "or", b)?,
        If { condition, then, otherwise } => {
            format!("({} ? {} | {})", show(condition)?, show(then)?, show(otherwise)?)
        }
        Lambda(names, body) => format!("({} -> {})", names.join(" "), show(body)?),
        Where(body, locals) => {
            let locals = locals.iter().map(|local| definition(local)).collect::<Result<Vec<_>>>()?;
            format!("({} where {})", show(body)?, locals.join(", "))
        }
        List(items) => format!("[{}]", show_all(items)?),
        Range { first, second, last } => {
            format!("[{},{}..{}]", show(first)?, optional(second)?, optional(last)?)
        }
        Comprehension(item, qualifiers) => {
            let qualifiers = qualifiers.iter().map(|qualifier| match qualifier {
                Qualifier::Draw(name, list) => Ok(format!(" | {name} <- {}", show(list)?)),
                Qualifier::Guard(guard) => Ok(format!(" | {}", show(guard)?)),
            });
            format!("[{}{}]", show(item)?, qualifiers.collect::<Result<String>>()?)
        }
        Indexed(indexed) => {
            let domain = match &indexed.domain {
                Domain::Range { from, to } => format!("={}..{}", optional(from)?, optional(to)?),
                Domain::Divisors(number) => format!("|{}", show(number)?),
            };
            format!("{:?}<{}{domain}, {}>", indexed.operator, indexed.index, show(&indexed.body)?)
        }
        Integral { body, variable } => format!("Int<{}, {}>", show(variable)?, show(body)?),
        Derivative { body, variable, order } => {
            format!("D{}<{}, {}>", optional(order)?, show(variable)?, show(body)?)
        }
        Reading { subject, as_factor, as_function, as_series, .. } => match holds(subject) {
            Holds::Factor => show(as_factor)?,
            Holds::Function => show(as_function)?,
            Holds::Series => show(as_series)?,
        },
        Ambiguous(error) => return Err(error.clone()),
    })
}
