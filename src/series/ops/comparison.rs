//! Equality: certain for quotients of polynomials, and up to a stated order for the rest.

use crate::base::{Caveats, ErrorKind, Limit, Result, error::attempt};
use crate::number::Number;
use crate::poly::{Variable, Variables};
use crate::series::Series;
use crate::series::graph::timing::Timing;

pub(crate) enum Agreement {
    Certain,
    /// No difference below this power.
    UpTo(Variable, i64),
    /// The first term that differs: its power of each variable, and the two coefficients.
    Differs {
        at: Vec<(Variable, i64)>,
        left: Number,
        right: Number,
    },
}

impl Series {
    /// Endless series are compared below this power.
    pub const COMPARED: i64 = 50;

    /// The same where rows are endless in several variables, and so have that many terms to the power of those.
    const COMPARED_IN_DEPTH: i64 = 12;

    pub fn compare(&self, other: &Series) -> Result<Agreement> {
        self.compare_to(other, Self::COMPARED)
    }

    pub fn compare_to(&self, other: &Series, order: i64) -> Result<Agreement> {
        if let Some([a, b]) = self.in_one_ring(other)? {
            return a.compare_to(&b, order);
        }
        let variables = self.variables().union(other.variables())?;
        let has_endless_row = |series: &Series| -> Result<bool> {
            let view = series.view_among(variables)?;
            let rows = (view.start()..view.start() + 2).map(|n| attempt(view.term(n)));
            let rows = rows.collect::<Result<Vec<_>>>()?.into_iter().flatten();
            Ok(rows.into_iter().any(|row| !row.is_pending() && row.value.to_quotient().is_none()))
        };
        if variables.count() > 2 && (has_endless_row(self)? || has_endless_row(other)?) {
            return self.compare_below(other, Self::COMPARED_IN_DEPTH, Self::COMPARED_IN_DEPTH);
        }
        self.compare_below(other, order, Self::COMPARED)
    }

    /// Rows are read past every power that is written in them, since the answer names only one bound.
    pub(in crate::series) fn compare_as_rows(&self, other: &Series, least: i64) -> Result<Agreement> {
        if self.is_rational() && other.is_rational() {
            return self.compare(other);
        }
        let horizon = Timing::of_view(&self.view()?).with(Timing::of_view(&other.view()?)).horizon;
        self.compare_below(other, (horizon.min(Limit::Search.get() as i64) + 2).max(least), least)
    }

    fn compare_below(&self, other: &Series, mut order: i64, row_order: i64) -> Result<Agreement> {
        let variables = self.variables().union(other.variables())?;
        let variable = crate::series::leading_variable(variables);
        if self.is_rational()
            && other.is_rational()
            && let Some((a, b)) = self.exact()?.zip(other.exact()?)
        {
            if a == b {
                return Ok(Agreement::Certain);
            }
            // The difference of the two, times both denominators.
            let apart = a.numerator().mul(b.denominator())?.sub(&b.numerator().mul(a.denominator())?)?;
            let apart = apart.without_hidden_zeros()?;
            if apart.is_zero() {
                return Ok(Agreement::Certain);
            }
            let first = apart.valuation(variable)
                - a.denominator().valuation(variable)
                - b.denominator().valuation(variable);
            return Series::from(a).compare_term(&b.into(), variables, first, row_order);
        }
        let start = self.view_in(variable)?.start().min(other.view_in(variable)?.start());
        let mut shortest_row = None::<(Variable, i64)>;
        for exponent in start..order {
            match self.compare_term(other, variables, exponent, row_order) {
                Ok(differs @ Agreement::Differs { .. }) => return Ok(differs),
                Ok(Agreement::UpTo(second, end)) if shortest_row.is_none_or(|(_, least)| end < least) => {
                    shortest_row = Some((second, end));
                }
                Ok(_) => {}
                Err(error) if error.kind() == ErrorKind::Truncated => {
                    order = exponent;
                    break;
                }
                Err(error) => return Err(error),
            }
        }
        let Some((second, end)) = shortest_row else { return Ok(Agreement::UpTo(variable, order)) };
        Caveats::current()
            .add(format!("the comparison reads up to O({variable}^{order}) and O({second}^{end})"));
        // Rows that end early bound the whole comparison in their own variable.
        Ok(if end < row_order { Agreement::UpTo(second, end) } else { Agreement::UpTo(variable, order) })
    }

    fn compare_term(
        &self,
        other: &Series,
        variables: Variables,
        exponent: i64,
        row_order: i64,
    ) -> Result<Agreement> {
        let variable = crate::series::leading_variable(variables);
        let (left, right) =
            (self.coefficient_in(variable, exponent)?, other.coefficient_in(variable, exponent)?);
        let mut agreement = match (left.as_number(), right.as_number()) {
            (Some(a), Some(b)) if a.equals(b)? => Agreement::Certain,
            (Some(a), Some(b)) => Agreement::Differs { at: Vec::new(), left: a.clone(), right: b.clone() },
            _ => left.to_series()?.compare_as_rows(&right.to_series()?, row_order)?,
        };
        if let Agreement::Differs { at, .. } = &mut agreement {
            at.insert(0, (variable, exponent));
        }
        Ok(agreement)
    }
}
