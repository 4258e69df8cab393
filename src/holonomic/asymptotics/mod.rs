//! How the terms of a sequence grow. The exact routes come first, and extrapolation serves for the rest.

mod algebraic;
mod exact;
mod fit;
mod meromorphic;
mod recognition;

use super::closed::named;
use super::tower::Tower;
use super::{Expression, Function, Holonomic, Kind, N};
use crate::base::{Error, Limit, Result, error::attempt, stack};
use crate::number::Number;
use crate::number::irrational::Fixed;
use crate::poly::Quotient;
use crate::series::{Construction, Series};

pub(crate) enum Subject {
    Series(Series),
    Sequence(Expression),
}

/// `constant * base^n * n^power * log(n)^logs`, times a power of `n!` and the exponential of some roots of `n`.
#[derive(Clone, PartialEq)]
struct Main {
    constant: Number,
    /// Positive.
    base: Number,
    power: Number,
    logs: i64,
    factorials: Number,
    /// Whether `(n/e)^n` stands in the place of `n!`.
    is_stirling: bool,
    /// Each exponent of `n`, with its factor.
    roots: Vec<(Number, Number)>,
}

pub(crate) struct Asymptotics {
    /// By the remainder of `n`; `None` where the late terms are zero.
    classes: Vec<Option<Main>>,
    /// What takes the place of the formula, where the terms oscillate without a period.
    oscillation: Option<Expression>,
    /// The count of terms from which the formula was extrapolated, if it was.
    pub formula_rests_on: Option<i64>,
    /// The same for the growth constant.
    pub growth_rests_on: Option<i64>,
}

impl Main {
    fn geometric(constant: Number, base: Number, power: Number) -> Self {
        Self {
            constant,
            base,
            power,
            logs: 0,
            factorials: Number::ZERO,
            is_stirling: false,
            roots: Vec::new(),
        }
    }

    /// Times a power of `n!`, by Stirling's formula if it is written so.
    fn times_factorials(mut self, count: &Number) -> Result<Self> {
        if self.is_stirling {
            let half = count * &Number::ratio(1, 2);
            self.constant = &self.constant * &(&Number::pi() * &2.into()).power(&half)?;
            self.power = &self.power + &half;
        }
        self.factorials = &self.factorials + count;
        Ok(self)
    }

    fn by_stirling(self) -> Result<Self> {
        let count = if self.is_stirling { Number::ZERO } else { self.factorials.clone() };
        Self { is_stirling: true, factorials: &self.factorials - &count, ..self }.times_factorials(&count)
    }

    fn formula(&self) -> Result<Expression> {
        let power = |base: Expression, exponent: Expression| Expression::from(Kind::Power(base, exponent));
        let raised = |base: Expression, exponent: &Number| {
            if exponent.is_one() { base } else { power(base, exponent.clone().into()) }
        };
        let (e, inverse) = (Number::ONE.exp()?, self.base.inverse());
        let mut factors = vec![self.constant.clone().into()];
        match inverse {
            _ if self.base.is_one() => {}
            Ok(inverse) if inverse.to_string().len() + 1 < self.base.to_string().len() => {
                factors.push(raised(power(inverse.into(), N.into()), &(-1).into()))
            }
            _ => factors.push(power(self.base.clone().into(), N.into())),
        }
        factors.extend((!self.power.is_zero()).then(|| raised(N.into(), &self.power)));
        factors.extend((self.logs != 0).then(|| raised(named("log", vec![N.into()]), &self.logs.into())));
        if !self.factorials.is_zero() {
            let scaled = |factor: &Number| Expression::from(Quotient::from(N).scale(factor));
            factors.push(match self.is_stirling {
                true => power(
                    Kind::Product(vec![N.into(), raised(e.clone().into(), &(-1).into())]).into(),
                    scaled(&self.factorials),
                ),
                false => raised(Kind::Call(Function::Factorial, vec![N.into()]).into(), &self.factorials),
            });
        }
        let root = |(exponent, factor): &(Number, Number)| {
            Kind::Product(vec![factor.clone().into(), raised(N.into(), exponent)]).into()
        };
        factors.extend(
            (!self.roots.is_empty())
                .then(|| power(e.into(), Kind::Sum(self.roots.iter().map(root).collect()).into())),
        );
        Ok(Kind::Product(factors).into())
    }
}

