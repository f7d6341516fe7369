//! `l2asp whatif`.
