//! The public surface: a program, and what can be done with it.

#[cfg(feature = "solve")]
mod explaining;
mod options;
mod program;
#[cfg(feature = "solve")]
mod solving;
#[cfg(feature = "solve")]
mod tabulating;
#[cfg(feature = "solve")]
mod varying;
mod writing;

#[cfg(feature = "solve")]
pub use explaining::*;
pub use options::*;
pub use program::*;
#[cfg(feature = "solve")]
pub use solving::*;
#[cfg(feature = "solve")]
pub(crate) use tabulating::Signature;
#[cfg(feature = "solve")]
pub use varying::*;
pub use writing::*;
