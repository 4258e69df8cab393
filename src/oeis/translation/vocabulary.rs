//! What the names and glosses of the OEIS mean in our language.
//!
//! In a template `#1` is the first argument as it is, and `@1` the same in brackets if it needs them.

/// Spellings, in lower case unless the case matters; the number of arguments; a template.
const FUNCTIONS: &[(&str, usize, &str)] = &[
    ("Pi pi π", 0, "pi"),
    ("e", 0, "exp(1)"),
    ("i I", 0, "i"),
    ("phi φ goldenratio", 0, "((1 + sqrt(5))/2)"),
    ("binomial binom bin C choose comb", 2, "binomial(#1, #2)"),
    ("factorial", 1, "(@1!)"),
    ("factorial2 doublefactorial", 1, "(@1!!)"),
    ("subfactorial", 1, "(@1!*sum(j_ = 0..#1, (-1)^j_/j_!))"),
    ("pochhammer risingfactorial risefac", 2, "rise(#1, #2)"),
    ("fallingfactorial factorialpower fallfac", 2, "fall(#1, #2)"),
    ("Gamma GAMMA gamma", 1, "gamma(#1)"),
    ("barnesg", 1, "(if #1 < 1 then 0 else prod(j_ = 1..@1 - 2, j_!))"),
    ("floor", 1, "floor(#1)"),
    ("ceiling ceil", 1, "ceil(#1)"),
    ("round", 1, "round(#1)"),
    ("frac fract", 1, "(@1 - floor(#1))"),
    ("abs", 1, "abs(#1)"),
    ("sign sgn signum", 1, "sign(#1)"),
    ("re real", 1, "re(#1)"),
    ("im imag", 1, "im(#1)"),
    ("numerator numer", 1, "numerator(#1)"),
    ("denominator denom", 1, "denominator(#1)"),
    ("mod modp", 2, "mod(#1, #2)"),
    ("bitxor xor", 2, "bitXor(#1, #2)"),
    ("bitand", 2, "bitAnd(#1, #2)"),
    ("bitor", 2, "bitOr(#1, #2)"),
    ("sqrt", 1, "sqrt(#1)"),
    ("sqrtint isqrt", 1, "floor(sqrt(#1))"),
    ("exp", 1, "exp(#1)"),
    ("log ln", 1, "log(#1)"),
    ("log2", 1, "(log(#1)/log(2))"),
    ("log10", 1, "(log(#1)/log(10))"),
    ("log_", 2, "(log(#2)/log(#1))"),
    ("arccot acot", 1, "atan(1/@1)"),
    ("arccoth acoth", 1, "atanh(1/@1)"),
    ("arcsec", 1, "acos(1/@1)"),
    ("arccsc", 1, "asin(1/@1)"),
    ("arccsch", 1, "asinh(1/@1)"),
    ("arcsech", 1, "acosh(1/@1)"),
    ("lambertw productlog", 1, "lambertw(#1)"),
    ("series_reversion seriesreversion serreverse reversion revert inverseseries", 1, "converse(#1)"),
    ("deriv", 1, "deriv(#1)"),
    ("intformal", 1, "integ(#1)"),
    ("zeta ζ", 1, "zeta(#1)"),
    ("primezeta", 1, "sum(j_ = 1..inf, prime(j_)^(-@1))"),
    ("polylog li_", 2, "polylog(#1, #2)"),
    ("besseli I_", 2, "besselI(#1, #2)"),
    ("besselj", 2, "besselJ(#1, #2)"),
    ("agm", 2, "agm(#1, #2)"),
    ("fibonacci fib", 1, "fibonacci(#1)"),
    ("fibonacci", 2, "sum(j_ = 0..(@1 - 1)/2, binomial(@1 - 1 - j_, j_)*@2^(@1 - 1 - 2*j_))"),
    ("lucas lucasl", 1, "lucas(#1)"),
    ("pell", 1, "pell(#1)"),
    ("jacobsthal", 1, "jacobsthal(#1)"),
    ("catalan catalannumber", 1, "catalan(#1)"),
    ("motzkin", 1, "motzkin(#1)"),
    ("bell bellb", 1, "bell(#1)"),
    ("numbpart partitionsp partitions", 1, "partitions(#1)"),
    ("triangular", 1, "(@1*(@1 + 1)/2)"),
    ("harmonic harmonicnumber", 1, "harmonic(#1)"),
    ("harmonic harmonicnumber", 2, "harmonic(#1, #2)"),
    ("bernoulli bernoullib bernfrac", 1, "bernoulli(#1)"),
    ("bernoulli bernoullib bernpol", 2, "bernoulliPoly(#1, #2)"),
    ("euler eulere", 1, "euler(#1)"),
    ("euler eulere", 2, "eulerPoly(#1, #2)"),
    ("stirling1 stirlings1", 2, "stirling1(#1, #2)"),
    ("stirling2 stirlings2 S2", 2, "stirling2(#1, #2)"),
    ("unsignedstirling1", 2, "abs(stirling1(#1, #2))"),
    ("chebyshevt", 2, "chebyshevT(#1, #2)"),
    ("chebyshevu", 2, "chebyshevU(#1, #2)"),
    ("legendrep legendre_p pollegendre", 2, "legendreP(#1, #2)"),
    ("hermite hermiteh", 2, "hermiteH(#1, #2)"),
    ("laguerre laguerrel", 2, "laguerreL(#1, 0, #2)"),
    ("laguerre laguerrel", 3, "laguerreL(#1, #2, #3)"),
    ("gegenbauer gegenbauerc", 3, "gegenbauerC(#1, #2, #3)"),
    ("jacobip", 4, "jacobiP(#1, #2, #3, #4)"),
    ("prime ithprime", 1, "prime(#1)"),
    ("pi primepi π", 1, "primePi(#1)"),
    ("nextprime", 1, "nextPrime(#1)"),
    ("prevprime previousprime", 1, "previousPrime(#1)"),
    ("primorial", 1, "prod(j_ = 1..#1, prime(j_))"),
    ("primorial#", 1, "prod(j_ = 1..primePi(#1), prime(j_))"),
    ("phi φ eulerphi totient", 1, "totient(#1)"),
    ("cototient", 1, "(@1 - totient(#1))"),
    ("psi dedekindpsi", 1, "dedekindPsi(#1)"),
    ("mu μ moebius mobius moebiusmu", 1, "moebius(#1)"),
    ("liouville", 1, "((-1)^bigomega(#1))"),
    ("sigma σ", 1, "sigma(#1, 1)"),
    ("sigma", 2, "sigma(#1, #2)"),
    ("sigma_ divisorsigma", 2, "sigma(#2, #1)"),
    ("usigma", 1, "(Sum_{j_|#1} (if gcd(j_, @1/j_) == 1 then j_ else 0))"),
    ("pod", 1, "product(divisors(#1))"),
    ("tau τ d numdiv", 1, "tau(#1)"),
    ("omega primenu", 1, "omega(#1)"),
    ("bigomega Omega primeomega", 1, "bigomega(#1)"),
    ("rad", 1, "rad(#1)"),
    ("core", 1, "core(#1)"),
    ("lpf spf", 1, "lpf(#1)"),
    ("gpf", 1, "gpf(#1)"),
    ("sopf", 1, "sum([j_[0] | j_ <- factors(#1)])"),
    ("sopfr", 1, "sum([j_[0]*j_[1] | j_ <- factors(#1)])"),
    ("valuation integerexponent", 2, "multiplicity(#2, #1)"),
    ("v_ nu_", 2, "multiplicity(#1, #2)"),
    ("kronecker kroneckersymbol jacobisymbol", 2, "kronecker(#1, #2)"),
    ("reverse reversal rev", 1, "(sign(#1)*fromDigits(10, reverse(digits(#1))))"),
    ("digsum digitsum sumdigits", 1, "sum(digits(#1))"),
    ("wt hammingweight", 1, "sum(digits(#1, 2))"),
    ("eta", 1, "eta(#1)"),
    ("theta2", 1, "theta2(#1)"),
    ("theta3 ramanujan_phi", 1, "theta3(#1)"),
    ("theta4", 1, "theta4(#1)"),
    ("ramanujan_psi", 1, "ramanujanPsi(#1)"),
    ("ramanujan_chi", 1, "ramanujanChi(#1)"),
    ("ramanujan_f", 1, "ramanujanF(#1, -@1^2)"),
    ("ramanujan_f", 2, "ramanujanF(#1, #2)"),
    ("cubic_a", 1, "(1 + 6*sum(j_ = 1..inf, @1^j_/(1 + @1^j_ + @1^(2*j_))))"),
    ("cubic_b", 1, "prod(j_ = 1..inf, (1 - @1^j_)^3/(1 - @1^(3*j_)))"),
    ("cubic_c", 1, "(3*@1^(1/3)*prod(j_ = 1..inf, (1 - @1^(3*j_))^3/(1 - @1^j_)))"),
    ("qpochhammer", 1, "prod(j_ = 1..inf, 1 - @1^j_)"),
    ("qpochhammer", 2, "prod(j_ = 0..inf, 1 - @1*@2^j_)"),
    ("qpochhammer qpochhammer_", 3, "prod(j_ = 0..@3 - 1, 1 - @1*@2^j_)"),
    ("qbinomial", 3, "qbinomial(#1, #2, #3)"),
    ("hypergeom hypergeometric hypergeometricpfq", 3, "hypergeom(#1, #2, #3)"),
    ("hypergeometric2f1 hyper2f1", 4, "hypergeom([#1, #2], [#3], #4)"),
    ("hypergeometric1f1 kummerm", 3, "hypergeom([#1], [#2], #3)"),
    ("if", 3, "(if #1 then #2 else #3)"),
];

