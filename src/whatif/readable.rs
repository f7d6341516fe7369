//! The atoms that are worth adding. One that nothing reads is in no minimal answer.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::Error;
use crate::program::{Atom, Formula, Head, PredicateId, Program, Set, Term, VariableId, Vocabulary};
use crate::value::Value;
use crate::watch::Ticker;

/// The most atoms of one predicate that are tried.
pub const MOST_ADDED: u64 = 2_000_000;

pub type Rows = FxHashSet<Vec<Value>>;

/// The places where the rules and the goal read each predicate.
pub struct Readers<'a> {
    vocabulary: &'a Vocabulary,
    atoms: FxHashMap<PredicateId, Vec<&'a Atom>>,
}

impl<'a> Readers<'a> {
    pub fn new(program: &'a Program, goal: &'a Formula) -> Self {
        let mut atoms = FxHashMap::<_, Vec<_>>::default();
        let mut note = |atom: &'a Atom| atoms.entry(atom.predicate).or_default().push(atom);
        let mut sentences = vec![goal];
        for rule in &program.rules {
            sentences.push(&rule.body);
            match &rule.head {
                Head::Maybe(..) => {}
                Head::Sentence(head) if head.only_derives() => {}
                // A fact that meets one alternative takes the reason from the others.
                Head::Sentence(head) | Head::Require(head) => sentences.push(head),
                Head::Count(count) => note(&count.atom),
            }
        }
        for sentence in sentences {
            sentence.for_each_atom(&mut |atom, _| note(atom));
        }
        Self { vocabulary: &program.vocabulary, atoms }
    }

    /// Those atoms of a predicate that may be added, facts among them. Nothing if they cannot be listed.
    pub fn addable(&self, predicate: PredicateId, ticker: &mut Ticker<'_>) -> Result<Option<Rows>, Error> {
        let Some(input) = &self.vocabulary.predicate(predicate).input else {
            return self.read(predicate, None, MOST_ADDED, ticker);
        };
        let types = || input.types.iter().map(|id| &self.vocabulary.types[id.index()]);
        if types().any(|column| column.is_unlisted && column.members.len() > MOST_ADDED) {
            return Ok(None);
        }
        let columns: Vec<_> = types().map(|column| &column.members).collect();
        let all = combinations(&columns);
        match self.read(predicate, Some(&columns), all.min(MOST_ADDED), ticker)? {
            None if all <= MOST_ADDED => {
                let mut rows = Rows::default();
                for_each(&columns, ticker, |row| _ = rows.insert(row.to_vec()))?;
                Ok(Some(rows))
            }
            read => Ok(read),
        }
    }

    /// The instances of the atoms that are read, as far as they fit the columns. Nothing if there are over `most`.
    fn read(
        &self,
        predicate: PredicateId,
        columns: Option<&[&Set]>,
        most: u64,
        ticker: &mut Ticker<'_>,
    ) -> Result<Option<Rows>, Error> {
        let (mut rows, mut seen) = (Rows::default(), FxHashSet::default());
        let fits = |row: &Vec<Value>| columns.into_iter().flatten().zip(row).all(|(set, value)| set.contains(value));
        for atom in self.atoms.get(&predicate).into_iter().flatten() {
            let variables = atom.variables();
            let position = |variable| variables.iter().position(|&own| own == variable).unwrap_or_default();
            let numbered = |term: &Term| term.substituted(&|id| Term::Variable(VariableId::new(position(id))));
            let terms: Vec<_> = atom.arguments.iter().map(numbered).collect();
            let types: Vec<_> = variables.iter().map(|&id| self.vocabulary.variable(id).of_type).collect();
            if !seen.insert((terms.clone(), types)) {
                continue;
            }
            let mut values: Vec<_> = variables.iter().map(|&id| self.vocabulary.values(id).clone()).collect();
            for (term, column) in terms.iter().zip(columns.into_iter().flatten()) {
                term.preimage(column, &mut |id, set| values[id.index()] = values[id.index()].intersection(&set));
            }
            let values: Vec<_> = values.iter().collect();
            if combinations(&values) > most {
                return Ok(None);
            }
            for_each(&values, ticker, |values| {
                let row = terms.iter().map(|term| term.evaluate(&|id| values.get(id.index())).ok());
                rows.extend(row.collect::<Option<_>>().filter(fits));
            })?;
            if rows.len() as u64 > most {
                return Ok(None);
            }
        }
        Ok(Some(rows))
    }
}

fn combinations(sets: &[&Set]) -> u64 {
    sets.iter().fold(1, |product, set| product.saturating_mul(set.len()))
}

fn for_each(sets: &[&Set], ticker: &mut Ticker<'_>, mut visit: impl FnMut(&[Value])) -> Result<(), Error> {
    let mut end = Ok(());
    if combinations(sets) > 0 {
        Set::for_each_combination(sets, |values| {
            visit(values);
            end = ticker.tick();
            end.is_ok()
        });
    }
    end
}
