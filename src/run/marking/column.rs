//! What the name of a column says that it holds.

use unicode_normalization::UnicodeNormalization;

/// Inputs and stores count from 1.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Column {
    /// Without a number, it is the first that no other column gives.
    Input(Option<usize>),
    Start,
    MostSteps,
    /// A verdict if it reads as one, and otherwise an output.
    Expected,
    Verdict,
    /// A verdict in which `yes` means that the input is rejected.
    Rejection,
    Output,
    /// What a tape or register holds at the end.
    Store(usize),
    State,
    Steps,
    Remark,
}

impl Column {
    /// The column that a header's cell names.
    pub fn named(cell: &str) -> Option<Self> {
        let cell = folded(cell);
        let words = words(&cell);
        let has = |names: &str| names.split(' ').any(|name| words.contains(&name));
        let number = number(&words);
        let is_store = has("tape register") || (has("r") && number.is_some());
        let is_input = is_store || has("input inputs word string");
        let is_output = has("output outputs");
        let is_expected = has("expected expect result answer");
        let is_last = has("final end ending after resulting");
        let (accepts, rejects) = (has("accept accepts accepted"), has("reject rejects rejected"));
        Some(match () {
            () if has("comment comments note notes description points") => Self::Remark,
            () if has("actual observed obtained got pass passed head") => Self::Remark,
            () if has("steps step") && has("max maximum most limit bound") => Self::MostSteps,
            () if has("steps step") && has("min minimum least") => Self::Remark,
            () if has("steps step") => Self::Steps,
            () if accepts != rejects && rejects != has("not") => Self::Rejection,
            () if accepts || rejects || has("verdict") => Self::Verdict,
            () if has("state") && has("start starting initial input") => Self::Start,
            () if has("state") => Self::State,
            () if has("length size count position") && (is_input || is_output) => Self::Remark,
            () if is_output && number.is_none_or(|number| number == 1 && !is_store) => Self::Output,
            () if is_output || (is_store && (is_expected || is_last)) => {
                Self::Store(number.unwrap_or(1))
            }
            () if is_expected => Self::Expected,
            () if is_input && is_last => Self::Output,
            () if is_input => Self::Input(number),
            () if has("name case test id no nr row") || cell == "#" => Self::Remark,
            () => return None,
        })
    }

    /// Whether it holds something that a run is judged by.
    pub fn is_wanted(self) -> bool {
        !matches!(self, Self::Input(_) | Self::Start | Self::MostSteps | Self::Remark)
    }

    /// What it holds, for a machine whose stores are each called a `store`.
    pub fn meaning(self, store: &str) -> String {
        match self {
            Self::Input(Some(number)) => return format!("input {number}"),
            Self::Store(number) => return format!("final {store} {number}"),
            Self::Input(None) => "input",
            Self::Start => "start state",
            Self::MostSteps => "step limit",
            Self::Expected => "expected",
            Self::Verdict => "verdict",
            Self::Rejection => "whether it rejects",
            Self::Output => "output",
            Self::State => "final state",
            Self::Steps => "exact steps",
            Self::Remark => "ignored",
        }
        .to_owned()
    }
}

/// The runs of letters and of digits, and each opening bracket.
fn words(mut cell: &str) -> Vec<&str> {
    let mut words = Vec::new();
    while let Some(first) = cell.chars().next() {
        let kind = |c: char| (c.is_alphabetic(), c.is_ascii_digit());
        let length = cell.find(|c| kind(c) != kind(first)).unwrap_or(cell.len());
        let (word, rest) = cell.split_at(length);
        if first.is_alphanumeric() || word.contains(['(', '[']) {
            words.push(word);
        }
        cell = rest;
    }
    words
}

/// The 2 of `tape 2`, `R2`, `tape two`, `2nd tape` or `second input`, and not of `input (base 2)`.
fn number(words: &[&str]) -> Option<usize> {
    let is_noun = |word| matches!(word, "tape" | "register" | "r" | "input" | "output");
    let among =
        |names: [&str; 4], word| names.iter().position(|&name| name == word).map(|at| at + 1);
    let digits = |word: &str| word.parse::<u16>().ok().map(usize::from);
    (0..words.len()).find_map(|at| match words[at..] {
        [noun, word, ..] if is_noun(noun) => {
            digits(word).or(among(["one", "two", "three", "four"], word))
        }
        [word, "st" | "nd" | "rd" | "th", noun, ..] if is_noun(noun) => digits(word),
        [word, noun, ..] if is_noun(noun) => among(["first", "second", "third", "fourth"], word),
        _ => None,
    })
}

pub(super) fn verdict(cell: &str) -> Option<bool> {
    match folded(cell).trim_end_matches('.') {
        "accept" | "accepts" | "accepted" | "yes" | "true" => Some(true),
        "reject" | "rejects" | "rejected" | "no" | "false" => Some(false),
        _ => None,
    }
}

/// A cell that answers a question, such as `yes`, `N` or `1`.
pub(super) fn answer(cell: &str) -> Option<bool> {
    match folded(cell).trim_end_matches('.') {
        "yes" | "y" | "true" | "1" => Some(true),
        "no" | "n" | "false" | "0" => Some(false),
        _ => None,
    }
}

/// `cell` in lower case, with one spelling for characters that mean the same.
fn folded(cell: &str) -> String {
    cell.nfkc().collect::<String>().to_lowercase()
}
