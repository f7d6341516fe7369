//! Tables as people save them, read without a program around them.

mod cells;
mod fuzz;
mod rows;
#[cfg(feature = "workbooks")]
mod workbooks;

use super::*;
use crate::diagnostic::Diagnostic;
use crate::diagnostic::words::joined;
use crate::program::Set;
use crate::syntax::ast::DateOrder;
use crate::value::Value;

fn column(name: &str) -> Column {
    Column::new(name, Span::default())
}

fn names(names: &[&str]) -> Set {
    Set::of(names.iter().map(|name| Value::name(name)))
}

#[derive(Debug)]
struct Outcome {
    /// Each fact as `line: value,value`.
    facts: Vec<String>,
    /// Each diagnostic as `line code: message; help`.
    faults: Vec<String>,
    source: Source,
}

impl Outcome {
    /// The facts without their lines, where nothing is wrong.
    #[track_caller]
    fn values(&self) -> String {
        assert_eq!(self.faults, [""; 0]);
        joined(self.facts.iter().map(|fact| fact.split_once(": ").unwrap().1), " ")
    }

    /// There is one diagnostic for each text, and holds it.
    #[track_caller]
    fn reports(&self, words: &[&str]) {
        let is_said = self.faults.iter().zip(words).all(|(fault, words)| fault.contains(words));
        assert!(is_said && self.faults.len() == words.len(), "{self:#?}");
    }
}

/// Opens a table, and takes facts from it.
fn outcome(
    (name, sheet): (&str, Option<&str>),
    bytes: &[u8],
    columns: &[Column],
    take: impl FnOnce(&Sheet, &mut Vec<Problem>, &mut Vec<(Vec<Value>, Span)>),
) -> Outcome {
    let (path_span, mut problems, mut facts) = (Span::default(), Vec::new(), Vec::new());
    let sheet = sheet.map(|sheet| (sheet, path_span));
    let request = Request { name, content: Content::Bytes(bytes), path_span, sheet, columns, file: 1 };
    let (source, sheet) = open(request, &mut problems);
    match sheet {
        Some(sheet) => take(&sheet, &mut problems, &mut facts),
        None => assert!(problems.iter().any(|problem| !problem.code().is_warning())),
    }
    let describe = |fault: &Diagnostic| {
        assert!(fault.render(false).contains(fault.code()));
        format!("{} {}: {}; {}", fault.line().unwrap(), fault.code(), fault.message(), fault.help().unwrap_or_default())
    };
    let faults = Diagnostic::report(problems, &[Source::new("a.l", ""), source.clone()]).iter().map(describe).collect();
    let cite =
        |(values, row): &(Vec<Value>, Span)| format!("{}: {}", source.line(row.start as usize), joined(values, ","));
    Outcome { facts: facts.iter().map(cite).collect(), faults, source }
}

fn sheet_facts(table: (&str, Option<&str>), bytes: &[u8], typed: &[(Column, Set)]) -> Outcome {
    let columns: Vec<_> = typed.iter().map(|(column, _)| column.clone()).collect();
    let arguments: Vec<_> =
        typed.iter().map(|(column, members)| Argument { column, type_name: "t", members }).collect();
    outcome(table, bytes, &columns, |sheet, problems, facts| {
        sheet.facts(&arguments, problems, |values, row| {
            assert!(values.iter().zip(typed).all(|(value, (_, members))| members.contains(value)));
            facts.push((values.to_vec(), row));
        });
    })
}

fn facts(name: &str, bytes: impl AsRef<[u8]>, typed: &[(Column, Set)]) -> Outcome {
    sheet_facts((name, None), bytes.as_ref(), typed)
}

fn members(name: &str, bytes: impl AsRef<[u8]>, column: Column) -> Outcome {
    outcome((name, None), bytes.as_ref(), std::slice::from_ref(&column), |sheet, problems, facts| {
        let set = sheet.members(&column, problems).unwrap_or_default();
        facts.extend(set.iter().map(|member| (vec![member], Span::default())));
    })
}
