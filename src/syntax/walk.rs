//! Walks of the tree: children, calls and free names.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::tree::{Definition, Domain, Expr, ExprKind, Name, Pattern, Qualifier};
use crate::base::stack::deeper_always;

/// The names bound around a subtree, innermost first, kept on the stack.
#[derive(Clone, Copy)]
enum Scope<'a> {
    Top,
    Inside(&'a dyn Fn(&str) -> bool, &'a Scope<'a>),
}

impl Scope<'_> {
    fn binds(&self, name: &str) -> bool {
        let mut scope = self;
        while let Scope::Inside(binds, outer) = scope {
            if binds(name) {
                return true;
            }
            scope = outer;
        }
        false
    }
}

/// Hears of each use of a name, and returns true to end the walk.
type Visitor<'a> = dyn FnMut(&Name, &Scope) -> bool + 'a;

impl Expr {
    /// Visits the direct subexpressions in the order typed. Those of a `Reading` are its operands,
    /// of which its subject is one or a part.
    pub(crate) fn for_each_child(&self, mut visit: impl FnMut(&Rc<Expr>)) {
        use ExprKind::*;
        match &self.kind {
            Number(_) | Text(_) | Name(_) | Ambiguous(_) => {}
            Factorial(a)
            | DoubleFactorial(a)
            | IsPrime(a)
            | SquareRoot(a)
            | Prime(a)
            | Not(a)
            | Lambda(_, a)
            | Beyond(_, a) => visit(a),
            Power(a, b)
            | Compose(a, b)
            | Cons(a, b)
            | Append(a, b)
            | Compare(_, a, b)
            | And(a, b)
            | Or(a, b) => {
                [a, b].into_iter().for_each(visit);
            }
            Sum(terms) => terms.iter().for_each(|(_, term)| visit(term)),
            Product(first, rest) => {
                visit(first);
                rest.iter().for_each(|(_, factor)| visit(factor));
            }
            Index(head, arguments) | Call(head, arguments) => {
                [head].into_iter().chain(arguments).for_each(visit)
            }
            If { condition, then, otherwise } => [condition, then, otherwise].into_iter().for_each(visit),
            Where(body, definitions) => {
                visit(body);
                definitions.iter().for_each(|definition| visit(&definition.body));
            }
            List(items) | Reading { operands: items, .. } => items.iter().for_each(visit),
            Range { first, second, last } => [first].into_iter().chain(second).chain(last).for_each(visit),
            Comprehension(item, qualifiers) => {
                visit(item);
                qualifiers.iter().for_each(|(Qualifier::Draw(_, part) | Qualifier::Guard(part))| visit(part));
            }
            Indexed(indexed) => indexed.domain.bounds().chain([&indexed.body]).for_each(visit),
            Remainder { dividend, word, divisor } => {
                [dividend].into_iter().chain(word).chain([divisor]).for_each(visit)
            }
            Implicit { difference, .. } => visit(difference),
            Integral { body, variable } => [body, variable].into_iter().for_each(visit),
            Derivative { body, variable, order } => order.iter().chain([variable, body]).for_each(visit),
        }
    }

    /// The names that nothing inside binds, in order of first use.
    pub(crate) fn free_names(&self) -> Vec<Name> {
        collect(|visit| self.visit_names(&Scope::Top, visit))
    }

    /// Whether `name` is among the free names.
    pub(crate) fn mentions(&self, name: &str) -> bool {
        self.visit_names(&Scope::Top, &mut |used, scope| **used == *name && !scope.binds(name))
    }

    pub(crate) fn as_name(&self) -> Option<&Name> {
        if let ExprKind::Name(name) = &self.kind { Some(name) } else { None }
    }

    /// The expression with each open choice read as a call, where it can be.
    pub(crate) fn as_calls(self: &Rc<Self>) -> &Rc<Self> {
        let ExprKind::Reading { as_factor, as_function, as_series, .. } = &self.kind else { return self };
        let readings = [as_series, as_function, as_factor];
        let reading = readings.into_iter().find(|reading| !matches!(reading.kind, ExprKind::Ambiguous(_)));
        reading.map_or(self, Self::as_calls)
    }

    /// What stands before any primes, and their count.
    pub(crate) fn without_primes(mut self: &Rc<Self>) -> (&Rc<Self>, i64) {
        let mut order = 0;
        while let ExprKind::Prime(inner) = &self.kind {
            (self, order) = (inner, order + 1);
        }
        (self, order)
    }

    /// The name and the arguments of a call such as `A(x)` or `A'(x)`.
    pub(crate) fn as_call(&self) -> Option<(&Name, &[Rc<Expr>])> {
        let ExprKind::Call(head, arguments) = &self.kind else { return None };
        Some((head.without_primes().0.as_name()?, arguments))
    }

    fn any_child(&self, mut test: impl FnMut(&Rc<Expr>) -> bool) -> bool {
        let mut found = false;
        deeper_always(|| self.for_each_child(|child| found = found || test(child)));
        found
    }

    /// Whether the test holds anywhere in the expression, with open choices read as calls.
    pub(crate) fn anywhere(self: &Rc<Self>, test: &mut impl FnMut(&Rc<Expr>) -> bool) -> bool {
        let expr = self.as_calls();
        test(expr) || expr.any_child(|child| child.anywhere(test))
    }

