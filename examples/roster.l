/* A five-day roster for a ward with three nurses: the cheapest, and of those the one that grants most wishes.
   l2asp solve examples/roster.l --show works --format table */

const most_shifts = 4.

type nurse = {senior, junior, agency}.
type day = {1..5}.
type shift = {early, late}.

input away(nurse, day).
input wishes(nurse, day, shift).

away(senior, 3).
wishes(senior, 1, early).
wishes(senior, 5, late).
wishes(junior, 2, early).
wishes(junior, 4, early).

maybe works(nurse N, day D, shift S) if not away(N, D).

// Each shift has one nurse, and nobody has two in a day or too many in all.
|{works(nurse N, D, S)}| = 1 for every day D, shift S.
|{works(N, D, shift S)}| <= 1 for every nurse N, day D.
|{works(N, day D, shift S)}| <= most_shifts for every nurse N.

// An early shift never follows a late one, and the junior does not work late.
require not works(N, D + 1, early) if works(nurse N, day D, late).
require not works(junior, D, late) for every day D.

minimize |{works(agency, day D, shift S)}|.
maximize |{works(N, D, S) where wishes(N, D, S)}|.
