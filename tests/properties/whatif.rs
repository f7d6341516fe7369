//! Minimal changes agree with trying every set of changes.
