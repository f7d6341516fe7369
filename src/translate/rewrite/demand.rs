//! Derives a hidden predicate only for the arguments that its uses can ask about.
//!
//! What is asked follows from small predicates that the facts decide. Those are then left whole, so no loop is added.

use rustc_hash::{FxHashMap, FxHashSet};

use super::sizes::Sizes;
use crate::asp::{Head, Literal, Program, Rule};
use crate::binding::{Provision, retain_safe};
use crate::program::{Atom, PredicateId, Term, VariableId};
use crate::record::Method;
use crate::source::Span;
use crate::translate::Thresholds;

/// A predicate with more uses or rules is left alone, and so is a source that rests on more predicates.
const MOST_PARTS: usize = 64;

/// One use of a predicate, with the conditions beside it that may say what is asked.
struct Call {
    origin: Span,
    atom: Atom,
    context: Vec<Literal>,
}

struct Demand<'a> {
    program: &'a mut Program,
    thresholds: &'a Thresholds,
    sizes: Sizes,
    rules_of: FxHashMap<PredicateId, Vec<usize>>,
    /// The rules that use each predicate, and perhaps some that no longer do.
    users: FxHashMap<PredicateId, Vec<usize>>,
    /// Whether each predicate is open, recursive or derived on demand, and so is no source of what is asked.
    is_unfit: Vec<bool>,
    /// The sources and all that they rest on, and the predicates for what is asked.
    whole: FxHashSet<PredicateId>,
    /// The predicates of which each atom takes many rules, so that any saving is worth having.
    costly: FxHashSet<PredicateId>,
}

pub fn derive_on_demand(
    program: &mut Program,
    shown: &[bool],
    forwards: &FxHashSet<PredicateId>,
    thresholds: &Thresholds,
) {
    let is_hidden = |predicate: &PredicateId| !shown.get(predicate.index()).is_some_and(|&is_shown| is_shown);
    let has_variables = |atom: &&Atom| atom.arguments.iter().any(|term| term.value().is_none());
    let heads = program.rules.iter().flat_map(|rule| rule.head.atoms()).filter(has_variables);
    let mut candidates: Vec<_> = heads.map(|atom| atom.predicate).filter(is_hidden).collect();
    if candidates.is_empty() {
        return;
    }
    let strata = program.strata();
    let (sizes, members) = (Sizes::of(program, &strata), strata.sizes());
    let mut is_unfit = program.open_predicates(&strata);
    let is_costly = |rule: &&Rule| {
        let chosen =
            rule.body.iter().filter_map(Literal::positive_atom).filter(|atom| is_unfit[atom.predicate.index()]);
        let mut hidden = Term::variables_of(chosen.clone().flat_map(|atom| &atom.arguments));
        hidden.retain(|variable| !rule.head.variables().contains(variable));
        chosen.count() > 1 && program.vocabulary.combinations(&hidden) > thresholds.on_demand / 10
    };
    let costly: FxHashSet<_> =
        program.rules.iter().filter(is_costly).flat_map(|rule| rule.head.atoms()).map(|atom| atom.predicate).collect();
    candidates.retain(|&predicate| {
        members[strata.number(predicate) as usize] == 1
            && !forwards.contains(&predicate)
            && (sizes.get(predicate) > thresholds.on_demand as f64 || costly.contains(&predicate))
    });
    if candidates.is_empty() {
        return;
    }
    // Users come first, so that what is asked of them passes down.
    candidates.sort_unstable_by_key(|&predicate| std::cmp::Reverse(strata.number(predicate)));
    candidates.dedup();
    for rule in &program.rules {
        let Some(head) = rule.head.atoms().next().map(|atom| atom.predicate) else { continue };
        is_unfit[head.index()] |= rule.body_atoms().any(|atom| strata.number(atom.predicate) == strata.number(head));
    }
    let (rules_of, users, whole) = Default::default();
    let mut demand = Demand { program, thresholds, sizes, rules_of, users, is_unfit, whole, costly };
    (0..demand.program.rules.len()).for_each(|index| demand.register(index));
    candidates.into_iter().for_each(|predicate| _ = demand.restrict(predicate));
}

