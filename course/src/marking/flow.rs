//! The IN and OUT sets of a data-flow analysis (Dragon book, section 9.2).

pub use super::flow_lines::Answer;

use super::flow_lines::{End, Set, Spellings, members, name, spellings};
use super::{Marks, mistake};
use complab_optimiser::flow::{Direction, Meet};
use complab_optimiser::questions::Solution;
use complab_parser::internal::{Slip, slips_that_follow};
use complab_source::{excerpt, joined};

impl Answer {
    /// Marks the sets against those of each routine. A unit is a set.
    pub fn mark(&self, solutions: &[Solution]) -> Marks {
        let (mut marks, mut first_block) = (Marks::default(), 0);
        for solution in solutions {
            let spellings = spellings(&solution.members);
            Marker { answer: self, solution, spellings, first_block }.mark(&mut marks);
            first_block += solution.graph.len();
        }
        marks
    }
}

struct Marker<'a> {
    answer: &'a Answer,
    solution: &'a Solution,
    spellings: Spellings<'a>,
    first_block: usize,
}

impl Marker<'_> {
    fn named(&self, bits: impl Iterator<Item = usize>) -> Set {
        bits.map(|bit| self.solution.members[bit].clone()).collect()
    }

    fn right(&self, (block, end): (usize, End)) -> Set {
        let sets = &self.solution.sets;
        self.named(if end == End::In { &sets.ins } else { &sets.outs }[block].ones())
    }

    fn given(&self, (block, end): (usize, End)) -> Option<Set> {
        let (text, _) = self.answer.sets.get(&(self.first_block + block, end))?;
        Some(members(text, &self.solution.members, &self.spellings))
    }

    fn name(&self, (block, end): (usize, End)) -> String {
        name((self.first_block + block, end))
    }

    /// The end of a block at which paths meet, and the other one.
    fn ends(&self) -> (End, End) {
        match self.solution.direction {
            Direction::Forward => (End::In, End::Out),
            Direction::Backward => (End::Out, End::In),
        }
    }

    /// The blocks whose facts flow into `block`, and whether those of the boundary do too.
    fn sources(&self, block: usize) -> (&[usize], bool) {
        let graph = &self.solution.graph;
        match self.solution.direction {
            Direction::Forward => (&graph.predecessors[block], graph.is_entry[block]),
            Direction::Backward => (&graph.successors[block], graph.is_exit[block]),
        }
    }

    /// One set, worked out from the student's other sets.
    fn by_the_equations(&self, (block, end): (usize, End)) -> Set {
        let theirs = |place| self.given(place).unwrap_or_else(|| self.right(place));
        let ((near, far), sets) = (self.ends(), &self.solution.sets);
        if end == far {
            let passed = &theirs((block, near)) - &self.named(sets.killed[block].ones());
            return &passed | &self.named(sets.generated[block].ones());
        }
        let (sources, is_at_boundary) = self.sources(block);
        let boundary = is_at_boundary.then(|| self.named(self.solution.boundary.ones()));
        let all = sources.iter().map(|&source| theirs((source, far))).chain(boundary);
        let meet =
            |a: Set, b: Set| if self.solution.meet == Meet::Union { &a | &b } else { &a & &b };
        all.reduce(meet).unwrap_or_default()
    }

    fn mark(&self, marks: &mut Marks) {
        let (mut wrong, mut slips, mut right_sets) = (Vec::new(), Vec::new(), 0);
        for block in 0..self.solution.graph.len() {
            for place in [(block, End::In), (block, End::Out)] {
                marks.tally.total += 1;
                let Some(given) = self.given(place) else {
                    marks.tally.missing += 1;
                    marks.left_out.push(self.name(place));
                    continue;
                };
                let right = self.right(place);
                if given == right {
                    right_sets += 1;
                    continue;
                }
                slips.push(Slip {
                    obeys_rules: given == self.by_the_equations(place),
                    is_empty: given.is_empty(),
                });
                let reasons = given
                    .symmetric_difference(&right)
                    .take(5)
                    .map(|it| self.reason(place, it, right.contains(it)));
                let braces =
                    |set: &Set| format!("{{{}}}", Vec::from_iter(set.iter().cloned()).join(", "));
                wrong.push(mistake(
                    self.name(place),
                    braces(&given),
                    braces(&right),
                    Vec::from_iter(reasons).join(". "),
                ));
            }
        }
        for (mistake, follows) in wrong.into_iter().zip(slips_that_follow(&slips, right_sets)) {
            if follows {
                marks.excuse(mistake);
            } else {
                marks.charge(mistake);
            }
        }
    }

    fn reason(&self, (block, end): (usize, End), member: &String, belongs: bool) -> String {
        if !self.solution.members.contains(member) {
            return format!("`{member}` is none of {}", excerpt(&self.solution.members.join(", ")));
        }
        let ((near, far), sets) = (self.ends(), &self.solution.sets);
        let is_backward = self.solution.direction == Direction::Backward;
        let (generated, killed) = if is_backward { ("use", "def") } else { ("gen", "kill") };
        let own = format!("B{}", self.first_block + block + 1);
        let because = if end == far {
            let other = self.name((block, near));
            if self.named(sets.generated[block].ones()).contains(member) {
                format!("it is in {generated}[{own}]")
            } else if belongs {
                format!("it is in {other}, and not in {killed}[{own}]")
            } else if self.named(sets.killed[block].ones()).contains(member) {
                format!("it is in {killed}[{own}], and not in {generated}[{own}]")
            } else {
                format!("it is neither in {generated}[{own}] nor in {other}")
            }
        } else {
            let deciding = self.sources(block).0.iter().map(|&source| (source, far));
            let deciding =
                Vec::from_iter(deciding.filter(|&it| self.right(it).contains(member) == belongs));
            let is_in = if belongs { "is in" } else { "is not in" };
            match (deciding.is_empty(), is_backward) {
                (true, true) if belongs => "it is live at the exit".into(),
                (true, true) => "it is not live at the exit".into(),
                (true, false) => "nothing holds at the entry".into(),
                _ => format!(
                    "it {is_in} {}",
                    joined(
                        deciding.iter().map(|&it| self.name(it)),
                        if belongs { "and" } else { "or" }
                    )
                ),
            }
        };
        format!("{member} {}: {because}", if belongs { "is missing" } else { "does not belong" })
    }
}
