//! One file, as a part of one program.

use std::ops::Range;
use std::rc::Rc;

use super::analysis::Analysis;
use crate::check::Mention;
use crate::source::Source;

/// One file, as a part of one program.
pub struct View {
    pub(super) analysis: Rc<Analysis>,
    pub(super) file: u32,
}

impl View {
    /// The text.
    pub fn source(&self) -> &Source {
        &self.analysis.program.sources[self.file as usize]
    }

    /// The name that the cursor is in, or just after.
    pub fn name_at(&self, offset: usize) -> Option<Range<usize>> {
        self.mention_at(offset).map(|mention| mention.span.range())
    }

    pub(super) fn mention_at(&self, offset: usize) -> Option<&Mention> {
        self.analysis.mention_at(self.file, offset)
    }

    pub(super) fn mentions(&self) -> impl Iterator<Item = &Mention> {
        self.analysis.mentions.iter().filter(|mention| mention.span.file == self.file)
    }
}
