//! What each fuzz target does: a reader, and then the work that would follow it, under small
//! limits.

use complab_course::marking::{derivation, flow, items, postfix, trace, typed};
use complab_irgen::internal::{code_of, run_plainly};
use complab_irgen::{
    Compilation, Definition, Environment, FreeNames, Includes, Language, Notation, Options,
    ParserKind, Pass, RunLimits, compile, compile_files, compile_in,
};
use complab_lexer::{
    Automaton, Expression, ExpressionOptions, Nfa, Regex, Scanner, Spec, Syntax, difference,
    minimise, remove_epsilon, subset_construction, thompson,
};
use complab_parser::{
    Chart, Earley, Grammar, LlTable, LrMethod, LrTable, ReadOptions, Scheme, Transform, mark_ll1,
    mark_sets, read_grammar, split_input, write_grammar,
};
use complab_source::{Diagnostics, decode};

const STATES: usize = 500;
const STEPS: usize = 20_000;

/// Makes every item of a lazy list.
fn consume(items: impl Iterator) {
    for item in items {
        std::hint::black_box(item);
    }
}

/// The text of the header `self.h`.
struct Itself<'a>(&'a str);

impl Includes for Itself<'_> {
    fn find(&mut self, wanted: &str, _: &str) -> Result<Option<(String, String)>, String> {
        Ok((wanted == "self.h").then(|| (wanted.into(), self.0.into())))
    }
}

/// Decodes the bytes as a file, runs `target`, and checks that each diagnostic points into the
/// text.
pub fn on_text(bytes: &[u8], target: fn(&str, &mut Diagnostics) -> Option<()>) {
    let Ok(decoded) = decode(bytes.to_vec()) else { return };
    let mut diagnostics = Diagnostics::default();
    target(&decoded.text, &mut diagnostics);
    assert_spans_are_in(&decoded.text, &diagnostics);
}

fn assert_spans_are_in(text: &str, diagnostics: &Diagnostics) {
    for diagnostic in diagnostics.sorted() {
        for span in diagnostic.span.iter().chain(diagnostic.labels.iter().map(|(span, _)| span)) {
            assert!(text.get(span.range()).is_some(), "{diagnostic:?} points outside the text");
        }
    }
}

/// The length of a text chooses among the options, so that the fuzzer tries them all.
fn options_for(text: &str) -> Options {
    let mut options = Options::default();
    options.keep_tree = true;
    options.max_expansion = STEPS;
    options.parser = if text.len().is_multiple_of(4) { ParserKind::Ll1 } else { ParserKind::Slr };
    // Most random texts have errors of syntax, and repairing them all would take nearly all the time.
    if !text.len().is_multiple_of(37) {
        options.max_recovery = 0;
    }
    options
}

/// A program in any language: every view of it, and the same output with and without the optimiser.
/// C must get the same code when it is compiled one function at a time.
pub fn source(text: &str, diagnostics: &mut Diagnostics) -> Option<()> {
    let mut options = options_for(text);
    let whole = compile(text, options, diagnostics);
    if whole.language() == Language::C && options.max_recovery == 0 {
        (options.keep_tree, options.fewest_streamed_tokens) = (false, 0);
        let mut found = Diagnostics::default();
        let streamed = compile(text, options, &mut found);
        assert_eq!(listing(&streamed), listing(&whole), "the compiler's two ways differ");
        assert_eq!(found.sorted(), diagnostics.sorted(), "the compiler's two ways differ");
    }
    views_and_runs(whole)
}

fn listing(compilation: &Compilation) -> Option<Vec<u8>> {
    let mut text = Vec::new();
    compilation.program()?.write_listing(&mut text).ok()?;
    Some(text)
}

