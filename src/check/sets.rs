//! Set expressions: groups their operands, and works out their members without listing ranges.

use super::builders::{Item, items};
use super::terms::{Place, Within};
use super::{Checked, Checker, Refusal};
use crate::date;
use crate::diagnostic::words::shortened;
use crate::diagnostic::{Code, Problem};
use crate::limits::MAX_LISTED;
use crate::program::{Definition, Operator, Set, Type, TypeId};
use crate::source::Span;
use crate::syntax::ast::{self, SetOperand, SetOperandKind, TermKind, Word};
use crate::value::Value;

impl Checker {
    pub(super) fn type_declaration(&mut self, name: &Word, set: &ast::Set, statement: Span) -> Checked<TypeId> {
        let known = self.program.vocabulary.types.len();
        let id = self.set(set, statement)?;
        if self.members(id).bounds().names {
            self.warn_of_constants_among_names(set);
        }
        let types = &mut self.program.vocabulary.types;
        if let Some(new) = types[known..].last_mut().and_then(std::sync::Arc::get_mut).filter(|new| new.name.is_none())
        {
            new.name = Some(name.name.clone());
            return Ok(id);
        }
        let alias = Type {
            name: Some(name.name.clone()),
            statement,
            members: self.members(id).clone(),
            definition: Definition::Union(vec![id]),
            is_unlisted: self.program.vocabulary.types[id.index()].is_unlisted,
        };
        Ok(self.program.vocabulary.add_type(alias))
    }

    fn members(&self, id: TypeId) -> &Set {
        &self.program.vocabulary.types[id.index()].members
    }

    pub(super) fn derived(&mut self, members: Set, definition: Definition, statement: Span) -> TypeId {
        let vocabulary = &mut self.program.vocabulary;
        let is_unlisted = |id: &TypeId| vocabulary.types[id.index()].is_unlisted;
        let is_unlisted = members.len() > MAX_LISTED
            && match &definition {
                Definition::Listed => false,
                Definition::Union(parts) => parts.iter().any(is_unlisted),
                Definition::Filter(base, _) => is_unlisted(base),
                Definition::Builder(term) => {
                    term.variables().into_iter().any(|variable| vocabulary.type_of(variable).is_unlisted)
                }
            };
        vocabulary.add_type(Type { name: None, statement, members, definition, is_unlisted })
    }

    /// The result is the newest type, unless the expression is just the name of an old one.
    fn set(&mut self, set: &ast::Set, statement: Span) -> Checked<TypeId> {
        let items: Vec<Item<'_>> = items(set).collect();
        let mut summands: Vec<(TypeId, Vec<(bool, TypeId)>)> = Vec::new();
        for group in self.grouped(&items)? {
            let (operator, last) = (group[0].0, group[group.len() - 1].1);
            let operand = if last.bindings.is_empty() {
                self.set_operand(last, statement)?
            } else {
                self.builder(group, statement)?
            };
            match (operator.map(|symbol| (symbol.operator, symbol.span)), summands.last_mut()) {
                (Some((Some(Operator::Multiply), _)), Some((_, filters))) => filters.push((true, operand)),
                (Some((Some(Operator::Divide) | None, _)), Some((_, filters))) => filters.push((false, operand)),
                (Some((Some(other @ (Operator::Subtract | Operator::Remainder)), span)), _) => {
                    return Err(Problem::new(Code::MalformedSet, span, format!("sets have no `{}`", other.symbol()))
                        .help("`+` is union, `*` is intersection, and `\\` is difference")
                        .replacement("\\")
                        .into());
                }
                _ => summands.push((operand, Vec::new())),
            }
        }
        let summands: Vec<TypeId> =
            summands.into_iter().map(|(base, filters)| self.filtered(base, filters, statement)).collect();
        if let [only] = summands[..] {
            return Ok(only);
        }
        let members = Set::union(summands.iter().map(|&summand| self.members(summand)));
        Ok(self.derived(members, Definition::Union(summands), statement))
    }

    fn filtered(&mut self, base: TypeId, filters: Vec<(bool, TypeId)>, statement: Span) -> TypeId {
        if filters.is_empty() {
            return base;
        }
        let sets =
            |wanted: bool| filters.iter().filter(move |(inside, _)| *inside == wanted).map(|(_, id)| self.members(*id));
        let shared = sets(true).fold(self.members(base).clone(), |kept, set| kept.intersection(set));
        let members = shared.difference(&Set::union(sets(false)));
        self.derived(members, Definition::Filter(base, filters), statement)
    }

