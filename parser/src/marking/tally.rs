//! The counts behind a score.

/// How much of a task is right, in the task's own units: sets, cells, states or steps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// The units of the whole task.
    pub total: usize,
    /// Those that are wrong. One that only follows from an earlier slip does not count.
    pub wrong: usize,
    /// Those that the answer does not come to.
    pub missing: usize,
}

impl Tally {
    /// A task that is right or wrong as a whole.
    pub fn whole(is_right: bool) -> Tally {
        Tally { total: 1, wrong: usize::from(!is_right), missing: 0 }
    }

    /// The units that earn their mark.
    pub fn right(self) -> usize {
        self.total.saturating_sub(self.wrong + self.missing)
    }

    /// From 0 to 1.
    pub fn score(self) -> f64 {
        if self.total == 0 {
            return if self.wrong == 0 { 1.0 } else { 0.0 };
        }
        self.right() as f64 / self.total as f64
    }
}

/// A wrong set, in a task whose sets are worked out from each other.
pub struct Slip {
    /// Whether the rules give just this set from the student's other sets.
    pub obeys_rules: bool,
    /// Whether it has no member.
    pub is_empty: bool,
}

/// For each wrong set, whether it only follows from another one. `right` sets have no slip.
pub fn slips_that_follow(slips: &[Slip], right: usize) -> Vec<bool> {
    let causes = slips.iter().filter(|slip| !slip.obeys_rules).count();
    // Empty sets follow from empty sets, and full ones from full ones. To write the same in every
    // set must not earn half the marks.
    let is_mostly_right = causes <= right;
    let follows =
        |slip: &Slip| slip.obeys_rules && (causes <= 1 || is_mostly_right && !slip.is_empty);
    let mut result = Vec::from_iter(slips.iter().map(follows));
    // Around a cycle, each set follows from the one before. One of them came first.
    if causes == 0 && !result.is_empty() {
        result[0] = false;
    }
    result
}
