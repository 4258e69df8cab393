//! Functions of lists. They take a series as the list of its coefficients.

use crate::base::{Error, Result, budget};
use crate::eval::value::list::{Extent, List, Misses};
use crate::eval::value::thunk::Thunk;
use crate::eval::value::total::{self, Total};
use crate::eval::{Value, apply};

table! { "lists";
    "take k list" => List(|a| take(a[0].to_count()?, &a[1])),
        "The first k items. A list may end sooner; a polynomial goes on with zeros.", "take 4 (1/(1 - 2x))", "[1, 2, 4, 8]";
    "drop k list" => Rest(|a| drop_first(a[0].to_count()?, &a[1])), "All but the first k items.", "drop 2 [1..5]", "[3, 4, 5]";
    "head list" => Item(|a| a[0].to_padded_list()?.pop()?.ok_or_else(|| empty("head"))?.force()),
        "The first item, or the constant term.", "head (3 + x)", "3";
    "tail list" => Rest(tail), "All but the first item; of a series f, (f - f(0))/x.", "tail (1 + 2x + 3x^2)", "2 + 3*x";
    "last list" => Item(|a| a[0].to_list()?.all("last item")?.pop().ok_or_else(|| empty("last item"))?.force()),
        "The last item.", "last [1..5]", "5";
    "length list" => Size(|a| Ok(crate::number::Number::from_count(a[0].to_list()?.length()?).into())),
        "The number of items.", "length [1..5]", "5";
    "reverse list" => List(|a| Ok(a[0].to_list()?.all("reverse")?.into_iter().rev().collect::<List>().into())),
        "The items from last to first.", "reverse [1..3]", "[3, 2, 1]";
    "map f list" => Map(map), "Applies f to each item.", "map (\\k -> k^2) [1..3]", "[1, 4, 9]";
    "filter test list" => List(filter), "The items that pass the test.", "filter isPrime [1..10]", "[2, 3, 5, 7]";
    "takeWhile test list" => List(take_while),
        "The items before the first that fails the test.", "takeWhile (\\k -> k^2 < 10) pos", "[1, 2, 3]";
    "zipWith f list other" => Map(zip_with),
        "Applies f to the items of two lists in step, as far as the shorter goes.", "zipWith (*) [1..3] [4..6]", "[4, 10, 18]";
    "foldl f start list" => Item(foldl), "Combines the items from the left.", "foldl (\\a b -> 10a + b) 0 [1..3]", "123";
    "foldr f end list" => Prelude, "Combines the items of a finite list from the right.", "foldr (\\a b -> a + 1/b) 2 [1, 2]", "7/5";
    "scanl f start list" => List(scanl), "The start, and each step of `foldl`.", "scanl (+) 0 [1..3]", "[0, 1, 3, 6]";
    "iterate f start" => List(iterate),
        "The endless list start, f start, f (f start), ...", "take 4 (iterate (\\k -> 2k) 1)", "[1, 2, 4, 8]";
    "repeat v" => List(|a| Ok(repeat(a[0].clone()))), "The endless list v, v, ...", "take 3 (repeat 7)", "[7, 7, 7]";
    "concat lists" => List(concat),
        "Joins lists into one, as the OEIS reads a triangle by rows. `a ++ b` joins two.", "concat [[1], [2, 3]]", "[1, 2, 3]";
    "sum list" => Item(sum), "The sum of the items. See also `sum(k = a..b, term)`.", "sum [1..100]", "5050";
    "product list" => Item(|a| total::product(a[0].to_list()?.all("product")?.iter().map(Thunk::force))),
        "The product of the items. See also `prod(k = a..b, factor)`.", "product [1..5]", "120";
    "select counts table" => List(select),
        "So many items of each row of a table.", "select [1..3] (rows (1/(1 - x - x*y)))", "[[1], [1, 1], [1, 2, 1]]";
    "nats" => Prelude, "0, 1, 2, ...", "take 3 nats", "[0, 1, 2]";
    "pos" => Prelude, "1, 2, 3, ...", "take 3 pos", "[1, 2, 3]";
    "facs" => Prelude, "The factorials.", "take 5 facs", "[1, 1, 2, 6, 24]";
    "zeros" => Prelude, "0, 0, 0, ...", "take 3 (1 : zeros)", "[1, 0, 0]";
}

fn empty(what: &str) -> Error {
    Error::new(format!("an empty list has no {what}")).with_help("test for it first, with `length`")
}

fn take(count: u64, value: &Value) -> Result<Value> {
    Ok(value.to_padded_list()?.take(count)?.into_iter().collect::<List>().into())
}

fn drop_first(count: u64, value: &Value) -> Result<Value> {
    match value.clone().settle()? {
        Value::Series(series) if !matches!(value, Value::Presented(_)) => {
            let rest = if series.is_single_row() && count > 0 {
                0.into()
            } else {
                series.drop_terms(count as i64)?
            };
            Ok(rest.in_ring(series.ring()).into())
        }
        _ => Ok(value.to_list()?.skip(count).into()),
    }
}

fn tail(arguments: &[Value]) -> Result<Value> {
    if let Value::List(list) = &arguments[0]
        && list.as_series().is_none()
        && list.clone().pop()?.is_none()
    {
        return Err(empty("tail"));
    }
    drop_first(1, &arguments[0])
}

fn map(arguments: &[Value]) -> Result<Value> {
    let function = callable(&arguments[0])?;
    Ok(arguments[1].to_list()?.map(move |item| apply(&function, &[item.force()?])).into())
}

