//! Cuts the input into messages. Unlike the reader of `lsp-server`, it goes on after a faulty one.

use std::io::{self, BufRead, Read};

use serde_json::Value;

/// The next message's body, or nothing at the end of the input.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // The header may follow the rest of a body whose length was wrong.
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse::<u64>().ok();
        } else if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body)?;
            return Ok(Some(body));
        }
    }
}

/// For the reply without an identifier, which `lsp-server` cannot express.
pub fn write(message: &Value) -> anyhow::Result<()> {
    let body = message.to_string();
    crate::terminal::print(format!("Content-Length: {}\r\n\r\n{body}", body.len()))
}
