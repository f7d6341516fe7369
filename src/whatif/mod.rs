//! The minimal changes to the facts after which a sentence can hold.
//!
//! Each possible change becomes a choice in a copy of the program, which is grounded once. Where the changes decide
//! everything else, a decision diagram gives the answers; otherwise the engine searches for them, and hands over to a
//! diagram if it finds many.

mod answers;
mod budget;
mod circuit;
mod diagram;
mod family;
mod listing;
mod menu;
mod readable;
mod request;
mod varied;

use std::sync::Arc;

pub use answers::{ChangeSet, ChangeSets};
pub(crate) use menu::Named;
#[cfg(test)]
pub(crate) use request::Effort;
pub use request::WhatIf;

use crate::check::Question;
use crate::diagnostic::{Code, Diagnostic, Problem};
use crate::error::Error;
use crate::pipeline::{Feed, Hand, Job};
use crate::program::display::Wording;
use crate::program::{Formula, Program};
use crate::source::Span;
use answers::{Message, Opening};
use listing::Listing;
use menu::Menu;
use varied::Varied;

/// `limit` is the most answers to give; 0 is all.
pub(crate) fn start(
    program: Arc<Program>,
    request: WhatIf,
    named: Named,
    limit: u64,
    job: Job,
) -> Result<ChangeSets, Error> {
    ChangeSets::open(Feed::start(job, move |job, hand| answer(&program, &request, &named, limit, job, hand))?)
}

fn answer(
    program: &Program,
    request: &WhatIf,
    named: &Named,
    limit: u64,
    job: &Job,
    hand: Hand<'_, Message>,
) -> Result<(), Error> {
    let Question { mut context, span, sentence: goal, mut warnings, .. } = match &request.goal {
        Some(text) => goal(program, text)?,
        None => Question {
            context: program.with_rules(Vec::new()),
            span: Span::default(),
            variables: Vec::new(),
            sentence: Formula::TRUE,
            warnings: Vec::new(),
        },
    };
    context.rules.clone_from(&program.rules);
    let menu = Arc::new(Menu::new(&mut context, &goal, named, job)?);
    let varied = Varied::new(context, &menu, goal, span);
    let sources = &varied.program.sources;
    warnings.extend(varied.never_true());
    if request.goal.is_some() {
        warnings.extend(crate::lint::question_warnings(&varied.program));
    }
    let has_choices = varied.has_choices(&varied.translated(job)?);
    hand(Message::Opening(Opening {
        menu: Arc::clone(&menu),
        has_choices,
        warnings: Diagnostic::report(warnings, sources),
    }))?;
    let (rules, changes) = varied.ground(job)?;
    Listing::new(request, limit, job, hand).run(&rules, changes)
}

/// Any values of its free variables will do.
fn goal(program: &Program, text: &str) -> Result<Question, Error> {
    let question = Question::check(program, text, &Default::default())?;
    let vocabulary = &question.context.vocabulary;
    // Today's facts could give it values, but the changed facts may give it others.
    if let Some(&variable) = question.untyped(program).first() {
        let name = Wording::new(vocabulary).variable(variable);
        let problem =
            Problem::new(Code::UntypedVariable, vocabulary.variable(variable).span, format!("`{name}` has no type"));
        return Err(question.refusal(problem.help("put a type before it: the goal is met if any member meets it")));
    }
    Ok(question)
}
