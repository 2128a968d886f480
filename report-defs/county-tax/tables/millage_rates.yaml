title: Millage rates
description: Dollars of tax for each thousand dollars of value.
columns: [property_code, county_rate, school_rate, city_rate]
required: [county_rate, school_rate, city_rate]
key: [property_code]
