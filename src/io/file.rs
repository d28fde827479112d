//! Reading files, and replacing them atomically.

use std::fs::{self, File, Metadata};
use std::io::{self, Read, Write};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use crate::runtime::error::{Error, Result, error};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;

/// Bytes moved by one system call.
pub(super) const CHUNK: usize = 1 << 16;

/// The standard library passes shorter paths to the system from the stack.
const LONG_PATH: usize = 384;

/// Symbolic links followed in a row, as Linux has it.
const MAX_LINKS: usize = 40;

/// Takes the contents of a file, piece by piece.
pub(super) type Sink<'a> = dyn FnMut(&[u8]) -> Result<()> + 'a;

pub(super) fn open(path: &Path) -> Result<File> {
    check_room_for(path)?;
    File::open(path).map_err(|cause| io_error("open", path, &cause))
}

/// One read, which gives zero only at the end.
pub(super) fn read_some(source: &mut impl Read, path: &Path, buffer: &mut [u8]) -> Result<usize> {
    loop {
        match source.read(buffer) {
            // The signal may be the host's Ctrl-C.
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => progress::heartbeat()?,
            outcome => return outcome.map_err(|cause| io_error("read", path, &cause)),
        }
    }
}

/// Appends the rest of `source` to `bytes`, which grows only as data arrives.
pub(super) fn read_to_end(source: &mut impl Read, path: &Path, bytes: &mut Vec<u8>) -> Result<()> {
    let mut chunk = memory::filled(CHUNK, 0)?;
    loop {
        progress::heartbeat()?;
        match read_some(source, path, &mut chunk)? {
            0 => return Ok(()),
            len => bytes.try_extend(&chunk[..len])?,
        }
    }
}

/// Gives `path` the contents that `write` produces, or leaves it as it was. What cannot be replaced
/// (a device, a pipe, an open descriptor) is written in place.
pub(super) fn replace(path: &Path, write: impl FnOnce(&mut Sink<'_>) -> Result<()>) -> Result<()> {
    let failed = |cause| io_error("write", path, &cause);
    let target = follow_links(path)?;
    let existing = match fs::metadata(&target) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => None,
        outcome => Some(outcome.map_err(failed)?),
    };
    if let Some(existing) = existing.as_ref().filter(|found| !found.is_file() || is_descriptor(&target)) {
        // Appending keeps what a redirected standard output has already received.
        let file = File::options().write(true).append(existing.is_file()).open(&target).map_err(failed)?;
        return write_buffered(&file, path, write);
    }
    let draft = Draft::create(&target, existing.as_ref().map_or(0o666, |_| 0o600), failed)?;
    write_buffered(&draft.file, path, write)?;
    check_room_for(&target)?;
    draft.publish(&target, existing.as_ref()).map_err(failed)
}

/// "cannot `action` `path`: `cause`". Displaying a system error would allocate, hence the table.
#[cold]
pub(super) fn io_error(action: &str, path: &Path, cause: &io::Error) -> Error {
    let failure = format_args!("cannot {action} {}", path.display());
    let cause = match cause.raw_os_error() {
        None => return error!(Io, "{failure}: {cause}"),
        Some(libc::ENOENT) => "No such file or directory",
        Some(libc::EACCES) => "Permission denied",
        Some(libc::EISDIR) => "Is a directory",
        Some(libc::ENOSPC) => "No space left on device",
        Some(libc::EIO) => "Input/output error",
        Some(libc::ENAMETOOLONG) => "File name too long",
        Some(libc::ELOOP) => "Too many levels of symbolic links",
        Some(libc::EMFILE | libc::ENFILE) => "Too many open files",
        Some(code) => return error!(Io, "{failure}: {} (os error {code})", cause.kind()),
    };
    error!(Io, "{failure}: {cause}")
}

pub(super) fn copy_path(path: &Path) -> Result<PathBuf> {
    let mut copy = PathBuf::new();
    copy.try_reserve_exact(path.as_os_str().len())?;
    copy.push(path);
    Ok(copy)
}

fn sibling(path: &Path, name: &Path) -> Result<PathBuf> {
    let mut joined = copy_path(path.parent().unwrap_or(path))?;
    joined.try_reserve_exact(1 + name.as_os_str().len())?;
    joined.push(name);
    Ok(joined)
}

/// The standard library copies long paths and the targets of links to the heap, and aborts if that fails.
fn check_room(bytes: usize) -> Result<()> {
    memory::check_room(4 * bytes)
}

fn check_room_for(path: &Path) -> Result<()> {
    let len = path.as_os_str().len();
    if len < LONG_PATH { Ok(()) } else { check_room(len) }
}

fn is_descriptor(path: &Path) -> bool {
    path.starts_with("/dev/fd") || path.starts_with("/proc")
}

/// Where the links from `path` lead, whether or not a file is there. A cycle is left for `stat` to report.
fn follow_links(path: &Path) -> Result<PathBuf> {
    let mut target = copy_path(path)?;
    for _ in 0..MAX_LINKS {
        check_room_for(&target)?;
        if is_descriptor(&target) || !target.is_symlink() {
            break;
        }
        check_room(libc::PATH_MAX as usize)?;
        let link = fs::read_link(&target).map_err(|cause| io_error("write", path, &cause))?;
        target = sibling(&target, &link)?;
    }
    Ok(target)
}

