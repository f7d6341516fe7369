//! An explanation as the report that goes into a safety file: one page that needs nothing else.
//!
//! It holds no time and nothing of the machine, so the same run gives the same bytes. It is whole without its script.

mod comments;
mod markup;
mod record;
mod sources;
mod tree;
mod verdict;

use crate::explain::explanation::Explanation;
use markup::escaped;
use record::Record;
use tree::Tree;

impl Explanation {
    /// A self-contained report: the verdict, what is missing, the whole argument, and a record of what was checked.
    ///
    /// It can be reproduced byte for byte if the search had one thread, as it has by default.
    pub fn to_html(&self) -> String {
        let (mut tree, record) = (Tree::new(self), Record::new(self));
        let argument = tree.markup();
        let title = verdict::title(self, &mut tree);
        format!(
            include_str!("page.html"),
            title = escaped(&format!("{}: {title}", verdict::word(self))),
            style = include_str!("page.css"),
            version = record::VERSION,
            // It marks each printed page as one of this report.
            number = record.number(&argument),
            label = verdict::label(self),
            heading = escaped(&title),
            files = record.named_files(),
            verdict = verdict::markup(self, &record),
            needs = verdict::needs(self, &mut tree),
            argument_heading = verdict::argument_heading(self),
            key = tree.key(),
            length = if tree.is_long() { "long" } else { "" },
            argument = argument,
            record = record.markup(),
            sources = sources::appendix(&self.sources, tree.cited()),
            script = include_str!("page.js"),
        )
    }
}