pub(super) enum Tendency {
    To(Number),
    Nowhere,
}

/// Where a closed form shows it.
pub(super) fn tendency(sequence: &Holonomic) -> Result<Option<Tendency>> {
    let Some(found) = exact::by_closed_form(sequence)? else { return Ok(None) };
    let mut limits = Vec::new();
    for class in found.classes {
        let Some(main) = class else {
            limits.push(Number::ZERO);
            continue;
        };
        match main
            .factorials
            .sign()?
            .then(main.base.order(&Number::ONE)?)
            .then(main.power.sign()?)
            .then(main.logs.cmp(&0))
        {
            std::cmp::Ordering::Greater => return Ok(Some(Tendency::Nowhere)),
            std::cmp::Ordering::Equal => limits.push(main.constant),
            std::cmp::Ordering::Less => limits.push(Number::ZERO),
        }
    }
    let is_one =
        limits.iter().try_fold(true, |all, limit| limit.equals(&limits[0]).map(|same| all && same))?;
    Ok(Some(if is_one { Tendency::To(limits.swap_remove(0)) } else { Tendency::Nowhere }))
}

fn needs_numbers() -> Error {
    Error::new("asymptotics need terms that are numbers")
        .with_help("give each other symbol a value first, as in `subst(f, y, 1)`")
}

impl Asymptotics {
    fn exact(classes: Vec<Option<Main>>) -> Self {
        Self { classes, oscillation: None, formula_rests_on: None, growth_rests_on: None }
    }

    pub fn of(subject: &Subject) -> Result<Self> {
        match subject {
            Subject::Series(series) => Self::of_series(series),
            Subject::Sequence(term) => {
                let own = match attempt(Holonomic::of(term))? {
                    Some(sequence) => Self::of_holonomic(&sequence, None)?,
                    None => by_terms(&|n| term.term(n)?.as_constant().ok_or_else(needs_numbers))?,
                };
                // To say that n! grows as n! would be of no use.
                if is_explicit(term) { own.map(Main::by_stirling) } else { Ok(own) }
            }
        }
    }

    fn map(mut self, change: impl Fn(Main) -> Result<Main>) -> Result<Self> {
        self.classes =
            self.classes.into_iter().map(|class| class.map(&change).transpose()).collect::<Result<_>>()?;
        Ok(self)
    }

    fn of_series(series: &Series) -> Result<Self> {
        if series.has_rows() || series.modulus().is_some() {
            return Err(needs_numbers());
        }
        if let Construction::TimesFactorial(source, power) = series.construction()
            && let Some(mut own) = attempt(stack::deeper(|| Self::of_series(&source)))?
                .filter(|own| own.formula_rests_on.is_none())
        {
            let factorial = Expression::call(Function::Factorial, &[N.into()])?.pow(&power.into())?;
            own.oscillation = own.oscillation.map(|formula| Kind::Product(vec![formula, factorial]).into());
            return own.map(|main| main.times_factorials(&power.into()));
        }
        let tower = attempt(Tower::of(series))?;
        if let Some(tower) = &tower
            && let Some(Some(found)) = attempt(meromorphic::by_poles(tower, series))?
        {
            return Ok(found);
        }
        match attempt(Holonomic::of_series(series))? {
            Some(sequence) => Self::of_holonomic(&sequence, tower.as_ref()),
            None => by_terms(&|n| series.number(n)),
        }
    }

    fn of_holonomic(sequence: &Holonomic, tower: Option<&Tower>) -> Result<Self> {
        let first_terms = sequence.run(sequence.from, sequence.order())?;
        if sequence
            .operator
            .quotients()
            .iter()
            .chain(&first_terms)
            .any(|part| !part.variables().without(N).is_empty())
        {
            return Err(needs_numbers());
        }
        if let Some(own) = sequence.with_constant_coefficients()? {
            return exact::by_modes(&own);
        }
        if let Some(Some(found)) = attempt(exact::by_closed_form(sequence))? {
            return Ok(found);
        }
        let (term, count) = (
            |n| sequence.term(n)?.as_constant().ok_or_else(needs_numbers),
            2 * (sequence.from + Limit::Search.get() as i64),
        );
        let mut found = fit::extrapolated(&term, count, Some(&sequence.operator))?;
        if let Some(tower) = tower.filter(|_| found.growth_rests_on.is_none())
            && let Some(Some(classes)) = attempt(algebraic::with_exact_constants(tower, &found.classes))?
        {
            found = Self::exact(classes);
        }
        Ok(found)
    }

