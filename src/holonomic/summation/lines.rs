//! The lines in the plane of `n` and `k` near which a term may stop being hypergeometric.

use crate::base::Result;
use crate::holonomic::hypergeometric::{past_crossing, slope};
use crate::holonomic::{N, not_holonomic};
use crate::number::Number;
use crate::poly::{Polynomial, Quotient, Variable};

/// `k = slope*n + offset`
pub(super) struct Line {
    pub slope: Number,
    pub offset: Number,
}

pub(super) struct Lines {
    k: Variable,
    pub all: Vec<Line>,
    /// Past the lines on which `n` is constant.
    pub from: i64,
}

impl Lines {
    pub fn new(k: Variable) -> Self {
        Self { k, all: Vec::new(), from: 0 }
    }

    /// Where a linear form changes its sign. With a symbol in it, it never does.
    pub fn add_form(&mut self, form: &Quotient) -> Result<()> {
        let Some(across) = slope(form, self.k).filter(|across| !across.is_zero()) else {
            self.from = self.from.max(past_crossing(form)?);
            return Ok(());
        };
        let offset = form.at(self.k, 0)?.at(N, 0)?.as_constant().filter(Number::is_real);
        if let Some((along, offset)) = slope(form, N).zip(offset) {
            let over = -&across.inverse()?;
            self.all.push(Line { slope: &along * &over, offset: &offset * &over });
        }
        Ok(())
    }

    /// Where a polynomial may be zero at whole `n` and `k`.
    pub fn add_zeros(&mut self, polynomial: &Polynomial) -> Result<()> {
        let (k, mut rest) = (self.k, polynomial.clone());
        // It is zero only where the coefficients of all powers of its symbols are.
        while let Some(symbol) = rest.variables().without(N).without(k).first() {
            let rows = rest.rows(symbol).into_iter().map(|(_, row)| row);
            rest = rows.min_by_key(|row| row.degree(k) + row.degree(N)).unwrap_or_default();
        }
        let content = rest.content(k)?;
        self.from = self.from.max(content.past_roots(N)?);
        let rest = rest.cofactor(&content)?;
        for (factor, _) in if rest.has(k) { rest.factors_or_whole()?.factors } else { Vec::new() } {
            if factor.terms().all(|(powers, _)| powers.total_degree() <= 1) && factor.is_rational() {
                self.add_form(&factor.into())?;
            } else if factor.has(N) {
                return Err(not_holonomic(
                    "a sum whose term divides by a polynomial that is not linear in both indices",
                ));
            } else {
                self.all.extend(
                    factor
                        .integer_roots(k)?
                        .into_iter()
                        .map(|root| Line { slope: Number::ZERO, offset: root.into() }),
                );
            }
        }
        Ok(())
    }
}
