//! A rectangle that is proven to hold a number, at a given precision.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::combination::{Atom, Combination};
use super::gamma_zeta;
use super::interval::{Enclosed, Interval, Rectangle};
use crate::base::stack;
use crate::number::Number;
use crate::number::scalar::Form;

/// The bits of all the enclosures of atoms that are kept.
const KEPT_BITS: usize = 1 << 24;

#[derive(Default)]
struct Kept {
    powers: FxHashMap<(Atom, Number, usize), Rectangle>,
    bits: usize,
}

thread_local! {
    static KEPT: RefCell<Kept> = RefCell::default();
}

pub(super) fn of_number(number: &Number, precision: usize) -> Enclosed<Rectangle> {
    match &number.0 {
        Form::Algebraic(terms) => of_sum(terms, precision),
        Form::Transcendental(quotient) => quotient.denominator.iter().try_fold(
            of_sum(&quotient.numerator, precision)?,
            |value, (factor, power)| {
                value.mul(&of_sum(factor, precision)?.power(&(-i64::from(*power)).into())?)
            },
        ),
        _ => Ok(Rectangle {
            re: Interval::rational(&number.re(), precision)?,
            im: Interval::rational(&number.im(), precision)?,
        }),
    }
}

pub(super) fn of_sum(terms: &Combination, precision: usize) -> Enclosed<Rectangle> {
    terms.terms().iter().try_fold(
        Rectangle::from(Interval::whole(0, precision)),
        |sum, (monomial, coefficient)| {
            let term = monomial
                .0
                .iter()
                .try_fold(of_number(coefficient, precision)?, |product, (atom, exponent)| {
                    product.mul(&kept_power(atom, exponent, precision)?)
                });
            sum.add(&term?)
        },
    )
}

fn kept_power(atom: &Atom, exponent: &Number, precision: usize) -> Enclosed<Rectangle> {
    let key = (atom.clone(), exponent.clone(), precision);
    if let Some(known) = KEPT.with_borrow(|kept| kept.powers.get(&key).cloned()) {
        return Ok(known);
    }
    let power = stack::deeper(|| Ok(power(atom, exponent, precision)))??;
    KEPT.with_borrow_mut(|kept| {
        if kept.bits > KEPT_BITS {
            *kept = Kept::default();
        }
        kept.bits += precision.max(1 << 12);
        kept.powers.insert(key, power.clone());
    });
    Ok(power)
}

fn power(atom: &Atom, exponent: &Number, precision: usize) -> Enclosed<Rectangle> {
    let real = |number: &Number| of_number(number, precision).map(|value| value.re);
    let pi = || kept_power(&Atom::Pi, &Number::ONE, precision).map(|pi| pi.re);
    match atom {
        Atom::Turn => Rectangle::on_circle(&pi()?.mul(&real(exponent)?)?),
        Atom::Phase(angle) => Rectangle::on_circle(&real(&angle.0)?.mul(&real(exponent)?)?),
        Atom::Exp(argument) => Ok(real(&argument.0)?.mul(&real(exponent)?)?.exp()?.into()),
        Atom::Radical(base) if !base.0.is_real() => of_number(&base.0, precision)?.power(exponent),
        Atom::Prime(base) | Atom::Radical(base) | Atom::Base(base) => {
            Rectangle::from(real(&base.0)?).power(exponent)
        }
        _ if !exponent.is_one() => kept_power(atom, &Number::ONE, precision)?.power(exponent),
        Atom::Root(root) => Ok(root.enclosure(precision)?),
        Atom::Decimal(digits, places) => {
            super::fixed::within_last_place(&digits.0, *places, precision).map(Into::into)
        }
        Atom::Pi => Interval::pi(precision).map(Into::into),
        Atom::Log(argument) => real(&argument.0)?.log().map(Into::into),
        Atom::Atan(argument) => real(&argument.0)?.atan().map(Into::into),
        Atom::Gamma(argument) => gamma_zeta::stirling(&real(&argument.0)?, &pi()?).map(Into::into),
        Atom::Zeta(argument) => gamma_zeta::euler_maclaurin(&argument.0, &real(&argument.0)?).map(Into::into),
    }
}
