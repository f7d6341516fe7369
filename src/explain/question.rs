//! The atom that a question names.

use crate::check::Question;
use crate::diagnostic::{Code, Problem};
use crate::error::Error;
use crate::program::{GroundAtom, Program};

pub fn asked_atom(program: &Program, text: &str) -> Result<GroundAtom, Error> {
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
