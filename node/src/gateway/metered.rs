//! A socket whose bytes are charged to its client, and that is not read while the client must wait, or does not read.
//!
//! Text that is no call never reaches the limit on calls, and requests that were read without end would fill the memory.

use super::budget::{Budget, Seat};
use std::{
    future::Future,
    io,
    pin::Pin,
    sync::{Arc, Mutex, PoisonError},
    task::{ready, Context, Poll, Waker},
    time::Duration,
};
use tokio::{
    io::{AsyncRead, AsyncWrite, ReadBuf},
    net::TcpStream,
    time::Sleep,
};

/// The price of a byte that arrives. It is that of the shortest messages, each of which is parsed in a task of its own.
const BYTE_IN: Duration = Duration::from_nanos(500);
/// The price of a byte that is sent, which the proxy must also encrypt.
const BYTE_OUT: Duration = Duration::from_nanos(10);

/// The client on a socket, which is known only once its request has been read.
#[derive(Clone, Default)]
pub struct Occupant(Arc<Mutex<Option<Arc<Seat>>>>);

impl Occupant {
    pub fn set(&self, seat: Arc<Seat>) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(seat);
    }

    fn seat(&self) -> Option<Arc<Seat>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    fn budget(&self) -> Option<Arc<Budget>> {
        self.seat().map(|seat| seat.budget())
    }

    fn charge(&self, bytes: usize, price: Duration) {
        if let Some(budget) = self.budget() {
            budget.charge(price.saturating_mul(bytes.try_into().unwrap_or(u32::MAX)));
        }
    }
}

pub struct Metered {
    socket: TcpStream,
    occupant: Occupant,
    pause: Option<Pin<Box<Sleep>>>,
    /// Whether the last write found no room.
    is_clogged: bool,
    /// Whoever waits to read until there is.
    reader: Option<Waker>,
}

impl Metered {
    pub fn new(socket: TcpStream, occupant: Occupant) -> Self {
        Self { socket, occupant, pause: None, is_clogged: false, reader: None }
    }
}

impl AsyncRead for Metered {
    fn poll_read(mut self: Pin<&mut Self>, context: &mut Context<'_>, into: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        if let Some(pause) = &mut self.pause {
            ready!(pause.as_mut().poll(context));
        }
        if self.is_clogged {
            self.reader = Some(context.waker().clone());
            return Poll::Pending;
        }
        let before = into.filled().len();
        ready!(Pin::new(&mut self.socket).poll_read(context, into))?;
        self.occupant.charge(into.filled().len() - before, BYTE_IN);
        // The wait comes after a read, so that one busy connection cannot keep its client's others from ever being read.
        let wait = self.occupant.budget().and_then(|budget| budget.wait());
        self.pause = wait.map(|wait| Box::pin(tokio::time::sleep(wait)));
        Poll::Ready(Ok(()))
    }
}

impl AsyncWrite for Metered {
    fn poll_write(mut self: Pin<&mut Self>, context: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        let written = Pin::new(&mut self.socket).poll_write(context, bytes);
        self.is_clogged = written.is_pending();
        if let Some(reader) = self.reader.take_if(|_| written.is_ready()) {
            reader.wake();
        }
        let sent = ready!(written)?;
        self.occupant.seat().iter().for_each(|seat| seat.note_sent(sent));
        self.occupant.charge(sent, BYTE_OUT);
        Poll::Ready(Ok(sent))
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.socket).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.socket).poll_shutdown(context)
    }
}
