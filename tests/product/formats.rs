//! Models and answers as CSV and as tables.
