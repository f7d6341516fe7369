//! What can be read off a program without changing it, for the later stages to rely on.

pub mod binding;
pub mod listing;
pub mod loops;
pub mod single_valued;
pub mod sizes;
mod strata;
pub mod values;
