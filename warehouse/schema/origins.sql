-- Format 3: the file that a diagnostic is about, and its axiom with labels. Both are empty in the rows of earlier formats.

ALTER TABLE elc_diagnostic ADD COLUMN file VARCHAR DEFAULT '';
ALTER TABLE elc_diagnostic ADD COLUMN statement VARCHAR DEFAULT '';

CREATE OR REPLACE VIEW diagnostic AS
SELECT dataset, code, severity, message, axiom, file, statement FROM elc_diagnostic;
