//! Finds a model that suits the question, and has its steps traced.

use rustc_hash::{FxHashMap, FxHashSet};

use super::conflict::{self, Instance};
use super::draft::Draft;
use super::explanation::{Explanation, Outcome};
use super::reason::Reason;
use super::relevance::{cone, guessed, predicates_in};
use super::steps::{Below, Node, Repair, Steps};
use super::summary::summed_up;
use super::tracer::{Detail, Tracer};
use super::trial::Trial;
use super::why_not::refute;
use super::{cost, focus, scopes, trace};
use crate::error::Error;
use crate::evaluate::{Goal, RuleBase, Valuation};
use crate::pipeline::{Job, Pipeline};
use crate::program::display::applied;
use crate::program::{Atom, Facts, Formula, GroundAtom, Head, PredicateId, Program, Rule};
use crate::solve::{Model, Purpose, Solver};
use crate::source::Span;
use crate::value::Name;
use crate::watch::Phase;

/// Atoms whose constraints are looked for; each takes its own grounding.
const MOST_SEARCHES: usize = 25;

/// The best models of a program, as far as they bear on some predicates.
struct BestModels<'a> {
    /// What the engine is given. The rule base reads the same program with narrower quantifiers.
    program: &'a Program,
    rule_base: &'a RuleBase<'a>,
    job: &'a Job,
    guessed: FxHashSet<PredicateId>,
    shown: Vec<PredicateId>,
    ground: Solver,
    first: Model,
    has_others: bool,
}

pub fn atom(program: &Program, atom: &GroundAtom, job: &Job, draft: &Draft) -> Result<Explanation, Error> {
    let program = &focus::focused(program, atom);
    let narrowed = scopes::narrowed(program);
    let (rule_base, name) = (RuleBase::new(&narrowed), applied(&program.vocabulary.predicate(atom.0).name, &atom.1));
    let Some(mut models) = BestModels::new(program, &rule_base, vec![atom.0], job)? else {
        return clash(program, &rule_base, Some(name), job, draft);
    };
    let number = models.ground.atoms.number(atom.0, &atom.1);
    let holding = number.map(|number| models.ground.probe(&[(number, true)])).transpose()?.and_then(Result::ok);
    let (only, kind) = if program.objectives.is_empty() { ("only", "model") } else { ("only best", "best model") };
    let explanation = if let Some((number, model)) = number.zip(holding) {
        let always = models.ground.probe(&[(number, false)])?.is_err();
        let headline = match always {
            _ if !models.has_others => format!("{name} holds in the program's {only} model."),
            true => format!("{name} holds in every {kind}."),
            false => format!("{name} holds in some {kind}s, but not in all."),
        };
        let row = number - models.ground.atoms.numbers_of(atom.0).start;
        models.trace(&model, Outcome::Holds { always }, headline, |tracer| {
            Ok(tracer.presence((atom.0, row), Detail::OneReason))
        })?
    } else if let Some(worse) = models.widened_to(number)? {
        let headline =
            format!("{name} holds in no best model. The steps are about the best of the models that hold it.");
        let best = models.first.objectives().to_vec();
        models.has_others = true;
        models.trace(&worse, Outcome::Fails, headline, |tracer| cost::step(tracer, atom, worse.objectives(), &best))?
    } else {
        let headline = match models.has_others || !program.objectives.is_empty() {
            true => format!("{name} holds in no model."),
            false => format!("{name} does not hold in the program's only model."),
        };
        let absence = |tracer: &mut Tracer<'_>| tracer.absence(atom.clone(), Valuation::Brave, Detail::AllReasons);
        let mut explanation = models.trace(&models.first.clone(), Outcome::Fails, headline, absence)?;
        explanation.question = Some(name);
        let trial = Trial { program, atom: Some(atom), size: size(program).max(models.ground.atoms.len), job };
        drop(models);
        return summed_up(explanation, Some(trial), draft);
    };
    Ok(Explanation { question: Some(name), ..explanation })
}

