//! The options that several commands take.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::PossibleValuesParser;
use clap::{Args, ValueHint};
use l2asp::{Grounder, Search, Stage};

use crate::terminal;

const PROGRAM: &str = "Reading the program";
const STAGES: &str = "Seeing and switching the stages";
const RESOURCES: &str = "Time and memory";

#[derive(Args, Clone)]
pub struct Input {
    /// The program's files, in order; `-` is standard input
    #[arg(value_name = "FILE", required = true, value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// Override a declared constant
    #[arg(short = 'c', long = "const", value_name = "NAME=VALUE", value_parser = constant, help_heading = PROGRAM)]
    pub constants: Vec<(String, i32)>,
    /// Read a declared table from another file; repeatable
    #[arg(long = "table", value_name = "NAME=PATH", value_parser = table, help_heading = PROGRAM)]
    pub tables: Vec<(String, PathBuf)>,
    /// Add a fact, such as 'passed(doors)'; repeatable
    #[arg(long, value_name = "ATOM", help_heading = PROGRAM)]
    pub with: Vec<String>,
    /// Withdraw a fact; repeatable
    #[arg(long, value_name = "ATOM", help_heading = PROGRAM)]
    pub without: Vec<String>,
    /// Accept only the syntax of the 2016 specification
    #[arg(long, help_heading = PROGRAM)]
    pub strict: bool,
    /// Silence one kind of warning, such as unused-type
    #[arg(long, value_name = "CODE", help_heading = PROGRAM)]
    pub allow: Vec<String>,
    /// Fail on any warning
    #[arg(long, help_heading = PROGRAM)]
    pub deny_warnings: bool,
}

impl Input {
    /// What makes up the program, for a command that a message suggests.
    pub fn as_typed(&self) -> String {
        let files = self.files.iter().map(|path| shell_word(&path.to_string_lossy()));
        let options = (self.constants.iter().map(|(name, value)| ("-c", format!("{name}={value}"))))
            .chain(self.tables.iter().map(|(name, path)| ("--table", format!("{name}={}", path.display()))))
            .chain(self.with.iter().map(|atom| ("--with", atom.clone())))
            .chain(self.without.iter().map(|atom| ("--without", atom.clone())));
        let options = options.map(|(option, value)| format!("{option} {}", shell_word(&value)));
        files.chain(options).collect::<Vec<_>>().join(" ")
    }
}

/// The text as one argument of a shell's command.
fn shell_word(text: &str) -> String {
    let is_plain = text.chars().all(|letter| letter.is_alphanumeric() || "_-./=,:+@".contains(letter));
    if is_plain { text.to_owned() } else { format!("'{}'", text.replace('\'', "'\\''")) }
}

#[derive(Args)]
pub struct Effort {
    /// Search with this many threads
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=64), help_heading = RESOURCES)]
    pub threads: u32,
    #[command(flatten)]
    pub limits: Limits,
    /// What works out the instances of the rules
    #[arg(long, value_enum, default_value_t, help_heading = STAGES)]
    pub grounder: Grounder,
    #[command(flatten)]
    pub stages: Stages,
}

#[derive(Args)]
pub struct Stages {
    /// Print this stage on standard error; repeatable
    #[arg(long, value_enum, value_name = "STAGE", help_heading = STAGES)]
    pub dump: Vec<Stage>,
    /// Leave out a pass or an encoding, or `all` of them; repeatable
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(Search::passes().chain(["all"])), help_heading = STAGES)]
    pub no_pass: Vec<String>,
}

impl Stages {
    pub fn search(&self) -> Search {
        let search = self.no_pass.iter().fold(Search::default(), Search::without_pass);
        self.dump.iter().fold(search, |search, &stage| search.dump(stage, move |text| terminal::dump(stage, text)))
    }
}

#[derive(Args, Clone, Copy)]
pub struct Limits {
    /// Stop after this long, reading and grounding included, and exit with 3
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = RESOURCES)]
    pub time_limit: Option<Duration>,
    /// Stop past this much memory, such as 500M or 4G, and exit with 3
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = RESOURCES)]
    pub memory_limit: Option<u64>,
    /// Say on standard error where the time went
    #[arg(long, help_heading = RESOURCES)]
    pub stats: bool,
}

fn constant(text: &str) -> Result<(String, i32), String> {
    let (name, value) = text.split_once('=').ok_or("write a name, `=` and a number, as in `-c n=8`")?;
    let limit = i32::MAX;
    let value = value.trim().parse().map_err(|_| format!("a constant is a whole number from -{limit} to {limit}"))?;
    Ok((name.trim().to_owned(), value))
}

fn table(text: &str) -> Result<(String, PathBuf), &'static str> {
    let parts = text.split_once('=').filter(|(name, path)| !name.trim().is_empty() && !path.is_empty());
    let (name, path) = parts.ok_or("write the table's name, `=` and a file, as in `--table log=hazards.csv`")?;
    Ok((name.trim().to_owned(), path.into()))
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let limit = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    limit.filter(|limit| !limit.is_zero()).ok_or("write a number of seconds above 0, such as 10 or 0.5")
}

fn size(text: &str) -> Result<u64, &'static str> {
    const ADVICE: &str = "write a size with its unit, such as 500M or 4G";
    let text = text.trim().to_ascii_uppercase();
    let (number, unit) = text.split_at(text.find(|letter: char| letter.is_ascii_alphabetic()).ok_or(ADVICE)?);
    let unit = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(unit);
    let power = ["", "K", "M", "G", "T"].iter().position(|known| *known == unit).ok_or(ADVICE)?;
    let bytes = number.trim().parse::<f64>().map_err(|_| ADVICE)? * 1024_f64.powi(power as i32);
    if bytes >= 1.0 { Ok(bytes as u64) } else { Err(ADVICE) }
}
