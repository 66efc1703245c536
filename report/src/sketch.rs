//! A picture whose maker places each piece, for shapes that no layout of a graph gives.

/// Words, lines and arrows. A place is `[x, y]` in pixels, and y grows downwards.
#[derive(Default)]
pub struct Sketch {
    pub(crate) pieces: Vec<Piece>,
}

pub(crate) enum Piece {
    Words { text: String, centre: [f64; 2], print: Print },
    Lines { corners: Vec<[f64; 2]>, is_dotted: bool },
    Arrow { from: [f64; 2], to: [f64; 2], sag: f64 },
}

/// The size of words.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Print {
    /// As the name of a node.
    Usual,
    /// As its notes.
    Small,
}

impl Sketch {
    /// Adds words around `centre`.
    pub fn words(&mut self, text: &str, centre: [f64; 2], print: Print) {
        self.pieces.push(Piece::Words { text: text.into(), centre, print });
    }

    /// Adds straight lines from each corner to the next.
    pub fn lines(&mut self, corners: &[[f64; 2]], is_dotted: bool) {
        self.pieces.push(Piece::Lines { corners: corners.into(), is_dotted });
    }

    /// Adds an arrow, whose middle hangs by about `sag` under the straight line.
    pub fn arrow(&mut self, from: [f64; 2], to: [f64; 2], sag: f64) {
        self.pieces.push(Piece::Arrow { from, to, sag });
    }
}
