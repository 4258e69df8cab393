//! Sequences with constant coefficients, as sums of polynomials times powers of the characteristic roots.

use std::collections::BTreeMap;

use super::textbook::{factored, of_polynomial, times_power};
use crate::base::Result;
use crate::holonomic::{Expression, Function, Holonomic, Kind, N, within_search};
use crate::number::{Number, special};
use crate::poly::dependence::{combination, dense_vector};
use crate::poly::{Polynomial, Quotient, Variable, Variables, cyclotomic_order};
use crate::series::Series;

/// The share of one irreducible factor of the denominator of the generating function.
pub(in crate::holonomic) struct Mode {
    /// It comes before all symbols, and also stands for a root.
    pub variable: Variable,
    /// The factor reversed, so that its roots are the bases of the powers.
    pub characteristic: Polynomial,
    /// The numerator over each power of the factor, from the first.
    numerators: Vec<Quotient>,
    factor: Polynomial,
}

fn reversed(polynomial: &Polynomial, variable: Variable) -> Result<Polynomial> {
    let degree = polynomial.degree(variable);
    Polynomial::from_rows(
        variable,
        polynomial.rows(variable).into_iter().map(|(power, row)| (degree - power, row)),
    )
}

fn expansion(quotient: &Quotient, variable: Variable, count: usize) -> Result<Vec<Quotient>> {
    let series = Series::from(quotient.clone());
    let term = |n| Ok(series.coefficient_in(variable, n)?.to_series()?.exact()?.unwrap_or_else(|| 0.into()));
    (0..count as i64).map(term).collect()
}

impl Holonomic {
    /// With constant coefficients: the solution that has its late terms, from 0 to past `from`.
    pub(super) fn extended_downwards(&self) -> Result<Vec<Quotient>> {
        let mut terms = std::collections::VecDeque::from(self.run(self.from, self.order())?);
        for _ in 0..self.from {
            terms.push_front(0.into());
            let rest = self
                .operator
                .applied(0, &terms.iter().take(self.order() + 1).cloned().collect::<Vec<_>>())?;
            terms[0] = rest.neg().div(&self.operator.0[0].clone().into())?;
        }
        Ok(terms.into())
    }

    /// Those of that solution.
    pub(in crate::holonomic) fn modes(&self) -> Result<Vec<Mode>> {
        let (terms, order) = (self.extended_downwards()?, self.order());
        let symbols = terms
            .iter()
            .chain(&self.operator.quotients())
            .fold(Variables::NONE, |all, one| all.merged(one.variables()));
        let variable = Variable::X.put_before(symbols);
        let below = Polynomial::from_rows(variable, (0..).zip(self.operator.0.iter().rev().cloned()))?;
        let padded = [&vec![Quotient::from(0); order], &terms[..order]].concat();
        let mut above = Quotient::from(0);
        for (n, run) in (0..).zip(padded.windows(order + 1)) {
            above = above.add(&self.operator.applied(0, run)?.mul(&Quotient::from(variable).pow(n)?)?)?;
        }
        let mut modes: Vec<Mode> = Vec::new();
        for fraction in above.div(&below.into())?.partial_fractions(variable)?.1 {
            if modes.last().is_none_or(|last| last.factor != fraction.factor) {
                modes.push(Mode {
                    variable,
                    characteristic: reversed(&fraction.factor, variable)?,
                    numerators: Vec::new(),
                    factor: fraction.factor,
                });
            }
            if let Some(Mode { numerators, .. }) = modes.last_mut() {
                numerators.resize(fraction.power as usize - 1, 0.into());
                numerators.push(fraction.numerator);
            }
        }
        Ok(modes)
    }
}

impl Mode {
    pub fn multiplicity(&self) -> usize {
        self.numerators.len()
    }

    fn degree(&self) -> usize {
        self.factor.degree(self.variable) as usize
    }

    fn terms(&self, count: usize) -> Result<Vec<Quotient>> {
        let factor = Quotient::from(self.factor.clone());
        let whole = self
            .numerators
            .iter()
            .rev()
            .try_fold(Quotient::from(0), |sum, numerator| sum.add(numerator)?.div(&factor))?;
        expansion(&whole, self.variable, count)
    }

