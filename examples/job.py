# unudf: columns name string, age int
from pyspark.sql import functions as F

RETIREMENT_AGE = 65


@F.udf("string")
def age_group(age):
    if age < 18:
        return "minor"
    elif age < RETIREMENT_AGE:
        return "adult"
    return "senior"


initials = F.udf(lambda name: name[:2].upper() if name else "??")


def transform(people):
    return people.withColumns({"group": age_group("age"), "initials": initials("name")})
