//! Simple constants that agree with an estimate to many more places than they take to write.

use super::fit::Estimate;
use crate::base::Result;
use crate::number::Number;
use crate::number::irrational::Fixed;

/// The places that must be left over.
const SPARE_PLACES: i64 = 7;
const MOST_SHOWN: i64 = 15;

/// The first convergent that agrees to these places, if its digits leave so many spare.
fn simple_fraction(value: &Fixed, places: i64, spare: i64) -> Result<Option<Number>> {
    let (mut rest, mut above, mut below) =
        (value.to_number(), [Number::ZERO, Number::ONE], [Number::ONE, Number::ZERO]);
    loop {
        let whole = rest.rounded_down()?;
        for pair in [&mut above, &mut below] {
            *pair = [pair[1].clone(), &(&whole * &pair[1]) + &pair[0]];
        }
        let fraction = above[1].divide(&below[1])?;
        if (above[1].bits().saturating_sub(3) + below[1].bits().saturating_sub(3)) as f64
            * std::f64::consts::LOG10_2
            > (places - spare) as f64
        {
            return Ok(None);
        }
        if (&Fixed::of(&fraction)? - value).zero_places() >= places {
            return Ok(Some(fraction));
        }
        rest = (&rest - &whole).inverse()?;
    }
}

impl Estimate {
    /// For an exponent, which is seldom anything else.
    pub fn as_fraction(&self) -> Result<Option<Number>> {
        simple_fraction(&self.value, self.places, 3)
    }

    /// Its stable digits, or a square or fourth root of a fraction times a power of pi or of e.
    pub fn as_constant(&self) -> Result<Number> {
        let (size, e) = (self.value.abs(), Number::ONE.exp()?);
        let units = [0, 1, -1, 2, -2, 3, -3].into_iter().flat_map(|power| {
            [Number::pi().pow(power), e.pow(power)].into_iter().take(if power == 0 { 1 } else { 2 })
        });
        let units = units
            .map(|unit| unit.and_then(|unit| Ok((Fixed::of(&unit)?, unit))))
            .collect::<Result<Vec<_>>>()?;
        let significant = self.places - size.zero_places().max(0);
        for degree in [1, 2, 4] {
            let power = (1..degree).fold(size.clone(), |power, _| &power * &size);
            for (near, unit) in &units {
                let scaled = power.over(near)?;
                let (places, spare) = (
                    significant + scaled.zero_places().min(0) - 1,
                    SPARE_PLACES + 2 * scaled.zero_places().max(0),
                );
                if let Some(fraction) =
                    simple_fraction(&scaled, places, spare)?.filter(|fraction| !fraction.is_zero())
                {
                    let constant = (&fraction * unit).power(&Number::ratio(1, degree))?;
                    return Ok(if self.value < Fixed::default() { -&constant } else { constant });
                }
            }
        }
        self.value.to_number().known_to(self.places.min(MOST_SHOWN + size.zero_places().max(0)).max(0) as u32)
    }

    /// `as_constant` of its exponential.
    pub fn exponential(&self) -> Result<Number> {
        let power = self.value.exp()?;
        let digits = (self.value.to_f64() * std::f64::consts::LOG10_E).ceil() as i64;
        if digits.abs() < MOST_SHOWN.min(self.places - 2) {
            return Self { value: Fixed::of(&power)?, places: self.places - digits }.as_constant();
        }
        let scale = Number::from(10).pow(digits)?;
        Ok(&power.divide(&scale)?.known_to(self.places.min(MOST_SHOWN) as u32)? * &scale)
    }
}
