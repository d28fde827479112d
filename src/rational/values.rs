//! A list of rational numbers, which are machine integers for as long as all of them fit.

use dashu_int::IBig;

use crate::Result;
use crate::arithmetic::field::{Element, Field, Rational};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::runtime::memory::{self, Held, Storage, TryGrow};
use crate::runtime::progress;
use crate::sparse::ValueList;

/// Big numbers that a loop handles between two checkpoints.
const CHECKPOINT_STEP: usize = 64;

/// Equal lists have the same variant.
#[derive(PartialEq)]
pub(crate) enum Values {
    Small(Vec<i64>),
    /// At least one is a fraction, or too large for `i64`.
    Large(Vec<Rational>),
}

impl Default for Values {
    fn default() -> Self {
        Self::Small(Vec::new())
    }
}

impl Values {
    pub(super) fn collect(source: impl IntoIterator<Item = Rational>) -> Result<Self> {
        let mut values = Self::default();
        for value in source {
            values.push(value)?;
        }
        Ok(values)
    }

    pub(super) fn len(&self) -> usize {
        match self {
            Self::Small(values) => values.len(),
            Self::Large(values) => values.len(),
        }
    }

    pub(super) fn get(&self, index: usize) -> Held<'_, Rational> {
        match self {
            Self::Small(values) => Held::Owned(IBig::from(values[index]).into()),
            Self::Large(values) => Held::Borrowed(&values[index]),
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Held<'_, Rational>> {
        (0..self.len()).map(|index| self.get(index))
    }

    pub(super) fn push(&mut self, value: Rational) -> Result<()> {
        match self {
            Self::Large(values) => {
                checkpoint(values.len())?;
                values.try_push(value)
            }
            Self::Small(values) => match i64::try_from(value.numerator()) {
                Ok(small) if value.is_integer() => values.try_push(small),
                _ => {
                    *self = Self::Large(self.to_rationals()?);
                    self.push(value)
                }
            },
        }
    }

    #[inline]
    pub(super) fn push_small(&mut self, value: i64) -> Result<()> {
        match self {
            Self::Small(values) => values.try_push(value),
            Self::Large(values) => values.try_push(IBig::from(value).into()),
        }
    }

    /// The values at `indices`, and zero for each `None`.
    pub(super) fn gathered(&self, indices: impl Iterator<Item = Option<usize>>) -> Result<Self> {
        match self {
            Self::Small(values) => {
                memory::collect(indices.map(|index| index.map_or(0, |index| values[index]))).map(Self::Small)
            }
            Self::Large(values) => Self::collect(
                indices.map(|index| index.map(|index| values[index].clone()).unwrap_or_default()),
            ),
        }
    }

    pub(super) fn to_rationals(&self) -> Result<Vec<Rational>> {
        memory::collect(self.iter().map(|value| value.clone()))
    }

    /// `None` if the characteristic divides a denominator.
    pub(super) fn residues<F: Field>(&self, field: &F) -> Result<Option<Vec<F::Elem>>> {
        let mut residues = memory::filled(self.len(), F::Elem::default())?;
        match self {
            // In an extension, `import` would take the integers for the codes of elements.
            Self::Small(values) if field.cardinality() != field.characteristic() => {
                let image = |&value: &i64| field.integer(&value.into());
                memory::collect(values.iter().map(image)).map(Some)
            }
            Self::Small(values) => {
                field.import(MatRef::column(values), MatMut::column(&mut residues));
                Ok(Some(residues))
            }
            Self::Large(values) => Ok(reduce_fractions(field, values, &mut residues)?.then_some(residues)),
        }
    }

    pub(super) fn storage(&self) -> Storage {
        let bytes = match self {
            Self::Small(values) => memory::bytes_of(values),
            Self::Large(values) => {
                memory::bytes_of(values) + values.iter().map(Element::heap_bytes).sum::<usize>()
            }
        };
        Storage { elements: self.len(), bytes }
    }
}

impl ValueList for Values {
    fn at(&self, places: &[usize]) -> Result<Self> {
        self.gathered(places.iter().copied().map(Some))
    }

    fn try_clone(&self) -> Result<Self> {
        self.gathered((0..self.len()).map(Some))
    }
}

/// A checkpoint for step `index` of a loop over big numbers.
pub(super) fn checkpoint(index: usize) -> Result<()> {
    if index % CHECKPOINT_STEP == CHECKPOINT_STEP - 1 { progress::heartbeat() } else { Ok(()) }
}

/// Inverts all the denominators at once, by Montgomery's trick. False if one of them is zero.
fn reduce_fractions<F: Field>(field: &F, values: &[Rational], residues: &mut [F::Elem]) -> Result<bool> {
    // Each numerator is multiplied by the denominators before it.
    let mut denominators = Vec::new();
    let mut product = field.one();
    for (index, (value, residue)) in values.iter().zip(&mut *residues).enumerate() {
        checkpoint(index)?;
        *residue = field.integer(value.numerator());
        if !value.is_integer() {
            let denominator = field.integer(value.denominator().as_ibig());
            *residue = field.mul(residue, &product);
            product = field.mul(&product, &denominator);
            denominators.try_push((index, denominator))?;
        }
    }
    if product.is_zero() {
        return Ok(false);
    }
    // Then it is divided by those and by its own.
    let mut inverse = field.inverse(&product);
    for (index, denominator) in denominators.iter().rev() {
        residues[*index] = field.mul(&residues[*index], &inverse);
        inverse = field.mul(&inverse, denominator);
    }
    Ok(true)
}
