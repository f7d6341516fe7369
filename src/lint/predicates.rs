//! Predicates that nothing makes true, or that look like a slip for another.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Linter;
use crate::diagnostic::words::{counted, shortened};
use crate::diagnostic::{Code, Problem};
use crate::program::dependencies::Strata;
use crate::program::{Claim, Formula, Head, Measure, PredicateId, Quantifier, Rule};
use crate::source::Span;

/// What other logic languages write as the head of a constraint.
const FALSEHOODS: [&str; 5] = ["false", "falsum", "bottom", "contradiction", "absurd"];

/// How a predicate is mentioned.
#[derive(Clone, Default)]
struct Usage {
    statings: usize,
    first_stating: Option<Span>,
    first_use: Option<Span>,
    /// Where a cardinality constraint first counts it.
    counted: Option<Span>,
}

impl<'a> Linter<'a> {
    pub(super) fn predicates(&mut self) {
        let (strata, mut found) = (&self.values.strata, Vec::new());
        let (usages, vocabulary) = (self.usages(), &self.program.vocabulary);
        let mut stated = FxHashMap::<&str, Vec<PredicateId>>::default();
        let mut by_arity = FxHashMap::<usize, Vec<PredicateId>>::default();
        for id in self.program.predicate_ids() {
            by_arity.entry(vocabulary.predicate(id).arity).or_default().push(id);
            if self.is_stated[id.index()] {
                stated.entry(&vocabulary.predicate(id).name).or_default().push(id);
            }
        }
        let (mut unfounded, mut explained) = (self.unfounded(strata), FxHashSet::default());
        // Uses come first: they have first call on the speller's time.
        for id in self.program.predicate_ids() {
            let (usage, predicate) = (&usages[id.index()], vocabulary.predicate(id));
            if let (Some(span), 0) = (usage.first_use, usage.statings) {
                let problem = match stated.get(&*predicate.name) {
                    Some(namesakes) => {
                        explained.extend(namesakes.iter().copied());
                        self.wrong_arity(id, span, namesakes[0], &usages)
                    }
                    None => self.undefined(id, span, usage, &by_arity[&predicate.arity], &stated),
                };
                found.push(problem);
            } else if let Some(span) = usage
                .first_stating
                .filter(|_| unfounded.get(&strata.number(id)).is_some_and(|group| group.contains(&id)))
            {
                unfounded.remove(&strata.number(id));
                let message = format!(
                    "nothing makes `{}` true: each of its rules goes round in a circle",
                    shortened(&predicate.name)
                );
                let problem = Problem::new(Code::UndefinedPredicate, self.place_of(&predicate.name, span), message);
                found.push(problem.help("add a fact, or a rule to start from"));
            }
        }
        for id in self.program.predicate_ids().filter(|id| !explained.contains(id)) {
            let (usage, predicate) = (&usages[id.index()], vocabulary.predicate(id));
            let (Some(span), None, None) = (usage.first_stating, usage.first_use, &predicate.input) else { continue };
            if predicate.arity == 0 && FALSEHOODS.contains(&&*predicate.name) {
                found.extend(self.false_heads(id));
            } else if usage.statings == 1 {
                found.extend(self.stray(id, span, &stated[&*predicate.name], &by_arity[&predicate.arity], &usages));
            }
        }
        self.problems.append(&mut found);
    }

