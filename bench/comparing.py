"""Runs workloads on both sides, and fails unless their answers agree."""

import subprocess
import sys
from collections.abc import Callable, Sequence

from measuring import Bench, Comparison
from workloads import Workload

Maker = Callable[[float], Workload]

CLINGO_REMARKS = ("Optimization:", "OPTIMUM FOUND", "SATISFIABLE", "UNSATISFIABLE")
# Of the models on the way to a best one, only the last is printed.
LAST_MODEL = ["0", "--quiet=1"]


def commands_for(bench: Bench, name: str, workload: Workload) -> tuple[list[str], list[str]]:
    """Writes the workload's files, and gives l2asp's command and clingo's."""
    files = [(f"{name}.l", workload.l), (f"{name}.lp", f"{workload.lp}#show {workload.show}.\n"), *workload.tables]
    for file, text in files:
        (bench.folder / file).write_text(text)
    ours = [bench.l2asp, "solve", f"{name}.l", "--show", workload.show, "-n", str(workload.models), "--format", "lines"]
    models = LAST_MODEL if workload.optimises else [str(workload.models)]
    return ours, ["clingo", f"{name}.lp", *models, *workload.options, "--verbose=0"]


def models_in(output: str) -> list[list[str]]:
    return sorted(sorted(line.split()) for line in output.splitlines() if not line.startswith(CLINGO_REMARKS))


def cost_in(output: str) -> list[str]:
    return [line for line in output.splitlines() if line.startswith("Optimization:")][-1:]


def agree(bench: Bench, name: str, workload: Workload) -> bool:
    ours, theirs = models_in(bench.output(0)), models_in(bench.output(1))
    if workload.models == 0 or len(ours) != len(theirs):
        return ours == theirs
    # Each side may stop at other models, so clingo checks ours against the tuned program, and says what they cost.
    predicate, arity = workload.show.split("/")
    atom = f"{predicate}({','.join(f'X{position}' for position in range(int(arity)))})"
    exactly = f":- found({atom}), not {atom}. :- {atom}, not found({atom})."
    command = ["clingo", f"{name}.lp", "-", "--verbose=0", *(LAST_MODEL if workload.optimises else [])]

    def is_confirmed(model: list[str]) -> bool:
        check = exactly + "".join(f"found({found})." for found in model)
        run = subprocess.run(command, cwd=bench.folder, input=check, capture_output=True, text=True, check=False)
        return run.returncode in (10, 30) and cost_in(run.stdout) == cost_in(bench.output(1))

    return all(map(is_confirmed, ours))


def against_clingo(bench: Bench, title: str, makers: Sequence[Maker]) -> list[float]:
    table = Comparison(title)
    for make in makers:
        if bench.wants(name := make.__name__):
            workload = make(bench.scale)
            ours, theirs = bench.measure(*commands_for(bench, name, workload))
            if not agree(bench, name, workload):
                sys.exit(f"{name}: the two sides disagree on the models")
            table.add(name, ours, theirs)
    return table.close()


def cost_of_verifying(bench: Bench, makers: Sequence[Maker]) -> None:
    table = Comparison("With `--verify`", "verified", "plain")
    for make in makers:
        if bench.wants(name := make.__name__):
            workload = make(bench.scale)
            plain = commands_for(bench, name, workload)[0]
            costs = bench.measure([*plain, "--verify"], plain)
            verified, unverified = models_in(bench.output(0)), models_in(bench.output(1))
            if len(verified) != len(unverified) or (workload.models == 0 and verified != unverified):
                sys.exit(f"{name}: `--verify` changes the models")
            table.add(name, *costs)
    table.close()