impl Demand<'_> {
    fn register(&mut self, index: usize) {
        let rule = &self.program.rules[index];
        let note = |list: &mut Vec<usize>| list.extend((list.last() != Some(&index)).then_some(index));
        rule.head.atoms().for_each(|atom| note(self.rules_of.entry(atom.predicate).or_default()));
        rule.body_atoms().for_each(|atom| note(self.users.entry(atom.predicate).or_default()));
    }

    fn add(&mut self, rule: Rule) {
        self.program.rules.push(rule);
        self.register(self.program.rules.len() - 1);
    }

    /// Nothing if the predicate is left as it is.
    fn restrict(&mut self, predicate: PredicateId) -> Option<()> {
        let (own, users) = (self.rules_of.get(&predicate)?.clone(), self.users.get(&predicate)?);
        let is_plain = |rule: &Rule| {
            let stays_off_loop = |literal: &Literal| {
                literal.positive_atom().is_some() || literal.atoms().all(|atom| atom.predicate != predicate)
            };
            matches!(rule.head, Head::Atom(_)) && rule.body.iter().all(stays_off_loop)
        };
        if self.whole.contains(&predicate)
            || own.len().max(users.len()) > MOST_PARTS
            || !own
                .iter()
                .map(|&index| &self.program.rules[index])
                .all(|rule| is_plain(rule) && self.program.may_rearrange(rule))
        {
            return None;
        }
        let outer = users.iter().filter(|index| !own.contains(index));
        let calls: Vec<_> = outer.flat_map(|&index| self.calls(&self.program.rules[index], predicate, None)).collect();
        let mut columns: Vec<_> = (0..self.program.vocabulary.predicate(predicate).arity).collect();
        calls.iter().for_each(|call| columns = self.given(call, &columns));
        // A column whose values come by the thousand may spoil what the others gain.
        let asked = |columns: &[usize]| {
            calls
                .iter()
                .map(|call| {
                    self.sizes.of_values(
                        &Term::variables_of(&picked(&call.atom, columns)),
                        call.context.iter(),
                        self.program,
                    )
                })
                .sum::<f64>()
        };
        let gain = |columns: &[usize]| {
            let heads = own
                .iter()
                .map(|&index| &self.program.rules[index])
                .flat_map(|rule| rule.head.atoms().map(move |head| (rule, head)));
            let steady = |rule: &'_ Rule| {
                rule.body
                    .iter()
                    .filter(|literal| literal.atoms().all(|atom| atom.predicate != predicate))
                    .cloned()
                    .collect::<Vec<_>>()
            };
            heads
                .map(|(rule, head)| {
                    self.sizes.of_values(&Term::variables_of(&picked(head, columns)), steady(rule).iter(), self.program)
                })
                .sum::<f64>()
                / asked(columns).max(1.0)
        };
        let singles = columns.iter().map(|&column| vec![column]);
        let mut columns = singles.chain([columns.clone()]).max_by(|one, other| gain(one).total_cmp(&gain(other)))?;
        let mut is_factored = self.can_factor(predicate, &own, &columns);
        while !is_factored {
            let kept = self
                .inner_calls(predicate, &own, predicate, &columns)
                .iter()
                .fold(columns.clone(), |kept, call| self.given(call, &kept));
            if kept == columns {
                break;
            }
            columns = kept;
            is_factored = self.can_factor(predicate, &own, &columns);
        }
        let least_gain = if self.costly.contains(&predicate) { 0.1 } else { 4.0 };
        if columns.is_empty() || (self.thresholds.on_demand > 0 && gain(&columns) < least_gain) {
            return None;
        }

        let size = asked(&columns);
        let demand = self.program.helper("asked", columns.len());
        self.sizes.set(demand, size);
        self.whole.insert(demand);
        self.program.demands.insert(demand, predicate);
        self.is_unfit[predicate.index()] = true;
        calls.iter().for_each(|call| self.ask(demand, call, &columns));
        if is_factored {
            self.factor(predicate, &own, demand, &columns);
            return Some(());
        }
        self.program.record.note(Method::DerivedOnDemand);
        self.inner_calls(predicate, &own, demand, &columns).iter().for_each(|call| self.ask(demand, call, &columns));
        for index in own {
            let rule = &mut self.program.rules[index];
            let arguments = picked(rule.head.atoms().next()?, &columns);
            rule.body.push(Literal::positive(Atom { predicate: demand, arguments }));
        }
        Some(())
    }

    /// `asked` is what is known of the rule's head.
    fn calls(&self, rule: &Rule, predicate: PredicateId, asked: Option<Atom>) -> Vec<Call> {
        let mut calls = Vec::new();
        for literal in &rule.body {
            for atom in literal.atoms().filter(|atom| atom.predicate == predicate) {
                let is_in = |condition: &&[Literal]| {
                    condition.iter().flat_map(Literal::atoms).any(|other| std::ptr::eq(other, atom))
                };
                let of_summands = literal.summands().iter().map(|summand| &summand.condition[..]).filter(is_in);
                let inner =
                    literal.element().map(|element| &element.condition[..]).into_iter().chain(of_summands).flatten();
                let mut context: Vec<_> = rule
                    .body
                    .iter()
                    .chain(inner)
                    .filter(|literal| self.is_context(literal, predicate))
                    .cloned()
                    .collect();
                // The first provider of a variable is the one that is used.
                let size =
                    |literal: &Literal| literal.positive_atom().map_or(f64::MAX, |atom| self.sizes.get(atom.predicate));
                context.sort_by(|one, other| size(one).total_cmp(&size(other)));
                context.splice(..0, asked.clone().map(Literal::positive));
                // A condition that needs a variable which nothing here provides would have its type listed.
                retain_safe(&mut context, &Default::default());
                calls.push(Call { origin: rule.origin, atom: atom.clone(), context });
            }
        }
        calls
    }

    /// The predicate's uses in its own rules, where `demand` holds of the head's columns.
    fn inner_calls(&self, predicate: PredicateId, own: &[usize], demand: PredicateId, columns: &[usize]) -> Vec<Call> {
        let rules = own.iter().map(|&index| &self.program.rules[index]);
        let mut calls = Vec::new();
        for (rule, head) in rules.filter_map(|rule| Some((rule, rule.head.atoms().next()?))) {
            let asked = Atom { predicate: demand, arguments: picked(head, columns) };
            let is_safe = asked.arguments.iter().all(|term| self.is_safe(term));
            calls.extend(self.calls(rule, predicate, is_safe.then_some(asked)));
        }
        calls
    }

    /// With fewer conditions around it, arithmetic on an unlisted type could overflow where the rule's does not.
    fn is_safe(&self, term: &Term) -> bool {
        !term.has_arithmetic()
            || !term.variables().into_iter().any(|variable| {
                self.program.vocabulary.type_of(variable).is_unlisted || self.program.is_stand_in(variable)
            })
    }

    fn is_context(&self, literal: &Literal, callee: PredicateId) -> bool {
        literal.terms().all(|term| self.is_safe(term))
            && match literal.positive_atom() {
                Some(atom) => self.beneath(atom.predicate).is_some_and(|beneath| !beneath.contains(&callee)),
                None => matches!(literal, Literal::Compare(..)),
            }
    }

    /// The predicate and what it rests on, if it is fit to be a source.
    fn beneath(&self, source: PredicateId) -> Option<Vec<PredicateId>> {
        let (mut found, mut next) = (vec![source], 0);
        while let Some(&predicate) = found.get(next) {
            next += 1;
            if self.whole.contains(&predicate) {
                continue;
            }
            let rules = self.rules_of.get(&predicate).map_or(&[][..], |rules| rules);
            let is_large = !rules.is_empty() && self.sizes.get(predicate) > self.thresholds.large_listing as f64;
            if self.is_unfit.get(predicate.index()).is_none_or(|&is_unfit| is_unfit)
                || is_large
                || rules.len().max(found.len()) > MOST_PARTS
            {
                return None;
            }
            for atom in rules.iter().flat_map(|&index| self.program.rules[index].body_atoms()) {
                found.extend((!found.contains(&atom.predicate)).then_some(atom.predicate));
            }
        }
        Some(found)
    }

    /// Those of the columns whose values follow from the call's context.
    fn given(&self, call: &Call, columns: &[usize]) -> Vec<usize> {
        let provision = Provision::of(&call.context);
        let is_given = |term: &Term| {
            self.is_safe(term) && term.variables().into_iter().all(|variable| provision.provides(variable))
        };
        columns.iter().copied().filter(|&column| is_given(&call.atom.arguments[column])).collect()
    }

    /// Adds the rule for what the call asks.
    fn ask(&mut self, demand: PredicateId, call: &Call, columns: &[usize]) {
        let arguments = picked(&call.atom, columns);
        let provision = Provision::of(&call.context);
        let needed = provision.support(&call.context, Term::variables_of(&arguments));
        let known = crate::asp::variables_of(&needed);
        let is_provided = |literal: &Literal| {
            literal.variables().iter().all(|&variable| known.contains(&variable) && provision.provides(variable))
        };
        let is_demand = |literal: &Literal| literal.positive_atom().is_some_and(|atom| atom.predicate == demand);
        let filters = call
            .context
            .iter()
            .filter(|literal| !needed.contains(literal) && (is_provided(literal) || is_demand(literal)));
        let body: Vec<_> = needed.iter().chain(filters).cloned().collect();
        let sources: Vec<_> = body
            .iter()
            .filter_map(Literal::positive_atom)
            .filter_map(|atom| self.beneath(atom.predicate))
            .flatten()
            .collect();
        self.whole.extend(sources);
        self.add(Rule { origin: call.origin, head: Head::Atom(Atom { predicate: demand, arguments }), body });
    }

    /// Whether each recursive rule hands the other columns from its one recursive atom to its head, untouched.
    fn can_factor(&self, predicate: PredicateId, own: &[usize], columns: &[usize]) -> bool {
        let vocabulary = &self.program.vocabulary;
        let rules = own
            .iter()
            .map(|&index| &self.program.rules[index])
            .filter_map(|rule| Some((rule, rule.head.atoms().next()?)));
        let (recursive, exits): (Vec<_>, Vec<_>) =
            rules.partition(|(rule, _)| rule.body_atoms().any(|atom| atom.predicate == predicate));
        let free: Vec<_> =
            (0..vocabulary.predicate(predicate).arity).filter(|column| !columns.contains(column)).collect();
        let passes_on = |(rule, head): &(&Rule, &Atom)| {
            let (calls, rest): (Vec<_>, Vec<_>) =
                rule.body.iter().cloned().partition(|literal| literal.atoms().any(|atom| atom.predicate == predicate));
            let Some(call) = calls.first().and_then(Literal::positive_atom).filter(|_| calls.len() == 1) else {
                return false;
            };
            let (from, to) = (picked(head, columns), picked(call, columns));
            let backwards: Vec<_> =
                rest.into_iter().chain([Literal::positive(Atom { predicate, arguments: from.clone() })]).collect();
            let mut used = crate::asp::variables_of(&backwards);
            used.extend(Term::variables_of(&to));
            let provision = Provision::of(&backwards);
            let is_passed = |&column: &usize| {
                let fits = |variable: VariableId| {
                    exits.iter().all(|(_, exit)| {
                        vocabulary.image(&exit.arguments[column]).is_subset(vocabulary.values(variable))
                    })
                };
                head.arguments[column] == call.arguments[column]
                    && head.arguments[column]
                        .variable()
                        .is_some_and(|variable| !used.contains(&variable) && fits(variable))
            };
            free.iter().all(is_passed)
                && Term::variables_of(&picked(head, &free)).len() == free.len()
                && used.iter().all(|&variable| provision.provides(variable))
                && backwards.iter().flat_map(Literal::terms).chain(&to).all(|term| self.is_safe(term))
        };
        let has_facts = self.program.facts.get(predicate.index()).is_some_and(|facts| !facts.rows.is_empty());
        !has_facts
            && !recursive.is_empty()
            && !free.is_empty()
            && !columns.is_empty()
            && recursive.iter().all(passes_on)
    }

    /// Follows the recursion backwards from what is asked, and applies the other rules wherever that leads.
    fn factor(&mut self, predicate: PredicateId, own: &[usize], demand: PredicateId, columns: &[usize]) {
        self.program.record.note(Method::FactoredRecursion);
        let origin = self.program.rules[own[0]].origin;
        let heads: Vec<_> = own.iter().flat_map(|&index| self.program.rules[index].head.atoms()).cloned().collect();
        let asked: Vec<_> = columns
            .iter()
            .map(|&column| {
                Term::Variable(self.program.stand_in_for_any(heads.iter().map(|head| &head.arguments[column]), origin))
            })
            .collect();
        let leads = self.program.helper("leads", 2 * columns.len());
        self.sizes.set(leads, f64::MAX);
        self.program.demands.insert(leads, predicate);
        let leading = |to: Vec<Term>| Atom { predicate: leads, arguments: [asked.clone(), to].concat() };
        let seed = Literal::positive(Atom { predicate: demand, arguments: asked.clone() });
        self.add(Rule { origin, head: Head::Atom(leading(asked.clone())), body: vec![seed] });
        for (&index, mut head) in own.iter().zip(heads) {
            let rule = &mut self.program.rules[index];
            let call = rule
                .body
                .iter()
                .position(|literal| literal.positive_atom().is_some_and(|atom| atom.predicate == predicate));
            let call = call.and_then(|position| rule.body.remove(position).positive_atom().cloned());
            rule.body.push(Literal::positive(leading(picked(&head, columns))));
            columns.iter().zip(&asked).for_each(|(&column, term)| head.arguments[column] = term.clone());
            rule.head = Head::Atom(call.map_or(head, |call| leading(picked(&call, columns))));
        }
    }
}

fn picked(atom: &Atom, columns: &[usize]) -> Vec<Term> {
    columns.iter().map(|&column| atom.arguments[column].clone()).collect()
}
