//! The sugar that random programs lack, its mistakes, and the warning of a variable read too early.

use tapejit::{EngineKind, Machine};

use super::{machine, run, words};
use crate::support::piped;

#[track_caller]
fn outputs(text: &str, bits: usize) -> Vec<String> {
    let circuit = machine(text, "nand-circ");
    words(bits).map(|input| run(&circuit, &input, EngineKind::Interp, 9).output.unwrap()).collect()
}

#[test]
fn a_function_returns_several_values() {
    let text = "def Half(a, b):\n  if a == b: return (0, a)\n  return 1, 0\n\
                def Again(a, b): return Half(b, a)\n(Y[0], Y[1]) = Again(X[0], X[1])";
    assert_eq!(outputs(text, 2), ["00", "10", "10", "01"]);
    let never =
        "def F():\n  for j in range(0): return 1, 1\nY[0], Y[1] = X[0], 1\nY[0], Y[1] = F()";
    assert_eq!(outputs(never, 1), ["00", "00"]);
}

#[test]
fn the_new_words_are_still_names() {
    let text = "not = NAND(X[0],X[0])\nand = NAND(not,not)\nor = NAND(and,not)\n\
                do = NAND(or,and)\nuntil = NAND(do,do)\nY[0] = NAND(until,until)";
    assert_eq!(outputs(text, 1), ["1", "0"]);
    assert_eq!(outputs("def not(a, b): return NAND(a, b)\nY[0] = not(X[0], 1)", 1), ["1", "0"]);
}

#[test]
fn mistakes_are_explained() {
    let deep = format!("Y[0] = {}1", "not (".repeat(100));
    for (text, cause) in [
        ("Y[0], Y[1] = 1, 0, 1", "2 variables cannot take 3 values"),
        ("Y[0], Y[1] = NOT(X[0])", "2 variables cannot take 1 value"),
        ("def F(): return 1, 0\nY[0] = F()", "returns 2 values, where one is needed"),
        ("def F(a):\n  if a: return 1\n  return 1, 0\nY[0] = F(1)", "an earlier `return` 1"),
        ("Y[0] = 'on'", "a string can only be"),
        ("pc = 'on'\nY[0] = pc", "both for strings and as a bit"),
        ("do:\n  Y[0] = 1\nMODANDJUMP(0,0)", "has no `until`"),
        ("Y[0] = 1\nuntil a", "lines up with no `do`"),
        ("do: Y[0] = 1\nuntil 1", "cannot jump backward"),
        (&deep, "64 levels"),
    ] {
        let message = Machine::parse(text).unwrap_err().to_string();
        assert!(message.contains(cause), "{text}\n{message}");
    }
}

#[test]
fn a_variable_that_is_read_before_it_is_set_draws_a_warning() {
    let jump = "Y_nonblank[i] = 0\nMODANDJUMP(0,0)";
    for (text, name) in [
        ("Y[0] = NAND(t, X[0])\nt = X[0]".to_owned(), Some("`t`")),
        ("Y[0] = Foo[2]\nFoo[2] = X[0]".to_owned(), Some("`Foo[2]`")),
        (
            format!("def F(a):\n  seen = OR(seen, a)\n  return seen\nY[i] = F(X[i])\n{jump}"),
            Some("`seen`"),
        ),
        (format!("Y[i] = last\nlast = X[i]\n{jump}"), None),
        ("def Set(): Foo[0] = 1\nSet()\nY[0] = Foo[0]\nFoo[0] = 0".to_owned(), None),
        ("t = one(t)\nY[0] = t".to_owned(), None),
    ] {
        let output = piped(&["check", "-"], &text);
        let wanted = name.map(|name| format!("warning: {name} is read before it is set"));
        assert_eq!(output.code, Some(0));
        assert!(
            wanted.map_or(output.stderr.is_empty(), |it| output.stderr.starts_with(&it)),
            "{output:?}"
        );
    }
}
