//! `l2asp check`.

use l2asp::Diagnostic;
use serde_json::json;

use crate::arguments::{Check, TextOrJson};
use crate::session::Session;
use crate::terminal::{self, Exit};

pub fn run(arguments: &Check) -> anyhow::Result<Exit> {
    if arguments.format == TextOrJson::Text {
        Session::start(&arguments.limits, "").load(&arguments.input)?;
        return Ok(Exit::Yes);
    }
    let session = Session::start(&arguments.limits, "{\"diagnostics\":[],\"complete\":false}\n");
    let checked = session.check(&arguments.input);
    session.stop_clock();
    let diagnostics = checked.as_ref().map_or_else(l2asp::Error::diagnostics, l2asp::Program::warnings);
    terminal::print(format!("{}\n", json!({ "diagnostics": diagnostics.iter().map(as_json).collect::<Vec<_>>() })))?;
    Ok(if checked.is_ok() { Exit::Yes } else { Exit::Fault })
}

pub fn as_json(diagnostic: &Diagnostic) -> serde_json::Value {
    json!({
        "severity": diagnostic.severity().to_string(),
        "code": diagnostic.code(),
        "file": diagnostic.file(),
        "line": diagnostic.line(),
        "column": diagnostic.column(),
        "message": diagnostic.message(),
        "help": diagnostic.help(),
    })
}
