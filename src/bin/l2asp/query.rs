//! `l2asp query`.

use std::io::{self, BufRead, IsTerminal};
use std::time::Instant;

use anyhow::bail;
use l2asp::{Answer, Answers, Monitor, Program, Verdict};
use serde_json::json;

use crate::arguments::{Query, TextOrJson};
use crate::session::{self, Progress};
use crate::terminal::{self, Exit};
use crate::{files, prompt};

pub fn run(arguments: &Query, monitor: &Monitor) -> anyhow::Result<Exit> {
    let start = Instant::now();
    if arguments.question.is_none() {
        files::refuse_unmarked_question(&arguments.input)?;
        if arguments.input.files.iter().any(|path| files::is_standard_stream(path)) {
            bail!("standard input cannot hold both the program and the questions; ask with `-q`");
        }
    }
    // A question may be what uses a declaration.
    let mut input = arguments.input.clone();
    input.allow.extend(["unused-type", "unused-constant"].map(str::to_owned));
    let program = files::load(&input)?;
    let ask = |question: &str, start: Instant| ask(&program, question, arguments, monitor, start);
    if let Some(question) = &arguments.question {
        return ask(question, start);
    }
    if io::stdin().is_terminal() {
        return prompt::converse(&program, |question| ask(question, Instant::now()));
    }
    // A script must not take a list of questions for passed when one of them was not.
    let mut worst = Exit::Yes;
    for line in io::stdin().lock().split(b'\n') {
        let line = String::from_utf8_lossy(&line?).into_owned();
        if l2asp::editor::has_code(&line) && worst != Exit::Interrupted {
            worst = worst.max(ask(&line, Instant::now())?);
        }
    }
    Ok(worst)
}

fn ask(
    program: &Program,
    question: &str,
    arguments: &Query,
    monitor: &Monitor,
    start: Instant,
) -> anyhow::Result<Exit> {
    let progress = Progress::start(monitor);
    let result = program.query(question, &session::search(&arguments.effort, monitor, start));
    drop(progress);
    let is_json = arguments.format == TextOrJson::Json;
    let answers = match result {
        Ok(answers) => answers,
        Err(error) => {
            // Among several questions, each gets its line.
            if is_json && (Exit::of(&error) != Exit::Fault || arguments.question.is_none()) {
                terminal::print(format!("{}\n", json!({ "result": "unknown", "answers": [] })))?;
            }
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
    terminal::print(if is_json { as_json(&answers) } else { as_text(&answers) })?;
    if answers.verdict() == Verdict::NoModel {
        terminal::suggest_explain(&arguments.input);
    }
    Ok(if answers.verdict() == Verdict::Always { Exit::Yes } else { Exit::No })
}

fn as_json(answers: &Answers) -> String {
    let answer = |answer: &Answer| {
        let bindings: serde_json::Map<_, _> =
            answer.bindings().map(|(name, value)| (name.to_owned(), value.to_string().into())).collect();
        json!({ "bindings": bindings, "holds": answer.holds().to_string() })
    };
    format!(
        "{}\n",
        json!({ "result": answers.verdict().to_string(), "answers": answers.iter().map(answer).collect::<Vec<_>>() })
    )
}

fn as_text(answers: &Answers) -> String {
    if answers.iter().all(|answer| answer.bindings().len() == 0) {
        let verdict = match answers.verdict() {
            Verdict::Always => "always: it holds in every model.\n",
            Verdict::Sometimes => "sometimes: it holds in some models, but not in all.\n",
            Verdict::Never => "never: it holds in no model.\n",
            _ => "The program has no model, so it answers nothing.\n",
        };
        return verdict.to_owned();
    }
    let line = |answer: &Answer| {
        let bindings: Vec<_> = answer.bindings().map(|(name, value)| format!("{name} = {value}")).collect();
        format!("{:<9}  {}\n", answer.holds(), bindings.join(", "))
    };
    answers.iter().map(line).collect()
}
