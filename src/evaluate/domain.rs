//! The values to try for a variable that no atom or equation binds.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::bindings::Bindings;
use super::goal::Goal;
use crate::program::bounds::Bounds;
use crate::program::{Relation, Set, Term, VariableId, Vocabulary};
use crate::value::Value;

/// A type with more members than this is listed only where nothing else will do.
pub const WIDE: u64 = 10_000;

/// A term that is linear in a variable, and how it must stand to another.
type Bound<'g> = (VariableId, &'g Term, Relation, &'g Term);

pub fn is_wide(vocabulary: &Vocabulary, variable: VariableId) -> bool {
    vocabulary.type_of(variable).is_unlisted || vocabulary.values(variable).len() > WIDE
}

/// The variable's values that the comparisons among the goals leave.
pub fn narrowed<'a>(bindings: &Bindings<'a>, variable: VariableId, goals: &[Goal<'_>]) -> Cow<'a, Set> {
    let mut domains = Domains { bindings, narrowed: FxHashMap::default() };
    let bounds = bounds(bindings, goals);
    bounds.iter().filter(|bound| bound.0 == variable).for_each(|bound| _ = domains.narrow(bound));
    // Bounds propagation, as in `0 < X < Y < 9`. A cycle could go on for long, and a chain needs no more rounds.
    for _ in 0..bounds.len() {
        if domains.of(variable).len() <= WIDE || bounds.iter().filter(|bound| domains.narrow(bound)).count() == 0 {
            break;
        }
    }
    domains.narrowed.remove(&variable).map_or(Cow::Borrowed(bindings.vocabulary.values(variable)), Cow::Owned)
}

fn bounds<'g>(bindings: &Bindings<'_>, goals: &[Goal<'g>]) -> Vec<Bound<'g>> {
    let mut bounds = Vec::new();
    for goal in goals {
        let Some(literal) = goal.formula.literal() else { continue };
        let Some((left, relation, right)) = literal.compared() else { continue };
        let relation = if goal.wanted { relation } else { relation.opposite() };
        for (term, relation, other) in [(left, relation, right), (right, relation.mirrored(), left)] {
            if let Some(linear) = term.linear().filter(|linear| !bindings.has(linear.variable))
                && (goal.wanted || literal.is_total(bindings.vocabulary))
            {
                bounds.push((linear.variable, term, relation, other));
            }
        }
    }
    bounds
}

struct Domains<'d> {
    bindings: &'d Bindings<'d>,
    narrowed: FxHashMap<VariableId, Set>,
}

impl Domains<'_> {
    fn of(&self, variable: VariableId) -> &Set {
        self.narrowed.get(&variable).unwrap_or_else(|| self.bindings.vocabulary.values(variable))
    }

    /// Says whether the variable lost any values.
    fn narrow(&mut self, &(variable, term, relation, other): &Bound<'_>) -> bool {
        let bounds = |id: VariableId| self.bindings.get(id).map_or_else(|| self.of(id).bounds(), Bounds::of);
        let Some(allowed) = other.bounds(&bounds, &mut Default::default()).standing_in(relation) else { return false };
        let before = self.of(variable).len();
        term.preimage(&allowed, &mut |_, kept| {
            let kept = self.of(variable).intersection(&kept);
            self.narrowed.insert(variable, kept);
        });
        self.of(variable).len() < before
    }
}

/// Some member, even of a set that cannot be listed.
pub fn any_member(set: &Set) -> Option<Value> {
    let unlisted = set.unlisted();
    // There are more candidates of each kind than names that are left out.
    let mut names = (0..=unlisted.except.len())
        .flat_map(|number| [format!("any {number}"), format!("{:04}-01-01", number % 10_000)])
        .map(|text| Value::name(&text));
    let term = || {
        let shape = set.shapes().first()?;
        Some(Value::function(shape.name.clone(), shape.arguments.iter().map(any_member).collect::<Option<_>>()?))
    };
    let integer = set.first_from(0).or_else(|| set.last_up_to(0)).map(Value::Integer);
    integer.or_else(|| set.symbols().first().cloned()).or_else(|| names.find(|it| unlisted.contains(it))).or_else(term)
}