/// Why a sentence without free variables fails in some best model, or why there is no model.
/// Nothing if it holds in all. `statement` is where it stands.
pub fn counterexample(
    program: &Program,
    sentence: &Formula,
    statement: Span,
    job: &Job,
) -> Result<Option<Explanation>, Error> {
    let mut program = program.clone();
    let predicate = program.vocabulary.add_predicate(Name::new("_expected"), 0);
    program.facts.push(Facts::new(0).into());
    let head = Head::Sentence(Formula::of_atom(false, Atom::over(predicate, &[]), statement));
    program.rules.push(Rule { span: statement, variables: Vec::new(), head, body: sentence.clone() });
    let narrowed = scopes::narrowed(&program);
    let (rule_base, draft) = (RuleBase::new(&narrowed), Draft::default());
    let Some(mut models) = BestModels::new(&program, &rule_base, vec![predicate], job)? else {
        return clash(&program, &rule_base, None, job, &draft).map(Some);
    };
    let assumptions = Vec::from_iter(models.ground.atoms.number(predicate, &[]).map(|number| (number, false)));
    let Ok(model) = models.ground.probe(&assumptions)? else { return Ok(None) };
    let mut text = String::new();
    let mut explanation = models.trace(&model, Outcome::Fails, String::new(), |tracer| {
        let (goal, mut below) = (
            Goal::new(&tracer.rule_base.program.rules[program.rules.len() - 1].body, Valuation::Model),
            Below::default(),
        );
        text = tracer.worded(goal);
        refute(tracer, goal, Detail::AllReasons, &mut below)?;
        let whole = Node::new(Reason::Case, false, &text, "").at(statement);
        Ok(below.only().unwrap_or_else(|| tracer.add(whole.over(below, Repair::All))))
    })?;
    let kind = if program.objectives.is_empty() { "model" } else { "best model" };
    explanation.headline = match models.has_others {
        true => format!("{text} fails in some {kind}."),
        false => format!("{text} does not hold in the program's only {kind}."),
    };
    explanation.question = Some(text);
    summed_up(explanation, None, &draft).map(Some)
}

pub fn no_model(program: &Program, job: &Job, draft: &Draft) -> Result<Option<Explanation>, Error> {
    if ground(program, &[], job)?.probe(&[])?.is_ok() {
        return Ok(None);
    }
    clash(program, &RuleBase::new(&scopes::narrowed(program)), None, job, draft).map(Some)
}

fn clash(
    program: &Program,
    rule_base: &RuleBase<'_>,
    question: Option<String>,
    job: &Job,
    draft: &Draft,
) -> Result<Explanation, Error> {
    let mut steps = Steps::default();
    let explained = |steps: Steps, roots: Vec<usize>, minimality: &str| {
        let cause = match (roots.first().map(|&root| steps[root].reason), roots.len()) {
            (Some(Reason::Constraint), 1) => "This constraint cannot be met.".to_owned(),
            (Some(Reason::Constraint), count) => format!("These {count} constraints cannot all be met; {minimality}."),
            (_, 1) => "No constraint is to blame, but this rule is.".to_owned(),
            _ => "No constraint is to blame, but these rules are.".to_owned(),
        };
        let headline = format!("The program has no model. {cause}");
        Explanation {
            question: question.clone(),
            ..Explanation::new(Outcome::NoModel, headline, None, steps, roots, program)
        }
    };
    let blamed = conflict::blame(program, rule_base, None, &mut steps, job, &mut |instances: &[Instance]| {
        let mut steps = Steps::default();
        let roots = instances.iter().map(|instance| steps.add(conflict::constraint(program, instance))).collect();
        draft.keep(explained(steps, roots, "the search for fewer was stopped"));
    })?;
    let minimality =
        if blamed.is_minimal { "without any one of them, the rest can" } else { "some of them may be spare" };
    let trial = Trial { program, atom: None, size: size(program), job };
    summed_up(explained(steps, blamed.steps, minimality), Some(trial), draft)
}

