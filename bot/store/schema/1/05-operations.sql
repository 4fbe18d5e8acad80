-- When something last happened, for all servers together.
CREATE TABLE marks (
    name TEXT PRIMARY KEY,
    at INSTANT NOT NULL
);

CREATE INDEX alerts_by_taken_at ON alerts (taken_at) WHERE taken_at IS NOT NULL;

-- Finds the silent, and counts those heard from, without reading every patient.
CREATE INDEX people_by_last_heard ON people (coalesce(heard_at, enrolled_at), heard_at, role, status)
    WHERE role = 'patient' AND status = 'active';
