//! The values that can come to a column, and that a reader's type lacks for no reason that the program shows.

use std::rc::Rc;

use super::Linter;
use crate::analysis::values::Column;
use crate::date::{self, Unit};
use crate::program::{Atom, Definition, Rule, Set, Term, TypeId, VariableId};

/// In years. A type of dates that spans more is no calendar.
const LONGEST_PERIOD: i16 = 100;

impl Linter<'_> {
    /// Whether the variable's type has all that the column can hold, whatever the facts.
    pub(super) fn takes_all(&self, column: Column, variable: VariableId) -> bool {
        let vocabulary = &self.program.vocabulary;
        let of_type = vocabulary.variable(variable).of_type;
        let is_declared = vocabulary.predicate(column.0).input.as_ref().is_some_and(|it| it.types[column.1] == of_type);
        is_declared || {
            let values = self.values.column(column);
            let is_within = || values.is_subset(vocabulary.values(variable));
            *self.within.borrow_mut().entry((Rc::as_ptr(&values), of_type)).or_insert_with(is_within)
        }
    }

    /// The integers outside the type. A step past its end is left out, and so is what falls in its gaps unless it is
    /// computed: a type with gaps is there to pick values.
    pub(super) fn strays(&self, column: Column, of_type: TypeId) -> Set {
        let (vocabulary, stated) = (&self.program.vocabulary, self.stated());
        let own = &vocabulary.types[of_type.index()];
        let hull = own.members.bounds().integer_set();
        let facts = self.program.facts[column.0.index()].rows.column(column.1);
        let mut strays = vec![Set::of(facts.filter(|it| it.as_integer().is_some() && !hull.contains(it)).cloned())];
        let (heads, counts) = (self.heads(column), self.is_counter(column));
        for (rule, atom) in heads.into_iter().filter(|&(rule, atom)| counts || !self.is_step(rule, atom, column.1)) {
            let Some(narrowing) = stated.instances(rule).filter(|_| self.budget.spend(100)) else { continue };
            let term = &atom.arguments[column.1];
            let is_computed = term.variable().is_none_or(|variable| vocabulary.type_of(variable).is_unlisted);
            let integers = narrowing.image(term).intersection(&Set::all_integers());
            strays.push(integers.difference(if is_computed { &own.members } else { &hull }));
        }
        let strays = Set::union(&strays);
        match own.definition {
            Definition::Filter(whole, _) => strays.difference(&vocabulary.types[whole.index()].members),
            Definition::Listed | Definition::Union(_) | Definition::Builder(_) => strays,
        }
    }

    /// The integers outside its type that heads put where a variable stands inside a reader's functional term.
    pub(super) fn strays_inside(&self, column: Column, pattern: &Term, variable: VariableId) -> Set {
        let mut strays = Vec::new();
        for (rule, atom) in self.heads(column).into_iter().take_while(|_| self.budget.spend(100)) {
            let computed = counterpart(&atom.arguments[column.1], pattern, variable);
            let Some(term) = computed.filter(|term| self.stride(term).is_none_or(|stride| stride > 1)) else {
                continue;
            };
            strays.extend(self.stated().instances(rule).map(|narrowing| narrowing.image(term).into_owned()));
        }
        Set::union(&strays).intersection(&Set::all_integers()).difference(self.program.vocabulary.values(variable))
    }

    /// The dates before or after all those of a type of dates.
    pub(super) fn stray_dates(&self, column: Column, of_type: TypeId) -> Set {
        let members = self.program.vocabulary.types[of_type.index()].members.symbols();
        let ends = members.first().and_then(date::of).zip(members.last().and_then(date::of));
        let Some((first, last)) = ends.filter(|(first, last)| last.year() - first.year() <= LONGEST_PERIOD) else {
            return Set::default();
        };
        let period = Set::of(date::range(first, last).take_while(|_| self.budget.spend(5)));
        self.stated().column(column).intersection(&Set::all_dates()).difference(&period)
    }

    /// The names that rules pass into the column from `text` or `date`, and that the type lacks.
    pub(super) fn stray_names(&self, column: Column, of_type: TypeId) -> Set {
        let vocabulary = &self.program.vocabulary;
        let passed = self.heads(column).into_iter().filter_map(|(_, atom)| atom.arguments[column.1].variable());
        let mut types = passed.map(|variable| vocabulary.values(variable));
        match types.find(|members| !members.unlisted().is_empty()) {
            Some(members) => {
                members.intersection(&Set::all_names()).difference(&vocabulary.types[of_type.index()].members)
            }
            None => Set::default(),
        }
    }

    pub(super) fn heads(&self, (predicate, _): Column) -> Vec<(&Rule, &Atom)> {
        let mut heads = Vec::new();
        for &rule in self.values.derivers(predicate) {
            rule.head.for_each_derived(&mut |atom, _| {
                if atom.predicate == predicate {
                    heads.push((rule, atom));
                }
            });
        }
        heads
    }

    /// Whether the argument is a next time or place: one on from a listed variable, or the one thing that a loop moves.
    fn is_step(&self, rule: &Rule, atom: &Atom, position: usize) -> bool {
        let mut goes_round = false;
        rule.body.for_each_positive(&mut |read, _| goes_round |= read.predicate == atom.predicate);
        let moves_alone = goes_round && atom.arguments.iter().filter(|term| term.has_arithmetic()).count() == 1;
        self.stride(&atom.arguments[position]).is_some_and(|stride| stride == 1 || (stride > 1 && moves_alone))
    }

    /// How far the term is from a listed variable, if that is fixed.
    pub(super) fn stride(&self, term: &Term) -> Option<u64> {
        if let Term::Shifted(parts, Unit::Days) = term {
            let days = parts[1].value()?.as_integer()?.unsigned_abs();
            return self.stride(&parts[0]).map(|_| days.into());
        }
        let linear =
            term.linear().filter(|it| it.factor == 1 && !self.program.vocabulary.type_of(it.variable).is_unlisted)?;
        Some(linear.offset.unsigned_abs())
    }

    /// Whether some rule carries the column along unchanged while another one moves, as a running count is.
    fn is_counter(&self, column: Column) -> bool {
        self.heads(column).into_iter().any(|(rule, atom)| {
            let (own, mut is_carried) = (&atom.arguments[column.1], false);
            rule.body.for_each_positive(&mut |read, _| {
                let mut others = read.arguments.iter().zip(&atom.arguments);
                is_carried |= read.predicate == column.0
                    && own.variable().is_some()
                    && read.arguments[column.1] == *own
                    && others.any(|(from, to)| from != to && (from.is_arithmetic() || to.is_arithmetic()));
            });
            is_carried
        })
    }
}

/// The part of a term that stands where the variable does in the pattern.
fn counterpart<'t>(term: &'t Term, pattern: &Term, variable: VariableId) -> Option<&'t Term> {
    if let (Term::Function(name, terms), Term::Function(same, patterns)) = (term, pattern) {
        let mut pairs = terms.iter().zip(patterns).filter(|_| name == same && terms.len() == patterns.len());
        return pairs.find_map(|(term, pattern)| counterpart(term, pattern, variable));
    }
    (pattern.variable() == Some(variable)).then_some(term)
}