const ELEMENTARY: &[&str] =
    &["sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch"];

pub(super) fn is_elementary(name: &str) -> bool {
    matches!(name, "exp" | "log" | "LambertW") || ELEMENTARY.contains(&name.trim_start_matches("arc"))
}

pub(super) fn template(name: &str, arity: usize) -> Option<String> {
    let find = |name: &str| {
        FUNCTIONS
            .iter()
            .find(|(spellings, own, _)| *own == arity && spellings.split(' ').any(|own| own == name))
    };
    let lower = name.to_lowercase();
    let is_case_free = name.len() > 2 && !matches!(name, "Phi" | "Psi" | "Tau")
        || matches!(name, "Re" | "Im" | "Mu" | "If" | "Pi");
    if let Some((.., template)) = find(name).or_else(|| find(&lower).filter(|_| is_case_free)) {
        return Some((*template).into());
    }
    let lower = lower.replace("cosec", "csc");
    let inverse = ["arc", "ar", "a"].iter().find_map(|prefix| {
        lower
            .strip_prefix(prefix)
            .filter(|rest| ELEMENTARY.contains(rest) && ["sin", "cos", "tan"].contains(&&rest[..3]))
    });
    let all = (1..=arity).map(|place| format!("#{place}")).collect::<Vec<_>>().join(", ");
    match (&*lower, arity) {
        (_, 1) if let Some(function) = inverse => Some(format!("a{function}(#1)")),
        (function, 1) if ELEMENTARY.contains(&function) => Some(format!("{function}(#1)")),
        (function @ ("gcd" | "lcm" | "min" | "max"), 2..=9) => Some(format!("{function}({all})")),
        _ => None,
    }
}