    fn usages(&self) -> Vec<Usage> {
        let of_facts = |facts: &crate::program::Facts| Usage {
            statings: facts.spans.len(),
            first_stating: facts.spans.first().copied(),
            ..Usage::default()
        };
        let mut usages: Vec<_> = self.program.facts.iter().map(|facts| of_facts(facts)).collect();
        let mut derived = FxHashSet::default();
        for rule in &self.program.rules {
            derived.clear();
            rule.head.for_each_derived(&mut |atom, span| {
                let usage = &mut usages[atom.predicate.index()];
                usage.statings += 1;
                usage.first_stating.get_or_insert(span);
                derived.insert(span);
            });
            rule.for_each_atom(&mut |atom, span| {
                if !derived.contains(&span) {
                    usages[atom.predicate.index()].first_use.get_or_insert(span);
                }
            });
            let mut count = |id: PredicateId, span: Span| _ = usages[id.index()].counted.get_or_insert(span);
            match &rule.head {
                Head::Count(counted) => count(counted.atom.predicate, counted.atom_span),
                Head::Require(sentence) => sentence.for_each_literal(&mut |literal| {
                    for total in literal.totals() {
                        let first = total.condition.parts().first().and_then(Formula::literal);
                        if let (Measure::Count(atom), Some(first)) = (&total.measure, first) {
                            count(atom.predicate, first.span);
                        }
                    }
                }),
                Head::Sentence(_) | Head::Maybe(..) => {}
            }
        }
        let mut used = |id: PredicateId, span: Span| _ = usages[id.index()].first_use.get_or_insert(span);
        for (sentence, _) in self.program.sentences_beside_rules() {
            sentence.for_each_literal(&mut |it| {
                if let Some(atom) = it.atom() {
                    used(atom.predicate, it.span);
                }
            });
        }
        self.program.descriptions.iter().for_each(|description| used(description.atom.predicate, description.span));
        for test in &self.program.tests {
            test.with.iter().chain(&test.without).for_each(|(id, _)| used(*id, test.span));
        }
        // A declaration makes a predicate as established as repeated facts do.
        for (usage, predicate) in usages.iter_mut().zip(&self.program.vocabulary.predicates) {
            if let Some(input) = &predicate.input {
                (usage.statings, usage.first_stating) = (usage.statings + 2, Some(input.span));
            }
        }
        usages
    }

