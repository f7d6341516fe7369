//! What a step about an atom has to show.

use crate::evaluate::{AtomId, Bindings, Valuation};
use crate::program::{Atom, GroundAtom, PredicateId, TypeId};
use crate::value::Value;

/// How many reasons a step gives.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Detail {
    /// For what the reader has no wish to change.
    OneReason,
    /// Each reason is one more thing to put right, so all are given.
    AllReasons,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Subgoal {
    Presence(AtomId, Detail),
    /// The valuation says whether it is about the model in hand, or about all.
    Absence(Pattern, Valuation, Detail),
}

impl Subgoal {
    pub fn predicate(&self) -> PredicateId {
        match self {
            Self::Presence(atom, _) => atom.0,
            Self::Absence(pattern, ..) => pattern.predicate,
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Slot {
    Value(Value),
    Any(TypeId),
}

/// One atom, or all of a form.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Pattern {
    pub predicate: PredicateId,
    pub slots: Vec<Slot>,
}

impl Pattern {
    pub fn exactly((predicate, row): GroundAtom) -> Self {
        Self { predicate, slots: row.into_iter().map(Slot::Value).collect() }
    }

    /// Nothing unless each argument has a value, or is a variable that stands once.
    pub fn of(atom: &Atom, bindings: &Bindings<'_>) -> Option<Self> {
        let slots = atom.arguments.iter().map(|term| {
            bindings.value(term).map(Slot::Value).or_else(|| {
                let variable = term.variable()?;
                let is_lone = atom.arguments.iter().filter(|other| other.variables().contains(&variable)).count() == 1;
                is_lone.then(|| Slot::Any(bindings.vocabulary.variable(variable).of_type))
            })
        });
        Some(Self { predicate: atom.predicate, slots: slots.collect::<Option<_>>()? })
    }

    pub fn values(&self) -> Vec<Option<&Value>> {
        self.slots.iter().map(|slot| if let Slot::Value(value) = slot { Some(value) } else { None }).collect()
    }

    pub fn atom(&self) -> Option<GroundAtom> {
        Some((self.predicate, self.values().into_iter().map(Option::<&Value>::cloned).collect::<Option<_>>()?))
    }

    /// Whether those arguments of the atom that have values are in the slots' types.
    pub fn admits(&self, atom: &Atom, bindings: &Bindings<'_>) -> bool {
        self.slots.iter().zip(&atom.arguments).all(|(slot, term)| match slot {
            Slot::Value(_) => true,
            Slot::Any(of_type) => bindings
                .value(term)
                .is_none_or(|value| bindings.vocabulary.types[of_type.index()].members.contains(&value)),
        })
    }
}