fn size(program: &Program) -> usize {
    program.rules.len() + program.facts.iter().map(|facts| facts.rows.len()).sum::<usize>()
}

fn ground(program: &Program, shown: &[PredicateId], job: &Job) -> Result<Solver, Error> {
    Pipeline::new(program, shown, job).solver(Purpose::Probes)
}

impl<'a> BestModels<'a> {
    /// Nothing if there is no model.
    fn new(
        program: &'a Program,
        rule_base: &'a RuleBase<'a>,
        mut asked: Vec<PredicateId>,
        job: &'a Job,
    ) -> Result<Option<Self>, Error> {
        let guessed = guessed(rule_base);
        let totals = program.objectives.iter().flat_map(|objective| &objective.parts);
        asked.extend(totals.flat_map(|(_, total)| predicates_in(&total.condition)));
        let mut shown = cone(rule_base, asked);
        shown.extend(&guessed);
        shown.sort_unstable();
        shown.dedup();
        let mut ground = ground(program, &shown, job)?;
        if !program.objectives.is_empty() && ground.keep_best()?.is_none() {
            return Ok(None);
        }
        let mut found: Option<(Model, bool)> = None;
        ground.models(|model| {
            let (first, has_others) = found.get_or_insert_with(|| (model.clone(), false));
            *has_others = !first.numbers().eq(model.numbers());
            !*has_others
        })?;
        Ok(found.map(|(first, has_others)| Self { program, rule_base, job, guessed, shown, ground, first, has_others }))
    }

    /// Lets in the worse models too, and gives the best one that holds the atom.
    fn widened_to(&mut self, atom: Option<usize>) -> Result<Option<Model>, Error> {
        if self.program.objectives.is_empty() {
            return Ok(None);
        }
        self.ground = ground(self.program, &self.shown, self.job)?;
        Ok(atom.map(|number| self.ground.best_under(&[(number, true)])).transpose()?.flatten())
    }

    fn trace(
        &mut self,
        model: &Model,
        outcome: Outcome,
        headline: String,
        root: impl FnOnce(&mut Tracer<'_>) -> Result<usize, Error>,
    ) -> Result<Explanation, Error> {
        let (rule_base, job, mut steps) = (self.rule_base, self.job, Steps::default());
        job.watch.enter(Phase::Explaining)?;
        let mut tracer = Tracer::new(rule_base, &mut self.ground, model, &mut steps, &job.watch);
        let (root, mut blamed) = (root(&mut tracer)?, FxHashMap::<GroundAtom, Vec<usize>>::default());
        trace::finish(&mut tracer, &mut |atom, steps| {
            if !blamed.contains_key(atom) {
                let found = match blamed.len() < MOST_SEARCHES {
                    true => conflict::blame(self.program, rule_base, Some(atom), steps, job, &mut |_| {})?.steps,
                    false => vec![steps.omitted(
                        false,
                        "the rest of the program",
                        "not followed; ask about the atom on its own",
                    )],
                };
                blamed.insert(atom.clone(), found);
            }
            Ok(blamed[atom].clone())
        })?;
        let [is_used, is_used_aside] = tracer.used_model.map(|is_used| is_used && self.has_others);
        drop(tracer);
        let choices = is_used.then(|| self.choices(model));
        let aside_choices = (is_used_aside && !is_used).then(|| self.choices(model));
        Ok(Explanation {
            aside_choices,
            ..Explanation::new(outcome, headline, choices, steps, vec![root], rule_base.program)
        })
    }

    /// The atoms that tell this model from the others.
    fn choices(&self, model: &Model) -> Vec<String> {
        let open: FxHashSet<_> = self.ground.open_atoms().collect();
        let atoms = model.numbers().filter(|number| open.contains(number)).map(|number| self.ground.atoms.row(number));
        let name = |predicate: PredicateId| &self.rule_base.vocabulary.predicate(predicate).name;
        atoms
            .filter(|(predicate, _)| self.guessed.contains(predicate))
            .map(|(predicate, row)| applied(name(predicate), row))
            .collect()
    }
}
