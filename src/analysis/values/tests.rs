use super::{Outlook, Values};
use crate::Program;

/// The first term that cannot be bounded.
fn overflow(text: &str) -> Option<String> {
    let program = Program::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    Values::infer(&program.checked, Outlook::Closed).overflow().map(|overflow| overflow.text)
}

#[test]
fn arithmetic_is_bounded_by_the_values_that_reach_it() {
    for text in [
        "input r(integer). big(X * X) if r(X).",
        "input r(integer). r(1000). big(X * X) if r(X).",
        "input r(integer). r(2000000000). r(5). big(X * 2) if r(X) and X < 100.",
        "input r(integer). r(7). half(integer X) if r(2 * X + 1).",
        "input r(integer). r(7). n(integer Y * 9) if r(X) and (Y = X + 1 or Y = X - 1).",
        "input r(integer). r(7). q(8). ok if q(1 + every integer X where r(X)).",
        "input e(integer). e(5). d(0). d(integer D + W) if d(D) and e(W) and D + W <= 100.",
        "input w(text, integer). w(a, 2000000000). w(b, 3). w(c, 4). all(sum{W where w(K, W)}).",
        "input w(text, integer). w(a, 2000000000). w(b, 2000000000). each(K, sum{V where w(K, V)}) if w(K, W).",
        "type t = {1..3}. maybe p(t X). n(|{p(t X)}|). m(integer N * 700000000) if n(N).",
    ] {
        assert_eq!(overflow(text), None, "{text}");
    }
}

#[test]
fn arithmetic_that_may_wrap_is_found() {
    for (text, term) in [
        ("input r(integer). r(100000). big(X * X) if r(X).", "X*X"),
        ("input r(integer). r(2000000000). small if r(X) and X * 2 < 100.", "X*2"),
        ("input r(integer). r(2000000000). small if r(X) and X * 2 < 100 and X * 3 < 100.", "X*2"),
        ("input r(integer). r(2000000000). q(4). even if r(X) and q(X * 2).", "X*2"),
        ("input r(integer). r(2000000000). require X + X < 0 if r(X).", "X+X"),
        ("d(0). d(integer D + 1) if d(D).", "D+1"),
        ("type t = {1..3}. maybe p(t X). low if sum{2000000000 where p(t X)} < 0.", "sum{2000000000 where p(X)}"),
        ("type t = {1..3}. maybe p(t X). minimize 800000000 * |{p(t X)}|.", "minimize"),
    ] {
        assert!(overflow(text).is_some_and(|found| found.starts_with(term)), "{text}: {:?}", overflow(text));
    }
}

#[cfg(feature = "solve")]
#[test]
fn the_columns_hold_every_atom_of_every_model() {
    let rules = [
        "a(integer X + K) if w(integer J, X) and X R K.",
        "a(integer X + integer Y) if a(X) and w(integer J, Y) and 0 - 9 < X + Y < 9.",
        "a(integer X * K) if a(X) and X * X < 30 and not c(X).",
        "a(integer Y) if c(t X) and (Y = X - K or w(X, Y) and Y R X).",
        "a(integer X) if w(t J, 2 * X + K) and K - 3 * X R J.",
        "b(t J, sum{integer V where w(J, V) and V R K}).",
        "b(t J, sum{integer V * K where w(t I, V) and c(I) and I R J}).",
        "b(K, sum{integer V where w(integer I, V) and w(I, integer U)}).",
        "b(K, sum{integer V where a(V) and c(t I)}).",
        "b(t J, |{w(integer I, integer V) where I R J}| - |{a(integer X)}|).",
        "b(integer X, max{integer V - X where w(t I, V) and c(I) else K}) if a(X).",
        "b(integer X, K) if a(X) and w(every t I where c(I), X).",
        "d(integer S - integer J) if b(J, S) and not S R J + K.",
        "d(sum{integer S where b(integer J, S)}).",
    ];
    let mut rng = fastrand::Rng::with_seed(9);
    for _ in 0..150 {
        let mut text = "type t = {0..2}. maybe c(t X). a(1). b(0, 0).".to_owned();
        (0..rng.usize(1..7)).for_each(|_| text += &format!(" w({}, {}).", rng.i32(0..3), rng.i32(-4..6)));
        for rule in (0..5).map(|_| rules[rng.usize(..rules.len())]).collect::<Vec<_>>() {
            let relation = ["<", "<=", ">", ">=", "=", "!="][rng.usize(..6)];
            text += &format!(" {}", rule.replace('K', &rng.i32(1..4).to_string()).replace('R', relation));
        }
        let program = Program::parse(&text).unwrap_or_else(|error| panic!("{text}: {error}"));
        let checked = &program.checked;
        let outlooks = [Outlook::Closed, Outlook::Open].map(|outlook| Values::infer(checked, outlook));
        for model in program.solve(&crate::Search::default()).unwrap() {
            for atom in model.unwrap().atoms() {
                let id =
                    checked.predicate_ids().find(|&id| *checked.vocabulary.predicate(id).name == *atom.predicate());
                for (position, value) in atom.arguments().iter().enumerate() {
                    let has_it = |values: &Values<'_>| values.column((id.unwrap(), position)).contains(value);
                    assert!(outlooks.iter().all(has_it), "{atom} in {text}");
                }
            }
        }
    }
}
