//! Whole statements.

use pest::iterators::Pairs;

use super::terms::{into_atom, variable};
use super::{Builder, Built, Node, inside_quotes, number, unescaped};
use crate::diagnostic::{Code, Problem};
use crate::source::Span;
use crate::syntax::Rule;
use crate::syntax::ast::{
    Claim, Column, Columns, Count, DateOrder, Description, Head, Input, Measure, Phrase, Relation, Sentence,
    StatementKind, Table, Tail, Term, TermKind, Test, Total, Word,
};
use crate::syntax::habits::capitalised;
use crate::syntax::lexer::{Kind, Lexer};

impl Builder<'_> {
    pub fn statement(&mut self, node: Node<'_>) -> Built<StatementKind> {
        let form = node.as_rule();
        let parts = &mut node.into_inner();
        let first = self.next(parts)?;
        Ok(match form {
            Rule::rule => StatementKind::Rule(self.head(first, parts)?, self.tail(parts)?),
            Rule::requirement => {
                StatementKind::Rule(Head::Require(self.sentence(self.next(parts)?)?), self.tail(parts)?)
            }
            Rule::objective => StatementKind::Objective {
                maximizes: first.as_rule() == Rule::maximize_keyword,
                term: Box::new(self.term(self.next(parts)?)?),
            },
            Rule::include => StatementKind::Include(Box::new(self.text(&self.next(parts)?)?)),
            Rule::table => StatementKind::Table(Box::new(Table {
                name: self.word(self.next(parts)?)?,
                path: self.text(&self.next(parts)?)?,
                sheet: parts.nth(1).map(|sheet| self.text(&sheet)).transpose()?,
            })),
            Rule::input => StatementKind::Input(Box::new(self.input(parts)?)),
            Rule::test => StatementKind::Test(Box::new(self.test(parts)?)),
            Rule::description => StatementKind::Description(Box::new(self.description(parts)?)),
            _ => self.declaration(form, parts)?,
        })
    }

    fn declaration(&mut self, form: Rule, parts: &mut Pairs<'_, Rule>) -> Built<StatementKind> {
        let name = self.next(parts)?;
        if name.as_rule() == Rule::variable {
            return Err(capitalised(name.as_str(), self.span(&name)));
        }
        let (name, value) = (self.word(name)?, self.next(parts)?);
        Ok(match form {
            Rule::constant_declaration => StatementKind::Constant(name, Some(Box::new(self.term(value)?))),
            _ => StatementKind::Type(name, Some(Box::new(self.set(value)?))),
        })
    }

    fn head(&mut self, first: Node<'_>, parts: &mut Pairs<'_, Rule>) -> Built<Head> {
        if first.as_rule() == Rule::maybe {
            let chosen = self.next(parts)?;
            let span = self.tight_span(&chosen);
            return match self.sentence(chosen)? {
                Sentence::Literal { negated: false, claim: Claim::Atom(atom), .. } => Ok(Head::Maybe(atom)),
                _ => Err(Problem::new(Code::Syntax, span, "`maybe` takes a single atom")
                    .help("give each atom that may hold a `maybe` statement of its own")),
            };
        }
        let sentence = self.sentence(first)?;
        let is_count =
            |kind: &TermKind| matches!(kind, TermKind::Total(total) if matches!(total.measure, Measure::Count(_)));
        let counts =
            |claim: &Claim| matches!(claim, Claim::Comparison(_)) && claim.terms().any(|term| term.has(is_count));
        Ok(match sentence {
            Sentence::Literal { .. } | Sentence::Chain(..) if sentence.has(&counts) => {
                cardinality(&sentence).map_or(Head::Require(sentence), |count| Head::Count(Box::new(count)))
            }
            _ => Head::Sentence(sentence),
        })
    }

    fn tail(&mut self, parts: &mut Pairs<'_, Rule>) -> Built<Option<Box<Tail>>> {
        let mut tail = Tail { body: None, for_every: Vec::new() };
        for part in parts.filter(|part| part.as_rule() != Rule::if_keyword) {
            if part.as_rule() == Rule::sentence {
                tail.body = Some(self.sentence(part)?);
                continue;
            }
            for typed in part.into_inner().skip(2) {
                let words = &mut typed.into_inner();
                let (type_name, name) = (self.word(self.next(words)?)?, self.word(self.next(words)?)?);
                let span = type_name.span.to(name.span);
                tail.for_every.push(variable(Some(type_name), name, span));
            }
        }
        Ok((tail.body.is_some() || !tail.for_every.is_empty()).then(|| Box::new(tail)))
    }

    fn input(&mut self, parts: &mut Pairs<'_, Rule>) -> Built<Input> {
        let mut input = Input { predicate: self.word(self.next(parts)?)?, types: Vec::new(), columns: None };
        for part in parts {
            match part.as_rule() {
                Rule::name => input.types.push(self.word(part)?),
                Rule::columns => input.columns = Some(self.columns(part)?),
                _ => _ = self.closer(&part)?,
            }
        }
        Ok(input)
    }

    pub(super) fn columns(&mut self, node: Node<'_>) -> Built<Columns> {
        let mut parts = node.into_inner();
        let table = self.word(self.next(&mut parts)?)?;
        let (mut columns, mut span) = (Vec::new(), table.span);
        for part in parts {
            match part.as_rule() {
                Rule::column => columns.push(self.column(part)?),
                _ => span = span.to(self.closer(&part)?),
            }
        }
        Ok(Columns { table, columns, span })
    }

    fn column(&mut self, node: Node<'_>) -> Built<Column> {
        let mut parts = node.into_inner();
        let name = self.text(&self.next(&mut parts)?)?;
        let mut column = Column::new(name.text, name.span);
        for option in parts {
            let (span, last) = (self.tight_span(&option), option.clone().into_inner().last().unwrap_or(option.clone()));
            let is_repeated = match option.as_rule() {
                Rule::split => column.split.replace(self.text(&last)?.text).is_some(),
                Rule::scale => column.scale.replace(number(last.as_str(), self.closer(&last)?)?).is_some(),
                Rule::date_order => {
                    let is_day = option.as_str().starts_with("day");
                    column.order.replace(if is_day { DateOrder::DayFirst } else { DateOrder::MonthFirst }).is_some()
                }
                _ => std::mem::replace(&mut column.optional, true),
            };
            if is_repeated {
                let problem = Problem::new(Code::BadColumnOption, span, "this column has such an option already");
                return Err(problem.help("remove one of the two"));
            }
        }
        Ok(column)
    }

    fn test(&mut self, parts: &mut Pairs<'_, Rule>) -> Built<Test> {
        let name = self.text(&self.next(parts)?)?;
        let mut test = Test { name, with: Vec::new(), without: Vec::new(), expected: None };
        for part in parts {
            match part.as_rule() {
                Rule::change => {
                    let mut atoms = part.into_inner();
                    let adds = self.next(&mut atoms)?.as_rule() == Rule::with_keyword;
                    for atom in atoms {
                        if adds { &mut test.with } else { &mut test.without }.push(into_atom(self.term(atom)?)?);
                    }
                }
                Rule::sentence => test.expected = Some(self.sentence(part)?),
                _ => _ = self.closer(&part)?,
            }
        }
        Ok(test)
    }

    fn description(&mut self, parts: &mut Pairs<'_, Rule>) -> Built<Description> {
        let atom = into_atom(self.term(self.next(parts)?)?)?;
        self.next(parts)?;
        let words = self.phrases(&self.next(parts)?)?;
        Ok(Description { atom, words, condition: parts.nth(1).map(|condition| self.sentence(condition)).transpose()? })
    }

    /// Braces around anything but a variable are text.
    fn phrases(&mut self, node: &Node<'_>) -> Built<Vec<Phrase>> {
        let span = self.closer(node)?;
        let (text, start) = (inside_quotes(node), span.start as usize + 1);
        let (mut phrases, mut taken) = (Vec::new(), 0);
        for (open, _) in text.match_indices('{').filter(|(open, _)| text[open + 1..].starts_with(char::is_uppercase)) {
            let token = Lexer::new(text, open + 1..text.len()).next();
            if let Some(name) = token.filter(|name| name.kind == Kind::Variable && text[name.end()..].starts_with('}'))
            {
                let place = Span::new(span.file, start + name.start..start + name.end());
                phrases.push(Phrase::Text(unescaped(&text[taken..open], span)?));
                phrases.push(Phrase::Value(variable(
                    None,
                    Word { name: self.names.intern(name.text), span: place },
                    place,
                )));
                taken = name.end() + 1;
            }
        }
        phrases.push(Phrase::Text(unescaped(&text[taken..], span)?));
        Ok(phrases)
    }
}

/// The sentence as `L <= |{atom}| <= U`, if it has just that form.
fn cardinality(sentence: &Sentence) -> Option<Count> {
    fn at_most(link: &Sentence) -> Option<(&Term, &Term)> {
        let Sentence::Literal { claim: Claim::Comparison(sides), .. } = link else { return None };
        (sides.1 == Relation::AtMost).then_some((&sides.0, &sides.2))
    }
    let Sentence::Chain(links, span) = sentence else { return None };
    let Sentence::And(links) = &**links else { return None };
    let [first, second] = &links[..] else { return None };
    let ((lower, middle), (_, upper)) = (at_most(first)?, at_most(second)?);
    let TermKind::Total(total) = &middle.kind else { return None };
    let Total { measure: Measure::Count(atom), condition: None } = &**total else { return None };
    (!lower.has_total() && !upper.has_total()).then(|| Count {
        lower: lower.clone(),
        atom: atom.clone(),
        upper: upper.clone(),
        span: *span,
    })
}
