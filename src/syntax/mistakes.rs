//! Words the error for a statement that does not parse.

use std::ops::Range;

use super::Rule;
use super::build::Node;
use super::habits::{capitalised, decimal_at, habit, misplaced_word, remark, starts_remark};
use super::lexer::{Kind, Lexer, RESERVED, Token};
use crate::diagnostic::words::shortened;
use crate::diagnostic::{Code, Problem, nearest};
use crate::source::Span;

/// Where parsing goes on after an error.
pub enum Resume {
    AfterFullStop,
    At(usize),
}

pub struct Mistake<'a> {
    pub text: &'a str,
    pub file: u32,
    pub statement: Range<usize>,
    pub question: bool,
}

/// The place where the grammar got stuck.
struct Snag<'a> {
    /// The `missing_*` rule, or nothing if a whole statement was read and more text follows.
    wanted: Option<Rule>,
    before: Vec<Token<'a>>,
    found: Option<Token<'a>>,
}

pub fn missing_full_stop(file: u32, at: usize) -> Problem {
    Problem::new(Code::MissingFullStop, Span::new(file, at..at), "this statement does not end with a full stop")
        .help("add `.` here; or, if it goes on, `if`, `and` or `or`")
        .replacement(".")
}

impl<'a> Mistake<'a> {
    /// `shape` is the builder's complaint, which stands if the grammar itself found nothing missing.
    pub fn describe(&self, parsed: Option<Node<'a>>, shape: Option<Problem>) -> (Problem, Resume) {
        let start = self.statement.start;
        if let Some(decimal) = start.checked_sub(1).and_then(|dot| decimal_at(self.text, self.file, dot)) {
            return (decimal, Resume::AfterFullStop);
        }
        let read = parsed.as_ref().map_or(0, |node| node.as_span().end());
        let missing = parsed.and_then(|node| node.into_inner().flatten().find(is_missing));
        if let (None, Some(shape)) = (&missing, shape) {
            return (shape, Resume::AfterFullStop);
        }
        let at = start + missing.as_ref().map_or(read, |node| node.as_span().start());
        let tokens = || Lexer::new(self.text, start..self.text.len()).without_comments();
        let snag = Snag {
            wanted: missing.map(|node| node.as_rule()),
            before: tokens().take_while(|token| token.end() <= at).collect(),
            found: tokens().find(|token| token.end() > at),
        };
        let next = snag.found.and_then(|found| tokens().find(|token| token.start >= found.end()));
        let misplaced = snag
            .found
            .and_then(|found| misplaced_word(snag.before.last(), &found, next.map_or("", |next| next.text), self.file));
        let misplaced =
            misplaced.filter(|_| snag.wanted != Some(Rule::missing_in)).map(|problem| (problem, Resume::AfterFullStop));
        match self.remark(&snag).or(misplaced).or_else(|| self.unended(&snag)) {
            Some(described) => described,
            None => (self.habit(&snag).unwrap_or_else(|| self.expectation(&snag)), Resume::AfterFullStop),
        }
    }

    fn span(&self, token: &Token<'_>) -> Span {
        Span::new(self.file, token.range())
    }

    fn on_new_line(&self, snag: &Snag<'_>) -> bool {
        matches!((snag.before.last(), snag.found), (Some(last), Some(found)) if self.text[last.end()..found.start].contains(['\n', '\r']))
    }

    /// A `%` comment. A run of them between statements is one error.
    fn remark(&self, snag: &Snag<'_>) -> Option<(Problem, Resume)> {
        let mut recent = snag.before.iter().rev().take(3).chain(&snag.found);
        let percent = recent.find(|token| starts_remark(self.text, token))?;
        if percent.start > self.statement.start {
            return Some((remark(self.span(percent)), Resume::AfterFullStop));
        }
        let mut tokens = Lexer::new(self.text, percent.start..self.text.len());
        let next = loop {
            match tokens.next() {
                Some(token) if token.text == "%" => tokens.skip_line(),
                other => break other.map_or(self.text.len(), |token| token.start),
            }
        };
        Some((remark(self.span(percent)).replacement("//"), Resume::At(next)))
    }

