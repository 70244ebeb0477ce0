//! The trees of paths that a run has taken, with how often it took each: the profile.
//!
//! A tree is rooted at a point of the program. A node is the path from there that is common to all
//! the answers given on the way down. To take a path, descend by looking at the stores, apply the
//! effects of the node reached, and go on at the root for the point where it ends. Any node on the
//! way would do as well, only less at once.

use std::sync::Arc;

use cranelift_entity::PrimaryMap;
use cranelift_entity::packed_option::PackedOption;
use rustc_hash::FxHashMap;
use tapejit_runtime::END;

use super::bulk::Bulk;
use super::path::{Effects, Path, Pause, Place};
use super::scan::Scans;
use super::settings::Settings;
use crate::ir::{Gate, Inst, Point, Program, id};

id!(NodeId, "node");

/// The most gates in one node, so that a huge circuit can be compiled in part.
const MAX_GATES: usize = 1024;
/// What a new node costs, and each step of its path, counted in tests of a walk.
const WORK_PER_NODE: u64 = 500;
pub(super) const WORK_PER_STEP: u64 = 10;

pub(crate) struct Forest {
    pub(super) program: Arc<Program>,
    pub settings: Settings,
    pub nodes: PrimaryMap<NodeId, Node>,
    pub(super) roots: FxHashMap<Point, NodeId>,
    /// The children of every node that has a test: a slot for each symbol, then one for [`END`].
    edges: Vec<PackedOption<NodeId>>,
    /// How many symbols the largest alphabet has.
    symbols: usize,
    pub(super) scans: Scans,
    /// How many times a path that takes steps has got a further child, and so split in two.
    pub(super) splits: u64,
    /// What growing has cost since this was last cleared, counted in tests of a walk.
    pub work: u64,
}

pub(crate) struct Node {
    pub test: Option<Fork>,
    pub effects: Effects,
    /// What follows the effects.
    pub bulk: Option<Bulk>,
    pub next: Next,
    /// How many walks have ended here since the counts were last cleared.
    pub visits: u64,
    /// The count of visits at which [`Forest::promote`] should look at this node.
    pub due: u64,
    /// How many cells or symbols the bulk operation has covered in those visits.
    pub covered: u64,
    /// Whether its parent has no other child, so that lengthening it makes no more paths.
    pub(super) is_only_child: bool,
    /// Whether a bulk operation has been looked for.
    pub(super) was_looked_at: bool,
    pub(super) path: Path,
    pub(super) pause: Pause,
}

/// The byte that decides between a node's children, and where they start in [`Forest::edges`].
#[derive(Clone, Copy)]
pub(crate) struct Fork {
    pub place: Place,
    edges: u32,
}

/// Where a node goes on.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Next {
    /// At the root for a point, which is remembered once it has been looked up.
    Tree(Point, PackedOption<NodeId>),
    /// In the interpreter.
    Leave(Point),
}

impl Node {
    /// Whether this node, in the tree for `root`, has got nowhere, so that taking it would loop.
    pub fn is_idle(&self, root: Point) -> bool {
        self.effects.steps == 0 && matches!(self.next, Next::Tree(point, _) if point == root)
    }

    /// Whether the bulk operation, if there is one, has covered enough to be worth its call.
    pub(super) fn bulk_pays(&self, settings: &Settings) -> bool {
        self.bulk
            .as_ref()
            .is_some_and(|bulk| self.covered >= bulk.break_even(settings) * self.visits)
    }
}

impl Forest {
    pub fn new(program: &Arc<Program>, settings: Settings) -> Self {
        let alphabets = program
            .tapes
            .values()
            .map(|tape| tape.symbols)
            .chain(program.queues.values().map(|queue| queue.symbols));
        let symbols = alphabets.fold(2, u16::max).into();
        Self {
            program: program.clone(),
            settings,
            nodes: PrimaryMap::new(),
            roots: FxHashMap::default(),
            edges: Vec::new(),
            symbols,
            scans: Scans::default(),
            splits: 0,
            work: 0,
        }
    }

