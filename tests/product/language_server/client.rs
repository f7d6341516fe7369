//! A small editor: a folder, the texts that are open, and the diagnostics that it would show.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout};

use serde_json::{Value, json};

use crate::support::Folder;

pub struct Client {
    pub folder: Folder,
    pub server: Child,
    output: BufReader<ChildStdout>,
    /// What the server says it can do.
    pub offered: Value,
    /// The server's requests and notifications, but for diagnostics.
    pub heard: Vec<Value>,
    shown: BTreeMap<String, Value>,
    open: BTreeMap<String, String>,
}

fn capable() -> Value {
    json!({ "textDocument": {
        "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": ["quickfix"] } } },
        "hover": { "contentFormat": ["markdown", "plaintext"] },
        "publishDiagnostics": { "relatedInformation": true },
    } })
}

impl Client {
    /// A server for a folder with these files, none of them open.
    pub fn with(files: &[(&str, &str)]) -> Self {
        Self::able_to(capable(), files)
    }

    pub fn able_to(capabilities: Value, files: &[(&str, &str)]) -> Self {
        let folder = Folder::new();
        files.iter().for_each(|(name, text)| folder.write(name, text));
        let mut server = folder.command(&["lsp"]).current_dir(std::env::temp_dir()).spawn().unwrap();
        let (output, offered) = (BufReader::new(server.stdout.take().unwrap()), Value::Null);
        let (heard, shown, open) = Default::default();
        let mut client = Self { folder, server, output, offered, heard, shown, open };
        assert_eq!(client.request("shutdown", json!(null))["code"], -32002);
        let options = json!({ "allow": ["unused-constant"] });
        let params =
            json!({ "capabilities": capabilities, "rootUri": client.address(""), "initializationOptions": options });
        client.offered = client.request("initialize", params)["capabilities"].take();
        assert!(serde_json::from_value::<lsp_types::ServerCapabilities>(client.offered.clone()).is_ok());
        client.notify("initialized", json!({}));
        client
    }

    /// A server with this text open as `a.l`.
    pub fn editing(text: &str) -> Self {
        let mut client = Self::with(&[]);
        client.open_as("a.l", text);
        client
    }

    /// With nothing escaped, as some editors send it.
    pub fn address(&self, name: &str) -> String {
        format!("file://{}", self.folder.path(name).display())
    }

    pub fn name(&self, address: &str) -> String {
        let address = percent_encoding::percent_decode_str(address).decode_utf8().unwrap();
        address.strip_prefix(&self.address("")).unwrap_or(&address).to_owned()
    }

    pub fn send(&mut self, body: impl AsRef<[u8]>) {
        let header = format!("Content-Length: {}\r\n\r\n", body.as_ref().len());
        self.server.stdin.as_mut().unwrap().write_all(&[header.as_bytes(), body.as_ref()].concat()).unwrap();
    }

