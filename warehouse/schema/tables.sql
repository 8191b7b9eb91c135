-- Format 1. The tables are private to elc and may change with the format; views.sql is what users rely on.
-- An id means something only within its dataset.

CREATE TABLE elc_format AS SELECT 1 AS version;

CREATE TABLE elc_dataset (
    dataset VARCHAR,
    consistent BOOLEAN,
    complete BOOLEAN,
    engine VARCHAR,
    sources VARCHAR[],
    elc_version VARCHAR,
    fingerprint VARCHAR
);
-- The documents of the import closure, in the zip file that owl/dataset/archive.py describes.
CREATE TABLE elc_source (dataset VARCHAR, archive BLOB USING COMPRESSION uncompressed);
CREATE TABLE elc_entity (dataset VARCHAR, id INTEGER, kind VARCHAR, iri VARCHAR, name VARCHAR, label VARCHAR);
CREATE TABLE elc_prefix (dataset VARCHAR, prefix VARCHAR, namespace VARCHAR);
CREATE TABLE elc_diagnostic (dataset VARCHAR, code VARCHAR, severity VARCHAR, message VARCHAR, axiom VARCHAR);
CREATE TABLE elc_unsatisfiable (dataset VARCHAR, class INTEGER);
CREATE TABLE elc_subclass (dataset VARCHAR, subclass INTEGER, superclass INTEGER, direct BOOLEAN, asserted BOOLEAN);
CREATE TABLE elc_instance (dataset VARCHAR, individual INTEGER, class INTEGER, direct BOOLEAN, asserted BOOLEAN);
-- For the view class_edge. An id that is no entity's is a concept or a property that the compiler made.
CREATE TABLE elc_step (dataset VARCHAR, source INTEGER, property INTEGER, target INTEGER);
CREATE TABLE elc_passage (dataset VARCHAR, concept INTEGER, subsumer INTEGER);
CREATE TABLE elc_subproperty (dataset VARCHAR, property INTEGER, superproperty INTEGER, transitive BOOLEAN);
CREATE TABLE elc_link (dataset VARCHAR, subject INTEGER, property INTEGER, object INTEGER, asserted BOOLEAN);
CREATE TABLE elc_value (
    dataset VARCHAR,
    subject INTEGER,
    property INTEGER,
    value VARCHAR,
    number DOUBLE,
    datatype VARCHAR,
    language VARCHAR,
    asserted BOOLEAN
);
