"""What is measured. Each case takes a `Bench`, and gives one row of the report."""

import lzma
import math
import os
import statistics
import sys
import time
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import satt
from benchmarks.generate import close_busiest_room, multiply_students, plant_contradiction, write_exams
from benchmarks.measure import SATT, measure, run_peer, run_satt
from satt.ground.grounder import ground

# For comp01 to comp14: the best cost known, and the best that the winner of ITC-2007 reached in the final.
ITC_BEST = (5, 24, 64, 35, 283, 27, 6, 37, 96, 4, 0, 289, 59, 51)
ITC_WINNER = (5, 51, 84, 37, 330, 48, 20, 41, 109, 16, 0, 333, 66, 59)
# Periods, and the best quoted cost for each student.
TORONTO = {"hec-s-92": (18, 10.03), "sta-f-83": (13, 157.03), "yor-f-83": (21, 34.40), "car-s-91": (35, 4.24)}
# The best cost on the competition's results page, and that of UniTime's solver in 240 s on one core.
ITC2019_COSTS = {
    "bet-fal17": (289452, None),
    "lums-spr18": (95, 166),
    "mary-spr17": (14910, 15760),
    "muni-fi-fal17": (2837, 4209),
    "muni-fi-spr16": (3752, 5111),
    "muni-fsps-spr17": (868, 4342),
    "nbi-spr18": (18014, 23047),
    "pu-d5-spr17": (15184, 17067),
    "tg-fal17": (4215, 6955),
    "yach-fal17": (1074, 3297),
}
ITC2019 = (*ITC2019_COSTS, "bet-sum18", "lums-sum17", "pu-cs-fal07", "wbg-fal10")
# By set, the best cost known, and the winner's best in the final.
EXAM_SETS = {
    1: (3085, 4370),
    3: (7041, 10049),
    4: (10448, 18141),
    6: (25120, 26585),
    7: (3225, 4213),
    9: (898, 1030),
    11: (22186, 34129),
    12: (5095, 5535),
}
# By name, each problem's packed file, the extension of its solutions, and its referee.
REFEREED = {
    **{name: (f"itc2019/{name}.xml", ".xml", "itc2019_referee.py") for name in ITC2019},
    **{f"exam set {n}": (f"itc2007-exams/exam_comp_set{n}.exam", ".sln", "exam_referee.py") for n in EXAM_SETS},
}
PUBLISHED_WEIGHTS = {"courseSpread": 0, "courseSpreadListed": 4, "stability": 0}


@dataclass
class Bench:
    data: Path
    scratch: Path
    with_peer: bool

    def both(self, family, paths, limit, peer_limit=None, **load):
        ours = run_satt(paths, limit, **load)
        return {"satt": ours, "peer": run_peer(family, paths, peer_limit or limit, **load) if self.with_peer else None}

    def campus(self, name):
        return [self.data / "campus" / name / file for file in ("fields.yml", "input.csv")]

    def unpacked(self, name):
        packed = REFEREED[name][0]
        path = self.scratch / Path(packed).name
        path.write_bytes(lzma.decompress((self.data / f"{packed}.xz").read_bytes()))
        return path


def proven(run, cost, seconds):
    return run["status"] == "optimal" and run["cost"] == cost and run["wall"] <= seconds


def at_most(run, cost):
    return run["cost"] is not None and run["cost"] <= cost


def median_run(run):
    return sorted((run() for _ in range(5)), key=lambda each: each["wall"])[2]


def help_text(bench):
    run = median_run(lambda: measure(*SATT, "--help"))
    return {"target": "0.2 s", "satt": run, "met": run["wall"] <= 0.2}


def department(bench):
    paths = [bench.data / "timetabler/department" / file for file in ("fields.yml", "input.csv")]
    run = median_run(lambda: run_satt(paths, 60))
    return {"target": "1 proven in 1 s", "satt": run, "met": proven(run, 1, 1)}


def campus(name, optimum, seconds, bench):
    row = bench.both("campus", bench.campus(name), 60, peer_limit=150)
    met = proven(row["satt"], optimum, seconds)
    if peer := row["peer"]:
        met &= 5 * row["satt"]["wall"] <= next((at for at, cost in peer["trace"] if cost <= optimum), peer["wall"])
    return {**row, "target": f"{optimum} proven in {seconds} s, and 5 times sooner", "met": met}


def rc2_alone(bench):
    run = run_satt(bench.campus("roomy"), 60, "--engine=rc2")
    return {"target": "84 proven in 30 s", "satt": run, "met": proven(run, 84, 30)}


def cold_start(bench):
    empty = {**os.environ, "XDG_CACHE_HOME": str(bench.scratch / "cold")}
    return {"target": "none", "satt": run_satt(bench.campus("tight"), 60, environment=empty)}


def tenfold_valid(bench):
    run = run_satt(bench.campus("tenfold"), 20)
    return {"target": "valid in 20 s", "satt": run, "met": run["cost"] is not None}


