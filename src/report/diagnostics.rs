//! Errors and warnings as JSON.

use serde_json::{Value, json};

use crate::diagnostic::Diagnostic;
use crate::json::Json;

/// One line, as `l2asp check --format json` prints it. `None` stands for a check that was stopped.
pub fn diagnostics_json(diagnostics: Option<&[Diagnostic]>) -> String {
    Json::Compact.line(&match diagnostics {
        Some(diagnostics) => json!({ "diagnostics": Value::from_iter(diagnostics.iter().map(fields)) }),
        None => json!({ "diagnostics": [], "complete": false }),
    })
}

fn fields(diagnostic: &Diagnostic) -> Value {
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
