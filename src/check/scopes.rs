//! Finds what each variable's name in a rule stands for, and its type.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Checked, Checker, Entity, Role};
use crate::diagnostic::words::recased;
use crate::diagnostic::{Code, Problem, nearest};
use crate::program::{Formula, Quantifier, TypeId, VariableId};
use crate::source::Span;
use crate::syntax::ast::{self, Head, Sentence, TermKind, Word};
use crate::value::Name;

/// What a named quantifier can govern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    Head,
    Body,
    /// The `not ( … )` that starts here.
    Not(u32),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Head,
    Bound,
    Counted,
    Body,
}

pub struct Occurrence<'a> {
    pub name: &'a Word,
    variable: &'a ast::Variable,
    span: Span,
    scope: Scope,
    part: Part,
}

/// Every named variable in a statement, in the order of the text.
#[derive(Default)]
pub struct Occurrences<'a> {
    all: Vec<Occurrence<'a>>,
    enclosing: FxHashMap<Scope, Scope>,
}

/// The variables of a statement, by where they are bound.
#[derive(Default)]
pub struct Scopes {
    pub fixed: Vec<VariableId>,
    pub counted: Vec<VariableId>,
    quantified: FxHashMap<Scope, Vec<(Quantifier, VariableId)>>,
}

impl Scopes {
    pub fn close(&self, scope: Scope, formula: Formula) -> Formula {
        under_quantifiers(self.quantified.get(&scope).map_or(&[], Vec::as_slice), formula)
    }
}

/// `some` is chosen before `every`, whatever their order in the text.
pub fn under_quantifiers(variables: &[(Quantifier, VariableId)], formula: Formula) -> Formula {
    [Quantifier::Every, Quantifier::Some].into_iter().fold(formula, |inner, quantifier| {
        let bound = variables.iter().filter(|(own, _)| *own == quantifier).map(|(_, variable)| *variable);
        Formula::quantified(quantifier, bound.collect(), inner)
    })
}

