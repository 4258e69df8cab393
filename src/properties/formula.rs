//! Random expressions, each as text for the evaluator and as a function on plain series.

use std::rc::Rc;

use fastrand::Rng;

use super::pick;
use super::plain::{Plain, ratio};

/// From the value of `A` and of the index `k`.
type Meaning = Rc<dyn Fn(&Plain, usize) -> Plain>;

#[derive(Clone)]
pub(super) struct Formula {
    pub text: String,
    /// The text with the operands of each sum and product exchanged.
    pub mirrored: String,
    meaning: Meaning,
}

impl Formula {
    fn leaf(text: &str, meaning: impl Fn(&Plain, usize) -> Plain + 'static) -> Self {
        Self { text: text.into(), mirrored: text.into(), meaning: Rc::new(meaning) }
    }

    pub fn x() -> Self {
        Self::leaf("x", |a, _| a.monomial(1))
    }

    pub fn at(&self, unknown: &Plain) -> Plain {
        (self.meaning)(unknown, 0)
    }

    /// The terms of a formula without an unknown.
    pub fn terms(&self, count: usize) -> Plain {
        self.at(&Plain::from_fn(count, |_| ratio(0, 1)))
    }

    /// `#` in the pattern stands for this formula. The meaning takes its value, `A` and `k`.
    fn inside(self, pattern: &str, outer: impl Fn(Plain, &Plain, usize) -> Plain + 'static) -> Self {
        let [text, mirrored] = [&self.text, &self.mirrored].map(|text| pattern.replace('#', text));
        Self { text, mirrored, meaning: Rc::new(move |a, k| outer((self.meaning)(a, k), a, k)) }
    }

    pub fn map(self, pattern: &str, outer: impl Fn(&Plain) -> Plain + 'static) -> Self {
        self.inside(pattern, move |value, _, _| outer(&value))
    }

    pub fn plus(self, constant: i64) -> Self {
        if constant == 0 {
            return self;
        }
        self.map(&format!("({constant} + #)"), move |value| value.plus(&ratio(constant, 1)))
    }

    pub fn join(self, operator: char, other: Self) -> Self {
        let spell = |left: &str, right: &str| format!("({left} {operator} {right})");
        let (combine, mirrored): (fn(&Plain, &Plain) -> Plain, _) = match operator {
            '+' => (Plain::add, spell(&other.mirrored, &self.mirrored)),
            '*' => (Plain::mul, spell(&other.mirrored, &self.mirrored)),
            '-' => (Plain::sub, format!("(-{} + {})", other.mirrored, self.mirrored)),
            _ => (Plain::div, format!("(1/{} * {})", other.mirrored, self.mirrored)),
        };
        let text = spell(&self.text, &other.text);
        let meaning = move |a: &Plain, k| combine(&(self.meaning)(a, k), &(other.meaning)(a, k));
        Self { text, mirrored, meaning: Rc::new(meaning) }
    }

    /// The sum or product over k >= 1 of a term that is `O(x^k)`, or 1 plus that.
    fn endless(self, is_sum: bool) -> Self {
        let word = if is_sum { "sum" } else { "prod" };
        let [text, mirrored] = [&self.text, &self.mirrored].map(|body| format!("{word}(k = 1..inf, {body})"));
        let meaning = move |a: &Plain, _| {
            let terms = (1..a.len()).map(|k| (self.meaning)(a, k));
            terms.reduce(|all, term| if is_sum { all.add(&term) } else { all.mul(&term) }).unwrap()
        };
        Self { text, mirrored, meaning: Rc::new(meaning) }
    }
}

/// Term n of what it makes depends on no later term of `A`.
pub(super) struct Generator<'a> {
    rng: &'a mut Rng,
    /// The constant term of `A`, if formulas may mention it.
    unknown: Option<i64>,
    has_index: bool,
}

impl<'a> Generator<'a> {
    pub fn closed(rng: &'a mut Rng) -> Self {
        Self { rng, unknown: None, has_index: false }
    }

    /// The right side of a definition of `A`, whose term n depends on earlier terms only.
    pub fn right_side(rng: &'a mut Rng, constant: i64) -> Formula {
        let mut generator = Self { rng, unknown: Some(constant), has_index: false };
        loop {
            let depth = generator.rng.u32(1..=3);
            let body = generator.unit(depth);
            let side = match (generator.rng.u32(..4), constant) {
                (0, _) => body.map("integ(#)", Plain::integral).plus(constant),
                (1, 0) => Formula::x().join('*', body).map("converse(#)", Plain::converse),
                (1, 1) => Formula::x().join('*', body).map("exp(#)", Plain::exp),
                _ => Formula::x().join('*', body).plus(constant),
            };
            if side.text.contains('A') {
                return side;
            }
        }
    }

