//! The columns of a transition table: the coarsest split of Unicode that respects every set in use.

use crate::CharSet;
use crate::limits::too_much_work;
use complab_source::{Limit, Lists};

/// One column of a transition table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(pub(crate) u32);

impl Symbol {
    /// The symbol's place in its alphabet.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Disjoint sets of characters, in the order of their first members.
#[derive(Clone, Debug)]
pub struct Alphabet {
    sets: Vec<CharSet>,
    /// The first code point of each interval, and the interval's symbol.
    intervals: Vec<(u32, Option<Symbol>)>,
    ascii: [Option<Symbol>; 128],
}

impl Alphabet {
    /// The alphabet of `sets`, and for each set the symbols that it is made of.
    pub(crate) fn partition(
        sets: &[CharSet],
        budget: u64,
    ) -> Result<(Alphabet, Lists<Symbol>), Limit> {
        let mut cuts: Vec<u32> =
            sets.iter().flat_map(CharSet::ranges).flat_map(|&range| bounds(range)).collect();
        cuts.push(0);
        cuts.sort_unstable();
        cuts.dedup();
        let place = |cut| cuts.partition_point(|&known| known < cut);
        let covered = |set: usize| {
            sets[set].ranges().iter().map(|&r| bounds(r).map(place)).map(|[from, to]| from..to)
        };
        if (0..sets.len()).flat_map(covered).map(|run| run.len() as u64).sum::<u64>() > budget {
            return Err(too_much_work("the alphabet", budget));
        }

        // Each set moves the intervals that it covers out of their groups. Group 0 is covered by
        // none.
        let mut group_of = vec![0usize; cuts.len()];
        let mut moved_to: Vec<Option<(u32, u32)>> = vec![None];
        for set in 0..sets.len() {
            for interval in covered(set).flatten() {
                let group = group_of[interval];
                group_of[interval] = match moved_to[group] {
                    Some((by, target)) if by as usize == set => target as usize,
                    _ => {
                        moved_to[group] = Some((set as u32, moved_to.len() as u32));
                        moved_to.push(None);
                        moved_to.len() - 1
                    }
                };
            }
        }

        let mut symbol_of_group = vec![None; moved_to.len()];
        let mut members: Vec<Vec<(char, char)>> = Vec::new();
        let mut intervals = Vec::with_capacity(cuts.len());
        for (interval, (&start, &group)) in cuts.iter().zip(&group_of).enumerate() {
            let symbol = (group != 0).then(|| {
                let symbol = *symbol_of_group[group].get_or_insert_with(|| {
                    members.push(Vec::new());
                    Symbol(members.len() as u32 - 1)
                });
                let last = char::from_u32(cuts[interval + 1] - 1).unwrap_or('\u{d7ff}');
                members[symbol.index()].extend(char::from_u32(start).map(|first| (first, last)));
                symbol
            });
            intervals.push((start, symbol));
        }

        let mut symbols_of_set = Lists::default();
        for set in 0..sets.len() {
            let mut symbols: Vec<Symbol> =
                covered(set).flatten().filter_map(|index| intervals[index].1).collect();
            symbols.sort_unstable();
            symbols.dedup();
            symbols_of_set.push(symbols);
        }
        let ascii = std::array::from_fn(|c| look_up(&intervals, c as u32));
        Ok((
            Alphabet { sets: members.into_iter().map(CharSet::new).collect(), intervals, ascii },
            symbols_of_set,
        ))
    }

    /// The symbols in order.
    pub fn symbols(&self) -> impl ExactSizeIterator<Item = Symbol> + Clone + use<> {
        (0..self.sets.len() as u32).map(Symbol)
    }

    /// The characters of a symbol.
    pub fn set(&self, symbol: Symbol) -> &CharSet {
        &self.sets[symbol.index()]
    }

    /// The characters of several symbols together.
    pub fn union(&self, symbols: impl IntoIterator<Item = Symbol>) -> CharSet {
        CharSet::new(
            symbols.into_iter().flat_map(|symbol| self.set(symbol).ranges().iter().copied()),
        )
    }

    /// The symbol that holds `c`, if any does.
    #[inline]
    pub fn symbol_of(&self, c: char) -> Option<Symbol> {
        self.ascii.get(c as usize).copied().unwrap_or_else(|| look_up(&self.intervals, c as u32))
    }
}

/// A range's first code point and the next character after it, which is never a surrogate.
fn bounds((low, high): (char, char)) -> [u32; 2] {
    [low as u32, if high == '\u{d7ff}' { 0xe000 } else { high as u32 + 1 }]
}

fn look_up(intervals: &[(u32, Option<Symbol>)], c: u32) -> Option<Symbol> {
    intervals[intervals.partition_point(|&(start, _)| start <= c) - 1].1
}
