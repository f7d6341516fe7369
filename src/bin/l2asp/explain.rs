//! `l2asp explain`.

use std::time::Instant;

use l2asp::Monitor;

use crate::arguments::{Explain, ExplanationFormat};
use crate::files;
use crate::session::{self, Progress};
use crate::terminal::{self, Exit};

pub fn run(arguments: &Explain, monitor: &Monitor) -> anyhow::Result<Exit> {
    let start = Instant::now();
    if arguments.question.is_none() {
        files::refuse_unmarked_question(&arguments.input)?;
    }
    let program = files::load(&arguments.input)?;
    let search = session::search(&arguments.effort, monitor, start);
    let progress = Progress::start(monitor);
    let result = match &arguments.question {
        Some(atom) => program.explain(atom, &search).map(Some),
        None => program.explain_no_model(&search),
    };
    drop(progress);
    let is_json = arguments.format == ExplanationFormat::Json;
    let explanation = match result {
        Ok(Some(explanation)) => explanation.with_depth(arguments.depth.unwrap_or(usize::MAX)),
        Ok(None) => {
            let advice = "The program has a model, so nothing clashes. To ask about an atom, add `-q ATOM`.";
            match arguments.format {
                ExplanationFormat::Text => terminal::print(format!("{advice}\n"))?,
                ExplanationFormat::Json => terminal::print("{\"result\":\"satisfiable\",\"conflict\":[]}\n")?,
                _ => anyhow::bail!("there is nothing to draw. {advice}"),
            }
            return Ok(Exit::Yes);
        }
        Err(error) => {
            if is_json && Exit::of(&error) != Exit::Fault {
                terminal::print("{\"result\":\"unknown\"}\n")?;
            }
            return Ok(terminal::report_error(&error));
        }
    };
    terminal::print(match arguments.format {
        ExplanationFormat::Text => explanation.to_string(),
        ExplanationFormat::Json => explanation.to_json(),
        ExplanationFormat::Dot => explanation.to_dot(),
        ExplanationFormat::Html => explanation.to_html(),
    })?;
    Ok(Exit::Yes)
}
