//! Draws a large explanation with a node for each claim, which lists the evidence that the claim rests on.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::super::rows::{Children, Row};
use super::super::words::{described, mark, with_remark};
use super::drawing::{Drawing, Panel};
use super::label::tightly_wrapped;
use super::selection::{Selection, shared};
use crate::explain::explanation::{Reason, Step};

/// Up to this many missing facts get a node each.
const MOST_GAPS: usize = 12;
/// No page holds more columns, more lines in a node, or more rows in all.
const MOST_COLUMNS: usize = 8;
const MOST_LINES: usize = 110;
const MOST_ROWS: usize = 250;
/// Graphviz refuses long strings, so past this many bytes a node's lines go on in other nodes.
const LONGEST_PANEL: usize = 12_000;

/// The drawing that leaves out least of those that fit a page. If none does, nothing is left out.
pub fn best<'a>(rows: &[Row<'a>], at_fault: &[bool]) -> Drawing<'a> {
    let compactor = |selection| Compactor::new(rows, at_fault, selection);
    let has_words = rows.iter().any(|row| row.step.reason() == Reason::Fact && row.step.words().is_some());
    let described = has_words.then_some(Selection::DescribedFacts);
    let mut fullest =
        [Selection::Everything, Selection::Claims].into_iter().chain(described).chain([Selection::NoFacts]);
    let folded = || {
        let (compactor, depths) = (compactor(Selection::NoFacts), Vec::from_iter(0..MOST_LINES));
        compactor.fitting(depths.partition_point(|&depth| compactor.fitting(depth).is_some()).checked_sub(1)?)
    };
    let fitting = fullest.find_map(|selection| compactor(selection).fitting(usize::MAX)).or_else(folded);
    fitting.unwrap_or_else(|| {
        let style = Style { width: 60, columns: usize::MAX, depth: usize::MAX };
        compactor(Selection::Everything).draw(style, |_, _| false).0
    })
}

#[derive(Clone, Copy)]
struct Style {
    /// Characters in a line.
    width: usize,
    /// A node in the last column lists all that is below it.
    columns: usize,
    /// What is below a claim this deep is only counted, unless the claim is at fault.
    depth: usize,
}

struct Compactor<'a, 'r> {
    rows: Vec<Row<'a>>,
    shapes: Vec<Shape>,
    at_fault: &'r [bool],
    selection: Selection,
}

/// What a row is, among the others.
#[derive(Clone, Copy, Default)]
struct Shape {
    /// Whether it gets a node, where there is a column for it.
    stands_alone: bool,
    /// How many of its children do, or lead to a row that does.
    branches: usize,
    /// How many claims lead down to it.
    depth: usize,
    /// How many rows are below it.
    size: usize,
}

/// Where a row is written.
#[derive(Clone, Copy)]
struct Spot {
    panel: usize,
    column: usize,
    indent: usize,
}

impl<'a, 'r> Compactor<'a, 'r> {
    fn new(rows: &[Row<'a>], at_fault: &'r [bool], selection: Selection) -> Self {
        let rows = selection.of(rows, at_fault);
        let is_gap = |row: &Row<'_>| row.step.children().len() == 0 && at_fault[row.step.id()];
        let shows_gaps = rows.iter().filter(|row| is_gap(row)).count() <= MOST_GAPS;
        let shared = shared(&rows);
        let mut shapes = vec![Shape::default(); rows.len()];
        for (index, row) in rows.iter().enumerate() {
            let is_claim = row.opens() && is_claim(row.step);
            shapes[index].stands_alone = is_claim || shared.contains(&row.step.id()) || (shows_gaps && is_gap(row));
            shapes[index].depth = row.parent.map_or(0, |parent| shapes[parent].depth + usize::from(is_claim));
        }
        for (index, row) in rows.iter().enumerate().rev() {
            let (Some(parent), shape) = (row.parent, shapes[index]) else { continue };
            shapes[parent].branches += usize::from(shape.stands_alone || shape.branches > 0);
            shapes[parent].size += shape.size + 1;
        }
        Self { rows, shapes, at_fault, selection }
    }

    /// Prefers many columns to few, and either to very short lines.
    fn fitting(&self, depth: usize) -> Option<Drawing<'a>> {
        let passes = [(4..=MOST_COLUMNS, &[44, 32][..]), (2..=3, &[44, 32, 60]), (4..=MOST_COLUMNS, &[24])];
        let mut styles = passes.into_iter().flat_map(|(columns, widths)| {
            columns.rev().flat_map(move |columns| widths.iter().map(move |&width| Style { width, columns, depth }))
        });
        styles.find_map(|style| {
            let (drawing, is_whole) = self.draw(style, |rows, lines| rows > MOST_ROWS || lines > MOST_LINES);
            (is_whole && drawing.fits()).then_some(drawing)
        })
    }

