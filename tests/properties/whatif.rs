//! `whatif` gives what trying every set of changes gives, by either of its methods; and `test` agrees with `query`.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::language::{Head, Quantifier, Rule, Sentence, Writer, applied};
use super::oracle::{self, Atoms, Bindings, Ground, Grounder, Instance};
use super::{Blame, Case, for_each_case, setting};
use crate::record::Method;
use crate::whatif::Effort;
use crate::{Monitor, Program, Search, Verdict, WhatIf};

const MOST_CHANGES: usize = 6;

/// Each change is an atom after `+` or `-`.
type Answer = BTreeSet<String>;

/// Nothing if `works` cannot tell for some set.
fn minimal_sets(changes: &[String], mut works: impl FnMut(&Answer) -> Option<bool>) -> Option<Vec<Answer>> {
    let mut masks: Vec<u32> = (0..1 << changes.len()).collect();
    masks.sort_by_key(|mask| mask.count_ones());
    let mut found: Vec<Answer> = Vec::new();
    for mask in masks {
        let set = (0..changes.len()).filter(|bit| mask >> bit & 1 == 1).map(|bit| changes[bit].clone()).collect();
        if !found.iter().any(|smaller| smaller.is_subset(&set)) && works(&set)? {
            found.push(set);
        }
    }
    Some(found)
}

fn after(facts: &Atoms, changes: &Answer) -> Atoms {
    let kept = facts.iter().filter(|fact| !changes.contains(&format!("-{fact}"))).map(String::as_str);
    kept.chain(changes.iter().filter_map(|change| change.strip_prefix('+'))).map(str::to_owned).collect()
}

/// What the comparisons have covered.
#[derive(Debug, Default)]
struct Coverage {
    /// For each method, the runs in which it found an answer of several changes.
    methods: BTreeMap<Method, u32>,
    handovers: u32,
    cases: u32,
}

impl Coverage {
    /// Asks by each method, with limits picked at random.
    fn compare(&mut self, program: &Program, request: &WhatIf, search: &Search, all: &[Answer], rng: &mut Rng) {
        self.cases += 1;
        let (usual, batch) = (Effort::default(), rng.usize(1..4));
        let efforts = [
            usual,
            Effort { first_try: 0, second_try: 0, batch: if rng.bool() { batch } else { usual.batch } },
            Effort { first_try: rng.u64(..100), batch, ..usual },
        ];
        for effort in efforts {
            let (largest, limit) = ([0, 1, 2, 9, 9, 9, 9, 9][rng.usize(..8)], [1, 2, 0, 0, 0, 0][rng.usize(..6)]);
            let mut request = request.clone().count_only(rng.u32(..5) == 0);
            (request.effort, request.max_size) = (effort, Some(largest).filter(|&largest| largest < 9));
            let monitor = Monitor::default();
            let search = search.clone().models(limit as u64).threads([1, 1, 1, 2][rng.usize(..4)]).monitor(&monitor);
            let mut stream = program.whatif(&request, &search).unwrap();
            let answer = |set: crate::ChangeSet| -> Answer {
                set.added().map(|atom| format!("+{atom}")).chain(set.removed().map(|atom| format!("-{atom}"))).collect()
            };
            let given: Vec<_> = stream.by_ref().map(|set| answer(set.unwrap())).collect();

            let expected: Vec<_> = all.iter().filter(|set| set.len() <= largest).collect();
            let sizes: Vec<_> =
                expected.iter().map(|set| set.len()).take(if limit == 0 { 999 } else { limit }).collect();
            let story = format!("{request:?}, {search:?}\ngave {given:?}\nof {expected:?}");
            let counted = stream.sizes().flat_map(|(size, count)| std::iter::repeat_n(size, count as usize));
            assert_eq!(counted.collect::<Vec<_>>(), sizes, "{story}");
            if !request.counts_only {
                assert_eq!(given.iter().map(Answer::len).collect::<Vec<_>>(), sizes, "{story}");
                assert_eq!(BTreeSet::from_iter(&given).len(), given.len(), "{story}");
                assert!(given.iter().all(|set| expected.contains(&set)), "{story}");
            }
            if limit == 0 || limit != expected.len() {
                assert_eq!(stream.is_complete(), sizes.len() == expected.len(), "{story}");
            }
            let account = monitor.account();
            let used: Vec<_> =
                Method::OF_WHATIF.iter().filter(|&used| account.record.methods.contains_key(used)).collect();
            self.handovers += u32::from(used.len() > 1);
            if sizes.last() > Some(&1) {
                used.into_iter().for_each(|&method| *self.methods.entry(method).or_default() += 1);
            }
        }
    }

