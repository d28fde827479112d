//! Tagged, reference-counted handles.

use std::ffi::c_void;
use std::ptr;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::arguments::{Slot, check_pointer, slice};
use super::boundary::guard;
use super::types::constants::qs_status;
use crate::runtime::error::{ensure, error};
use crate::runtime::memory;
use crate::{Factorization, Field, LowRank, Matrix, Result, Sparse};

/// An opaque C type, which stands for a handle to a `Value`.
pub(super) trait Kind {
    type Value: Tagged;
}

/// A value that a handle can hold.
pub(super) trait Tagged: Send + Sync {
    /// The first word of its handles, by which a handle of another kind is refused.
    const TAG: u64;
    /// The name of its C type, for messages.
    const NAME: &str;
}

#[repr(C)]
struct Handle<T> {
    tag: u64,
    references: AtomicUsize,
    value: T,
}

macro_rules! kinds {
    ($($Opaque:ident: $Value:ty = $tag:literal),*) => {
        $(impl Tagged for $Value {
            const TAG: u64 = u64::from_le_bytes(*$tag);
            const NAME: &str = stringify!($Opaque);
        })*

        /// The name of the kind with this tag, and how to drop a reference to one.
        fn kind_with(tag: u64) -> Option<(&'static str, unsafe fn(*mut c_void))> {
            match tag {
                $(<$Value>::TAG => Some((<$Value>::NAME, release_as::<$Value>)),)*
                _ => None,
            }
        }
    };
}

kinds!(
    qs_field: Field = b"qs.field",
    qs_matrix: Matrix = b"qs.matrx",
    qs_sparse: Sparse = b"qs.spars",
    qs_lowrank: LowRank = b"qs.lowrk",
    qs_factorization: Factorization = b"qs.factr"
);

/// The heap memory of a handle itself.
pub(super) fn size<K: Kind>() -> usize {
    size_of::<Handle<K::Value>>()
}

unsafe fn tag_of(handle: *const c_void, name: &str) -> Result<u64> {
    check_pointer(handle.cast::<u64>(), name)?;
    // SAFETY: every handle begins with its tag.
    Ok(unsafe { handle.cast::<u64>().read() })
}

unsafe fn checked<'a, K: Kind>(handle: *const K, name: &str) -> Result<&'a Handle<K::Value>> {
    // SAFETY: the pointer is the caller's handle.
    let tag = unsafe { tag_of(handle.cast(), name) }?;
    ensure!(
        tag == K::Value::TAG,
        Argument,
        "{name} is not a {}, but {}",
        K::Value::NAME,
        kind_with(tag).map_or("no handle at all", |(other, _)| other)
    );
    // SAFETY: the tag shows the type, and the caller keeps its reference during the call.
    Ok(unsafe { &*handle.cast() })
}

pub(super) unsafe fn borrow<'a, K: Kind>(handle: *const K, name: &str) -> Result<&'a K::Value> {
    // SAFETY: the pointer is the caller's handle.
    unsafe { checked(handle, name) }.map(|handle| &handle.value)
}

/// Borrows each of `count` handles.
pub(super) unsafe fn borrow_all<'a, K: Kind>(
    handles: *const *const K,
    count: usize,
    name: &str,
) -> Result<Vec<&'a K::Value>> {
    // SAFETY: the caller has that many handles there.
    let handles = unsafe { slice(handles, count, name) }?;
    memory::try_collect(handles.iter().enumerate().map(|(index, &handle)| {
        // SAFETY: the pointer is the caller's handle.
        unsafe { borrow(handle, &memory::format(format_args!("{name}[{index}]"))?) }
    }))
}

/// The body of a function that gives a handle. `*out` is NULL unless all goes well.
unsafe fn give<K>(out: *mut *mut K, make: impl FnOnce() -> Result<*mut K>) -> qs_status {
    // SAFETY: the pointer is the caller's output.
    let out = unsafe { Slot::new(out, "out") }.inspect(|out| out.set(ptr::null_mut()));
    guard(|| {
        let out = out?;
        out.set(make()?);
        Ok(())
    })
}

pub(super) unsafe fn create<K: Kind>(out: *mut *mut K, make: impl FnOnce() -> Result<K::Value>) -> qs_status {
    let make_handle = || {
        let handle = Handle { tag: K::Value::TAG, references: AtomicUsize::new(1), value: make()? };
        let boxed = memory::boxed([handle])?;
        Ok(Box::into_raw(boxed).cast())
    };
    // SAFETY: the pointer is the caller's output.
    unsafe { give(out, make_handle) }
}

pub(super) unsafe fn retain<K: Kind>(handle: *const K, name: &str, out: *mut *mut K) -> qs_status {
    // SAFETY: the pointers are the caller's handle and output.
    unsafe {
        give(out, || {
            checked(handle, name)?.references.fetch_add(1, Ordering::Relaxed);
            Ok(handle.cast_mut())
        })
    }
}

pub(super) unsafe fn release(handle: *mut c_void) -> Result<()> {
    // SAFETY: the pointer is the caller's handle, whose tag shows its type.
    unsafe {
        let (_, release) = kind_with(tag_of(handle, "handle")?)
            .ok_or_else(|| error!(Argument, "qs_free was given something that is no handle"))?;
        release(handle);
    }
    Ok(())
}

/// # Safety
/// `handle` is a reference to a `Handle<T>` from `create`, and the caller gives it up.
unsafe fn release_as<T>(handle: *mut c_void) {
    let handle = handle.cast::<Handle<T>>();
    // SAFETY: the last reference owns the box, and the ordering puts every other use before the drop.
    unsafe {
        if (*handle).references.fetch_sub(1, Ordering::AcqRel) == 1 {
            // So that a stale pointer is more likely to be refused than used.
            (&raw mut (*handle).tag).write_volatile(0);
            drop(Box::from_raw(handle.cast::<[Handle<T>; 1]>()));
        }
    }
}
