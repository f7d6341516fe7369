//! An explanation as JSON, nested or flat.

use indexmap::IndexMap;
use serde_json::{Map, Value, json};

use super::rows::{Children, View, rows};
use crate::explain::explanation::{Explanation, Need, Outcome, Step};
use crate::json::Json;

impl Explanation {
    /// One JSON object, as `l2asp explain --format json` prints it.
    pub fn to_json(&self) -> String {
        let (key, closing) =
            if self.outcome == Outcome::NoModel { (r#""conflict":["#, "]}\n") } else { (r#""tree":"#, "}\n") };
        // The nesting is written row by row, because a tree may be deeper than any stack.
        let mut text = unclosed(&self.head()) + key;
        let mut open = 0;
        for row in rows(self, View::Reasons, usize::MAX) {
            if row.level < open {
                text += &"]}".repeat(open - row.level);
                text.push(',');
            }
            let mut fields = fields(row.step, row.step.id());
            match row.children {
                Children::None | Children::Here => {}
                Children::Above | Children::Below => fields["repeated"] = true.into(),
                Children::Trimmed => fields["trimmed"] = true.into(),
            }
            text += &unclosed(&fields);
            text += r#""children":["#;
            open = row.level + 1;
        }
        text + &"]}".repeat(open) + closing
    }

    /// One JSON object whose `steps` name their children by position, so that its depth does not grow with theirs.
    pub fn to_flat_json(&self) -> String {
        let mut steps = IndexMap::new();
        for row in rows(self, View::Reasons, usize::MAX) {
            steps.entry(row.step.id()).or_insert(row.children == Children::Trimmed);
        }
        let position = |step: Step<'_>| steps.get_index_of(&step.id());
        let mut head = self.head();
        head["roots"] = self.steps().filter_map(position).collect();
        let mut text = unclosed(&head) + r#""steps":["#;
        for (index, (&id, &is_trimmed)) in steps.iter().enumerate() {
            let step = self.step(id);
            let mut fields = fields(step, index);
            if is_trimmed {
                fields["trimmed"] = true.into();
            }
            fields["children"] = step.children().filter(|_| !is_trimmed).filter_map(position).collect();
            text += if index == 0 { "" } else { "," };
            text += &Json::Compact.text(&fields);
        }
        text + "]}\n"
    }

    /// The fields that both forms start with.
    fn head(&self) -> Value {
        let mut head = match self.outcome {
            Outcome::Holds { always } => json!({ "result": "holds", "always": always }),
            Outcome::Fails => json!({ "result": "fails", "missing": self.missing(), "in_the_way": self.in_the_way() }),
            Outcome::NoModel => json!({ "result": "no-model", "complete": self.stopped_by().is_none() }),
        };
        head["summary"] = json!(self.headline);
        if let Some(choices) = &self.choices {
            head["choices"] = json!(choices);
        }
        if let Some(need) = &self.need {
            head["need"] = self.need_value(need);
        }
        if !self.advice.is_empty() {
            head["advice"] = json!(self.advice);
        }
        head
    }

    fn need_value(&self, need: &Need) -> Value {
        let list = |parts: &[Need]| parts.iter().map(|part| self.need_value(part)).collect::<Value>();
        match need {
            Need::Add(step) => json!({ "add": self.step(*step).claim() }),
            Need::Withdraw(step) => json!({ "remove": self.step(*step).claim() }),
            Need::Change(step) => json!({ "change": self.step(*step).claim() }),
            Need::Together(parts) => json!({ "all_of": list(parts) }),
            Need::OneOf(parts) => json!({ "one_of": list(parts) }),
        }
    }
}

/// An object's text, ready for one more field.
fn unclosed(object: &Value) -> String {
    let mut text = Json::Compact.text(object);
    text.pop();
    text + ","
}

fn fields(step: Step<'_>, id: usize) -> Value {
    let bindings: Map<_, _> =
        step.bindings().map(|(name, value)| (name.to_owned(), value.to_string().into())).collect();
    let mut fields = json!({
        "text": step.to_string(),
        "file": step.place().map(|(file, _)| file),
        "line": step.place().map(|(_, line)| line),
        "id": id,
        "claim": step.claim(),
        "holds": step.holds(),
        "reason": step.reason().to_string(),
        "bindings": bindings,
    });
    if let Some(words) = step.words() {
        fields["words"] = words.into();
    }
    fields
}
