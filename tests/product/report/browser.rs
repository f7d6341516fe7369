//! The report in a browser.

use serde_json::{Value, json};

use crate::support::Folder;

const PROGRAM: &str = "safe if designed and tested.
designed if drawn and reviewed.
tested if run and passed.
drawn. reviewed. run.";

/// What the scripts share. `shown` gives the claims that can be seen.
const TOOLS: &str = r##"
    const claimOf = (node) => node.querySelector(".said code").textContent;
    const shown = () => [...document.querySelectorAll(".step")].filter((step) => step.checkVisibility()).map(claimOf).join(" ");
    const click = (selector) => document.querySelector(selector).click();
    const type = (text) => { const box = document.querySelector("#search"); box.value = text; box.dispatchEvent(new Event("input")); };
    const press = (key) => document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
    const seen = [];"##;

/// Runs a script on the report, and gives what it pushed to `seen`.
fn browse(script: &str) -> Value {
    let folder = Folder::with(PROGRAM);
    let report = folder.run("explain a.l -q safe --format html").out;
    folder.write(
        "page.html",
        format!("{report}<script>{TOOLS}{script}; document.title = JSON.stringify(seen);</script>"),
    );
    let mut browser =
        folder.process("chromium", &["--headless", "--no-sandbox", "--disable-background-networking", "--dump-dom"]);
    browser.arg(format!("--user-data-dir={}", folder.path("profile").display()));
    let page = String::from_utf8(browser.arg(folder.path("page.html")).output().unwrap().stdout).unwrap();
    let title = page.split(['<', '>']).skip_while(|part| *part != "title").nth(1).unwrap();
    serde_json::from_str(title).unwrap_or_else(|_| panic!("the script did not finish: {title}"))
}

const AT_FIRST: &str = "safe designed tested run passed";
const ALL: &str = "safe designed drawn reviewed tested run passed";

#[test]
#[ignore = "needs chromium"]
fn it_folds_searches_and_prints_whole() {
    let seen = browse(
        r##"seen.push(shown());
        for (const button of ["#expand", "#collapse", "#reset"]) { click(button); seen.push(shown()); }
        for (const text of ["REVIEWED", "no such step", ""]) { type(text); seen.push(shown()); }
        for (const event of ["beforeprint", "afterprint"]) { dispatchEvent(new Event(event)); seen.push(shown()); }"##,
    );
    assert_eq!(seen, json!([AT_FIRST, ALL, "safe", AT_FIRST, "safe designed reviewed", "", AT_FIRST, ALL, AT_FIRST]));
}

#[test]
#[ignore = "needs chromium"]
fn it_works_by_keyboard() {
    let seen = browse(
        r##"document.querySelector("#tree summary").focus();
        for (const key of ["Down", "Down", "Up", "Right", "Right", "Left"]) {
            press(`Arrow${key}`);
            seen.push(claimOf(document.activeElement));
        }
        const source = () => [...document.querySelectorAll("#tree pre")].map((quote) => quote.textContent).join();
        press("s"); seen.push(source());
        press("s"); seen.push(source());
        click("#collapse"); click("#needs a"); seen.push(claimOf(document.activeElement));
        press("/"); seen.push(document.activeElement.id);"##,
    );
    let moves = ["designed", "tested", "designed", "designed", "drawn", "designed"];
    assert_eq!(seen, json!([&moves[..], &["designed if drawn and reviewed.", "", "passed", "search"]].concat()));
}
