//! The links between the pages.

use std::fs;

use super::{pages, parts};

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let (mut anchored, mut broken) = (0, Vec::new());
    for (path, text) in pages() {
        let prose: String = parts(&text).map(|part| part.prose).collect();
        for link in prose.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            if link.contains("://") || link.contains(char::is_whitespace) {
                continue;
            }
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has_anchor = |text: String| anchors(&text).iter().any(|it| it == anchor);
            anchored += usize::from(!anchor.is_empty());
            if !target.exists()
                || !anchor.is_empty() && !fs::read_to_string(target).is_ok_and(has_anchor)
            {
                broken.push(format!("{}: {link}", path.display()));
            }
        }
    }
    assert!(broken.is_empty() && anchored > 30, "{anchored} anchors\n{}", broken.join("\n"));
}

/// The anchor of each heading, as GitHub makes it.
fn anchors(page: &str) -> Vec<String> {
    let lines = parts(page).flat_map(|part| part.prose.lines());
    let headings = lines.filter_map(|line| line.strip_prefix('#'));
    let anchor = |heading: &str| {
        let mut anchor = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        anchor.retain(|c| c.is_alphanumeric() || matches!(c, '-' | '_'));
        anchor
    };
    headings.map(anchor).collect()
}

#[test]
fn an_anchor_comes_from_a_heading_outside_code() {
    let page = "# 1# and `--lang`\n\n```sh\n# no\n```\n\n### The format, version 1\n";
    assert_eq!(anchors(page), ["1-and---lang", "the-format-version-1"]);
}
