//! What the server offers, and which function answers each request.

use lsp_types::TextDocumentSyncKind;
use serde_json::{Value, json};

use super::client::Client;
use super::context::{Answer, Context};
use super::{editing, reading};

pub fn capabilities(client: &Client) -> Value {
    let with_options = |is_understood: bool, options: Value| if is_understood { options } else { json!(true) };
    let mut capabilities = json!({
        "positionEncoding": client.unit_name(),
        "textDocumentSync": { "openClose": true, "change": TextDocumentSyncKind::INCREMENTAL, "save": { "includeText": true } },
        "codeActionProvider": with_options(client.takes_code_actions(), json!({ "codeActionKinds": ["quickfix"] })),
        "completionProvider": { "triggerCharacters": ["\"", "["] },
        "definitionProvider": true,
        "documentFormattingProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "hoverProvider": true,
        "referencesProvider": true,
        "renameProvider": with_options(client.can("/textDocument/rename/prepareSupport"), json!({ "prepareProvider": true })),
        "semanticTokensProvider": { "legend": { "tokenTypes": reading::TOKEN_TYPES, "tokenModifiers": [] }, "full": true },
        "workspaceSymbolProvider": true,
        "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
    });
    if !client.takes_code_actions() && client.can("/workspace/applyEdit") {
        capabilities["executeCommandProvider"] = json!({ "commands": [editing::APPLY] });
    }
    capabilities
}

pub type Feature = fn(&mut Context, &Value) -> Answer;

pub fn feature(method: &str) -> Option<Feature> {
    Some(match method {
        "textDocument/codeAction" => editing::quick_fixes,
        "textDocument/completion" => reading::completions,
        "textDocument/definition" => reading::definition,
        "textDocument/documentHighlight" => reading::same_names,
        "textDocument/documentSymbol" => reading::outline,
        "textDocument/formatting" => editing::formatting,
        "textDocument/hover" => reading::hover,
        "textDocument/prepareRename" => editing::prepare_rename,
        "textDocument/references" => reading::references,
        "textDocument/rename" => editing::rename,
        "textDocument/semanticTokens/full" => reading::semantic_tokens,
        "workspace/executeCommand" => editing::execute,
        "workspace/symbol" => reading::workspace_symbols,
        _ => return None,
    })
}

/// Whether the answer would be wrong if a new file were missed.
pub fn needs_every_file(method: &str) -> bool {
    matches!(method, "textDocument/references" | "textDocument/rename" | "workspace/symbol")
}
