//! Two picked integers that a rule only compares, with each other or with known values.

use super::picks::{Column, Picks};
use crate::asp::{self, Literal, Variables};
use crate::ground::frame::Row;
use crate::ground::plan::Limit;
use crate::ground::rules::Lit;
use crate::ground::run::{Run, Stop};
use crate::ground::store::Store;
use crate::program::{Atom, Relation, Term, VariableId};
use crate::record::Method;

pub struct Side {
    pub atom: Atom,
    pub picked: VariableId,
    column: Column,
    limits: Vec<Limit>,
}

pub struct Difference {
    pub sides: [Side; 2],
    /// On the first minus the second.
    limits: Vec<Limit>,
}

/// Integers from one to another, but for some.
struct Values {
    low: i64,
    high: i64,
    except: Vec<i64>,
}

impl Difference {
    /// The rest of the body and the difference, if the atoms at these positions make one.
    pub fn of(
        rule: &asp::Rule,
        atoms: [(usize, &Atom); 2],
        store: &mut Store<'_>,
        picks: &mut Picks,
    ) -> Option<(Vec<Literal>, Self)> {
        let (vocabulary, head) = (&store.program.vocabulary, rule.head.variables());
        let sides = |(own, atom): (usize, &Atom)| -> Vec<_> {
            let is_only_compared = |&(position, picked): &(usize, VariableId)| {
                let mut others = rule
                    .body
                    .iter()
                    .enumerate()
                    .filter(|(other, literal)| *other != own && literal.variables().contains(&picked));
                let mut arguments = atom.arguments.iter().enumerate().filter(|(other, _)| *other != position);
                !head.contains(&picked)
                    && !store.program.is_stand_in(picked)
                    && others.all(|(_, literal)| matches!(literal, Literal::Compare(..)))
                    && arguments.all(|(_, term)| !term.variables().contains(&picked) && term.is_pattern())
            };
            let variables =
                atom.arguments.iter().enumerate().filter_map(|(position, term)| Some((position, term.variable()?)));
            variables
                .filter(is_only_compared)
                .map(|(position, picked)| (picked, (atom.predicate, position, vocabulary.variable(picked).of_type)))
                .collect()
        };
        let (ones, others) = (sides(atoms[0]), sides(atoms[1]));
        ones.iter().flat_map(|&one| others.iter().map(move |&other| [one, other])).find_map(|picked| {
            let sides = [0, 1].map(|side| Side {
                atom: atoms[side].1.clone(),
                picked: picked[side].0,
                column: picked[side].1,
                limits: Vec::new(),
            });
            let others =
                rule.body.iter().enumerate().filter(|(position, _)| atoms.iter().all(|atom| atom.0 != *position));
            let found = Self { sides, limits: Vec::new() }.with_limits(others.map(|(_, literal)| literal), store)?;
            picked.iter().all(|&(_, column)| picks.covers(column, store)).then_some(found)
        })
    }

