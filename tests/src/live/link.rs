//! A TCP relay on loopback that counts what crosses it, and can be as bad as a mobile connection.

use std::{
    io::{Read, Write},
    net::{Shutdown, TcpListener, TcpStream},
    sync::{
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
        mpsc, Arc,
    },
    thread::{sleep, spawn},
    time::{Duration, Instant},
};

/// How bad a link is. The default is as good as loopback.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shape {
    /// Its speed in each direction.
    pub bits_per_second: Option<u32>,
    /// How long each byte is on its way, in each direction.
    pub delay: Duration,
    /// Every connection is cut whenever this much more time has passed.
    pub cut_every: Option<Duration>,
    /// Each connection is cut once it has carried this many bytes.
    pub cut_after_bytes: Option<u64>,
    /// It takes no connection once it has carried this many bytes in all.
    pub dies_after_bytes: Option<u64>,
}

#[derive(Default)]
struct Counts {
    bytes: AtomicU64,
    connections: AtomicU64,
    is_closed: AtomicBool,
}

/// A link to one node or proxy.
pub struct Link {
    counts: Arc<Counts>,
    /// Its address.
    pub url: String,
}

fn sleep_until(moment: Instant) {
    sleep(moment.saturating_duration_since(Instant::now()));
}

fn cut(ends: &[TcpStream; 2]) {
    // An end that has closed already needs no cutting.
    ends.iter().for_each(|end| _ = end.shutdown(Shutdown::Both));
}

/// Carries bytes from `ends[from]` to the other end, until either closes.
fn carry(ends: Arc<[TcpStream; 2]>, from: usize, shape: Shape, counts: Arc<Counts>, own: Arc<AtomicU64>) {
    let (sender, packets) = mpsc::channel::<(Instant, Vec<u8>)>();
    let far = ends.clone();
    spawn(move || {
        for (arrival, packet) in packets {
            sleep_until(arrival);
            if (&far[1 - from]).write_all(&packet).is_err() {
                break;
            }
        }
        cut(&far);
    });
    let mut buffer = vec![0; if shape.bits_per_second.is_some() { 1_400 } else { 16_384 }];
    let mut free_at = Instant::now();
    while let Ok(len @ 1..) = (&ends[from]).read(&mut buffer) {
        let sending = shape.bits_per_second.map_or(0.0, |speed| len as f64 * 8.0 / f64::from(speed));
        free_at = free_at.max(Instant::now()) + Duration::from_secs_f64(sending);
        sleep_until(free_at);
        let carried = own.fetch_add(len as u64, Relaxed);
        if shape.cut_after_bytes.is_some_and(|most| carried >= most) {
            break;
        }
        counts.bytes.fetch_add(len as u64, Relaxed);
        if sender.send((free_at + shape.delay, buffer[..len].into())).is_err() {
            break;
        }
    }
}

impl Link {
    /// Starts a link to `url`, which is `ws://` and a loopback address.
    pub fn start(url: &str, shape: Shape) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").expect("loopback works");
        let (far, own) = (url.trim_start_matches("ws://").to_owned(), listener.local_addr().expect("it listens"));
        let (counts, started) = (Arc::new(Counts::default()), Instant::now());
        let link = Self { counts: counts.clone(), url: format!("ws://{own}") };
        spawn(move || {
            for near in listener.incoming().flatten() {
                let is_dead = shape.dies_after_bytes.is_some_and(|most| counts.bytes.load(Relaxed) >= most);
                if is_dead || counts.is_closed.load(Relaxed) {
                    return;
                }
                let Ok(far) = TcpStream::connect(&far) else { continue };
                counts.connections.fetch_add(1, Relaxed);
                let (ends, own) = (Arc::new([near, far]), Arc::new(AtomicU64::new(0)));
                for from in 0..2 {
                    ends[from].set_nodelay(true).expect("the socket is open");
                    let (ends, counts, own) = (ends.clone(), counts.clone(), own.clone());
                    spawn(move || carry(ends, from, shape, counts, own));
                }
                if let Some(period) = shape.cut_every {
                    let next = started + period * (started.elapsed().div_duration_f64(period) as u32 + 1);
                    spawn(move || {
                        sleep_until(next);
                        cut(&ends);
                    });
                }
            }
        });
        link
    }

    /// The bytes that have crossed it in both directions, above TCP.
    pub fn bytes(&self) -> u64 {
        self.counts.bytes.load(Relaxed)
    }

    /// How many connections it has taken.
    pub fn connections(&self) -> u64 {
        self.counts.connections.load(Relaxed)
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        self.counts.is_closed.store(true, Relaxed);
        // This wakes the listener, if it is still there.
        let _ = TcpStream::connect(self.url.trim_start_matches("ws://"));
    }
}
