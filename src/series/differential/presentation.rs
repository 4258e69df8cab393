//! A series in generators, each with the series that it stands for: what formulas and proofs start from.
//!
//! Only the first variable is differentiated. A node whose recipe says nothing is a generator without a slope.

use std::rc::Rc;

use super::field::{Argument, Field};
use crate::base::{Error, ErrorKind, Result, error::attempt};
use crate::number::Number;
use crate::poly::differential::{DifferentialEquation, Effort, Extension, beyond_reach};
use crate::poly::{Polynomial, Quotient, Variable};
use crate::series::equations::{System, UnknownOf};
use crate::series::{Coefficient, Construction, Node, Recipe, Series, View};

/// The terms that are looked at to see that a series is not zero.
const LOOKED_AT: i64 = 24;
/// A radical has its equation recorded up to this degree.
const HIGHEST_RADICAL: i64 = 24;
/// How often an equation is differentiated for its highest derivative to be solved for.
const MOST_PROLONGATIONS: usize = 12;

/// What is known of a node beyond its recipe.
pub(crate) enum Reading {
    Equal(Series),
    Equation(DifferentialEquation),
}

type Reader<'a> = &'a dyn Fn(&Series) -> Result<Option<Reading>>;

/// A series at an argument whose constant term is a row.
pub(in crate::series) struct AroundRow(pub Series, pub Series);

pub(crate) struct Presentation {
    pub extension: Extension,
    /// That of each generator.
    pub values: Vec<Series>,
    pub value: Quotient,
    /// Why the first generator without a slope has none.
    pub obstacle: Option<Error>,
}

/// What a field keeps beside its generators while it is read for a presentation.
pub(super) struct Thorough<'a> {
    read: Reader<'a>,
    values: Vec<Series>,
    obstacle: Option<Error>,
    /// For each unknown whose equations are being read, its generator and those of its derivatives so far.
    chains: Vec<Vec<usize>>,
    systems: Vec<*const System>,
    /// Nodes are told apart by their addresses, so none may be dropped.
    kept: Vec<Series>,
}

fn series_of(extension: &Extension, values: &[Series], value: &Quotient) -> Result<Series> {
    let images: Vec<_> = extension
        .generators
        .iter()
        .zip(values)
        .map(|(generator, series)| (generator.symbol, series))
        .collect();
    let [above, below] = [value.numerator(), value.denominator()].map(|part| evaluated(part, &images));
    above?.div(&below?)
}

fn evaluated(polynomial: &Polynomial, images: &[(Variable, &Series)]) -> Result<Series> {
    let Some(place) = images.iter().rposition(|(symbol, _)| polynomial.has(*symbol)) else {
        return Ok(polynomial.clone().into());
    };
    let term = |(power, row): (i64, Polynomial)| {
        evaluated(&row, &images[..place])?.mul(&images[place].1.pow(&power.into())?)
    };
    Series::sum(polynomial.rows(images[place].0).into_iter().map(term).collect::<Result<_>>()?)
}

fn is_seen_nonzero(series: &Series, count: i64) -> Result<bool> {
    if let Some(quotient) = series.as_quotient() {
        return Ok(!quotient.vanishes()?);
    }
    for power in series.start()?..series.start()? + count {
        let is_seen = match series.coefficient(power)? {
            Coefficient::Number(number) => !number.equals(&Number::ZERO)?,
            row => is_seen_nonzero(&row.to_series()?, count / 3)?,
        };
        if is_seen {
            return Ok(true);
        }
    }
    Ok(false)
}

impl Presentation {
    pub fn of(series: &Series, effort: Effort, read: Reader) -> Result<Self> {
        let variable = series.variable();
        let mut field = Field::new(variable.into(), effort);
        field.thorough = Some(Thorough {
            read,
            values: Vec::new(),
            obstacle: None,
            chains: Vec::new(),
            systems: Vec::new(),
            kept: Vec::new(),
        });
        let value = field.series(series, &Argument { variable, value: variable.into() })?;
        let Thorough { values, obstacle, .. } = field.thorough.take().ok_or_else(beyond_reach)?;
        Ok(Self { extension: field.extension, values, value, obstacle })
    }

