-- The public views, described in docs/reference/sql.md.
-- No stored view may use if(), which clients before DuckDB 2 cannot read back.

CREATE VIEW dataset AS
SELECT dataset AS name, consistent, complete, engine, sources, elc_version FROM elc_dataset;

CREATE VIEW entity AS
SELECT dataset, iri, name, label, kind FROM elc_entity;

CREATE VIEW diagnostic AS
SELECT dataset, code, severity, message, axiom FROM elc_diagnostic;

CREATE VIEW unsatisfiable AS
SELECT f.dataset, c.name AS class, c.iri AS class_iri
FROM elc_unsatisfiable f
JOIN elc_entity c ON c.dataset = f.dataset AND c.id = f.class;

CREATE VIEW subclass_of AS
SELECT f.dataset, a.name AS subclass, b.name AS superclass, a.iri AS subclass_iri, b.iri AS superclass_iri,
    f.direct, f.asserted
FROM elc_subclass f
JOIN elc_entity a ON a.dataset = f.dataset AND a.id = f.subclass
JOIN elc_entity b ON b.dataset = f.dataset AND b.id = f.superclass;

-- class ⊑ property some filler. There are far too many of these to store, so the view follows the stored links.
CREATE VIEW class_edge AS
WITH RECURSIVE
under AS NOT MATERIALIZED (
    SELECT dataset, subclass AS concept, superclass AS subsumer FROM elc_subclass
    UNION ALL SELECT dataset, concept, subsumer FROM elc_passage
    UNION ALL SELECT dataset, id, id FROM elc_entity WHERE kind = 'class'
),
-- The links that a concept has or inherits, under each property above theirs.
hop AS NOT MATERIALIZED (
    SELECT u.dataset, u.concept AS source, p.superproperty AS property, s.target, p.transitive
    FROM under u
    JOIN elc_step s ON s.dataset = u.dataset AND s.source = u.subsumer
    JOIN elc_subproperty p ON p.dataset = s.dataset AND p.property = s.property
),
-- Paths along a transitive property, between the targets of links.
onward AS (
    SELECT DISTINCT h.dataset, h.source, h.property, h.target FROM hop h
    SEMI JOIN elc_step s ON s.dataset = h.dataset AND s.target = h.source
    WHERE h.transitive
),
path AS (
    FROM onward
    UNION
    SELECT a.dataset, a.source, a.property, b.target
    FROM path a JOIN onward b ON b.dataset = a.dataset AND b.property = a.property AND b.source = a.target
),
reach AS NOT MATERIALIZED (
    SELECT dataset, source, property, target FROM hop
    UNION ALL
    SELECT h.dataset, h.source, p.superproperty, path.target
    FROM hop h
    JOIN path ON path.dataset = h.dataset AND path.property = h.property AND path.source = h.target
    JOIN elc_subproperty p ON p.dataset = h.dataset AND p.property = h.property
)
SELECT DISTINCT r.dataset, c.name AS class, p.name AS property, f.name AS filler,
    c.iri AS class_iri, p.iri AS property_iri, f.iri AS filler_iri
FROM reach r
JOIN elc_entity c ON c.dataset = r.dataset AND c.id = r.source AND c.kind = 'class'
JOIN elc_entity p ON p.dataset = r.dataset AND p.id = r.property
JOIN under u ON u.dataset = r.dataset AND u.concept = r.target
JOIN elc_entity f ON f.dataset = r.dataset AND f.id = u.subsumer AND f.kind = 'class'
ANTI JOIN elc_unsatisfiable e ON e.dataset = r.dataset AND e.class = r.source;

CREATE VIEW instance_of AS
SELECT f.dataset, i.name AS individual, c.name AS class, i.iri AS individual_iri, c.iri AS class_iri,
    f.direct, f.asserted
FROM elc_instance f
JOIN elc_entity i ON i.dataset = f.dataset AND i.id = f.individual
JOIN elc_entity c ON c.dataset = f.dataset AND c.id = f.class;

CREATE VIEW object_fact AS
SELECT f.dataset, s.name AS subject, p.name AS property, o.name AS object,
    s.iri AS subject_iri, p.iri AS property_iri, o.iri AS object_iri, f.asserted
FROM elc_link f
JOIN elc_entity s ON s.dataset = f.dataset AND s.id = f.subject
JOIN elc_entity p ON p.dataset = f.dataset AND p.id = f.property
JOIN elc_entity o ON o.dataset = f.dataset AND o.id = f.object;

CREATE VIEW data_fact AS
SELECT f.dataset, s.name AS subject, p.name AS property, f.value, f.number, f.datatype, f.language,
    s.iri AS subject_iri, p.iri AS property_iri, f.asserted
FROM elc_value f
JOIN elc_entity s ON s.dataset = f.dataset AND s.id = f.subject
JOIN elc_entity p ON p.dataset = f.dataset AND p.id = f.property;