/// Letters that usually have a meaning: the spelling of that, which a line may confirm by mentioning it.
pub(super) fn usual_meaning(name: &str, arity: usize) -> Option<&'static str> {
    Some(match (name, arity) {
        ("F", 1) => "fibonacci",
        ("L", 1) => "lucas",
        ("C" | "Cat", 1) => "catalan",
        ("H", 1) => "harmonic",
        ("B", 1 | 2) => "bernoulli",
        ("p", 1) => "partitions",
        ("R", 1) => "reversal",
        ("W", 1) => "lambertw",
        ("S1" | "s", 2) => "stirling1",
        ("S", 2) => "stirling2",
        ("U", 2) => "chebyshevu",
        ("J_", 2) => "besselj",
        ("lambda", 1) => "liouville",
        ("tau" | "Phi", 0) => "goldenratio",
        _ => return None,
    })
}

/// Descriptions without their small words, and the spelling that each stands for.
const DESCRIPTIONS: &[(&str, &str)] = &[
    ("fibonacci", "fibonacci"),
    ("lucas", "lucas"),
    ("pell", "pell"),
    ("jacobsthal", "jacobsthal"),
    ("catalan", "catalan"),
    ("motzkin", "motzkin"),
    ("bell", "bell"),
    ("bernoulli|bernoulli polynomial", "bernoulli"),
    ("euler|euler polynomial", "euler"),
    ("harmonic", "harmonic"),
    ("triangular", "triangular"),
    ("partition|count partitions", "partitions"),
    ("binomial", "binomial"),
    ("multinomial", "multinomial"),
    ("pochhammer|rising factorial", "pochhammer"),
    ("falling factorial", "fallingfactorial"),
    ("stirling first kind|signed stirling first kind", "stirling1"),
    ("unsigned stirling first kind", "unsignedstirling1"),
    ("stirling second kind", "stirling2"),
    ("chebyshev polynomial first kind", "chebyshevt"),
    ("chebyshev polynomial second kind", "chebyshevu"),
    ("legendre polynomial", "legendrep"),
    ("hermite polynomial", "hermite"),
    ("laguerre polynomial|generalized laguerre polynomial", "laguerre"),
    ("jacobi polynomial", "jacobip"),
    ("kronecker|jacobi|legendre", "kronecker"),
    ("prime|primes", "prime"),
    ("prime counting|count primes <=", "primepi"),
    ("totient|euler totient|euler phi|euler totient phi", "totient"),
    ("dedekind psi", "dedekindpsi"),
    ("mobius|moebius|möbius|mobius mu|moebius mu|möbius mu", "moebius"),
    ("liouville|liouville lambda", "liouville"),
    ("count divisors|count positive divisors", "tau"),
    ("sum divisors|sum positive divisors|divisor sum", "sigma"),
    ("sum unitary divisors", "usigma"),
    ("product divisors", "pod"),
    (
        "count distinct primes dividing|count distinct prime factors|count distinct prime divisors|distinct prime factors",
        "omega",
    ),
    (
        "count prime factors with multiplicity|count prime factors counted with multiplicity|count prime divisors counted with multiplicity|prime factors with multiplicity",
        "bigomega",
    ),
    ("squarefree kernel|radical", "rad"),
    ("squarefree part", "core"),
    ("least prime factor|smallest prime factor|least prime dividing|smallest prime dividing", "lpf"),
    ("greatest prime factor|largest prime factor|greatest prime dividing|largest prime dividing", "gpf"),
    ("digit reversal|reversal|reverse|digital reversal", "reversal"),
    ("sum digits|digit sum|digital sum", "digsum"),
    ("binary weight|hamming weight", "wt"),
    ("golden ratio|golden mean|golden section", "goldenratio"),
    ("imaginary unit", "i"),
    ("natural logarithm base|base natural logarithm|base natural logarithms|euler constant e", "e"),
    ("floor|integer part|greatest integer", "floor"),
    ("fractional part", "frac"),
    ("iverson bracket", "iverson"),
    ("riemann zeta", "zeta"),
    ("prime zeta", "primezeta"),
    ("lambert|lambert w|lambertw", "lambertw"),
    ("arithmetic geometric mean", "agm"),
    ("dedekind eta", "eta"),
    ("nonnegative remainder operator", "mod"),
    ("ramanujan theta|ramanujan general theta|ramanujan two variable theta", "ramanujan_"),
    ("cubic agm theta", "cubic_"),
    (
        "jacobi theta|bessel|modified bessel|modified bessel first kind|bessel first kind|hypergeometric|gamma|polylogarithm",
        "",
    ),
];

