//! Barak's NAND-TM, and NAND-CIRC, which is the same without `i` and the jump.
//!
//! A source is parsed ([`syntax`]), checked and measured ([`check`]), and expanded to a [`Plain`]
//! program ([`expand`]). That gets a [`layout`] and is lowered ([`lower`]).

mod builtin;
mod check;
mod convert;
mod expand;
mod frontend;
mod gates;
mod layout;
mod lower;
mod names;
mod plain;
mod syntax;
mod warnings;

pub(super) use convert::looping_program;
pub(super) use plain::{Array, Plain, Var};

use self::builtin::Builtin;
use self::frontend::Nand;
use super::{Fit, Frontend, Language, Likeness};
use crate::source::{Diagnostics, Span, limits};

pub(super) static NAND_TM: Language = Language {
    name: "nand-tm",
    aliases: &["nandtm"],
    inline: false,
    write: Some(convert::write_machine),
    example: "Y[i] = NAND(X[i],X[i])\nY_nonblank[i] = COPY(X_nonblank[i])\n\
              MODANDJUMP(X_nonblank[i],X_nonblank[i])",
    fit: |text| fit(text, Kind::Machine),
    parse: |text, diagnostics| parse(text, Kind::Machine, diagnostics),
    parse_branching: None,
};

pub(super) static NAND_CIRC: Language = Language {
    name: "nand-circ",
    aliases: &["nandcirc"],
    inline: false,
    write: Some(convert::write_circuit),
    example: "both = NAND(X[0],X[1])\nY[0] = NAND(both,both)",
    fit: |text| fit(text, Kind::Circuit),
    parse: |text, diagnostics| parse(text, Kind::Circuit, diagnostics),
    parse_branching: None,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Machine,
    Circuit,
}

fn parse(text: &str, kind: Kind, diagnostics: &mut Diagnostics) -> Option<Box<dyn Frontend>> {
    let module = syntax::parse(text, kind, diagnostics);
    if module.is_damaged || diagnostics.is_over() {
        return None;
    }
    let checked = check::check(&module, kind, diagnostics);
    if diagnostics.has_errors() {
        return None;
    }
    warnings::warn(&module, &checked, kind, diagnostics);
    let plain = diagnostics.ok(expand::expand(&module, &checked))?;
    diagnostics.ok(limits::RULES.check(plain.length()))?;
    let span = Span::of(code(text).next()?, text).to(Span::of(code(text).next_back()?, text));
    Some(Box::new(Nand::new(plain, span)))
}

/// The lines that hold anything once comments are cut off.
fn code(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    let lines = text.lines().map(|line| line.split_once('#').map_or(line, |(code, _)| code).trim());
    lines.filter(|line| !line.is_empty())
}

/// A program that uses `i` is NAND-TM even without its jump, which is then reported as missing.
fn fit(text: &str, kind: Kind) -> Fit {
    let (mut jumps, mut assigns, mut calls, mut uses_i, mut counts_i) =
        (false, false, false, false, false);
    for line in code(text) {
        let (target, value) = line.split_once('=').unwrap_or(("", line));
        let called = value.split_once('(').and_then(|(head, _)| head.rsplit(':').next());
        let called = called.map(str::trim);
        // Another language's comment may hold an assignment too, but not from its first column.
        let is_variable = target.starts_with(|c: char| c.is_alphabetic() || "_(".contains(c));
        jumps |= called.is_some_and(|name| syntax::JUMPS.contains(&name));
        assigns |=
            is_variable && (target.contains("Y[") || called.and_then(Builtin::named).is_some());
        calls |= called.is_some_and(|name| name.eq_ignore_ascii_case(builtin::NAND));
        uses_i |= line.contains("[i]");
        counts_i |= line.starts_with("for i ");
    }
    let found = if jumps || uses_i && !counts_i { Kind::Machine } else { Kind::Circuit };
    let is_statement = |line: &str| {
        let is_keyword =
            matches!(line.split([' ', '\t']).next(), Some("return" | "pass" | "until"));
        line.starts_with(|c: char| c.is_alphabetic() || "_(\"'“".contains(c))
            && (line.contains(['=', '(', ':']) || is_keyword)
    };
    let fit: Fit = code(text).map(|line| Likeness::of(is_statement(line), false)).collect();
    fit.at_most(if found == kind {
        Likeness::of(jumps || assigns, calls)
    } else {
        Likeness::Unlike
    })
}
