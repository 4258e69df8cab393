use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use num_bigint::BigInt;

use super::primes::primes_up_to;
use super::*;
use crate::base::budget::{self, Watch};
use crate::base::{ErrorKind, Result};
use crate::number::Number;

fn plain_falling(top: &Number, k: i64) -> Number {
    (0..k).fold(Number::ONE, |product, i| &product * &(top - &i.into()))
}

#[test]
fn factorials_match_running_products() {
    let (mut single, mut double) = (Number::ONE, [Number::ONE, Number::ONE]);
    for n in 1..900 {
        single = &single * &n.into();
        double[n as usize % 2] = &double[n as usize % 2] * &n.into();
        assert_eq!(factorial(n as u64).unwrap(), single);
        assert_eq!(double_factorial(n).unwrap(), double[n as usize % 2]);
    }
    let low = [0, -1, -3, -5, -7].map(|n| double_factorial(n).unwrap().to_string());
    assert_eq!(low, ["1", "1", "-1", "1/3", "-1/15"]);
    assert!(double_factorial(-2).is_err());
}

#[test]
fn binomials_are_falling_factorials_over_factorials() {
    let huge = Number::from(10).pow(30).unwrap();
    let gaussian = Number::from_parts(Number::ratio(1, 2), Number::ratio(3, 2));
    let tops = [0, 1, 7, 66, 67, 68, 128, 1000, i64::MAX, -1, -9, i64::MIN].map(Number::from);
    for top in tops.into_iter().chain([Number::ratio(-5, 6), -&huge, huge.clone(), gaussian]) {
        for k in (0..12).chain([33, 34, 64, 70]) {
            let expected = plain_falling(&top, k);
            assert_eq!(falling(&top, k as u64).unwrap(), expected);
            assert_eq!(&binomial(&top, &k.into()).unwrap() * &factorial(k as u64).unwrap(), expected);
        }
        assert_eq!(binomial(&top, &(-1).into()).unwrap(), Number::ZERO);
    }
    assert_eq!(binomial(&huge, &(&huge - &Number::ONE)).unwrap(), huge);
    assert_eq!(binomial(&(-1).into(), &huge).unwrap(), Number::ONE);
    assert!(binomial(&Number::ONE, &Number::ratio(1, 2)).is_err());
    let [whole, low, high] = [5000, 2048, 2952].map(|n| factorial(n).unwrap());
    assert_eq!(&binomial(&5000.into(), &2048.into()).unwrap() * &(&low * &high), whole);
}

#[test]
fn stirling_numbers_obey_their_recurrences() {
    for n in (0..40).chain([130]) {
        for k in 1..n + 3 {
            let [first, second] = [stirling1, stirling2]
                .map(|kind| [(n + 1, k), (n, k), (n, k - 1)].map(|(n, k)| kind(n, k).unwrap()));
            assert_eq!(first[0], &first[2] - &(&first[1] * &(n as i64).into()));
            assert_eq!(second[0], &second[2] + &(&second[1] * &(k as i64).into()));
        }
    }
    assert_eq!([stirling1(0, 0).unwrap(), stirling2(0, 0).unwrap()], [Number::ONE, Number::ONE]);
    let n = 1_000_000_000_000;
    assert_eq!(stirling2(n, n - 1).unwrap(), (BigInt::from(n) * (n - 1) / 2u8).into());
    let [next, same, less] = [(1201, 200), (1200, 200), (1200, 199)].map(|(n, k)| stirling2(n, k).unwrap());
    assert_eq!(next, &less + &(&same * &200.into()));
}

#[test]
fn the_sieve_and_the_primality_test_agree() {
    assert_eq!(primes_up_to(300_000).unwrap(), (0..=300_000).filter(|&n| is_prime(n)).collect::<Vec<_>>());
    assert_eq!(
        [1, 2, 6, 7, 10_000, 100_000].map(|n| nth_prime(n).unwrap()),
        [2, 3, 13, 17, 104_729, 1_299_709]
    );
    // Strong pseudoprimes to the first four and the first nine prime bases.
    assert!(!is_prime(3_215_031_751) && !is_prime(3_825_123_056_546_413_051));
    assert!(is_prime((1 << 61) - 1) && is_prime(u64::MAX - 58));
}

