//! Reads a functional term such as `at(1,"B 2")`, as `--format csv` writes it.

use super::number;
use crate::limits::MAX_MEMBER_DEPTH;
use crate::value::{Name, Value};

pub fn parse(mut text: &str) -> Option<Value> {
    term(&mut text, 0).filter(|value| text.is_empty() && matches!(value, Value::Function(_)))
}

fn term(rest: &mut &str, depth: u32) -> Option<Value> {
    *rest = rest.trim_start();
    if rest.starts_with('"') {
        let mut strings = serde_json::Deserializer::from_str(rest).into_iter::<String>();
        let name = strings.next()?.ok()?;
        *rest = rest[strings.byte_offset()..].trim_start();
        return Some(Value::name(&name));
    }
    let (word, after) = rest.split_at(rest.find(['(', ',', ')']).unwrap_or(rest.len()));
    let word = word.trim_end();
    *rest = after;
    if let Some(number) = number::plain(word) {
        return Some(Value::Integer(number));
    }
    let name = Some(Name::new(word)).filter(|name| name.is_bare() && depth <= MAX_MEMBER_DEPTH)?;
    let mut arguments = Vec::new();
    while let Some(after) = rest.strip_prefix(if arguments.is_empty() { '(' } else { ',' }) {
        *rest = after;
        arguments.push(term(rest, depth + 1)?);
    }
    if arguments.is_empty() {
        return Some(Value::Name(name));
    }
    *rest = rest.strip_prefix(')')?.trim_start();
    Some(Value::function(name, arguments))
}
