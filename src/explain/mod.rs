//! Why an atom holds, why it does not, and why there is no model.
//!
//! The engine only says which atoms are true. The reasons are traced in the checked L program,
//! so no helper shows through and no rewrite can alter them.

mod breach;
mod conflict;
mod evaluate;
mod evidence;
mod explanation;
mod failure;
mod goal;
mod loops;
mod minimal;
mod near_miss;
mod proof;
mod render;
mod steps;
mod tracer;
mod ways;
mod worlds;

pub use explanation::{Explanation, Reason, Step};

use crate::check::Question;
use crate::diagnostic::{Code, Problem};
use crate::error::Error;
use crate::program::display::applied;
use crate::program::{PredicateId, Program};
use crate::solve::{Ground, Job, Model, Purpose};
use crate::translate::Translator;
use crate::value::Value;
use crate::watch::Phase;
use explanation::Outcome;
use steps::Steps;
use tracer::Tracer;
use ways::Book;

/// An atom without variables. The program need not be able to make it true.
type GroundAtom = (PredicateId, Vec<Value>);

pub fn atom(program: &Program, text: &str, job: &Job) -> Result<Explanation, Error> {
    let atom = asked_atom(program, text)?;
    let name = applied(&program.vocabulary.predicate(atom.0).name, &atom.1);
    let heads = ways::defined_heads(program);
    let book = Book::new(program, &heads);
    let mut ground = ground(program, &program.predicate_ids().collect::<Vec<_>>(), job)?;
    let Some((first, has_others)) = first_model(&mut ground)? else { return clash(&book, job) };
    let number = ground.atoms.number(atom.0, &atom.1);
    let holding = number.map(|number| ground.probe(&[(number, true)])).transpose()?.and_then(Result::ok);
    job.watch.enter(Phase::Explaining)?;

    let mut steps = Steps::default();
    let mut tracer = Tracer::new(&book, &mut ground, holding.as_ref().unwrap_or(&first), &mut steps, job);
    let (outcome, root) = match number.filter(|_| holding.is_some()) {
        Some(number) => {
            (Outcome::Holds { always: !tracer.evaluator.worlds.can_be(number, false)? }, tracer.proof(number))
        }
        None => (Outcome::Fails, tracer.failure(atom)),
    };
    tracer.finish_failures()?;
    tracer.finish_proofs()?;
    let choices = (has_others && tracer.used_model).then(|| tracer.choices());

    let headline = match outcome {
        Outcome::Fails if has_others => format!("{name} holds in no model."),
        Outcome::Fails => format!("{name} does not hold in the program's only model."),
        _ if !has_others => format!("{name} holds in the program's only model."),
        Outcome::Holds { always: true } => format!("{name} holds in every model."),
        _ => format!("{name} holds in some models, but not in all."),
    };
    Ok(Explanation::new(outcome, headline, choices, steps, vec![root], program))
}

pub fn no_model(program: &Program, job: &Job) -> Result<Option<Explanation>, Error> {
    if ground(program, &[], job)?.probe(&[])?.is_ok() {
        return Ok(None);
    }
    clash(&Book::new(program, &ways::defined_heads(program)), job).map(Some)
}

fn clash(book: &Book<'_>, job: &Job) -> Result<Explanation, Error> {
    let mut steps = Steps::default();
    let roots = conflict::blame(book, None, &mut steps, job)?;
    let cause = match (roots.first().map(|&root| steps[root].reason), roots.len()) {
        (Some(Reason::Constraint), 1) => "This constraint cannot be met.".to_owned(),
        (Some(Reason::Constraint), count) => {
            format!("These {count} constraints cannot all be met; without any one of them, the rest can.")
        }
        (_, 1) => "No constraint is to blame, but this rule is.".to_owned(),
        _ => "No constraint is to blame, but these rules are.".to_owned(),
    };
    Ok(Explanation::new(
        Outcome::NoModel,
        format!("The program has no model. {cause}"),
        None,
        steps,
        roots,
        book.program,
    ))
}

fn ground(program: &Program, shown: &[PredicateId], job: &Job) -> Result<Ground, Error> {
    Ground::new(Translator::run(program, &job.thresholds, |_, _| None), shown, Purpose::Probes, &program.sources, job)
}

/// A model, and whether there is another.
fn first_model(ground: &mut Ground) -> Result<Option<(Model, bool)>, Error> {
    let mut found: Option<(Model, bool)> = None;
    ground.models(|model| {
        let (first, has_others) = found.get_or_insert_with(|| (model.clone(), false));
        *has_others = !first.numbers().eq(model.numbers());
        !*has_others
    })?;
    Ok(found)
}

fn asked_atom(program: &Program, text: &str) -> Result<GroundAtom, Error> {
    let question = Question::check(program, text, &Default::default())?;
    let literal = question.sentence.literal();
    let atom = literal.and_then(|literal| literal.positive_atom());
    let ground = atom.and_then(|atom| {
        Some((atom.predicate, atom.arguments.iter().map(|term| term.value().cloned()).collect::<Option<_>>()?))
    });
    ground.ok_or_else(|| {
        let help = match literal {
            _ if !question.variables.is_empty() => {
                "`l2asp query` lists the values for which it holds; then ask about one"
            }
            Some(literal) if literal.atom().is_some() => "leave out `not`: the answer says why the atom holds or fails",
            _ => "ask about one of its atoms, or name the sentence with a rule and ask about that name",
        };
        question.refusal(
            Problem::new(Code::Syntax, question.span, "only one atom without variables can be explained").help(help),
        )
    })
}