def tenfold(bench):
    row = bench.both("campus", bench.campus("tenfold"), 60)
    return {**row, "target": "803 or less in 60 s", "met": at_most(row["satt"], 803)}


def grounding(bench):
    def seconds(name):
        started = time.monotonic()
        ground(satt.load(*bench.campus(name)))
        return time.monotonic() - started

    small, large = (statistics.median(seconds(name) for _ in range(3)) for name in ("roomy", "tenfold"))
    note = f"{small:.2f} s and {large:.2f} s: {large / small:.0f} times"
    return {"target": "about linear from roomy to tenfold", "note": note, "met": large / small <= 15}


def semester_published(bench):
    paths = [bench.data / "semester/spring2014.json"]
    row = bench.both("semester", paths, 60, peer_limit=150, weights=PUBLISHED_WEIGHTS)
    half = row["peer"]["wall"] / 2 if row["peer"] else 26
    return {**row, "target": "674 proven in half the time", "met": proven(row["satt"], 674, half)}


def semester_spread(bench):
    row = bench.both("semester", [bench.data / "semester/spring2014.json"], 120, weights={"stability": 0})
    return {**row, "target": "under 850 in 120 s", "met": at_most(row["satt"], 849.99)}


def faculty(name, bench):
    row = bench.both("faculty", [bench.data / "faculty" / f"{name}.txt"], 30)
    return {**row, "target": "0 in 5 s", "met": proven(row["satt"], 0, 5)}


def generated_exams(bench):
    row = bench.both("exams", write_exams(bench.scratch), 30, format="exams", days=15, slots_per_day=4)
    return {**row, "target": "valid in 5 s", "met": proven(row["satt"], 0, 5)}


def competition(number, bench):
    row = bench.both("itc2007", [bench.data / f"itc2007/comp{number:02}.ctt"], 30)
    if row["satt"]["bound"] > ITC_BEST[number - 1]:
        raise RuntimeError(f"comp{number:02}: the bound is above the best known cost")
    return {**row, "target": f"winner {ITC_WINNER[number - 1]}, best known {ITC_BEST[number - 1]}"}


def large_itc(name, bench):
    row = bench.both("itc2007", [bench.data / f"itc2007/{name}.ctt"], 30)
    return {**row, "target": "valid in 30 s", "met": row["satt"]["cost"] is not None}


def toronto(name, bench):
    periods, best = TORONTO[name]
    paths = [bench.data / "toronto" / f"{name}.{extension}" for extension in ("crs", "stu")]
    row = bench.both("toronto", paths, 60, periods=periods)
    students = sum(1 for line in paths[1].read_text().splitlines() if line.strip())
    for run in filter(None, row.values()):
        run.update({key: run[key] / students for key in ("cost", "bound") if run[key] is not None})
    return {**row, "target": f"{best} a student, within 10%", "met": at_most(row["satt"], 1.1 * best)}


def steps(path, *flags):
    return measure(sys.executable, "-m", "benchmarks.steps", path, *flags)


def loading(name, bench):
    run = steps(bench.unpacked(name))
    note = f"CPU: load {run['load']:.1f} s, ground {run['ground']:.1f} s"
    met = run["load"] + run["ground"] <= 10 and run["megabytes"] <= 2000
    return {"target": "10 s and 2 GB", "satt": run, "note": note, "met": met}


def more_students(bench):
    path = bench.unpacked("pu-d5-spr17")
    small, large = (steps(each, "--outputs") for each in (path, multiply_students(path, 10, bench.scratch / "ten.xml")))
    keys = [key for key in large if key != "wall"]
    note = ", ".join(f"{key} {small[key]:.1f} to {large[key]:.1f}" for key in keys)
    met = all(large[key] <= 15 * small[key] for key in keys)
    return {"target": "about linear", "satt": large, "note": note, "met": met}


def refereed(name, best, rival, rivals_cost, first_within, bench):
    _, extension, referee = REFEREED[name]
    path, solution = bench.unpacked(name), bench.scratch / f"{name}.solution{extension}"
    run = run_satt([path], 120, "-o", solution)
    if run["cost"] is not None:
        flags = ["--json"] * (name in ITC2019)
        verdict = measure(sys.executable, bench.data.parent / "tools" / referee, path, solution, *flags)
        if (verdict["valid"], verdict["total"]) != (True, run["cost"]):
            raise RuntimeError(f"{name}: satt says {run['cost']}, and the referee {verdict}")
    first = run_satt([path], 120, "--first")
    note = f"first in {first['wall']:.1f} s" + (f"; {run['cost'] / best:.3f} of the best" if run["cost"] else "")
    met = first["cost"] is not None and first["wall"] <= first_within and at_most(run, rivals_cost or math.inf)
    target = f"valid in {first_within} s; {rival} {rivals_cost or 'none'}, best known {best}"
    return {"target": target, "satt": run, "note": note, "met": met}


