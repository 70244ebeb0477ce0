//! Rewrites what the site's YAML reader takes, though the standard does not, as standard YAML:
//!
//! - a comment with no space between it and a closing quote or bracket;
//! - brackets or quotes that go on in a line with too little indentation;
//! - tabs after the spaces that indent a line;
//! - an item left out between two commas.

/// Further indentation than this is not made up, which bounds the growth of the text.
const DEEPEST: usize = 64;

const KEYS: [&str; 5] = ["input:", "blank:", "start state:", "synonyms:", "table:"];

/// The characters of the standard text, each with the index in `text` of the one it stands for.
pub(super) fn standardised(text: &str) -> impl Iterator<Item = (char, usize)> {
    let (mut scanner, mut next) = (Scanner::default(), 0);
    text.split_inclusive('\n').flat_map(move |line| {
        let first = next;
        next += line.chars().count();
        scanner
            .line(line)
            .into_iter()
            .map(move |(character, index)| (character, first + index as usize))
    })
}

#[derive(Default)]
struct Scanner {
    /// The quote of the string that is open.
    quote: Option<char>,
    brackets: usize,
    /// The indentation of the line on which the current value began.
    indent: usize,
    /// Whether that value is a block of text, whose lines are to be left alone.
    is_in_block: bool,
    /// The last character outside strings and comments that is not white space.
    last: Option<char>,
}

impl Scanner {
    fn line(&mut self, line: &str) -> Vec<(char, u32)> {
        let spaces = line.len() - line.trim_start_matches(' ').len();
        let margin = line.len() - line.trim_start_matches([' ', '\t']).len();
        let characters = || line.chars().zip(0..);
        if line.trim().is_empty() || (self.is_in_block && spaces > self.indent) {
            return characters().collect();
        }
        let indent = if self.quote.is_some() || self.brackets > 0 {
            (self.indent + 1).min(DEEPEST)
        } else if spaces == 0
            && margin > 0
            && !KEYS.iter().any(|key| line[margin..].starts_with(key))
        {
            // The site would take the line for one of the top level, which is not what is meant.
            return characters().collect();
        } else {
            (self.indent, self.last, self.is_in_block) = (spaces, None, false);
            spaces
        };
        let mut out = vec![(' ', 0); indent];
        let (mut previous, mut has_closed) = (' ', false);
        let mut rest = characters().skip(margin);
        while let Some((character, index)) = rest.next() {
            let was_closed = std::mem::take(&mut has_closed);
            match (self.quote, character) {
                (Some('"'), '\\') => {
                    out.extend([(character, index)].into_iter().chain(rest.next()));
                    continue;
                }
                (Some(quote), _) if quote == character => (self.quote, has_closed) = (None, true),
                (Some(_), _) => {}
                (None, '#') if was_closed || previous.is_whitespace() => {
                    out.extend([(' ', index), (character, index)].into_iter().chain(rest));
                    break;
                }
                (None, '\'') if was_closed && previous == '\'' => self.quote = Some('\''),
                (None, _) => {
                    let is_gap = character == ',' && matches!(self.last, Some(',' | '['));
                    out.extend((is_gap && self.brackets > 0).then_some(('~', index)));
                    has_closed = self.mark(character, previous);
                }
            }
            out.push((character, index));
            previous = character;
        }
        out
    }

    /// Takes a character outside strings and comments, and tells whether a token ends with it.
    fn mark(&mut self, character: char, previous: char) -> bool {
        let is_inside = self.brackets > 0;
        let starts_value = match self.last {
            None => true,
            Some(':' | '-' | '?') => previous.is_whitespace() || is_inside,
            Some(last) => is_inside && matches!(last, '[' | '{' | ','),
        };
        match character {
            '\'' | '"' if starts_value => self.quote = Some(character),
            '|' | '>' if starts_value && !is_inside => self.is_in_block = true,
            '[' | '{' if starts_value || is_inside => self.brackets += 1,
            ']' | '}' if is_inside => self.brackets -= 1,
            _ => {}
        }
        if !character.is_whitespace() {
            self.last = Some(character);
        }
        (is_inside || self.brackets > 0) && matches!(character, '[' | '{' | ']' | '}' | ',')
    }
}
