//! An explanation as a graph for Graphviz, drawn in the fullest way that can be read on one page.

mod compact;
mod drawing;
mod label;
mod selection;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::faults::at_fault;
use super::rows::{Children, Row, View, rows};
use super::words::{MOST_NAMED, changed_by, described, mark, model_note, place};
use crate::diagnostic::words::joined;
use crate::explain::explanation::{Explanation, Reason};
use drawing::{Drawing, Panel};
use label::{escaped, wrapped};

/// Characters in a line of a label.
const WIDTH: usize = 38;

impl Explanation {
    /// A graph in Graphviz's language. Each step is one node, unless that could not be read on a page: then steps
    /// share nodes, and some may be left out. [`Explanation::with_depth`] turns that off.
    pub fn to_dot(&self) -> String {
        let (rows, at_fault) = (rows(self, View::Reasons, usize::MAX), at_fault(self));
        let mut drawing = step_by_step(&rows);
        if self.depth == usize::MAX && !drawing.fits() {
            drawing = compact::best(&rows, &at_fault);
        }
        let notes = self.choices.iter().map(|choices| model_note(choices, MOST_NAMED));
        let changes = changed_by(&self.options);
        let changed = (!changes.is_empty()).then(|| format!("Run with {}", changes.join(" ")));
        let omitted = (!drawing.omissions.is_empty())
            .then(|| format!("Left out to fit a page, unless --depth is given: {}.", joined(&drawing.omissions, "; ")));
        let title = std::iter::once(self.headline.clone()).chain(changed).chain(notes).chain(omitted);
        let title = joined(
            title
                .flat_map(|line| wrapped(&line, if drawing.is_compact { 2 * WIDTH } else { 3 * WIDTH }))
                .map(|line| escaped(&line)),
            "\\n",
        );
        let (gaps, margin) =
            if drawing.is_compact { ("0.06, ranksep=0.35", "0.08,0.03") } else { ("0.15", "0.15,0.08") };
        let mut text = format!(
            "digraph explanation {{\n  graph [rankdir=LR, label=\"{title}\", labelloc=t, fontname=Helvetica, pad=0.2, nodesep={gaps}];\n  \
             node [shape=box, fontname=Helvetica, fontsize=11, margin=\"{margin}\"];\n  edge [color=\"#57606a\", arrowsize=0.7];\n"
        );
        text += if drawing.is_compact { "  node [height=0.2];\n  edge [tailport=e, headport=w];\n" } else { "" };
        text.extend(drawing.panels.iter().map(|panel| node(panel, drawing.is_compact, at_fault[panel.step.id()])));
        text.extend(drawing.edges.iter().map(|(from, to)| format!("  n{from} -> n{to};\n")));
        text + "}\n"
    }
}

fn step_by_step<'a>(rows: &[Row<'a>]) -> Drawing<'a> {
    let (mut drawn, mut panels, mut edges) = (FxHashSet::default(), Vec::new(), IndexSet::new());
    for row in rows {
        let step = row.step;
        if drawn.insert(step.id()) {
            let claim = format!("{} {}", mark(step), described(step).as_deref().unwrap_or(step.claim()));
            let trimmed = row.children.note().filter(|_| row.children == Children::Trimmed);
            let lines =
                [claim, step.remark()].into_iter().chain(place(step)).chain(trimmed.map(|note| format!("({note})")));
            let lines = lines.filter(|line| !line.is_empty()).flat_map(|line| wrapped(&line, WIDTH));
            panels.push(Panel { step, lines: lines.collect(), has_gap: step.reason() == Reason::Missing });
        }
        edges.extend(step.children().filter(|_| row.opens()).map(|child| (step.id(), child.id())));
    }
    Drawing { panels, edges, is_compact: false, omissions: IndexSet::new() }
}

fn node(panel: &Panel<'_>, is_compact: bool, is_at_fault: bool) -> String {
    let step = panel.step;
    let style = match (step.holds(), is_at_fault, panel.has_gap) {
        (true, false, _) => r##"style="rounded,filled", color="#1a7f37", fillcolor="#e9f7ec""##,
        (true, true, _) => r##"style="rounded,filled", penwidth=2, color="#9a6700", fillcolor="#fff3c9""##,
        (false, false, _) => r##"style="dotted,filled", color="#57606a", fillcolor="#f6f8fa""##,
        (false, true, true) => r##"style=filled, penwidth=3, color="#b3261e", fillcolor="#ffd9d5""##,
        (false, true, false) => r##"style="dashed,filled", color="#b3261e", fillcolor="#fff3f2""##,
    };
    let lines = panel.lines.iter().map(|line| escaped(line));
    let label = if is_compact { joined(lines, "\\l") + "\\l" } else { joined(lines, "\\n") };
    format!("  n{} [label=\"{label}\", {style}];\n", step.id())
}
