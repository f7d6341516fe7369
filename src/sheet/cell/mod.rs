//! From the text of a cell to a value.

mod calendar;
mod fault;
mod members;
mod names;
mod number;
mod parts;
mod reader;
mod term;

pub use fault::Fault;
pub use members::Members;
pub use parts::{Cells, Part};
pub use reader::Reader;
