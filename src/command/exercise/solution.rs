//! The answer to a problem, as a student would write it, and the steps that lead to it.

use super::task::Task;
use crate::command::compile::analyses::{facts, subject_of};
use crate::command::{ProgramOptions, automata};
use crate::context::Context;
use crate::failure::{Failure, Outcome};
use crate::loaded::Loaded;
use crate::program::{self, TargetCode, live_out};
use crate::views::analyses::sets::Question;
use complab_course::exercise::Topic;
use complab_course::marking::{postfix, trace};
use complab_irgen::internal::code_of;
use complab_irgen::{FreeNames, Notation};
use complab_lexer::{Dfa, ExpressionOptions, State, minimise, subset_construction};
use complab_optimiser::Budget;
use complab_parser::{
    Action, DEFAULT_MAX_SIZE, Grammar, Item, LlTable, LrMethod, LrTable, Reading, Reasons, SetKind,
    Symbol, Transform, split_input, write_grammar,
};
use complab_source::Diagnostics;
use serde::Serialize;

#[derive(Default)]
pub(super) struct Solution {
    /// The answer, unless it is a table.
    pub lines: Vec<String>,
    pub grid: Option<Grid>,
    /// The working, in pieces that can be shown one by one.
    pub steps: Vec<String>,
}

/// An answer that is a table.
#[derive(Serialize)]
pub(super) struct Grid {
    pub heads: Vec<String>,
    /// What names each row.
    pub names: Vec<String>,
    /// For each cell after the name, what `check` calls its place.
    pub places: Vec<Vec<String>>,
    /// What belongs in those cells.
    #[serde(skip)]
    pub cells: Vec<Vec<String>>,
    /// For each row, its name in the answer. That of a state also says whether it accepts.
    #[serde(skip)]
    pub right_names: Vec<String>,
    /// Whether the student has to add to the names.
    pub names_are_open: bool,
    /// Where a cell is chosen from few: all that can stand in a cell, or in a set.
    #[serde(skip)]
    pub choices: Vec<String>,
}

impl Grid {
    fn new<S: Into<String>>(heads: impl IntoIterator<Item = S>) -> Grid {
        let heads = heads.into_iter().map(S::into).collect();
        let (names, right_names, choices) = Default::default();
        Grid {
            heads,
            names,
            places: Vec::new(),
            cells: Vec::new(),
            right_names,
            names_are_open: false,
            choices,
        }
    }

    /// Each cell comes as its place and its text.
    fn add_row(&mut self, name: impl ToString, cells: impl IntoIterator<Item = (String, String)>) {
        self.names.push(name.to_string());
        self.right_names.push(name.to_string());
        let (places, cells) = cells.into_iter().unzip();
        self.places.push(places);
        self.cells.push(cells);
    }

    /// The rows of the answer, each with its name.
    pub fn rows(&self) -> impl Iterator<Item = Vec<String>> {
        let rows = self.right_names.iter().zip(&self.cells);
        rows.map(|(name, cells)| [std::slice::from_ref(name), cells].concat())
    }
}

impl Solution {
    pub fn new(context: &mut Context, task: &Task) -> Outcome<Solution> {
        match task.topic {
            Topic::Dfa => return minimal_dfa(context, task),
            Topic::Postfix | Topic::Tac | Topic::Live | Topic::Asm => return code(context, task),
            _ => {}
        }
        let Loaded { reading, .. } = Loaded::from_file(context, task.file(), &task.check.notation)?;
        let (grammar, max_states) = (&reading.grammar, complab_lexer::DEFAULT_MAX_STATES);
        let table = || reading.lr_table(task.check.method.unwrap_or(LrMethod::Slr), max_states);
        Ok(match task.topic {
            Topic::Sets => sets(grammar),
            Topic::Ll1 => ll1_table(grammar),
            Topic::Items => item_sets(grammar, &table()?),
            Topic::Trace => moves(&reading, task)?,
            Topic::LeftRecursion => transformed(grammar, Transform::LeftRecursion)?,
            Topic::LeftFactor => transformed(grammar, Transform::LeftFactor)?,
            _ => lr_table(grammar, &table()?),
        })
    }

    /// The file that `check` gives full marks.
    pub fn text(&self) -> String {
        let Some(grid) = &self.grid else { return self.lines.join("\n") + "\n" };
        let rule = vec!["---".to_string(); grid.heads.len()];
        let rows = [grid.heads.clone(), rule].into_iter().chain(grid.rows());
        rows.map(|cells| format!("| {} |\n", cells.join(" | "))).collect()
    }
}

