//! Solves a small L program from Rust, and asks it a question: `cargo run --example library`.

use l2asp::{Program, Search};

const PUMPS: &str = "
    type pump = {1..3}.
    maybe running(pump P).
    2 <= |{running(pump P)}| <= 2.
    not running(1) or not running(2).
";

fn main() -> Result<(), l2asp::Error> {
    let program = Program::parse(PUMPS)?;
    for model in program.solve(&Search::default())? {
        let pumps: Vec<i32> = model?.atoms().filter_map(|atom| atom.arguments()[0].as_integer()).collect();
        println!("pumps {pumps:?} may run together");
    }
    println!("pump 3 runs: {}", program.query("running(3)", &Search::default())?.verdict());
    Ok(())
}
