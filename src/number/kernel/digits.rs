//! Integers as digits of the vector multiplier's width, and their schoolbook product.

use num_bigint::BigUint;

use super::lanes::{DIGIT_BITS, DIGIT_MASK, LANES, Simd, Wide, vectorised};

/// Columns made in one pass, and so the zeros needed at each end of the sliding factor.
pub(crate) const MARGIN: usize = 2 * LANES;
/// The words that `MARGIN` digits fill.
const BLOCK_WORDS: usize = 13;
/// With no more digits than this in the shorter factor, a signed column holds two products.
pub(crate) const MAX_DIGITS: usize = 500;

pub(crate) fn digit_count(n: &BigUint) -> usize {
    n.bits().div_ceil(DIGIT_BITS.into()) as usize
}

/// Cuts words into as many bits' worth of digits.
#[inline(always)]
pub(crate) fn spread<const WORDS: usize, const DIGITS: usize>(
    words: &mut impl Iterator<Item = u64>,
) -> [u64; DIGITS] {
    let (mut block, mut digits, width) = ([0; WORDS], [0; DIGITS], 64 * WORDS / DIGITS);
    for (place, word) in block.iter_mut().zip(words) {
        *place = word;
    }
    for (k, digit) in digits.iter_mut().enumerate() {
        let (word, shift) = (k * width / 64, k * width % 64);
        let above = if shift + width > 64 { block[word + 1] << (64 - shift) } else { 0 };
        *digit = (block[word] >> shift | above) & ((1 << width) - 1);
    }
    digits
}

/// Joins signed columns into as many bits' worth of words, in the halves that `BigUint` reads.
#[inline(always)]
pub(crate) fn squeeze<const WORDS: usize, const DIGITS: usize>(
    columns: &[u64; DIGITS],
    carry: &mut i64,
) -> [[u32; 2]; WORDS] {
    let (mut block, width) = ([0; WORDS], 64 * WORDS / DIGITS);
    for (k, &column) in columns.iter().enumerate() {
        let (word, shift) = (k * width / 64, k * width % 64);
        let sum = *carry + column as i64;
        let digit = sum as u64 & ((1 << width) - 1);
        *carry = sum >> width;
        block[word] |= digit << shift;
        if shift + width > 64 {
            block[word + 1] = digit >> (64 - shift);
        }
    }
    block.map(|word| [word as u32, (word >> 32) as u32])
}

/// Fills `digits` with those of `n`.
pub(crate) fn unpack(n: &BigUint, digits: &mut [u64]) {
    let mut words = n.iter_u64_digits();
    let (blocks, rest) = digits.as_chunks_mut::<MARGIN>();
    for block in blocks {
        *block = spread::<BLOCK_WORDS, MARGIN>(&mut words);
    }
    let (mut held, mut count) = (0, 0);
    for digit in rest {
        if let Some(left) = u32::checked_sub(count, DIGIT_BITS) {
            (*digit, held, count) = (held & DIGIT_MASK, held >> DIGIT_BITS, left);
        } else {
            let word = words.next().unwrap_or(0);
            *digit = (held | word << count) & DIGIT_MASK;
            (held, count) = (word >> (DIGIT_BITS - count), count + u64::BITS - DIGIT_BITS);
        }
    }
}

/// Appends the digits of `n`.
pub(crate) fn append(digits: &mut Vec<u64>, n: &BigUint) {
    let start = digits.len();
    digits.resize(start + digit_count(n), 0);
    unpack(n, &mut digits[start..]);
}

/// Turns signed columns into digits, and drops the last carry.
pub(crate) fn carry(columns: &mut [u64]) {
    let mut carry = 0;
    for column in columns {
        let sum = *column as i64 + carry;
        (*column, carry) = (sum as u64 & DIGIT_MASK, sum >> DIGIT_BITS);
    }
}

/// The first `count` digits of `n`, with `MARGIN` zeros at each end.
pub(crate) fn padded(n: &BigUint, count: usize) -> Vec<u64> {
    let mut digits = vec![0; count + 2 * MARGIN];
    unpack(n, &mut digits[MARGIN..MARGIN + count]);
    digits
}

/// The integer with these columns, whose number is a multiple of `MARGIN` and leaves no carry.
pub(crate) fn pack(columns: &[u64]) -> BigUint {
    let (blocks, mut carry) = (columns.as_chunks::<MARGIN>().0, 0);
    let (mut few, mut many) = ([[[0; 2]; BLOCK_WORDS]; 2], Vec::new());
    let halves = few.get_mut(..blocks.len()).unwrap_or_else(|| {
        many.resize(blocks.len(), [[0; 2]; BLOCK_WORDS]);
        &mut many
    });
    for (halves, block) in halves.iter_mut().zip(blocks) {
        *halves = squeeze(block, &mut carry);
    }
    let words = halves.as_flattened();
    let len = words.iter().rposition(|word| *word != [0; 2]).map_or(0, |last| last + 1);
    BigUint::from_slice(words[..len].as_flattened())
}

/// Adds `a * b` to the columns, whose number is a multiple of `MARGIN` and enough for it.
/// `padded` is `b` with `MARGIN` zeros at each end.
#[inline(always)]
pub(crate) fn add_product<S: Simd>(simd: S, columns: &mut [u64], a: &[u64], padded: &[u64]) {
    let (zero, b_len) = (simd.splat(0), padded.len() - 2 * MARGIN);
    let mut earlier_high = zero;
    for (block, columns) in columns.as_chunks_mut::<LANES>().0.as_chunks_mut::<2>().0.iter_mut().enumerate() {
        let start = block * MARGIN;
        let mut sums = [Wide::new(simd.load(&columns[0]), zero), Wide::new(simd.load(&columns[1]), zero)];
        let (first, end) = ((start + 1).saturating_sub(b_len), a.len().min(start + MARGIN));
        if first < end {
            let sliding = &padded[MARGIN + start + 1 - end..2 * MARGIN + start - first];
            for (&digit, window) in a[first..end].iter().rev().zip(sliding.windows(MARGIN)) {
                let (digit, halves) = (simd.splat(digit), window.as_chunks::<LANES>().0);
                for half in 0..2 {
                    sums[half] = simd.add_product(sums[half], digit, simd.load(&halves[half]));
                }
            }
        }
        for (columns, sum) in columns.iter_mut().zip(sums) {
            *columns = next_columns(simd, sum, &mut earlier_high);
        }
    }
}

/// Adds to the low digits of a sum the high digits one place down, which begin in the vector before.
#[inline(always)]
pub(crate) fn next_columns<S: Simd>(
    simd: S,
    sum: Wide<S::Vector>,
    earlier_high: &mut S::Vector,
) -> [u64; LANES] {
    let (low, high) = simd.parts(sum);
    simd.store(simd.add(low, simd.window::<7>(std::mem::replace(earlier_high, high), high))).0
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
    pack(columns)
}
