//! Which values can reach an argument or a term.
