//! LaTeX's marks.

use complab_source::fold;

/// LaTeX's commands, and what stands for them in plain text.
const COMMANDS: [(&str, &str); 29] = [
    ("epsilon", "ε"),
    ("varepsilon", "ε"),
    ("lambda", "ε"),
    ("emptyset", "∅"),
    ("varnothing", "∅"),
    ("to", "→"),
    ("rightarrow", "→"),
    ("longrightarrow", "→"),
    ("Rightarrow", "⇒"),
    ("Longrightarrow", "⇒"),
    ("implies", "⇒"),
    ("cdot", "·"),
    ("bullet", "·"),
    ("mid", "|"),
    ("vert", "|"),
    ("cup", "∪"),
    ("ast", "*"),
    ("prime", "'"),
    ("lbrace", "{"),
    ("rbrace", "}"),
    ("quad", " "),
    ("qquad", " "),
    ("left", ""),
    ("right", ""),
    ("hline", ""),
    ("toprule", ""),
    ("midrule", ""),
    ("bottomrule", ""),
    ("item", ""),
];

/// These only choose a font for what they enclose.
const FONTS: [&str; 11] = [
    "boxed",
    "text",
    "textbf",
    "textit",
    "texttt",
    "textsc",
    "mathrm",
    "mathbf",
    "mathit",
    "mathtt",
    "operatorname",
];

/// The answer in plain text, if it has LaTeX's marks. With a backslash in the `problem`, they may be
/// its own symbols, and stay.
pub fn without_latex(answer: &str, problem: &str) -> String {
    let is_known = |after: &str| {
        let name = command_name(after);
        name == "begin" || FONTS.contains(&name) || COMMANDS.iter().any(|(own, _)| *own == name)
    };
    let has_command = answer.split('\\').skip(1).any(is_known);
    let has_set_in_math = answer.contains("\\}$") || answer.contains("\\}\\)");
    if problem.contains('\\') || !(has_command || has_set_in_math) {
        return answer.into();
    }
    let is_table = answer.contains("\\begin{tabular") || answer.contains("\\begin{array");
    let is_math = answer.contains("\\$") || answer.lines().any(|line| has_math(line.trim()));
    let mut result = String::new();
    for line in answer.lines() {
        let line = line.trim();
        if !line.starts_with("\\begin{") && !line.starts_with("\\end{") {
            // A dollar with no partner is an end marker.
            let is_paired = line.replace("\\$", "").matches('$').count() % 2 == 0;
            result += &plain_line(&fold(line), is_math && is_paired, is_table);
        }
        result.push('\n');
    }
    result
}

fn command_name(after_backslash: &str) -> &str {
    let end = after_backslash.find(|c: char| !c.is_ascii_alphabetic());
    &after_backslash[..end.unwrap_or(after_backslash.len())]
}

/// Whether the line's dollars enclose formulas. They may also be end markers.
fn has_math(line: &str) -> bool {
    let parts = Vec::from_iter(line.split('$'));
    let is_whole_line = line.starts_with('$') && line.ends_with('$');
    let has_command = parts.iter().skip(1).step_by(2).any(|part| part.contains('\\'));
    parts.len() % 2 == 1 && (is_whole_line || has_command)
}

fn plain_line(mut rest: &str, is_math: bool, is_table: bool) -> String {
    let mut plain = String::new();
    // For each open brace, whether it is only LaTeX's grouping.
    let mut braces = Vec::new();
    let mut opens_group = false;
    while let Some(first) = rest.chars().next() {
        rest = &rest[first.len_utf8()..];
        let is_group = std::mem::take(&mut opens_group);
        match first {
            '\\' if command_name(rest).is_empty() => {
                let Some(sign) = rest.chars().next() else { break };
                rest = &rest[sign.len_utf8()..];
                match sign {
                    '\\' | '(' | ')' | '[' | ']' => {}
                    ',' | ';' | ':' | '!' => plain.push(' '),
                    _ => plain.push(sign),
                }
            }
            '\\' => {
                let name = command_name(rest);
                rest = &rest[name.len()..];
                // What stands under an arrow only names the kind of step.
                if ["underset", "overset", "stackrel"].contains(&name) {
                    rest = rest.split_once('}').map_or(rest, |(_, after)| after);
                    opens_group = true;
                    continue;
                }
                match COMMANDS.iter().find(|(own, _)| *own == name) {
                    Some((_, text)) => plain += text,
                    None if FONTS.contains(&name) => opens_group = true,
                    None => plain += &format!("\\{name}"),
                }
            }
            '^' if rest.trim_start_matches('{').starts_with("\\prime") => opens_group = true,
            '_' if rest.starts_with(|c: char| c == '{' || c.is_ascii_digit()) => opens_group = true,
            '{' => {
                braces.push(is_group);
                plain += if is_group { "" } else { "{" };
            }
            '}' => plain += if braces.pop() == Some(true) { "" } else { "}" },
            '$' if is_math => {}
            '&' if is_table => plain.push('│'),
            '&' => {}
            _ => plain.push(first),
        }
    }
    // A row in a frame may start with an empty cell.
    if is_table && plain.contains('│') { format!("│{plain}│") } else { plain }
}