/// The three files of a language, and a program in it. Lines of `====` stand between the four.
pub fn language(text: &str, _: &mut Diagnostics) -> Option<()> {
    let [tokens, grammar, rules, program] = text.split("\n====\n").collect::<Vec<_>>()[..] else {
        return None;
    };
    let (texts, mut found): (_, [Diagnostics; 3]) = ([tokens, grammar, rules], Default::default());
    let definition = Definition::read(texts, &mut found);
    for (text, diagnostics) in texts.iter().zip(&found) {
        assert_spans_are_in(text, diagnostics);
    }
    let (options, mut diagnostics) = (options_for(text), Diagnostics::default());
    views_and_runs(compile_in(
        &definition?,
        &[("", program)],
        &mut Itself(""),
        options,
        &mut diagnostics,
    ))
}

fn views_and_runs(mut compilation: Compilation) -> Option<()> {
    if let Some(tree) = compilation.tree() {
        consume(tree.nodes());
        consume(tree.lines(Notation::Postfix).chain(tree.lines(Notation::Prefix)));
    }
    let program = compilation.program_mut()?;
    program.write_listing(&mut std::io::sink()).ok()?;
    consume(program.quadruples());
    consume(program.triples());
    program.blocks(true);
    let mut limits = RunLimits::default();
    (limits.max_steps, limits.max_memory) = (STEPS as u64, 4);
    let (mut plain, mut optimised) = (Vec::new(), Vec::new());
    let outcome = program.run(limits, &mut &b"3 4 5"[..], &mut plain).ok()?;
    let (mut input, mut slow) = (&b"3 4 5"[..], Vec::new());
    let slow_outcome =
        run_plainly(code_of(program), limits, Environment::new(&mut input, &mut slow)).ok()?;
    assert_eq!((&outcome, &plain), (&slow_outcome, &slow), "the interpreter's two ways differ");
    program.optimise(&Pass::ALL, FreeNames::Unset, None);
    limits.max_steps *= 2;
    program.run(limits, &mut &b"3 4 5"[..], &mut optimised).ok()?;
    assert!(outcome.error.is_some() || plain == optimised, "the optimiser changed the output");
    Some(())
}

/// The same text is a program and the header that it includes. It is tried as it is, and as the
/// inside of a macro's argument and of an `#if`.
pub fn preprocessor(text: &str, diagnostics: &mut Diagnostics) -> Option<()> {
    let mut options = options_for(text);
    (options.language, options.max_include_depth) = (Some(Language::C), 5);
    let quoted = format!(
        "#define S(...) #__VA_ARGS__\n#define E(...) S(__VA_ARGS__)\n\
         #if {text}\n#endif\nprint E({text});"
    );
    for (source, is_reported) in [(text, true), (&quoted, false)] {
        let mut found = Diagnostics::default();
        let compilation =
            compile_files(&[("main.c", source)], &mut Itself(text), options, &mut found);
        for diagnostic in found.sorted() {
            // Each file is the same text, so a diagnostic that is located must point into it.
            if is_reported {
                diagnostics.push(compilation.locate(diagnostic.clone(), source).1);
            }
        }
    }
    Some(())
}

fn stages(nfa: &Nfa) -> Option<()> {
    remove_epsilon(nfa, STATES).ok()?;
    let subsets = subset_construction(nfa, STATES).ok()?;
    assert!(
        difference(subsets.dfa(), minimise(subsets.dfa()).dfa(), STATES * STATES).ok()?.is_none()
    );
    Some(())
}

/// A regex, in each syntax.
pub fn regex(text: &str, diagnostics: &mut Diagnostics) -> Option<()> {
    let mut options = ExpressionOptions::default();
    options.is_file = true;
    Expression::read(text, &options, diagnostics);
    for syntax in [Syntax::Standard, Syntax::Textbook, Syntax::Sheet] {
        match Regex::parse(text, syntax) {
            Ok(regex) => stages(&thompson(&regex, STATES).ok()?)?,
            Err(error) => diagnostics.push(error),
        }
    }
    Some(())
}

/// A token spec, which then scans its own text.
pub fn spec(text: &str, diagnostics: &mut Diagnostics) -> Option<()> {
    let mut scanner =
        Scanner::new(Spec::read(text, None, diagnostics)?, STATES, diagnostics).ok()?;
    scanner.scan(text, |lexeme| assert!(text.get(lexeme.span.range()).is_some()));
    Some(())
}

