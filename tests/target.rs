//! Target code on the command line.

mod support;

use serde_json::json;
use support::complab;

#[test]
fn every_phase_of_figure_1_7() {
    let arguments = ["compile", "samples/programs/position.txt", "--emit=phases", "--format=json"];
    let phases = &complab(&arguments, "").json()["phases"];
    assert_eq!(
        phases["tokens"],
        json!(["<id,1>", "<=>", "<id,2>", "<+>", "<id,3>", "<*>", "<60>"])
    );
    let code = ["t1 = inttofloat(60)", "t2 = id3 * t1", "t3 = id2 + t2", "id1 = t3"];
    assert_eq!(phases["code"], json!(code));
    assert_eq!(phases["optimised"], json!(["t1 = id3 * 60.0", "id1 = id2 + t1"]));
    assert_eq!(phases["asm"][1], "MULF R1, R1, #60.0");
}

#[test]
fn the_address_descriptors_of_figure_8_16() {
    let block = "t = a - b\nu = a - c\nv = t + u\na = d\nd = v + u\n";
    let words =
        ["compile", "-", "--emit=asm", "--steps", "--live-out=a,b,c,d", "--format=markdown"];
    let text = complab(&words, block).ok();
    let mut rows = Vec::new();
    for line in text.lines().filter(|line| line.starts_with('|') && !line.contains("--")).take(7) {
        let cells = Vec::from_iter(line.split('|').map(str::trim));
        rows.push(cells[6..13].join("|"));
    }
    let expected = [
        "a|b|c|d|t|u|v",
        "a, R1|b|c|d|R2||",
        "a|b|c, R3|d|R2|R1|",
        "a|b|c|d|R2|R1|R3",
        "R2|b|c|d, R2||R1|R3",
        "R2|b|c|R1|||R3",
        "a, R2|b|c|d, R1|||R3",
    ];
    assert_eq!(rows, expected);
}

#[test]
fn the_samples_print_the_same_in_the_simulator() {
    let wide = &["load-store", "source-first", "destination-first"][..];
    for (name, targets) in [
        ("sort.c", wide),
        ("matrix.c", wide),
        ("nested.pas", wide),
        ("primes.pas", &["load-store", "8086"]),
        ("factorial.c", &["source-first", "8086"]),
        ("squares.tiny", &["8086"]),
        ("gcd.pl0", &["8086", "p-code"]),
    ] {
        let path = &format!("samples/programs/{name}");
        let expected = complab(&["run", path], "5").ok();
        for target in targets {
            assert_eq!(complab(&["run", path, "--target", target], "5").ok(), expected, "{name}");
        }
    }
}

#[test]
fn an_error_of_the_run_points_at_the_source_and_quotes_the_instruction() {
    let arguments = ["run", "-", "--target=load-store", "--format=json"];
    let finished = complab(&arguments, "int a = 1, b = 0;\nprint 2;\nprint a / b;");
    let (answer, code) = (finished.json(), finished.code);
    let error = answer["diagnostics"].as_array().unwrap().last().unwrap();
    assert_eq!((code, &answer["output"], &error["line"]), (Some(1), &json!("2\n"), &json!(3)));
    assert!(error["message"].as_str().unwrap().contains("at `DIV R"), "{error}");
}

#[test]
fn the_simulator_has_the_usual_limits() {
    for target in ["load-store", "8086"] {
        for program in ["while (1) ;", "int f(int n) { return f(n) + 1; } print f(1);"] {
            let finished =
                complab(&["run", "-", "--max-steps=100000", "--target", target], program);
            assert!(finished.err.contains("error[E0404]"), "{}", finished.err);
        }
    }
}

#[test]
fn the_8086_says_when_a_number_wraps_around() {
    let finished = complab(&["run", "-", "--target=8086"], "int a = 300; print a * a;");
    assert!(finished.err.contains("needs more than 16 bits"), "{}", finished.err);
    assert_eq!(finished.ok(), format!("{}\n", 90_000 % 65_536));
}

#[test]
fn a_user_s_name_or_string_is_no_part_of_an_instruction() {
    let program = r#"int R1 = 4, AX = 5, SP = 6, mov = 7; printf("%d ';, //\nHALT %d\n", R1 * AX, SP + mov);"#;
    for target in ["load-store", "source-first", "8086"] {
        assert_eq!(
            complab(&["run", "-", "--target", target], program).ok(),
            "20 ';, //\nHALT 13\n"
        );
    }
}

#[test]
fn the_frame_that_is_drawn_is_the_one_that_the_code_uses() {
    let source = "int f(char c, int n) { int v[3]; v[1] = n; return c + v[1]; } int main() { return f(1, 2); }";
    for (target, store) in
        [("mips", "sw $a1, @($fp)"), ("riscv", "sw a1, @(fp)"), ("x86-64", "movl %esi, @(%rbp)")]
    {
        let answer = complab(
            &["compile", "-", "--emit=asm,frames", "--target", target, "--format=json"],
            source,
        )
        .json();
        let fields = answer["frames"][0]["fields"].as_array().unwrap();
        let n = fields.iter().find(|field| field["name"] == "n").unwrap();
        let lines = answer["asm"].as_array().unwrap();
        assert!(lines.contains(&json!(store.replace('@', &n["offset"].to_string()))), "{answer}");
        assert!(lines.iter().all(|line| !line.as_str().unwrap().contains('#')));
    }
}

#[test]
fn very_long_assembly_is_the_same_when_it_is_written_as_it_is_made() {
    let functions: String =
        (0..9000).map(|n| format!("int f{n}(int a) {{ return a * {n} + g; }}\n")).collect();
    let source = format!("int g = 7;\n{functions}int main() {{ return f1(2); }}");
    let arguments = ["compile", "-", "--target=riscv"];
    let text = complab(&arguments, &source).ok();
    let mut written = Vec::from_iter(
        text.lines().map(str::trim).filter(|it| !it.is_empty() && !it.starts_with('#')),
    );
    assert_eq!(written[0], ".text", "the data of a long file comes last");

    let answer = complab(&[&arguments[..], &["--format=json"]].concat(), &source).json();
    let mut kept =
        Vec::from_iter(answer["asm"].as_array().unwrap().iter().map(|line| line.as_str().unwrap()));
    written.sort_unstable();
    kept.sort_unstable();
    assert!(written == kept);
}

#[test]
fn run_says_how_to_run_the_code_of_a_real_machine() {
    let finished = complab(&["run", "samples/programs/gcd.pl0", "--target=mips"], "");
    assert_eq!(finished.code, Some(2));
    assert!(finished.err.contains("`spim -file prog.s`"), "{}", finished.err);
}
