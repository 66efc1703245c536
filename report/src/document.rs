//! The blocks that a document is made of.

use crate::film::Film;
use crate::{Graph, Grid, Table, Tree};
use std::io;
use std::ops::Range;

/// A titled sequence of blocks.
pub struct Document<'a> {
    pub(crate) title: String,
    pub(crate) blocks: Vec<Block<'a>>,
    pub(crate) faults: Vec<Fault>,
}

/// A place in the source that a page marks, with what is wrong there.
pub(crate) struct Fault {
    pub bytes: Range<usize>,
    /// "error", "warning" or "note".
    pub severity: String,
    pub message: String,
}

impl<'a> Document<'a> {
    /// An empty document. Formats for a terminal leave the title out.
    pub fn new(title: impl Into<String>) -> Self {
        Document { title: title.into(), blocks: Vec::new(), faults: Vec::new() }
    }

    /// Marks some bytes of `source` on a page, if that very text is the document's source.
    #[doc(hidden)]
    pub fn mark_fault(&mut self, source: &str, bytes: Range<usize>, severity: &str, message: &str) {
        let is_it =
            |block: &Block| matches!(block, Block::Source(own) if std::ptr::eq(*own, source));
        if self.blocks.iter().any(is_it) {
            self.faults.push(Fault { bytes, severity: severity.into(), message: message.into() });
        }
    }

    /// Adds a block.
    pub fn push(&mut self, block: impl Into<Block<'a>>) -> &mut Self {
        self.blocks.push(block.into());
        self
    }

    /// Starts a section.
    pub fn heading(&mut self, text: impl Into<String>) -> &mut Self {
        self.push(Block::Heading(text.into()))
    }

    /// Starts a section that a script can find by `id`, whatever its heading says.
    #[doc(hidden)]
    pub fn section(&mut self, id: &'static str, heading: impl Into<String>) -> &mut Self {
        self.push(Block::SectionId(id)).push(Block::Heading(heading.into()))
    }

    /// Adds a paragraph.
    pub fn paragraph(&mut self, text: impl Into<String>) -> &mut Self {
        self.push(Block::Paragraph(text.into()))
    }

    /// Adds a paragraph that says yes or no. A page shows which by its look.
    #[doc(hidden)]
    pub fn verdict(&mut self, holds: bool, text: impl Into<String>) -> &mut Self {
        self.push(Block::Verdict(holds, text.into()))
    }

    /// Adds a block that a page leaves out, as it has the same beside some steps.
    #[doc(hidden)]
    pub fn on_paper_only(&mut self, block: impl Into<Block<'a>>) -> &mut Self {
        self.push(Block::OnPaper(Box::new(block.into())))
    }

    /// Adds a picture, and then the blocks of `fill`. A page sets those beside the picture.
    #[doc(hidden)]
    pub fn beside(&mut self, picture: impl Into<Block<'a>>, fill: impl FnOnce(&mut Self)) {
        self.push(Block::Columns(Border::Left)).push(picture).push(Block::Columns(Border::Middle));
        fill(self);
        self.push(Block::Columns(Border::Right));
    }

    /// Gives the document another title, and puts `opening` before its blocks.
    pub fn framed(self, title: impl Into<String>, opening: Document<'a>) -> Self {
        Document {
            title: title.into(),
            blocks: opening.blocks.into_iter().chain(self.blocks).collect(),
            faults: self.faults,
        }
    }

    /// The title.
    #[doc(hidden)]
    pub fn title(&self) -> &str {
        &self.title
    }

    /// Each section as it is on paper: its id, its heading and its blocks. What stands before the
    /// first heading has neither.
    #[doc(hidden)]
    pub fn into_sections(self) -> Vec<(&'static str, String, Vec<Block<'a>>)> {
        let (mut sections, mut id) = (vec![("", String::new(), Vec::new())], "");
        for block in self.blocks {
            match (block, sections.last_mut()) {
                (Block::SectionId(next), _) => id = next,
                (Block::Heading(text), _) => sections.push((id, text, Vec::new())),
                (block, Some((_, _, blocks))) => blocks.extend(block.on_paper()),
                _ => {}
            }
        }
        sections
    }

    /// The blocks of a format that shows the title and the pictures.
    pub(crate) fn shown(self) -> impl Iterator<Item = Block<'a>> {
        self.blocks.into_iter().filter(move |block| match block {
            Block::Heading(text) => *text != self.title,
            Block::Graph(graph) => !graph.on_request,
            _ => true,
        })
    }

    /// The blocks of such a format, if it cannot step.
    pub(crate) fn on_paper(self) -> impl Iterator<Item = Block<'a>> {
        self.shown().filter_map(Block::on_paper)
    }

    /// Adds all the blocks of `other`.
    pub fn append(&mut self, other: Document<'a>) -> &mut Self {
        self.blocks.extend(other.blocks);
        self
    }

    /// The film of this name, beside the steps of a stepper.
    pub(crate) fn film(&self, name: Option<&str>) -> Option<&Film> {
        for block in &self.blocks {
            let Block::Stepper(stepper) = block else { continue };
            for panel in &stepper.panels {
                if let Block::Film(film) = &panel.block
                    && Some(film.name.as_str()) == name
                {
                    return Some(film);
                }
            }
        }
        None
    }
}

