//! `l2asp explain`.

use crate::arguments::{Explain, ExplanationFormat};
use crate::files;
use crate::session::Session;
use crate::terminal::{self, Exit};

pub fn run(arguments: &Explain) -> anyhow::Result<Exit> {
    if arguments.question.is_none() {
        files::refuse_unmarked_question(&arguments.input)?;
    }
    let unknown = match arguments.format {
        ExplanationFormat::Json => "{\"result\":\"unknown\"}\n",
        ExplanationFormat::FlatJson => "{\"result\":\"unknown\",\"roots\":[],\"steps\":[]}\n",
        ExplanationFormat::Text | ExplanationFormat::Dot | ExplanationFormat::Html => "",
    };
    let session = Session::start(&arguments.effort.limits, unknown);
    let program = session.load(&arguments.input)?;
    let result = session.run(&arguments.effort, |search| {
        // A report must be reproducible, and threads race for the model that it shows.
        let alone = search.clone().threads(1);
        let search = if arguments.format == ExplanationFormat::Html { &alone } else { search };
        match &arguments.question {
            Some(atom) => program.explain(atom, search).map(Some),
            None => program.explain_no_model(search),
        }
    });
    let explanation = match result {
        Ok(Some(explanation)) => explanation.with_depth(arguments.depth.unwrap_or(usize::MAX)),
        Ok(None) => {
            let advice = "The program has a model, so nothing clashes. To ask about an atom, add `-q ATOM`.";
            match arguments.format {
                ExplanationFormat::Text => terminal::print(format!("{advice}\n"))?,
                ExplanationFormat::Json => terminal::print("{\"result\":\"satisfiable\",\"conflict\":[]}\n")?,
                ExplanationFormat::FlatJson => {
                    terminal::print("{\"result\":\"satisfiable\",\"roots\":[],\"steps\":[]}\n")?
                }
                ExplanationFormat::Dot | ExplanationFormat::Html => anyhow::bail!("there is nothing to draw. {advice}"),
            }
            return Ok(Exit::Yes);
        }
        Err(error) => {
            terminal::print(if Exit::of(&error) == Exit::Fault { "" } else { unknown })?;
            return Ok(terminal::report_error(&error));
        }
    };
    terminal::print(match arguments.format {
        ExplanationFormat::Text => explanation.to_string(),
        ExplanationFormat::Json => explanation.to_json(),
        ExplanationFormat::FlatJson => explanation.to_flat_json(),
        ExplanationFormat::Dot => explanation.to_dot(),
        ExplanationFormat::Html => explanation.to_html(),
    })?;
    Ok(explanation.stopped_by().map_or(Exit::Yes, terminal::report_error))
}
