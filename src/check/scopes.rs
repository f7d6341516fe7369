//! Gives each variable of a statement its type, and puts it under what binds it.

use super::occurrences::{Groups, Node, Occurrence, Occurrences, Part, Scope, Scopes};
use super::{Checked, Checker, Entity, Refusal, Role};
use crate::diagnostic::words::recased;
use crate::diagnostic::{Code, Problem, nearest};
use crate::program::{Formula, Quantifier, TypeId, VariableId};
use crate::syntax::ast::Word;
use crate::value::Name;

impl Scopes {
    /// The formula under the scope's named quantifiers.
    pub fn close(&self, scope: Scope, formula: Formula) -> Formula {
        let bound = self.bound.get(&scope).map_or(&[][..], Vec::as_slice);
        // `some` is chosen before `every`, whatever their order in the text.
        [Quantifier::Every, Quantifier::Some].into_iter().fold(formula, |inner, quantifier| {
            let own = bound.iter().filter(|(own, _)| *own == Some(quantifier)).map(|(_, variable)| *variable);
            Formula::quantified(quantifier, own.collect(), inner)
        })
    }

    /// The variables that the braces of this node run over.
    pub fn locals<T>(&self, braces: &T) -> Vec<VariableId> {
        self.bound.get(&Scope::Braces(Node::of(braces))).into_iter().flatten().map(|(_, variable)| *variable).collect()
    }
}

impl Checker {
    /// `untyped` gives the type of a free or a total's variable that has none from the text or an input, where that is allowed.
    pub(super) fn resolve(
        &mut self,
        occurrences: &Occurrences<'_>,
        untyped: Option<&dyn Fn(&Name) -> TypeId>,
    ) -> Checked<()> {
        self.scopes = Scopes::default();
        if occurrences.all.is_empty() {
            return Ok(());
        }
        let (groups, mut ids) = (occurrences.grouped()?, Vec::new());
        for (&(name, scope), group) in &groups {
            let known = match self.written_type(group)? {
                None if matches!(scope, Some(Scope::Braces(_))) => self.shared_type(group, &groups)?,
                None => self.input_type(group)?,
                written => written,
            };
            let (of_type, typed) = match (known, untyped.filter(|_| matches!(scope, None | Some(Scope::Braces(_))))) {
                (Some(known), _) => known,
                (None, Some(type_for)) => (type_for(name), group[0]),
                (None, None) if self.has_gaps => return Err(Refusal(None)),
                (None, None) => return Err(self.untyped(group[0].name, occurrences).into()),
            };
            self.check_strictly(group, typed)?;
            let id = self.program.vocabulary.add_variable(Some(name.clone()), of_type, typed.span);
            for occurrence in group {
                self.scopes.resolved.insert(Node::of(occurrence.name), id);
                let role = if occurrence.span == typed.span { Role::Definition } else { Role::Use };
                self.mention(occurrence.name, role, |_| Entity::Variable(id));
            }
            let quantifier = group.iter().find_map(|occurrence| occurrence.variable.quantifier);
            match scope {
                Some(scope) => self.scopes.bound.entry(scope).or_default().push((quantifier, id)),
                None => self.scopes.fixed.push(id),
            }
            ids.push(id);
        }
        self.warn_of_misspelt_variables(&groups, &ids);
        Ok(())
    }

    /// The type of a total's own variable that has none in those braces: an input's, or its namesake's in others.
    fn shared_type<'a, 'b>(
        &mut self,
        group: &[&'a Occurrence<'b>],
        groups: &Groups<'b, 'a>,
    ) -> Checked<Option<(TypeId, &'a Occurrence<'b>)>> {
        let name = &group[0].name.name;
        let namesakes =
            groups.iter().filter(|((other, scope), _)| *other == name && matches!(scope, Some(Scope::Braces(_))));
        let namesakes: Vec<_> = namesakes.flat_map(|(_, group)| group.iter().copied()).collect();
        let shared = match self.input_type(group)? {
            Some(own) => Some(own),
            None => self
                .written_type(&namesakes)?
                .map_or_else(|| self.input_type(&namesakes), |written| Ok(Some(written)))?,
        };
        Ok(shared.map(|(of_type, typed)| {
            (of_type, group.iter().copied().find(|own| own.span == typed.span).unwrap_or(group[0]))
        }))
    }

    /// The type of the places where it is an input's argument.
    fn input_type<'a, 'b>(&self, group: &[&'a Occurrence<'b>]) -> Checked<Option<(TypeId, &'a Occurrence<'b>)>> {
        let vocabulary = &self.program.vocabulary;
        let mut places = group.iter().filter_map(|&occurrence| {
            let (atom, position) = occurrence.argument_of?;
            let predicate = self.predicates.get(&(atom.predicate.name.clone(), atom.arguments.len()))?;
            Some((vocabulary.predicate(*predicate).input.as_ref()?.types[position], occurrence))
        });
        let first = places.next();
        let Some((first, other)) = first.and_then(|first| Some((first, places.find(|other| other.0 != first.0)?)))
        else {
            return Ok(first);
        };
        let [one, two] = [first.0, other.0].map(|id| vocabulary.types[id.index()].name.as_deref().unwrap_or_default());
        let name = &other.1.name.name;
        Err(Problem::new(
            Code::ConflictingTypes,
            other.1.span,
            format!("the inputs give `{name}` two types, `{one}` and `{two}`"),
        )
        .related(first.1.span, format!("this input takes `{one}`"))
        .help(format!(
            "check the order of the arguments, or write the type that is meant: `{one} {name}` or `{two} {name}`"
        ))
        .into())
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
        let typed = occurrences
            .all
            .iter()
            .filter(|occurrence| occurrence.variable.type_name.is_some() || occurrence.argument_of.is_some());
        let lowercase = recased(name);
        let alike = self.types.names().find(|candidate| candidate.starts_with(&lowercase));
        let elsewhere =
            typed.clone().filter(|other| other.name.name == *name).find_map(|other| other.variable.type_name.as_ref());
        let example = elsewhere.map(|word| &*word.name).or(alike).or(self.types.names().next()).unwrap_or("thing");
        let mut help = format!("put a type before it once in this rule, as in `{example} {name}`");
        if elsewhere.is_some() {
            help = format!(
                "the other `{name}` belongs to its own quantifier: type this one too, as in `{example} {name}`"
            );
        } else if name.len() > 2 {
            help += &format!("; if it names one thing, write `{lowercase}`");
        }
        let problem =
            Problem::new(Code::UntypedVariable, word.span, format!("the variable `{name}` has no type")).help(help);
        problem.suggest(nearest(name, typed.map(|occurrence| &*occurrence.name.name)).filter(|_| elsewhere.is_none()))
    }

    fn check_strictly(&self, group: &[&Occurrence<'_>], typed: &Occurrence<'_>) -> Checked<()> {
        let first = group[0];
        for occurrence in group {
            let (what, help) = match occurrence {
                _ if occurrence.variable.condition.is_some() => {
                    ("a quantifier with `where`", "give the condition a helper predicate")
                }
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
