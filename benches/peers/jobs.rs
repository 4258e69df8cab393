//! The jobs. seqalg gets the equation; each peer gets a direct route in its own arithmetic.
//!
//! `N` is the size. The peers leave in `answer` the integer that `Shape` makes of seqalg's value.

/// What a job yields, and so how it is folded into one integer that depends on all of it.
#[derive(Clone, Copy)]
pub enum Shape {
    Number,
    Integers,
    Fractions,
    Rows,
}

impl Shape {
    pub fn folded(self, value: &str) -> String {
        match self {
            Self::Number => format!("numerator ({value})"),
            Self::Integers => format!("sum ({value})"),
            Self::Fractions => format!("sum (map numerator ({value}))"),
            Self::Rows => format!("sum (map sum ({value}))"),
        }
    }
}

pub struct Job {
    pub name: &'static str,
    pub size: u64,
    pub shape: Shape,
    /// Definitions, and the value on the last line.
    pub seqalg: &'static str,
    /// A peer with no text sits the job out.
    pub flint: &'static str,
    pub pari: &'static str,
}

/// `x` is known to `N + 2` terms. `plain` adds up coefficients, and `labelled` those of an egf.
pub const FLINT_PRELUDE: &str = "\
ctx.cap = N + 2
x = fmpq_series([0, 1], prec=N + 2)
def plain(f, count=N):
    return sum(f.numer().coeffs()[:count]) // f.denom()
def labelled(f):
    total = fmpz(0)
    for k, c in reversed(list(enumerate(f.numer().coeffs()[:N]))):
        total = total*(k + 1) + c
    return total // f.denom()
def pentagonal():
    c, k = [1] + [0]*(N - 1), 1
    while k*(3*k - 1)//2 < N:
        for e in (k*(3*k - 1)//2, k*(3*k + 1)//2):
            if e < N: c[e] = (-1)**k
        k += 1
    return fmpz_series(c, prec=N)
";

pub const PARI_PRELUDE: &str = "\
plain(f) = vecsum(Vec(f + O(x^N)));
labelled(f) = plain(serlaplace(f));
split(join, step, a, b) = if(a == b, step(a), my(m = (a + b)\\2); join(split(join, step, a, m), split(join, step, m + 1, b)));
";

pub const STANDARD: &[Job] = &[
    Job {
        name: "catalan",
        size: 8000,
        shape: Shape::Integers,
        seqalg: "b = 1 + x*b^2\ntake N b",
        flint: "answer = plain(1 - (1 - 4*x).sqrt(), N + 1)//2",
        pari: "answer = plain((1 - sqrt(1 - 4*x + O(x^(N + 1))))/(2*x))",
    },
    Job {
        name: "motzkin",
        size: 8000,
        shape: Shape::Integers,
        seqalg: "m = 1 + x*m + x^2*m^2\ntake N m",
        flint: "answer = plain(1 - x - ((1 + x)*(1 - 3*x)).sqrt(), N + 2)//2",
        pari: "answer = plain((1 - x - sqrt((1 + x)*(1 - 3*x) + O(x^(N + 2))))/(2*x^2))",
    },
    Job {
        name: "bell",
        size: 2000,
        shape: Shape::Integers,
        seqalg: "take N (e2o (exp(exp(x) - 1)))",
        flint: "answer = labelled((x.exp() - 1).exp())",
        pari: "answer = labelled(exp(exp(x + O(x^N)) - 1))",
    },
    Job {
        name: "tangent",
        size: 3000,
        shape: Shape::Integers,
        seqalg: "T = integ (1 + T^2)\ntake N (e2o T)",
        flint: "answer = labelled(x.tan())",
        pari: "answer = labelled(tan(x + O(x^N)))",
    },
    Job {
        name: "rooted-trees",
        size: 2000,
        shape: Shape::Integers,
        seqalg: "A(x) = x*exp(sum(k = 1..inf, A(x^k)/k))\ntake N A",
        flint: "\
trees, rates = [fmpz(1)], [fmpz(0)]*N
for n in range(1, N - 1):
    rates[n::n] = [rate + n*trees[-1] for rate in rates[n::n]]
    trees.append(sum(map(mul, rates[n:0:-1], trees))//n)
answer = sum(trees)",
        pari: "trees = vector(N - 1, n, 1); rates = vector(N); \
               for(n = 1, N - 2, rates[n] = sumdiv(n, d, d*trees[d]); \
               trees[n + 1] = rates[1..n]*Colrev(trees[1..n])/n); answer = vecsum(trees)",
    },
    Job {
        name: "chord-diagrams",
        size: 1000,
        shape: Shape::Integers,
        seqalg: "C = x - C^2 + 2*x*C*C'\ntake N C",
        flint: "\
c = [fmpz(1)]
while len(c) < N - 1:
    c.append(len(c)*sum(map(mul, c, reversed(c))))
answer = sum(c)",
        pari: "c = [1]; while(#c < N - 1, c = concat(c, #c*(c*Colrev(c)))); answer = vecsum(c)",
    },
    Job {
        name: "partitions",
        size: 50_000,
        shape: Shape::Integers,
        seqalg: "take N (prod(k = 1..inf, 1/(1 - x^k)))",
        flint: "answer = plain(1/fmpq_series(pentagonal()))",
        pari: "answer = plain(eta(x + O(x^N))^-1)",
    },
    Job {
        name: "compose",
        size: 600,
        shape: Shape::Integers,
        seqalg: "take N (e2o (tan(x) o (x*exp(x))))",
        flint: "answer = labelled((x*x.exp()).tan())",
        pari: "answer = labelled(tan(x*exp(x + O(x^N))))",
    },
    Job {
        name: "converse",
        size: 400,
        shape: Shape::Integers,
        seqalg: "take N (e2o (converse(x*exp(x) + sin(x)^2)))",
        flint: "answer = labelled((x*x.exp() + x.sin()**2).reversion())",
        pari: "t = x + O(x^N); answer = labelled(serreverse(t*exp(t) + sin(t)^2))",
    },
    Job {
        name: "bernoulli",
        size: 100_000,
        shape: Shape::Number,
        seqalg: "bernoulli N",
        flint: "answer = fmpq.bernoulli(N).numer()",
        pari: "answer = numerator(bernfrac(N))",
    },
    Job {
        name: "faulhaber",
        size: 4000,
        shape: Shape::Number,
        seqalg: "faulhaber N 1000000",
        flint: "b = fmpq_poly.bernoulli_poly(N + 1)\nanswer = (b(10**6 + 1) - b[0]).numer()//(N + 1)",
        pari: "b = bernpol(N + 1); answer = (subst(b, x, 10^6 + 1) - polcoef(b, 0))/(N + 1)",
    },
    Job {
        name: "far-term",
        size: 10_000_000,
        shape: Shape::Number,
        seqalg: "(x/(1 - x - x^2 - x^3))[N]",
        flint: "answer = (fmpz_mat([[0, 1, 0], [0, 0, 1], [1, 1, 1]])**N)[1, 2]",
        pari: "answer = polcoef(lift(Mod(x, x^3 - x^2 - x - 1)^(N + 1)), 2)",
    },
    Job {
        name: "stirling",
        size: 250,
        shape: Shape::Rows,
        seqalg: "etriangle N (exp(u*(exp(z) - 1)))",
        flint: "\
block, column, answer = x.exp() - 1, x**0, 0
for k in range(1, N + 1):
    answer, column = answer + labelled(column), column*block/k",
        pari: "answer = vecsum(Vec(labelled(exp(y*(exp(x + O(x^N)) - 1)))))",
    },
];
