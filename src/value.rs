//! Ground terms and atoms: what models are made of.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;
use unicode_normalization::{UnicodeNormalization, is_nfc};

pub(crate) const RESERVED: [&str; 7] = ["if", "and", "or", "not", "maybe", "every", "some"];

/// A name, such as `valve` or `"HAZ-012"`. It is cheap to clone. It derefs and displays as its text, without quotes.
#[derive(Clone)]
pub struct Name(Arc<Spelling>);

struct Spelling {
    hash: u64,
    /// Whether it has the form of an identifier.
    is_bare: bool,
    /// Whether its program has a constant of this spelling, so that L needs quotes all the same. Equality ignores it.
    is_shadowed: bool,
    text: Box<str>,
}

impl Name {
    pub(crate) fn new(text: &str) -> Self {
        Self::with_shadowing(text, false)
    }

    /// The same name, for a program that has a constant of its spelling.
    pub(crate) fn shadowed(&self) -> Self {
        Self::with_shadowing(self, true)
    }

    fn with_shadowing(text: &str, is_shadowed: bool) -> Self {
        let hash = FxBuildHasher.hash_one(text);
        Self(Arc::new(Spelling { hash, is_bare: is_bare(text), is_shadowed, text: text.into() }))
    }

    pub(crate) fn is_bare(&self) -> bool {
        self.0.is_bare
    }
}

impl Deref for Name {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0.text
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (self.0.hash == other.0.hash && **self == **other)
    }
}

impl Eq for Name {}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Ord for Name {
    fn cmp(&self, other: &Self) -> Ordering {
        if Arc::ptr_eq(&self.0, &other.0) { Ordering::Equal } else { (**self).cmp(&**other) }
    }
}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self)
    }
}

/// An argument of an atom. Values sort as integers, then names, then functional terms.
///
/// `Display` writes it as L. A value that comes from a program reads back as the same value in that program.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Value {
    /// A whole number, such as `-3`.
    Integer(i32),
    /// An identifier, such as `valve`.
    Name(Name),
    /// A functional term, such as `at(1,2)`.
    Function(Function),
}

impl From<i32> for Value {
    fn from(number: i32) -> Self {
        Self::Integer(number)
    }
}

impl Value {
    /// The name with this text, in Unicode's composed form. A date is a name such as `2026-03-01`.
    pub fn name(text: &str) -> Self {
        Self::Name(Name::new(&composed(text)))
    }

    /// The number, if this is one.
    pub fn as_integer(&self) -> Option<i32> {
        match self {
            Self::Integer(number) => Some(*number),
            _ => None,
        }
    }

    /// The identifier, if this is one.
    pub fn as_name(&self) -> Option<&str> {
        match self {
            Self::Name(name) => Some(name),
            _ => None,
        }
    }

    pub(crate) fn function(name: Name, arguments: Vec<Value>) -> Self {
        let extent = Extent::around(arguments.iter().map(Value::extent));
        let hash = FxBuildHasher.hash_one((&name, &arguments));
        Self::Function(Function(Arc::new(Application { hash, extent, name, arguments: arguments.into() })))
    }

    /// An equal value, in which each name that is spelt like a constant prints in quotes.
    pub(crate) fn shadowed_by(&self, is_constant: &impl Fn(&Name) -> bool) -> Self {
        match self {
            Self::Name(name) if name.is_bare() && is_constant(name) => Self::Name(name.shadowed()),
            Self::Function(function) => {
                let arguments = function.arguments().iter().map(|argument| argument.shadowed_by(is_constant));
                Self::function(function.name().clone(), arguments.collect())
            }
            Self::Integer(_) | Self::Name(_) => self.clone(),
        }
    }

    pub(crate) fn extent(&self) -> Extent {
        match self {
            Self::Function(function) => function.0.extent,
            _ => Extent::LEAF,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(number) => out.write_str(itoa::Buffer::new().format(*number)),
            Self::Name(name) if name.is_bare() && !name.0.is_shadowed => out.write_str(name),
            Self::Name(name) => write_quoted(out, name),
            Self::Function(function) => write_applied(out, function.name(), function.arguments()),
        }
    }
}

/// How large a term is when written out.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    pub depth: u32,
    pub size: u32,
}

impl Extent {
    pub const LEAF: Self = Self { depth: 0, size: 1 };

    /// The extent of a functional term with arguments of these extents.
    pub fn around(arguments: impl Iterator<Item = Extent>) -> Self {
        arguments.fold(Self::LEAF, |whole, argument| Self {
            depth: whole.depth.max(argument.depth + 1),
            size: whole.size.saturating_add(argument.size),
        })
    }

    pub fn max(self, other: Self) -> Self {
        Self { depth: self.depth.max(other.depth), size: self.size.max(other.size) }
    }
}

/// A name applied to one or more values, such as `at(1,2)`.
#[derive(Clone)]
pub struct Function(Arc<Application>);

struct Application {
    hash: u64,
    extent: Extent,
    name: Name,
    arguments: Box<[Value]>,
}

impl Function {
    /// The name before the parentheses.
    pub fn name(&self) -> &Name {
        &self.0.name
    }

    /// The values between the parentheses.
    pub fn arguments(&self) -> &[Value] {
        &self.0.arguments
    }

    fn key(&self) -> (&Name, usize, &[Value]) {
        (self.name(), self.arguments().len(), self.arguments())
    }
}

impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (self.0.hash == other.0.hash && self.key() == other.key())
    }
}

impl Eq for Function {}

impl Hash for Function {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Ord for Function {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for Function {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_applied(out, self.name(), self.arguments())
    }
}

/// Writes `name(a,b)`, or `name` alone without arguments.
pub(crate) fn write_applied<T: fmt::Display>(
    out: &mut impl fmt::Write,
    name: &str,
    arguments: impl IntoIterator<Item = T>,
) -> fmt::Result {
    out.write_str(name)?;
    let mut separator = '(';
    for argument in arguments {
        out.write_char(separator)?;
        write!(out, "{argument}")?;
        separator = ',';
    }
    if separator == ',' { out.write_char(')') } else { Ok(()) }
}

/// The text in Unicode's composed form, in which equal words have equal bytes.
pub(crate) fn composed(text: &str) -> Cow<'_, str> {
    if is_nfc(text) { Cow::Borrowed(text) } else { Cow::Owned(text.nfc().collect()) }
}

pub(crate) fn is_bare(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_lowercase())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        && !RESERVED.contains(&text)
}

/// Writes text in quotes, with JSON's escapes. What could steer a terminal or reorder a line is escaped too.
fn write_quoted(out: &mut impl fmt::Write, text: &str) -> fmt::Result {
    out.write_char('"')?;
    for character in text.chars() {
        match character {
            '"' | '\\' => write!(out, "\\{character}"),
            '\n' => out.write_str("\\n"),
            '\r' => out.write_str("\\r"),
            '\t' => out.write_str("\\t"),
            '\0'..='\x1f' | '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                write!(out, "\\u{:04x}", u32::from(character))
            }
            _ => out.write_char(character),
        }?;
    }
    out.write_char('"')
}
