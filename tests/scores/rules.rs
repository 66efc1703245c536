//! What holds for every kind: parts, slips, requirements, and the many ways to write an answer.

use super::*;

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
