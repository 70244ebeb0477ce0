//! What the name of a column says that it holds.

use super::words::folded;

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
    /// Whether it halts at all.
    Halts,
    /// The same, where `yes` means that it never halts.
    Loops,
    Output,
    /// What a tape or register holds at the end.
    Store(usize),
    State,
    Steps,
    Points,
    Remark,
}

const ACCEPTS: &str = "accept accepts accepted";
const REJECTS: &str = "reject rejects rejected";
const HALTS: &str = "halt halts halted terminate terminates";
const LOOPS: &str = "loop loops diverge diverges";

// The other languages are German, French, Spanish, Portuguese and Italian.
const INPUT: &str = "eingabe eingabewort wort entree mot entrada cadena palabra palavra ingresso";
const OUTPUT: &str = "ausgabe sortie salida saida uscita";
const EXPECTED: &str = "erwartet erwartung erwartete erwartetes ergebnis soll attendu attendue \
                        resultat esperado esperada resultado atteso risultato";
const POINTS: &str = "points point pts marks score weight punkte puntos pontos punti bareme";
const REMARK: &str = "comment comments note notes description remark remarks explanation reason \
                      why hint purpose feedback bemerkung bemerkungen kommentar anmerkung hinweis \
                      beschreibung remarque remarques commentaire comentario comentarios \
                      observaciones descripcion descricao commento";

impl Column {
    /// The column that a header's cell names.
    pub fn named(cell: &str) -> Option<Self> {
        let cell = folded(cell);
        let words = words(&cell);
        let has = |names: &str| names.split(' ').any(|name| words.contains(&name));
        let number = number(&words);
        let is_store = has("tape register") || (has("r") && number.is_some());
        let is_input = is_store || has("input inputs word string") || has(INPUT);
        let is_output = has("output outputs") || has(OUTPUT);
        let is_expected = has("expected expect result answer") || has(EXPECTED);
        let is_last = has("final end ending after resulting");
        let (accepts, rejects) = (has(ACCEPTS), has(REJECTS));
        let denies = |names| is_denied(&words, names);
        let halts = has(HALTS) && !is_output && !is_store;
        // In `result or loop`, the word is only one of the things that a cell may say.
        let loops = has(LOOPS) && !is_output && !is_input && !has("or") && !has(HALTS);
        Some(match () {
            () if has(REMARK) => Self::Remark,
            () if has(POINTS) && has("earned awarded achieved got total") => Self::Remark,
            () if has(POINTS) => Self::Points,
            () if has("actual observed obtained got pass passed head") => Self::Remark,
            () if has("steps step") && has("max maximum most limit bound") => Self::MostSteps,
            () if has("steps step") && has("min minimum least") => Self::Remark,
            () if has("steps step") => Self::Steps,
            () if accepts && !rejects && denies(ACCEPTS) => Self::Rejection,
            () if rejects && !accepts && !denies(REJECTS) => Self::Rejection,
            () if accepts || rejects || has("verdict") => Self::Verdict,
            () if has("state") && has("start starting initial input") => Self::Start,
            () if has("state") => Self::State,
            () if (halts && denies(HALTS)) || (loops && !denies(LOOPS)) => Self::Loops,
            () if halts || loops => Self::Halts,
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
        !matches!(self, Self::Input(_) | Self::Start | Self::MostSteps) && !self.is_aside()
    }

    /// Whether it has no part in the run or in judging it.
    pub fn is_aside(self) -> bool {
        matches!(self, Self::Points | Self::Remark)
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
            Self::Halts => "whether it halts",
            Self::Loops => "whether it never halts",
            Self::Output => "output",
            Self::State => "final state",
            Self::Steps => "exact steps",
            Self::Points => "points",
            Self::Remark => "ignored",
        }
        .to_owned()
    }
}

/// Whether `words` ask the opposite of one of `names`, as `not accepted` and `never halts` do.
/// `accepted or not`, `whether or not it halts` and `not accepted / accepted` do not.
fn is_denied(words: &[&str], names: &str) -> bool {
    let is_name = |word: &&str| names.split(' ').any(|name| name == *word);
    let has_denial = |before: &[&str]| {
        (0..before.len()).any(|end| match before[..=end] {
            [.., "or", "not"] => false,
            [.., "not" | "never" | "non" | "cannot"] => true,
            // An apostrophe parts words, as in `doesn't`.
            [.., verb, "t"] => verb.ends_with('n'),
            _ => false,
        })
    };
    let pieces: Vec<&[&str]> = words.split(is_name).collect();
    matches!(pieces[..], [before, _] if has_denial(before))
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
