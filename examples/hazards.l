/* May an infusion pump be released? Its hazards, controls and test results are three tables.
   Every control has passed a test, and yet the argument fails: one was changed after it was tested.
   l2asp explain examples/hazards.l -q safe
   l2asp test examples/hazards.l */

table hazards = "hazards.csv".
table controls = "controls.csv".
table results = "results.csv".

type hazard = hazards["ID"].
type control = controls["ID"].
type level = {minor < serious < catastrophic}.
type outcome = {pass, fail}.

// A cell that does not fit its type, such as a hazard that the log lacks, is an error.
input hazard_title(hazard, text) = hazards["ID", "Title"].
input severity(hazard, level) = hazards["ID", "Severity"].
input control_title(control, text) = controls["ID", "Title"].
input mitigates(control, hazard) = controls["ID", "Hazards" split ","].
input changed(control, date) = controls["ID", "Last changed"].
input result(control, date, outcome) = results["Control", "Date", "Outcome"].

// The argument

safe if acceptable(every hazard).

acceptable(H) if severity(H, minor).
acceptable(H) if severity(H, serious) and verified(some control C where mitigates(C, H)).
acceptable(H) if severity(H, catastrophic) and |{verified(C) where mitigates(C, H)}| >= 2.

// A pass counts only for the design that was tested, and only until a test fails.
verified(C) if
    result(C, Tested, pass) and
    changed(C, Changed) and
    Tested >= Changed and
    not failed_since(C, Tested).
failed_since(C, Tested) if result(C, Tested, pass) and result(C, Later, fail) and Later >= Tested.

// Words for explanations and reports

describe safe as "The pump may be released".
describe acceptable(H) as "{H}, {Title}, is acceptable" if hazard_title(H, Title).
describe verified(C) as "{C}, {Title}, is verified" if control_title(C, Title).

// Tests of the argument itself

test "a pass from before the last change does not count" expect not verified("CTL-02") and not safe.
test "a new pass completes the case" with result("CTL-02", "2026-03-16", pass) expect safe.
test "a later failure undoes a pass"
    with result("CTL-01", "2026-03-16", fail)
    expect not verified("CTL-01").
test "a serious hazard needs a control"
    without mitigates("CTL-04", "HAZ-003")
    expect not acceptable("HAZ-003").
