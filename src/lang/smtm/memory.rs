//! A sparse memory of bits, one to a byte as on a tape.

use std::collections::BTreeMap;

use dashu_int::{IBig, UBig};

use crate::state::{Stretch, TapeImage, TooLarge};

pub(super) const LAST_ADDRESS: u64 = 1 << 63;

const PAGE: usize = 1 << 12;
/// Every step reads the description, which nearly always lies below this address.
const NEAR: u64 = 1 << 20;

/// Bits that are 0 wherever they have not been set. Equal memories also hold the same pages.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Memory {
    /// Whole pages from address 0, as far as the last that was needed below [`NEAR`].
    near: Vec<u8>,
    /// The other pages that were needed, by their first addresses.
    far: BTreeMap<u64, Box<[u8; PAGE]>>,
}

impl Memory {
    /// A memory that holds `bits` from address 0.
    pub fn new(bits: &[u8]) -> Self {
        let mut memory = Self::default();
        memory.write(0, bits);
        memory
    }

    /// The cells of `image`, if they are bits at addresses and fit in `bytes`.
    pub fn from_image(image: &TapeImage<'_>, bytes: usize) -> Result<Self, TooLarge> {
        let mut memory = Self::default();
        let mut end = image.start.clone();
        for Stretch { pattern, count } in &image.stretches {
            let start = end.clone();
            end += count * pattern.len();
            if pattern.iter().all(|&cell| cell == 0) {
                continue;
            }
            let [start, end] = [&start, &end].map(|at| u64::try_from(at).map_err(|_| TooLarge));
            let (start, end) = (start?, end?);
            let length = usize::try_from(end - start).map_err(|_| TooLarge)?;
            if pattern.iter().any(|&cell| cell > 1) || length > bytes.saturating_sub(memory.bytes())
            {
                return Err(TooLarge);
            }
            (start..end).step_by(pattern.len()).for_each(|at| memory.write(at, pattern));
        }
        Ok(memory)
    }

    /// The memory as a tape with its head at `head`.
    pub fn image(&self, head: UBig) -> TapeImage<'_> {
        let far = self.far.iter().map(|(&start, page)| (start, &page[..]));
        let mut stretches = Vec::new();
        let mut end = 0;
        for (start, bits) in [(0, &self.near[..])].into_iter().chain(far) {
            let Some(first) = bits.iter().position(|&bit| bit == 1) else { continue };
            let last = bits.iter().rposition(|&bit| bit == 1).unwrap_or(first);
            let gap = start + first as u64 - end;
            if gap > 0 {
                stretches.push(Stretch { pattern: (&[0]).into(), count: gap.into() });
            }
            stretches.push(Stretch { pattern: bits[first..=last].into(), count: UBig::ONE });
            end = start + last as u64 + 1;
        }
        TapeImage { head: head.into(), start: IBig::ZERO, stretches }
    }

    pub fn bytes(&self) -> usize {
        self.near.len() + self.far.len() * PAGE
    }

    #[inline]
    pub fn get(&self, address: u64) -> u8 {
        match usize::try_from(address).ok().and_then(|index| self.near.get(index)) {
            Some(&bit) => bit,
            None => self.rest_of_page(address).map_or(0, |bits| bits[0]),
        }
    }

    #[inline]
    pub fn set(&mut self, address: u64, bit: u8) {
        match usize::try_from(address).ok().and_then(|index| self.near.get_mut(index)) {
            Some(cell) => *cell = bit,
            None => self.write(address, &[bit]),
        }
    }

    /// Fills `bits` from `address` on.
    pub fn read(&self, mut address: u64, mut bits: &mut [u8]) {
        while !bits.is_empty() {
            let (part, rest) = bits.split_at_mut(room(address).min(bits.len()));
            match self.rest_of_page(address) {
                Some(page) => part.copy_from_slice(&page[..part.len()]),
                None => part.fill(0),
            }
            (address, bits) = (address + part.len() as u64, rest);
        }
    }

    /// Stores `bits` from `address` on. Zeros alone never take up a page.
    pub fn write(&mut self, mut address: u64, mut bits: &[u8]) {
        while !bits.is_empty() {
            let (part, rest) = bits.split_at(room(address).min(bits.len()));
            if self.rest_of_page(address).is_some() || part.contains(&1) {
                self.rest_of_page_mut(address)[..part.len()].copy_from_slice(part);
            }
            (address, bits) = (address + part.len() as u64, rest);
        }
    }

    /// The bits from `address` to the end of its page, if that page is held.
    fn rest_of_page(&self, address: u64) -> Option<&[u8]> {
        let offset = PAGE - room(address);
        if address < NEAR {
            return self.near.get(address as usize..address as usize + room(address));
        }
        self.far.get(&(address - offset as u64)).map(|page| &page[offset..])
    }

    fn rest_of_page_mut(&mut self, address: u64) -> &mut [u8] {
        let offset = PAGE - room(address);
        if address < NEAR {
            let end = address as usize + room(address);
            self.near.resize(end.max(self.near.len()), 0);
            return &mut self.near[address as usize..end];
        }
        &mut self.far.entry(address - offset as u64).or_insert_with(|| Box::new([0; PAGE]))
            [offset..]
    }
}

/// How many bits there are from `address` to the end of its page.
fn room(address: u64) -> usize {
    PAGE - (address % PAGE as u64) as usize
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn behaves_like_the_set_of_addresses_that_hold_1() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut memory, mut ones) = (Memory::default(), BTreeSet::new());
        let somewhere = |random: &mut fastrand::Rng| {
            [0, NEAR - 10_000, 1 << 62][random.usize(0..3)] + random.u64(0..20_000)
        };
        for _ in 0..60 {
            let (start, most) = (somewhere(&mut random), random.u8(0..2));
            let bits: Vec<u8> = (0..random.usize(0..6000)).map(|_| random.u8(0..=most)).collect();
            memory.write(start, &bits);
            let single = (somewhere(&mut random), random.u8(0..2));
            memory.set(single.0, single.1);
            for (address, bit) in (start..).zip(bits).chain([single]) {
                _ = if bit == 1 { ones.insert(address) } else { ones.remove(&address) };
            }

            let start = somewhere(&mut random);
            let wanted: Vec<u8> =
                (start..).take(5000).map(|at| ones.contains(&at).into()).collect();
            assert!((start..).zip(&wanted).all(|(address, &bit)| memory.get(address) == bit));
            let image = memory.image(UBig::ZERO);
            assert_eq!(image.count(|bit| bit == 1), ones.len().into());
            assert_eq!(image.window(&start.into(), wanted.len()), wanted);
            let mut found = vec![1; wanted.len()];
            Memory::from_image(&image, usize::MAX).unwrap().read(start, &mut found);
            assert_eq!(found, wanted);
        }
        assert_eq!(Memory::from_image(&memory.image(UBig::ZERO), 5000).err(), Some(TooLarge));
    }

    #[test]
    fn zeros_take_no_room() {
        let mut memory = Memory::new(&[0; 10_000]);
        memory.set(1 << 40, 0);
        assert_eq!(memory.bytes(), 0);
    }
}
