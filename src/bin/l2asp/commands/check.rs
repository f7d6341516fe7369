//! `l2asp check`.

use l2asp::report::diagnostics_json;
use l2asp::{Program, Stage};

use crate::arguments::{Check, TextOrJson};
use crate::session::Session;
use crate::terminal::{self, Exit};

pub fn run(arguments: &Check) -> anyhow::Result<Exit> {
    let dump = |program: &Program| {
        if arguments.dump.is_some() {
            terminal::dump(Stage::Checked, &program.to_string());
        }
    };
    if arguments.format == TextOrJson::Text {
        dump(&*Session::start(&arguments.limits, "").load(&arguments.input)?);
        return Ok(Exit::Yes);
    }
    let session = Session::start(&arguments.limits, &diagnostics_json(None));
    let checked = session.check(&arguments.input).inspect(dump);
    let diagnostics = checked.as_ref().map_or_else(l2asp::Error::diagnostics, Program::warnings);
    session.finish(&diagnostics_json(Some(diagnostics)))?;
    Ok(if checked.is_ok() { Exit::Yes } else { Exit::Fault })
}