    /// A whole statement, and then the start of another.
    fn unended(&self, snag: &Snag<'_>) -> Option<(Problem, Resume)> {
        let (last, found) = (snag.before.last()?, snag.found?);
        let starts_statement = matches!(found.kind, Kind::Name | Kind::Number)
            && (found.text == "maybe" || !found.is_reserved())
            || found.text == "not";
        let apart = self.on_new_line(snag) || matches!(last.text, ")" | "}") && self.meant_keyword(&found).is_none();
        if snag.wanted.is_some() || self.question || !starts_statement || !apart || habit(&found, self.file).is_some() {
            return None;
        }
        Some((missing_full_stop(self.file, last.end()), Resume::At(found.start)))
    }

    fn meant_keyword(&self, token: &Token<'_>) -> Option<&'static str> {
        let keywords = RESERVED.into_iter().chain([
            "type", "const", "where", "require", "minimize", "maximize", "include", "input", "table", "describe",
        ]);
        let near = nearest(token.text, keywords).filter(|_| token.kind == Kind::Name && !token.is_reserved());
        near.or(match token.text {
            "all" | "each" | "forall" => Some("every"),
            "any" | "exists" => Some("some"),
            "when" => Some("if"),
            "assert" | "ensure" | "must" => Some("require"),
            "import" => Some("include"),
            _ => None,
        })
    }

    fn habit(&self, snag: &Snag<'_>) -> Option<Problem> {
        let (found, last) = (snag.found, snag.before.last());
        let is_keyword = |token: &&Token<'_>| {
            let lowercase = token.text.to_ascii_lowercase();
            token.kind == Kind::Variable
                && (RESERVED.contains(&&*lowercase) || lowercase == "type" || lowercase == "const")
        };
        let names_something = |token: &&Token<'_>| {
            token.kind == Kind::Variable && found.is_some_and(|found| found.text == "(" || found.kind == Kind::Variable)
        };
        let wrong_case = (found.as_ref().filter(is_keyword))
            .or(last.filter(is_keyword))
            .or(last.filter(names_something))
            .or(found.as_ref().filter(|token| {
                token.kind == Kind::Variable && token.text.len() > 1 && snag.wanted == Some(Rule::missing_type)
            }));
        if let Some(word) = wrong_case {
            return Some(capitalised(word.text, self.span(word)));
        }
        let found = found?;
        let foreign =
            |message: &str, help: &str| Problem::new(Code::ForeignSyntax, self.span(&found), message).help(help);
        match (last.map(|token| token.text), found.text) {
            (None, ":-") => {
                Some(foreign("L has no `:-`", "forbid something with a `not` head and `if`, as in `not lit if gas.`"))
            }
            (None, "{") => Some(foreign("L has no choice in braces", "write `maybe` before the atom")),
            (Some(_), "{") if snag.wanted.is_none() && last.is_some_and(|token| token.kind == Kind::Number) => {
                Some(foreign(
                    "L has no choice in braces",
                    "write `maybe` before the atom, and bound it with `1 <= |{...}| <= 1.`",
                ))
            }
            (Some(_), "|") if snag.wanted.is_none() => {
                Some(foreign("`|` does not join sentences", "write `or`").replacement("or"))
            }
            (Some(_), ":" | "|")
                if snag.wanted == Some(Rule::missing_where)
                    || (snag.wanted == Some(Rule::missing_brace) && found.text == ":") =>
            {
                Some(foreign(&format!("L has no `{}` in braces", found.text), "write `where`").replacement(" where"))
            }
            (Some(_), "]") if snag.wanted.is_some() => None,
            (Some("("), ")") => {
                Some(foreign("these parentheses are empty", "an atom without arguments has no parentheses"))
            }
            (_, ".") => decimal_at(self.text, self.file, found.start),
            _ => habit(&found, self.file),
        }
    }

    fn expectation(&self, snag: &Snag<'_>) -> Problem {
        let last = snag.before.last();
        let end = last.map_or(self.statement.start, Token::end);
        let here = Span::new(self.file, end..end);
        let (found, span) = match &snag.found {
            Some(token) => (format!("`{}`", shortened(token.text)), self.span(token)),
            None => (format!("the end of the {}", if self.question { "question" } else { "file" }), here),
        };
        let expected = |what: &str, help: &str| {
            Problem::new(Code::Syntax, span, format!("expected {what}, found {found}")).help(help)
        };
        if let Some((word, keyword)) = self.misspelt_keyword(snag) {
            let message = format!("`{}` is not a keyword of L", shortened(word.text));
            return Problem::new(Code::Syntax, self.span(&word), message).suggest(Some(keyword));
        }
        let unclosed = |open: &str, close: &str| {
            let place = if self.on_new_line(snag) { here } else { span };
            let problem =
                Problem::new(Code::UnclosedBracket, place, format!("expected `,` or `{close}`, found {found}"))
                    .help(format!("separate the parts with `,`, and close the `{open}` with `{close}`"));
            match innermost_open(&snag.before, open, close) {
                Some(opener) => problem.related(self.span(opener), "opened here"),
                None => problem,
            }
        };
        let starts_with = |word: &str| snag.before.first().is_some_and(|token| token.text == word);
        let has = |word: &str| snag.before.iter().any(|token| token.text == word);
        match snag.wanted {
            Some(Rule::missing_parenthesis) if snag.found.is_some_and(|token| token.text == "..") => {
                expected("`,` or `)`", "a range stands in a type: declare `type t = {1..3}.`, and write `every t` here")
            }
            Some(Rule::missing_parenthesis) if snag.found.is_some_and(|token| token.text == "where") => expected(
                "`,` or `)`",
                "`where` follows a quantifier, as in `ok(every part P where used(P))`, or stands in a total's braces, as in `sum{W where weight(part P, integer W)}`",
            ),
            Some(Rule::missing_parenthesis) if starts_with("input") => {
                expected("`,` or `)`", "an input lists only the types, as in `input severity(hazard, level).`")
            }
            Some(Rule::missing_parenthesis) => unclosed("(", ")"),
            Some(Rule::missing_bracket) => expected(
                "`,` or `]`",
                "after a column may stand `optional`, `split \",\"`, `* 100`, `day first` and `month first`",
            ),
            Some(Rule::missing_columns) => {
                expected("a table's columns", "name them, as in `log[\"ID\", \"Severity\"]`")
            }
            Some(Rule::missing_number) => expected("a number", "`* 100` turns two decimals into an integer"),
            Some(Rule::missing_text) => {
                expected("text in quotes", "paths, columns, descriptions and the names of tests stand in `\"...\"`")
            }
            Some(Rule::missing_where) => {
                expected("`where`", "say what it runs over, as in `sum{H where works(day D, hours H)}`")
            }
            Some(Rule::missing_expect) => {
                expected("`expect`", "a test reads `test \"its name\" with a, b without c expect safe.`")
            }
            Some(Rule::missing_as) => {
                expected("`as`", "a description reads `describe open(hazard H) as \"{H} is open\".`")
            }
            Some(Rule::missing_equals) if starts_with("table") => {
                expected("`=`", "a table is declared as `table log = \"log.csv\".`")
            }
            Some(Rule::missing_variable) if has("for") => {
                expected("a variable", "give each variable its type, as in `for every nurse N, day D`")
            }
            Some(Rule::missing_brace) if has("sum") || has("min") || has("max") => unclosed("{", "}"),
            Some(Rule::missing_brace) if has("|") => expected(
                "`}`",
                "a count takes one atom, and any conditions after `where`, as in `|{chosen(item I) where heavy(I)}|`",
            ),
            Some(Rule::missing_brace) if snag.found.is_some_and(|token| token.text == "where") => {
                expected("`,` or `}`", "a `where` needs no braces, as in `type cell = at(R) where R in row.`")
            }
            Some(Rule::missing_brace) => unclosed("{", "}"),
            Some(Rule::missing_bar) => {
                Problem::new(Code::UnclosedBracket, here, "the closing `|` of this count is missing")
                    .help("add `|` after the `}`")
                    .replacement("|")
            }
            Some(Rule::missing_open_brace) => {
                expected("`{`", "the counted atom stands in braces, as in `|{chosen(item I)}|`")
            }
            Some(Rule::missing_equals) => expected("`=`", "a declaration reads `type t = {1..3}.` or `const n = 3.`"),
            Some(Rule::missing_type) => {
                expected("the name of a type", "name a declared type, as in `every node` or `N in node`")
            }
            Some(Rule::missing_variable) => {
                expected("a variable", "give each variable its type, as in `where R in row, C in column`")
            }
            Some(Rule::missing_in) => expected("`in`", "give each variable its type, as in `where R in row`"),
            Some(_) => self.missing_term(snag, span, &found),
            None if snag.found.is_some_and(|token| matches!(token.text, ")" | "}")) => {
                Problem::new(Code::UnclosedBracket, span, format!("this {found} closes nothing"))
                    .help("remove it, or open it earlier")
            }
            None if self.question => {
                expected("`and`, `or` or the end of the question", "a question is a sentence, like a rule's body")
            }
            None if has("for") && snag.found.is_some_and(|token| matches!(token.text, "if" | "and" | "where")) => {
                expected(
                    "`,` or `.`",
                    "`for every` ends a rule: put conditions before it, and `,` between its variables",
                )
            }
            None if ["min", "max"]
                .iter()
                .any(|stem| starts_with(&format!("{stem}imize")) || starts_with(&format!("{stem}imise"))) =>
            {
                expected("`.`", "an objective is one term; its conditions stand in the braces, after `where`")
            }
            None if snag.found.is_some_and(|token| token.text == "where") => expected(
                "`if`, `and`, `or` or `.`",
                "a rule's conditions follow `if`; `where` follows a quantifier inside an atom",
            ),
            None if snag.found.is_some_and(|token| token.text == "if") => {
                expected("`and`, `or` or `.`", "a rule has one `if`; join further conditions with `and`")
            }
            None if matches!(&snag.before[..], [first, _, equals, ..] if matches!(first.text, "type" | "const") && equals.text == "=") => {
                expected(
                    "`.`",
                    "end the declaration with `.`; the members of a type stand in braces, as in `{a, b}` or `{1..3}`",
                )
            }
            None => expected(
                "`if`, `and`, `or` or `.`",
                "end the statement with `.`; only a name in quotes can hold spaces",
            ),
        }
    }

    /// Two names in a row, of which one is nearly a keyword.
    fn misspelt_keyword(&self, snag: &Snag<'a>) -> Option<(Token<'a>, &'static str)> {
        let starts_addition = |token: &Token<'_>| {
            snag.before.len() == 1 && (token.kind == Kind::Quoted || matches!(token.text, "|" | "not"))
        };
        let found =
            snag.found.filter(|token| (token.kind == Kind::Name && !token.is_reserved()) || starts_addition(token))?;
        let last = snag.before.last().copied().filter(|_| snag.wanted != Some(Rule::missing_equals))?;
        [last, found].into_iter().find_map(|word| Some((word, self.meant_keyword(&word)?)))
    }

    fn missing_term(&self, snag: &Snag<'_>, span: Span, found: &str) -> Problem {
        let last = snag.before.last().map(|token| token.text);
        let in_brackets =
            [("(", ")"), ("{", "}")].iter().any(|(open, close)| innermost_open(&snag.before, open, close).is_some());
        let what = match last {
            None if self.question => "a question",
            None => "a statement",
            Some("if" | "and" | "or" | "not" | "maybe") => "an atom",
            Some(",") if !in_brackets => "an atom",
            Some(_) => "a term",
        };
        let after = last.map(|last| format!(" after `{}`", shortened(last))).unwrap_or_default();
        let help = match (last, snag.found) {
            (Some(","), Some(token)) if token.text == "and" => "`,` already means `and`; keep one of them".to_owned(),
            (Some(_), Some(token)) if token.text == "maybe" => "`maybe` can only start a rule".to_owned(),
            (_, Some(token)) if token.is_reserved() => format!("{found} is a reserved word, and cannot be a name"),
            (Some(last), _) => format!("add {what}, or remove the `{}`", shortened(last)),
            (None, _) => "start with an atom, such as `ready` or `tested(valve)`".to_owned(),
        };
        Problem::new(Code::Syntax, span, format!("expected {what}{after}, found {found}")).help(help)
    }
}

fn is_missing(node: &Node<'_>) -> bool {
    node.as_str().is_empty() && node.clone().into_inner().peek().is_none()
}

fn innermost_open<'a, 't>(tokens: &'a [Token<'t>], open: &str, close: &str) -> Option<&'a Token<'t>> {
    let mut closed = 0;
    tokens.iter().rev().find(|token| {
        closed += i64::from(token.text == close) - i64::from(token.text == open);
        closed < 0
    })
}
