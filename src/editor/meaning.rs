//! Decides whether a program means the same after a renaming.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::analysis::{Analysis, Class};
use super::totals::{for_each_literal, totals};
use crate::check::Entity;
use crate::program::{Claim, Measure, Set};
use crate::source::Span;
use crate::value::{Name, Value};

impl Analysis {
    /// Which mentions name the same thing, and what kind of thing.
    pub fn pattern(&self) -> Vec<(usize, Class)> {
        let mut entities = IndexSet::new();
        self.mentions
            .iter()
            .map(|mention| (entities.insert_full(&mention.entity).0, Class::of(&mention.entity)))
            .collect()
    }

    /// A place that orders names by their spelling, and a name that sorts between the old one and the new.
    pub fn reordered(&self, old: &Name, new: &Name) -> Option<(Span, Value)> {
        let (vocabulary, value) = (&self.program.vocabulary, Value::Name(old.clone()));
        if vocabulary.order.ranks(&value) {
            return None;
        }
        let lies_between = |other: &Value| {
            matches!(other, Value::Name(name) if name != old && old.cmp(name) != new.cmp(name))
                && !vocabulary.order.ranks(other)
        };
        let between: IndexSet<_> = self.values().filter(lies_between).collect();
        let passed = |ours: &Set, others: &Set| {
            ours.contains(&value).then(|| between.iter().find(|name| others.contains(name)).cloned())?
        };
        let mut found = None;
        for_each_literal(&self.program, &mut |literal| {
            let (left, relation, right) = match &literal.claim {
                Claim::Comparison(comparison) => &**comparison,
                Claim::Measured(measured) => &measured.comparison,
                Claim::Atom(_) => return,
            };
            if found.is_none() && relation.orders() {
                let [left, right] = [left, right].map(|side| vocabulary.image(side));
                found = passed(&left, &right).or_else(|| passed(&right, &left)).map(|name| (literal.span, name));
            }
        });
        found.or_else(|| {
            totals(&self.program).into_iter().find_map(|total| {
                let Measure::Extreme { term, .. } = &total.measure else { return None };
                let values = vocabulary.image(term);
                Some((total.span, passed(&values, &values)?))
            })
        })
    }

    /// Every value that the text or a table gives, some of them often.
    fn values(&self) -> impl Iterator<Item = Value> {
        let written = self.mentions.iter().filter_map(|mention| match &mention.entity {
            Entity::Symbol(name) => Some(Value::Name(name.clone())),
            _ => None,
        });
        let members = self.program.vocabulary.types.iter().flat_map(|declared| declared.members.symbols());
        let arguments = self.program.facts.iter().flat_map(|facts| facts.rows.rows().flatten());
        // Shifting makes dates that stand nowhere.
        let dates = ["0001-01-01", "9999-12-31"].map(Value::name);
        written.chain(members.chain(arguments).cloned()).chain(dates)
    }

    /// Whether the types and the facts are those of the renamed program, but for the name. Cells are not renamed.
    pub fn has_same_data(&self, renamed: &Self, old: &Name, new: &Name) -> bool {
        if self.texts().count() == self.files.len() {
            return true;
        }
        let (before, after) = (&self.program, &renamed.program);
        let swap = |values: &[Value]| values.iter().map(|value| swapped(value, old, new)).collect::<Vec<_>>();
        let [ours, theirs] =
            [before, after].map(|program| program.vocabulary.types.iter().filter(|known| known.name.is_some()));
        let same_types = ours.zip(theirs).all(|(one, other)| {
            one.members.len() == other.members.len()
                && swap(one.members.symbols()).iter().all(|member| other.members.contains(member))
        });
        same_types
            && before.facts.iter().zip(&after.facts).all(|(one, other)| {
                let rows: FxHashSet<_> = other.rows.rows().collect();
                one.rows.len() == other.rows.len() && one.rows.rows().all(|row| rows.contains(&swap(row)[..]))
            })
    }
}

/// Each of the two names in place of the other.
fn swapped(value: &Value, old: &Name, new: &Name) -> Value {
    let swap = |name: &Name| {
        [(old, new), (new, old)].into_iter().find(|pair| pair.0 == name).map_or(name, |pair| pair.1).clone()
    };
    match value {
        Value::Integer(_) => value.clone(),
        Value::Name(name) => Value::Name(swap(name)),
        Value::Function(function) => Value::function(
            swap(function.name()),
            function.arguments().iter().map(|inner| swapped(inner, old, new)).collect(),
        ),
    }
}
