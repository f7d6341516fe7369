//! `l2asp fmt`.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, bail};
use l2asp::Source;
use l2asp::report::{Destination, visible};

use crate::arguments::Fmt;
use crate::terminal::{self, Exit};
use crate::{files, saving};

/// After this long, the difference is still right but no longer the shortest.
const DIFF_TIME: Duration = Duration::from_secs(2);

pub fn run(arguments: &Fmt) -> Exit {
    let outcomes = arguments
        .files
        .iter()
        .map(|path| format(path, arguments.check).unwrap_or_else(|error| terminal::report_failure(&error)));
    outcomes.max().unwrap_or(Exit::Yes)
}

fn format(path: &Path, only_checks: bool) -> anyhow::Result<Exit> {
    let is_stream = files::is_standard_stream(path) || saving::names_a_descriptor(path);
    // Opening a named pipe would wait for a writer, and there would be nothing to format in place.
    if !is_stream && path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir()) {
        bail!(
            "`{0}` is a pipe or a device, not a file; to format what it gives, use `l2asp fmt - < {0}`",
            path.display()
        );
    }
    let source = files::read(path)?;
    let formatted = source.formatted()?;
    let changes = formatted.text() != source.text();
    if only_checks {
        terminal::print(difference(&source, &formatted))?;
        return Ok(if changes { Exit::No } else { Exit::Yes });
    }
    if is_stream {
        let keeps_encoding = terminal::destination() == Destination::File;
        terminal::print(if keeps_encoding { formatted.to_bytes() } else { formatted.text().into() })?;
    } else if changes {
        saving::revise(path, &source.to_bytes(), &formatted.to_bytes())
            .with_context(|| format!("cannot write `{}`", path.display()))?;
    }
    Ok(Exit::Yes)
}

fn difference(old: &Source, new: &Source) -> String {
    let lines = similar::TextDiff::configure().timeout(DIFF_TIME).diff_lines(old.text(), new.text());
    let name = visible(old.name());
    let text = lines.unified_diff().header(&name, &format!("{name} (formatted)")).to_string().replace("\r\n", "\n");
    text.split_terminator(['\n', '\r']).map(|line| terminal::visible_with_tabs(line) + "\n").collect()
}
