//! Tells where a word that is not reserved acts as a keyword.

use crate::syntax::lexer::{Kind, Token};

/// The words that begin a statement.
pub const OPENING: [&str; 11] =
    ["const", "type", "input", "table", "include", "require", "minimize", "maximize", "test", "describe", "maybe"];
/// The words before a brace.
pub const TOTALS: [&str; 3] = ["sum", "min", "max"];
/// The words after a term or a sentence, in any statement.
pub const JOINING: [&str; 7] = ["where", "else", "for", "in", "days", "months", "years"];
pub const AFTER_COLUMN: [&str; 4] = ["optional", "split", "day first", "month first"];
const SINGULAR_UNITS: [&str; 3] = ["day", "month", "year"];

/// The words that only one kind of statement has.
pub fn special_to(opening: &str) -> &'static [&'static str] {
    match opening {
        "table" => &["sheet"],
        "test" => &["with", "without", "expect"],
        "describe" => &["as"],
        _ => &[],
    }
}

/// Whether each token of a statement is a keyword. Two terms never stand side by side, so a word after one is no name.
pub fn in_statement(tokens: &[Token<'_>]) -> Vec<bool> {
    let text = |at: usize| tokens.get(at).map_or("", |token| token.text);
    let (mut follows_term, mut in_columns) = (false, false);
    let mut decide = |(at, token): (usize, &Token<'_>)| {
        let word = token.text;
        let is_unit = SINGULAR_UNITS.contains(&word.strip_suffix('s').unwrap_or(word));
        let is_keyword = token.kind == Kind::Name
            && (token.is_reserved()
                || in_columns
                || (at == 0 && opens(tokens))
                || (TOTALS.contains(&word) && text(at + 1) == "{")
                || (word == "no" && text(0) == "test" && text(at + 1) == "model")
                || (word == "model" && text(0) == "test" && text(at - 1) == "no")
                || (follows_term && (is_unit || JOINING.contains(&word) || special_to(text(0)).contains(&word))));
        in_columns = word == "[" || (in_columns && word != "]");
        follows_term = match token.kind {
            Kind::Name if at > 0 && matches!(text(at - 1), "every" | "some") => text(at + 1) == "where",
            Kind::Name => !is_keyword || is_unit,
            Kind::Variable | Kind::Number | Kind::Quoted => true,
            _ => matches!(word, ")" | "}" | "]" | "|"),
        };
        is_keyword
    };
    tokens.iter().enumerate().map(&mut decide).collect()
}

fn opens(tokens: &[Token<'_>]) -> bool {
    let [first, second, rest @ ..] = tokens else { return false };
    let takes_term = matches!(first.text, "require" | "minimize" | "maximize" | "minimise" | "maximise");
    match second.kind {
        _ if !takes_term && !OPENING.contains(&first.text) => false,
        Kind::Name => !matches!(second.text, "if" | "and" | "or"),
        Kind::Variable | Kind::Number | Kind::Quoted => true,
        // `require(a)` is an atom, unless what follows could not be its arguments.
        _ if second.text == "(" => {
            takes_term && rest.iter().any(|token| matches!(token.text, "{" | "<" | "<=" | ">" | ">=" | "=" | "!="))
        }
        _ => takes_term && matches!(second.text, "|" | "-"),
    }
}
