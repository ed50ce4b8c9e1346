//! The real command and library with no node: a chain in this process hands them their snapshots as files.

mod accepting;
mod causes;
mod clock;
mod covers;
mod damage;
mod durability;
mod everyday;
mod fixtures;
mod forecast;
mod handovers;
mod keyring;
mod partial;
mod proofs;
mod reading;
mod refunds;
mod requests;
mod tabs;
mod town;
mod welcome;
