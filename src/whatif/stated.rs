//! Statements that stand for several facts, such as `passed(every check).`

use std::sync::Arc;

use crate::error::Error;
use crate::program::{Formula, Head, PredicateId, Program, Quantifier, Rule};
use crate::solve::{Job, instantiate};
use crate::translate::Translator;

/// Whether a head only says that atoms hold.
pub fn only_derives(head: &Formula) -> bool {
    match head {
        Formula::Literal(literal) => literal.positive_atom().is_some(),
        Formula::And(_) | Formula::Quantified(Quantifier::Every, ..) => head.parts().iter().all(only_derives),
        Formula::Or(_) | Formula::Not(_) | Formula::Quantified(Quantifier::Some, ..) => false,
    }
}

pub fn states_facts(rule: &Rule) -> bool {
    matches!((&rule.head, &rule.body), (Head::Sentence(head), Formula::And(body)) if body.is_empty() && only_derives(head))
}

/// Puts their facts in place of the statements about these predicates, so that each can be withdrawn alone.
pub fn spell_out(program: &mut Program, is_wanted: impl Fn(PredicateId) -> bool, job: &Job) -> Result<(), Error> {
    let mut derived = Vec::new();
    let statements: Vec<_> = program
        .rules
        .extract_if(.., |rule| {
            let mut own = Vec::new();
            rule.head.for_each_derived(&mut |atom, _| own.push(atom.predicate));
            let is_taken = states_facts(rule) && own.iter().copied().any(&is_wanted);
            derived.extend(own.into_iter().filter(|_| is_taken));
            is_taken
        })
        .collect();
    let Some(span) = statements.first().map(|rule| rule.span) else { return Ok(()) };
    derived.sort_unstable();
    derived.dedup();
    let mut translated = Translator::run(&program.with_rules(statements), &job.thresholds, |_, _| None);
    let grounded = instantiate(&mut translated, &derived, &program.sources, job)?;
    for predicate in derived {
        let facts = Arc::make_mut(&mut program.facts[predicate.index()]);
        facts.rows.clone_from(&grounded.atoms[predicate.index()].rows);
        facts.spans = vec![span; facts.rows.len()];
    }
    Ok(())
}
