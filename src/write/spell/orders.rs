//! Clingo sorts all quoted names after all bare ones, and knows no ordered type. Where that matters, names are
//! compared by their ranks.

use std::collections::BTreeSet;

use indexmap::IndexMap;

use super::conjunctions::{self, Conjunction, fact, variable};
use super::known::Known;
use crate::analysis::listing::Context;
use crate::diagnostic::Problem;
use crate::limits::MAX_INTEGER;
use crate::program::{Atom, Order, PredicateId, Relation, Set, Term};
use crate::rules::{Head, Literal, Program, Rule};
use crate::source::Span;
use crate::tuning::Tuning;
use crate::value::{Name, Value};

/// Names that can all be ordered.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Scale {
    /// The names of no ordered type.
    Spelling,
    Chain(usize),
}

/// The predicate that ranks each scale, with the statement that its facts stand under.
#[derive(Default)]
pub struct Ranks {
    predicates: IndexMap<Scale, (PredicateId, Span)>,
    spelt: BTreeSet<Name>,
}

pub fn names_in(set: &Set) -> Vec<Name> {
    set.symbols()
        .iter()
        .filter_map(|value| if let Value::Name(name) = value { Some(name.clone()) } else { None })
        .collect()
}

/// Whether clingo orders these names as L does.
pub fn are_in_order(names: &[Name], order: &Order) -> bool {
    names.iter().all(|name| name.is_bare() == names[0].is_bare() && Scale::Spelling.has(name, order))
}

impl Scale {
    pub fn all(order: &Order) -> impl Iterator<Item = Self> + use<> {
        std::iter::once(Self::Spelling).chain((0..order.chains().len()).map(Self::Chain))
    }

    pub fn has(self, name: &Name, order: &Order) -> bool {
        match self {
            Self::Spelling => !order.ranks(&Value::Name(name.clone())),
            Self::Chain(chain) => order.chains()[chain].contains(name),
        }
    }
}

impl Ranks {
    /// A variable for the rank of a term, which is one of the names, and the atom that gives it.
    pub fn rank(
        &mut self,
        scale: Scale,
        term: &Term,
        names: &[Name],
        origin: Span,
        program: &mut Program,
    ) -> (Term, Literal) {
        let vocabulary = &mut program.vocabulary;
        if scale == Scale::Spelling {
            self.spelt.extend(names.iter().filter(|name| scale.has(name, &vocabulary.order)).cloned());
        }
        let (predicate, _) = *self.predicates.entry(scale).or_insert_with(|| {
            let Scale::Chain(chain) = scale else {
                return (vocabulary.add_predicate(Name::new("_spelling"), 2), origin);
            };
            let members = Set::of(vocabulary.order.chains()[chain].iter().cloned().map(Value::Name));
            let mut declared = vocabulary
                .types
                .iter()
                .filter(|own| own.members.len() == members.len() && members.is_subset(&own.members));
            let statement = declared.next().map_or(origin, |declared| declared.statement);
            (vocabulary.add_predicate(Name::new(&format!("_order{}", chain + 1)), 2), statement)
        });
        let rank = variable(program, "Rank", Set::range(1, MAX_INTEGER), origin);
        (rank.clone(), Literal::positive(Atom { predicate, arguments: vec![term.clone(), rank] }))
    }

    fn state(self, program: &mut Program) {
        let (spelt, mut facts) = (Vec::from_iter(self.spelt), Vec::new());
        for (scale, (predicate, origin)) in self.predicates {
            let names =
                if let Scale::Chain(chain) = scale { &program.vocabulary.order.chains()[chain] } else { &spelt };
            facts.extend(
                names
                    .iter()
                    .zip(1..)
                    .map(|(name, rank)| fact(predicate, [Value::Name(name.clone()), rank.into()], origin)),
            );
        }
        program.rules.splice(..0, facts);
    }
}

pub fn compare_ranks(program: &mut Program, known: &Known, mut ranks: Ranks, tuning: &Tuning) -> Result<(), Problem> {
    conjunctions::for_each(program, |mut conjunction, program| {
        for position in 0..conjunction.literals.len() {
            Comparison { conjunction: &mut conjunction, program, ranks: &mut ranks, tuning }.rank(position, known);
        }
        Ok(())
    })?;
    ranks.state(program);
    Ok(())
}

