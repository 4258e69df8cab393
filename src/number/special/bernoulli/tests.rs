use num_bigint::BigInt;

use super::run::run;
use super::single::single;
use super::*;
use crate::base::ErrorKind;
use crate::number::special::Field;
use crate::number::special::primes::primes_up_to;

/// B(2), B(4), ... from the tangent numbers, in integers alone.
fn by_tangent_numbers(count: usize) -> Vec<Number> {
    let mut tangents = vec![BigInt::from(1)];
    for k in 1..count {
        tangents.push(&tangents[k - 1] * k);
    }
    for k in 1..count {
        for j in k..count {
            tangents[j] = &tangents[j - 1] * (j - k) + &tangents[j] * (j - k + 2);
        }
    }
    let number = |(tangent, k): (BigInt, i64)| {
        let four = BigInt::from(1) << (2 * k);
        Number::ratio(tangent * 2 * if k % 2 == 1 { k } else { -k }, (&four - 1) * four)
    };
    tangents.into_iter().zip(1..).map(number).collect()
}

#[test]
fn every_method_matches_the_tangent_numbers() {
    let expected = by_tangent_numbers(400);
    let table = bernoulli_table(801).unwrap();
    assert_eq!(table.iter().skip(2).step_by(2).cloned().collect::<Vec<_>>(), expected);
    assert_eq!([&table[0], &table[1], &table[801]], [&Number::ONE, &Number::ratio(-1, 2), &Number::ZERO]);
    for half in 1..=150 {
        assert_eq!(run(2, 2 * half as u64).unwrap(), expected[..half]);
    }
    for half in 16..=400 {
        for share in [0.0, 0.3, 0.8] {
            assert_eq!(single(2 * half as u64, share).unwrap(), expected[half - 1]);
        }
    }
}

#[test]
fn the_order_of_requests_does_not_matter() {
    let expected = by_tangent_numbers(200);
    for half in [200, 3, 90, 1].into_iter().chain(1..=200) {
        assert_eq!(bernoulli(2 * half as u64).unwrap(), expected[half - 1]);
    }
}

#[test]
fn residues_match_the_whole_number() {
    let number = by_tangent_numbers(45).pop().unwrap();
    let (numerator, denominator) = number.fraction().unwrap();
    let primes = primes_up_to(9000).unwrap().into_iter().chain([65_537, 131_071, 67_108_859]);
    for p in primes.filter(|&p| residue::is_usable(90, p)) {
        assert_eq!(residue::numerator(90, &denominator, p).unwrap(), Field::new(p).residue(&numerator));
    }
}

#[test]
fn large_numerators_match_pari() {
    // numerator(bernfrac(n)) % 1000000007
    for (n, expected) in [(4002, 592700227), (10_000, 542028839), (30_030, 271792675)] {
        let number = bernoulli(n).unwrap();
        assert_eq!(Field::new(1_000_000_007).residue(&number.fraction().unwrap().0), expected);
    }
    assert_eq!(run(3900, 4002).unwrap().pop(), Some(bernoulli(4002).unwrap()));
}

#[test]
fn huge_indices_are_refused_unless_odd() {
    assert_eq!(bernoulli(1_000_000_000_000).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(bernoulli_table(5_000_000).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(bernoulli(u64::MAX).unwrap(), Number::ZERO);
}
