//! An explanation as a graph for Graphviz.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::{Children, Explanation, Row, mark, place};
use crate::Reason;
use crate::diagnostic::words::{cut, joined};

/// Characters in a line of a label.
const WIDTH: usize = 38;
/// Graphviz refuses long strings.
const LONGEST_LINE: usize = 1000;

impl Explanation {
    /// A graph in Graphviz's language. A shared step is one node.
    pub fn to_dot(&self) -> String {
        let title = joined(
            std::iter::once(self.headline.clone()).chain(self.model_note()).map(|line| label(&line, 3 * WIDTH)),
            "\\n",
        );
        let mut text = format!(
            "digraph explanation {{\n  graph [rankdir=LR, label=\"{title}\", labelloc=t, fontname=Helvetica, pad=0.2, nodesep=0.15];\n  \
             node [shape=box, fontname=Helvetica, fontsize=11, margin=\"0.15,0.08\"];\n  edge [color=\"#57606a\", arrowsize=0.7];\n"
        );
        let (mut drawn, mut edges) = (FxHashSet::default(), IndexSet::new());
        for row in self.rows(usize::MAX) {
            if drawn.insert(row.step.id()) {
                text += &node(&row);
            }
            edges.extend(row.step.children().filter(|_| row.opens()).map(|child| (row.step.id(), child.id())));
        }
        text.extend(edges.into_iter().map(|(from, to)| format!("  n{from} -> n{to};\n")));
        text + "}\n"
    }
}

fn node(row: &Row<'_>) -> String {
    let step = row.step;
    let trimmed = row.children.note().filter(|_| row.children == Children::Trimmed).map(|note| format!("({note})"));
    let lines =
        [format!("{} {}", mark(step), step.claim()), step.remark()].into_iter().chain(place(step)).chain(trimmed);
    let style = match (step.holds(), step.reason()) {
        (true, _) => r##"style="rounded,filled", color="#1a7f37", fillcolor="#e9f7ec""##,
        (false, Reason::Missing) => r##"style=filled, penwidth=3, color="#b3261e", fillcolor="#ffd9d5""##,
        (false, _) => r##"style="dashed,filled", color="#b3261e", fillcolor="#fff3f2""##,
    };
    let lines = lines.filter(|line| !line.is_empty()).map(|line| label(&line, WIDTH));
    format!("  n{} [label=\"{}\", {style}];\n", step.id(), joined(lines, "\\n"))
}

/// The text wrapped at its spaces, with all that Graphviz would interpret escaped.
fn label(text: &str, width: usize) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in cut(text.to_owned(), LONGEST_LINE).split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() < 3 || line.len() + word.len() < width => {
                *line = format!("{line} {word}")
            }
            _ => lines.push(word.to_owned()),
        }
    }
    joined(lines.iter().map(|line| line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")), "\\n")
}
