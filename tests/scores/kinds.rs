//! The answers that are no table of a grammar.

use super::*;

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
fn the_rows_of_a_trace_may_have_their_numbers_close_by() {
    let rows = [
        "0      id + id $  shift",
        "0 5    + id $     reduce by F -> id",
        "0 3    + id $     reduce by T -> F",
        "0 2    + id $     reduce by E -> T",
        "0 1    + id $     shift",
        "0 1 6  id $       shift",
        "0 1 6 5  $        reduce by F -> id",
        "0 1 6 3  $        reduce by T -> F",
        "0 1 6 9  $        reduce by E -> E + T",
        "0 1    $          accept",
    ];
    let labels: [fn(usize) -> String; 3] = [
        |n| format!("{:<4}", format!("({n})")),
        |n| format!("{:>4}", format!("({n})")),
        |n| format!("{n}."),
    ];
    for label in labels {
        let numbered =
            rows.iter().zip(1..).map(|(row, number)| format!("{} {row}\n", label(number)));
        let answer = format!("     STACK  INPUT  ACTION\n{}", String::from_iter(numbered));
        assert_right("trace", EXPRESSIONS, &answer);
    }
}

#[test]
fn the_body_of_a_loop_that_never_ends_is_compared() {
    let problem = "while (a < b) if (c < d) x = y + z; else x = y - z;";
    let right = "L1: if a >= b goto L3\nif c >= d goto L2\nx = y\nx = x + z\ngoto L1\n\
        L2: x = y - z\ngoto L1\nL3:";
    assert_right("tac", problem, right);
    assert_marks("tac", problem, &right.replace("x + z", "x * z"), (0, 1), &["x"]);
    assert_marks("tac", problem, &right.replace("c >= d", "c <= d"), (0, 1), &["x"]);
    assert_marks("tac", problem, &right.replace("goto L1", "goto L3"), (0, 1), &["the run"]);
    assert_marks("tac", problem, "t1 = 0", (0, 1), &["the run"]);

    let without_dead_store = "x = c\nL1: if a < b goto L1\nx = 2";
    assert_right("tac", "x = c; while (a < b) x = y; x = 2;", without_dead_store);
    let as_scratch = "x = y + y\nL1: if a >= b goto L2\nw = x\ngoto L1\nL2: x = 2";
    assert_right("tac", "while (a < b) w = y * 2; x = 2;", as_scratch);

    let problem = "while (a < b) x = y + z;";
    let right =
        "L1: LD R1, a\nSUB R1, R1, b\nBGEZ R1, L2\nLD R2, y\nADD R2, R2, z\nST x, R2\nBR L1\nL2:";
    assert_right("asm", problem, right);
    assert_marks("asm", problem, &right.replace("ADD", "MUL"), (0, 1), &["x"]);
    assert_marks("asm", problem, "LD R1, a", (0, 1), &["the run"]);
}

#[test]
fn a_slow_loop_is_not_taken_for_an_endless_one() {
    let problem = "int a, x; x = 0; if (a > 0) { int i; for (i = 0; i < 900000; i++) { } x = 1; }";
    assert_right("tac", problem, "x = 0\nif a <= 0 goto L1\nx = 1\nL1:");
}

#[test]
fn variables_past_the_largest_constant_come_in_both_orders() {
    let problem = "if (x < 100 || x > 200 && x != y) x = 0;";
    let right =
        "if x < 100 goto L2\nifFalse x > 200 goto L1\nifFalse x != y goto L1\nL2: x = 0\nL1:";
    assert_right("tac", problem, right);
    for wrong in ["x > y", "x < y"] {
        assert_marks("tac", problem, &right.replace("x != y", wrong), (0, 1), &["x"]);
    }
}

#[test]
fn a_definition_may_have_the_number_of_its_line() {
    let listing =
        "(1) i = 0\n(2) if i > 9 goto (6)\n(3) s = s + i\n(4) i = i + 1\n(5) goto (2)\n(6) x = s";
    let answer = "IN[B1] = {}\nOUT[B1] = {1}\nIN[B2] = OUT[B2] = IN[B3] = IN[B4] = {1, 3, 4}\n\
        OUT[B3] = {3, 4}\nOUT[B4] = {1, 3, 4, 6}";
    assert_right("flow", listing, answer);
    assert_marks("flow", listing, &answer.replace(", 6", ""), (7, 8), &["OUT[B4]"]);
}

#[test]
fn code_for_mips_is_refused_and_not_misread() {
    let code = "lw $t0, y\nlw $t1, z\nsub $t0, $t0, $t1\nsw $t0, x";
    let refused = run("asm", "x = y - z", code, "text");
    assert!(refused.code == Some(2) && refused.err.contains("MIPS"), "{}", refused.err);
}

#[test]
fn the_hint_on_bytes_is_only_for_code_with_no_width() {
    let has_hint = |code| run("tac", "x = a[i] + b", code, "text").out.contains("counts bytes");
    assert!(has_hint("t1 = a[i]\nx = t1 + b"));
    assert!(!has_hint("t1 = i * 4\nt2 = a[t1]\nx = t2 - b"));
}

#[test]
fn the_verdict_says_when_some_values_were_not_compared() {
    let warns = |problem, code| run("tac", problem, code, "text").out.contains("Others could not");
    assert!(warns("while (p > q) n = n + k;", "L1: if p <= q goto L2\nn = n + k\ngoto L1\nL2:"));
    assert!(!warns("n = n + k;", "n = n + k"));
}

#[test]
fn the_names_of_the_exercises_work_in_check() {
    assert_right("dfa", "a*b", "a*a*b");
    assert_right("live", "x = y\nreturn x", "IN[B1] = {y}\nOUT[B1] = {}");
    assert_right("grammar --require left-factored", "S -> a b | a c", "S -> a T\nT -> b | c");
}
