-- From version 5 of a wallet to version 6.

-- Whether the user has said that the payee declined a voucher that this wallet signed.
ALTER TABLE vouchers ADD COLUMN declined INTEGER NOT NULL DEFAULT 0;
-- Whether a sale was accepted only because the wallet trusts strangers with a sum.
ALTER TABLE vouchers ADD COLUMN to_stranger INTEGER NOT NULL DEFAULT 0;

-- The last answer to each request that the policy has declined. It is never cashed.
CREATE TABLE declined_sales (challenge BLOB PRIMARY KEY, voucher BLOB NOT NULL, memo TEXT NOT NULL, created INTEGER NOT NULL) STRICT;

-- Second copies of what a damaged page must not take with it. The migration fills them in a step of its own.
CREATE TABLE spare_settings (name TEXT PRIMARY KEY, spare BLOB NOT NULL) STRICT;
CREATE TABLE spare_vouchers (id BLOB PRIMARY KEY, spare BLOB NOT NULL) STRICT;

-- What the wallet carries as a courier: other wallets' errands, and the answer to them all.
CREATE TABLE errands (digest BLOB PRIMARY KEY, errand BLOB NOT NULL) STRICT;
CREATE TABLE delivery (only INTEGER PRIMARY KEY CHECK (only = 1), created INTEGER NOT NULL, file TEXT NOT NULL) STRICT;

-- A till reads its latest days and one customer's sales, and not its whole history. A voucher starts with its payer.
CREATE INDEX vouchers_by_time ON vouchers (created);
CREATE INDEX vouchers_by_payer ON vouchers (substr(signed, 1, 32));
CREATE INDEX transfers_by_time ON transfers (created);
