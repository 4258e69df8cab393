//! What a function remembers of its calls on numbers, and how a deep recursion is taken in stages.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::{Error, Limit, Result, Signal};
use crate::eval::value::Value;
use crate::eval::value::thunk::Thunk;
use crate::number::Number;
use crate::poly::Variables;

/// Calls of one function inside one another, after which one that has stepped down is postponed.
const STAGE: u32 = 256;
/// The dense table takes an index that leaves no larger gap than this beyond its own size.
const GAP: usize = 64;

/// The arguments of a call, where all are numbers.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Key {
    One(i64),
    Two(i64, i64),
    /// Each with the ring that it is a constant of.
    Other(Rc<[(Number, Variables)]>),
}

impl Key {
    #[inline]
    pub fn of(arguments: &[Thunk]) -> Option<Self> {
        let word = |argument: &Thunk| {
            if let Thunk::Ready(Value::Number(number)) = argument { number.to_i64() } else { None }
        };
        match arguments {
            [a] if let Some(a) = word(a) => Some(Self::One(a)),
            [a, b] if let (Some(a), Some(b)) = (word(a), word(b)) => Some(Self::Two(a, b)),
            _ => Self::of_others(arguments),
        }
    }

    fn of_others(arguments: &[Thunk]) -> Option<Self> {
        let number = |argument: &Thunk| match argument.peek()? {
            Value::Number(number) => Some((number, Variables::NONE)),
            Value::Constant(constant) => Some((*constant).clone()),
            _ => None,
        };
        let numbers: Rc<[_]> = arguments.iter().map(number).collect::<Option<_>>()?;
        let word = |(number, ring): &(Number, Variables)| number.to_i64().filter(|_| ring.is_empty());
        Some(match &numbers[..] {
            [a] if let Some(a) = word(a) => Self::One(a),
            [a, b] if let (Some(a), Some(b)) = (word(a), word(b)) => Self::Two(a, b),
            _ => Self::Other(numbers),
        })
    }

    fn arguments(&self) -> Vec<Value> {
        match self {
            Self::One(a) => vec![(*a).into()],
            Self::Two(a, b) => vec![(*a).into(), (*b).into()],
            Self::Other(all) => {
                all.iter().map(|(number, ring)| Value::from(number.clone()).in_ring(*ring)).collect()
            }
        }
    }

    /// Whether some argument has fallen to a whole number that is not below `floor`, and no earlier one has risen.
    fn is_below(&self, other: &Key, floor: i64) -> bool {
        let words = |key: &Key| key.arguments().into_iter().map(|argument| argument.plain_number()?.to_i64());
        let first_change = words(self).zip(words(other)).find(|(own, other)| own != other);
        matches!(first_change, Some((Some(own), Some(other))) if (floor..other).contains(&own))
    }
}

#[derive(Default)]
pub(super) struct Memo {
    /// The results for one argument from 0 up.
    dense: RefCell<Vec<Option<Value>>>,
    /// The same for two: for each first argument, a second one and the results from there up.
    rows: RefCell<Vec<(i64, Vec<Option<Value>>)>>,
    sparse: RefCell<FxHashMap<Key, Value>>,
    /// How many terms were computed without those before them.
    pub leaps: Cell<u32>,
    /// Every term from the last case up to this one is known.
    pub filled_through: Cell<Option<i64>>,
    /// The calls that are under way.
    depth: Cell<u32>,
    /// The outermost of them.
    outermost: RefCell<Option<Key>>,
    postponed: Cell<Option<Key>>,
}

impl Memo {
    pub fn forget(&self) {
        drop((self.dense.take(), self.rows.take(), self.sparse.take(), self.filled_through.take()));
    }

    pub fn is_idle(&self) -> bool {
        self.depth.get() == 0
    }

    pub fn dense_length(&self) -> i64 {
        self.dense.borrow().len() as i64
    }

