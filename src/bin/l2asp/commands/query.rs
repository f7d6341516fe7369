//! `l2asp query`.

use std::io::{self, BufRead, IsTerminal};

use anyhow::bail;
use l2asp::report::AnswerFormat;
use l2asp::{Program, Verdict};

use super::prompt;
use crate::arguments::Query;
use crate::cause::Cause;
use crate::files;
use crate::session::Session;
use crate::terminal::{self, Exit};

pub fn run(arguments: &Query) -> anyhow::Result<Exit> {
    if arguments.question.is_none() {
        files::refuse_unmarked_question(&arguments.input)?;
        if arguments.input.files.iter().any(|path| files::is_standard_stream(path)) {
            bail!("standard input cannot hold both the program and the questions; ask with `-q`");
        }
        if arguments.format == AnswerFormat::Csv {
            bail!("a CSV file holds the answers to one question; ask it with `-q`");
        }
    }
    let unknown = &arguments.format.stopped();
    let session = Session::start(&arguments.effort.limits, unknown);
    // A question may be what uses a declaration.
    let mut input = arguments.input.clone();
    input.allow.extend(["unused-type", "unused-constant"].map(str::to_owned));
    let program = session.load(&input)?;
    if let Some(question) = &arguments.question {
        return ask(&program, question, arguments, &session);
    }
    session.await_question();
    let ask_next = |question: &str| {
        session.restart(unknown);
        let exit = ask(&program, question, arguments, &session);
        session.await_question();
        exit
    };
    if io::stdin().is_terminal() {
        return prompt::converse(&program, ask_next);
    }
    // A script must not take a list of questions for passed when one of them was not, even if it reads no answer.
    let mut worst = Exit::Yes;
    for line in io::stdin().lock().split(b'\n') {
        let line = String::from_utf8_lossy(&line?).into_owned();
        if l2asp::editor::has_code(&line) {
            worst = worst.max(ask_next(&line)?);
        }
        if let Some(cause) = Cause::first() {
            cause.announce();
            return Ok(cause.into());
        }
    }
    Ok(worst)
}

fn ask(program: &Program, question: &str, arguments: &Query, session: &Session) -> anyhow::Result<Exit> {
    let answers = match session
        .run(&arguments.effort, |search| program.query(question, &search.clone().verify(arguments.verify)))
    {
        Ok(answers) => answers,
        Err(error) if arguments.question.is_some() => return session.fail(&error, &arguments.format.stopped()),
        // Among several questions, each gets its line.
        Err(error) => {
            session.finish(&arguments.format.stopped())?;
            return Ok(terminal::report_error(&error));
        }
    };
    let mut warnings = answers.warnings().to_vec();
    warnings.retain(|warning| !arguments.input.allow.iter().any(|code| code == warning.code()));
    terminal::report(&warnings);
    if arguments.input.deny_warnings && !warnings.is_empty() {
        terminal::remark("error: the question draws warnings, and `--deny-warnings` is set");
        return Ok(Exit::Fault);
    }
    session.finish(&arguments.format.write(&answers, program, terminal::destination()))?;
    if answers.verdict() == Verdict::NoModel {
        terminal::suggest_explain(&arguments.input);
    }
    Ok(if answers.verdict() == Verdict::Always { Exit::Yes } else { Exit::No })
}
