-- What lets the clinic's own system use the API. A revoked one stays, since the audit log names it.
CREATE TABLE api_tokens (
    id SERIAL,
    name TEXT NOT NULL,
    secret_hash TEXT NOT NULL UNIQUE,
    made_at INSTANT NOT NULL,
    used_at INSTANT,
    revoked_at INSTANT
);

CREATE INDEX readings_withdrawn ON readings (id) WHERE withdrawn_at IS NOT NULL;
CREATE INDEX alerts_live_by_id ON alerts (id) WHERE state <> 'closed';
