"""Workloads with totals, objectives, dates and tables, of other kinds than the rest.

They were written after the tuning. `control` then showed a slow way of grounding totals, which was mended.
"""

import datetime
import random
from collections.abc import Iterable

from workloads import Workload, facts


def table(titles: str, rows: Iterable[tuple[object, ...]]) -> str:
    return titles + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


def control(scale: float) -> Workload:
    """Who controls which company, alone or through others that it controls: a sum on a loop."""
    companies, group, rng = int(20000 * scale), 25, random.Random(31)
    stakes = []
    for company in (company for company in range(1, companies + 1) if company % group > 3):
        holders = rng.sample(range(company - company % group + 1, company), 3)
        shares = rng.choice([(60, 25, 15), (40, 35, 25), (45, 30, 10)])
        stakes += [(holder, company, share) for holder, share in zip(holders, shares, strict=True)]
    data = facts("owns", stakes)
    return Workload(
        f"""type company = {{1..{companies}}}. type percent = {{1..100}}.
input owns(company, company, percent).
controls(company A, A).
controls(company A, company B) if sum{{P where controls(A, company Via) and owns(Via, B, P)}} > 50.
subsidiary(company B, company A) if controls(A, B) and A != B.
{data}""",
        f"""controls(A,A) :- A = 1..{companies}.
stake(A,B,V,P) :- controls(A,V), owns(V,B,P).
controls(A,B) :- stake(A,B,_,_), #sum{{P,V : stake(A,B,V,P)}} > 50.
subsidiary(B,A) :- controls(A,B), A != B.
{data}""", "subsidiary/2", 0)


def overtime(scale: float) -> Workload:
    """Timesheets from a CSV file: who worked too much in any seven days. ASP gets the days as numbers."""
    people, days, first, rng = int(600 * scale), 120, datetime.date(2026, 1, 5), random.Random(32)
    everyone = ((person, day) for person in range(1, people + 1) for day in range(days))
    shifts = [(f"E-{person:04}", day, rng.randint(4, 11)) for person, day in everyone if rng.random() < 0.7]
    rows = ((person, first + datetime.timedelta(day), hours) for person, day, hours in shifts)
    return Workload(
        """table sheets = "timesheets.csv".
type employee = sheets["Employee"]. type hours = {1..24}.
input worked(employee, date, hours) = sheets["Employee", "Date", "Hours"].
overworked(E) if worked(E, Start, some hours)
    and sum{H where worked(E, D, H) and Start <= D < Start + 7 days} > 62.
""",
        "overworked(E) :- worked(E,S,_), #sum{H,K : K = 0..6, worked(E,S+K,H)} > 62.\n"
        + "".join(f'worked("{person}",{day},{hours}).\n' for person, day, hours in shifts),
        "overworked/1", 0, tables=(("timesheets.csv", table("Employee,Date,Hours", rows)),))


def depots(_: float) -> Workload:
    """The cheapest depots that serve every town, and each city twice: a proven optimum."""
    sites, towns, rng = 90, 110, random.Random(33)
    data = facts("rent", ((site, rng.randint(1, 9)) for site in range(1, sites + 1)))
    data += facts("near", ((rng.randint(1, sites), town) for town in range(1, towns + 1) for _ in range(4)))
    data += facts("city", ((town,) for town in range(1, towns + 1, 15)))
    return Workload(
        f"""type site = {{1..{sites}}}. type town = {{1..{towns}}}.
input rent(site, integer). input near(site, town). input city(town).
maybe open(site S).
require open(some site S where near(S, T)) for every town T.
|{{open(site S) where near(S, T)}}| >= 2 if city(T).
minimize sum{{R where open(S) and rent(S, R)}}.
{data}""",
        f"""{{open(1..{sites})}}.
:- T = 1..{towns}, not open(S) : near(S,T).
:- city(T), {{open(S) : near(S,T)}} 1.
#minimize{{R,S : open(S), rent(S,R)}}.
{data}""", "open/1", 1, optimises=True, options=("--opt-strategy=usc,stratify",))


