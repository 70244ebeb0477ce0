//! Mistakes get a message with their place, and limits are met before anything is expanded.

use fastrand::Rng;
use tapejit::Machine;

use super::generator::{Style, program};
use crate::support::piped;

#[track_caller]
fn refused(language: &str, text: &str, words: &str, place: &str) {
    let message = Machine::parse_as(text, language).unwrap_err().to_string();
    let placed = place.is_empty() || message.contains(&format!("machine:{place}\n"));
    assert!(message.contains(words) && placed, "{message}");
    assert_eq!(message.matches("error: ").count(), 1, "{message}");
}

#[test]
fn each_mistake_in_a_program_gets_one_message() {
    for (body, words, place) in [
        ("i = NAND(a,a)", "cannot be read or assigned", "1:1"),
        ("a = NAND(a,b,c)", "takes 2 arguments, not 3", "1:5"),
        ("a = NAMD(a,b)", "did you mean NAND?", "1:5"),
        ("a = NAND(a,b", "expected `,` or `)`", "1:12"),
        ("a = NAND(a,b) c", "expected the end of the line", "1:15"),
        ("a = 2", "expected a variable, a call, 0 or 1", "1:5"),
        ("Foo = 1", "is an array", "1:1"),
        ("foo[i] = 1", "is a scalar", "1:1"),
        ("Y[i+1] = 1", "cannot compute with `i`", "1:3"),
        ("Y[k] = 1", "expected an index", "1:3"),
        ("NOT(a)", "a value that nothing takes", "1:1"),
        ("return a", "outside a function", "1:1"),
        ("if a\n  b = 1", "expected `:`", "1:4"),
        ("if a:\nb = 1", "expected an indented block", "1:5"),
        ("if a:\n    b = 1\n  c = 1", "does not line up", "3:3"),
        ("else:\n  b = 1", "lines up with no `if`", "1:1"),
        ("if a:\n  MODANDJUMP(a,a)", "cannot be inside a block", "2:3"),
        ("for i in range(2):\n  a = 1", "cannot count a loop", "1:5"),
        ("for j in range(2):\n  a = j", "only an index", "2:7"),
        ("for j in range(2):\n  Y[j-1] = 1", "the index -1", "2:7"),
        ("for j in range(n):\n  Y[j] = 1", "expected a number", "1:16"),
        ("def F(a):\n  return G(a)\ndef G(a):\n  return F(a)", "calls itself", "4:10"),
        ("def F(a):\n  return a\ndef F(a):\n  return a", "defined twice", "3:5"),
        ("def F(a,a):\n  return a", "a parameter twice", "1:9"),
        ("def F(a):\n  b = a\nc = F(c)", "has no `return`", "3:5"),
        ("def F(a:\n  return a\nc = F(c)", "expected `,` or `)`", "1:8"),
        ("def NAND(a,b):\n  return a", "part of the language", "1:5"),
        ("GOTO(\"x\")", "is not a label here", "1:6"),
        ("GOTO(\"x)", "no closing quote", "1:6"),
        ("\"x\":\nLABEL(\"x\")", "labels two places", "2:7"),
        ("def F(a):\n  GOTO(\"x\")\n\"x\":", "is not a label here", "2:8"),
        ("GOTO(\"x\")\nfor j in range(2):\n  \"x\":", "from outside its `for`", "1:6"),
    ] {
        refused("nand-tm", &format!("{body}\nMODANDJUMP(a,a)"), words, place);
    }
    refused("nand-tm", "a = NAND(a,a)", "does not end with a jump", "1:1");
    refused("nand-tm", "MODANDJUMP(a,a)\na = 1\nb = 1", "must be the last", "2:1");
    refused("nand-tm", "MODANDJUMP(a)", "takes 2 operands", "1:1");
    refused("nand-circ", "Y[0] = X[i]", "has no `i`", "1:10");
    refused("nand-circ", "MODANDJUMP(a,a)", "has no jump", "1:1");
    refused("nand-circ", "while a:\n  a = 0", "cannot jump backward", "1:1");
    refused("nand-circ", "# nothing", "has no lines", "");
}