    pub fn series_of(&self, value: &Quotient) -> Result<Series> {
        series_of(&self.extension, &self.values, value)
    }

    pub fn is_seen_nonzero(&self, value: &Polynomial) -> Result<bool> {
        is_seen_nonzero(&self.series_of(&value.clone().into())?, LOOKED_AT)
    }

    pub fn add_generator(&mut self, series: Series) -> Result<usize> {
        self.extension.add_generator().inspect(|_| self.values.push(series))
    }

    pub fn replace(&mut self, values: &[(Variable, Quotient)]) -> Result<()> {
        self.value = self.extension.checked(self.value.substitute(values)?)?;
        self.extension.replace(values)
    }
}

impl<'a> Field<'a> {
    fn state(&mut self) -> Result<&mut Thorough<'a>> {
        self.thorough.as_mut().ok_or_else(beyond_reach)
    }

    fn series_of(&mut self, value: &Quotient) -> Result<Series> {
        let values = &self.thorough.as_ref().ok_or_else(beyond_reach)?.values;
        series_of(&self.extension, values, value)
    }

    fn is_seen_nonzero(&mut self, value: &Polynomial) -> Result<bool> {
        is_seen_nonzero(&self.series_of(&value.clone().into())?, LOOKED_AT)
    }

    fn generator(&mut self, series: Series) -> Result<usize> {
        let position = self.extension.add_generator()?;
        self.state()?.values.push(series);
        Ok(position)
    }

    /// The generator of a node at a point, with the slope that the rule makes from that generator.
    fn adjoin_node(
        &mut self,
        core: &Series,
        at: &Argument,
        slope: impl FnOnce(&Quotient) -> Result<Option<Quotient>>,
    ) -> Result<Quotient> {
        let series = core.compose(&self.series_of(&at.value)?)?;
        let position = self.generator(series)?;
        let own = self.extension.own(position);
        self.extension.generators[position].slopes[0] =
            slope(&own)?.map(|slope| self.extension.checked(slope)).transpose()?;
        Ok(own)
    }

    /// The derivative, for which an unknown gets the next generator of its chain.
    pub(super) fn slope_of(&mut self, value: &Quotient) -> Result<Quotient> {
        for place in 0..self.thorough.as_ref().map_or(0, |state| state.chains.len()) {
            let last = self.state()?.chains[place].last().copied().unwrap_or(0);
            if value.has(self.extension.generators[last].symbol) {
                let variable = self.extension.variables[0];
                let series = self.state()?.values[last].derivative(variable)?;
                let next = self.generator(series)?;
                self.extension.generators[last].slopes[0] = Some(self.extension.own(next));
                self.state()?.chains[place].push(next);
            }
        }
        self.extension.derivative(value, 0)
    }

    /// The node at the point, by any means.
    pub(super) fn thoroughly(&mut self, node: &Rc<Node>, at: &Argument) -> Result<Quotient> {
        let core = Series::viewing(View::of(Rc::clone(node)), node.variables);
        self.state()?.kept.push(core.clone());
        let variable = self.extension.variables[0];
        let moves = node.variables.without(at.variable).contains(variable)
            || at.value.has(variable)
            || !self.extension.generators_in(&at.value).is_empty();
        if !moves && !node.is_rational {
            return self.adjoin_node(&core, at, |_| Ok(Some(0.into())));
        }
        let (open, systems) = (self.state()?.chains.len(), self.state()?.systems.len());
        match self.by_any_means(&core, node, at) {
            Err(error) if error.kind() == ErrorKind::Invalid => {
                let state = self.state()?;
                state.chains.truncate(open);
                state.systems.truncate(systems);
                state.obstacle.get_or_insert(error);
                self.adjoin_node(&core, at, |_| Ok(None))
            }
            outcome => outcome,
        }
    }

    fn by_any_means(&mut self, core: &Series, node: &Node, at: &Argument) -> Result<Quotient> {
        match core.construction() {
            Construction::Described(ref any) if let Some(AroundRow(outer, inner)) = any.downcast_ref() => {
                let value = self.series(inner, at)?;
                return self.series(outer, &Argument { variable: outer.variable(), value });
            }
            Construction::Described(ref any)
                if let Some(UnknownOf(system, position)) = any.downcast_ref() =>
            {
                return self.unknown_of(&*system.upgrade().ok_or_else(beyond_reach)?, *position, at);
            }
            Construction::Same(_) | Construction::Other => {}
            _ => match (self.state()?.read)(core)?.ok_or_else(beyond_reach)? {
                Reading::Equal(series) => return self.series(&series, at),
                Reading::Equation(equation) => return self.solution_of(core, &equation, at),
            },
        }
        match &node.recipe {
            Recipe::Power(base, exponent) => {
                let base = self.series(base, at)?;
                let is_plain = self.extension.generators_in(&base).is_empty();
                if let Some(whole) = exponent
                    .to_i64()
                    .filter(|whole| whole.abs() <= if is_plain { 200 } else { 2 * HIGHEST_RADICAL })
                {
                    return self.extension.power(&base, whole);
                }
                let rate = attempt(self.slope_of(&base))?.map(|slope| slope.div(&base)).transpose()?;
                let own = self.adjoin_node(core, at, |own| {
                    rate.map(|rate| Ok(own.mul(&rate)?.scale(exponent))).transpose()
                })?;
                if let Some((above, below)) = exponent
                    .word_fraction()
                    .filter(|(above, below)| above.abs().max(*below) <= HIGHEST_RADICAL)
                {
                    let relation =
                        own.pow(below)?.sub(&self.extension.power(&base, above)?)?.numerator().clone();
                    self.extension.generators.last_mut().ok_or_else(beyond_reach)?.relation = Some(relation);
                }
                Ok(own)
            }
            Recipe::Exp(exponent) => {
                let exponent = self.series(exponent, at)?;
                let rate = self.slope_of(&exponent)?;
                self.adjoin_node(core, at, |own| own.mul(&rate).map(Some))
            }
            Recipe::Log(base) => {
                let base = self.series(base, at)?;
                let slope = self.slope_of(&base)?.div(&base)?;
                self.adjoin_node(core, at, |_| Ok(Some(slope)))
            }
            Recipe::Integral(body) => {
                let slope = self.series(body, at)?.mul(&self.slope_of(&at.value)?)?;
                self.adjoin_node(core, at, |_| Ok(Some(slope)))
            }
            Recipe::Solution(system, unknown) => self.unknown_of(system, *unknown, at),
            _ => self.recipe(node, at),
        }
    }

    fn solution_of(
        &mut self,
        core: &Series,
        equation: &DifferentialEquation,
        at: &Argument,
    ) -> Result<Quotient> {
        self.slope_of(&at.value)?;
        let (point, mut derivative, mut values) = (self.series_of(&at.value)?, core.clone(), Vec::new());
        for _ in 0..equation.order() {
            values.push(derivative.compose(&point)?);
            derivative = derivative.derivative(core.variable())?;
        }
        let solution = self.extension.adjoin_solution(equation, &at.value);
        let count = self.extension.generators.len();
        let state = self.state()?;
        state.values.extend(values.into_iter().take(count - state.values.len()));
        solution
    }

    /// Puts a value in the place of a generator, also in the polynomials at hand.
    fn eliminate(&mut self, symbol: Variable, value: &Quotient, pending: &mut [Polynomial]) -> Result<()> {
        self.extension.replace(&[(symbol, value.clone())])?;
        for part in self.seen.values_mut().flatten().flat_map(|(point, known)| [point, known]) {
            *part = part.at(symbol, value.clone())?;
        }
        pending.iter_mut().try_for_each(|own| {
            Quotient::from(own.clone()).at(symbol, value.clone()).map(|new| *own = new.numerator().clone())
        })
    }

    /// What the equation gives for the generator, if it is linear in that with a factor that is not zero.
    fn solved(&mut self, equation: &Polynomial, symbol: Variable) -> Result<Option<Quotient>> {
        if equation.degree(symbol) != 1 || !self.is_seen_nonzero(&equation.leading(symbol))? {
            return Ok(None);
        }
        Quotient::new(equation.coefficient(symbol, 0).neg(), equation.leading(symbol)).map(Some)
    }

    fn known(&self, node: &Rc<Node>, at: &Argument) -> Option<Quotient> {
        self.seen
            .get(&Rc::as_ptr(node))?
            .iter()
            .find(|(point, _)| *point == at.value)
            .map(|(_, value)| value.clone())
    }

    /// Each equation is differentiated until it gives the highest derivative of an unknown. The equations on the
    /// way there become relations.
    fn unknown_of(&mut self, system: &System, wanted: usize, at: &Argument) -> Result<Quotient> {
        let (unknowns, differences) = system.as_written()?.ok_or_else(beyond_reach)?;
        if let Some(known) = self.known(&unknowns[wanted], at) {
            return Ok(known);
        }
        // An unknown at another argument in its own equation makes that a functional one.
        if self.state()?.systems.contains(&std::ptr::from_ref(system)) {
            return Err(beyond_reach());
        }
        self.slope_of(&at.value)?;
        self.state()?.systems.push(system);
        let (first, open, point) =
            (self.extension.generators.len(), self.state()?.chains.len(), self.series_of(&at.value)?);
        let mut own_generators = Vec::new();
        for node in &unknowns {
            let position =
                self.generator(Series::viewing(View::of(Rc::clone(node)), node.variables).compose(&point)?)?;
            self.seen
                .entry(Rc::as_ptr(node))
                .or_default()
                .push((at.value.clone(), self.extension.own(position)));
            self.state()?.chains.push(vec![position]);
        }
        let mut equations = Vec::new();
        for difference in &differences {
            equations.push(self.series(difference, at)?.numerator().clone());
        }
        for place in 0..differences.len().min(unknowns.len()) {
            let mut equation = equations[place].clone();
            'solving: for round in 0.. {
                let ends: Vec<_> =
                    self.state()?.chains[open..].iter().filter_map(|chain| chain.last().copied()).collect();
                for (chain, end) in ends.into_iter().enumerate() {
                    let symbol = self.extension.generators[end].symbol;
                    if let Some(value) = self.solved(&equation, symbol)? {
                        self.eliminate(symbol, &value, &mut equations)?;
                        own_generators.extend(self.state()?.chains.remove(open + chain));
                        break 'solving;
                    }
                }
                if round == MOST_PROLONGATIONS {
                    return Err(beyond_reach());
                }
                // A repeated factor would make the derivative vanish with the equation.
                let repeated = equation
                    .variables()
                    .iter()
                    .try_fold(equation.clone(), |common, symbol| common.gcd(&equation.derivative(symbol)))?;
                let squarefree = if equation.is_zero() {
                    return Err(beyond_reach());
                } else {
                    equation.cofactor(&repeated)?
                };
                equation = self.slope_of(&squarefree.into())?.numerator().clone();
                equations.push(equation.clone());
            }
        }
        self.state()?.systems.pop();
        if self.state()?.chains.len() > open {
            return Err(beyond_reach());
        }
        let outer: Vec<_> = self.state()?.chains.concat();
        let others = (first..self.extension.generators.len())
            .rev()
            .filter(|own| !outer.contains(own) && !own_generators.contains(own));
        let candidates: Vec<_> = own_generators.iter().rev().copied().chain(others).collect();
        for position in candidates {
            self.relate(position, &mut equations)?;
        }
        self.known(&unknowns[wanted], at).ok_or_else(beyond_reach)
    }

    /// Gives the generator the equation of least degree that has it, and takes it out of the others.
    fn relate(&mut self, position: usize, equations: &mut Vec<Polynomial>) -> Result<()> {
        let symbol = self.extension.generators[position].symbol;
        let having = (0..equations.len()).filter(|place| equations[*place].has(symbol));
        let Some(place) = having.min_by_key(|place| equations[*place].degree(symbol)) else { return Ok(()) };
        let relation = equations.swap_remove(place);
        if let Some(value) = self.solved(&relation, symbol)? {
            return self.eliminate(symbol, &value, equations);
        }
        for other in equations.iter_mut().filter(|other| other.has(symbol)) {
            *other = self.extension.checked(other.resultant(&relation, symbol)?.into())?.numerator().clone();
        }
        self.extension.generators[position].relation.get_or_insert(relation);
        Ok(())
    }
}
