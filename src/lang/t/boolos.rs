//! Quadruples as Boolos and Jeffrey print them: `q1 S0 S1 q1`, with or without the spaces.

/// Whether `line` starts with a state and a symbol in this manner.
pub(super) fn is_attempt(mut line: &str) -> bool {
    state(&mut line).is_some() && line.trim_start().starts_with('S')
}

/// Takes the next quadruple from `line`, and the comma or full stop after it. The fields are as T
/// has them: name, read, action and next. The error names what was expected at the rest of `line`.
pub(super) fn quadruple<'a>(line: &mut &'a str) -> Result<[&'a str; 4], &'static str> {
    let name = state(line).ok_or("a state such as q1")?;
    let read = symbol(line).ok_or("S0 or S1")?;
    let action = symbol(line).or_else(|| take(line, &["L", "R"])).ok_or("S0, S1, L or R")?;
    let next = state(line).ok_or("a state such as q2")?;
    take(line, &[",", "."]);
    Ok([name, read, action, next])
}

fn state<'a>(line: &mut &'a str) -> Option<&'a str> {
    let start = line.trim_start();
    let rest = start.strip_prefix('q')?.trim_start_matches(|c: char| c.is_ascii_digit());
    let name = Some(&start[..start.len() - rest.len()]).filter(|name| name.len() > 1)?;
    *line = rest;
    Some(name)
}

fn symbol<'a>(line: &mut &'a str) -> Option<&'a str> {
    take(line, &["S0", "S1"]).map(|symbol| &symbol[1..])
}

/// Takes whichever of `words` comes next, in either case.
fn take<'a>(line: &mut &'a str, words: &[&str]) -> Option<&'a str> {
    let (found, rest) = line.trim_start().split_at_checked(words[0].len())?;
    words.iter().find(|word| word.eq_ignore_ascii_case(found))?;
    *line = rest;
    Some(found)
}
