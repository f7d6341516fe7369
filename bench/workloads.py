"""The workloads that l2asp was tuned on: each in plain L, and tuned directly in ASP.

Each pair has the same models on the predicate that is shown. `scale` multiplies the work of those in GROWING.
"""

import random
from collections.abc import Iterable
from typing import NamedTuple


class Workload(NamedTuple):
    l: str
    lp: str
    show: str  # the one predicate that is printed
    models: int  # how many models to ask for; 0 is all
    tables: tuple[tuple[str, str], ...] = ()  # the name and the text of each that the L reads
    optimises: bool = False
    options: tuple[str, ...] = ()  # the settings that suit clingo best


def facts(name: str, rows: Iterable[tuple[int | str, ...]]) -> str:
    return "".join(f"{name}({','.join(map(str, row))}).\n" for row in sorted(set(rows)))


def queens(_: float) -> Workload:
    """Search, all models: 14,200 of them."""
    return Workload(
        """const n = 12. type line = {1..n}. type sum = {2..2*n}.
maybe queen(line R, line C).
1 <= |{queen(line R, line C)}| <= 1 if R > 0.
1 <= |{queen(line R, line C)}| <= 1 if C > 0.
0 <= |{queen(line R, sum D - R)}| <= 1 if D > 0.
0 <= |{queen(line R, R + sum D - n - 1)}| <= 1 if D > 0.
""",
        """#const n = 12.
{queen(R,1..n)} = 1 :- R = 1..n.
:- C = 1..n, not {queen(R,C)} = 1.
:- D = 2..2*n, 2 {queen(R,D-R) : R = 1..n}.
:- D = 2..2*n, 2 {queen(R,R+D-n-1) : R = 1..n}.
""", "queen/2", 0)


def subsets(_: float) -> Workload:
    """Model output: 2^19 models."""
    return Workload("type item = {1..19}.\nmaybe picked(item I).\n", "{picked(1..19)}.\n", "picked/1", 0)


def colouring(scale: float) -> Workload:
    """Many facts, a choice for each, one model."""
    n, rng = int(15000 * scale), random.Random(1)
    edges = facts("edge", (tuple(rng.sample(range(1, n + 1), 2)) for _ in range(3 * n)))
    return Workload(
        f"""type node = {{1..{n}}}. type colour = {{red, green, blue, black, white, pink}}.
is_node(every node).
maybe painted(node N, colour C).
1 <= |{{painted(node N, colour C)}}| <= 1 if is_node(N).
not painted(node A, colour C) or not painted(node B, C) if edge(A, B).
{edges}""",
        f"""colour(red;green;blue;black;white;pink).
{{painted(N,C) : colour(C)}} = 1 :- N = 1..{n}.
:- edge(A,B), painted(A,C), painted(B,C).
{edges}""", "painted/2", 1)


def closure(_: float) -> Workload:
    """Recursion through a helper predicate, which strict L needs because it has no body-only variables."""
    n, rng = 700, random.Random(2)
    edges = facts("edge", ((rng.randint(1, n), rng.randint(1, n)) for _ in range(4 * n)))
    return Workload(
        f"""type node = {{1..{n}}}.
path(node A, node B) if edge(A, B) or via(A, some node, B).
via(node A, node M, node B) if path(A, M) and edge(M, B).
acyclic(node A) if not path(A, A).
{edges}""",
        f"""path(A,B) :- edge(A,B).
path(A,B) :- path(A,M), edge(M,B).
acyclic(A) :- A = 1..{n}, not path(A,A).
{edges}""", "acyclic/1", 0)


