//! Decimal literals, read exactly.

use super::{Number, integer};
use crate::base::{Error, Limit, Result};

impl Number {
    /// Reads `12`, `0.25` or `1.5e-3`, without a sign.
    pub(crate) fn from_literal(text: &str) -> Result<Number> {
        let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
        if text.len() < 19 && is_digits(text) {
            return Ok(text.bytes().fold(0, |value, digit| value * 10 + i64::from(digit - b'0')).into());
        }
        let malformed = || Error::new("this is not a number");
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let size = exponent.strip_prefix(['+', '-', '−']).unwrap_or(exponent);
        let digits = [whole, fraction].concat();
        if !is_digits(size) || !is_digits(&digits) {
            return Err(malformed());
        }
        let size: i64 = size.parse().map_err(|_| Limit::Digits.exceeded())?;
        Limit::Digits.check(size as u64 + digits.len() as u64)?;
        let shift = if exponent.starts_with(['-', '−']) { -size } else { size };
        let mantissa = Number::from(integer::from_decimal(&digits).ok_or_else(malformed)?);
        Ok(&mantissa * &Number::from(10).pow(shift.saturating_sub(fraction.len() as i64))?)
    }
}
