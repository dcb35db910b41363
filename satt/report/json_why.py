"""What `satt why --json` adds to a result."""

from satt.model.why import Alternative, Why
from satt.report.json_result import Json, number_json, violation_json


def why_json(why: Why) -> Json:
    return {
        "course": why.course,
        "current_cost": number_json(why.cost),
        "choice": why.choice and _alternative(why.choice),
        "already": why.already,
        "extra_cost": 0 if why.already else number_json(why.extra_cost),
        "alternatives": [_alternative(alternative) for alternative in why.alternatives],
    }


def _alternative(alternative: Alternative) -> Json:
    return {
        "field": alternative.field,
        "value": alternative.value,
        "meeting": alternative.meeting,
        "along": alternative.along and dict(zip(("field", "value"), alternative.along, strict=True)),
        "blocked": alternative.blocked,
        "extra_cost": number_json(alternative.extra_cost),
        "violations": [violation_json(violation) for violation in alternative.violations],
    }
