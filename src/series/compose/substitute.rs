//! Substitution in a series of several variables.

use super::support::{Support, Weights};
use crate::base::{Caveats, Error, ErrorKind, Limit, Result, error::attempt};
use crate::poly::{Polynomial, Quotient, Variable, Variables};
use crate::series::equations::assumption::Assumption;
use crate::series::exact::expansion::sparse;
use crate::series::infinite::endless::{Reach, Summands};
use crate::series::{Coefficient, Recipe, Series, leading_variable};

/// The rows that are examined at least, where their form proves nothing.
const EXAMINED: i64 = 24;

/// What takes the place of each variable of the rows.
type Images = Vec<(Variable, Series)>;

/// Whether it is a multiple of its first variable, and has no pole in a later one.
fn vanishes_at_origin(series: &Series) -> Result<bool> {
    let outline = attempt(series.outline(series.variable()))?;
    Ok(outline.is_some_and(|at| at.constant.is_zero() && at.rest > 0)
        && (!series.has_rows() || Support::of(series, Weights::POLES)?.is_certain()))
}

impl Series {
    /// Puts each series in the place of its variable, all at once.
    pub fn substitute(&self, arguments: &[(Variable, Series)]) -> Result<Series> {
        let is_of_parameters = || {
            arguments.iter().all(|(variable, image)| variable.is_parameter() || image.is_variable(*variable))
        };
        match self.substitute_in_terms(arguments) {
            // A parameter is no small quantity, so exp(a) at 1 is e.
            Err(error) if error.kind() == ErrorKind::Invalid && is_of_parameters() => {
                self.replayed(arguments)?.ok_or(error)
            }
            result => result,
        }
    }

    pub(super) fn substitute_in_terms(&self, arguments: &[(Variable, Series)]) -> Result<Series> {
        let image = |variable: Variable| {
            let given = arguments.iter().find(|(name, _)| *name == variable);
            given.map_or_else(|| variable.into(), |(_, argument)| argument.clone())
        };
        let images: Vec<_> = self.variables().iter().map(|variable| (variable, image(variable))).collect();
        let ((first, outer), inner) = match &images[..] {
            [(_, only)] => return self.compose(only),
            [(first, outer), inner @ ..] => ((*first, outer), inner),
            [] if self.as_quotient().is_some() => return Ok(self.clone()),
            [] => return Ok(Self::viewing(self.view()?, self.variables_among(arguments)?)),
        };
        if images.iter().all(|(variable, image)| image.is_variable(*variable)) {
            return Ok(self.clone());
        }
        let variables = self.variables_among(&images)?;
        if let Some(modulus) = variables.modulus().filter(|_| self.modulus().is_none()) {
            return self.modulo(modulus)?.substitute(arguments);
        }
        if let Some(quotient) = self.exact()? {
            let exact =
                images.iter().map(|(variable, image)| Some((*variable, image.as_quotient()?.clone())));
            if let Some(exact) = exact.collect::<Option<Vec<_>>>() {
                return Ok(quotient.substitute(&exact)?.into());
            }
            let at = |part: &Polynomial| {
                let rows = sparse(part, first).into_iter();
                let terms =
                    rows.map(|(n, row)| row.to_series()?.substitute(inner)?.mul(&outer.pow(&n.into())?));
                Series::sum(terms.collect::<Result<_>>()?)
            };
            return at(quotient.numerator())?.div(&at(quotient.denominator())?);
        }
        if outer.is_plainly_zero() {
            return self.compose_endless(outer)?.substitute(inner);
        }
        let leads = |series: &Series| -> Result<bool> {
            let outline = series.outline(leading_variable(variables))?;
            Ok(outline.constant.is_zero() && outline.rest > 0)
        };
        if leads(outer)? {
            return self.substitute_by_rows(outer, inner.to_vec(), variables);
        }
        let outline = outer.outline(leading_variable(variables))?;
        if outline.waits.is_some() && outer.variable() == leading_variable(variables) {
            let (outer, proviso) = outer.vanishing_below(1, super::composition::constant_term_in_the_way)?;
            return crate::series::graph::leading::Proviso::guard(
                proviso,
                self.substitute_by_rows(&outer, inner.to_vec(), variables)?,
            );
        }
        for (later, image) in inner {
            if leads(image)? || image.is_plainly_zero() {
                let moved = later.put_before(self.variables());
                let others = images.iter().filter(|(variable, _)| variable != later).cloned();
                let arguments: Vec<_> = others.chain([(moved, image.clone())]).collect();
                return self.transposed(*later, moved)?.substitute(&arguments);
            }
        }
        let second = inner[0].0;
        Err(Error::new(format!("an endless series takes no constant term in the place of {first}"))
            .with_help(format!("every term would be an endless sum; {second} may take any value where the rows are polynomials")))
    }

