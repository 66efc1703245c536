//! The language of a file is the one that it parses in.
//!
//! The likeliest language is tried first, so a correct program is nearly always parsed only once.
//! `t1 = a * b` parses both as C and as a listing, and there the temporary decides.

use super::{Compilation, Job};
use crate::front::{Class, Tokens, detect};
use crate::language::{Definition, Language};
use complab_source::{Code, Diagnostic, Diagnostics, Severity, lines};
use complab_tac::ir::Program;
use complab_tac::listing::{has_rows, starts_as_table};

/// A longer file is tried in the other languages only as far as this.
const LONGEST_TRIAL: usize = 1 << 16;

struct Attempt {
    compilation: Compilation,
    diagnostics: Diagnostics,
}

impl Attempt {
    fn new(job: &mut Job, language: Language, tokens: Option<Tokens>) -> Attempt {
        let mut diagnostics = Diagnostics::default();
        let compilation = match (tokens, language.definition()) {
            (Some(tokens), _) => job.compile_tokens(tokens, &mut diagnostics),
            (None, Some(definition)) => job.compile_in(definition, &mut diagnostics),
            (None, None) => job.read_listing(&mut diagnostics),
        };
        Attempt { compilation, diagnostics }
    }

    fn parses(&self) -> bool {
        self.compilation.distance == 0
    }

    fn code(&self) -> Option<&Program> {
        self.compilation.program.as_ref().map(|program| &program.code)
    }

    /// Whether the reader of listings took every line as it stands.
    fn is_plain_listing(&self) -> bool {
        self.parses() && self.diagnostics.sorted().iter().all(|found| found.span.is_none())
    }

    fn into_compilation(self, diagnostics: &mut Diagnostics) -> Compilation {
        diagnostics.append(self.diagnostics);
        self.compilation
    }

    /// Less is nearer. Of two that need as much repair, the one that gets further is the nearer.
    fn rank(&self) -> (usize, std::cmp::Reverse<u32>) {
        let is_syntax = |found: &&Diagnostic| {
            found.severity() == Severity::Error && !found.code.id().starts_with("E03")
        };
        let first_error =
            self.diagnostics.sorted().into_iter().find(is_syntax).and_then(|found| found.span);
        (self.compilation.distance, std::cmp::Reverse(first_error.map_or(0, |span| span.start)))
    }
}

pub(crate) fn compile(job: &mut Job, diagnostics: &mut Diagnostics) -> Compilation {
    let tokens = scan_as_c(job.text);
    let guess = if starts_as_table(job.text) { Language::Tac } else { detect::guess(&tokens) };
    let may_be_listing =
        !detect::has_directive(&tokens) && tokens.find("{").is_none() && !job.options.wants_source;
    let is_plain = may_be_listing && !detect::declares_as_c(&tokens);
    let has_temporary = detect::names_a_temporary(&tokens);

    if is_plain && has_temporary && guess != Language::Tac {
        let mut listing = Attempt::new(job, Language::Tac, None);
        if listing.is_plain_listing() && listing.code().is_some_and(Program::assigns_a_temporary) {
            let message = "each statement is one three-address instruction, so this is a listing";
            let note = Diagnostic::new(Code::Reading, None, message);
            listing.diagnostics.push(note.help("`--lang c` translates it as a program"));
            return listing.into_compilation(diagnostics);
        }
    }

    let has_goto = detect::has_goto(&tokens);
    let mut best = in_nearest_language(job, guess, tokens);
    if best.code().is_some() {
        let is_program = best.compilation.language() != Language::Tac;
        if is_program && is_plain && job.options.shows_code && could_be_listing(job, &best) {
            let message = "this was translated as a program, though it could be a listing";
            let note = Diagnostic::new(Code::Reading, None, message);
            best.diagnostics.push(note.help("`--lang tac` takes each statement as an instruction"));
        }
        return best.into_compilation(diagnostics);
    }

    if may_be_listing && best.compilation.language() != Language::Tac {
        let listing = Attempt::new(job, Language::Tac, None);
        // One word that no language has costs a program one repair, and a listing each of its lines.
        let is_mostly_read = listing.compilation.distance * 2 <= lines(job.text).count();
        let is_nearer = is_plain && !best.parses() && is_mostly_read && (has_temporary || has_goto);
        let has_sign = |code: &Program| {
            has_jump(code) || !best.parses() && (code.assigns_a_temporary() || has_rows(job.text))
        };
        if is_nearer || listing.code().is_some_and(has_sign) {
            return listing.into_compilation(diagnostics);
        }
        if is_plain && best.parses() && listing.is_plain_listing() && lines(job.text).count() > 1 {
            let message = "these are the errors of a program, but the file could be a listing";
            let note = Diagnostic::new(Code::Reading, None, message);
            best.diagnostics.push(note.help("`--lang tac` takes each statement as an instruction"));
        }
    }
    if best.parses() {
        return best.into_compilation(diagnostics);
    }
    if detect::is_list_of_tokens(job.text) {
        let first_line = lines(job.text).next().map(|(_, span)| span);
        let message = "this seems to be a list of tokens, and not a program";
        let error = Diagnostic::new(Code::OutsideLanguage, first_line, message);
        best.diagnostics = error.help("give the source text, such as `x = a + 1;`").into();
    }
    best.into_compilation(diagnostics)
}

