//! Distinct machine words, numbered in the order in which they were first seen.

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

pub(crate) struct NumberedWords {
    pub words: Vec<u64>,
    /// It holds only the numbers, which makes it a quarter of the size of a map.
    table: HashTable<u32>,
}

impl NumberedWords {
    pub fn with_capacity(count: usize) -> NumberedWords {
        NumberedWords { words: Vec::with_capacity(count), table: HashTable::with_capacity(count) }
    }

    /// The number of `word`, which is added if it is new.
    #[inline]
    pub fn number(&mut self, word: u64) -> u32 {
        let NumberedWords { words, table } = self;
        let hash = FxBuildHasher.hash_one(word);
        if let Some(&number) = table.find(hash, |&number| words[number as usize] == word) {
            return number;
        }
        let number = words.len() as u32;
        words.push(word);
        table.insert_unique(hash, number, |&known| FxBuildHasher.hash_one(words[known as usize]));
        number
    }
}
