//! Scores, requirements, and the answers that are no table of a grammar.

mod support;

use serde_json::{Value, json};
use support::complab;

const EXPRESSIONS: &str = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id";
const PREDICTIVE: &str =
    "E -> T E'\nE' -> + T E' | ε\nT -> F T'\nT' -> * F T' | ε\nF -> ( E ) | id";
const SMALL: &str = "S -> A B\nA -> a A | ε\nB -> b B | c";
const LOOP: &str = "i = 1\nL1: if i > n goto L2\ns = s + i\ni = i + 1\ngoto L1\nL2: return s";

/// `words` are the kind and its options.
fn run(words: &str, problem: &str, answer: &str, format: &str) -> support::Finished {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("problem.txt");
    std::fs::write(&path, problem).unwrap();
    let mut arguments = Vec::from_iter(["check"].into_iter().chain(words.split(' ')));
    arguments.splice(2..2, [path.to_str().unwrap(), "-", "--format", format]);
    complab(&arguments, answer)
}

/// The score as a fraction of `units`, and the places of the mistakes.
#[track_caller]
fn marks(words: &str, problem: &str, answer: &str, units: usize) -> (usize, Vec<String>) {
    let finished = run(words, problem, answer, "json");
    let marking = finished.json();
    let mistakes = marking["mistakes"].as_array().unwrap_or_else(|| panic!("{marking}"));
    assert_eq!(finished.code, Some(i32::from(!mistakes.is_empty())));
    let right = marking["score"].as_f64().unwrap() * units as f64;
    assert!((right - right.round()).abs() < 1e-9, "{marking}");
    let mut places =
        Vec::from_iter(mistakes.iter().map(|it| it["place"].as_str().unwrap().to_string()));
    places.dedup();
    (right.round() as usize, places)
}

#[track_caller]
fn assert_marks(
    words: &str,
    problem: &str,
    answer: &str,
    (right, units): (usize, usize),
    places: &[&str],
) {
    let (score, found) = marks(words, problem, answer, units);
    assert_eq!(
        (score, Vec::from_iter(found.iter().map(String::as_str))),
        (right, places.to_vec()),
        "{answer}"
    );
}

#[track_caller]
fn assert_right(words: &str, problem: &str, answer: &str) {
    assert_marks(words, problem, answer, (1, 1), &[]);
}

fn reason(words: &str, problem: &str, answer: &str) -> Value {
    run(words, problem, answer, "json").json()["mistakes"][0]["reason"].clone()
}

#[test]
fn a_part_of_an_answer_says_so_first() {
    let text = run("sets", PREDICTIVE, "FIRST(E) = { (, id }", "text").ok();
    assert!(text.contains("\nRight so far: 1 of 10 sets."), "{text}");
    assert_marks(
        "sets --require complete",
        PREDICTIVE,
        "FIRST(E) = { (, id }",
        (1, 10),
        &["required: complete"],
    );
}

#[test]
fn labels_short_names_and_latex_are_read() {
    let sets = "FIRST(S) = {a, b, c}\nFIRST(A) = {a, ε}\nFIRST(B) = {b, c}\nFOLLOW(S) = {$}\nFOLLOW(A) = {b, c}\nFOLLOW(B) = {$}\n";
    let latex = sets
        .replace('{', "\\{")
        .replace('}', "\\}")
        .replace('$', "\\$")
        .replace('ε', "\\varepsilon");
    for answer in [
        format!("Q1. Ans:\n{sets}"),
        format!("Q.1) Ans: {sets}"),
        format!("Name: Ann A\nRoll No.: 7\n**Question 1:**\n(a) Solution:-\n{sets}"),
        sets.replace("FIRST", "Fi").replace("FOLLOW", "Fo"),
        latex.lines().map(|line| format!("${line}$\n")).collect(),
        format!(
            "\\begin{{align*}}\n{}\\end{{align*}}",
            latex.replace("FIRST", "\\text{FIRST}").replace('=', "&=").replace('\n', " \\\\\n")
        ),
    ] {
        assert_right("sets", SMALL, &answer);
    }
    let table = "\\begin{tabular}{c|cc}\\hline\n & $a$ & $b$ \\\\ \\hline\n$S$ & $S \\to a S$ & $S \\rightarrow b$ \\\\\n\\end{tabular}";
    assert_right("ll1", "S -> a S | b", table);
    assert_right("grammar", "S -> a S | b", "Q2. Ans:\nS -> A b\nA -> a A | ε");
    assert_right("tac", "x = a * b", "Answer:\nt1 = a * b\nx = t1");
    // These only look like labels.
    assert_right("tac", "if (a) x = 1; else x = 2;", "x = 1\nif a goto ans\nx = 2\nans: y = 0");
    assert_right("automaton", "a*", "state a\n->*q1 q1");
}

