//! An explanation as an indented tree.

use std::fmt;

use super::needs::{Section, sections};
use super::rows::{Row, View, claim_above, rows};
use super::words::{MOST_NAMED, mark, model_note, place, titled, with_remark};
use crate::explain::explanation::Explanation;
use crate::source::printable;

/// Deeper steps go on in a tree of their own, so that a long chain takes linear space.
const DEEPEST_LEVEL: usize = 24;

impl fmt::Display for Explanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}", printable(&self.headline))?;
        if let Some(choices) = &self.choices {
            writeln!(out, "{}", printable(&model_note(choices, MOST_NAMED)))?;
        }
        let rows = rows(self, View::Reasons, DEEPEST_LEVEL);
        Self::write_tree(out, &rows)?;
        let sections = self.need.as_ref().map(sections).unwrap_or_default();
        if !sections.is_empty() || !self.advice.is_empty() {
            writeln!(out)?;
        }
        sections.iter().take(MOST_NAMED).try_for_each(|section| self.write_section(out, section, &rows))?;
        if sections.len() > MOST_NAMED {
            writeln!(out, "And one from each of {} more lists.", sections.len() - MOST_NAMED)?;
        }
        self.advice.iter().try_for_each(|advice| writeln!(out, "{}", printable(advice)))
    }
}

impl Explanation {
    fn write_tree(out: &mut fmt::Formatter<'_>, rows: &[Row<'_>]) -> fmt::Result {
        // For each level above the row, whether its line has ended.
        let mut ended = Vec::new();
        let mut was_tree = true;
        for row in rows {
            ended.truncate(row.level.saturating_sub(1));
            ended.iter().try_for_each(|&ended| out.write_str(if ended { "   " } else { "│  " }))?;
            if row.level > 0 {
                out.write_str(if row.is_last { "└─ " } else { "├─ " })?;
                ended.push(row.is_last);
            } else if std::mem::replace(&mut was_tree, row.opens()) || row.opens() {
                writeln!(out)?;
            }
            write!(out, "{} {}", mark(row.step), printable(&with_remark(titled(row.step), &row.step.remark())))?;
            place(row.step).map_or(Ok(()), |place| write!(out, "  [{}]", printable(&place)))?;
            row.children.note().map_or(Ok(()), |note| write!(out, " ({note})"))?;
            writeln!(out)?;
        }
        Ok(())
    }

    fn write_section(&self, out: &mut fmt::Formatter<'_>, section: &Section, rows: &[Row<'_>]) -> fmt::Result {
        writeln!(out, "{}:", section.heading)?;
        for line in section.lines.iter().take(MOST_NAMED) {
            let claim = line.step.map(|step| printable(&titled(self.step(step)))).unwrap_or_default();
            // A comparison or a total says little without the claim that it is there for.
            let unnamed = line.step.filter(|&step| self.step(step).atom().is_none());
            let purpose =
                unnamed.and_then(|step| claim_above(rows, rows.iter().position(|row| row.step.id() == step)?));
            let purpose = purpose.map(|above| format!(", for {}", printable(above.claim()))).unwrap_or_default();
            writeln!(out, "{}{}{claim}{purpose}", "  ".repeat(line.level + 1), line.lead)?;
        }
        match section.lines.iter().skip(MOST_NAMED).filter(|line| line.step.is_some()).count() {
            0 => Ok(()),
            more => writeln!(out, "  and {more} more"),
        }
    }
}
