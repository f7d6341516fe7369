//! The nodes and edges of a picture, and an estimate of the room that Graphviz will give them.

use indexmap::IndexSet;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use crate::explain::explanation::Step;

/// What can be printed on of an A4 page, in points.
const PAGE: (f64, f64) = (560.0, 806.0);
/// Type of 11 points is then still 7.
const SMALLEST_SCALE: f64 = 0.64;
const LINE: f64 = 12.0;
const TITLE: f64 = 80.0;

/// A node, named after its first step.
pub struct Panel<'a> {
    pub step: Step<'a>,
    pub lines: Vec<String>,
    /// Whether one of its steps is a missing fact.
    pub has_gap: bool,
}

pub struct Drawing<'a> {
    pub panels: Vec<Panel<'a>>,
    /// By the ids of the panels' steps.
    pub edges: IndexSet<(usize, usize)>,
    pub is_compact: bool,
    /// What is left out, in words.
    pub omissions: IndexSet<&'static str>,
}

impl Drawing<'_> {
    /// Whether it can be read on one page, held either way.
    pub fn fits(&self) -> bool {
        let (width, height) = self.size();
        let scale = |(across, down): (f64, f64)| (across / width).min(down / height);
        scale(PAGE).max(scale((PAGE.1, PAGE.0))) >= SMALLEST_SCALE
    }

    /// Nodes stand in columns, and each needs the height of those that hang from it.
    fn size(&self) -> (f64, f64) {
        let (beside, between) = if self.is_compact { (37.0, 9.0) } else { (58.0, 23.0) };
        let places: FxHashMap<_, _> = self.panels.iter().zip(0u32..).map(|(panel, at)| (panel.step.id(), at)).collect();
        let mut graph = DiGraph::<(), ()>::new();
        self.panels.iter().for_each(|_| _ = graph.add_node(()));
        graph.extend_with_edges(self.edges.iter().map(|(from, to)| (places[from], places[to])));
        let order = petgraph::algo::toposort(&graph, None).unwrap_or_default();

        let (mut column, mut hangs_from) = (vec![0; order.len()], vec![None; order.len()]);
        for &from in &order {
            for to in graph.neighbors(from).map(|to| to.index()) {
                if column[to] <= column[from.index()] {
                    (column[to], hangs_from[to]) = (column[from.index()] + 1, Some(from.index()));
                }
            }
        }
        let (mut widths, mut hanging, mut height) = (vec![0.0; order.len()], vec![0.0; order.len()], TITLE);
        for at in order.iter().rev().map(|node| node.index()) {
            let lines = &self.panels[at].lines;
            let longest = lines.iter().map(|line| line.chars().map(breadth).sum()).fold(0.0, f64::max);
            widths[column[at]] = f64::max(widths[column[at]], longest + beside);
            let own = f64::max(hanging[at], lines.len() as f64 * LINE + between);
            *hangs_from[at].map_or(&mut height, |parent| &mut hanging[parent]) += own;
        }
        (widths.iter().sum::<f64>() + 10.0, height)
    }
}

/// In points. The scripts of East Asia, which start at U+2E80, are square.
fn breadth(character: char) -> f64 {
    match character {
        ' ' | '\u{a0}' => 3.4,
        '\u{2e80}'.. => 11.0,
        _ => 6.3,
    }
}
