//! The optimiser. It knows the IR, and neither the languages nor Cranelift.

mod specialise;

pub(crate) use specialise::{Specialisation, specialise};
