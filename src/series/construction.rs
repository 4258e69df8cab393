//! How a series was made from the terms of others, for the routes that reason about its terms.

use std::any::Any;
use std::rc::Rc;

use super::{Recipe, Series, View, Weight};
use crate::number::Number;

pub(crate) enum Construction {
    /// What its maker has said of it.
    Described(Rc<dyn Any>),
    Same(Series),
    Hadamard(Series, Series),
    /// Each term is the source's times this power of `n!`.
    TimesFactorial(Series, i64),
    /// Term n is the source's term at this multiple of n. The source's terms in between must be zero.
    Compressed(Series, i64),
    Other,
}

/// The description of a compressed series.
pub(super) struct Compression(pub Series, pub i64);

impl Series {
    /// The factor, the power of the variable and the series of a node, if it is their product.
    pub fn as_shifted_node(&self) -> Option<(Number, i64, Series)> {
        let view = self.as_lazy().map(|lazy| &lazy.view).filter(|view| view.stretch == 1)?;
        Some((
            view.scale.clone(),
            view.shift,
            Self::viewing(View::of(Rc::clone(&view.node)), view.node.variables),
        ))
    }

    /// The view, if it is a node as it stands.
    fn plain_view(&self) -> Option<&View> {
        let view = &self.as_lazy()?.view;
        (view.scale.is_one()
            && (view.shift, view.stretch) == (0, 1)
            && view.node.variables == self.variables())
        .then_some(view)
    }

    pub fn construction(&self) -> Construction {
        let Some(View { node, .. }) = self.plain_view() else { return Construction::Other };
        match (node.description.get(), &node.recipe) {
            (Some(description), _) if let Some(Compression(source, factor)) = description.downcast_ref() => {
                Construction::Compressed(source.clone(), *factor)
            }
            (Some(description), _) => Construction::Described(Rc::clone(description)),
            (_, Recipe::Termwise(source, Weight::One)) if source.variable() == self.variable() => {
                Construction::Same(source.clone())
            }
            (_, Recipe::Termwise(source, Weight::Factorial)) => {
                Construction::TimesFactorial(source.clone(), 1)
            }
            (_, Recipe::Termwise(source, Weight::OverFactorial)) => {
                Construction::TimesFactorial(source.clone(), -1)
            }
            (_, Recipe::Hadamard(a, b)) => Construction::Hadamard(a.clone(), b.clone()),
            _ => Construction::Other,
        }
    }

    /// The series that this power of `n!` leads back to.
    pub fn undone(&self, power: i64) -> Option<Series> {
        match self.construction() {
            Construction::TimesFactorial(source, own) if own == -power => Some(source),
            _ => None,
        }
    }

    pub fn with_description(&self, description: Rc<dyn Any>) -> Series {
        let series = if self.plain_view().is_some() || self.is_rational() {
            self.clone()
        } else {
            self.keeping(()).in_ring(self.ring())
        };
        if let Some(view) = series.plain_view() {
            view.node.description.get_or_init(|| description);
        }
        series
    }
}
