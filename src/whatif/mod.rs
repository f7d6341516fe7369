//! Minimal changes.