    /// `A(argument)` moved to have this constant term; without an unknown, a polynomial does for `A`.
    fn call(&self, argument: Formula, constant: i64) -> Formula {
        match self.unknown {
            Some(own) => argument.inside("A(#)", |inner, a, _| a.compose(&inner)).plus(constant - own),
            None => argument.clone().join('*', argument.plus(1)).plus(constant),
        }
    }

    fn lower(&mut self, depth: u32) -> u32 {
        depth.saturating_sub(self.rng.u32(1..=2))
    }

    /// A term that starts at `x^k` or later.
    fn summand(&mut self, depth: u32) -> Formula {
        let power = Formula::leaf("x^k", |a, k| a.monomial(k));
        let start = match self.rng.u32(..5) {
            0 => Formula::leaf("x^(k*(k + 1)/2)", |a, k| a.monomial(k * (k + 1) / 2)),
            1 => self.small(0).inside("(#)^k", |base, _, k| base.whole_power(k)),
            2 => self.call(power, 0),
            3 => power.inside("((-1)^k*#/k)", |f, _, k| f.scale(&ratio(1 - k as i64 % 2 * 2, k as i64))),
            _ => power,
        };
        self.has_index = true;
        let weight = self.unit(depth.min(1));
        self.has_index = false;
        start.join('*', weight)
    }

    /// A series without a constant term.
    pub fn small(&mut self, depth: u32) -> Formula {
        let (a, b) = (self.lower(depth), self.lower(depth));
        match self.rng.u32(..if depth == 0 { 5 } else { 18 }) {
            0 => Formula::x(),
            1 if self.has_index => Formula::leaf("x^k", |a, k| a.monomial(k)),
            1 => Formula::leaf("x^2", |a, _| a.monomial(2)),
            2 | 5 => {
                let factor = ratio(pick(self.rng, &[-2, -1, 2, 3]), self.rng.i64(1..=2));
                let scaled = if depth == 0 { Formula::x() } else { self.small(a) };
                scaled.map(&format!("(({factor})*#)"), move |value| value.scale(&factor))
            }
            3 | 4 => self.call(Formula::x(), 0),
            6 => self.small(a).join(pick(self.rng, &['+', '-', '*']), self.small(b)),
            7 | 8 => self.small(a).join(pick(self.rng, &['*', '/']), self.unit(b)),
            9 => self.unit(a).map("log(#)", Plain::log),
            10 => self.small(a).map("sin(#)", |f| f.periodic([0, 1, 0, -1])),
            11 => self.small(a).map("tanh(#)", |f| f.periodic([0, 1, 0, 1]).div(&f.periodic([1, 0, 1, 0]))),
            12 => self.unit(a).map("integ(#)", Plain::integral),
            13 => self.unit(a).map("(x*deriv(#))", Plain::theta),
            14 if !self.has_index => Formula::x().join('*', self.unit(a)).map("converse(#)", Plain::converse),
            15 if !self.has_index => self.summand(a).endless(true),
            _ => {
                let argument = self.small(a);
                self.call(argument, 0)
            }
        }
    }

    /// A series with constant term 1.
    pub fn unit(&mut self, depth: u32) -> Formula {
        let (a, b) = (self.lower(depth), self.lower(depth));
        match self.rng.u32(..if depth == 0 { 2 } else { 12 }) {
            0 => self.small(a).plus(1),
            1 => self.call(Formula::x(), 1),
            2 => self.unit(a).join('-', self.small(b)),
            3 | 4 => self.unit(a).join(pick(self.rng, &['*', '/']), self.unit(b)),
            5 if self.has_index => self.unit(a).inside("(#)^k", |base, _, k| base.whole_power(k)),
            5 | 6 => {
                let exponent = ratio(pick(self.rng, &[-3, -1, 1, 2, 4, 11]), self.rng.i64(1..=2));
                self.unit(a).map(&format!("(#)^({exponent})"), move |base| base.pow(&exponent))
            }
            7 => self.small(a).map("exp(#)", Plain::exp),
            8 => self.small(a).map("cos(#)", |f| f.periodic([1, 0, -1, 0])),
            9 if !self.has_index => self.summand(a).plus(1).endless(false),
            _ => {
                let argument = self.small(a);
                self.call(argument, 1)
            }
        }
    }
}
