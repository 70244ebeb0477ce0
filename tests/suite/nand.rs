//! Tests of nand.
