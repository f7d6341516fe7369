//! Answers the requests that change text: quick fixes, renaming and formatting.

use lsp_server::{ErrorCode, Notification};
use lsp_types::MessageType;
use serde_json::{Value, json};

use super::context::{Answer, Context, invalid};
use super::documents::OUT_OF_STEP;

/// Applies a quick fix for a client that takes no edit in a code action.
pub const APPLY: &str = "l2asp.apply";

pub fn quick_fixes(context: &mut Context, params: &Value) -> Answer {
    let (file, source) = context.document(params)?;
    let (start, end) =
        (context.offset(&source, &params["range"]["start"])?, context.offset(&source, &params["range"]["end"])?);
    let is_wanted = params["context"]["only"]
        .as_array()
        .is_none_or(|kinds| kinds.iter().any(|kind| kind == "quickfix" || kind == ""));
    if !is_wanted || !(context.client.takes_code_actions() || context.client.can("/workspace/applyEdit")) {
        return Ok(json!([]));
    }
    let findings = context.documents.workspace.findings().remove(&file).unwrap_or_default();
    let touched =
        findings.iter().filter(|finding| finding.place.range.start <= end && start <= finding.place.range.end);
    let fixes = touched.filter_map(|finding| {
        let text = finding.replacement.clone()?;
        let title = match (finding.place.range.is_empty(), text.is_empty()) {
            (true, _) => format!("Insert `{text}`"),
            (_, true) => "Remove this".to_owned(),
            _ => format!("Change to `{text}`"),
        };
        let edit = context.workspace_edit([(file.clone(), vec![(finding.place.clone(), text)])]);
        if !context.client.takes_code_actions() {
            return Some(json!({ "title": title, "command": APPLY, "arguments": [edit] }));
        }
        let mut action =
            json!({ "title": title, "kind": "quickfix", "diagnostics": [context.diagnostic(finding)], "edit": edit });
        if context.client.can("/textDocument/codeAction/isPreferredSupport") {
            action["isPreferred"] = json!(true);
        }
        Some(action)
    });
    Ok(fixes.collect())
}

pub fn execute(context: &mut Context, params: &Value) -> Answer {
    if params["command"] != APPLY || !params["arguments"][0].is_object() || !context.client.can("/workspace/applyEdit")
    {
        return Err(invalid("there is no such command"));
    }
    context.ask_client("workspace/applyEdit", json!({ "edit": params["arguments"][0] }));
    Ok(Value::Null)
}

pub fn prepare_rename(context: &mut Context, params: &Value) -> Answer {
    let (view, (_, cursor)) = (context.view(params)?, context.cursor(params)?);
    Ok(json!(view.name_at(cursor).map(|range| context.range(view.source(), range))))
}

pub fn rename(context: &mut Context, params: &Value) -> Answer {
    let name = params["newName"].as_str().ok_or_else(|| invalid("the request has no new name"))?;
    let (file, cursor) = context.cursor(params)?;
    if let Some((lost, _)) = context.documents.open.iter().find(|(_, document)| document.source.is_none()) {
        return Err((ErrorCode::RequestFailed, format!("{}: {OUT_OF_STEP}", lost.name())));
    }
    let renaming =
        context.documents.workspace.rename(&file, cursor, name).map_err(|reason| (ErrorCode::RequestFailed, reason))?;
    if let Some(caution) = renaming.caution {
        let params = json!({ "type": MessageType::WARNING, "message": caution });
        context.outbox.push(Notification::new("window/showMessage".to_owned(), params).into());
    }
    Ok(context.workspace_edit(renaming.edits))
}

pub fn formatting(context: &mut Context, params: &Value) -> Answer {
    let (file, source) = context.document(params)?;
    if context.documents.open.get(&file).is_some_and(|document| document.has_stand_ins) {
        return Err((
            ErrorCode::RequestFailed,
            "the file has held text that is not Unicode, which formatting would lose".to_owned(),
        ));
    }
    context.view(params)?;
    let Ok(formatted) = source.formatted() else { return Ok(Value::Null) };
    let edit = (formatted.text() != source.text())
        .then(|| context.text_edit(&source, 0..source.text().len(), formatted.text()));
    Ok(edit.into_iter().collect())
}
