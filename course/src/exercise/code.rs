//! Expressions, statements and listings.

use super::Level;
use super::dice::Dice;

#[derive(Clone, PartialEq)]
enum Term {
    Name(char),
    Minus(Box<Term>),
    Binary(Box<Term>, char, Box<Term>),
}

fn binding(operator: char) -> u8 {
    match operator {
        '+' | '-' => 1,
        '*' | '/' => 2,
        _ => 4,
    }
}

impl Term {
    /// A tree with so many operators. Its leaves are taken from `leaves` in turn.
    fn draw(
        dice: &mut Dice,
        size: usize,
        operators: &[char],
        leaves: &mut impl Iterator<Item = Term>,
    ) -> Term {
        if size == 0 {
            return leaves.next().unwrap_or(Term::Name('z'));
        }
        let on_the_left = dice.below(size);
        let left = Term::draw(dice, on_the_left, operators, leaves);
        let operator = dice.pick(operators);
        Term::Binary(
            left.into(),
            operator,
            Term::draw(dice, size - 1 - on_the_left, operators, leaves).into(),
        )
    }

    /// With no more brackets than it needs, in a place that needs this `least` binding.
    fn show(&self, least: u8) -> String {
        let (own, text) = match self {
            Term::Name(name) => return name.to_string(),
            // `a * -b` is right, but `a * (-b)` is clearer.
            Term::Minus(term) => (0, format!("-{}", term.show(5))),
            Term::Binary(left, operator, right) => {
                let (own, groups_right) = (binding(*operator), u8::from(*operator == '^'));
                (
                    own,
                    format!(
                        "{} {operator} {}",
                        left.show(own + groups_right),
                        right.show(own + 1 - groups_right)
                    ),
                )
            }
        };
        if own < least { format!("({text})") } else { text }
    }
}

/// An expression that needs brackets in one place, and precedence in another.
fn expression(dice: &mut Dice, size: usize, operators: &[char], leaves: &[Term]) -> String {
    loop {
        let text = Term::draw(dice, size, operators, &mut leaves.iter().cloned()).show(0);
        let brackets = text.matches('(').count() - text.matches("(-").count();
        if (1..=size / 2).contains(&brackets) && text.contains('*') && text.contains(['+', '-']) {
            return text;
        }
    }
}

fn names(count: usize) -> Vec<Term> {
    ('a'..='w').take(count).map(Term::Name).collect()
}

/// Puts a minus before one of the leaves.
fn with_minus(dice: &mut Dice, mut leaves: Vec<Term>) -> Vec<Term> {
    let at = dice.below(leaves.len());
    leaves[at] = Term::Minus(leaves[at].clone().into());
    leaves
}

pub fn for_postfix(dice: &mut Dice, level: Level) -> String {
    let (size, operators) = level.of([
        (6, &['+', '-', '*', '/'][..]),
        (8, &['+', '-', '*', '/', '^']),
        (10, &['+', '-', '*', '/', '^']),
    ]);
    let leaves = if level.0 == 3 { with_minus(dice, names(size + 1)) } else { names(size + 1) };
    expression(dice, size, operators, &leaves) + "\n"
}

/// There is no division: of whole numbers it mostly gives 0, which would hide a mistake.
const OPERATORS: &[char] = &['+', '-', '*'];

pub fn for_tac(dice: &mut Dice, level: Level) -> String {
    match level.0 {
        1 => {
            let leaves = with_minus(dice, names(6));
            format!("x = {}\n", expression(dice, 5, OPERATORS, &leaves))
        }
        2 => loop {
            // A common subexpression stands twice. One is a factor, so that they cannot cancel.
            let common = Term::Binary(
                Term::Name('p').into(),
                dice.pick(&['+', '-']),
                Term::Name('q').into(),
            );
            let mut leaves = names(4);
            leaves.insert(dice.below(2), common.clone());
            leaves.insert(4 + dice.below(2), common.clone());
            let text = Term::draw(dice, 5, OPERATORS, &mut leaves.into_iter()).show(0);
            let shown = common.show(2);
            let is_factor =
                text.contains(&format!("* {shown}")) || text.contains(&format!("{shown} *"));
            if is_factor && text.matches('(').count() <= 4 {
                return format!("x = {text}\n");
            }
        },
        _ => {
            let mut test =
                |left, right| format!("{left} {} {right}", dice.pick(&["<", ">", "<=", ">="]));
            let (first, second) = (test("a", "b"), test("c", "i"));
            let joint = dice.pick(&["&&", "||"]);
            let mut update = |name: char| {
                let mut leaves = [names(2), vec![Term::Name(name)]].concat();
                dice.shuffle(&mut leaves);
                format!(
                    "{name} = {};",
                    Term::draw(dice, 2, OPERATORS, &mut leaves.into_iter()).show(0)
                )
            };
            let (one, other) = (update('x'), update('y'));
            format!(
                "i = 0;\nwhile (i < 4) {{\n    if ({first} {joint} {second})\n        {one}\n    else\n        {other}\n    i = i + 1;\n}}\n"
            )
        }
    }
}

pub fn for_target(dice: &mut Dice, level: Level) -> String {
    let size = level.of([5, 7, 5]);
    // Some names come twice, so that a register is worth keeping.
    let mut leaves = names(size);
    leaves.insert(2 + dice.below(size - 1), Term::Name('a'));
    let mut text = String::new();
    // One `a` is a factor, so that the two cannot cancel.
    while !text.contains("a *") && !text.contains("* a") {
        text = format!("x = {}\n", expression(dice, size, OPERATORS, &leaves));
    }
    if level.0 == 3 {
        let mut leaves = [names(4), vec![Term::Name('x')]].concat();
        dice.shuffle(&mut leaves);
        text += &format!("y = {}\n", expression(dice, 4, OPERATORS, &leaves));
    }
    text
}

/// A listing with a branch, or a loop, or both. Each `_` stands for a block's assignments.
pub fn for_liveness(dice: &mut Dice, level: Level) -> String {
    let outline = level.of([
        "_|if ? goto L1|_|goto L2|L1: _|L2: _|return",
        "_|L1: _|if ? goto L2|_|L2: _|if ? goto L1|return",
        "_|L1: if ? goto L4|_|if ? goto L2|_|goto L3|L2: _|L3: _|goto L1|L4: return",
    ]);
    let variables = &['a', 'b', 'c', 'd', 'e', 'f', 'g'][..level.of([5, 6, 7])];
    let (mut text, mut latest) = (String::new(), 'a');
    for part in outline.split('|') {
        let (mut label, part) = part.split_at(part.find(": ").map_or(0, |at| at + 2));
        for _ in 0..if part == "_" { 1 + dice.below(2) } else { 1 } {
            let mut names = variables.to_vec();
            dice.shuffle(&mut names);
            // Most values are used soon after they are made, so that not everything is live everywhere.
            names.retain(|&name| name != latest);
            let one = if dice.one_in(3) { names[0] } else { latest };
            let (other, target) = (names[1], dice.pick(variables));
            latest = if part == "_" { target } else { latest };
            let line = match part {
                "_" if dice.one_in(3) => {
                    format!("{target} = {one} {} {}", dice.pick(OPERATORS), 2 + dice.below(3))
                }
                "_" => format!("{target} = {one} {} {other}", dice.pick(OPERATORS)),
                "return" => format!("return {one}"),
                _ => part.replace('?', &format!("{one} < {other}")),
            };
            text += &format!("{label:4}{line}\n");
            label = "";
        }
    }
    text
}
