//! The formats of `l2asp explain`, and explanations at scale.

use l2asp::{Explanation, Program, Search};
use serde_json::json;

use crate::support::{Folder, project};

fn explain(text: &str, atom: &str) -> Explanation {
    Program::parse(text).unwrap().explain(atom, &Search::default()).unwrap()
}

#[test]
fn json_has_the_fixed_fields() {
    let folder = Folder::with("a if b and not c.\nb.\nd if c.");
    let holds = folder.run("explain a.l -q a --format json").json();
    let place = |node: &serde_json::Value| json!([node["text"], node["file"], node["line"]]);
    assert_eq!((&holds["result"], place(&holds["tree"])), (&json!("holds"), json!(["a — by a rule", "a.l", 1])));
    assert_eq!(place(&holds["tree"]["children"][1]), json!(["not c — the atom is not in the model", null, null]));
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
fn a_shared_proof_is_shown_once() {
    let ladder = "type t = {1..60}. a(0). b(0). a(t N) and b(N) if a(N - 1) and b(N - 1).";
    let explanation = explain(ladder, "a(60)");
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
        let explanation = explain(&format!("type t = {{1..100000}}. {start} p(t N) if p(N - 1)."), "p(100000)");
        assert!(explanation.to_string().contains(ending));
        for output in [explanation.to_string(), explanation.to_json(), explanation.to_dot(), explanation.to_html()] {
            assert!(output.len() < 100_000 * 600);
        }
    }
}

#[cfg(unix)]
#[test]
fn users_text_stays_text() {
    let (folder, name) = (Folder::new(), r#"<i>"\N&.l"#);
    folder.write(name, "a if /* </code><script>alert(1)</script> */ 1 < 2.");
    let output = |format: &str| folder.feed(&["explain", name, "-q", "a", "--format", format], "");
    assert_eq!(output("json").json()["tree"]["file"], name);
    assert!(output("dot").out.contains(r#"<i>\"\\N&amp;.l:1"#));
    let page = output("html").out;
    assert!(page.contains("&lt;script&gt;alert") && !page.contains("<i>") && page.matches("<script>").count() == 1);
}

#[test]
#[ignore = "needs chromium"]
fn the_page_collapses_and_searches_in_a_browser() {
    let folder = Folder::with(crate::support::read(project("examples/safety.l")));
    let script = r##"<script>
        const shown = () => [...document.querySelectorAll(".step")].filter((step) => step.checkVisibility()).length;
        const counts = [shown()];
        const type = (text) => { search.value = text; search.dispatchEvent(new Event("input")); counts.push(shown()); };
        document.querySelector("summary").click(); counts.push(shown());
        document.querySelector("#expand").click(); counts.push(shown());
        document.querySelector("#collapse").click(); counts.push(shown());
        type("for s = GOVERNOR"); type("no such step"); type("");
        document.title = counts.join();
    </script>"##;
    folder.write("page.html", folder.run("explain a.l -q safe --format html").out + script);
    let mut browser = std::process::Command::new("chromium");
    let output =
        browser.args(["--headless", "--no-sandbox", "--dump-dom"]).arg(folder.path("page.html")).output().unwrap();
    let page = String::from_utf8(output.stdout).unwrap();
    assert_eq!(page.split(['<', '>']).skip_while(|part| *part != "title").nth(1), Some("5,1,5,1,4,0,4"));
}
