//! Linked definitions and results, and all that keeps their values alive.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::statements::Global;
use crate::base::stack;
use crate::eval::Value;
use crate::eval::interpret::environment::Environment;

/// Definitions that mention one another, or a question. Dropping it frees its values, cycles and all.
pub(super) struct Unit {
    pub environment: Environment,
    pub globals: Vec<Rc<Global>>,
    pub uses: Vec<Rc<Unit>>,
}

/// The value of an expression.
pub(crate) struct LastResult {
    pub value: Value,
    pub(super) text: String,
    pub(super) unit: Unit,
    /// The result that it mentions as `it`.
    pub(super) before: Option<Rc<LastResult>>,
}

impl Drop for Unit {
    fn drop(&mut self) {
        self.environment.root().dismantle();
        stack::drop_link((std::mem::take(&mut self.globals), std::mem::take(&mut self.uses)));
    }
}

impl Drop for LastResult {
    fn drop(&mut self) {
        stack::drop_link(self.before.take());
    }
}

impl LastResult {
    /// Runs `work`, which reads the value. What it evaluates on the way may raise caveats.
    pub fn reading<T>(&self, work: impl FnOnce(&Value) -> T) -> T {
        self.unit.environment.root().recording(|| work(&self.value))
    }

    /// Those of the expression, and of all that it was made from.
    pub fn caveats(&self) -> Vec<String> {
        let mut caveats = Vec::new();
        if !crate::base::Caveats::any_raised() {
            return caveats;
        }
        let (mut results, mut seen) = (vec![self], FxHashSet::default());
        while let Some(result) = results.pop() {
            results.extend(result.before.as_deref());
            let mut units = vec![&result.unit];
            while let Some(unit) = units.pop() {
                if seen.insert(std::ptr::from_ref(unit)) {
                    caveats.extend(unit.environment.root().caveats.to_vec());
                    units.extend(unit.uses.iter().map(Rc::as_ref));
                    results.extend(
                        unit.globals.iter().flat_map(|global| global.statements.results()).map(Rc::as_ref),
                    );
                }
            }
        }
        caveats.sort();
        caveats.dedup();
        caveats
    }
}
