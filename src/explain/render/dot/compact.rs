//! Draws a large explanation with a node for each claim, which lists the evidence that the claim rests on.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::super::rows::{Children, Row};
use super::super::words::{described, mark, with_remark};
use super::drawing::{Drawing, Panel};
use super::label::tightly_wrapped;
use crate::diagnostic::words::counted;
use crate::explain::explanation::{Reason, Step};

/// Up to this many missing facts get a node each.
const MOST_GAPS: usize = 12;
/// No page holds more columns.
const MOST_COLUMNS: usize = 8;
/// No page holds more lines.
const MOST_LINES: usize = 700;
/// Graphviz refuses long strings, so a node's lines go on in another.
const LONGEST_PANEL: usize = 12_000;

#[derive(Clone, Copy)]
struct Style {
    /// Characters in a line.
    width: usize,
    /// A node in the last column lists all that is below it.
    columns: usize,
    /// Whether facts that stand side by side are only counted.
    counts_facts: bool,
    /// Claims that are deeper than this, and not at fault, are only counted.
    depth: usize,
}

const FULL: Style = Style { width: 44, columns: usize::MAX, counts_facts: false, depth: usize::MAX };

pub struct Compactor<'a, 'r> {
    rows: &'r [Row<'a>],
    at_fault: &'r [bool],
    shapes: Vec<Shape>,
}

/// What a row is, among the others.
#[derive(Clone, Copy, Default)]
struct Shape {
    /// Whether it gets a node, where there is a column for it.
    stands_alone: bool,
    /// How many of its children do, or lead to a row that does.
    branches: usize,
    /// How many claims are above it.
    depth: usize,
    /// How many rows are below it, and how many of its children are plain facts.
    size: usize,
    facts: usize,
}

/// Where a row was written.
#[derive(Clone, Copy)]
struct Spot {
    panel: usize,
    column: usize,
    indent: usize,
}

