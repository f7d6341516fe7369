//! `l2asp FILE...`.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use l2asp::{Search, Source, Stage};

use crate::arguments::Compile;
use crate::session::Session;
use crate::terminal::{self, Exit};
use crate::{files, saving};

pub fn run(arguments: &Compile) -> anyhow::Result<Exit> {
    files::refuse_unknown_command(&arguments.input)?;
    if arguments.stages.dump.iter().any(|stage| ![Stage::Checked, Stage::Rules].contains(stage)) {
        bail!("writing a file grounds nothing; `l2asp solve` has the later stages");
    }
    let session = Session::start(&arguments.limits, "");
    let program = session.load(&arguments.input)?;
    let search = arguments.show.iter().fold(arguments.stages.search().monitor(session.monitor()), Search::show);
    let asp = session.timed("translating", || program.to_asp_with(&search))?;
    session.stop_clock();
    let path = arguments.output.clone().unwrap_or_else(|| default_output(&arguments.input.files));
    if files::is_standard_stream(&path) {
        terminal::print(asp)?;
        return Ok(Exit::Yes);
    }
    let named = arguments.input.files.iter().map(PathBuf::as_path);
    if named.chain(program.sources().iter().filter_map(Source::path)).any(|input| files::is_same_file(input, &path)) {
        bail!("`{}` is one of the program's own files; choose another place with `-o`", path.display());
    }
    let header = asp.lines().next().unwrap_or_default();
    if arguments.output.is_none() && fs::metadata(&path).is_ok() && !starts_with(&path, header) {
        let path = path.display();
        bail!(
            "`{path}` exists, and l2asp did not generate it; move it, choose another place with `-o`, or overwrite it with `-o {path}`"
        );
    }
    saving::save(&path, asp.as_bytes()).with_context(|| format!("cannot write `{}`", path.display()))?;
    Ok(Exit::Yes)
}

fn default_output(inputs: &[PathBuf]) -> PathBuf {
    inputs
        .first()
        .filter(|first| !files::is_standard_stream(first) && !saving::names_a_descriptor(first))
        .map_or_else(|| "-".into(), |first| first.with_extension("lp"))
}

fn starts_with(path: &Path, header: &str) -> bool {
    let mut start = vec![0; header.len()];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == header.as_bytes()
}
