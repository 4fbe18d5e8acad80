-- Raw signal as devices sent it. `fresh` is 1 until a piece has been analysed.
CREATE TABLE signal_pieces (
    id SERIAL,
    patient TEXT NOT NULL REFERENCES people ON DELETE CASCADE,
    device TEXT NOT NULL,
    kind TEXT NOT NULL,
    at INSTANT NOT NULL,
    until INSTANT NOT NULL,
    rate REAL NOT NULL,
    scale REAL NOT NULL,
    samples BLOB NOT NULL,
    received_at INSTANT NOT NULL,
    fresh INTEGER NOT NULL DEFAULT 1
);
CREATE UNIQUE INDEX signal_pieces_by_patient ON signal_pieces (patient, kind, at, until, device);
CREATE INDEX signal_pieces_fresh ON signal_pieces (patient, device, kind, at) WHERE fresh = 1;
CREATE INDEX signal_pieces_by_age ON signal_pieces (received_at);
