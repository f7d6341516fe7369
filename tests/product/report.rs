//! The report, and the other formats of `l2asp explain`.

mod browser;
mod formats;
mod page;
mod pictures;

use l2asp::{Explanation, Program, Search};

fn explain(text: &str, atom: &str) -> Explanation {
    Program::parse(text).unwrap().explain(atom, &Search::default()).unwrap()
}

/// `p(length)` rests on `p(0)`, which `start` may state.
fn chain(length: usize, start: &str) -> Explanation {
    explain(&format!("type t = {{1..{length}}}. {start} p(t N) if p(N - 1)."), &format!("p({length})"))
}
