/* May a passenger lift go back into service after its overhaul?
   One piece of evidence is missing. To find it:  l2asp explain examples/safety.l -q safe */

type inspection = {brakes, doors, ropes}.
type hazard = {free_fall, entrapment}.
type safeguard = {governor, alarm, battery}.
type engineer = {fitter, assessor}.

// The argument

safe if certified and passed(every inspection) and controlled(every hazard).

certified if signed(engineer E) and not did_the_work(E).

passed(inspection I) if report_filed(I) and not defect_open(I).

controlled(hazard H) if guards(safeguard S, H) and tested(S).

// The design

guards(governor, free_fall).
guards(alarm, entrapment).
guards(battery, entrapment).

// The evidence

did_the_work(fitter).
signed(assessor).

report_filed(brakes).
report_filed(doors).
report_filed(ropes).

defect_found(doors).
defect_closed(doors).
defect_open(inspection I) if defect_found(I) and not defect_closed(I).

tested(alarm).
