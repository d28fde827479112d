//! The approximate minimum degree order of Amestoy, Davis and Duff, which keeps the fronts of a tree small.
//!
//! A vertex is a *variable* until it is eliminated. It then becomes an *element*, which stands for the clique that
//! its elimination makes of its neighbours. The graph so never grows: a variable lists its elements and its other
//! neighbours, and an element lists its variables. Each round:
//!
//! 1. takes the variable of least degree, and makes its element, which absorbs the elements that it had;
//! 2. bounds the degrees of the element's variables anew;
//! 3. merges those of them that have become indistinguishable. The *weight* of a variable counts what it stands for.

use super::graph::Graph;
use crate::Result;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;
use crate::sparse::lists::{NONE, tick};

/// A vertex with more than this many times the square root of n neighbours is left for the end.
const HUB_FACTOR: usize = 10;

/// One elimination, of vertices that have the same neighbours.
#[derive(Clone, Copy)]
pub(crate) struct Clique {
    /// How many vertices are eliminated, and how many neighbours they leave joined.
    pub(crate) pivots: usize,
    pub(crate) border: usize,
    /// The later clique that takes those neighbours over, or [`NONE`].
    pub(crate) parent: u32,
}

pub(crate) struct Cliques {
    /// In the order of elimination.
    pub(crate) list: Vec<Clique>,
    /// The clique in which each vertex is eliminated.
    pub(crate) of_vertex: Vec<u32>,
}

/// Finds the order, unless `affords` refuses to go on. It is told the pivots and the border of each clique.
pub(crate) fn order(graph: &Graph, affords: &mut dyn FnMut(usize, usize) -> bool) -> Result<Option<Cliques>> {
    let mut quotient = Quotient::new(graph)?;
    while let Some(pivot) = quotient.queue.pop_least(&mut quotient.vertices) {
        tick(quotient.cliques.len())?;
        let Clique { pivots, border, .. } = quotient.eliminate(pivot)?;
        if border > 1000 {
            progress::heartbeat()?;
        }
        if !affords(pivots, border) {
            return Ok(None);
        }
    }
    if !affords(quotient.hubs, 0) {
        return Ok(None);
    }
    quotient.finish().map(Some)
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Variable,
    /// A variable of the element that is being made.
    Member,
    Element,
    /// An element whose variables all belong to a later one.
    Absorbed,
    /// A variable that is eliminated with the vertex `link`.
    Merged,
    Hub,
}

#[derive(Clone, Copy)]
struct Vertex {
    /// Where its list starts in the pool. That of a variable has its `elements` first.
    start: usize,
    len: u32,
    elements: u32,
    weight: u32,
    /// For a variable, a bound on the weight of its neighbours. For an element, the weight of its variables.
    degree: u32,
    /// For an element that was `seen` in this round, the weight of its variables outside the new element.
    outside: u32,
    seen: u32,
    /// Its neighbours in the queue, or in a chain of equal hashes.
    previous: u32,
    next: u32,
    /// For an element, its clique. For a merged variable, the vertex that took it.
    link: u32,
    state: State,
}

impl Vertex {
    fn list(&self) -> std::ops::Range<usize> {
        self.start..self.start + self.len as usize
    }

    fn element_list(&self) -> std::ops::Range<usize> {
        self.start..self.start + self.elements as usize
    }
}

/// The variables by degree, in doubly linked lists.
struct Queue {
    heads: Vec<u32>,
    /// No variable has a smaller degree.
    least: usize,
}

impl Queue {
    #[inline]
    fn insert(&mut self, vertices: &mut [Vertex], variable: u32) {
        let degree = vertices[variable as usize].degree as usize;
        let next = std::mem::replace(&mut self.heads[degree], variable);
        vertices[variable as usize].previous = NONE;
        vertices[variable as usize].next = next;
        if next != NONE {
            vertices[next as usize].previous = variable;
        }
        self.least = self.least.min(degree);
    }

    #[inline]
    fn remove(&mut self, vertices: &mut [Vertex], variable: u32) {
        let Vertex { previous, next, degree, .. } = vertices[variable as usize];
        if next != NONE {
            vertices[next as usize].previous = previous;
        }
        match previous {
            NONE => self.heads[degree as usize] = next,
            _ => vertices[previous as usize].next = next,
        }
    }

    fn pop_least(&mut self, vertices: &mut [Vertex]) -> Option<u32> {
        self.least += self.heads[self.least..].iter().position(|&head| head != NONE)?;
        let variable = self.heads[self.least];
        self.remove(vertices, variable);
        Some(variable)
    }
}

struct Quotient {
    vertices: Vec<Vertex>,
    /// The lists. Those of variables shrink in place, and those of new elements are appended.
    pool: Vec<u32>,
    queue: Queue,
    /// The weight of the variables that are left.
    remaining: u32,
    hubs: usize,
    cliques: Vec<Clique>,
    /// For each hash of a list, the first member that has it.
    chains: Vec<u32>,
    /// For each vertex, the last comparison of lists that met it.
    compared: Vec<usize>,
    comparisons: usize,
}

