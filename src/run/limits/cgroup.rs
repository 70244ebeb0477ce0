//! The memory limit of a Linux control group.
//!
//! Slurm and systemd put a process deep in a tree of groups and set the limit on a group above it,
//! while its own may have no memory controller at all. So every group up to the top is read.

use std::fs;
use std::path::{Path, PathBuf};

/// The least limit on this process, with `root` as the root of the file system.
pub(super) fn memory_limit(root: &Path) -> Option<u64> {
    let read = |name| Some(String::from_utf8_lossy(&fs::read(root.join(name)).ok()?).into_owned());
    let (groups, mounts) = (read("proc/self/cgroup")?, read("proc/self/mountinfo")?);
    let limit = |mount: Mount| {
        let own = groups.lines().find_map(|line| mount.group_in(line))?;
        // A container may be shown only its own group, under another name than the host's.
        let below = own.strip_prefix(&mount.group).unwrap_or(Path::new(""));
        let top = root.join(mount.point.strip_prefix("/").ok()?);
        below.ancestors().filter_map(|group| limit_in(&top.join(group))).min()
    };
    mounts.lines().filter_map(Mount::read).filter_map(limit).min()
}

/// Where a tree of groups that may limit memory can be seen.
struct Mount {
    is_version_2: bool,
    /// The group that is at `point`.
    group: PathBuf,
    point: PathBuf,
}

impl Mount {
    /// Reads a line of `mountinfo`.
    fn read(line: &str) -> Option<Self> {
        let (place, system) = line.split_once(" - ")?;
        let is_version_2 = match system.split(' ').collect::<Vec<_>>()[..] {
            ["cgroup2", ..] => true,
            ["cgroup", _, options] if has_memory(options) => false,
            _ => return None,
        };
        let unescape =
            |path: &str| PathBuf::from(path.replace(r"\040", " ").replace(r"\134", r"\"));
        let mut paths = place.split(' ').skip(3).map(unescape);
        Some(Self { is_version_2, group: paths.next()?, point: paths.next()? })
    }

    /// The group that a line of `/proc/self/cgroup` names, if it is in this tree.
    fn group_in<'a>(&self, line: &'a str) -> Option<&'a Path> {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let is_ours =
            if self.is_version_2 { controllers.is_empty() } else { has_memory(controllers) };
        is_ours.then(|| Path::new(group))
    }
}

fn has_memory(list: &str) -> bool {
    list.split(',').any(|name| name == "memory")
}

/// The least limit in one group's folder. Past `memory.high` a process is slowed almost to a stop,
/// and `memory.stat` tells of limits on groups that a container cannot see.
fn limit_in(folder: &Path) -> Option<u64> {
    let limit = |(file, label): (&str, &str)| {
        let text = fs::read_to_string(folder.join(file)).ok()?;
        text.lines().find_map(|line| line.strip_prefix(label)?.trim().parse().ok())
    };
    let version_2 = [("memory.max", ""), ("memory.high", "")];
    let version_1 = [("memory.limit_in_bytes", ""), ("memory.stat", "hierarchical_memory_limit ")];
    version_2.into_iter().chain(version_1).filter_map(limit).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    const V2: &str = "30 24 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw";
    const V1: &str = "31 24 0:27 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu\n\
                      32 24 0:28 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n\
                      33 24 0:29 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw";
    const UNLIMITED_V1: &str = "9223372036854771712";

    /// The limit in a mock file system with `files` under `/sys/fs/cgroup`.
    fn limit(groups: &str, mounts: &str, files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::TempDir::new().unwrap();
        let own = [("proc/self/cgroup".into(), groups), ("proc/self/mountinfo".into(), mounts)];
        let files = files.iter().map(|&(name, text)| (format!("sys/fs/cgroup/{name}"), text));
        for (name, text) in files.chain(own) {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, format!("{text}\n")).unwrap();
        }
        memory_limit(root.path())
    }

    #[test]
    fn version_2_takes_the_least_of_the_groups_above() {
        let files = [
            ("slurm/memory.max", "9000"),
            ("slurm/job_7/memory.max", "4000"),
            ("slurm/job_7/step_0/memory.max", "max"),
            ("slurm/job_8/memory.max", "1000"),
            ("user/memory.high", "2000"),
        ];
        assert_eq!(limit("0::/slurm/job_7/step_0/task_0", V2, &files), Some(4000));
        assert_eq!(limit("0::/user/a:b.scope", V2, &files), Some(2000));
        assert_eq!(limit("0::/other", V2, &files), None);
    }

    #[test]
    fn version_1_follows_the_memory_controller() {
        let files = [
            ("memory/memory.limit_in_bytes", UNLIMITED_V1),
            ("memory/job_7/memory.limit_in_bytes", "4000"),
            ("memory/job_7/step_0/memory.limit_in_bytes", UNLIMITED_V1),
            ("memory/job_8/memory.limit_in_bytes", "1000"),
        ];
        assert_eq!(
            limit("5:cpu:/job_8\n4:memory:/job_7/step_0\n0::/job_8", V1, &files),
            Some(4000)
        );
    }

    #[test]
    fn a_container_sees_its_own_group_at_the_top() {
        let mounts =
            r"40 39 0:28 /docker/a\134x2db /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory";
        let files = [
            ("memory/memory.stat", "cache 5\nhierarchical_memory_limit 3000"),
            ("memory/inner/memory.limit_in_bytes", "2000"),
        ];
        assert_eq!(limit(r"4:memory:/docker/a\x2db", mounts, &files), Some(3000));
        assert_eq!(limit(r"4:memory:/docker/a\x2db/inner", mounts, &files), Some(2000));
        assert_eq!(limit("0::/", V2, &[("memory.max", "5000")]), Some(5000));
    }

    #[test]
    fn files_that_make_no_sense_set_no_limit() {
        assert_eq!(limit("0::/", V2, &[("memory.max", "plenty")]), None);
        assert_eq!(limit("nonsense", "1 - cgroup2\n - ", &[("memory.max", "5000")]), None);
    }
}
