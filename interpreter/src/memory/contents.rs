//! The bytes of a block, and for each whether it has a value.

/// A node of a list or a tree is this small. Its bytes lie in the block itself, so following a
/// pointer waits for memory once and not twice.
const SMALL: usize = 40;

/// `known` is 1 for each byte that has a value.
pub(super) enum Contents {
    Small {
        size: u8,
        bytes: [u8; SMALL],
        known: [u8; SMALL],
    },
    /// Here `known` is empty if all the bytes have one.
    Large {
        bytes: Vec<u8>,
        known: Vec<u8>,
    },
}

impl Contents {
    pub const EMPTY: Contents = Contents::Small { size: 0, bytes: [0; SMALL], known: [0; SMALL] };

    /// So many zeros.
    #[inline]
    pub fn new(size: usize, are_known: bool) -> Contents {
        if size <= SMALL {
            let known = [u8::from(are_known); SMALL];
            return Contents::Small { size: size as u8, bytes: [0; SMALL], known };
        }
        // The system gives zeros for nothing, until they are touched.
        Contents::Large { bytes: vec![0; size], known: vec![0; if are_known { 0 } else { size }] }
    }

    /// The bytes, and `known`.
    #[inline(always)]
    pub fn parts(&self) -> (&[u8], &[u8]) {
        match self {
            Contents::Small { size, bytes, known } => (&bytes[..usize::from(*size)], known),
            Contents::Large { bytes, known } => (bytes, known),
        }
    }

    #[inline(always)]
    pub fn parts_mut(&mut self) -> (&mut [u8], &mut [u8]) {
        match self {
            Contents::Small { size, bytes, known } => (&mut bytes[..usize::from(*size)], known),
            Contents::Large { bytes, known } => (bytes, known),
        }
    }

    /// The [cost](Self::cost) of what [`new`](Self::new) gives.
    pub fn cost_of(size: usize, are_known: bool) -> usize {
        match size {
            ..=SMALL => 0,
            _ if are_known => size,
            _ => size.saturating_mul(2),
        }
    }

    /// The memory that it takes outside its block.
    pub fn cost(&self) -> usize {
        match self {
            Contents::Small { .. } => 0,
            Contents::Large { bytes, known } => bytes.len() + known.len(),
        }
    }

    /// Gives each byte its own place in `known`.
    pub fn track_each_byte(&mut self) {
        if let Contents::Large { bytes, known } = self {
            known.resize(bytes.len(), 1);
        }
    }

    /// These bytes and then `more`, cut or lengthened to `size`. A new byte has no value.
    pub fn resized(self, more: &[u8], size: usize) -> Contents {
        let (mut bytes, mut known) = match self {
            Contents::Small { size, bytes, known } => {
                (bytes[..size.into()].to_vec(), known[..size.into()].to_vec())
            }
            Contents::Large { bytes, known } => (bytes, known),
        };
        bytes.extend(more);
        known.resize(bytes.len(), 1);
        for part in [&mut bytes, &mut known] {
            part.reserve_exact(size.saturating_sub(part.len()));
            part.resize(size, 0);
            part.shrink_to_fit();
        }
        Contents::Large { bytes, known }
    }
}
