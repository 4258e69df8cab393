//! Products against the plain double loop, and against sequences whose terms are known.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use fastrand::Rng;
use num_bigint::BigInt;

use super::*;
use crate::base::budget::{self, Watch};
use crate::number::integer::tests::random_integer;
use crate::number::kernel::lanes::on_each_instruction_set;
use crate::number::kernel::primes::Group;

/// How the entries of one factor are drawn.
#[derive(Clone, Copy, Debug, Default)]
struct Style {
    bits: u64,
    /// Bits gained with each index.
    growth: u64,
    largest_denominator: i64,
    /// Entries are zero except at `first`, `first + stride`, and so on, until `dense_from`.
    first: usize,
    stride: usize,
    dense_from: usize,
    gaussian_from: usize,
    scaled_from: usize,
    offset: u32,
}

impl Style {
    fn integers(bits: u64) -> Self {
        let never = usize::MAX;
        Self { bits, largest_denominator: 1, gaussian_from: never, scaled_from: never, ..Self::default() }
    }

    fn random(rng: &mut Rng, len: usize) -> Self {
        let mut seldom_from =
            |odds: u8| if rng.u8(..odds) == 0 { rng.usize(..len) / rng.usize(1..20) } else { usize::MAX };
        let (gaussian_from, scaled_from, dense_from) = (seldom_from(6), seldom_from(3), seldom_from(2));
        Self {
            bits: [3, 63, 200, 900][rng.usize(..4)],
            growth: [0, 0, 1, 9][rng.usize(..4)],
            largest_denominator: [1, 1, 1, 4, 60][rng.usize(..5)],
            first: rng.usize(..4),
            stride: [1, 1, 2, 2, 6][rng.usize(..5)],
            dense_from,
            gaussian_from,
            scaled_from,
            offset: rng.u32(..4),
        }
    }

    fn number(&self, rng: &mut Rng, index: usize) -> Number {
        let mut real = || {
            let bits = if rng.u8(..12) == 0 { 0 } else { self.bits + self.growth * index as u64 };
            Number::ratio(random_integer(rng, bits), rng.i64(1..=self.largest_denominator))
        };
        Number::from_parts(real(), if index >= self.gaussian_from { real() } else { Number::ZERO })
    }

    fn entry<T: Element>(
        &self,
        rng: &mut Rng,
        index: usize,
        draw: &impl Fn(&Self, &mut Rng, usize) -> T,
    ) -> Scaled<T> {
        let kept = index >= self.dense_from
            || (index >= self.first && (index - self.first).is_multiple_of(self.stride));
        let usual = index as u32 + self.offset;
        let factorial = match rng.u8(..40) {
            _ if index < self.scaled_from => 0,
            0 => rng.u32(..usual + 3),
            _ => usual,
        };
        Scaled { value: if kept { draw(self, rng, index) } else { T::zero() }, factorial }
    }
}

fn plain_product(a: &[Number], b: &[Number]) -> Vec<Number> {
    let mut product = vec![Number::ZERO; (a.len() + b.len()).saturating_sub(1)];
    for (i, a) in a.iter().enumerate() {
        for (j, b) in b.iter().enumerate() {
            product[i + j] = &product[i + j] + &(a * b);
        }
    }
    product
}

/// Term `n`, times `factorial!`, as a polynomial.
fn plain_term<T: Element>(left: &[Scaled<T>], right: &[Scaled<T>], n: usize, factorial: u32) -> Vec<Number> {
    let pairs = left.iter().enumerate().take(n + 1).filter_map(|(i, a)| Some((a, right.get(n - i)?)));
    pairs.fold(Vec::new(), |sum, (a, b)| {
        let weight = &a.factor_to(factorial) * &b.factor_to(0);
        let product = plain_product(&a.value.numbers().to_vec().map(|a| a * &weight), b.value.numbers());
        sum.zip(&product, |a, b| a + b)
    })
}

