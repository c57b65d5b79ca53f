//! The memory that the process may have, and who gives way when it runs short: the largest user, not the one who asks.

use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};
use std::thread;
use std::time::{Duration, Instant};

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

use super::progress::Progress;

/// The rest is for a vector that doubles between two checks, and for reporting.
const USABLE_PERCENT: u64 = 70;
/// No machine or container is so small that a process of this size must ask about it.
const SURELY_AVAILABLE: u64 = 24 << 20;
/// How long a larger user gets to free its memory.
const GRACE: Duration = Duration::from_secs(2);

/// The work that shares this process's memory.
static TENANTS: Mutex<Vec<Weak<Progress>>> = Mutex::new(Vec::new());

pub(super) fn move_in(progress: &Arc<Progress>) {
    let mut tenants = TENANTS.lock().unwrap_or_else(PoisonError::into_inner);
    tenants.retain(|tenant| tenant.strong_count() > 0);
    tenants.push(Arc::downgrade(progress));
}

/// Makes room for `bytes` more by evicting larger users than `own`, or gives the limit that is met, in megabytes.
pub(super) fn make_room(own: &Progress, bytes: u64, max_megabytes: Option<u64>) -> Result<(), u64> {
    let Some(mut limit) = passed_limit(bytes, max_megabytes) else { return Ok(()) };
    let patience = Instant::now() + GRACE;
    loop {
        release_free_pages();
        let Some(passed) = passed_limit(bytes, max_megabytes) else { return Ok(()) };
        limit = limit.min(passed);
        let tenants = TENANTS.lock().unwrap_or_else(PoisonError::into_inner).clone();
        match tenants.iter().filter_map(Weak::upgrade).max_by_key(|tenant| tenant.size()) {
            Some(largest) if largest.size() > own.size() && own.eviction().is_none() && Instant::now() < patience => {
                largest.evict(limit);
            }
            _ => return Err(limit),
        }
        thread::sleep(GRACE / 200);
    }
}

fn passed_limit(bytes: u64, max_megabytes: Option<u64>) -> Option<u64> {
    let used = memory_stats::memory_stats()?;
    let [resident, mapped] = [used.physical_mem, used.virtual_mem].map(|size| size as u64 + bytes);
    let usable = |limit: u64| limit / 100 * USABLE_PERCENT;
    let given = max_megabytes.map(|megabytes| megabytes.saturating_mul(1 << 20));
    let most_resident = given.or_else(|| (resident > SURELY_AVAILABLE).then(physical_limit)?.map(usable));
    let limits = [(resident, most_resident), (mapped, address_limit().map(usable))];
    limits.into_iter().find_map(|(size, limit)| limit.filter(|&limit| size >= limit)).map(|limit| limit >> 20)
}

/// What the machine had free, or the limit of the process's control group.
fn physical_limit() -> Option<u64> {
    static LIMIT: OnceLock<Option<u64>> = OnceLock::new();
    *LIMIT.get_or_init(|| {
        let (mut system, pid) = (System::new().ok()?, sysinfo::get_current_pid().ok()?);
        system.refresh_memory();
        let only_memory = ProcessRefreshKind::nothing().with_memory();
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[pid]), false, only_memory);
        let process = system.process(pid)?;
        let of_group = process.cgroup_limits().map_or(u64::MAX, |group| group.total_memory);
        Some(of_group.min(system.available_memory() + process.memory()))
    })
}

/// The least of `ulimit -v` and `ulimit -d`, past which an allocation aborts the process.
#[cfg(unix)]
fn address_limit() -> Option<u64> {
    static LIMIT: OnceLock<Option<u64>> = OnceLock::new();
    *LIMIT.get_or_init(|| {
        let limit_of = |resource| {
            let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
            // SAFETY: `limit` is a valid place for the result.
            let is_known = unsafe { libc::getrlimit(resource, &raw mut limit) } == 0;
            (is_known && limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur)
        };
        let limit = [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().filter_map(limit_of).min()?;
        // Otherwise each thread's heap sets addresses aside, 64 MB at a time, that count as if they were used.
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        // SAFETY: it only changes a setting of the allocator.
        unsafe {
            libc::mallopt(libc::M_ARENA_MAX, 1)
        };
        Some(limit)
    })
}

#[cfg(not(unix))]
fn address_limit() -> Option<u64> {
    None
}

/// The allocator keeps what a stopped strategy has freed, and that would count against the others.
fn release_free_pages() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it touches no memory that is in use.
    unsafe {
        libc::malloc_trim(0)
    };
}
