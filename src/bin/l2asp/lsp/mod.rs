//! `l2asp lsp`: the language server's messages and open files.

mod features;
mod framing;

use std::collections::BTreeMap;
use std::io::{self, BufReader};

use l2asp::editor::{self, Analysis};
use l2asp::{Options, Source};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as notifications, Notification as _};
use lsp_types::{DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams, Uri};
use serde_json::{Value, from_value, json};

use crate::terminal::Exit;

/// Why a request gets no result.
type Refusal = (ErrorCode, String);

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Starting,
    Running,
    ShutDown,
}

#[derive(Default)]
struct Server {
    stage: Stage,
    options: Options,
    /// The open files by address, as they were last checked.
    checked: BTreeMap<String, Analysis>,
    /// The text and version of the files that have changed since.
    changed: BTreeMap<String, (Source, i32)>,
}

pub fn run() -> anyhow::Result<Exit> {
    let (mut server, mut input) = (Server::default(), BufReader::with_capacity(1 << 20, io::stdin().lock()));
    while let Some(body) = framing::read(&mut input)? {
        match serde_json::from_slice(&body) {
            Ok(Message::Notification(notice)) if notice.method == notifications::Exit::METHOD => break,
            // A notification gets no reply, not even a faulty one.
            Ok(Message::Notification(notice)) => server.notice(notice).or_else(ignore_bad_parameters)?,
            Ok(Message::Request(request)) => server.request(request)?,
            Ok(Message::Response(_)) => {}
            Err(error) => {
                let code = if error.is_data() { ErrorCode::InvalidRequest } else { ErrorCode::ParseError };
                framing::write(
                    &json!({ "jsonrpc": "2.0", "id": null, "error": { "code": code as i32, "message": error.to_string() } }),
                )?;
            }
        }
        // Keystrokes that have queued up are checked together.
        if input.buffer().is_empty() {
            server.check()?;
        }
    }
    Ok(if server.stage == Stage::ShutDown { Exit::Yes } else { Exit::No })
}

fn ignore_bad_parameters(error: anyhow::Error) -> anyhow::Result<()> {
    error.downcast::<serde_json::Error>().map(|error| {
        crate::terminal::remark(format_args!(
            "ignored a notification: {}",
            crate::terminal::visible(&error.to_string())
        ))
    })
}

fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}

fn publish(parameters: Value) -> io::Result<()> {
    send(Notification::new(notifications::PublishDiagnostics::METHOD.to_owned(), parameters))
}

impl Server {
    fn request(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        self.check()?;
        let result = match (self.stage, method.as_str()) {
            (Stage::Starting, "initialize") => {
                let allowed = params["initializationOptions"]["allow"].as_array().into_iter().flatten();
                self.options = allowed.filter_map(Value::as_str).fold(Options::default(), Options::allow);
                self.stage = Stage::Running;
                Ok(
                    json!({ "capabilities": features::capabilities(), "serverInfo": { "name": "l2asp", "version": env!("CARGO_PKG_VERSION") } }),
                )
            }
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
            (Stage::Running, _) => features::answer(&method, &params, &self.checked),
        };
        send(match result {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        })
    }

    fn notice(&mut self, Notification { method, params }: Notification) -> anyhow::Result<()> {
        let address = |uri: &Uri| uri.as_str().to_owned();
        match method.as_str() {
            _ if self.stage != Stage::Running => {}
            notifications::DidOpenTextDocument::METHOD => {
                let DidOpenTextDocumentParams { text_document: file } = from_value(params)?;
                self.changed.insert(address(&file.uri), (Source::new(address(&file.uri), file.text), file.version));
            }
            notifications::DidChangeTextDocument::METHOD => {
                let DidChangeTextDocumentParams { text_document: file, content_changes } = from_value(params)?;
                let address = address(&file.uri);
                let current = self
                    .changed
                    .get(&address)
                    .map(|(source, _)| source)
                    .or(self.checked.get(&address).map(Analysis::source));
                if let Some(source) = current.cloned() {
                    self.changed.insert(address, (content_changes.into_iter().fold(source, edited), file.version));
                }
            }
            notifications::DidCloseTextDocument::METHOD => {
                let DidCloseTextDocumentParams { text_document: file } = from_value(params)?;
                self.changed.remove(file.uri.as_str());
                self.checked.remove(file.uri.as_str());
                publish(json!({ "uri": file.uri, "diagnostics": [] }))?;
            }
            _ => {}
        }
        Ok(())
    }

    fn check(&mut self) -> io::Result<()> {
        while let Some((address, (source, version))) = self.changed.pop_first() {
            let analysis = match self.checked.remove(&address) {
                Some(earlier) => earlier.edited(source, &self.options),
                None => Analysis::new(source, &self.options),
            };
            let diagnostics: Vec<_> =
                analysis.diagnostics().iter().map(|found| features::diagnostic(&analysis, found)).collect();
            publish(json!({ "uri": address, "version": version, "diagnostics": diagnostics }))?;
            self.checked.insert(address, analysis);
        }
        Ok(())
    }
}

fn edited(source: Source, change: lsp_types::TextDocumentContentChangeEvent) -> Source {
    let Some(range) = change.range else { return Source::new(source.name(), change.text) };
    let [start, end] = [range.start, range.end].map(|at| editor::offset(&source, at.line, at.character));
    Source::new(source.name(), [&source.text()[..start], &change.text, &source.text()[end.max(start)..]].concat())
}
