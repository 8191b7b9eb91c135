-- Stores a drive. The first two statements take its dataset, its name and a JSON list.

INSERT INTO warehouse.elc_decision_table
SELECT ?, ?, unnest(from_json(?, '[{"rule": "VARCHAR", "untyped": ["VARCHAR"], "placeholders": ["VARCHAR"],
    "conditions": ["VARCHAR"], "tests": ["VARCHAR"], "actions": ["VARCHAR"]}]'), recursive := true);

-- From here on, once for each batch of frames.
CREATE OR REPLACE TABLE batch AS
SELECT ? AS dataset, ? AS drive, unnest(from_json(?, '[{"position": "BIGINT", "scenario": "VARCHAR", "frame": "VARCHAR",
    "line": "BIGINT", "status": "VARCHAR", "error": "VARCHAR", "rules": ["VARCHAR"], "diagnostics": ["VARCHAR"],
    "stated": [["VARCHAR"]], "decided": [["VARCHAR"]]}]'), recursive := true);

INSERT INTO warehouse.elc_frame SELECT * EXCLUDE (stated, decided) FROM batch;

-- A fact is a list of its columns, which stops after the last that it has.
INSERT INTO warehouse.elc_frame_fact
SELECT dataset, drive, position, fact[1], fact[2], fact[3], fact[4], fact[5], fact[6], fact[7], fact[8], asserted
FROM (
    SELECT dataset, drive, position, unnest(stated) AS fact, true AS asserted FROM batch
    UNION ALL
    SELECT dataset, drive, position, unnest(decided), false FROM batch
);
