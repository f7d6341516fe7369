//! What l2asp refuses, so that no input can crash it or the engine. `docs/limits.md` lists these.

/// The largest integer; its negative is the smallest.
pub const MAX_INTEGER: i32 = i32::MAX;

/// Brackets that may be open at once in a statement.
pub const MAX_NESTING: usize = 256;

/// Bytes in one source file.
pub const MAX_SOURCE_BYTES: usize = 256 << 20;

/// Members of a type that has to be listed.
pub const MAX_LISTED: u64 = 20_000_000;

/// Atoms that one statement without a body may stand for.
pub const MAX_STATED: u64 = 1_000_000_000;

/// How deep a member of a type may be nested, when types are built from types.
pub const MAX_MEMBER_DEPTH: u32 = 512;

/// How many names and numbers a member of a type may be made of.
pub const MAX_MEMBER_SIZE: u32 = 100_000;

/// Errors and warnings that one run reports.
pub const MAX_DIAGNOSTICS: usize = 100;

/// Runs a pass that recurses over nested text, on a stack deep enough for [`MAX_NESTING`]
/// whichever thread calls it.
pub fn with_deep_stack<T>(pass: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(6 << 20, 32 << 20, pass)
}
