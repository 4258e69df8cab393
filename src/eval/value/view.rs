//! A value as printing sees it: plain data, with terms computed as they are pulled.

use std::cell::Cell;
use std::rc::Rc;

use crate::base::Result;
use crate::number::Number;
use crate::poly::Variable;

/// Pulling an item may compute, and so fail or be interrupted.
pub(crate) type Stream<T> = Box<dyn Iterator<Item = Result<T>>>;

pub(crate) enum Printable {
    Number(Number),
    Truth(Truth),
    Text(String),
    /// A function, by its name and parameters.
    Function(String),
    Expansion(Expansion),
    /// A quotient of two polynomials, asked for as a fraction.
    Fraction(Expansion, Expansion),
    List(PrintableList),
    Matrix(Vec<Vec<Printable>>),
    /// A number rounded by `approx`: `digits / 10^places`.
    Decimal {
        digits: Number,
        places: u32,
        exact: bool,
    },
    /// A closed form, a product of factors or the like.
    Formula(crate::holonomic::Expression),
    /// Lines of the language, such as a guess, and the series that they define.
    Script {
        lines: Vec<String>,
        series: Expansion,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Truth {
    pub holds: bool,
    /// Set where endless values were compared below this power only.
    pub up_to: Option<(Variable, i64)>,
}

/// A polynomial, or the first terms of a series.
pub(crate) struct Expansion {
    pub variable: Variable,
    /// The powers count in this root of the variable.
    pub root: i64,
    /// Whether it has one more variable, which is no parameter, so that it is a table of numbers.
    pub is_table: bool,
    /// Powers ascending, with their non-zero coefficients.
    pub terms: Stream<(i64, Coefficient)>,
    /// The `O(variable^order)` that follows; a polynomial has none. Read it after the terms:
    /// it falls when they meet the end of a truncated series.
    pub order: Option<Rc<Cell<i64>>>,
    /// Where a table of it starts: 0, a negative power, or the offset of the data it was read from.
    pub first_index: i64,
}

pub(crate) enum Coefficient {
    Number(Number),
    /// A polynomial or series in the later variables.
    Row(Expansion),
    /// A quotient of polynomials in parameters.
    Fraction(Box<[Expansion; 2]>),
}

pub(crate) struct PrintableList {
    pub items: Stream<Printable>,
    /// Whether more follow than `items` gives.
    pub endless: bool,
    /// That of its first item in a table.
    pub first_index: i64,
}