fn write_buffered(
    mut file: &File,
    path: &Path,
    write: impl FnOnce(&mut Sink<'_>) -> Result<()>,
) -> Result<()> {
    let mut emit = |bytes: &[u8]| file.write_all(bytes).map_err(|cause| io_error("write", path, &cause));
    let mut pending = memory::with_capacity(CHUNK)?;
    write(&mut |bytes| {
        if pending.len() + bytes.len() > CHUNK {
            emit(&pending)?;
            pending.clear();
        }
        if bytes.len() > CHUNK { emit(bytes) } else { pending.try_extend(bytes) }
    })?;
    emit(&pending)
}

/// A new file beside the target. It is removed unless it gets published.
struct Draft {
    file: File,
    path: PathBuf,
    published: bool,
}

impl Draft {
    fn create(target: &Path, mode: u32, failed: impl Fn(io::Error) -> Error) -> Result<Self> {
        static SERIAL: AtomicU64 = AtomicU64::new(0);
        loop {
            let serial = SERIAL.fetch_add(1, Ordering::Relaxed);
            let name = memory::format(format_args!(".qsmat-{}-{serial}.tmp", std::process::id()))?;
            let path = sibling(target, name.as_ref())?;
            check_room_for(&path)?;
            match File::options().write(true).create_new(true).mode(mode).open(&path) {
                Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => {}
                outcome => return Ok(Self { file: outcome.map_err(failed)?, path, published: false }),
            }
        }
    }

    fn publish(mut self, target: &Path, existing: Option<&Metadata>) -> io::Result<()> {
        if let Some(existing) = existing {
            // Only a privileged process may give a file away; a member may still keep its group.
            _ = fchown(&self.file, Some(existing.uid()), Some(existing.gid()))
                .or_else(|_| fchown(&self.file, None, Some(existing.gid())));
            self.file.set_permissions(existing.permissions())?;
        }
        self.file.sync_all()?;
        fs::rename(&self.path, target)?;
        self.published = true;
        // The file is replaced by now, so a folder that cannot be synced is no failure.
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
        _ = File::open(folder.unwrap_or(Path::new("."))).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if !self.published {
            _ = fs::remove_file(&self.path);
        }
    }
}

#[cfg(test)]
pub(super) mod tests {
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;
    use crate::ErrorKind;

    /// An empty folder for the length of a test.
    pub(in crate::io) struct Scratch(pub(in crate::io) PathBuf);

    impl Scratch {
        pub(in crate::io) fn new(name: &str) -> Self {
            let folder = std::env::temp_dir().join(format!("qsmat-{}-{name}", std::process::id()));
            fs::create_dir_all(&folder).unwrap();
            Self(folder)
        }
    }

    impl Drop for Scratch {
        fn drop(&mut self) {
            _ = fs::remove_dir_all(&self.0);
        }
    }

    fn save(path: impl AsRef<Path>, text: &str) -> Result<()> {
        replace(path.as_ref(), |sink| sink(text.as_bytes()))
    }

    #[test]
    fn pieces_of_any_size_come_back_in_order() {
        let scratch = Scratch::new("pieces");
        let path = scratch.0.join("n".repeat(255));
        let lengths = [3, CHUNK, 0, 1, 3 * CHUNK, CHUNK - 1, 2];
        let pieces: Vec<_> = lengths.into_iter().zip(0u8..).map(|(len, byte)| vec![byte; len]).collect();
        replace(&path, |sink| pieces.iter().try_for_each(|piece| sink(piece))).unwrap();
        let mut bytes = Vec::new();
        read_to_end(&mut open(&path).unwrap(), &path, &mut bytes).unwrap();
        assert_eq!(bytes, pieces.concat());
    }

    #[test]
    fn a_failure_leaves_the_old_file_and_nothing_else() {
        let scratch = Scratch::new("failure");
        let path = scratch.0.join("a");
        save(&path, "old").unwrap();
        let outcome = replace(&path, |sink| sink(&[0; 2 * CHUNK]).and(Err(Error::CANCELLED)));
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled);
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(&scratch.0).unwrap().count(), 1);
    }

    #[test]
    fn links_and_permissions_survive() {
        let scratch = Scratch::new("links");
        let (link, target) = (scratch.0.join("link"), scratch.0.join("target"));
        symlink("target", &link).unwrap();
        save(&link, "through a dangling link").unwrap();
        fs::set_permissions(&target, fs::Permissions::from_mode(0o646)).unwrap();
        save(&link, "new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&target).unwrap(), b"new");
        assert_eq!(fs::metadata(&target).unwrap().mode() & 0o777, 0o646);
    }

    #[test]
    fn descriptors_are_written_in_place() {
        let (reader, writer) = io::pipe().unwrap();
        save(format!("/dev/fd/{}", writer.as_raw_fd()), "piped").unwrap();
        drop(writer);
        assert_eq!(io::read_to_string(reader).unwrap(), "piped");

        let scratch = Scratch::new("descriptors");
        let mut log = File::create(scratch.0.join("log")).unwrap();
        log.write_all(b"before, ").unwrap();
        save(format!("/dev/fd/{}", log.as_raw_fd()), "after").unwrap();
        assert_eq!(fs::read(scratch.0.join("log")).unwrap(), b"before, after");
    }

    #[test]
    fn errors_give_the_path_and_the_cause() {
        let scratch = Scratch::new("errors");
        symlink("cycle", scratch.0.join("cycle")).unwrap();
        for (name, cause) in [
            ("no/file", "No such file or directory"),
            (".", "Is a directory"),
            ("cycle", "Too many levels of symbolic links"),
        ] {
            let path = scratch.0.join(name);
            let error = save(&path, "text").unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Io);
            assert_eq!(error.to_string(), format!("cannot write {}: {cause}", path.display()));
        }
    }
}
