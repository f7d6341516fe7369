//! Parsing with the statements of an earlier text gives the same tree as parsing afresh.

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
