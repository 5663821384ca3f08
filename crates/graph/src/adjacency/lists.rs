//! Compressed sparse rows, cut into pages that versions share.
//!
//! A change edits one page in place, after copying it if an older version still reads it. So there is no
//! delta to merge while searching, and nothing to compact.

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use crate::Vertex;

const PAGE: usize = 1024;

static EMPTY: LazyLock<Arc<Page>> =
    LazyLock::new(|| Arc::new(Page { neighbours: Vec::new(), edges: Vec::new(), starts: [0; PAGE + 1] }));

/// An edge between slots: near end, far end, edge.
pub(super) type Triple = (u32, u32, u32);

/// For each vertex, its neighbours on one side with the edges to them, sorted by both.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lists {
    pages: Vec<Arc<Page>>,
    bytes: usize,
}

#[derive(Clone, Debug)]
struct Page {
    neighbours: Vec<Vertex>,
    edges: Vec<u32>,
    starts: [u32; PAGE + 1],
}

impl Page {
    #[inline]
    fn range(&self, vertex: Vertex) -> Range<usize> {
        let index = vertex as usize % PAGE;
        self.starts[index] as usize..self.starts[index + 1] as usize
    }

    /// Where the edge is, or else where it belongs.
    fn find(&self, (near, far, edge): Triple) -> Result<usize, usize> {
        let range = self.range(near);
        let neighbours = &self.neighbours[range.clone()];
        let first = range.start + neighbours.partition_point(|&other| other < far);
        let end = range.start + neighbours.partition_point(|&other| other <= far);
        self.edges[first..end].binary_search(&edge).map(|at| first + at).map_err(|at| first + at)
    }

    fn bytes(&self) -> usize {
        match self.edges.capacity() {
            0 => 0,
            capacity => size_of::<Page>() + capacity * 2 * size_of::<u32>(),
        }
    }
}

impl Lists {
    /// Each vertex's triples must come in sorted order, though those of different vertices may interleave.
    pub(super) fn new(vertex_count: usize, triples: impl Iterator<Item = Triple> + Clone) -> Lists {
        let mut cursors = vec![0u32; vertex_count.next_multiple_of(PAGE)];
        triples.clone().for_each(|(near, _, _)| cursors[near as usize] += 1);
        let mut pages: Vec<Page> = cursors.chunks_mut(PAGE).map(page_for_degrees).collect();
        for (near, far, edge) in triples {
            let page = &mut pages[near as usize / PAGE];
            let cursor = &mut cursors[near as usize];
            page.neighbours[*cursor as usize] = far;
            page.edges[*cursor as usize] = edge;
            *cursor += 1;
        }
        let bytes = pages.iter().map(Page::bytes).sum();
        let share = |page: Page| if page.edges.is_empty() { EMPTY.clone() } else { Arc::new(page) };
        Lists { pages: pages.into_iter().map(share).collect(), bytes }
    }

    #[inline]
    pub(crate) fn neighbours(&self, vertex: Vertex) -> &[Vertex] {
        self.pages.get(vertex as usize / PAGE).map_or(&[], |page| &page.neighbours[page.range(vertex)])
    }

    /// The slots of the edges to [`Lists::neighbours`].
    #[inline]
    pub(crate) fn edges(&self, vertex: Vertex) -> &[u32] {
        self.pages.get(vertex as usize / PAGE).map_or(&[], |page| &page.edges[page.range(vertex)])
    }

    /// Returns whether the edge was new.
    pub(super) fn insert(&mut self, triple: Triple) -> bool {
        let (near, far, edge) = triple;
        let index = near as usize / PAGE;
        if index >= self.pages.len() {
            self.pages.resize(index + 1, EMPTY.clone());
        }
        let Err(at) = self.pages[index].find(triple) else { return false };
        self.edit(index, |page| {
            // Doubling would soon leave half of a large graph's memory unused.
            if page.edges.len() == page.edges.capacity() {
                let extra = page.edges.len() / 16 + 4;
                page.neighbours.reserve_exact(extra);
                page.edges.reserve_exact(extra);
            }
            page.neighbours.insert(at, far);
            page.edges.insert(at, edge);
            page.starts[near as usize % PAGE + 1..].iter_mut().for_each(|start| *start += 1);
        });
        true
    }

    /// Returns whether the edge was there.
    pub(super) fn remove(&mut self, triple: Triple) -> bool {
        let near = triple.0 as usize;
        let Some(Ok(at)) = self.pages.get(near / PAGE).map(|page| page.find(triple)) else { return false };
        self.edit(near / PAGE, |page| {
            page.neighbours.remove(at);
            page.edges.remove(at);
            page.starts[near % PAGE + 1..].iter_mut().for_each(|start| *start -= 1);
        });
        true
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes + self.pages.capacity() * size_of::<Arc<Page>>()
    }

    fn edit(&mut self, index: usize, change: impl FnOnce(&mut Page)) {
        self.bytes -= self.pages[index].bytes();
        change(Arc::make_mut(&mut self.pages[index]));
        self.bytes += self.pages[index].bytes();
    }
}

/// Makes room for lists of the given lengths, and replaces each length by where its list starts.
fn page_for_degrees(degrees: &mut [u32]) -> Page {
    let mut starts = [0; PAGE + 1];
    for (index, degree) in degrees.iter_mut().enumerate() {
        starts[index + 1] = starts[index] + *degree;
        *degree = starts[index];
    }
    let total = starts[PAGE] as usize;
    Page { neighbours: vec![0; total], edges: vec![0; total], starts }
}
