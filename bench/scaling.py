"""How l2asp's time grows with its input, and how quickly it compiles and checks."""

import json
import statistics
import subprocess
import time

import workloads
from comparing import commands_for
from measuring import Bench, header, row


def growth(bench: Bench) -> None:
    header("Workload, ten times the size", "l2asp, s", "Times the time", "l2asp, MB", "Times the memory")
    for make in workloads.GROWING:
        if bench.wants(make.__name__):
            sizes = {"small": bench.scale, "large": 10 * bench.scale}
            small, large = bench.measure(*(commands_for(bench, name, make(size))[0] for name, size in sizes.items()))
            time_factor, memory_factor = large.seconds / small.seconds, large.megabytes / small.megabytes
            figures = f"{large.seconds:.2f}", f"{time_factor:.1f}", f"{large.megabytes:.0f}", f"{memory_factor:.1f}"
            row(make.__name__, *figures)


def compile_facts(bench: Bench) -> None:
    count = int(1_000_000 * bench.scale)
    (bench.folder / "facts.l").write_text("".join(f"reading(s{number % 5000}, {number}).\n" for number in range(count)))
    header(f"{count:,} facts", "s", "MB")
    costs = bench.measure([bench.l2asp, "facts.l"], ["clingo", "facts.lp", "-q"])
    for task, cost in zip(["l2asp compiles them", "clingo loads the result"], costs, strict=True):
        row(task, f"{cost.seconds:.2f}", f"{cost.megabytes:.0f}")


def editor(bench: Bench) -> None:
    """From a change at the top of a file to its diagnostics, through the protocol."""
    block = (
        "type part{0} = {{a{0}, b{0}, c{0}}}.\ntested{0}(a{0}).\nmaybe waived{0}(part{0} P).\n"
        "passed{0}(part{0} P) if tested{0}(P) or waived{0}(P) and not tested{0}(b{0}).\n"
        "goal{0} if passed{0}(every part{0}).\n"
    )
    blocks = int(2000 * bench.scale)
    text = "".join(block.format(number) for number in range(blocks))
    file = {"uri": (bench.folder / "edited.l").as_uri(), "version": 1}
    with subprocess.Popen([bench.l2asp, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:

        def exchange(method: str, params: dict[str, object], **more: int) -> float:
            assert server.stdin and server.stdout
            body, start = json.dumps({"method": method, "params": params, **more}).encode(), time.perf_counter()
            server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
            server.stdin.flush()
            server.stdout.read(int(server.stdout.readline().split()[1]) + 2)
            return time.perf_counter() - start

        exchange("initialize", {"capabilities": {}}, id=1)
        exchange("textDocument/didOpen", {"textDocument": {**file, "languageId": "l", "text": ""}})
        edits = [[{"text": f"typed{number}.\n" * number + text}] for number in range(11)]
        times = [exchange("textDocument/didChange", {"textDocument": file, "contentChanges": edit}) for edit in edits]
        header("Language server", "ms")
        row(f"checks {5 * blocks:,} lines again", f"{1000 * statistics.median(times):.0f}")