fn names(grammar: &Grammar, symbols: impl Iterator<Item = Symbol>) -> Vec<String> {
    symbols.map(|symbol| grammar.name(symbol).into()).collect()
}

fn sets(grammar: &Grammar) -> Solution {
    let table = LlTable::new(grammar);
    let reasons = Reasons::new(grammar, table.first());
    let mut grid = Grid::new(["Nonterminal", "FIRST", "FOLLOW"]);
    grid.choices = [names(grammar, grammar.lookaheads()), vec!["ε".into()]].concat();
    let (mut first_steps, mut follow_steps) = (Vec::new(), Vec::new());
    for owner in grammar.nonterminals() {
        let set = |kind: SetKind,
                   members: Vec<Symbol>,
                   has_epsilon: bool,
                   steps: &mut Vec<String>| {
            let (name, shown) =
                (kind.of(grammar, owner), grammar.show_set(members.iter().copied(), has_epsilon));
            let all = members.into_iter().map(Some).chain(has_epsilon.then_some(None));
            let mut causes: Vec<String> = Vec::new();
            for cause in
                all.filter_map(|member| reasons.chain(kind, owner, member).into_iter().next())
            {
                if !causes.contains(&cause) {
                    causes.push(cause);
                }
            }
            steps.push(format!("{name} = {shown}: {}", causes.join("; ")));
            (name, shown)
        };
        let is_nullable = table.first().nullable().contains(owner);
        let first =
            set(SetKind::First, table.first().of(owner).collect(), is_nullable, &mut first_steps);
        let follow =
            set(SetKind::Follow, table.follow().of(owner).collect(), false, &mut follow_steps);
        grid.add_row(grammar.name(owner), [first, follow]);
    }
    // FIRST is best worked from the last rule up.
    first_steps.reverse();
    Solution { grid: Some(grid), steps: [first_steps, follow_steps].concat(), lines: Vec::new() }
}

fn ll1_table(grammar: &Grammar) -> Solution {
    let table = LlTable::new(grammar);
    let mut grid =
        Grid::new([vec!["Nonterminal".into()], names(grammar, grammar.lookaheads())].concat());
    let mut steps = sets(grammar).steps;
    for row in grammar.nonterminals() {
        let head = grammar.name(row);
        let cell = |column| {
            let productions = Vec::from_iter(table.cell(row, column).map(|it| grammar.show(it)));
            (format!("M[{head}, {}]", grammar.name(column)), productions.join(", "))
        };
        grid.add_row(head, grammar.lookaheads().map(cell));
        for &production in grammar.alternatives(row) {
            let (body, shown) = (grammar.body(production), grammar.show(production));
            let columns =
                grammar.lookaheads().filter(|&it| table.cell(row, it).any(|own| own == production));
            let source = match (body.is_empty(), table.first().nullable().all(body)) {
                (true, _) => format!("FOLLOW({head})"),
                (false, true) => format!("FIRST({}) and FOLLOW({head})", grammar.spell(body)),
                (false, false) => format!("FIRST({})", grammar.spell(body)),
            };
            steps.push(format!(
                "{shown} goes under {}, from {source}",
                names(grammar, columns).join(", ")
            ));
            grid.choices.push(shown);
        }
    }
    Solution { grid: Some(grid), steps, lines: Vec::new() }
}

/// Each state with its items, and the GOTO that first leads to it.
fn states(grammar: &Grammar, table: &LrTable) -> Vec<Vec<String>> {
    let (automaton, mut item_sets) = (table.automaton(), table.item_sets(grammar));
    let has_lookaheads = matches!(table.method(), LrMethod::Lalr | LrMethod::Clr);
    let shown = |(item, lookaheads): (Item, Vec<Symbol>)| {
        if has_lookaheads {
            format!(
                "    {}, {}",
                item.show(grammar),
                names(grammar, lookaheads.into_iter()).join("/")
            )
        } else {
            format!("    {}", item.show(grammar))
        }
    };
    let mut states = Vec::new();
    for state in 0..automaton.state_count() {
        let origin = (0..state).find_map(|from| {
            let (symbol, _) = automaton.transitions(from).find(|&(_, target)| target == state)?;
            Some(format!(" = GOTO(I{from}, {})", grammar.name(symbol)))
        });
        let heading = format!("I{state}{}:", origin.unwrap_or_default());
        states.push([heading].into_iter().chain(item_sets(state).into_iter().map(shown)).collect());
    }
    states
}

