//! Sends each file's diagnostics when its text or they have changed.

use std::collections::BTreeMap;

use lsp_server::Notification;
use lsp_types::DiagnosticSeverity;
use serde_json::{Value, json};

use super::context::Context;
use super::documents::OUT_OF_STEP;

/// The diagnostics that the editor shows, by address.
#[derive(Default)]
pub struct Published(BTreeMap<String, Vec<Value>>);

impl Published {
    /// Has the next publication speak of a file, even if there is nothing to say.
    pub fn forget(&mut self, address: String) {
        self.0.insert(address, vec![Value::Null]);
    }

    pub fn publish(&mut self, context: &mut Context) {
        let findings = context.documents.workspace.findings();
        let spelt = findings.iter().map(|(file, findings)| {
            (context.documents.address(file), findings.iter().map(|finding| context.diagnostic(finding)).collect())
        });
        let mut current: BTreeMap<String, Vec<Value>> = spelt.collect();
        let (mut versions, mut due) = (BTreeMap::new(), indexmap::IndexSet::new());
        for document in context.documents.open.values_mut() {
            if document.source.is_none() {
                let (range, severity) = (lsp_types::Range::default(), DiagnosticSeverity::ERROR);
                let notice = json!({ "range": range, "severity": severity, "source": "l2asp", "message": OUT_OF_STEP });
                current.insert(document.address.clone(), vec![notice]);
            }
            versions.extend(document.version.map(|version| (&document.address, version)));
            due.extend(std::mem::take(&mut document.is_unreported).then_some(&document.address));
        }
        due.extend(self.0.keys().chain(current.keys()).filter(|address| self.0.get(*address) != current.get(*address)));
        for address in due {
            let mut params =
                json!({ "uri": address, "diagnostics": current.get(address).map_or(&[][..], Vec::as_slice) });
            if let Some(version) = versions.get(address) {
                params["version"] = json!(version);
            }
            context.outbox.push(Notification::new("textDocument/publishDiagnostics".to_owned(), params).into());
        }
        self.0 = current;
    }
}