    /// The variables of the images, with the modulus of any of them or of this series.
    fn variables_among(&self, images: &[(Variable, Series)]) -> Result<Variables> {
        let own = Variables::NONE.with_modulus(self.modulus());
        images.iter().try_fold(own, |all, (_, image)| all.union(image.variables()))
    }

    /// `outer`, which has no constant term, takes the place of the first variable.
    fn substitute_by_rows(&self, outer: &Series, inner: Images, variables: Variables) -> Result<Series> {
        let (variable, brought) = (leading_variable(variables), self.variables_among(&inner)?);
        if brought.contains(variable) {
            let rows =
                RowsAt { source: self.clone(), view: self.view()?, outer: outer.clone(), inner, variable };
            for weights in rows.weights()? {
                self.check_rows(&weights, |n, _| rows.at(n).map(drop))?;
            }
            return Series::endless_sum(rows, variables);
        }
        if inner.iter().any(|(_, image)| image.as_constant().is_some()) {
            // A later pole cannot change an earlier term, but an early one shows that the series has no value there.
            let examined = if inner.len() > 1 { EXAMINED / 4 } else { EXAMINED };
            self.examine_rows(examined, |_, row| {
                match row.as_quotient().and_then(Quotient::as_polynomial) {
                    Some(_) => Ok(()),
                    None => row.substitute(&inner).map(drop),
                }
            })?;
        }
        let row_variables = brought.union(variable.into())?;
        let rows = if inner.iter().all(|(variable, image)| image.is_variable(*variable)) {
            Self::viewing(self.view()?, row_variables)
        } else {
            let mut keeps_origin = true;
            for (_, image) in &inner {
                keeps_origin &= image.as_constant().is_some() || vanishes_at_origin(image)?;
            }
            let recipe = if keeps_origin { Recipe::Causal(vec![self.clone()]) } else { Recipe::Opaque };
            self.map_rows(row_variables, recipe, move |row| row.substitute(&inner))?
        };
        match outer.as_monomial() {
            Some((scale, _, stretch)) if scale.is_one() => {
                Ok(Self::viewing(rows.view()?.moved(0, stretch)?, variables))
            }
            _ => rows.compose_endless(outer),
        }
    }

    /// Refuses a series with a pole in a row, which would change earlier terms of a diagonal.
    pub fn check_rows_for_poles(&self, check: impl Fn(&Series) -> Result<()>) -> Result<()> {
        self.check_rows(&[Weights::POLES], |_, row| check(row))
    }

    /// Whether no row has a pole at any number but 0.
    pub fn has_polynomial_rows(&self) -> Result<bool> {
        let is_finite =
            |_, row: &Series| row.finite()?.map(drop).ok_or_else(|| Error::new("a row is endless"));
        Ok(attempt(self.check_rows(&[Weights::FINITE_ROWS], is_finite))?.is_some())
    }

    /// Unless the recipe shows, by one of the weights, that no row fails the check: examines the rows
    /// that it casts doubt on, and says how many those were.
    fn check_rows(&self, weights: &[Weights], check: impl Fn(i64, &Series) -> Result<()>) -> Result<()> {
        let Some(second) = self.variables().second() else { return Ok(()) };
        let supports =
            weights.iter().map(|weights| Support::of(self, *weights)).collect::<Result<Vec<_>>>()?;
        if supports.iter().any(|support| support.is_certain()) {
            return Ok(());
        }
        let suspect = supports.first().map_or(0, |support| support.suspect_row);
        if suspect > Limit::Search.get() as i64 {
            let message = format!("row {suspect} may have a power of {second} that changes the first terms");
            return Err(Error::of_kind(ErrorKind::Limit, message).with_help(Limit::Search.how_to_raise()));
        }
        let end = (self.start()? + EXAMINED).max(suspect + 2);
        if let Some(Coefficient::Pending(first)) =
            attempt(self.view()?.term(self.start()?))?.map(|term| term.value)
        {
            first.assume(Assumption::RegularRows);
        } else if self.examine_rows(end, check)? {
            Caveats::current().add(format!(
                "the rows were checked up to O({}^{end}); an extreme power of {second} in a later one would change earlier terms",
                self.variable(),
            ));
        }
        Ok(())
    }