/// A typed automaton.
pub fn automaton(text: &str, diagnostics: &mut Diagnostics) -> Option<()> {
    stages(&Automaton::read(text, diagnostics)?.nfa)
}

fn tables(grammar: &Grammar) -> Option<()> {
    consume(LlTable::new(grammar).conflicts(grammar));
    for method in [LrMethod::Slr, LrMethod::Lalr, LrMethod::Clr] {
        consume(LrTable::new(grammar, method, STATES).ok()?.conflicts(grammar));
    }
    Some(())
}

/// A grammar: its tables and transforms, each of which must read back.
pub fn grammar(text: &str, diagnostics: &mut Diagnostics) -> Option<()> {
    let grammar = read_grammar(text, &ReadOptions::default(), diagnostics)?.grammar;
    tables(&grammar)?;
    for transform in [
        Transform::Disambiguate,
        Transform::Reduce,
        Transform::LeftRecursion,
        Transform::LeftFactor,
        Transform::Cnf,
    ] {
        let result = transform.apply(&grammar, STATES, None, diagnostics).ok()?;
        let written = write_grammar(&result).join("\n");
        let read = read_grammar(&written, &ReadOptions::default(), &mut Diagnostics::default());
        assert_eq!(
            read.map(|read| read.grammar.productions().len()),
            Some(result.productions().len()),
            "{written}"
        );
    }
    Some(())
}

/// A yacc file.
pub fn yacc(text: &str, diagnostics: &mut Diagnostics) -> Option<()> {
    tables(
        &read_grammar(text, &ReadOptions::default(), diagnostics)
            .filter(|reading| reading.is_yacc)?
            .grammar,
    )
}

/// A scheme, with its input on the last line.
pub fn scheme(text: &str, diagnostics: &mut Diagnostics) -> Option<()> {
    let (text, input) = text.rsplit_once('\n')?;
    let mut options = ReadOptions::default();
    options.scheme = true;
    let reading = read_grammar(text, &options, diagnostics)?;
    let (scheme, grammar) = (Scheme::new(&reading, text, diagnostics)?, &reading.grammar);
    scheme.classify(&reading);
    let mut quiet = Diagnostics::default();
    let _ = complab_parser::internal::parse_form(grammar, input, STEPS, &mut quiet);
    if let Ok(result) = Transform::LeftRecursion.apply(grammar, STEPS, None, &mut quiet) {
        let transforms = [Transform::LeftRecursion];
        let _ = complab_parser::internal::transform_scheme(
            (&reading, text),
            &transforms,
            &result,
            STEPS,
        );
    }
    let tokens = split_input(grammar, input);
    let terminals: Vec<_> = tokens.iter().map(|token| token.terminal).collect::<Option<_>>()?;
    let tree = Earley::new(grammar, &terminals, Chart::Pruned, STEPS)
        .ok()?
        .result()
        .ok()?
        .trees(grammar, 1, STEPS)
        .ok()?
        .pop()?;
    let lexemes: Vec<&str> = tokens.iter().map(|token| &input[token.span.range()]).collect();
    let translation = scheme.translate(grammar, &tree, &lexemes, true, STEPS).ok()?;
    scheme.dependencies(&tree, &translation);
    diagnostics.push(translation.error?);
    Some(())
}

/// An answer of any kind, for the expression grammar.
pub fn answers(text: &str, _: &mut Diagnostics) -> Option<()> {
    // The messages point into the answer as it is without its labels and remarks.
    let text = typed::plain(text, "", typed::Script::Symbols);
    let mut diagnostics = Diagnostics::default();
    mark_as_each_kind(&text, &mut diagnostics);
    assert_spans_are_in(&text, &diagnostics);
    Some(())
}

