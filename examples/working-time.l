/* A made-up regulation on who may work on a site, and for how long, applied to one week's timesheet.
   l2asp solve examples/working-time.l --show breach --show weekly_hours
   l2asp test examples/working-time.l */

type worker = {apprentice, welder, rigger}.
type day = {"2026-03-02".."2026-03-08"}.

input born(worker, date).
input examined(worker, date).
input worked(worker, day, integer).

weekly_hours(worker W, sum{Hours where worked(W, D, Hours)}).

// Section 1. Nobody works more than 48 hours in a week.
breach(W, section_1) if weekly_hours(worker W, integer Total) and Total > 48.

// Section 2. Nobody under 18 works more than 8 hours in a day.
breach(W, section_2) if worked(W, D, Hours) and Hours > 8 and not adult(W, D).
adult(W, day D) if born(W, Born) and Born + 18 years <= D.

// Section 3. Nobody works without a medical examination in the last 12 months.
breach(W, section_3) if worked(W, D, Hours) and not fit(W, D).
fit(W, day D) if examined(W, Examined) and Examined <= D <= Examined + 12 months.

// The records. The rigger's examination runs out in the middle of the week.

born(apprentice, "2008-03-05").
born(welder, "1984-07-19").
born(rigger, "1991-11-30").

examined(apprentice, "2025-09-01").
examined(welder, "2025-06-10").
examined(rigger, "2025-03-04").

worked(apprentice, "2026-03-03", 8).
worked(apprentice, "2026-03-05", 10).
worked(welder, "2026-03-02", 12).
worked(welder, "2026-03-03", 12).
worked(welder, "2026-03-04", 12).
worked(welder, "2026-03-05", 12).
worked(rigger, "2026-03-04", 9).
worked(rigger, "2026-03-05", 9).

// Each limit is tested on both sides.

test "48 hours are allowed" expect weekly_hours(welder, 48) and not breach(welder, section_1).
test "49 hours are not" with worked(welder, "2026-03-06", 1) expect breach(welder, section_1).
test "a long day is allowed on the 18th birthday" expect not breach(apprentice, section_2).
test "but not on the day before"
    with worked(apprentice, "2026-03-04", 9)
    expect breach(apprentice, section_2).
test "an examination lasts 12 months"
    without worked(rigger, "2026-03-05", 9)
    expect not breach(rigger, section_3).
test "and no longer" expect breach(rigger, section_3).