    /// The polynomial in `n` and a root that goes with the nth power of that root.
    pub fn weight(&self) -> Result<Option<Quotient>> {
        let (variable, degree, multiplicity) = (self.variable, self.degree(), self.multiplicity());
        if degree == 1 {
            let (constant, mut binomial, mut sum) =
                (Quotient::from(self.factor.coefficient(variable, 0)), Quotient::from(1), Quotient::from(0));
            for (power, numerator) in (1..).zip(&self.numerators) {
                sum = sum.add(&numerator.mul(&binomial)?.div(&constant.pow(power)?)?)?;
                binomial =
                    binomial.mul(&Quotient::from(N).add(&power.into())?)?.scale(&Number::ratio(1, power));
            }
            return Ok(Some(sum));
        }
        let count = degree * multiplicity;
        within_search("the order of the equation", count as u64, (1, 5))?;
        let traces =
            Quotient::new(self.factor.derivative(variable).shift(variable, 1)?.neg(), self.factor.clone())?;
        let traces = expansion(&traces.add(&(degree as i64).into())?, variable, count + degree)?;
        let powers = || (0..multiplicity as i64).flat_map(|j| (0..degree).map(move |i| (j, i)));
        let column = |(j, i): (i64, usize)| {
            (0..count)
                .map(|n| Ok(traces[n + i].scale(&Number::from(n as i64).pow(j)?)))
                .collect::<Result<Vec<_>>>()
        };
        let columns = powers().map(|place| column(place).map(dense_vector)).collect::<Result<_>>()?;
        let Some(factors) = combination(columns, dense_vector(self.terms(count)?))? else { return Ok(None) };
        let term = |((j, i), factor): ((i64, usize), Quotient)| {
            factor.mul(&Quotient::from(N).pow(j)?)?.mul(&Quotient::from(variable).pow(i as i64)?)
        };
        powers().zip(factors).try_fold(Quotient::from(0), |sum, one| sum.add(&term(one)?)).map(Some)
    }

    /// Where the roots have this order: for each power of `n`, its coefficient on each class.
    fn periodic(&self, order: usize) -> Result<Vec<Vec<Quotient>>> {
        let (multiplicity, mut rows) = (self.multiplicity(), vec![Vec::new(); self.multiplicity()]);
        let terms = self.terms(order * multiplicity)?;
        for class in 0..order {
            let mut differences: Vec<_> = terms[class..].iter().step_by(order).cloned().collect();
            let (mut sum, mut falling) = (Quotient::from(0), Quotient::from(1));
            for k in 0..multiplicity {
                sum =
                    sum.add(&falling.mul(&differences[0])?.scale(&special::factorial(k as u64)?.inverse()?))?;
                let step = Quotient::from(N).sub(&((class + k * order) as i64).into())?;
                falling = falling.mul(&step.scale(&Number::ratio(1, order as i64)))?;
                differences =
                    differences.windows(2).map(|pair| pair[1].sub(&pair[0])).collect::<Result<_>>()?;
            }
            for (power, row) in (0..).zip(&mut rows) {
                row.push(sum.coefficient(N, power)?);
            }
        }
        Ok(rows)
    }

    fn formulas(&self) -> Result<Option<Vec<Expression>>> {
        let (variable, Some(weight)) = (self.variable, self.weight()?) else { return Ok(None) };
        let coefficient = |power: i64| Quotient::from(self.characteristic.coefficient(variable, power));
        let at = |root: Quotient| times_power(&weight.at(variable, root.clone())?, &root, &N.into());
        Ok(Some(match self.degree() {
            1 => vec![at(coefficient(0).neg().div(&coefficient(1))?)?],
            2 => {
                let (twice, half) = (coefficient(2).scale(&2.into()), Number::ratio(1, 2));
                let square = coefficient(1).pow(2)?.sub(&twice.mul(&coefficient(0))?.scale(&2.into()))?;
                let (middle, scale) = (coefficient(1).neg().div(&twice)?, twice.pow(-1)?);
                let scale =
                    if scale.numerator().highest_coefficient().is_negative() { scale.neg() } else { scale };
                let one = |sign: i64| match square.as_constant() {
                    Some(square) => at(middle.add(&scale.scale(&(&square.power(&half)? * &sign.into())))?),
                    None => {
                        let radical =
                            Expression::from(Kind::Power(square.clone().into(), half.clone().into()));
                        let with_radical = |rest: Quotient, factor: Quotient| {
                            let part = Kind::Product(vec![
                                factored(&factor.mul(&scale)?.scale(&sign.into()))?,
                                radical.clone(),
                            ])
                            .into();
                            Ok::<Expression, crate::base::Error>(if rest.is_zero() {
                                part
                            } else {
                                Kind::Sum(vec![factored(&rest)?, part]).into()
                            })
                        };
                        let front =
                            with_radical(weight.at(variable, middle.clone())?, weight.derivative(variable)?)?;
                        Ok(Kind::Product(vec![
                            front,
                            Kind::Power(with_radical(middle.clone(), 1.into())?, N.into()).into(),
                        ])
                        .into())
                    }
                };
                vec![one(1)?, one(-1)?]
            }
            _ if self.characteristic.variables().count() > 1 || !self.characteristic.is_rational() => {
                return Ok(None);
            }
            _ => {
                let is_free = |name: &&str| weight.variables().iter().all(|symbol| symbol.name() != *name);
                let root = Variable::auxiliary(["r", "w"].into_iter().find(is_free).unwrap_or("root0"), 0);
                let term = Kind::Product(vec![
                    factored(&weight.at(variable, root)?)?,
                    Kind::Power(root.into(), N.into()).into(),
                ])
                .into();
                let own = Quotient::cleared(&[self.characteristic.clone().into(), 1.into()])?;
                let sign = Number::from(if own[0].highest_coefficient().is_negative() { -1 } else { 1 });
                let in_x = Quotient::from(own[0].primitive()?.scale(&sign)).at(variable, Variable::X)?;
                vec![Kind::OverRoots { root, polynomial: of_polynomial(in_x.numerator(), true), term }.into()]
            }
        }))
    }
}

