-- Format 1: drives, described in docs/driving/driving.md.

-- Drives hold names and no ids, so that they outlast a new run of their dataset.
CREATE TABLE elc_drive (
    dataset VARCHAR,
    drive VARCHAR,
    source VARCHAR,
    method VARCHAR,
    finished BOOLEAN,
    fingerprint VARCHAR
);
CREATE TABLE elc_frame (
    dataset VARCHAR,
    drive VARCHAR,
    position BIGINT,
    scenario VARCHAR,
    frame VARCHAR,
    line BIGINT,
    status VARCHAR,
    error VARCHAR,
    rules VARCHAR[],
    diagnostics VARCHAR[]
);
CREATE TABLE elc_frame_fact (
    dataset VARCHAR,
    drive VARCHAR,
    position BIGINT,
    subject VARCHAR,
    class VARCHAR,
    property VARCHAR,
    object VARCHAR,
    value VARCHAR,
    number DOUBLE,
    datatype VARCHAR,
    language VARCHAR,
    asserted BOOLEAN
);
CREATE TABLE elc_decision_table (
    dataset VARCHAR,
    drive VARCHAR,
    rule VARCHAR,
    untyped VARCHAR[],
    placeholders VARCHAR[],
    conditions VARCHAR[],
    tests VARCHAR[],
    actions VARCHAR[]
);

CREATE VIEW drive AS
SELECT d.dataset, d.drive AS name, d.source, d.method, d.finished, d.fingerprint = o.fingerprint AS up_to_date
FROM elc_drive d
JOIN elc_dataset o USING (dataset);

CREATE VIEW frame AS
SELECT dataset, drive, position, scenario, frame, line, status, error, rules, diagnostics FROM elc_frame;

CREATE VIEW frame_fact AS
SELECT dataset, drive, position, scenario, frame, subject, class, property, object, value, number, datatype, language,
    asserted
FROM elc_frame_fact
JOIN elc_frame USING (dataset, drive, position);

CREATE VIEW decision AS
SELECT * EXCLUDE (asserted) FROM frame_fact WHERE NOT asserted;

CREATE VIEW decision_table AS
SELECT dataset, drive, rule, len(untyped) = 0 AS well_typed, untyped, placeholders, conditions, tests, actions
FROM elc_decision_table;
