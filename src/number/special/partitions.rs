//! Partition numbers: a table for small ones, and Rademacher's series beyond.

use std::cell::RefCell;

use num_bigint::BigInt;

use crate::base::{Result, budget};
use crate::number::{Number, irrational};

const TABULATED: u64 = 5_000;

/// By Euler's pentagonal number theorem.
fn tabulated(n: usize) -> Result<Number> {
    thread_local! {
        static KNOWN: RefCell<Vec<BigInt>> = RefCell::new(vec![1.into()]);
    }
    KNOWN.with_borrow_mut(|known| {
        for m in known.len()..=n {
            budget::poll()?;
            let mut sum = BigInt::ZERO;
            let lags = (1..).flat_map(|k: usize| [(k, k * (3 * k - 1) / 2), (k, k * (3 * k + 1) / 2)]);
            for (k, lag) in lags.take_while(|(_, lag)| *lag <= m) {
                sum = if k % 2 == 1 { sum + &known[m - lag] } else { sum - &known[m - lag] };
            }
            known.push(sum);
        }
        Ok(known[n].clone().into())
    })
}

pub(crate) fn partitions(n: u64) -> Result<Number> {
    if n <= TABULATED { tabulated(n as usize) } else { irrational::partition_number(n) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_agrees_with_the_recurrence() {
        for n in (2..40).chain([721, 4_999, 5_001, 6_250]) {
            assert_eq!(irrational::partition_number(n).unwrap(), tabulated(n as usize).unwrap(), "{n}");
        }
    }
}
