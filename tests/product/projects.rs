//! Programs of several files in the editor.
