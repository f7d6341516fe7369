"""Times l2asp on a large CSV table that it reads, checks and joins with a second, beside stock clingo on the same facts.

It needs GNU `time`. It prints a Markdown table, and fails if the two sides disagree or a target is missed.
"""

import argparse
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

RUNS = 3
MOST_TIME_RATIO = 0.5
MOST_MEGABYTES = 400
MOST_GROWTH = 12
# l2asp: a model. clingo: some models, or all.
FINISHED = {0, 10, 30}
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


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def write(folder: Path, rows: int) -> set[str]:
    """Writes both sides' files, and gives the atoms that they must find. Every test has a name of its own."""
    rng = random.Random(rows)
    parts = [(f"P-{number:05}", rng.choice(LEVELS), rng.randrange(900, 1000)) for number in range(rows // ROWS_PER_PART + 1)]
    expected: set[str] = set()
    folder.mkdir()
    (folder / "join.l").write_text(PROGRAM)
    (folder / "parts.csv").write_text("Part,Criticality,Limit\n" + "".join(f"{name},{level},{limit}\n" for name, level, limit in parts))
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


def measure(folder: Path, command: list[str], expected: set[str]) -> Cost:
    start = time.perf_counter()
    run = subprocess.run(["time", "-qf%M", *command], cwd=folder, capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - start
    if run.returncode not in FINISHED:
        sys.exit(f"{' '.join(command)} failed:\n{run.stderr}")
    if set(run.stdout.splitlines()[0].split()) != expected:
        sys.exit(f"{' '.join(command)} gave the wrong atoms")
    return Cost(seconds, int(run.stderr.split()[-1]) / 1024)


def median(costs: list[Cost]) -> Cost:
    return Cost(statistics.median(cost.seconds for cost in costs), statistics.median(cost.megabytes for cost in costs))


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="an optimised l2asp")
    parser.add_argument("--clingo", default="clingo")
    parser.add_argument("--rows", type=int, default=1_000_000)
    options = parser.parse_args(argv)
    rows: int = options.rows
    ours = [str(options.binary.resolve()), "solve", "join.l", "--show", "overloaded", "--format", "lines"]
    theirs = [options.clingo, "join.lp", "--verbose=0"]

    with tempfile.TemporaryDirectory() as scratch:
        tenth, whole = Path(scratch, "tenth"), Path(scratch, "whole")
        expected = {tenth: write(tenth, rows // 10), whole: write(whole, rows)}
        tasks = [(tenth, ours), (whole, ours), (whole, theirs)]
        rounds = [[measure(folder, command, expected[folder]) for folder, command in tasks] for _ in range(RUNS)]
    small, large, clingo = (median([costs[task] for costs in rounds]) for task in range(len(tasks)))

    ratio, growth = large.seconds / clingo.seconds, large.seconds / small.seconds
    print("\n| Rows read, checked and joined | l2asp, s | clingo, s | Ratio | l2asp, MB | clingo, MB | Times a tenth's time |")
    print("| --- | --: | --: | --: | --: | --: | --: |")
    times = f"{large.seconds:.2f} | {clingo.seconds:.2f} | {ratio:.2f}"
    print(f"| {rows:,} | {times} | {large.megabytes:.0f} | {clingo.megabytes:.0f} | {growth:.1f} |", flush=True)

    targets = [("ratio", ratio, MOST_TIME_RATIO), ("memory", large.megabytes, MOST_MEGABYTES), ("growth", growth, MOST_GROWTH)]
    missed = [f"the {name} is {figure:.2f}, above its target of {most}" for name, figure, most in targets if figure > most]
    for line in missed:
        print(line, file=sys.stderr)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
