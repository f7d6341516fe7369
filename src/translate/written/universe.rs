//! Clingo cannot tell a date from another name. So `text` and `date` become lists of the names that can occur.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::dates::{MOST_DATES, too_many_dates};
use super::known::Known;
use crate::asp::{Literal, Program, Rule};
use crate::binding::Provision;
use crate::date;
use crate::diagnostic::Problem;
use crate::program::{Definition, Relation, Set, Term, Type, Vocabulary};
use crate::source::Span;
use crate::value::Value;

/// A shift whose result can become the value of a variable, and so a date that the program does not state.
struct Source<'a> {
    origin: Span,
    shift: &'a Term,
    is_recursive: bool,
    /// The terms that its rule compares the date with, each with whether it is a latest one.
    limits: Vec<(&'a Term, bool)>,
}

pub fn list_names(program: &mut Program, known: &Known) -> Result<(), Problem> {
    let vocabulary = &program.vocabulary;
    if vocabulary.variables.iter().all(|variable| !has_unlisted(&vocabulary.types[variable.of_type.index()].members)) {
        return Ok(());
    }
    let mut names = stated_names(program);
    let sources = sources(program);
    let limits: Vec<_> = sources.iter().map(|source| source.range(known, vocabulary)).collect();
    // Off a loop, a date passes through each source at most once.
    for _ in &sources {
        let mut fresh = Set::of(names.iter().cloned());
        for round in 0.. {
            let mut found = Vec::new();
            for (source, range) in sources.iter().zip(&limits).filter(|(source, _)| round == 0 || source.is_recursive) {
                let dates =
                    shifted(source.shift, &fresh, known, vocabulary).ok_or_else(|| too_many_dates(source.origin))?;
                let is_within = |date: &Value| {
                    range.0.as_ref().is_none_or(|first| first <= date)
                        && range.1.as_ref().is_none_or(|last| date <= last)
                };
                found.extend(dates.into_iter().filter(|date| is_within(date) && names.insert(date.clone())));
                if source.is_recursive && (range == &(None, None) || round > MOST_DATES / 10) {
                    return Err(too_many_dates(source.origin));
                }
            }
            if found.is_empty() {
                break;
            }
            fresh = Set::of(found);
        }
    }
    let names = Set::of(names);
    for declared in program.vocabulary.types.iter_mut().filter(|declared| has_unlisted(&declared.members)) {
        let (name, members) = (declared.name.clone(), listed(&declared.members, &names));
        *declared = Arc::new(Type { name, members, definition: Definition::Listed, ..**declared });
    }
    Ok(())
}

fn has_unlisted(set: &Set) -> bool {
    !set.unlisted().is_empty() || set.shapes().iter().flat_map(|shape| &shape.arguments).any(has_unlisted)
}

fn listed(set: &Set, names: &Set) -> Set {
    let mut parts: Vec<_> = set.ranges().iter().map(|&(low, high)| Set::range(low, high)).collect();
    parts.push(Set::of(set.symbols().iter().chain(names.symbols().iter().filter(|name| set.contains(name))).cloned()));
    for shape in set.shapes() {
        parts.push(Set::applied(
            shape.name.clone(),
            shape.arguments.iter().map(|argument| listed(argument, names)).collect(),
        ));
    }
    Set::union(&parts)
}

fn stated_names(program: &Program) -> FxHashSet<Value> {
    fn in_value(value: &Value, names: &mut FxHashSet<Value>) {
        match value {
            Value::Name(_) if !names.contains(value) => _ = names.insert(value.clone()),
            Value::Function(function) => function.arguments().iter().for_each(|argument| in_value(argument, names)),
            Value::Name(_) | Value::Integer(_) => {}
        }
    }
    fn in_set(set: &Set, names: &mut FxHashSet<Value>) {
        set.symbols().iter().for_each(|symbol| in_value(symbol, names));
        set.shapes().iter().flat_map(|shape| &shape.arguments).for_each(|argument| in_set(argument, names));
    }
    let mut names = FxHashSet::default();
    program.facts.iter().flat_map(|facts| facts.rows.rows().flatten()).for_each(|value| in_value(value, &mut names));
    program.vocabulary.types.iter().for_each(|declared| in_set(&declared.members, &mut names));
    for rule in &program.rules {
        let summands = || rule.body.iter().flat_map(Literal::summands);
        let literals = rule.body.iter().chain(summands().flat_map(|summand| &summand.condition));
        let arguments = rule.head.atoms().flat_map(|atom| &atom.arguments);
        for term in literals.flat_map(Literal::terms).chain(arguments).chain(summands().map(|summand| &summand.weight))
        {
            term.walk(&mut |part| part.value().into_iter().for_each(|value| in_value(value, &mut names)));
        }
    }
    names
}

