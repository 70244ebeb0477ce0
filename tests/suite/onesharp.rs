//! Tests of onesharp.
