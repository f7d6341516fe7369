//! `l2asp test`.
