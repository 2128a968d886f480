-- The origin, type and function of each sub-category of restriction. Some hold for one movement or category only.
SELECT * FROM (VALUES
    ('BPIN', 'any',  'any',  'BUSINESS',  'BLOCKING',                  'INCREASE'),
    ('BPSU', 'any',  'any',  'BUSINESS',  'BLOCKING',                  'INCREASE'),
    ('BPDE', 'any',  'any',  'BUSINESS',  'BLOCKING',                  'DECREASE'),
    ('EPIS', 'SCTY', 'any',  'BUSINESS',  'EARMARKING',                'INCREASE'),
    ('EPDE', 'SCTY', 'any',  'BUSINESS',  'EARMARKING',                'DECREASE'),
    ('RPIN', 'any',  'any',  'BUSINESS',  'RESERVATION',               'INCREASE'),
    ('RPSU', 'any',  'any',  'BUSINESS',  'RESERVATION',               'INCREASE'),
    ('RPDE', 'any',  'any',  'BUSINESS',  'RESERVATION',               'DECREASE'),
    ('SPLE', 'SCTY', 'COLA', 'TECHNICAL', 'COLLATERALISATION',         'INCREASE'),
    ('COBR', 'CASH', 'any',  'TECHNICAL', 'COSD_BLOCKING',             'INCREASE'),
    ('COBS', 'any',  'any',  'TECHNICAL', 'COSD_BLOCKING',             'INCREASE'),
    ('COCP', 'any',  'any',  'TECHNICAL', 'COSD_BLOCKING',             'DECREASE'),
    ('CORU', 'any',  'any',  'TECHNICAL', 'END_OF_DAY',                'DECREASE'),
    ('EDRR', 'CASH', 'any',  'TECHNICAL', 'END_OF_DAY',                'DECREASE'),
    ('RERV', 'CASH', 'any',  'TECHNICAL', 'END_OF_DAY',                'DECREASE'),
    ('SPLE', 'SCTY', 'RCOL', 'TECHNICAL', 'REVERSE_COLLATERALISATION', 'DECREASE'),
    ('CORT', 'any',  'any',  'USAGE',     'USE',                       'USE'),
    ('RESU', 'any',  'any',  'USAGE',     'USE',                       'USE')
) AS tree (sub_category, movement, category, restriction_origin, restriction_type, restriction_function)
