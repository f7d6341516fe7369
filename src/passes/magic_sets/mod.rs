//! `magic-sets`: the magic set transformation. Derives a hidden predicate only for the arguments that its uses can ask
//! about.
//!
//! Sound where the predicate is alone on its loop, and its rules are plain and use it only positively: an atom that no
//! rule reads then changes nothing. It loses hidden atoms. Working backwards can cost more than working forwards, so
//! the magic predicates are grounded on a budget.
//!
//! `a :- p(1,Y). p(X,Y) :- e(X,Z), e(Z,Y).` becomes `_asked(1). a :- p(1,Y). p(X,Y) :- e(X,Z), e(Z,Y), _asked(X).`

mod calls;
mod factoring;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Request;
use crate::analysis::sizes::Sizes;
use crate::program::{Atom, PredicateId, Term};
use crate::record::Method;
use crate::rules::{Head, Literal, Program, Rule};
use calls::Call;

/// A predicate with more uses or rules is left alone, and so is a source that rests on more predicates.
const MOST_PARTS: usize = 64;

struct Magic<'a> {
    program: &'a mut Program,
    request: &'a Request<'a>,
    sizes: Sizes,
    rules_of: FxHashMap<PredicateId, Vec<usize>>,
    /// The rules that use each predicate, and perhaps some that no longer do.
    users: FxHashMap<PredicateId, Vec<usize>>,
    /// Whether each predicate is open, recursive or restricted, and so is no source of what is asked.
    is_unfit: Vec<bool>,
    /// The sources and all that they rest on, and the magic predicates.
    whole: FxHashSet<PredicateId>,
}

pub fn run(program: &mut Program, request: &Request<'_>) {
    let is_eligible =
        |predicate: &PredicateId| !request.shown.contains(predicate) && !request.forwards.contains(predicate);
    let has_variables = |atom: &&Atom| atom.arguments.iter().any(|term| term.value().is_none());
    let heads = program.rules.iter().flat_map(|rule| rule.head.atoms()).filter(has_variables);
    let mut candidates: Vec<_> = heads.map(|atom| atom.predicate).filter(is_eligible).collect();
    let (strata, large) = if candidates.is_empty() { return } else { (program.strata(), request.tuning.on_demand) };
    let (sizes, members, mut is_unfit) =
        (Sizes::of(program, &strata), strata.sizes(), program.open_predicates(&strata));
    // Where each atom takes many ground rules, any saving is worth having.
    let is_costly = |rule: &&Rule| {
        let chosen =
            rule.body.iter().filter_map(Literal::positive_atom).filter(|atom| is_unfit[atom.predicate.index()]);
        let mut hidden = Term::variables_of(chosen.clone().flat_map(|atom| &atom.arguments));
        hidden.retain(|variable| !rule.head.variables().contains(variable));
        chosen.count() > 1 && program.vocabulary.combinations(&hidden) > large / 10
    };
    let costly: FxHashSet<_> =
        program.rules.iter().filter(is_costly).flat_map(|rule| rule.head.atoms()).map(|atom| atom.predicate).collect();
    candidates.retain(|&own| {
        members[strata.number(own) as usize] == 1 && (sizes.get(own) > large as f64 || costly.contains(&own))
    });
    // Users come first, so that what is asked of them passes down.
    candidates.sort_unstable_by_key(|&predicate| std::cmp::Reverse(strata.number(predicate)));
    candidates.dedup();
    if candidates.is_empty() {
        return;
    }
    for atom in program.rules.iter().filter(|rule| rule.is_recursive(&strata)).flat_map(|rule| rule.head.atoms()) {
        is_unfit[atom.predicate.index()] = true;
    }
    let (rules_of, users, whole) = Default::default();
    let mut magic = Magic { program, request, sizes, rules_of, users, is_unfit, whole };
    (0..magic.program.rules.len()).for_each(|index| magic.register(index));
    for predicate in candidates {
        let Some((own, calls)) = magic.legal(predicate) else { continue };
        let least_gain = if large == 0 {
            0.0
        } else if costly.contains(&predicate) {
            0.1
        } else {
            4.0
        };
        if let Some(columns) = magic.paying_columns(predicate, &own, &calls, least_gain) {
            magic.rewrite(predicate, &own, &calls, &columns);
        }
    }
}

