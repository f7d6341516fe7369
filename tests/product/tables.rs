//! Tables as input.
