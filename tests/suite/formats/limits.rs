//! Each limit is refused by name, with 1 GiB of memory to do it in.

use std::io::Write;
use std::process::Command;

use super::{jflap, states, transition, yaml};
use crate::support::Output;

const STATES: &str = "limit of 1,000,000 states";
const RULES: &str = "limit of 10,000,000 rules";
const NESTING: &str = "limit of 64 levels";

#[track_caller]
fn refused(text: &str, wanted: &str) {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(text.as_bytes()).unwrap();
    // macOS has no such cap, and refuses to set it.
    let script = r#"ulimit -v 1048576 || [ "$(uname)" = Darwin ] && exec "$0" check "$1""#;
    let mut command = Command::new("sh");
    command.args(["-c", script, env!("CARGO_BIN_EXE_tapejit")]).arg(file.path());
    let output = Output::from(command.output().unwrap());
    assert!(output.refusal().contains(wanted), "{}", output.stderr);
}

fn numbered(count: u32, piece: impl Fn(u32) -> String) -> String {
    (0..count).map(piece).collect()
}

fn symbol(number: u32) -> char {
    char::from_u32(0x4e00 + number).unwrap()
}

/// An ft_turing file whose lists start with these `symbols` and `states`.
fn ft_turing(symbols: &str, states: &str) -> String {
    format!(
        r#"{{"blank": ".", "initial": "s", "finals": [], "transitions": {{}},
            "alphabet": [{symbols} "."], "states": [{states} "s"]}}"#
    )
}

#[test]
fn json_and_javascript() {
    refused(&ft_turing("", &"[".repeat(100)), NESTING);
    refused(&ft_turing("", &"\"\",".repeat(20_000_000)), "items in a JSON file");
    refused(&"[".repeat(60_000_000), NESTING);
}

#[test]
fn source() {
    refused(&" ".repeat((64 << 20) + 1), "64 MiB");
    refused(&"x\n".repeat(10_000_001), RULES);
}

#[test]
fn states_written_out() {
    let many = |piece: fn(u32) -> String| numbered(1_000_001, piece);
    refused(&many(|n| format!("{n} a a r 0\n")), STATES);
    refused(&many(|n| format!("{n} = 0 R 0 0 R 0\n")), STATES);
    refused(&format!("States: 1\n{}", many(|n| format!("{n}:\n"))), STATES);
    refused(&format!("init: 0\naccept: 0\n{}", many(|n| format!("{n},a\n0,a,>\n"))), STATES);
    refused(&(yaml("a: R") + &many(|n| format!("  {n}:\n"))), STATES);
    refused(&many(|n| format!("{n},a->0,a,R\n")), STATES);
    refused(&format!("#q0=0\n{}", many(|n| format!("{n} a a r 0\n"))), STATES);
    refused(&ft_turing("", &many(|n| format!("\"{n}\","))), STATES);
    refused(&jflap(1, &many(|n| format!("<state id='{n}'/>"))), STATES);
}

#[test]
fn symbols_and_tapes() {
    let wanted = "limit of 256 symbols";
    refused(&numbered(256, |n| format!("0 {} _ r 0\n", symbol(n))), wanted);
    refused(&yaml(&numbered(256, |n| format!("{}: R\n    ", symbol(n)))), wanted);
    let transitions = numbered(256, |n| transition(0, 0, [&symbol(n).to_string(), "", "R"]));
    refused(&jflap(1, &(states(1) + &transitions)), wanted);
    refused(&numbered(256, |n| format!("q,{}->q,_,R\n", symbol(n))), wanted);
    refused(
        &format!("{}\np\tq,a,R\nq\tq,a,R", numbered(257, |n| format!("\t{}", symbol(n)))),
        wanted,
    );
    refused(&format!("#q0=0\n{}", numbered(256, |n| format!("0 {} _ r 0\n", symbol(n)))), wanted);
    refused(&ft_turing(&numbered(256, |n| format!("\"{}\",", symbol(n))), ""), wanted);
    refused("#q0=0\n#N=17", "limit of 16 tapes");
    refused(&jflap(17, &states(1)), "limit of 16 tapes");
    refused(&format!("init: s\naccept: s\ns{}\n", ",a".repeat(17)), "limit of 16 tapes");
}

