//! What was checked, and how: all that someone else needs to get the same report.

use indexmap::IndexMap;
use sha2::{Digest, Sha256};

use super::markup::{code, escaped, sentence};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::words::joined;
use crate::explain::explanation::Explanation;
use crate::limits::MAX_DIAGNOSTICS;
use crate::source::Source;

pub const VERSION: &str = env!("CARGO_PKG_VERSION");
const STANDARD_INPUT: &str = "<stdin>";
/// The source that stands for `Options::fact`.
const CALLERS_FACTS: &str = "<facts>";

pub struct Record<'a> {
    explanation: &'a Explanation,
    files: Vec<File<'a>>,
}

struct File<'a> {
    source: &'a Source,
    bytes: usize,
    digest: String,
}

impl<'a> Record<'a> {
    pub fn new(explanation: &'a Explanation) -> Self {
        // Several tables may come from one file.
        let mut files = IndexMap::new();
        for source in explanation.sources.iter().filter(|source| !is_given(source) || source.name() == CALLERS_FACTS) {
            let bytes = source.to_bytes();
            let digest = sha256(&bytes);
            files.entry((source.file_name(), digest.clone())).or_insert(File { source, bytes: bytes.len(), digest });
        }
        Self { explanation, files: files.into_values().collect() }
    }

    /// A short digest of the run and its result.
    pub fn number(&self, argument: &str) -> String {
        let digest = sha256((self.markup() + &self.explanation.headline + argument).as_bytes());
        format!("{}-{}-{}", &digest[..4], &digest[4..8], &digest[8..12])
    }

    pub fn named_files(&self) -> String {
        joined(self.named().map(code), ", ")
    }

    /// The chosen atoms of the model that the argument uses, where there are several models.
    pub fn choices(&self) -> Option<&'a [String]> {
        self.explanation.choices.as_deref().or(self.explanation.aside_choices.as_deref())
    }

    pub fn has_callers_facts(&self) -> bool {
        self.files.iter().any(|file| is_given(file.source))
    }

    /// The kinds of warning that were allowed.
    pub fn silenced(&self) -> Vec<&'a str> {
        self.explanation.options.iter().filter_map(|option| option.strip_prefix("--allow ")).collect()
    }

    pub fn markup(&self) -> String {
        let explanation = self.explanation;
        let options = match &explanation.options[..] {
            [] => "none".to_owned(),
            options => joined(options.iter().map(|option| code(option)), "<br>"),
        };
        let question = explanation.question.as_deref().map_or("why there is no model".to_owned(), code);
        let choices = self.choices().filter(|choices| !choices.is_empty()).map(|choices| code(&joined(choices, ", ")));
        let facts = [
            ("Checked by", Some(format!("l2asp {VERSION}"))),
            ("Question", Some(question)),
            ("Options", Some(options)),
            ("Model's choices", choices),
        ];
        let facts = facts
            .into_iter()
            .filter_map(|(name, value)| Some(format!("<tr><th scope=\"row\">{name}</th><td>{}</td></tr>\n", value?)));
        let promise = match explanation.stopped_by() {
            None if self.has_callers_facts() => {
                "Facts were given through the library, so no command repeats this run. But for those, it was:"
            }
            None => {
                "With this version and these files under these names, this command writes this report again, byte for byte:"
            }
            Some(_) => "A limit cut this run short, so another may get further. The command, without the limit, was:",
        };
        format!(
            "<section id=\"record\">\n<h2>What was checked</h2>\n<table class=\"run\">\n{}</table>\n<h3>Files</h3>\n<table>\n\
             <tr><th>File</th><th>Read as</th><th>Bytes</th><th>SHA-256</th></tr>\n{}</table>\n\
             <h3>To reproduce</h3>\n<p>{promise}</p>\n<pre class=\"command\">{}</pre>\n\
             <h3 id=\"warnings\">Warnings</h3>\n{}</section>\n",
            facts.collect::<String>(),
            self.files.iter().map(File::markup).collect::<String>(),
            escaped(&self.command()),
            warnings(&explanation.warnings),
        )
    }

    /// The files that were given, and not read because one of those says so.
    fn named(&self) -> impl Iterator<Item = &'a str> {
        let sources = self.files.iter().map(|file| file.source);
        sources.filter(|source| !source.is_table() && !source.is_included() && !is_given(source)).map(Source::name)
    }

    fn command(&self) -> String {
        let explanation = self.explanation;
        let mut words = vec!["l2asp explain".to_owned()];
        let files: Vec<_> = self.named().collect();
        let has_dash = files.iter().any(|name| name.starts_with('-'));
        let files =
            files.into_iter().map(|name| if name == STANDARD_INPUT { "-".to_owned() } else { shell_word(name) });
        let mut options: Vec<_> = explanation.options.iter().map(|option| flag_and_value(option)).collect();
        options.extend(explanation.question.as_deref().map(|question| ("-q", Some(question))));
        let options =
            options.into_iter().flat_map(|(flag, value)| std::iter::once(flag.to_owned()).chain(value.map(shell_word)));
        let depth = (explanation.depth != usize::MAX).then(|| format!("--depth {}", explanation.depth));
        let options = options.chain(depth).chain(["--format html".to_owned()]);
        if has_dash {
            words.extend(options.chain(["--".to_owned()]).chain(files));
        } else {
            words.extend(files.chain(options));
        }
        words.join(" ")
    }
}

impl File<'_> {
    fn markup(&self) -> String {
        let kind = match self.source {
            source if source.is_table() => "table",
            source if source.is_included() => "included",
            source if is_given(source) => "caller's facts",
            _ => "program",
        };
        format!(
            "<tr><td>{}</td><td class=\"short\">{kind}</td><td class=\"short\">{}</td><td class=\"digest\">{}</td></tr>\n",
            code(self.source.file_name()),
            self.bytes,
            code(&self.digest)
        )
    }
}

/// Whether it is no file, but stands for what was given with the run.
pub fn is_given(source: &Source) -> bool {
    source.path().is_none() && matches!(source.name(), "<--with>" | "<--without>" | "<question>" | CALLERS_FACTS)
}

fn flag_and_value(option: &str) -> (&str, Option<&str>) {
    option.split_once(' ').map_or((option, None), |(flag, value)| (flag, Some(value)))
}

fn shell_word(text: &str) -> String {
    let is_plain = |character: char| character.is_alphanumeric() || "_-./=,:+@".contains(character);
    if !text.is_empty() && text.chars().all(is_plain) {
        text.to_owned()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

fn warnings(warnings: &[Diagnostic]) -> String {
    if warnings.is_empty() {
        return "<p>None.</p>\n".to_owned();
    }
    let item = |warning: &Diagnostic| {
        let place = warning.file().zip(warning.line()).map(|(file, line)| format!("{file}:{line}, "));
        let origin = escaped(&format!("({}{})", place.unwrap_or_default(), warning.code()));
        let help = warning.help().map(|help| format!("<br>{}", sentence(help))).unwrap_or_default();
        format!("<li>{} <span class=\"faint\">{origin}{help}</span></li>\n", sentence(warning.message()))
    };
    let capped = if warnings.len() >= MAX_DIAGNOSTICS { "<p>One run reports no more than these.</p>\n" } else { "" };
    format!("<ol>\n{}</ol>\n{capped}", warnings.iter().map(item).collect::<String>())
}
