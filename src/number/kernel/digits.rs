//! Integers as digits of the vector multiplier's width, and their schoolbook product.

use num_bigint::BigUint;

use super::lanes::{DIGIT_BITS, DIGIT_MASK, LANES, Simd, vectorised};

/// Columns made in one pass, and so the zeros needed at each end of the sliding factor.
pub(crate) const MARGIN: usize = 2 * LANES;
/// With no more digits than this in the shorter factor, a signed column holds two products.
pub(crate) const MAX_DIGITS: usize = 500;

pub(crate) fn digit_count(n: &BigUint) -> usize {
    n.bits().div_ceil(DIGIT_BITS.into()) as usize
}

/// Reads the digits of an integer, lowest first, and then zeros.
pub(crate) struct Reader<I, const WIDTH: u32> {
    words: I,
    held: u64,
    count: u32,
}

impl<I: Iterator<Item = u64>, const WIDTH: u32> Reader<I, WIDTH> {
    pub fn new(words: I) -> Self {
        Self { words, held: 0, count: 0 }
    }

    #[inline(always)]
    pub fn digit(&mut self) -> u64 {
        let mut digit = self.held;
        if self.count >= WIDTH {
            (self.held, self.count) = (self.held >> WIDTH, self.count - WIDTH);
        } else {
            let word = self.words.next().unwrap_or(0);
            digit |= word << self.count;
            (self.held, self.count) = (word >> (WIDTH - self.count), self.count + u64::BITS - WIDTH);
        }
        digit & ((1 << WIDTH) - 1)
    }
}

/// Fills `digits` with those of `n`.
pub(crate) fn unpack(n: &BigUint, digits: &mut [u64]) {
    let mut reader = Reader::<_, DIGIT_BITS>::new(n.iter_u64_digits());
    digits.fill_with(|| reader.digit());
}

/// Appends the digits of `n`.
pub(crate) fn append(digits: &mut Vec<u64>, n: &BigUint) {
    let start = digits.len();
    digits.resize(start + digit_count(n), 0);
    unpack(n, &mut digits[start..]);
}

/// Builds an integer from signed columns, lowest first, that stand `WIDTH` bits apart.
pub(crate) struct Writer<const WIDTH: u32> {
    halves: Vec<[u32; 2]>,
    carry: i64,
    held: u64,
    count: u32,
}

impl<const WIDTH: u32> Writer<WIDTH> {
    #[inline(always)]
    pub fn new(columns: usize) -> Self {
        Self { halves: Vec::with_capacity(columns * WIDTH as usize / 64 + 1), carry: 0, held: 0, count: 0 }
    }

    #[inline(always)]
    pub fn column(&mut self, column: u64) {
        let sum = self.carry + column as i64;
        let digit = sum as u64 & ((1 << WIDTH) - 1);
        self.carry = sum >> WIDTH;
        self.held |= digit << self.count;
        self.count += WIDTH;
        if self.count >= u64::BITS {
            self.halves.push([self.held as u32, (self.held >> 32) as u32]);
            self.count -= u64::BITS;
            self.held = digit >> (WIDTH - self.count);
        }
    }

    /// The columns must have left no carry.
    #[inline(always)]
    pub fn finish(mut self) -> BigUint {
        debug_assert_eq!(self.carry, 0);
        self.halves.push([self.held as u32, (self.held >> 32) as u32]);
        BigUint::from_slice(self.halves.as_flattened())
    }
}

/// Turns unsigned columns into digits, and drops the last carry.
pub(crate) fn carry(columns: &mut [u64]) {
    let mut carry = 0;
    for column in columns {
        let sum = *column + carry;
        (*column, carry) = (sum & DIGIT_MASK, sum >> DIGIT_BITS);
    }
}

/// The first `count` digits of `n`, with `MARGIN` zeros at each end.
pub(crate) fn padded(n: &BigUint, count: usize) -> Vec<u64> {
    let mut digits = vec![0; count + 2 * MARGIN];
    unpack(n, &mut digits[MARGIN..MARGIN + count]);
    digits
}

pub(crate) fn pack(columns: &[u64]) -> BigUint {
    let mut writer = Writer::<DIGIT_BITS>::new(columns.len());
    for &column in columns {
        writer.column(column);
    }
    writer.finish()
}

/// Adds `a * b` to the columns, whose number is a multiple of `MARGIN` and enough for it.
/// `padded` is `b` with `MARGIN` zeros at each end.
#[inline(always)]
pub(crate) fn add_product<S: Simd>(simd: S, columns: &mut [u64], a: &[u64], padded: &[u64]) {
    let (zero, b_len) = (simd.splat(0), padded.len() - 2 * MARGIN);
    let mut earlier_high = zero;
    for (block, columns) in columns.as_chunks_mut::<LANES>().0.as_chunks_mut::<2>().0.iter_mut().enumerate() {
        let start = block * MARGIN;
        let (mut low, mut high) = ([simd.load(&columns[0]), simd.load(&columns[1])], [zero; 2]);
        let (first, end) = ((start + 1).saturating_sub(b_len), a.len().min(start + MARGIN));
        if first < end {
            let sliding = &padded[MARGIN + start + 1 - end..2 * MARGIN + start - first];
            for (&digit, window) in a[first..end].iter().rev().zip(sliding.windows(MARGIN)) {
                let (digit, halves) = (simd.splat(digit), window.as_chunks::<LANES>().0);
                for half in 0..2 {
                    let b = simd.load(&halves[half]);
                    low[half] = simd.add_low(low[half], digit, b);
                    high[half] = simd.add_high(high[half], digit, b);
                }
            }
        }
        columns[0] = simd.store(simd.add(low[0], simd.window::<7>(earlier_high, high[0]))).0;
        columns[1] = simd.store(simd.add(low[1], simd.window::<7>(high[0], high[1]))).0;
        earlier_high = high[1];
    }
}

/// `short` has at most `2 * MAX_DIGITS` digits.
pub(crate) fn schoolbook_product(short: &BigUint, long: &BigUint) -> BigUint {
    let (short_len, long_len) = (digit_count(short), digit_count(long));
    let len = short_len + long_len;
    let mut space = vec![0; len + 2 * MARGIN + len.next_multiple_of(MARGIN)];
    let (factors, columns) = space.split_at_mut(len + 2 * MARGIN);
    let (a, padded) = factors.split_at_mut(short_len);
    unpack(short, a);
    unpack(long, &mut padded[MARGIN..MARGIN + long_len]);
    vectorised!(simd => add_product(simd, columns, a, padded));
    pack(&columns[..len])
}
