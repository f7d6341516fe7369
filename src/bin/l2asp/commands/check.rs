//! `l2asp check`.

use l2asp::report::diagnostics_json;

use crate::arguments::{Check, TextOrJson};
use crate::session::Session;
use crate::terminal::Exit;

pub fn run(arguments: &Check) -> anyhow::Result<Exit> {
    if arguments.format == TextOrJson::Text {
        Session::start(&arguments.limits, "").load(&arguments.input)?;
        return Ok(Exit::Yes);
    }
    let session = Session::start(&arguments.limits, &diagnostics_json(None));
    let checked = session.check(&arguments.input);
    let diagnostics = checked.as_ref().map_or_else(l2asp::Error::diagnostics, l2asp::Program::warnings);
    session.finish(&diagnostics_json(Some(diagnostics)))?;
    Ok(if checked.is_ok() { Exit::Yes } else { Exit::Fault })
}