    /// The root for `point`, planted if there is none.
    pub fn root(&mut self, point: Point) -> NodeId {
        if let Some(&root) = self.roots.get(&point) {
            return root;
        }
        let root = self.add(Path::new(point));
        self.roots.insert(point, root);
        let insts = &self.program.blocks[point.block].insts[point.index as usize..];
        let gates: Arc<[Gate]> = insts
            .iter()
            .map_while(|inst| if let Inst::Gate(gate) = *inst { Some(gate) } else { None })
            .take(MAX_GATES)
            .collect();
        if !gates.is_empty() {
            let node = &mut self.nodes[root];
            node.next =
                Next::Tree(Point { index: point.index + gates.len() as u32, ..point }, None.into());
            node.bulk = Some(Bulk::Gates(gates));
        }
        if self.nodes[root].is_idle(point) {
            self.fork(root);
        }
        root
    }

    /// The child of `parent`, whose test is `fork`, for `byte`. It is added if there is none.
    #[inline]
    pub fn child(&mut self, parent: NodeId, fork: Fork, byte: u8) -> NodeId {
        self.edges[self.slot(fork, byte)]
            .expand()
            .unwrap_or_else(|| self.add_child(parent, fork, byte))
    }

    /// The children under `fork` that exist, each once for every byte that leads to it.
    pub(super) fn children(&self, fork: Fork) -> impl Iterator<Item = (u8, NodeId)> + '_ {
        self.bytes()
            .filter_map(move |byte| Some((byte, self.edges[self.slot(fork, byte)].expand()?)))
    }

    /// Every byte that a store can hold.
    pub(super) fn bytes(&self) -> impl Iterator<Item = u8> + use<> {
        (0..END).take(self.symbols).chain([END])
    }

    /// Forgets how often each path was taken, and keeps the paths.
    pub fn clear_counts(&mut self) {
        for node in self.nodes.values_mut() {
            (node.visits, node.covered, node.due) = (0, 0, node.due.min(1));
        }
    }

    /// Gives `id` the test that its path asks for, if it asks for one.
    pub(super) fn fork(&mut self, id: NodeId) {
        let Pause::Asks(place) = self.nodes[id].pause else { return };
        self.nodes[id].test = Some(Fork { place, edges: self.edges.len() as u32 });
        self.edges.resize(self.edges.len() + self.symbols + 1, None.into());
    }

    #[inline]
    fn slot(&self, fork: Fork, byte: u8) -> usize {
        fork.edges as usize + usize::from(byte).min(self.symbols)
    }

    #[cold]
    fn add_child(&mut self, parent: NodeId, fork: Fork, byte: u8) -> NodeId {
        let program = self.program.clone();
        let mut path = self.nodes[parent].path.clone();
        let alike = path.class_of(&program, byte);
        path.answer(&program, fork.place, byte);
        let child = self.add(path);
        let sibling = self.children(fork).next();
        match sibling {
            None => self.nodes[child].is_only_child = true,
            Some((_, sibling)) => {
                self.nodes[sibling].is_only_child = false;
                self.splits += u64::from(self.nodes[parent].effects.steps > 0);
            }
        }
        for byte in self.bytes().filter(|&other| alike(other)) {
            let slot = self.slot(fork, byte);
            self.edges[slot] = child.into();
        }
        child
    }

    fn add(&mut self, mut path: Path) -> NodeId {
        let before = path.steps;
        let pause = path.run(&self.program, self.settings.path_steps);
        self.work += WORK_PER_NODE + WORK_PER_STEP * u64::from(path.steps - before);
        let next = if pause == Pause::Leaves {
            Next::Leave(path.point)
        } else {
            Next::Tree(path.point, None.into())
        };
        self.nodes.push(Node {
            test: None,
            effects: path.effects(),
            bulk: None,
            next,
            visits: 0,
            due: 1,
            covered: 0,
            is_only_child: false,
            was_looked_at: false,
            path,
            pause,
        })
    }
}
