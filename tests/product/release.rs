//! What the first release offered.
