//! Answers the requests about a file, in the protocol's terms.

use std::collections::BTreeMap;
use std::ops::Range;

use l2asp::editor::{self, Analysis, Class};
use l2asp::{Diagnostic, Severity};
use lsp_server::ErrorCode;
use lsp_types::{CompletionItemKind, DiagnosticSeverity, Position, SymbolKind, TextDocumentSyncKind};
use serde_json::{Value, json};

use super::Refusal;

/// In the order of [`Class`].
const TOKEN_TYPES: [&str; 8] = ["function", "type", "macro", "variable", "enumMember", "keyword", "number", "comment"];

pub fn capabilities() -> Value {
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": { "openClose": true, "change": TextDocumentSyncKind::INCREMENTAL },
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        "completionProvider": {},
        "definitionProvider": true,
        "documentFormattingProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "hoverProvider": true,
        "referencesProvider": true,
        "renameProvider": { "prepareProvider": true },
        "semanticTokensProvider": { "legend": { "tokenTypes": TOKEN_TYPES, "tokenModifiers": [] }, "full": true },
    })
}

/// A request about one open file.
struct Asked<'a> {
    analysis: &'a Analysis,
    params: &'a Value,
}

pub fn answer(method: &str, params: &Value, files: &BTreeMap<String, Analysis>) -> Result<Value, Refusal> {
    let feature: fn(&Asked<'_>) -> Result<Value, Refusal> = match method {
        "textDocument/codeAction" => quick_fixes,
        "textDocument/completion" => completions,
        "textDocument/definition" => |asked| asked.locations(|defines| defines),
        "textDocument/documentHighlight" | "textDocument/references" => {
            |asked| asked.locations(|defines| !defines || asked.params["context"]["includeDeclaration"] != false)
        }
        "textDocument/documentSymbol" => outline,
        "textDocument/formatting" => formatting,
        "textDocument/hover" => hover,
        "textDocument/prepareRename" => {
            |asked| Ok(json!(asked.analysis.name_at(asked.cursor()?).map(|place| range(asked.analysis, place))))
        }
        "textDocument/rename" => rename,
        "textDocument/semanticTokens/full" => semantic_tokens,
        _ => return Err((ErrorCode::MethodNotFound, format!("`{method}` is not supported"))),
    };
    let analysis = params["textDocument"]["uri"].as_str().and_then(|address| files.get(address));
    feature(&Asked { analysis: analysis.ok_or_else(|| invalid("the request names no open file"))?, params })
}

fn invalid(message: impl ToString) -> Refusal {
    (ErrorCode::InvalidParams, message.to_string())
}

fn range(analysis: &Analysis, place: Range<usize>) -> lsp_types::Range {
    let [start, end] = [place.start, place.end].map(|offset| editor::position(analysis.source(), offset));
    lsp_types::Range::new(Position::new(start.0, start.1), Position::new(end.0, end.1))
}

impl Asked<'_> {
    fn offset(&self, position: &Value) -> Result<usize, Refusal> {
        let Position { line, character } = serde_json::from_value(position.clone()).map_err(invalid)?;
        Ok(editor::offset(self.analysis.source(), line, character))
    }

    fn cursor(&self) -> Result<usize, Refusal> {
        self.offset(&self.params["position"])
    }

    fn locations(&self, is_wanted: impl Fn(bool) -> bool) -> Result<Value, Refusal> {
        let places = self.analysis.references(self.cursor()?).into_iter().filter(|(_, defines)| is_wanted(*defines));
        Ok(places
            .map(|(place, _)| json!({ "uri": self.analysis.source().name(), "range": range(self.analysis, place) }))
            .collect())
    }

    fn edits(&self, places: impl IntoIterator<Item = Range<usize>>, text: &str) -> Value {
        places.into_iter().map(|place| json!({ "range": range(self.analysis, place), "newText": text })).collect()
    }

    fn changes(&self, edits: Value) -> Value {
        json!({ "changes": { self.analysis.source().name(): edits } })
    }
}

pub fn diagnostic(analysis: &Analysis, found: &Diagnostic) -> Value {
    json!({
        "range": range(analysis, found.range().unwrap_or_default()),
        "severity": if found.severity() == Severity::Warning { DiagnosticSeverity::WARNING } else { DiagnosticSeverity::ERROR },
        "code": found.code(),
        "source": "l2asp",
        "message": found.help().map_or_else(|| found.message().to_owned(), |help| format!("{}\nhelp: {help}", found.message())),
    })
}

