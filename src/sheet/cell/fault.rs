//! What can be wrong with a cell, in words.

use jiff::civil::Date;

use super::members::Members;
use super::number::{Decimal, Inexact};
use crate::diagnostic::Code;
use crate::diagnostic::words::{joined, shortened};
use crate::limits::MAX_INTEGER;
use crate::source::Doubt;
use crate::value::Value;

/// Members of a type that a message lists.
const LISTED: u64 = 12;

#[derive(Clone, Debug)]
pub enum Fault {
    Empty,
    Missing,
    ErrorValue,
    Unsaved,
    Covered,
    List,
    Nested,
    MixedEncodings,
    OtherCodePage,
    /// With the value that the cell was read as, if that is not its text.
    NoMember(Option<Value>),
    SeveralMembers(Value, Value),
    NoNumber,
    Inexact(Inexact, Decimal, i32),
    /// The sign in it groups thousands, or starts decimals.
    TwoNumbers(Decimal, Decimal),
    NoDate,
    NoSuchDay,
    /// It would be a date in the other order than the one that is named here.
    OtherOrder(&'static str),
    ShortYear,
    TwoDates(Date, Date),
    LetterCase(Value),
    LargeNumber,
    DateAsName,
}

impl Fault {
    /// Whether one report speaks for the whole column, since one change mends it.
    pub fn is_of_column(&self) -> bool {
        matches!(
            self,
            Self::TwoDates(..)
                | Self::LargeNumber
                | Self::DateAsName
                | Self::MixedEncodings
                | Self::OtherCodePage
                | Self::List
        )
    }

    /// The code, what follows the name of the cell, and the help.
    pub fn describe(&self, text: &str, members: Option<&Members<'_>>) -> (Code, String, String) {
        let words = |code: Code, wrong: &str, help: &str| (code, wrong.to_owned(), help.to_owned());
        let bad = |wrong: &str, help: &str| words(Code::BadCell, wrong, help);
        let optional = "fill it in, or write `optional` after the column to pass over such rows";
        match self {
            Self::Empty => words(Code::EmptyCell, "is empty", optional),
            Self::Missing => words(Code::EmptyCell, "is missing from this row", optional),
            Self::ErrorValue => {
                bad("is a spreadsheet's error value", "mend the formula that gave it, or type the value")
            }
            Self::Unsaved => bad(
                "is a formula whose value was not saved",
                "open the workbook in a spreadsheet program, and save it again",
            ),
            Self::Covered => bad("is merged with the cell to its left", "unmerge them, and give each column its value"),
            Self::List => bad("is a list", "write `split \",\"` after the column to take a fact from each member"),
            Self::Nested => bad("is no single value", "a cell is a string, a number, `true`, `false` or `null`"),
            Self::MixedEncodings => bad(Doubt::Mixed.reason(), "save the whole file as UTF-8"),
            Self::OtherCodePage => {
                words(Code::GuessedEncoding, Doubt::OtherCodePage.reason(), "save the file as UTF-8")
            }
            Self::NoMember(value) => {
                let read =
                    value.as_ref().map(|value| format!("gives {}, which ", shortened(value))).unwrap_or_default();
                let wrong = format!("{read}is no member of `{}`", members.map_or("", |members| members.name));
                bad(&wrong, &members.map(|members| choices(text, members)).unwrap_or_default())
            }
            Self::SeveralMembers(one, other) => words(
                Code::AmbiguousCell,
                &format!("could be `{}` or `{}`", as_cell(one), as_cell(other)),
                "spell it exactly as the member that is meant",
            ),
            Self::NoNumber => bad("is no number", "write the number alone, without a unit or other sign: `-1250`"),
            Self::Inexact(Inexact::TooLarge, ..) => bad(
                &format!("gives an integer beyond ±{MAX_INTEGER}"),
                "use a larger unit or, if it is an identifier, the type `text`",
            ),
            Self::Inexact(Inexact::Remainder, number, scale) => {
                let wrong = match scale {
                    1 => "is no whole number".to_owned(),
                    _ => format!("leaves a remainder when multiplied by {scale}"),
                };
                let help = match 10_i32.checked_pow(number.places()) {
                    Some(scale) => {
                        format!("nothing is rounded; correct the cell, or write `* {scale}` after the column")
                    }
                    None => "nothing is rounded; round it in the table".to_owned(),
                };
                bad(&wrong, &help)
            }
            Self::TwoNumbers(large, small) => {
                let help = format!("write `{large}` for the one, or `{text}0` for the other");
                words(Code::AmbiguousCell, &format!("could be {large} or {small}"), &help)
            }
            Self::NoDate if text.parse::<f64>().is_ok() => {
                bad("is a number, not a date", "format the cell as a date, or write it as `2026-03-01`")
            }
            Self::NoDate => bad("is no date", "write it as `2026-03-01`, `1.3.2026` or `1 Mar 2026`"),
            Self::NoSuchDay => bad("is no day of the calendar", "correct the day or the month"),
            Self::OtherOrder(order) => bad(
                &format!("is no date when read `{order}`, as the column is"),
                "write the column's dates in one order, and name it after the column: `day first` or `month first`",
            ),
            Self::ShortYear => words(Code::AmbiguousCell, "has a year of two digits", "write all four digits"),
            Self::TwoDates(one, other) => words(
                Code::AmbiguousCell,
                &format!("could be {} or {}", one.strftime("%-d %B %Y"), other.strftime("%-d %B %Y")),
                "write `day first` or `month first` after the column",
            ),
            Self::LetterCase(earlier) => words(
                Code::LetterCase,
                &format!("differs from `{}` only in letter case", as_cell(earlier)),
                "they are two values; if they are one thing, spell them alike",
            ),
            Self::LargeNumber => words(
                Code::ReadAsName,
                "is too large for an integer, so it is a name",
                "that suits an identifier, but it will not compare or add as a number",
            ),
            Self::DateAsName => words(
                Code::ReadAsName,
                "is a name, and will not compare as a date",
                "write `day first` or `month first` after the column to read its cells as dates",
            ),
        }
    }
}

/// A value as a table spells it.
fn as_cell(value: &Value) -> String {
    value.as_name().map_or_else(|| shortened(value), shortened)
}

fn choices(text: &str, members: &Members<'_>) -> String {
    let plain = |value: Value| format!("`{}`", as_cell(&value));
    match (members.suggestion(text), members.set.ranges(), members.set.len()) {
        (Some(member), ..) => format!("did you mean `{member}`?"),
        (_, _, 0) => "the type has no members".to_owned(),
        (_, [(low, high)], 3..) if members.set.pieces() == 1 => format!("its members are {low} to {high}"),
        (_, _, ..=LISTED) => format!("its members are {}", joined(members.set.iter().map(plain), ", ")),
        _ => match members.set.iter().next() {
            Some(member) => {
                format!("correct the cell, or add it to the type, which has members like {}", plain(member))
            }
            None => "correct the cell, or add it to the type".to_owned(),
        },
    }
}
