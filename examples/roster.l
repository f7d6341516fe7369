/* A three-day roster for a ward with three nurses.
   l2asp solve examples/roster.l --show works */

const most_shifts = 2.

type nurse = {senior, junior, agency}.
type day = {1..3}.
type shift = {early, late}.

slot(every day, every shift).
on_staff(every nurse).
away(senior, 3).

maybe works(nurse N, day D, shift S) if not away(N, D).

// Each shift has one nurse, and nobody has too many shifts.
1 <= |{works(nurse N, day D, shift S)}| <= 1 if slot(D, S).
0 <= |{works(nurse N, day D, shift S)}| <= most_shifts if on_staff(N).

// A late shift never follows an early one on the same day, nor comes before one on the next.
not works(nurse N, day D, late) if works(N, D, early).
not works(nurse N, day D + 1, early) if works(N, D, late).

// The junior does not work late.
not works(junior, day D, late).
