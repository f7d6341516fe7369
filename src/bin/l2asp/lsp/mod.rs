//! `l2asp lsp`: the language server.

mod address;
mod client;
mod context;
mod decoding;
mod documents;
mod editing;
mod features;
mod framing;
mod publishing;
mod reading;
mod server;

use std::io;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use crate::terminal::Exit;
use server::{Server, Stage};

/// How long the editor is quiet before the disk is looked at again.
const QUIET: Duration = Duration::from_secs(1);

pub fn run() -> anyhow::Result<Exit> {
    let (sender, messages) = mpsc::channel();
    std::thread::Builder::new().spawn(move || {
        let mut input = io::stdin().lock();
        while framing::read(&mut input).transpose().is_some_and(|body| sender.send(body).is_ok()) {}
    })?;
    let mut server = Server::default();
    while !server.has_exited {
        // Keystrokes that have queued up are checked together.
        let mut next = messages.try_recv().ok();
        if next.is_none() {
            server.check(|| {
                next = messages.try_recv().ok();
                next.is_some()
            })?;
        }
        match next.map_or_else(|| messages.recv_timeout(QUIET), Ok) {
            Ok(body) => server.receive(&body?)?,
            Err(RecvTimeoutError::Timeout) => server.rest(),
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    Ok(if server.stage == Stage::ShutDown { Exit::Yes } else { Exit::No })
}
