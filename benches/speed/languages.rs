//! A long run in each language, from its text to its answer, on the default engine.

use criterion::Criterion;
use tapejit::{EngineKind, Limits, Machine, Run};

macro_rules! example {
    ($path:literal) => {
        include_str!(concat!("../../machines/", $path))
    };
}

pub fn languages(criterion: &mut Criterion) {
    let word: String =
        (0..2_000u32).map(|index| if index.count_ones() % 2 == 0 { '0' } else { '1' }).collect();
    let reversed: String = word.chars().rev().collect();
    let spelled = |bits: &str, zero: &str, one: &str| bits.replace('1', one).replace('0', zero);
    let text = str::to_owned;
    let a_machine = "[['go', 1, 'go', RIGHT], ['go', 0, 'end', PRINT]]";
    let cases = [
        ("standard", example!("standard/bb5.txt"), vec![], format!("101{}1", "001".repeat(4_095))),
        ("t", example!("t/add.t"), vec![text("3000000"), text("2")], text("3000002")),
        ("a-machine", a_machine, vec!["1".repeat(300_000)], format!("[{}1]", "1,".repeat(300_000))),
        (
            "1#",
            example!("onesharp/reverse.1sharp"),
            vec![spelled(&word, "#", "1")],
            spelled(&reversed, "#", "1"),
        ),
        (
            "nand-tm",
            example!("nand-tm/increment.nand"),
            vec!["1".repeat(300_000)],
            "0".repeat(300_000) + "1",
        ),
        ("barak", example!("barak/palindrome.tm"), vec![word.clone() + &reversed], text("1")),
        ("smtm", example!("smtm/countdown.smtm"), vec!["1".repeat(20)], "1".repeat(21)),
        (
            "morphett",
            example!("morphett/reverse.tm"),
            vec![spelled(&word, "a", "b")],
            spelled(&reversed, "a", "b"),
        ),
    ];
    let mut group = criterion.benchmark_group("language");
    for (name, source, inputs, output) in cases {
        let inputs: Vec<&str> = inputs.iter().map(String::as_str).collect();
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                let machine = Machine::parse(source).expect("the example is well formed");
                let mut run =
                    Run::new(&machine, &inputs, EngineKind::Auto).expect("the input suits it");
                run.advance(&Limits::default());
                assert!(
                    run.report().output.as_ref() == Some(&output),
                    "{name} gave the wrong output"
                );
            });
        });
    }
}
