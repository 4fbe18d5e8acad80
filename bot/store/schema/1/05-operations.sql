-- When something last happened, for all servers together.
CREATE TABLE marks (
    name TEXT PRIMARY KEY,
    at INSTANT NOT NULL
);

CREATE INDEX alerts_by_taken_at ON alerts (taken_at) WHERE taken_at IS NOT NULL;