fn item_sets(grammar: &Grammar, table: &LrTable) -> Solution {
    let states = states(grammar, table);
    Solution {
        steps: states.iter().map(|lines| lines.join("\n")).collect(),
        lines: states.concat(),
        grid: None,
    }
}

fn lr_table(grammar: &Grammar, table: &LrTable) -> Solution {
    let columns = grammar.lookaheads().chain(grammar.nonterminals());
    let mut grid = Grid::new([vec!["State".into()], names(grammar, columns)].concat());
    let mut steps = Vec::from_iter(states(grammar, table).iter().map(|lines| lines.join("\n")));
    for state in 0..table.automaton().state_count() {
        let mut cells = Vec::new();
        for terminal in grammar.lookaheads() {
            let entry = match table.cell(grammar, state, terminal).choice() {
                Some(Action::Shift(target)) => format!("s{target}"),
                Some(Action::Reduce(production)) => format!("r{}", production.number()),
                Some(Action::Accept) => "acc".into(),
                None => String::new(),
            };
            cells.push((format!("ACTION[{state}, {}]", grammar.name(terminal)), entry));
        }
        for nonterminal in grammar.nonterminals() {
            let target = table.automaton().goto(state, nonterminal).map(|it| it.to_string());
            cells.push((
                format!("GOTO[{state}, {}]", grammar.name(nonterminal)),
                target.unwrap_or_default(),
            ));
        }
        let filled = cells.iter().filter(|(_, entry)| !entry.is_empty());
        steps.push(
            Vec::from_iter(filled.map(|(place, entry)| format!("{place} = {entry}"))).join(", "),
        );
        grid.add_row(state, cells);
    }
    Solution { grid: Some(grid), steps, lines: Vec::new() }
}

fn moves(reading: &Reading, task: &Task) -> Outcome<Solution> {
    let tokens = split_input(&reading.grammar, task.check.input.as_deref().unwrap_or_default());
    let input = Vec::from_iter(tokens.iter().filter_map(|token| token.terminal));
    let method = (task.check.is_predictive == Some(false)).then_some(LrMethod::Slr);
    let (mut grid, mut steps) = (Grid::new(["Row", "Stack", "Input", "Action"]), Vec::new());
    for (row, number) in
        trace::solution(reading, method, &input, complab_lexer::DEFAULT_MAX_STATES)?
            .into_iter()
            .zip(1..)
    {
        let [stack, input, action, reason] = row;
        steps.push(format!("Row {number} is  {stack}  |  {input}  |  {action}\n    {reason}"));
        let places = ["stack", "input", "action"].map(|column| format!("row {number}, {column}"));
        grid.add_row(number, places.into_iter().zip([stack, input, action]));
    }
    Ok(Solution { grid: Some(grid), steps, lines: Vec::new() })
}

fn transformed(grammar: &Grammar, transform: Transform) -> Outcome<Solution> {
    let mut steps = Vec::new();
    let result = transform.apply(
        grammar,
        DEFAULT_MAX_SIZE,
        Some(&mut steps),
        &mut Diagnostics::default(),
    )?;
    let steps =
        steps.iter().map(|step| format!("{}\n    {}", step.note, step.rules.join("\n    ")));
    Ok(Solution { lines: write_grammar(&result), steps: steps.collect(), grid: None })
}

