-- Format 3: the classes and individuals that may lack an answer, described in docs/reference/sql.md.

-- The datasets for which elc_undecided names each such entity. In any other that is not complete, all are undecided.
CREATE TABLE elc_itemised (dataset VARCHAR);
CREATE TABLE elc_undecided (dataset VARCHAR, entity INTEGER, reason VARCHAR);

CREATE VIEW undecided AS
WITH
incomplete AS (SELECT dataset FROM elc_dataset WHERE consistent AND NOT complete),
cause AS (
    SELECT dataset, 'reasoning was not complete: ' || string_agg(code, ', ' ORDER BY code) AS reason
    FROM (SELECT DISTINCT dataset, code FROM elc_diagnostic WHERE severity = 'warning')
    ANTI JOIN elc_itemised USING (dataset)
    GROUP BY dataset
),
listed AS (
    SELECT e.dataset, e.name, e.iri, e.kind, u.reason
    FROM elc_undecided u JOIN elc_entity e ON e.dataset = u.dataset AND e.id = u.entity
    UNION ALL
    SELECT e.dataset, e.name, e.iri, e.kind, c.reason
    FROM cause c JOIN elc_entity e ON e.dataset = c.dataset
)
-- An IRI that names both a class and an individual may have the same reason twice.
SELECT DISTINCT dataset, name AS entity, iri AS entity_iri, reason
FROM listed
SEMI JOIN incomplete USING (dataset)
WHERE kind IN ('class', 'individual');