struct Comparison<'a, 'b> {
    conjunction: &'a mut Conjunction<'b>,
    program: &'a mut Program,
    ranks: &'a mut Ranks,
    tuning: &'a Tuning,
}

impl Comparison<'_, '_> {
    fn rank(&mut self, position: usize, known: &Known) -> Option<()> {
        let Literal::Compare(left, relation, right) = &self.conjunction.literals[position] else { return None };
        let (vocabulary, origin) = (&self.program.vocabulary, self.conjunction.origin);
        let bounds =
            [left, right].map(|side| side.bounds(&|variable| vocabulary.bounds(variable), &mut Default::default()));
        if !(relation.orders() && bounds[0].names && bounds[1].names) {
            return None;
        }
        let (sides, relation, order) = ([left.clone(), right.clone()], *relation, vocabulary.order.clone());
        let names = sides.each_ref().map(|side| names_in(&known.image(side, vocabulary)));
        let has_integers = bounds.iter().all(|side| side.integers.is_some());
        // Lowering keeps integers and names apart by a conditional literal, which cannot stand in a total.
        if are_in_order(&names.concat(), &order) && !(has_integers && self.conjunction.outer.is_some()) {
            return None;
        }
        let is_shared = |scale: &Scale| names.iter().all(|side| side.iter().any(|name| scale.has(name, &order)));
        let mut scales: Vec<_> = Scale::all(&order).filter(is_shared).collect();
        if let Some(&widest) = scales.iter().find(|scale| names.iter().flatten().all(|name| scale.has(name, &order))) {
            scales = vec![widest];
        }
        let [(one, first), (other, second)] = match scales[..] {
            [scale] if !has_integers => {
                [0, 1].map(|side| self.ranks.rank(scale, &sides[side], &names[side], origin, self.program))
            }
            _ => {
                let scale = variable(self.program, "Scale", Set::range(0, MAX_INTEGER), origin);
                [0, 1].map(|side| self.place(&sides[side], &names[side], &scale, (&scales, has_integers)))
            }
        };
        self.conjunction.literals[position] = Literal::Compare(one, relation, other);
        self.conjunction.literals.extend([first, second]);
        Some(())
    }

    /// Like a rank, on any of several scales. The integers are scale 0.
    fn place(
        &mut self,
        term: &Term,
        names: &[Name],
        scale: &Term,
        (scales, has_integers): (&[Scale], bool),
    ) -> (Term, Literal) {
        let (predicate, origin) = (self.program.helper("place", 3), self.conjunction.origin);
        let at = |value: &Term, scale: Term, rank: &Term| Atom {
            predicate,
            arguments: vec![value.clone(), scale, rank.clone()],
        };
        for (&scale, number) in scales.iter().zip(1..) {
            // The scale has other names too, so this variable needs its guard.
            let of_type = self.program.vocabulary.add_set(Set::of(names.iter().cloned().map(Value::Name)), origin);
            let name = Term::Variable(self.program.vocabulary.add_variable(Some(Name::new("Name")), of_type, origin));
            let (rank, ranked) = self.ranks.rank(scale, &name, names, origin, self.program);
            self.program.rules.push(Rule {
                origin,
                head: Head::Atom(at(&name, Term::integer(number), &rank)),
                body: vec![ranked],
            });
        }
        if has_integers {
            let outer = self.conjunction.outer.unwrap_or_default();
            let context = Context::new([self.conjunction.literals, outer].concat(), self.program);
            let mut body = context.for_table(&term.variables(), self.program, self.tuning);
            body.push(Literal::Compare(term.clone(), Relation::AtMost, Term::integer(MAX_INTEGER)));
            self.program.rules.push(Rule { origin, head: Head::Atom(at(term, Term::integer(0), term)), body });
        }
        let rank = variable(self.program, "Rank", Set::all_integers(), origin);
        (rank.clone(), Literal::positive(at(term, scale.clone(), &rank)))
    }
}
