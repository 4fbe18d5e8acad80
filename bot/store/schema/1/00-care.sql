-- SERIAL is a generated primary key and INSTANT is UTC seconds since 1970. Columns that default to '{}' or
-- '[]' hold JSON. Whatever is about a person goes when she is erased.

CREATE TABLE schema_versions (version INTEGER PRIMARY KEY);

CREATE TABLE people (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    role TEXT NOT NULL,
    phone TEXT NOT NULL,
    email TEXT NOT NULL,
    channel TEXT NOT NULL,
    language TEXT NOT NULL,
    timezone TEXT NOT NULL,
    plans TEXT NOT NULL DEFAULT '[]',
    units TEXT NOT NULL DEFAULT '[]',
    times TEXT NOT NULL DEFAULT '{}',
    limits TEXT NOT NULL DEFAULT '{}',
    status TEXT NOT NULL,
    paused_until INSTANT,
    covers_all INTEGER NOT NULL,
    position INTEGER NOT NULL,
    enrolled_at INSTANT NOT NULL,
    heard_at INSTANT
);
CREATE INDEX people_by_phone ON people (phone);
CREATE INDEX people_by_email ON people (email);
CREATE INDEX patients_by_name ON people (lower(name), id, status, role) WHERE role = 'patient';
CREATE INDEX people_covering_all ON people (position) WHERE covers_all = 1;

CREATE TABLE carers (
    patient TEXT NOT NULL REFERENCES people ON DELETE CASCADE,
    carer TEXT NOT NULL REFERENCES people ON DELETE CASCADE,
    informed INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (patient, carer)
);
CREATE INDEX carers_by_carer ON carers (carer);

-- What is known against an address: 'opted-out' or 'landline'.
CREATE TABLE barred (
    address TEXT NOT NULL,
    cause TEXT NOT NULL,
    since INSTANT NOT NULL,
    PRIMARY KEY (address, cause)
);

CREATE TABLE deadlines (
    kind TEXT NOT NULL,
    subject TEXT NOT NULL,
    pressing INTEGER NOT NULL,
    due_at INSTANT NOT NULL,
    PRIMARY KEY (kind, subject)
);
CREATE INDEX deadlines_by_due ON deadlines (pressing, due_at);

CREATE TABLE inbox (
    id SERIAL,
    provider_id TEXT NOT NULL UNIQUE,
    channel TEXT NOT NULL,
    address TEXT NOT NULL,
    person TEXT REFERENCES people ON DELETE CASCADE,
    text TEXT NOT NULL,
    received_at INSTANT NOT NULL,
    meaning TEXT NOT NULL DEFAULT '',
    unplaced INTEGER NOT NULL DEFAULT 0,
    undo TEXT NOT NULL DEFAULT '{}'
);
CREATE INDEX inbox_by_address ON inbox (address, received_at);
CREATE INDEX inbox_by_person ON inbox (person, id);
CREATE INDEX inbox_unplaced ON inbox (id) WHERE unplaced = 1;

CREATE TABLE readings (
    id SERIAL,
    patient TEXT NOT NULL REFERENCES people ON DELETE CASCADE,
    kind TEXT NOT NULL,
    "values" TEXT NOT NULL,
    at INSTANT NOT NULL,
    received_at INSTANT NOT NULL,
    source TEXT NOT NULL,
    severity TEXT NOT NULL DEFAULT '',
    details TEXT NOT NULL DEFAULT '{}',
    withdrawn_at INSTANT
);
CREATE INDEX readings_by_patient ON readings (patient, kind, at);

CREATE TABLE alerts (
    id SERIAL,
    patient TEXT REFERENCES people ON DELETE CASCADE,
    problem TEXT NOT NULL,
    level TEXT NOT NULL,
    reason TEXT NOT NULL,
    state TEXT NOT NULL,
    raised_at INSTANT NOT NULL,
    seen_at INSTANT NOT NULL,
    times INTEGER NOT NULL DEFAULT 1,
    data TEXT NOT NULL DEFAULT '{}',
    taker TEXT REFERENCES people ON DELETE SET NULL,
    taken_by TEXT,
    taken_at INSTANT,
    closed_by TEXT,
    closed_at INSTANT,
    note TEXT NOT NULL DEFAULT ''
);
CREATE INDEX alerts_by_patient ON alerts (patient, problem, id);
CREATE INDEX alerts_live ON alerts (level, raised_at) WHERE state <> 'closed';

CREATE TABLE alert_steps (
    id SERIAL,
    alert INTEGER NOT NULL REFERENCES alerts ON DELETE CASCADE,
    at INSTANT NOT NULL,
    step TEXT NOT NULL,
    detail TEXT NOT NULL
);
CREATE INDEX alert_steps_by_alert ON alert_steps (alert);

CREATE TABLE questions (
    id SERIAL,
    kind TEXT NOT NULL,
    line TEXT NOT NULL,
    person TEXT NOT NULL REFERENCES people ON DELETE CASCADE,
    plan TEXT,
    alert INTEGER REFERENCES alerts ON DELETE CASCADE,
    data TEXT NOT NULL DEFAULT '{}',
    state TEXT NOT NULL,
    standing TEXT NOT NULL DEFAULT 'current',
    asked_at INSTANT NOT NULL,
    sent_at INSTANT,
    timed INTEGER NOT NULL DEFAULT 0,
    until INSTANT NOT NULL
);
CREATE INDEX questions_by_line ON questions (line, until);
CREATE INDEX questions_by_person ON questions (person, asked_at);
CREATE INDEX questions_by_alert ON questions (alert) WHERE alert IS NOT NULL;

CREATE TABLE outbox (
    id SERIAL,
    person TEXT REFERENCES people ON DELETE CASCADE,
    about TEXT REFERENCES people ON DELETE CASCADE,
    channel TEXT NOT NULL,
    address TEXT NOT NULL,
    text TEXT NOT NULL,
    priority INTEGER NOT NULL,
    question INTEGER,
    extra TEXT NOT NULL DEFAULT '{}',
    state TEXT NOT NULL,
    queued_at INSTANT NOT NULL,
    due_at INSTANT NOT NULL,
    stale_at INSTANT NOT NULL,
    attempts INTEGER NOT NULL DEFAULT 0,
    sent_at INSTANT,
    provider_id TEXT,
    error TEXT NOT NULL DEFAULT ''
);
CREATE INDEX outbox_queued ON outbox (channel, priority, due_at, id) WHERE state = 'queued';
CREATE INDEX outbox_sending ON outbox (channel, due_at) WHERE state = 'sending';
CREATE INDEX outbox_by_person ON outbox (person, id);
CREATE INDEX outbox_by_about ON outbox (about) WHERE about IS NOT NULL;
CREATE INDEX outbox_by_question ON outbox (question) WHERE question IS NOT NULL;
CREATE INDEX outbox_by_provider_id ON outbox (provider_id) WHERE provider_id IS NOT NULL;

-- Delivery reports that overtook the provider's answer to the send itself.
CREATE TABLE early_reports (
    provider_id TEXT PRIMARY KEY,
    state TEXT NOT NULL,
    error TEXT NOT NULL,
    at INSTANT NOT NULL
);

-- When each channel may next send, for all servers together.
CREATE TABLE paces (
    channel TEXT PRIMARY KEY,
    free_at INSTANT NOT NULL
);

CREATE TABLE leases (
    name TEXT PRIMARY KEY,
    holder TEXT NOT NULL,
    until INSTANT NOT NULL
);