const SMALL_WORDS: &[&str] = &[
    "the",
    "an",
    "of",
    "th",
    "nth",
    "function",
    "functions",
    "number",
    "numbers",
    "sequence",
    "coefficient",
    "coefficients",
    "symbol",
    "usual",
    "for",
];

/// The spelling that the words give to the name, if they say just one known thing.
pub(super) fn described(name: &str, words: &str) -> Option<String> {
    let text = words.to_lowercase().replace("number of", "count").replace("polynomials", "polynomial");
    let tokens = text
        .split(|c: char| c.is_whitespace() || "-'’.".contains(c))
        .filter(|word| word.chars().count() > 1 || !word.chars().all(char::is_alphabetic));
    let key = tokens.filter(|word| !SMALL_WORDS.contains(word)).collect::<Vec<_>>().join(" ");
    let listed = DESCRIPTIONS
        .iter()
        .find(|(keys, _)| keys.split('|').any(|own| own == key))
        .map(|(_, spelling)| *spelling);
    Some(match listed {
        Some(family) if family.is_empty() || family.ends_with('_') => format!("{family}{name}"),
        Some(spelling) => spelling.into(),
        None if template(words.trim(), 1).is_some() => words.trim().into(),
        None => return None,
    })
}

/// Entries that the library has, with the same indices.
pub(super) fn of_entry(number: &str) -> Option<&'static str> {
    Some(match number {
        "A000005" => "tau",
        "A000010" => "totient",
        "A000032" => "lucas",
        "A000040" => "prime",
        "A000041" => "partitions",
        "A000045" => "fibonacci",
        "A000108" => "catalan",
        "A000110" => "bell",
        "A000120" => "wt",
        "A000129" => "pell",
        "A000142" => "factorial",
        "A000203" => "sigma",
        "A000217" => "triangular",
        "A000720" => "primepi",
        "A001006" => "motzkin",
        "A001045" => "jacobsthal",
        "A001221" => "omega",
        "A001222" => "bigomega",
        "A001615" => "dedekindpsi",
        "A001622" => "goldenratio",
        "A004086" => "reversal",
        "A006530" => "gpf",
        "A007318" => "binomial",
        "A007913" => "core",
        "A007947" => "rad",
        "A007953" => "digsum",
        "A008277" | "A048993" => "stirling2",
        "A008275" | "A048994" => "stirling1",
        "A008683" => "moebius",
        "A008836" => "liouville",
        "A020639" => "lpf",
        "A034448" => "usigma",
        "A151800" => "nextprime",
        _ => return None,
    })
}
