//! Text and JSON, and what all formats share.

use serde_json::{Value, json};

use super::{chain, explain};
use crate::support::Folder;

#[test]
fn json_has_the_fixed_fields() {
    let folder = Folder::with("a if b and not c.\nb.\nd if c.");
    let holds = folder.run("explain a.l -q a --format json").json();
    let place = |node: &Value| json!([node["text"], node["file"], node["line"]]);
    assert_eq!((&holds["result"], place(&holds["tree"])), (&json!("holds"), json!(["a — by a rule", "a.l", 1])));
    let absent = &holds["tree"]["children"][1];
    assert_eq!(json!([absent["claim"], absent["file"], absent["line"]]), json!(["not c", null, null]));
    let fails = folder.run("explain a.l -q d --format json --depth 0").json();
    assert_eq!(
        json!([fails["result"], fails["missing"], fails["tree"]["children"], fails["tree"]["trimmed"]]),
        json!(["fails", ["c"], [], true])
    );
    assert_eq!(folder.run("explain a.l --format json").json()["result"], "satisfiable");
    folder.run("explain a.l -q b(X)").refuses("b/1");
    folder.write("a.l", "maybe a.\nnot a.\n1 <= |{a}| <= 1.");
    let clash = folder.run("explain a.l -q a --format json").json();
    assert_eq!(
        json!([clash["result"], clash["conflict"][0]["line"], clash["conflict"][1]["line"]]),
        json!(["no-model", 2, 3])
    );
}

#[test]
fn flat_json_is_shallow_however_long_the_chain() {
    // `serde_json` refuses more than 128 levels.
    let flat: Value = serde_json::from_str(&chain(600, "p(0).").to_flat_json()).unwrap();
    let (mut next, mut claims) = (&flat["roots"][0], Vec::new());
    while let Some(position) = next.as_u64() {
        let step = &flat["steps"][position as usize];
        assert_eq!(step["id"], position);
        claims.push(step["claim"].as_str().unwrap());
        next = &step["children"][0];
    }
    assert_eq!(claims, (0..=600).rev().map(|number| format!("p({number})")).collect::<Vec<_>>());
}

#[test]
fn flat_json_has_a_shared_step_once_and_keeps_to_the_depth() {
    let outline = |depth: usize| {
        let flat = explain("a if b and c. b if c. c if d. d.", "a").with_depth(depth).to_flat_json();
        let flat: Value = serde_json::from_str(&flat).unwrap();
        let steps = flat["steps"].as_array().unwrap().iter();
        steps.map(|step| json!([step["claim"], step["children"], step["trimmed"] == true])).collect::<Value>()
    };
    assert_eq!(outline(9), json!([["a", [1, 2], false], ["b", [2], false], ["c", [3], false], ["d", [], false]]));
    assert_eq!(outline(1), json!([["a", [1, 2], false], ["b", [], true], ["c", [], true]]));
}

#[test]
fn a_shared_proof_is_shown_once() {
    let ladder = "type t = {1..60}. a(0). b(0). a(t N) and b(N) if a(N - 1) and b(N - 1).";
    let explanation = explain(ladder, "a(60)").with_depth(100);
    assert!(explanation.to_string().lines().count() < 300);
    assert_eq!(explanation.to_dot().matches("label=").count(), 1 + 121);
}

#[test]
fn depth_opens_a_shared_step_where_most_of_it_fits() {
    let text = explain("a if b and c. b if c. c if d. d.", "a").with_depth(2).to_string();
    assert!(text.contains("(see below)") && text.contains("d — a fact"), "{text}");
}

#[test]
fn a_very_long_chain_takes_linear_space() {
    for (start, ending) in [("p(0).", "p(0) — a fact"), ("", "p(0) — missing")] {
        let chain = chain(30_000, start);
        assert!(chain.to_string().contains(ending));
        for output in [chain.to_string(), chain.to_json(), chain.to_flat_json(), chain.to_dot(), chain.to_html()] {
            assert!(output.len() < 30_000 * 600);
        }
    }
}

#[cfg(unix)]
#[test]
fn a_file_name_and_a_comment_stay_text() {
    let (folder, name) = (Folder::new(), r#"<u>"\N&.l"#);
    folder.write(name, "// <u>Above\na if /* </code><script>alert(1)</script> */ 1 < 2. // <u>Beside");
    let output = |format: &str| folder.feed(&["explain", name, "-q", "a", "--format", format], "");
    assert_eq!(output("json").json()["tree"]["file"], name);
    assert!(output("dot").out.contains(r#"<u>\"\\N&amp;.l:2"#));
    let page = output("html").out;
    assert!(page.contains("&lt;script&gt;alert") && !page.contains("<u>") && page.matches("<script>").count() == 1);
}

#[test]
fn describe_words_every_format() {
    let text = "type h = {\"H-1\"}. safe if shut(every h) and not late. late.
        describe shut(h H) as \"{H} is shut\". describe late as \"The work is late\".";
    let explanation = explain(text, "safe");
    let text = explanation.to_string();
    assert!(
        text.contains("✗ H-1 is shut (shut(\"H-1\"))") && text.contains("✗ Not so: The work is late (not late)"),
        "{text}"
    );
    assert!(explanation.to_dot().contains("✗ H-1 is shut\\n"));
    assert!(explanation.to_html().contains("<b>H-1 is shut</b>"));
    assert!(explanation.to_flat_json().contains(r#""words":"H-1 is shut""#));
}

#[test]
fn a_quoted_name_stays_text() {
    let name = "</script><u>\"\\N&amp;`x`\n\u{1b}[31m\u{9b}\u{202e}\u{ffff}é火";
    let spelt = Value::from(name).to_string();
    let text = format!("p({spelt}). a if p(text T) and T != \"\u{202e}\". describe p(text T) as \"{{T}}\".");
    let explanation = explain(&text, "a");
    let flat: Value = serde_json::from_str(&explanation.to_flat_json()).unwrap();
    assert_eq!(flat["steps"][1]["words"], name);
    let (page, graph) = (explanation.to_html(), explanation.to_dot());
    for output in [&explanation.to_string(), &explanation.to_json(), &explanation.to_flat_json(), &page, &graph] {
        assert!(output.contains("é火") && !output.contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{output}");
    }
    assert!(!page.contains("<u>") && page.matches("</script>").count() == 1);
    assert!(graph.contains(r#"</script><u>\"\\N&amp;amp;`x`"#) && !graph.contains('\u{ffff}'), "{graph}");
}

#[test]
fn what_is_needed_is_told_apart_from_alternatives_and_obstacles() {
    let explanation = explain("go if fuel and not ban and (key or (code and card)). ban.", "go");
    let needs = "Missing:\n  fuel\nIn the way:\n  ban\nAlso missing, one of:\n  key\n  all of:\n    code\n    card\n";
    assert!(explanation.to_string().contains(needs), "{explanation}");
    let json: Value = serde_json::from_str(&explanation.to_json()).unwrap();
    let either = json!({ "one_of": [{ "add": "key" }, { "all_of": [{ "add": "code" }, { "add": "card" }] }] });
    assert_eq!(json["need"], json!({ "all_of": [{ "add": "fuel" }, { "remove": "ban" }, either] }));
    assert_eq!(json["in_the_way"], json!(["ban"]));
}
