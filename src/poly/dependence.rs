//! Linear dependence among sparse vectors of quotients.

use std::collections::BTreeMap;

use super::Quotient;
use crate::base::{Result, budget};

/// The entries that are not zero, by their places.
pub(crate) type Vector<K> = BTreeMap<K, Quotient>;

pub(crate) fn add_entry<K: Ord>(vector: &mut Vector<K>, place: K, value: Quotient) -> Result<()> {
    let sum = match vector.remove(&place) {
        Some(earlier) => earlier.add(&value)?,
        None => value,
    };
    vector.extend((!sum.is_zero()).then_some((place, sum)));
    Ok(())
}

pub(crate) fn add_multiple<K: Ord + Clone>(
    vector: &mut Vector<K>,
    factor: &Quotient,
    other: &Vector<K>,
) -> Result<()> {
    other.iter().try_for_each(|(place, value)| add_entry(vector, place.clone(), value.mul(factor)?))
}

/// Vectors in echelon form, each by its highest place, with the combination that made it.
pub(crate) struct Echelon<K> {
    rows: BTreeMap<K, (Vector<K>, Vector<usize>)>,
    count: usize,
}

impl<K: Ord + Clone> Echelon<K> {
    pub fn new() -> Self {
        Self { rows: BTreeMap::new(), count: 0 }
    }

    /// Takes the next vector. If it depends on the earlier ones, gives a factor for each, the last of them 1,
    /// with which they add up to zero.
    pub fn insert(&mut self, mut vector: Vector<K>) -> Result<Option<Vec<Quotient>>> {
        let mut combination = Vector::from([(self.count, Quotient::from(1))]);
        self.count += 1;
        while let Some((place, entry)) = vector.pop_last() {
            budget::look()?;
            if entry.vanishes()? {
                continue;
            }
            let Some((row, made_from)) = self.rows.get(&place) else {
                let (mut row, mut made_from, factor) = (Vector::new(), Vector::new(), entry.pow(-1)?.neg());
                add_multiple(&mut row, &factor, &vector)?;
                add_multiple(&mut made_from, &factor, &combination)?;
                self.rows.insert(place, (row, made_from));
                return Ok(None);
            };
            add_multiple(&mut vector, &entry, row)?;
            add_multiple(&mut combination, &entry, made_from)?;
        }
        Ok(Some(
            (0..self.count).map(|place| combination.remove(&place).unwrap_or_else(|| 0.into())).collect(),
        ))
    }
}

pub(crate) fn dense_vector(entries: impl IntoIterator<Item = Quotient>) -> Vector<usize> {
    entries.into_iter().enumerate().filter(|(_, entry)| !entry.is_zero()).collect()
}

/// Factors with which the vectors add up to the target.
pub(crate) fn combination<K: Ord + Clone>(
    vectors: Vec<Vector<K>>,
    target: Vector<K>,
) -> Result<Option<Vec<Quotient>>> {
    let (mut echelon, count) = (Echelon::new(), vectors.len());
    vectors.into_iter().try_for_each(|vector| echelon.insert(vector).map(drop))?;
    Ok(echelon.insert(target)?.map(|factors| factors[..count].iter().map(Quotient::neg).collect()))
}
