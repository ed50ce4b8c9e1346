//! What the node and the command share about founding and running a market. It has no I/O.
//!
//! | module | has |
//! |---|---|
//! | [`validator`] | the line by which a machine offers to validate, which its own keys sign |
//! | [`council`] | who holds the upgrade key |
//! | [`calls`] | what those send to the chain |
//! | [`currency`] | finding a money's symbol and decimals by its code |
//! | [`health`] | what a node reports of itself and the validators |
//! | [`journal`] | what a node keeps for the books |

pub mod calls;
pub mod council;
pub mod currency;
pub mod health;
pub mod journal;
pub mod validator;
