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
mod renaming {
    use std::collections::BTreeSet;

    use fastrand::Rng;

    use super::super::{atoms_of, for_each_case, setting};
    use crate::editor::{FileId, Workspace};
    use crate::syntax::lexer::{Kind, Lexer, Token};
    use crate::{Program, Search, Source, Value};

    fn models(text: &str, respell: impl Fn(&String) -> String) -> BTreeSet<BTreeSet<String>> {
        let models = Program::parse(text).unwrap().solve(&Search::default()).unwrap();
        models.map(|model| atoms_of(&model.unwrap()).iter().map(&respell).collect()).collect()
    }

    fn names(text: &str) -> impl Iterator<Item = Token<'_>> {
        let is_name = |token: &Token<'_>| matches!(token.kind, Kind::Name | Kind::Quoted | Kind::Variable);
        Lexer::new(text, 0..text.len()).filter(is_name).filter(|token| !token.is_reserved())
    }

    /// Whether the renaming is allowed. If so, it must keep the models.
    fn is_allowed(text: &str, old: Token<'_>, new: &str) -> bool {
        let (mut workspace, file) = (Workspace::default(), FileId::new("a.l"));
        workspace.open(file.clone(), Source::new("a.l", text));
        workspace.refresh();
        let Ok(renaming) = workspace.rename(&file, old.start, new) else { return false };
        let mut renamed = text.to_owned();
        renaming.edits[&file].iter().rev().for_each(|(place, new)| renamed.replace_range(place.range.clone(), new));
        let quoted = serde_json::from_str::<String>(old.text);
        let spelling = quoted.map_or(old.text.to_owned(), |name| Value::name(&name).to_string());
        assert_eq!(
            models(&renamed, |atom| atom.replace(new, &spelling)),
            models(text, String::clone),
            "{text}\n{renamed}"
        );
        true
    }

    #[test]
    fn any_name_may_be_renamed() {
        let mut allowed = 0;
        for_each_case(20, |case| {
            for old in case.generator.rng.choose_multiple(names(&case.text), 2) {
                allowed +=
                    usize::from(is_allowed(&case.text, old, if old.kind == Kind::Variable { "Zz9" } else { "zz9" }));
            }
        });
        assert!(allowed > 10, "{allowed}");
    }

    #[test]
    fn the_order_of_names_is_kept() {
        const NAMES: [&str; 4] = ["b", "\"d\"", "\"F x\"", "h"];
        let (mut rng, mut outcomes) = (Rng::with_seed(setting("L2ASP_SEED").unwrap_or(0)), [0, 0]);
        for _ in 0..setting("L2ASP_PROGRAMS").unwrap_or(150) {
            let [one, two, three] = [(); 3].map(|()| NAMES[rng.usize(..NAMES.len())]);
            let rule = [
                format!("r(X) if p(X) and X < {three}."),
                "r(X) if p(X) and q(Y) and not X >= Y.".to_owned(),
                "r(max{X where p(X)}).".to_owned(),
                format!("r(X) if q(X) and min{{Y where p(Y) else {three}}} <= X."),
                format!("maybe r(t X). require X > {two} if r(t X)."),
            ];
            let (of_type, rule) = (["t", "text"][rng.usize(..2)], rng.choice(rule).unwrap());
            let text = format!(
                "type t = {{{one}, {two}, {three}}}. input p({of_type}). input q(t). p({one}). p({two}). q({three}). {rule}"
            );
            let old = names(&text).find(|token| token.text == one).unwrap();
            let new = ["a9", "c9", "e9", "z9", "\"A 9\"", "\"G 9\""][rng.usize(..6)];
            outcomes[usize::from(is_allowed(&text, old, new))] += 1;
        }
        assert!(outcomes.iter().all(|&count| count > 20), "{outcomes:?}");
    }
}
