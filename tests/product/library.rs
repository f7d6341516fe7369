//! The library's public surface.

use std::time::Duration;

use l2asp::{ErrorKind, Monitor, Program, Search, Value};

use crate::support::{COINS, PIGEONS};

#[test]
fn atoms_are_typed_values() {
    let model = Program::parse("p(-3, a, f(1)).").unwrap().solve(&Search::default()).unwrap().next().unwrap().unwrap();
    let atom = model.atoms().next().unwrap();
    let [Value::Integer(-3), name, Value::Function(function)] = atom.arguments() else { panic!("{atom}") };
    assert_eq!((atom.predicate(), name.as_name(), &**function.name()), ("p", Some("a"), "f"));
    assert_eq!(function.arguments(), [Value::Integer(1)]);
}

#[test]
fn errors_carry_their_diagnostics() {
    let error: Box<dyn std::error::Error + Send + Sync> = l2asp::compile("a.\np(X).").unwrap_err().into();
    let error = error.downcast::<l2asp::Error>().unwrap();
    let found = &error.diagnostics()[0];
    assert_eq!(
        (error.kind(), found.code(), found.line(), found.column()),
        (ErrorKind::Invalid, "untyped-variable", Some(2), Some(3))
    );
}

#[test]
fn a_stream_can_be_dropped_early_from_many_threads() {
    let program = Program::parse(COINS).unwrap();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                (0..10).for_each(|_| {
                    assert_eq!(program.solve(&Search::default()).unwrap().take(5).map(Result::unwrap).count(), 5)
                })
            });
        }
    });
}

#[test]
fn work_can_be_cancelled_or_limited() {
    let (program, monitor) = (Program::parse(PIGEONS).unwrap(), Monitor::default());
    let mut models = program.solve(&Search::default().monitor(&monitor)).unwrap();
    monitor.cancel();
    assert_eq!(models.next().unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
    assert!(models.next().is_none() && !models.is_complete());
    let hurried = Search::default().time_limit(Duration::from_millis(50));
    assert_eq!(program.query("sits(1, 1)", &hurried).unwrap_err().kind(), ErrorKind::TimeLimit);
    assert_eq!(program.explain_no_model(&hurried).unwrap_err().kind(), ErrorKind::TimeLimit);
}

#[test]
fn a_hidden_loop_that_chooses_repeats_no_model() {
    let program = Program::parse("type t = {-1..1}. maybe p. q(1) if not (not q(every t X)).").unwrap();
    assert_eq!(program.solve(&Search::default().show("p")).unwrap().count(), 2);
}
