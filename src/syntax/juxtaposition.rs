//! Operands that stand side by side: calls, indices, powers and products without a star.
//!
//! What `k(k + 1)^2` means depends on what `k` holds, which only the evaluator knows. So each such
//! choice becomes a `Reading` with one branch for a factor, a function and a series. The branches share
//! their operands, and those for a factor share what follows it.

mod calls;
mod classes;
mod refusals;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::classes::{Class, class_of, is_plain};
use super::Bytes;
use super::build::Builder;
use super::token::{Operand, Postfix, grouped, ungrouped};
use super::tree::{Expr, ExprKind, ProductOperator, Sign};
use crate::base::{Error, ErrorKind, Limit, Result, budget};

type Parsed = Result<Rc<Expr>>;

pub(super) struct Piece {
    pub kind: PieceKind,
    pub bytes: Bytes,
}

pub(super) enum PieceKind {
    Operand(Operand),
    Postfix(Postfix),
    /// `^` or `^-`; an operand follows.
    Caret(Sign),
}

/// Where a run stands. `start` is the first byte of the text that a product there would put in doubt.
#[derive(Clone, Copy)]
pub(super) enum Setting {
    Free,
    /// After `/` or `o`, as in `1/2x`.
    Alone {
        start: usize,
    },
    /// After a function, as in `sin 2x`.
    Argument {
        start: usize,
    },
}

/// The operand being read, with all that is attached to it so far.
#[derive(Clone)]
struct Head {
    expr: Rc<Expr>,
    class: Class,
    start: usize,
}

/// A place in a run: `head` ends before the piece `next`, and is the exponent of `bases`.
#[derive(Clone)]
struct State {
    bases: Vec<(Head, Sign)>,
    head: Head,
    next: usize,
}

enum Step {
    /// The rest of the run.
    Whole(Rc<Expr>),
    /// A factor, and the piece at which the next one starts.
    Factor(Rc<Expr>, usize),
}

pub(super) struct Run<'a> {
    builder: &'a Builder<'a>,
    pieces: &'a [Piece],
    setting: Setting,
    /// The run from a piece on, as read when a factor comes before it.
    tails: FxHashMap<usize, Parsed>,
    /// The pieces that all readings so far span together.
    effort: u64,
    /// A limit or an interrupt met in one reading, which ends the others too.
    stop: Option<Error>,
}

impl<'a> Run<'a> {
    /// `pieces` start with an operand.
    pub fn read(builder: &'a Builder<'a>, pieces: &'a [Piece], setting: Setting) -> Parsed {
        Self { builder, pieces, setting, tails: FxHashMap::default(), effort: 0, stop: None }.product_from(0)
    }

    fn end(&self) -> usize {
        self.pieces[self.pieces.len() - 1].bytes.end
    }