/// Roots of unity beyond -1 give lists that are indexed by a remainder of `n`.
pub(super) fn formula(modes: &[Mode]) -> Result<Option<Expression>> {
    let (mut terms, mut lists) = (Vec::new(), BTreeMap::<(usize, usize), Vec<Quotient>>::new());
    for mode in modes {
        let is_plain = mode.degree() > 1 && mode.factor.variables().count() == 1;
        match if is_plain { cyclotomic_order(&mode.factor, mode.variable)? } else { None } {
            Some(order) => lists.extend(
                mode.periodic(order as usize)?
                    .into_iter()
                    .enumerate()
                    .map(|(power, row)| ((power, order as usize), row)),
            ),
            None => {
                let Some(own) = mode.formulas()? else { return Ok(None) };
                terms.push((size(mode)?, own));
            }
        }
    }
    terms.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut terms: Vec<_> = terms.into_iter().flat_map(|(_, own)| own).collect();
    let first_list = terms.len();
    while let Some(((power, order), row)) = lists.pop_first() {
        if let Some((_, longer)) =
            lists.iter_mut().find(|((own, longer), _)| *own == power && longer % order == 0)
        {
            longer
                .iter_mut()
                .zip(row.iter().cycle())
                .try_for_each(|(entry, added)| entry.add(added).map(|sum| *entry = sum))?;
        } else if let Some(place) = row.iter().position(|entry| !entry.is_zero()) {
            let whole: Vec<_> =
                Polynomial::jointly_primitive(row.iter().map(|entry| entry.numerator().clone()).collect())?;
            let is_whole = row.iter().all(|entry| entry.as_polynomial().is_some());
            let unit = if is_whole { row[place].div(&whole[place].clone().into())? } else { 1.into() };
            let items =
                row.iter().map(|entry| entry.div(&unit).map(Expression::from)).collect::<Result<_>>()?;
            let list =
                Kind::Item(items, Kind::Call(Function::Mod, vec![N.into(), (order as i64).into()]).into());
            terms.insert(
                first_list,
                Kind::Product(vec![
                    factored(&unit.mul(&Quotient::from(N).pow(power as i64)?)?)?,
                    list.into(),
                ])
                .into(),
            );
        }
    }
    Ok(Some(Kind::Sum(terms).into()))
}

/// Roughly how large its roots are, so that the terms that matter most come first.
fn size(mode: &Mode) -> Result<f64> {
    let ends = [0, mode.degree() as i64].map(|power| mode.characteristic.coefficient(mode.variable, power));
    let Some(product) = Quotient::new(ends[0].clone(), ends[1].clone())?.as_constant() else {
        return Ok(f64::INFINITY);
    };
    let tie_break = if mode.degree() > 1 {
        2e-9
    } else if product.is_negative() {
        1e-9
    } else {
        0.0
    };
    Ok(crate::number::irrational::Fixed::log_of(&product)?.to_f64() / mode.degree() as f64 + tie_break)
}
