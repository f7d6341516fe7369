//! Answers a question over all models, or all the best: it becomes a rule, and the engine finds that rule's brave and cautious atoms.

#![warn(clippy::wildcard_enum_match_arm)]

mod answers;
mod binding;
mod candidates;

use std::sync::Arc;

pub use answers::{Answer, Answers, Verdict};

use crate::check::Question;
use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::program::display::Wording;
use crate::program::{Atom, Facts, Formula, Head, Program, Rule};
use crate::solve::{Ground, Job, Purpose};
use crate::translate::too_wide;
use crate::value::Name;

pub fn answer(program: &Program, text: &str, job: &Job) -> Result<Answers, Error> {
    let Question { mut context, span, variables, sentence, mut warnings } = binding::bound_question(program, text)?;
    let names: Arc<[String]> =
        variables.iter().map(|&variable| Wording::new(&context.vocabulary).variable(variable)).collect();
    let predicate = context.vocabulary.add_predicate(Name::new("_answer"), variables.len());
    context.facts.push(Arc::new(Facts::new(variables.len())));
    let head = Head::Sentence(Formula::of_atom(false, Atom::over(predicate, &variables), span));
    context.rules = program.rules.iter().cloned().chain([Rule { span, variables, head, body: sentence }]).collect();
    context.objectives.clone_from(&program.objectives);
    if let Some(problem) = too_wide(&context) {
        return Err(Error::from_problem(problem, &context.sources));
    }
    warnings.extend(crate::lint::question_warnings(&context));
    let warnings = Diagnostic::report(warnings, &context.sources);

    let mut ground = Ground::new(&context, &Default::default(), &[predicate], Purpose::Consequences, job)?;
    if !program.objectives.is_empty() {
        ground.keep_best()?;
    }
    let Some(possible) = ground.consequences(false)? else {
        return Ok(Answers { verdict: Verdict::NoModel, variables: names, answers: Vec::new(), warnings });
    };
    let certain = if possible.is_empty() { None } else { ground.consequences(true)? };
    let mut certain = certain.iter().flat_map(|model| model.numbers()).peekable();
    let verdict = match certain.peek() {
        Some(_) => Verdict::Always,
        None if possible.is_empty() => Verdict::Never,
        None => Verdict::Sometimes,
    };
    let answers = possible.numbers().map(|number| Answer {
        variables: Arc::clone(&names),
        values: ground.atoms.row(number).1.to_vec(),
        holds: if certain.next_if_eq(&number).is_some() { Verdict::Always } else { Verdict::Sometimes },
    });
    Ok(Answers { verdict, answers: answers.collect(), variables: names, warnings })
}
