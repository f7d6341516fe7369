//! Runs a program's tests.