    /// The drawing, and whether it was finished. `gives_up` hears the rows so far, and the lines of the last node.
    fn draw(&self, style: Style, gives_up: impl Fn(usize, usize) -> bool) -> (Drawing<'a>, bool) {
        let omissions = self.selection.omission().into_iter().collect();
        let mut drawing = Drawing { panels: Vec::new(), edges: IndexSet::new(), is_compact: true, omissions };
        let (mut spots, mut heads, mut written) = (FxHashMap::default(), FxHashSet::default(), FxHashSet::default());
        let mut next = 0;
        while let Some(row) = self.rows.get(next) {
            let (index, shape, id) = (next, self.shapes[next], row.step.id());
            next += 1;
            let above: Option<(Spot, Shape)> = row.parent.map(|parent| (spots[&parent], self.shapes[parent]));
            let can_have_edge = row.children != Children::Above || heads.contains(&id);
            let spot = match above {
                Some((spot, parent))
                    if !can_have_edge || !leaves(&drawing.panels[spot.panel], spot, shape, parent, style) =>
                {
                    Spot { indent: spot.indent + 1, ..spot }
                }
                _ => {
                    drawing.edges.extend(above.map(|(spot, _)| (drawing.panels[spot.panel].step.id(), id)));
                    if !heads.insert(id) {
                        continue;
                    }
                    drawing.panels.push(Panel { step: row.step, lines: Vec::new(), has_gap: false });
                    let column = above.map_or(0, |(spot, _)| spot.column + 1);
                    Spot { panel: drawing.panels.len() - 1, column, indent: 0 }
                }
            };
            spots.insert(index, spot);

            let mut text = line(row.step);
            if row.children == Children::Above {
                text += if written.contains(&id) { " (shown elsewhere)" } else { " (folded)" };
            } else if shape.size > 0 && shape.depth >= style.depth && !self.at_fault[id] {
                text += &format!(" ({} more below)", shape.size);
                next += shape.size;
                drawing.omissions.insert("the deepest claims that hold");
            }
            if row.children != Children::Above {
                written.insert(id);
            }
            // The last column holds whole branches, and so is wider.
            let width = if spot.column + 1 == style.columns { 2 * style.width } else { style.width };
            let panel = &mut drawing.panels[spot.panel];
            panel.lines.extend(indented(&text, spot.indent, width));
            panel.has_gap |= row.step.reason() == Reason::Missing;
            if gives_up(spots.len(), panel.lines.len()) {
                return (drawing, false);
            }
        }
        (drawing, true)
    }
}

/// A step that is no claim stays in the node above, unless it would be unclear whose an edge is.
fn leaves(panel: &Panel<'_>, spot: Spot, shape: Shape, parent: Shape, style: Style) -> bool {
    let is_branch = shape.stands_alone || (shape.branches > 0 && parent.branches > 1);
    (is_branch && spot.column + 1 < style.columns) || panel.lines.iter().map(String::len).sum::<usize>() > LONGEST_PANEL
}

fn is_claim(step: Step<'_>) -> bool {
    matches!(step.reason(), Reason::Rule | Reason::Choice | Reason::Underived | Reason::Constraint)
}

/// The claim, with what is said of it unless the picture itself says as much.
fn line(step: Step<'_>) -> String {
    let claim = format!("{} {}", mark(step), described(step).as_deref().unwrap_or(step.claim()));
    match (step.reason(), step.remark()) {
        (Reason::Missing, _) => with_remark(claim, "missing"),
        (Reason::Fact | Reason::Rule | Reason::Comparison | Reason::Blocked, _) => claim,
        (Reason::Absent, _) if step.holds() => claim,
        (_, remark) if remark.ends_with("the rule's conditions fail") => claim,
        (_, remark) => with_remark(claim, &remark),
    }
}

/// The spaces do not break, so that SVG keeps them.
fn indented(text: &str, indent: usize, width: usize) -> Vec<String> {
    let margin = |extra: usize| "\u{a0}".repeat(3 * indent + extra);
    let lines = tightly_wrapped(text, width).into_iter().enumerate();
    lines.map(|(number, line)| margin(if number == 0 { 0 } else { 5 }) + &line).collect()
}
