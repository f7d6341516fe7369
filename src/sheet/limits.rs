//! What a table may hold. `docs/tables.md` lists these.

use crate::diagnostic::{Code, Problem};
use crate::source::Span;

/// Bytes in a table's file, and in a workbook when it is unpacked.
pub const MAX_BYTES: u64 = 1 << 30;

/// A workbook may unpack to this many bytes, and [`UNPACKING_RATIO`] more for each of its own.
pub const UNPACKING_BASE: u64 = 64 << 20;
pub const UNPACKING_RATIO: u64 = 200;

/// Rows in a table, and facts that one statement takes from it.
pub const MAX_ROWS: usize = 20_000_000;

/// Rows times the columns that the program names.
pub const MAX_CELLS: usize = 100_000_000;

/// Cells in a row.
pub const MAX_COLUMNS: usize = 100_000;

/// The header is among this many rows, not counting empty ones.
pub const HEADER_ROWS: usize = 10_000;

pub fn too_large(span: Span, name: &str, reason: &str) -> Problem {
    Problem::new(Code::TableTooLarge, span, format!("`{name}` {reason}")).help("split it into several tables")
}