impl Quotient {
    fn new(graph: &Graph) -> Result<Self> {
        let n = graph.len();
        let is_hub = |vertex: u32| graph.degree(vertex) > HUB_FACTOR * n.isqrt();
        let mut vertices = memory::with_capacity(n)?;
        for vertex in graph.vertices() {
            let len = graph.degree(vertex) as u32;
            vertices.try_push(Vertex {
                start: graph.0.span(vertex).start,
                len,
                elements: 0,
                weight: 1,
                degree: len,
                outside: 0,
                seen: NONE,
                previous: NONE,
                next: NONE,
                link: NONE,
                state: if is_hub(vertex) { State::Hub } else { State::Variable },
            })?;
        }
        let mut queue = Queue { heads: memory::filled(n + 1, NONE)?, least: 0 };
        let mut remaining = 0;
        for variable in graph.vertices().filter(|&vertex| !is_hub(vertex)) {
            queue.insert(&mut vertices, variable);
            remaining += 1;
        }
        let mut pool = memory::with_capacity(2 * graph.0.total())?;
        pool.try_extend(graph.0.items())?;
        Ok(Self {
            vertices,
            pool,
            queue,
            remaining,
            hubs: n - remaining as usize,
            cliques: Vec::new(),
            chains: memory::filled(n.next_power_of_two().min(1 << 12), NONE)?,
            compared: memory::filled(n, 0)?,
            comparisons: 0,
        })
    }

    fn eliminate(&mut self, pivot: u32) -> Result<Clique> {
        let first_member = self.pool.len();
        self.make_element(pivot)?;
        let members = first_member..self.pool.len();
        self.measure_outsides(members.clone());
        members.clone().for_each(|place| self.update_member(self.pool[place], pivot));
        members.clone().for_each(|place| self.merge_equals_of(self.pool[place]));
        let pivots = self.vertices[pivot as usize].weight;
        self.remaining -= pivots;
        let border = self.requeue_members(pivot, first_member);

        let clique = Clique { pivots: pivots as usize, border: border as usize + self.hubs, parent: NONE };
        self.cliques.try_push(clique)?;
        Ok(clique)
    }

    /// Appends the pivot's neighbours to the pool, as the members of its element.
    fn make_element(&mut self, pivot: u32) -> Result<()> {
        let vertex = &mut self.vertices[pivot as usize];
        vertex.state = State::Element;
        vertex.link = self.cliques.len() as u32;
        let (elements, list) = (vertex.element_list(), vertex.list());
        self.enlist(elements.end..list.end)?;
        for place in elements {
            let element = self.pool[place];
            if self.vertices[element as usize].state == State::Element {
                self.enlist(self.vertices[element as usize].list())?;
                self.absorb(element);
            }
        }
        Ok(())
    }

    /// Makes members of the variables at these places of the pool.
    #[inline]
    fn enlist(&mut self, places: std::ops::Range<usize>) -> Result<()> {
        for place in places {
            let variable = self.pool[place];
            if self.vertices[variable as usize].state == State::Variable {
                self.vertices[variable as usize].state = State::Member;
                self.queue.remove(&mut self.vertices, variable);
                self.pool.try_push(variable)?;
            }
        }
        Ok(())
    }

    /// Makes the new element the parent of an earlier one.
    fn absorb(&mut self, element: u32) {
        let element = &mut self.vertices[element as usize];
        element.state = State::Absorbed;
        self.cliques[element.link as usize].parent = self.cliques.len() as u32;
    }

    fn measure_outsides(&mut self, members: std::ops::Range<usize>) {
        let round = self.cliques.len() as u32;
        for &member in &self.pool[members] {
            let member = self.vertices[member as usize];
            for &element in &self.pool[member.element_list()] {
                let element = &mut self.vertices[element as usize];
                let outside = if element.seen == round { element.outside } else { element.degree };
                // An absorbed element is counted too, to no purpose and no harm.
                element.outside = outside.wrapping_sub(member.weight);
                element.seen = round;
            }
        }
    }

