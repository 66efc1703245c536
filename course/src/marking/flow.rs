//! The IN and OUT sets of a data-flow analysis (Dragon book, section 9.2).

use super::symbols::number_at_start;
use super::{Marks, mistake, unreadable};
use complab_optimiser::flow::{Direction, Meet};
use complab_optimiser::questions::Solution;
use complab_parser::internal::{Slip, slips_that_follow, split_row, written_lines};
use complab_source::{Diagnostics, Folded, Span, excerpt, joined};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum End {
    In,
    Out,
}

type Set = BTreeSet<String>;

/// The sets as the student wrote them. Blocks count from 0.
pub struct Answer {
    sets: BTreeMap<(usize, End), (String, Span)>,
}

const FORM: &str =
    "write `IN[B1] = {a, b}` on each line, or a table with the columns Block, IN and OUT";

fn end_named(word: &str) -> Option<End> {
    let word = word.split(['[', '(']).next()?.trim().to_lowercase();
    match word.trim_start_matches("live").trim_start_matches(['-', '_', ' ']) {
        "in" => Some(End::In),
        "out" => Some(End::Out),
        _ => None,
    }
}

/// `B3`, `b3` or `3`.
fn block_named(text: &str) -> Option<usize> {
    let digits = text.trim().trim_start_matches("Block").trim_start_matches([' ', 'B', 'b', '_']);
    let (number, rest) = number_at_start(digits)?;
    number.checked_sub(1).filter(|_| rest.trim_matches([' ', ':']).is_empty())
}

/// The place of the next `IN[B1] =` in `text`: where it starts, its set, and where it ends.
fn next_heading(text: &str) -> Option<(usize, (usize, End), usize)> {
    for (open, _) in text.match_indices(['[', '(']) {
        let before = text[..open].trim_end();
        let start = before.trim_end_matches(|c: char| c.is_ascii_alphabetic() || c == '_').len();
        let Some(end) = end_named(&before[start..]) else { continue };
        // After `∪`, the name of a set is working.
        if before[..start].trim_end().ends_with(['∪', '∩', 'U', '+', '-', '(']) {
            continue;
        }
        let Some((block, rest)) = text[open + 1..].split_once([']', ')']) else { break };
        if let (Some(block), Some(rest)) =
            (block_named(block), rest.trim_start().strip_prefix(['=', ':']))
        {
            return Some((start, (block, end), text.len() - rest.len()));
        }
    }
    None
}

impl Answer {
    /// Reads lines such as `IN[B1] = {a, b}`, or a table. Other sets, such as gen and kill, are
    /// working.
    pub fn read(text: &str, diagnostics: &mut Diagnostics) -> Option<Answer> {
        let source = Folded::new(text);
        let mut answer = Answer { sets: BTreeMap::new() };
        // The separator of a table, and which of its columns are IN and OUT.
        let mut head: Option<(char, Vec<Option<End>>)> = None;
        for line in written_lines(source.text()) {
            let span = source.span(line);
            if next_heading(line).is_some() {
                answer.read_line(line, span, diagnostics);
            } else if let Some(found) = table_head(line) {
                head = Some(found);
            } else if let Some((separator, columns)) = &head {
                let cells = split_row(line, *separator);
                let Some(block) = cells.first().and_then(|cell| block_named(cell)) else {
                    continue;
                };
                if cells.len() != columns.len() {
                    diagnostics.push(unreadable(
                        span,
                        "this row does not fit the head",
                        "write `{}` for an empty set",
                    ));
                    continue;
                }
                for (end, cell) in columns.iter().zip(cells) {
                    if let (Some(end), false) = (end, cell.is_empty()) {
                        answer.sets.insert((block, *end), (cell, span));
                    }
                }
            } else if end_named(line).is_some()
                && !line.to_lowercase().contains("entry")
                && !line.to_lowercase().contains("exit")
            {
                diagnostics.push(unreadable(span, "this line is not a set", FORM));
            }
        }
        if answer.sets.is_empty() && !diagnostics.has_errors() {
            diagnostics.push(unreadable(None, "the answer gives no IN or OUT set", FORM));
        }
        (!answer.sets.is_empty()).then_some(answer)
    }

