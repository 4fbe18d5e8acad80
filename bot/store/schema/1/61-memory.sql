-- Kept apart from readings, so that nothing which shows readings to a patient or her family can show these.
CREATE TABLE memory_checks (
    id SERIAL,
    patient TEXT NOT NULL REFERENCES people ON DELETE CASCADE,
    at INSTANT NOT NULL,
    channel TEXT NOT NULL,
    marks TEXT NOT NULL DEFAULT '{}',
    score INTEGER
);
CREATE INDEX memory_checks_by_patient ON memory_checks (patient, id);