    fn with_limits<'a>(
        mut self,
        literals: impl Iterator<Item = &'a Literal>,
        store: &Store<'_>,
    ) -> Option<(Vec<Literal>, Self)> {
        let (one, other, mut rest) = (self.sides[0].picked, self.sides[1].picked, Vec::new());
        for literal in literals {
            let variables = literal.variables();
            let (limits, solved): (_, &[_]) = match (variables.contains(&one), variables.contains(&other)) {
                (false, false) => {
                    rest.push(literal.clone());
                    continue;
                }
                (true, false) => (&mut self.sides[0].limits, &[(one, false)]),
                (false, true) => (&mut self.sides[1].limits, &[(other, false)]),
                (true, true) => (&mut self.limits, &[(one, false), (other, true)]),
            };
            // An equality is a join, which is as quick as it stands.
            let Literal::Compare(left, relation, right) = literal else { return None };
            let limit = Term::isolate(solved, left, *relation, right).filter(|limit| limit.0 != Relation::Equal)?;
            let vocabulary = &store.program.vocabulary;
            let are_integers = variables.iter().all(|&variable| !vocabulary.bounds(variable).has_symbols());
            let has_names = limit.1.value().is_some_and(|value| value.as_integer().is_none());
            (are_integers && !has_names).then(|| limits.push(limit))?;
        }
        (!self.limits.is_empty()).then_some((rest, self))
    }

    /// The variables that have to be known.
    pub fn needs(&self) -> Variables {
        let limits = self.sides.iter().flat_map(|side| &side.limits).chain(&self.limits).map(|limit| &limit.1);
        let all = Term::variables_of(self.sides.iter().flat_map(|side| &side.atom.arguments).chain(limits));
        all.into_iter().filter(|&variable| self.sides.iter().all(|side| side.picked != variable)).collect()
    }

    /// Adds its literals to the body in hand. False if it cannot hold, or is a constraint that `picks` will write.
    pub fn holds(&self, is_constraint: bool, run: &mut Run<'_>, picks: &mut Picks) -> Result<bool, Stop> {
        let number = |side: &Side| {
            let others = side.atom.arguments.iter().enumerate().filter(|(position, _)| *position != side.column.1);
            picks.number(side.column, &others.map(|(_, term)| run.frame.value(term).ok()).collect::<Option<Row>>()?)
        };
        let ([Some(one), Some(other)], Some(values)) =
            (self.sides.each_ref().map(number), Values::within(&self.limits, run)?)
        else {
            return Ok(false);
        };
        let pair = [one, other];
        let (least, most) = picks.range(pair);
        let (low, high) = (values.low.max(least), values.high.min(most));
        if low > high {
            return Ok(false);
        }
        if is_constraint
            && run.body.is_empty()
            && values.except.is_empty()
            && self.sides.iter().all(|side| side.limits.is_empty())
        {
            run.store.record.note(Method::OrderedDifference);
            picks.forbid(pair, (low, high));
            return Ok(false);
        }
        run.store.record.note(Method::ReifiedDifference);
        let mut literals = picks.made(pair, &mut run.store.rules).to_vec();
        literals.extend(
            Values { low, high, ..values }.literals(run, |run, most| picks.at_most(pair, most, &mut run.store.rules)),
        );
        for (side, pick) in self.sides.iter().zip(pair) {
            let Some(values) = Values::within(&side.limits, run)? else { return Ok(false) };
            literals.extend(values.literals(run, |run, most| -picks.at_least(pick, most + 1, &mut run.store.rules)));
        }
        Ok(literals.into_iter().all(|literal| run.rest_on(literal)))
    }
}

impl Values {
    /// Nothing where a limit is undefined.
    fn within(limits: &[Limit], run: &Run<'_>) -> Result<Option<Self>, Stop> {
        let mut values = Self { low: i64::MIN / 2, high: i64::MAX / 2, except: Vec::new() };
        for (relation, term) in limits {
            // Its summands are added in 64 bits, since moving them to one side may take them out of range.
            let (mut summands, mut number) = (Vec::new(), 0);
            term.summands(false, &mut summands);
            for (summand, is_subtracted) in summands {
                let Some(value) =
                    run.defined(run.frame.value(summand), [summand])?.and_then(|value| value.as_integer())
                else {
                    return Ok(None);
                };
                number += i64::from(value) * if is_subtracted { -1 } else { 1 };
            }
            match relation {
                Relation::Unequal => values.except.push(number),
                Relation::Equal => (values.low, values.high) = (values.low.max(number), values.high.min(number)),
                Relation::Less => values.high = values.high.min(number - 1),
                Relation::AtMost => values.high = values.high.min(number),
                Relation::Greater => values.low = values.low.max(number + 1),
                Relation::AtLeast => values.low = values.low.max(number),
            }
        }
        Ok(Some(values))
    }

    /// Literals that all hold where a value is among these, given one for each "at most".
    fn literals(&self, run: &mut Run<'_>, mut at_most: impl FnMut(&mut Run<'_>, i64) -> Lit) -> Vec<Lit> {
        let mut literals = vec![at_most(run, self.high), -at_most(run, self.low - 1)];
        for &value in &self.except {
            let sides = [at_most(run, value - 1), -at_most(run, value)];
            literals.push(run.store.rules.any(&sides));
        }
        literals
    }
}
