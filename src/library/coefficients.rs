//! Residues, algebraic numbers, constants and Dirichlet series.

use crate::base::{Error, Result};
use crate::eval::Value;
use crate::eval::value::arithmetic::on_sequence;
use crate::eval::value::chart::in_one_chart;
use crate::eval::value::dirichlet;
use crate::eval::value::list::List;
use crate::number::Number;
use crate::poly;
use crate::series::{Integrality, Series};

table! { "coefficients";
    "Mod v m" => Numeric(residues),
        "The residues modulo m of a number, a list, a series or a matrix. Arithmetic on them stays modulo m.", "Mod(3, 7)^100", "Mod(4, 7)";
    "lift v" => Numeric(|a| each(&a[0], Series::lift)), "Residues as whole numbers from 0 to m - 1.", "lift (1/Mod(3, 7))", "5";
    "roots p" => List(|a| Ok(roots(&a[0])?.into_iter().collect::<List>().into())),
        "The distinct complex roots of a polynomial, exactly: the real ones ascending, and then the others.",
        "roots (x^2 - x - 1)", "[1/2 - 1/2*sqrt(5), 1/2 + 1/2*sqrt(5)]";
    "root p k" => Size(root), "Item k of `roots p`, counted from 0.", "approx(root(x^3 - x - 1, 0), 6)", "1.324718";
    "pi" => Constant, "The constant, exactly. `approx` gives its digits.", "floor (1000*pi)", "3141";
    "e" => Constant, "The base of natural logarithms, exactly.", "log (e^2)", "2";
    "gamma a" => Numeric(|a| a[0].to_number()?.gamma().map(Value::from)), "The gamma function of a real number.", "gamma (5/2)", "3/4*sqrt(pi)";
    "zeta a" => Numeric(zeta), "Riemann's zeta function of a real number, or of s inside `dirichlet`.", "zeta 4", "1/90*pi^4";
    "dirichlet f" => Series(|a| Ok(a[0].to_dirichlet()?.to_series()?.into())),
        "Reads f as a Dirichlet series in s, and gives the series with the coefficient of 1/n^s at x^n.",
        "dirichlet(zeta(s)^2)[1..6]", "[1, 2, 2, 3, 2, 4]";
}

pub(super) fn reduces(name: &str) -> Option<Integrality> {
    match name {
        "mod" => Some(Integrality::Whole),
        "Mod" => Some(Integrality::AtModulus),
        _ => None,
    }
}

/// Changes the numbers inside a value, which keeps its kind and its length.
pub(super) fn each(
    value: &Value,
    change: impl Fn(&Series) -> Result<Series> + Clone + 'static,
) -> Result<Value> {
    in_one_chart(std::slice::from_ref(value), |inner| match inner[0].clone().settle()? {
        Value::List(list) => Ok(list.map(move |item| each(&item.force()?, change.clone())).into()),
        _ => on_sequence(&inner[0], change),
    })
}

fn residues(arguments: &[Value]) -> Result<Value> {
    let modulus = arguments[1].to_whole()?;
    if !modulus.is_positive() {
        return Err(Error::new(format!("a modulus must be positive, but this is {modulus}"))
            .with_help("for a remainder with any divisor, use `mod`"));
    }
    if let Some(number) = arguments[0].plain_number().filter(|number| !number.is_residue()) {
        return number.modulo(&modulus).map(Value::from);
    }
    each(&arguments[0], move |series| match series.modulus() {
        Some(own) if own != &modulus && own.modulo(&modulus)?.is_zero() => {
            series.some_lift()?.modulo(&modulus)
        }
        _ => series.modulo(&modulus),
    })
}

fn roots(value: &Value) -> Result<Vec<Number>> {
    let polynomial = value.to_polynomial()?.without_hidden_zeros()?;
    if polynomial.is_zero() {
        return Err(
            Error::new("every number is a root of zero").with_help("test for it first, with `p == 0`")
        );
    }
    poly::all_roots(&polynomial.to_dense(value.to_series()?.variable())?)
}

fn root(arguments: &[Value]) -> Result<Value> {
    let (roots, position) = (roots(&arguments[0])?, arguments[1].to_count()?);
    let missing = || {
        Error::new(format!("there is no root {position}: the polynomial has {}", roots.len()))
            .with_help("the roots of a polynomial count from 0; the kth root of a number is `a^(1/k)`")
    };
    roots.get(position as usize).cloned().map(Value::from).ok_or_else(missing)
}

fn zeta(arguments: &[Value]) -> Result<Value> {
    match dirichlet::as_linear(&arguments[0])? {
        Some(linear) => dirichlet::zeta(linear),
        None => arguments[0].to_number()?.zeta().map(Value::from),
    }
}
