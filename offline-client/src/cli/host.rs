//! What the command needs of the place where it runs, beyond files.

use crate::{
    chain::Node,
    keys::{Key, KeyFile},
    Result,
};
use std::{
    ffi::OsString,
    io::{self, IsTerminal, Write},
    time::Duration,
};

/// Where text goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    /// Standard output, which has the result.
    Output,
    /// Standard error, which has notes, warnings and questions.
    Error,
}

/// The command's surroundings.
pub trait Host {
    /// The time, in Unix milliseconds.
    fn now_ms(&self) -> u64;

    /// Waits for `pause`.
    fn sleep(&self, pause: Duration);

    /// Connects to the node at `url`. `timeout` bounds each answer, and each wait for a block.
    fn connect(&self, url: &str, timeout: Duration) -> Result<Node>;

    /// The value of an environment variable.
    fn variable(&self, name: &str) -> Option<OsString>;

    /// Encrypts the wallet's key.
    fn seal(&self, key: &Key, password: &str) -> Result<KeyFile>;

    /// Whether a person reads `stream` on a terminal.
    fn is_terminal(&self, stream: Stream) -> bool;

    /// Writes `styled`, without its styles if `stream` does not show them.
    fn write(&self, stream: Stream, styled: &str) -> io::Result<()>;

    /// Writes `bytes` to standard output as they are, and flushes it.
    fn write_raw(&self, bytes: &[u8]) -> io::Result<()>;
}

/// The computer that this process runs on.
pub struct Computer;

impl Host for Computer {
    fn now_ms(&self) -> u64 {
        crate::clock::now_ms()
    }

    fn sleep(&self, pause: Duration) {
        std::thread::sleep(pause);
    }

    fn connect(&self, url: &str, timeout: Duration) -> Result<Node> {
        Node::connect(url, timeout)
    }

    fn variable(&self, name: &str) -> Option<OsString> {
        std::env::var_os(name)
    }

    fn seal(&self, key: &Key, password: &str) -> Result<KeyFile> {
        KeyFile::seal(key, password)
    }

    fn is_terminal(&self, stream: Stream) -> bool {
        match stream {
            Stream::Output => io::stdout().is_terminal(),
            Stream::Error => io::stderr().is_terminal(),
        }
    }

    fn write(&self, stream: Stream, styled: &str) -> io::Result<()> {
        match stream {
            Stream::Output => anstream::stdout().write_all(styled.as_bytes()),
            Stream::Error => anstream::stderr().write_all(styled.as_bytes()),
        }
    }

    fn write_raw(&self, bytes: &[u8]) -> io::Result<()> {
        let mut stdout = io::stdout();
        stdout.write_all(bytes)?;
        stdout.flush()
    }
}
