//! Digits are from mpmath 1.3.0; the identities are classical.

use fastrand::Rng;

use crate::Session;

fn answer(text: &str) -> String {
    Session::new().run(text).unwrap_or_else(|error| panic!("{text}: {error}")).trim_end().into()
}

#[test]
fn digits_agree_with_a_peer() {
    for (constant, digits) in [
        ("exp(pi) - pi", "19.9990999791894757672664429846690444960689"),
        ("gamma(1/3)", "2.6789385347077476336556929409746776441287"),
        ("gamma(-pi)", "1.0156971444602183411089225934737105211392"),
        ("zeta(1/2)", "-1.4603545088095868128894991525152980124672"),
        ("zeta(-7/2)", "0.0044410113354794319585346580178197750862"),
        ("zeta(5)", "1.0369277551433699263313654864570341680571"),
        ("sin(10^30)", "-0.0901169019121380580303864289529873302744"),
        ("acos(1/3)", "1.2309594173407746821349291782479873757103"),
        ("log(log(7))", "0.6657298105782764090825542506714556280403"),
        ("tanh(sqrt(2))^pi", "0.6894881771403623807870801273087414765713"),
        ("re((1 + 2i)^(1/5))", "1.1459399633250586387205601914511681666131"),
        ("root(x^5 - x - 1, 0)", "1.1673039782614186842560458998548421807206"),
    ] {
        assert_eq!(answer(&format!("approx({constant}, 40)")), digits, "{constant}");
    }
}

#[test]
fn a_value_that_is_rational_prints_as_one() {
    for (number, value) in [
        ("(2 + sqrt(5))^(1/3) + (2 - sqrt(5))^(1/3)", "1"),
        ("(2 + 11i)^(1/3)", "2 + i"),
        ("cos(pi/7) - cos(2pi/7) + cos(3pi/7)", "1/2"),
        ("prod(k = 1..16, 2*sin(k*pi/17))", "17"),
        // The domino tilings of a chessboard, by Kasteleyn's formula.
        ("prod(j = 1..4, prod(k = 1..4, 4*cos(pi*j/9)^2 + 4*cos(pi*k/9)^2))", "12988816"),
        ("(2^(1/3) - 1)^(1/3) - (1/9)^(1/3) + (2/9)^(1/3) - (4/9)^(1/3)", "0"),
        // Perrin's numbers.
        ("sum [r^20 | r <- roots (x^3 - x - 1)]", "277"),
        ("sqrt((10^30 + 57)^2*(10^30 + 99))/sqrt(10^30 + 99)", "1000000000000000000000000000057"),
        ("sin(1)^2 + cos(1)^2", "1"),
        ("(pi^2 - 1)/(pi + 1) - pi", "-1"),
        ("gamma(1/3)*gamma(2/3)*sqrt(3)/pi", "2"),
        ("zeta(2)^2/zeta(4)", "5/2"),
        ("sin(asin(1/3)) + atan(tan(2)) + pi", "7/3"),
    ] {
        assert_eq!(answer(number), value, "{number}");
    }
}

#[test]
fn near_misses_are_told_from_hits() {
    for (claim, holds) in [
        ("4*atan(1/5) - atan(1/239) == pi/4", true),
        ("4*atan(1/5) - atan(1/239) == pi/4 + 10^-500", false),
        ("2*log((1 + sqrt(5))/2) == log((3 + sqrt(5))/2)", true),
        ("sqrt(1 - sin(1)^2) == cos(1)", true),
        ("sqrt(1 - sin(2)^2) == cos(2)", false),
        ("cos(pi/5) == (1 + sqrt(5))/4", true),
        ("sqrt(10^6000 + 1) > 10^3000", true),
        ("floor(1 - exp(-10^4)) == 0", true),
        ("floor(log(10^50 - 1)/log(10)) == 49", true),
    ] {
        assert_eq!(answer(claim), holds.to_string(), "{claim}");
    }
}

#[test]
fn an_unknown_relation_is_refused() {
    // Gauss's multiplication formula.
    let error = Session::new()
        .run(":set max-precision 100\ngamma(1/6) == 2^(-1/3)*sqrt(3/pi)*gamma(1/3)^2")
        .unwrap_err();
    assert_eq!(error.kind(), crate::ErrorKind::Limit);
}

fn number(rng: &mut Rng, depth: u32) -> String {
    const LEAVES: &[&str] = &[
        "2",
        "(-3/2)",
        "i",
        "sqrt(2)",
        "3^(1/3)",
        "sqrt(1 + sqrt(5))",
        "cos(pi/7)",
        "pi",
        "e",
        "log(2)",
        "sin(1)",
    ];
    if depth == 0 {
        return LEAVES[rng.usize(..LEAVES.len())].into();
    }
    format!("({} {} {})", number(rng, depth - 1), ["+", "-", "*"][rng.usize(..3)], number(rng, 0))
}

#[test]
fn numbers_form_a_field_and_read_back() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..60 {
        let [a, b] = [2, 1].map(|depth| number(rng, depth));
        let quotient = format!("{a}/({b} + 7/5)");
        assert_eq!(answer(&format!("{quotient}*({b} + 7/5) == {a}")), "true", "{quotient}");
        assert_eq!(answer(&format!("{} == {quotient}", answer(&quotient))), "true", "{quotient}");
        let apart = format!("approx({a}, 30)/approx({b} + 7/5, 30) - approx({quotient}, 30)");
        assert_eq!(answer(&format!("abs({apart}) < 10^-20")), "true", "{quotient}");
    }
}
