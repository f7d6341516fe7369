//! Searches for minimal sets of atoms.
