"""A large CSV table that l2asp reads, checks and joins with a second, beside stock clingo on the same facts."""

import random
import sys
from pathlib import Path

from measuring import Bench, Comparison, header, row

ROWS = 1_000_000
MOST_TIME_RATIO = 0.5
MOST_MEGABYTES = 400
MOST_GROWTH = 12
ROWS_PER_PART = 50
LEVELS = ["low", "medium", "high"]

PROGRAM = """
table parts = "parts.csv".
table results = "results.csv".
type part = parts["Part"].
type level = {low < medium < high}.
input rated(part, level, integer) = parts["Part", "Criticality", "Limit"].
input measured(text, part, integer) = results["Test", "Part", "Load"].
overloaded(T, P) if measured(T, P, Load) and rated(P, high, Limit) and Load > Limit.
"""

RULES = """
overloaded(T, P) :- measured(T, P, Load), rated(P, high, Limit), Load > Limit.
#show overloaded/2.
"""


def write(folder: Path, rows: int) -> set[str]:
    """Writes both sides' files, and gives the atoms that they must find. Every test has a name of its own."""
    rng = random.Random(rows)
    count = rows // ROWS_PER_PART + 1
    parts = [(f"P-{number:05}", rng.choice(LEVELS), rng.randrange(900, 1000)) for number in range(count)]
    expected: set[str] = set()
    folder.mkdir(exist_ok=True)
    (folder / "join.l").write_text(PROGRAM)
    lines = "".join(f"{name},{level},{limit}\n" for name, level, limit in parts)
    (folder / "parts.csv").write_text("Part,Criticality,Limit\n" + lines)
    with open(folder / "results.csv", "w") as table, open(folder / "join.lp", "w") as facts:
        table.write("Test,Part,Load,Note\n")
        facts.write(RULES + "".join(f'rated("{name}",{level},{limit}).\n' for name, level, limit in parts))
        for number in rng.sample(range(rows), rows):
            test, (part, level, limit), load = f"T-{number:07}", rng.choice(parts), rng.randrange(1000)
            table.write(f'{test},{part},{load},"rig {number % 7}, bay {number % 3}"\n')
            facts.write(f'measured("{test}","{part}",{load}).\n')
            if level == "high" and load > limit:
                expected.add(f'overloaded("{test}","{part}")')
    return expected


def against_clingo(bench: Bench) -> list[float]:
    if not bench.wants("tables"):
        return []
    rows = int(ROWS * bench.scale)
    tenth, whole = write(bench.folder / "tenth", rows // 10), write(bench.folder / "whole", rows)
    solve = [bench.l2asp, "solve", "--show", "overloaded", "--format", "lines"]
    commands = [*solve, "tenth/join.l"], [*solve, "whole/join.l"], ["clingo", "whole/join.lp", "--verbose=0"]
    small, large, clingo = bench.measure(*commands)
    for number, expected in enumerate([tenth, whole, whole]):
        if set(bench.output(number).splitlines()[0].split()) != expected:
            sys.exit(f"{' '.join(commands[number])} gave the wrong atoms")

    table = Comparison("Tables")
    table.add(f"{rows:,} rows read, checked and joined", large, clingo)
    header("Target for tables", "Measured", "At most", "Met")
    for name, figure, most in [
        ("share of clingo's time", large.seconds / clingo.seconds, MOST_TIME_RATIO),
        ("memory, MB", large.megabytes, MOST_MEGABYTES),
        ("times the time of a tenth of the rows", large.seconds / small.seconds, MOST_GROWTH),
    ]:
        row(name, f"{figure:.2f}", str(most), "yes" if figure <= most else "no")
    return table.close()
