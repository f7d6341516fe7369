//! Warnings about text that is legal, and looks like something else.

use super::Checker;
use super::occurrences::Groups;
use crate::date;
use crate::diagnostic::words::shortened;
use crate::diagnostic::{Code, Problem, Speller};
use crate::program::{Operator, VariableId};
use crate::source::Span;
use crate::syntax::ast::{self, SetOperandKind, TermKind};
use crate::value::{Name, Value};

impl Checker {
    /// `1983-05-03` and `3/5/1983`.
    pub(super) fn warn_of_date_as_arithmetic(&mut self, first: &ast::Term, rest: &[(Operator, ast::Term)]) {
        let terms = || std::iter::once(first).chain(rest.iter().map(|(_, term)| term));
        for ((one, two), three) in terms().zip(terms().skip(1)).zip(terms().skip(2)) {
            let [&TermKind::Number(a), &TermKind::Number(b), &TermKind::Number(c)] =
                [one, two, three].map(|term| &term.kind)
            else {
                continue;
            };
            let (span, text) = (one.span.to(three.span), self.program.text(one.span.to(three.span)));
            let sign = if text.contains('/') { '/' } else { '-' };
            let (day, value) = match (&text.split(sign).map(str::len).collect::<Vec<_>>()[..], sign) {
                _ if !text.chars().all(|character| character == sign || character.is_ascii_digit()) => continue,
                ([4, 1..=2, 1..=2], _) => (spelt(a, b, c), computed(sign, a, b, c)),
                ([1..=2, 1..=2, 4], _) => (spelt(c, b, a).or_else(|| spelt(c, a, b)), computed(sign, a, b, c)),
                _ => continue,
            };
            let (Some(day), Some(value)) = (day, value) else { continue };
            let what = if sign == '-' { "a subtraction" } else { "a division" };
            let problem = Problem::new(
                Code::DateAsArithmetic,
                span,
                format!("`{text}` is no date but {what}, which comes to {value}"),
            )
            .help(format!("a date stands in quotes, with its year first: `{day}`"));
            // With the year last, the day and the month could be either way round.
            self.warnings.push(if a > 31 { problem.replacement(day) } else { problem });
        }
    }

    pub(super) fn warn_of_quoted(&mut self, name: &Name, span: Span) {
        let lengths =
            || name.split('-').map(|part| if part.bytes().all(|byte| byte.is_ascii_digit()) { part.len() } else { 0 });
        if name.len() <= 10
            && matches!(lengths().collect::<Vec<_>>()[..], [4, 1..=2, 1..=2])
            && date::parse(name).is_none()
        {
            let numbers: Vec<i32> = name.split('-').filter_map(|part| part.parse().ok()).collect();
            let problem = Problem::new(Code::NotADate, span, format!("`\"{name}\"` is an ordinary name, and no date"));
            self.warnings
                .push(problem.help("the calendar has no such day").suggest(spelt(numbers[0], numbers[1], numbers[2])));
        }
        if let Some(doubt) = self.program.source(span).doubt(span) {
            let message = format!("`{}` {}", shortened(self.program.text(span)), doubt.reason());
            self.warnings.push(Problem::new(Code::GuessedEncoding, span, message).help("save the file as UTF-8"));
        }
    }

    /// A constant in braces that hold no number, in a type that has names.
    pub(super) fn warn_of_constants_among_names(&mut self, set: &ast::Set) {
        let mut suspects = Vec::new();
        set.walk(&mut |operand| {
            if let SetOperandKind::Members(terms) = &operand.kind
                && terms.iter().all(|term| !matches!(term.kind, TermKind::Number(_) | TermKind::Arithmetic(_)))
            {
                suspects.extend(terms.iter().filter_map(|term| {
                    if let TermKind::Name(name) = &term.kind { Some((name, term.span)) } else { None }
                }));
            }
        });
        suspects.retain(|(name, _)| self.constants.has(name));
        for (name, span) in suspects {
            let Some(constant) = self.program.constants.iter().find(|constant| constant.name == *name) else {
                continue;
            };
            let message =
                format!("`{name}` is a constant, so this member is the number {}, among names", constant.value);
            let problem = Problem::new(Code::ConstantAmongNames, span, message)
                .related(constant.span, "the constant is declared here");
            self.warnings.push(
                problem.help(format!("rename the constant; or, for the name, write `\"{name}\"` wherever it stands")),
            );
        }
    }

    /// A variable that stands once, and is nearly another whose values it could share.
    pub(super) fn warn_of_misspelt_variables(&mut self, groups: &Groups<'_, '_>, ids: &[VariableId]) {
        let (vocabulary, speller) = (&self.program.vocabulary, Speller::default());
        let is_alone = |index: usize| groups[index].iter().all(|occurrence| occurrence.span == groups[index][0].span);
        for (index, ((name, _), group)) in
            groups.iter().enumerate().filter(|&(index, (key, _))| key.0.len() > 2 && is_alone(index))
        {
            let is_alike = |other: usize| {
                (other < index || !is_alone(other))
                    && vocabulary.values(ids[other]).overlaps(vocabulary.values(ids[index]))
            };
            let others = groups.keys().enumerate().filter(|&(other, _)| is_alike(other)).map(|(_, (name, _))| &***name);
            if let Some(meant) = speller.slip_for(name, if name.len() < 8 { 1 } else { 2 }, others) {
                let message = format!("`{name}` stands only here, so it may take any value");
                self.warnings
                    .push(Problem::new(Code::MisspeltVariable, group[0].name.span, message).suggest(Some(meant)));
            }
        }
    }

    /// Errors hide warnings, so an error about a date without quotes takes that warning's words.
    pub(super) fn explain_by_slips(&mut self) {
        let dates = || {
            self.warnings.iter().filter(|warning| [Code::DateAsArithmetic, Code::NotADate].contains(&warning.code()))
        };
        for problem in self
            .problems
            .iter_mut()
            .filter(|problem| [Code::UndefinedTerm, Code::OutsideType].contains(&problem.code()))
        {
            let holds = |inner: Span| {
                problem
                    .span()
                    .is_some_and(|own| own.file == inner.file && own.start <= inner.start && inner.end <= own.end)
            };
            if let Some(cause) = dates().find(|warning| warning.span().is_some_and(holds)) {
                *problem = problem.clone().caused_by(cause);
            }
        }
        self.warnings.sort_by_key(|warning| (warning.span(), warning.code().word()));
        self.warnings.dedup_by_key(|warning| (warning.span(), warning.code()));
    }
}

/// The date in quotes, if the calendar has it.
fn spelt(year: i32, month: i32, day: i32) -> Option<String> {
    let text = format!("{year:04}-{month:02}-{day:02}");
    date::parse(&text).map(|_| Value::name(&text).to_string())
}

fn computed(sign: char, first: i32, second: i32, third: i32) -> Option<i32> {
    let operator = if sign == '-' { Operator::Subtract } else { Operator::Divide };
    operator.apply(operator.apply(first, second).ok()?, third).ok()
}
