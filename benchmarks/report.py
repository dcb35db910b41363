"""Measured rows as a Markdown table."""

COMPETITION_TARGET = (1030, 9)


def table(rows):
    """`rows` maps each case's name to what it gave."""
    lines = ["| input | target | satt | MB | CP-SAT | CP-SAT / satt | met |", "|---|---|---|---|---|---|---|"]
    for name, row in rows.items():
        ours, peer = row.get("satt"), row.get("peer")
        result = "; ".join(filter(None, (_outcome(ours), row.get("note"))))
        memory = f"{ours['megabytes']:.0f}" if ours and ours["wall"] > 0.5 else ""
        lines.append(_line(name, row["target"], result, memory, _outcome(peer), _ratio(ours, peer), row.get("met")))
    competition = [row for name, row in rows.items() if name.startswith("comp")]
    if len(competition) == 14:
        lines.append(_competition_total(competition))
    return "\n".join(lines)


def _competition_total(rows):
    def total(side):
        runs = [row[side] for row in rows if row.get(side) and row[side]["cost"] is not None]
        return len(runs), sum(run["cost"] for run in runs), sum(run["status"] == "optimal" for run in runs)

    def text(solved, cost, proofs):
        missing = "" if solved == len(rows) else f" for the {solved} with a timetable"
        return f"{cost:g}{missing}, {proofs} proven" if solved else ""

    (solved, cost, proofs), (most, fewest) = total("satt"), COMPETITION_TARGET
    met = solved == len(rows) and cost <= most and proofs >= fewest
    target = f"sum {most} or less, {fewest} proven"
    return _line("**comp01-14**", target, text(*total("satt")), "", text(*total("peer")), "", met)


def _line(*cells):
    *texts, met = cells
    return "| " + " | ".join((*texts, {True: "yes", False: "**no**", None: ""}[met])) + " |"


def _outcome(run):
    if run is None:
        return ""
    seconds = f"{run['wall']:.2f} s" if run["wall"] < 1 else f"{run['wall']:.1f} s"
    match run.get("status"):
        case "optimal":
            return f"{round(run['cost'], 2):g} proven, {seconds}"
        case "feasible":
            return f"{round(run['cost'], 2):g} (bound {round(run['bound'], 2):g}), {seconds}"
        case "unknown":
            return f"none in {seconds}"
    return seconds


def _ratio(ours, peer):
    """Of the times where satt ends by proof, and otherwise of the costs."""
    if ours is None or peer is None or ours["cost"] is None:
        return ""
    if ours["status"] == "optimal":
        return f"time {'' if peer['status'] == 'optimal' else '> '}{peer['wall'] / ours['wall']:.1f}"
    return "" if peer["cost"] is None else f"cost {peer['cost'] / ours['cost']:.2f}"
