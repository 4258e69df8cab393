//! Named numbers, polynomials and special series.

use crate::base::Result;
use crate::eval::Value;
use crate::number::{Number, special};

table! { "classics";
    "catalan k" => Numeric(catalan), "The Catalan numbers 1, 1, 2, 5, ...", "catalan 10", "16796";
    "lucas k" => Prelude, "The Lucas numbers 2, 1, 3, 4, ...", "lucas 10", "123";
    "pell k" => Prelude, "The Pell numbers 0, 1, 2, 5, ...", "pell 6", "70";
    "jacobsthal k" => Prelude, "The Jacobsthal numbers 0, 1, 1, 3, ...", "jacobsthal 6", "21";
    "motzkin k" => Prelude, "The Motzkin numbers 1, 1, 2, 4, ...", "motzkin 6", "51";
    "bell k" => Prelude, "The Bell numbers: the partitions of a set of k things.", "bell 10", "115975";
    "partitions k" => Numeric(|a| Ok(u64::try_from(a[0].to_index()?).map_or(Ok(Number::ZERO), special::partitions)?.into())),
        "The number of partitions of k.", "partitions 100", "190569292";
    "euler k" => Prelude, "The Euler numbers 1, 0, -1, 0, 5, ...", "euler 6", "-61";
    "eulerian m k" => Prelude, "The Eulerian numbers: permutations of m things with k descents.", "eulerian 4 1", "11";
    "multinomial list" => Prelude, "The multinomial coefficient of these parts.", "multinomial [2, 2, 2]", "90";
    "eulerPoly k v" => Prelude, "The Euler polynomial of degree k, at v.", "eulerPoly 2 x", "-x + x^2";
    "chebyshevT k v" => Prelude, "The orthogonal polynomial of Chebyshev, of the first kind.", "chebyshevT 3 x", "-3*x + 4*x^3";
    "chebyshevU k v" => Prelude, "The orthogonal polynomial of Chebyshev, of the second kind.", "chebyshevU 3 x", "-4*x + 8*x^3";
    "legendreP k v" => Prelude, "The orthogonal polynomial of Legendre.", "legendreP 2 x", "-1/2 + 3/2*x^2";
    "hermiteH k v" => Prelude, "The orthogonal polynomial of Hermite, as physicists write it.", "hermiteH 3 x", "-12*x + 8*x^3";
    "laguerreL k a v" => Prelude, "The orthogonal polynomial of Laguerre, with parameter a.", "laguerreL 2 0 x", "1 - 2*x + 1/2*x^2";
    "gegenbauerC k a v" => Prelude, "The orthogonal polynomial of Gegenbauer, with parameter a.", "gegenbauerC 2 2 x", "-2 + 12*x^2";
    "jacobiP k a b v" => Prelude, "The orthogonal polynomial of Jacobi, with parameters a and b.", "jacobiP 1 1 0 x", "1/2 + 3/2*x";
    "polylog k v" => Prelude, "The polylogarithm: the sum of v^j/j^k over j >= 1.", "take 4 (polylog(2, x))", "[0, 1, 1/4, 1/9]";
    "besselI k v" => Prelude, "The modified Bessel function of the first kind, of whole order.", "take 5 (besselI(0, 2x))", "[1, 0, 1, 0, 1/4]";
    "besselJ k v" => Prelude, "The Bessel function of the first kind, of whole order.", "take 4 (besselJ(1, 2x))", "[0, 1, 0, -1/2]";
    "agm a b" => Prelude, "The arithmetic-geometric mean of two series that start alike.", "take 4 (agm(1, 1 - 8x))", "[1, -4, -4, -16]";
}

fn catalan(arguments: &[Value]) -> Result<Value> {
    let k = Number::from_count(arguments[0].to_count()?);
    Ok(special::binomial(&(&k + &k), &k)?.divide(&(&k + &Number::ONE))?.into())
}
