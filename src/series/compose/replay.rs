//! Substitution by replaying a recipe on the images of the variables.
//!
//! This needs no convergence of terms. So it can change the order of expansion, and can give a parameter
//! a value inside exp(a).

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::{Error, Result, budget, error::attempt, stack};
use crate::poly::{Variable, Variables};
use crate::series::{Form, Node, Recipe, Series, View, leading_variable};

type Maker<Argument, Made> = Box<dyn Fn(&Argument) -> Result<Made>>;

/// How to make a node again, where its recipe does not say.
pub(in crate::series) enum Origin {
    /// It is this function of this argument.
    Call(Maker<Series, Series>, Series),
    /// It can be built with this variable put before all others, if at all.
    Reordering(Maker<Variable, Option<Series>>),
}

impl Series {
    fn with_origin(self, origin: Origin) -> Series {
        let Some(lazy) = self.as_lazy() else { return self };
        let node = &lazy.view.node;
        let is_whole_node = lazy.view.is_same(&View::of(Rc::clone(node))) && node.variables == lazy.variables;
        if is_whole_node && Rc::strong_count(node) == 1 {
            node.origin.get_or_init(|| origin);
        }
        self
    }

    pub(in crate::series) fn with_call(
        self,
        function: impl Fn(&Series) -> Result<Series> + 'static,
        argument: &Series,
    ) -> Series {
        // A renamed series has no node of its own, and a parameter in it needs one to take a value.
        let is_renamed = self.as_lazy().is_some_and(|lazy| lazy.view.node.variables != lazy.variables);
        let series = if is_renamed && self.variable().is_parameter() { self.keeping(()) } else { self };
        series.with_origin(Origin::Call(Box::new(function), argument.clone()))
    }

    pub fn with_reordering(
        self,
        reordered: impl Fn(&Variable) -> Result<Option<Series>> + 'static,
    ) -> Series {
        self.with_origin(Origin::Reordering(Box::new(reordered)))
    }

    /// The series at the images, or `None` if some step of its recipe has no meaning there.
    pub fn replayed(&self, images: &[(Variable, Series)]) -> Result<Option<Series>> {
        attempt(Replay { images: images.to_vec(), done: FxHashMap::default() }.series(self))
    }
}

struct Replay {
    images: Vec<(Variable, Series)>,
    done: FxHashMap<*const Node, Series>,
}

impl Replay {
    fn image(&self, variable: Variable) -> Series {
        let given = self.images.iter().find(|(own, _)| *own == variable);
        given.map_or_else(|| variable.into(), |(_, image)| image.clone())
    }

    /// The variable that is put before all others, if nothing else happens to these.
    fn put_first(&self, variables: Variables) -> Option<Variable> {
        let mut moved = variables.iter().filter(|variable| !self.image(*variable).is_variable(*variable));
        let only = moved.next().filter(|_| moved.next().is_none())?;
        self.image(only).is_variable(only.put_before(Variables::NONE)).then_some(only)
    }

    /// The node, with this in the place of its first variable.
    fn node_at(&mut self, node: &Rc<Node>, argument: Series) -> Result<Series> {
        let first = leading_variable(node.variables);
        let own = self.image(first);
        if own.as_quotient().is_some() && own.as_quotient() == argument.as_quotient() {
            return self.node(node);
        }
        let images = [(first, argument)].into_iter().chain(self.images.iter().cloned()).collect();
        Self { images, done: FxHashMap::default() }.node(node)
    }

    fn series(&mut self, series: &Series) -> Result<Series> {
        let is_moved = |variable: Variable| !self.image(variable).is_variable(variable);
        let view = match &series.0 {
            _ if !series.variables().iter().any(is_moved) => return Ok(series.clone()),
            Form::Exact(_) => return series.substitute_in_terms(&self.images),
            Form::Lazy(lazy) => &lazy.view,
        };
        let first = self.image(series.variable());
        let core = stack::deeper(|| self.node_at(&view.node, first.pow(&view.stretch.into())?))?;
        Ok(core.mul(&first.pow(&view.shift.into())?)?.scale(&view.scale))
    }

    fn node(&mut self, node: &Rc<Node>) -> Result<Series> {
        if let Some(known) = self.done.get(&Rc::as_ptr(node)) {
            return Ok(known.clone());
        }
        budget::poll()?;
        let first = self.image(leading_variable(node.variables));
        let renamed = Some(first.variable()).filter(|new| {
            let others = node.variables.iter().skip(1);
            first.is_variable(*new)
                && others.map(|other| self.image(other)).all(|image| !image.variables().contains(*new))
        });
        let image = match (node.origin.get(), &node.recipe, renamed) {
            (Some(Origin::Call(function, argument)), ..) => function(&self.series(argument)?),
            (Some(Origin::Reordering(reordered)), ..)
                if let Some(variable) = self.put_first(node.variables)
                    && let Some(series) = reordered(&variable)? =>
            {
                Ok(series)
            }
            (_, Recipe::Exact(quotient), _) => self.series(&quotient.clone().into()),
            (_, Recipe::Sum(parts), _) => {
                Series::sum(parts.iter().map(|part| self.series(part)).collect::<Result<_>>()?)
            }
            (_, Recipe::Product(a, b), _) => self.series(a)?.mul(&self.series(b)?),
            (_, Recipe::Quotient(a, b), _) => self.series(a)?.div(&self.series(b)?),
            (_, Recipe::Power(base, exponent), _) => self.series(base)?.pow(exponent),
            (_, Recipe::Exp(exponent), _) => self.series(exponent)?.exp(),
            (_, Recipe::Log(base), _) => self.series(base)?.log(),
            (_, Recipe::Dilation(source, ratio), _) => self.node_at(&source.view()?.node, first.scale(ratio)),
            (_, Recipe::Derivative(source), Some(variable)) => self.series(source)?.derivative(variable),
            (_, Recipe::Integral(source), Some(variable)) => self.series(source)?.integral(variable),
            (_, Recipe::Unknown, _) => Err(Error::new("an unknown has no recipe")),
            _ => Series::viewing(View::of(Rc::clone(node)), node.variables).substitute_in_terms(&self.images),
        }?;
        self.done.insert(Rc::as_ptr(node), image.clone());
        Ok(image)
    }
}
