//! The processors and the memory that the process may use. A container sets them through Linux's control groups.
//!
//! `std::thread::available_parallelism` reads the same files, and aborts if an allocation fails.

use std::fmt::{self, Write};
use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::error::{Result, ensure};
use super::os;

/// A need below this many bytes is not worth the reading of files.
const SMALL_NEED: f64 = (128 << 20) as f64;

/// The standard library passes shorter paths to the system without allocating.
const PATH_BYTES: usize = 383;

/// The tightest quota on this process's group or one above it, in processors, rounded up.
pub(super) fn processors() -> Option<usize> {
    tightest("cpu", version_1_quota, version_2_quota)
}

/// Refuses work that is known to need more `bytes` than the process can ever have. The message names `what` needs them.
pub(crate) fn check_memory(what: &str, bytes: f64) -> Result<()> {
    if bytes < SMALL_NEED {
        return Ok(());
    }
    let of_group = tightest("memory", version_1_memory, version_2_memory);
    let limit = os::memory_limit().min(of_group.unwrap_or(usize::MAX));
    let (needed, allowed) = (bytes / 1e6, limit as f64 / 1e6);
    ensure!(
        bytes as usize <= limit,
        Memory,
        "out of memory: {what} would take about {needed:.0} MB, and the process may use {allowed:.0} MB"
    );
    Ok(())
}

/// Reads a limit of a group.
type Limit = fn(&Path) -> Option<usize>;

/// The least limit of a `controller` on this process's group or one above it, in either version of control groups.
fn tightest(controller: &str, version_1: Limit, version_2: Limit) -> Option<usize> {
    let mut room = [0; 4096];
    let groups = read(format_args!("/proc/self/cgroup"), &mut room)?;
    // A line is "number:controllers:group", where version 2 names no controllers.
    let of_hierarchy = |line: &str| {
        let (_, line) = line.split_once(':')?;
        let (controllers, group) = line.split_once(':')?;
        let limit_of = match controllers {
            "" => version_2,
            _ if controllers.split(',').any(|name| name == controller) => version_1,
            _ => return None,
        };
        // A container may see its own group as the top one, under whatever name. The walk ends there.
        Path::new(group).ancestors().filter_map(limit_of).min()
    };
    groups.lines().filter_map(of_hierarchy).min()
}

/// `None` where there is no limit, which is "max".
fn version_2_memory(group: &Path) -> Option<usize> {
    read(format_args!("/sys/fs/cgroup{}/memory.max", group.display()), &mut [0; 32])?.trim().parse().ok()
}

fn version_1_memory(group: &Path) -> Option<usize> {
    let group = group.display();
    read(format_args!("/sys/fs/cgroup/memory{group}/memory.limit_in_bytes"), &mut [0; 32])?
        .trim()
        .parse()
        .ok()
}

fn version_2_quota(group: &Path) -> Option<usize> {
    let mut room = [0; 64];
    let limit = read(format_args!("/sys/fs/cgroup{}/cpu.max", group.display()), &mut room)?;
    let (time, period) = limit.split_once(' ')?;
    ratio(time, period)
}

fn version_1_quota(group: &Path) -> Option<usize> {
    let group = group.display();
    let mut time_room = [0; 32];
    let time = read(format_args!("/sys/fs/cgroup/cpu{group}/cpu.cfs_quota_us"), &mut time_room)?;
    let mut period_room = [0; 32];
    let period = read(format_args!("/sys/fs/cgroup/cpu{group}/cpu.cfs_period_us"), &mut period_room)?;
    ratio(time, period)
}

/// `None` where there is no limit, which is a time of "max" or "-1".
fn ratio(time: &str, period: &str) -> Option<usize> {
    let time: usize = time.trim().parse().ok()?;
    let period: usize = period.trim().parse().ok()?;
    (period > 0).then(|| time.div_ceil(period).max(1))
}

/// As much of a small text file as fits in `room`.
fn read<'a>(path: fmt::Arguments<'_>, room: &'a mut [u8]) -> Option<&'a str> {
    let mut name = ShortPath { bytes: [0; PATH_BYTES], len: 0 };
    name.write_fmt(path).ok()?;
    let mut file = File::open(str::from_utf8(&name.bytes[..name.len]).ok()?).ok()?;
    // The system makes these files whole, in one read.
    let len = file.read(room).ok()?;
    str::from_utf8(&room[..len]).ok()
}

struct ShortPath {
    bytes: [u8; PATH_BYTES],
    len: usize,
}

impl Write for ShortPath {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        let end = self.len + piece.len();
        self.bytes.get_mut(self.len..end).ok_or(fmt::Error)?.copy_from_slice(piece.as_bytes());
        self.len = end;
        Ok(())
    }
}