    fn name(&self, id: PredicateId) -> &'a str {
        &self.program.vocabulary.predicate(id).name
    }

    fn wrong_arity(&self, id: PredicateId, span: Span, namesake: PredicateId, usages: &[Usage]) -> Problem {
        let [here, there] = [id, namesake].map(|id| self.program.vocabulary.predicate(id).arity);
        let message =
            format!("`{}` has {} here, but {there} elsewhere", shortened(self.name(id)), counted(here, "argument"));
        let problem = Problem::new(Code::WrongArity, span, message).help(format!(
            "`{}` and `{}` are different predicates; give both the same arguments, or different names",
            shortened(self.wording.signature(id)),
            shortened(self.wording.signature(namesake))
        ));
        let label = format!("stated with {} here", counted(there, "argument"));
        usages[namesake.index()].first_stating.into_iter().fold(problem, |problem, span| problem.related(span, &label))
    }

    fn undefined(
        &self,
        id: PredicateId,
        span: Span,
        usage: &Usage,
        peers: &[PredicateId],
        stated: &FxHashMap<&str, Vec<PredicateId>>,
    ) -> Problem {
        let (name, vocabulary) = (self.name(id), &self.program.vocabulary);
        let (place, message) = (self.place_of(name, span), format!("nothing makes `{}` true", shortened(name)));
        let peers = peers.iter().filter(|peer| self.is_stated[peer.index()]).map(|&peer| self.name(peer));
        if let Some(meant) = self.speller.slip_for(name, 2 + usize::from(name.len() > 15), peers) {
            return Problem::new(Code::MisspeltPredicate, place, message).suggest(Some(meant));
        }
        let problem = Problem::new(Code::UndefinedPredicate, place, message);
        if let Some(glued) = ["maybe_", "maybe"]
            .map(|start| format!("{start}{name}"))
            .iter()
            .find(|glued| stated.contains_key(glued.as_str()))
        {
            return problem.help(format!("the program states `{glued}`; did you mean `maybe {name}` there?"));
        }
        if let Some(span) = usage.counted {
            return self.count_of_nothing(span);
        }
        let is_type = || vocabulary.types.iter().any(|declared| declared.name.as_deref() == Some(name));
        problem.help(match name.strip_prefix("not_").filter(|rest| stated.contains_key(rest)) {
            Some(rest) => format!("it is always false; did you mean `not {rest}`?"),
            None if name == "true" || name == "false" => {
                "L has no built-in truth values; a statement without `if` always applies".to_owned()
            }
            None if vocabulary.predicate(id).arity == 1 && self.budget.spend(vocabulary.types.len()) && is_type() => {
                format!("a type is no predicate: write `{name} X` to give a variable that type")
            }
            None => "it is always false; add a fact or a rule for it, declare it as an `input`, or mend its spelling"
                .to_owned(),
        })
    }

    fn false_heads(&self, id: PredicateId) -> Vec<Problem> {
        let name = self.name(id);
        let rules = self.values.derivers(id).iter().map(|rule| rule.span);
        let problem = |span: Span| {
            let message = format!("`{name}` is an atom like any other, so this rules out no model");
            Problem::new(Code::FalseHead, self.place_of(name, span), message)
                .help("to forbid the conditions, write `require not (CONDITIONS).`")
        };
        self.program.facts[id.index()].spans.iter().copied().chain(rules).map(problem).collect()
    }

    /// A predicate that is stated once and never used may be meant as another.
    fn stray(
        &self,
        id: PredicateId,
        span: Span,
        namesakes: &[PredicateId],
        peers: &[PredicateId],
        usages: &[Usage],
    ) -> Option<Problem> {
        let name = self.name(id);
        let is_established = |other: &&PredicateId| {
            **other != id && (usages[other.index()].first_use.is_some() || usages[other.index()].statings > 1)
        };
        if let Some(&namesake) =
            namesakes.iter().find(is_established).filter(|_| !self.program.facts[id.index()].rows.is_empty())
        {
            return Some(self.wrong_arity(id, span, namesake, usages));
        }
        let is_opposite = |other: &&str| other.ends_with(name) || name.ends_with(other);
        let peers = peers
            .iter()
            .take_while(|_| self.budget.spend(1))
            .filter(is_established)
            .filter(|peer| self.is_stated[peer.index()]);
        let edits = if name.len() < 5 { 0 } else { 1 + usize::from(name.len() >= 12) };
        let meant = self.speller.slip_for(
            name,
            edits,
            peers.map(|&peer| self.name(peer)).filter(|other| !is_opposite(other)),
        )?;
        let message = format!("`{}` is stated only here, and nothing uses it", shortened(name));
        Some(Problem::new(Code::MisspeltPredicate, self.place_of(name, span), message).suggest(Some(meant)))
    }

    /// By group, the predicates that have rules, all of which need one of these predicates to hold already.
    fn unfounded(&self, strata: &Strata) -> FxHashMap<u32, FxHashSet<PredicateId>> {
        let mut is_founded: Vec<_> = self.program.facts.iter().map(|facts| !facts.rows.is_empty()).collect();
        let mut waiting = FxHashMap::<PredicateId, Vec<&Rule>>::default();
        let mut pending: Vec<_> = self.program.rules.iter().rev().collect();
        while let Some(rule) = pending.pop() {
            let group = strata.of_rule(rule);
            let is_lacking =
                |predicate: PredicateId| Some(strata.number(predicate)) == group && !is_founded[predicate.index()];
            if self.can_start(&rule.body, &is_lacking) {
                rule.head.for_each_derived(&mut |atom, _| {
                    is_founded[atom.predicate.index()] = true;
                    pending.extend(waiting.remove(&atom.predicate).unwrap_or_default());
                });
                continue;
            }
            let mut lacking = Vec::new();
            rule.body.for_each_positive(&mut |atom, _| {
                if is_lacking(atom.predicate) {
                    lacking.push(atom.predicate);
                }
            });
            if !self.budget.spend(lacking.len()) {
                return FxHashMap::default();
            }
            for predicate in lacking {
                let rules = waiting.entry(predicate).or_default();
                if !rules.last().is_some_and(|last| std::ptr::eq(*last, rule)) {
                    rules.push(rule);
                }
            }
        }
        let mut groups = FxHashMap::<u32, FxHashSet<PredicateId>>::default();
        waiting
            .into_keys()
            .for_each(|predicate| _ = groups.entry(strata.number(predicate)).or_default().insert(predicate));
        groups
    }

    fn can_start(&self, formula: &Formula, is_lacking: &dyn Fn(PredicateId) -> bool) -> bool {
        match formula {
            Formula::Literal(literal) => match &literal.claim {
                Claim::Atom(atom) => literal.negated || !is_lacking(atom.predicate),
                // A total on a loop can be met with no instance at all, if its bound is low enough.
                Claim::Comparison(_) | Claim::Measured(_) => true,
            },
            Formula::Not(_) => true,
            Formula::Quantified(Quantifier::Every, variables, _) if self.program.vocabulary.lack_values(variables) => {
                true
            }
            Formula::Or(parts) => parts.iter().any(|part| self.can_start(part, is_lacking)),
            Formula::And(_) | Formula::Quantified(..) => {
                formula.parts().iter().all(|part| self.can_start(part, is_lacking))
            }
        }
    }
}
