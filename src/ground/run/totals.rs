//! Gathers the instances of a total.

use std::cmp::Ordering;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::{Run, Stop, out_of_range};
use crate::diagnostic::{Code, Problem};
use crate::ground::frame::Row;
use crate::ground::plan::{Part, Totalling};
use crate::ground::rules::{FALSE, Lit, TRUE};
use crate::ground::tally::{Ladder, Sum, Tally};
use crate::limits::MAX_INTEGER;
use crate::program::{Extreme, Relation, Term, VariableId};
use crate::rules::Function;
use crate::value::Value;

impl Run<'_> {
    /// A literal that holds where the total meets the guards.
    pub(super) fn meeting(&mut self, totalling: &Totalling, guards: &[(Relation, Value)]) -> Result<Lit, Stop> {
        self.with_tally(totalling, |run, tally| Ok(tally.meeting(guards, run.frame.order, &mut run.store.output.rules)))
    }

    /// Each value of the variable's type that the total can have, with the literal that says so.
    pub(super) fn outcomes(&mut self, totalling: &Totalling, variable: VariableId) -> Result<Vec<(Value, Lit)>, Stop> {
        let program = self.store.program;
        let fits = |value: &Value| program.is_stand_in(variable) || program.vocabulary.values(variable).contains(value);
        self.with_tally(totalling, |run, tally| {
            let mut outcomes = Vec::new();
            match tally {
                Tally::Sum(sum) => {
                    if sum.least.abs().max(sum.most.abs()) > MAX_INTEGER.into() {
                        return Err(run.too_heavy());
                    }
                    let values = sum.values(|| run.tick())?;
                    for (position, &value) in
                        values.iter().enumerate().filter(|(_, value)| fits(&Value::Integer(**value as i32)))
                    {
                        run.tick()?;
                        let last = values.get(position + 1).map_or(value, |next| next - 1);
                        let [reached, passed] =
                            [value, last + 1].map(|value| sum.at_least(value, &mut run.store.output.rules));
                        outcomes.push((Value::Integer(value as i32), run.bracketed([reached, -passed])));
                    }
                }
                Tally::Ladder(ladder) => {
                    let mut before = FALSE;
                    for (value, reached) in ladder.outcomes() {
                        if fits(value) {
                            outcomes.push((value.clone(), run.bracketed([reached, -before])));
                        }
                        before = reached;
                    }
                }
            }
            Ok(outcomes)
        })
    }

    fn bracketed(&mut self, ends: [Lit; 2]) -> Lit {
        let literal = self.store.output.rules.all(&ends);
        if literal.abs() != TRUE {
            self.store.output.brackets.entry(literal).or_insert(ends);
        }
        literal
    }

    fn too_heavy(&self) -> Stop {
        out_of_range(self.origin, "a total", "can be").into()
    }

    fn with_tally<T>(
        &mut self,
        totalling: &Totalling,
        read: impl FnOnce(&mut Self, &mut Tally) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let key = totalling.memo.as_ref().map(|(number, needs)| {
            (*number, needs.iter().map(|&variable| self.frame.of(variable).clone()).collect::<Row>())
        });
        let known = key.as_ref().and_then(|key| self.memos.remove(key));
        let mut tally = known.map_or_else(|| self.tally(totalling), Ok)?;
        let result = read(self, &mut tally);
        self.memos.extend(key.map(|key| (key, tally)));
        result
    }

    pub fn tally(&mut self, totalling: &Totalling) -> Result<Tally, Stop> {
        // While a loop's atoms are being found, its total is as high as it may get.
        let is_hopeful = totalling.is_recursive && self.store.is_growing;
        let is_extreme = totalling.function != Function::Sum;
        let parts = totalling
            .parts
            .iter()
            .map(|part| self.weights(part, is_extreme, is_hopeful))
            .collect::<Result<Vec<_>, _>>()?;
        match &totalling.function {
            Function::Sum => self.sum(&totalling.parts, parts, is_hopeful).map(Tally::Sum),
            Function::Extreme(extreme, default) => {
                self.ladder(*extreme, parts.concat(), default.as_ref()).map(Tally::Ladder)
            }
        }
    }

    /// For each different key, its weight and the literal that it rests on. An extreme does not mind repeats.
    fn weights(&mut self, part: &Part, is_extreme: bool, is_hopeful: bool) -> Result<Vec<(Value, Lit)>, Stop> {
        let (mark, mut distinct) = (self.body.len(), Vec::new());
        let mut by_key = IndexMap::<Row, (Value, SmallVec<[Lit; 2]>), FxBuildHasher>::default();
        self.locals(&part.loops, &mut |run| {
            let Some(weight) = run.defined(run.frame.value(&part.weight), [&part.weight])? else { return Ok(()) };
            let literal = if is_hopeful { TRUE } else { run.store.output.rules.all(&run.body[mark..]) };
            if part.loops.is_distinct || is_extreme {
                distinct.push((weight, literal));
            } else if let Some(key) = run.defined(run.frame.row(&part.key), &part.key)? {
                by_key.entry(key).or_insert_with(|| (weight, SmallVec::new())).1.push(literal);
            }
            Ok(())
        })?;
        distinct.extend(by_key.into_values().map(|(weight, ways)| (weight, self.store.output.rules.any(&ways))));
        Ok(distinct)
    }

    fn sum(&mut self, parts: &[Part], weights: Vec<Vec<(Value, Lit)>>, is_hopeful: bool) -> Result<Sum, Stop> {
        let (mut certain, mut terms, mut magnitude) = (0, Vec::new(), 0_i64);
        for (part, weights) in parts.iter().zip(weights) {
            let (mut least, mut most) = (0_i64, 0_i64);
            let weights =
                || weights.iter().filter_map(|(weight, literal)| Some((*literal, i64::from(weight.as_integer()?))));
            for (literal, weight) in weights() {
                least += if literal == TRUE { weight } else { weight.min(0) };
                most += if literal == TRUE { weight } else { weight.max(0) };
            }
            let factor = i64::from(part.factor);
            magnitude =
                magnitude.saturating_add(weights().map(|term| term.1.abs()).sum::<i64>().saturating_mul(factor.abs()));
            if least.abs().max(most.abs()).saturating_mul(factor.abs().max(1)) > MAX_INTEGER.into()
                || magnitude > i64::MAX / 4
            {
                let is_decided = least == most && !is_hopeful && factor == 1;
                return Err(if is_decided {
                    out_of_range(self.origin, &format!("a total of {most}"), "is").into()
                } else {
                    self.too_heavy()
                });
            }
            for (literal, weight) in weights() {
                if literal == TRUE { certain += factor * weight } else { terms.push((literal, factor * weight)) }
            }
        }
        Ok(Sum::new(certain, terms))
    }

    fn ladder(
        &mut self,
        extreme: Extreme,
        mut values: Vec<(Value, Lit)>,
        default: Option<&Term>,
    ) -> Result<Ladder, Stop> {
        let default = default.map(|term| self.defined(self.frame.value(term), [term])).transpose()?.flatten();
        let order = self.frame.order;
        let ranked: Vec<_> = values
            .iter()
            .map(|entry| &entry.0)
            .filter(|value| order.ranks(value))
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .collect();
        let others = ranked.iter().copied().chain(values.first().map(|entry| &entry.0));
        let mut pairs = others.flat_map(|one| values.iter().map(move |other| (one, &other.0)));
        if let Some((one, other)) = pairs.find(|(one, other)| order.compare(one, other).is_none()) {
            let message = format!("`{}` meets `{one}` and `{other}`, which cannot be ordered", extreme.word());
            return Err(Problem::new(Code::UndefinedTerm, self.origin, message)
                .help("give its term a type of only integers, only names, or one ordered type")
                .into());
        }
        let by_rank = |one: &(Value, Lit), other: &(Value, Lit)| {
            let ordering = order.compare(&one.0, &other.0).unwrap_or(Ordering::Equal);
            if extreme == Extreme::Min { ordering } else { ordering.reverse() }
        };
        if let Some(certain) =
            values.iter().filter(|entry| entry.1 == TRUE).min_by(|one, other| by_rank(one, other)).cloned()
        {
            values.retain(|entry| by_rank(entry, &certain).is_le());
        }
        values.sort_by(by_rank);
        let (mut rungs, mut reached) = (Vec::new(), FALSE);
        for alike in values.chunk_by(|one, other| one.0 == other.0) {
            if reached == TRUE {
                break;
            }
            let ways: Vec<_> = alike.iter().map(|entry| entry.1).chain([reached]).collect();
            reached = self.store.output.rules.any(&ways);
            rungs.push((alike[0].0.clone(), reached));
        }
        Ok(Ladder { rungs, default })
    }
}
