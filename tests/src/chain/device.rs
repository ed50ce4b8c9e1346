//! Running the real command in this process, on the clock and the node of a [`Chain`].

use super::Chain;
use crate::Run;
use offline_client::{
    chain::Node,
    cli::{self, Host, Stream},
    keys::{Key, KeyFile},
    Result,
};
use std::{cell::RefCell, ffi::OsString, io, rc::Rc, time::Duration};

#[derive(Default)]
struct Printed {
    stdout: String,
    stderr: String,
}

/// A computer with no terminal.
pub(crate) struct Device {
    chain: Chain,
    clock_ahead_ms: i64,
    password: Option<&'static str>,
    printed: Rc<RefCell<Printed>>,
}

impl Device {
    /// Runs `overdraft` with `arguments`, and with `password` in its environment.
    pub fn run(chain: &Chain, clock_ahead_ms: i64, password: Option<&'static str>, arguments: &[&str]) -> Run {
        let printed = Rc::<RefCell<Printed>>::default();
        let device = Self { chain: chain.clone(), clock_ahead_ms, password, printed: printed.clone() };
        let status = cli::run(["overdraft"].iter().chain(arguments).map(OsString::from), device);
        let Printed { stdout, stderr } = printed.take();
        match status {
            Ok(status) => Run { status: Some(status.into()), stdout, stderr },
            Err(usage) if usage.use_stderr() => Run { status: Some(2), stdout, stderr: usage.to_string() },
            Err(help) => Run { status: Some(0), stdout: help.to_string(), stderr },
        }
    }
}

impl Host for Device {
    fn now_ms(&self) -> u64 {
        self.chain.now_ms().saturating_add_signed(self.clock_ahead_ms)
    }

    fn sleep(&self, pause: Duration) {
        self.chain.pass(pause);
    }

    fn connect(&self, url: &str, timeout: Duration) -> Result<Node> {
        self.chain.connect(url, timeout)
    }

    fn variable(&self, name: &str) -> Option<OsString> {
        self.password.filter(|_| matches!(name, "OVERDRAFT_PASSWORD" | "OVERDRAFT_NEW_PASSWORD")).map(Into::into)
    }

    fn seal(&self, key: &Key, password: &str) -> Result<KeyFile> {
        KeyFile::seal_weakly(key, password)
    }

    fn is_terminal(&self, _: Stream) -> bool {
        false
    }

    fn write(&self, stream: Stream, styled: &str) -> io::Result<()> {
        let Printed { stdout, stderr } = &mut *self.printed.borrow_mut();
        if stream == Stream::Output { stdout } else { stderr }.extend(anstream::adapter::strip_str(styled));
        Ok(())
    }

    fn write_raw(&self, bytes: &[u8]) -> io::Result<()> {
        self.printed.borrow_mut().stdout.push_str(&String::from_utf8_lossy(bytes));
        Ok(())
    }
}