fn minimal_dfa(context: &mut Context, task: &Task) -> Outcome<Solution> {
    let source = context.decode(task.file())?;
    let (nfa, _) = automata::read_either(context, &source, &ExpressionOptions::default())?;
    let minimal = minimise(subset_construction(&nfa, complab_lexer::DEFAULT_MAX_STATES)?.dfa());
    let dfa = minimal.dfa();
    let letters = Vec::from_iter(('a'..='z').filter(|&letter| task.text.contains(letter)));
    let name = |state: State| char::from(b'A' + state.index() as u8).to_string();

    let mut grid =
        Grid::new(["State".into()].into_iter().chain(letters.iter().map(char::to_string)));
    grid.names_are_open = true;
    // A shortest word that leads to each state. States are numbered breadth first.
    let (mut words, mut steps) = (vec![None; dfa.states().len()], Vec::new());
    words[Dfa::START.index()] = Some(String::new());
    for state in dfa.states() {
        let word = words[state.index()].clone().unwrap_or_default();
        let (mut cells, mut moves) = (Vec::new(), Vec::new());
        for &letter in &letters {
            let target = dfa.read(state, letter);
            if let Some(target) = target {
                words[target.index()].get_or_insert(format!("{word}{letter}"));
                moves.push(format!("on {letter} to {}", name(target)));
            }
            cells.push((format!("δ({}, {letter})", name(state)), target.map_or("-".into(), name)));
        }
        let (arrow, accepts) =
            (if state == Dfa::START { "->" } else { "" }, dfa.accepts(state).is_some());
        grid.add_row(format!("{arrow}{}", name(state)), cells);
        grid.right_names[state.index()] =
            format!("{arrow}{}{}", if accepts { "*" } else { "" }, name(state));
        let place =
            if word.is_empty() { "the start".into() } else { format!("the state after {word}") };
        let verdict = if accepts { "accepts" } else { "does not accept" };
        let moves = if moves.is_empty() {
            "has no move".into()
        } else {
            format!("goes {}", moves.join(", "))
        };
        steps.push(format!("{} is {place}. It {verdict}, and {moves}", name(state)));
    }
    Ok(Solution { grid: Some(grid), steps, lines: Vec::new() })
}

fn code(context: &mut Context, task: &Task) -> Outcome<Solution> {
    let (source, reading) = (context.decode(task.file())?, ProgramOptions::default());
    let mut options = reading.for_compiler();
    options.keep_tree = true;
    let mut compilation = program::compile(context, &source, reading, options)?;
    let budget = &mut Budget::new(Budget::USUAL);
    if let (Topic::Postfix, Some(tree)) = (task.topic, compilation.tree()) {
        let lines = Vec::from_iter(tree.lines(Notation::Postfix));
        let words = Vec::from_iter(lines.join(" ").split(' ').map(String::from));
        return Ok(Solution { steps: postfix::steps(&words), lines, grid: None });
    }
    let program = compilation.program_mut().ok_or(Failure::Malformed)?;
    let lines: Vec<String> = match task.topic {
        Topic::Live => {
            live_out::set(program, &[])?;
            let subject = subject_of(code_of(program), true);
            return Ok(live_variables(
                &facts(Question::Live, &subject, &subject.routines[0]).solve(false, budget)?,
            ));
        }
        Topic::Tac => {
            if !task.check.require.is_empty() {
                program.optimise(program::passes_to_run(true, &[]), FreeNames::Given, None);
            }
            let mut listing = Vec::new();
            program.write_listing(&mut listing)?;
            String::from_utf8_lossy(&listing).lines().map(String::from).collect()
        }
        _ => {
            let code = code_of(program).clone();
            let target = TargetCode::new(
                context,
                (&source, &compilation),
                code,
                super::enough_registers(),
                budget,
            )?;
            target.assembly.shown().collect()
        }
    };
    Ok(Solution { steps: lines.clone(), lines, grid: None })
}

fn live_variables(solution: &complab_optimiser::questions::Solution) -> Solution {
    let braces = |bits: &fixedbitset::FixedBitSet| {
        format!(
            "{{{}}}",
            Vec::from_iter(bits.ones().map(|bit| &solution.members[bit][..])).join(", ")
        )
    };
    let (sets, mut grid) = (&solution.sets, Grid::new(["Block", "IN", "OUT"]));
    grid.choices = solution.members.clone();
    let (mut own_steps, mut flow_steps) = (Vec::new(), Vec::new());
    for block in 0..solution.graph.len() {
        let (name, at_start, at_end) =
            (format!("B{}", block + 1), braces(&sets.ins[block]), braces(&sets.outs[block]));
        own_steps.push(format!(
            "use[{name}] = {}, and def[{name}] = {}",
            braces(&sets.generated[block]),
            braces(&sets.killed[block])
        ));
        let successors = Vec::from_iter(
            solution.graph.successors[block].iter().map(|next| format!("IN[B{}]", next + 1)),
        );
        let meet =
            if successors.is_empty() { String::new() } else { successors.join(" ∪ ") + " = " };
        flow_steps.push(format!(
            "OUT[{name}] = {meet}{at_end}, and IN[{name}] = use ∪ (OUT − def) = {at_start}"
        ));
        grid.add_row(&name, [(format!("IN[{name}]"), at_start), (format!("OUT[{name}]"), at_end)]);
    }
    // Liveness flows backwards.
    flow_steps.reverse();
    Solution { grid: Some(grid), steps: [own_steps, flow_steps].concat(), lines: Vec::new() }
}
