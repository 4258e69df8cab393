//! Brown's gcd in two variables modulo a prime: one variable takes values, and is interpolated.

use std::collections::BTreeMap;

use super::dense::{self, Dense};
use super::sparse::{self, SparseResidues};
use super::{Image, Pair};
use crate::base::{Limit, Result, budget};
use crate::number::special::Field;

/// For each power of the main variable, ascending, its non-zero coefficient.
type Rows<T> = Vec<(i64, T)>;

/// Up to a constant factor. With unlucky points the result is too high in the main variable.
pub(super) fn gcd(field: Field, a: Image, b: Image) -> Result<Image> {
    let degree = |image: &Image, of: fn(&Pair) -> i64| image.iter().map(|(powers, _)| of(powers)).max();
    let points = |of| degree(&a, of).max(degree(&b, of));
    let is_swapped = points(|powers| powers.first) < points(|powers| powers.second);
    let oriented = |mut image: Image| {
        if is_swapped {
            image.iter_mut().for_each(|(p, _)| *p = Pair { first: p.second, second: p.first });
            image.sort_unstable();
        }
        image
    };
    let rows = rows_gcd(field, rows(&oriented(a)), rows(&oriented(b)))?;
    let terms = |(first, row): (i64, SparseResidues)| {
        row.into_iter().map(move |(second, value)| (Pair { first, second }, value))
    };
    Ok(oriented(rows.into_iter().flat_map(terms).collect()))
}

fn rows(image: &Image) -> Rows<SparseResidues> {
    let row = |terms: &[(Pair, u64)]| {
        (terms[0].0.first, terms.iter().map(|(powers, value)| (powers.second, *value)).collect())
    };
    image.chunk_by(|a, b| a.0.first == b.0.first).map(row).collect()
}

fn rows_gcd(field: Field, a: Rows<SparseResidues>, b: Rows<SparseResidues>) -> Result<Rows<SparseResidues>> {
    let mut shortest_first: Vec<_> = a.iter().chain(&b).map(|(_, row)| row).collect();
    shortest_first.sort_by_key(|row| row.len());
    let mut content = shortest_first[0].clone();
    for &row in &shortest_first[1..] {
        if content[content.len() - 1].0 > 0 {
            content = sparse::gcd(field, content, row.clone())?;
        }
    }
    let degree = |row: &SparseResidues| row[row.len() - 1].0 as u64;
    let highest = |rows: &Rows<SparseResidues>| rows.iter().map(|(_, row)| degree(row)).max().unwrap_or(0);
    let lead = sparse::gcd(field, a[a.len() - 1].1.clone(), b[b.len() - 1].1.clone())?;
    let wanted = degree(&lead).saturating_add(highest(&a).min(highest(&b)));

    let mut newton = Interpolation::default();
    // The start differs from prime to prime, so no input is unlucky for them all.
    let mut point = field.pow(3, field.prime / 7);
    while newton.nodes.len() as u64 <= wanted.saturating_add(1) {
        point = field.add(point, 1);
        let (Some(left), Some(right)) = (at(field, &a, point)?, at(field, &b, point)?) else { continue };
        let image = sparse::gcd(field, left, right)?;
        if image[image.len() - 1].0 == 0 {
            return Ok(vec![(0, content)]);
        }
        Limit::Length.check(wanted)?;
        newton.take(field, point, &image, value_at(field, &lead, point))?;
    }
    let rows: Rows<Dense> = newton.rows.into_iter().filter(|(_, row)| !row.is_empty()).collect();
    let surplus =
        rows.iter().try_fold(Dense::new(), |common, (_, row)| dense::gcd(field, row.clone(), common))?;
    let content = dense::from_terms(&content)?;
    let restored = |(exponent, row)| {
        let primitive = dense::div_rem(field, row, &surplus)?.0;
        Ok((exponent, dense::to_terms(&dense::mul(field, &primitive, &content)?)))
    };
    rows.into_iter().map(restored).collect()
}

fn value_at(field: Field, terms: &SparseResidues, point: u64) -> u64 {
    let (mut sum, mut power, mut reached) = (0, 1, 0);
    for &(exponent, value) in terms {
        power = field.mul(power, field.pow(point, (exponent - reached) as u64));
        (sum, reached) = (field.mul_add(value, power, sum), exponent);
    }
    sum
}

/// `None` if the leading row vanishes.
fn at(field: Field, rows: &Rows<SparseResidues>, point: u64) -> Result<Option<SparseResidues>> {
    let values =
        rows.iter().map(|(exponent, row)| budget::poll().map(|()| (*exponent, value_at(field, row, point))));
    let mut terms = values.collect::<Result<SparseResidues>>()?;
    let keeps_lead = terms[terms.len() - 1].1 != 0;
    terms.retain(|(_, value)| *value != 0);
    Ok(keeps_lead.then_some(terms))
}

/// The rows that agree with the images of lowest degree so far.
#[derive(Default)]
struct Interpolation {
    degree: Option<i64>,
    /// Vanishes at the points of those images.
    nodes: Dense,
    rows: BTreeMap<i64, Dense>,
}

impl Interpolation {
    fn take(&mut self, field: Field, point: u64, monic: &SparseResidues, lead: u64) -> Result<()> {
        let degree = monic[monic.len() - 1].0;
        match self.degree {
            Some(known) if known < degree => return Ok(()),
            Some(known) if known == degree => {}
            _ => *self = Self { degree: Some(degree), nodes: vec![1], rows: BTreeMap::new() },
        }
        for (exponent, _) in monic {
            self.rows.entry(*exponent).or_default();
        }
        let inverse = field.inverse(dense::value_at(field, &self.nodes, point));
        for (exponent, row) in &mut self.rows {
            budget::poll()?;
            let value = monic.binary_search_by_key(exponent, |term| term.0).map_or(0, |at| monic[at].1);
            let gap = field.sub(field.mul(value, lead), dense::value_at(field, row, point));
            dense::add_multiple(field, row, field.mul(gap, inverse), &self.nodes);
        }
        self.nodes = dense::mul(field, &[field.sub(0, point), 1], &self.nodes)?;
        Ok(())
    }
}
