//! L programs as the generator builds them and the oracle reads them. Nothing here comes from the compiler.

mod syntax;
mod value;
mod writer;

pub use syntax::*;
pub use value::{Date, Orders, Value, applied};
pub use writer::Writer;
