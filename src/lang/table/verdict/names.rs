//! What the name of a state says of its verdict.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Parts of words that give a verdict wherever in a name they stand.
const ACCEPTING_STEMS: &str = "accept acepta acepto aceit accett akzept akcept 接受 受理 принят";
const REJECTING_STEMS: &str = "reject rejet rejei rechaz rifiut refus ablehn abgelehnt verwerf \
                               verworf odrzu invalid error fehler fail 拒绝 拒絕 拒否 отклон";
/// Words that give one only where they are the whole name, since `no_carry` says nothing.
const ACCEPTING_WORDS: &str =
    "acc yes ok okay valid valido valide gultig true success good pass si sim ja oui";
const REJECTING_WORDS: &str = "rej no nok ko ungultig false bad err nein non nao deny denied \
                               trap dead sink crash wrong";
const DENIALS: &str = "no not non nao un nicht dont never 不 не";
/// What may stand beside such a word, or be joined to the front of it.
const FILLERS: &str = "halt state final end stop is st q s z h";
/// Initials that say nothing alone, and accept and reject where a machine has both.
const PAIRS: [[&str; 2]; 6] =
    [["a", "r"], ["y", "n"], ["j", "n"], ["s", "n"], ["f", "r"], ["t", "f"]];

/// A name as words in lower case, without accents, digits or fillers.
pub(super) struct Name {
    words: Vec<String>,
    /// Whether it is written as `qa` is.
    has_q: bool,
}

impl Name {
    pub fn of(name: &str) -> Self {
        let (mut spaced, mut last) = (String::new(), ' ');
        for c in name.nfkd().filter(|&c| !is_combining_mark(c) && c != '\'') {
            if !c.is_alphabetic() || (c.is_uppercase() && last.is_lowercase()) {
                spaced.push(' ');
            }
            spaced.extend(c.to_lowercase().filter(|c| c.is_alphabetic()));
            last = c;
        }
        let mut words: Vec<String> = spaced.split_whitespace().map(str::to_owned).collect();
        let has_q = words.iter().any(|word| word.starts_with('q'));
        if words.iter().any(|word| !is_among(FILLERS, word)) {
            words.retain(|word| !is_among(FILLERS, word));
        } else {
            words.drain(..words.len().saturating_sub(1));
        }
        Self { words, has_q }
    }

    /// Whether a last state of this name accepts or rejects.
    pub fn verdict(&self) -> Option<bool> {
        let joined = self.words.concat();
        let said = |stems: &str| {
            let at = stems.split_whitespace().filter_map(|stem| joined.find(stem)).min()?;
            Some(!self.is_denied(at))
        };
        let has = |wanted| self.words.iter().any(|word| bare(word).any(|word| word == wanted));
        match (said(ACCEPTING_STEMS), said(REJECTING_STEMS).or(has("rej").then_some(true))) {
            (Some(true), Some(true)) | (None, Some(false)) => None,
            (Some(accepts), _) => Some(accepts),
            (None, Some(true)) => Some(false),
            (None, None) => match &self.words[..] {
                [denial, word] if is_among(DENIALS, denial) => {
                    is_among(ACCEPTING_WORDS, word).then_some(false)
                }
                _ => self.plain_verdict(),
            },
        }
    }

    /// The verdict, if the name says nothing else: that of `q_accept2`, and not of `check_accept`.
    pub fn plain_verdict(&self) -> Option<bool> {
        let [word] = &self.words[..] else { return None };
        let is = |words: &str, stems: &str| {
            let begins = |word: &str| stems.split_whitespace().any(|stem| word.starts_with(stem));
            bare(word).any(|word| is_among(words, word) || begins(word))
        };
        let rejects = is(REJECTING_WORDS, REJECTING_STEMS);
        (rejects != is(ACCEPTING_WORDS, ACCEPTING_STEMS)).then_some(!rejects)
    }

    /// Whether this name accepts and `other` rejects, by being one of the usual pairs.
    pub fn is_paired_with(&self, other: &Self) -> bool {
        let is = |name: &Self, initial| match &name.words[..] {
            [word] => bare(word).any(|word| word == initial),
            _ => false,
        };
        // `qt` and `qf` may as well be a trap and a final state, and `qs` a start.
        let is_clear = |initial| !(self.has_q && matches!(initial, "t" | "s"));
        PAIRS.iter().any(|&[yes, no]| is(self, yes) && is(other, no) && is_clear(yes))
    }

    /// Whether a denial ends just before this byte of the joined words.
    fn is_denied(&self, mut at: usize) -> bool {
        let mut before = "";
        for word in &self.words {
            if at == 0 {
                break;
            }
            before = &word[..at.min(word.len())];
            at -= before.len();
        }
        bare(before).any(|word| is_among(DENIALS, word) || word == "in")
    }
}

/// `word`, and what is left of it without each filler that it begins with.
fn bare(word: &str) -> impl Iterator<Item = &str> {
    let prefixes = ["", "halt", "haltq", "state", "q", "s", "z", "h"];
    // Single letters begin too many words, such as `sok`, to be dropped from any but an initial.
    let rest = |prefix: &str| {
        word.strip_prefix(prefix).filter(|rest| !matches!(prefix, "s" | "h") || rest.len() == 1)
    };
    prefixes.into_iter().filter_map(rest)
}

fn is_among(words: &str, word: &str) -> bool {
    words.split_whitespace().any(|known| known == word)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_give_their_verdicts() {
        let accepting = "accept halt-accept qAccept q_acc qacc haltaccept ACCEPTED2 yes qyes \
            halt_ok valid aceptar aceitação akzeptiert sí accept_no_input accept-in-L";
        let rejecting = "reject qrej q_rej_odd halt-no qno invalid not_valid halt-not-accepted \
            haltUnaccepted nonaccepting dont_accept rechazar rejeté error_1 qfail trap FALSE";
        let silent = "done halt q7 qa qr no_carry no_error accept_or_reject even rejoin \
            access snow validate nothing q";
        for (names, verdict) in [(accepting, Some(true)), (rejecting, Some(false)), (silent, None)]
        {
            for name in names.split_whitespace() {
                assert_eq!(Name::of(name).verdict(), verdict, "{name}");
            }
        }
    }

    #[test]
    fn initials_count_only_in_pairs() {
        let paired = |yes, no| Name::of(yes).is_paired_with(&Name::of(no));
        for (yes, no) in [("qa", "qr"), ("halt-Y", "halt-N"), ("ha", "hr"), ("q_F", "q_R")] {
            assert!(paired(yes, no) && !paired(no, yes), "{yes} {no}");
        }
        assert!(paired("haltT", "haltF") && !paired("qt", "qf") && !paired("qa", "qb"));
    }
}
