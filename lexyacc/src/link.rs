//! Puts the C files together, as `gcc lex.yy.c y.tab.c -lfl -ly` does.

use crate::c_text::CText;
use crate::files::{File, Report, base_name, included_names};
use crate::generate;
use crate::parser::Parser;
use crate::scanner::Scanner;
use complab_irgen::internal::compile_and_link;
use complab_irgen::{Compilation, Includes};
use complab_source::{Code, Diagnostic, Diagnostics, Span, excerpt};

/// The files that flex and Bison write.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Product {
    Parser,
    TokenHeader,
    Scanner,
    ScannerHeader,
}

/// The C files of a program.
pub(crate) struct CFiles<'a> {
    pub generated: Vec<CText<'a>>,
    /// For each of those: what it is, and the names that mean it beside the usual ones.
    products: Vec<(Product, Vec<String>)>,
    pub written: Vec<File<'a>>,
    /// How the yacc file writes each `$$` and `$1`.
    pub references: Vec<&'a str>,
    /// Each function that is supplied if no file defines it, with its code.
    library: Vec<(String, String)>,
}

/// Stands in for a `yylex` that is missing, so that there is one error about it and not several.
const NO_SCANNER: &str = "() { return 0; } /* no scanner */";

impl<'a> CFiles<'a> {
    pub fn new(written: Vec<File<'a>>) -> CFiles<'a> {
        let (generated, products, references, library) = Default::default();
        CFiles { generated, products, written, references, library }
    }

    fn add(&mut self, product: Product, names: impl IntoIterator<Item = String>, code: CText<'a>) {
        self.products.push((product, names.into_iter().collect()));
        self.generated.push(code);
    }

    fn supply(&mut self, function: &str, rest: &str) {
        if self.library.iter().all(|(known, _)| known != function) {
            self.library.push((function.into(), format!("int {function}{rest}")));
        }
    }

    pub fn add_parser(&mut self, parser: &Parser<'a>, code: generate::ParserCode<'a>) {
        let (stem, settings) = (base_name(parser.file.stem()), &parser.settings);
        self.references = code.references.iter().map(|&span| parser.file.at(span)).collect();
        self.add(Product::Parser, [], code.code);
        let names = settings.header.clone().into_iter().chain([format!("{stem}.h")]);
        self.add(Product::TokenHeader, names, code.header);

        let prefix = &settings.prefix;
        self.supply("main", &format!("() {{ int {prefix}parse(); return {prefix}parse(); }}"));
        let others = "void *, ".repeat(settings.parameters.len());
        let print = "{\n#include <stdio.h>\nfprintf(stderr, \"%s\\n\", message); return 0; }";
        self.supply(&format!("{prefix}error"), &format!("({others}const char *message) {print}"));
        self.supply(&format!("{prefix}lex"), NO_SCANNER);
    }

    pub fn add_scanner(&mut self, scanner: &Scanner<'a>, code: CText<'a>) {
        let (options, prefix) = (&scanner.lex.options, scanner.prefix());
        let names = options.output.clone().into_iter().chain([format!("lex.{prefix}.c")]);
        self.add(Product::Scanner, names, code);
        self.add(Product::ScannerHeader, options.header.clone(), generate::scanner_header(scanner));

        // The name of `yylex` can come from a macro, which the library does not see through.
        self.library.retain(|(_, code)| !code.ends_with(NO_SCANNER));
        self.supply(
            "main",
            &format!("() {{ int {prefix}lex(); while ({prefix}lex()); return 0; }}"),
        );
        self.supply(&format!("{prefix}wrap"), "() { return 1; }");
    }

    /// The generated file with a usual name such as `y.tab.h`. An old copy on the disk loses to it.
    fn by_usual_name(&self, name: &str) -> Option<usize> {
        let product = usual_product(name)?;
        self.products.iter().position(|(own, _)| *own == product)
    }

    /// The generated file that a file of the user's names so.
    fn by_own_name(&self, name: &str) -> Option<usize> {
        let is_meant = |own: &String| base_name(own) == base_name(name);
        self.products.iter().position(|(_, names)| names.iter().any(is_meant))
    }

    pub fn users_files(&self) -> impl Iterator<Item = File<'a>> {
        self.generated.iter().map(|c| c.origin).chain(self.written.iter().copied())
    }

