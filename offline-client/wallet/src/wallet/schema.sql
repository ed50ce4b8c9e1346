-- Version 1 of a wallet. Money and messages are SCALE-encoded blobs, and times are Unix milliseconds.

CREATE TABLE settings (name TEXT PRIMARY KEY, value BLOB NOT NULL) STRICT;

-- The decoded snapshot, and apart from it the far larger proof, which only an export reads.
CREATE TABLE snapshot (only INTEGER PRIMARY KEY CHECK (only = 1), block INTEGER NOT NULL, hash BLOB NOT NULL, network BLOB NOT NULL) STRICT;
CREATE TABLE snapshot_proof (only INTEGER PRIMARY KEY CHECK (only = 1), proof BLOB NOT NULL) STRICT;

-- Verified neighbourhoods that are newer than the snapshot.
CREATE TABLE patches (block INTEGER NOT NULL, scope BLOB NOT NULL, network BLOB NOT NULL, PRIMARY KEY (block, scope)) STRICT;

CREATE TABLE requests (challenge BLOB PRIMARY KEY, request BLOB NOT NULL) STRICT;

CREATE TABLE vouchers (
    number INTEGER PRIMARY KEY,
    id BLOB NOT NULL UNIQUE,
    incoming INTEGER NOT NULL,
    challenge BLOB NOT NULL,
    signed BLOB NOT NULL,
    memo TEXT NOT NULL,
    created INTEGER NOT NULL,
    state TEXT NOT NULL CHECK (state IN ('pending', 'short', 'settled', 'expired')),
    receipt BLOB,
    note TEXT
) STRICT;
CREATE UNIQUE INDEX one_voucher_for_each_request ON vouchers (challenge) WHERE incoming;
CREATE INDEX vouchers_by_state ON vouchers (state);

CREATE TABLE agreements (
    number INTEGER PRIMARY KEY,
    id BLOB NOT NULL UNIQUE,
    offer BLOB NOT NULL,
    borrower_signature BLOB,
    created INTEGER NOT NULL,
    state TEXT NOT NULL CHECK (state IN ('offered', 'pending', 'registered', 'expired')),
    note TEXT
) STRICT;

-- Money that this wallet has moved while online.
CREATE TABLE transfers (number INTEGER PRIMARY KEY, kind TEXT NOT NULL, incoming INTEGER NOT NULL, other BLOB NOT NULL, amount BLOB NOT NULL, created INTEGER NOT NULL) STRICT;

CREATE TABLE contacts (name TEXT PRIMARY KEY COLLATE NOCASE, account BLOB NOT NULL UNIQUE) STRICT;
CREATE TABLE trusted (account BLOB PRIMARY KEY) STRICT;
