//! Slips that must draw a warning, and idioms that must not.
