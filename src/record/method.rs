//! What each section of the working does, as a step of the method.

/// The steps for the section with this id and heading. Sections that only show a result have none.
pub(super) fn steps(id: &str, heading: &str) -> &'static [&'static str] {
    let is = |start: &str| heading.starts_with(start);
    match id {
        "nfa" if heading.contains("Thompson") => {
            &["Build an NFA from the regular expression, by Thompson's construction."]
        }
        "followpos" => {
            &["Compute nullable, firstpos and lastpos on the syntax tree, and followpos from them."]
        }
        "dfa" => &[
            "Build the DFA. Each of its states is a set of states or positions, and each new set is marked in turn.",
        ],
        "minimal" => {
            &["Find the groups of states that no input tells apart, and merge each group."]
        }
        "removals" | "to-regex" => {
            &["Remove the states one by one, and label the edges with regular expressions."]
        }
        "words" => &["Run the DFA on each word, and see in which state it ends."],
        "tokens" | "lexical" => {
            &["Scan the text from the left, and take the longest match each time."]
        }
        "transform-step" | "transformed" => &[
            "Rewrite the productions one nonterminal at a time, so that the language stays the same.",
        ],
        "sets" | "set-rounds" => {
            &["Compute FIRST and FOLLOW: apply their rules until no set grows."]
        }
        "leading" => &["Compute LEADING and TRAILING for each nonterminal."],
        "items" => &[
            "Augment the grammar with a new start symbol.",
            "Construct the sets of items, by CLOSURE and GOTO.",
        ],
        "table" if is("LL(1)") => &[
            "Enter each production A → α in row A, under FIRST(α). If α can derive ε, enter it under FOLLOW(A) too.",
        ],
        "table" if is("Precedence") => &["Enter the relations ⋖, ≐ and ⋗ between the terminals."],
        "table" if is("LR(0)") => &[
            "Enter a shift or a goto for each transition, and a reduction under every terminal for each complete item.",
        ],
        "table" if is("SLR") => &[
            "Enter a shift or a goto for each transition, and for each complete item a reduction under FOLLOW of its head.",
        ],
        "table" if is("LALR") => &[
            "Merge the sets that have the same core. Enter a shift or a goto for each transition, and for each complete item a reduction under its lookaheads.",
        ],
        "table" => &[
            "Enter a shift or a goto for each transition, and for each complete item a reduction under its lookaheads.",
        ],
        "functions" => &["Find the precedence functions, from the longest paths in their graph."],
        "conflicts" => &["Look for cells with more than one entry."],
        "parse" if is("LL(1)") => &[
            "Start with the start symbol on the stack. Match a terminal on top with the input, and expand a nonterminal by the table, until both reach $.",
        ],
        "parse" if heading.contains("LR(") || is("Shift") || is("Operator") => &[
            "Shift the input onto the stack, and reduce each handle that comes on top, until the parser accepts or finds an error.",
        ],
        "parse" if is("CYK") => &[
            "Fill the triangle, from the shortest pieces of the input to the whole, with the nonterminals that derive each piece.",
        ],
        "parse" if is("Earley") => &[
            "For each place in the input, build the set of items: predict, scan and complete until it stops growing.",
        ],
        "parse" => &[
            "Expand the leftmost nonterminal by each of its productions in turn, and go back when a terminal does not match.",
        ],
        "phrases" => &["Find the phrases: each is what one node of the parse tree derives."],
        "classes" => &["Build each kind of parsing table, and see which have no conflict."],
        "ambiguity" => &["Search for a sentence with two parse trees."],
        "results" => &["Run each line of the input through the parser, and note the result."],
        "trees" | "leftmost" | "rightmost" => {
            &["Draw the parse tree, and read the derivations off it."]
        }
        "annotated-tree" | "actions" | "attributes" => {
            &["Parse the input, and evaluate the rules over its parse tree."]
        }
        _ => steps_of_a_compiler(id),
    }
}

fn steps_of_a_compiler(id: &str) -> &'static [&'static str] {
    match id {
        "ast" | "syntax" | "parse-tree" | "trace" => {
            &["Parse the tokens, and build the syntax tree."]
        }
        "symbols" | "semantic" => &["Enter each name in the symbol table, and check the types."],
        "postfix" | "prefix" | "tac" | "quads" | "triples" | "indirect-triples" | "backpatch" => {
            &["Walk the syntax tree, and write the intermediate code."]
        }
        "blocks" | "dag" => &["Find the leaders, and split the code into basic blocks."],
        "reaching" | "live" | "available" | "dominators" => &[
            "Solve the data-flow equations on the flow graph, round by round, until nothing changes.",
        ],
        "pass" => &["Apply the optimiser's passes until the code stops changing."],
        "asm" | "target" | "allocation" => {
            &["Choose registers and instructions for each line of the intermediate code."]
        }
        "diagrams" => &["Draw each compiler as a T, and fit it onto the one that compiles it."],
        "marking" => &["Work out the right answer, and compare each part."],
        _ => &[],
    }
}
