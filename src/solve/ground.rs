//! A program that has been rewritten, decided as far as it can be, and grounded; and the searches in it.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::disjunctions::{self, Marks};
use super::engine::{Control, Found, GroundAtom, Literal};
use super::model::{Atoms, Model};
use super::storage::Storage;
use super::{Job, load, symbols};
use crate::asp::{self, Head, Sign};
use crate::decide::decide;
use crate::error::Error;
use crate::program::display::Wording;
use crate::program::{PredicateId, Table};
use crate::source::Source;
use crate::translate::lower::{World, lower};
use crate::translate::{rewrite, tally};
use crate::watch::Phase;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// One search for up to this many models that differ in what is shown; 0 is all.
    Models(u64),
    /// Any number of searches for one model under assumptions.
    Probes,
    /// What holds in some model, and what in all.
    Consequences,
}

pub struct Ground {
    /// None if the facts decide everything.
    control: Option<Control>,
    pub atoms: Arc<Atoms>,
    /// The atoms that are not facts, in order.
    open: Vec<OpenAtom>,
    /// Whether all models look alike.
    is_uniform: bool,
}

struct OpenAtom {
    number: usize,
    literal: Literal,
    symbol: u64,
}

/// An atom by its number, and the truth that it is assumed to have.
pub type Assumption = (usize, bool);

impl Ground {
    pub fn new(
        mut program: asp::Program,
        shown: &[PredicateId],
        purpose: Purpose,
        sources: &[Source],
        job: &Job,
    ) -> Result<Self, Error> {
        let mut is_shown = vec![false; program.vocabulary.predicates.len()];
        shown.iter().for_each(|predicate| is_shown[predicate.index()] = true);
        rewrite::for_solving(&mut program, &is_shown, &job.thresholds);
        job.watch.enter(Phase::Grounding)?;
        let mut decided = decide(&mut program, &job.watch)?;
        let is_disjunctive = program.is_disjunctive();
        // A disjunction can leave the engine a variable that nothing defines, and each model then comes twice.
        let projects = matches!(purpose, Purpose::Models(_)) && (is_disjunctive || hides_a_guess(&program, &is_shown));
        let mut program = lower(program, World::Closed(&decided), &job.thresholds)
            .map_err(|problem| Error::from_problem(problem, sources))?;

        let may_split = is_disjunctive && program.extra_disjunctions() > 0;
        let marks = Marks::add(&mut program);
        let storage = Storage::new(&mut program, &decided, &job.thresholds);
        let mut control = None;
        if !program.rules.is_empty() {
            let options = engine_options(purpose, projects, is_disjunctive, job.threads);
            let mut directives = "#show.\n".to_owned();
            if purpose == Purpose::Consequences {
                let wording = Wording::new(&program.vocabulary);
                directives.extend(
                    shown
                        .iter()
                        .map(|&predicate| format!("#show {}.\n", wording.signature(storage.predicate(predicate)))),
                );
            }
            let mut grounded = |padding: usize| {
                let mut engine = Control::new(&options, Arc::clone(&job.watch))?;
                disjunctions::pad(&mut engine, padding)?;
                load::load(&mut engine, &mut program, &decided, &storage, &directives)?;
                Ok::<_, Error>(engine)
            };
            let mut engine = grounded(0)?;
            // The padding has to come first, and only grounding tells how much is needed.
            if may_split && let padding @ 1.. = engine.extra_disjunctions() {
                drop(engine);
                engine = grounded(padding)?;
            }
            marks.forbid(&mut engine, &program)?;
            control = Some(engine);
        }
        let mut ground = Self { control, atoms: Arc::default(), open: Vec::new(), is_uniform: false };
        ground.read_atoms(&program, shown, &mut decided, &storage)?;
        ground.is_uniform = ground.open.is_empty();
        if let Some(control) = ground.control.as_mut().filter(|_| projects && !ground.is_uniform) {
            tally("projection");
            let literals: Vec<_> = ground.open.iter().map(|atom| atom.literal).collect();
            control.with_backend(|backend| backend.project(&literals))?;
        }
        job.watch.enter(Phase::Solving)?;
        Ok(ground)
    }

    fn read_atoms(
        &mut self,
        program: &asp::Program,
        shown: &[PredicateId],
        decided: &mut [Option<Table>],
        storage: &Storage,
    ) -> Result<(), Error> {
        let mut shown: Vec<_> = shown.iter().map(|&id| (program.vocabulary.predicate(id), id)).collect();
        shown.sort_unstable_by_key(|(predicate, _)| (&predicate.name, predicate.arity));
        let (mut atoms, mut reader) = (Atoms::default(), symbols::Reader::default());
        for (predicate, id) in shown {
            let (mut rows, mut found) = (Table::new(predicate.arity), Vec::new());
            match (decided[id.index()].take(), &self.control) {
                (Some(table), _) => rows = table,
                (None, Some(control)) => {
                    let stored = program.vocabulary.predicate(storage.predicate(id));
                    found = control.atoms(&stored.name, stored.arity)?;
                }
                (None, None) => {}
            }
            found
                .iter()
                .try_for_each(|atom| reader.arguments(atom.symbol, predicate.arity).map(|row| rows.push(row)))?;
            let mut order: Vec<_> = (0..rows.len()).collect();
            order.sort_by_key(|&row| rows.row(row));
            let mut sorted = Table::new(predicate.arity);
            for row in order {
                if let Some(&GroundAtom { symbol, literal: Some(literal) }) = found.get(row) {
                    self.open.push(OpenAtom { number: atoms.len + sorted.len(), literal, symbol: symbol.into() });
                }
                sorted.push(rows.row(row).iter().cloned());
            }
            atoms.add(id, predicate.name.clone(), sorted);
        }
        self.atoms = Arc::new(atoms);
        Ok(())
    }

