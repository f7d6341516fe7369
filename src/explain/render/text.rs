//! An explanation as an indented tree.

use std::fmt;

use super::{Explanation, mark, place, some_of};

/// Deeper steps go on in a tree of their own, so that a long chain takes linear space.
const DEEPEST_LEVEL: usize = 24;

impl fmt::Display for Explanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}", self.headline)?;
        self.model_note().map_or(Ok(()), |note| writeln!(out, "{note}"))?;
        // For each level above the row, whether its line has ended.
        let mut ended = Vec::new();
        let mut was_tree = true;
        for row in self.rows(DEEPEST_LEVEL) {
            ended.truncate(row.level.saturating_sub(1));
            ended.iter().try_for_each(|&ended| out.write_str(if ended { "   " } else { "│  " }))?;
            if row.level > 0 {
                out.write_str(if row.is_last { "└─ " } else { "├─ " })?;
                ended.push(row.is_last);
            } else if std::mem::replace(&mut was_tree, row.opens()) || row.opens() {
                writeln!(out)?;
            }
            write!(out, "{} {}", mark(row.step), row.step)?;
            place(row.step).map_or(Ok(()), |place| write!(out, "  [{place}]"))?;
            row.children.note().map_or(Ok(()), |note| write!(out, " ({note})"))?;
            writeln!(out)?;
        }
        let missing = self.missing();
        if !missing.is_empty() {
            writeln!(out, "\nMissing:")?;
        }
        some_of(&missing).iter().try_for_each(|atom| writeln!(out, "  {atom}"))
    }
}
