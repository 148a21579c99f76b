/** Migration N is at index N - 1, and `user_version` holds the last one applied. A released one never changes. */
export const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE drives (
    host_id TEXT NOT NULL,
    id TEXT NOT NULL,
    listing TEXT NOT NULL,
    present INTEGER NOT NULL,
    asleep INTEGER NOT NULL DEFAULT 0,
    device_type TEXT,
    smart TEXT,
    smart_output TEXT,
    smart_read_at TEXT,
    location TEXT NOT NULL DEFAULT '',
    notes TEXT NOT NULL DEFAULT '',
    last_polled_at TEXT,
    reset_through_job INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (host_id, id)
  );

  CREATE TABLE jobs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    run_id TEXT NOT NULL UNIQUE,
    workflow_id TEXT NOT NULL,
    kind TEXT NOT NULL,
    host_id TEXT NOT NULL,
    drive_id TEXT NOT NULL,
    devname TEXT NOT NULL,
    serial TEXT NOT NULL,
    model TEXT NOT NULL,
    size_bytes INTEGER NOT NULL,
    operator TEXT NOT NULL,
    policy TEXT NOT NULL,
    surface_mode TEXT NOT NULL,
    state TEXT NOT NULL,
    status_text TEXT,
    stage_name TEXT,
    percent REAL NOT NULL DEFAULT 0,
    bytes_per_second REAL,
    eta_at TEXT,
    failure_reason TEXT,
    error_text TEXT,
    created_at TEXT NOT NULL,
    started_at TEXT,
    finished_at TEXT
  );
  CREATE INDEX jobs_by_drive ON jobs (drive_id, kind, id);
  CREATE INDEX jobs_of_any_kind_by_drive ON jobs (drive_id, id);
  CREATE INDEX jobs_by_state ON jobs (state, id);
  CREATE UNIQUE INDEX one_open_job_a_drive ON jobs (host_id, drive_id) WHERE finished_at IS NULL;

  CREATE TABLE stages (
    job_id INTEGER NOT NULL REFERENCES jobs,
    position INTEGER NOT NULL,
    stage_name TEXT NOT NULL,
    state TEXT NOT NULL DEFAULT 'pending',
    percent REAL NOT NULL DEFAULT 0,
    started_at TEXT,
    finished_at TEXT,
    error_text TEXT,
    PRIMARY KEY (job_id, position)
  ) WITHOUT ROWID;

  CREATE TABLE warnings (
    job_id INTEGER NOT NULL REFERENCES jobs,
    key TEXT NOT NULL,
    text TEXT NOT NULL,
    PRIMARY KEY (job_id, key)
  );

  CREATE TABLE job_facts (
    job_id INTEGER NOT NULL REFERENCES jobs,
    name TEXT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (job_id, name)
  );

  CREATE TABLE segments (
    job_id INTEGER NOT NULL REFERENCES jobs,
    offset INTEGER NOT NULL,
    length INTEGER NOT NULL,
    verified INTEGER NOT NULL,
    bytes_per_second REAL,
    PRIMARY KEY (job_id, offset)
  ) WITHOUT ROWID;

  CREATE TABLE bad_blocks (
    job_id INTEGER NOT NULL REFERENCES jobs,
    offset INTEGER NOT NULL,
    kind TEXT NOT NULL,
    PRIMARY KEY (job_id, offset)
  ) WITHOUT ROWID;

  CREATE TABLE slow_reads (
    job_id INTEGER NOT NULL REFERENCES jobs,
    offset INTEGER NOT NULL,
    milliseconds REAL NOT NULL,
    PRIMARY KEY (job_id, offset)
  ) WITHOUT ROWID;

  CREATE TABLE logs (
    job_id INTEGER NOT NULL REFERENCES jobs,
    line INTEGER NOT NULL,
    created_at TEXT NOT NULL,
    text TEXT NOT NULL,
    PRIMARY KEY (job_id, line)
  ) WITHOUT ROWID;

  CREATE TABLE samples (
    job_id INTEGER NOT NULL REFERENCES jobs,
    at TEXT NOT NULL,
    temperature_c REAL NOT NULL,
    PRIMARY KEY (job_id, at)
  ) WITHOUT ROWID;

  CREATE TABLE leftovers (
    job_id INTEGER PRIMARY KEY REFERENCES jobs
  );

  CREATE TABLE audit (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    created_at TEXT NOT NULL,
    host_id TEXT NOT NULL,
    event TEXT NOT NULL,
    message TEXT NOT NULL,
    operator TEXT,
    drive_id TEXT,
    job_id INTEGER
  );
  CREATE INDEX audit_by_drive ON audit (drive_id, id);

  CREATE TABLE alerts (
    event_id TEXT PRIMARY KEY,
    body TEXT NOT NULL,
    handed_over INTEGER NOT NULL DEFAULT 0
  );
  CREATE INDEX alerts_waiting ON alerts (handed_over) WHERE handed_over = 0;

  CREATE TABLE deliveries (
    event_id TEXT NOT NULL,
    channel TEXT NOT NULL,
    outcome TEXT NOT NULL,
    PRIMARY KEY (event_id, channel)
  ) WITHOUT ROWID;

  CREATE TABLE settings (
    name TEXT PRIMARY KEY,
    value TEXT NOT NULL
  );

  CREATE TABLE memory (
    name TEXT PRIMARY KEY,
    value TEXT NOT NULL
  );
  `,
  `
  ALTER TABLE jobs ADD COLUMN paused_by TEXT;
  ALTER TABLE jobs ADD COLUMN needs_resume INTEGER NOT NULL DEFAULT 0;
  ALTER TABLE jobs ADD COLUMN resume_job INTEGER REFERENCES jobs;
  UPDATE jobs SET paused_by = 'heat' WHERE state = 'paused';
  CREATE INDEX jobs_by_earlier_job ON jobs (resume_job) WHERE resume_job IS NOT NULL;

  CREATE TABLE later_runs (
    run_id TEXT PRIMARY KEY,
    job_id INTEGER NOT NULL REFERENCES jobs
  );

  INSERT INTO memory VALUES ('app_id', json_quote(lower(hex(randomblob(8)))));
  `,
  `
  ALTER TABLE stages ADD COLUMN options TEXT NOT NULL DEFAULT '{}';
  ALTER TABLE stages ADD COLUMN seeks TEXT;
  UPDATE stages SET options = json_object('mode', (SELECT surface_mode FROM jobs WHERE id = job_id))
    WHERE stage_name = 'surface_validate';

  ALTER TABLE segments RENAME TO segments_of_jobs;
  CREATE TABLE segments (
    job_id INTEGER NOT NULL REFERENCES jobs,
    position INTEGER NOT NULL,
    offset INTEGER NOT NULL,
    length INTEGER NOT NULL,
    verified INTEGER NOT NULL,
    bytes_per_second REAL,
    PRIMARY KEY (job_id, position, offset)
  ) WITHOUT ROWID;
  INSERT INTO segments SELECT job_id, position, offset, length, verified, bytes_per_second
    FROM segments_of_jobs JOIN stages USING (job_id) WHERE stage_name = 'surface_validate';
  DROP TABLE segments_of_jobs;
  `,
  `
  CREATE TABLE hosts (
    id TEXT PRIMARY KEY,
    settings TEXT NOT NULL
  );

  CREATE TABLE sightings (
    host_id TEXT NOT NULL,
    drive_id TEXT NOT NULL,
    listing TEXT NOT NULL,
    serial TEXT AS (upper(listing ->> 'serial')) STORED,
    wwn TEXT AS (listing ->> 'wwn') STORED,
    PRIMARY KEY (host_id, drive_id)
  );
  CREATE INDEX sightings_by_drive ON sightings (drive_id);
  CREATE INDEX sightings_by_serial ON sightings (serial);
  CREATE INDEX sightings_by_wwn ON sightings (wwn);
  INSERT INTO sightings SELECT host_id, id, listing FROM drives WHERE present = 1;

  CREATE UNIQUE INDEX drives_by_id ON drives (id);
  DROP INDEX one_open_job_a_drive;
  CREATE UNIQUE INDEX one_open_job_a_drive ON jobs (drive_id) WHERE finished_at IS NULL;
  CREATE INDEX jobs_by_host ON jobs (host_id, id);
  CREATE INDEX open_jobs_by_host ON jobs (host_id, id) WHERE finished_at IS NULL;
  CREATE INDEX audit_by_host ON audit (host_id, id);
  `,
  `
  CREATE TABLE readings (
    drive_id TEXT NOT NULL,
    at INTEGER NOT NULL,
    changed INTEGER NOT NULL,
    temperature_c REAL,
    power_on_hours REAL,
    counters TEXT NOT NULL,
    attributes TEXT NOT NULL,
    PRIMARY KEY (drive_id, at)
  ) WITHOUT ROWID;

  CREATE TABLE schedules (
    id TEXT PRIMARY KEY,
    type TEXT NOT NULL,
    cron TEXT NOT NULL,
    drive_ids TEXT NOT NULL,
    removed INTEGER NOT NULL DEFAULT 0,
    run_id TEXT,
    run_at TEXT
  );
  CREATE TABLE scheduled_drives (
    schedule_id TEXT NOT NULL REFERENCES schedules ON DELETE CASCADE,
    drive_id TEXT NOT NULL,
    skipped TEXT,
    PRIMARY KEY (schedule_id, drive_id)
  ) WITHOUT ROWID;

  ALTER TABLE jobs ADD COLUMN schedule_id TEXT;
  CREATE INDEX jobs_by_kind ON jobs (kind, id);
  CREATE INDEX jobs_by_kind_and_state ON jobs (kind, state, id);
  ALTER TABLE drives ADD COLUMN acceptance TEXT;
  ALTER TABLE drives ADD COLUMN vanished INTEGER NOT NULL DEFAULT 0;
  CREATE INDEX vanished_drives ON drives (host_id) WHERE vanished;
  `,
  `
  ALTER TABLE jobs ADD COLUMN target_id TEXT;
  ALTER TABLE jobs ADD COLUMN image_path TEXT;
  ALTER TABLE jobs ADD COLUMN rescued_bytes INTEGER;
  ALTER TABLE jobs ADD COLUMN unread_bytes INTEGER;
  CREATE INDEX jobs_by_target ON jobs (target_id, id) WHERE target_id IS NOT NULL;
  CREATE TRIGGER one_open_job_a_target BEFORE INSERT ON jobs
    WHEN NEW.finished_at IS NULL AND (NEW.target_id = NEW.drive_id
      OR EXISTS (SELECT 1 FROM jobs WHERE target_id IN (NEW.drive_id, NEW.target_id) AND finished_at IS NULL)
      OR EXISTS (SELECT 1 FROM jobs WHERE drive_id = NEW.target_id AND finished_at IS NULL))
    BEGIN SELECT raise(ABORT, 'a drive can have only one open job'); END;

  CREATE TABLE rescue_pieces (
    job_id INTEGER NOT NULL REFERENCES jobs,
    start INTEGER NOT NULL,
    end INTEGER NOT NULL,
    state TEXT NOT NULL,
    wanted INTEGER NOT NULL,
    PRIMARY KEY (job_id, start)
  ) WITHOUT ROWID;
  `,
];
