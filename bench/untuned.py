"""Workloads that were written after the first ten were tuned. `schedule` is of a kind that was tuned on later."""

import random

from workloads import Workload, facts


def access(_: float) -> Workload:
    """Separation of duties over a hierarchy of roles: joins, recursion and negation over many facts."""
    users, roles, rights, rng = 30000, 400, 600, random.Random(5)
    data = (
        facts("holds", ((user, rng.randint(1, roles)) for user in range(1, users + 1) for _ in range(2)))
        + facts("includes", ((role, rng.randint(1, role - 1)) for role in range(2, roles + 1)))
        + facts("grants", ((rng.randint(1, roles), right) for right in range(1, rights + 1)))
        + facts("clash", ((rng.randint(1, rights), rng.randint(1, rights)) for _ in range(300)))
        + facts("exempt", ((user,) for user in range(1, users + 1, 9)))
    )
    return Workload(
        f"""type user = {{1..{users}}}. type role = {{1..{roles}}}. type right = {{1..{rights}}}.
acts_as(user U, role R) if holds(U, R) or acts_as(U, role S) and includes(S, R).
may(user U, right P) if acts_as(U, role R) and grants(R, P).
breach(user U) if may(U, right P) and may(U, right Q) and clash(P, Q) and not exempt(U).
{data}""",
        f"""below(R,R) :- holds(_,R).
below(R,T) :- below(R,S), includes(S,T).
gives(R,P) :- below(R,S), grants(S,P).
toxic(R,S) :- clash(P,Q), gives(R,P), gives(S,Q).
breach(U) :- holds(U,R), holds(U,S), toxic(R,S), not exempt(U).
{data}""", "breach/1", 0)


def tours(_: float) -> Workload:
    """Every round trip through a sparse map: search with recursion under choice."""
    towns, rng = 26, random.Random(6)
    pairs = [(town, town % towns + 1) for town in range(1, towns + 1)]
    pairs += [(town, other) for town in range(1, towns + 1) for other in rng.sample(range(1, towns + 1), 3)]
    data = facts("road", (pair for pair in pairs if pair[0] != pair[1]))
    return Workload(
        f"""type town = {{1..{towns}}}.
stop(every town).
maybe leg(town A, town B) if road(A, B).
1 <= |{{leg(town A, town B)}}| <= 1 if stop(A).
1 <= |{{leg(town A, town B)}}| <= 1 if stop(B).
visited(town B) if leg(1, B) or visited(town A) and leg(A, B).
not (not visited(some town T)).
{data}""",
        f"""{{leg(A,B) : road(A,B)}} = 1 :- A = 1..{towns}.
:- B = 1..{towns}, not {{leg(A,B)}} = 1.
visited(B) :- leg(1,B).
visited(B) :- visited(A), leg(A,B).
:- T = 1..{towns}, not visited(T).
{data}""", "leg/2", 0)


def schedule(_: float) -> Workload:
    """Start times for tasks that wait for one another: a comparison between chosen values."""
    tasks, horizon, rng = 120, 100, random.Random(7)
    data = facts("takes", ((task, rng.randint(1, 6)) for task in range(1, tasks + 1)))
    data += facts("waits", ((task, rng.randint(1, task - 1)) for task in range(2, tasks + 1) for _ in range(2)))
    return Workload(
        f"""type task = {{1..{tasks}}}. type time = {{1..{horizon}}}. type length = {{1..6}}.
maybe start(task J, time T).
1 <= |{{start(task J, time T)}}| <= 1 if takes(J, some length).
not start(task J, time T) if waits(J, task K) and takes(K, length L) and start(K, time S) and T < S + L.
{data}""",
        f"""{{start(J,1..{horizon})}} = 1 :- takes(J,_).
from(J,T) :- start(J,T).
from(J,T-1) :- from(J,T), T > 1.
:- waits(J,K), takes(K,L), start(K,S), not from(J,S+L).
{data}""", "start/2", 1)


ALL = [access, tours, schedule]
