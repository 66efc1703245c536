//! Pictures: which part of a graph or tree is shown, and where each piece of it goes.

mod curves;
pub(crate) mod dot;
mod drawing;
mod figure;
mod layout;
pub(crate) mod mermaid;
mod router;
pub(crate) mod svg;
pub(crate) mod tikz;

pub(crate) use drawing::Drawing;
pub(crate) use figure::{Figure, TooLarge};

use crate::{Block, Document, Error, Graph, Settings, Tree};

enum Picture<'a> {
    Graph(Graph<'a>),
    Tree(Tree<'a>),
}

impl<'a> Picture<'a> {
    fn all_in(block: Block<'a>) -> Vec<Picture<'a>> {
        match block {
            Block::Graph(graph) => vec![Picture::Graph(graph)],
            Block::Trees(trees) => trees.into_iter().map(Picture::Tree).collect(),
            Block::Stepper(stepper) => stepper.panels.into_iter().flat_map(|panel| Self::all_in(panel.block)).collect(),
            _ => Vec::new(),
        }
    }

    fn name(&self) -> &str {
        match self {
            Picture::Graph(graph) => &graph.name,
            Picture::Tree(tree) => &tree.name,
        }
    }
}

/// The one picture that a picture format shows. A document that has none is drawn as a sheet of its text.
pub(crate) fn chosen(mut document: Document, settings: &Settings) -> Result<Figure, Error> {
    let is_picture = |block: &Block| matches!(block, Block::Graph(_) | Block::Trees(_));
    if settings.picture.is_none() && !document.blocks.iter().any(is_picture) {
        let (title, mut text) = (document.title.clone(), Vec::new());
        crate::text::write(document, settings, &mut text)?;
        return Ok(Figure::sheet(&title, &String::from_utf8_lossy(&text), settings)?);
    }
    // A stepper's panels come last, as they often repeat a picture of the document.
    document.blocks.sort_by_key(|block| !is_picture(block));
    let mut pictures: Vec<Picture> = document.blocks.into_iter().flat_map(Picture::all_in).collect();
    let place = match &settings.picture {
        None => pictures.iter().position(|picture| matches!(picture, Picture::Graph(graph) if graph.is_main)),
        Some(name) => {
            Some(pictures.iter().position(|picture| picture.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
                let mut seen = std::collections::HashSet::new();
                let names = pictures.iter().map(Picture::name).filter(|&name| seen.insert(name));
                Error::NoSuchPicture { wanted: name.clone(), names: names.map(String::from).collect() }
            })?)
        }
    };
    let figure = match pictures.swap_remove(place.unwrap_or(0)) {
        Picture::Graph(graph) => Figure::of_graph(graph, settings),
        Picture::Tree(tree) => Figure::of_tree(&tree.name, &tree.nodes.collect::<Vec<_>>(), settings),
    };
    match (figure, &settings.around) {
        (Ok(figure), None) => Ok(figure),
        (Ok(figure), Some(_)) if figure.is_part => Ok(figure),
        (Ok(Figure { name, .. }) | Err(TooLarge::Nodes { name, .. }), Some(node)) => {
            Err(Error::NoSuchNode { picture: name, wanted: node.clone() })
        }
        (figure, _) => Ok(figure?),
    }
}

impl From<TooLarge> for Error {
    fn from(reason: TooLarge) -> Error {
        Error::TooLarge(reason.to_string())
    }
}
