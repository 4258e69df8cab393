//! The constructions on unlabelled structures, in which a later variable marks something.

use crate::base::{Error, Limit, Result};
use crate::eval::Value;
use crate::eval::value::arithmetic::on_terms;
use crate::number::{Number, special};
use crate::series::Series;

table! { "structures";
    "SEQ f [k]" => Series(|a| build(a, sequences)), "Sequences of the things that f counts, or those of k parts.", "take 4 (SEQ(2x))", "[1, 2, 4, 8]";
    "MSET f [k]" => Series(|a| build(a, |f, count| collections(f, count, 1))),
        "Multisets of unlabelled things, or those of k parts.", "take 6 (MSET(x/(1 - x)))", "[1, 1, 2, 3, 5, 7]";
    "PSET f [k]" => Series(|a| build(a, |f, count| collections(f, count, -1))),
        "Sets of distinct unlabelled things, or those of k parts: the weigh transform.", "take 6 (PSET(x/(1 - x)))", "[1, 1, 1, 2, 2, 3]";
    "CYC f [k]" => Series(|a| build(a, cycles)), "Necklaces: cycles of unlabelled things, or those of k parts.", "take 5 (CYC(2x))", "[0, 2, 3, 4, 6]";
}

fn build(arguments: &[Value], construction: fn(&Series, Option<i64>) -> Result<Series>) -> Result<Value> {
    let count = arguments.get(1).map(Value::to_count).transpose()?;
    Limit::Length.check(count.unwrap_or(0))?;
    on_terms(&arguments[0], |parts| construction(parts, count.map(|count| count as i64)))
}

fn of_positive_size(parts: &Series) -> Result<Series> {
    parts.of_positive_order(|_| {
        Error::new("any number of parts of size 0 would give endlessly many structures")
            .with_help("remove the constant term, or give a count of parts")
    })
}

fn sequences(parts: &Series, count: Option<i64>) -> Result<Series> {
    match count {
        Some(count) => parts.pow(&count.into()),
        None => Series::from(1).div(&Series::from(1).sub(&of_positive_size(parts)?)?),
    }
}

/// The sign is 1 where a part may be repeated, and -1 where it may not.
fn collections(parts: &Series, count: Option<i64>, sign: i64) -> Result<Series> {
    let weight = move |k: i64| Number::from(if k % 2 == 0 { sign } else { 1 });
    let Some(count) = count else {
        let parts = of_positive_size(parts)?;
        return match sign == 1 && !parts.has_rows() {
            true => parts.euler_transform(),
            false => parts.polya_sum(move |k| Ok(weight(k)))?.exp(),
        };
    };
    // Newton's identities, between power sums and complete or elementary symmetric functions.
    let (mut powers, mut found) = (Vec::new(), vec![Series::from(1)]);
    for size in 1..=count {
        powers.push(parts.at_powers(size)?.scale(&weight(size)));
        let products = powers.iter().zip(found.iter().rev()).map(|(power, rest)| power.mul(rest));
        found.push(Series::sum(products.collect::<Result<_>>()?)?.scale(&Number::ratio(1, size)));
    }
    Ok(found.swap_remove(count as usize))
}

fn cycles(parts: &Series, count: Option<i64>) -> Result<Series> {
    let totient = |k: i64| super::numbers::totient(&k.into())?.to_number();
    match count {
        None => sequences(parts, None)?.log()?.polya_sum(totient),
        Some(0) => Ok(0.into()),
        Some(count) => {
            let fixed = |order: u64| {
                let order = order as i64;
                Ok(parts.at_powers(order)?.pow(&(count / order).into())?.scale(&totient(order)?))
            };
            let all = special::divisors(count as u64)?.into_iter().map(fixed).collect::<Result<_>>()?;
            Ok(Series::sum(all)?.scale(&Number::ratio(1, count)))
        }
    }
}
