//! Tests of smtm.
