//! The dates that a program does not state, but computes: `E = D + 7 days` gives `E` a new one.

use rustc_hash::FxHashSet;

use super::dates::{MOST_DATES, too_many_dates};
use super::known::Known;
use crate::analysis::binding::BoundVariables;
use crate::date;
use crate::diagnostic::Problem;
use crate::program::{Relation, Set, Term, Vocabulary};
use crate::rules::{Literal, Program};
use crate::source::Span;
use crate::value::Value;

/// How often a date may go round a loop.
const MOST_ROUNDS: usize = 50_000;

/// A shift that gives a variable of an unlisted type its value.
struct Source<'a> {
    origin: Span,
    shift: &'a Term,
    is_recursive: bool,
    starts: Period,
    results: Period,
}

/// The first and the last date that a rule's comparisons allow.
struct Period(Option<Value>, Option<Value>);

pub fn add(names: &mut FxHashSet<Value>, program: &Program, known: &Known) -> Result<(), Problem> {
    let sources = sources(program, known);
    let is_endless = |source: &&Source<'_>| source.is_recursive && source.starts.is_open() && source.results.is_open();
    if let Some(source) = sources.iter().find(is_endless) {
        return Err(too_many_dates(source.origin));
    }
    // Off a loop, a date passes through each source at most once.
    for _ in &sources {
        let mut fresh = Vec::from_iter(names.iter().filter(|name| date::of(name).is_some()).cloned());
        for round in 0.. {
            let mut found = Vec::new();
            for source in sources.iter().filter(|source| round == 0 || source.is_recursive) {
                let starts = Set::of(fresh.iter().filter(|date| source.starts.has(date)).cloned());
                let dates = shifted(source.shift, &starts, known, &program.vocabulary).filter(|_| round < MOST_ROUNDS);
                let dates = dates.ok_or_else(|| too_many_dates(source.origin))?.into_iter();
                found.extend(dates.filter(|date| source.results.has(date) && names.insert(date.clone())));
            }
            if found.is_empty() {
                break;
            }
            fresh = found;
        }
    }
    Ok(())
}

fn sources<'a>(program: &'a Program, known: &Known) -> Vec<Source<'a>> {
    let (strata, vocabulary, mut sources) = (program.strata(), &program.vocabulary, Vec::new());
    let lacks = |term: &Term, binding: &BoundVariables| {
        term.variables().into_iter().any(|id| vocabulary.type_of(id).is_unlisted && !binding.provides(id))
    };
    for rule in &program.rules {
        let is_on_loop = |literal: &Literal| rule.is_on_loop(literal, &strata);
        let in_totals = rule.body.iter().flat_map(Literal::summands).map(|summand| &summand.condition);
        for literals in in_totals.chain([&rule.body]) {
            for literal in literals {
                let Literal::Compare(left, Relation::Equal, right) = literal else { continue };
                let (shift, given) = if matches!(left, Term::Shifted(..)) { (left, right) } else { (right, left) };
                let from_atoms =
                    || BoundVariables::of(literals.iter().filter(|literal| literal.positive_atom().is_some()));
                if matches!(shift, Term::Shifted(..)) && given.variable().is_some() && lacks(given, &from_atoms()) {
                    let steady = BoundVariables::of(literals.iter().filter(|literal| !is_on_loop(literal)));
                    sources.push(Source {
                        origin: rule.origin,
                        shift,
                        is_recursive: literals.iter().any(is_on_loop) && lacks(shift, &steady),
                        starts: Period::of(&[start(shift)], literals, known, vocabulary),
                        results: Period::of(&[shift, given], literals, known, vocabulary),
                    });
                }
            }
        }
    }
    sources
}

fn start(term: &Term) -> &Term {
    if let Term::Shifted(parts, _) = term { start(&parts[0]) } else { term }
}

impl Period {
    /// For a date that each of the terms stands for.
    fn of(terms: &[&Term], literals: &[Literal], known: &Known, vocabulary: &Vocabulary) -> Self {
        let (mut firsts, mut lasts) = (Vec::new(), Vec::new());
        for literal in literals {
            let (earlier, later) = match literal {
                Literal::Compare(left, Relation::Less | Relation::AtMost, right) => (left, right),
                Literal::Compare(left, Relation::Greater | Relation::AtLeast, right) => (right, left),
                _ => continue,
            };
            let limits = |own: &Term, other: &Term| {
                terms.contains(&own).then(|| known.image(other, vocabulary)).filter(|set| set.unlisted().is_empty())
            };
            firsts.extend(limits(later, earlier).and_then(|set| set.symbols().first().cloned()));
            lasts.extend(limits(earlier, later).and_then(|set| set.symbols().last().cloned()));
        }
        Self(firsts.into_iter().max(), lasts.into_iter().min())
    }

    fn is_open(&self) -> bool {
        self.0.is_none() && self.1.is_none()
    }

    fn has(&self, date: &Value) -> bool {
        self.0.as_ref().is_none_or(|first| first <= date) && self.1.as_ref().is_none_or(|last| date <= last)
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
