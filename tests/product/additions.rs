//! What the language has beyond the 2016 draft.
