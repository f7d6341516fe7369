//! The spellings of numbers.

use crate::limits::MAX_INTEGER;

/// The sign between a number's whole part and its decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Point,
    Comma,
}

/// `digits` times ten to the `exponent`, exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decimal {
    digits: i128,
    exponent: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inexact {
    Remainder,
    TooLarge,
}

/// Whether the text is an integer as L prints one, of whatever size.
pub fn is_plain(text: &str) -> bool {
    match text.as_bytes() {
        [b'0'] => true,
        [b'-', b'1'..=b'9', rest @ ..] | [b'1'..=b'9', rest @ ..] => rest.iter().all(u8::is_ascii_digit),
        _ => false,
    }
}

#[inline]
pub fn plain(text: &str) -> Option<i32> {
    if is_plain(text) { text.parse().ok().filter(|&number| number >= -MAX_INTEGER) } else { None }
}

impl Decimal {
    /// Reads the text with this decimal mark. The other mark, a space or an apostrophe may group the thousands.
    pub fn parse(text: &str, mark: Mark) -> Option<Self> {
        let (decimal, grouping) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
        let (is_negative, text) = match text.strip_prefix(['-', '\u{2212}']) {
            Some(rest) => (true, rest),
            None => (false, text.strip_prefix('+').unwrap_or(text)),
        };
        let (text, exponent) = match text.split_once(['e', 'E']) {
            Some((text, exponent)) => (text, i32::from(exponent.parse::<i16>().ok()?)),
            None => (text, 0),
        };
        let (whole, decimals) = text.split_once(decimal).unwrap_or((text, ""));
        let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        let is_whole = match whole.chars().find(|c| !c.is_ascii_digit()) {
            None => !whole.is_empty() || !decimals.is_empty(),
            Some(sign) => {
                let mut groups = whole.split(sign);
                (sign == grouping || " \u{a0}\u{202f}\u{2009}'’".contains(sign))
                    && groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'))
                    && groups.all(|group| group.len() == 3 && is_digits(group))
            }
        };
        if !is_whole || !is_digits(decimals) || text.len() > 1000 {
            return None;
        }
        let all: String = whole.chars().filter(char::is_ascii_digit).chain(decimals.chars()).collect();
        let exponent = exponent - decimals.len() as i32 + (all.len() - all.trim_end_matches('0').len()) as i32;
        let significant = all.trim_matches('0');
        if significant.is_empty() {
            return Some(Self { digits: 0, exponent: 0 });
        }
        // So many digits give no integer at any scale, and a last digit of 1 keeps that so.
        let (kept, dropped) = significant.split_at(significant.len().min(27));
        let digits: i128 = kept.parse().ok()?;
        let (digits, exponent) = if dropped.is_empty() {
            (digits, exponent)
        } else {
            (digits * 10 + 1, exponent + dropped.len() as i32 - 1)
        };
        Some(Self { digits: if is_negative { -digits } else { digits }, exponent })
    }

    pub fn times(self, scale: i32) -> Result<i32, Inexact> {
        let (product, power) = (self.digits * i128::from(scale), 10_i128.checked_pow(self.exponent.unsigned_abs()));
        let whole = if self.exponent >= 0 {
            power.and_then(|power| product.checked_mul(power)).ok_or(Inexact::TooLarge)?
        } else {
            product / power.filter(|power| product % power == 0).ok_or(Inexact::Remainder)?
        };
        i32::try_from(whole).ok().filter(|&whole| whole >= -MAX_INTEGER).ok_or(Inexact::TooLarge)
    }

    /// How many decimals it has.
    pub fn places(self) -> u32 {
        self.exponent.min(0).unsigned_abs()
    }
}

impl std::fmt::Display for Decimal {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let places = self.places() as usize;
        let zeros = "0".repeat(self.exponent.max(0) as usize);
        let digits = format!("{:01$}{zeros}", self.digits.abs(), places + 1);
        let (whole, decimals) = digits.split_at(digits.len() - places);
        write!(out, "{}{whole}{}{decimals}", if self.digits < 0 { "-" } else { "" }, if places > 0 { "." } else { "" })
    }
}

/// What a cell is if the point is the decimal mark, and if the comma is.
pub fn readings(text: &str) -> [Option<Decimal>; 2] {
    [Mark::Point, Mark::Comma].map(|mark| Decimal::parse(text, mark))
}

/// The decimal mark by which to read a column's cells that could have either, such as `1,234`.
/// A semicolon between cells hints at a decimal comma.
pub fn column_mark(cells: impl Iterator<Item = impl AsRef<str>>, scale: i32, has_semicolons: bool) -> Option<Mark> {
    let (mut shows_point, mut shows_comma) = (false, false);
    // Of the cells that could be either: which signs they hold, and whether one has too many decimals to be a decimal.
    let (mut has_point, mut has_comma, mut has_remainder) = (false, false, false);
    for cell in cells.filter(|cell| cell.as_ref().contains(['.', ','])) {
        match readings(cell.as_ref()) {
            [Some(_), None] => shows_point = true,
            [None, Some(_)] => shows_comma = true,
            [Some(point), Some(comma)] if point != comma => {
                let holds_point = cell.as_ref().contains('.');
                (has_point, has_comma) = (has_point || holds_point, has_comma || !holds_point);
                has_remainder |= if holds_point { point } else { comma }.times(scale) == Err(Inexact::Remainder);
            }
            _ => {}
        }
    }
    let is_point = match (shows_point, shows_comma, has_point, has_comma) {
        (false, true, ..) => return Some(Mark::Comma),
        (true, false, ..) => true,
        (false, false, false, true) if scale == 1 => has_remainder || !has_semicolons,
        (false, false, false, true) => has_remainder && !has_semicolons,
        // A point is never taken for a sign of thousands without proof, so a remainder stays an error.
        (false, false, true, false) => (has_remainder || scale % 1000 == 0) && !has_semicolons,
        _ => false,
    };
    is_point.then_some(Mark::Point)
}
