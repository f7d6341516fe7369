"""Times commands, and prints the figures as Markdown tables."""

import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

# Added to both sides of a ratio, so that start-up noise does not decide it.
ALLOWANCE = 0.05
# l2asp: a model, or none. clingo: some models, none, or all.
FINISHED = {0, 1, 10, 20, 30}


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def over(self, other: "Cost") -> float:
        return (self.seconds + ALLOWANCE) / (other.seconds + ALLOWANCE)


class Bench(NamedTuple):
    """What every section runs with."""

    l2asp: str
    folder: Path
    runs: int
    scale: float
    only: list[str]  # the workloads to run; all if it is empty

    def wants(self, name: str) -> bool:
        return not self.only or name in self.only

    def measure(self, *commands: list[str]) -> list[Cost]:
        """Runs the commands by turns, and gives the medians of each."""
        rounds = [[self.run(number, command) for number, command in enumerate(commands)] for _ in range(self.runs)]
        return [Cost(*map(statistics.median, zip(*costs, strict=True))) for costs in zip(*rounds, strict=True)]

    def run(self, number: int, command: list[str]) -> Cost:
        with open(self.folder / f"{number}.out", "w") as out:
            start = time.perf_counter()
            timed = ["time", "-qf%M", *command]
            run = subprocess.run(timed, cwd=self.folder, stdout=out, stderr=subprocess.PIPE, text=True, check=False)
            seconds = time.perf_counter() - start
        if run.returncode not in FINISHED:
            sys.exit(f"{' '.join(command)} failed:\n{run.stderr}")
        return Cost(seconds, int(run.stderr.split()[-1]) / 1024)

    def output(self, number: int) -> str:
        """What the last measurement's command of this number printed."""
        return (self.folder / f"{number}.out").read_text()


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def header(*titles: str) -> None:
    print()
    row(*titles)
    row("---", *["--:"] * (len(titles) - 1))


class Comparison:
    """A table of two sides' costs. It is printed as it grows."""

    def __init__(self, title: str, one: str = "l2asp", other: str = "clingo") -> None:
        self.titles = [title, f"{one}, s", f"{other}, s", "Ratio", f"{one}, MB", f"{other}, MB"]
        self.ratios: list[float] = []

    def add(self, name: str, one: Cost, other: Cost) -> None:
        if not self.ratios:
            header(*self.titles)
        self.ratios.append(one.over(other))
        times = (f"{figure:.2f}" for figure in (one.seconds, other.seconds, self.ratios[-1]))
        row(name, *times, f"{one.megabytes:.0f}", f"{other.megabytes:.0f}")

    def close(self) -> list[float]:
        if len(self.ratios) > 1:
            row("geometric mean", "", "", f"{statistics.geometric_mean(self.ratios):.2f}", "", "")
        return self.ratios