#[test]
fn factors_are_prime_and_multiply_back() {
    let mut rng = fastrand::Rng::with_seed(1);
    let hard =
        [1, u64::MAX, 4_294_967_291 * 4_294_967_279, 4_294_967_291 * 4_294_967_291, 1031 * 1031 * 1033];
    let squares = primes_up_to(3000).unwrap().into_iter().map(|p| p * p);
    for n in hard.into_iter().chain(squares).chain((0..200).map(|i| rng.u64(1..=u64::MAX >> (i % 50)))) {
        let factors = factorise(n).unwrap();
        assert!(factors.iter().all(|&(p, _)| is_prime(p)) && factors.is_sorted_by(|a, b| a.0 < b.0));
        assert_eq!(factors.iter().map(|&(p, exponent)| p.pow(exponent)).product::<u64>(), n);
    }
    for n in 1..400 {
        assert_eq!(divisors(n).unwrap(), (1..=n).filter(|d| n % d == 0).collect::<Vec<_>>());
    }
    assert!(factorise(0).is_err());
}

#[test]
fn huge_results_are_refused() {
    let n = 1_000_000_000_000;
    let failures = [
        factorial(n as u64),
        double_factorial(n + 1),
        double_factorial(i64::MIN + 1),
        binomial(&(2 * n).into(), &n.into()),
        binomial(&Number::ratio(1, 2), &n.into()),
        falling(&(-1).into(), u64::MAX),
        stirling1(n as u64, 1),
        stirling2(u64::MAX, 2),
        nth_prime(n as u64).map(|_| Number::ZERO),
    ];
    for failure in failures {
        assert_eq!(failure.unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn shared_jobs_keep_their_order_and_stop_on_an_interrupt() {
    assert_eq!(map_shared(500, true, Ok).unwrap(), (0..500).collect::<Vec<_>>());
    let interrupt = Arc::new(AtomicBool::new(false));
    let endless = |_| -> Result<()> {
        loop {
            interrupt.store(true, Ordering::Relaxed);
            budget::poll()?;
        }
    };
    let watch = Watch { interrupt: interrupt.clone(), ..Watch::default() };
    assert_eq!(
        budget::watched(watch, || map_shared(8, true, endless)).unwrap_err().kind(),
        ErrorKind::Stopped
    );
}

#[test]
fn large_values_match_pari() {
    let values = [
        (stirling1(500, 123), 591787924),
        (stirling2(500, 123), 741685873),
        (binomial(&100_000.into(), &31_234.into()), 513011111),
        (binomial(&Number::ratio(-7, 3), &200.into()), 244508831),
    ];
    for (value, numerator_residue) in values {
        assert_eq!(
            Field::new(1_000_000_007).residue(&value.unwrap().fraction().unwrap().0),
            numerator_residue
        );
    }
}

#[test]
fn kept_rows_of_stirling_numbers_match_single_ones() {
    let rng = &mut fastrand::Rng::with_seed(4);
    let (mut n, mut k) = (120, 5);
    for _ in 0..4000 {
        match rng.u8(..100) {
            0 => n = rng.u64(100..260),
            1..10 => n += 1,
            _ => k = rng.u64(2..if n % 3 == 0 { 12 } else { n }),
        }
        k = k.min(n - 1);
        let (cycles, subsets) = (stirling1(n, k).unwrap(), stirling2(n, k).unwrap());
        if rng.u8(..10) == 0 {
            assert_eq!(
                &cycles * &Number::from(-1).pow((n - k) as i64).unwrap(),
                stirling::single_cycle_number(n, k).unwrap()
            );
            assert_eq!(subsets, stirling::single_subset_number(n, k).unwrap());
        }
    }
}

#[test]
fn the_sieve_matches_trial_division() {
    for n in (1..5000).chain(100_000..106_000) {
        assert_eq!(factorise(n).unwrap(), factors::factorise_by_trial(n).unwrap());
    }
}
