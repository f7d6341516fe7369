//! The predicates that list types.

use super::{Lowering, Pending};
use crate::limits::MAX_LISTED;
use crate::program::{Atom, Definition, PredicateId, Set, Type, TypeId, VariableId};
use crate::record::Method;
use crate::rules::{Head, Literal, Rule, Sign};
use crate::value::Name;
use crate::write::gringo;

impl Lowering<'_> {
    /// The atom that says that the variable is a member of the type.
    pub(super) fn membership(&mut self, variable: VariableId, of_type: TypeId) -> gringo::Literal {
        let mut undefined = Vec::new();
        let predicate = self.type_predicate(of_type, &mut undefined);
        // A list rather than recursion, because a type may be the last of a long chain.
        while let Some((predicate, of_type)) = undefined.pop() {
            self.define_type(predicate, of_type, &mut undefined);
        }
        gringo::Literal::Atom(Sign::Positive, Atom::over(predicate, &[variable]))
    }

    fn type_predicate(&mut self, of_type: TypeId, undefined: &mut Vec<(PredicateId, TypeId)>) -> PredicateId {
        if let Some(&known) = self.type_predicates.get(&of_type) {
            return known;
        }
        let predicate = match &self.program.vocabulary.types[of_type.index()].name {
            Some(name) => self.program.vocabulary.add_predicate(Name::new(&format!("_is_{name}")), 1),
            None => self.program.helper("set", 1),
        };
        self.type_predicates.insert(of_type, predicate);
        self.columns.add_type(predicate, of_type);
        undefined.push((predicate, of_type));
        predicate
    }

    fn define_type(&mut self, predicate: PredicateId, of_type: TypeId, undefined: &mut Vec<(PredicateId, TypeId)>) {
        let declared = self.program.vocabulary.types[of_type.index()].clone();
        let (mut rules, origin) = (Vec::new(), declared.statement);
        if self.is_best_written_out(&declared) {
            let (head, (body, variables)) = (gringo::Head::Members(predicate, of_type), Default::default());
            return self.pending.push(Pending::Lowered(gringo::Rule { origin, head, body, variables }));
        }
        let mut from_types = |lowering: &mut Self, operands: &[(bool, TypeId)]| {
            let unnamed = lowering.program.vocabulary.add_set(Set::default(), declared.statement);
            let member = [lowering.program.vocabulary.add_variable(None, unnamed, declared.statement)];
            let body = operands.iter().map(|&(inside, operand)| {
                let sign = if inside { Sign::Positive } else { Sign::Not };
                Literal::Atom(sign, Atom::over(lowering.type_predicate(operand, undefined), &member))
            });
            (Head::Atom(Atom::over(predicate, &member)), body.collect())
        };
        match &declared.definition {
            Definition::Union(parts) => rules.extend(parts.iter().map(|&part| from_types(self, &[(true, part)]))),
            Definition::Filter(base, filters) => {
                rules.push(from_types(self, &[&[(true, *base)], &filters[..]].concat()))
            }
            Definition::Builder(term) => {
                rules.push((Head::Atom(Atom { predicate, arguments: vec![term.clone()] }), Vec::new()))
            }
            Definition::Listed => {}
        }
        self.program.record.note(Method::TypeByItsDefinition);
        self.pending.extend(rules.into_iter().map(|(head, body)| Pending::Raw(Rule { origin, head, body })));
    }

    /// Its definition keeps the output as short as the source, unless that means listing far more than the type.
    fn is_best_written_out(&self, declared: &Type) -> bool {
        let vocabulary = &self.program.vocabulary;
        let size = |id: &TypeId| vocabulary.types[id.index()].members.len();
        let work = match &declared.definition {
            Definition::Listed => return true,
            Definition::Union(parts) => parts.iter().map(size).max().unwrap_or(0),
            Definition::Filter(base, filters) => {
                filters.iter().map(|(_, other)| size(other)).fold(size(base), u64::max)
            }
            Definition::Builder(term) => vocabulary.combinations(&term.variables()),
        };
        let affordable = declared.members.len().saturating_mul(100).clamp(100_000, MAX_LISTED);
        declared.members.is_empty() || written_size(&declared.members) <= self.tuning.compact_type || work > affordable
    }
}

fn written_size(set: &Set) -> usize {
    let symbols = set.symbols().iter().map(|symbol| symbol.extent().size as usize);
    let shapes = set.shapes().iter().flat_map(|shape| &shape.arguments).map(written_size);
    set.ranges().len() + symbols.chain(shapes).sum::<usize>()
}
