//! Signals, pipes and memory.
