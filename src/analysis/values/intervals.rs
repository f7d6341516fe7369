//! The least and greatest integer that a term can come to, in arithmetic that does not wrap.

use crate::limits::MAX_INTEGER;
use crate::program::bounds::{Bounds, interval};
use crate::program::{Set, Term, VariableId};

pub type Interval = (i64, i64);

pub const LIMIT: i64 = MAX_INTEGER as i64;

pub fn fits((low, high): Interval) -> bool {
    -LIMIT <= low && high <= LIMIT
}

pub fn clamped((low, high): Interval) -> Interval {
    (low.clamp(-LIMIT, LIMIT), high.clamp(-LIMIT, LIMIT))
}

/// The integers of L that lie in the interval.
pub fn members((low, high): Interval) -> Set {
    let (low, high) = (low.max(-LIMIT), high.min(LIMIT));
    if low > high { Set::default() } else { Set::range(low as i32, high as i32) }
}

/// Nothing if the term is never an integer. A result out of range is an error, so it is left out, and noted.
pub fn of(term: &Term, bounds: &impl Fn(VariableId) -> Bounds, overflows: &mut bool) -> Option<Interval> {
    let widened = |bounds: Bounds| bounds.integers.map(|(low, high)| (i64::from(low), i64::from(high)));
    match term {
        Term::Value(value) => widened(Bounds::of(value)),
        Term::Variable(variable) => widened(bounds(*variable)),
        Term::Function(_, arguments) => {
            arguments.iter().for_each(|argument| _ = of(argument, bounds, overflows));
            None
        }
        Term::Shifted(parts, _) => {
            parts.iter().for_each(|part| _ = of(part, bounds, overflows));
            None
        }
        Term::Arithmetic(first, rest) => {
            let first = of(first, bounds, overflows)?;
            rest.iter().try_fold(first, |left, (operator, operand)| {
                let result = interval(left, *operator, of(operand, bounds, overflows)?)?;
                *overflows |= !fits(result);
                Some(clamped(result))
            })
        }
    }
}
