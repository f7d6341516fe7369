//! Rewrites from rules to rules, for speed. Each has a name, and any can be left out.
//!
//! Every pass keeps the shown models, how often each comes, and the optimum. It may spare a program an overflow in
//! atoms that nobody asks for, but brings about none: where one moves a term away from its guards and the term
//! overflows, the pipeline starts again with [`Tuning::is_careful`]. Each file says what else its pass keeps.

mod count_every;
mod count_pairs;
mod dead_rules;
mod differences;
mod inline;
mod keyed_join;
mod linear_closure;
mod magic_sets;
mod merge_variables;
mod nearest_bound;
mod projection;
mod total_domains;
mod unroll_every;

use rustc_hash::FxHashSet;

use crate::program::dependencies::Strata;
use crate::program::{Atom, PredicateId};
use crate::record::Method;
use crate::rules::{Head, Literal, Program, Rule, Variables};
use crate::source::Span;
use crate::tuning::Tuning;

pub type Pass = (Method, fn(&mut Program, &Request<'_>));

/// For a whole program that our own grounder gets.
pub const FOR_SOLVING: &[Pass] = &[
    (Method::DeadRules, dead_rules::run),
    (Method::Inline, inline::run),
    (Method::MergeVariables, merge_variables::run),
    (Method::NearestBound, nearest_bound::run),
    (Method::DeadRules, dead_rules::after_nearest_bound),
    (Method::LinearClosure, linear_closure::run),
    (Method::MagicSets, magic_sets::run),
    (Method::KeyedJoin, keyed_join::run),
    (Method::Projection, projection::run),
    (Method::UnrollEvery, unroll_every::run),
    (Method::CountPairs, count_pairs::run),
    (Method::Differences, differences::run),
    (Method::TotalDomains, total_domains::run),
];

/// These stay right when facts are added beside the written file.
pub const FOR_WRITING: &[Pass] = &[
    (Method::KeyedJoin, keyed_join::run),
    (Method::Projection, projection::run),
    (Method::CountEvery, count_every::run),
];

/// The passes that leave out atoms of hidden predicates.
pub const DROPPING_ATOMS: [Method; 3] = [Method::DeadRules, Method::Inline, Method::MagicSets];

pub struct Request<'a> {
    pub tuning: &'a Tuning,
    /// The predicates that must keep all their atoms.
    pub shown: &'a FxHashSet<PredicateId>,
    /// The predicates for which working backwards has proved too costly.
    pub forwards: &'a FxHashSet<PredicateId>,
}

pub fn run(passes: &[Pass], program: &mut Program, request: &Request<'_>) {
    for (_, pass) in passes.iter().filter(|(method, _)| request.tuning.allows(*method)) {
        pass(program, request);
    }
}

impl Request<'_> {
    /// Whether the rule's literals may move to where fewer conditions guard them.
    fn may_rearrange(&self, rule: &Rule, program: &Program) -> bool {
        !self.tuning.is_careful || !rule.body.iter().any(|literal| literal.is_fallible(&program.vocabulary))
    }
}

/// Adds a helper that is a fact for the values at which the body can hold, and gives its atom.
fn add_domain(program: &mut Program, variables: Variables, body: Vec<Literal>, origin: Span) -> Literal {
    let atom = program.helper_over("domain", &Vec::from_iter(variables));
    program.rules.push(Rule { origin, head: Head::Domain(atom.clone()), body });
    Literal::positive(atom)
}

/// The rules that pair up chosen atoms off their own loop, each with the positions of all such pairs.
fn chosen_pairs(program: &Program, request: &Request<'_>) -> Vec<(usize, Vec<[usize; 2]>)> {
    // Trying the pairs costs the square of a body's length.
    const LONGEST_BODY: usize = 24;
    let compares = |rule: &Rule| {
        rule.body.iter().any(|literal| matches!(literal, Literal::Compare(..)))
            && rule.body.iter().filter_map(Literal::positive_atom).count() > 1
    };
    let mut rules: Vec<_> = program.rules.iter().enumerate().collect();
    rules.retain(|(_, rule)| rule.body.len() <= LONGEST_BODY && compares(rule) && request.may_rearrange(rule, program));
    let strata: Strata = if rules.is_empty() { return Vec::new() } else { program.strata() };
    let is_open = program.open_predicates(&strata);
    let is_chosen = |atom: &Atom| is_open[atom.predicate.index()];
    let pairs = |rule: &Rule| {
        let chosen: Vec<_> =
            (0..rule.body.len()).filter(|&at| rule.body[at].positive_atom().is_some_and(is_chosen)).collect();
        let with_later = |(number, &one): (usize, &usize)| chosen[number + 1..].iter().map(move |&other| [one, other]);
        chosen.iter().enumerate().flat_map(with_later).collect()
    };
    rules
        .into_iter()
        .filter(|(_, rule)| !rule.is_recursive(&strata))
        .map(|(index, rule)| (index, pairs(rule)))
        .collect()
}
