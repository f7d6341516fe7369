//! Hints for habits from Prolog, ASP and C, and for symbols pasted from typeset text.

use super::lexer::{Kind, Lexer, RESERVED, Token};
use crate::diagnostic::words::{recased, shortened};
use crate::diagnostic::{Code, Problem};
use crate::source::Span;

/// Symbols of other languages, with the L that takes their place.
const FOREIGN: [(&[&str], &str); 9] = [
    (&[":-"], "if"),
    (&["==", "===", "=:=", "is"], "="),
    (&["<>", "\\=", "\\==", "=\\=", "/=", "!=="], "!="),
    (&["=<"], "<="),
    (&["&", "&&"], "and"),
    (&["||"], "or"),
    (&["!", "~", "\\+"], "not"),
    (&["mod"], "%"),
    (&["..."], ".."),
];

/// Typeset symbols, with the L that takes their place.
const PASTED: [(&str, &str); 20] = [
    ("≤⩽≦", "<="),
    ("≥⩾≧", ">="),
    ("≠", "!="),
    ("−–—‐‑", "-"),
    ("×∗·⋅∩", "*"),
    ("÷∕", "/"),
    ("¬", "not"),
    ("∧", "and"),
    ("∨", "or"),
    ("←⇐", "if"),
    ("∀", "every"),
    ("∃", "some"),
    ("∈", "in"),
    ("∪", "+"),
    ("∖", "\\"),
    ("∅", "{}"),
    ("…‥", ".."),
    ("∣│", "|"),
    ("ﬁ", "fi"),
    ("ﬂ", "fl"),
];

/// The hint for a token that cannot stand where it does, if it is a known habit.
pub fn habit(token: &Token<'_>, file: u32) -> Option<Problem> {
    let (text, span) = (token.text, Span::new(file, token.range()));
    let foreign = |message: &str, help: &str| Some(Problem::new(Code::ForeignSyntax, span, message).help(help));
    if let Some((_, own)) = FOREIGN.iter().find(|(symbols, _)| symbols.contains(&text)) {
        return Some(foreign(&format!("L has no `{text}`"), &format!("write `{own}`"))?.replacement(*own));
    }
    if let Some((_, own)) = PASTED.iter().find(|(symbols, _)| symbols.contains(text)) {
        let message = format!("`{text}` is a typeset symbol, and L is written in plain ASCII");
        return Some(Problem::new(Code::PastedSymbol, span, message).help(format!("write `{own}`")).replacement(*own));
    }
    if token.kind == Kind::Quoted || "\"'“”‘’".contains(text) {
        return foreign(
            "L has no quoted strings",
            "write a name that starts with a lowercase letter, such as `main_valve`",
        );
    }
    match text {
        "%" => Some(remark(span)),
        ";" => {
            foreign("L has no `;`", "write `or` between alternatives, `,` between members, and `.` to end a statement")
        }
        "_" => foreign("L has no `_` for an unnamed variable", "write `some` and a type, as in `edge(X, some node)`"),
        "=>" | "->" | "→" | "⇒" => foreign(
            &format!("L has no `{text}`"),
            "a rule puts its conclusion first, as in `safe if tested.`; \"at least\" is `>=`",
        ),
        "#" => foreign(
            "L has no `#` directives",
            "declare a constant as `const n = 3.`, and write a comment as `/* ... */`",
        ),
        "[" | "]" => foreign("L has no lists", "declare a set as a type, as in `type colour = {red, green}.`"),
        "^" | "**" => foreign("L has no powers", "multiply instead, as in `X * X`"),
        "*/" => foreign("this `*/` closes no comment", "comments do not nest: the first `*/` ends them"),
        _ if token.kind == Kind::Symbol && text.starts_with(|first: char| first == '_' || first.is_ascii_digit()) => {
            Some(
                Problem::new(Code::Syntax, span, format!("`{}` is neither a number nor a name", shortened(text))).help(
                    "a name starts with a lowercase letter and a variable with a capital; a product is written `2 * X`",
                ),
            )
        }
        _ if !text.is_ascii() => {
            let point = text.chars().next().map_or(0, u32::from);
            Some(
                Problem::new(Code::PastedSymbol, span, format!("`{text}` (U+{point:04X}) can only stand in a comment"))
                    .help("names are made of the letters `a` to `z` and `A` to `Z`, digits and `_`"),
            )
        }
        _ => None,
    }
}

pub fn remark(span: Span) -> Problem {
    Problem::new(Code::ForeignSyntax, span, "`%` does not start a comment in L: it is the remainder of a division")
        .help("write a comment as `/* ... */`, or after `//`")
}

/// Whether this is a `%` that prose follows, or that starts its line.
pub fn starts_remark(text: &str, token: &Token<'_>) -> bool {
    if token.text != "%" {
        return false;
    }
    let before = text[..token.start].trim_end_matches([' ', '\t']);
    let mut after = Lexer::new(text, token.end()..text.len());
    let is_prose = |word: Option<Token<'_>>| {
        word.is_some_and(|word| {
            matches!(word.kind, Kind::Name | Kind::Variable) && !text[token.end()..word.start].contains(['\n', '\r'])
        })
    };
    let (first, second) = (after.next(), after.next());
    before.is_empty()
        || before.ends_with(['\n', '\r', '.', ','])
        || (is_prose(first)
            && is_prose(second)
            && !second.is_some_and(|word| word.is_reserved() || word.kind == Kind::Variable))
}

/// The hint for a full stop between two digits.
pub fn decimal_at(text: &str, file: u32, dot: usize) -> Option<Problem> {
    let (before, after) = (text.get(..dot)?, text.get(dot..)?.strip_prefix('.')?);
    let whole = before.bytes().rev().take_while(u8::is_ascii_digit).count();
    let fraction = after.bytes().take_while(u8::is_ascii_digit).count();
    (whole > 0 && fraction > 0).then(|| {
        Problem::new(Code::ForeignSyntax, Span::new(file, dot - whole..dot + 1 + fraction), "L has no decimal numbers")
            .help("use whole numbers of a smaller unit, such as cents or millimetres")
    })
}

pub fn capitalised(word: &str, span: Span) -> Problem {
    let lowercase = word.to_ascii_lowercase();
    let is_keyword = RESERVED.contains(&&*lowercase) || lowercase == "type" || lowercase == "const";
    let own = if is_keyword || !word.contains(|letter: char| letter.is_ascii_lowercase()) {
        lowercase
    } else {
        recased(word)
    };
    let message = format!("`{}` starts with a capital letter, so it is a variable", shortened(word));
    let named = if is_keyword { "keywords" } else { "predicates, functions, types and constants" };
    Problem::new(Code::CapitalisedName, span, message)
        .help(format!("{named} start with a lowercase letter: write `{}`", shortened(&own)))
        .replacement(own)
}
