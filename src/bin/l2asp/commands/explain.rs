//! `l2asp explain`.

use l2asp::report::ExplanationFormat;

use crate::arguments::Explain;
use crate::files;
use crate::session::Session;
use crate::terminal::{self, Exit};

pub fn run(arguments: &Explain) -> anyhow::Result<Exit> {
    if arguments.question.is_none() {
        files::refuse_unmarked_question(&arguments.input)?;
    }
    let format = arguments.format;
    let session = Session::start(&arguments.effort.limits, &format.stopped());
    let program = session.load(&arguments.input)?;
    let result = session.run(&arguments.effort, |search| {
        // A report must be reproducible, and threads race for the model that it shows.
        let alone = search.clone().threads(1);
        let search = if format == ExplanationFormat::Html { &alone } else { search };
        match &arguments.question {
            Some(atom) => program.explain(atom, search).map(Some),
            None => program.explain_no_model(search),
        }
    });
    let explanation = match result {
        Ok(Some(explanation)) => explanation.with_depth(arguments.depth.unwrap_or(usize::MAX)),
        Ok(None) => {
            let advice = "The program has a model, so nothing clashes. To ask about an atom, add `-q ATOM`.";
            match format.satisfiable() {
                Some(output) => session.finish(&output)?,
                None if format == ExplanationFormat::Text => session.finish(&format!("{advice}\n"))?,
                None => anyhow::bail!("there is nothing to draw. {advice}"),
            }
            return Ok(Exit::Yes);
        }
        Err(error) => return session.fail(&error, &format.stopped()),
    };
    session.finish(&format.write(&explanation))?;
    Ok(explanation.stopped_by().map_or(Exit::Yes, terminal::report_error))
}
