-- A device is read by the server at its address, or is at_home, where a gateway reads it and uploads.
CREATE TABLE devices (
    id SERIAL,
    patient TEXT NOT NULL REFERENCES people ON DELETE CASCADE,
    name TEXT NOT NULL,
    address TEXT NOT NULL,
    at_home INTEGER NOT NULL,
    user_number INTEGER,
    lifted INTEGER NOT NULL DEFAULT 0,
    ecg INTEGER NOT NULL DEFAULT 0,
    ecg_until INSTANT NOT NULL DEFAULT 0,
    cursor TEXT NOT NULL DEFAULT '',
    registered_at INSTANT NOT NULL,
    heard_at INSTANT,
    trouble TEXT NOT NULL DEFAULT '',
    trouble_since INSTANT
);
CREATE UNIQUE INDEX devices_by_patient ON devices (patient, name);
CREATE INDEX devices_pulled ON devices (address) WHERE at_home = 0;

CREATE TABLE gateways (
    patient TEXT PRIMARY KEY REFERENCES people ON DELETE CASCADE,
    token_hash TEXT NOT NULL UNIQUE,
    issued_at INSTANT NOT NULL,
    heard_at INSTANT
);

-- The parts of a device that report for themselves. The name is empty where the device is all one.
CREATE TABLE sensors (
    device INTEGER NOT NULL REFERENCES devices ON DELETE CASCADE,
    name TEXT NOT NULL,
    patient TEXT NOT NULL REFERENCES people ON DELETE CASCADE,
    heard_at INSTANT NOT NULL,
    online INTEGER NOT NULL,
    battery INTEGER,
    battery_low INTEGER NOT NULL,
    PRIMARY KEY (device, name)
);
CREATE INDEX sensors_by_patient ON sensors (patient);

-- The readings that have been taken in, so that a repeat is known.
CREATE TABLE device_events (
    device INTEGER NOT NULL REFERENCES devices ON DELETE CASCADE,
    digest TEXT NOT NULL,
    patient TEXT NOT NULL REFERENCES people ON DELETE CASCADE,
    PRIMARY KEY (device, digest)
);
CREATE INDEX device_events_by_patient ON device_events (patient);

-- What a device measured that is not among her readings, and why.
CREATE TABLE doubts (
    id SERIAL,
    patient TEXT NOT NULL REFERENCES people ON DELETE CASCADE,
    device TEXT NOT NULL,
    kind TEXT NOT NULL,
    "values" TEXT NOT NULL,
    details TEXT NOT NULL DEFAULT '{}',
    cause TEXT NOT NULL,
    at INSTANT,
    received_at INSTANT NOT NULL
);
CREATE INDEX doubts_by_patient ON doubts (patient, received_at);

CREATE TABLE pots (
    device INTEGER PRIMARY KEY REFERENCES devices ON DELETE CASCADE,
    patient TEXT NOT NULL REFERENCES people ON DELETE CASCADE,
    state TEXT NOT NULL
);
CREATE INDEX pots_by_patient ON pots (patient);

-- A pour, refill or washing; or a spell from since to at in which the pot was unseen.
CREATE TABLE pot_events (
    patient TEXT NOT NULL REFERENCES people ON DELETE CASCADE,
    pot TEXT NOT NULL,
    kind TEXT NOT NULL,
    at INSTANT NOT NULL,
    grams DOUBLE PRECISION NOT NULL,
    since INSTANT,
    PRIMARY KEY (patient, at, pot, kind)
);

CREATE TABLE signs (
    patient TEXT NOT NULL REFERENCES people ON DELETE CASCADE,
    at INSTANT NOT NULL,
    sensor TEXT NOT NULL,
    role TEXT NOT NULL,
    value DOUBLE PRECISION NOT NULL,
    PRIMARY KEY (patient, at, sensor, role, value)
);

CREATE TABLE routines (
    patient TEXT PRIMARY KEY REFERENCES people ON DELETE CASCADE,
    usual TEXT NOT NULL DEFAULT '',
    learned_at INSTANT NOT NULL DEFAULT 0,
    asked_about INSTANT NOT NULL DEFAULT 0,
    asked_at INSTANT NOT NULL DEFAULT 0
);