    /// Cuts the items into operands. The term before a `where` reaches back over all that is not a set.
    fn grouped<'i, 'a>(&self, items: &'i [Item<'a>]) -> Checked<Vec<&'i [Item<'a>]>> {
        let mut groups = Vec::new();
        let mut end = items.len();
        while end > 0 {
            let mut start = end - 1;
            let last = items[start].1;
            let computes = !last.bindings.is_empty() && self.is_arithmetic(last)?;
            while computes
                && items[start].0.is_some_and(|symbol| symbol.operator.is_some())
                && items[start - 1].1.bindings.is_empty()
                && self.is_arithmetic(items[start - 1].1)?
            {
                start -= 1;
            }
            groups.push(&items[start..end]);
            end = start;
        }
        groups.reverse();
        Ok(groups)
    }

    fn is_arithmetic(&self, operand: &SetOperand) -> Checked<bool> {
        match &operand.kind {
            SetOperandKind::Members(_)
            | SetOperandKind::Ordered(_)
            | SetOperandKind::Range(..)
            | SetOperandKind::Column(_) => Ok(false),
            SetOperandKind::Group { set, .. } => items(set)
                .try_fold(true, |all, (_, inner)| Ok(all && inner.bindings.is_empty() && self.is_arithmetic(inner)?)),
            SetOperandKind::Term(term) => match &term.kind {
                TermKind::Name(name) if self.types.has(name) && self.constants.has(name) => Err(Problem::new(
                    Code::MalformedSet,
                    term.span,
                    format!("`{name}` could be the type or the constant here"),
                )
                .help("rename one of them")
                .into()),
                TermKind::Name(name) => Ok(!self.is_type(name)),
                TermKind::Function(_) | TermKind::Quoted(_) => Ok(false),
                TermKind::Number(_)
                | TermKind::Variable(_)
                | TermKind::Arithmetic(_)
                | TermKind::Shifted(..)
                | TermKind::Total(_) => Ok(true),
            },
        }
    }

    fn set_operand(&mut self, operand: &SetOperand, statement: Span) -> Checked<TypeId> {
        let members = match &operand.kind {
            SetOperandKind::Members(terms) => Set::of(self.values(terms)?),
            SetOperandKind::Ordered(terms) => self.ordered(terms, operand.span)?,
            SetOperandKind::Range(low, high) => self.range(low, high)?,
            SetOperandKind::Column(columns) => self.column_values(columns)?,
            SetOperandKind::Group { negated: false, set } => return self.set(set, statement),
            SetOperandKind::Term(ast::Term { kind: TermKind::Name(name), span }) => {
                return self.type_named(&Word { name: name.clone(), span: *span });
            }
            SetOperandKind::Group { .. } | SetOperandKind::Term(_) => {
                let text = shortened(self.program.text(operand.span));
                return Err(Problem::new(Code::MalformedSet, operand.span, format!("`{text}` is not a set"))
                    .help(format!(
                        "put members in braces, as in `{{{text}}}`, or give variables their types with `where`"
                    ))
                    .into());
            }
        };
        Ok(self.program.vocabulary.add_set(members, statement))
    }

    fn values(&mut self, terms: &[ast::Term]) -> Checked<Vec<Value>> {
        let place = &mut Place::new(Within::Declaration);
        terms.iter().map(|term| self.term(term, place)?.value().cloned().ok_or(Refusal(None))).collect()
    }

    fn ordered(&mut self, terms: &[ast::Term], span: Span) -> Checked<Set> {
        self.addition(span, "an ordered type")?;
        let (values, mut names) = (self.values(terms)?, indexmap::IndexSet::new());
        for (value, term) in values.iter().zip(terms) {
            let (fault, help) = match value {
                Value::Name(name) if date::parse(name).is_some() => {
                    ("is a date", "dates have their order already; separate them with `,`")
                }
                Value::Name(name) if names.insert(name.clone()) => continue,
                Value::Name(_) => ("stands twice in this order", "remove one"),
                Value::Integer(_) => {
                    ("is a number", "only names can be put in order; a constant's name is a name again in quotes")
                }
                Value::Function(_) => ("is a functional term", "only names can be put in order"),
            };
            let message = format!("`{}` {fault}", shortened(self.program.text(term.span)));
            return Err(Problem::new(Code::MalformedSet, term.span, message).help(help).into());
        }
        std::sync::Arc::make_mut(&mut self.program.vocabulary.order).add(names.into_iter().collect()).map_err(
            |(before, after)| {
                let (before, after) = (Value::Name(before), Value::Name(after));
                Problem::new(
                    Code::ConflictingOrders,
                    span,
                    format!("`{before}` comes before `{after}` here, and after it in an earlier type"),
                )
                .help("two names have one order wherever they stand; rename them in one of the types")
            },
        )?;
        Ok(Set::of(values))
    }

    fn range(&mut self, low: &ast::Term, high: &ast::Term) -> Checked<Set> {
        if ![low, high].iter().any(|end| matches!(end.kind, TermKind::Quoted(_) | TermKind::Shifted(..))) {
            return Ok(Set::range(self.ground_integer(low)?, self.ground_integer(high)?));
        }
        let mut day = |end: &ast::Term| -> Checked<_> {
            self.side(end, &mut Place::new(Within::Declaration))?.value().and_then(date::of).ok_or_else(|| {
                let message = format!("`{}` is no date", shortened(self.program.text(end.span)));
                let help = "a range runs between two integers, or two dates: `{\"2026-03-01\"..\"2026-03-14\"}`";
                Problem::new(Code::UndefinedTerm, end.span, message).help(help).into()
            })
        };
        Ok(Set::of(date::range(day(low)?, day(high)?)))
    }
}
