//! An explanation as one page that needs nothing else. Its script only adds search.

use super::{Children, Explanation, Row, mark, place};
use crate::diagnostic::words::{cut, joined};
use crate::source::printable;

/// Browsers flatten deep nesting, so deeper steps go on in a tree of their own.
const DEEPEST_LEVEL: usize = 24;
/// Bytes of a statement that stand beside a step.
const LONGEST_STATEMENT: usize = 1200;

impl Explanation {
    /// A self-contained page, with a tree that can be collapsed and searched.
    pub fn to_html(&self) -> String {
        let headline = escaped(&self.headline);
        let note = self.model_note().map(|note| format!("<p>{}</p>\n", escaped(&note))).unwrap_or_default();
        let mut tree = String::new();
        let mut open = 0;
        for row in self.rows(DEEPEST_LEVEL) {
            tree += &"</details>\n".repeat(open - row.level);
            open = row.level + usize::from(row.opens());
            tree += &if row.opens() {
                format!("<details open id=\"s{}\"><summary>{}</summary>\n", row.step.id(), line(&row))
            } else {
                format!("<div class=\"leaf\">{}</div>\n", line(&row))
            };
        }
        tree += &"</details>\n".repeat(open);
        let missing =
            joined(self.missing().into_iter().map(|atom| format!("<li><code>{}</code></li>", escaped(atom))), "\n");
        let missing = if missing.is_empty() { missing } else { format!("<h2>Missing</h2>\n<ul>\n{missing}\n</ul>\n") };
        let (style, script) = (include_str!("page.css"), include_str!("page.js"));
        format!(
            include_str!("page.html"),
            headline = headline,
            note = note,
            tree = tree,
            missing = missing,
            style = style,
            script = script
        )
    }
}

fn line(row: &Row<'_>) -> String {
    let step = row.step;
    let truth = if step.holds() { "true" } else { "false" };
    let note = match (row.children.note(), row.children) {
        (None, _) => String::new(),
        (Some(note), Children::Trimmed) => format!(" ({note})"),
        (Some(note), _) => format!(" <a href=\"#s{}\">{note}</a>", step.id()),
    };
    let source = place(step).zip(step.statement()).map(|(place, statement)| {
        let statement = cut(statement.to_owned(), LONGEST_STATEMENT).replace('\t', "  ").replace("\r\n", "\n");
        let statement = joined(statement.split(['\n', '\r']).map(escaped), "\n");
        format!(
            "<span class=\"source\"><span class=\"place\">{}</span><code>{statement}</code></span>",
            escaped(&place)
        )
    });
    format!(
        "<span class=\"step {truth} {}\"><span class=\"said\"><span class=\"mark\">{} {truth}</span> <code>{}</code> <span class=\"remark\">{}{note}</span></span>{}</span>",
        step.reason(),
        mark(step),
        escaped(step.claim()),
        escaped(&step.remark()),
        source.unwrap_or_default()
    )
}

fn escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
