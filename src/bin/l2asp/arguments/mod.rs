//! The command line.

mod common;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum, ValueHint};
use l2asp::report::{AnswerFormat, ChangeFormat, ExplanationFormat, ModelFormat, TestFormat};

pub use common::{Effort, Input, Limits, Stages};

const EXAMPLES: &str = "\
Examples:
  l2asp case.l                    write case.lp, for any clingo
  l2asp solve case.l              print the models
  l2asp query case.l -q safe      does `safe` hold in every model?
  l2asp explain case.l -q safe    why, or why not?
  l2asp whatif case.l -q safe     what would have to change?

Exit codes: 0 done or yes, 1 no, 2 a fault in the input, 3 stopped by a limit, 130 interrupted.";

/// Compiles, solves and explains programs in the logic language L
#[derive(Parser)]
#[command(name = "l2asp", version, args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
#[command(arg_required_else_help = true, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub compile: Compile,
    /// Print the models instead of writing a file; the same as `l2asp solve`
    #[arg(long)]
    solve: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print the models as they are found
    Solve(Solve),
    /// Report errors and warnings only
    Check(Check),
    /// Answer a question over all models
    Query(Query),
    /// Say why an atom holds, why it does not, or why there is no model
    Explain(Explain),
    /// List the minimal changes to the facts that let a sentence hold
    Whatif(WhatIf),
    /// Run the program's `test` statements
    Test(Test),
    /// Format files in place
    Fmt(Fmt),
    /// Run the language server on standard input and output
    Lsp(Lsp),
    /// Print shell completions
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Compile {
    #[command(flatten)]
    pub input: Input,
    /// Where to write the ASP; `-` is standard output [default: the first file's name with .lp]
    #[arg(short, long, value_name = "PATH", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    /// Show only this predicate, as `p` or `p/2`; repeatable
    #[arg(long, value_name = "PREDICATE")]
    pub show: Vec<String>,
    #[command(flatten)]
    pub limits: Limits,
    #[command(flatten)]
    pub stages: Stages,
}

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    pub input: Input,
    /// At most this many models; 0 is all [default: all, or one best model, or a screenful on a terminal]
    #[arg(short = 'n', long, value_name = "N")]
    pub models: Option<u64>,
    /// Print only this predicate, as `p` or `p/2`; repeatable. Models that then look alike are printed once
    #[arg(long, value_name = "PREDICATE")]
    pub show: Vec<String>,
    /// Print only the number of models
    #[arg(long)]
    pub count: bool,
    /// How to print the models
    #[arg(long, value_enum, default_value_t)]
    pub format: ModelFormat,
    /// Check each model against the L program, by a second evaluator, before it is printed
    #[arg(long)]
    pub verify: bool,
    #[command(flatten)]
    pub effort: Effort,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum TextOrJson {
    #[default]
    Text,
    Json,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub input: Input,
    /// How to print the diagnostics; JSON goes to standard output
    #[arg(long, value_enum, default_value_t)]
    pub format: TextOrJson,
    /// Print the checked program on standard error
    #[arg(long, value_name = "STAGE", value_parser = ["checked"])]
    pub dump: Option<String>,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Args)]
pub struct Query {
    #[command(flatten)]
    pub input: Input,
    /// Any L sentence, such as 'on_duty(P, monday)'. Without it, questions are read one a line
    #[arg(short, long, value_name = "SENTENCE", allow_hyphen_values = true)]
    pub question: Option<String>,
    /// How to print the answers
    #[arg(long, value_enum, default_value_t)]
    pub format: AnswerFormat,
    /// Check a model that witnesses each answer against the L program, by a second evaluator
    #[arg(long)]
    pub verify: bool,
    #[command(flatten)]
    pub effort: Effort,
}

#[derive(Args)]
pub struct Explain {
    #[command(flatten)]
    pub input: Input,
    /// An atom without variables. Without it, says why there is no model
    #[arg(short, long, value_name = "ATOM")]
    pub question: Option<String>,
    /// Show only this many levels below the top
    #[arg(long, value_name = "N")]
    pub depth: Option<usize>,
    /// How to print the explanation
    #[arg(long, value_enum, default_value_t)]
    pub format: ExplanationFormat,
    #[command(flatten)]
    pub effort: Effort,
}

#[derive(Args)]
pub struct WhatIf {
    #[command(flatten)]
    pub input: Input,
    /// The sentence that is to hold, such as 'not safe'. Without it, the aim is any model at all
    #[arg(short, long, value_name = "SENTENCE", allow_hyphen_values = true)]
    pub question: Option<String>,
    /// Let atoms of this predicate be added, as `p` or `p/2`; repeatable [default: the inputs, or what no rule derives]
    #[arg(long, value_name = "PREDICATE")]
    pub add: Vec<String>,
    /// Let facts of this predicate be withdrawn; repeatable [default: the inputs, or what no rule derives]
    #[arg(long, value_name = "PREDICATE")]
    pub remove: Vec<String>,
    /// Look only for answers of at most this many changes
    #[arg(long, value_name = "K")]
    pub max_size: Option<usize>,
    /// At most this many answers; 0 is all
    #[arg(short = 'n', long = "models", value_name = "N", default_value_t = 0)]
    pub limit: u64,
    /// Print only the number of answers
    #[arg(long)]
    pub count: bool,
    /// How to print the answers
    #[arg(long, value_enum, default_value_t)]
    pub format: ChangeFormat,
    #[command(flatten)]
    pub effort: Effort,
}

#[derive(Args)]
pub struct Test {
    #[command(flatten)]
    pub input: Input,
    /// Show only this many levels of the reasons for a failure
    #[arg(long, value_name = "N")]
    pub depth: Option<usize>,
    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    pub format: TestFormat,
    #[command(flatten)]
    pub effort: Effort,
}

#[derive(Args)]
pub struct Fmt {
    /// The files to format; `-` formats standard input to standard output
    #[arg(value_name = "FILE", required = true, value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// Change nothing; show the difference, and exit with 1 if there is one
    #[arg(long)]
    pub check: bool,
}

// What the protocol lets an editor pass. They change nothing: the server ends when the editor closes its input.
#[derive(Args)]
#[command(args_override_self = true)]
pub struct Lsp {
    #[arg(long, hide = true)]
    stdio: bool,
    #[arg(long = "clientProcessId", value_name = "PID", hide = true)]
    client_process_id: Option<String>,
}

pub enum Request {
    Compile(Compile),
    Other(Command),
}

/// Parses the command line, or ends the process with clap's message.
pub fn parse() -> Request {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    let options_end = words.iter().position(|word| word == "--").unwrap_or(words.len());
    // `--solve` may stand anywhere, and takes the options of `solve`.
    if let Some(position) = words[..options_end].iter().skip(1).position(|word| word == "--solve") {
        words.remove(position + 1);
        if position == 0 || words.get(1).is_none_or(|word| word != "solve") {
            words.insert(1, "solve".into());
        }
    }
    let matches = Arguments::command().get_matches_from(words);
    let parsed = if matches.subcommand().is_some() {
        clap::FromArgMatches::from_arg_matches(&matches).map(Request::Other)
    } else {
        clap::FromArgMatches::from_arg_matches(&matches).map(Request::Compile)
    };
    parsed.unwrap_or_else(|error| error.exit())
}
