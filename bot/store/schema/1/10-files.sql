-- Every file that was sent to us, as it came. One with no patient yet goes when its message does.
CREATE TABLE files (
    id SERIAL,
    patient TEXT REFERENCES people ON DELETE CASCADE,
    message INTEGER NOT NULL REFERENCES inbox ON DELETE CASCADE,
    name TEXT NOT NULL,
    size INTEGER NOT NULL,
    received_at INSTANT NOT NULL,
    sent_at INSTANT NOT NULL,
    state TEXT NOT NULL,
    due_at INSTANT NOT NULL,
    tries INTEGER NOT NULL DEFAULT 0,
    answers TEXT NOT NULL DEFAULT '{}',
    reply TEXT NOT NULL DEFAULT '{}',
    added TEXT NOT NULL DEFAULT '{}'
);
CREATE INDEX files_by_patient ON files (patient, received_at);
CREATE INDEX files_by_message ON files (message);
CREATE INDEX files_by_time ON files (received_at);
CREATE INDEX files_waiting ON files (due_at) WHERE state = 'waiting';

-- Apart, so that a change to a file's row does not write its megabytes again.
CREATE TABLE originals (
    file INTEGER PRIMARY KEY REFERENCES files ON DELETE CASCADE,
    patient TEXT REFERENCES people ON DELETE CASCADE,
    content BLOB NOT NULL
);
CREATE INDEX originals_by_patient ON originals (patient);

-- How far each mailbox has been read.
CREATE TABLE mailboxes (
    id TEXT PRIMARY KEY,
    started_at INSTANT NOT NULL,
    polled_at INSTANT,
    validity BIGINT NOT NULL DEFAULT 0,
    last_uid BIGINT NOT NULL DEFAULT 0,
    unfetched TEXT NOT NULL DEFAULT '[]'
);

CREATE INDEX inbox_strangers ON inbox (received_at) WHERE meaning IN ('stranger', 'forged');
