//! What to tell someone who uses a name that is not defined.

use crate::base::Error;
use crate::poly::Variable;

/// Names from other systems and from papers, and what to write here.
const HABITS: &[(&[&str], &str)] = &[
    (&["E"], "define it, as in `E = ...`; the base of natural logarithms is `e`"),
    (&["s"], "define it, as in `s = ...`; a Dirichlet series stands inside `dirichlet(...)`"),
    (&["it"], "`it` is the last result, and there is none yet"),
    (&["inf", "oo", "infinity"], "it is only a limit of `sum` or `prod`; an endless list is `[1..]`"),
    (&["C"], "define it, as in `C = ...`; the binomial coefficient is `binomial(n, k)`"),
    (&["choose", "nCr", "comb"], "write `binomial(n, k)`"),
    (&["I"], "the imaginary unit is `i`, and the identity matrix `identity k`"),
    (
        &["Vec", "CoefficientList", "series", "Series", "taylor"],
        "for the first terms of a series, write `take 10 f`",
    ),
    (&["serlaplace"], "write `e2o f`"),
    (&["polcoeff", "polcoef", "Coefficient"], "a coefficient is `f[n]`, or `coeff(f, v, n)`"),
    (&["subs"], "to substitute, call the series, as in `f(2x)`, or write `subst(f, v, value)`"),
    (&["sumdiv"], "write `Sum_{d|n} term`"),
    (&["D"], "define it, as in `D = ...`; the derivative is `deriv f` or `f'`"),
];

pub(super) fn undefined(name: &str, suggestion: Option<&str>) -> Error {
    let habit = HABITS.iter().find(|(names, _)| names.contains(&name)).map(|(_, advice)| *advice);
    let product =
        name.split_at_checked(1).filter(|(first, rest)| Variable::named(first).is_some() && rest.len() == 1);
    let help = match (habit, suggestion, product) {
        (Some(advice), ..) => advice.into(),
        (_, Some(suggestion), _) => format!("did you mean `{suggestion}`?"),
        (.., Some((first, rest))) => format!("for a product, write `{first}*{rest}`"),
        _ if name.chars().count() == 1 => {
            format!(
                "define it, as in `{name} = ...`, or declare it with `symbols {name}`; the variables are x, z, t, q, y, u and n"
            )
        }
        _ => format!("define it, as in `{name} = ...`, or look for a built-in with `:help {name}`"),
    };
    Error::new(format!("`{name}` is not defined")).with_help(help)
}