    /// Checks the rows below `end`. False if they stop sooner, or are those of an unknown, which its solver checks.
    fn examine_rows(&self, end: i64, check: impl Fn(i64, &Series) -> Result<()>) -> Result<bool> {
        let view = self.view()?;
        for n in view.start()..end {
            match view.term(n).map(|term| term.value) {
                Ok(Coefficient::Row(row)) => check(n, &row)?,
                Ok(Coefficient::Number(_)) => {}
                Ok(Coefficient::Pending(_)) => return Ok(false),
                Err(error) if error.kind() == ErrorKind::Stopped => return Err(error),
                Err(error) => return Ok(error.kind() != ErrorKind::Truncated),
            }
        }
        Ok(true)
    }
}

pub(super) fn negative_powers_in_rows(first: Variable) -> Error {
    Error::new(format!("this substitution needs rows without negative powers, for each power of {first}"))
        .with_help("multiply by a power of the second variable first")
}

/// The summands `outer^n * row_n(inner)`.
struct RowsAt {
    source: Series,
    view: crate::series::View,
    outer: Series,
    inner: Images,
    variable: Variable,
}

impl Summands for RowsAt {
    fn reach(&self, exponent: i64) -> Result<Reach> {
        Ok(Reach::Count((exponent + 1 - self.view.start()).max(0) as u64))
    }

    fn looks_ahead(&self) -> bool {
        false
    }

    fn summand(&self, position: u64) -> Result<Coefficient> {
        self.at(self.view.start() + position as i64)
    }

    fn ingredients(&self) -> Result<Option<Vec<Series>>> {
        let mut parts = vec![self.source.clone(), self.outer.clone()];
        let is_kept = |(own, image): &&(Variable, Series)| *own != self.variable && image.is_variable(*own);
        for (_, image) in self.inner.iter().filter(|pair| !is_kept(pair)) {
            let outline = image.outline(self.variable)?;
            if !outline.constant.is_zero() || outline.rest <= 0 {
                return Ok(None);
            }
            parts.push(image.clone());
        }
        Ok(Some(parts))
    }
}

impl RowsAt {
    /// Conditions for summand n to start at x^n or later. Any one of the weights of a condition meets it.
    fn weights(&self) -> Result<Vec<Vec<Weights>>> {
        let [(_, only)] = &self.inner[..] else {
            let mut conditions = vec![vec![Weights::POLES]];
            for (_, image) in &self.inner {
                if conditions.len() == 1 && !vanishes_at_origin(image)? {
                    conditions.push(vec![Weights::FINITE_ROWS]);
                }
            }
            return Ok(conditions);
        };
        let (outer, inner) = (self.outer.outline(self.variable)?, only.outline(self.variable)?);
        let second = if inner.constant.is_zero() { inner.rest } else { 0 };
        // No row has a pole at a point that is itself a variable.
        if second == 0 && matches!(only.view_in(self.variable)?.term(0)?.value, Coefficient::Row(_)) {
            return Ok(Vec::new());
        }
        let is_known = inner.is_sharp || !inner.constant.is_zero();
        let exact = is_known.then_some(Weights { first: outer.rest - 1, second });
        Ok(vec![exact.into_iter().chain((second > 0).then_some(Weights::POLES)).collect()])
    }

    fn at(&self, n: i64) -> Result<Coefficient> {
        let row = self.view.term(n)?.into_coefficient()?;
        if let Coefficient::Pending(pending) = row {
            return Ok(pending.to_opaque());
        }
        let image = row.to_series()?.substitute(&self.inner)?;
        let summand = image.mul(&self.outer.pow(&n.into())?)?;
        let outline = summand.outline(self.variable)?;
        let lowest = if outline.constant.is_zero() { outline.rest } else { 0 };
        if lowest < n && !summand.is_plainly_zero() && image.view_in(self.variable)?.start() < 0 || n < 0 {
            return Err(negative_powers_in_rows(self.variable));
        }
        Ok(summand.into())
    }
}
