//! The arguments of `language`, and the value of `--lang`.

use super::Inputs;
use clap::Args;
use complab::command::{Command, Language, LanguageFiles, ShowLanguage, WhichLanguage};
use complab::{Code, Diagnostic};
use std::path::{Path, PathBuf};

const BUILT_IN: [Language; 5] =
    [Language::C, Language::Pascal, Language::Pl0, Language::Tiny, Language::Tac];

#[derive(Args)]
pub struct Show {
    /// c, pascal, pl0, tiny, or the folder of your own language [default: list them]
    name: Option<PathBuf>,
    /// Write the language's files to a new folder, to change them
    #[arg(long, value_name = "FOLDER", requires = "name")]
    pub export: Option<PathBuf>,
}

impl Show {
    pub fn into_command(self, inputs: &mut dyn Inputs) -> Result<Command, Diagnostic> {
        let Some(name) = self.name else { return Ok(Command::ListLanguages) };
        let mut show = ShowLanguage::new(find(&name, inputs)?);
        show.export = self.export.map(|folder| folder.display().to_string());
        Ok(show.into())
    }
}

/// The language with this name, or in this folder. A folder called `tiny` is written `tiny/`.
pub fn find(name: &Path, inputs: &mut dyn Inputs) -> Result<WhichLanguage, Diagnostic> {
    let word = name.to_string_lossy().to_lowercase().replace("pl/0", "pl0");
    if let Some(language) = BUILT_IN.into_iter().find(|language| language.word() == word) {
        return Ok(WhichLanguage::BuiltIn(language));
    }
    let Some(paths) = inputs.folder(name)? else {
        let message = format!("`{}` is not a language or a folder", name.display());
        return Err(Diagnostic::new(Code::Usage, None, message)
            .help("the languages are c, pascal, pl0, tiny and tac"));
    };
    let mut read = |extension| inputs.file(&only_file(name, &paths, extension)?);
    Ok(WhichLanguage::Own(LanguageFiles::new(read("tokens")?, read("grammar")?, read("rules")?)))
}

/// The one file in `folder` that has this extension.
fn only_file(folder: &Path, paths: &[PathBuf], extension: &str) -> Result<PathBuf, Diagnostic> {
    let mut found = Vec::new();
    for path in paths {
        // Editors and macOS leave hidden copies beside a file.
        let is_hidden = path.file_name().unwrap_or_default().to_string_lossy().starts_with('.');
        if !is_hidden && path.extension().is_some_and(|own| own == extension) {
            found.push(path.clone());
        }
    }
    if found.len() == 1 {
        return Ok(found.remove(0));
    }
    let count = if found.is_empty() { "no" } else { "more than one" };
    let message = format!("`{}` has {count} `.{extension}` file", folder.display());
    let help = "a language has one `.tokens`, one `.grammar` and one `.rules` file; \
        `complab language tiny --export FOLDER` writes three to start from";
    Err(Diagnostic::new(Code::Usage, None, message).help(help))
}
