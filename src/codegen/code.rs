//! Compiled code: its lifetime, and the one call into it.

#![allow(unsafe_code)]

use cranelift_codegen::Context;
use cranelift_codegen::ir::Function;
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};
use rustc_hash::FxHashMap;
use tapejit_runtime::{Frame, NativeFn, Stores};

use super::call::{Ran, Room};
use super::layout::Layout;
use super::{failure, isa, lower};
use crate::ir::Point;
use crate::opt::{Op, OpId, Region};
use crate::source::Error;

/// A region as native code, which is freed when this is dropped.
pub(crate) struct Code {
    _pages: Pages,
    function: NativeFn,
    /// Also keeps alive the kernels' descriptions, whose addresses are in the code.
    region: Region,
    layout: Layout,
    entries: FxHashMap<Point, u32>,
    frame: Frame,
    /// The size of the machine code.
    pub bytes: usize,
}

/// A module that gives its memory back. It is `None` only while dropping.
pub(super) struct Pages(Option<JITModule>);

impl Pages {
    /// Compiles `function`, and gives its address and its size too.
    pub fn compile(function: Function) -> Result<(Self, *const u8, usize), Error> {
        let mut pages = Self(None);
        let builder = JITBuilder::with_isa(isa()?.clone(), default_libcall_names());
        let module = pages.0.insert(JITModule::new(builder));
        let mut context = Context::for_function(function);
        let id = module.declare_anonymous_function(&context.func.signature).map_err(failure)?;
        module.define_function(id, &mut context).map_err(failure)?;
        module.finalize_definitions().map_err(failure)?;
        let address = module.get_finalized_function(id);
        Ok((pages, address, context.compiled_code().map_or(0, |code| code.code_buffer().len())))
    }
}

impl Code {
    /// Verifies and compiles `region`, which must have an entry.
    pub fn new(region: Region) -> Result<Self, Error> {
        region.verify().map_err(failure)?;
        let (isa, layout) = (isa()?, Layout::of(&region));
        let (pages, address, bytes) = Pages::compile(lower::lower(&region, &layout, &**isa))?;
        // SAFETY: `lower` gave the function this signature, in the platform's C convention.
        let function = unsafe { std::mem::transmute::<*const u8, NativeFn>(address) };
        Ok(Self {
            _pages: pages,
            function,
            entries: region
                .entries
                .iter()
                .zip(0..)
                .map(|(&(point, _), entry)| (point, entry))
                .collect(),
            frame: Frame::new(layout.cursors.clone(), region.reach),
            bytes,
            region,
            layout,
        })
    }

    pub fn has_entry(&self, point: Point) -> bool {
        self.entries.contains_key(&point)
    }

    /// Runs from `point` for at most `fuel` steps, or returns `None` if the code has no such entry.
    /// It first makes `room` for that many cells around each cursor, and panics if `stores` lack one
    /// that the region uses.
    pub fn run(
        &mut self,
        point: Point,
        stores: &mut Stores,
        room: usize,
        fuel: u64,
    ) -> Option<Ran> {
        let entry = *self.entries.get(&point)?;
        let room = Room { cells: room, reach: self.region.reach };
        assert!(stores.bits.len() >= self.region.bits as usize);
        for (&tape, &furthest) in &self.layout.fixed_cells {
            let tape = &mut stores.tapes[tape as usize];
            [0, furthest.into()]
                .into_iter()
                .for_each(|position| tape.set(position, tape.get(position)));
        }
        let most = usize::try_from(fuel).unwrap_or(usize::MAX).min(isize::MAX as usize);
        let fuel = self
            .layout
            .cursors
            .iter()
            .map(|&cursor| room.reserve(stores, cursor))
            .fold(most, usize::min);
        // SAFETY: the code was compiled for this frame and has this entry, and its region was
        // verified. So in `fuel` steps no head or back moves further than `reserve` made room for,
        // and it looks at most `MARGIN` beyond that. A front is read only as far as its queue's end
        // mark and the slack after it. The bits and the fixed cells were seen to above.
        let exit = unsafe { self.frame.call(self.function, entry, stores, fuel) };
        let Op::Exit(exit) = self.region.ops[OpId::from_u32(exit)] else {
            unreachable!("code returns only from exits")
        };
        Some(Ran {
            exit,
            steps: fuel as u64 - self.frame.counter(Frame::FUEL),
            kernel_steps: self.frame.counter(Frame::KERNEL_STEPS),
            fallbacks: self.frame.counter(Frame::FALLBACKS),
        })
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        if let Some(module) = self.0.take() {
            // SAFETY: the code is called through one pointer, which is dropped with this.
            unsafe { module.free_memory() };
        }
    }
}