#[test]
fn a_line_that_cannot_be_read_costs_only_itself() {
    assert_marks(
        "sets",
        SMALL,
        "FIRST(S) = {a, b, c}\nFIRST A a ε\nFIRST(B) = {b, c}",
        (2, 6),
        &["line 2"],
    );
    assert_marks(
        "ll1",
        "S -> a S | b",
        "M[S, a] = S -> a S\nM[S, b] = b\nM[Z, a] = b",
        (1, 2),
        &["line 3"],
    );
    assert_marks(
        "lr --method slr",
        "S -> a",
        "State,a,$,S\n0,s2,,1\n1,,acc,\n2,,what,",
        (3, 4),
        &["line 4", "ACTION[2, $]"],
    );
}

#[test]
fn a_slip_that_the_rest_follows_from_is_paid_for_once() {
    let no_epsilon =
        "Fi(A) = {a}\nFi(B) = {b, c}\nFi(S) = {a}\nFo(S) = {$}\nFo(A) = {b, c}\nFo(B) = {$}";
    assert_marks("sets", SMALL, no_epsilon, (5, 6), &["FIRST(S)", "FIRST(A)"]);
    let two_slips = no_epsilon.replace("Fi(S) = {a}", "Fi(S) = {b}");
    assert_eq!(marks("sets", SMALL, &two_slips, 6).0, 4);
    let all_empty = "Fi(A) = {}\nFi(B) = {}\nFi(S) = {}\nFo(S) = {}\nFo(A) = {}\nFo(B) = {}";
    assert_eq!(marks("sets", SMALL, all_empty, 6).0, 0);
}

/// Figures 4.21, 4.28 and 4.38, as they are printed.
#[test]
fn the_book_s_traces_are_right() {
    assert_right(
        "trace --method ll1",
        PREDICTIVE,
        "\
MATCHED    STACK        INPUT      ACTION
           E$           id+id$
           TE'$         id+id$     output E → TE'
           FT'E'$       id+id$     output T → FT'
           id T'E'$     id+id$     output F → id
id         T'E'$        +id$       match id
id         E'$          +id$       output T' → ε
id         +TE'$        +id$       output E' → +TE'
id+        TE'$         id$        match +
id+        FT'E'$       id$        output T → FT'
id+        id T'E'$     id$        output F → id
id+id      T'E'$        $          match id
id+id      E'$          $          output T' → ε
id+id      $            $          output E' → ε",
    );
    assert_right("trace", EXPRESSIONS, SHIFT_REDUCE);
    assert_right("trace --method slr", EXPRESSIONS, WITH_STATES);
}

const SHIFT_REDUCE: &str = "\
STACK       INPUT         ACTION
$           id₁ * id₂ $   shift
$ id₁       * id₂ $       reduce by F → id
$ F         * id₂ $       reduce by T → F
$ T         * id₂ $       shift
$ T *       id₂ $         shift
$ T * id₂   $             reduce by F → id
$ T * F     $             reduce by T → T * F
$ T         $             reduce by E → T
$ E         $             accept";

const WITH_STATES: &str = "      STACK     SYMBOLS   INPUT        ACTION
(1)   0                   id * id $    shift
(2)   0 5       id        * id $       reduce by F → id
(3)   0 3       F         * id $       reduce by T → F
(4)   0 2       T         * id $       shift
(5)   0 2 7     T *       id $         shift
(6)   0 2 7 5   T * id    $            reduce by F → id
(7)   0 2 7 10  T * F     $            reduce by T → T * F
(8)   0 2       T         $            reduce by E → T
(9)   0 1       E         $            accept";

