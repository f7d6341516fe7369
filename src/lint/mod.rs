//! Checked program to warnings.

use crate::diagnostic::Problem;
use crate::program::Checker;

/// The warnings of a program that has no errors.
pub fn warnings(_checked: &Checker) -> Vec<Problem> {
    Vec::new()
}
