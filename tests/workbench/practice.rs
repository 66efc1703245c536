//! The tool Practice.

use crate::browser::Browser;
use crate::support::complab;
use crate::{both_ways, retype};
use serde_json::{Value, json};

/// The problem on the page, with its answer, from the command line that the page shows.
fn solved(browser: &mut Browser) -> Value {
    let line = browser.run("return command()");
    let words = line.as_str().unwrap().split(' ').skip(1).chain(["--solution", "--format", "json"]);
    complab(&Vec::from_iter(words), "").json()
}

fn fill_grid(browser: &mut Browser, answer: &str) {
    browser.run(&format!(
        "for (const [row, line] of {}.trim().split('\\n').slice(2).entries()) {{
            const fields = all('input', all('.cells tbody tr')[row]);
            for (const [column, cell] of line.split('|').slice(-1 - fields.length, -1).entries()) {{
                fields[column].value = cell.trim();
                fields[column].dispatchEvent(new Event('input', {{ bubbles: true }}));
            }}
        }}",
        json!(answer)
    ));
}

const CHECK: &str = "await clickOn('#result button', 'Check'); return texts('.verdict')[0]";

#[test]
fn every_kind_can_be_solved_and_is_counted() {
    both_ways(|browser, _| {
        let kinds = browser.run(
            "await tool('Practice'); return all('[name=kind] option').map(({ value }) => value)",
        );
        for kind in kinds.as_array().unwrap() {
            browser.run(&format!("await setOption('kind', {kind})"));
            let problem = solved(browser);
            let answer = problem["answer"].as_str().unwrap();
            if problem["grid"].is_null() {
                retype(browser, 0, answer);
            } else {
                fill_grid(browser, answer);
            }
            assert_eq!(browser.run(CHECK), "Correct.", "{problem}");
        }
        browser.reload();
        assert_eq!(browser.run("await settled(); return all('#progress tr').length"), 15);
    });
}

#[test]
fn a_mistake_shows_in_its_cell_and_the_work_outlives_a_reload() {
    both_ways(|browser, _| {
        browser.run("await tool('Practice'); await sample('An SLR table'); one('[aria-label=\"ACTION[1, $]\"]').focus()");
        let problem = solved(browser);
        fill_grid(browser, &problem["answer"].as_str().unwrap().replace("acc", ""));
        browser.type_text("r2");
        assert!(browser.run(CHECK).as_str().unwrap().starts_with("1 mistake."));
        let marked = "return all('.cells [aria-invalid]').map((field) => [field.ariaLabel, field.value, field.nextSibling.textContent])";
        assert_eq!(browser.run(marked), json!([["ACTION[1, $]", "r2", "→ acc"]]));

        browser
            .run("for (const _ of [1, 2]) await clickOn('#result button', 'Show the next step')");
        browser.reload();
        let kept = "await settled(); return [one('[aria-label=\"ACTION[1, $]\"]').value, texts('.solution li')]";
        let steps = &problem["steps"].as_array().unwrap()[..2];
        assert_eq!(browser.run(kept), json!(["r2", steps]));

        // Going on leaves the answer where it was.
        let again = "await clickOn('#result button', 'Another problem');
            const filled = all('.cells td input').filter(({ value }) => value).length;
            await clickOn('#result button', 'Choose a seed'); await answerWith('1'); await settled();
            return [filled, one('[aria-label=\"ACTION[1, $]\"]').value]";
        assert_eq!(browser.run(again), json!([0, "r2"]));
    });
}

#[test]
fn a_link_gives_each_student_another_problem_of_one_kind_and_level() {
    both_ways(|browser, _| {
        let link = browser.run(
            "await tool('Practice'); await setOption('kind', 'lalr'); await setOption('level', '2');
            let link;
            navigator.clipboard.write = async ([item]) => (link = await (await item.getType('text/plain')).text());
            await clickOn('#result button', 'Copy a link for a class');
            await until(() => link);
            return link",
        );
        let mut seeds = Vec::new();
        for _ in 0..2 {
            browser.leave();
            browser.open(link.as_str().unwrap());
            browser.run("await until(() => one('.cells'))");
            let problem = solved(browser);
            assert_eq!(json!([problem["kind"], problem["level"]]), json!(["lalr", 2]));
            seeds.push(problem["seed"].clone());
        }
        assert_ne!(seeds[0], seeds[1]);
    });
}
