-- From version 6 of a wallet to version 7, in which several actions can also share one transaction.

-- What nodes have served of an account's journal, so that the desk fetches only what is new. It can be fetched again.
CREATE TABLE journal_spans (account BLOB PRIMARY KEY, span BLOB NOT NULL) STRICT;
CREATE TABLE journal_postings (account BLOB NOT NULL, block INTEGER NOT NULL, posting BLOB NOT NULL, PRIMARY KEY (account, block)) STRICT;

-- Whether a refund to this wallet has yet to be set against the credit that paid for its sale.
ALTER TABLE vouchers ADD COLUMN to_repay INTEGER NOT NULL DEFAULT 0;

-- Guarantors' fees, which add to a debt and move no coins. One that this wallet owes names its voucher.
CREATE TABLE credit_fees (number INTEGER PRIMARY KEY, other BLOB NOT NULL, amount BLOB NOT NULL, created INTEGER NOT NULL, voucher BLOB UNIQUE) STRICT;

-- What lets a sync of the whole network read only what has changed. Without it, the next sync reads everything.
CREATE TABLE snapshot_baseline (only INTEGER PRIMARY KEY CHECK (only = 1), baseline BLOB NOT NULL) STRICT;
CREATE TABLE loose_nodes (key BLOB PRIMARY KEY) STRICT, WITHOUT ROWID;

-- A digest of each payer's unpaid vouchers. It is null whenever one of them has changed since it was made.
CREATE TABLE tabs (payer BLOB PRIMARY KEY, tab BLOB) STRICT;
INSERT OR IGNORE INTO tabs SELECT substr(signed, 1, 32), NULL FROM vouchers WHERE incoming AND state != 'settled';
CREATE TRIGGER voucher_added AFTER INSERT ON vouchers WHEN new.incoming BEGIN
    INSERT INTO tabs VALUES (substr(new.signed, 1, 32), NULL) ON CONFLICT DO UPDATE SET tab = NULL;
END;
CREATE TRIGGER voucher_changed AFTER UPDATE ON vouchers WHEN old.incoming BEGIN
    INSERT INTO tabs VALUES (substr(old.signed, 1, 32), NULL) ON CONFLICT DO UPDATE SET tab = NULL;
END;
CREATE TRIGGER voucher_removed AFTER DELETE ON vouchers WHEN old.incoming BEGIN
    UPDATE tabs SET tab = NULL WHERE payer = substr(old.signed, 1, 32);
END;
