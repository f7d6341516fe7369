//! Sets that are built from a term, as in `at(R, C) where R in row, C in column`.

use rustc_hash::FxHashMap;

use super::occurrences::Node;
use super::terms::{Place, Within};
use super::{Checked, Checker, Entity, Role};
use crate::diagnostic::words::shortened;
use crate::diagnostic::{Code, Problem};
use crate::limits::{MAX_LISTED, MAX_MEMBER_DEPTH, MAX_MEMBER_SIZE};
use crate::program::{Definition, Linear, Operator, Set, Term, TypeId, VariableId};
use crate::source::Span;
use crate::syntax::ast::{self, SetOperand, SetOperandKind, SetOperator, TermKind, Word};
use crate::value::{Extent, Name, Value};

/// An operand with the operator before it. The first has none.
pub type Item<'a> = (Option<SetOperator>, &'a SetOperand);

impl Checker {
    pub(super) fn builder(&mut self, group: &[Item<'_>], statement: Span) -> Checked<TypeId> {
        let written = as_term(group.iter().copied(), true)?;
        self.bind(&written, &group[group.len() - 1].1.bindings)?;
        let term = self.term(&written, &mut Place::new(Within::Builder))?;
        let extent = self.extent(&term);
        if extent.depth > MAX_MEMBER_DEPTH || extent.size > MAX_MEMBER_SIZE {
            let help = format!(
                "a member may be nested {MAX_MEMBER_DEPTH} deep, and be made of {MAX_MEMBER_SIZE} names and numbers"
            );
            return Err(Problem::new(Code::TooDeep, written.span, "the members of this set are too large")
                .help(help)
                .into());
        }
        let members = self.exact_image(&term, written.span)?;
        Ok(self.derived(members, Definition::Builder(term), statement))
    }

    /// Matches the term's variables with those after `where`.
    fn bind(&mut self, term: &ast::Term, bindings: &[(Word, Word)]) -> Checked<()> {
        let mut listed: FxHashMap<&Name, (VariableId, &Word)> = FxHashMap::default();
        for (variable, type_name) in bindings {
            let of_type = self.type_named(type_name)?;
            let id = self.program.vocabulary.add_variable(Some(variable.name.clone()), of_type, variable.span);
            self.mention(variable, Role::Definition, |_| Entity::Variable(id));
            if listed.insert(&variable.name, (id, type_name)).is_some() {
                let message = format!("`{}` is listed twice after `where`", variable.name);
                return Err(Problem::new(Code::MalformedSet, variable.span, message).help("remove one").into());
            }
        }
        let mut occurrences = Vec::new();
        term.walk(&mut |term| {
            if let TermKind::Variable(variable) = &term.kind {
                occurrences.extend(variable.name.as_ref().map(|name| (name, &variable.type_name)));
            }
        });
        self.scopes = Default::default();
        for (word, written_type) in &occurrences {
            let name = &word.name;
            let Some(&(id, listed_type)) = listed.get(name) else {
                let problem = Problem::new(
                    Code::UntypedVariable,
                    word.span,
                    format!("the variable `{name}` is not listed after `where`"),
                );
                return Err(problem.help(format!("add `, {name} in` and its type")).into());
            };
            if let Some(written) = written_type {
                self.mention(written, Role::Use, Entity::Type);
                if written.name != listed_type.name {
                    let message = format!("`{name}` has two types, `{}` and `{}`", written.name, listed_type.name);
                    return Err(Problem::new(Code::ConflictingTypes, written.span, message)
                        .help("remove this one")
                        .into());
                }
            }
            self.scopes.resolved.insert(Node::of(*word), id);
            self.mention(word, Role::Use, |_| Entity::Variable(id));
        }
        occurrences.iter().for_each(|(word, _)| _ = listed.remove(&word.name));
        match bindings.iter().find(|(variable, _)| listed.contains_key(&variable.name)) {
            Some((idle, _)) => Err(Problem::new(
                Code::MalformedSet,
                idle.span,
                format!("`{}` does not occur before `where`", idle.name),
            )
            .help("use it in the term, or remove it here")
            .into()),
            None => Ok(()),
        }
    }

    fn extent(&self, term: &Term) -> Extent {
        match term {
            Term::Value(value) => value.extent(),
            Term::Variable(variable) => self.program.vocabulary.values(*variable).extent(),
            Term::Function(_, arguments) => Extent::around(arguments.iter().map(|argument| self.extent(argument))),
            Term::Arithmetic(..) | Term::Shifted(..) => Extent::LEAF,
        }
    }

    /// The values of a term. Only repeated variables and arithmetic other than a shift need listing.
    fn exact_image(&self, term: &Term, span: Span) -> Checked<Set> {
        let vocabulary = &self.program.vocabulary;
        let variables = term.variables();
        if let Term::Function(name, arguments) = term
            && arguments.iter().map(|argument| argument.variables().len()).sum::<usize>() == variables.len()
        {
            let images = arguments.iter().map(|argument| self.exact_image(argument, span)).collect::<Checked<_>>()?;
            return Ok(Set::applied(name.clone(), images));
        }
        if variables.is_empty() || matches!(term.linear(), Some(Linear { factor: 1 | -1, .. })) {
            return Ok(vocabulary.image(term));
        }
        if vocabulary.combinations(&variables) > MAX_LISTED {
            let message =
                format!("`{}` would have to be worked out for too many values", shortened(self.program.text(span)));
            let help = format!("the limit is {MAX_LISTED}; narrow the types of its variables");
            return Err(Problem::new(Code::TypeTooWide, span, message).help(help).into());
        }
        let positions: FxHashMap<VariableId, usize> = variables.iter().copied().zip(0..).collect();
        let sets: Vec<&Set> = variables.iter().map(|&variable| vocabulary.values(variable)).collect();
        let mut members: Vec<Value> = Vec::new();
        Set::for_each_combination(&sets, |values| {
            members.extend(term.evaluate(&|variable| values.get(positions[&variable])));
            true
        });
        Ok(Set::of(members))
    }
}

pub fn items(set: &ast::Set) -> impl Iterator<Item = Item<'_>> {
    std::iter::once((None, &set.first)).chain(set.rest.iter().map(|(operator, operand)| (Some(*operator), operand)))
}

