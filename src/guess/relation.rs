//! Linear relations among columns: found modulo one prime, then lifted to exact numbers.

use super::evidence::{are_enough, is_convincing};
use super::window::Window;
use crate::base::{Result, budget};
use crate::number::Number;
use crate::number::reduction::Residues;
use crate::number::special::Field;

/// A family of formulas: an endless list of columns, simplest first, of which some may sum to zero.
pub(super) trait Shape {
    /// The columns, for a view whose coefficients from its first index on are `image`.
    fn columns(&self, view: &Window, field: Field, image: &[u64]) -> impl Iterator<Item = Vec<u64>>;

    /// The terms that come before the first row, which a formula has to quote.
    fn initial(&self) -> usize {
        0
    }
}

/// Columns, by their place in the shape, and the (Gaussian) integers that they are multiplied by.
pub(super) struct Relation {
    pub terms: Vec<(usize, Number)>,
    pub spare: usize,
}

/// A relation modulo the first prime.
struct Candidate<'a, S> {
    shape: &'a S,
    /// Independent columns, then one that depends on them.
    places: Vec<usize>,
    unknowns: usize,
    spare: usize,
}

/// What `accept` makes of the convincing relation with the fewest unknowns.
pub(super) fn simplest<S: Shape, T>(
    view: &Window,
    shapes: &[S],
    mut accept: impl FnMut(&S, Relation) -> Result<Option<T>>,
) -> Result<Option<T>> {
    let Some((reduction, image)) = view.images().next() else { return Ok(None) };
    let mut remaining: Vec<&S> = shapes.iter().collect();
    // A relation that is refused comes back in larger shapes, so only a few are tried.
    for _ in 0..3 {
        let mut best: Option<Candidate<S>> = None;
        for &shape in &remaining {
            let most = best.as_ref().map_or(view.unknowns_bound, |best| best.unknowns);
            best = search(view, shape, reduction.field, &image, most)?.or(best);
        }
        let Some(best) = best else { break };
        if let Some(relation) = lift(view, &best)?
            && let Some(accepted) = accept(best.shape, relation)?
        {
            return Ok(Some(accepted));
        }
        remaining.retain(|&shape| !std::ptr::eq(shape, best.shape));
    }
    Ok(None)
}

/// The first convincing relation of this shape with fewer unknowns than `most`.
fn search<'a, S: Shape>(
    view: &Window,
    shape: &'a S,
    field: Field,
    image: &[u64],
    most: usize,
) -> Result<Option<Candidate<'a, S>>> {
    budget::look()?;
    let mut echelon = Echelon::new(field);
    let (mut places, mut columns) = (Vec::new(), Vec::<Vec<u64>>::new());
    for (place, column) in shape.columns(view, field, image).enumerate() {
        // Leading zeros give rows, but no terms to spare.
        let rows = column.len().min(image.len());
        let (unknowns, left) = (place + shape.initial(), rows.saturating_sub(place));
        if unknowns >= most || !is_convincing(view.fitted(), unknowns, left) {
            break;
        }
        let Some(factors) = echelon.express(column.clone()) else {
            places.push(place);
            columns.push(column);
            continue;
        };
        // A row in which every column used is zero would fit any factors.
        let used: Vec<_> = columns.iter().zip(&factors).filter(|&(_, &factor)| factor != 0).collect();
        let telling =
            (0..column.len()).filter(|&row| used.iter().any(|(column, _)| column[row] != 0)).count();
        let spare = left.min(telling.saturating_sub(used.len()));
        if are_enough(used.len(), spare) {
            places.push(place);
            return Ok(Some(Candidate { shape, places, unknowns, spare }));
        }
    }
    Ok(None)
}

/// What one prime says of a candidate.
enum Verdict {
    Factors(Vec<u64>),
    /// The prime makes columns dependent that are not.
    Unlucky,
    NoRelation,
}

