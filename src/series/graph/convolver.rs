//! Terms of a product while its factors are still arriving, on the fastest kernel that fits them.

use std::cell::RefCell;

use crate::base::{Result, budget};
use crate::number::convolution::{Convolution, RowConvolution};
use crate::number::{Number, Scaled};
use crate::poly::{Polynomial, Variable};
use crate::series::{Coefficient, Term};

/// A row with more gaps than this for each term is not worth writing out.
const GAPS_PER_TERM: i64 = 512;

/// One factor: its entry `i` is `term(first + i)`.
#[derive(Clone, Copy)]
pub(in crate::series) struct Factor<'a> {
    pub term: &'a dyn Fn(i64) -> Result<Term>,
    pub first: i64,
    /// The factorial under its first entry, if it is exponential.
    pub offset: u32,
}

impl Factor<'_> {
    fn entry(&self, index: usize) -> Result<Term> {
        (self.term)(self.first + index as i64)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Left,
    Right,
}

/// Each kernel takes what the one before cannot.
enum Kernel {
    Numbers(Convolution),
    Polynomials(RowConvolution, Variable),
    /// Holds nothing, so that every product is taken by itself.
    None,
}

impl Kernel {
    fn lengths(&self) -> (usize, usize) {
        match self {
            Self::Numbers(kernel) => kernel.lengths(),
            Self::Polynomials(kernel, _) => kernel.lengths(),
            Self::None => (0, 0),
        }
    }

    fn length(&self, side: Side) -> usize {
        if side == Side::Left { self.lengths().0 } else { self.lengths().1 }
    }

    /// Takes a final entry, or else becomes an empty kernel of the next kind.
    fn push(&mut self, side: Side, Scaled { value, factorial }: Term, offsets: (u32, u32)) -> Result<()> {
        let fits = match (&mut *self, value, side) {
            (Self::Numbers(kernel), Coefficient::Number(value), Side::Left) => {
                kernel.push_left(Scaled { value, factorial })
            }
            (Self::Numbers(kernel), Coefficient::Number(value), Side::Right) => {
                kernel.push_right(Scaled { value, factorial })
            }
            (Self::Numbers(_), Coefficient::Row(row), _) => {
                *self = Self::Polynomials(RowConvolution::new(offsets.0, offsets.1), row.variable());
                true
            }
            (Self::Polynomials(kernel, variable), value, _) => match (dense_row(&value, *variable)?, side) {
                (Some(value), Side::Left) => kernel.push_left(Scaled { value, factorial }),
                (Some(value), Side::Right) => kernel.push_right(Scaled { value, factorial }),
                (None, _) => false,
            },
            _ => true,
        };
        if !fits {
            *self = Self::None;
        }
        Ok(())
    }

    fn term(&mut self, n: usize) -> Term {
        match self {
            Self::Numbers(kernel) => {
                let Scaled { value, factorial } = kernel.term(n);
                Scaled { value: value.into(), factorial }
            }
            Self::Polynomials(kernel, variable) => {
                let Scaled { value, factorial } = kernel.term(n);
                Scaled { value: Polynomial::from_dense(*variable, value).into(), factorial }
            }
            Self::None => Term::ZERO,
        }
    }
}

fn dense_row(value: &Coefficient, variable: Variable) -> Result<Option<Vec<Number>>> {
    let quotient = value.to_quotient();
    let polynomial = quotient.as_ref().and_then(|quotient| quotient.as_polynomial());
    let polynomial = polynomial.filter(|row| row.variables().without(variable).is_empty());
    let dense = polynomial.filter(|row| row.degree(variable) / GAPS_PER_TERM <= row.term_count() as i64);
    dense.map(|row| row.to_dense(variable)).transpose()
}

#[derive(Default)]
pub(in crate::series) struct Convolver {
    /// The kernel, with the exponents at which the factors in it begin.
    state: RefCell<Option<((i64, i64), Kernel)>>,
}

impl Convolver {
    /// The sum of `left[i] * right[n - i]`. Without a right factor, the left one is squared.
    pub fn term(&self, left: Factor, right: Option<Factor>, n: usize) -> Result<Term> {
        let other = right.unwrap_or(left);
        // Asking for a term may come back here, so all that is done before the kernel is taken.
        let ends = (left.entry(n)?, other.entry(n)?);
        if n == 0 {
            return Term::dot(vec![ends]);
        }
        let origin = (left.first, other.first);
        let mut kernel = match self.state.take() {
            Some((kept, kernel)) if kept == origin => kernel,
            _ if right.is_none() => Kernel::Numbers(Convolution::square(left.offset)),
            _ => Kernel::Numbers(Convolution::new(left.offset, other.offset)),
        };
        'fill: loop {
            for (side, factor) in [(Side::Left, left), (Side::Right, other)] {
                while kernel.length(side) <= n && !matches!(kernel, Kernel::None) {
                    let (length, entry) = (kernel.length(side), factor.entry(kernel.length(side))?);
                    if entry.is_pending() {
                        break;
                    }
                    kernel.push(side, entry, (left.offset, other.offset))?;
                    if kernel.length(side) <= length {
                        continue 'fill;
                    }
                }
            }
            break;
        }
        let (held, lengths) = (kernel.term(n), kernel.lengths());
        self.state.replace(Some((origin, kernel)));
        // The products with a factor that the kernel does not hold.
        let both_held = (n + 1).saturating_sub(lengths.1)..lengths.0.min(n + 1);
        let mut pairs = Vec::new();
        for i in (0..both_held.start).chain(both_held.end.max(both_held.start)..=n) {
            budget::poll()?;
            pairs.push((left.entry(i)?, other.entry(n - i)?));
        }
        if pairs.is_empty() { Ok(held) } else { held.add(Term::dot(pairs)?) }
    }
}