    fn assert_both_methods(&self) {
        assert!(self.methods.len() == Method::OF_WHATIF.len() && self.handovers > 0, "{self:?}");
    }
}

fn signature(atom: &str) -> String {
    let (name, arguments) = atom.split_at(atom.find('(').unwrap_or(atom.len()));
    let (mut depth, mut arity) = (0, usize::from(!arguments.is_empty()));
    for character in arguments.replace("\\\\", "").replace("\\\"", "").split('"').step_by(2).flat_map(str::chars) {
        depth += i32::from(character == '(') - i32::from(character == ')');
        arity += usize::from(character == ',' && depth == 1);
    }
    format!("{name}/{arity}")
}

fn states_facts(rule: &Rule) -> bool {
    fn only_atoms(sentence: &Sentence) -> bool {
        match sentence {
            Sentence::Atom { negated, .. } => !negated,
            Sentence::And(parts) => parts.iter().all(only_atoms),
            Sentence::Or(parts) => parts.len() == 1 && only_atoms(&parts[0]),
            _ => false,
        }
    }
    let chooses = rule.variables.iter().any(|variable| variable.quantifier == Some(Quantifier::Some));
    rule.body.is_none() && !chooses && matches!(&rule.head, Head::Sentence(head) if only_atoms(&head.sentence))
}

/// Lets some predicates of a random program change, as long as every set of changes can be tried.
fn vary(case: &mut Case, coverage: &mut Coverage) -> Option<()> {
    let (question, mut rng) = (case.generator.question(), case.generator.rng.fork());
    let search = rng.choice(case.searches())?;
    let (program, body) = (&case.generator.program, question.body.as_ref()?);
    // The instances are those for the stated facts.
    (!program.rules.iter().chain([&question]).any(oracle::has_unlisted)).then_some(())?;
    let (mut request, mut goal) = (WhatIf::default(), Ground::And(Vec::new()));
    if rng.u32(..6) > 0 {
        let mut grounder = Grounder::new(program, &question);
        let bindings = grounder.extensions(&Bindings::new(), &question.fixed());
        goal = Ground::Or(bindings.iter().map(|bindings| grounder.scope(body, bindings)).collect());
        let text = Writer::new(program, &question).sentence(&body.sentence);
        case.program.query(&text, &search).ok()?;
        request = request.goal(text);
    }
    // A total in a head makes it a rule, and gives its instances a body.
    let (stated, rules): (Vec<_>, Vec<_>) = case.instances.iter().cloned().partition(|instance| {
        states_facts(&program.rules[instance.line - 1])
            && matches!(&instance.body, Ground::And(parts) if parts.is_empty())
    });
    // In a statement such as `a and (b or c).`, the first part is a fact.
    let is_mixed =
        |rule: &Rule| matches!(&rule.head, Head::Sentence(head) if matches!(head.sentence, Sentence::And(_)));
    if program.rules.iter().any(|rule| rule.body.is_none() && is_mixed(rule) && !states_facts(rule)) {
        return None;
    }
    let facts: Atoms = stated.iter().flat_map(|instance| instance.head.positive()).collect();
    let mut mentioned = Atoms::new();
    rules
        .iter()
        .flat_map(|rule| [&rule.head, &rule.body])
        .chain([&goal])
        .for_each(|part| mentioned.extend(part.atoms()));
    for (name, types) in &program.inputs {
        let mut rows = vec![Vec::new()];
        for column in types.iter().map(|&column| &program.types[column]) {
            let members = || column.members.iter().filter(|_| !column.is_unlisted());
            rows = rows.iter().flat_map(|row| members().map(move |member| [&row[..], &[member]].concat())).collect();
        }
        let fitting: Atoms = rows.into_iter().map(|row| applied(name, row)).collect();
        mentioned.retain(|atom| fitting.contains(atom) || signature(atom) != format!("{name}/{}", types.len()));
    }

    let mut offers = BTreeMap::<_, Vec<_>>::new();
    for (sign, atom) in facts.iter().map(|fact| ('-', fact)).chain(mentioned.difference(&facts).map(|atom| ('+', atom)))
    {
        offers.entry((sign, signature(atom))).or_default().push(format!("{sign}{atom}"));
    }
    let (mut offers, mut changes) = (Vec::from_iter(offers), Vec::new());
    rng.shuffle(&mut offers);
    for ((sign, predicate), own) in offers {
        if changes.len() + own.len() <= MOST_CHANGES {
            request = if sign == '+' { request.may_add(predicate) } else { request.may_remove(predicate) };
            changes.extend(own);
        }
    }
    changes.first()?;
    let expected = minimal_sets(&changes, |set| {
        let head = Ground::And(after(&facts, set).into_iter().map(Ground::Atom).collect());
        let given = Instance { head, body: Ground::And(Vec::new()), ..case.instances.first()?.clone() };
        Some(oracle::all_models(&[&rules[..], &[given]].concat())?.iter().any(|model| goal.holds(model, model)))
    })?;
    coverage.compare(&case.program, &request, &search, &expected, &mut rng);
    Some(())
}