#[test]
fn wildcards() {
    let own = numbered(50_000, |n| format!("{n} a a r 0\n"));
    refused(&(own + &numbered(250, |n| format!("* {} a r *\n", symbol(n)))), RULES);
    let wide = numbered(250, |n| transition(0, 0, [&symbol(n).to_string(), "", "R"]));
    let negated = numbered(50_000, |n| transition(n as usize + 1, 0, ["!", "", "R"]));
    refused(&jflap(1, &(states(50_001) + &wide + &negated)), RULES);
}

#[test]
fn wildcards_on_many_tapes() {
    let transition = |n: u32| {
        let read = |tape| if tape == 15 || tape == n / 8 { symbol(n % 8) } else { '~' };
        let reads = numbered(16, |tape| format!("<read tape='{}'>{}</read>", tape + 1, read(tape)));
        format!("<transition><from>0</from><to>0</to>{reads}</transition>")
    };
    refused(&jflap(16, &(states(1) + &numbered(120, transition))), RULES);
}

#[test]
fn yaml_aliases_and_nesting() {
    let doubling = numbered(40, |n| format!("k{n}: &a{} [*a{n}, *a{n}]\n", n + 1));
    refused(&format!("{}k: &a0 x\n{doubling}", yaml("a: R")), RULES);
    let merges = numbered(70, |n| format!("  s{n}: &a{} {{<<: *a{n}}}\n", n + 1));
    refused(&(yaml("&a0 {}") + &merges), NESTING);
    refused(&yaml("&a {<<: *a}"), "inside what it refers to");
    refused(&yaml(&"[".repeat(100_000)), NESTING);
    refused(&yaml(&"- ".repeat(100_000)), NESTING);
    refused(&yaml(&format!("[{}", "a,".repeat(20_000_000))), "items in a YAML list");
}

#[test]
fn xml_entities_and_nesting() {
    let doubling = numbered(40, |n| format!("<!ENTITY e{} '&e{n};&e{n};'>", n + 1));
    for entities in
        [format!("<!ENTITY e0 'x'>{doubling}"), "<!ENTITY e40 SYSTEM 'other.jff'>".into()]
    {
        refused(&format!("<!DOCTYPE structure [{entities}]>{}", jflap(1, "&e40;")), "entities");
    }
    refused(&jflap(1, &("<a>".repeat(100_000) + &"</a>".repeat(100_000))), NESTING);
}

#[test]
fn blocks() {
    let block =
        |id: u32, body: u32| format!("<block id='{id}'><tag>b{body}</tag><initial/></block>");
    let nested = |levels, inside: &dyn Fn(u32) -> String| {
        jflap(1, &(block(0, 0) + &numbered(levels, |n| format!("<b{n}>{}</b{n}>", inside(n)))))
    };
    refused(&nested(3, &|n| block(0, (n + 1) % 3)), "contains itself");
    refused(&nested(10_000, &|n| block(0, n + 1)), NESTING);
    refused(&nested(40, &|n| block(0, n + 1) + &block(1, n + 1)), STATES);
    let exits = numbered(100, |n| transition(0, 0, [&symbol(n).to_string(), "", "R"]));
    refused(&nested(17, &|n| block(0, n + 1) + &block(1, n + 1) + &exits), RULES);
}

#[test]
fn macros_that_double() {
    let doubling = numbered(40, |n| format!("def F{}(a):\n    return F{n}(F{n}(a))\n", n + 1));
    let first = "def F0(a):\n    return NAND(a, a)\n";
    refused(&format!("{first}{doubling}Y[0] = F40(X[0])\n"), RULES);
}