fn callable(value: &Value) -> Result<Value> {
    match value {
        Value::Function(_)
        | Value::Series(_)
        | Value::Sequence(_)
        | Value::Presented(_)
        | Value::Constant(_) => Ok(value.clone()),
        other => Err(other
            .mismatch("a function")
            .with_help("the function comes first, as in `map (\\k -> 2k) list`")),
    }
}

fn passes(test: &Value, item: &Thunk) -> Result<bool> {
    Ok(apply(test, &[item.force()?])?.to_truth()?.holds)
}

fn filter(arguments: &[Value]) -> Result<Value> {
    let (test, mut rest) = (callable(&arguments[0])?, arguments[1].to_list()?);
    let whole = rest.clone();
    let next = move || {
        let mut misses = Misses::default();
        loop {
            let mut ahead = rest.clone();
            let Some(item) = ahead.pop()? else { return Ok(None) };
            let is_kept = passes(&test, &item)?;
            rest = ahead;
            if is_kept {
                return Ok(Some(item));
            }
            misses.count(|| rest.extent())?;
        }
    };
    Ok(List::produced(move || whole.extent(), next).into())
}

fn take_while(arguments: &[Value]) -> Result<Value> {
    let (test, mut rest, mut items) = (callable(&arguments[0])?, arguments[1].to_list()?, Vec::new());
    let mut passed = Misses::default();
    while let Some(item) = rest.pop()? {
        if !passes(&test, &item)? {
            break;
        }
        items.push(item);
        passed.count(|| rest.extent())?;
    }
    Ok(items.into_iter().collect::<List>().into())
}

fn zip(left: List, right: List, combine: impl Fn(Value, Value) -> Result<Value> + Clone + 'static) -> Value {
    let (mut rest, whole) = ((left.clone(), right.clone()), (left.clone(), right.clone()));
    let next = move || {
        let mut ahead = rest.clone();
        let Some(a) = ahead.0.pop()? else { return Ok(None) };
        let Some(b) = ahead.1.pop()? else { return Ok(None) };
        rest = ahead;
        let combine = combine.clone();
        Ok(Some(Thunk::delay(move || combine(a.force()?, b.force()?))))
    };
    let extent = move || match whole.0.extent()? {
        Extent::Finite => Ok(Extent::Finite),
        first => Ok(first.min(whole.1.extent()?)),
    };
    List::produced(extent, next).no_longer_than(&left).no_longer_than(&right).into()
}

fn zip_with(arguments: &[Value]) -> Result<Value> {
    let function = callable(&arguments[0])?;
    Ok(zip(arguments[1].to_list()?, arguments[2].to_list()?, move |a, b| apply(&function, &[a, b])))
}

fn select(arguments: &[Value]) -> Result<Value> {
    Ok(zip(arguments[0].to_list()?, arguments[1].to_padded_list()?, |count, row| {
        take(count.to_count()?, &row)
    }))
}

fn foldl(arguments: &[Value]) -> Result<Value> {
    let (function, items) = (callable(&arguments[0])?, arguments[2].to_list()?.all("end to fold up to")?);
    items.iter().try_fold(arguments[1].clone(), |so_far, item| {
        budget::poll().and_then(|()| apply(&function, &[so_far, item.force()?]))
    })
}

/// The start, and then `step` of the last value and each item.
fn scan(start: Value, items: List, step: impl Fn(Value, &Thunk) -> Result<Value> + 'static) -> Value {
    let (mut last, mut rest): (Option<Value>, List) = (None, items.clone());
    let next = move || {
        let mut ahead = rest.clone();
        let value = match &last {
            None => start.clone(),
            Some(last) => match ahead.pop()? {
                Some(item) => step(last.clone(), &item)?,
                None => return Ok(None),
            },
        };
        (last, rest) = (Some(value.clone()), ahead);
        Ok(Some(value.into()))
    };
    List::produced(move || items.extent(), next).into()
}

fn scanl(arguments: &[Value]) -> Result<Value> {
    let function = callable(&arguments[0])?;
    Ok(scan(arguments[1].clone(), arguments[2].to_list()?, move |last, item| {
        apply(&function, &[last, item.force()?])
    }))
}

fn iterate(arguments: &[Value]) -> Result<Value> {
    let (function, steps) = (callable(&arguments[0])?, List::range(0.into(), 0.into(), None));
    Ok(scan(arguments[1].clone(), steps, move |last, _| apply(&function, &[last])))
}

fn repeat(value: Value) -> Value {
    match value {
        Value::Number(number) => List::range(number, 0.into(), None).into(),
        other => List::tabulated(move |_| Ok(other.clone())).into(),
    }
}

fn concat(arguments: &[Value]) -> Result<Value> {
    let (mut lists, mut current) = (arguments[0].to_list()?, List::empty());
    let whole = lists.clone();
    let extent = move || match whole.extent()? {
        Extent::Finite => whole
            .values("end")?
            .iter()
            .try_fold(Extent::Finite, |all, list| Ok(all.max(list.to_list()?.extent()?))),
        other => Ok(other),
    };
    let next = move || {
        let mut misses = Misses::default();
        loop {
            if let Some(item) = current.pop()? {
                return Ok(Some(item));
            }
            let mut ahead = lists.clone();
            let Some(list) = ahead.pop()? else { return Ok(None) };
            (current, lists) = (list.force()?.to_list()?, ahead);
            misses.count(|| lists.extent())?;
        }
    };
    Ok(List::produced(extent, next).into())
}

fn sum(arguments: &[Value]) -> Result<Value> {
    let mut total = Total::default();
    match &arguments[0] {
        Value::List(list) => list.for_each("sum", |item| total.add(item))?,
        other => other.to_list()?.for_each("sum", |item| total.add(item))?,
    }
    total.finish()
}