def wishes_beside_rc2(bench):
    runs = [
        [run_satt([bench.data / "wishes/one"], 60, f"--engine={each}") for each in ("auto", "rc2")] for _ in range(3)
    ]
    ours, alone = (sorted(each, key=lambda run: run["wall"])[1] for each in zip(*runs, strict=True))
    note = f"RC2 alone {alone['wall']:.1f} s"
    return {"target": "1.3 times RC2", "satt": ours, "note": note, "met": proven(ours, 23.7, 1.3 * alone["wall"])}


def wishes_tenfold(bench):
    run = run_satt([bench.data / "wishes/tenfold"], 60)
    met = at_most(run, 234) and run["bound"] >= 0.9 * run["cost"]
    return {"target": "234 or less, with a bound within 10%", "satt": run, "met": met}


def contradiction(bench):
    paths, rules = bench.campus("tight"), bench.scratch / "planted.txt"
    planted = plant_contradiction(satt.load(*paths), rules)
    run = run_satt(paths, 60, "-c", rules)
    named = {course for member in run["conflict"] for course in member["courses"]}
    met = named == set(planted) and run["wall"] <= 10
    return {"target": "just those three named in 10 s", "satt": run, "note": f"{len(named)} named", "met": met}


def closed_room(bench):
    paths, old, rules = bench.campus("roomy"), bench.scratch / "old.csv", bench.scratch / "closed.txt"
    run_satt(paths, 60, "-o", old)
    evicted = close_busiest_room(old, rules)
    run = run_satt(paths, 60, "-c", rules, "--from", old)
    note = f"{evicted} courses lose their room, {len(run['changes'])} move"
    return {
        "target": "repaired in 10 s",
        "satt": run,
        "note": note,
        "met": run["changes_are_fewest"] and run["wall"] <= 10,
    }


def too_few_days(bench):
    run = run_satt(sorted((bench.data / "exams").glob("*.csv")), 60, format="exams", days=5, slots_per_day=4)
    said = any("39 periods" in member["message"] for member in run["conflict"])
    return {"target": "says 39 periods in 2 s", "satt": run, "met": said and run["wall"] <= 2}


def office(name, room, bench):
    """From the files as they were saved to their clashes, and to a repair of one closed room."""
    folder, files = bench.scratch / name, sorted((bench.data / "offices" / name).iterdir())
    init = measure(*SATT, "init", folder, "--from", *files)
    run = measure(*SATT, "check", folder, "--filled", "--json")
    note, met = f"init {init['wall']:.1f} s, check {run['wall']:.1f} s", max(init["wall"], run["wall"]) <= 5
    if room is None:
        return {"target": "init and check in 5 s each", "note": note, "met": met}
    (folder / "closed.fields").write_text(f'RULE closed: EACH meeting: classroom != "{room}" WEIGHT -1')
    new = bench.scratch / f"{name}.csv"
    run = run_satt([folder], 60, "--from", files[0], "--allow-old-clashes", "-o", new)
    lines = zip(files[0].read_bytes().splitlines(), new.read_bytes().splitlines(), strict=True)
    note += f"; {len(run['changes'])} courses move, in {sum(old != now for old, now in lines)} rows"
    met = met and run["changes_are_fewest"] and run["wall"] <= 20
    return {"target": "init and check in 5 s each, repair in 20 s", "satt": run, "note": note, "met": met}


CASES = {
    "satt --help": help_text,
    "department": department,
    "campus roomy": partial(campus, "roomy", 84, 5),
    "campus tight": partial(campus, "tight", 93, 30),
    "campus roomy, RC2 alone": rc2_alone,
    "campus tight, first run": cold_start,
    "campus tenfold, 20 s": tenfold_valid,
    "campus tenfold": tenfold,
    "campus, reading and grounding": grounding,
    "semester, published weights": semester_published,
    "semester, stability off": semester_spread,
    **{f"faculty {name}": partial(faculty, name) for name in ("ulaz1", "ulaz2")},
    "wishes": wishes_beside_rc2,
    "wishes, tenfold": wishes_tenfold,
    "exams, generated": generated_exams,
    **{f"comp{number:02}": partial(competition, number) for number in range(1, 15)},
    **{name: partial(large_itc, name) for name in ("Udine1", "DDS1", "DDS4")},
    **{f"toronto {name}": partial(toronto, name) for name in TORONTO},
    **{f"load {name}": partial(loading, name) for name in REFEREED},
    "load pu-d5-spr17, students tenfold": more_students,
    **{
        f"solve {name}": partial(refereed, name, best, "UniTime", theirs, 30)
        for name, (best, theirs) in ITC2019_COSTS.items()
    },
    **{
        f"solve exam set {number}": partial(refereed, f"exam set {number}", best, "winner", theirs, 20)
        for number, (best, theirs) in EXAM_SETS.items()
    },
    "explain a contradiction in tight": contradiction,
    "repair a closed room in roomy": closed_room,
    "export, banner": partial(office, "banner", "LM 140"),
    "export, report": partial(office, "report", None),
    "export, dated": partial(office, "dated", "AA2.25"),
    "explain exams in 5 days of 4": too_few_days,
}
