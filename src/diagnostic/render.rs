//! Draws a diagnostic under its source line.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{Diagnostic, Severity};
use crate::limits::MAX_DIAGNOSTICS;
use crate::source::{Source, Span, printable, printable_character};

/// Bytes of a long line that are kept on each side of the place.
const MARGIN: usize = 60;
/// Bytes of the place itself that are shown.
const LONGEST_PLACE: usize = 400;

pub fn render(diagnostic: &Diagnostic, colour: bool) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let mut group = Group::with_title(level.primary_title(diagnostic.message()).id(diagnostic.code()));
    if let (Some(source), Some(span)) = (&diagnostic.source, diagnostic.details.span) {
        group = with_excerpt(group, source, span, None);
    }
    if let (Some(source), Some((span, label))) = (&diagnostic.related_source, &diagnostic.details.related) {
        group = with_excerpt(group, source, *span, Some(label));
    }
    if let Some(help) = diagnostic.help() {
        group = group.element(Level::HELP.message(help));
    }
    if diagnostic.omitted_after > 0 {
        let note = format!("there are more; one run reports the first {MAX_DIAGNOSTICS}");
        group = group.element(Level::NOTE.message(note));
    }
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    renderer.term_width(1000).render(&[group])
}

fn with_excerpt<'a>(group: Group<'a>, source: &Source, span: Span, label: Option<&'a str>) -> Group<'a> {
    let start = span.start as usize;
    let (line, path) = (source.line(start), printable(source.name()));
    let Excerpt { text, place, cut_at_start } = Excerpt::new(source, span);
    let kind = if label.is_some() { AnnotationKind::Context } else { AnnotationKind::Primary };
    let snippet = Snippet::source(text).line_start(line).annotation(kind.span(place).label(label));
    if cut_at_start {
        // The renderer would count the column from the cut.
        group.element(Origin::path(path).line(line).char_column(source.column(start))).element(snippet)
    } else {
        group.element(snippet.path(path))
    }
}

/// The lines around a place: of bounded length, printable, and with plain line ends.
struct Excerpt {
    text: String,
    place: Range<usize>,
    cut_at_start: bool,
}

impl Excerpt {
    fn new(source: &Source, span: Span) -> Self {
        let whole = source.text();
        let start = span.start as usize;
        let end = whole.floor_char_boundary((span.end as usize).min(start + LONGEST_PLACE));
        let line_start = source.line_range(source.line(start)).start;
        let line_end = source.line_range(source.line(end)).end.max(end);
        let from = if start - line_start > 2 * MARGIN { whole.floor_char_boundary(start - MARGIN) } else { line_start };
        let to = if line_end - end > 2 * MARGIN { whole.floor_char_boundary(end + MARGIN) } else { line_end };

        let mut text = String::from(if from > line_start { "..." } else { "" });
        text += &visible(&whole[from..start]);
        let place_start = text.len();
        text += &visible(&whole[start..end]);
        let place = place_start..text.len();
        text += &visible(&whole[end..to]);
        if to < line_end {
            text += "...";
        }
        Self { text, place, cut_at_start: from > line_start }
    }
}

fn visible(text: &str) -> String {
    let keep_layout = |character: char| match character {
        '\r' | '\n' => '\n',
        '\t' => '\t',
        other => printable_character(other),
    };
    text.replace("\r\n", "\n").chars().map(keep_layout).collect()
}
