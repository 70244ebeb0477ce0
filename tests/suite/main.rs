//! Tests of the `tapejit` program and library as users meet them. They share one binary, because
//! each binary links Cranelift again.

mod batch;
mod bench;
mod c;
mod cases;
mod checkpoints;
mod commands;
mod docs;
mod examples;
mod formats;
mod leap;
mod marking;
mod messages;
mod mutations;
mod nand;
mod nondeterminism;
mod onesharp;
mod released;
mod running;
mod search;
mod smtm;
mod support;
mod views;
