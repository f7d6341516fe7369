//! The server's life: what each message does, and when files are looked for and checked.

use std::io;
use std::time::{Duration, Instant};

use l2asp::Options;
use l2asp::editor::Workspace;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

use super::client::Client;
use super::context::{Answer, Context};
use super::documents::Documents;
use super::features::Feature;
use super::publishing::Published;
use super::{address, decoding, features, framing};

/// How long an answer waits for programs that it does not need, so that their diagnostics come first.
const PATIENCE: Duration = Duration::from_millis(500);
/// Searching for new files unasked takes at most one part in so many of the time.
const SEARCH_SHARE: u32 = 100;
const WATCHED: &str = "**/*.{l,csv,tsv,txt,json,jsonl,ndjson,xlsx,xlsm,ods}";

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Stage {
    #[default]
    Starting,
    Running,
    ShutDown,
}

#[derive(Default)]
pub struct Server {
    pub stage: Stage,
    pub has_exited: bool,
    context: Context,
    published: Published,
    must_search: bool,
    next_search: Option<Instant>,
    /// Whether diagnostics may have changed since they were published.
    is_behind: bool,
}

impl Server {
    pub fn receive(&mut self, body: &[u8]) -> anyhow::Result<()> {
        match decoding::decode(body) {
            Ok((Message::Notification(notice), has_stand_ins)) => self.notice(notice, has_stand_ins),
            Ok((Message::Request(request), _)) => self.request(request)?,
            Ok((Message::Response(_), _)) => {}
            Err(error) => {
                let code = if error.is_data() { ErrorCode::InvalidRequest } else { ErrorCode::ParseError };
                let error = json!({ "code": code as i32, "message": error.to_string() });
                framing::write(&json!({ "jsonrpc": "2.0", "id": null, "error": error }))?;
                self.miss_change(&String::from_utf8_lossy(body));
            }
        }
        Ok(self.flush()?)
    }

    /// An unreadable message may have been a change: to the file that it names, or else to any.
    fn miss_change(&mut self, body: &str) {
        if body.contains("didChange") || body.contains("contentChanges") {
            let documents = &mut self.context.documents;
            let names_one = documents.open.values().any(|document| body.contains(&document.address));
            documents.lose(|address| !names_one || body.contains(address));
            self.is_behind = true;
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.context.outbox.drain(..).try_for_each(|message| message.write(&mut io::stdout().lock()))
    }

    /// Called when the editor has been quiet for a while. Not every editor watches files, or the ones that matter.
    pub fn rest(&mut self) {
        self.must_search |=
            !self.context.documents.open.is_empty() && self.next_search.is_none_or(|due| due <= Instant::now());
    }

    /// Checks what has changed and publishes the diagnostics, unless something more urgent comes up.
    pub fn check(&mut self, is_urgent: impl FnMut() -> bool) -> io::Result<()> {
        if self.stage != Stage::Running {
            return Ok(());
        }
        let Documents { workspace, folders, .. } = &mut self.context.documents;
        if std::mem::take(&mut self.must_search) {
            let start = Instant::now();
            workspace.search(folders);
            self.next_search = Some(start + start.elapsed() * SEARCH_SHARE);
        }
        self.is_behind |= workspace.refresh();
        if self.is_behind && workspace.check(is_urgent) {
            self.published.publish(&mut self.context);
            self.is_behind = false;
        }
        self.flush()
    }

    fn request(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        self.must_search |= features::needs_every_file(&method);
        let start = Instant::now();
        self.check(|| start.elapsed() > PATIENCE && method != "textDocument/codeAction")?;
        let result = match (self.stage, method.as_str()) {
            (Stage::Starting, "initialize") => self.initialize(&params),
            (Stage::Starting, _) => {
                Err((ErrorCode::ServerNotInitialized, "the first request is `initialize`".to_owned()))
            }
            (Stage::ShutDown, _) | (_, "initialize") => {
                Err((ErrorCode::InvalidRequest, format!("`{method}` comes too late")))
            }
            (Stage::Running, "shutdown") => {
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            (Stage::Running, _) => match features::feature(&method) {
                Some(feature) => self.answer(feature, &params),
                None => Err((ErrorCode::MethodNotFound, format!("`{method}` is not supported"))),
            },
        };
        let response = match result {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        };
        self.context.outbox.insert(0, response.into());
        Ok(())
    }

    /// A file that the editor has not opened is read from the disk, and is open for this one request.
    fn answer(&mut self, feature: Feature, params: &Value) -> Answer {
        let visited = self.context.documents.visit(&params["textDocument"]["uri"]);
        let answer = feature(&mut self.context, params);
        if let Some(file) = visited {
            self.context.documents.close(&file);
        }
        answer
    }

    fn initialize(&mut self, params: &Value) -> Answer {
        let allowed = params["initializationOptions"]["allow"].as_array().into_iter().flatten();
        let documents = &mut self.context.documents;
        documents.workspace =
            Workspace::new(allowed.filter_map(Value::as_str).fold(Options::default(), Options::allow));
        documents.folders = folders(&params["workspaceFolders"]).collect();
        if documents.folders.is_empty() {
            documents.folders.extend(params["rootUri"].as_str().or(params["rootPath"].as_str()).map(address::to_path));
        }
        self.context.client = Client::new(params["capabilities"].clone());
        self.stage = Stage::Running;
        let about = json!({ "name": "l2asp", "version": env!("CARGO_PKG_VERSION") });
        Ok(json!({ "capabilities": features::capabilities(&self.context.client), "serverInfo": about }))
    }

    /// A notification gets no reply, not even a faulty one.
    fn notice(&mut self, Notification { method, params }: Notification, has_stand_ins: bool) {
        let Context { client, documents, .. } = &mut self.context;
        match method.as_str() {
            "exit" => return self.has_exited = true,
            _ if self.stage != Stage::Running => return,
            "initialized" if client.can("/workspace/didChangeWatchedFiles/dynamicRegistration") => {
                let options = json!({ "watchers": [{ "globPattern": WATCHED }] });
                let watch =
                    json!({ "id": "files", "method": "workspace/didChangeWatchedFiles", "registerOptions": options });
                return self.context.ask_client("client/registerCapability", json!({ "registrations": [watch] }));
            }
            "textDocument/didOpen" => documents.open(&params["textDocument"], has_stand_ins),
            "textDocument/didChange" => documents.change(&params, client.unit, has_stand_ins),
            "textDocument/didSave" => documents.save(&params, has_stand_ins),
            "textDocument/didClose" => {
                let closed = Documents::file(&params["textDocument"]["uri"]).and_then(|file| documents.close(&file));
                if let Some(document) = closed {
                    self.published.forget(document.address);
                }
            }
            "workspace/didChangeWatchedFiles" => {}
            "workspace/didChangeWorkspaceFolders" => {
                let removed: Vec<_> = folders(&params["event"]["removed"]).collect();
                documents.folders.retain(|folder| !removed.contains(folder));
                documents.folders.extend(folders(&params["event"]["added"]));
            }
            _ => return,
        }
        self.must_search |= method != "textDocument/didChange";
        self.is_behind = true;
    }
}

fn folders(list: &Value) -> impl Iterator<Item = std::path::PathBuf> {
    list.as_array().into_iter().flatten().filter_map(|folder| folder["uri"].as_str()).map(address::to_path)
}
