//! Each form of expression, resolved.

use std::rc::Rc;

use super::code::{Code, Comprehension, Domain, Implicit, Indexed, Kind, Lambda, Level, Qualifier, Role};
use super::{Loop, Resolver};
use crate::base::Result;
use crate::eval::value::Value;
use crate::eval::value::arithmetic;
use crate::eval::value::builtin::{Builtin, Nature};
use crate::number::{Number, special};
use crate::syntax::tree::{self, Expr, ExprKind, Name, Sign};
use crate::syntax::two_readings;

impl Resolver<'_> {
    pub(super) fn kind_of(&mut self, expr: &Rc<Expr>) -> Result<Kind> {
        use ExprKind as E;
        match &expr.kind {
            E::Prime(_) => self.traits.has_series = true,
            E::Product(_, factors) => self.traits.has_series |= factors.iter().any(|(by, _)| !by.is_plain()),
            E::Index(..)
            | E::Cons(..)
            | E::Append(..)
            | E::List(_)
            | E::Range { .. }
            | E::Comprehension(..) => self.traits.has_lists = true,
            E::If { .. } => self.traits.has_branch = true,
            _ => {}
        }
        Ok(match &expr.kind {
            E::Number(number) => self.number(number, expr),
            E::Text(text) => Kind::Constant(Value::Text(Rc::clone(text))),
            E::Name(name) => self.name(name, false),
            E::Ambiguous(error) => Kind::Fault(error.clone()),
            E::Sum(terms) => Kind::Sum(self.labelled(terms)?),
            E::Product(first, factors) => Kind::Product(self.resolve(first)?, self.labelled(factors)?),
            E::Remainder { dividend, word: Some(word), divisor } => self.infix(dividend, word, divisor)?,
            E::Remainder { dividend, divisor, .. } => self.library_call("mod", &[dividend, divisor])?,
            E::Power(base, exponent) if self.is_eulers_number(base) => {
                self.library_call("exp", &[exponent])?
            }
            E::Power(base, exponent) => Kind::Power(self.resolve(base)?, self.resolve(exponent)?),
            E::Factorial(operand) => self.library_call("factorial", &[operand])?,
            E::IsPrime(index) => self.library_call("isPrime", &[index])?,
            E::DoubleFactorial(operand) => self.operator("doubleFactorial k", double_factorial, operand)?,
            E::Beyond(Sign::Plus, limit) => {
                self.operator("above limit", |a| beyond(Sign::Plus, &a[0]), limit)?
            }
            E::Beyond(Sign::Minus, limit) => {
                self.operator("below limit", |a| beyond(Sign::Minus, &a[0]), limit)?
            }
            E::SquareRoot(operand) => {
                let half = self.node(Kind::Constant(Number::ratio(1, 2).into()), &expr.span);
                Kind::Power(self.resolve(operand)?, half)
            }
            E::Prime(operand) => Kind::Prime(self.resolve(operand)?),
            E::Integral { body, variable } => self.library_call("integ", &[body, variable])?,
            E::Derivative { body, variable, order } => {
                self.library_call("diff", &[body, variable].into_iter().chain(order).collect::<Vec<_>>())?
            }
            E::Index(subject, indices) => match &indices[..] {
                [range] if matches!(range.kind, E::Range { .. }) => {
                    Kind::Slice(self.resolve(subject)?, self.resolve(range)?)
                }
                _ => Kind::Index(self.resolve(subject)?, self.resolve_all(indices)?),
            },
            E::Call(head, arguments) => self.call(head, arguments)?,
            E::Reading { subject, as_factor, as_function, as_series, .. } => {
                self.readings(subject, [as_factor, as_function, as_series])?
            }
            E::Compose(outer, inner) => Kind::Compose(self.resolve(outer)?, self.resolve(inner)?),
            E::Cons(head, tail) => Kind::Cons(self.resolve(head)?, self.resolve(tail)?),
            E::Append(front, back) => Kind::Append(self.resolve(front)?, self.resolve(back)?),
            E::Compare(operator, left, right) => {
                Kind::Compare(*operator, self.resolve(left)?, self.resolve(right)?)
            }
            E::Not(operand) => Kind::Not(self.resolve(operand)?),
            E::And(left, right) => Kind::And(self.resolve(left)?, self.resolve(right)?),
            E::Or(left, right) => Kind::Or(self.resolve(left)?, self.resolve(right)?),
            E::If { condition, then, otherwise } => Kind::If {
                condition: self.resolve(condition)?,
                then: self.resolve(then)?,
                otherwise: self.resolve(otherwise)?,
            },
            E::Lambda(parameters, body) => self.scoped(|resolver| resolver.lambda(parameters, body))?,
            E::Where(body, locals) => {
                self.scoped(|resolver| Ok(Kind::Where(resolver.locals(locals)?, resolver.resolve(body)?)))?
            }
            E::List(items) => Kind::List(self.resolve_all(items)?),
            E::Range { first, second, last } => Kind::Range {
                first: self.resolve(first)?,
                second: self.optional(second)?,
                last: self.optional(last)?,
            },
            E::Comprehension(item, qualifiers) => {
                self.scoped(|resolver| resolver.comprehension(item, qualifiers))?
            }
            E::Indexed(indexed) => self.indexed(indexed)?,
            E::Implicit { function, arguments, difference, linear_parts } => {
                self.implicit(function, arguments, difference, linear_parts.as_ref())?
            }
        })
    }

    fn optional(&mut self, expr: &Option<Rc<Expr>>) -> Result<Option<Rc<Code>>> {
        expr.as_ref().map(|expr| self.resolve(expr)).transpose()
    }

    fn labelled<T: Copy>(&mut self, parts: &[(T, Rc<Expr>)]) -> Result<Vec<(T, Rc<Code>)>> {
        parts.iter().map(|(label, part)| Ok((*label, self.resolve(part)?))).collect()
    }

    fn library_call(&mut self, name: &str, arguments: &[&Rc<Expr>]) -> Result<Kind> {
        let arguments = arguments.iter().map(|argument| self.resolve(argument)).collect::<Result<_>>()?;
        self.builtin(name, arguments)
    }

    /// An operation on a number that has no name in the library.
    fn operator(
        &mut self,
        signature: &'static str,
        run: fn(&[Value]) -> Result<Value>,
        operand: &Rc<Expr>,
    ) -> Result<Kind> {
        Ok(Kind::Builtin(
            Rc::new(Builtin::new(signature, Nature::Numeric, run)),
            vec![self.resolve(operand)?],
        ))
    }

    /// `32e2` is a power of ten, unless `e2` has a meaning.
    fn number(&self, number: &Number, expr: &Expr) -> Kind {
        match expr.name_in_exponent().filter(|name| !self.is_undefined(name)) {
            Some(name) => {
                let (digits, rest) = expr.span.text().split_once(&name[..1]).unwrap_or_default();
                Kind::Fault(two_readings(
                    &expr.span,
                    &format!("{digits}*{}{rest}", &name[..1]),
                    &format!("({digits}*10^{})", rest.trim_start_matches('+')),
                ))
            }
            None => Kind::Constant(number.clone().into()),
        }
    }

    fn lambda(&mut self, parameters: &[Name], body: &Rc<Expr>) -> Result<Kind> {
        let levels: Vec<_> = parameters.iter().map(|name| self.bind(name, None, false)).collect();
        let body = self.resolve(body)?;
        let is_strict = levels.iter().map(|level| body.surely_uses(*level)).collect();
        Ok(Kind::Lambda(Rc::new(Lambda {
            parameters: parameters.to_vec(),
            level: levels[0],
            is_strict,
            body,
        })))
    }

    fn comprehension(&mut self, item: &Rc<Expr>, qualifiers: &[tree::Qualifier]) -> Result<Kind> {
        let qualifiers = qualifiers.iter().map(|qualifier| match qualifier {
            tree::Qualifier::Guard(guard) => self.resolve(guard).map(Qualifier::Guard),
            tree::Qualifier::Draw(name, list) => {
                self.resolve(list).map(|list| Qualifier::Draw(self.bind(name, None, false), list))
            }
        });
        let qualifiers = qualifiers.collect::<Result<_>>()?;
        Ok(Kind::Comprehension(Rc::new(Comprehension { qualifiers, item: self.resolve(item)? })))
    }

    fn indexed(&mut self, indexed: &tree::Indexed) -> Result<Kind> {
        let domain = match &indexed.domain {
            tree::Domain::Range { from, to } => {
                Domain::Range { from: self.optional(from)?, to: self.optional(to)? }
            }
            tree::Domain::Divisors(of) => Domain::Divisors(self.resolve(of)?),
        };
        self.traits.has_series |=
            matches!(domain, Domain::Range { from: None, .. } | Domain::Range { to: None, .. });
        let level = self.level + 1;
        self.loops.push(Loop { level, invariants: 0 });
        let body = self.scoped(|resolver| {
            resolver.level = level;
            resolver.bind(&indexed.index, Some(Role::Factor), false);
            resolver.resolve(&indexed.body)
        });
        let has_invariants = self.loops.pop().is_some_and(|sum| sum.invariants > 0);
        let (operator, index) = (indexed.operator, Rc::clone(&indexed.index));
        let (body, (factors, kept, kept_values)) = (body?, Default::default());
        let partial = match &domain {
            Domain::Range { from: Some(from), to: Some(to) } => {
                self.place_of_partial([from, &body], to, level)
            }
            _ => None,
        };
        Ok(Kind::Indexed(Rc::new(Indexed {
            partial,
            operator,
            index,
            level,
            has_invariants,
            domain,
            body,
            factors,
            kept,
            kept_values,
        })))
    }

    /// A place among the invariants of the innermost outer sum, if only the upper limit changes with its index.
    fn place_of_partial(&mut self, parts: [&Code; 2], to: &Code, level: Level) -> Option<(Level, u32)> {
        let outer = self.loops.last_mut().filter(|outer| !to.traits.uses.are_below(outer.level))?;
        parts.iter().all(|part| part.traits.uses.up_to(level - 1).are_below(outer.level)).then(|| {
            outer.invariants += 1;
            (outer.level, outer.invariants)
        })
    }

    fn implicit(
        &mut self,
        function: &Rc<Expr>,
        arguments: &[Rc<Expr>],
        difference: &Rc<Expr>,
        linear_parts: Option<&[Rc<Expr>; 2]>,
    ) -> Result<Kind> {
        let name = function.as_name().cloned().unwrap_or_default();
        let (function, arguments) = (self.resolve(function)?, self.resolve_all(arguments)?);
        let linear_parts = match linear_parts {
            Some([slope, rest]) => Some([self.resolve(slope)?, self.resolve(rest)?]),
            None => None,
        };
        self.scoped(|resolver| {
            let level = resolver.bind(&name, Some(Role::Function), false);
            let difference = resolver.resolve(difference)?;
            Ok(Kind::Implicit(Rc::new(Implicit {
                name,
                level,
                function,
                arguments,
                difference,
                linear_parts,
            })))
        })
    }
}

fn double_factorial(arguments: &[Value]) -> Result<Value> {
    Ok(special::double_factorial(arguments[0].to_index()?)?.into())
}

/// The first whole number above or below a limit, as `k > a` and `k < b` ask for.
fn beyond(sign: Sign, limit: &Value) -> Result<Value> {
    let limit = match limit {
        Value::Number(number) => arithmetic::whole_limit(number, sign == Sign::Plus)?.into(),
        polynomial => polynomial.clone(),
    };
    arithmetic::add(limit, if sign == Sign::Plus { 1 } else { -1 }.into())
}