fn scan_as_c(text: &str) -> Tokens<'_> {
    Tokens::scan(text, Language::C.definition().expect("C is built in"))
}

fn has_jump(code: &Program) -> bool {
    code.instructions().any(|line| line.op.is_jump())
}

/// Whether a program has several statements that are instructions already, but got temporaries.
fn could_be_listing(job: &mut Job, program: &Attempt) -> bool {
    if job.text.len() > LONGEST_TRIAL {
        return false;
    }
    let listing = Attempt::new(job, Language::Tac, None);
    let count = |attempt: &Attempt| attempt.code().map_or(0, Program::instruction_count);
    listing.is_plain_listing() && 1 < count(&listing) && count(&listing) < count(program)
}

/// In the language that the file parses in, or else in the one that it comes nearest to.
fn in_nearest_language(job: &mut Job, guess: Language, tokens: Tokens) -> Attempt {
    let (text, has_directive) = (job.text, detect::has_directive(&tokens));
    let seems_c = guess == Language::C && detect::declares_as_c(&tokens);
    let has_c_block = guess == Language::C && detect::has_block(&tokens);

    // It takes recovery long to find that `call p` is not Pascal, so PL/0 gets the first try.
    if guess == Language::Pascal && tokens.find("call").is_some() && has_call_statement(text) {
        let attempt = Attempt::new(job, Language::Pl0, None);
        if attempt.parses() {
            return attempt;
        }
    }

    let mut best = Attempt::new(job, guess, (guess == Language::C).then_some(tokens));
    if !best.parses() && !has_directive {
        let is_candidate = |language: &Language| {
            *language != guess
                && language.definition().is_some_and(|other| could_be_in(text, other, seems_c))
        };
        let others: Vec<Language> =
            Language::EVERY_DEFINED.iter().copied().filter(is_candidate).collect();
        best = nearest(job, best, &others, has_c_block);
        // Recovery may need fewer repairs in Pascal, where a `var` that is wrong can be skipped.
        let is_pl0 = !best.parses() && detect::has_shape_of_pl0(&scan_as_c(text));
        if is_pl0 {
            best = Attempt::new(job, Language::Pl0, None);
            for error in best.diagnostics.kept_mut() {
                let before = &text[..error.span.map_or(0, |span| span.start as usize)];
                if before.split_whitespace().next_back() == Some("int") {
                    error.help =
                        Some("PL/0 has no types: write `var` in the place of `int`".into());
                }
            }
        }
        let is_surely_listing = guess == Language::Tac && best.compilation.language() == guess;
        if !best.parses() && (is_pl0 || !others.is_empty()) && !is_surely_listing {
            best.diagnostics.push(note_on(best.compilation.language()));
        }
    }
    best
}

/// Whether `call` stands outside the comments and strings of Pascal.
fn has_call_statement(text: &str) -> bool {
    let pascal = Language::Pascal.definition().expect("Pascal is built in");
    Tokens::scan(text, pascal).find("call").is_some()
}

/// With `must_parse`, it is not enough for one of the `others` to be nearer.
fn nearest(job: &mut Job, mut best: Attempt, others: &[Language], must_parse: bool) -> Attempt {
    let whole = job.text;
    if whole.len() > LONGEST_TRIAL && !others.is_empty() {
        let (guess, end) = (
            best.compilation.language(),
            (0..=LONGEST_TRIAL).rfind(|&end| whole.is_char_boundary(end)),
        );
        job.text = &whole[..end.unwrap_or(0)];
        let start = Attempt::new(job, guess, None);
        let language = nearest(job, start, others, must_parse).compilation.language();
        job.text = whole;
        return if language == guess { best } else { Attempt::new(job, language, None) };
    }
    for &language in others {
        let attempt = Attempt::new(job, language, None);
        if attempt.parses() || !must_parse && attempt.rank() < best.rank() {
            best = attempt;
        }
        if best.parses() {
            break;
        }
    }
    best
}

/// To Pascal, the body of `main() { … }` is a comment. So a file must show some sign of a language
/// with such comments, outside of them.
fn could_be_in(text: &str, definition: &Definition, seems_c: bool) -> bool {
    if definition.language == Language::C {
        return true;
    }
    let tokens = Tokens::scan(text, definition);
    let has_sign = tokens.spellings.has_class(Class::Keyword) || tokens.find(":=").is_some();
    // `{ long division }` is no declaration, but `int x;` is.
    has_sign && !(seems_c && (tokens.find("}").is_some() || detect::declares_as_c(&tokens)))
}

fn note_on(language: Language) -> Diagnostic {
    let name = language.definition().map_or("three-address code", Definition::name);
    let message =
        format!("the file parses in no language, so the errors are those of the nearest, {name}");
    Diagnostic::new(Code::Reading, None, message)
        .help("`--lang c|pascal|pl0|tiny|tac` chooses the language")
}
