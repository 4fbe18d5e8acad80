-- Calls that have been answered or made to us, under the provider's id. A later call clears those over a day old.
CREATE TABLE calls (
    id TEXT PRIMARY KEY,
    person TEXT REFERENCES people ON DELETE CASCADE,
    address TEXT NOT NULL,
    message INTEGER REFERENCES outbox ON DELETE CASCADE,
    started_at INSTANT NOT NULL,
    busy_until INSTANT NOT NULL,
    keyed INTEGER NOT NULL DEFAULT 0,
    speech TEXT NOT NULL DEFAULT '{}'
);
CREATE INDEX calls_by_person ON calls (person);
CREATE INDEX calls_by_message ON calls (message);
CREATE INDEX calls_by_address ON calls (address, busy_until);
CREATE INDEX calls_by_start ON calls (started_at);