/// Pushes and asks in one of several orders, and checks about `checks` of the terms.
fn exercise<T: Element>(
    rng: &mut Rng,
    styles: [Style; 2],
    len: usize,
    checks: usize,
    draw: impl Fn(&Style, &mut Rng, usize) -> T,
) {
    let square = rng.u8(..3) == 0;
    let mut product = if square {
        Online::square(styles[0].offset)
    } else {
        Online::new(styles[0].offset, styles[1].offset)
    };
    let mut entries: [Vec<Scaled<T>>; 2] = Default::default();
    let paces = [0, 1].map(|_| rng.u8(..9));
    for n in 0..len {
        for side in 0..2 - usize::from(square) {
            let wanted = match paces[side] {
                0 => n,
                1 => n.saturating_sub(21),
                2 => (n + 1).min(len * 3 / 5),
                3 => n / 37 * 37,
                4 => 2 * n,
                _ => n + 1,
            };
            while entries[side].len() < wanted {
                let entry = styles[side].entry(rng, entries[side].len(), &draw);
                entries[side].push(entry.clone());
                assert!(if side == 0 { product.push_left(entry) } else { product.push_right(entry) });
            }
        }
        let (left, right) = (&entries[0], &entries[usize::from(!square)]);
        assert_eq!(product.lengths(), (left.len(), right.len()));
        let elsewhere = if rng.usize(..len) < 3 { rng.usize(..=2 * n) } else { n };
        for (n, checked) in [(n, rng.usize(..len) < checks), (elsewhere, elsewhere != n), (elsewhere, false)]
        {
            let term = product.term(n);
            if checked {
                let numbers = term.value.numbers().to_vec().zip(&Vec::new(), |a, _| a.clone());
                let expected = plain_term(left, right, n, term.factorial);
                assert!(numbers == expected, "term {n} of {styles:?}, square {square}, paces {paces:?}");
            }
        }
    }
}

#[test]
fn short_products_of_every_kind_match_plain_ones() {
    on_each_instruction_set(|| {
        let rng = &mut Rng::with_seed(1);
        for _ in 0..150 {
            let len = rng.usize(1..120);
            let styles = [0, 1].map(|_| Style::random(rng, len));
            exercise(rng, styles, len, 12, Style::number);
        }
    });
}

#[test]
fn relaxed_products_of_every_kind_match_plain_ones() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..25 {
        let styles = [0, 1].map(|_| Style::random(rng, 500));
        exercise(rng, styles, 500, 4, Style::number);
    }
}

#[test]
fn long_products_match_plain_ones() {
    on_each_instruction_set(|| {
        let rng = &mut Rng::with_seed(3);
        for _ in 0..8 {
            exercise(rng, [Style::integers(100); 2], 2500, 100, Style::number);
        }
        exercise(rng, [Style::integers(62), Style::integers(3)], 26_000, 15, Style::number);
        exercise(rng, [Style::integers(2600); 2], 800, 10, Style::number);
    });
}

#[test]
fn forgotten_entries_are_made_again() {
    let rng = &mut Rng::with_seed(8);
    // Short entries, with a stretch of long ones and of fractions, which are kept.
    for _ in 0..6 {
        exercise(rng, [Style::integers(90), Style::integers(3)], 5000, 20, |style, rng, index| match index {
            1500..1600 => Style::integers(900).number(rng, index),
            2600..2610 => Style { largest_denominator: 6, ..*style }.number(rng, index),
            _ => style.number(rng, index),
        });
    }
}

#[test]
fn forgotten_reciprocals_of_factorials_are_made_again() {
    // The square of exp(x), with one long entry in each factor that calls for many groups.
    let (mut product, long) = (Convolution::new(0, 0), Number::from(BigInt::from(1) << 14_000));
    for n in 0..2600 {
        let entry = Scaled { value: if n == 0 { long.clone() } else { Number::ONE }, factorial: n };
        product.push_left(entry.clone());
        product.push_right(entry);
        let inner = Number::from((BigInt::from(1) << n) - 2);
        assert!(product.term(n as usize).value == &inner + &(&long + &long) || n == 0, "term {n}");
    }
}

#[test]
fn products_of_rows_match_plain_ones() {
    on_each_instruction_set(|| {
        let rng = &mut Rng::with_seed(4);
        for round in 0..45 {
            let styles = [0, 1].map(|_| Style::random(rng, 36));
            exercise(rng, styles, 36, 2, |style, rng, index| {
                let len = if round % 3 == 0 { index + 1 } else { rng.usize(..index + 3) };
                let lowest =
                    if round % 3 == 1 && style.offset < 2 { len.saturating_sub(1) } else { rng.usize(..2) };
                (0..len)
                    .map(|k| if k < lowest { Number::ZERO } else { style.number(rng, index) })
                    .collect::<Vec<_>>()
            });
        }
    });
}

#[test]
fn work_shared_between_threads_matches_plain_work() {
    let rng = &mut Rng::with_seed(6);
    exercise(rng, [Style::integers(300); 2], 9000, 10, Style::number);
    let styles = [Style::integers(4000), Style { largest_denominator: 60, ..Style::integers(3) }];
    exercise(rng, styles, 3, 3, |style, rng, index| {
        (0..100).map(|_| style.number(rng, index)).collect::<Vec<_>>()
    });
    let row: Vec<_> = (0..1500).map(|index| styles[0].number(rng, index)).collect();
    let mut square = RowConvolution::square(0);
    square.push_left(Scaled::plain(row.clone()));
    assert!(square.term(0).value == multiply(&row, &row).zip(&Vec::new(), |a, _| a.clone()));
}