/// Reads operands as the arithmetic before a `where`. Only the outermost may carry that `where`.
fn as_term<'a>(items: impl Iterator<Item = Item<'a>>, outermost: bool) -> Checked<ast::Term> {
    let not_a_term = |span: Span| {
        Problem::new(Code::MalformedSet, span, "a term is needed before `where`")
            .help("write it without braces, as in `f(X) where X in t`")
    };
    let mut terms = Vec::new();
    for (symbol, operand) in items {
        let term = match &operand.kind {
            _ if !outermost && !operand.bindings.is_empty() => return Err(not_a_term(operand.span).into()),
            SetOperandKind::Term(term) => term.clone(),
            SetOperandKind::Group { negated, set } => {
                let inner = ast::Term { span: operand.span, ..as_term(self::items(set), false)? };
                if *negated { inner.signed(true, operand.span) } else { inner }
            }
            SetOperandKind::Members(_)
            | SetOperandKind::Ordered(_)
            | SetOperandKind::Range(..)
            | SetOperandKind::Column(_) => return Err(not_a_term(operand.span).into()),
        };
        match symbol.filter(|_| !terms.is_empty()) {
            Some(symbol) => terms.push((symbol.operator.ok_or_else(|| not_a_term(symbol.span))?, term)),
            None => terms.push((Operator::Add, term)),
        }
    }
    let (_, first) = terms.remove(0);
    Ok(ast::Term::with_precedence(first, terms))
}
