//! Many short lists in one allocation.

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::{BuildHasher, Hash};
use std::ops::{Index, Range};

/// A list of lists, stored end to end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lists<T> {
    items: Vec<T>,
    /// List `i` is `items[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<u32>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Lists { items: Vec::new(), bounds: vec![0] }
    }
}

impl<T: Copy> Lists<T> {
    /// Sorts `(list, item)` pairs into `count` lists, keeping the order within each.
    #[expect(clippy::disallowed_methods, reason = "on nested iterators, `for_each` is much faster")]
    pub fn grouped(count: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        // This is a counting sort. The bounds stand two places late at first, and one place late
        // while they serve as the places to write to. So they end up right.
        let mut bounds = vec![0u32; count + 2];
        let mut any_item = None;
        pairs.clone().for_each(|(list, item)| {
            bounds[list + 2] += 1;
            any_item = Some(item);
        });
        for list in 2..bounds.len() {
            bounds[list] += bounds[list - 1];
        }
        let mut items = any_item.map_or(Vec::new(), |item| vec![item; bounds[count + 1] as usize]);
        pairs.for_each(|(list, item)| {
            items[bounds[list + 1] as usize] = item;
            bounds[list + 1] += 1;
        });
        bounds.pop();
        Lists { items, bounds }
    }

    /// Adds a list.
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.bounds.push(self.items.len() as u32);
    }

    /// The number of lists.
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Whether there is no list.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The items of all lists, in order.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// Where a list stands in [`items`](Self::items).
    #[inline(always)]
    pub fn range(&self, list: usize) -> Range<usize> {
        self.bounds[list] as usize..self.bounds[list + 1] as usize
    }

    /// The lists in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        (0..self.len()).map(|list| &self[list])
    }
}

impl<T: Copy> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        &self.items[self.range(list)]
    }
}

/// Distinct lists, numbered in the order in which they were first seen: the states of a subset or
/// LR construction.
#[derive(Clone, Debug)]
pub struct ListSet<T> {
    lists: Lists<T>,
    /// Each list's number beside half of its hash, so that growing the table reads no list.
    table: HashTable<(u32, u32)>,
}

impl<T> Default for ListSet<T> {
    fn default() -> Self {
        ListSet { lists: Lists::default(), table: HashTable::new() }
    }
}

impl<T: Copy + Eq + Hash> ListSet<T> {
    /// The number of `list`, and whether it is new.
    #[inline]
    pub fn insert(&mut self, list: &[T]) -> (u32, bool) {
        let hash = FxBuildHasher.hash_one(list) as u32;
        // The lists are short, so a loop compares them faster than a call of `memcmp` does.
        let is_same = |&(number, known_hash): &(u32, u32)| {
            known_hash == hash && self.lists[number as usize].iter().eq(list)
        };
        if let Some(&(number, _)) = self.table.find(spread(hash), is_same) {
            return (number, false);
        }
        let number = self.lists.len() as u32;
        self.lists.push(list.iter().copied());
        self.table.insert_unique(spread(hash), (number, hash), |&(_, hash)| spread(hash));
        (number, true)
    }

    /// The lists, by number.
    pub fn lists(&self) -> &Lists<T> {
        &self.lists
    }

    /// The lists, without the means to look one up.
    pub fn into_lists(self) -> Lists<T> {
        self.lists
    }
}

/// Half of a hash, spread over the 64 bits that the table wants.
#[inline]
fn spread(half: u32) -> u64 {
    u64::from(half).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}
