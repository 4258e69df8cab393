//! Asymptotics that follow from a closed form.

use super::{Asymptotics, Main, size};
use crate::base::{Error, Result, stack};
use crate::holonomic::closed::{Mode, Part, times_power};
use crate::holonomic::operator::linear;
use crate::holonomic::{Holonomic, Kind, N};
use crate::number::Number;
use crate::number::irrational::{Fixed, guess_turns};
use crate::poly::all_roots;

/// Two sizes that agree to this many places are looked at exactly.
pub(super) const TIE_PLACES: i64 = 100;
const LONGEST_PERIOD: i64 = 120;

impl Main {
    /// In `n`, where its own index was `(n - class)/period`. It must have no factorials.
    fn spread(self, period: i64, class: i64) -> Result<Self> {
        let base = self.base.power(&Number::ratio(1, period))?;
        let scale = &base.pow(class)? * &Number::from(period).power(&self.power)?;
        Ok(Self { constant: self.constant.divide(&scale)?, base, ..self })
    }
}

/// The classes of `n` modulo a multiple of the period, from those of each section.
fn interleaved(sections: Vec<Vec<Option<Main>>>) -> Result<Vec<Option<Main>>> {
    let (period, inner) =
        (sections.len(), sections.iter().fold(1, |all, own| num_integer::lcm(all, own.len())));
    let class = |class: usize| {
        let own = &sections[class % period];
        own[class / period % own.len()]
            .clone()
            .map(|main| main.spread(period as i64, (class % period) as i64))
            .transpose()
    };
    (0..period * inner).map(class).collect()
}

/// With a real base of either sign.
fn signed(main: Main) -> Result<Vec<Option<Main>>> {
    if main.base.sign()?.is_gt() {
        return Ok(vec![Some(main)]);
    }
    let even = Main { base: -&main.base, ..main };
    Ok(vec![Some(even.clone()), Some(Main { constant: -&even.constant, ..even })])
}

/// For a sequence with constant coefficients.
pub(super) fn by_modes(sequence: &Holonomic) -> Result<Asymptotics> {
    let (modes, mut roots) = (sequence.modes()?, Vec::new());
    for mode in &modes {
        for root in all_roots(&mode.characteristic.to_dense(mode.variable)?)? {
            roots.push((Fixed::log_of(&root)?, root, mode));
        }
    }
    let Some(greatest) = roots.iter().map(|(size, ..)| size.clone()).max() else {
        return Ok(Asymptotics::exact(vec![None]));
    };
    roots.retain(|(size, ..)| (size - &greatest).zero_places() >= TIE_PLACES);
    let mut largest = size(
        &roots
            .iter()
            .min_by_key(|(_, root, _)| !root.is_real())
            .map_or(Number::ONE, |(_, root, _)| root.clone()),
    )?;
    if roots.iter().filter(|(_, root, _)| root.is_real()).count() > 1 {
        for (_, root, _) in roots.iter().filter(|(_, root, _)| root.is_real()) {
            largest = if size(root)?.order(&largest)?.is_gt() { size(root)? } else { largest };
        }
        roots.retain(|(_, root, _)| {
            !root.is_real()
                || *root == largest
                || -root == largest
                || (root * root).equals(&(&largest * &largest)).unwrap_or(true)
        });
    }
    let highest = roots.iter().map(|(_, _, mode)| mode.multiplicity()).max().unwrap_or(0);
    let weight = |root: &Number, mode: &Mode| {
        mode.weight()?
            .ok_or_else(|| Error::new("the roots cannot be told apart"))?
            .at(mode.variable, root.clone())
    };
    let leading: Vec<_> = roots.iter().filter(|(_, _, mode)| mode.multiplicity() == highest).collect();
    if let [(_, root, mode)] = &leading[..]
        && root.is_real()
    {
        let constant = weight(root, mode)?.leading(N)?.as_constant().unwrap_or(Number::ZERO);
        return signed(Main::geometric(constant, root.clone(), (highest as i64 - 1).into()))
            .map(Asymptotics::exact);
    }
    let mut period = Some(1);
    for (_, root, _) in &leading {
        let own = guess_turns(root)?.and_then(|turns| (&turns * &Number::ratio(1, 2)).word_fraction());
        period = period
            .zip(own)
            .map(|(period, (_, own))| num_integer::lcm(period, own))
            .filter(|period| *period <= LONGEST_PERIOD);
    }
    if let Some(period @ 2..) = period {
        let section = |class: i64| {
            let own = Holonomic::unreduced(&sequence.entry(linear(period, class)?.into())?)?
                .with_constant_coefficients()?;
            own.map(|own| stack::deeper(|| by_modes(&own))).transpose()
        };
        if let Some(sections) = (0..period).map(section).collect::<Result<Option<Vec<_>>>>()?
            && sections.iter().all(|own| own.oscillation.is_none())
        {
            return interleaved(sections.into_iter().map(|own| own.classes).collect())
                .map(Asymptotics::exact);
        }
    }
    let terms = roots
        .iter()
        .map(|(_, root, mode)| times_power(&weight(root, mode)?, &root.clone().into(), &N.into()));
    let oscillation = Some(Kind::Sum(terms.collect::<Result<_>>()?).into());
    Ok(Asymptotics {
        oscillation,
        ..Asymptotics::exact(vec![Some(Main::geometric(Number::ONE, largest, Number::ZERO))])
    })
}