#[test]
fn a_slip_in_a_trace_costs_its_row() {
    let wrong = |text: &str, old, new, place| {
        assert_marks("trace", EXPRESSIONS, &text.replacen(old, new, 1), (8, 9), &[place]);
    };
    wrong(SHIFT_REDUCE, "$ F  ", "$ E  ", "row 3, stack");
    wrong(SHIFT_REDUCE, "T → T * F", "T → F", "row 7, action");
    wrong(SHIFT_REDUCE, "id₂ $         shift", "id₂ $", "row 5, action");
    wrong(WITH_STATES, "0 2 7 5 ", "0 2 7 6 ", "row 6, stack");
    let begun = Vec::from_iter(SHIFT_REDUCE.lines().take(4)).join("\n");
    assert_marks("trace", EXPRESSIONS, &begun, (3, 9), &[]);
    assert_marks("trace --method ll1", EXPRESSIONS, SHIFT_REDUCE, (0, 9), &["row 1, stack"]);
    assert_eq!(marks("trace --input id+id", EXPRESSIONS, SHIFT_REDUCE, 9).1, ["row 1, input"]);
    let too_soon = "0 | id*id$ | s5\n0id5 | *id$ | r6\n0F3 | *id$ | r4\n0T2 | *id$ | r2";
    assert_eq!(
        reason("trace", EXPRESSIONS, too_soon),
        "the handle is not complete: T → T · * F waits for *"
    );
}

#[test]
fn what_complab_prints_is_a_right_answer() {
    for format in ["text", "markdown"] {
        let printed =
            |words: &[&str], input| complab(&[words, &["--format", format]].concat(), input).ok();
        for method in ["slr", "lalr", "clr"] {
            assert_right(
                "items",
                EXPRESSIONS,
                &printed(&["table", "-", "--method", method], EXPRESSIONS),
            );
            assert_right(
                "trace",
                EXPRESSIONS,
                &printed(&["parse", "-", "id*(id+id)", "--method", method], EXPRESSIONS),
            );
        }
        assert_right("trace", PREDICTIVE, &printed(&["parse", "-", "id*(id+id)"], PREDICTIVE));
        for analysis in ["live", "reaching", "available"] {
            assert_right(
                &format!("flow --analysis {analysis}"),
                LOOP,
                &printed(&["compile", "-", "--emit", analysis], LOOP),
            );
        }
    }
    let text = complab(&["parse", "-", "id+id*id"], EXPRESSIONS).ok();
    let (leftmost, rightmost) =
        text[text.find("Leftmost").unwrap()..].split_once("Rightmost").unwrap();
    assert_right("derivation --require leftmost", EXPRESSIONS, leftmost);
    assert_right("derivation --require rightmost", EXPRESSIONS, rightmost);
}

