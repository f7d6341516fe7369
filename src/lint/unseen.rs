//! Stated atoms that no rule which reads their predicate can see, because its types shut them out.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Linter;
use crate::analysis::values::Column;
use crate::diagnostic::words::{counted, shortened};
use crate::diagnostic::{Code, Problem};
use crate::program::display::applied;
use crate::program::{Atom, Definition, PredicateId, Term, TypeId, VariableId};
use crate::source::Span;
use crate::value::Value;

/// The facts of one predicate that each get a warning. The last says how many more there are.
const MOST_REPORTED: usize = 5;
/// How often the facts of one predicate may be tried against a reader, on average, before it is given up.
const TRIES_PER_FACT: usize = 20;
const SPARE_TRIES: usize = 2_000_000;

/// The atoms that read one predicate: by the positions of their values, then by those values.
#[derive(Default)]
struct Readers<'a> {
    by_values: FxHashMap<Vec<usize>, FxHashMap<Vec<&'a Value>, Vec<&'a Atom>>>,
    all: Vec<&'a Atom>,
}

/// How a reader's term takes a value.
#[derive(Clone)]
enum Sight {
    Seen,
    /// It asks for another value.
    Other,
    /// The variable's type lacks this value.
    ShutOut(VariableId, Value),
}

/// A stated atom's position, the variable that cannot take what stands there, and that value.
type Miss = (usize, VariableId, Value);

impl<'a> Linter<'a> {
    /// Returns the columns that drew a warning.
    pub(super) fn unseen_statements(&mut self) -> FxHashSet<Column> {
        let (mut reported, mut problems) = (FxHashSet::default(), Vec::new());
        let mut sorted_by = FxHashMap::default();
        for (predicate, readers) in self.readers() {
            let mut misses = self.misses(predicate, &readers);
            misses.retain(|(span, _, (position, variable, value))| {
                let key = ((predicate, *position), self.program.vocabulary.variable(*variable).of_type);
                let wider: &Rc<[TypeId]> = sorted_by.entry(key).or_insert_with(|| self.wider_types(key.0, key.1));
                let is_sorted_out =
                    wider.iter().any(|id| self.program.vocabulary.types[id.index()].members.contains(value));
                !is_sorted_out && !self.misspelt.contains(span)
            });
            let more = misses.len().saturating_sub(MOST_REPORTED);
            for (number, (span, text, miss)) in misses.into_iter().take(MOST_REPORTED).enumerate() {
                reported.insert((predicate, miss.0));
                let text = text.map_or_else(|| self.quote(span), |row| self.fact(predicate, row));
                problems.push(self.unseen(span, &text, &miss, if number + 1 == MOST_REPORTED { more } else { 0 }));
            }
        }
        self.problems.append(&mut problems);
        reported
    }

    /// The readers of each predicate that has no reader of all its atoms. Tests and descriptions decide nothing.
    fn readers(&self) -> Vec<(PredicateId, Readers<'a>)> {
        let mut atoms = vec![Vec::new(); self.program.facts.len()];
        let mut derived = FxHashSet::default();
        for rule in &self.program.rules {
            derived.clear();
            rule.head.for_each_derived(&mut |atom, _| _ = derived.insert(std::ptr::from_ref(atom)));
            rule.for_each_atom(&mut |atom, _| {
                atoms[atom.predicate.index()]
                    .extend(Some(atom).filter(|&atom| !derived.contains(&std::ptr::from_ref(atom))))
            });
        }
        for (_, total) in self.program.objectives.iter().flat_map(|objective| &objective.parts) {
            total.condition.for_each_literal(&mut |it| {
                if let Some(atom) = it.atom() {
                    atoms[atom.predicate.index()].push(atom);
                }
            });
        }
        let has_types =
            |atoms: &Vec<&Atom>| atoms.iter().flat_map(|atom| &atom.arguments).any(|it| it.value().is_none());
        let tested = self.program.tests.iter().flat_map(|test| &test.with).map(|(id, _)| *id).collect();
        let read = self.program.predicate_ids().zip(atoms).filter(|(_, atoms)| has_types(atoms));
        read.filter_map(|(predicate, atoms)| Some((predicate, self.indexed(atoms, &tested)?))).collect()
    }

