//! The prompt of `l2asp query`, with history and completion.

use l2asp::Program;
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::MemHistory;
use rustyline::{CompletionType, Config, Context, Editor};

use crate::cause::Cause;
use crate::system;
use crate::terminal::{self, Exit};

/// The program's names and L's keywords, sorted.
struct Words(Vec<String>);

impl Completer for Words {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<String>)> {
        let start =
            line[..cursor].trim_end_matches(|letter: char| letter.is_ascii_alphanumeric() || letter == '_').len();
        Ok((start, self.0.iter().filter(|word| word.starts_with(&line[start..cursor])).cloned().collect()))
    }
}

impl rustyline::hint::Hinter for Words {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Words {}
impl rustyline::validate::Validator for Words {}
impl rustyline::Helper for Words {}

pub fn converse(program: &Program, ask: impl Fn(&str) -> anyhow::Result<Exit>) -> anyhow::Result<Exit> {
    system::save_terminal_modes();
    let config = Config::builder().auto_add_history(true).completion_type(CompletionType::List).build();
    let mut editor = Editor::with_history(config, MemHistory::new())?;
    editor.set_helper(Some(Words(l2asp::editor::words(program))));
    terminal::remark("Ask one question a line. Tab completes a name, and Ctrl-D ends.");
    loop {
        match editor.readline("? ") {
            Ok(line) if l2asp::editor::has_code(&line) => {
                ask(&line)?;
                if let Some(cause) = Cause::first() {
                    return Ok(cause.into());
                }
            }
            Ok(_) => {}
            Err(ReadlineError::Eof) => return Ok(Exit::Yes),
            Err(ReadlineError::Interrupted) => return Ok(Exit::Interrupted),
            Err(error) => return Err(error.into()),
        }
    }
}