/// A part of a document.
#[non_exhaustive]
pub enum Block<'a> {
    /// The title of a section.
    Heading(String),
    /// Running text.
    Paragraph(String),
    /// Rows under column heads.
    Table(Table<'a>),
    /// A table that is mostly empty and may be very wide.
    Grid(Grid<'a>),
    /// Lines in a fixed-width font.
    Listing(Listing<'a>),
    /// One tree, or several side by side.
    Trees(Vec<Tree<'a>>),
    /// A picture, which text leaves out.
    Graph(Graph<'a>),
    /// The user's own file, which text leaves out. Rows and tree nodes link to it by byte ranges.
    Source(&'a str),
    /// A table of steps that a page can step through.
    Stepper(Stepper<'a>),
    /// The id of the section that the next block starts.
    #[doc(hidden)]
    SectionId(&'static str),
    /// A paragraph that says yes or no.
    #[doc(hidden)]
    Verdict(bool, String),
    /// For a panel: a picture for each step.
    #[doc(hidden)]
    Film(Film),
    /// For a panel: text that grows. Each piece comes with the step that adds it.
    #[doc(hidden)]
    Growing(Vec<(usize, String)>),
    /// What only a format that cannot step shows.
    #[doc(hidden)]
    OnPaper(Box<Block<'a>>),
    /// A border of two columns on a page.
    #[doc(hidden)]
    Columns(Border),
}

#[doc(hidden)]
pub enum Border {
    Left,
    Middle,
    Right,
}

macro_rules! into_block {
    ($($kind:ident),*) => {$(
        impl<'a> From<$kind<'a>> for Block<'a> {
            fn from(block: $kind<'a>) -> Self {
                Block::$kind(block)
            }
        }
    )*};
}
into_block!(Table, Grid, Listing, Graph, Stepper);

impl<'a> From<Tree<'a>> for Block<'a> {
    fn from(tree: Tree<'a>) -> Self {
        Block::Trees(vec![tree])
    }
}

type WriteLines<'a> = Box<dyn FnOnce(&mut dyn io::Write) -> io::Result<()> + 'a>;

/// Lines in a fixed-width font.
pub struct Listing<'a> {
    pub(crate) write: WriteLines<'a>,
    /// For each line, the bytes of the source that it comes from.
    pub(crate) sources: Option<Box<dyn FnOnce() -> Vec<Range<u32>> + 'a>>,
}

impl<'a> Listing<'a> {
    /// A listing that writes itself as UTF-8, each line ending in `\n`. Plain text passes it
    /// through untouched.
    pub fn written_by(write: impl FnOnce(&mut dyn io::Write) -> io::Result<()> + 'a) -> Self {
        Listing { write: Box::new(write), sources: None }
    }

    /// Links each line to a range of the source's bytes. Only a page calls `sources`.
    #[doc(hidden)]
    pub fn linked(self, sources: impl FnOnce() -> Vec<Range<u32>> + 'a) -> Self {
        Listing { sources: Some(Box::new(sources)), ..self }
    }

    pub(crate) fn into_text(self) -> io::Result<String> {
        let mut bytes = Vec::new();
        (self.write)(&mut bytes)?;
        String::from_utf8(bytes).map_err(io::Error::other)
    }

    /// A listing of these lines.
    pub fn new(lines: impl IntoIterator<Item = String> + 'a) -> Self {
        Listing::written_by(|out| {
            for line in lines {
                writeln!(out, "{line}")?;
            }
            Ok(())
        })
    }
}

/// A table or picture beside the steps of a [`Stepper`].
pub struct Panel<'a> {
    pub(crate) title: String,
    pub(crate) block: Block<'a>,
}

impl<'a> Panel<'a> {
    /// A panel that only a page shows.
    pub fn beside(title: impl Into<String>, block: impl Into<Block<'a>>) -> Self {
        Panel { title: title.into(), block: block.into() }
    }
}

/// A table whose rows are steps, with what they point at.
pub struct Stepper<'a> {
    pub(crate) steps: Table<'a>,
    pub(crate) tape: Vec<String>,
    pub(crate) panels: Vec<Panel<'a>>,
    /// Whether formats that cannot step leave the steps out.
    pub(crate) page_only: bool,
    /// What the larger steps are called that end at the rows which are stops.
    pub(crate) stride: Option<String>,
}

impl<'a> Stepper<'a> {
    /// `tape` is the input that the steps move along, if there is one.
    pub fn new(steps: Table<'a>, tape: Vec<String>, panels: Vec<Panel<'a>>) -> Self {
        Stepper { steps, tape, panels, page_only: false, stride: None }
    }

    /// Adds buttons that go from one [stop](crate::Row::stop) to the next. `unit` names such a
    /// move, as in "Next line".
    #[doc(hidden)]
    pub fn striding_by(self, unit: &str) -> Self {
        Stepper { stride: Some(unit.into()), ..self }
    }

    /// Leaves the steps out of formats that cannot step, unless they are `wanted` there too.
    pub fn elsewhere(self, wanted: bool) -> Self {
        Stepper { page_only: !wanted, ..self }
    }
}

impl<'a> Block<'a> {
    /// What stands for the block in a format that cannot step.
    pub(crate) fn on_paper(self) -> Option<Block<'a>> {
        match self {
            Block::Stepper(stepper) => (!stepper.page_only).then_some(Block::Table(stepper.steps)),
            Block::OnPaper(block) => Some(*block),
            Block::Verdict(_, text) => Some(Block::Paragraph(text)),
            Block::SectionId(_) | Block::Film(_) | Block::Growing(_) | Block::Columns(_) => None,
            other => Some(other),
        }
    }
}
