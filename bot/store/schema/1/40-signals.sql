-- Raw signal as devices sent it. `stage` is 0 when new, 1 while ECG waits to be filed as a recording, then 2.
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
    stage INTEGER NOT NULL DEFAULT 0
);
CREATE UNIQUE INDEX signal_pieces_by_patient ON signal_pieces (patient, kind, at, until, device);
CREATE INDEX signal_pieces_new ON signal_pieces (patient, device, kind, at) WHERE stage = 0;
CREATE INDEX signal_pieces_unfiled ON signal_pieces (patient, device, kind, at) WHERE stage = 1;
CREATE INDEX signal_pieces_by_age ON signal_pieces (received_at);

-- What each minute of movement held. `source` is a device, or a file's fingerprint.
CREATE TABLE motion_minutes (
    patient TEXT NOT NULL REFERENCES people ON DELETE CASCADE,
    start INTEGER NOT NULL,
    source TEXT NOT NULL,
    minute TEXT NOT NULL,
    saved_at INSTANT NOT NULL,
    PRIMARY KEY (patient, start, source)
);
CREATE INDEX motion_minutes_by_age ON motion_minutes (saved_at);

-- `day` is her own date. `due_at` is set while the figures lag behind the minutes.
CREATE TABLE motion_days (
    patient TEXT NOT NULL REFERENCES people ON DELETE CASCADE,
    day TEXT NOT NULL,
    figures TEXT NOT NULL DEFAULT '{}',
    changes INTEGER NOT NULL DEFAULT 1,
    totalled_at INSTANT NOT NULL DEFAULT 0,
    due_at INSTANT,
    PRIMARY KEY (patient, day)
);
CREATE INDEX motion_days_due ON motion_days (due_at) WHERE due_at IS NOT NULL;

-- Possible falls and pauses of the heart, so that each is followed up once.
CREATE TABLE incidents (
    id SERIAL,
    patient TEXT NOT NULL REFERENCES people ON DELETE CASCADE,
    kind TEXT NOT NULL,
    at INSTANT NOT NULL,
    source TEXT NOT NULL,
    asked_at INSTANT,
    walked_at INSTANT
);
CREATE INDEX incidents_by_patient ON incidents (patient, kind, at);

-- Files of signal that have been taken in, so that one sent twice counts once.
CREATE TABLE signal_files (
    patient TEXT NOT NULL REFERENCES people ON DELETE CASCADE,
    fingerprint TEXT NOT NULL,
    PRIMARY KEY (patient, fingerprint)
);

-- `at` is the first sample's time. Unless it is `dated`, the recording is taken to end when it came.
CREATE TABLE ecg_recordings (
    id SERIAL,
    patient TEXT NOT NULL REFERENCES people ON DELETE CASCADE,
    source TEXT NOT NULL,
    at INSTANT NOT NULL,
    dated INTEGER NOT NULL,
    rate REAL NOT NULL,
    seconds REAL NOT NULL,
    rhythm TEXT NOT NULL,
    heart_rate INTEGER,
    findings TEXT NOT NULL DEFAULT '{}',
    received_at INSTANT NOT NULL
);
CREATE INDEX ecg_recordings_by_patient ON ecg_recordings (patient, at);
CREATE INDEX ecg_recordings_by_source ON ecg_recordings (patient, source);
CREATE INDEX ecg_recordings_by_age ON ecg_recordings (received_at);

-- A recording's samples in parts, so that three seconds of a whole day are quick to fetch.
CREATE TABLE ecg_parts (
    patient TEXT NOT NULL REFERENCES people ON DELETE CASCADE,
    recording INTEGER NOT NULL REFERENCES ecg_recordings ON DELETE CASCADE,
    number INTEGER NOT NULL,
    middle REAL NOT NULL,
    scale REAL NOT NULL,
    samples BLOB NOT NULL,
    PRIMARY KEY (recording, number)
);
CREATE INDEX ecg_parts_by_patient ON ecg_parts (patient);
