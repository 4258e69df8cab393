//! Arithmetic modulo the eight primes of a group at once.
//!
//! Residues are in Montgomery form and below `2p`, unless a function says otherwise.

use super::lanes::{DIGIT_BITS, Lanes, Multiplier, Simd, WIDE_TERMS, Wide};
use super::primes::{Group, POWERS};

/// How many pairs of slices are read side by side.
const STREAMED_PAIRS: usize = 14;

#[derive(Clone, Copy)]
pub(crate) struct Field<S: Simd> {
    pub simd: S,
    pub group: &'static Group,
    pub prime: S::Vector,
    pub twice_prime: S::Vector,
    pub zero: S::Vector,
    modulus: S::Modulus,
}

impl<S: Simd> Field<S> {
    #[inline(always)]
    pub fn new(simd: S, group: &'static Group) -> Self {
        let prime = simd.load(&group.primes.0);
        let modulus = simd.modulus(group);
        Self { simd, group, prime, twice_prime: simd.add(prime, prime), zero: simd.splat(0), modulus }
    }

    #[inline(always)]
    pub fn load(self, lanes: &Lanes) -> S::Vector {
        self.simd.load(&lanes.0)
    }

    #[inline(always)]
    pub fn store(self, a: S::Vector) -> Lanes {
        self.simd.store(a)
    }

    #[inline(always)]
    pub fn one(self) -> S::Vector {
        self.load(&self.group.one)
    }

    /// The residue of a digit.
    #[inline(always)]
    pub fn small(self, digit: u64) -> S::Vector {
        self.mul(self.simd.splat(digit), self.load(&self.group.powers[0]))
    }

    /// The residue of the reciprocal of a power of two that divides `p - 1`.
    #[inline(always)]
    pub fn reciprocal_of_two_to(self, exponent: u32) -> S::Vector {
        let negated = self.simd.shr(self.simd.sub(self.prime, self.simd.splat(1)), exponent);
        self.mul(self.simd.sub(self.prime, negated), self.load(&self.group.powers[0]))
    }

    /// From below `4p` to below `2p`.
    #[inline(always)]
    pub fn fold(self, a: S::Vector) -> S::Vector {
        self.simd.sub_if_fits(a, self.twice_prime)
    }

    /// From below `2p` to below `p`.
    #[inline(always)]
    pub fn least(self, a: S::Vector) -> S::Vector {
        self.simd.sub_if_fits(a, self.prime)
    }

    #[inline(always)]
    pub fn add(self, a: S::Vector, b: S::Vector) -> S::Vector {
        self.fold(self.simd.add(a, b))
    }

    #[inline(always)]
    pub fn sub(self, a: S::Vector, b: S::Vector) -> S::Vector {
        self.fold(self.simd.sub(self.simd.add(a, self.twice_prime), b))
    }

    /// One factor may be any digit if the other is below `p`.
    #[inline(always)]
    pub fn mul(self, a: S::Vector, b: S::Vector) -> S::Vector {
        self.simd.mul(self.modulus, a, b)
    }

    #[inline(always)]
    pub fn multiplier(self, value: S::Vector) -> Multiplier<S::Vector> {
        self.simd.multiplier(self.modulus, value)
    }

    /// `base` plus a number strictly between `-p` and `p` that is congruent to `digit * factor`.
    #[inline(always)]
    pub fn mul_onto(self, base: S::Vector, digit: S::Vector, factor: Multiplier<S::Vector>) -> S::Vector {
        self.simd.mul_onto(self.modulus, base, digit, factor)
    }

    /// The reciprocal by Fermat's theorem, unless a lane is zero.
    #[inline(always)]
    pub fn invert(self, a: S::Vector) -> Option<S::Vector> {
        let simd = self.simd;
        if self.store(self.least(a)).0.contains(&0) {
            return None;
        }
        let exponent = simd.sub(self.prime, simd.splat(2));
        let (one, mut power, mut square) = (self.one(), self.one(), a);
        for bit in 0..DIGIT_BITS - 2 {
            let chosen = simd.sub(self.zero, simd.and(simd.shr(exponent, bit), simd.splat(1)));
            power = self.mul(power, simd.add(one, simd.and(chosen, simd.sub(square, one))));
            square = self.mul(square, square);
        }
        Some(power)
    }

