//! Direct and background writes, which only Linux has.

#[cfg(not(target_os = "linux"))]
pub(super) use elsewhere::{Background, open_direct};
#[cfg(target_os = "linux")]
pub(super) use linux::{Background, open_direct};

#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "the standard library has no asynchronous I/O")]
mod linux {
    use std::fs::File;
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::OpenOptionsExt;
    use std::panic::{self, AssertUnwindSafe};
    use std::path::Path;
    use std::time::Instant;
    use std::{io, ptr, thread};

    const IOCB_CMD_PWRITE: u16 = 1;

    /// The kernel's `iocb`.
    #[repr(C)]
    #[derive(Default)]
    struct Request {
        _unused: [u64; 2],
        opcode: u16,
        _priority: i16,
        file: i32,
        buffer: u64,
        length: u64,
        offset: u64,
        _flags: [u64; 2],
    }

    /// The kernel's `io_event`.
    #[repr(C)]
    #[derive(Default)]
    struct Event {
        _request: [u64; 2],
        result: i64,
        _second_result: i64,
    }

    pub fn open_direct(path: &Path) -> Option<File> {
        File::options().write(true).custom_flags(libc::O_DIRECT | libc::O_DSYNC).open(path).ok()
    }

    /// A context of Linux's older asynchronous I/O, which containers allow where they forbid io_uring.
    /// It is 0, and refuses every write, once it has been destroyed.
    pub struct Background(libc::c_ulong);

    impl Background {
        pub fn new() -> Option<Self> {
            let mut context: libc::c_ulong = 0;
            // SAFETY: the pointer is that of a live integer.
            let result = unsafe { libc::syscall(libc::SYS_io_setup, 1usize, &raw mut context) };
            (result == 0).then(|| Self(context))
        }

        /// Writes while `meanwhile` runs, then polls until `sleep_at`, then sleeps. False unless all was written.
        pub fn write(
            &mut self,
            file: &File,
            bytes: &[u8],
            offset: u64,
            sleep_at: Instant,
            meanwhile: impl FnOnce(),
        ) -> bool {
            let (file, buffer, length) =
                (file.as_raw_fd(), bytes.as_ptr().expose_provenance() as u64, bytes.len() as u64);
            let mut request =
                Request { opcode: IOCB_CMD_PWRITE, file, buffer, length, offset, ..Request::default() };
            let requests = [&raw mut request];
            // SAFETY: the kernel reads `bytes` until the write ends, and this function waits for that even in a panic.
            let is_started =
                unsafe { libc::syscall(libc::SYS_io_submit, self.0, 1usize, requests.as_ptr()) } == 1;
            let other_work = panic::catch_unwind(AssertUnwindSafe(meanwhile));
            let is_written = is_started && self.wait(sleep_at) == Some(length as i64);
            other_work.unwrap_or_else(|panic| panic::resume_unwind(panic));
            is_written
        }

        /// Returns once the write has ended, with its result if that can be had.
        fn wait(&mut self, sleep_at: Instant) -> Option<i64> {
            let (mut event, no_time) = (Event::default(), [0i64; 2]);
            loop {
                let timeout = if Instant::now() < sleep_at { no_time.as_ptr() } else { ptr::null() };
                // SAFETY: there is room for one event, and the timeout is null or as large as a `timespec`.
                match unsafe {
                    libc::syscall(libc::SYS_io_getevents, self.0, 1usize, 1usize, &raw mut event, timeout)
                } {
                    1 => return Some(event.result),
                    0 => thread::yield_now(),
                    _ if io::Error::last_os_error().kind() == io::ErrorKind::Interrupted => {}
                    _ => {
                        self.destroy();
                        return None;
                    }
                }
            }
        }

        /// Waits for any write that is under way.
        fn destroy(&mut self) {
            // SAFETY: the call takes an integer only.
            unsafe { libc::syscall(libc::SYS_io_destroy, std::mem::take(&mut self.0)) };
        }
    }

    impl Drop for Background {
        fn drop(&mut self) {
            self.destroy();
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod elsewhere {
    use std::fs::File;
    use std::path::Path;
    use std::time::Instant;

    pub fn open_direct(_: &Path) -> Option<File> {
        None
    }

    pub enum Background {}

    impl Background {
        pub fn new() -> Option<Self> {
            None
        }

        pub fn write(&mut self, _: &File, _: &[u8], _: u64, _: Instant, _: impl FnOnce()) -> bool {
            match *self {}
        }
    }
}
