//! Set expressions: groups their operands, and works out their members without listing ranges.

use rustc_hash::FxHashMap;

use super::terms::Place;
use super::{Checked, Checker, Entity, Role};
use crate::diagnostic::words::shortened;
use crate::diagnostic::{Code, Problem};
use crate::limits::{MAX_LISTED, MAX_MEMBER_DEPTH, MAX_MEMBER_SIZE};
use crate::program::{Definition, Linear, Operator, Set, Term, Type, TypeId, VariableId};
use crate::source::Span;
use crate::syntax::ast::{self, SetOperand, SetOperandKind, SetOperator, TermKind, Word};
use crate::value::{Extent, Name, Value};

/// An operand with the operator before it. The first has none.
type Item<'a> = (Option<SetOperator>, &'a SetOperand);

impl Checker {
    pub(super) fn type_declaration(&mut self, name: &Word, set: &ast::Set, statement: Span) -> Checked<TypeId> {
        let known = self.program.vocabulary.types.len();
        let id = self.set(set, statement)?;
        let types = &mut self.program.vocabulary.types;
        if let Some(new) = types[known..].last_mut().and_then(std::sync::Arc::get_mut) {
            new.name = Some(name.name.clone());
            return Ok(id);
        }
        let alias = Type {
            name: Some(name.name.clone()),
            statement,
            members: self.members(id).clone(),
            definition: Definition::Union(vec![id]),
            is_unlisted: false,
        };
        Ok(self.program.vocabulary.add_type(alias))
    }

    fn members(&self, id: TypeId) -> &Set {
        &self.program.vocabulary.types[id.index()].members
    }

    fn derived(&mut self, members: Set, definition: Definition, statement: Span) -> TypeId {
        self.program.vocabulary.add_type(Type { name: None, statement, members, definition, is_unlisted: false })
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
            SetOperandKind::Members(_) | SetOperandKind::Range(..) => Ok(false),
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
                TermKind::Name(name) => Ok(!self.types.has(name)),
                kind => Ok(!matches!(kind, TermKind::Function(_))),
            },
        }
    }

    fn set_operand(&mut self, operand: &SetOperand, statement: Span) -> Checked<TypeId> {
        let members = match &operand.kind {
            SetOperandKind::Members(terms) => {
                let values =
                    terms.iter().map(|term| self.term(term, &mut Place::Declaration)).collect::<Checked<Vec<_>>>()?;
                Set::of(values.iter().filter_map(Term::value).cloned())
            }
            SetOperandKind::Range(low, high) => Set::range(
                self.ground_integer(low, Place::Declaration)?,
                self.ground_integer(high, Place::Declaration)?,
            ),
            SetOperandKind::Group { negated: false, set } => return self.set(set, statement),
            SetOperandKind::Term(ast::Term { kind: TermKind::Name(name), span }) => {
                return self.type_named(&Word { name: name.clone(), span: *span });
            }
            _ => {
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

    fn builder(&mut self, group: &[Item<'_>], statement: Span) -> Checked<TypeId> {
        let written = as_term(group.iter().copied(), true)?;
        self.bind(&written, &group[group.len() - 1].1.bindings)?;
        let term = self.term(&written, &mut Place::Unquantified("a declaration"))?;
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
        self.resolved = FxHashMap::default();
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
            self.resolved.insert(word.span.start, id);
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

fn items(set: &ast::Set) -> impl Iterator<Item = Item<'_>> {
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
            _ => return Err(not_a_term(operand.span).into()),
        };
        match symbol.filter(|_| !terms.is_empty()) {
            Some(symbol) => terms.push((symbol.operator.ok_or_else(|| not_a_term(symbol.span))?, term)),
            None => terms.push((Operator::Add, term)),
        }
    }
    let (_, first) = terms.remove(0);
    Ok(ast::Term::with_precedence(first, terms))
}