impl<'a, 'r> Compactor<'a, 'r> {
    pub fn new(rows: &'r [Row<'a>], at_fault: &'r [bool]) -> Self {
        let is_gap = |row: &Row<'_>| row.children == Children::None && at_fault[row.step.id()];
        let shows_gaps = rows.iter().filter(|row| is_gap(row)).count() <= MOST_GAPS;
        let repeated = rows.iter().filter(|row| row.children == Children::Above);
        let shared: FxHashSet<_> = repeated.map(|row| row.step.id()).collect();
        let mut compactor = Self { rows, at_fault, shapes: vec![Shape::default(); rows.len()] };
        for (index, row) in rows.iter().enumerate() {
            let is_claim = row.opens() && is_claim(row.step);
            compactor.shapes[index].stands_alone =
                is_claim || shared.contains(&row.step.id()) || (shows_gaps && is_gap(row));
            compactor.shapes[index].depth =
                row.parent.map_or(0, |parent| compactor.shapes[parent].depth + usize::from(is_claim));
        }
        for (index, row) in rows.iter().enumerate().rev() {
            let (Some(parent), shape) = (row.parent, compactor.shapes[index]) else { continue };
            let is_fact = compactor.is_plain_fact(row);
            let parent = &mut compactor.shapes[parent];
            parent.branches += usize::from(shape.stands_alone || shape.branches > 0);
            parent.size += shape.size + 1;
            parent.facts += usize::from(is_fact);
        }
        compactor
    }

    /// The drawing that leaves out least of those that fit a page. If none does, nothing is left out.
    pub fn best(&self) -> Drawing<'a> {
        let deepest = self.shapes.iter().map(|shape| shape.depth).max().unwrap_or(0).min(4 * MOST_COLUMNS);
        let depths = (0..=deepest).rev().map(|depth| (true, depth));
        let contents = [(false, usize::MAX), (true, usize::MAX)].into_iter().chain(depths);
        let mut styles = contents.flat_map(|(counts_facts, depth)| {
            let columns = std::iter::once(usize::MAX).chain((2..=MOST_COLUMNS).rev());
            columns.flat_map(move |columns| [44, 32, 24, 60].map(|width| Style { width, columns, counts_facts, depth }))
        });
        let fitting = styles.find_map(|style| {
            Some(self.draw(style, MOST_LINES)).filter(|(is_whole, drawing)| *is_whole && drawing.fits())
        });
        fitting.unwrap_or_else(|| self.draw(FULL, usize::MAX)).1
    }

    /// Whether it took at most so many lines, and the drawing as far as it got.
    fn draw(&self, style: Style, most_lines: usize) -> (bool, Drawing<'a>) {
        let mut drawing = Drawing { panels: Vec::new(), edges: IndexSet::new(), is_compact: true, is_folded: false };
        let (mut spots, mut heads) = (FxHashMap::<usize, Spot>::default(), FxHashSet::default());
        let (mut opened, mut index) = (FxHashSet::default(), 0);
        while let Some(row) = self.rows.get(index) {
            if spots.len() > most_lines {
                return (false, drawing);
            }
            let (at, shape, id) = (index, self.shapes[index], row.step.id());
            index += 1;
            let above = row.parent.map(|parent| (spots[&parent], self.shapes[parent]));
            if above.is_some_and(|(_, parent)| style.counts_facts && parent.facts > 1) && self.is_plain_fact(row) {
                continue;
            }
            let spot = match above {
                Some((spot, parent))
                    if !self.leaves_panel(row, shape, parent, spot, style, &drawing)
                        || (row.children == Children::Above && !heads.contains(&id)) =>
                {
                    Spot { indent: spot.indent + 1, ..spot }
                }
                _ => {
                    drawing.edges.extend(above.map(|(spot, _)| (drawing.panels[spot.panel].step.id(), id)));
                    if !heads.insert(id) {
                        continue;
                    }
                    drawing.panels.push(Panel { step: row.step, lines: Vec::new(), has_gap: false });
                    Spot {
                        panel: drawing.panels.len() - 1,
                        column: above.map_or(0, |(spot, _)| spot.column + 1),
                        indent: 0,
                    }
                }
            };
            spots.insert(at, spot);
            // The last column holds whole branches, and so is wider.
            let width = if spot.column + 1 == style.columns { 2 * style.width } else { style.width };
            let Panel { lines, has_gap, .. } = &mut drawing.panels[spot.panel];
            *has_gap |= row.step.reason() == Reason::Missing;
            let note = match (row.children, !opened.contains(&id)) {
                (Children::Above, true) => " (folded)",
                (Children::Above, false) => " (shown elsewhere)",
                _ => "",
            };
            opened.extend(row.opens().then_some(id));
            lines.extend(indented(&(line(row.step) + note), spot.indent, width));
            if row.opens() && shape.depth >= style.depth && !self.at_fault[id] && shape.size > 1 {
                lines.extend(indented(&format!("({} below)", counted(shape.size, "step")), spot.indent + 1, width));
                (index, drawing.is_folded) = (index + shape.size, true);
            } else if style.counts_facts && shape.facts > 1 {
                lines.extend(indented(&format!("✓ {}", counted(shape.facts, "fact")), spot.indent + 1, width));
                drawing.is_folded = true;
            }
        }
        (true, drawing)
    }

    /// A step that is no claim stays with the one above, unless it would be unclear whose an edge is.
    fn leaves_panel(
        &self,
        row: &Row<'_>,
        shape: Shape,
        parent: Shape,
        spot: Spot,
        style: Style,
        drawing: &Drawing<'_>,
    ) -> bool {
        let is_full = drawing.panels[spot.panel].lines.iter().map(String::len).sum::<usize>() > LONGEST_PANEL;
        let is_branch = shape.stands_alone || (shape.branches > 0 && parent.branches > 1);
        (is_full && row.children != Children::Above) || (is_branch && spot.column + 1 < style.columns)
    }

    fn is_plain_fact(&self, row: &Row<'_>) -> bool {
        row.step.reason() == Reason::Fact && row.children == Children::None && !self.at_fault[row.step.id()]
    }
}

fn is_claim(step: Step<'_>) -> bool {
    matches!(step.reason(), Reason::Rule | Reason::Choice | Reason::Underived | Reason::Constraint)
}

fn line(step: Step<'_>) -> String {
    let claim = format!("{} {}", mark(step), described(step).as_deref().unwrap_or(step.claim()));
    let remark = if step.reason() == Reason::Missing { "missing".to_owned() } else { step.remark() };
    // The picture itself says this much.
    let is_plain = matches!(step.reason(), Reason::Fact | Reason::Rule | Reason::Comparison)
        || (step.reason() == Reason::Underived && remark.ends_with("the rule's conditions fail"));
    if is_plain { claim } else { with_remark(claim, &remark) }
}

/// The spaces do not break, so that SVG keeps them.
fn indented(text: &str, indent: usize, width: usize) -> Vec<String> {
    let margin = |extra: usize| "\u{a0}".repeat(2 * indent + extra);
    let lines = tightly_wrapped(text, width).into_iter().enumerate();
    lines.map(|(number, line)| margin(if number == 0 { 0 } else { 4 }) + &line).collect()
}
