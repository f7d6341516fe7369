//! Gathers the errors and warnings of all programs, file by file.

use std::collections::BTreeMap;

use indexmap::IndexMap;

use super::analysis::Analysis;
use super::files::{FileId, Place};
use super::links::Link;
use super::workspace::Workspace;
use crate::diagnostic::words::{counted, joined};
use crate::diagnostic::{Diagnostic, Severity};
use crate::source::Span;

/// Programs that a message names.
const PROGRAMS_NAMED: usize = 3;

/// An error or a warning, as an editor shows it.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Finding {
    pub place: Place,
    pub severity: Severity,
    pub code: String,
    /// With its help.
    pub message: String,
    pub related: Option<(Place, String)>,
    /// Text that mends it.
    pub replacement: Option<String>,
}

impl Finding {
    /// Whether it says that nothing uses a declaration.
    pub fn is_about_disuse(&self) -> bool {
        self.code.starts_with("unused-")
    }

    fn new(analysis: &Analysis, found: &Diagnostic) -> Self {
        let help = found.help().map(|help| format!("\nhelp: {help}")).unwrap_or_default();
        Self {
            place: found.span().map_or_else(|| Place::start_of(analysis.root.clone()), |span| analysis.place(span)),
            severity: found.severity(),
            code: found.code().to_owned(),
            message: format!("{}{help}", found.message()),
            related: found.related().map(|(span, label)| (analysis.place(span), label.to_owned())),
            replacement: found.replacement().filter(|_| found.span().is_some()).map(str::to_owned),
        }
    }

    /// The same, shown where another file is named.
    fn echoed(&self, place: Place, lead: &str) -> Self {
        let related = Some((self.place.clone(), "it is here".to_owned()));
        Self { place, message: format!("{lead}: {}", self.message), related, replacement: None, ..self.clone() }
    }
}

impl Workspace {
    /// The findings of the programs that hold an open file. One that only some of a file's programs draw names them.
    pub fn findings(&self) -> BTreeMap<FileId, Vec<Finding>> {
        let mut merged = IndexMap::new();
        for analysis in self.checked() {
            for finding in self.findings_of(analysis) {
                let key = (finding.place.file.clone(), finding.place.range.clone(), finding.message.clone());
                let (_, roots) = merged.entry(key).or_insert_with(|| (finding, Vec::new()));
                if roots.last() != Some(&&analysis.root) {
                    roots.push(&analysis.root);
                }
            }
        }
        let mut by_file = BTreeMap::<FileId, Vec<Finding>>::new();
        for (mut finding, roots) in merged.into_values() {
            if roots.len() < self.index.roots(&finding.place.file).len() {
                if finding.is_about_disuse() {
                    continue;
                }
                let names = joined(roots.iter().take(PROGRAMS_NAMED).map(|root| root.name()), ", ");
                let more = if roots.len() > PROGRAMS_NAMED { ", ..." } else { "" };
                finding.message += &format!("\nnote: as a part of {names}{more}");
            }
            by_file.entry(finding.place.file.clone()).or_default().push(finding);
        }
        by_file
    }

    /// A fault in a file that is not in view is shown where that file is named, too.
    fn findings_of(&self, analysis: &Analysis) -> Vec<Finding> {
        let own: Vec<_> = analysis.diagnostics.iter().map(|found| Finding::new(analysis, found)).collect();
        if own.is_empty() {
            return own;
        }
        let mut echoes = Vec::new();
        for (number, _) in analysis.texts() {
            let file = &analysis.files[number as usize];
            for link in self.index.links(file) {
                let span = Span::new(number, link.range.clone());
                // The file may have been saved again between the reading of its links and its check.
                if analysis.program.source(span).text().get(link.range.clone()).is_none() {
                    continue;
                }
                let place = analysis.place(span);
                if link.table.is_some() {
                    let in_table =
                        analysis.diagnostics.iter().zip(&own).filter(|(found, _)| is_in_table(analysis, found, link));
                    echoes.extend(in_table.map(|(found, finding)| finding.echoed(place.clone(), &row(found, link))));
                } else if self.index.is_open(file) {
                    echoes.extend(self.included_errors(&own, link, place));
                }
            }
        }
        [own, echoes].concat()
    }

    fn included_errors(&self, findings: &[Finding], link: &Link, place: Place) -> Option<Finding> {
        let mut reach = self.index.reach(&link.target);
        let tables = reach.clone().into_iter().flat_map(|file| self.index.links(file));
        reach.extend(tables.map(|link| &link.target));
        let mut errors = findings.iter().filter(|finding| {
            let file = &finding.place.file;
            finding.severity == Severity::Error && reach.contains(file) && !self.index.is_open(file)
        });
        let mut echo = errors.next().map(|first| first.echoed(place, &first.place.cited()))?;
        match errors.count() {
            0 => {}
            more => echo.message += &format!("\nnote: and {}", counted(more, "more error")),
        }
        Some(echo)
    }
}

fn is_in_table(analysis: &Analysis, found: &Diagnostic, link: &Link) -> bool {
    let sheet = link.table.as_ref().and_then(|table| table.sheet.as_ref());
    found.span().is_some_and(|span| {
        let name = analysis.program.source(span).name().to_lowercase();
        analysis.files[span.file as usize] == link.target
            && sheet.is_none_or(|sheet| !name.ends_with(']') || name.contains(&sheet.trim().to_lowercase()))
    })
}

/// `hazards.csv:17`, or `log.xlsx[Hazards]:17`.
fn row(found: &Diagnostic, link: &Link) -> String {
    let (name, cited) = (link.target.name(), found.file().unwrap_or_default());
    format!("{}:{}", cited.rfind(&name).map_or(&name[..], |at| &cited[at..]), found.line().unwrap_or(1))
}
