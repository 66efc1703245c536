//! Typing into the page, and looking at its results.

use crate::browser::Browser;
use crate::{both_ways, retype};
use serde_json::json;

#[test]
fn it_opens_with_the_code_and_the_quadruples_on_the_first_screen() {
    both_ways(|browser, _| {
        let seen = browser.run(
            "await until(() => one('.layer .keyword'));
            const kinds = ['.layer .identifier', '#result pre span', '#result td'];
            const lastInSight = kinds.map((kind) => isInSight(all(kind).at(-1)));
            return [texts('#result h2'), lastInSight, texts('.layer .keyword'), command()];",
        );
        let expected = json!([
            ["Three-address code", "Quadruples"],
            [true, true, true],
            ["int", "float", "while", "print"],
            "complab compile program.txt --emit tac,quads",
        ]);
        assert_eq!(seen, expected);
    });
}

#[test]
fn each_tool_answers_what_is_typed() {
    // The tool, its view, the editor, what is typed, and a part of the result.
    let cases = [
        ("Program", "Code", 0, "x = -y * 2", "t2 = t1 * 2"),
        ("Program", "Run", 0, "begin writeln(6 * 7) end.", "42"),
        (
            "Program",
            "Run",
            0,
            "#include <stdio.h>\nint main() { fputs(\"oh\", stderr); }",
            "erroroh",
        ),
        ("Lex and yacc", "Run", 1, "(9 - 2) * 3\n", "21"),
        ("Regex", "Automata", 0, "(a|b)*a(a|b)(a|b)", "Minimal DFA: 8 states"),
        ("Automaton", "Automata", 0, "state 1 0\n->*p q p\nq p q", "Minimal DFA: 2 states"),
        ("Token spec", "Tokens", 1, "x <> 3", "<>Relation"),
        ("Grammar", "Analyse", 0, "S -> a S b | ε", "{ a, ε }"),
        ("Grammar", "Transform", 0, "L -> L , x | x", "L' -> , x L' | ε"),
        ("Grammar", "Table", 0, "S -> C C\nC -> c C | d", "7 SLR(1) states"),
        ("Grammar", "Parse", 1, "c d d", "accept"),
        ("Scheme", "Translation", 1, "2 * (5 + 6)", "E.val = 22"),
        ("T-diagrams", "Diagrams", 0, "Ada -> P in C\nC -> M in M", "Ada → P in M"),
        ("Labs", "Result", 0, "12345", "12345LongInt Number"),
        ("Check", "Marking", 1, "FIRST(F) = { id }", "( is missing"),
    ];
    both_ways(|browser, _| {
        for (tool, view, editor, typed, part) in cases {
            browser.run(&format!("await tool({tool:?}); await view({view:?})"));
            let shown = |browser: &mut Browser| browser.run("return one('#answer').textContent");
            assert!(!shown(browser).as_str().unwrap().contains(part), "{tool}: {part}");
            retype(browser, editor, typed);
            let after = shown(browser);
            assert!(after.as_str().unwrap().contains(part), "{tool}: {after}");
        }
    });
}

#[test]
fn every_sample_works() {
    both_ways(|browser, _| {
        let broken = browser.run(
            "const broken = [];
            for (const name of texts('#tools button')) {
                await tool(name);
                for (const title of texts('#samples button')) {
                    await sample(title);
                    if (!one('#result section') || one('.problem.error')) broken.push(title);
                }
            }
            return broken;",
        );
        assert_eq!(broken, json!(["C: an error of memory"]));
    });
}

#[test]
fn a_diagnostic_comes_and_goes_and_the_last_good_result_stays() {
    both_ways(|browser, _| {
        let state =
            "return [texts('.problem b'), texts('.layer .error').join(''), isDimmed(), rows()]";
        retype(browser, 0, "int a; /* 😀é */ a = 1;");
        assert_eq!(browser.run(state), json!([[], "", false, ["(0) = 1 a"]]));
        browser.type_text(" a = bee;");
        browser.run("await settled()");
        assert_eq!(browser.run(state), json!([["error at 1:28"], "bee", true, ["(0) = 1 a"]]));

        // The diagnostic puts the caret at its place.
        browser.run("one('.message').click()");
        for _ in 0..3 {
            browser.press(("Delete", 46));
        }
        browser.type_text("2");
        browser.run("await settled()");
        assert_eq!(browser.run(state), json!([[], "", false, ["(0) = 1 a", "(1) = 2 a"]]));
    });
}

