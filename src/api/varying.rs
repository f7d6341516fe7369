//! What other facts would give: minimal changes, and tests.
