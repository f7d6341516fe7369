//! Answers the requests that only look: hover, completion, navigation, symbols and highlighting.

use l2asp::editor::{Class, Completion, Hover};
use lsp_types::{CompletionItemKind, DocumentHighlightKind, InsertTextFormat, SymbolKind};
use serde_json::{Value, json};

use super::context::{Answer, Context};

/// In the order of [`Class`].
pub const TOKEN_TYPES: [&str; 11] = [
    "function",
    "type",
    "macro",
    "variable",
    "enumMember",
    "keyword",
    "number",
    "comment",
    "string",
    "namespace",
    "property",
];

pub fn definition(context: &mut Context, params: &Value) -> Answer {
    let (file, cursor) = context.cursor(params)?;
    Ok(context.documents.workspace.definitions(&file, cursor).iter().map(|place| context.location(place)).collect())
}

pub fn references(context: &mut Context, params: &Value) -> Answer {
    let (file, cursor) = context.cursor(params)?;
    let places = context.documents.workspace.references(&file, cursor);
    let wanted = places.iter().filter(|(_, defines)| !defines || params["context"]["includeDeclaration"] != false);
    Ok(wanted.map(|(place, _)| context.location(place)).collect())
}

pub fn same_names(context: &mut Context, params: &Value) -> Answer {
    let (view, (_, cursor)) = (context.view(params)?, context.cursor(params)?);
    let highlights = view.same_names(cursor).into_iter().map(|(range, defines)| {
        let kind = if defines { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ };
        json!({ "range": context.range(view.source(), range), "kind": kind })
    });
    Ok(highlights.collect())
}

pub fn hover(context: &mut Context, params: &Value) -> Answer {
    let (view, (_, cursor)) = (context.view(params)?, context.cursor(params)?);
    let Some(Hover { range, code, notes }) = view.hover(cursor) else { return Ok(Value::Null) };
    let (kind, text) = if context.client.prefers_markdown() {
        let notes: Vec<_> = notes.iter().map(|note| escaped(note)).collect();
        ("markdown", code.map(|code| format!("```l\n{code}\n```\n")).unwrap_or_default() + &notes.join("\n\n"))
    } else {
        ("plaintext", code.into_iter().chain(notes).collect::<Vec<_>>().join("\n\n"))
    };
    Ok(json!({ "contents": { "kind": kind, "value": text.trim_end() }, "range": context.range(view.source(), range) }))
}

/// The user's words stay text: they must not turn into a link, an image or markup.
fn escaped(text: &str) -> String {
    text.chars().flat_map(|next| r"\`*_[]<>#&~|".contains(next).then_some('\\').into_iter().chain([next])).collect()
}

pub fn completions(context: &mut Context, params: &Value) -> Answer {
    let (view, (_, cursor)) = (context.view(params)?, context.cursor(params)?);
    let (offers, replaced) = view.completions(cursor);
    let takes_snippets = context.client.can("/textDocument/completion/completionItem/snippetSupport");
    // A client that lists its kinds copes with any. One that does not knows only those of the first protocol.
    let has_new_kinds = context.client.list("/textDocument/completion/completionItemKind/valueSet").is_some();
    let item = |Completion { class, text, arguments }| {
        let kind = match class {
            Class::Predicate => CompletionItemKind::FUNCTION,
            Class::Type => CompletionItemKind::ENUM,
            Class::Constant if has_new_kinds => CompletionItemKind::CONSTANT,
            Class::Symbol if has_new_kinds => CompletionItemKind::ENUM_MEMBER,
            Class::Constant | Class::Symbol => CompletionItemKind::VALUE,
            Class::Variable => CompletionItemKind::VARIABLE,
            Class::Table => CompletionItemKind::MODULE,
            Class::Column => CompletionItemKind::FIELD,
            _ => CompletionItemKind::KEYWORD,
        };
        let mut item = json!({ "label": text, "kind": kind });
        if class == Class::Column {
            item["label"] = serde_json::from_str(&text).unwrap_or_default();
            item["insertText"] = json!(text);
        }
        if let Some(range) = replaced.clone() {
            item["textEdit"] = context.text_edit(view.source(), range, &text);
            item["filterText"] = json!(text);
        }
        if arguments > 0 {
            item["detail"] = json!(format!("{text}/{arguments}"));
        }
        if arguments > 0 && takes_snippets {
            let stops: Vec<_> = (1..=arguments).map(|stop| format!("${stop}")).collect();
            item["insertText"] = json!(format!("{text}({})", stops.join(", ")));
            item["insertTextFormat"] = json!(InsertTextFormat::SNIPPET);
        }
        item
    };
    Ok(offers.into_iter().map(item).collect())
}

fn symbol_kind(class: Class) -> SymbolKind {
    match class {
        Class::Type => SymbolKind::ENUM,
        Class::Constant => SymbolKind::CONSTANT,
        Class::Table => SymbolKind::MODULE,
        Class::Test => SymbolKind::METHOD,
        _ => SymbolKind::FUNCTION,
    }
}

pub fn outline(context: &mut Context, params: &Value) -> Answer {
    let view = context.view(params)?;
    let is_tree = context.client.can("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport");
    let entries = view.outline().into_iter().map(|entry| {
        let (kind, [range, name]) = (symbol_kind(entry.class), [entry.statement, entry.place].map(|range| context.range(view.source(), range)));
        if is_tree {
            json!({ "name": entry.name, "kind": kind, "range": range, "selectionRange": name })
        } else {
            json!({ "name": entry.name, "kind": kind, "location": { "uri": params["textDocument"]["uri"], "range": range } })
        }
    });
    Ok(entries.collect())
}

pub fn workspace_symbols(context: &mut Context, params: &Value) -> Answer {
    let symbols = context.documents.workspace.symbols(params["query"].as_str().unwrap_or_default());
    let spelt = symbols.iter().map(|(place, entry)| {
        json!({ "name": entry.name, "kind": symbol_kind(entry.class), "location": context.location(place) })
    });
    Ok(spelt.collect())
}

pub fn semantic_tokens(context: &mut Context, params: &Value) -> Answer {
    let (view, unit) = (context.view(params)?, context.client.unit);
    let (source, known) = (view.source(), context.client.list("/textDocument/semanticTokens/tokenTypes"));
    let is_known = TOKEN_TYPES.map(|name| known.is_none_or(|known| known.iter().any(|own| own == name)));
    let (mut data, mut previous) = (Vec::new(), (0, 0));
    for (place, class) in
        view.highlights().into_iter().filter(|(_, class)| is_known.get(*class as usize) == Some(&true))
    {
        let mut start = place.start;
        // Not every editor takes a token of several lines.
        for piece in source.text()[place].split(['\r', '\n']) {
            if !piece.is_empty() {
                let (line, column) = unit.position(source, start);
                let shift = if line == previous.0 { column - previous.1 } else { column };
                data.extend([line - previous.0, shift, unit.length(piece), class as u32, 0]);
                previous = (line, column);
            }
            start += piece.len() + 1;
        }
    }
    Ok(json!({ "data": data }))
}