    /// The residue of a sum, which exceeds its high part by less than `2p + WIDE_TERMS`.
    #[inline(always)]
    pub fn narrow(self, sum: Wide<S::Vector>) -> S::Vector {
        self.simd.narrow(self.modulus, sum)
    }

    #[inline(always)]
    pub fn reduce(self, sum: Wide<S::Vector>) -> S::Vector {
        self.reduce_word(self.narrow(sum))
    }

    /// From any word to below `2p`.
    #[inline(always)]
    pub fn reduce_word(self, word: S::Vector) -> S::Vector {
        self.simd.reduce_word(self.modulus, word)
    }

    /// The residue of the integer with these digits, lowest first.
    #[inline(always)]
    pub fn residue(self, digits: &[u64]) -> S::Vector {
        let (simd, powers) = (self.simd, &self.group.powers);
        let mut residue = self.zero;
        for chunk in digits.chunks(POWERS).rev() {
            let (mut even, mut odd) = (simd.empty(), simd.empty());
            let (pairs, last) = chunk.as_chunks::<2>();
            for (pair, power) in pairs.iter().zip(powers.as_chunks::<2>().0) {
                even = simd.add_product(even, simd.splat(pair[0]), self.load(&power[0]));
                odd = simd.add_product(odd, simd.splat(pair[1]), self.load(&power[1]));
            }
            if let [digit] = last {
                even = simd.add_product(even, simd.splat(*digit), self.load(&powers[chunk.len() - 1]));
            }
            odd = simd.add_product(odd, residue, self.load(&powers[POWERS - 1]));
            residue = self.reduce(simd.merge(even, odd));
        }
        residue
    }

    /// The sum of `rising[i] * falling[len - 1 - i]` for two slices of one length, up to `WIDE_TERMS`.
    #[inline(always)]
    pub fn diagonal(self, rising: &[Lanes], falling: &[Lanes]) -> S::Vector {
        debug_assert!(rising.len() <= WIDE_TERMS);
        let simd = self.simd;
        let (mut even, mut odd) = (simd.empty(), simd.empty());
        let ((pairs, last), (first, mirrored)) = (rising.as_chunks::<2>(), falling.as_rchunks::<2>());
        for (a, b) in pairs.iter().zip(mirrored.iter().rev()) {
            even = simd.add_product(even, self.load(&a[0]), self.load(&b[1]));
            odd = simd.add_product(odd, self.load(&a[1]), self.load(&b[0]));
        }
        if let ([a], [b]) = (last, first) {
            even = simd.add_product(even, self.load(a), self.load(b));
        }
        self.reduce(simd.merge(even, odd))
    }

    /// Adds the entry-wise products of the pairs to `sums`, whose length is a multiple of four.
    #[inline(always)]
    pub fn add_entrywise(self, sums: &mut [Lanes], pairs: &[(&[Lanes], &[Lanes])]) {
        let simd = self.simd;
        for pairs in pairs.chunks(STREAMED_PAIRS) {
            for (k, sums) in sums.as_chunks_mut::<4>().0.iter_mut().enumerate() {
                let mut wide = [simd.empty(); 4];
                for (wide, sum) in wide.iter_mut().zip(&*sums) {
                    *wide = Wide::new(self.zero, self.load(sum));
                }
                for (a, b) in pairs {
                    let (a, b) = (&a.as_chunks::<4>().0[k], &b.as_chunks::<4>().0[k]);
                    for t in 0..4 {
                        wide[t] = simd.add_product(wide[t], self.load(&a[t]), self.load(&b[t]));
                    }
                }
                for (sum, wide) in sums.iter_mut().zip(wide) {
                    *sum = self.store(self.reduce(wide));
                }
            }
        }
    }

    #[inline(always)]
    pub fn double_each(self, entries: &mut [Lanes]) {
        for entry in entries {
            *entry = self.store(self.add(self.load(entry), self.load(entry)));
        }
    }

    #[inline(always)]
    pub fn scale_each(self, entries: &mut [Lanes], factor: S::Vector) {
        let factor = self.multiplier(self.least(factor));
        for entry in entries {
            *entry = self.store(self.mul_onto(self.prime, self.load(entry), factor));
        }
    }
}
