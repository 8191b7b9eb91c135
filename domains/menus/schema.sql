-- Menus on the vocabulary of `elc menu import`, described in docs/menus/menus.md. The elc_* views are private.

-- Each class and its superclasses in the vocabulary.
CREATE VIEW elc_menu_class AS
SELECT dataset, subclass_iri AS iri, superclass AS term, asserted FROM subclass_of
WHERE starts_with(superclass_iri, 'https://example.org/elc/menu#');

-- Every answer is read off two disjoint classes of the vocabulary. With `basis`, only the traces are in doubt.
CREATE VIEW elc_menu_question AS
WITH allergen AS (
    SELECT c.dataset, replace(e.name, 'Allergen', '') AS name, e.label
    FROM elc_menu_class c JOIN entity e USING (dataset, iri) WHERE c.term = 'Allergen' AND e.kind = 'class'
)
SELECT dataset, 'FreeOf' || name AS yes, 'MayContain' || name AS no, label AS allergen, 'MadeWithout' || name AS basis
FROM allergen
UNION ALL
SELECT dataset, 'MadeWithout' || name, 'Contains' || name, label, NULL FROM allergen
UNION ALL
SELECT DISTINCT dataset, diet || 'Food', 'Non' || diet || 'Food', NULL, NULL
FROM allergen, (VALUES ('Vegan'), ('Vegetarian'), ('Pescatarian')) diets(diet);

-- The foods that the rows of a spreadsheet stand for.
CREATE VIEW elc_menu_food AS
SELECT c.dataset, c.iri, e.name, coalesce(e.label, e.name) AS label, list(c.term) AS terms
FROM elc_menu_class c JOIN entity e USING (dataset, iri)
WHERE e.kind = 'class' AND NOT starts_with(c.iri, 'https://example.org/elc/menu#')
GROUP BY ALL HAVING bool_or(c.asserted OR c.term = 'Dish');

-- `missing` is empty unless the answer is unknown. It then names each food in the dish whose row leaves it open.
CREATE VIEW elc_menu_answer AS
WITH food AS MATERIALIZED (FROM elc_menu_food),
verdict AS MATERIALIZED (
    SELECT dataset, iri, name, label, q.yes AS question, q.allergen, list_contains(terms, 'Dish') AS is_dish,
        CASE WHEN list_contains(terms, q.no) THEN 'no' WHEN list_contains(terms, q.yes) THEN 'yes' ELSE 'unknown' END
            AS answer,
        label || ': ' || CASE
            WHEN list_contains(terms, 'OpenRecipe') THEN 'complete the recipe'
            WHEN list_contains(terms, 'UndescribedIngredient') THEN 'add a row for it'
            WHEN NOT list_contains(terms, 'BasicIngredient') THEN NULL
            WHEN q.allergen IS NULL THEN 'give a kind that tells the diet'
            WHEN list_contains(terms, q.basis) THEN 'fill in its traces'
            ELSE 'fill in its allergens' END AS gap
    FROM food JOIN elc_menu_question q USING (dataset)
),
inside AS (
    SELECT dataset, class_iri AS dish, filler_iri AS iri FROM class_edge
    WHERE property_iri = 'https://example.org/elc/menu#contains'
    UNION
    SELECT dataset, iri, iri FROM food
),
gaps AS (
    SELECT dataset, dish AS iri, question, list(gap ORDER BY gap) AS gaps
    FROM inside JOIN verdict USING (dataset, iri) WHERE answer = 'unknown' AND gap IS NOT NULL GROUP BY ALL
)
SELECT dataset, name AS dish, label, question, allergen, answer,
    CASE WHEN answer = 'unknown' THEN coalesce(gaps, [label || ': nothing in the ontology decides this']) ELSE [] END
        AS missing,
    iri AS dish_iri
FROM verdict LEFT JOIN gaps USING (dataset, iri, question) WHERE is_dish;

CREATE VIEW menu_allergen AS
WITH answers AS (
    SELECT dataset, dish, label, allergen, dish_iri,
        any_value(answer) FILTER (starts_with(question, 'FreeOf')) AS free,
        any_value(answer) FILTER (starts_with(question, 'MadeWithout')) AS made_without,
        list_sort(list_distinct(flatten(list(missing)))) AS missing
    FROM elc_menu_answer WHERE allergen IS NOT NULL GROUP BY ALL
)
SELECT dataset, dish, label, allergen,
    CASE
        WHEN made_without = 'no' THEN 'contains'
        WHEN free = 'yes' THEN 'free'
        WHEN free = 'no' AND made_without = 'yes' THEN 'traces'
        WHEN free = 'no' THEN 'at least traces'
        WHEN made_without = 'yes' THEN 'traces unknown'
        ELSE 'unknown' END AS status,
    free, made_without, missing, dish_iri
FROM answers;

-- The serving that shares a dish's name has its price.
CREATE VIEW elc_menu_item AS
WITH prices AS (
    SELECT dataset, subject_iri AS iri, number AS price FROM data_fact
    WHERE property_iri = 'https://example.org/elc/menu#price'
)
SELECT dataset, name AS dish, label, price,
    (SELECT level FROM (
        VALUES ('UnspicedDish', 0), ('MildDish', 1), ('MediumHotDish', 2), ('HotDish', 3), ('VeryHotDish', 4)
    ) scale(term, level) WHERE list_contains(terms, term)) AS spiciness,
    iri AS dish_iri
FROM elc_menu_food LEFT JOIN prices USING (dataset, iri) WHERE list_contains(terms, 'Dish');

CREATE VIEW menu_dish AS
WITH answers AS (
    SELECT dataset, dish_iri,
        any_value(answer) FILTER (question = 'VeganFood') AS vegan,
        any_value(answer) FILTER (question = 'VegetarianFood') AS vegetarian,
        any_value(answer) FILTER (question = 'PescatarianFood') AS pescatarian,
        list_sort(list_distinct(flatten(list(missing)))) AS missing
    FROM elc_menu_answer GROUP BY ALL
)
SELECT dataset, dish, label, vegan, vegetarian, pescatarian, price, spiciness,
    missing || CASE WHEN price IS NULL THEN [label || ': fill in its price'] ELSE [] END
        || CASE WHEN spiciness IS NULL THEN [label || ': fill in its spiciness'] ELSE [] END AS missing,
    dish_iri
FROM answers JOIN elc_menu_item USING (dataset, dish_iri);
