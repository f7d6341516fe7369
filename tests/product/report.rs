//! The page for an assessor.
