-- Format 2: batches, described in docs/ontologies/batch.md, and what tells that a dataset need not be run again.

-- `key` is a digest of all that the results depend on, and `class_key` of all that the classes do; either is empty if
-- there is none. `class_ids` is what compiler/class_part.py needs to match ids. The counts are named after their views.
CREATE TABLE elc_run (
    dataset VARCHAR,
    key VARCHAR,
    class_key VARCHAR,
    class_ids BLOB,
    unsatisfiable BIGINT,
    subclass_of BIGINT,
    instance_of BIGINT,
    object_fact BIGINT,
    data_fact BIGINT
);

-- One row for each dataset, about the last attempt. `started` is in UTC.
CREATE TABLE elc_job (
    file VARCHAR,
    dataset VARCHAR,
    error VARCHAR,
    started TIMESTAMP,
    seconds DOUBLE,
    peak_mb INTEGER,
    host VARCHAR
);

CREATE VIEW job AS
SELECT j.file, j.dataset, CASE WHEN j.error IS NULL THEN 'done' ELSE 'failed' END AS status, j.error,
    j.started, j.seconds, j.peak_mb, j.host, d.consistent, d.complete,
    r.subclass_of AS subsumptions, r.instance_of AS types, r.object_fact AS links, r.data_fact AS data_values,
    r.unsatisfiable
FROM elc_job j
LEFT JOIN (SELECT file, dataset FROM elc_job WHERE error IS NULL) done USING (file, dataset)
LEFT JOIN elc_dataset d ON d.dataset = done.dataset
LEFT JOIN elc_run r ON r.dataset = done.dataset;
