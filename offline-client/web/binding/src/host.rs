//! What the worker provides.

use overdraft_wallet::roll::Zone;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = host)]
extern "C" {
    /// Opens the one socket, in place of any other. Returns whether that took less than `ms`.
    pub fn connect(url: &str, ms: f64) -> bool;
    pub fn disconnect();
    #[wasm_bindgen(js_name = isConnected)]
    pub fn is_connected() -> bool;
    pub fn send(text: &str);
    /// The socket's next message, unless it closes or `ms` pass first.
    pub fn receive(ms: f64) -> Option<String>;
    pub fn sleep(ms: f64);
    /// Milliseconds that never go back.
    pub fn elapsed() -> f64;
    /// The device's clock.
    fn now() -> f64;
    /// How many milliseconds the device's time zone is ahead of UTC at a moment.
    #[wasm_bindgen(js_name = offsetAt)]
    fn offset_at(ms: f64) -> f64;
    /// Has a worker of its own run scrypt, and waits for the key.
    pub fn stretch(password: &[u8], salt: &[u8], log_n: u8, r: u32, p: u32) -> Option<Vec<u8>>;
    /// A download has come this far, from 0 to 1.
    pub fn downloaded(share: f64);
    pub fn panicked(cause: &str);
}

pub const ZONE: Zone = Zone(|time_ms| offset_at(time_ms as f64) as i64);

pub fn now_ms() -> u64 {
    now() as u64
}