    #[inline]
    fn read<T>(&self, key: &Key, look: impl Fn(&Value) -> Option<T>) -> Option<T> {
        match *key {
            Key::One(index) if let Some(Some(value)) = self.dense.borrow().get(index as usize) => {
                return look(value);
            }
            Key::Two(row, column)
                if let Some((first, row)) = self.rows.borrow().get(row as usize)
                    && let Some(Some(value)) = row.get(column.wrapping_sub(*first) as usize) =>
            {
                return look(value);
            }
            _ => {}
        }
        let sparse = self.sparse.borrow();
        if sparse.is_empty() { None } else { look(sparse.get(key)?) }
    }

    #[inline]
    pub fn get(&self, key: &Key) -> Option<Value> {
        self.read(key, |value| Some(value.clone()))
    }

    /// The result for these arguments, if it is known and a word.
    #[inline]
    pub fn word(&self, arguments: &[i64]) -> Option<i64> {
        let as_word = |value: &Value| if let Value::Number(number) = value { number.to_i64() } else { None };
        match *arguments {
            [index] => self.read(&Key::One(index), as_word),
            [a, b] => self.read(&Key::Two(a, b), as_word),
            _ => None,
        }
    }

    #[inline]
    pub fn insert(&self, key: Key, value: Value) {
        match key {
            Key::One(index) if let Some(entry) = entry(&mut self.dense.borrow_mut(), index) => {
                *entry = Some(value)
            }
            Key::Two(row, column) if let Some((first, row)) = entry(&mut self.rows.borrow_mut(), row) => {
                if row.is_empty() {
                    *first = column;
                }
                match column.checked_sub(*first).and_then(|place| entry(row, place)) {
                    Some(entry) => *entry = Some(value),
                    None => drop(self.sparse.borrow_mut().insert(key, value)),
                }
            }
            _ => drop(self.sparse.borrow_mut().insert(key, value)),
        }
    }

    /// Computes and remembers a call that is not known yet.
    ///
    /// A recursion that steps down towards `floor` does not pile up: a call far below the outermost is
    /// made first, by itself, and the calls above it are then made again.
    #[inline]
    pub fn compute(
        &self,
        key: Key,
        arguments: &[Thunk],
        floor: i64,
        run: impl Fn(&[Thunk]) -> Result<Value>,
    ) -> Result<Value> {
        let depth = self.depth.get();
        if depth == 0 {
            self.outermost.replace(Some(key.clone()));
        } else if depth.is_multiple_of(STAGE)
            && self.outermost.borrow().as_ref().is_some_and(|top| key.is_below(top, floor))
        {
            self.postponed.set(Some(key));
            return Err(Error::signal(Signal::Postponed));
        }
        let _leave = scopeguard::guard(self.depth.replace(depth + 1), |depth| self.depth.set(depth));
        match run(arguments) {
            Ok(value) => {
                self.insert(key, value.clone());
                Ok(value)
            }
            Err(error) if depth == 0 => self.in_stages(key, error, &run),
            failure => failure,
        }
    }

    #[cold]
    fn in_stages(
        &self,
        mut key: Key,
        error: Error,
        run: &dyn Fn(&[Thunk]) -> Result<Value>,
    ) -> Result<Value> {
        let (mut waiting, mut outcome) = (Vec::new(), Err::<Value, _>(error));
        loop {
            key = match (outcome, self.postponed.take()) {
                (Ok(value), _) => {
                    self.insert(key, value.clone());
                    let Some(above) = waiting.pop() else { return Ok(value) };
                    above
                }
                (Err(error), Some(below)) if error.is_signal(Signal::Postponed) => {
                    waiting.push(key);
                    Limit::Length.check(waiting.len() as u64 * u64::from(STAGE))?;
                    below
                }
                (failure, _) => return failure,
            };
            self.outermost.replace(Some(key.clone()));
            outcome = run(&key.arguments().into_iter().map(Thunk::Ready).collect::<Vec<_>>());
        }
    }
}

/// Its place in a dense table, unless that would leave a large gap.
#[inline]
fn entry<T: Default>(table: &mut Vec<T>, index: i64) -> Option<&mut T> {
    let index = usize::try_from(index).ok().filter(|index| *index <= table.len() + GAP)?;
    table.resize_with(table.len().max(index + 1), T::default);
    table.get_mut(index)
}
