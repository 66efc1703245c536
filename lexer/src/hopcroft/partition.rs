//! A partition of states whose groups are cheap to split.
//!
//! All states stand in one array, and each group is a stretch of it. Marking a state swaps it to
//! the front of its group. So the marked members stand together, and a split only draws a new line.
//!
//! ```text
//!   before      [ A  B  C  D | E ]
//!   mark D      [ D* B  C  A | E ]
//!   split       [ D | B  C  A | E ]
//! ```

use crate::State;
use std::collections::VecDeque;

/// The number of a group.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Group(pub u32);

impl Group {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A partition that will not be split any more.
pub(super) struct Grouping {
    /// By state. A dead state is in no group.
    pub group_of: Vec<Option<Group>>,
    pub group_count: usize,
}

impl Grouping {
    #[inline]
    pub fn group_of(&self, state: State) -> Option<Group> {
        self.group_of[state.index()]
    }
}

/// The two groups that a split leaves.
pub(super) struct Halves {
    pub marked: Group,
    pub unmarked: Group,
    /// The one of them that has a new number. The other keeps the number of the whole.
    pub smaller: Group,
}

/// Where a group stands in the array. The members before `marked_end` are marked.
#[derive(Clone, Copy)]
struct Stretch {
    start: u32,
    marked_end: u32,
    end: u32,
}

impl Stretch {
    fn unmarked(start: u32, end: u32) -> Stretch {
        Stretch { start, marked_end: start, end }
    }

    fn len(self) -> u32 {
        self.end - self.start
    }
}

/// The group number of a state that is in no group.
const NO_GROUP: u32 = u32::MAX;

/// Where a state is: in which group, and at which place in the array.
#[derive(Clone, Copy)]
struct Location {
    group: u32,
    place: u32,
}

pub(super) struct Partition {
    states: Vec<State>,
    stretches: Vec<Stretch>,
    locations: Vec<Location>,
    /// The groups that have a marked member.
    touched: VecDeque<Group>,
}

impl Partition {
    /// A partition with no group yet, for states below `state_count`.
    pub fn empty(state_count: usize) -> Partition {
        Partition {
            states: Vec::with_capacity(state_count),
            stretches: Vec::with_capacity(state_count),
            locations: vec![Location { group: NO_GROUP, place: 0 }; state_count],
            touched: VecDeque::new(),
        }
    }

    pub fn add_group(&mut self, members: &[State]) {
        let start = self.states.len() as u32;
        for &state in members {
            self.locations[state.index()].place = self.states.len() as u32;
            self.states.push(state);
        }
        self.new_group(Stretch::unmarked(start, self.states.len() as u32));
    }

    pub fn groups(&self) -> impl ExactSizeIterator<Item = Group> + use<> {
        (0..self.stretches.len() as u32).map(Group)
    }

    /// Whether every group has one member.
    pub fn is_discrete(&self) -> bool {
        self.stretches.len() == self.states.len()
    }

    #[inline]
    pub fn members(&self, group: Group) -> &[State] {
        let stretch = self.stretches[group.index()];
        &self.states[stretch.start as usize..stretch.end as usize]
    }

    pub fn into_grouping(self) -> Grouping {
        let group_at = |location: Location| match location.group {
            NO_GROUP => None,
            number => Some(Group(number)),
        };
        let group_of = self.locations.into_iter().map(group_at).collect();
        Grouping { group_of, group_count: self.stretches.len() }
    }

    /// Marks a state that is in a group and not yet marked.
    #[inline]
    pub fn mark(&mut self, state: State) {
        let group = Group(self.locations[state.index()].group);
        let stretch = &mut self.stretches[group.index()];
        // A group of one cannot be split.
        if stretch.len() == 1 {
            return;
        }
        if stretch.marked_end == stretch.start {
            self.touched.push_back(group);
        }
        let old_place = self.locations[state.index()].place;
        let new_place = stretch.marked_end;
        stretch.marked_end += 1;

        let displaced = self.states[new_place as usize];
        self.states[old_place as usize] = displaced;
        self.states[new_place as usize] = state;
        self.locations[displaced.index()].place = old_place;
        self.locations[state.index()].place = new_place;
    }

    /// Splits the next group that has both marked and unmarked members. Once this gives `None`, no
    /// state is marked.
    #[inline]
    pub fn split_next(&mut self) -> Option<Halves> {
        while let Some(group) = self.touched.pop_front() {
            let whole = self.stretches[group.index()];
            let marked = Stretch::unmarked(whole.start, whole.marked_end);
            let unmarked = Stretch::unmarked(whole.marked_end, whole.end);
            if unmarked.len() == 0 {
                self.stretches[group.index()] = marked;
            } else if marked.len() <= unmarked.len() {
                self.stretches[group.index()] = unmarked;
                let smaller = self.new_group(marked);
                return Some(Halves { marked: smaller, unmarked: group, smaller });
            } else {
                self.stretches[group.index()] = marked;
                let smaller = self.new_group(unmarked);
                return Some(Halves { marked: group, unmarked: smaller, smaller });
            }
        }
        None
    }

    fn new_group(&mut self, stretch: Stretch) -> Group {
        let group = Group(self.stretches.len() as u32);
        self.stretches.push(stretch);
        for state in &self.states[stretch.start as usize..stretch.end as usize] {
            self.locations[state.index()].group = group.0;
        }
        group
    }
}