impl Magic<'_> {
    fn register(&mut self, index: usize) {
        let rule = &self.program.rules[index];
        let note = |list: &mut Vec<usize>| {
            if list.last() != Some(&index) {
                list.push(index);
            }
        };
        rule.head.atoms().for_each(|atom| note(self.rules_of.entry(atom.predicate).or_default()));
        rule.body_atoms().for_each(|atom| note(self.users.entry(atom.predicate).or_default()));
    }

    fn add(&mut self, rule: Rule) {
        self.program.rules.push(rule);
        self.register(self.program.rules.len() - 1);
    }

    /// The predicate's rules, and its uses in the others.
    fn legal(&self, predicate: PredicateId) -> Option<(Vec<usize>, Vec<Call>)> {
        let (own, users, rules) = (self.rules_of.get(&predicate)?, self.users.get(&predicate)?, &self.program.rules);
        let stays_off_loop = |literal: &Literal| {
            literal.positive_atom().is_some() || literal.atoms().all(|atom| atom.predicate != predicate)
        };
        let is_plain = |rule: &Rule| {
            matches!(rule.head, Head::Atom(_))
                && rule.body.iter().all(stays_off_loop)
                && self.request.may_rearrange(rule, self.program)
        };
        if self.whole.contains(&predicate)
            || own.len().max(users.len()) > MOST_PARTS
            || !own.iter().all(|&index| is_plain(&rules[index]))
        {
            return None;
        }
        let outer = users.iter().filter(|index| !own.contains(index));
        Some((own.clone(), outer.flat_map(|&index| self.calls(&rules[index], predicate, None)).collect()))
    }

    /// About how many values the calls ask for in these columns.
    fn asked(&self, calls: &[Call], columns: &[usize]) -> f64 {
        let values = |call: &Call| Term::variables_of(&picked(&call.atom, columns));
        calls.iter().map(|call| self.sizes.of_values(&values(call), call.context.iter(), self.program)).sum()
    }

    /// Columns that every use gives values, if the rules derive `least_gain` times as many values there.
    fn paying_columns(
        &self,
        predicate: PredicateId,
        own: &[usize],
        calls: &[Call],
        least_gain: f64,
    ) -> Option<Vec<usize>> {
        let gain = |columns: &[usize]| {
            let derived = |rule: &Rule| {
                let values =
                    Term::variables_of(&Vec::from_iter(rule.head.atoms().flat_map(|head| picked(head, columns))));
                let steady = rule.body.iter().filter(|literal| literal.atoms().all(|atom| atom.predicate != predicate));
                self.sizes.of_values(&values, steady, self.program)
            };
            own.iter().map(|&index| derived(&self.program.rules[index])).sum::<f64>()
                / self.asked(calls, columns).max(1.0)
        };
        let given =
            |calls: &[Call], columns: Vec<usize>| calls.iter().fold(columns, |kept, call| self.given(call, &kept));
        let all = given(calls, (0..self.program.vocabulary.predicate(predicate).arity).collect());
        // A column whose values come by the thousand may spoil what the others gain.
        let choices = all.iter().map(|&column| vec![column]).chain([all.clone()]);
        let mut columns = choices.max_by(|one, other| gain(one).total_cmp(&gain(other)))?;
        while !self.can_factor(predicate, own, &columns) {
            let kept = given(&self.inner_calls(predicate, own, predicate, &columns), columns.clone());
            if std::mem::replace(&mut columns, kept) == columns {
                break;
            }
        }
        (!columns.is_empty() && gain(&columns) >= least_gain).then_some(columns)
    }

    fn rewrite(&mut self, predicate: PredicateId, own: &[usize], calls: &[Call], columns: &[usize]) {
        self.program.record.note(Method::MagicSets);
        let (size, is_factored) = (self.asked(calls, columns), self.can_factor(predicate, own, columns));
        let demand = self.program.helper("asked", columns.len());
        self.sizes.set(demand, size);
        self.whole.insert(demand);
        self.program.magic.insert(demand, predicate);
        self.is_unfit[predicate.index()] = true;
        calls.iter().for_each(|call| self.ask(demand, call, columns));
        if is_factored {
            return self.factor(predicate, own, demand, columns);
        }
        self.inner_calls(predicate, own, demand, columns).iter().for_each(|call| self.ask(demand, call, columns));
        for &index in own {
            let rule = &mut self.program.rules[index];
            let arguments = rule.head.atoms().flat_map(|head| picked(head, columns)).collect();
            rule.body.push(Literal::positive(Atom { predicate: demand, arguments }));
        }
    }
}

fn picked(atom: &Atom, columns: &[usize]) -> Vec<Term> {
    columns.iter().map(|&column| atom.arguments[column].clone()).collect()
}