#[test]
fn each_mistake_in_a_turing_machine_gets_one_message() {
    for (text, words, place) in [
        ("a > a > R\na ▷ a 1 R", "two different rules for `▷`", "2:1"),
        ("a > a R", "this line has 4", "1:1"),
        ("a > a > R # right", "a line of its own", "1:1"),
        ("a > a 10 R", "one character", "1:7"),
        ("a > a > X", "is not a move", "1:9"),
        ("# nothing", "has no rules", ""),
    ] {
        refused("barak", text, words, place);
    }
    let symbols: String = ('一'..).take(300).map(|symbol| format!("a {symbol} a 0 R\n")).collect();
    refused("barak", &symbols, "256 symbols", "253:1");
}

#[test]
fn all_of_a_files_mistakes_are_reported_at_once() {
    let message = Machine::parse("i = 1\na = FOO(b)\nGOTO(\"x\")\nY[i] = NAND(a)").unwrap_err();
    assert_eq!(message.to_string().matches("error: ").count(), 5, "{message}");
}

#[test]
fn limits_are_named() {
    let chain = |levels: usize, body: &str| {
        let define =
            |k: usize| format!("def F{}(a):\n  {}\n", k + 1, body.replace('F', &format!("F{k}")));
        let functions: String = (0..levels).rev().map(define).collect();
        format!("{functions}def F0(a):\n  return a\nb = F{levels}(b)")
    };
    let blocks = |depth| (0..depth).map(|k| format!("{:k$}if a:\n", "")).collect::<String>();
    let (lines, nesting) = ("10,000,000 rules or lines", "64 levels of nesting");
    for (body, limit) in [
        (chain(40, "a = F(a)\n  return F(a)"), lines),
        ("for j in range(99999999999999999999):\n  a = 1".into(), lines),
        ("for j in range(9999):\n for k in range(9999):\n  pass".into(), lines),
        (chain(5_000, "return F(a)"), nesting),
        (format!("a = {}a{}", "NOT(".repeat(50_000), ")".repeat(50_000)), nesting),
        (format!("{}{:500}a = 1", blocks(500), ""), nesting),
        (format!("{}a = 1", "if a: ".repeat(50_000)), nesting),
        ("Y[10000001] = 1".into(), "10,000,000 for an index"),
    ] {
        refused("nand-tm", &format!("{body}\nMODANDJUMP(a,a)"), limit, "");
    }
    for body in [chain(63, "return F(a)"), format!("{}{:64}a = 1", blocks(64), "")] {
        Machine::parse(format!("{body}\nMODANDJUMP(a,a)")).unwrap();
    }
}

#[test]
fn an_input_that_does_not_fit_is_refused() {
    let (program, circuit) = ("machines/nand-tm/parity.nand", "machines/nand-circ/add4.nand");
    for (args, words) in [
        (&[program, "012"][..], "character 3 of the input is `2`"),
        (&[program, "0", "1"], "takes 1 input, not 2"),
        (&[program, "--tape", "01"], "no tape"),
        (&[circuit, "0101"], "takes 8 bits, not 4"),
    ] {
        let output = piped(&[&["run"], args].concat(), "");
        assert!(output.refusal().contains(words), "{output:?}");
    }
}

#[test]
fn a_damaged_program_is_read_or_refused() {
    let mut random = Rng::with_seed(7);
    let mut refusals = 0;
    for _ in 0..2_000 {
        let style = Style { sugar: true, numbers: true, arrays: 3 };
        let mut text: Vec<char> = program(&mut random, style).to_string().chars().collect();
        let at = random.usize(0..text.len());
        let noise = random.choice("()[]:,=\"“#\n\t 9é-".chars().collect::<Vec<_>>());
        text.splice(at..text.len().min(at + random.usize(0..9)), noise.filter(|_| random.bool()));
        if let Err(error) = Machine::parse_as(String::from_iter(text), "nand-tm") {
            assert!(error.to_string().contains("machine:"), "{error}");
            refusals += 1;
        }
    }
    assert!((1_000..2_000).contains(&refusals), "{refusals}");
}
