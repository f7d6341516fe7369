//! Reads sources from files and streams.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::diagnostic::{Code, Diagnostic, Problem};
use crate::error::Error;
use crate::limits::MAX_SOURCE_BYTES;
use crate::source::{Encoding, Source};

impl Source {
    /// Reads a file saved as UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let name = path.to_string_lossy();
        let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
        if file.metadata().is_ok_and(|metadata| metadata.len() > MAX_SOURCE_BYTES as u64) {
            return Err(too_large(&name));
        }
        Self::from_reader(name, file).inspect(|source| source.set_path(path))
    }

    /// Reads a stream to its end, and decodes it as [`Source::read`] does.
    pub fn from_reader(name: impl Into<String>, reader: impl Read) -> Result<Self, Error> {
        let name = name.into();
        let mut bytes = Vec::new();
        reader.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(|error| unreadable(&name, &error))?;
        if bytes.len() > MAX_SOURCE_BYTES {
            return Err(too_large(&name));
        }
        match Encoding::decode(bytes) {
            Some((text, encoding)) => Ok(Self::encoded(name, text, encoding)),
            None => Err(refusal(Code::UnreadableFile, &name, "it is a binary file, not L text in UTF-8 or UTF-16")),
        }
    }
}

fn unreadable(name: &str, error: &io::Error) -> Error {
    let reason = match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        io::ErrorKind::IsADirectory => "it is a folder; name the `.l` files in it".to_owned(),
        io::ErrorKind::PermissionDenied => "permission denied".to_owned(),
        _ => error.to_string(),
    };
    refusal(Code::UnreadableFile, name, &reason)
}

fn too_large(name: &str) -> Error {
    let reason = format!("it is larger than the limit of {} MiB; split it into several files", MAX_SOURCE_BYTES >> 20);
    refusal(Code::SourceTooLarge, name, &reason)
}

fn refusal(code: Code, name: &str, reason: &str) -> Error {
    let problem = Problem::unplaced(code, format!("cannot read `{name}`: {reason}"));
    Error::invalid(vec![Diagnostic::about_file(problem, name)])
}