    /// Whether the name occurs other than at the head of a call.
    pub(crate) fn has_bare(self: &Rc<Self>, name: &str) -> bool {
        let expr = self.as_calls();
        match (&expr.kind, expr.as_call()) {
            (ExprKind::Name(found), _) => **found == *name,
            (_, Some((_, arguments))) => {
                arguments.iter().any(|argument| deeper_always(|| argument.has_bare(name)))
            }
            _ => expr.any_child(|child| child.has_bare(name)),
        }
    }

    /// The name that a literal such as `32e2` or `2e-1` would multiply if it were no power of ten.
    pub(crate) fn name_in_exponent(&self) -> Option<&str> {
        let (ExprKind::Number(_), text) = (&self.kind, self.span.text()) else { return None };
        let at = text.find(['e', 'E']).filter(|_| text.starts_with(|c: char| c.is_ascii_digit()))?;
        // Nobody writes a factor 1.
        (&text[..at] != "1").then(|| text[at..].split(['+', '-', '−']).next())?
    }

    /// The names that `name_in_exponent` finds anywhere inside.
    pub(crate) fn names_in_exponents(&self, found: &mut Vec<Name>) {
        found.extend(self.name_in_exponent().map(Name::from));
        self.for_each_child(|child| deeper_always(|| child.names_in_exponents(found)));
    }

    /// Whether a sum or a product inside has `name` as its index.
    pub(super) fn has_index(&self, name: &str) -> bool {
        matches!(&self.kind, ExprKind::Indexed(indexed) if *indexed.index == *name)
            || self.any_child(|child| child.has_index(name))
    }

    fn visit_names(&self, scope: &Scope, visit: &mut Visitor) -> bool {
        match &self.kind {
            ExprKind::Name(name) => return visit(name, scope),
            ExprKind::Number(_) => return false,
            _ => {}
        }
        deeper_always(|| match &self.kind {
            ExprKind::Lambda(parameters, body) => body
                .visit_names(&Scope::Inside(&|name| parameters.iter().any(|p| **p == *name), scope), visit),
            ExprKind::Where(body, definitions) => {
                let binds = |name: &str| definitions.iter().any(|definition| *definition.name == *name);
                let scope = Scope::Inside(&binds, scope);
                body.visit_names(&scope, visit)
                    || definitions.iter().any(|local| local.visit_names(&scope, visit))
            }
            ExprKind::Comprehension(item, qualifiers) => {
                let mut after = |count: usize, part: &Expr| {
                    let draws = |name: &str| {
                        qualifiers[..count]
                            .iter()
                            .any(|q| matches!(q, Qualifier::Draw(drawn, _) if **drawn == *name))
                    };
                    part.visit_names(&Scope::Inside(&draws, scope), visit)
                };
                after(qualifiers.len(), item)
                    || (qualifiers.iter().enumerate())
                        .any(|(count, Qualifier::Draw(_, part) | Qualifier::Guard(part))| after(count, part))
            }
            ExprKind::Indexed(indexed) => {
                indexed.domain.bounds().any(|bound| bound.visit_names(scope, visit))
                    || indexed.body.visit_names(&Scope::Inside(&|name| *indexed.index == *name, scope), visit)
            }
            _ => {
                let mut ended = false;
                self.for_each_child(|child| ended = ended || child.visit_names(scope, visit));
                ended
            }
        })
    }
}

impl Definition {
    /// The free names of the body, less the parameters. The defined name is one if the body uses it.
    pub(crate) fn free_names(&self) -> Vec<Name> {
        collect(|visit| self.visit_names(&Scope::Top, visit))
    }

    fn visit_names(&self, scope: &Scope, visit: &mut Visitor) -> bool {
        let binds =
            |name: &str| self.parameters.iter().filter_map(Pattern::name).any(|bound| **bound == *name);
        self.body.visit_names(&Scope::Inside(&binds, scope), visit)
    }
}

impl Pattern {
    pub(crate) fn name(&self) -> Option<&Name> {
        match self {
            Self::Name(name) | Self::Linear { name, .. } => Some(name),
            Self::Number(_) => None,
        }
    }
}

impl Domain {
    fn bounds(&self) -> impl Iterator<Item = &Rc<Expr>> {
        let ends = match self {
            Self::Range { from, to } => [from.as_ref(), to.as_ref()],
            Self::Divisors(number) => [Some(number), None],
        };
        ends.into_iter().flatten()
    }
}

fn collect(walk: impl FnOnce(&mut Visitor) -> bool) -> Vec<Name> {
    let (mut names, mut seen) = (Vec::new(), FxHashSet::default());
    walk(&mut |name, scope| {
        if !scope.binds(name) && seen.insert(Rc::clone(name)) {
            names.push(Rc::clone(name));
        }
        false
    });
    names
}

/// Dropping recurses as deep as the tree is.
impl Drop for Expr {
    fn drop(&mut self) {
        if !matches!(self.kind, ExprKind::Number(_) | ExprKind::Name(_)) {
            let kind = std::mem::replace(&mut self.kind, ExprKind::List(Vec::new()));
            crate::base::stack::drop_link(kind);
        }
    }
}