fn sources(program: &Program) -> Vec<Source<'_>> {
    let (strata, mut sources) = (program.strata(), Vec::new());
    for rule in &program.rules {
        let group = rule.head.atoms().next().map(|atom| strata.number(atom.predicate));
        let (on_loop, steady): (Vec<&Literal>, Vec<_>) = rule
            .body
            .iter()
            .partition(|literal| literal.atoms().any(|atom| Some(strata.number(atom.predicate)) == group));
        let steady = Provision::of(steady);
        for (term, gives) in giving_terms(rule, &program.vocabulary) {
            let mut add = |shift| {
                let is_open = |&id: &_| program.vocabulary.type_of(id).is_unlisted && !steady.provides(id);
                let is_recursive = !on_loop.is_empty() && Term::variables(shift).iter().any(is_open);
                sources.push(Source {
                    origin: rule.origin,
                    shift,
                    is_recursive,
                    limits: limits(&rule.body, [Some(shift), gives]),
                })
            };
            term.walk(&mut |part| {
                if matches!(part, Term::Shifted(..)) {
                    add(part)
                }
            });
        }
    }
    sources
}

/// The terms whose values may pass to a variable of an unlisted type, each with the term that they are equated with.
fn giving_terms<'a>(rule: &'a Rule, vocabulary: &Vocabulary) -> Vec<(&'a Term, Option<&'a Term>)> {
    let (mut terms, summands) = (Vec::new(), rule.body.iter().flat_map(Literal::summands));
    for literals in summands.clone().map(|summand| &summand.condition).chain([&rule.body]) {
        let from_atoms = Provision::of(literals.iter().filter(|literal| literal.positive_atom().is_some()));
        let takes = |term: &Term| {
            term.is_pattern()
                && term.variables().iter().any(|&id| vocabulary.type_of(id).is_unlisted && !from_atoms.provides(id))
        };
        for literal in literals {
            match literal {
                Literal::Compare(left, Relation::Equal, right) => terms.extend(
                    [(left, right), (right, left)]
                        .into_iter()
                        .filter(|side| takes(side.1))
                        .map(|side| (side.0, Some(side.1))),
                ),
                Literal::Total(total) => terms.extend(total.function.default().map(|default| (default, None))),
                _ => {}
            }
        }
    }
    terms.extend(summands.map(|summand| (&summand.weight, None)));
    terms
}

fn limits<'a>(body: &'a [Literal], dates: [Option<&Term>; 2]) -> Vec<(&'a Term, bool)> {
    let mut limits = Vec::new();
    for literal in body {
        let (earlier, later) = match literal {
            Literal::Compare(left, Relation::Less | Relation::AtMost, right) => (left, right),
            Literal::Compare(left, Relation::Greater | Relation::AtLeast, right) => (right, left),
            _ => continue,
        };
        limits.extend(dates.contains(&Some(earlier)).then_some((later, true)));
        limits.extend(dates.contains(&Some(later)).then_some((earlier, false)));
    }
    limits
}

impl Source<'_> {
    /// The first and the last date that it can give, where its rule says.
    fn range(&self, known: &Known, vocabulary: &Vocabulary) -> (Option<Value>, Option<Value>) {
        let ends = |is_latest: bool| {
            let sets = self
                .limits
                .iter()
                .filter(move |limit| limit.1 == is_latest)
                .map(|limit| known.image(limit.0, vocabulary));
            let sets = sets.filter(|set| set.unlisted().is_empty());
            sets.filter_map(move |set| if is_latest { set.symbols().last() } else { set.symbols().first() }.cloned())
        };
        (ends(false).max(), ends(true).min())
    }
}

/// The dates that a term comes to, starting from those among `names`. Nothing if they are too many.
fn shifted(term: &Term, names: &Set, known: &Known, vocabulary: &Vocabulary) -> Option<Vec<Value>> {
    let Term::Shifted(parts, unit) = term else {
        return Some(known.image(term, vocabulary).intersection(names).symbols().to_vec());
    };
    let starts: Vec<_> = shifted(&parts[0], names, known, vocabulary)?.iter().filter_map(date::of).collect();
    let amounts = known.image(&parts[1], vocabulary).intersection(&Set::all_integers());
    if amounts.len().saturating_mul(starts.len() as u64) > 10 * MOST_DATES {
        return None;
    }
    let from = |&start| amounts.iter().filter_map(move |amount| date::shifted(start, amount.as_integer()?, *unit));
    Some(Set::of(starts.iter().flat_map(from)).symbols().to_vec())
}