    fn read_line(&mut self, mut line: &str, span: Span, diagnostics: &mut Diagnostics) {
        // `OUT[B1] = IN[B2] = {a}` gives two sets.
        let mut owners = Vec::new();
        while let Some((_, owner, end)) = next_heading(line) {
            owners.push(owner);
            line = &line[end..];
            let set = line[..next_heading(line).map_or(line.len(), |(start, ..)| start)].trim();
            if set.is_empty() {
                continue;
            }
            let result = set
                .rfind('{')
                .filter(|&at| set[..at].trim_end().ends_with('='))
                .map_or(set, |at| &set[at..]);
            for owner in owners.drain(..) {
                let earlier = self.sets.insert(owner, (result.into(), span));
                if earlier
                    .is_some_and(|(earlier, _)| members(&earlier, &[]) != members(result, &[]))
                {
                    let message = format!("{} is given twice, in two ways", name(owner));
                    diagnostics.push(unreadable(span, message, "keep the one that you mean"));
                }
            }
        }
        if !owners.is_empty() {
            diagnostics.push(unreadable(
                span,
                "this set has no members; `{}` is the empty set",
                FORM,
            ));
        }
    }

    /// Reports each set of a block that the code does not have.
    pub fn check_blocks(&self, count: usize, diagnostics: &mut Diagnostics) {
        for (&(block, _), &(_, span)) in self.sets.range((count, End::In)..) {
            let message = format!("the code has no block B{}; its last is B{count}", block + 1);
            diagnostics.push(unreadable(
                span,
                message,
                "`complab compile --emit blocks` shows the blocks",
            ));
        }
    }

    /// Marks the sets against those of each routine. A unit is a set.
    pub fn mark(&self, solutions: &[Solution]) -> Marks {
        let (mut marks, mut first_block) = (Marks::default(), 0);
        for solution in solutions {
            Marker { answer: self, solution, first_block }.mark(&mut marks);
            first_block += solution.graph.len();
        }
        marks
    }
}

fn table_head(line: &str) -> Option<(char, Vec<Option<End>>)> {
    for separator in ['│', '|', '\t', ',', ';', ' '] {
        let mut columns =
            Vec::from_iter(split_row(line, separator).iter().map(|cell| end_named(cell)));
        if columns.contains(&Some(End::In)) && columns.contains(&Some(End::Out)) {
            // The corner may be blank.
            if columns[0].is_some() {
                columns.insert(0, None);
            }
            return Some((separator, columns));
        }
    }
    None
}

fn name((block, end): (usize, End)) -> String {
    format!("{}[B{}]", if end == End::In { "IN" } else { "OUT" }, block + 1)
}

/// The members of a set, spelt as in `all`. It may be a vector of bits, as in the book.
fn members(text: &str, all: &[String]) -> Set {
    let squeezed = |text: &str| text.split_whitespace().collect::<String>();
    let text = text.trim_end_matches([',', ';', '.', ' ']);
    let bits = squeezed(text);
    if bits.len() == all.len() && bits.chars().all(|c| c == '0' || c == '1') {
        return all
            .iter()
            .zip(bits.chars())
            .filter(|&(_, bit)| bit == '1')
            .map(|(member, _)| member.clone())
            .collect();
    }
    let inner = text.trim_matches(['{', '}', ' ']);
    let spelt = |member: &str| {
        let (member, numbered) = (squeezed(member), format!("d{}", member.trim()));
        all.iter().find(|own| squeezed(own) == member || **own == numbered).cloned()
    };
    let mut set = Set::new();
    for piece in inner.split([',', ';']).map(str::trim) {
        match spelt(piece) {
            _ if piece.is_empty() => {}
            None if ["-", "∅", "φ", "Φ", "ø", "empty"].contains(&piece) => {}
            Some(member) => set.extend([member]),
            None if piece.split_whitespace().all(|word| spelt(word).is_some()) => {
                set.extend(piece.split_whitespace().filter_map(spelt));
            }
            None => set.extend([excerpt(piece)]),
        }
    }
    set
}

struct Marker<'a> {
    answer: &'a Answer,
    solution: &'a Solution,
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
        Some(members(text, &self.solution.members))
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
        let (mut wrong, mut slips) = (Vec::new(), Vec::new());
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
        for (mistake, follows) in wrong.into_iter().zip(slips_that_follow(&slips)) {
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
