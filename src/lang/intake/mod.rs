//! The one place where bytes become text, for machines, inputs and tables of tests alike.
//!
//! Whatever an editor or a web page did to a file is undone here if that needs no knowledge of the
//! language. Quotes and letter case are left to the readers, which know where they are syntax.

mod html;
mod markdown;

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use crate::source::{Diagnostic, Diagnostics, Error, Message, limits};

/// The text that tapejit reads in a file's `bytes`, whatever their encoding and line ends, and any
/// doubts about it. An editor can show this text, and the places in messages then fit it.
///
/// # Errors
///
/// The file is not text, or is too long.
pub fn text_of(bytes: &[u8]) -> Result<(String, Vec<Message>), Error> {
    let mut warnings = Diagnostics::default();
    Ok((machine_text(bytes, &mut warnings)?, warnings.messages(None)))
}

/// The text of a machine's source, out of any block quote, and with Markdown for an HTML table.
pub(crate) fn machine_text(bytes: &[u8], warnings: &mut Diagnostics) -> Result<String, Diagnostic> {
    limits::SOURCE_BYTES.check(bytes.len())?;
    let mut text = text(bytes, warnings)?;
    if let Some(quoted) = markdown::unquoted(&text) {
        text = markdown::unfenced(quoted, warnings)?;
    }
    let text = html::with_plain_table(text)?;
    let line_ends = text.as_bytes().windows(2).filter(|pair| pair[0] != b'\n' && pair[1] == b'\n');
    limits::RULES.check(line_ends.count())?;
    Ok(text)
}

/// The text of any file, with `\n` for its line ends and without a Markdown fence around it.
pub(crate) fn text(bytes: &[u8], warnings: &mut Diagnostics) -> Result<String, Diagnostic> {
    let mut text = decoded(bytes, warnings)?;
    if text.contains('\0') {
        return Err(Diagnostic::error("this is not a text file: it has NUL bytes"));
    }
    if text.contains('\r') {
        // The first of these is CRLF that was converted to CRLF again.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into();
    }
    // DOS programs end a file with Ctrl-Z.
    markdown::unfenced(plain(text.trim_end_matches('\x1a')).into_owned(), warnings)
}

/// `text` with one spelling for what looks the same: accents composed, a space for every kind of
/// space, and no invisible marks.
pub(crate) fn plain(text: &str) -> Cow<'_, str> {
    let replacement = |c: char| match c {
        '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}' => None,
        // These choose how the character before them is drawn, as in an emoji.
        '\u{fe0e}' | '\u{fe0f}' => None,
        '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
        _ if !c.is_ascii() && c.is_whitespace() => Some(' '),
        _ => Some(c),
    };
    if text.is_ascii()
        || (text.chars().all(|c| replacement(c) == Some(c))
            && is_nfc_quick(text.chars()) == IsNormalized::Yes)
    {
        return text.into();
    }
    text.chars().filter_map(replacement).nfc().collect::<String>().into()
}

/// `text` with each line [straightened](straighten).
pub(crate) fn straightened(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let mut straight = String::with_capacity(text.len());
    text.split_inclusive('\n').for_each(|line| straighten(line, &mut straight));
    straight.into()
}

/// Appends `piece` with straight double quotes for its pairs of curly ones, unless it has straight
/// ones already. Spaces before each string make up the length, so that places after it stay put.
pub(crate) fn straighten(mut piece: &str, out: &mut String) {
    const CURLY: [char; 5] = ['“', '”', '„', '‘', '’'];
    if !piece.contains(['"', '\'']) {
        while let [before, string, rest] = piece.splitn(3, CURLY).collect::<Vec<_>>()[..] {
            out.extend([before, "    \"", string, "\""]);
            piece = rest;
        }
    }
    *out += piece;
}

fn decoded<'a>(bytes: &'a [u8], warnings: &mut Diagnostics) -> Result<Cow<'a, str>, Diagnostic> {
    refuse_documents(bytes)?;
    if let Some(text) = utf_32(bytes) {
        return Ok(text.into());
    }
    let marked = Encoding::for_bom(bytes).or_else(|| Some((unmarked_utf_16(bytes)?, 0)));
    let (encoding, mark) = marked.unwrap_or((UTF_8, 0));
    if let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..])
    {
        return Ok(text);
    }
    if marked.is_some() {
        let name = encoding.name();
        return Err(Diagnostic::error(format!("the file starts as {name} and then is not {name}"))
            .help("it may be cut short or joined from two files; save it again as UTF-8"));
    }
    let encoding = declared(bytes).unwrap_or_else(|| {
        let guess = guessed(bytes);
        let warning = format!("the file is not UTF-8, so it is read as {}", guess.name());
        if !bytes.contains(&0) {
            warnings
                .push(Diagnostic::warning(warning).help("if letters look wrong, save it as UTF-8"));
        }
        guess
    });
    Ok(encoding.decode_without_bom_handling(bytes).0)
}

/// Names the kinds of file that people take for text.
fn refuse_documents(bytes: &[u8]) -> Result<(), Diagnostic> {
    let kind = match bytes {
        [b'P', b'K', 3, 4, ..] => "a zip archive, or a document such as .docx or .xlsx",
        [0xd0, 0xcf, 0x11, 0xe0, ..] => "a Word or Excel document",
        [0x1f, 0x8b, ..] => "compressed with gzip",
        _ if bytes.starts_with(b"%PDF-") => "a PDF document",
        _ if bytes.starts_with(br"{\rtf") => "a rich-text document",
        _ => return Ok(()),
    };
    Err(Diagnostic::error(format!("this is not a text file: it is {kind}"))
        .help("save it as plain text, or a table as CSV"))
}

fn utf_32(bytes: &[u8]) -> Option<String> {
    let number = match bytes {
        [0xff, 0xfe, 0, 0, ..] => u32::from_le_bytes,
        [0, 0, 0xfe, 0xff, ..] => u32::from_be_bytes,
        _ => return None,
    };
    bytes.chunks(4).map(|unit| char::from_u32(number(unit.try_into().ok()?))).collect()
}

/// UTF-16 without a byte-order mark shows by the zero half of each ASCII character.
fn unmarked_utf_16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = || bytes.chunks_exact(2).take(1000);
    let [big, little] = [0, 1].map(|half| units().filter(|unit| unit[half] == 0).count());
    let dominates = |ours: usize, theirs: usize| ours * 3 > units().count() && ours > 4 * theirs;
    (dominates(little, big).then_some(UTF_16LE)).or(dominates(big, little).then_some(UTF_16BE))
}

/// The legacy encoding that an XML declaration names.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration =
        bytes.trim_ascii_start().strip_prefix(b"<?xml")?.split(|&b| b == b'>').next()?;
    let (_, value) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    let encoding = Encoding::for_label(value.split(['"', '\'']).nth(1)?.as_bytes())?;
    Some(encoding).filter(|&encoding| encoding.output_encoding() != UTF_8)
}

fn guessed(bytes: &[u8]) -> &'static Encoding {
    const SAMPLE: usize = 1 << 16;
    // Symbols that stand alone, as `£` may, say nothing about a language.
    let is_letter = |byte: u8| !byte.is_ascii() || byte.is_ascii_alphabetic();
    if !bytes.windows(2).any(|pair| !pair.is_ascii() && pair.iter().copied().all(is_letter)) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let telling = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    let sample: Vec<u8> = telling.flatten().copied().take(SAMPLE).collect();
    detector.feed(&sample, sample.len() < SAMPLE);
    detector.guess(None, Utf8Detection::Deny)
}
