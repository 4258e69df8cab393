//! Operands side by side: a call or a product, settled now wherever the head's definition tells.

use std::rc::Rc;

use super::code::{Code, Head, Kind, Role};
use super::{Binder, Binding, Link, Resolver};
use crate::base::Result;
use crate::eval::value::Value;
use crate::eval::value::function::Function;
use crate::syntax::tree::{Expr, ExprKind, ProductOperator};

impl Resolver<'_> {
    /// The role of a head, if its form and the definitions show it.
    fn role(&self, head: &Expr) -> Option<Role> {
        let name = match &head.kind {
            ExprKind::Number(_) => return Some(Role::Factor),
            ExprKind::Lambda(..) => return Some(Role::Function),
            _ => head.as_name()?,
        };
        match self.find(name) {
            Binding::Local { role, .. } => role,
            Binding::Member(_, summary) => summary.role,
            Binding::Global(Link::Variable(_) | Link::Value(Value::Number(_))) => Some(Role::Factor),
            Binding::Global(Link::Builtin(_)) => Some(Role::Function),
            Binding::Global(_) => self.is_eulers_number(head).then_some(Role::Factor),
        }
    }

    fn head(&mut self, head: &Rc<Expr>) -> Result<Head> {
        let binding = head.as_name().map(|name| self.find(name));
        let is_variable = matches!(binding, Some(Binding::Local { is_variable: true, .. }));
        Ok(Head { code: self.resolve(head)?, is_variable })
    }

    pub(super) fn readings(&mut self, subject: &Rc<Expr>, readings: [&Rc<Expr>; 3]) -> Result<Kind> {
        if let Some(role) = self.role(subject) {
            return self.kind_of(readings[role as usize]);
        }
        let [a, b, c] = readings.map(|reading| self.resolve(reading));
        Ok(Kind::Readings(self.head(subject)?, [a?, b?, c?]))
    }

    pub(super) fn call(&mut self, head: &Rc<Expr>, arguments: &[Rc<Expr>]) -> Result<Kind> {
        let has_commas = arguments.windows(2).any(|pair| {
            let between = head.span.source.text.get(pair[0].span.range.end..pair[1].span.range.start);
            between.is_some_and(|text| text.contains(','))
        });
        let binds_s = |name| matches!(self.find(name), Binding::Global(Link::Builtin(builtin)) if builtin.name == "dirichlet");
        let arguments = match head.as_name().is_some_and(|name| binds_s(name)) {
            true => self.scoped(|resolver| {
                resolver.binders.push(Binder::Exponent);
                resolver.resolve_all(arguments)
            })?,
            false => self.resolve_all(arguments)?,
        };
        let role = self.role(head);
        Ok(match (role, head.as_name()) {
            (Some(Role::Factor), _) if !has_commas => Kind::Product(
                self.resolve(head)?,
                arguments.into_iter().map(|a| (ProductOperator::Times, a)).collect(),
            ),
            (Some(Role::Function | Role::Series), Some(name)) => {
                let callee = self.name(name, true);
                call_of(self.node(callee, &head.span), arguments)
            }
            _ => Kind::Juxtaposed { head: self.head(head)?, arguments, has_commas },
        })
    }

    /// `dividend mod divisor`, with the user's own `mod` if there is one.
    pub(super) fn infix(&mut self, left: &Rc<Expr>, word: &Rc<Expr>, right: &Rc<Expr>) -> Result<Kind> {
        let is_operand = self.role(left) == Some(Role::Factor)
            || matches!(left.kind, ExprKind::Sum(_) | ExprKind::Product(..) | ExprKind::Power(..));
        let (left, function, right) = (self.resolve(left)?, self.resolve(word)?, self.resolve(right)?);
        Ok(if is_operand {
            call_of(function, vec![left, right])
        } else {
            Kind::Infix { left, function, right }
        })
    }
}

fn call_of(callee: Rc<Code>, arguments: Vec<Rc<Code>>) -> Kind {
    match &callee.kind {
        Kind::Constant(Value::Function(Function::Builtin(builtin)))
            if (builtin.arity..=builtin.most_arguments).contains(&arguments.len()) =>
        {
            Kind::Builtin(Rc::clone(builtin), arguments)
        }
        _ => Kind::Call(callee, arguments),
    }
}
