//! Names and symbols as LaTeX that any engine sets with its standard fonts.

use unicode_normalization::UnicodeNormalization;

use super::shortened;

/// Each character with the command for it in a formula.
const FORMULAS: &str = "→to ←leftarrow ↑uparrow ↓downarrow □sqcup ⊔sqcup ▷triangleright \
    ◁triangleleft ∅emptyset ×times ·cdot •bullet ∘circ ⊢vdash ⊣dashv ⊥bot ⊤top ¬neg ∧wedge ∨vee \
    ⊕oplus ∞infty ★star ◇diamond …ldots ±pm ÷div ≤leq ≥geq ≠neq αalpha βbeta γgamma δdelta \
    εvarepsilon ϵepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi ρrho σsigma τtau \
    υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega";
/// The same in text.
const LETTERS: &str = "ßss æae ÆAE øo ØO œoe ŒOE łl ŁL ␣textvisiblespace";
const ACCENTS: [(char, char); 8] = [
    ('\u{300}', '`'),
    ('\u{301}', '\''),
    ('\u{302}', '^'),
    ('\u{303}', '~'),
    ('\u{304}', '='),
    ('\u{308}', '"'),
    ('\u{30c}', 'v'),
    ('\u{327}', 'c'),
];

/// `q12` is set as books have it, with its number lowered.
pub(super) fn state(name: &str) -> String {
    match name.split_at_checked(1) {
        Some((letter, number)) if is_numbered(name) => format!("${letter}_{{{number}}}$"),
        _ => label(name),
    }
}

pub(super) fn label(text: &str) -> String {
    format!("\\texttt{{{}}}", String::from_iter(shortened(text).chars().map(character)))
}

/// About how many characters of the typewriter font [`label`] sets.
pub(super) fn width(text: &str) -> usize {
    let width = |c: char| match character(c) {
        set if set.contains("U+") => 7,
        set => 1 + usize::from(set.starts_with('$')),
    };
    shortened(text).chars().map(width).sum()
}

fn is_numbered(name: &str) -> bool {
    let is_number = |digits: &[u8]| digits.len() <= 4 && digits.iter().all(u8::is_ascii_digit);
    matches!(name.as_bytes(), [letter, rest @ ..] if letter.is_ascii_alphabetic() && is_number(rest))
}

/// What the fonts lack is given by its code, as in ⟨U+4E2D⟩.
fn character(c: char) -> String {
    let command = |list: &'static str| list.split_whitespace().find_map(|it| it.strip_prefix(c));
    if c.is_ascii_alphanumeric() || " ,.:;+=*/()[]<>|@".contains(c) {
        return c.to_string();
    } else if c.is_ascii() {
        // The typewriter font has every ASCII character in its place. Braces prevent ligatures.
        return format!("{{\\char{}}}", u32::from(c));
    } else if let Some(name) = command(FORMULAS) {
        return format!("$\\{name}$");
    } else if let Some(name) = command(LETTERS) {
        return format!("\\textrm{{\\{name}}}");
    }
    let accent = |mark| ACCENTS.iter().find(|(known, _)| *known == mark);
    match c.nfd().collect::<Vec<char>>()[..] {
        [letter, mark]
            if letter.is_ascii_alphabetic()
                && let Some((_, accent)) = accent(mark) =>
        {
            format!("\\{accent}{{{letter}}}")
        }
        _ => format!("$\\langle$U+{:04X}$\\rangle$", u32::from(c)),
    }
}