#[test]
fn changes_agree_with_the_definition() {
    let mut coverage = Coverage::default();
    for_each_case(250, |case| _ = vary(case, &mut coverage));
    coverage.assert_both_methods();
}

const DECLARATIONS: &str = "type t = {1..3}. input a. input b. input p(t). input cost(t, integer).
    c if a and c. d if a and d. q(t X) if q(X).";
const INPUTS: [&str; 5] = ["a", "b", "p(1)", "p(2)", "p(3)"];
const COSTS: [&str; 4] = ["cost(1,2)", "cost(2,-1)", "cost(3,3)", "cost(3,1)"];

/// `#` stands for a small number, and `~` for a relation.
const CONDITIONS: [&str; 16] = [
    "a",
    "b",
    "c",
    "d",
    "p(#)",
    "q(#)",
    "p(every t)",
    "q(some t)",
    "q(every t Y where p(Y))",
    "|{p(t Y)}| ~ #",
    "|{q(t Y)}| ~ #",
    "|{q(t Y) where p(Y)}| >= #",
    "sum{N where cost(Y, N) and p(Y)} ~ #",
    "sum{N where cost(Y, N) and not q(Y)} ~ #",
    "max{N where cost(Y, N) and q(Y) else 0} ~ #",
    "min{Y where p(Y)} ~ #",
];
const STATEMENTS: [&str; 14] = [
    "c if",
    "c if",
    "d if",
    "d if",
    "q(#) if",
    "q(#) if",
    "q(X) if p(X) and",
    "q(t X) if not p(X) and",
    "q(X) if cost(X, K) and K ~ # and",
    "q(t X) if q(t Z) and Z != X and p(X) and",
    "maybe q(t X) if",
    "c or d if",
    "require",
    "require not c if",
];

fn filled(pattern: &str, rng: &mut Rng) -> String {
    let fill = |character| match character {
        '#' => rng.u32(1..=3).to_string(),
        '~' => ["<", "<=", "=", "!=", ">=", ">=", ">"][rng.usize(..7)].to_owned(),
        other => other.to_string(),
    };
    pattern.chars().map(fill).collect()
}

fn sentence(rng: &mut Rng, depth: u32) -> String {
    if depth == 0 || rng.u32(..4) == 0 {
        let condition =
            filled(CONDITIONS[rng.usize(..CONDITIONS.len())], rng).replace('Y', &format!("Y{}", rng.u16(..)));
        return if rng.u32(..4) == 0 { format!("not ({condition})") } else { condition };
    }
    format!("({} {} {})", sentence(rng, depth - 1), ["and", "and", "or"][rng.usize(..3)], sentence(rng, depth - 1))
}

