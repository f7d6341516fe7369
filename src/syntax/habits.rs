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

/// The keywords that a sentence or a term follows, so that a parenthesis after them could also start arguments.
pub const LEADING_KEYWORDS: [&str; 5] = ["require", "minimize", "minimise", "maximize", "maximise"];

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
    if (token.kind == Kind::Quoted && !text.starts_with('"')) || "'“”‘’".contains(text) {
        let problem = foreign("L has only plain double quotes", "write a name in quotes as `\"HAZ-012\"`")?;
        let inside = text.chars().skip(1).take(text.chars().count().saturating_sub(2)).collect::<String>();
        return Some(if token.kind == Kind::Quoted {
            problem.replacement(serde_json::Value::from(inside).to_string())
        } else {
            problem
        });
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
        _ if !text.is_ascii() && token.kind != Kind::Quoted => {
            let point = text.chars().next().map_or(0, u32::from);
            Some(
                Problem::new(
                    Code::PastedSymbol,
                    span,
                    format!("`{text}` (U+{point:04X}) can only stand in quotes or in a comment"),
                )
                .help("a name without quotes is made of the letters `a` to `z` and `A` to `Z`, digits and `_`"),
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

/// The warning for `require (a, b).`, which is a fact.
pub fn keyword_as_predicate(text: &str, statement: Span) -> Option<Problem> {
    let own = &text[statement.range()];
    let keyword = LEADING_KEYWORDS.into_iter().find(|keyword| own.starts_with(keyword))?;
    let rest = &own[keyword.len()..];
    (rest.starts_with(char::is_whitespace) && rest.trim_start().starts_with('(')).then(|| {
        let message = format!("this states an atom of a predicate named `{keyword}`, and has no other effect");
        Problem::new(
            Code::KeywordAsPredicate,
            Span { end: statement.start + keyword.len() as u32, ..statement },
            message,
        )
        .help(format!(
            "for the keyword, drop the parentheses after it; for a predicate, write `{keyword}(` without the space"
        ))
    })
}

/// The hint for a word that L lacks or that stands in the wrong place. `last` and `next` are the tokens around it.
pub fn misplaced_word(last: Option<&Token<'_>>, found: &Token<'_>, next: &str, file: u32) -> Option<Problem> {
    let before = last.map_or("", |token| token.text);
    let follows_variable = last.is_some_and(|token| token.kind == Kind::Variable);
    let (message, help) = match (before, found.text, next) {
        (_, "#", "minimize" | "minimise" | "maximize" | "maximise") => (
            format!("L has no `#{next}`"),
            format!("write `{next} sum{{Cost where price(part P, integer Cost) and used(P)}}.`"),
        ),
        (_, "#", "sum" | "min" | "max") => {
            (format!("L has no `#{next}`"), format!("write `{next}{{H where works(day D, hours H)}}`"))
        }
        (_, "#", "include") => ("L has no `#include`".into(), "write `include \"types.l\".`".into()),
        (_, "#", "count") | ("count", "{", _) => {
            ("L has no `count{`".into(), "a count stands between bars, as in `|{works(nurse N, D)}|`".into())
        }
        ("avg" | "average" | "mean", "{", _) => {
            (format!("L has no `{before}{{`"), "divide a `sum{...}` by a count, `|{...}|`".into())
        }
        (_, "unless", _) => (
            "L has no `unless`".into(),
            "write `if not`, or `and not` after a condition, as in `safe if not failed.`".into(),
        ),
        (_, "for", "each" | "all" | "any" | "some") | (_, "foreach" | "forall", _) => {
            let own = if found.text == "for" { format!("for {next}") } else { found.text.to_owned() };
            (format!("L has no `{own}`"), "end the rule with `for every day D`".into())
        }
        ("for", "each" | "all" | "every", _) => (
            "`for every` cannot start a rule".into(),
            "put it at the end, as in `covered(D) if staffed(D) for every day D.`".into(),
        ),
        (_, "in", _) if follows_variable => (
            "`in` stands only in the declaration of a type".into(),
            format!("in a rule, put the type before the variable: `{next} {before}`"),
        ),
        (_, "week" | "weeks" | "hour" | "hours", _) if last.is_some_and(|token| token.kind == Kind::Number) => (
            format!("a date cannot be shifted by `{}`", found.text),
            "write `days`, `months` or `years`, as in `D + 2 * 7 days`".into(),
        ),
        _ => return None,
    };
    Some(Problem::new(Code::ForeignSyntax, Span::new(file, found.range()), message).help(help))
}

/// Offers quotes, if the problem lies in what looks like one identifier, such as `HAZ-012` or `req_4.2.1`.
pub fn with_quotes_offered(problem: Problem, text: &str) -> Problem {
    let codes = [Code::Syntax, Code::ForeignSyntax, Code::UnclosedBracket, Code::PastedSymbol];
    let more = [Code::UntypedVariable, Code::MisplacedVariable, Code::UnknownConstant, Code::UndefinedTerm];
    let Some(span) = problem.span().filter(|_| codes.contains(&problem.code()) || more.contains(&problem.code()))
    else {
        return problem;
    };
    let is_part = |character: char| character.is_alphanumeric() || "_-.".contains(character);
    let start = text[..span.start as usize].trim_end_matches(is_part).len();
    let word = &text[start..text.len() - text[start..].trim_start_matches(is_part).len()];
    let word = word.trim_end_matches(['.', '-']);
    let is_argument = text[..start].trim_end().ends_with(['(', '{', ',', '=', '<', '>']);
    let first = word.split(['-', '.']).next().unwrap_or_default();
    let has_letter = word.contains(char::is_alphabetic);
    let needs_quotes = match word.strip_prefix(first).unwrap_or_default() {
        "" => has_letter && (!word.is_ascii() || word.starts_with(|first: char| first.is_ascii_digit())),
        // `N-1` is a subtraction, and `2.5` a decimal.
        rest if rest.starts_with('-') => has_letter && (first.len() > 1 || rest.starts_with("-0")),
        rest => has_letter || rest.matches('.').count() > 1,
    };
    if !is_argument || !needs_quotes || word.contains("..") || span.end as usize > start + word.len() {
        return problem;
    }
    let offer = format!("if `{0}` is one name, put it in quotes: `\"{0}\"`", shortened(word));
    let may_subtract = word.contains('-') && !word.contains("-0") && first.contains(char::is_lowercase);
    problem
        .offering(Span::new(span.file, start..start + word.len()), &offer, may_subtract)
        .replacement(format!("\"{word}\""))
}