    fn operand(&self, position: usize) -> Option<&'a Operand> {
        if let PieceKind::Operand(operand) = &self.pieces.get(position)?.kind { Some(operand) } else { None }
    }

    /// Whether no space stands before the piece.
    fn is_tight(&self, position: usize) -> bool {
        self.pieces[position - 1].bytes.end == self.pieces[position].bytes.start
    }

    fn value(&self, position: usize) -> Parsed {
        let place = self.pieces[position].bytes.clone();
        self.builder.only(self.operand(position).map_or(&[], Operand::expressions), place)
    }

    fn head_at(&self, position: usize) -> Result<Head> {
        let expr = self.value(position)?;
        let is_bracketed = matches!(self.operand(position), Some(Operand::Round(_)));
        Ok(Head { class: class_of(&expr, is_bracketed), expr, start: self.pieces[position].bytes.start })
    }

    /// `state` with its head extended through the next piece.
    fn extended(&self, state: &State, kind: ExprKind, class: Class) -> State {
        let start = state.head.start;
        let expr = self.builder.node(kind, start..self.pieces[state.next].bytes.end);
        State { bases: state.bases.clone(), head: Head { expr, class, start }, next: state.next + 1 }
    }

    /// The bases raised to `top`, which ends at the byte `end`.
    fn raised(&self, state: &State, top: Rc<Expr>, end: usize) -> Rc<Expr> {
        let mut start = state.head.start;
        state.bases.iter().rev().fold(top, |exponent, (base, sign)| {
            let exponent = match (sign, ungrouped(exponent)) {
                (Sign::Plus, exponent) => exponent,
                (Sign::Minus, size) => self.builder.node(ExprKind::Sum(vec![(*sign, size)]), start..end),
            };
            start = base.start;
            self.builder.node(ExprKind::Power(ungrouped(Rc::clone(&base.expr)), exponent), start..end)
        })
    }

    fn closed(&self, state: &State) -> Rc<Expr> {
        self.raised(state, Rc::clone(&state.head.expr), self.pieces[state.next - 1].bytes.end)
    }

    fn product(&self, factors: Vec<Rc<Expr>>, start: usize) -> Rc<Expr> {
        if let [only] = factors.as_slice() {
            return Rc::clone(only);
        }
        let rest = factors[1..].iter().map(|factor| (ProductOperator::Times, ungrouped(Rc::clone(factor))));
        self.builder
            .node(ExprKind::Product(ungrouped(Rc::clone(&factors[0])), rest.collect()), start..self.end())
    }

    fn product_from(&mut self, first: usize) -> Parsed {
        let (mut factors, mut position) = (Vec::new(), first);
        loop {
            match self.advance(State {
                bases: Vec::new(),
                head: self.head_at(position)?,
                next: position + 1,
            })? {
                Step::Factor(factor, next) => {
                    factors.push(factor);
                    position = next;
                }
                Step::Whole(last) if factors.is_empty() => return Ok(last),
                Step::Whole(last) => {
                    factors.push(last);
                    return Ok(self.product(factors, self.pieces[first].bytes.start));
                }
            }
        }
    }

    /// The whole of the run from where `state` starts.
    fn completed(&mut self, state: &State, step: Result<Step>) -> Parsed {
        let (factor, next) = match step? {
            Step::Whole(whole) => return Ok(whole),
            Step::Factor(factor, next) => (factor, next),
        };
        if !self.tails.contains_key(&next) {
            let tail = self.branch(next, |run| run.product_from(next));
            self.tails.insert(next, tail);
        }
        Ok(self.product(vec![factor, self.tails[&next].clone()?], state.start()))
    }

    fn resumed(&mut self, state: State) -> Parsed {
        let step = self.branch(state.next - 1, |run| run.advance(state.clone()));
        self.completed(&state, step)
    }

    /// Follows one reading on from the piece at `position`.
    fn branch<T>(&mut self, position: usize, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.stop.clone().map_or(Ok(()), Err)?;
        let result = self.builder.nested(self.pieces[position].bytes.clone(), || read(self));
        result.inspect_err(|error| {
            if error.kind() != ErrorKind::Invalid {
                self.stop = Some(error.clone());
            }
        })
    }

    /// Attaches pieces to the head until a factor ends, the run ends or the readings part.
    fn advance(&mut self, mut state: State) -> Result<Step> {
        for depth in 0.. {
            budget::poll()?;
            Limit::Nesting.check(depth)?;
            let Some(piece) = self.pieces.get(state.next) else { break };
            let head = Rc::clone(&state.head.expr);
            state = match &piece.kind {
                PieceKind::Postfix(Postfix::Prime) => {
                    self.check_attachment(&state)?;
                    self.extended(&state, ExprKind::Prime(ungrouped(head)), Class::Unknown)
                }
                PieceKind::Postfix(Postfix::Factorial) => {
                    self.extended(&state, ExprKind::Factorial(head), Class::Factor)
                }
                PieceKind::Postfix(Postfix::DoubleFactorial) => {
                    self.extended(&state, ExprKind::DoubleFactorial(head), Class::Factor)
                }
                PieceKind::Caret(sign) => {
                    let exponent = self.exponent_at(state.next + 1)?;
                    state.bases.push((state.head, *sign));
                    State { bases: state.bases, head: exponent, next: state.next + 2 }
                }
                PieceKind::Operand(Operand::Square(list)) if self.is_tight(state.next) => {
                    if grouped(list).is_some() || !state.bases.is_empty() || classes::is_whole_list(list) {
                        return self.square_brackets(&state, list);
                    }
                    self.indexed(&state, list)?
                }
                PieceKind::Operand(_) if state.head.class == Class::Factor => return self.multiplied(&state),
                PieceKind::Operand(_) => return self.juxtaposed(&state).map(Step::Whole),
            };
        }
        Ok(Step::Whole(self.closed(&state)))
    }

    fn exponent_at(&self, position: usize) -> Result<Head> {
        let mut exponent = self.head_at(position)?;
        match self.operand(position) {
            Some(Operand::Round(_)) => exponent.class = Class::Factor,
            Some(Operand::Square(list)) => self.check_square_exponent(list, position)?,
            _ => {}
        }
        Ok(exponent)
    }

    fn indexed(&self, state: &State, list: &Rc<Expr>) -> Result<State> {
        self.check_attachment(state)?;
        let indices =
            if let ExprKind::List(items) = &list.kind { items.clone() } else { vec![Rc::clone(list)] };
        Ok(self.extended(state, ExprKind::Index(Rc::clone(&state.head.expr), indices), Class::Unknown))
    }

    fn called(&mut self, state: &State, arguments: Vec<Rc<Expr>>) -> Parsed {
        self.resumed(self.extended(
            state,
            ExprKind::Call(Rc::clone(&state.head.expr), arguments),
            Class::Call,
        ))
    }

    /// Square brackets that need not be an index: `x[1 + x]`, `exp[x + x^2]`, `sum[1..9]`, `f^k[2]`.
    fn square_brackets(&mut self, state: &State, list: &Rc<Expr>) -> Result<Step> {
        let (subject, inside) = (&state.head.expr, grouped(list));
        let is_factor = state.head.class == Class::Factor;
        if inside.is_some() && is_factor && (is_plain(subject) || !state.bases.is_empty()) {
            return self.multiplied(state);
        }
        let indexed = self.indexed(state, list).and_then(|state| self.resumed(state));
        let whole = match inside {
            Some(inside) if is_factor => {
                let product = self.as_factor(state);
                self.reading(state, inside, [indexed.clone(), indexed, product])
            }
            Some(inside) => {
                let unclear = Err(self.call_or_product(state));
                let as_series = self.reading(state, inside, [indexed.clone(), indexed, unclear]);
                let branches =
                    [self.as_factor(state), self.called(state, vec![Rc::clone(inside)]), as_series];
                self.reading(state, subject, branches)
            }
            None if is_factor => indexed,
            None if classes::is_whole_list(list) => {
                let called = self.called(state, vec![Rc::clone(list)]);
                self.reading(state, subject, [indexed.clone(), called, indexed])
            }
            None => {
                self.reading(state, subject, [Err(self.mark_on_exponent(state)), indexed.clone(), indexed])
            }
        };
        whole.map(Step::Whole)
    }

    /// The head ends a factor.
    fn multiplied(&mut self, state: &State) -> Result<Step> {
        self.check_infix_word(state)?;
        let step = self.check_product(state).map(|()| Step::Factor(self.closed(state), state.next));
        let Some((base, _)) = state.bases.last() else { return step };
        // `e^x` needs no `e` to be defined.
        let is_exponential =
            classes::is_named(&base.expr, "e") && !matches!(state.head.expr.kind, ExprKind::Number(_));
        if base.class != Class::Unknown || is_exponential {
            return step;
        }
        let product = self.completed(state, step);
        let as_series = match self.operand(state.next) {
            Some(Operand::Round(_)) => Err(self.power_before_argument(state, base, true)),
            _ => product.clone(),
        };
        let as_function = Err(self.power_before_argument(state, base, false));
        self.reading(state, &base.expr, [product, as_function, as_series]).map(Step::Whole)
    }

    fn as_factor(&mut self, state: &State) -> Parsed {
        let step = self.multiplied(state);
        self.completed(state, step)
    }

    /// Readings nest, so a long run of names is as costly as a deep one.
    fn spend(&mut self, state: &State) -> Result<()> {
        self.effort += (state.bases.len() + self.pieces.len() - state.next) as u64;
        Limit::Nesting.check(self.effort / 256)
    }

    /// The choice among the readings for a `subject` that is a factor, a function and a series.
    fn reading(&mut self, state: &State, subject: &Rc<Expr>, branches: [Parsed; 3]) -> Parsed {
        self.spend(state)?;
        let mut errors = branches.iter().filter_map(|branch| branch.as_ref().err());
        if let Some(fatal) = errors.find(|error| error.kind() != ErrorKind::Invalid) {
            return Err(fatal.clone());
        }
        if branches.iter().all(Result::is_err) {
            return branches[2].clone();
        }
        let place = state.start()..self.end();
        let [as_factor, as_function, as_series] = branches.map(|branch| {
            branch.unwrap_or_else(|error| self.builder.node(ExprKind::Ambiguous(error), place.clone()))
        });
        let earlier = state.bases.iter().map(|(base, _)| &base.expr).chain([&state.head.expr]);
        let later =
            (state.next..self.pieces.len()).filter_map(|at| self.operand(at)).flat_map(Operand::expressions);
        let operands = earlier.chain(later).cloned().collect();
        let subject = Rc::clone(subject);
        Ok(self
            .builder
            .node(ExprKind::Reading { subject, as_factor, as_function, as_series, operands }, place))
    }
}

impl State {
    fn start(&self) -> usize {
        self.bases.first().map_or(self.head.start, |(base, _)| base.start)
    }
}