    /// Drops from a member's list all that the new element stands for, and adds that element. Its `degree` then
    /// bounds its neighbours outside the element, and its `previous` is the hash under which it is chained.
    fn update_member(&mut self, member: u32, pivot: u32) {
        let old = self.vertices[member as usize];
        let mut end = old.start;
        let mut degree = 0u64;
        let mut hash = 0u32;
        for place in old.element_list() {
            let element = self.pool[place];
            let Vertex { state, outside, .. } = self.vertices[element as usize];
            if state == State::Element && outside == 0 {
                self.absorb(element);
            } else if state == State::Element {
                degree += u64::from(outside);
                hash = hash.wrapping_add(element);
                self.pool[end] = element;
                end += 1;
            }
        }
        let first_variable = end;
        for place in old.element_list().end..old.list().end {
            let variable = self.pool[place];
            let Vertex { state, weight, .. } = self.vertices[variable as usize];
            if state == State::Variable {
                degree += u64::from(weight);
                hash = hash.wrapping_add(variable);
                self.pool[end] = variable;
                end += 1;
            }
        }
        if degree == 0 {
            return self.merge(member, pivot);
        }

        // There is room, since the list has lost the pivot or one of its elements.
        self.pool[end] = self.pool[first_variable];
        self.pool[first_variable] = pivot;
        let chain = hash as usize & (self.chains.len() - 1);
        let vertex = &mut self.vertices[member as usize];
        vertex.elements = (first_variable + 1 - old.start) as u32;
        vertex.len = (end + 1 - old.start) as u32;
        vertex.degree = degree.min(old.degree.into()) as u32;
        vertex.previous = chain as u32;
        vertex.next = std::mem::replace(&mut self.chains[chain], member);
    }

    fn merge(&mut self, variable: u32, taker: u32) {
        let merged = &mut self.vertices[variable as usize];
        merged.state = State::Merged;
        merged.link = taker;
        let weight = merged.weight;
        self.vertices[taker as usize].weight += weight;
    }

    /// Empties the chain of a member, and merges those in it that have equal lists.
    fn merge_equals_of(&mut self, member: u32) {
        let Vertex { state, previous: chain, .. } = self.vertices[member as usize];
        if state != State::Member {
            return;
        }
        let mut first = std::mem::replace(&mut self.chains[chain as usize], NONE);
        while first != NONE && self.vertices[first as usize].next != NONE {
            let own = self.vertices[first as usize];
            if own.state == State::Member {
                self.comparisons += 1;
                self.pool[own.list()]
                    .iter()
                    .for_each(|&item| self.compared[item as usize] = self.comparisons);
                self.merge_later_equals(first);
            }
            first = own.next;
        }
    }

    /// The list of `first` is marked as the last comparison.
    fn merge_later_equals(&mut self, first: u32) {
        let own = self.vertices[first as usize];
        let mut later = own.next;
        while later != NONE {
            let other = self.vertices[later as usize];
            let is_alike =
                other.state == State::Member && (other.len, other.elements) == (own.len, own.elements);
            if is_alike
                && self.pool[other.list()]
                    .iter()
                    .all(|&item| self.compared[item as usize] == self.comparisons)
            {
                self.merge(later, first);
            }
            later = other.next;
        }
    }

    /// Makes the members that were not merged the list of the element, and variables again. Returns their weight.
    fn requeue_members(&mut self, pivot: u32, first_member: usize) -> u32 {
        let mut end = first_member;
        let mut border = 0;
        for place in first_member..self.pool.len() {
            let member = self.pool[place];
            if self.vertices[member as usize].state == State::Member {
                border += self.vertices[member as usize].weight;
                self.pool[end] = member;
                end += 1;
            }
        }
        self.pool.truncate(end);
        for &member in &self.pool[first_member..] {
            let vertex = &mut self.vertices[member as usize];
            vertex.state = State::Variable;
            vertex.degree = (vertex.degree + border).min(self.remaining) - vertex.weight;
            self.queue.insert(&mut self.vertices, member);
        }
        let element = &mut self.vertices[pivot as usize];
        element.start = first_member;
        element.len = (end - first_member) as u32;
        element.degree = border;
        border
    }

    /// The hubs make a last clique, which is the parent of all that have none.
    fn finish(mut self) -> Result<Cliques> {
        let last = self.cliques.len() as u32;
        if self.hubs > 0 {
            self.cliques
                .iter_mut()
                .filter(|clique| clique.parent == NONE)
                .for_each(|root| root.parent = last);
            self.cliques.try_push(Clique { pivots: self.hubs, border: 0, parent: NONE })?;
        }
        let mut of_vertex = memory::with_capacity(self.vertices.len())?;
        for vertex in 0..self.vertices.len() {
            tick(vertex)?;
            let owner = self.owner_of(vertex);
            of_vertex.try_push(if owner.state == State::Hub { last } else { owner.link })?;
        }
        Ok(Cliques { list: self.cliques, of_vertex })
    }

    /// The end of a chain of merges, which is shortened on the way.
    fn owner_of(&mut self, vertex: usize) -> Vertex {
        let mut owner = vertex;
        while self.vertices[owner].state == State::Merged {
            owner = self.vertices[owner].link as usize;
        }
        let mut merged = vertex;
        while merged != owner {
            merged = std::mem::replace(&mut self.vertices[merged].link, owner as u32) as usize;
        }
        self.vertices[owner]
    }
}
