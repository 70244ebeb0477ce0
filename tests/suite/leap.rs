//! Tests of leap.