/// Here each set of changes is written into the text, and `query` says whether it works.
#[test]
fn changes_to_inputs_agree_with_asking_each_changed_program() {
    let (mut coverage, first) = (Coverage::default(), setting("L2ASP_SEED").unwrap_or(0));
    let wanted = setting("L2ASP_PROGRAMS").unwrap_or(30);
    for seed in first..first + wanted {
        let rng = &mut Rng::with_seed(seed);
        let statement =
            |_| format!("{} {}.\n", filled(STATEMENTS[rng.usize(..STATEMENTS.len())], rng), sentence(rng, 1));
        let rules = format!("{DECLARATIONS}\n{}", (0..1 + seed % 5).map(statement).collect::<String>());
        let facts: Atoms = INPUTS.into_iter().chain(COSTS).filter(|_| rng.u32(..5) < 2).map(str::to_owned).collect();
        let text = |facts: &Atoms| facts.iter().fold(rules.clone(), |text, fact| format!("{text}{fact}. "));
        let goal = sentence(rng, 2);
        let _blame = Blame(seed, format!("{}\ngoal: {goal}", text(&facts)));
        // Some of the loops through totals are refused. An objective must make no difference.
        let Ok(program) = Program::parse(&format!("{} minimize |{{q(t X)}}| + |{{p(t X)}}|.", text(&facts))) else {
            continue;
        };

        let additions = INPUTS.into_iter().filter(|&atom| !facts.contains(atom)).map(|atom| format!("+{atom}"));
        let changes: Vec<_> = additions.chain(facts.iter().map(|fact| format!("-{fact}"))).collect();
        let expected = minimal_sets(&changes, |set| {
            let changed = Program::parse(&text(&after(&facts, set))).unwrap();
            let verdict = changed.query(&goal, &Search::default()).unwrap().verdict();
            Some(matches!(verdict, Verdict::Always | Verdict::Sometimes))
        });
        let (request, expected) = (WhatIf::default().goal(goal), expected.unwrap());
        for grounder in [crate::Grounder::L2asp, crate::Grounder::Clingo] {
            coverage.compare(&program, &request, &Search::default().grounder(grounder), &expected, rng);
        }
    }
    assert!(u64::from(coverage.cases) * 3 > 2 * wanted, "{coverage:?}");
    coverage.assert_both_methods();
}

#[test]
fn tests_and_their_unfired_rules_agree_with_asking_each_changed_program() {
    let (first, wanted) = (setting("L2ASP_SEED").unwrap_or(0), setting("L2ASP_PROGRAMS").unwrap_or(60));
    let (mut outcomes, mut unfired) = (BTreeSet::new(), 0);
    for seed in first..first + wanted {
        let rng = &mut Rng::with_seed(seed);
        let heads = ["c", "d", "q(#)", "q(#)", "maybe q(#)", "c or d", "require not c"];
        let mut rules: Vec<_> =
            (0..4).map(|_| (filled(heads[rng.usize(..heads.len())], rng), sentence(rng, 1))).collect();
        let statement = |(head, body): &(String, String)| format!("{head} if {body}.");
        let statements = rules.iter().map(statement).collect::<Vec<_>>().join("\n");
        let objective = ["", "maximize |{q(t X)}|."][rng.usize(..2)];
        let text = format!("{DECLARATIONS}\n{statements} {objective} {}.\n", COSTS.join(". "));
        let tests: Vec<_> = (0..2).map(|_| (INPUTS[rng.usize(..INPUTS.len())], sentence(rng, 1))).collect();
        let tested = tests
            .iter()
            .fold(text.clone(), |text, (atom, goal)| format!("{text}test \"t\" with {atom} expect {goal}.\n"));
        let _blame = Blame(seed, tested.clone());
        let Ok(program) = Program::parse(&tested) else { continue };

        let mut run = program
            .test(&Search::default().grounder([crate::Grounder::L2asp, crate::Grounder::Clingo][rng.usize(..2)]))
            .unwrap();
        for ((atom, goal), result) in tests.iter().zip(run.by_ref().map(Result::unwrap).collect::<Vec<_>>()) {
            let changed = Program::parse(&format!("{text}{atom}.")).unwrap();
            let ask = |question: &str| changed.query(question, &Search::default()).unwrap().verdict();
            let passes = ask(goal) == Verdict::Always;
            assert_eq!((result.passed(), result.explanation().is_none()), (passes, passes), "{goal}");
            outcomes.insert(passes);
            rules.retain(|(_, body)| matches!(ask(body), Verdict::Never | Verdict::NoModel));
        }
        let listed = run.unfired().unwrap().iter().filter(|rule| rule.line() > DECLARATIONS.lines().count());
        assert_eq!(Vec::from_iter(listed.map(|rule| rule.text())), Vec::from_iter(rules.iter().map(statement)));
        unfired += rules.len();
    }
    assert!(outcomes.len() == 2 && unfired > 0);
}
