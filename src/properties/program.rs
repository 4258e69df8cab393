//! Random programs on whole numbers, each with a plain evaluation that shares no code with ours.

use std::fmt;

use fastrand::Rng;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

/// The names of the definitions. Each may call those before it.
pub(super) const NAMES: [&str; 4] = ["f", "g", "h", "p"];
/// `f` and `g` are formulas in one variable, `h` is a function with a case, and `p` a formula in two.
const PARAMETERS: [&[&str]; 4] = [&["x"], &["t"], &["m"], &["x", "y"]];
const WITH_CASE: usize = 2;

pub(super) enum Expression {
    Parameter(usize, &'static str),
    Constant(i64),
    Add(Box<[Self; 2]>),
    Subtract(Box<[Self; 2]>),
    Multiply(Box<[Self; 2]>),
    Max(Box<[Self; 2]>),
    /// `if a < b then c else d`
    IfLess(Box<[Self; 4]>),
    /// `if a == b then c else d`
    IfEqual(Box<[Self; 4]>),
    Mod(Box<Self>, i64),
    Half(Box<Self>),
    Abs(Box<Self>),
    Pairs(Box<Self>),
    /// An item of the list `w`.
    Item(Box<Self>),
    ListSum,
    Call(usize, Vec<Self>),
}

impl Expression {
    /// In these parameters, with calls of the first `callable` definitions.
    pub fn random(rng: &mut Rng, parameters: &[&'static str], callable: usize, depth: u32) -> Self {
        if depth == 0 {
            let position = rng.usize(..parameters.len());
            return match rng.u32(..8) {
                0 | 1 => Self::Constant(rng.i64(-2..=4)),
                2 => Self::ListSum,
                _ => Self::Parameter(position, parameters[position]),
            };
        }
        let (kind, modulus, called) = (rng.u32(..18), rng.i64(2..=5), rng.usize(..callable.max(1)));
        let mut part = || {
            let lower = rng.u32(..depth);
            Self::random(rng, parameters, callable, lower)
        };
        match kind {
            0 | 1 => Self::Add([part(), part()].into()),
            2 => Self::Subtract([part(), part()].into()),
            3 | 4 => Self::Multiply([part(), part()].into()),
            5 => Self::Max([part(), part()].into()),
            6 => Self::IfLess([part(), part(), part(), part()].into()),
            7 => Self::IfEqual([part(), part(), part(), part()].into()),
            8 => Self::Half(part().into()),
            9 => Self::Abs(part().into()),
            10 => Self::Pairs(part().into()),
            11 => Self::Item(part().into()),
            14.. if callable > 0 => Self::Call(called, PARAMETERS[called].iter().map(|_| part()).collect()),
            _ => Self::Mod(part().into(), modulus),
        }
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Parameter(_, name) => write!(f, "{name}"),
            Self::Constant(value) => write!(f, "({value})"),
            Self::Add(parts) => write!(f, "({} + {})", parts[0], parts[1]),
            Self::Subtract(parts) => write!(f, "({} - {})", parts[0], parts[1]),
            Self::Multiply(parts) => write!(f, "({}*{})", parts[0], parts[1]),
            Self::Max(parts) => write!(f, "max({}, {})", parts[0], parts[1]),
            Self::IfLess(p) => write!(f, "(if {} < {} then {} else {})", p[0], p[1], p[2], p[3]),
            Self::IfEqual(p) => write!(f, "(if {} == {} then {} else {})", p[0], p[1], p[2], p[3]),
            Self::Mod(value, modulus) => write!(f, "mod({value}, {modulus})"),
            Self::Half(value) => write!(f, "floor({value}/2)"),
            Self::Abs(value) => write!(f, "abs({value})"),
            Self::Pairs(value) => write!(f, "binomial({value}, 2)"),
            Self::Item(index) => write!(f, "w[mod({index}, 3)]"),
            Self::ListSum => write!(f, "(sum w)"),
            Self::Call(called, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(ToString::to_string).collect();
                write!(f, "{}({})", NAMES[*called], arguments.join(", "))
            }
        }
    }
}

pub(super) struct Program {
    list: [i64; 3],
    /// An argument of `h`, and its value there.
    case: (i64, i64),
    bodies: Vec<Expression>,
}

impl Program {
    pub fn random(rng: &mut Rng) -> Self {
        let body = |(position, parameters): (usize, &&[&'static str])| {
            let depth = rng.u32(1..=2);
            Expression::random(rng, parameters, position, depth)
        };
        let bodies = PARAMETERS.iter().enumerate().map(body).collect();
        Self { list: [(); 3].map(|()| rng.i64(-3..=5)), case: (rng.i64(0..=12), rng.i64(0..=9)), bodies }
    }

    pub fn call(&self, called: usize, arguments: &[BigInt]) -> BigInt {
        if called == WITH_CASE && arguments[0] == self.case.0.into() {
            return self.case.1.into();
        }
        self.value(&self.bodies[called], arguments)
    }

    pub fn value(&self, expression: &Expression, arguments: &[BigInt]) -> BigInt {
        let of = |part: &Expression| self.value(part, arguments);
        match expression {
            Expression::Parameter(position, _) => arguments[*position].clone(),
            Expression::Constant(value) => (*value).into(),
            Expression::Add(parts) => of(&parts[0]) + of(&parts[1]),
            Expression::Subtract(parts) => of(&parts[0]) - of(&parts[1]),
            Expression::Multiply(parts) => of(&parts[0]) * of(&parts[1]),
            Expression::Max(parts) => of(&parts[0]).max(of(&parts[1])),
            Expression::IfLess(parts) => of(&parts[if of(&parts[0]) < of(&parts[1]) { 2 } else { 3 }]),
            Expression::IfEqual(parts) => of(&parts[if of(&parts[0]) == of(&parts[1]) { 2 } else { 3 }]),
            Expression::Mod(value, modulus) => of(value).mod_floor(&(*modulus).into()),
            Expression::Half(value) => of(value).div_floor(&2.into()),
            Expression::Abs(value) => of(value).abs(),
            Expression::Pairs(value) => {
                let value = of(value);
                &value * (&value - 1) / 2
            }
            Expression::Item(index) => {
                self.list[usize::try_from(of(index).mod_floor(&3.into())).unwrap()].into()
            }
            Expression::ListSum => self.list.iter().sum::<i64>().into(),
            Expression::Call(called, parts) => self.call(*called, &parts.iter().map(of).collect::<Vec<_>>()),
        }
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "w = {:?}; h({}) = {}", self.list, self.case.0, self.case.1)?;
        let mut definitions = NAMES.iter().zip(PARAMETERS).zip(&self.bodies);
        definitions.try_for_each(|((name, parameters), body)| {
            write!(f, "; {name}({}) = {body}", parameters.join(", "))
        })
    }
}