    /// The name and the text of each file to compile. One that another includes is left out.
    pub fn units(&self) -> Vec<(&str, &str)> {
        let names: Vec<&str> =
            self.users_files().flat_map(|file| included_names(file.text)).collect();
        let mut units = Vec::new();
        for (number, (c, (product, _))) in self.generated.iter().zip(&self.products).enumerate() {
            let is_meant =
                |name: &&str| self.by_usual_name(name).or(self.by_own_name(name)) == Some(number);
            if matches!(product, Product::Parser | Product::Scanner) && !names.iter().any(is_meant)
            {
                units.push((c.origin.name, &c.text[..]));
            }
        }
        for file in &self.written {
            let is_included = names.iter().any(|name| base_name(name) == base_name(file.name));
            if !is_included && !file.name.ends_with(".h") {
                units.push((file.name, file.text));
            }
        }
        // Files that all include one another must start somewhere.
        if units.is_empty() {
            units.push((self.generated[0].origin.name, &self.generated[0].text));
        }
        units
    }

    pub fn compile(
        &self,
        users_includes: Option<&mut dyn Includes>,
        options: complab_irgen::Options,
        diagnostics: &mut Diagnostics,
    ) -> Result<Compilation, Report> {
        let library: Vec<(&str, &str)> =
            self.library.iter().map(|(function, code)| (&function[..], &code[..])).collect();
        let mut includes = WithGenerated { files: self, users: users_includes, missing: None };
        let compilation =
            compile_and_link(&self.units(), &library, &mut includes, options, diagnostics);
        if let Some(name) = includes.missing {
            return Err(self.missing_file(&name));
        }
        if compilation.files().iter().any(|file| file.text.ends_with(NO_SCANNER)) {
            let error = Diagnostic::new(Code::YaccProgram, None, "no file defines `yylex`");
            let parser = self.generated[0].origin;
            let help = format!("give the lex file too, as in `complab run scan.l {}`", parser.name);
            return Err(parser.report(error.help(help)));
        }
        Ok(compilation)
    }

    /// `name` is made from a file that was not given.
    fn missing_file(&self, name: &str) -> Report {
        let kind = if usual_product(name) == Some(Product::Scanner) { "lex" } else { "yacc" };
        let mut error = Diagnostic::new(
            Code::YaccProgram,
            None,
            format!("`{}` is made from a {kind} file, and none was given", excerpt(name)),
        );
        error = error.help("name both files, as in `complab run calc.l calc.y`");
        for file in self.users_files() {
            if let Some(written) = included_names(file.text).find(|written| *written == name) {
                error.span = Some(Span::of(written, file.text));
                return file.report(error);
            }
        }
        self.generated[0].origin.report(error)
    }
}

fn usual_product(name: &str) -> Option<Product> {
    let name = name.to_ascii_lowercase();
    let ends_with = |endings: [&str; 2]| endings.iter().any(|ending| name.ends_with(ending));
    if ends_with([".tab.h", "_tab.h"]) {
        Some(Product::TokenHeader)
    } else if ends_with([".tab.c", "_tab.c"]) {
        Some(Product::Parser)
    } else if ends_with([".yy.c", "lexyy.c"]) {
        Some(Product::Scanner)
    } else {
        name.ends_with(".yy.h").then_some(Product::ScannerHeader)
    }
}

struct WithGenerated<'f, 'a, 'i> {
    files: &'f CFiles<'a>,
    users: Option<&'i mut dyn Includes>,
    /// A file such as `y.tab.h` that was asked for, and that nothing makes.
    missing: Option<String>,
}

impl WithGenerated<'_, '_, '_> {
    /// It is named as if it lay beside its origin, so that its own `#include` lines look there.
    fn generated(&self, number: usize) -> (String, String) {
        let c = &self.files.generated[number];
        (format!("{}.{number}", c.origin.name), c.text.clone())
    }
}

impl Includes for WithGenerated<'_, '_, '_> {
    fn find(&mut self, wanted: &str, from: &str) -> Result<Option<(String, String)>, String> {
        if let Some(number) = self.files.by_usual_name(wanted) {
            return Ok(Some(self.generated(number)));
        }
        let given = self.files.written.iter().find(|file| base_name(file.name) == wanted);
        let found = match (given, &mut self.users) {
            (Some(file), _) => Some((file.name.into(), file.text.into())),
            (None, Some(users)) => users.find(wanted, from)?,
            (None, None) => None,
        };
        // An old product of flex or Bison gives way to the new one.
        let is_users_own = found.as_ref().is_some_and(|(_, text)| !is_product(text));
        if !is_users_own && let Some(number) = self.files.by_own_name(wanted) {
            return Ok(Some(self.generated(number)));
        }
        if found.is_none() && usual_product(wanted).is_some() {
            self.missing.get_or_insert(wanted.into());
        }
        Ok(found)
    }
}

fn is_product(text: &str) -> bool {
    ["made by GNU Bison", "generated by flex"].iter().any(|mark| text.contains(mark))
}