#[test]
fn a_trace_steps_by_the_keyboard_and_keeps_its_step_through_an_edit() {
    both_ways(|browser, _| {
        browser.run("one('#tools [aria-selected=true]').focus()");
        for _ in 0..5 {
            browser.press(("ArrowRight", 39));
        }
        browser.run("await settled(); one('#views [aria-selected=true]').focus()");
        browser.press(("End", 35));
        browser.run("await settled(); one('[name=next]').focus()");
        browser.press(("Enter", 13));
        browser.press(("ArrowRight", 39));
        let state = "return [texts('output')[0], texts('dd')[2], texts('.grid [data-tone]')[0]]";
        assert_eq!(browser.run(state), json!(["Step 3 of 14", "reduce T → F", "r4"]));
        retype(browser, 1, "( id )");
        assert_eq!(browser.run(state), json!(["Step 3 of 10", "reduce F → id", "r6"]));

        // A run marks its place in the editor.
        browser.run("await tool('Program'); await view('Steps')");
        retype(browser, 0, "int a = 1;\n\ta = a + 2;");
        let marked =
            browser.run("one('[name=next]').click(); return texts('.layer .current').join('')");
        assert_eq!(marked, "a + 2");
    });
}

#[test]
fn the_scroll_position_survives_an_edit() {
    both_ways(|browser, _| {
        retype(browser, 0, &"a = b + c;\n".repeat(100));
        browser.run("one('#result .frame:has(table)').scrollTop = 900");
        browser.type_text("d = 1;");
        let seen = browser.run(
            "await settled(); return [rows().at(-1), one('#result .frame:has(table)').scrollTop]",
        );
        assert_eq!(seen, json!(["(200) = 1 d", 900]));
    });
}

fn move_mouse(browser: &mut Browser, element: &str) {
    let mut event = browser.run(&format!("return centre({element})"));
    event["type"] = json!("mouseMoved");
    browser.call("Input.dispatchMouseEvent", event);
}

#[test]
fn pointing_links_the_editor_with_the_code_both_ways() {
    both_ways(|browser, _| {
        retype(browser, 0, "/* é */ a = b * 2;\nc = a - 7;");
        browser.run("await until(() => texts('.layer .integer').join() === '2,7')");
        let marked = "return texts('[data-tone]').join(' ')";
        move_mouse(browser, "all('#result tbody tr')[2]");
        assert_eq!(browser.run(marked), "a - 7 t2 = a - 7 (2)-a7t2");
        move_mouse(browser, "one('.layer .integer')");
        assert_eq!(browser.run(marked), "2 t1 = b * 2 (0)*b2t1");

        browser.run("await view('Assembly')");
        move_mouse(browser, "one('.layer .integer')");
        let marked = browser.run(marked).as_str().unwrap().to_string();
        assert!(marked.contains("t1 = b * 2") && marked.contains("MUL R1, R1, #2"), "{marked}");
        assert!(!marked.contains("SUB"), "{marked}");
    });
}

#[test]
fn it_recovers_from_a_program_that_never_ends() {
    both_ways(|browser, _| {
        browser.run("await view('Run')");
        retype(browser, 0, "print 5; while (1) ;");
        let seen = browser.run("return [texts('.printed'), one('.problem').title]");
        assert_eq!(seen, json!([["5\n"], "E0404"]));

        // With no limit on its steps, the button ends it, and so does a newer edit.
        browser.run("one('[name=more]').focus()");
        browser.type_text("--max-steps 1000000000000000");
        let stopped = browser.run(
            "await until(() => !one('#busy').hidden); one('#stop').click();
            return [texts('.problem b'), isDimmed()]",
        );
        assert_eq!(stopped, json!([["note"], true]));
        browser.type_text("0");
        browser.run("await until(() => !one('#busy').hidden)");
        retype(browser, 0, "print 6;");
        assert_eq!(browser.run("return [texts('.printed'), isDimmed()]"), json!([["6\n"], false]));

        // If nobody does anything, the limit on time ends it.
        retype(browser, 0, "while (1) ;");
        let seen = browser.run("return texts('.problem')");
        assert_eq!(seen, json!(["error the work took more than 10 seconds"]));
    });
}
