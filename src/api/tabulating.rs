//! What `report/` needs to lay models out as tables. It is no part of the stable interface.

use super::Program;
use crate::error::Error;
use crate::program::{Atom, PredicateId, Term};
use crate::value::{Name, Value};

/// A predicate, and the name of each argument's type where that is known.
pub type Signature = (Name, Vec<Option<Name>>);

impl Program {
    /// Those of the predicates that `p` or `p/2` pick, or of all. An argument has the type that `input` declares, or
    /// else that of the first variable which stands there.
    #[doc(hidden)]
    pub fn signatures(&self, shown: &[String]) -> Result<Vec<Signature>, Error> {
        let vocabulary = &self.checked.vocabulary;
        let mut types: Vec<Vec<_>> = Vec::new();
        for predicate in &vocabulary.predicates {
            types.push(match &predicate.input {
                Some(input) => input.types.iter().map(|id| vocabulary.types[id.index()].name.clone()).collect(),
                None => vec![None; predicate.arity],
            });
        }
        let mut learn = |atom: &Atom, _| {
            for (known, argument) in types[atom.predicate.index()].iter_mut().zip(&atom.arguments) {
                if let (None, Term::Variable(variable)) = (&known, argument) {
                    known.clone_from(&vocabulary.type_of(*variable).name);
                }
            }
        };
        self.checked.rules.iter().for_each(|rule| rule.head.for_each_derived(&mut learn));
        self.checked.rules.iter().for_each(|rule| rule.for_each_atom(&mut learn));
        let signature = |id: PredicateId| (vocabulary.predicate(id).name.clone(), types[id.index()].clone());
        Ok(self.predicates_named(shown)?.into_iter().map(signature).collect())
    }

    /// Sorts members of one ordered type as it lists them, and other values as models do.
    #[doc(hidden)]
    pub fn sort_as_declared(&self, values: &mut [Value]) {
        let order = &self.checked.vocabulary.order;
        values.sort_unstable();
        if !values.iter().all(|value| order.ranks(value)) {
            return;
        }
        let place = |chain: &[Name], value: &Value| chain.iter().position(|name| Some(&**name) == value.as_name());
        if let Some(chain) =
            order.chains().iter().find(|chain| values.iter().all(|value| place(chain, value).is_some()))
        {
            values.sort_by_cached_key(|value| place(chain, value));
        }
    }
}
