-- From version 1 of a wallet to version 2. A new wallet is made as version 1 and taken through this too.

-- The reserves, covers and memberships behind the snapshot and behind each patch.
CREATE TABLE snapshot_backing (only INTEGER PRIMARY KEY CHECK (only = 1), backing BLOB NOT NULL) STRICT;
ALTER TABLE patches ADD COLUMN backing BLOB;

-- A request that is closed takes no voucher. Those of version 1 have no time, and get a day from now.
ALTER TABLE requests ADD COLUMN created INTEGER;
ALTER TABLE requests ADD COLUMN synced INTEGER NOT NULL DEFAULT 0;
ALTER TABLE requests ADD COLUMN expires INTEGER NOT NULL DEFAULT 0;
ALTER TABLE requests ADD COLUMN closed TEXT CHECK (closed IN ('cancelled', 'restored'));
UPDATE requests SET expires = (unixepoch() + 86400) * 1000;
CREATE INDEX requests_by_expiry ON requests (expires);

-- A voucher that is only cashed is no sale, and may answer a request that another has answered.
ALTER TABLE vouchers ADD COLUMN guaranteed BLOB;
ALTER TABLE vouchers ADD COLUMN is_sale INTEGER NOT NULL DEFAULT 1;
ALTER TABLE vouchers ADD COLUMN written_off INTEGER NOT NULL DEFAULT 0;
DROP INDEX one_voucher_for_each_request;
CREATE UNIQUE INDEX one_sale_for_each_request ON vouchers (challenge) WHERE incoming AND is_sale;
CREATE INDEX vouchers_by_challenge ON vouchers (challenge);

-- Transfers now hold every movement of coins that a sync has found, with the voucher that it belongs to.
ALTER TABLE transfers ADD COLUMN voucher BLOB;

-- Each online action, written before its transaction is sent.
CREATE TABLE actions (
    number INTEGER PRIMARY KEY,
    reference TEXT,
    intent TEXT NOT NULL,
    sent BLOB NOT NULL,
    created INTEGER NOT NULL,
    state TEXT NOT NULL CHECK (state IN ('unconfirmed', 'refused', 'done', 'failed', 'unknown')),
    note TEXT
) STRICT;
CREATE INDEX actions_by_reference ON actions (reference);

CREATE TABLE invitations (
    number INTEGER PRIMARY KEY,
    id BLOB NOT NULL UNIQUE,
    invite BLOB NOT NULL,
    member_signature BLOB,
    created INTEGER NOT NULL,
    state TEXT NOT NULL CHECK (state IN ('offered', 'pending', 'registered', 'expired')),
    note TEXT
) STRICT;
