-- Preferences, described in docs/menus/preferences.md. The elc_* tables and views are private.
-- Profiles and ratings hold names and no ids, so that they outlast a new run of their dataset.

-- A profile without a dataset ranks the table elc_items_NAME.
CREATE TABLE elc_profile (name VARCHAR, dataset VARCHAR, definition VARCHAR, error VARCHAR);
CREATE TABLE elc_rating (profile VARCHAR, item VARCHAR, iri VARCHAR, rating INTEGER);
-- concept ⊑ property value v, for a class or the target of a link.
CREATE TABLE elc_class_value (dataset VARCHAR, concept INTEGER, property INTEGER, value VARCHAR, number DOUBLE);

CREATE VIEW profile AS
SELECT name, dataset, 'ranking_' || name AS ranking, definition, error FROM elc_profile;

CREATE VIEW rating AS
SELECT profile, item, rating, iri FROM elc_rating;

-- From here on an id is an individual, a class or an unnamed filler. What is said of a class holds of all its members.
CREATE VIEW elc_under AS
SELECT dataset, subclass AS id, superclass AS subsumer FROM elc_subclass
UNION ALL SELECT dataset, individual, class FROM elc_instance
UNION ALL SELECT dataset, concept, subsumer FROM elc_passage
UNION ALL SELECT dataset, id, id FROM elc_entity;

CREATE VIEW elc_valued AS
SELECT dataset, subject AS id, property, value, number FROM elc_value
UNION ALL SELECT dataset, concept, property, value, number FROM elc_class_value;

-- One step along a property. Paths along a transitive one are left to the query.
CREATE VIEW elc_hop AS
SELECT u.dataset, u.id AS source, p.superproperty AS property, s.target, p.transitive
FROM elc_under u
JOIN elc_step s ON s.dataset = u.dataset AND s.source = u.subsumer
JOIN elc_subproperty p ON p.dataset = s.dataset AND p.property = s.property
UNION ALL
SELECT l.dataset, l.subject, l.property, l.object, p.transitive
FROM elc_link l
JOIN elc_subproperty p ON p.dataset = l.dataset AND p.property = l.property AND p.superproperty = l.property;
