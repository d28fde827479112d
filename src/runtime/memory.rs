//! Fallible allocation. The standard collections abort the process when memory runs out, so the
//! library allocates through here: no `vec!`, `push`, `collect`, `clone` or `format!` on the heap.

use std::fmt;
use std::ops::Deref;
use std::sync::OnceLock;

use super::error::{Error, Result};
use super::{os, text};

#[inline(never)]
pub(crate) fn with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    with_capacity_inlined(capacity)
}

#[inline(always)]
fn with_capacity_inlined<T>(capacity: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity)?;
    os::prefer_huge_pages(&mut items);
    Ok(items)
}

pub(crate) fn filled<T: Clone>(len: usize, value: T) -> Result<Vec<T>> {
    let mut items = with_capacity(len)?;
    items.resize(len, value);
    Ok(items)
}

/// [`filled`] with the default, for a caller that allocates many short vectors and is itself compiled once.
#[inline(always)]
pub(crate) fn zeros_inlined<T: Default>(len: usize) -> Result<Vec<T>> {
    let mut items = with_capacity_inlined(len)?;
    items.resize_with(len, T::default);
    Ok(items)
}

pub(crate) fn copied<T: Clone>(source: &[T]) -> Result<Vec<T>> {
    let mut items = with_capacity(source.len())?;
    items.extend_from_slice(source);
    Ok(items)
}

pub(crate) fn collect<T>(source: impl IntoIterator<Item = T>) -> Result<Vec<T>> {
    let source = source.into_iter();
    let mut items = with_capacity(source.size_hint().0)?;
    for item in source {
        items.try_push(item)?;
    }
    Ok(items)
}

pub(crate) fn try_collect<T>(source: impl IntoIterator<Item = Result<T>>) -> Result<Vec<T>> {
    let source = source.into_iter();
    let mut items = with_capacity(source.size_hint().0)?;
    for item in source {
        items.try_push(item?)?;
    }
    Ok(items)
}

pub(crate) fn boxed<T, const N: usize>(source: [T; N]) -> Result<Box<[T; N]>> {
    collect(source)?.try_into().map_err(|_| Error::OUT_OF_MEMORY)
}

pub(crate) fn format(arguments: fmt::Arguments<'_>) -> Result<String> {
    text::try_format(arguments).ok_or(Error::OUT_OF_MEMORY)
}

/// Call this just before code of another crate that aborts when an allocation fails. It allocates and frees
/// more than that code needs, so a shortage becomes an error, unless another thread takes the room meanwhile.
pub(crate) fn check_room(bytes: usize) -> Result<()> {
    with_capacity::<u8>(bytes).map(|room| drop(std::hint::black_box(room)))
}

/// The heap memory that a vector holds for its items.
pub(crate) fn bytes_of<T>(items: &Vec<T>) -> usize {
    items.capacity() * size_of::<T>()
}

/// The cached value, made now if need be. No thread waits for another: of two that race, one's is dropped.
pub(crate) fn cached<T>(cache: &OnceLock<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    if let Some(value) = cache.get() {
        return Ok(value);
    }
    let made = make()?;
    Ok(cache.get_or_init(|| made))
}

/// A value that may have had to be made: `Cow` for what cannot be cloned.
pub(crate) enum Held<'a, T> {
    Borrowed(&'a T),
    Owned(T),
}

impl<T> Deref for Held<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        match self {
            Self::Borrowed(value) => value,
            Self::Owned(value) => value,
        }
    }
}

/// What a value keeps in memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Storage {
    /// Field elements.
    pub elements: usize,
    /// All heap memory, indices and caches included.
    pub bytes: usize,
}

impl Storage {
    /// The storage of a vector that holds no field elements itself.
    pub(crate) fn of<T>(items: &Vec<T>) -> Self {
        Self { elements: 0, bytes: bytes_of(items) }
    }

    pub(crate) fn total(parts: impl IntoIterator<Item = Self>) -> Self {
        let add = |a: Self, b: Self| Self { elements: a.elements + b.elements, bytes: a.bytes + b.bytes };
        parts.into_iter().fold(Self::default(), add)
    }
}

/// Growing a vector, fallibly.
pub(crate) trait TryGrow<T> {
    fn try_push(&mut self, item: T) -> Result<()>;

    fn try_extend(&mut self, items: &[T]) -> Result<()>
    where
        T: Clone;

    /// Appends `count` default values.
    fn try_pad(&mut self, count: usize) -> Result<()>
    where
        T: Clone + Default;
}

#[cold]
#[inline(never)]
fn grow_and_push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    items.try_reserve(1)?;
    items.push(item);
    Ok(())
}

impl<T> TryGrow<T> for Vec<T> {
    #[inline]
    fn try_push(&mut self, item: T) -> Result<()> {
        if self.len() == self.capacity() {
            return grow_and_push(self, item);
        }
        self.push(item);
        Ok(())
    }

    fn try_extend(&mut self, items: &[T]) -> Result<()>
    where
        T: Clone,
    {
        self.try_reserve(items.len())?;
        self.extend_from_slice(items);
        Ok(())
    }

    fn try_pad(&mut self, count: usize) -> Result<()>
    where
        T: Clone + Default,
    {
        if count > self.capacity() - self.len() {
            self.try_reserve(count)?;
            os::prefer_huge_pages(self);
        }
        self.resize(self.len() + count, T::default());
        Ok(())
    }
}