impl<S: Shape> Candidate<'_, S> {
    fn modulo(&self, view: &Window, field: Field, image: &[u64]) -> Verdict {
        let mut echelon = Echelon::new(field);
        let columns = self.shape.columns(view, field, image).enumerate();
        let columns = columns.filter(|(place, _)| self.places.contains(place)).take(self.places.len());
        match columns.filter_map(|(_, column)| echelon.express(column)).next() {
            Some(factors) if factors.len() + 1 == self.places.len() => Verdict::Factors(factors),
            Some(_) => Verdict::Unlucky,
            None => Verdict::NoRelation,
        }
    }
}

fn lift<S: Shape>(view: &Window, candidate: &Candidate<S>) -> Result<Option<Relation>> {
    let is_real = view.fitted().iter().all(Number::is_rational);
    let mut residues = Residues::default();
    let mut primes = 0usize;
    for (reduction, image) in view.images() {
        budget::look()?;
        let field = reduction.field;
        let verdict = |image: &[u64]| candidate.modulo(view, field, image);
        let mirror = || view.image(reduction.conjugate()).map_or(Verdict::Unlucky, |image| verdict(&image));
        let (factors, mirrored) = match (verdict(&image), (!is_real).then(mirror)) {
            (Verdict::NoRelation, _) | (_, Some(Verdict::NoRelation)) => break,
            (Verdict::Factors(factors), None) => (factors.clone(), factors),
            (Verdict::Factors(factors), Some(Verdict::Factors(mirrored))) => (factors, mirrored),
            _ => continue,
        };
        let parts =
            factors.iter().zip(&mirrored).flat_map(|(&factor, &other)| reduction.parts(factor, other));
        residues.include(field, &parts.chain([field.prime - 1, 0]).collect::<Vec<_>>())?;
        primes += 1;
        if primes > 1
            && primes.is_power_of_two()
            && let Some(parts) = residues.cleared()?
        {
            let numbers = parts
                .chunks(2)
                .map(|pair| Number::from_parts(pair[0].clone().into(), pair[1].clone().into()));
            let terms = candidate.places.iter().copied().zip(numbers).filter(|(_, number)| !number.is_zero());
            return Ok(Some(Relation { terms: terms.collect(), spare: candidate.spare + view.further() }));
        }
    }
    Ok(None)
}

/// Gaussian elimination, a column at a time.
struct Echelon {
    field: Field,
    reduced: Vec<Reduced>,
}

/// A column less multiples of the reduced columns before it.
struct Reduced {
    /// The first row that is not zero.
    pivot: usize,
    pivot_inverse: u64,
    /// From the pivot to the last row that is not zero.
    entries: Vec<u64>,
    multiples: Vec<u64>,
}

impl Echelon {
    fn new(field: Field) -> Self {
        Self { field, reduced: Vec::new() }
    }

    /// The factors that give `column` from those kept so far. If there are none, it is kept too.
    fn express(&mut self, mut column: Vec<u64>) -> Option<Vec<u64>> {
        let field = self.field;
        let subtract = |target: &mut [u64], multiple: u64, source: &[u64]| {
            if multiple != 0 {
                let negated = field.sub(0, multiple);
                target
                    .iter_mut()
                    .zip(source)
                    .for_each(|(entry, &other)| *entry = field.mul_add(negated, other, *entry));
            }
        };
        let mut multiples = Vec::with_capacity(self.reduced.len());
        for earlier in &self.reduced {
            let multiple = field.mul(column[earlier.pivot], earlier.pivot_inverse);
            subtract(&mut column[earlier.pivot..], multiple, &earlier.entries);
            multiples.push(multiple);
        }
        let is_entry = |&entry: &u64| entry != 0;
        if let (Some(pivot), Some(last)) =
            (column.iter().position(is_entry), column.iter().rposition(is_entry))
        {
            let (pivot_inverse, entries) = (field.inverse(column[pivot]), column[pivot..=last].to_vec());
            self.reduced.push(Reduced { pivot, pivot_inverse, entries, multiples });
            return None;
        }
        for (place, earlier) in self.reduced.iter().enumerate().rev() {
            let multiple = multiples[place];
            subtract(&mut multiples, multiple, &earlier.multiples);
        }
        Some(multiples)
    }
}
