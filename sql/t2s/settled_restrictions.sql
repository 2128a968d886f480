-- Finalised restrictions that settled in whole or in part, each in its place in the tree, or else under OTHER.
SELECT
    r.*,
    COALESCE(tree.restriction_origin, 'OTHER') AS restriction_origin,
    COALESCE(tree.restriction_type, 'OTHER') AS restriction_type,
    COALESCE(tree.restriction_function, 'OTHER') AS restriction_function
FROM finalised_restrictions r
LEFT JOIN restriction_tree tree
    ON tree.sub_category = r.transaction_sub_category
    AND tree.movement IN ('any', r.movement_type)
    AND tree.category IN ('any', r.transaction_category)
WHERE final_status <> 'TOTALLY_CANCELLED'
