//! What the language server asks about a text.