/// By Stirling's formula, `rise(c, n)` grows as `n! n^(c - 1)/gamma(c)`.
fn of_part(part: &Part) -> Result<Option<Main>> {
    let (Some(base), Some(constant)) =
        (part.kernel.base.as_constant().filter(Number::is_real), part.weight.leading(N)?.as_constant())
    else {
        return Ok(None);
    };
    let mut main = Main {
        factorials: part.kernel.degree().into(),
        ..Main::geometric(constant, base, part.weight.degree(N).into())
    };
    for (factor, power) in &part.kernel.factors {
        let Some(start) = factor.at(N, 0)?.as_constant().filter(Number::is_real) else { return Ok(None) };
        main.constant = main.constant.divide(&start.gamma()?.pow(*power)?)?;
        main.power = &main.power + &(&(&start - &Number::ONE) * &(*power).into());
    }
    for harmonic in &part.harmonics {
        match harmonic.order {
            1 => main.logs += 1,
            order => main.constant = &main.constant * &Number::from(order).zeta()?,
        }
    }
    Ok(Some(main))
}

/// The classes that the greatest parts give. `None` where those cancel.
fn greatest(parts: &[Part]) -> Result<Option<Vec<Option<Main>>>> {
    let Some(mains) = parts.iter().map(of_part).collect::<Result<Option<Vec<_>>>>()? else { return Ok(None) };
    let mut best: Vec<Main> = Vec::new();
    for main in mains {
        let order = best.first().map(|first| {
            let by_size =
                main.factorials.order(&first.factorials)?.then(size(&main.base)?.order(&size(&first.base)?)?);
            Ok::<_, Error>(by_size.then(main.power.order(&first.power)?).then(main.logs.cmp(&first.logs)))
        });
        match order.transpose()? {
            Some(std::cmp::Ordering::Less) => {}
            Some(std::cmp::Ordering::Equal) => best.push(main),
            _ => best = vec![main],
        }
    }
    let Some(first) = best.first() else { return Ok(Some(vec![None])) };
    let mut classes = Vec::new();
    for class in 0..2 {
        let mut constant = Number::ZERO;
        for main in &best {
            constant = if class == 1 && main.base.sign()?.is_lt() {
                &constant - &main.constant
            } else {
                &constant + &main.constant
            };
        }
        if constant.equals(&Number::ZERO)? {
            return Ok(None);
        }
        classes.push(Some(Main { constant, base: size(&first.base)?, ..first.clone() }));
    }
    Ok(Some(classes))
}

pub(super) fn by_closed_form(sequence: &Holonomic) -> Result<Option<Asymptotics>> {
    let Some((period, classes)) = sequence.classes_of_parts()? else { return Ok(None) };
    let Some(mut sections) =
        classes.iter().map(|(parts, _)| greatest(parts)).collect::<Result<Option<Vec<_>>>>()?
    else {
        return Ok(None);
    };
    let counts = || sections.iter().flatten().flatten().map(|main| main.factorials.divide(&period.into()));
    let count = counts().next().transpose()?.unwrap_or(Number::ZERO);
    if count.is_zero() && counts().all(|own| own.is_ok_and(|own| own.is_zero())) || period == 1 {
        return Ok(Some(Asymptotics::exact(if period == 1 {
            sections.swap_remove(0)
        } else {
            interleaved(sections)?
        })));
    }
    // Each section is divided by a power of n!, which leaves it without factorials.
    let Some(power) = count.to_i64().filter(|_| counts().all(|own| own.is_ok_and(|own| own == count))) else {
        return Ok(None);
    };
    let factorial = crate::holonomic::Expression::call(crate::holonomic::Function::Factorial, &[N.into()])?;
    let rest = Holonomic::of(&sequence.entry(N.into())?.mul(&factorial.pow(&(-power).into())?)?)?;
    let found = match rest.with_constant_coefficients()? {
        Some(own) => Some(by_modes(&own)?),
        None => stack::deeper(|| by_closed_form(&rest))?,
    };
    found
        .filter(|own| own.oscillation.is_none())
        .map(|own| own.map(|main| main.times_factorials(&count)))
        .transpose()
}