    /// The numbers of the atoms that are not facts.
    pub fn open_atoms(&self) -> impl Iterator<Item = usize> {
        self.open.iter().map(|atom| atom.number)
    }

    /// Hands over each model until `take` returns false. True if there is no other model.
    pub fn models(&mut self, mut take: impl FnMut(Model) -> bool + Send) -> Result<bool, Error> {
        let (is_uniform, mut found) = (self.is_uniform, false);
        let exhausted = self.search(&[], |model| {
            found = true;
            take(model) && !is_uniform
        })?;
        Ok(exhausted.0 || (is_uniform && found))
    }

    /// A model that meets the assumptions, or else some of the assumptions that no model meets.
    pub fn probe(&mut self, assumptions: &[Assumption]) -> Result<Result<Model, Vec<Assumption>>, Error> {
        let mut literals = FxHashMap::default();
        for &(number, truth) in assumptions {
            match self.open.binary_search_by_key(&number, |atom| atom.number) {
                Ok(position) => {
                    _ = literals.insert(self.open[position].literal * if truth { 1 } else { -1 }, (number, truth))
                }
                Err(_) if truth => {}
                Err(_) => return Ok(Err(vec![(number, truth)])),
            }
        }
        let mut assumed: Vec<_> = literals.keys().copied().collect();
        assumed.sort_unstable_by_key(|literal| literals[literal]);
        let mut first = None;
        let (_, core) = self.search(&assumed, |model| first.replace(model).is_some())?;
        // A core may hold literals that were never assumed.
        Ok(first.ok_or_else(|| core.iter().filter_map(|literal| literals.get(literal).copied()).collect()))
    }

    /// Whether the search was exhausted, and its core.
    fn search(
        &mut self,
        assumptions: &[Literal],
        mut take: impl FnMut(Model) -> bool + Send,
    ) -> Result<(bool, Vec<Literal>), Error> {
        let Some(control) = &mut self.control else {
            take(Model::without(&self.atoms, std::iter::empty()));
            return Ok((true, Vec::new()));
        };
        let mut failure = None;
        let outcome = control.solve(assumptions, &mut |found: &Found| {
            let is_false =
                |atom: &&OpenAtom| found.holds(atom.literal).map_err(|error| failure = Some(error)) == Ok(false);
            let model = Model::without(&self.atoms, self.open.iter().filter(is_false).map(|atom| atom.number));
            failure.is_none() && take(model)
        })?;
        failure.map_or(Ok((outcome.exhausted, outcome.core)), Err)
    }

    /// The atoms that hold in every model if `always`, or else in some. Nothing if there is no model.
    pub fn consequences(&mut self, always: bool) -> Result<Option<Model>, Error> {
        let Some(control) = self.control.as_mut().filter(|_| !self.is_uniform) else {
            return Ok(self.probe(&[])?.ok());
        };
        control.configure("solve.enum_mode", if always { "cautious" } else { "brave" })?;
        let mut last = None;
        let outcome = control.solve(&[], &mut |found: &Found| last.insert(found.shown()).is_ok())?;
        let Some(shown) = last.transpose()? else { return Ok(None) };
        // Only the last estimate of an exhausted search is the answer.
        if !outcome.exhausted {
            return Err(super::engine::internal("the search for consequences ended early"));
        }
        let shown: FxHashSet<_> = shown.into_iter().collect();
        Ok(Some(Model::without(
            &self.atoms,
            self.open.iter().filter(|atom| !shown.contains(&atom.symbol)).map(|atom| atom.number),
        )))
    }
}

/// Whether two models can differ only in hidden atoms. Otherwise projection would cost time and merge nothing.
fn hides_a_guess(program: &asp::Program, is_shown: &[bool]) -> bool {
    let strata = program.strata();
    let (mut guessing, mut hiding) = (FxHashSet::default(), FxHashSet::default());
    for rule in &program.rules {
        let Some(group) = rule.head.atoms().next().map(|atom| strata.number(atom.predicate)) else { continue };
        let loops = |literal: &asp::Literal| matches!(literal, asp::Literal::Atom(Sign::Not | Sign::NotNot, atom) if strata.number(atom.predicate) == group);
        if !matches!(rule.head, Head::Atom(_)) || rule.body.iter().any(loops) {
            guessing.insert(group);
        }
        if rule.head.atoms().any(|atom| !program.is_helper(atom.predicate) && !is_shown[atom.predicate.index()]) {
            hiding.insert(group);
        }
    }
    !guessing.is_disjoint(&hiding)
}

fn engine_options(purpose: Purpose, projects: bool, is_disjunctive: bool, threads: usize) -> Vec<String> {
    let mut options = vec!["--warn=none".to_owned(), format!("--parallel-mode={threads}")];
    let models = if let Purpose::Models(limit) = purpose { i32::try_from(limit).unwrap_or(0) } else { 0 };
    options.push(format!("--models={models}"));
    // Projection gives wrong consequences, so it is only ever used to list models.
    options.extend(projects.then(|| "--project".to_owned()));
    if is_disjunctive {
        options.extend(disjunctions::OPTIONS.map(str::to_owned));
    }
    if let Purpose::Models(limit) = purpose {
        // One search lets the engine simplify more.
        options.push("--single-shot".to_owned());
        if limit != 1 {
            // By default it keeps nearly all that it learns while it lists models, and slows down as it goes.
            options.extend(["--del-grow=1.1,20,x,100,1.5", "--del-init=3,1000,200000"].map(str::to_owned));
        }
    }
    options
}
