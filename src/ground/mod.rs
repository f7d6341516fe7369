//! Works out the instances of rules.
