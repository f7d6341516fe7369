//! Opens the declared tables, and reads their columns as sets.

use super::settings::Replacement;
use super::{Checked, Checker, Entity, Refusal, Role};
use crate::diagnostic::{Code, Problem, nearest};
use crate::program::Set;
use crate::sheet::{self, Content, Request};
use crate::syntax::ast::{Column, Columns, SetOperandKind, Statement, StatementKind, Table, Word};
use crate::value::Value;

impl Checker {
    pub(super) fn open_tables(&mut self, declarations: &[&Statement]) {
        let mut named: Vec<&Columns> = Vec::new();
        for statement in declarations {
            if let StatementKind::Input(input) = &statement.kind {
                named.extend(&input.columns);
            } else if let StatementKind::Type(_, Some(set)) = &statement.kind {
                set.walk(&mut |operand| {
                    if let SetOperandKind::Column(columns) = &operand.kind {
                        named.push(columns);
                    }
                });
            }
        }
        for statement in declarations {
            if let StatementKind::Table(table) = &statement.kind
                && self.attempt(|checker| checker.tables.announce(&table.name, "table")).is_some()
            {
                self.mention(&table.name, Role::Definition, Entity::Table);
                let own = named.iter().filter(|columns| columns.table.name == table.name.name);
                let columns: Vec<_> = own.flat_map(|columns| columns.columns.iter().cloned()).collect();
                let opened = self.attempt(|checker| {
                    checker.addition(statement.span, "a table")?;
                    checker.open(table, &columns)
                });
                self.tables.settle(&table.name, opened);
            }
        }
        for (name, _) in &self.settings.tables {
            if !self.has_gaps && !self.tables.names().any(|declared| declared == name) {
                let problem = Problem::unplaced(Code::BadOption, format!("the program declares no table `{name}`"))
                    .help(format!("declare it with a default, as in `table {name} = \"{name}.csv\".`"));
                self.problems.push(problem.suggest(nearest(name, self.tables.names())));
            }
        }
    }

    fn open(&mut self, table: &Table, columns: &[Column]) -> Checked<usize> {
        let (settings, span) = (&self.settings, table.path.span);
        let declared = settings.find(self.program.source(span), &table.path.text);
        let (name, content) = match settings.tables.iter().rfind(|(name, _)| **name == *table.name.name) {
            Some((_, replacement @ Replacement::Path(path))) => (replacement.name(), Content::Path(path)),
            Some((_, Replacement::Bytes(name, bytes))) => (name.clone(), Content::Bytes(bytes)),
            None => {
                settings.permit(&declared, Code::UnreadableTable, span)?;
                let unsaved =
                    settings.unsaved.get(&declared.key).map(|source| Content::Bytes(source.text().as_bytes()));
                (declared.name.clone(), unsaved.unwrap_or(Content::Path(&declared.path)))
            }
        };
        let sheet = table.sheet.as_ref().map(|sheet| (&*sheet.text, sheet.span));
        let (file, mut found) = (self.program.sources.len() as u32, Vec::new());
        let (source, sheet) =
            sheet::open(Request { name: &name, content, path_span: span, sheet, columns, file }, &mut found);
        if let Content::Path(path) = content {
            source.set_path(path);
        }
        self.program.sources.push(source);
        self.report(found);
        self.sheets.push(sheet.ok_or(Refusal(None))?);
        Ok(self.sheets.len() - 1)
    }

    pub(super) fn report(&mut self, found: Vec<Problem>) {
        for problem in found {
            if problem.code().is_warning() { &mut self.warnings } else { &mut self.problems }.push(problem);
        }
    }

    /// The table's place among the sheets.
    pub(super) fn table_named(&mut self, word: &Word) -> Checked<usize> {
        self.mention(word, Role::Use, Entity::Table);
        self.tables.lookup(word, "table")?.ok_or_else(|| {
            let name = &word.name;
            Problem::new(Code::UnknownTable, word.span, format!("there is no table `{name}`"))
                .help(format!("declare it, as in `table {name} = \"{name}.csv\".`"))
                .suggest(nearest(name, self.tables.names()))
                .into()
        })
    }

    pub(super) fn column_values(&mut self, columns: &Columns) -> Checked<Set> {
        let [column] = &columns.columns[..] else {
            let table = &columns.table.name;
            return Err(Problem::new(Code::MalformedSet, columns.span, "a set is made of one column")
                .help(format!("join several with `+`, as in `{table}[\"From\"] + {table}[\"To\"]`"))
                .into());
        };
        let (sheet, mut found) = (self.table_named(&columns.table)?, Vec::new());
        let members = self.sheets[sheet].members(column, &mut found);
        self.report(found);
        let members = members.ok_or(Refusal(None))?;
        let names = self.constants.names().map(|name| self.constants.shadow(&Value::name(name)));
        let shadowed = Set::of(names.filter(|name| members.contains(name)));
        Ok(if shadowed.is_empty() { members } else { Set::union([&members.difference(&shadowed), &shadowed]) })
    }
}
