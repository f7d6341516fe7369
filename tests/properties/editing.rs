//! Editing keeps the meaning: a reused statement is a fresh one, and a renaming changes nothing but the name.

use super::for_each_case;
use crate::source::Source;
use crate::syntax::{Known, Parser};

#[test]
fn reused_statements_have_the_spans_of_fresh_ones() {
    for_each_case(300, |case| {
        let earlier = Parser::parse(&Source::new("a.l", &case.text), 0, &mut Default::default(), &mut Known::default());
        let known = earlier.into_iter().map(|statement| (&case.text[statement.span.range()], statement)).collect();
        let mut lines: Vec<_> = case.text.lines().chain(["/* new */", "new(1).", "broken( ."]).collect();
        case.generator.rng.shuffle(&mut lines);
        let edited = Source::new("a.l", lines.join("\n"));
        let [reused, fresh] =
            [known, Known::default()].map(|mut known| Parser::parse(&edited, 0, &mut Default::default(), &mut known));
        assert_eq!(format!("{reused:#?}"), format!("{fresh:#?}"));
    });
}

#[cfg(feature = "cli")]
#[test]
fn a_renaming_that_is_allowed_keeps_the_models() {
    use std::collections::BTreeSet;

    use crate::editor::{FileId, Workspace};
    use crate::syntax::lexer::{Kind, Lexer};
    use crate::{Program, Search, Value};

    let (mut allowed, mut reordering) = (0, 0);
    for_each_case(150, |case| {
        let (mut workspace, file, text) = (Workspace::default(), FileId::new("a.l"), &case.text);
        workspace.open(file.clone(), Source::new("a.l", text));
        workspace.refresh();
        let words: Vec<_> = Lexer::new(text, 0..text.len()).filter(|token| !token.is_reserved()).collect();
        let names = words.iter().filter(|token| matches!(token.kind, Kind::Name | Kind::Quoted | Kind::Variable));
        for old in case.generator.rng.choose_multiple(names, 4) {
            let new = if old.kind == Kind::Variable { "Zz9" } else { ["aa9", "zz9"][case.generator.rng.usize(..2)] };
            let renaming = match workspace.rename(&file, old.start, new) {
                Ok(renaming) => renaming,
                Err(refusal) => {
                    reordering += usize::from(refusal.contains("spelling"));
                    continue;
                }
            };
            let mut renamed = text.clone();
            renaming.edits[&file].iter().rev().for_each(|(place, new)| renamed.replace_range(place.range.clone(), new));
            let spelling = serde_json::from_str::<String>(old.text)
                .map_or(old.text.to_owned(), |name| Value::name(&name).to_string());
            let models = Program::parse(&renamed).unwrap().solve(&Search::default()).unwrap();
            let named_as_before =
                |model| super::atoms_of(&model).iter().map(|atom| atom.replace(new, &spelling)).collect();
            let models: BTreeSet<_> = models.map(Result::unwrap).map(named_as_before).collect();
            let before = case.program.solve(&Search::default()).unwrap().map(|model| super::atoms_of(&model.unwrap()));
            assert_eq!(models, before.collect(), "{} to {new}", old.text);
            allowed += 1;
        }
    });
    assert!(allowed > 100 && reordering > 0, "{allowed} allowed, {reordering} refused for their order");
}
