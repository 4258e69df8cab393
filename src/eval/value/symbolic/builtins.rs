//! The contents of what a built-in gives for symbolic arguments, by its nature.

use super::{Contents, Operation, Trace, cannot_tell};
use crate::base::Result;
use crate::eval::value::Value;
use crate::eval::value::application::apply;
use crate::eval::value::builtin::{Builtin, Nature};
use crate::poly::{Variable, Variables};

/// Rounds in which the results of a function are fed back to it, as `foldl` does.
const ROUNDS: usize = 4;

impl Trace {
    pub(in crate::eval::value) fn builtin(&self, builtin: &Builtin, arguments: &[Value]) -> Result<Value> {
        let mut operands = arguments.to_vec();
        let all = || arguments.iter().map(Contents::of).collect::<Result<Vec<_>>>();
        let combined =
            |all: &[Contents]| all.iter().try_fold(Contents::NUMBER, |all, one| all.combined(*one));
        let x = Variables::from(Variable::X);
        let contents = match builtin.nature {
            Nature::Numeric | Nature::Polynomial | Nature::Analytic => combined(&all()?)?,
            Nature::Family => all()?.get(1).map_or(Contents::series(x, x), |point| point.as_series()),
            Nature::Rest => Contents::of(&arguments[arguments.len() - 1])?,
            Nature::Size => Contents::NUMBER,
            Nature::Table => Contents::NUMBER.in_list().in_list(),
            Nature::Matrix => Contents::any_of(&all()?).in_matrix(),
            Nature::Determinant => Contents::any_of(&all()?).in_matrix().item().item(),
            Nature::List | Nature::Map => self.items(builtin, &mut operands)?.in_list(),
            Nature::Item => self.items(builtin, &mut operands)?.or_number(),
            Nature::Series if builtin.name == "dirichlet" => {
                let inside = Contents::of(&arguments[0])?;
                Contents::series(
                    inside.variables.without(Variable::S).merged(x),
                    inside.ring.without(Variable::S).merged(x),
                )
            }
            Nature::Series if matches!(builtin.name, "coeff" | "subst") && !arguments[1].is_symbolic() => {
                let (subject, variable) = (Contents::of(&arguments[0])?, arguments[1].to_variable()?);
                let rest = subject.as_series().without(variable);
                if subject.depth > 0 {
                    return Err(cannot_tell());
                } else {
                    rest.combined(Contents::of(&arguments[2])?)?
                }
            }
            Nature::Series if builtin.name == "seq" && matches!(arguments[0], Value::Function(_)) => {
                self.items(builtin, &mut operands)?.in_list().as_series()
            }
            Nature::Series => {
                match combined(&all()?.iter().map(|one| one.as_series()).collect::<Vec<_>>())? {
                    matrix if matrix.is_matrix => return Err(cannot_tell()),
                    numbers if numbers.is_number() => Contents::series(x, x).or_number(),
                    series => series,
                }
            }
        };
        self.conclude(Operation::Builtin(builtin), &operands, contents)
    }

    /// The items that a function of lists may come to hold. What its function gives joins the operands.
    fn items(&self, builtin: &Builtin, operands: &mut Vec<Value>) -> Result<Contents> {
        let has_function = matches!(builtin.signature.split(' ').nth(1), Some("f" | "test" | "a"));
        let has_list = (0..operands.len()).any(|position| builtin.takes_list_at(position));
        let mut items = Vec::new();
        for (position, operand) in operands.iter().enumerate().skip(has_function.into()) {
            if builtin.takes_list_at(position) {
                items.push(self.operate(Operation::Item, std::slice::from_ref(operand))?);
            } else if has_function || !has_list {
                items.push(operand.clone());
            }
        }
        let mut contents = Contents::one_of(&items.iter().map(Contents::of).collect::<Result<Vec<_>>>()?)?;
        if !has_function {
            return Ok(contents);
        }
        let (function, count) = (operands[0].clone(), items.len().max(1));
        for _ in 0..ROUNDS {
            let item = self.conclude(Operation::Opaque, &items, contents)?;
            let result = apply(&function, &vec![item; count])?;
            let given = Contents::of(&result)?;
            operands.push(result.clone());
            items.push(result);
            match builtin.nature {
                Nature::Map | Nature::Series => return Ok(given),
                _ if contents.or(given) == contents => return Ok(contents),
                _ => contents = contents.or(given),
            }
        }
        Err(cannot_tell())
    }
}
