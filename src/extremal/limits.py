"""The stated limits on input. docs/limits.md explains them."""

MAX_ORDER = 500
MAX_SAMPLED_ORDER = 50  # of a plant behind a zero-order hold
MAX_DIGITS = 100_000
MAX_POINTS = 100_000
MAX_LISTED_DIGITS = 20_000_000  # points times digits
MAX_DERIVATIVE = 1_000
MAX_EFFORT = 1_000_000

MAX_TEXT = 2_000_000  # characters in one argument
MAX_TOKENS = 10_000  # in one expression
MAX_MODEL_TOKENS = 1_000_000  # in a typed model, with the entries of its arrays
MAX_FILE_BYTES = 64_000_000  # of a model file, unpacked
MAX_NESTING = 50
MAX_EXPONENT = 100_000  # decimal, of any number written or computed while reading
MAX_NUMBER_BITS = 700_000  # numerator or denominator
MAX_ROOT_INDEX = 1_000
MAX_POLYNOMIAL_BITS = 20_000_000  # degree times the size of the largest coefficient
