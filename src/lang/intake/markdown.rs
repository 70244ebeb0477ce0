//! Takes a machine out of the code block or the quotation in which it was pasted.

use crate::source::{Diagnostic, Diagnostics};

/// What a block quote holds, if that is all there is to `text`.
pub(super) fn unquoted(text: &str) -> Option<String> {
    let lines = || text.lines().filter(|line| !line.trim().is_empty());
    let depth = |line: &str| {
        let marks = line.split([' ', '\t']).skip_while(|word| word.is_empty());
        marks.take_while(|&word| word == ">").count()
    };
    lines().next().filter(|_| lines().all(|line| depth(line) > 0))?;
    let depth = lines().map(depth).min()?;
    let mut inside = String::with_capacity(text.len());
    for line in text.lines() {
        let rest = line.splitn(depth + 1, '>').last().unwrap_or(line);
        inside.extend([rest.strip_prefix(' ').unwrap_or(rest), "\n"]);
    }
    Some(inside)
}

/// What a Markdown code fence holds. The lines outside are emptied, so that none changes its
/// number.
pub(super) fn unfenced(text: String, warnings: &mut Diagnostics) -> Result<String, Diagnostic> {
    // The notes in an XML file may hold anything.
    let is_xml = text.trim_start().starts_with("<?xml");
    if is_xml || !(text.contains("```") || text.contains("~~~")) {
        return Ok(text);
    }
    if let Some(code) = text.trim().strip_prefix("```").and_then(|rest| rest.strip_suffix("```"))
        && !code.contains('\n')
    {
        return Ok(code.to_owned());
    }
    let mut fences = text.lines().enumerate().filter(|(_, line)| is_fence(line));
    let (inside, indent) = match (fences.next(), fences.next(), fences.next()) {
        (None, ..) => return Ok(text),
        (Some((open, _)), _, Some((second, _))) => {
            let (open, second) = (open + 1, second + 1);
            let problem = format!("there are several code blocks, at lines {open} and {second}");
            return Err(Diagnostic::error(problem).help("keep only the one to be read"));
        }
        (Some((open, fence)), Some((close, _)), None) => {
            (open..close, &fence[..fence.len() - fence.trim_start().len()])
        }
        (Some((_, fence)), None, _) if fence.trim() == text.trim() => return Ok(text),
        (Some((lone, _)), None, _) => {
            let warning = format!("line {} is taken for a code fence, and skipped", lone + 1);
            warnings.push(Diagnostic::warning(warning));
            (0..usize::MAX, "")
        }
    };
    let (mut code, mut has_prose) = (String::with_capacity(text.len()), false);
    for (number, line) in text.lines().enumerate() {
        match (is_fence(line), inside.contains(&number)) {
            (true, _) => {}
            (false, true) => code += line.strip_prefix(indent).unwrap_or(line),
            (false, false) => has_prose |= !line.trim().is_empty(),
        }
        code.push('\n');
    }
    if has_prose {
        let (first, last) = (inside.start + 1, inside.end + 1);
        let warning = format!("only the code block at lines {first} to {last} is read");
        warnings.push(Diagnostic::warning(warning));
    }
    Ok(code)
}

/// Whether `line` is three or more fence marks and at most a language's name.
fn is_fence(line: &str) -> bool {
    let line = line.trim();
    (line.starts_with("```") || line.starts_with("~~~"))
        && !line.trim_start_matches(['`', '~']).trim_start().contains([' ', ',', ':', '`'])
}
