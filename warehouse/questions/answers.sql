-- What lies around a class expression, given a class `lower` under it and a class `upper` over it. The classes
-- `fresh` are left out. It continues a WITH that has these three, pairs(subclass, superclass), types(individual, class).

subclasses(id) AS (SELECT subclass FROM pairs WHERE superclass IN (FROM upper) EXCEPT FROM fresh),
superclasses(id) AS (SELECT superclass FROM pairs WHERE subclass IN (FROM lower) EXCEPT FROM fresh),
equivalents(id) AS (FROM subclasses INTERSECT FROM superclasses),
instances(id) AS (SELECT individual FROM types WHERE class IN (FROM upper)),

-- As in the views, an answer is direct when no named class lies strictly between.
under(id) AS (FROM subclasses EXCEPT FROM superclasses),
above(id) AS (FROM superclasses EXCEPT FROM subclasses),
strictly_below AS (FROM pairs EXCEPT SELECT superclass, subclass FROM pairs),
direct_subclasses(id) AS (FROM subclasses EXCEPT SELECT subclass FROM strictly_below WHERE superclass IN (FROM under)),
direct_superclasses(id) AS (
    FROM superclasses EXCEPT SELECT superclass FROM strictly_below WHERE subclass IN (FROM above)
),
direct_equivalents(id) AS (FROM equivalents),
direct_instances(id) AS (FROM instances EXCEPT SELECT individual FROM types WHERE class IN (FROM under))
