"""How large an input may be. Each limit is well above real use; docs/limits.md lists them."""

FILE_BYTES = 100_000_000
COURSES = 50_000
MEETINGS = 200_000
SLOTS = 5_000
NESTING = 50
INCLUDE_DEPTH = 20
YAML_ALIASES = 1_000
RULE_INSTANCES = 5_000_000
