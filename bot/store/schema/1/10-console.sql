CREATE TABLE secrets (
    name TEXT PRIMARY KEY,
    value TEXT NOT NULL
);

CREATE TABLE staff (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    role TEXT NOT NULL,
    language TEXT NOT NULL,
    password_hash TEXT NOT NULL
);

CREATE TABLE staff_sessions (
    token_hash TEXT PRIMARY KEY,
    staff TEXT NOT NULL REFERENCES staff ON DELETE CASCADE,
    until INSTANT NOT NULL
);

-- The name is hashed, since people type their password into that box.
CREATE TABLE sign_in_attempts (
    name_hash TEXT NOT NULL,
    at INSTANT NOT NULL
);
CREATE INDEX sign_in_attempts_by_name ON sign_in_attempts (name_hash);
CREATE INDEX sign_in_attempts_by_time ON sign_in_attempts (at);

-- It outlasts both the staff member and the patient, so it holds their ids and none of their words.
CREATE TABLE audit (
    id SERIAL,
    at INSTANT NOT NULL,
    staff TEXT NOT NULL,
    action TEXT NOT NULL,
    subject TEXT,
    detail TEXT NOT NULL
);
CREATE INDEX audit_by_subject ON audit (subject, id);
CREATE INDEX audit_by_staff ON audit (staff, id);

-- What the clinic sends of its own accord: 'advice', an 'appointment' notice, or a plan's 'reminder'.
CREATE TABLE sendings (
    id SERIAL,
    patient TEXT NOT NULL REFERENCES people ON DELETE CASCADE,
    batch TEXT NOT NULL,
    kind TEXT NOT NULL,
    text TEXT NOT NULL,
    appointment_at INSTANT,
    send_at INSTANT NOT NULL,
    staff TEXT NOT NULL,
    state TEXT NOT NULL
);
CREATE INDEX sendings_by_patient ON sendings (patient, id);
CREATE INDEX sendings_by_batch ON sendings (batch);
CREATE INDEX sendings_by_time ON sendings (send_at);

CREATE INDEX outbox_failed ON outbox (queued_at) WHERE state = 'failed';
