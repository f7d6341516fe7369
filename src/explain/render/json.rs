//! An explanation as JSON. The nesting is written row by row, because a tree may be deeper than any stack.

use serde_json::{Map, Value, json};

use super::super::explanation::Outcome;
use super::{Children, Explanation, Row};

impl Explanation {
    /// One JSON object, as `l2asp explain --format json` prints it.
    pub fn to_json(&self) -> String {
        let (mut head, key, closing) = match self.outcome {
            Outcome::Holds { always } => (json!({ "result": "holds", "always": always }), r#""tree":"#, "}\n"),
            Outcome::Fails => (json!({ "result": "fails", "missing": self.missing() }), r#""tree":"#, "}\n"),
            Outcome::NoModel => (json!({ "result": "no-model" }), r#""conflict":["#, "]}\n"),
        };
        head["summary"] = json!(self.headline);
        if let Some(choices) = &self.choices {
            head["choices"] = json!(choices);
        }
        let mut text = unclosed(&head) + key;
        let mut open = 0;
        for row in self.rows(usize::MAX) {
            if row.level < open {
                text += &"]}".repeat(open - row.level);
                text.push(',');
            }
            text += &unclosed(&fields(&row));
            text += r#""children":["#;
            open = row.level + 1;
        }
        text + &"]}".repeat(open) + closing
    }
}

/// An object's text, ready for one more field.
fn unclosed(object: &Value) -> String {
    let mut text = object.to_string();
    text.pop();
    text + ","
}

fn fields(row: &Row<'_>) -> Value {
    let step = row.step;
    let bindings: Map<_, _> =
        step.bindings().map(|(name, value)| (name.to_owned(), value.to_string().into())).collect();
    let mut fields = json!({
        "text": step.to_string(),
        "file": step.place().map(|(file, _)| file),
        "line": step.place().map(|(_, line)| line),
        "id": step.id(),
        "claim": step.claim(),
        "holds": step.holds(),
        "reason": step.reason().to_string(),
        "bindings": bindings,
    });
    match row.children {
        Children::Here => {}
        Children::Above | Children::Below => fields["repeated"] = true.into(),
        Children::Trimmed => fields["trimmed"] = true.into(),
    }
    fields
}