    /// Its ratio to the terms tends to 1, and it is zero where the late ones are.
    pub fn formula(&self) -> Result<Expression> {
        if let Some(formula) = &self.oscillation {
            return Ok(formula.clone());
        }
        let count = self.classes.len();
        let repeats = |period: &usize| {
            count.is_multiple_of(*period)
                && (0..count).all(|class| self.classes[class] == self.classes[class % period])
        };
        let classes = &self.classes[..(1..count).find(repeats).unwrap_or(count)];
        let Some(first) = classes.iter().flatten().next() else { return Ok(0.into()) };
        let by_class = |items| {
            Expression::from(Kind::Item(
                items,
                Kind::Call(Function::Mod, vec![N.into(), (classes.len() as i64).into()]).into(),
            ))
        };
        if classes
            .iter()
            .flatten()
            .any(|main| Main { constant: first.constant.clone(), ..main.clone() } != *first)
        {
            return Ok(by_class(
                classes
                    .iter()
                    .map(|class| class.as_ref().map_or(Ok(0.into()), Main::formula))
                    .collect::<Result<_>>()?,
            ));
        }
        let constants: Vec<_> = classes
            .iter()
            .map(|class| class.as_ref().map_or(Number::ZERO, |main| main.constant.clone()))
            .collect();
        let signs = constants
            .iter()
            .map(|own| [1, -1, 0].into_iter().find(|sign| *own == &first.constant * &(*sign).into()));
        let (front, main) = match signs.collect::<Option<Vec<i64>>>() {
            Some(signs) if signs.len() == 1 => return first.formula(),
            Some(signs) if signs == [1, -1] => (Kind::Power((-1).into(), N.into()).into(), first.clone()),
            Some(signs) => (by_class(signs.into_iter().map(Expression::from).collect()), first.clone()),
            None => (
                by_class(constants.into_iter().map(Expression::from).collect()),
                Main { constant: Number::ONE, ..first.clone() },
            ),
        };
        Ok(Kind::Product(vec![front, main.formula()?]).into())
    }

    /// The upper limit of the nth roots of the sizes of the terms.
    pub fn growth(&self) -> Result<Number> {
        if self.classes.iter().flatten().any(|main| main.factorials.is_positive()) {
            return Err(Error::new("the terms grow faster than any power c^n")
                .with_help("`asymptotic` says how fast; or take `growth (o2e f)`"));
        }
        let bases = self
            .classes
            .iter()
            .flatten()
            .filter(|main| main.factorials.is_zero())
            .map(|main| Ok((log_size(&main.base)?, &main.base)));
        Ok(bases
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .max_by(|a, b| a.0.cmp(&b.0))
            .map_or(Number::ZERO, |(_, base)| base.clone()))
    }
}

/// Terms that grow slowly settle late, but many more of them can be had.
fn by_terms(term: &dyn Fn(i64) -> Result<Number>) -> Result<Asymptotics> {
    const MORE: i64 = 12;
    let count = Limit::Search.get() as i64;
    let is_short = (count - 4..count)
        .try_fold(true, |all, n| term(n.max(1)).map(|own| all && own.bits() as i64 <= count / 3))?;
    fit::extrapolated(term, if is_short { MORE * count } else { count }, None)
}

/// The logarithm of the absolute value, where a constant that is known to a few places counts as those.
fn log_size(number: &Number) -> Result<Fixed> {
    Fixed::log_of(&number.estimate()?)
}

/// The absolute value, exactly.
fn size(number: &Number) -> Result<Number> {
    for part in [number.clone(), number * &Number::imaginary_unit()] {
        if part.is_real() {
            return Ok(if part.sign()?.is_lt() { -&part } else { part });
        }
    }
    (number * &number.conj()).power(&Number::ratio(1, 2))
}

fn is_explicit(term: &Expression) -> bool {
    !matches!(term.kind(), Kind::Entry(..) | Kind::Indexed { .. })
        && term.kind().children().into_iter().all(|part| stack::deeper_always(|| is_explicit(part)))
}
