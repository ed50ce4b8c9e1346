//! A seeded set of simulated phone photos of vouchers. `docs/benchmarks.md` compares readers on it.

mod camera;

use camera::Fault::{self, *};
use offline_client::{
    keys::{Key, Scheme},
    message::{encode, qr},
    Result,
};
use overdraft_primitives::{Hash, SignedVoucher, Voucher, TOKEN};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::{env, fs, path::PathBuf, time::Duration};

const FAULTS: [Fault; 8] = [Blur, Glare, Shadow, Tilt, Noise, Small, Jpeg, Beside];
/// How many photos there are of each fault, from mild to severe.
const STEPS: u64 = 35;

struct Photo {
    name: String,
    line: String,
    jpeg: Vec<u8>,
}

impl Photo {
    fn new(seed: u64, fault: Fault, step: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(fault as u64 * STEPS + step);
        // An ed25519 signature is the same on every run.
        let (key, genesis) = (Key::from_suri("//Bob", Scheme::Ed25519).unwrap(), Hash::repeat_byte(9));
        let voucher = Voucher {
            payer: key.account(),
            payee: rng.gen::<[u8; 32]>().into(),
            amount: rng.gen_range(1..100 * TOKEN),
            challenge: rng.gen(),
            valid_until: rng.gen(),
        };
        let line = encode(&SignedVoucher { signature: key.sign(&voucher, genesis), voucher }, genesis).unwrap();
        let jpeg = camera::shoot(&line, fault, step as f32 / (STEPS - 1) as f32, &mut rng);
        Self { name: format!("{fault:?}-{step:02}").to_lowercase(), line, jpeg }
    }

    fn is_read_by(&self, scan: impl Fn(&[u8]) -> Result<String>) -> bool {
        scan(&self.jpeg).is_ok_and(|text| text.lines().any(|code| code.eq_ignore_ascii_case(&self.line)))
    }
}

#[test]
fn a_photo_with_any_moderate_fault_is_read() {
    let photos = FAULTS.into_iter().flat_map(|fault| [0, 7, 14, 21, 28].map(|step| Photo::new(1, fault, step)));
    // With a deadline, the result would depend on how busy the machine is.
    let unhurried = |jpeg: &[u8]| qr::scan_within(jpeg, Duration::from_secs(3_600));
    let missed: Vec<String> = photos.filter(|photo| !photo.is_read_by(unhurried)).map(|photo| photo.name).collect();
    assert!(missed.is_empty(), "{missed:?}");
}

#[test]
#[ignore = "writes 280 photos to the folder in PHOTOS, and takes minutes"]
fn the_whole_set_is_written_and_counted() {
    let folder = PathBuf::from(env::var_os("PHOTOS").expect("PHOTOS must name a folder"));
    let seed = env::var("SEED").map_or(1, |seed| seed.parse().unwrap());
    fs::create_dir_all(&folder).unwrap();
    let mut total = 0;
    for fault in FAULTS {
        let mut missed = Vec::new();
        for photo in (0..STEPS).map(|step| Photo::new(seed, fault, step)) {
            fs::write(folder.join(format!("{}.jpg", photo.name)), &photo.jpeg).unwrap();
            fs::write(folder.join(format!("{}.txt", photo.name)), &photo.line).unwrap();
            missed.extend((!photo.is_read_by(qr::scan)).then_some(photo.name));
        }
        let read = STEPS - missed.len() as u64;
        println!("{fault:?}: {read} of {STEPS}, missing {missed:?}");
        total += read;
    }
    println!("In all: {total} of {}", STEPS * FAULTS.len() as u64);
    assert!(total >= 250);
}
