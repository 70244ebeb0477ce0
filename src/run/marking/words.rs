//! The words and numbers that people and spreadsheets put in cells.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// How a cell may say that a run ends, in place of giving its output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fate {
    Verdict(bool),
    Halts,
    NeverHalts,
    /// It never halts, or stops without an output.
    Undefined,
    /// It never halts, or rejects. Only a model asks for this.
    Unaccepted,
}

/// The words for each answer to a question, parted by commas. After the English come what
/// spreadsheets write for TRUE and FALSE, and then what teachers do.
const TRUTHS: [(bool, &str); 2] = [
    (
        true,
        "yes,true,✓,✔,✅,wahr,vrai,verdadero,verdadeiro,vero,waar,sant,sand,sann,tosi,prawda,\
         pravda,igaz,dogru,истина,ja,oui,si,sim,tak,да",
    ),
    (
        false,
        "no,false,✗,✘,❌,falsch,faux,falso,onwaar,falskt,falsk,usann,epatosi,fałsz,nepravda,hamis,\
         yanlıs,yanlis,ложь,nein,non,nao,nee,nie,нет",
    ),
];

/// The words for each fate, which mean the same whatever the question was.
const FATES: [(Fate, &str); 5] = [
    (
        Fate::Verdict(true),
        "accept,accepts,accepted,valid,akzeptiert,akzeptieren,accepte,accepter,acepta,aceptar,\
         aceptada,aceptado,aceita,aceitar,aceito,accetta,accettata,accettato",
    ),
    (
        Fate::Verdict(false),
        "reject,rejects,rejected,invalid,not accepted,abgelehnt,ablehnen,verworfen,verwerfen,\
         nicht akzeptiert,rejete,rejette,rejeter,refuse,rechaza,rechazar,rechazada,rechazado,\
         rejeita,rejeitar,rejeitado,rejeitada,rifiuta,rifiutata,rifiutato",
    ),
    (Fate::Halts, "halt,halts,halted,stops,terminates"),
    (
        Fate::NeverHalts,
        "loop,loops,looping,loop forever,loops forever,infinite loop,endless loop,runs forever,\
         forever,infinite,endless,never,never halts,never halt,never halting,never stops,\
         does not halt,doesn't halt,doesn’t halt,does not stop,does not terminate,no halt,\
         not halt,non halting,nonhalting,non terminating,diverge,diverges,hangs,∞,\
         endlosschleife,halt nicht,boucle,bucle",
    ),
    (Fate::Undefined, "undefined,undef,undefiniert,indefini,indefinido,↑,⊥"),
];

/// What `cell` says of a run, where `yes` means that it accepts.
pub(super) fn fate(cell: &str) -> Option<Fate> {
    meaning(cell, &FATES).or_else(|| meaning(cell, &TRUTHS).map(Fate::Verdict))
}

/// Yes or no, in a column whose name asks a question.
pub(super) fn truth(cell: &str) -> Option<bool> {
    answer(cell).or_else(|| meaning(cell, &TRUTHS))
}

fn meaning<T: Copy>(cell: &str, meanings: &[(T, &str)]) -> Option<T> {
    const LONGEST: usize = 40;
    let cell = folded(Some(cell).filter(|cell| cell.len() <= LONGEST)?).replace(['-', '_'], " ");
    let is_said = |words: &str| words.split(',').any(|word| word == cell.trim_end_matches('.'));
    meanings.iter().find(|(_, words)| is_said(words)).map(|&(meaning, _)| meaning)
}

pub(super) fn verdict(cell: &str) -> Option<bool> {
    match fate(cell)? {
        Fate::Verdict(accepts) => Some(accepts),
        _ => None,
    }
}

/// Yes or no as a machine might write it on its tape, such as `yes`, `N` or `1`.
pub(super) fn answer(cell: &str) -> Option<bool> {
    match folded(whole(cell)).trim_end_matches('.') {
        "y" | "t" | "1" | "yes" | "true" | "ja" | "oui" | "si" | "sim" => Some(true),
        "n" | "f" | "0" | "no" | "false" | "nein" | "non" | "nao" => Some(false),
        _ => None,
    }
}

/// Whether `cell` is one of the ways of writing the empty string.
pub(super) fn is_empty_word(cell: &str) -> bool {
    matches!(cell, "ε" | "ϵ" | "λ" | "Λ" | "(empty)" | "<empty>")
}

/// Whether `cell` is the label of a row that adds the others up.
pub(super) fn is_total(cell: &str) -> bool {
    const TOTALS: &str = "total totals totale totaal subtotal sum summe gesamt gesamtpunkte \
                          insgesamt somme suma soma σ ∑ итого";
    let cell = folded(cell);
    let mut words = cell.split([' ', ':', '.', '=']);
    let first = words.find(|word| !matches!(*word, "grand" | "max" | "maximum"));
    TOTALS.split(' ').any(|total| Some(total) == first)
}

/// `cell` without the `.0` that a spreadsheet or a script puts after a whole number.
pub(super) fn whole(cell: &str) -> &str {
    match cell.split_once(['.', ',']) {
        Some((digits, "0" | "00")) if is_digits(digits) => digits,
        _ => cell,
    }
}

/// The digits of a natural number, which may be in groups of three. `2.000` could be 2 or 2000.
pub(super) fn natural(cell: &str) -> Option<String> {
    let cell = whole(cell);
    let groups: Vec<&str> = cell.split([',', '.', ' ', '\'', '’']).collect();
    let is_grouped = match groups[..] {
        [_] => true,
        [_, "000"] if cell.contains('.') => false,
        [first, ..] => {
            first.len() <= 3 && !first.starts_with('0') && groups[1..].iter().all(|g| g.len() == 3)
        }
        [] => false,
    };
    (is_grouped && groups.iter().all(|group| is_digits(group))).then(|| groups.concat())
}

/// A number of points, such as `2`, `1,5` or `3 pts`.
pub(super) fn points(cell: &str) -> Option<f64> {
    let number = cell.trim_end_matches(|c: char| c.is_alphabetic() || " .%".contains(c));
    number.replace(',', ".").parse().ok().filter(|points: &f64| (0.0..1e9).contains(points))
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `cell` in lower case without accents, and with one spelling for characters that mean the same.
pub(super) fn folded(cell: &str) -> String {
    if cell.is_ascii() {
        return cell.to_ascii_lowercase();
    }
    cell.nfkd().filter(|&c| !is_combining_mark(c)).collect::<String>().to_lowercase()
}
