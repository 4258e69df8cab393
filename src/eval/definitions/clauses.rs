//! The clauses of one name, as they are typed one after another.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::eval::resolve::member::{conditions, repeated};
use crate::number::Number;
use crate::syntax::tree::{Definition, Pattern};

/// What one parameter demands of its argument.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Demand {
    Number(Number),
    SameAs(usize),
    /// A remainder, and its modulus.
    Residue(i64, i64),
}

fn demands(clause: &Definition) -> Vec<Demand> {
    let demand = |(position, pattern): (usize, &Pattern)| match (pattern, repeated(clause, position)) {
        (Pattern::Number(number), _) => Demand::Number(number.clone()),
        (_, Some(earlier)) => Demand::SameAs(earlier),
        (Pattern::Linear { factor, offset, .. }, _) => Demand::Residue(offset.rem_euclid(*factor), *factor),
        (Pattern::Name(_), _) => Demand::Residue(0, 1),
    };
    clause.parameters.iter().enumerate().map(demand).collect()
}

#[derive(Clone, Default)]
pub(in crate::eval) struct ClauseSet {
    by_age: BTreeMap<u64, Rc<Definition>>,
    /// The age of the clause that answers each kind of call.
    ages: FxHashMap<Vec<Demand>, u64>,
}

impl ClauseSet {
    /// In the order typed.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Rc<Definition>> {
        self.by_age.values()
    }

    /// Adds a clause, and says whether it took the place of any.
    ///
    /// A new general rule keeps the cases before the old one only if it builds on them and no fresh
    /// cases were typed for it. Otherwise they would be stale, and give wrong terms.
    pub fn add(&mut self, clause: &Rc<Definition>) -> bool {
        let (age, count) = (self.by_age.last_key_value().map_or(0, |(last, _)| last + 1), self.by_age.len());
        if self.iter().next().is_some_and(|earlier| earlier.parameters.len() != clause.parameters.len()) {
            *self = Self::default();
        }
        if let Some(replaced) = self.ages.insert(demands(clause), age) {
            self.by_age.remove(&replaced);
            if conditions(clause) == 0 && (replaced + 1 < age || !clause.body.mentions(&clause.name)) {
                self.by_age = self.by_age.split_off(&replaced);
                self.ages.retain(|_, kept| *kept > replaced);
            }
        }
        self.by_age.insert(age, Rc::clone(clause));
        self.by_age.len() <= count
    }
}