def cut(_: float) -> Workload:
    """Vertex connectivity of a ring with chords: recursion under choice, and a proof that there is no model."""
    return Workload(
        """const n = 22. type node = {1..n}. type step = {1, 2}.
link(node A, node B) if A % n = (B + some step) % n or link(B, A).
maybe down(node N).
0 <= |{down(node N)}| <= 3.
reach(node A, A) if not down(A).
reach(node A, node B) if hop(A, some node, B).
hop(node A, node M, node B) if reach(A, M) and link(M, B) and not down(B).
apart(node A, node B) if not reach(A, B) and not down(A) and not down(B).
split if apart(some node, some node).
1 <= |{split}| <= 1.
""",
        """#const n = 22. node(1..n).
link(A,B) :- node(A), node(B), S = 1..2, A\\n = (B+S)\\n.
link(A,B) :- link(B,A).
{down(N) : node(N)} 3.
reach(A,A) :- node(A), not down(A).
reach(A,B) :- reach(A,M), link(M,B), not down(B).
split :- node(A), node(B), not reach(A,B), not down(A), not down(B).
:- not split.
""", "down/1", 0)


def ring(scale: float) -> Workload:
    """A join on computed values: quadratic if the comparison is only a filter."""
    n = int(4000 * scale)
    return Workload(
        f"const n = {n}. type node = {{1..n}}.\nnext(node A, node B) if A % n = (B + 1) % n.\n",
        f"#const n = {n}.\nkey(A\\n,A) :- A = 1..n.\nnext(A,B) :- B = 1..n, key((B+1)\\n,A).\n", "next/2", 0)


def alarms(scale: float) -> Workload:
    """Independent `some` terms in one body: cubic if they are joined."""
    n = int(130 * scale)
    return Workload(
        f"""type sensor = {{1..{n}}}.
maybe hot(sensor S). maybe wet(sensor S). maybe loud(sensor S).
alarm if hot(some sensor) and wet(some sensor) and loud(some sensor).
1 <= |{{alarm}}| <= 1.
""",
        f"""{{hot(1..{n}); wet(1..{n}); loud(1..{n})}}.
h :- hot(_). w :- wet(_). l :- loud(_).
alarm :- h, w, l.
:- not alarm.
""", "alarm/0", 1)


def training(scale: float) -> Workload:
    """`every` over sparse data."""
    n, courses, rng = int(20000 * scale), 300, random.Random(3)
    rows = [(p, rng.randint(1, courses)) for p in range(1, n + 1) for _ in range(3)]
    rows += [(p, c) for p in range(1, n + 1, 500) for c in range(1, courses + 1)]
    data = facts("trained", rows)
    return Workload(
        f"type person = {{1..{n}}}. type course = {{1..{courses}}}.\n"
        f"cleared(person P) if trained(P, every course).\n{data}",
        f"cleared(P) :- trained(P,1), #count{{C : trained(P,C), C >= 1, C <= {courses}}} = {courses}.\n{data}",
        "cleared/1", 0)


def ledger(scale: float) -> Workload:
    """Wide numeric types that only guard: their members must never be listed."""
    n, rng = int(100000 * scale), random.Random(4)
    data = facts("paid", ((i, rng.randint(0, 10**9)) for i in range(1, n + 1)))
    return Workload(
        "type invoice = {1..100000000}. type cents = {0..1000000000}.\n"
        f"audit(invoice I, cents C) if paid(I, C) and C > 999000000.\n{data}",
        f"audit(I,C) :- paid(I,C), C > 999000000.\n{data}", "audit/2", 0)


def argument(scale: float) -> Workload:
    """A large safety argument: a tree of goals, with alternatives at each step."""
    n = int(30000 * scale)
    leaves = "".join(f"goal{i}.\n" for i in range(n, 4 * n + 1) if i % 7)
    kids = [(i, *(f"goal{4 * i + k}" for k in (1, 2, 3, 4))) for i in range(n)]
    return Workload(
        "".join(f"goal{i} if ({a} or {b}) and ({c} or {d}).\n" for i, a, b, c, d in kids) + leaves,
        "".join(f"goal{i} :- {x}, {y}.\n" for i, a, b, c, d in kids for x in (a, b) for y in (c, d)) + leaves,
        "goal0/0", 0)


ALL = [queens, subsets, colouring, closure, cut, ring, alarms, training, ledger, argument]
GROWING = [colouring, ring, alarms, training, ledger, argument]
