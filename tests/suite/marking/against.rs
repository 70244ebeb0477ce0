//! A model in place of a table.

use serde_json::json;

use super::{Desk, each, even, example};

#[test]
fn each_machine_gets_the_shortest_input_on_which_it_differs() {
    let desk = Desk::with(&[
        ("model", &example("jflap/anbn.jff")),
        ("even", &even("qa", "qr")),
        ("loops", "0 _ _ * halt-accept\n0 a a r far\nfar * * r far\n"),
    ]);
    let output = desk.run("test model even loops --against model --max-length 5 --json");
    assert!(
        output.stderr.contains("verdicts on the 63 inputs over `ab` up to length 5"),
        "{output:?}"
    );
    assert_eq!(each(&output, "machines", "passed"), json!([63, 2, 1]));
    let cases = each(&output, "machines", "cases");
    assert_eq!([&cases[0], &cases[1][0]["inputs"]], [&json!([]), &json!(["b"])]);
    assert_eq!(cases[2][0]["got"], "never-halts");
}

#[test]
fn a_difference_far_down_the_list_is_found() {
    let counter = |most: usize| {
        let rules =
            (0..most).map(|n| format!("{n} a a r {}\n{n} b b r {n}\n{n} _ _ * qa\n", n + 1));
        String::from_iter(rules) + &format!("{most} * * * qr\n")
    };
    let desk = Desk::with(&[("model", &counter(7)), ("m", &counter(8))]);
    let output = desk.run("test m --against model --max-length 8");
    assert!(
        output.stdout.starts_with("differs: on aaaaaaa expected reject, got accept"),
        "{output:?}"
    );
}

#[test]
fn the_models_markers_are_no_part_of_its_inputs() {
    let restoring = "0 a X r 1\n0 X X r 0\n1 b Y r 2\n2 # # l 2\n2 Y b l 2\n2 X a r halt\n";
    let digits = "0 0 x r 0\n0 1 0 r 0\n0 x x r 1\n1 x c r 1\n1 c c r halt\n1 Q Q r halt\n";
    let signs = "0 ( ( r 0\n0 ) X l 1\n0 X X r 0\n1 ( X r 0\n";
    for (model, symbols) in [(restoring, "`#ab`"), (digits, "`01`"), (signs, "`()`")] {
        let output =
            Desk::with(&[("m", model)]).run("test m --against m --max-length 2 --compare output");
        assert!(output.stderr.contains(&format!("inputs over {symbols}")), "{output:?}");
    }
}

#[test]
fn where_the_model_loops_a_machine_may_reject_but_not_accept() {
    let model = even("qa", "far") + "far * * r far\n";
    let desk = Desk::with(&[("model", &model), ("a", &even("qa", "qr")), ("b", &even("qa", "qa"))]);
    let output = desk.run("test a b model --against model --max-length 2 --json");
    assert_eq!(each(&output, "machines", "points"), json!([1, 0, 1]));
}

#[test]
fn outputs_are_compared_where_the_model_computes() {
    let flip = "0 0 1 r 0\n0 1 0 r 0\n0 _ _ * halt\n";
    let desk = Desk::with(&[
        ("flip", flip),
        ("half", &flip.replace("1 0 r", "1 1 r")),
        ("add", &example("t/add.t")),
    ]);
    assert!(
        desk.run("test half --against flip --max-length 3")
            .stdout
            .contains("on 1 expected 0, got 1")
    );
    let output = desk.run("test add --against add --inputs 2 --max-length 4");
    assert!(
        output.stderr.contains("15 inputs of 2 numbers") && output.code == Some(0),
        "{output:?}"
    );
}

#[test]
fn a_model_that_leaves_too_much_open_is_refused() {
    let desk = Desk::with(&[("open", &even("left", "right")), ("any", "0 * * r halt\n")]);
    for (rest, words) in [
        ("open --max-length 3", "which of the model's stops accept"),
        ("any", "--alphabet"),
        ("any --alphabet abc --max-length 40", "lower --max-length"),
    ] {
        let output = desk.run(&format!("test open --against {rest}"));
        assert!(output.refusal().contains(words), "{output:?}");
    }
}