def hanoi(_: float) -> Workload:
    """The towers of Hanoi in the fewest moves: planning, with a frame axiom."""
    discs = 6
    moves = 2**discs - 1
    return Workload(
        f"""type disc = {{1..{discs}}}. type peg = {{a, b, c}}. type step = {{1..{moves}}}.
on(every disc, a, 0).
maybe move(disc D, peg P, step T).
|{{move(disc D, peg P, T)}}| = 1 for every step T.
on(disc D, peg P, step T) if move(D, P, T) or on(D, P, T - 1) and not move(D, every peg, T).
covered(disc D, peg P, step T) if on(some disc E where E < D, P, T - 1).
require not covered(D, To, T) and not on(D, To, T - 1) if move(disc D, peg To, step T).
require not covered(D, From, T) if move(disc D, some peg, step T) and on(D, peg From, T - 1).
require on(every disc, c, {moves}).
""",
        f"""disc(1..{discs}). peg(a;b;c). step(1..{moves}).
on(D,a,0) :- disc(D).
{{move(D,P,T) : disc(D), peg(P)}} = 1 :- step(T).
moved(D,T) :- move(D,_,T).
on(D,P,T) :- move(D,P,T).
on(D,P,T) :- on(D,P,T-1), not moved(D,T), step(T).
blocked(D+1,P,T) :- on(D,P,T-1), step(T), disc(D+1).
blocked(D+1,P,T) :- blocked(D,P,T), disc(D+1).
:- move(D,P,T), blocked(D,P,T).
:- move(D,P,T), on(D,P,T-1).
:- moved(D,T), on(D,P,T-1), blocked(D,P,T).
:- disc(D), not on(D,c,{moves}).
""", "move/3", 1)


def matching(scale: float) -> Workload:
    """Every stable matching of doctors to posts: quantifiers that range over what is preferred."""
    n, choices, rng = int(800 * scale), 12, random.Random(35)
    wishes = {doctor: rng.sample(range(1, n + 1), choices) for doctor in range(1, n + 1)}
    applicants: dict[int, list[int]] = {}
    for doctor in wishes:
        for post in wishes[doctor]:
            applicants.setdefault(post, []).append(doctor)
    shortlists = {post: rng.sample(doctors, len(doctors)) for post, doctors in applicants.items()}
    data = "".join(
        facts(name, ((one, other, rank) for one in lists for rank, other in enumerate(lists[one], 1)))
        for name, lists in [("wishes", wishes), ("shortlists", shortlists)]
    )
    return Workload(
        f"""type doctor = {{1..{n}}}. type post = {{1..{n}}}.
input wishes(doctor, post, integer). input shortlists(post, doctor, integer).
maybe placed(D, P) if wishes(D, P, Rank).
|{{placed(D, post P)}}| <= 1 for every doctor D.
|{{placed(doctor D, P)}}| <= 1 for every post P.
prefers(D, Q, P) if wishes(D, Q, High) and wishes(D, P, Low) and High < Low.
favours(P, E, D) if shortlists(P, E, High) and shortlists(P, D, Low) and High < Low.
require placed(D, P)
    or placed(D, some post Q where prefers(D, Q, P))
    or placed(some doctor E where favours(P, E, D), P)
    if wishes(D, P, Rank).
{data}""",
        f"""{{placed(D,P) : wishes(D,P,_)}} 1 :- D = 1..{n}.
:- P = 1..{n}, 2 {{placed(D,P)}}.
content(D,R) :- placed(D,P), wishes(D,P,R).
content(D,R+1) :- content(D,R), wishes(D,_,R+1).
filled(P,R) :- placed(D,P), shortlists(P,D,R).
filled(P,R+1) :- filled(P,R), shortlists(P,_,R+1).
:- wishes(D,P,W), shortlists(P,D,R), not content(D,W), not filled(P,R).
{data}""", "placed/2", 0)


ALL = [control, overtime, depots, hanoi, matching]