    fn indexed(&self, atoms: Vec<&'a Atom>, tested: &FxHashSet<PredicateId>) -> Option<Readers<'a>> {
        // The columns do not know the facts that tests add.
        let is_added_to = |id| tested.contains(&id) && self.program.vocabulary.predicate(id).input.is_none();
        let (vocabulary, mut readers, mut shapes) =
            (&self.program.vocabulary, Readers::default(), FxHashSet::default());
        for atom in atoms {
            // Readers that differ only in the names of their variables see the same.
            let by_type = |id| Term::Variable(VariableId::new(vocabulary.variable(id).of_type.index()));
            if !shapes.insert(atom.arguments.iter().map(|term| term.substituted(&by_type)).collect::<Vec<_>>()) {
                continue;
            }
            let mut arguments = atom.arguments.iter().enumerate();
            if !is_added_to(atom.predicate)
                && arguments.all(|(position, term)| {
                    term.variable().is_some_and(|id| self.takes_all((atom.predicate, position), id))
                })
            {
                return None;
            }
            let values =
                atom.arguments.iter().enumerate().filter_map(|(position, term)| Some((position, term.value()?)));
            let (positions, values) = values.unzip();
            readers.by_values.entry(positions).or_default().entry(values).or_default().push(atom);
            readers.all.push(atom);
        }
        Some(readers)
    }

    /// Each with its place, and its row unless a rule states it.
    fn misses(&self, predicate: PredicateId, readers: &Readers<'a>) -> Vec<(Span, Option<&'a [Value]>, Miss)> {
        let facts = &self.program.facts[predicate.index()];
        let (mut misses, mut key, mut tries) =
            (Vec::new(), Vec::new(), SPARE_TRIES + TRIES_PER_FACT * facts.rows.len());
        let mut candidates = Vec::new();
        for (number, row) in facts.rows.rows().enumerate() {
            candidates.clear();
            for (positions, by_values) in &readers.by_values {
                key.clear();
                key.extend(positions.iter().map(|&position| &row[position]));
                candidates.extend(by_values.get(&key));
            }
            let tried =
                candidates.iter().flat_map(|atoms| atoms.iter().copied()).inspect(|_| tries = tries.saturating_sub(1));
            let miss = self.miss(tried, &|position| Some(&row[position]));
            misses.extend(miss.map(|miss| (facts.spans[number], Some(row), miss)));
            if tries == 0 {
                break;
            }
        }
        for rule in self.values.derivers(predicate) {
            rule.head.for_each_derived(&mut |atom, span| {
                let states_value = atom.predicate == predicate && atom.arguments.iter().any(|it| it.value().is_some());
                if states_value && !self.misspelt.contains(&rule.span) && self.budget.spend(readers.all.len()) {
                    let miss = self.miss(readers.all.iter().copied(), &|position| atom.arguments[position].value());
                    misses.extend(miss.map(|miss| (span, None, miss)));
                }
            });
        }
        for test in self.program.tests.iter().filter(|test| !self.misspelt.contains(&test.span)) {
            for (_, row) in test.with.iter().filter(|(id, _)| *id == predicate && self.budget.spend(readers.all.len()))
            {
                let miss = self.miss(readers.all.iter().copied(), &|position| Some(&row[position]));
                misses.extend(miss.map(|miss| (test.span, Some(&row[..]), miss)));
            }
        }
        misses
    }

    /// Why the first reader that asks for such an atom cannot see it, if no reader can.
    fn miss<'v>(
        &self,
        readers: impl Iterator<Item = &'a Atom>,
        value_at: &dyn Fn(usize) -> Option<&'v Value>,
    ) -> Option<Miss> {
        let mut first = None;
        'readers: for reader in readers {
            let mut own = None;
            for (position, term) in reader.arguments.iter().enumerate() {
                match value_at(position).map_or(Sight::Seen, |value| self.sight(term, value)) {
                    Sight::Seen => {}
                    Sight::Other => continue 'readers,
                    Sight::ShutOut(variable, value) => own = own.or(Some((position, variable, value))),
                }
            }
            first = first.or(Some(own?));
        }
        // An empty type has a warning of its own.
        first.filter(|(_, variable, _)| !self.program.vocabulary.values(*variable).is_empty())
    }

    fn sight(&self, term: &Term, value: &Value) -> Sight {
        let has = |variable: VariableId, value: &Value| self.program.vocabulary.values(variable).contains(value);
        match (term, value) {
            (Term::Value(own), _) if own == value => Sight::Seen,
            (Term::Variable(variable), _) if has(*variable, value) => Sight::Seen,
            (Term::Variable(variable), _) => Sight::ShutOut(*variable, value.clone()),
            (Term::Function(name, terms), Value::Function(function))
                if function.name() == name && function.arguments().len() == terms.len() =>
            {
                let sights = terms.iter().zip(function.arguments()).map(|(term, value)| self.sight(term, value));
                sights.fold(Sight::Seen, |all, next| match (all, next) {
                    (Sight::Other, _) | (_, Sight::Other) => Sight::Other,
                    (Sight::Seen, sight) | (sight @ Sight::ShutOut(..), _) => sight,
                })
            }
            // The first time, read as `T + 1`, is a member of the type all the same.
            (Term::Arithmetic(..), Value::Integer(_)) => match term.linear().map(|it| (it.variable, it.solve(value))) {
                Some((_, None)) => Sight::Other,
                Some((id, Some(solved))) if !has(id, &solved) && !has(id, value) => Sight::ShutOut(id, solved),
                Some(_) | None => Sight::Seen,
            },
            (Term::Value(_) | Term::Function(..) | Term::Arithmetic(..) | Term::Shifted(..), _) => Sight::Other,
        }
    }

    /// The listed types that the reader's type picks a part of, on purpose. One range of integers lies in
    /// another by chance, so for those the program must tie the wider type to the column or to the reader's type.
    fn wider_types(&self, column: Column, of_type: TypeId) -> Rc<[TypeId]> {
        let vocabulary = &self.program.vocabulary;
        let own = &vocabulary.types[of_type.index()];
        let mut wider = IndexSet::with_hasher(FxBuildHasher);
        wider.extend(vocabulary.predicate(column.0).input.as_ref().map(|input| input.types[column.1]));
        for rule in self.values.derivers(column.0) {
            rule.head.for_each_derived(&mut |atom, _| {
                let variable = (atom.predicate == column.0).then(|| atom.arguments[column.1].variable()).flatten();
                wider.extend(variable.map(|id| vocabulary.variable(id).of_type));
            });
        }
        if own.members.bounds().has_symbols() && self.budget.spend(vocabulary.types.len()) {
            wider.extend(
                (0..vocabulary.types.len()).map(TypeId::new).filter(|id| vocabulary.types[id.index()].name.is_some()),
            );
        }
        wider.retain(|id| {
            let other = &vocabulary.types[id.index()];
            !other.is_unlisted && own.members.len() < other.members.len() && own.members.is_subset(&other.members)
        });
        match own.definition {
            Definition::Filter(whole, _) => _ = wider.insert(whole),
            Definition::Listed | Definition::Union(_) | Definition::Builder(_) => {}
        }
        wider.into_iter().collect()
    }

    fn fact(&self, predicate: PredicateId, row: &[Value]) -> String {
        let name = &self.program.vocabulary.predicate(predicate).name;
        shortened(applied(name, row))
    }

    fn unseen(&self, span: Span, text: &str, (_, variable, value): &Miss, more: usize) -> Problem {
        let (of_type, place) = (self.wording.type_name(*variable), self.program.vocabulary.variable(*variable).span);
        let message = format!("no rule can see `{text}`: `{}` is not in the type `{of_type}`", shortened(value));
        let members = shortened(self.program.vocabulary.values(*variable).sketch(5));
        let mend =
            if value.as_integer().is_some() { "widen the type, read it as `integer`" } else { "add it to the type" };
        let more =
            if more > 0 { format!("; the same goes for {}", counted(more, "more statement")) } else { String::new() };
        Problem::new(Code::ShutOut, span, message)
            .related(place, format!("read here, but only for `{members}`"))
            .help(format!("the rules go on as if it were not stated; {mend}, or mend the value{more}"))
    }
}
