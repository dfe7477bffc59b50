"""What an appraisal assumes unless its proposal says otherwise."""

DAYS = 5
MAX_DAYS = 100
YEARS = 15
MAX_YEARS = 100
DISCOUNT_RATE = 0.035
