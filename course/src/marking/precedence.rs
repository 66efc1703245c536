//! Whether a grammar gives its operators the precedence and associativity that the problem means.
//!
//! For each two operators, a sentence with `x + x * x` in it is parsed, to see which two operands a
//! subtree holds together.

use super::shortest::{shortest_contexts, shortest_yields};
use complab_parser::internal::with_usual_precedence;
use complab_parser::{Associativity, Chart, DEFAULT_MAX_STEPS, Earley, Grammar, ParseTree, Symbol};
use complab_source::Limit;
use std::cmp::Ordering;
use std::ops::Range;

/// A grammar with more operators is tried on the first so many.
const MOST_OPERATORS: usize = 40;

/// An operator, with a place in which it can stand: `before operand + operand after`.
struct Operator {
    terminal: Symbol,
    operand: Vec<Symbol>,
    context: (Vec<Symbol>, Vec<Symbol>),
}

/// What `answer` groups otherwise than `problem` does, if anything.
pub fn fault(problem: &Grammar, answer: &Grammar) -> Result<Option<String>, Limit> {
    let ranked = with_usual_precedence(problem);
    let operators = operators(&ranked);
    for first in &operators {
        for second in &operators {
            if let Some(fault) = fault_in_pair(&ranked, answer, first, second.terminal)? {
                return Ok(Some(fault));
            }
        }
    }
    Ok(None)
}

fn fault_in_pair(
    problem: &Grammar,
    answer: &Grammar,
    first: &Operator,
    second: Symbol,
) -> Result<Option<String>, Limit> {
    let (operand, (before, after)) = (&first.operand[..], &first.context);
    let sentence =
        [before, operand, &[first.terminal], operand, &[second], operand, after].concat();
    let pair = 2 * operand.len() + 1;
    let left = before.len()..before.len() + pair;
    let right = left.start + operand.len() + 1..left.end + operand.len() + 1;

    let (Some(one), Some(other)) = (problem.precedence(first.terminal), problem.precedence(second))
    else {
        return Ok(None);
    };
    let groups_left = match &trees(problem, &sentence)?[..] {
        [] => return Ok(None),
        // A grammar that has levels declares its precedence by them.
        [only] if holds_together(problem, only, &left) => true,
        [only] if holds_together(problem, only, &right) => false,
        _ => match one.level.cmp(&other.level) {
            Ordering::Equal if one.associativity == Associativity::Left => true,
            Ordering::Equal if one.associativity == Associativity::Right => false,
            Ordering::Equal => return Ok(None),
            order => order == Ordering::Greater,
        },
    };
    let (wanted, unwanted) = if groups_left { (&left, &right) } else { (&right, &left) };

    let in_answer = sentence.iter().map(|&symbol| answer.symbol(problem.name(symbol)));
    let Some(in_answer) = in_answer.collect::<Option<Vec<_>>>() else { return Ok(None) };
    for tree in trees(answer, &in_answer)? {
        // `E → T E'` leaves the grouping on one level to the translation.
        let may_be_flat = one.level == other.level;
        if holds_together(answer, &tree, unwanted)
            || !may_be_flat && !holds_together(answer, &tree, wanted)
        {
            let (whole, part) =
                (problem.spell(&sentence), problem.spell(&sentence[wanted.clone()]));
            let (one, other) = (problem.name(first.terminal), problem.name(second));
            let rule = match (may_be_flat, groups_left) {
                (true, true) => format!("{one} associates to the left"),
                (true, false) => format!("{one} associates to the right"),
                (false, true) => format!("{one} binds tighter than {other}"),
                (false, false) => format!("{other} binds tighter than {one}"),
            };
            let side = if groups_left { "first" } else { "last" };
            return Ok(Some(format!("{rule}, so in {whole} the {side} {part} must be a subtree")));
        }
    }
    Ok(None)
}

fn trees(grammar: &Grammar, sentence: &[Symbol]) -> Result<Vec<ParseTree>, Limit> {
    let earley = Earley::new(grammar, sentence, Chart::Whole, DEFAULT_MAX_STEPS)?;
    match earley.result() {
        Ok(forest) => forest.trees(grammar, 2, DEFAULT_MAX_STEPS),
        Err(_) => Ok(Vec::new()),
    }
}

/// Whether a subtree has just these terminals.
fn holds_together(grammar: &Grammar, tree: &ParseTree, terminals: &Range<usize>) -> bool {
    let nodes = tree.nodes();
    for (at, node) in nodes.iter().enumerate() {
        let below = nodes[at + 1..].iter().take_while(|other| other.depth > node.depth);
        let length = below.filter(|other| grammar.is_terminal(other.symbol)).count();
        if node.position == terminals.start && length == terminals.len() {
            return true;
        }
    }
    false
}

/// The terminals that stand between two nonterminals, themselves or as in `op → + | -`.
fn operators(grammar: &Grammar) -> Vec<Operator> {
    let yields = shortest_yields(grammar);
    let contexts = shortest_contexts(grammar, &yields);
    let mut operators: Vec<Operator> = Vec::new();
    for production in grammar.productions() {
        let &[left, middle, right] = grammar.body(production) else { continue };
        let (Some(operand), Some(context)) =
            (&yields[right.index()], &contexts[grammar.head(production).index()])
        else {
            continue;
        };
        let mut terminals = vec![middle];
        if !grammar.is_terminal(middle) {
            let bodies = grammar.alternatives(middle).iter().map(|&own| grammar.body(own));
            terminals = bodies.filter(|body| body.len() == 1).map(|body| body[0]).collect();
        }
        for terminal in terminals {
            let is_operator =
                grammar.is_terminal(terminal) && grammar.precedence(terminal).is_some();
            let has_operands = !grammar.is_terminal(left) || !grammar.is_terminal(right);
            if is_operator && has_operands && operators.len() < MOST_OPERATORS {
                operators.push(Operator {
                    terminal,
                    operand: operand.clone(),
                    context: context.clone(),
                });
            }
        }
    }
    operators
}