fn quick_fixes(asked: &Asked<'_>) -> Result<Value, Refusal> {
    let (start, end) = (asked.offset(&asked.params["range"]["start"])?, asked.offset(&asked.params["range"]["end"])?);
    let fixes = asked.analysis.diagnostics().iter().filter_map(|found| {
        let (place, text) =
            (found.range().filter(|place| place.start <= end && start <= place.end)?, found.replacement()?);
        let title = match (place.is_empty(), text.is_empty()) {
            (true, _) => format!("Insert `{text}`"),
            (_, true) => "Remove this".to_owned(),
            _ => format!("Change to `{text}`"),
        };
        let (edit, cause) = (asked.changes(asked.edits([place], text)), diagnostic(asked.analysis, found));
        Some(json!({ "title": title, "kind": "quickfix", "isPreferred": true, "diagnostics": [cause], "edit": edit }))
    });
    Ok(fixes.collect())
}

fn completions(asked: &Asked<'_>) -> Result<Value, Refusal> {
    let kind = |class: Class| match class {
        Class::Predicate => CompletionItemKind::FUNCTION,
        Class::Type => CompletionItemKind::ENUM,
        Class::Constant => CompletionItemKind::CONSTANT,
        Class::Variable => CompletionItemKind::VARIABLE,
        Class::Symbol => CompletionItemKind::ENUM_MEMBER,
        _ => CompletionItemKind::KEYWORD,
    };
    Ok(asked
        .analysis
        .completions(asked.cursor()?)
        .into_iter()
        .map(|(class, word)| json!({ "label": word, "kind": kind(class) }))
        .collect())
}

fn outline(asked: &Asked<'_>) -> Result<Value, Refusal> {
    let entries = asked.analysis.outline().into_iter().map(|entry| {
        let kind = match entry.class {
            Class::Type => SymbolKind::ENUM,
            Class::Constant => SymbolKind::CONSTANT,
            _ => SymbolKind::FUNCTION,
        };
        json!({ "name": entry.name, "kind": kind, "range": range(asked.analysis, entry.statement), "selectionRange": range(asked.analysis, entry.place) })
    });
    Ok(entries.collect())
}

fn formatting(asked: &Asked<'_>) -> Result<Value, Refusal> {
    let source = asked.analysis.source();
    let changed = |formatted: l2asp::Source| {
        asked.edits((formatted.text() != source.text()).then(|| 0..source.text().len()), formatted.text())
    };
    Ok(source.formatted().map_or(Value::Null, changed))
}

fn hover(asked: &Asked<'_>) -> Result<Value, Refusal> {
    let cursor = asked.cursor()?;
    let Some(((summary, comment), place)) = asked.analysis.hover(cursor).zip(asked.analysis.name_at(cursor)) else {
        return Ok(Value::Null);
    };
    let mut text = format!("```l\n{summary}\n```\n");
    for character in comment.unwrap_or_default().chars() {
        // A comment stays text: it must not turn into a link, an image or markup.
        text.extend(r"\`*_[]<>#&~|".contains(character).then_some('\\').into_iter().chain([character]));
    }
    Ok(json!({ "contents": { "kind": "markdown", "value": text.trim_end() }, "range": range(asked.analysis, place) }))
}

fn rename(asked: &Asked<'_>) -> Result<Value, Refusal> {
    let name = asked.params["newName"].as_str().ok_or_else(|| invalid("the request has no new name"))?;
    let places = asked.analysis.rename(asked.cursor()?, name).map_err(|reason| (ErrorCode::RequestFailed, reason))?;
    Ok(asked.changes(asked.edits(places, name)))
}

fn semantic_tokens(asked: &Asked<'_>) -> Result<Value, Refusal> {
    let source = asked.analysis.source();
    let (mut data, mut previous) = (Vec::new(), (0, 0));
    for (place, class) in asked.analysis.highlights() {
        let mut start = place.start;
        // Not every editor takes a token of several lines.
        for piece in source.text()[place].split(['\r', '\n']) {
            if !piece.is_empty() {
                let (line, column) = editor::position(source, start);
                let shift = if line == previous.0 { column - previous.1 } else { column };
                data.extend([line - previous.0, shift, piece.encode_utf16().count() as u32, class as u32, 0]);
                previous = (line, column);
            }
            start += piece.len() + 1;
        }
    }
    Ok(json!({ "data": data }))
}