    /// The next message, which is also taken note of.
    pub fn receive(&mut self) -> Value {
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            assert_ne!(self.output.read_line(&mut header).unwrap(), 0, "the server ended");
        }
        let length = header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap();
        let message: Value = serde_json::from_reader(self.output.by_ref().take(length)).unwrap();
        if message["method"] == "textDocument/publishDiagnostics" {
            let name = self.name(message["params"]["uri"].as_str().unwrap());
            self.shown.insert(name, message["params"]["diagnostics"].clone());
        } else if message["method"].is_string() {
            self.heard.push(message.clone());
        }
        message
    }

    /// The next result, or else the error.
    pub fn reply(&mut self) -> Value {
        let reply = std::iter::repeat_with(|| self.receive()).find(|message| message["method"].is_null()).unwrap();
        reply.get("result").unwrap_or(&reply["error"]).clone()
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.send(json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params }).to_string());
        self.reply()
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    pub fn open(&mut self, name: &str) {
        self.open_as(name, &self.folder.read(name));
    }

    pub fn open_as(&mut self, name: &str, text: &str) {
        self.open.insert(name.to_owned(), text.to_owned());
        let document = json!({ "uri": self.address(name), "languageId": "l", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn change(&mut self, name: &str, changes: Value) {
        let document = json!({ "uri": self.address(name), "version": 2 });
        self.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
    }

    pub fn retype(&mut self, name: &str, text: &str) {
        self.open.insert(name.to_owned(), text.to_owned());
        self.change(name, json!([{ "text": text }]));
    }

    pub fn close(&mut self, name: &str) {
        self.open.remove(name);
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.address(name) } }));
    }

    pub fn text(&self, name: &str) -> String {
        self.open.get(name).cloned().unwrap_or_else(|| self.folder.read(name))
    }

    /// A file's diagnostics, once the server has caught up. It checks every program before it offers fixes.
    pub fn diagnostics(&mut self, name: &str) -> Value {
        self.request("textDocument/codeAction", json!({}));
        self.shown.get(name).cloned().unwrap_or(json!([]))
    }

    pub fn codes(&mut self, name: &str) -> Value {
        field(&self.diagnostics(name), "code")
    }

    pub fn ask(&mut self, method: &str, name: &str, (line, character): (u32, u32), mut params: Value) -> Value {
        params["textDocument"] = json!({ "uri": self.address(name) });
        params["position"] = json!({ "line": line, "character": character });
        self.request(&format!("textDocument/{method}"), params)
    }

    /// Asks with the cursor at the first place that reads as `around`, where `^` stands for the cursor.
    pub fn ask_at(&mut self, method: &str, name: &str, around: &str, params: Value) -> Value {
        let text = self.text(name);
        let before = &text[..text.find(&around.replace('^', "")).expect(around) + around.find('^').unwrap_or(0)];
        let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
        self.ask(method, name, (before.matches('\n').count() as u32, column as u32), params)
    }

    pub fn hover(&mut self, name: &str, around: &str) -> String {
        self.ask_at("hover", name, around, json!({}))["contents"]["value"].as_str().unwrap_or_default().to_owned()
    }

    pub fn offers(&mut self, name: &str, around: &str) -> Vec<String> {
        serde_json::from_value(field(&self.ask_at("completion", name, around, json!({})), "label")).unwrap()
    }

    /// The answer's locations, each as `file:line`.
    pub fn places(&mut self, method: &str, name: &str, around: &str) -> Vec<String> {
        let locations = self.ask_at(method, name, around, json!({}));
        let line = |location: &Value| location["range"]["start"]["line"].as_u64().unwrap() + 1;
        let cited = |location: &Value| format!("{}:{}", self.name(location["uri"].as_str().unwrap()), line(location));
        locations.as_array().unwrap().iter().map(cited).collect()
    }

    /// The new text of each file that changes, or the refusal.
    pub fn rename(&mut self, name: &str, around: &str, new: &str) -> Result<BTreeMap<String, String>, String> {
        let answer = self.ask_at("rename", name, around, json!({ "newName": new }));
        answer["message"].as_str().map_or_else(|| Ok(self.applied(&answer)), |refusal| Err(refusal.to_owned()))
    }

    #[track_caller]
    pub fn refuses_renaming(&mut self, name: &str, around: &str, new: &str, reason: &str) {
        let refusal = self.rename(name, around, new).unwrap_err();
        assert!(refusal.contains(reason), "{refusal}");
    }

    pub fn applied(&self, edit: &Value) -> BTreeMap<String, String> {
        let files = edit["changes"].as_object().unwrap().iter().map(|(address, edits)| (self.name(address), edits));
        files.map(|(name, edits)| (name.clone(), edited(&self.text(&name), edits.as_array().unwrap()))).collect()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = (self.server.kill(), self.server.wait());
    }
}

/// The edits are in order, and each lies in one line.
pub fn edited(text: &str, edits: &[Value]) -> String {
    let mut lines: Vec<Vec<u16>> = text.split('\n').map(|line| line.encode_utf16().collect()).collect();
    for edit in edits.iter().rev() {
        let lsp_types::TextEdit { range, new_text } = serde_json::from_value(edit.clone()).unwrap();
        let columns = range.start.character as usize..range.end.character as usize;
        lines[range.start.line as usize].splice(columns, new_text.encode_utf16());
    }
    lines.iter().map(|line| String::from_utf16(line).unwrap()).collect::<Vec<_>>().join("\n")
}

pub fn starts(items: &Value) -> Value {
    let start = |item: &Value| json!([item["range"]["start"]["line"], item["range"]["start"]["character"]]);
    items.as_array().unwrap().iter().map(start).collect()
}

pub fn field(items: &Value, key: &str) -> Value {
    items.as_array().unwrap().iter().map(|item| item[key].clone()).collect()
}

pub fn range(line: u32, start: u32, end: u32) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}