#[test]
fn item_sets_are_marked_with_their_lookaheads() {
    let grammar = "S -> C C\nC -> c C | d";
    // Figure 4.41, in several hands.
    let right = "\
I0 = { [S' → ·S, $], [S → ·CC, $], [C → ·cC, c/d], [C → ·d, c/d] }
I1 = goto(I0, S) = { [S' → S·, $] }
I2 = goto(I0, C)
  S → C.C, $
  C → .cC | .d, $
goto(I0,c) = I3: C -> c.C, c|d ; C -> .cC, c|d ; C -> .d, c|d
State 4: C -> d., c, d
I5: S -> CC., $
I6: C -> c.C, $
    C -> .cC, $
    C -> .d, $
I7: C -> d., $
I8: C -> cC., c/d
I9: C -> cC., $";
    assert_right("items", grammar, right);
    assert_marks(
        "items",
        grammar,
        &right.replace(".d, $\ngoto", ".d, c/d\ngoto"),
        (9, 10),
        &["I2"],
    );
    assert_marks(
        "items",
        grammar,
        &right.replace("goto(I0,c)", "goto(I2,c)"),
        (9, 10),
        &["GOTO(I2, c)"],
    );
    assert_marks("items", grammar, &right.replace("I9: C -> cC., $", ""), (9, 10), &[]);
    assert_marks("items", grammar, &format!("{right}\nI10: C -> d., $"), (9, 10), &["I10"]);
    // A lookahead that is lost in I0 is lost in I3, I4 and I8 too.
    let lost = right.replace("c/d", "c").replace("c|d", "c").replace("c, d", "c");
    assert_marks("items", grammar, &lost, (9, 10), &["I0", "I3", "I4", "I8"]);
}

#[test]
fn each_step_of_a_derivation_is_marked_from_the_one_before() {
    let grammar = "E -> E + E | E * E | - E | ( E ) | id";
    assert_right(
        "derivation --require leftmost",
        grammar,
        "E ⇒ -E ⇒ -(E) ⇒ -(E + E) ⇒ -(id + E) ⇒ -(id + id)",
    );
    assert_right("derivation", grammar, "E -> E+E\nE -> id+E\nE -> id+id");
    assert_right(
        "derivation",
        grammar,
        "E => E+E  [E -> E+E]\n  => E+id  (using E -> id)\n  => id+id ( E -> id )",
    );
    assert_marks("derivation", grammar, "E => E+E => id+id", (1, 2), &["step 2"]);
    assert_marks("derivation", grammar, "E => E+E => id*E => id+id", (2, 3), &["step 2"]);
    assert_marks("derivation", grammar, "E => E+E => id+E", (2, 3), &[]);
    assert_marks("derivation --input id*id", grammar, "E => id", (0, 3), &["step 1"]);
    let towards = |answer, right, places| {
        assert_marks("derivation --input id+id*id", EXPRESSIONS, answer, (right, 8), places);
    };
    towards("E => E+T => T+T => F+T => id+T => id+F => id+id", 4, &["step 5"]);
    towards("E => E+T => E+T+T => E+T+T+T => id+id*id", 1, &["step 4", "step 2"]);
    towards("E => E+T => T+T => F+T", 3, &[]);
    towards(
        "E => E+T => T+T => F*T => id+T => id+T*F => id+F*F => id+id*F => id+id*id",
        7,
        &["step 3"],
    );
    assert_eq!(
        reason("derivation", EXPRESSIONS, "E => id"),
        "E → id is not a production; E can become E + T or T"
    );
}

#[test]
fn postfix_says_what_a_wrong_form_means() {
    let problem = "a + b * c - d ^ e ^ f";
    assert_right("postfix", problem, "Postfix: abc*+def↑↑-");
    assert_right("postfix", "x = -rate * 60", "x rate - 60 * :=");
    assert_marks("postfix", problem, "abc*+de^f^-", (4, 5), &["symbol 8"]);
    assert_marks("postfix", problem, problem, (0, 5), &["symbol 2"]);
    assert_eq!(
        reason("postfix", "a + b * c", "ab+c*"),
        "yours means (a + b) * c, and the problem is a + (b * c). So `*` comes straight after `c`"
    );
}

#[test]
fn one_wrong_move_of_a_dfa_is_named() {
    let (regex, minimal) = ("(a|b)*abb", "   a b\n->A B A\nB  B D\nD B E\n*E B A");
    assert_right("automaton --require minimal", regex, minimal);
    assert_right("automaton", minimal, "(b*a)*b*abb");
    assert_marks("automaton", regex, &minimal.replace("D B E", "D A E"), (3, 4), &["δ(D, a)"]);
    assert_marks("automaton", regex, "(a|b)*ab", (0, 1), &["ab"]);
    assert_marks(
        "automaton --require deterministic",
        regex,
        regex,
        (0, 1),
        &["required: deterministic"],
    );
    let subsets = "   a b\n->A B C\nB  B D\nC B C\nD B E\n*E B C";
    assert_eq!(
        reason("automaton --require minimal", regex, subsets),
        "no word tells the states A and C apart, so they can be merged"
    );
    assert_right("automaton --require minimal", "ab", "state a b\n->p q x\nq x r\n*r x x\nx x x");
    assert_eq!(run("automaton", regex, "| State | a | b |\n|---|---|---|\n", "text").code, Some(2));
}

#[test]
fn flow_sets_are_read_as_lines_and_as_bits() {
    let live = "use[B1] = {}\nIN[B1] = {n,s}\nOUT[B1] = IN[B2] = {i,n,s}\nOUT[B2] = IN[B3] U IN[B4] = {i,n,s}\n\
        IN[B3] = {i,n,s}, OUT[B3] = {i,n,s}\nIN[B4] = {s}\nOUT[B4] = ∅";
    assert_right("flow", LOOP, live);
    assert_marks(
        "flow",
        LOOP,
        &live.replace("IN[B3] = {i,n,s},", "IN[B3] = {i,s},"),
        (7, 8),
        &["IN[B3]"],
    );
    assert_eq!(marks("flow", LOOP, &live.replace("n,", ""), 8).0, 7);
    assert_right("flow", "L: return x", ",OUT,Block,IN\n,{},B1,x");
    assert_right("flow", LOOP, "Block,IN,OUT\nB1,000,100\nB2,111,111\nB3,111,011\nB4,111,111");
}

#[test]
fn a_requirement_that_is_missed_leaves_no_marks() {
    let ambiguous = "%left +\n%right ^\nE -> E + E | E ^ E | id";
    let levels = "E -> E + T | T\nT -> id ^ T | id";
    assert_right("grammar --require unambiguous,precedence", ambiguous, levels);
    assert_right("grammar --require ll1,precedence --length 7", EXPRESSIONS, PREDICTIVE);
    for wrong in [
        "E -> T + E | T\nT -> id ^ T | id",
        "E -> E + T | T\nT -> T ^ id | id",
        "E -> id R\nR -> + id R | ^ id R | ε",
    ] {
        assert_marks(
            "grammar --require precedence",
            ambiguous,
            wrong,
            (0, 1),
            &["required: precedence"],
        );
    }
    assert_marks(
        "grammar --require cnf,factored",
        "S -> a b | a",
        "S -> a b | a",
        (0, 1),
        &["required: factored", "required: cnf"],
    );

    let code = "LD R1, a\nLD R2, b\nADD R1, R1, R2\nST x, R1";
    assert_right("asm --require cheapest", "x = a + b", code);
    assert_marks(
        "asm --require cheapest",
        "x = a + b",
        &format!("LD R1, b\n{code}"),
        (0, 1),
        &["required: cheapest"],
    );
    assert_right("tac --require optimised", "(a + b) * (a + b)", "(0) + a b\n(1) * (0) (0)");
    assert_marks("tac", "(a + b) * c", "x = a + b\ny = x - c", (0, 1), &["the value"]);

    let misplaced = run("sets --require minimal", SMALL, "FIRST(S) = {a}", "json");
    assert_eq!(
        (misplaced.code, &misplaced.json()["diagnostics"][0]["code"]),
        (Some(2), &json!("E0003"))
    );
}

#[test]
fn right_answers_are_read_in_many_hands() {
    let (small, tiny) = ("S -> a A B\nA -> b | ε\nB -> c", "S -> a S | b");
    let dfa = "Start state: p\nFinal states: {q}\nδ(p,a)=p, δ(p,b)=q";
    for (words, problem, answer) in [
        (
            "sets",
            small,
            "Ann Lee\n21CS042\nFirst(S)={a}, First(A)={b,λ}, First(B)={c}\nFollow(S)={#} (start symbol)\nFollow(A)={c}, Follow(B)={#}",
        ),
        ("sets", small, "X,Nullable,FIRST,FOLLOW\nS,no,a,$\nA,yes,b,c\nB,no,c,$"),
        (
            "lr",
            tiny,
            "ACTION[0,a]=s2, ACTION[0,b]=s3, GOTO[0,S]=1\nACTION[1,$]=acc\nACTION[2,a]=s2, ACTION[2,b]=s3, GOTO[2,S]=4\nACTION[3,$]=r2\nACTION[4,$]=r1",
        ),
        (
            "lr",
            "S -> a",
            "| State | Action: a | Action: $ | Goto: S |\n| 0 | s2 | | 1 |\n| 1 | | ✓ | |\n| 2 | | r1 | |",
        ),
        (
            "items",
            "S -> a",
            "I0 = closure(S'->.S)\n- `S' → · S`\n- `S → · a`\nI1: S'->S. (accept)\n**I2:** S->a. (reduce)",
        ),
        (
            "trace",
            tiny,
            "Stack | Input | Action\nε | b $ | shift\nb | $ | reduce b to S\nS | $ | **Accept** ✅",
        ),
        (
            "trace",
            small,
            "Stack,Input,Output\n$S,ac$,\n$BAa,ac$,S->aAB\n$BA,c$,\n$B,c$,A->ε\n$c,c$,B->c\n$,$,",
        ),
        (
            "trace",
            tiny,
            "Stack | Input | Action\n[$, S] | b$ | pop S, push b\n[$, b] | b$ | pop\n[$] | $ | done",
        ),
        ("derivation", small, "S => aAB => aεB => aεc => ac."),
        ("derivation", small, "1. S\n2. a **A** B\n3. aεB\n4. ac ✓"),
        (
            "derivation",
            small,
            "| Step | Sentential form | Production |\n|--|--|--|\n| 1 | aAB | S → aAB |\n| 2 | aB | A → ε |\n| 3 | ac | B → c |",
        ),
        ("derivation", EXPRESSIONS, "E -> T   (E->T)\n-> F   (T->F)\n-> id   (F->id)"),
        ("postfix", "a + b * c", "Ann Lee\nInfix: a+b*c\nThe postfix form is `ABC*+`."),
        ("postfix", "a + b * c", "Symbol | Stack | Output\n* | +* | ab\nend | | abc*+"),
        ("postfix", "a + b * c", "$$a+b*c = \\boxed{a\\,b\\,c\\,*\\,+}$$"),
        ("flow", "x = a + b\nreturn x", "B1: IN={a,b}, OUT={a,b,x}"),
        ("flow", "L: x = a + b\nreturn x", "Block B1:\n  in = ab\n  out = empty"),
        ("grammar", "S -> S a | A\nA -> b", "A -> b   (no change)\n**S** -> A R\nR -> a R | ε"),
        ("automaton --require minimal", "a*b", dfa),
        ("automaton", "a*b", "state a b\n->p p q\n*q - -\nIt has two states."),
        ("tac", "x = a * b", "- t1 = a * b\n- x = t1"),
        ("asm", "x = a", "LD R1, a     (R1 = a)\nST x, R1\nTotal cost = 4"),
    ] {
        assert_right(words, problem, answer);
    }
}

#[test]
fn one_slip_is_not_paid_for_twice_and_a_trick_earns_nothing() {
    let table = complab(&["table", "-", "--method", "slr", "--format", "json"], EXPRESSIONS).json();
    let mut cells = String::new();
    for part in ["action", "goto"] {
        for (state, row) in table[part].as_array().unwrap().iter().enumerate() {
            for (symbol, entry) in row.as_object().unwrap() {
                let entry = entry.to_string().replace(['"', '[', ']'], "");
                // `*` is left out of FOLLOW(T).
                if symbol != "*" || !["r3", "r4"].contains(&&*entry) {
                    cells += &format!("{part}[{state}, {symbol}] = {entry}\n");
                }
            }
        }
    }
    assert_marks(
        "lr --method slr",
        EXPRESSIONS,
        &cells,
        (44, 45),
        &["ACTION[3, *]", "ACTION[10, *]"],
    );
    let no_star = "state a b\n->A B C\nB - D\nC D -\n*D - -";
    assert_marks("automaton --require minimal", "ab|ba|b", no_star, (3, 4), &["state C"]);
    assert_marks(
        "grammar --require factored",
        "S -> a b | a c",
        "S -> X | a c\nX -> a b",
        (0, 1),
        &["required: factored"],
    );
}
