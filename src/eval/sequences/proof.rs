//! The statement `prove L == R`.

use super::{N, formula, with_index};
use crate::base::{Caveats, Error, Result, stack};
use crate::eval::interpret::environment::Environment;
use crate::eval::interpret::expression::{evaluate, with_locals};
use crate::eval::resolve::code::{Code, Kind};
use crate::eval::value::chart::joint_chart;
use crate::eval::value::comparison::{Equality, equality};
use crate::eval::value::counting::counting;
use crate::eval::value::symbolic::told;
use crate::eval::value::{Look, Value};
use crate::holonomic::{Verdict, of_sequences, of_series};
use crate::syntax::tree::Comparison;

/// A truth value, with its reason.
pub(in crate::eval) fn prove(claim: &Code, environment: &Environment) -> Result<Value> {
    let Verdict { holds, reason } = verdict(claim, environment)?;
    Ok(Value::from(holds).presented(Look::Reason(reason)))
}

fn verdict(claim: &Code, environment: &Environment) -> Result<Verdict> {
    match &claim.kind {
        Kind::Where(groups, body) => {
            // Local values are kept, so each reading of the sides gets its own.
            let frames = || with_locals(groups, environment);
            match &body.kind {
                Kind::Compare(Comparison::Equal, left, right) => of_sides([left, right], &frames),
                _ => stack::deeper(|| verdict(body, &frames())),
            }
        }
        Kind::Compare(Comparison::Equal, left, right) => of_sides([left, right], &|| environment.clone()),
        _ => Err(Error::new("`prove` takes one equation")
            .with_help("write it as in `prove sin(2x) == 2*sin(x)*cos(x)`")),
    }
    .map_err(|error| claim.mark(error))
}

fn of_sides(sides: [&Code; 2], frames: &dyn Fn() -> Environment) -> Result<Verdict> {
    let both =
        |environment: &Environment| Ok([evaluate(sides[0], environment)?, evaluate(sides[1], environment)?]);
    let environment = frames();
    let read = with_index(&environment, || {
        let [left, right] = both(&environment)?;
        let is_sequence = |side: &Value| side.is_symbolic() || side.is_function_of_index();
        if is_sequence(&left) || is_sequence(&right) {
            of_sequences(&in_n(&left)?, &in_n(&right)?)
        } else {
            of_values(left, right)
        }
    });
    match told(read) {
        Ok(Some(verdict)) => Ok(verdict),
        Err(error) if error.kind() != crate::base::ErrorKind::Invalid => Err(error),
        // Inside a series, as in exp(n*x), n may still be the variable.
        failure => match counting(N.into(), || both(&frames())) {
            Ok([left, right]) if left.ring().merged(right.ring()).contains(N) && failure.is_ok() => {
                of_values(left, right)
            }
            _ => Err(failure.err().unwrap_or_else(|| {
                Error::new("there is no proof: no formula in n follows from the form of a side")
                    .with_help("compare some values, as in `[L == R | n <- [0..20]]`")
            })),
        },
    }
}

fn in_n(side: &Value) -> Result<crate::holonomic::Expression> {
    if side.is_function_of_index() { super::of_function(side) } else { formula(side) }
}

fn of_values(left: Value, right: Value) -> Result<Verdict> {
    let sides = [left.settle()?, right.settle()?];
    if let [Value::List(_) | Value::Matrix(_), Value::List(_) | Value::Matrix(_)] = &sides {
        let lists = [sides[0].to_list()?, sides[1].to_list()?];
        if lists[0].ends()? && lists[1].ends()? && lists[0].length()? == lists[1].length()? {
            for (position, (a, b)) in
                lists[0].values("end")?.into_iter().zip(lists[1].values("end")?).enumerate()
            {
                let own = stack::deeper(|| of_values(a, b))?;
                if !own.holds {
                    return Ok(Verdict {
                        holds: false,
                        reason: format!("in item {position}, {}", own.reason),
                    });
                }
            }
            return Ok(Verdict { holds: true, reason: "the items are proven equal one by one".into() });
        }
    }
    // The bounds of this comparison are no bounds of the proof.
    match Caveats::default().recording(|| equality(sides[0].clone(), sides[1].clone()))? {
        Equality::Equal(None) => {
            Ok(Verdict { holds: true, reason: "both sides have the same exact value".into() })
        }
        Equality::Different { places, detail } if places.is_empty() => {
            Ok(Verdict { holds: false, reason: format!("the sides are {detail}") })
        }
        Equality::Different { places, detail } => {
            Ok(Verdict { holds: false, reason: format!("at {}, the sides have {detail}", places.join(", ")) })
        }
        Equality::Equal(Some(_)) => {
            let chart = joint_chart(&sides, 0)?;
            of_series(&chart.series_of(&sides[0])?, &chart.series_of(&sides[1])?)
        }
    }
}
