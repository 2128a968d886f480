title: Millage rates of special assessments
columns: [assessment_number: {length: 1}, county_rate, school_rate, city_rate]
required: [county_rate, school_rate, city_rate]
key: [assessment_number]
