//! What every answer needs: the files, and the terms that the client understands.

use std::ops::Range;

use l2asp::editor::{FileId, Finding, Place, View};
use l2asp::{Severity, Source};
use lsp_server::{ErrorCode, Message};
use lsp_types::{DiagnosticSeverity, DiagnosticTag, Position};
use serde_json::{Map, Value, json};

use super::client::Client;
use super::documents::{Documents, OUT_OF_STEP};

/// Why a request gets no result.
pub type Refusal = (ErrorCode, String);
pub type Answer = Result<Value, Refusal>;

pub fn invalid(message: impl ToString) -> Refusal {
    (ErrorCode::InvalidParams, message.to_string())
}

#[derive(Default)]
pub struct Context {
    pub client: Client,
    pub documents: Documents,
    /// To be sent after the answer.
    pub outbox: Vec<Message>,
    pub requests_sent: i32,
}

impl Context {
    pub fn ask_client(&mut self, method: &str, params: Value) {
        self.requests_sent += 1;
        let id = format!("l2asp-{}", self.requests_sent);
        self.outbox.push(lsp_server::Request::new(id.into(), method.to_owned(), params).into());
    }

    /// The open file that a request is about, and its text.
    pub fn document(&self, params: &Value) -> Result<(FileId, Source), Refusal> {
        let file = Documents::file(&params["textDocument"]["uri"]);
        let (file, document) = file
            .and_then(|file| self.documents.open.get_key_value(&file))
            .ok_or_else(|| invalid("the request names no file that is open or can be read"))?;
        Ok((file.clone(), document.source.clone().ok_or((ErrorCode::RequestFailed, OUT_OF_STEP.to_owned()))?))
    }

    pub fn view(&mut self, params: &Value) -> Result<View, Refusal> {
        let (file, _) = self.document(params)?;
        self.documents.workspace.view(&file).ok_or_else(|| invalid("the file is a table, not L"))
    }

    pub fn offset(&self, source: &Source, position: &Value) -> Result<usize, Refusal> {
        let Position { line, character } = serde_json::from_value(position.clone()).map_err(invalid)?;
        Ok(self.client.unit.offset(source, line, character).unwrap_or_else(|character| character))
    }

    pub fn cursor(&self, params: &Value) -> Result<(FileId, usize), Refusal> {
        let (file, source) = self.document(params)?;
        Ok((file, self.offset(&source, &params["position"])?))
    }

    pub fn range(&self, source: &Source, range: Range<usize>) -> lsp_types::Range {
        let [start, end] = [range.start, range.end].map(|offset| self.client.unit.position(source, offset));
        lsp_types::Range::new(Position::new(start.0, start.1), Position::new(end.0, end.1))
    }

    pub fn location(&self, place: &Place) -> Value {
        json!({ "uri": self.documents.address(&place.file), "range": self.range(&place.source, place.range.clone()) })
    }

    pub fn text_edit(&self, source: &Source, range: Range<usize>, text: &str) -> Value {
        json!({ "range": self.range(source, range), "newText": text })
    }

    /// Where it can, it names each file's version, so that the editor refuses it once the text has moved on.
    pub fn workspace_edit(&self, edits: impl IntoIterator<Item = (FileId, Vec<(Place, String)>)>) -> Value {
        let files = edits.into_iter().map(|(file, edits)| {
            let edits: Value =
                edits.iter().map(|(place, text)| self.text_edit(&place.source, place.range.clone(), text)).collect();
            (self.documents.address(&file), self.documents.open.get(&file).and_then(|document| document.version), edits)
        });
        if self.client.can("/workspace/workspaceEdit/documentChanges") {
            let changes = files.map(
                |(uri, version, edits)| json!({ "textDocument": { "uri": uri, "version": version }, "edits": edits }),
            );
            json!({ "documentChanges": changes.collect::<Value>() })
        } else {
            json!({ "changes": files.map(|(uri, _, edits)| (uri, edits)).collect::<Map<_, _>>() })
        }
    }

    pub fn diagnostic(&self, finding: &Finding) -> Value {
        let mut diagnostic = json!({
            "range": self.range(&finding.place.source, finding.place.range.clone()),
            "severity": if finding.severity == Severity::Warning { DiagnosticSeverity::WARNING } else { DiagnosticSeverity::ERROR },
            "code": finding.code,
            "source": "l2asp",
            "message": finding.message,
        });
        if let Some((place, label)) = &finding.related
            && self.client.can("/textDocument/publishDiagnostics/relatedInformation")
        {
            diagnostic["relatedInformation"] = json!([{ "location": self.location(place), "message": label }]);
        }
        let (tags, unused) = (
            self.client.list("/textDocument/publishDiagnostics/tagSupport/valueSet"),
            json!(DiagnosticTag::UNNECESSARY),
        );
        if finding.is_about_disuse() && tags.is_some_and(|tags| tags.contains(&unused)) {
            diagnostic["tags"] = json!([unused]);
        }
        diagnostic
    }
}
