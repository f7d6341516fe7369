//! Refuses, before any work is done, a program that would list more than can be held.

use super::translate;
use crate::diagnostic::{Code, Problem};
use crate::limits::{MAX_LISTED, MAX_STATED};
use crate::program::{Formula, Head, Program, Quantifier};
use crate::rules::{self, Variables};
use crate::tuning::Tuning;

pub fn too_wide(program: &Program) -> Option<Problem> {
    let vocabulary = &program.vocabulary;
    let is_wide =
        |variable: &crate::program::Variable| vocabulary.types[variable.of_type.index()].members.len() > MAX_LISTED;
    if vocabulary.variables.iter().any(is_wide)
        && let Err(problem) = lists_nothing_wide(&translate(program, &Default::default(), &Tuning::default()))
    {
        return Some(problem);
    }
    let mut unconditional =
        program.rules.iter().filter(|rule| matches!(&rule.body, Formula::And(parts) if parts.is_empty()));
    let rule = unconditional.find(|rule| {
        let atom = match &rule.head {
            Head::Maybe(atom, _) => Some(atom),
            Head::Sentence(Formula::Literal(literal)) => literal.positive_atom(),
            Head::Sentence(Formula::Quantified(Quantifier::Every, _, inner)) => match &**inner {
                Formula::Literal(literal) => literal.positive_atom(),
                _ => None,
            },
            _ => None,
        };
        atom.is_some_and(|atom| vocabulary.combinations(&atom.variables()) > MAX_STATED)
    })?;
    let message = format!("this statement stands for more than {MAX_STATED} atoms");
    Some(
        Problem::new(Code::TypeTooWide, rule.span, message)
            .help("narrow its types, or add a condition after `if` that picks the values"),
    )
}

fn lists_nothing_wide(program: &rules::Program) -> Result<(), Problem> {
    for rule in &program.rules {
        let (variables, same) = (rule.variables(), |variable| variable);
        program.listed(&variables, &rule.body, &Variables::default(), same)?;
        for (locals, condition) in rule.scopes() {
            program.listed(&locals.iter().copied().collect(), condition, &variables, same)?;
        }
    }
    Ok(())
}
