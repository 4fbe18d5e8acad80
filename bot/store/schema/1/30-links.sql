-- Links to the phone pages. The secret is kept as it is, since the message that carries it is kept too.
CREATE TABLE links (
    id SERIAL,
    secret TEXT NOT NULL UNIQUE,
    patient TEXT NOT NULL REFERENCES people ON DELETE CASCADE,
    viewer TEXT REFERENCES people ON DELETE CASCADE,
    phone TEXT NOT NULL,
    email TEXT NOT NULL,
    alert INTEGER REFERENCES alerts ON DELETE CASCADE,
    expires_at INSTANT NOT NULL,
    said TEXT NOT NULL DEFAULT '[]'
);
CREATE INDEX links_by_patient ON links (patient, expires_at);
CREATE INDEX links_by_viewer ON links (viewer);
CREATE INDEX links_by_alert ON links (alert) WHERE alert IS NOT NULL;