/// The occurrences of each named variable, by its name and the scope that binds it.
type Groups<'a, 'o> = IndexMap<(&'a Name, Option<Scope>), Vec<&'o Occurrence<'a>>, FxBuildHasher>;

impl<'a> Occurrences<'a> {
    pub fn of(head: Option<&'a Head>, body: Option<&'a Sentence>) -> Self {
        let mut found = Self::default();
        match head {
            Some(Head::Sentence(sentence)) => found.sentence(sentence, Scope::Head, Part::Head),
            Some(Head::Maybe(atom)) => found.terms(&atom.arguments, Scope::Head, Part::Head),
            Some(Head::Count(count)) => {
                found.terms([&count.lower], Scope::Head, Part::Bound);
                found.terms(&count.atom.arguments, Scope::Head, Part::Counted);
                found.terms([&count.upper], Scope::Head, Part::Bound);
            }
            None => {}
        }
        if let Some(body) = body {
            found.sentence(body, Scope::Body, Part::Body);
        }
        found
    }

    fn sentence(&mut self, sentence: &'a Sentence, scope: Scope, part: Part) {
        match sentence {
            Sentence::Literal { claim, .. } => self.terms(claim.terms(), scope, part),
            Sentence::And(parts) | Sentence::Or(parts) => {
                parts.iter().for_each(|inner| self.sentence(inner, scope, part))
            }
            Sentence::Not(inner, span) => {
                self.enclosing.insert(Scope::Not(span.start), scope);
                self.sentence(inner, Scope::Not(span.start), part);
            }
        }
    }

    fn terms(&mut self, terms: impl IntoIterator<Item = &'a ast::Term>, scope: Scope, part: Part) {
        for term in terms {
            term.walk(&mut |term| {
                if let TermKind::Variable(variable) = &term.kind
                    && let Some(name) = &variable.name
                {
                    self.all.push(Occurrence { name, variable, span: term.span, scope, part });
                }
            });
        }
    }

    /// The occurrences of each variable, by its name and the scope of its quantifier, if it has one.
    fn grouped(&self) -> Checked<Groups<'a, '_>> {
        let mut quantifiers: FxHashMap<(&Name, Scope), &Occurrence<'_>> = FxHashMap::default();
        let mut somewhere: FxHashMap<&Name, &Occurrence<'_>> = FxHashMap::default();
        for occurrence in self.all.iter().filter(|occurrence| occurrence.variable.quantifier.is_some()) {
            quantifiers.entry((&occurrence.name.name, occurrence.scope)).or_insert(occurrence);
            somewhere.entry(&occurrence.name.name).or_insert(occurrence);
        }
        let mut groups = IndexMap::<_, Vec<_>, FxBuildHasher>::default();
        for occurrence in &self.all {
            let name = &occurrence.name.name;
            let scopes = std::iter::successors(Some(occurrence.scope), |scope| self.enclosing.get(scope).copied());
            let mut binders = scopes.filter_map(|scope| quantifiers.get(&(name, scope)));
            let (binder, outer) = (binders.next(), binders.next());
            if let (None, Some(elsewhere)) = (binder, somewhere.get(name)) {
                return Err(escaped(occurrence, elsewhere).into());
            }
            let own = occurrence.variable.quantifier;
            let clash = outer.or(binder.filter(|binder| own.is_some() && binder.variable.quantifier != own));
            if let Some(other) = clash {
                return Err(Problem::new(
                    Code::VariableOutOfScope,
                    occurrence.span,
                    format!("`{name}` has two quantifiers"),
                )
                .related(other.span, "the other one")
                .help("give each quantifier a variable of its own")
                .into());
            }
            groups.entry((name, binder.map(|binder| binder.scope))).or_default().push(occurrence);
        }
        Ok(groups)
    }
}

fn escaped(occurrence: &Occurrence<'_>, binder: &Occurrence<'_>) -> Problem {
    let (name, word) = (&occurrence.name.name, binder.variable.quantifier.map_or("", Quantifier::word));
    let governed = match binder.scope {
        Scope::Head => "the head",
        Scope::Body => "the body",
        Scope::Not(_) => "the `not ( ... )` around it",
    };
    Problem::new(
        Code::VariableOutOfScope,
        occurrence.name.span,
        format!("`{name}` is used outside the reach of its quantifier"),
    )
    .related(binder.span, format!("this governs only {governed}"))
    .help(format!("remove `{word}` to make `{name}` a variable of the whole rule, or rename one of the two"))
}

impl Checker {
    /// `untyped` gives the type of a variable that has none in the text, where that is allowed.
    pub(super) fn resolve(
        &mut self,
        occurrences: &Occurrences<'_>,
        untyped: Option<&dyn Fn(&Name) -> TypeId>,
    ) -> Checked<Scopes> {
        let mut scopes = Scopes::default();
        if occurrences.all.is_empty() {
            return Ok(scopes);
        }
        self.resolved = FxHashMap::default();
        for ((name, scope), group) in occurrences.grouped()? {
            let (of_type, typed) = match (self.written_type(&group)?, untyped) {
                (Some(written), _) => written,
                (None, Some(type_for)) => (type_for(name), group[0]),
                (None, None) => return Err(self.untyped(group[0].name, occurrences).into()),
            };
            self.check_strictly(&group, typed)?;
            let id = self.program.vocabulary.add_variable(Some(name.clone()), of_type, typed.span);
            for occurrence in &group {
                self.resolved.insert(occurrence.name.span.start, id);
                let role = if occurrence.span == typed.span { Role::Definition } else { Role::Use };
                self.mention(occurrence.name, role, |_| Entity::Variable(id));
            }
            match scope.zip(group.iter().find_map(|occurrence| occurrence.variable.quantifier)) {
                Some((scope, quantifier)) => scopes.quantified.entry(scope).or_default().push((quantifier, id)),
                None if group.iter().all(|occurrence| occurrence.part == Part::Counted) => scopes.counted.push(id),
                None => scopes.fixed.push(id),
            }
        }
        Ok(scopes)
    }

    fn written_type<'a, 'b>(&mut self, group: &[&'a Occurrence<'b>]) -> Checked<Option<(TypeId, &'a Occurrence<'b>)>> {
        let mut first: Option<(TypeId, &Occurrence<'_>, &Word)> = None;
        for &occurrence in group {
            let Some(word) = &occurrence.variable.type_name else { continue };
            let of_type = self.type_named(word)?;
            let (first_type, typed, first_word) = *first.get_or_insert((of_type, occurrence, word));
            if first_type != of_type {
                let name = &occurrence.name.name;
                let message = format!("`{name}` has two types, `{}` and `{}`", first_word.name, word.name);
                return Err(Problem::new(Code::ConflictingTypes, occurrence.span, message)
                    .related(typed.span, "first typed here")
                    .help(format!(
                        "use two variables; or, for what both types share, declare `type both = {} * {}.`",
                        first_word.name, word.name
                    ))
                    .into());
            }
        }
        Ok(first.map(|(of_type, typed, _)| (of_type, typed)))
    }

    fn untyped(&self, word: &Word, occurrences: &Occurrences<'_>) -> Problem {
        let name = &word.name;
        let typed = occurrences.all.iter().filter(|occurrence| occurrence.variable.type_name.is_some());
        let lowercase = recased(name);
        let alike = self.types.names().find(|candidate| candidate.starts_with(&lowercase));
        let example = alike.or(self.types.names().next()).unwrap_or("thing");
        let mut help = format!("put a type before it once in this rule, as in `{example} {name}`");
        if name.len() > 2 {
            help += &format!("; if it names one thing, write `{lowercase}`");
        }
        let problem =
            Problem::new(Code::UntypedVariable, word.span, format!("the variable `{name}` has no type")).help(help);
        problem.suggest(nearest(name, typed.map(|occurrence| &*occurrence.name.name)))
    }

    fn check_strictly(&self, group: &[&Occurrence<'_>], typed: &Occurrence<'_>) -> Checked<()> {
        let first = group[0];
        for occurrence in group {
            let (what, help) = match occurrence {
                _ if occurrence.variable.quantifier.is_some() => {
                    ("a named quantifier", "give the variable to a helper predicate, and quantify that without a name")
                }
                _ if occurrence.part == Part::Bound => {
                    ("a variable in the bound of a count", "use a number or a constant")
                }
                _ if first.part == Part::Body => (
                    "a variable that first stands in the body",
                    "make it an argument of a helper predicate, and use `some` on that",
                ),
                _ if first.span != typed.span => ("a variable typed after its first occurrence", "move the type here"),
                _ if occurrence.variable.type_name.is_some() && occurrence.span != typed.span => {
                    ("typing a variable again", "remove the type here")
                }
                _ => continue,
            };
            self.beyond_specification(occurrence.span, what, help)?;
        }
        Ok(())
    }
}
