//! The access control lists of Linux. Where a file has one, its mode does not tell who may read it.

#[cfg(not(target_os = "linux"))]
pub use elsewhere::{copy, has_one, remove};
#[cfg(target_os = "linux")]
pub use linux::{copy, has_one, remove};

#[cfg(target_os = "linux")]
mod linux {
    use std::io;
    use std::path::Path;

    use rustix::fs::{XattrFlags, getxattr, removexattr, setxattr};

    /// The list of a file or folder, and the one that a folder gives to what is created in it.
    const OWN: &str = "system.posix_acl_access";
    const DEFAULT: &str = "system.posix_acl_default";
    /// The largest extended attribute, in bytes.
    const LARGEST: usize = 1 << 16;

    pub fn has_one(path: &Path) -> bool {
        getxattr(path, OWN, &mut [0_u8; 0][..]).is_ok()
    }

    pub fn remove(path: &Path) {
        for name in [OWN, DEFAULT] {
            // It fails where there is none.
            let _ = removexattr(path, name);
        }
    }

    pub fn copy(from: &Path, to: &Path) -> io::Result<()> {
        let mut list = vec![0_u8; LARGEST];
        for name in [OWN, DEFAULT] {
            if let Ok(length) = getxattr(from, name, &mut list[..]) {
                setxattr(to, name, &list[..length], XattrFlags::empty())?;
            }
        }
        Ok(())
    }
}

#[cfg(not(target_os = "linux"))]
mod elsewhere {
    use std::path::Path;

    pub fn has_one(_: &Path) -> bool {
        false
    }

    pub fn remove(_: &Path) {}

    pub fn copy(_: &Path, _: &Path) -> std::io::Result<()> {
        Ok(())
    }
}
