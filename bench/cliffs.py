"""Ordinary programs that a plain translation makes far slower than the same problem tuned directly in ASP."""

import random

from workloads import Workload, facts


def latin(_: float) -> Workload:
    """'No two alike', written pair by pair."""
    n, rng = 36, random.Random(11)
    rows, cols = rng.sample(range(n), n), rng.sample(range(n), n)
    data = facts("given", ((r + 1, c + 1, (rows[r] + cols[c]) % n + 1) for r in range(n) for c in range(n) if rng.random() < .1))
    return Workload(
        f"""type d = {{1..{n}}}. place(every d, every d).
maybe cell(d R, d C, d V).
1 <= |{{cell(d R, d C, d V)}}| <= 1 if place(R, C).
cell(d R, d C, d V) if given(R, C, V).
not cell(d R, d C, d V) if cell(R, d E, V) and C != E.
not cell(d R, d C, d V) if cell(d S, C, V) and R != S.
{data}""",
        f"""d(1..{n}). {{cell(R,C,V) : d(V)}} = 1 :- d(R), d(C).
cell(R,C,V) :- given(R,C,V).
:- d(R), d(V), 2 {{cell(R,C,V)}}.
:- d(C), d(V), 2 {{cell(R,C,V)}}.
{data}""", "cell/3", 1)


def jobs(_: float) -> Workload:
    """A job shop with a deadline."""
    n, m, horizon, rng = 10, 5, 220, random.Random(15)
    data = facts("op", ((j * m + k + 1, machine + 1, rng.randint(2, 25)) for j in range(n) for k, machine in enumerate(rng.sample(range(m), m))))
    data += facts("then", ((j * m + k + 1, j * m + k + 2) for j in range(n) for k in range(m - 1)))
    return Workload(
        f"""type task = {{1..{n * m}}}. type machine = {{1..{m}}}. type time = {{0..{horizon}}}.
maybe start(task A, time T) if op(A, some machine, time D) and T + D <= {horizon}.
1 <= |{{start(task A, time T)}}| <= 1 if op(A, some machine, some time).
not start(task B, time T) if then(task A, B) and op(A, some machine, time D) and start(A, time S) and T < S + D.
not start(task B, time T) if op(task A, machine M, time D) and op(B, M, some time) and A != B and start(A, time S) and S <= T and T < S + D.
{data}""",
        f"""{{start(A,0..{horizon}-D)}} = 1 :- op(A,_,D).
from(A,T) :- start(A,T). from(A,T-1) :- from(A,T), T > 0.
before(A,B) :- then(A,B).
{{before(A,B); before(B,A)}} = 1 :- op(A,M,_), op(B,M,_), A < B.
:- before(A,B), op(A,_,D), from(A,S), not from(B,S+D).
{data}""", "start/2", 1)


def quotas(_: float) -> Workload:
    """Generated programs: one cardinality constraint on each line."""
    n = 4000
    return Workload(
        f"type site = {{1..{n}}}. type crew = {{1..6}}.\nmaybe sent(site S, crew C).\n"
        + "".join(f"{i % 3 + 1} <= |{{sent({i}, crew C)}}| <= {i % 3 + 1}.\n" for i in range(1, n + 1)),
        "{sent(S,1..6)} = N :- needs(S,N).\n" + facts("needs", ((i, i % 3 + 1) for i in range(1, n + 1))), "sent/2", 1)


def impact(_: float) -> Workload:
    """What one change affects: a closure that is asked about at one place."""
    n, rng = 6000, random.Random(17)
    data = facts("uses", ((i, rng.randint(max(1, i - 40), i - 1)) for i in range(2, n + 1) for _ in range(2)))
    return Workload(
        f"""type part = {{1..{n}}}.
needs(part A, part B) if uses(A, B).
needs(part A, part C) if needs(A, part B) and uses(B, C).
affected(part A) if needs(A, 2500).
{data}""",
        f"affected(A) :- uses(A,2500).\naffected(A) :- uses(A,B), affected(B).\n{data}", "affected/1", 0)


def gaps(_: float) -> Workload:
    """Consecutive events: 'nothing in between'."""
    rng = random.Random(14)
    data = facts("event", ((rng.randint(1, 100000),) for _ in range(900)))
    return Workload(
        f"""type time = {{1..100000}}.
apart(time A, time B) if event(A) and event(B) and event(time C) and A < C and C < B.
overdue(time B) if event(time A) and event(B) and B - A > 300 and not apart(A, B).
{data}""",
        f"overdue(B) :- event(B), A = #max{{0; C : event(C), C < B}}, A > 0, B - A > 300.\n{data}", "overdue/1", 0)


def unpack(_: float) -> Workload:
    """A term that is taken apart by an equality."""
    n = 1500
    data = facts("order", ((f"pair({k},{k % n + 1})",) for k in range(1, n + 1)))
    return Workload(
        f"""type part = {{1..{n}}}. type kit = pair(A, B) where A in part, B in part.
maybe stocked(part P).
ships(kit K) if order(K) and K = pair(part A, part B) and stocked(A) and stocked(B).
not (not stocked(some part)).
{data}""",
        f"{{stocked(1..{n})}}.\nships(pair(A,B)) :- order(pair(A,B)), stocked(A), stocked(B).\n:- P = 1..{n}, not stocked(P).\n{data}",
        "ships/1", 1)


def twofold(_: float) -> Workload:
    """Two recursive conditions that share only a narrow variable."""
    n = 6000
    return Workload(
        f"""type step = {{1..{n}}}. type key = {{1..3}}.
half(step X, X / 2) if X > 1.
previous(step X, X - 1) if X > 1.
on(1, 1).
on(step X, key K) if on(step Y, K) and on(step Z, K) and half(X, Y) and previous(X, Z).
""",
        f"half(X,X/2) :- X = 2..{n}.\non(1,1).\nfirst(X,K) :- on(Y,K), half(X,Y).\non(X,K) :- first(X,K), on(X-1,K).\n", "on/2", 0)


def triples(_: float) -> Workload:
    """Many models, each with few of many possible atoms."""
    return Workload(
        """type place = {1..3}. type value = {1..26}. is_place(every place).
maybe pick(place P, value V).
1 <= |{pick(place P, value V)}| <= 1 if is_place(P).
code(value A, value B, value C) if pick(1, A) and pick(2, B) and pick(3, C).
""",
        "{pick(P,1..26)} = 1 :- P = 1..3.\ncode(A,B,C) :- pick(1,A), pick(2,B), pick(3,C).\n", "code/3", 0)


def since(_: float) -> Workload:
    """A helper that holds on every later date, and is asked about one."""
    rng = random.Random(20)
    data = "".join(facts(name, ((p, 19700101 + 10000 * rng.randint(0, 40)) for p in range(1, 6))) for name in ("born", "parent_settled"))
    return Workload(
        f"""type person = {{1..5}}. type date = {{19000101..21001231}}.
settled_on(person P, date D) if parent_settled(P, date S) and S <= D.
citizen(person P) if born(P, date D) and settled_on(P, D).
{data}""",
        f"citizen(P) :- born(P,D), parent_settled(P,S), S <= D.\n{data}", "citizen/1", 0)


ALL = [latin, jobs, quotas, impact, gaps, unpack, twofold, triples, since]
