//! What kind of series an unknown is. The solver finds a power series, and the shape gives it roots and a pole.

use crate::base::Result;
use crate::eval::value::Value;
use crate::eval::value::chart::Chart;
use crate::number::Number;
use crate::poly::{Variable, Variables};
use crate::series::Series;
use crate::series::equations::Grid;

#[derive(Clone, PartialEq)]
pub(super) struct Shape {
    pub variables: Variables,
    pub chart: Chart,
    /// The lowest power of the first variable, which is not above 0.
    lowest: Number,
}

impl Shape {
    pub fn of(variables: Variables) -> Self {
        Self { variables, chart: Chart::default(), lowest: Number::ZERO }
    }

    /// A parameter is a constant to an equation, so an unknown needs one of the seven.
    pub fn has_variable(&self) -> bool {
        self.variables.first().is_some_and(|first| !first.is_parameter())
    }

    pub fn first(&self) -> Variable {
        self.variables.first().unwrap_or(Variable::X)
    }

    pub fn grid(&self) -> Grid {
        let root = self.chart.root(self.first());
        Grid { start: (&self.lowest * &root.into()).to_i64().unwrap_or(0), root }
    }

    /// With room for a term of this power of the first variable.
    pub fn with_exponent(self, exponent: &Number) -> Result<Self> {
        let lowest =
            if exponent.order(&self.lowest)?.is_lt() { exponent.clone() } else { self.lowest.clone() };
        Ok(Self { chart: self.chart.clone().with_exponent(self.first(), exponent)?, lowest, ..self })
    }

    /// With room for a pole that the right side is sure to have.
    pub fn with_pole_of(self, right_side: &Value) -> Result<Self> {
        let (inner, chart) = right_side.uncharted()?;
        let series = inner.to_series()?;
        match if series.variable() == self.first() { series.certain_pole()? } else { None } {
            Some(index) => self.clone().with_exponent(&Number::ratio(index, chart.root(self.first()))),
            None => Ok(self),
        }
    }

    /// The solver's index for this power, if the shape has it.
    pub fn index(&self, exponent: &Number) -> Result<Option<i64>> {
        Ok(self.chart.index(self.first(), &(exponent - &self.lowest))?.filter(|index| *index >= 0))
    }

    fn shifted(&self, series: &Series, shift: i64) -> Result<Series> {
        if shift == 0 {
            Ok(series.clone())
        } else {
            series.mul(&Series::from(self.first()).pow(&shift.into())?)
        }
    }

    /// What the solver's power series stands for.
    pub fn value_of(&self, series: &Series) -> Result<Value> {
        self.chart.outer(self.shifted(series, self.grid().start)?.in_ring(self.variables).into())
    }

    /// The solver's series for a value.
    pub fn series_of(&self, value: &Value) -> Result<Series> {
        self.shifted(&self.chart.series_of(value)?, -self.grid().start)
    }
}