#[test]
fn the_bound_sees_lone_large_entries() {
    let rng = &mut Rng::with_seed(7);
    let mut entry = |index| {
        let bits = if index == 303 { 600 } else { 100 };
        Scaled::plain(Number::from(random_integer(rng, bits)))
    };
    let [left, right] = [0, 1].map(|_| (0..700).map(&mut entry).collect::<Vec<_>>());
    let mut product = Convolution::new(0, 0);
    for n in 0..left.len() {
        product.push_left(left[n].clone());
        product.push_right(right[n].clone());
        assert_eq!(product.term(n).value, dot((0..=n).map(|i| (&left[i].value, &right[n - i].value))));
    }
}

#[test]
fn terms_at_the_bound_keep_their_top_bits() {
    for bits in 180..210u32 {
        let entry: Number = ((BigInt::from(1) << bits) - 1u8).into();
        let mut product = Convolution::new(0, 0);
        for n in 0..300 {
            product.push_left(Scaled::plain(entry.clone()));
            product.push_right(Scaled::plain(-&entry));
            assert_eq!(product.term(n).value, &(&entry * &entry) * &(-1 - n as i64).into());
        }
    }
}

#[test]
fn a_denominator_may_be_one_of_the_primes() {
    let entry = Number::ratio(1, Group::get(0).primes.0[3]);
    let mut product = Convolution::square(0);
    for n in 0..120 {
        product.push_left(Scaled::plain(entry.clone()));
        assert_eq!(product.term(n).value, &(&entry * &entry) * &(n as i64 + 1).into());
    }
}

/// The Bell numbers, from `f' = exp(x) * f`, with each term asked for through `ask`.
fn bell_numbers(count: usize, mut ask: impl FnMut(&mut Convolution, usize) -> Scaled) -> Vec<Number> {
    let (mut product, mut bell) = (Convolution::new(0, 0), vec![Number::ONE]);
    for n in 0..count - 1 {
        product.push_left(Scaled { value: Number::ONE, factorial: n as u32 });
        product.push_right(Scaled { value: bell[n].clone(), factorial: n as u32 });
        let term = ask(&mut product, n);
        assert_eq!(term.factorial as usize, n);
        bell.push(term.value);
    }
    bell
}

#[test]
fn an_interrupted_term_is_right_when_asked_again() {
    let (mut expected, mut row) = (Vec::new(), vec![Number::ONE]);
    while expected.len() < 700 {
        // Aitken's array.
        expected.push(row[0].clone());
        let mut next = vec![row[row.len() - 1].clone()];
        row.iter().for_each(|above| next.push(above + &next[next.len() - 1]));
        row = next;
    }
    let mut interruptions = 0;
    let bell = bell_numbers(expected.len(), |product, n| {
        let (interrupt, mut looks) = (Arc::new(AtomicBool::new(false)), 0);
        let flag = Arc::clone(&interrupt);
        let observer = move |_| {
            looks += 1;
            flag.store(looks > n % 2, Ordering::Relaxed);
        };
        let watch = Watch { interrupt, observer: Some(Box::new(observer)), ..Watch::default() };
        budget::watched(watch, || Ok(product.term(n))).unwrap_or_else(|_| {
            interruptions += 1;
            product.term(n)
        })
    });
    assert!(interruptions > 10 && bell == expected);
}

#[test]
fn whole_products_and_dots_match_plain_ones() {
    let rng = &mut Rng::with_seed(5);
    for _ in 0..300 {
        let [a, b] = [0, 1].map(|_| {
            let (style, len) = (Style::random(rng, 60), [6, 30, 150][rng.usize(..3)]);
            (0..rng.usize(..len))
                .map(|index| style.entry(rng, index, &Style::number).value)
                .collect::<Vec<_>>()
        });
        let expected = if a.is_empty() || b.is_empty() { Vec::new() } else { plain_product(&a, &b) };
        assert!(multiply(&a, &b) == expected);
        let pairs = || a.iter().zip(&b);
        assert_eq!(dot(pairs()), pairs().fold(Number::ZERO, |sum, (a, b)| &sum + &(a * b)));
    }
    let extreme = vec![Number::from(i64::MIN); 200];
    assert!(multiply(&extreme, &extreme) == plain_product(&extreme, &extreme));
    assert_eq!(dot(extreme.iter().zip(&extreme)), (BigInt::from(200) << 126u8).into());
}
