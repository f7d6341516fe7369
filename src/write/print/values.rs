//! Values and sets in clingo's syntax.

use std::borrow::Cow;
use std::fmt::{self, Formatter};

use crate::limits::MAX_INTEGER;
use crate::program::Set;
use crate::value::{is_bare, write_applied};

/// Members of a type that share a line.
const MEMBERS_IN_A_LINE: usize = 8;

/// The text with each quoted name in it as clingo spells it: of JSON's escapes, it knows only `\"`, `\\` and `\n`.
/// Quotes that only keep a constant of L out are dropped, since a string is another symbol than an identifier.
/// Nothing if a name has a null character, which clingo takes for its end.
pub fn respelt(text: &str) -> Option<Cow<'_, str>> {
    if !text.contains('\\') && !text.split('"').skip(1).step_by(2).any(is_bare) {
        return Some(text.into());
    }
    let (mut out, mut characters, mut is_quoted) = (String::new(), text.chars(), false);
    while let Some(character) = characters.next() {
        if character == '"'
            && !is_quoted
            && let Some((name, rest)) = characters.as_str().split_once('"')
            && is_bare(name)
        {
            out += name;
            characters = rest.chars();
            continue;
        }
        is_quoted ^= character == '"';
        match (is_quoted && character == '\\').then(|| characters.next()).flatten() {
            None => out.push(character),
            Some('t') => out.push('\t'),
            Some('r') => out.push('\r'),
            Some('u') => {
                let code = u32::from_str_radix(&String::from_iter(characters.by_ref().take(4)), 16).ok()?;
                out.push(char::from_u32(code).filter(|&meant| meant != '\0')?);
            }
            Some(known) => out.extend([character, known]),
        }
    }
    Some(out.into())
}

pub fn members(name: &str, set: &Set) -> String {
    pieces(set).chunks(MEMBERS_IN_A_LINE).map(|line| format!("{name}({}).\n", line.join("; "))).collect()
}

/// Ranges, symbols and pools that together stand for the set.
fn pieces(set: &Set) -> Vec<String> {
    let range = |low: i32, high: i32| if low == high { low.to_string() } else { format!("{low}..{high}") };
    let mut pieces = Vec::new();
    for &(low, high) in set.ranges() {
        // Clingo never gets to the end of a range that ends at the largest integer.
        if high == MAX_INTEGER && low < high {
            pieces.extend([range(low, high - 1), range(high, high)]);
        } else {
            pieces.push(range(low, high));
        }
    }
    pieces.extend(set.symbols().iter().map(ToString::to_string));
    for shape in set.shapes() {
        let pool = |argument: &Set| match &self::pieces(argument)[..] {
            [only] => only.clone(),
            several => format!("({})", several.join(";")),
        };
        let write = |out: &mut Formatter<'_>| write_applied(out, &shape.name, shape.arguments.iter().map(pool));
        pieces.push(fmt::from_fn(write).to_string());
    }
    pieces
}