fn mark_as_each_kind(text: &str, diagnostics: &mut Diagnostics) -> Option<()> {
    let read =
        |grammar| read_grammar(grammar, &ReadOptions::default(), &mut Diagnostics::default());
    let predictive = read(include_str!("../../samples/grammars/predictive.txt"))?;
    mark_sets(&predictive, text, diagnostics);
    mark_ll1(&predictive.grammar, text, diagnostics);
    let reading = read(include_str!("../../samples/grammars/expressions.txt"))?;
    let grammar = &reading.grammar;
    derivation::mark(grammar, text, None, diagnostics);
    postfix::mark(&["a", "b", "uminus", "c", "*", "+"].map(String::from), text, diagnostics);
    flow::Answer::read(text, diagnostics);
    if let Some(sets) = items::Answer::read(grammar, text, diagnostics) {
        sets.mark(&reading, None, STATES).ok()?;
    }
    if let Some(rows) = trace::Answer::read(grammar, text, diagnostics) {
        rows.mark(&reading, None, None, STATES).ok()?;
    }
    complab_parser::internal::readable_lr_answer(grammar, text, diagnostics)?
        .mark(grammar, &LrTable::new(grammar, LrMethod::Slr, STATES).ok()?);
    Some(())
}

/// Target code, as the answer to a problem that every machine can take.
pub fn assembly(text: &str, diagnostics: &mut Diagnostics) -> Option<()> {
    let problem = compile("x = a - b;", Options::default(), &mut Diagnostics::default());
    if let Err(error) = complab_codegen::marking::mark(code_of(problem.program()?), text) {
        diagnostics.push(error);
    }
    Some(())
}

/// A lex file as a token spec. Its C code is not compiled, so this target is the quicker one.
pub fn lex(text: &str, diagnostics: &mut Diagnostics) -> Option<()> {
    spec(&format!("{text}\n%%"), &mut Diagnostics::default());
    let file = complab_lexer::internal::LexFile::read(text, diagnostics)?;
    complab_lexer::internal::LexAutomata::new(&file, true, STATES, diagnostics).ok()?;
    Some(())
}

/// A lex file, a yacc file and an input, with a line of `====` between. An empty file is left out.
pub fn lex_yacc(text: &str, _: &mut Diagnostics) -> Option<()> {
    let mut parts = text.split("====\n");
    let mut files = vec![("a.l", parts.next()?), ("a.y", parts.next().unwrap_or_default())];
    files.retain(|(_, text)| !text.is_empty());
    let mut input = parts.next().unwrap_or(text).as_bytes();

    let (mut options, mut limits) = (complab_lexyacc::Options::default(), RunLimits::default());
    (options.max_states, options.keeps_steps) = (STATES, true);
    options.compiler.max_expansion = STEPS;
    (limits.max_steps, limits.max_memory) = (STEPS as u64, 16);
    let mut reports = Vec::new();
    if let Some(program) = complab_lexyacc::Program::compile(&files, None, options, &mut reports) {
        let mut output = Vec::new();
        let environment = Environment::new(&mut input, &mut output);
        let outcome = program.run(limits, environment, &mut |report| reports.push(report)).ok()?;
        reports.extend(outcome.reports);
    }
    for report in reports {
        assert_spans_are_in(&report.text, &report.diagnostics);
    }
    Some(())
}

/// A teacher's tasks, and one student whose every answer is the text after a line of `====`. That
/// text is also read as T-diagrams.
pub fn assignment(text: &str, _: &mut Diagnostics) -> Option<()> {
    use complab::command::{Grade, Submission};
    use complab::{File, Request};
    let (tasks, answer) = text.split_once("====\n").unwrap_or((text, ""));
    if let Ok(diagrams) = complab_course::bootstrap::read(answer) {
        complab_course::bootstrap::bootstrap(&diagrams);
    }
    let files = ["sets.txt", "postfix.txt", "a.l"].map(|name| File::new(name, answer));
    let student = Submission::new("ann", files.into());
    let mut grade = Grade::new(File::new("tasks.toml", tasks), vec![student]);
    grade.problems.push(File::new("grammar.txt", include_str!("../../samples/class/grammar.txt")));
    (grade.limits.max_steps, grade.feedback_pages) = (STEPS as u64, true);
    complab::answer(Request::new(grade), &mut Vec::new());
    Some(())
}
