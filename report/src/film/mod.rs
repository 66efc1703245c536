//! A picture that changes from step to step: two columns of cards, with arrows between them.
//!
//! ```text
//!      ┌─────────────┐
//!   ┌─►│ title       │      ┌───────────┐
//!   │  │ name │  ●───┼─────►│ title     │
//!   │  ├─────────────┤      │ name │ 3  │
//!   │  │ title       │      └───────────┘
//!   └──┼─● link      │
//!      └─────────────┘
//! ```

mod arrows;
mod layout;
pub(crate) mod svg;

/// One scene for each step of a [`Stepper`](crate::Stepper).
pub struct Film {
    /// It picks the last scene among a document's pictures.
    pub name: String,
    /// What stands above each column.
    pub heads: [String; 2],
    /// The cards of each scene. Those of one column are drawn in their order, from the top.
    pub scenes: Vec<Vec<Card>>,
}

/// A box with a title and rows.
pub struct Card {
    /// Its first line.
    pub title: String,
    /// 0 for the left, and 1 for the right.
    pub column: usize,
    /// How it is drawn.
    pub look: Look,
    /// Whether it stands out as wrong.
    pub is_wrong: bool,
    /// Its other lines.
    pub rows: Vec<CardRow>,
}

/// How a [`Card`] is drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Look {
    /// With a thin outline.
    Plain,
    /// With a strong one.
    Current,
    /// With a dashed one.
    Faded,
    /// As words alone.
    Note,
}

/// A name, and the cells beside it.
pub struct CardRow {
    /// It stands to the left.
    pub name: String,
    /// Several cells must have captions.
    pub cells: Vec<CardCell>,
}

/// A box in a row.
pub struct CardCell {
    /// With an arrow, a dot stands in its place.
    pub text: String,
    /// Small print under it.
    pub caption: Option<String>,
    /// How it stands out.
    pub accent: Option<Accent>,
    /// The arrow that starts in it.
    pub arrow: Option<Arrow>,
}

/// How a cell stands out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Accent {
    /// What the step makes.
    Main,
    /// What it uses.
    Second,
    /// What makes it fail.
    Wrong,
}

/// An arrow from a cell.
#[derive(Clone, Copy)]
pub struct Arrow {
    /// The card that it goes to, by its place in the scene.
    pub card: usize,
    /// The row and the cell in that, unless it means the whole card.
    pub cell: Option<(usize, usize)>,
    /// How it is drawn.
    pub kind: ArrowKind,
}

/// How an [`Arrow`] is drawn. Links go between the cards of the left column, along its outer side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ArrowKind {
    /// A plain arrow.
    Pointer,
    /// A faint, dashed link.
    WeakLink,
    /// A coloured link.
    StrongLink,
}

impl CardRow {
    /// Whether its cells stand side by side, with captions.
    fn is_strip(&self) -> bool {
        self.cells.first().is_some_and(|cell| cell.caption.is_some())
    }

    fn is_link(&self) -> bool {
        let arrow = self.cells.first().and_then(|cell| cell.arrow);
        arrow.is_some_and(|arrow| arrow.kind != ArrowKind::Pointer)
    }
}
