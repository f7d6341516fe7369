//! A variable on only one side of an `or` needs no value where the other side holds, however wide its type is.

use crate::{Program, Search};

const CONDITIONS: [&str; 12] = [
    "a",
    "m",
    "not m",
    "not q",
    "p",
    "1 < 2",
    "b(X)",
    "d(X)",
    "e(X, Y)",
    "X = 2",
    "b(Y) and not d(Y)",
    "b(X) and X > 1",
];
const HEADS: [&str; 8] = ["p", "q", "maybe p", "p or q", "not p", "require q", "require p or b(Y)", "q or t(some s)"];
const FACTS: [&str; 6] = ["a.", "b(1).", "b(2).", "e(1, 2).", "maybe m.", "maybe t(s S)."];

/// The type of `X` and `Y` is written `TYPE`.
fn random_program(rng: &mut fastrand::Rng) -> String {
    let mut text = "type s = {1..2}. type few = {0..4}. type wide = {0..2000000000}.
        input a. input b(TYPE). input e(TYPE, TYPE).
        d(X) if b(X) and m. m if p and q.\n"
        .to_owned();
    text.extend(FACTS.into_iter().filter(|_| rng.bool()));
    for _ in 0..rng.usize(1..=3) {
        let head = HEADS[rng.usize(..HEADS.len())];
        let [one, two, three] = [(); 3].map(|()| CONDITIONS[rng.usize(..CONDITIONS.len())]);
        let joint = if rng.bool() { "and" } else { "or" };
        text += &format!("\n{head} if (({one}) or ({two})) {joint} ({three}) for every TYPE X, TYPE Y.");
    }
    text
}

#[test]
fn a_wide_type_gets_the_verdicts_of_a_narrow_one() {
    let (mut rng, search, mut compared) = (fastrand::Rng::with_seed(1), Search::default(), 0);
    for _ in 0..200 {
        let text = random_program(&mut rng);
        let narrow = Program::parse(&text.replace("TYPE", "few")).unwrap();
        for of_type in ["integer", "wide"] {
            let text = text.replace("TYPE", of_type);
            let count = |program: &Program, search: &Search| {
                program.solve(search)?.collect::<Result<Vec<_>, _>>().map(|models| models.len())
            };
            // Some of the rules would have to list the type.
            let Ok(wide) = Program::parse(&text) else { continue };
            let Ok(models) = count(&wide, &search) else { continue };
            let verified = count(&wide, &Search::default().verify(true));
            assert_eq!(verified.unwrap_or_else(|error| panic!("{text}\n{error}")), models);
            for atom in ["p", "q"] {
                let explanation = wide.explain(atom, &search).unwrap_or_else(|error| panic!("{text}\n{error}"));
                assert_eq!(explanation.verdict(), narrow.explain(atom, &search).unwrap().verdict(), "{text}");
                assert!(explanation.to_string().lines().count() < 500, "{text}\n{explanation}");
            }
            compared += 1;
        }
    }
    assert!(compared > 100, "only {compared} programs were accepted");
}
